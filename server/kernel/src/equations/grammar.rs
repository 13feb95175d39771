//! The paths of a covering as an indexed grammar, and a claim about them as one about its words.
//!
//! The grammar pushes a path from its end, so that the first step is on top. Then the variables pop
//! it, and write their values. A word has one *slot* for each use of a variable, with terminals of
//! its own: for the counts, a letter writes the number of each term that it adds to. Each counter
//! reads its own slots, and so do the constraints that the paths have set aside.

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::{Dfa, Edge, Letter, Problem, Symbol, Weighted};
use parikh_checker::{Fault, Tested, require};
use parikh_core::{Budget, Exhausted, Grammar, Item, Rule, Vector};
use parikh_covering::{Paths, Step};

use crate::{Claim, Subject, Term};

/// A variable, the terminals that each of its letters writes, and the terminal after it if any.
struct Slot {
    variable: usize,
    writes: Vec<Vec<Letter>>,
    then: Option<Letter>,
}

impl Slot {
    fn spelling(variable: usize, first: Letter, letters: usize, is_last: bool) -> Self {
        let writes = (first..first + letters).map(|terminal| vec![terminal]).collect();
        Self { variable, writes, then: (!is_last).then_some(first + letters) }
    }
}

/// If the new claim holds of the new subject, `claim` holds of every solution of `problem`. It must
/// have only arithmetic facts.
pub fn about_paths(
    problem: &Problem,
    paths: &Paths,
    claim: &Claim,
    budget: &Budget,
) -> Tested<(Subject, Claim)> {
    let (letters, mut slots) = (problem.letters, Vec::new());
    for variable in IndexSet::<usize>::from_iter(claim.counted_variables()) {
        budget.spend(letters * claim.terms.len())?;
        let counts = |letter: Letter, term: &Term| {
            *term == Term::Count(variable, letter) || *term == Term::Length(variable)
        };
        let terms = |letter| {
            (0..claim.terms.len()).filter(|&at| counts(letter, &claim.terms[at])).collect()
        };
        let writes: Vec<Vec<Letter>> = (0..letters).map(terms).collect();
        if writes.iter().any(|own| !own.is_empty()) {
            slots.push(Slot { variable, writes, then: None });
        }
    }
    let readers = claim.terms.iter().filter(|term| matches!(term, Term::Read(..))).count();
    require(readers == 0 || paths.is_closed(), Fault::PathLeft)?;
    let terminals = claim.terms.len() + (readers + 1) * (letters + 1);
    let (mut terms, mut first) = (Vec::new(), claim.terms.len());
    for (number, term) in claim.terms.iter().enumerate() {
        let Term::Read(function, variables) = term else {
            terms.push(Term::Count(0, number));
            continue;
        };
        for (place, &variable) in variables.iter().enumerate() {
            slots.push(Slot::spelling(variable, first, letters, place + 1 == variables.len()));
        }
        budget.spend(function.edges.len() * terminals)?;
        terms.push(Term::Read(Arc::new(deaf(function, first, letters, terminals)), vec![0]));
        first += letters + 1;
    }
    let mut languages = Vec::new();
    for (variable, constraint) in problem.constraints.iter().enumerate() {
        if let Some(language) =
            constraint.as_ref().filter(|_| paths.is_relaxed && paths.is_closed())
        {
            slots.push(Slot::spelling(variable, first, letters, false));
            languages.push(language);
        }
    }
    let restriction = match languages.is_empty() {
        true => None,
        false => Some(in_turn(&languages, first, terminals, budget)?),
    };
    let grammar = Writer::grammar(paths, &slots, terminals, budget)?;
    Ok((Subject::Grammar(grammar, restriction), Claim { terms, ..claim.clone() }))
}

/// The counter for the terminals from `first` on, which passes over all others.
fn deaf(function: &Weighted, first: Letter, letters: usize, terminals: usize) -> Weighted {
    let mut moved = function.relabelled(|letter| vec![first + letter]);
    for (to, edges) in moved.edges.iter_mut().enumerate() {
        let others = (0..first).chain(first + letters + 1..terminals);
        edges.extend(others.map(|letter| Edge { letter, weight: Vector::ZERO, to }));
    }
    moved
}

