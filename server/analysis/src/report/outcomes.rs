//! What the outcome of a claim says, in words.

use parikh_automata::Letter;
use parikh_core::{Int, Item, Word};
use parikh_frontends::model::Shape;
use parikh_frontends::{Sort, show};
use parikh_prover::{Outcome, Progress, Reason, Scope, Subject, Verdict, Violation};
use parikh_syntax::Topic;

use super::{Sample, internal_error};
use crate::Snapshot;

/// The most characters of an assertion that a message repeats.
pub(super) const QUOTED: usize = 200;

impl Snapshot {
    /// The text of an assertion, as a message repeats it.
    pub(crate) fn quoted_claim(&self, at: usize) -> String {
        if self.lowered.assertions[at].shape == Shape::Automaton {
            return "the automaton".into();
        }
        if self.lowered.assertions[at].shape == Shape::Model {
            return "L = the model".into();
        }
        show::clipped(self.lowered.assertions[at].span.of(&self.text), QUOTED)
    }

    /// What an assertion ranges over: "word", "solution", "prefix" and so on.
    pub(crate) fn range_noun(&self, at: usize) -> &'static str {
        match self.lowered.assertions[at].claim.scope {
            Scope::Prefixes => "prefix",
            Scope::Suffixes => "suffix",
            Scope::Factors => "factor",
            Scope::Runs => "run",
            _ => self.lowered.names.noun(),
        }
    }

    /// The whole word, if assertion number `at` is violated by a prefix, suffix or factor of it.
    pub fn enclosing_word(&self, at: usize) -> Option<Sample> {
        self.verdicts.get(at)?;
        let verdict = self.verdict(at)?;
        let Outcome::Violated(violation) = &verdict.outcome else { return None };
        violation.part.as_ref()?;
        Some(self.sample(&violation.example.counts, violation.example.words()))
    }

    pub(super) fn witness(&self, violation: &Violation) -> Sample {
        match &violation.part {
            Some(part) => self.sample(&part.counts, std::slice::from_ref(&part.word)),
            None => self.sample(&violation.example.counts, violation.example.words()),
        }
    }

    pub(super) fn proof_message(&self, at: usize, proof: &str) -> String {
        let (assertion, text) = (&self.lowered.assertions[at], self.quoted_claim(at));
        if assertion.shape == Shape::Word || assertion.claim.scope != Scope::Whole {
            return format!("{text} holds, {proof}");
        }
        format!("{text} holds for every {}, {proof}", self.lowered.names.noun())
    }

    pub(super) fn violation_message(&self, at: usize, violation: &Violation) -> String {
        let (assertion, names) = (&self.lowered.assertions[at], &self.lowered.names);
        if assertion.shape == Shape::Automaton {
            return self.rejection_message(at, violation);
        }
        let text = self.quoted_claim(at);
        let mut whole = names.example(violation.example.words(), show::SHORT);
        let is_prefix = self.lowered.other_paths(assertion).is_some();
        if is_prefix {
            whole = format!("the prefix {whole}");
        }
        if let Some(entry) = self.entry(violation) {
            whole += &format!(" from `{entry}`");
        }
        if names.topic == Topic::Equations {
            return format!("a solution violates {text}: {whole}");
        }
        let mut values = Vec::new();
        for (label, value) in assertion.labels.iter().zip(&violation.values) {
            values.push(format!("{label} = {}", show::number(value)));
        }
        let values = values.join(", ");
        if let Scope::Yields(nonterminal) = assertion.claim.scope {
            let which =
                if values.is_empty() { String::new() } else { format!(", which has {values}") };
            return format!(
                "L violates {text}: `{}` yields {whole}{which}",
                names[Sort::Nonterminal][nonterminal]
            );
        }
        if assertion.claim.scope == Scope::Runs {
            let which = if values.is_empty() { values } else { format!(", which has {values}") };
            return format!("a run violates {text}: it writes {whole}{which}");
        }
        let Some(part) = &violation.part else {
            if values.is_empty() {
                let noun = if is_prefix { "" } else { "the word " };
                return format!("L violates {text}: it has {noun}{whole}");
            }
            return format!("L violates {text}: {whole} has {values}");
        };
        let word = show::word(&names[Sort::Letter], &part.word, show::SHORT);
        let mut shown = format!("the {} {word}", self.range_noun(at));
        if assertion.claim.scope == Scope::Factors && !part.word.length.is_zero() {
            shown += &format!(" at letter {}", show::number(&(&part.start + &Int::ONE)));
        }
        if values.is_empty() {
            return format!("L violates {text}: its word {whole} has {shown}");
        }
        format!("L violates {text}: {shown} of {whole} has {values}")
    }

    /// Of several entry rules, the one that a counterexample starts with.
    pub(super) fn entry(&self, violation: &Violation) -> Option<&str> {
        self.lowered.entries()?;
        let Subject::Grammar(grammar, _) = &*self.lowered.subject else { return None };
        let mut rules = violation.rules.iter().map(|&rule| &grammar.rules[rule]);
        match rules.find(|rule| rule.head == grammar.start)?.body[..] {
            [Item::Call { target, .. }] => Some(&self.lowered.names[Sort::Nonterminal][target]),
            _ => None,
        }
    }

    /// The word of `WORD in L`.
    pub(crate) fn claimed_word(&self, at: usize) -> Option<&[Letter]> {
        match &self.lowered.assertions[at].claim.scope {
            Scope::Derivable(word) => Some(word),
            _ => None,
        }
    }

    /// Why an assertion has no verdict, or is violated without a witness.
    pub(crate) fn cause(&self, at: usize) -> Option<String> {
        let verdict = match self.verdicts[at].peek() {
            Progress::Running(_) => return None,
            Progress::Failed(message) => return Some(internal_error(&message)),
            Progress::Done(verdict) => verdict,
        };
        match verdict.outcome {
            Outcome::Underivable(prefix) => Some(self.missing_word(self.claimed_word(at)?, prefix)),
            Outcome::Unknown(Reason::OnlyBounds)
                if self.lowered.assertions[at].shape == Shape::Automaton =>
            {
                Some(
                    "nothing was found that it rejects, and it is not proved in a finite model"
                        .into(),
                )
            }
            Outcome::Unknown(reason) => Some(match self.open_case(at, &verdict) {
                Some(case) => format!("{}; the case {case} stays open", self.reason(reason)),
                None => self.reason(reason) + &self.agreement(at),
            }),
            _ => None,
        }
    }

    fn missing_word(&self, word: &[Letter], prefix: Option<usize>) -> String {
        let Some(prefix) = prefix.and_then(|length| word.get(..length)) else {
            let summary = self.saturation.summary().peek().value();
            if summary.is_some_and(|summary| summary.is_empty()) {
                return "there is no word at all".into();
            }
            return "the word has no derivation".into();
        };
        if prefix.len() == word.len() {
            return "the word has no derivation, but it is a prefix of a word of L".into();
        }
        let alphabet = &self.lowered.names[Sort::Letter];
        format!(
            "the longest prefix that some word of L has is {}, and {} cannot follow",
            show::word(alphabet, &Word::spelled(prefix), show::SHORT),
            show::letters(alphabet, &word[prefix.len()..=prefix.len()]),
        )
    }

    /// With one fact, the case would only repeat the claim.
    fn open_case(&self, at: usize, verdict: &Verdict) -> Option<String> {
        let spellings = &self.lowered.assertions[at].spellings;
        if spellings.len() < 2 || verdict.open_case.is_empty() {
            return None;
        }
        let mut literals = verdict.open_case.clone();
        literals.sort();
        let mut facts = Vec::new();
        for literal in literals {
            let spelling = spellings.get(literal.fact)?;
            facts.push(if literal.holds { &*spelling.holds } else { &*spelling.fails });
        }
        Some(show::clipped(&facts.join(" and "), 2 * QUOTED))
    }
}
