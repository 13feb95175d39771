//! What a comparison of two sets has come to, in words.

use std::sync::Arc;

use parikh_core::{Grammar, Item};
use parikh_formats::Format;
use parikh_frontends::model::{Model, Shape};
use parikh_frontends::{Diagnostic, Sort, show};
use parikh_kernel::{Direction, Set};
use parikh_prover::{Compared, Difference, Half, Subject};

use super::Sample;
use crate::Snapshot;
use crate::markup::ticked;

/// The words that tell two sets apart, as far as they are known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ComparisonReport {
    /// A word that only the left set has.
    pub extra: Option<Sample>,
    /// One that only the right set has.
    pub missing: Option<Sample>,
    /// Which of those is the shorter: "extra" or "missing".
    pub difference: Option<&'static str>,
    /// There is no difference with at most so many letters.
    pub agree_up_to: Option<usize>,
}

/// The rule of a leftmost derivation that writes the letter after so many, if it gets that far.
fn writer(grammar: &Grammar, derivation: &[usize], mut earlier: usize) -> Option<usize> {
    let (mut rules, mut pending) = (derivation.iter().copied(), Vec::<(&Item, usize)>::new());
    loop {
        match pending.pop() {
            Some((Item::Terminal(_), rule)) if earlier == 0 => return Some(rule),
            Some((Item::Terminal(_), _)) => earlier -= 1,
            _ => {
                let rule = rules.next()?;
                pending.extend(grammar.rules[rule].body.iter().rev().map(|item| (item, rule)));
            }
        }
    }
}

/// What a file says about which trees it prefers, without its layout.
fn precedences(format: Option<Format>, text: &str) -> Vec<String> {
    let marks: &[&str] = match format {
        Some(Format::Yacc) => &["%left", "%right", "%nonassoc", "%prec"],
        Some(Format::Antlr) => &["<assoc"],
        Some(Format::TreeSitter) => &["\"PREC"],
        _ => &[],
    };
    let mut found = Vec::from_iter(marks.iter().flat_map(|mark| text.match_indices(mark)));
    found.sort_unstable();
    let declaration = |(at, mark): (usize, &str)| {
        let (words, is_level) = (text[at..].split_whitespace(), !text[at..].starts_with("%prec "));
        let line =
            text[at..].lines().next().unwrap_or_default().split("/*").next().unwrap_or_default();
        match mark {
            "\"PREC" => words.take(3).collect(),
            "<assoc" => line.split('>').take(1).collect::<String>().replace(' ', ""),
            _ if is_level => Vec::from_iter(line.split_whitespace()).join(" "),
            _ => words.take(2).collect::<String>().replace(';', ""),
        }
    };
    let mut all = Vec::from_iter(found.into_iter().map(declaration));
    // Only the levels of yacc have an order.
    let is_level = |own: &String| own.starts_with('%') && own.contains(' ');
    all.sort_by_key(|own| (!is_level(own)).then(|| own.clone()));
    all
}

impl Snapshot {
    /// This file as the grammar that others should equal. `Err` says why it cannot be that.
    pub fn as_model(&self) -> Result<Arc<Model>, String> {
        match self.lowered.diagnostics.iter().find(|own| own.is_fault()) {
            Some(fault) => Err(fault.message.clone()),
            None if let Some(reason) = self.lowered.why_incomparable() => Err(reason.into()),
            None => Ok(Arc::new(Model {
                text: self.text.clone(),
                format: self.notation.format(),
                lowered: self.lowered.clone(),
            })),
        }
    }

    /// Whether the file and its model declare other precedences, so that a word may get another tree.
    pub fn has_other_precedences(&self) -> bool {
        let own = || precedences(self.notation.format(), &self.text);
        self.lowered
            .model
            .as_ref()
            .is_some_and(|model| precedences(model.format, &model.text) != own())
    }

    /// The result of assertion number `at`, if that has a relation between two sets.
    pub(crate) fn compared(&self, at: usize) -> Option<Arc<Compared>> {
        matches!(self.lowered.assertions.get(at)?.shape, Shape::Sets | Shape::Model)
            .then_some(())?;
        self.verdict(at)?.compared.clone()
    }

    /// The same for programs.
    pub fn comparison(&self, at: usize) -> Option<ComparisonReport> {
        let compared = self.compared(at)?;
        let word = |wanted| {
            Some(self.witness(&compared.differences().find(|own| own.0 == wanted)?.1.found))
        };
        let kind = |direction| if direction == Direction::NoExtra { "extra" } else { "missing" };
        Some(ComparisonReport {
            extra: word(Direction::NoExtra),
            missing: word(Direction::NoMissing),
            difference: compared.difference().map(|own| kind(own.0)),
            agree_up_to: compared.agree_up_to,
        })
    }

