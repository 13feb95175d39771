//! Infers the simple types. Each name has one type throughout the scheme.

mod unifier;

use parikh_core::{Budget, deep};
use parikh_syntax::Span;

use super::syntax::{ExpressionId, Form, Syntax};
use super::{MOST_PROBLEMS, Problem, ProblemKind, Reading};
use crate::types::{Type, TypeId, Types};
use unifier::{Failure, Slot, Unifier};

/// Unification may take this many steps, and [`STEPS_PER_TERM`] more for each term. Only types of
/// thousands of parts need more, and would hold up each keystroke.
const STEPS: u64 = 10_000_000;
const STEPS_PER_TERM: u64 = 100;
/// The most children of a terminal.
const MOST_CHILDREN: usize = 10_000;
/// The most characters of a term that a message repeats.
const QUOTED: usize = 40;

/// The type of everything.
pub(super) struct Typing {
    pub(super) types: Types,
    pub(super) nonterminals: Vec<TypeId>,
    pub(super) terminals: Vec<TypeId>,
    pub(super) variables: Vec<TypeId>,
    pub(super) expressions: Vec<TypeId>,
}

struct Inference<'a> {
    text: &'a str,
    syntax: &'a Syntax,
    unifier: Unifier,
    tree: Slot,
    data: Slot,
    nonterminals: Vec<Slot>,
    terminals: Vec<Slot>,
    variables: Vec<Slot>,
    expressions: Vec<Slot>,
}

pub(super) fn infer(
    text: &str,
    syntax: &Syntax,
    reading: &Reading,
) -> Result<Typing, Vec<Problem>> {
    let steps = STEPS + STEPS_PER_TERM * syntax.expressions.len() as u64;
    let mut unifier = Unifier::new(Budget::unlimited().with_steps(steps));
    let (tree, data) = (unifier.known(Type::Tree), unifier.known(Type::Data));
    let mut unknowns = |names: &[String]| names.iter().map(|_| unifier.unknown()).collect();
    let mut inference = Inference {
        text,
        syntax,
        tree,
        data,
        nonterminals: unknowns(&reading.names.nonterminals),
        terminals: unknowns(&reading.names.terminals),
        variables: unknowns(&reading.names.variables),
        expressions: vec![tree; syntax.expressions.len()],
        unifier,
    };
    // After one clash, the types are in doubt, and more errors would mislead.
    inference.rules(reading).and_then(|()| inference.ranks(reading)).map_err(|one| vec![one])?;
    let typing = inference.settle();
    let problems = misfits(&typing, syntax, reading);
    if problems.is_empty() { Ok(typing) } else { Err(problems) }
}

