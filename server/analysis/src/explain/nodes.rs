//! The symbols and the nodes of a certificate, in the user's names.

use parikh_checker::certificate::{Contexts, Helper, Node, Part, Phrase, Symbol};
use parikh_checker::{Inclusion, Language, Production, Tested};
use parikh_core::{Budget, Grammar, Item};
use parikh_frontends::model::Lowered;
use parikh_frontends::name::{in_quotes, quoted};
use parikh_frontends::{Sort, show};
use parikh_prover::Subject;
use rustc_hash::FxHashMap;

use super::automaton::Runs;
use super::weight::is_one_term;
use crate::version::Version;

/// What a symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// A nonterminal or a group, perhaps after some pops. It is this symbol of the normal form.
    Own(Symbol),
    /// A piece of a right side, which is written out wherever it stands.
    Piece,
    /// All words of a product.
    Start,
}

pub(super) struct Symbols<'a> {
    pub(super) version: &'a Version,
    pub(super) grammar: &'a Grammar,
    listed: &'a parikh_kernel::Symbols,
    pub(super) runs: Runs<'a>,
    /// What the claim ranges over: "word" or "prefix".
    pub(super) noun: &'static str,
    /// How each group and each repetition is written.
    groups: FxHashMap<usize, String>,
}

/// How each group and each repetition is written, by its nonterminal.
pub(super) fn groups(lowered: &Lowered, text: &str, grammar: &Grammar) -> FxHashMap<usize, String> {
    let mut bodies: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (number, rule) in grammar.rules.iter().enumerate() {
        if lowered.rules.get(number).is_some_and(|place| place.parent.is_some()) {
            bodies.entry(rule.head).or_default().push(number);
        }
    }
    let written = |(head, rules): (usize, Vec<usize>)| {
        let mut texts = Vec::from_iter(rules.iter().map(|&rule| lowered.body_text(text, rule)));
        let calls_itself =
            |rule: &usize| grammar.rules[*rule].body.last() == Some(&Item::call(head));
        let is_optional = grammar.rules[rules[0]].body.is_empty() && rules.len() > 1;
        let operator = match (is_optional, rules.iter().any(calls_itself)) {
            (true, true) => "*",
            (true, false) => "?",
            (false, true) => "+",
            (false, false) => "",
        };
        match operator {
            "*" | "?" => _ = texts.remove(0),
            "+" => texts.truncate(1),
            _ => {}
        }
        let inside = show::clipped(&texts.join(" | "), 40);
        let needs_no_more = !operator.is_empty() && is_one_term(&inside);
        (head, if needs_no_more { inside + operator } else { format!("({inside}){operator}") })
    };
    bodies.into_iter().map(written).collect()
}

impl<'a> Symbols<'a> {
    pub(super) fn new(
        version: &'a Version,
        grammar: &'a Grammar,
        listed: &'a parikh_kernel::Symbols,
        runs: Runs<'a>,
        noun: &'static str,
    ) -> Self {
        Self {
            version,
            grammar,
            listed,
            runs,
            noun,
            groups: groups(&version.lowered, &version.text, grammar),
        }
    }

    fn helper(&self, symbol: Symbol) -> Option<&Helper> {
        self.listed
            .normal_form
            .helpers
            .get((symbol as usize).checked_sub(self.grammar.nonterminals)?)
    }

    pub(super) fn meaning(&self, symbol: Symbol) -> Meaning {
        let own = match symbol.checked_sub(1).map(|at| self.listed.triples.get(at as usize)) {
            _ if matches!(self.runs, Runs::None) => symbol,
            Some(Some(triple)) if let Phrase::Symbol(own) = triple.phrase => own,
            Some(_) => return Meaning::Piece,
            None => return Meaning::Start,
        };
        match self.helper(own) {
            Some(Helper::Abbreviation(_)) => Meaning::Piece,
            _ => Meaning::Own(own),
        }
    }

    /// The states between which the automaton reads it.
    pub(super) fn states(&self, symbol: Symbol) -> Option<[usize; 2]> {
        let triple = self.listed.triples.get(symbol.checked_sub(1)? as usize)?;
        Some([triple.from, triple.to].map(|state| state as usize))
    }

    /// A reader names its copy of a rule by adding words, as in `list at EOF`.
    fn is_copy(&self, nonterminal: usize) -> bool {
        let name = self.version.lowered.names[Sort::Nonterminal].get(nonterminal);
        name.is_some_and(|name| name.ends_with(" EOF"))
    }

    fn nonterminal(&self, number: usize) -> String {
        // The grammar of the runs has more, of which the last go on with a long rule.
        if let Subject::Grammar(own, _) = &*self.version.lowered.subject
            && let Some(unfinished) = number.checked_sub(own.nonterminals)
        {
            return match unfinished.checked_sub(own.nonterminals) {
                None => self.nonterminal(unfinished) + "…",
                Some(rest) => format!("(rest {})…", rest + 1),
            };
        }
        match self.version.lowered.names[Sort::Nonterminal].get(number) {
            Some(name) if self.is_copy(number) => format!("({name})"),
            name => name.or(self.groups.get(&number)).cloned().unwrap_or_default(),
        }
    }

    /// `A`, or `A[f g]` for what it becomes by popping these.
    pub(super) fn name(&self, symbol: Symbol) -> String {
        let Meaning::Own(mut own) = self.meaning(symbol) else {
            return format!("any {}", self.noun);
        };
        let (names, mut popped) = (&self.version.lowered.names, Vec::new());
        while let Some(&Helper::Popped { symbol, index }) = self.helper(own) {
            popped.insert(0, quoted(&names[Sort::Index][index as usize]));
            own = symbol;
        }
        let name = self.nonterminal(own as usize);
        if popped.is_empty() { name } else { format!("{name}[{}]", popped.join(" ")) }
    }

