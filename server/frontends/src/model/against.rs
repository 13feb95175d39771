//! A grammar that is held against another file's, with that comparison as its only assertion.

mod terminals;

use std::sync::Arc;

use parikh_automata::{Dfa, Letter};
use parikh_core::{Budget, Grammar, Item};
use parikh_formats::{Characters, Format};
use parikh_kernel::{Comparison, Direction, Set};
use rustc_hash::{FxHashMap, FxHashSet};

use self::terminals::{Marks, counterparts, first_alike, remark};
use super::{Assertion, Claim, Lowered, Shape, Sort, Subject};
use crate::{Code, Diagnostic, Severity};

/// The grammar that others should equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// Its text.
    pub text: Arc<str>,
    /// That of the other tool whose file it is.
    pub format: Option<Format>,
    /// What that is read as. It is a grammar without errors.
    pub lowered: Arc<Lowered>,
}

impl Lowered {
    /// Why it cannot be compared with another grammar, if it cannot.
    pub fn why_incomparable(&self) -> Option<&'static str> {
        match (&*self.subject, &self.scheme) {
            (Subject::Equations(_), _) => {
                Some("equations cannot be compared; `parikh grammar` makes a grammar of them")
            }
            (_, Some(_)) => Some(
                "a recursion scheme cannot be compared; `parikh convert` makes a grammar of it",
            ),
            _ => None,
        }
    }

    /// The characters of each terminal that is one character, or any of a class.
    pub(crate) fn characters(&self, format: Option<Format>) -> Vec<Characters> {
        Marks::of(self, format).iter().filter_map(Marks::characters).collect()
    }

    /// With the terminals of the model too, and with no other assertion than that it has the same words.
    pub(crate) fn against(mut self, format: Option<Format>, model: &Arc<Model>) -> Self {
        self.assertions.clear();
        // With its classes split, it may pass a limit.
        if let Some(fault) = model.lowered.diagnostics.iter().find(|it| it.is_fault()) {
            let message = format!("in the model, {}", fault.message);
            self.diagnostics.insert(0, Diagnostic::new(fault.code, self.anchor, message));
            return self;
        }
        let subjects = (self.subject.clone(), model.lowered.subject.clone());
        let (None, Subject::Grammar(own, only), Subject::Grammar(other, theirs)) =
            (self.why_incomparable(), &*subjects.0, &*subjects.1)
        else {
            let message = self.why_incomparable().unwrap_or("the model is no grammar");
            self.diagnostics.insert(0, Diagnostic::new(Code::Syntax, self.anchor, message));
            return self;
        };
        let (mine, others) = (Marks::of(&self, format), Marks::of(&model.lowered, model.format));
        let (own_letters, firsts) = (first_alike(&mine, &others), first_alike(&others, &mine));
        let found = counterparts(&mine, &others, [&own_letters, &firsts]);
        if let Some(message) = remark(&mine, &others, &own_letters, &found) {
            let note = Diagnostic::new(Code::Ambiguous, self.anchor, message);
            self.diagnostics.insert(0, Diagnostic { severity: Severity::Information, ..note });
        }
        let (names, mut letters) = (&mut self.names.lists[Sort::Letter as usize], Vec::new());
        let mut taken = FxHashSet::from_iter(names.iter().cloned());
        for (letter, marks) in others.iter().enumerate() {
            let known = found[letter].or(letters.get(firsts[letter]).copied());
            letters.push(known.unwrap_or(names.len()));
            if known.is_none() {
                let mut name = marks.name.to_string();
                while !taken.insert(name.clone()) {
                    name.push('′');
                }
                names.push(name);
            }
        }
        let terminals = self.names[Sort::Letter].len();
        let (own, only) = relettered(own, only.as_ref(), &own_letters, terminals);
        let sets = [
            Set::Language,
            Set::Other(Arc::new(relettered(other, theirs.as_ref(), &letters, terminals))),
        ];
        let claim = Claim::compared(Comparison {
            sets,
            directions: vec![Direction::NoExtra, Direction::NoMissing],
        });
        let (span, (labels, spellings)) = (self.anchor, Default::default());
        self.assertions.push(Assertion {
            statement: span,
            span,
            shape: Shape::Model,
            labels,
            spellings,
            claim,
        });
        Self { subject: Arc::new(Subject::Grammar(own, only)), model: Some(model.clone()), ..self }
    }
}

/// The same words over a larger alphabet, in which each terminal is one of `letters`.
fn relettered(
    grammar: &Grammar,
    only: Option<&Dfa>,
    letters: &[Letter],
    terminals: usize,
) -> (Grammar, Option<Dfa>) {
    let mut grammar = Grammar { terminals, ..grammar.clone() };
    for item in grammar.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        if let Item::Terminal(letter) = item {
            *letter = letters[*letter];
        }
    }
    // No rule writes a new letter, so it does not matter where that leads.
    let old = FxHashMap::from_iter(letters.iter().copied().zip(0..));
    let only = only.map(|only| {
        let step =
            |&state: &usize, letter| old.get(&letter).map_or(state, |&own| only.step(state, own));
        Dfa::explore(terminals, 0, step, |&state| only.is_accepting(state), &Budget::unlimited())
            .expect("it has as many states as before")
    });
    (grammar, only)
}
