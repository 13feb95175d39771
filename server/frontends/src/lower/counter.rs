//! Counters, and the automata behind them.

mod formula;

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::{
    Blowup, Dfa, Fault, Formula, Letter, Regex, Transducer, Transition, Weighted,
};
use parikh_core::{Budget, Int};
use parikh_syntax::{Kind, Node, Span, Topic};

use super::runs::Piece;
use super::{Lowering, every};
use crate::model::Term;
use crate::name::canonical;
use crate::{Code, Sort, show};

/// What one automaton may cost. More admits larger ones, but it is built while the user types,
/// and the refusal must come quickly.
const STEPS: u64 = 30_000_000;

/// The letters that a counter reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    letters: usize,
    /// The `#` between arguments: a letter of the alphabet, or the one just beyond it.
    hash: Letter,
    arguments: usize,
}

/// An automaton to build. It has no positions, so an edit elsewhere does not build it again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// A regular expression over so many letters.
    Regex(Regex, usize),
    /// Counts a factor, over so many letters.
    Factor(Vec<Letter>, usize),
    /// A counter that the user has defined.
    Counter(Definition, Input),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Transducer(Transducer),
    /// Its free variable is 0.
    Formula(Formula),
}

/// What a [`Recipe`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Compiled {
    /// For a regular expression.
    Language(Dfa),
    /// For a factor or a counter.
    Function(Arc<Weighted>),
    /// Why there is no automaton.
    Failed(Fault),
    /// For a pass that only collects names.
    Skipped,
}

impl Recipe {
    /// Builds it, within a fixed number of steps.
    pub fn compile(&self) -> Compiled {
        let budget = &Budget::unlimited().with_steps(STEPS);
        let compiled = match self {
            Self::Regex(regex, letters) => {
                regex.compile(*letters, budget).map(Compiled::Language).map_err(Fault::from)
            }
            Self::Factor(word, letters) => Weighted::factor(word, *letters, budget)
                .map(Compiled::function)
                .map_err(Fault::from),
            Self::Counter(definition, input) => {
                input.function(definition, budget).map(Compiled::function)
            }
        };
        compiled.unwrap_or_else(Compiled::Failed)
    }
}

impl Compiled {
    fn function(function: Weighted) -> Self {
        Self::Function(Arc::new(function))
    }
}

impl Input {
    fn function(self, definition: &Definition, budget: &Budget) -> Result<Weighted, Fault> {
        let Self { letters, hash, arguments } = self;
        let width = letters.max(if arguments > 1 { hash + 1 } else { 0 });
        let function = match definition {
            Definition::Formula(formula) => formula.count(0, width, budget)?,
            Definition::Transducer(transducer) => {
                let value = Regex::Letters((0..letters).collect()).star();
                let more = Regex::Repeat(
                    Box::new(Regex::Concat(vec![Regex::word(&[hash]), value.clone()])),
                    arguments - 1,
                    Some(arguments - 1),
                );
                transducer
                    .function(&Regex::Concat(vec![value, more]).compile(width, budget)?, budget)?
            }
        };
        Ok(function.relabelled(|letter| {
            if letter == hash && hash < letters && arguments > 1 {
                vec![hash, letters]
            } else {
                vec![letter]
            }
        }))
    }
}

pub(super) struct Counter {
    definition: Definition,
    name: Span,
}

impl<'a> Lowering<'a> {
    pub(super) fn lower_counters(&mut self) {
        for node in self
            .root
            .nodes()
            .filter(|node| matches!(node.kind(), Kind::Transducer | Kind::Positions))
        {
            let Some(token) = node.token(Kind::Name) else { continue };
            let name = canonical(token.text);
            if self.find(Sort::Counter, &name).is_some() {
                self.report(
                    Code::Ambiguous,
                    token.span,
                    format!("there is a counter `{name}` already"),
                );
                continue;
            }
            let number = self.intern(Sort::Counter, &name);
            self.mark(Sort::Counter, number, token.span, true);
            let definition = match node.kind() {
                _ if node.is_broken() => None,
                Kind::Transducer => self.transducer(node, token.span).map(Definition::Transducer),
                _ => self.positions(node).map(Definition::Formula),
            };
            // One that reads a `#` beyond the alphabet can only be checked once the number of its
            // arguments is known.
            let joins = |transducer: &Transducer| {
                transducer.transitions.iter().any(|edge| edge.word.contains(&self.letters()))
            };
            let reads_hash = matches!(&definition, Some(Definition::Transducer(own)) if joins(own));
            self.counters
                .push(definition.map(|definition| Counter { definition, name: token.span }));
            if !reads_hash && self.find(Sort::Letter, "#").is_none() {
                let function = self.function(number, 1);
                self.functions.extend(function.map(|function| (number, function)));
            }
        }
    }

