//! Whole statements to fill in, in the snippet syntax that editors share.

use parikh_syntax::{Kind, Span, Topic};

use crate::Snapshot;
use crate::ide::Completion;

struct Snippet {
    label: &'static str,
    description: &'static str,
    body: &'static str,
}

const WHOLE_GRAMMAR: Snippet = Snippet {
    label: "grammar",
    description: "a grammar that builds a stack and spends it twice",
    body: "S    -> S[f] | A B\nA[f] -> ${1:a} A\nA[]  -> ε\nB[f] -> ${2:b} B\nB[]  -> ε\n\
           assert |w|_$1 = |w|_$2",
};

const WHOLE_MORPHISM: Snippet = Snippet {
    label: "morphism",
    description: "an L-system, with a bound on its factors",
    body: "axiom ${1:a}\n$1 -> $1 ${2:b}\n$2 -> $1\nassert |w|_$2 <= |w|_$1 + 1 for every factor",
};

const WHOLE_SYSTEM: Snippet = Snippet {
    label: "equation",
    description: "an equation with its alphabet and an assertion",
    body: "alphabet ${1:a b}\n${2:abX} = ${3:Xab}\nassert ${4:|X|_a = |X|_b}",
};

const IN_GRAMMARS: &[Snippet] = &[
    Snippet {
        label: "push",
        description: "a rule that pushes an index",
        body: "${1:S} -> ${2:T}[${3:f}]",
    },
    Snippet {
        label: "pop",
        description: "a rule that pops an index",
        body: "${1:A}[${2:f}] -> ${3:a} $1",
    },
    Snippet {
        label: "assert",
        description: "two letters occur equally often",
        body: "assert |w|_${1:a} = |w|_${2:b}",
    },
    Snippet {
        label: "assertmod",
        description: "a count has a fixed remainder",
        body: "assert |w|_${1:a} = ${2:0} mod ${3:2}",
    },
    Snippet {
        label: "assertset",
        description: "the language is this set",
        body: "assert L = { ${1:a^n b^n} : ${2:n >= 0} }",
    },
    Snippet {
        label: "assertnested",
        description: "each word is well bracketed",
        body: "assert w is nested by ${1:\"(\"} ${2:\")\"}",
    },
];

const IN_EQUATIONS: &[Snippet] = &[
    Snippet {
        label: "constraint",
        description: "a variable lies in a regular language",
        body: "${1:X} in ${2:(ab)*}",
    },
    Snippet {
        label: "assert",
        description: "two variables are equally long",
        body: "assert |${1:X}| = |${2:Y}|",
    },
    Snippet {
        label: "assertmod",
        description: "a length has a fixed remainder",
        body: "assert |${1:X}| = ${2:0} mod ${3:2}",
    },
];

const COUNTERS: &[Snippet] = &[
    Snippet {
        label: "counter",
        description: "a counter given by a transducer",
        body: "counter ${1:name} {\n\tstart p\n\tfinal p\n\tp -> p on ${2:a} add 1\n\
               \tp -> p on ${3:b}\n}",
    },
    Snippet {
        label: "positions",
        description: "a counter given by a formula",
        body: "counter ${1:name} = positions x where ${2:a(x)}",
    },
];

/// What a snippet adds to a completion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    /// A few words on what it is.
    pub description: &'static str,
    /// The text, with places to fill in such as `${1:a}`.
    pub body: &'static str,
}

impl Snapshot {
    /// Those that can replace `typed`. It must be alone on its line, and no part of a statement
    /// that begins above it or goes on below. A whole file needs one without statements.
    pub(crate) fn snippets(&self, typed: Span) -> Vec<Completion> {
        let Some(root) = self.root() else { return Vec::new() };
        let line = crate::ide::actions::whole_lines(&self.text, typed);
        let others: Vec<Span> =
            root.nodes().map(|node| node.span()).filter(|&span| span != typed).collect();
        let is_inside = |span: &Span| span.start < line.start && typed.start < span.end;
        let is_continued = self.text[line.end..].trim_start().starts_with('|');
        let is_in_counter = root.nodes().any(|node| {
            node.kind() == Kind::Transducer && node.span().start < line.start && !node.has("}")
        });
        if is_continued
            || is_in_counter
            || line.of(&self.text).trim() != typed.of(&self.text)
            || others.iter().any(is_inside)
        {
            return Vec::new();
        }
        let (whole, statements): (&[Snippet], _) = match self.topic() {
            // The first two are about stacks.
            Topic::Grammar if self.lowered.system.is_some() => (&[], &IN_GRAMMARS[2..]),
            Topic::Grammar => (&[WHOLE_GRAMMAR, WHOLE_MORPHISM], IN_GRAMMARS),
            Topic::Equations => (&[WHOLE_SYSTEM], IN_EQUATIONS),
        };
        let whole = if others.iter().all(|span| span.touches(typed)) { whole } else { &[] };
        let mut completions = Vec::new();
        for &Snippet { label, description, body } in whole.iter().chain(statements).chain(COUNTERS)
        {
            // A capital begins a name.
            if label.starts_with(typed.of(&self.text)) {
                let template = Some(Template { description, body });
                completions.push(Completion { label: label.into(), sort: None, template });
            }
        }
        completions
    }
}
