//! Random well-typed schemes, and their text.

use std::fmt::{self, Write};
use std::rc::Rc;

use fastrand::Rng;

/// The terminals in alphabetical order, with their arities.
pub(crate) const TERMINALS: [(&str, usize); 5] =
    [("a", 1), ("b", 1), ("br", 2), ("c", 0), ("d", 0)];
/// The state that accepts everything.
pub(crate) const TOP: usize = 2;

#[derive(Clone, PartialEq)]
enum Type {
    Tree,
    Data,
    Pair(Rc<Type>, Rc<Type>),
    /// It takes all these and gives a tree.
    Function(Vec<Type>),
}

fn function(parameters: &[Type]) -> Type {
    if parameters.is_empty() { Type::Tree } else { Type::Function(parameters.to_vec()) }
}

impl Type {
    fn parameters(&self) -> Option<&[Type]> {
        match self {
            Self::Tree => Some(&[]),
            Self::Function(parameters) => Some(parameters),
            _ => None,
        }
    }
}

/// A variable is known by how many others are in scope where it is bound.
pub(crate) enum Term {
    Nonterminal(usize),
    Terminal(usize),
    Variable(usize),
    Number(usize),
    Pair(Box<Term>, Box<Term>),
    /// With the range of its variables.
    Lambda(std::ops::Range<usize>, Box<Term>),
    Case(Box<Term>, Vec<Term>),
    Split(Box<Term>, Box<Term>),
    Application(Box<Term>, Vec<Term>),
}

pub(crate) struct Rule {
    /// There may be fewer than the type has.
    pub(crate) parameters: usize,
    pub(crate) body: Term,
}

pub(crate) struct Sample {
    pub(crate) rules: Vec<Vec<Rule>>,
    /// Whether a function that is passed holds a tree parameter of the term around it.
    pub(crate) is_unsafe: bool,
    /// By state and terminal.
    pub(crate) transitions: Vec<Vec<Option<Vec<usize>>>>,
}

struct Generator<'a> {
    rng: &'a mut Rng,
    nonterminals: Vec<Type>,
    scope: Vec<Type>,
    /// How many variables were in scope where the innermost function began.
    outer: usize,
    is_unsafe: bool,
}

/// The types of parameters, by rising order. So few of them make the calls fit together.
fn palette(rng: &mut Rng, order: usize) -> Vec<Type> {
    let unary = function(&[Type::Tree]);
    let mut types = vec![Type::Tree];
    match rng.usize(..6) {
        0 => types.push(Type::Data),
        1 => types.push(Type::Pair(Rc::new(Type::Data), Rc::new(Type::Tree))),
        _ => {}
    }
    for level in 1..order {
        let last = types[types.len() - 1].clone();
        types.push(match (level, rng.usize(..4)) {
            (1, 0) => function(&[Type::Tree, Type::Tree]),
            (1, 1) if last == Type::Tree => unary.clone(),
            (_, 2) => function(&[last, Type::Tree]),
            _ => function(&[last]),
        });
    }
    types
}

impl Sample {
    /// The parameters come in any order, and closures take trees along, so many are unsafe.
    pub(crate) fn random(rng: &mut Rng, order: usize) -> Self {
        let palette = palette(rng, order);
        let mut nonterminals = vec![Type::Tree];
        for _ in 0..rng.usize(2..6) {
            let mut parameters = vec![palette[palette.len() - 1].clone()];
            parameters.extend((0..rng.usize(..3)).map(|_| rng.choice(&palette).unwrap().clone()));
            rng.shuffle(&mut parameters);
            // A partial call of it is then an argument.
            if rng.bool() {
                let whole = rng.choice(&palette).unwrap();
                parameters.extend(whole.parameters().unwrap_or_default().iter().cloned());
            }
            nonterminals.push(function(&parameters));
        }
        let mut generator =
            Generator { rng, nonterminals, scope: Vec::new(), outer: 0, is_unsafe: false };
        let rules = (0..generator.nonterminals.len()).map(|own| generator.rules(own)).collect();
        let is_unsafe = generator.is_unsafe;
        let mut transition = |arity: usize| {
            let state = |rng: &mut Rng| if rng.usize(..8) == 0 { TOP } else { rng.usize(..TOP) };
            (rng.usize(..6) > 0).then(|| (0..arity).map(|_| state(rng)).collect())
        };
        let transitions = (0..TOP)
            .map(|_| TERMINALS.iter().map(|&(_, arity)| transition(arity)).collect())
            .collect();
        Self { rules, is_unsafe, transitions }
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::from("%BEGING\n");
        for (number, rules) in self.rules.iter().enumerate() {
            for Rule { parameters, body } in rules {
                writeln!(text, "N{number}{} -> {body}.", variables(0..*parameters)).unwrap();
            }
        }
        // This gives every sample the same terminals.
        text += "Unused -> br (a c) (b d).\n%ENDG\n%BEGINA\nq0 other -> .\n";
        for (state, transitions) in self.transitions.iter().enumerate() {
            for ((name, _), children) in TERMINALS.iter().zip(transitions) {
                let Some(children) = children else { continue };
                let children: Vec<&str> =
                    children.iter().map(|&own| ["q0", "q1", "top"][own]).collect();
                writeln!(text, "q{state} {name} -> {}.", children.join(" ")).unwrap();
            }
        }
        text + "%ENDA\n"
    }
}

