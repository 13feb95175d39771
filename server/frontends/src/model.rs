//! What ties the subject and the claims of a file back to its text.

mod against;
pub mod scheme;

use std::sync::Arc;

pub use against::Model;
use parikh_automata::Weighted;
use parikh_formats::Reading;
pub(crate) use parikh_prover::{Atom, Claim, Subject, Term, Test};
use parikh_syntax::{Parse, Span, Topic};
use rustc_hash::FxHashMap;
use scheme::SchemeFile;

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
pub struct Entity {
    /// What kind of thing it is.
    pub sort: Sort,
    /// Its place among the [`Names`] of that sort.
    pub number: usize,
}

/// A name in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Where it is written.
    pub span: Span,
    /// What it names.
    pub entity: Entity,
    /// Whether it is declared or defined here.
    pub defines: bool,
}

/// The names of a file, by sort and number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names {
    /// What the file is about.
    pub topic: Topic,
    /// One for each [`Sort`].
    pub lists: [Vec<String>; 8],
    /// The terms that are the coordinates in place of the letter counts, if any are.
    pub terms: Vec<String>,
}

impl Names {
    /// With the letter counts as the coordinates.
    pub fn new(topic: Topic, lists: [Vec<String>; 8]) -> Self {
        Self { topic, lists, terms: Vec::new() }
    }
}

impl std::ops::Index<Sort> for Names {
    type Output = Vec<String>;

    fn index(&self, sort: Sort) -> &Vec<String> {
        &self.lists[sort as usize]
    }
}

/// A claim, and how it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    /// The statement, from the keyword on.
    pub statement: Span,
    /// What follows the keyword.
    pub span: Span,
    /// How it is built.
    pub shape: Shape,
    /// How each term of the claim is written.
    pub labels: Vec<String>,
    /// How each fact of the claim is written.
    pub spellings: Vec<Spelling>,
    /// What it means.
    pub claim: Claim,
}

/// How an assertion is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One chain of sums, and nothing else.
    Comparison,
    /// `WORD in L` or `WORD not in L`.
    Word,
    /// Two sets with a relation between them.
    Sets,
    /// That the file has the words of its model. It is written nowhere.
    Model,
    /// The automaton of a recursion scheme.
    Automaton,
    /// Any other.
    Other,
}

/// A fact and its opposite, in the user's words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// The fact.
    pub holds: String,
    /// Its opposite.
    pub fails: String,
}

/// Where a rule is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RulePlace {
    /// The left side.
    pub head: Span,
    /// The one alternative.
    pub body: Span,
    /// The body, and the head too if it has no other body.
    pub span: Span,
    /// For a rule of a helper nonterminal: the rule that its group or repetition stands in. Helpers
    /// are numbered after the nonterminals with names, and are never shown.
    pub parent: Option<usize>,
}

/// An L-system is lowered to a grammar whose indices are its tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct System {
    /// So many rules are alternatives of its axiom or of its rules. The others come after them.
    pub written: usize,
}

/// What a front end gives. With errors, it holds as much as could be made out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lowered {
    /// The grammar or the equations.
    pub subject: Arc<Subject>,
    /// The names behind the numbers in the subject.
    pub names: Names,
    /// Those without a mistake.
    pub assertions: Vec<Assertion>,
    /// For equations: what their restricting lines demand, and the place of the first.
    pub restriction: Option<(Claim, Span)>,
    /// For equations: the text of each constraint after its variable, and of each restricting line.
    pub conditions: Vec<(Option<usize>, String)>,
    /// What there is to say about the text.
    pub diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
    /// For each rule of the subject.
    pub rules: Vec<RulePlace>,
    /// The place of each symbol of a right side, after its rule. Those of one rule are in order.
    /// The last symbol of a rule that repeats a group is written nowhere.
    pub symbols: Vec<(usize, Span)>,
    /// How the body of each rule reads, where its own text is not fit for a message.
    pub bodies: Vec<String>,
    /// For another tool's file: what stands before and after a comment of one line.
    pub comment: Option<[&'static str; 2]>,
    /// For such a file: the letters that strings stand for.
    pub aliases: FxHashMap<String, Vec<usize>>,
    /// The claims' strings that stand for several letters, as Parikh's own notation writes those.
    pub spelled_out: Vec<Edit>,
    /// What was read out of such a file.
    pub reading: Option<Arc<Reading>>,
    /// For each equation of the subject.
    pub equations: Vec<Span>,
    /// Each constraint with its variable.
    pub constraints: Vec<(Span, usize)>,
    /// The head of the start rule, or the first equation: where what concerns the whole file is
    /// shown.
    pub anchor: Span,
    /// Only Parikh's own notations have one. Without it, the features that read it are off.
    pub tree: Option<Arc<Parse>>,
    /// For a recursion scheme. Its grammars take long to make, so its subject only names the
    /// terminals: it has every word, and `rules` is empty.
    pub scheme: Option<SchemeFile>,
    /// For an L-system.
    pub system: Option<System>,
    /// What a counter is of one word, by its number, if that is known without a use of it.
    pub counters: FxHashMap<usize, Arc<Weighted>>,
    /// What its one assertion compares it with, if [the context](crate::Context) asks for that.
    pub model: Option<Arc<Model>>,
}

impl Lowered {
    /// A subject without assertions, and with no ties to a text.
    pub fn bare(subject: Arc<Subject>, names: Names) -> Self {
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
            conditions: Vec::new(),
            symbols: Vec::new(),
            bodies: Vec::new(),
            comment: None,
            aliases: FxHashMap::default(),
            spelled_out: Vec::new(),
            reading: None,
            tree: None,
            scheme: None,
            system: None,
            counters: FxHashMap::default(),
            model: None,
        }
    }

    /// Whether the input is at fault.
    pub fn has_faults(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_fault)
    }

    /// The nonterminals whose words make up the language, if there are several.
    pub fn entries(&self) -> Option<&[usize]> {
        self.reading.as_ref().map(|reading| &reading.entries[..]).filter(|all| all.len() > 1)
    }

    /// Whether a rule only serves to take the steps of an L-system, and is written nowhere.
    pub fn is_made_up(&self, rule: usize) -> bool {
        self.system.is_some_and(|system| rule >= system.written)
    }

    /// The rule as it is written that this one is, or is a part of.
    pub fn whole_rule(&self, mut rule: usize) -> usize {
        while let Some(parent) = self.rules[rule].parent {
            rule = parent;
        }
        rule
    }

    /// The place of that rule. A reader may make several of one.
    pub fn written_rule(&self, rule: usize) -> Span {
        self.rules[self.whole_rule(rule)].body
    }

    /// What an entity is called.
    pub fn name(&self, entity: Entity) -> &str {
        self.names[entity.sort].get(entity.number).map_or("", String::as_str)
    }

    /// The name at `offset`, or else the one that ends there.
    pub fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let before = &self.occurrences
            [..self.occurrences.partition_point(|found| found.span.start <= offset)];
        before
            .last()
            .filter(|found| offset <= found.span.end && found.entity.sort != Sort::Notation)
    }

    /// Each place where an entity is named.
    pub fn occurrences_of(&self, entity: Entity) -> impl Iterator<Item = &Occurrence> + Clone {
        self.occurrences.iter().filter(move |found| found.entity == entity)
    }
}