    /// What the left set and the right one are called.
    pub(crate) fn set_names(&self, at: usize) -> [String; 2] {
        let name = |set: &Set| match set {
            Set::Language => "L".into(),
            Set::Derived(own) => format!("L({})", self.lowered.names[Sort::Nonterminal][*own]),
            Set::Other(_) => "the model".into(),
            _ => "the set".into(),
        };
        let sets =
            self.lowered.assertions[at].claim.comparison().map(|own| own.sets.each_ref().map(name));
        sets.unwrap_or_default()
    }

    /// How it is proved: "by …".
    pub(crate) fn ways_of_proof(&self, at: usize) -> Option<String> {
        let compared = self.compared(at)?;
        let way = |(_, half): &(Direction, Half)| match half {
            Half::Proved(proof, _) => Some(proof.describe("word")),
            _ => None,
        };
        match &compared.halves.iter().map(way).collect::<Option<Vec<_>>>()?[..] {
            [extra, missing] if extra != missing => {
                Some(format!("{extra} one way, and {missing} the other"))
            }
            ways => ways.first().cloned(),
        }
    }

    pub(super) fn difference_message(&self, at: usize) -> Option<String> {
        let (compared, [left, _]) = (self.compared(at)?, self.set_names(at));
        let (direction, difference) = compared.difference()?;
        let word = self.witness(&difference.found).brief;
        let what =
            if direction == Direction::NoExtra { "has the extra word" } else { "misses the word" };
        Some(format!("{left} violates {}: it {what} {word}", self.quoted_claim(at)))
    }

    /// What is known although it is undecided.
    pub(super) fn agreement(&self, at: usize) -> String {
        let (Some(compared), [left, right]) =
            (self.verdict(at).and_then(|it| it.compared.clone()), self.set_names(at))
        else {
            return String::new();
        };
        let mut known = String::new();
        for (direction, _) in compared.halves.iter().filter(|own| matches!(own.1, Half::Proved(..)))
        {
            let [small, large] = direction.order([&left, &right]);
            known += &format!("; it is proved that {large} has each word of {small}");
        }
        let lengths = compared.agree_up_to.map(|length| show::count(length, "letter"));
        known
            + &lengths
                .map_or(String::new(), |it| format!("; no word of up to {it} tells against it"))
    }

    /// Sentences about each word that only one set has.
    pub fn about_differences(&self, at: usize) -> Vec<String> {
        let Some(compared) = self.compared(at) else { return Vec::new() };
        let (mut sentences, first) = (Vec::new(), compared.difference().map(|own| own.0));
        let mut differences = Vec::from_iter(compared.differences());
        differences.sort_by_key(|own| Some(own.0) != first);
        for (direction, difference) in differences {
            let [owner, other] = direction.order(self.set_names(at));
            if Some(direction) != first {
                let word = ticked(&self.witness(&difference.found).brief);
                sentences.push(format!("besides, only {owner} has {word}"));
            }
            sentences.extend(self.how_far(difference, &other));
            if direction == Direction::NoMissing {
                let rule = self.rule_of_the_model(at, difference);
                sentences.extend(rule.map(|rule| format!("{owner} makes it by {}", ticked(&rule))));
            }
        }
        sentences
    }

    fn how_far(&self, difference: &Difference, set: &str) -> Option<String> {
        let (word, prefix) =
            (difference.found.example.words()[0].letters.as_ref()?, difference.prefix?);
        let shown = |letters| ticked(&show::letters(&self.lowered.names[Sort::Letter], letters));
        Some(match word.get(prefix..=prefix) {
            _ if word.is_empty() => return None,
            None => format!("some word of {set} begins with it, but none ends there"),
            Some(next) if prefix == 0 => format!("no word of {set} begins with {}", shown(next)),
            Some(next) => format!(
                "{set} gets as far as {}, and {} cannot follow",
                shown(&word[..prefix]),
                shown(next)
            ),
        })
    }

    /// The rule that the left grammar has nothing like, or else the one that writes what cannot follow there.
    fn rule_of_the_model(&self, at: usize, difference: &Difference) -> Option<String> {
        let (lowered, text) =
            match (&self.lowered.assertions[at].claim.comparison()?.sets[1], &self.lowered.model) {
                (Set::Language | Set::Derived(_), _) => (&self.lowered, &self.text),
                (Set::Other(_), Some(model)) => (&model.lowered, &model.text),
                _ => return None,
            };
        let Subject::Grammar(grammar, _) = &*lowered.subject else { return None };
        let derivation = &difference.found.derivation;
        let stuck = difference.prefix.and_then(|prefix| writer(grammar, derivation, prefix));
        let rule = match (stuck, &difference.unlike[..]) {
            (Some(stuck), unlike) if unlike.is_empty() || unlike.contains(&stuck) => stuck,
            (_, unlike) => {
                *derivation.iter().rfind(|rule| unlike.contains(rule)).or(derivation.first())?
            }
        };
        Some(lowered.rule_text(text, rule))
    }

    pub(super) fn add_differences(&self, at: usize, diagnostic: &mut Diagnostic) {
        for sentence in self.about_differences(at) {
            diagnostic.note(sentence);
        }
    }
}