impl Generator<'_> {
    fn rules(&mut self, nonterminal: usize) -> Vec<Rule> {
        let all = self.nonterminals[nonterminal].parameters().unwrap().to_vec();
        let mut rules = Vec::new();
        for _ in 0..if self.rng.usize(..5) == 0 { 2 } else { 1 } {
            let parameters = all.len().saturating_sub(usize::from(self.rng.usize(..8) == 0));
            self.scope = all[..parameters].to_vec();
            let ty = function(&all[parameters..]);
            let body = if ty == Type::Tree && nonterminal > 0 && self.rng.bool() {
                // Most recursion then has a way out, and shows in the path.
                let branches = vec![self.term(&ty, 1), self.term(&ty, 3)];
                Term::Application(Box::new(Term::Terminal(2)), branches)
            } else {
                self.term(&ty, 3)
            };
            rules.push(Rule { parameters, body });
        }
        rules
    }

    fn term(&mut self, ty: &Type, depth: usize) -> Term {
        let lower = depth.saturating_sub(1);
        let variables = Vec::from_iter((0..self.scope.len()).filter(|&own| self.scope[own] == *ty));
        if !variables.is_empty() && (depth == 0 || self.rng.usize(..5) == 0) {
            let variable = self.rng.choice(variables).unwrap();
            self.is_unsafe |= *ty == Type::Tree && variable < self.outer;
            return Term::Variable(variable);
        }
        if depth > 0 && self.scope.contains(&Type::Data) && self.rng.usize(..4) == 0 {
            let number = self.term(&Type::Data, 0);
            return Term::Case(Box::new(number), vec![self.term(ty, lower), self.term(ty, lower)]);
        }
        match ty {
            // A 2 gets stuck.
            Type::Data => Term::Number([0, 0, 0, 1, 1, 1, 2][self.rng.usize(..7)]),
            Type::Pair(first, second) => {
                Term::Pair(Box::new(self.term(first, lower)), Box::new(self.term(second, lower)))
            }
            Type::Tree => self.call(&[], depth),
            Type::Function(parameters) => {
                let outer = std::mem::replace(&mut self.outer, self.scope.len());
                let function = self.call(parameters, depth);
                self.outer = outer;
                function
            }
        }
    }

    /// A term that still takes `rest`.
    fn call(&mut self, rest: &[Type], depth: usize) -> Term {
        let lower = depth.saturating_sub(1);
        let pair = self.scope.iter().position(|own| matches!(own, Type::Pair(..)));
        if let Some(pair) = pair.filter(|_| depth > 0 && self.rng.usize(..3) == 0) {
            let Type::Pair(first, second) = &self.scope[pair] else { unreachable!() };
            let parameters = [&[(**first).clone(), (**second).clone()], rest].concat();
            let function = self.call(&parameters, lower);
            return Term::Split(Box::new(Term::Variable(pair)), Box::new(function));
        }
        let mut heads = Vec::new();
        for (number, ty) in self.scope.iter().enumerate().chain(self.scope.iter().enumerate()) {
            heads.push((Term::Variable(number), ty.clone()));
        }
        for (number, ty) in self.nonterminals.iter().enumerate().skip(1) {
            heads.push((Term::Nonterminal(number), ty.clone()));
        }
        for (number, &(_, arity)) in TERMINALS.iter().enumerate() {
            if depth == 0 || arity > 0 && self.rng.bool() {
                heads.push((Term::Terminal(number), function(&vec![Type::Tree; arity])));
            }
        }
        heads.retain(|(_, ty)| {
            ty.parameters().is_some_and(|own| own.ends_with(rest) && (depth > 0 || own == rest))
        });
        if heads.is_empty() || !rest.is_empty() && self.rng.usize(..4) == 0 {
            let first = self.scope.len();
            self.scope.extend(rest.iter().cloned());
            let body = self.term(&Type::Tree, if rest.is_empty() { 0 } else { depth.min(2) });
            self.scope.truncate(first);
            return Term::Lambda(first..first + rest.len(), Box::new(body));
        }
        let (head, ty) = heads.swap_remove(self.rng.usize(..heads.len()));
        let own = ty.parameters().unwrap();
        let arguments =
            own[..own.len() - rest.len()].iter().map(|ty| self.term(ty, lower)).collect();
        Term::Application(Box::new(head), arguments)
    }
}

fn variables(range: std::ops::Range<usize>) -> String {
    range.map(|number| format!(" x{number}")).collect()
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |terms: &[Term]| terms.iter().map(|term| format!(" {term}")).collect::<String>();
        match self {
            Self::Nonterminal(number) => write!(f, "N{number}"),
            Self::Terminal(number) => f.write_str(TERMINALS[*number].0),
            Self::Variable(number) => write!(f, "x{number}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Pair(first, second) => write!(f, "({first}, {second})"),
            Self::Lambda(own, body) => write!(f, "(_fun{} -> {body})", variables(own.clone())),
            Self::Case(number, branches) => write!(f, "(_case 2 {number}{})", all(branches)),
            Self::Split(pair, function) => write!(f, "(_dcons {pair} {function})"),
            Self::Application(head, arguments) if arguments.is_empty() => head.fmt(f),
            Self::Application(head, arguments) => write!(f, "({head}{})", all(arguments)),
        }
    }
}
