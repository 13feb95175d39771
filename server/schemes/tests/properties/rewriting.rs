//! The short paths of a scheme, by the definition. This shares nothing with the crate.

use std::collections::BTreeSet;
use std::rc::Rc;

use parikh_schemes::Paths;

use crate::random::{Sample, TOP, Term};

/// The steps between two nodes of a path, and on all paths together.
const SILENT_STEPS: usize = 300;
const ALL_STEPS: usize = 30_000;

/// A term, with the values of its variables.
#[derive(Clone)]
struct Closure<'a>(&'a Term, Rc<Vec<Closure<'a>>>);

/// The start of all the trees that the choices give.
pub(crate) enum Tree {
    Node(usize, Vec<Tree>),
    Choice(Vec<Tree>),
    /// It breaks off.
    Stuck,
    /// It was not rewritten this far.
    Unseen,
}

pub(crate) struct Search<'a> {
    sample: &'a Sample,
    paths: Paths,
    longest: usize,
    steps: usize,
    pub(crate) words: BTreeSet<Vec<usize>>,
    /// Whether no path has been given up.
    pub(crate) is_complete: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn of(sample: &'a Sample, paths: Paths, longest: usize) -> Self {
        let words = BTreeSet::from_iter((paths == Paths::Prefixes).then(Vec::new));
        let mut search = Self { sample, paths, longest, steps: 0, words, is_complete: true };
        search.rewrite(Closure(&Term::Nonterminal(0), Rc::default()), Vec::new(), &[], 0, 0);
        search
    }

    /// The tree down to `depth`.
    pub(crate) fn tree(sample: &'a Sample, depth: usize) -> Tree {
        let (paths, words) = (Paths::Prefixes, BTreeSet::new());
        let mut search = Self { sample, paths, longest: depth, steps: 0, words, is_complete: true };
        search.rewrite(Closure(&Term::Nonterminal(0), Rc::default()), Vec::new(), &[], 0, 0)
    }

    /// What is left where there is no data to go on with.
    fn without_data(&self) -> Tree {
        if self.steps <= ALL_STEPS { Tree::Stuck } else { Tree::Unseen }
    }

    /// Counts a step, and tells whether the search may take it.
    fn step(&mut self, silent: usize) -> bool {
        self.steps += 1;
        let is_allowed = silent <= SILENT_STEPS && self.steps <= ALL_STEPS;
        self.is_complete &= is_allowed;
        is_allowed
    }

    /// A number or a pair, unless a `_case` gets stuck. Nothing is shared, so this can take long.
    fn data(&mut self, Closure(term, scope): Closure<'a>) -> Option<Closure<'a>> {
        if !self.step(0) {
            return None;
        }
        let next = match term {
            Term::Variable(number) => scope[*number].clone(),
            Term::Case(number, branches) => self.branch(number, branches, scope)?,
            _ => return Some(Closure(term, scope)),
        };
        parikh_core::deep(|| self.data(next))
    }

    fn branch(
        &mut self,
        number: &'a Term,
        branches: &'a [Term],
        scope: Rc<Vec<Closure<'a>>>,
    ) -> Option<Closure<'a>> {
        let Closure(Term::Number(number), _) = self.data(Closure(number, scope.clone()))? else {
            return None;
        };
        Some(Closure(branches.get(*number)?, scope))
    }

    /// `stack` has the arguments, the first one last.
    fn rewrite(
        &mut self,
        Closure(term, scope): Closure<'a>,
        mut stack: Vec<Closure<'a>>,
        word: &[usize],
        state: usize,
        silent: usize,
    ) -> Tree {
        if !self.step(silent) {
            return Tree::Unseen;
        }
        let next = match term {
            Term::Terminal(letter) => return self.node(*letter, stack, word, state),
            Term::Nonterminal(number) => {
                let mut trees = Vec::new();
                for rule in &self.sample.rules[*number] {
                    let mut stack = stack.clone();
                    let scope = (0..rule.parameters).map(|_| stack.pop().unwrap()).collect();
                    trees.push(self.rewrite(
                        Closure(&rule.body, Rc::new(scope)),
                        stack,
                        word,
                        state,
                        silent + 1,
                    ));
                }
                return Tree::Choice(trees);
            }
            Term::Variable(number) => scope[*number].clone(),
            Term::Application(head, arguments) => {
                stack.extend(arguments.iter().rev().map(|own| Closure(own, scope.clone())));
                Closure(head, scope)
            }
            Term::Lambda(variables, body) => {
                let mut scope = scope.to_vec();
                scope.extend(variables.clone().map(|_| stack.pop().unwrap()));
                Closure(body, Rc::new(scope))
            }
            Term::Case(number, branches) => match self.branch(number, branches, scope) {
                Some(branch) => branch,
                None => return self.without_data(),
            },
            Term::Split(pair, function) => {
                let Some(Closure(Term::Pair(first, second), own)) =
                    self.data(Closure(pair, scope.clone()))
                else {
                    return self.without_data();
                };
                stack.extend([Closure(second, own.clone()), Closure(first, own)]);
                Closure(function, scope)
            }
            Term::Number(_) | Term::Pair(..) => unreachable!("data is no tree"),
        };
        parikh_core::deep(|| self.rewrite(next, stack, word, state, silent + 1))
    }

    fn node(
        &mut self,
        letter: usize,
        stack: Vec<Closure<'a>>,
        word: &[usize],
        state: usize,
    ) -> Tree {
        let word = [word, &[letter]].concat();
        let states = match self.paths {
            Paths::Rejected if state == TOP => return Tree::Unseen,
            Paths::Rejected => self.sample.transitions[state][letter].clone(),
            _ => Some(vec![0; stack.len()]),
        };
        let is_word = match self.paths {
            Paths::ToLeaves => stack.is_empty(),
            Paths::Prefixes => true,
            Paths::Rejected => states.is_none(),
        };
        if is_word {
            self.words.insert(word.clone());
        }
        let mut children = Vec::new();
        for (child, state) in stack.into_iter().rev().zip(states.unwrap_or_default()) {
            children.push(match word.len() < self.longest {
                true => self.rewrite(child, Vec::new(), &word, state, 0),
                false => Tree::Unseen,
            });
        }
        Tree::Node(letter, children)
    }
}