/// The words in whose terminals from `first` on each language has its word, before a separator.
fn in_turn(
    languages: &[&Dfa],
    first: Letter,
    terminals: usize,
    budget: &Budget,
) -> Result<Dfa, Exhausted> {
    let step = |place: &Option<(usize, usize)>, terminal: Letter| {
        let (done, state) = (*place)?;
        let Some(letter) = terminal.checked_sub(first) else { return *place };
        let language = languages.get(done)?;
        if letter < language.letters() {
            return Some((done, language.step(state, letter)));
        }
        language.is_accepting(state).then_some((done + 1, 0))
    };
    let accepts = |place: &Option<(usize, usize)>| *place == Some((languages.len(), 0));
    Ok(Dfa::explore(terminals, Some((0, 0)), step, accepts, budget)?)
}

/// The first nonterminals are the vertices.
struct Writer {
    grammar: Grammar,
    /// The substitutions, which are the indices.
    indices: IndexSet<(u16, Vec<Symbol>)>,
}

impl Writer {
    fn grammar(
        paths: &Paths,
        slots: &[Slot],
        terminals: usize,
        budget: &Budget,
    ) -> Result<Grammar, Exhausted> {
        let grammar = Grammar {
            terminals,
            nonterminals: paths.vertices,
            start: paths.solved,
            rules: Vec::new(),
        };
        let mut writer = Self { grammar, indices: IndexSet::new() };
        for edge in &paths.edges {
            budget.spend(40 * (1 + edge.steps.len() * paths.letters))?;
            let mut head = edge.to;
            for step in edge.steps.iter().rev() {
                head = writer.push_step(head, step, paths.letters);
            }
            writer.grammar.rules.push(Rule::plain(head, vec![Item::call(edge.from)]));
        }
        let mut word = Vec::new();
        for slot in slots {
            let first = writer.pop(slot, paths.variables, budget)?;
            word.push(Item::call(first + slot.variable));
            word.extend(slot.then.map(Item::Terminal));
        }
        writer.grammar.rules.push(Rule::plain(0, word));
        Ok(writer.grammar)
    }

    /// The nonterminal that `head` has become once the step is pushed.
    fn push_step(&mut self, head: usize, step: &Step, letters: usize) -> usize {
        let (next, variable) = (self.grammar.nonterminals, step.variable());
        self.grammar.nonterminals += 1;
        let mut push = |head, image| {
            let push = vec![self.indices.insert_full((variable, image)).0];
            self.grammar
                .rules
                .push(Rule::plain(head, vec![Item::Call { target: next, push, fresh: false }]));
        };
        match step {
            Step::Substitute(_, image) => push(head, image.clone()),
            Step::Any { is_filled, .. } => {
                for letter in (0..letters as u16).map(Symbol::Letter) {
                    push(next, vec![letter, Symbol::Variable(variable)]);
                    if *is_filled {
                        push(head, vec![letter]);
                    }
                }
                if !is_filled {
                    push(head, Vec::new());
                }
            }
        }
        next
    }

    /// Adds a nonterminal for each variable within a slot, and gives the first.
    fn pop(&mut self, slot: &Slot, variables: usize, budget: &Budget) -> Result<usize, Exhausted> {
        let first = self.grammar.nonterminals;
        self.grammar.nonterminals += variables;
        for own in 0..variables {
            for (index, (variable, image)) in self.indices.iter().enumerate() {
                let unchanged = [Symbol::Variable(own as u16)];
                let mut body = Vec::new();
                for &symbol in if usize::from(*variable) == own { &image[..] } else { &unchanged } {
                    match symbol {
                        Symbol::Variable(part) => body.push(Item::call(first + usize::from(part))),
                        Symbol::Letter(letter) => body.extend(
                            slot.writes[usize::from(letter)].iter().copied().map(Item::Terminal),
                        ),
                    }
                }
                budget.spend(20 + body.len())?;
                self.grammar
                    .rules
                    .push(Rule { pop: vec![index], ..Rule::plain(first + own, body) });
            }
            self.grammar
                .rules
                .push(Rule { whole_stack: true, ..Rule::plain(first + own, Vec::new()) });
        }
        Ok(first)
    }
}
