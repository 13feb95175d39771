//! What ties the subject and the claims of a file back to its text.

use std::sync::Arc;

use parikh_formats::Reading;
pub(crate) use parikh_prover::{Atom, Claim, Subject, Term, Test};
use parikh_syntax::{Parse, Span, Topic};
use rustc_hash::FxHashMap;

use crate::scheme::SchemeFile;
use crate::{Diagnostic, Edit};

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// A nonterminal.
    Nonterminal,
    /// A stack symbol.
    Index,
    /// A terminal, or a letter of an equation.
    Letter,
    /// A variable of an equation.
    Variable,
    /// A counter.
    Counter,
    /// A state of a transducer.
    State,
    /// A variable of a formula.
    Position,
    /// The empty word, or the rest of a stack.
    Notation,
}

/// One named thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entity {
    pub(crate) sort: Sort,
    pub(crate) number: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub(crate) span: Span,
    pub(crate) entity: Entity,
    /// Whether it is declared or defined here.
    pub(crate) defines: bool,
}

/// The names of a file, by sort and number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Names {
    pub(crate) topic: Topic,
    pub(crate) lists: [Vec<String>; 8],
}

impl std::ops::Index<Sort> for Names {
    type Output = Vec<String>;

    fn index(&self, sort: Sort) -> &Vec<String> {
        &self.lists[sort as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assertion {
    /// The statement, from the keyword on.
    pub(crate) statement: Span,
    /// What follows the keyword.
    pub(crate) span: Span,
    pub(crate) shape: Shape,
    /// How each term of the claim is written.
    pub(crate) labels: Vec<String>,
    /// How each fact of the claim is written.
    pub(crate) spellings: Vec<Spelling>,
    pub(crate) claim: Claim,
}

/// How an assertion is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// One chain of sums, and nothing else.
    Comparison,
    /// `WORD in L` or `WORD not in L`.
    Word,
    /// The automaton of a recursion scheme.
    Automaton,
    Other,
}

/// A fact and its opposite, in the user's words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub(crate) holds: String,
    pub(crate) fails: String,
}

/// Where a rule is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RulePlace {
    pub(crate) head: Span,
    pub(crate) body: Span,
    /// The body, and the head too if it has no other body.
    pub(crate) span: Span,
    /// For a rule of a helper nonterminal: the rule that its group or repetition stands in. Helpers
    /// are numbered after the nonterminals with names, and are never shown.
    pub(crate) parent: Option<usize>,
}

/// What a front end gives. With errors, it holds as much as could be made out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lowered {
    pub(crate) subject: Arc<Subject>,
    pub(crate) names: Names,
    pub(crate) assertions: Vec<Assertion>,
    /// For equations: what their restricting lines demand, and the place of the first.
    pub(crate) restriction: Option<(Claim, Span)>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub(crate) occurrences: Vec<Occurrence>,
    pub(crate) rules: Vec<RulePlace>,
    /// How the body of each rule reads, where its own text is not fit for a message.
    pub(crate) bodies: Vec<String>,
    /// For another tool's file: what stands before and after a comment of one line.
    pub(crate) comment: Option<[&'static str; 2]>,
    /// For such a file: the letters that strings stand for.
    pub(crate) aliases: FxHashMap<String, Vec<usize>>,
    /// The claims' strings that stand for several letters, as Parikh's own notation writes those.
    pub(crate) spelled_out: Vec<Edit>,
    /// What was read out of such a file.
    pub(crate) reading: Option<Arc<Reading>>,
    pub(crate) equations: Vec<Span>,
    /// Each constraint with its variable.
    pub(crate) constraints: Vec<(Span, usize)>,
    /// The head of the start rule, or the first equation: where what concerns the whole file is
    /// shown.
    pub(crate) anchor: Span,
    /// Only Parikh's own notations have one. Without it, the features that read it are off.
    pub(crate) tree: Option<Arc<Parse>>,
    /// For a recursion scheme. The rules of its subject are written nowhere, so `rules` is empty.
    pub(crate) scheme: Option<SchemeFile>,
}

impl Lowered {
    /// A subject without assertions, and with no ties to a text.
    pub(crate) fn bare(subject: Arc<Subject>, names: Names) -> Self {
        let (assertions, diagnostics, occurrences, rules, equations, constraints, anchor) =
            Default::default();
        Self {
            subject,
            names,
            assertions,
            diagnostics,
            occurrences,
            rules,
            equations,
            constraints,
            anchor,
            restriction: None,
            bodies: Vec::new(),
            comment: None,
            aliases: FxHashMap::default(),
            spelled_out: Vec::new(),
            reading: None,
            tree: None,
            scheme: None,
        }
    }

    pub(crate) fn has_faults(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_fault)
    }

    /// The nonterminals whose words make up the language, if there are several.
    pub(crate) fn entries(&self) -> Option<&[usize]> {
        self.reading.as_ref().map(|reading| &reading.entries[..]).filter(|all| all.len() > 1)
    }

    /// The rule as it is written that this one is, or is a part of.
    pub(crate) fn whole_rule(&self, mut rule: usize) -> usize {
        while let Some(parent) = self.rules[rule].parent {
            rule = parent;
        }
        rule
    }

    pub(crate) fn name(&self, entity: Entity) -> &str {
        self.names[entity.sort].get(entity.number).map_or("", String::as_str)
    }

    /// The name at `offset`, or else the one that ends there.
    pub(crate) fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let before = &self.occurrences
            [..self.occurrences.partition_point(|found| found.span.start <= offset)];
        before
            .last()
            .filter(|found| offset <= found.span.end && found.entity.sort != Sort::Notation)
    }

    pub(crate) fn occurrences_of(
        &self,
        entity: Entity,
    ) -> impl Iterator<Item = &Occurrence> + Clone {
        self.occurrences.iter().filter(move |found| found.entity == entity)
    }
}