    /// A letter that a counter reads, which in equations may be the `#` between arguments.
    pub(super) fn counted_letter(&mut self, piece: &Piece) -> Option<Letter> {
        let joins = self.topic == Topic::Equations
            && piece.name == "#"
            && self.find(Sort::Letter, "#").is_none();
        if joins { Some(self.letters()) } else { self.letter(piece) }
    }

    fn transducer(&mut self, node: Node<'a>, name: Span) -> Option<Transducer> {
        let (mut transducer, mut states, mut transitions) =
            (Transducer::default(), IndexSet::new(), Vec::new());
        for line in node.nodes() {
            let names = line.tokens().filter(|token| token.kind == Kind::Name);
            let own: Vec<usize> = names
                .map(|token| {
                    states.insert_full(self.local(Sort::State, token, name.start, false)).0
                })
                .collect();
            if line.kind() == Kind::Declaration {
                let list = if line.has("start") {
                    &mut transducer.initial
                } else {
                    &mut transducer.accepting
                };
                list.extend(own);
                continue;
            }
            let word = self.word(line.node(Kind::Sequence)?, Self::counted_letter);
            let add = match line.token(Kind::Number) {
                Some(number) => self.number(number),
                None => Some(Int::ZERO),
            };
            let negative = line.token(Kind::Operator).is_some_and(|sign| !sign.is("+"));
            transitions.push(word.zip(add).map(|(word, add)| Transition {
                from: own[0],
                word,
                add: if negative { -add } else { add },
                to: own[1],
            }));
        }
        for (list, keyword) in [(&transducer.initial, "start"), (&transducer.accepting, "final")] {
            if list.is_empty() {
                return self.reject(
                    Code::Counter,
                    name,
                    format!("this counter has no `{keyword}` line, so it gives no word a value"),
                );
            }
        }
        Some(Transducer {
            states: states.len(),
            transitions: transitions.into_iter().collect::<Option<_>>()?,
            ..transducer
        })
    }

    pub(super) fn call(&mut self, call: Node<'a>) -> Option<Term> {
        let token = call.token(Kind::Name)?;
        let name = canonical(token.text);
        let arguments = every(
            call.node(Kind::Group)?
                .tokens()
                .filter(|token| token.kind == Kind::Name)
                .map(|token| self.variable(token)),
        );
        let Some(counter) = self.find(Sort::Counter, &name) else {
            self.undefined(
                Sort::Counter,
                &name,
                token.span,
                format!("there is no counter `{name}`"),
            );
            return None;
        };
        self.mark(Sort::Counter, counter, token.span, false);
        let arguments = arguments?;
        if self.topic == Topic::Grammar && arguments.len() > 1 {
            return self.reject(
                Code::Syntax,
                call.span(),
                "in a grammar, a counter has the one argument `w`",
            );
        }
        Some(Term::Read(self.function(counter, arguments.len())?, arguments))
    }

    fn function(&mut self, counter: usize, arguments: usize) -> Option<Arc<Weighted>> {
        let Counter { definition, name } = self.counters[counter].as_ref()?;
        let input = Input {
            letters: self.letters(),
            hash: self.find(Sort::Letter, "#").unwrap_or(self.letters()),
            arguments,
        };
        let (compiled, name) = ((self.compile)(Recipe::Counter(definition.clone(), input)), *name);
        self.compiled(compiled, &format!("the counter `{}`", name.of(self.text)), name)
    }

    /// The function that was built, or else a diagnostic about `what`.
    pub(super) fn compiled(
        &mut self,
        compiled: Compiled,
        what: &str,
        span: Span,
    ) -> Option<Arc<Weighted>> {
        let fault = match compiled {
            Compiled::Function(function) => return Some(function),
            Compiled::Language(_) | Compiled::Skipped => return None,
            Compiled::Failed(fault) => fault,
        };
        let letters: Vec<String> =
            self.names[Sort::Letter as usize].iter().cloned().chain(["#".into()]).collect();
        let (code, problem) = match fault {
            Fault::TwoValues(word, a, b) => (
                Code::Counter,
                format!(
                    "gives the word {} two values, {a} and {b}",
                    show::letters(&letters, &word)
                ),
            ),
            Fault::NoValue(word) => (
                Code::Counter,
                format!("gives the word {} no value", show::letters(&letters, &word)),
            ),
            Fault::Blowup(Blowup::Budget(_)) => (
                Code::Limit,
                format!("is too large: building its automaton passes the limit of {STEPS} steps"),
            ),
            Fault::Blowup(blowup) => (Code::Limit, format!("is too large: {blowup}")),
        };
        self.reject(code, span, format!("{what} {problem}"))
    }
}
