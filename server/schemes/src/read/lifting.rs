//! Turns each lambda into a nonterminal, and gives each rule all the parameters of its type.

use parikh_core::deep;
use parikh_syntax::Span;

use super::inference::Typing;
use super::syntax::{ExpressionId, Form, Syntax};
use super::{Problem, ProblemKind, Reading, RulePlace};
use crate::Set;
use crate::scheme::{Head, Nonterminal, NonterminalId, Rule, Scheme, Term, TermId, Terminal};
use crate::types::{Type, TypeId};

/// The most terms, with those that are added here. Each takes far more memory than its text.
const MOST_TERMS: usize = 1_000_000;

struct Lifting<'a> {
    syntax: &'a Syntax,
    reading: &'a mut Reading,
    /// The type of each expression.
    expressions: Vec<TypeId>,
    scheme: Scheme,
    /// The nonterminal whose rule is being lifted.
    owner: usize,
    /// The expressions that have been searched for free variables.
    searched: usize,
}

pub(super) fn lift(
    syntax: &Syntax,
    typing: Typing,
    reading: &mut Reading,
) -> Result<Scheme, Vec<Problem>> {
    let Typing { types, nonterminals, terminals, variables, expressions } = typing;
    let nonterminals = (reading.names.nonterminals.iter().zip(nonterminals))
        .map(|(name, ty)| Nonterminal { name: name.clone(), ty, rules: Vec::new() })
        .collect();
    let terminals = (reading.names.terminals.iter().zip(terminals))
        .map(|(name, ty)| {
            let arity = types.plain_arity(ty).expect("inference has checked the terminals");
            Terminal { name: name.clone(), ty, arity }
        })
        .collect();
    let scheme =
        Scheme { types, terms: Vec::new(), nonterminals, terminals, variables, automaton: None };
    let mut lifting = Lifting { syntax, reading, expressions, scheme, owner: 0, searched: 0 };
    for (place, definition) in syntax.definitions.iter().enumerate() {
        lifting.owner = definition.nonterminal;
        let parameters = definition.parameters.iter().copied().collect();
        let body = lifting.body(definition.body, &parameters).map_err(|problem| vec![problem])?;
        lifting.scheme.nonterminals[definition.nonterminal].rules.push(Rule { body, place });
    }
    Ok(lifting.scheme)
}

impl Lifting<'_> {
    fn add(&mut self, term: Term) -> TermId {
        self.scheme.terms.push(term);
        TermId::new(self.scheme.terms.len() - 1)
    }

    fn parameter(&mut self, position: usize, ty: TypeId) -> TermId {
        self.add(Term { head: Head::Parameter(position, ty), arguments: Vec::new(), ty })
    }

    /// A body as a tree: if it is a function, it is applied to further parameters.
    fn body(&mut self, body: ExpressionId, parameters: &Set<usize>) -> Result<TermId, Problem> {
        let mut term = deep(|| self.term(body, parameters))?;
        for (more, ty) in self.scheme.types.parameters(term.ty).into_iter().enumerate() {
            term.arguments.push(self.parameter(parameters.len() + more, ty));
        }
        term.ty = self.scheme.types.add(Type::Tree);
        Ok(self.add(term))
    }

    fn term(&mut self, id: ExpressionId, parameters: &Set<usize>) -> Result<Term, Problem> {
        let expression = &self.syntax.expressions[id];
        if self.scheme.terms.len().max(self.searched / 16) > MOST_TERMS {
            let message = format!("here the scheme passes the limit of {MOST_TERMS} terms");
            return Err(Problem::new(ProblemKind::Limit, Span::at(expression.span.start), message));
        }
        let ty = self.expressions[id];
        let mut parts = expression.form.parts();
        let mut arguments = Vec::new();
        let head = match &expression.form {
            Form::Nonterminal(number) => Head::Nonterminal(NonterminalId::new(*number)),
            Form::Terminal(letter) => Head::Terminal(*letter),
            Form::Variable(variable) => Head::Parameter(position(parameters, *variable), ty),
            Form::Number(number) => Head::Number(*number),
            Form::Pair(..) => Head::Pair,
            Form::Case { branches, .. } => {
                Head::Case { branches: branches.len(), place: self.place(expression.span, "_case") }
            }
            Form::Split { .. } => Head::Split { place: self.place(expression.span, "_dcons") },
            Form::Lambda { parameters: own, body } => {
                return self.lambda(id, own, *body, parameters);
            }
            Form::Application { function, .. } => {
                let inner = deep(|| self.term(*function, parameters))?;
                parts.remove(0);
                arguments = inner.arguments;
                inner.head
            }
        };
        for part in parts {
            let argument = deep(|| self.term(part, parameters))?;
            arguments.push(self.add(argument));
        }
        Ok(Term { head, arguments, ty })
    }

    fn place(&mut self, span: Span, keyword: &str) -> usize {
        self.reading.matches.push(Span::new(span.start, span.start + keyword.len()));
        self.reading.matches.len() - 1
    }

    /// A new nonterminal, applied to the lambda's free variables.
    fn lambda(
        &mut self,
        lambda: ExpressionId,
        own: &[usize],
        body: ExpressionId,
        outer: &Set<usize>,
    ) -> Result<Term, Problem> {
        let free = self.free_variables(body, outer);
        let parameters = free.iter().chain(own).copied().collect();
        let body = self.body(body, &parameters)?;
        let mut whole = self.expressions[lambda];
        for &variable in free.iter().rev() {
            whole = self.scheme.types.add(Type::Function(self.scheme.variables[variable], whole));
        }
        let span = self.syntax.expressions[lambda].span;
        let head = Span::new(span.start, span.start + "_fun".len());
        self.reading.rules.push(RulePlace { head, span });
        let rules = vec![Rule { body, place: self.reading.rules.len() - 1 }];
        let name = format!("{}._fun", self.scheme.nonterminals[self.owner].name);
        let head = Head::Nonterminal(NonterminalId::new(self.scheme.nonterminals.len()));
        self.scheme.nonterminals.push(Nonterminal { name, ty: whole, rules });
        let mut arguments = Vec::new();
        for variable in free {
            let ty = self.scheme.variables[variable];
            arguments.push(self.parameter(position(outer, variable), ty));
        }
        Ok(Term { head, arguments, ty: self.expressions[lambda] })
    }

    fn free_variables(&mut self, body: ExpressionId, outer: &Set<usize>) -> Set<usize> {
        let (mut free, mut pending) = (Set::default(), vec![body]);
        while let Some(next) = pending.pop() {
            self.searched += 1;
            let form = &self.syntax.expressions[next].form;
            if let Form::Variable(variable) = form
                && outer.contains(variable)
            {
                free.insert(*variable);
            }
            pending.extend(form.parts());
        }
        free.sort_unstable();
        free
    }
}

fn position(parameters: &Set<usize>, variable: usize) -> usize {
    parameters.get_index_of(&variable).expect("a lambda takes all its free variables")
}