impl Inference<'_> {
    fn rules(&mut self, reading: &Reading) -> Result<(), Problem> {
        // With the heads and the callees first, a wrong call is found at the call, not at the rule.
        let mut results = Vec::new();
        for (definition, place) in self.syntax.definitions.iter().zip(&reading.rules) {
            let result = self.unifier.unknown();
            let own = self.abstraction(&definition.parameters, result);
            self.require(place.head, own, self.nonterminals[definition.nonterminal])?;
            results.push(result);
        }
        self.require(reading.start(), self.nonterminals[0], self.tree).map_err(|problem| {
            Problem { message: "the start symbol takes no parameters".into(), ..problem }
        })?;
        for rule in callees_first(self.syntax, self.nonterminals.len()) {
            self.check(self.syntax.definitions[rule].body, results[rule])?;
        }
        Ok(())
    }

    fn ranks(&mut self, reading: &Reading) -> Result<(), Problem> {
        for rank in &self.syntax.ranks {
            let name = &reading.names.terminals[rank.letter];
            if rank.children > MOST_CHILDREN {
                let message = format!("`{name}` passes the limit of {MOST_CHILDREN} children");
                return Err(Problem::new(ProblemKind::Limit, rank.span, message));
            }
            let declared = self.unifier.function(&vec![self.tree; rank.children], self.tree);
            let used = self.terminals[rank.letter];
            match self.unifier.unify(used, declared) {
                Ok(()) => {}
                Err(Failure::TooLarge) => return Err(too_large(rank.span)),
                Err(_) => {
                    let (declared, used) = (self.unifier.text(declared), self.unifier.text(used));
                    let message = format!(
                        "this gives `{name}` the type {declared}, but elsewhere it has {used}"
                    );
                    return Err(Problem::new(ProblemKind::Type, rank.span, message));
                }
            }
        }
        Ok(())
    }

    fn abstraction(&mut self, parameters: &[usize], result: Slot) -> Slot {
        let parameters: Vec<Slot> = parameters.iter().map(|&own| self.variables[own]).collect();
        self.unifier.function(&parameters, result)
    }

    fn require(&mut self, span: Span, found: Slot, needed: Slot) -> Result<(), Problem> {
        let Err(failure) = self.unifier.unify(found, needed) else { return Ok(()) };
        let (found, needed) = (self.unifier.text(found), self.unifier.text(needed));
        let mut message =
            format!("`{}` has the type {found}, but {needed} is needed here", self.quoted(span));
        match failure {
            Failure::Clash => {}
            Failure::Infinite => message += ", and no type is a part of itself",
            Failure::TooLarge => return Err(too_large(span)),
        }
        Err(Problem::new(ProblemKind::Type, span, message))
    }

    fn quoted(&self, span: Span) -> String {
        let words: Vec<&str> = span.of(self.text).split_whitespace().take(QUOTED).collect();
        let line = words.join(" ");
        match line.char_indices().nth(QUOTED) {
            Some((end, _)) => format!("{}…", &line[..end]),
            None => line,
        }
    }

    fn check(&mut self, expression: ExpressionId, needed: Slot) -> Result<(), Problem> {
        let found = deep(|| self.type_of(expression))?;
        self.require(self.syntax.expressions[expression].span, found, needed)
    }

    fn type_of(&mut self, expression: ExpressionId) -> Result<Slot, Problem> {
        let found = match &self.syntax.expressions[expression].form {
            Form::Nonterminal(number) => self.nonterminals[*number],
            Form::Terminal(letter) => self.terminals[*letter],
            Form::Variable(number) => self.variables[*number],
            Form::Number(_) => self.data,
            Form::Pair(first, second) => {
                let pair =
                    Type::Pair(deep(|| self.type_of(*first))?, deep(|| self.type_of(*second))?);
                self.unifier.known(pair)
            }
            Form::Lambda { parameters, body } => {
                let result = deep(|| self.type_of(*body))?;
                self.abstraction(parameters, result)
            }
            Form::Case { number, branches } => {
                self.check(*number, self.data)?;
                let result = self.unifier.unknown();
                for &branch in branches {
                    self.check(branch, result)?;
                }
                result
            }
            Form::Split { pair, function } => {
                let [first, second, result] = [(); 3].map(|()| self.unifier.unknown());
                let whole = self.unifier.known(Type::Pair(first, second));
                self.check(*pair, whole)?;
                let needed = self.unifier.function(&[first, second], result);
                self.check(*function, needed)?;
                result
            }
            Form::Application { function, arguments } => self.application(*function, arguments)?,
        };
        self.expressions[expression] = found;
        Ok(found)
    }

    fn application(
        &mut self,
        function: ExpressionId,
        arguments: &[ExpressionId],
    ) -> Result<Slot, Problem> {
        let head = &self.syntax.expressions[function];
        let mut left = deep(|| self.type_of(function))?;
        let mut span = head.span;
        for &argument in arguments {
            let (from, to) = match self.unifier.look(left) {
                Some(Type::Function(from, to)) => (from, to),
                _ => {
                    let is_terminal = matches!(head.form, Form::Terminal(_));
                    let from = if is_terminal { self.tree } else { self.unifier.unknown() };
                    let to = self.unifier.unknown();
                    let needed = self.unifier.known(Type::Function(from, to));
                    self.require(span, left, needed)?;
                    (from, to)
                }
            };
            self.check(argument, from)?;
            left = to;
            span = self.with_parentheses(span.to(self.syntax.expressions[argument].span));
        }
        Ok(left)
    }

    /// The span of a term lacks the parentheses around it.
    fn with_parentheses(&self, span: Span) -> Span {
        let closed = self.text[span.end..].starts_with(')') && span.end - span.start <= QUOTED && {
            let text = span.of(self.text);
            text.matches('(').count() > text.matches(')').count()
        };
        Span::new(span.start, span.end + usize::from(closed))
    }

    fn settle(mut self) -> Typing {
        let mut types = Types::default();
        let mut settle = |slots: &[Slot]| {
            slots.iter().map(|&slot| self.unifier.settle(slot, &mut types)).collect()
        };
        Typing {
            nonterminals: settle(&self.nonterminals),
            terminals: settle(&self.terminals),
            variables: settle(&self.variables),
            expressions: settle(&self.expressions),
            types,
        }
    }
}