    /// A symbol as it is read. `None` if it lies outside the prefix, suffix or factor.
    pub(super) fn caption(&self, symbol: Symbol) -> Option<String> {
        self.runs.reading(self.name(symbol), self.states(symbol))
    }

    pub(super) fn outside(&self, symbol: Symbol) -> String {
        let side = if self.states(symbol) == Some([1, 1]) && self.runs.has_an_end() {
            "after"
        } else {
            "before"
        };
        format!("{} {side} it", self.name(symbol))
    }

    /// An exit.
    pub(super) fn waiting(&self, exit: Symbol) -> String {
        format!("⟨{}⟩", self.caption(exit).unwrap_or_else(|| self.outside(exit)))
    }

    pub(super) fn letter(&self, letter: usize) -> String {
        quoted(&self.version.lowered.names[Sort::Letter][letter])
    }

    /// A rule, or one way through a group.
    pub(super) fn rule(&self, rule: usize) -> String {
        let Version { lowered, text, .. } = self.version;
        let own = &self.grammar.rules[rule];
        let calls_a_copy =
            |item: &Item| matches!(item, Item::Call { target, .. } if self.is_copy(*target));
        if rule < lowered.rules.len()
            && lowered.system.is_none()
            && !self.groups.contains_key(&own.head)
            && !self.is_copy(own.head)
            && !own.body.iter().any(calls_a_copy)
        {
            return lowered.rule_text(text, rule);
        }
        let bracket = |indices: &[usize], is_whole: bool| {
            let names = indices.iter().map(|&it| quoted(&lowered.names[Sort::Index][it]));
            match indices.is_empty() && !is_whole {
                true => String::new(),
                false => format!("[{}]", Vec::from_iter(names).join(" ")),
            }
        };
        let symbol = |item: &Item| match item {
            Item::Terminal(letter) if lowered.system.is_some() => {
                in_quotes(&lowered.names[Sort::Letter][*letter])
            }
            Item::Terminal(letter) => self.letter(*letter),
            Item::Call { target, push, fresh } => {
                self.nonterminal(*target) + &bracket(push, *fresh)
            }
        };
        let body = if own.body.is_empty() {
            "ε".into()
        } else {
            Vec::from_iter(own.body.iter().map(symbol)).join(" ")
        };
        show::clipped(
            &format!(
                "{}{} -> {body}",
                self.nonterminal(own.head),
                bracket(&own.pop, own.whole_stack)
            ),
            100,
        )
    }
}

/// How one production finishes at a node.
pub(super) struct Way<'a> {
    pub(super) production: &'a Production,
    /// The node of each of its symbols.
    pub(super) parts: Vec<usize>,
    /// After a push: the node that each exit becomes by popping that index.
    pub(super) returns: Option<FxHashMap<Symbol, usize>>,
}

pub(super) struct Nodes<'a> {
    pub(super) contexts: &'a Contexts,
    pub(super) live: Vec<Node>,
    /// Those of each live node.
    pub(super) ways: Vec<Vec<Way<'a>>>,
    /// For each live node, whether it may be an exit itself.
    pub(super) waits: Vec<bool>,
    /// The node of all words, unless there is none.
    pub(super) start: Option<usize>,
    /// Whether the automaton accepts no word, whatever the stacks are. The nodes are then the
    /// symbols of the product.
    pub(super) accepts_nothing: bool,
}

impl<'a> Nodes<'a> {
    pub(super) fn of(
        language: &'a Language,
        contexts: &'a Contexts,
        is_product: bool,
        budget: &Budget,
    ) -> Tested<Self> {
        if is_product && language.productions()[0].is_empty() {
            return Ok(Self::of_symbols(language, contexts));
        }
        let mut ways = Vec::from_iter(contexts.live.iter().map(|_| Vec::new()));
        let mut waits = vec![false; ways.len()];
        let start =
            language.check_inclusions(contexts, budget, |head, inclusion, production| {
                let (parts, returns) = match inclusion {
                    Inclusion::Exit(_) => (Vec::new(), None),
                    Inclusion::Sum { parts, .. } => (parts, None),
                    Inclusion::Push { inner, returns, .. } => (vec![inner], Some(returns)),
                };
                match production {
                    Some(production) => ways[head].push(Way { production, parts, returns }),
                    None => waits[head] = true,
                }
                Ok(())
            })?;
        Ok(Self {
            contexts,
            live: contexts.live.clone(),
            ways,
            waits,
            start,
            accepts_nothing: false,
        })
    }

    fn of_symbols(language: &'a Language, contexts: &'a Contexts) -> Self {
        let way = |production: &'a Production| {
            let parts = production.parts.iter().filter_map(|part| match *part {
                Part::Symbol(symbol) => Some(symbol as usize),
                Part::Terminal(_) => None,
            });
            Way { production, parts: parts.collect(), returns: None }
        };
        let ways =
            Vec::from_iter(language.productions().iter().map(|own| own.iter().map(way).collect()));
        let live = (0..ways.len() as Symbol).map(|symbol| Node { symbol, context: None }).collect();
        let waits = vec![false; ways.len()];
        Self { contexts, live, ways, waits, start: None, accepts_nothing: true }
    }
}