/// The numbers of the rules. Each comes after those that it calls, unless these lead back to it.
fn callees_first(syntax: &Syntax, nonterminals: usize) -> Vec<usize> {
    enum Step {
        Nonterminal(usize),
        Expression(ExpressionId),
        Done(usize),
    }
    let mut rules = vec![Vec::new(); nonterminals];
    for (rule, definition) in syntax.definitions.iter().enumerate() {
        rules[definition.nonterminal].push(rule);
    }
    let mut order = Vec::new();
    let mut pending = Vec::from_iter((0..nonterminals).rev().map(Step::Nonterminal));
    while let Some(step) = pending.pop() {
        match step {
            Step::Nonterminal(number) => {
                for rule in std::mem::take(&mut rules[number]).into_iter().rev() {
                    let body = syntax.definitions[rule].body;
                    pending.extend([Step::Done(rule), Step::Expression(body)]);
                }
            }
            Step::Expression(expression) => match &syntax.expressions[expression].form {
                Form::Nonterminal(number) => pending.push(Step::Nonterminal(*number)),
                form => pending.extend(form.parts().into_iter().rev().map(Step::Expression)),
            },
            Step::Done(rule) => order.push(rule),
        }
    }
    order
}

fn too_large(span: Span) -> Problem {
    Problem::new(ProblemKind::Limit, span, "here the types pass their limit on size")
}

/// The terminals that do not take trees, and the rules and lambdas that do not give one.
fn misfits(typing: &Typing, syntax: &Syntax, reading: &Reading) -> Vec<Problem> {
    let types = &typing.types;
    let mut problems = Vec::new();
    let mut is_reported = vec![false; typing.terminals.len()];
    let mut bodies: Vec<ExpressionId> = syntax.definitions.iter().map(|own| own.body).collect();
    for expression in &syntax.expressions {
        match expression.form {
            Form::Lambda { body, .. } => bodies.push(body),
            Form::Terminal(letter) => {
                let ty = typing.terminals[letter];
                if types.plain_arity(ty).is_none()
                    && !std::mem::replace(&mut is_reported[letter], true)
                {
                    let message = format!(
                        "`{}` has the type {}, but it is no parameter here, and a terminal has a \
                         type such as o or o -> o",
                        reading.names.terminals[letter],
                        types.text(ty),
                    );
                    problems.push(Problem::new(ProblemKind::Type, expression.span, message));
                }
            }
            _ => {}
        }
    }
    for body in bodies {
        let ty = typing.expressions[body];
        if problems.is_empty() && !types.gives_tree(ty) {
            let message = format!(
                "this has the type {}, but after all its arguments a rule must give a tree, o",
                types.text(ty)
            );
            problems.push(Problem::new(ProblemKind::Type, syntax.expressions[body].span, message));
        }
    }
    problems.truncate(MOST_PROBLEMS);
    problems
}
