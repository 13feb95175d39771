//! Works out the values of each node, stack by stack.
//!
//! A saturation keeps forms, whose exits wait for the stack below. This goes the other way round. A
//! stack matters only by the values that the exits have on it. Given those, each node has a set of
//! values, and a push gives the exits new ones. Where the words grow with the stacks, few stacks
//! differ.

mod derivations;
mod evaluation;

use parikh_checker::Monoid;
use parikh_checker::certificate::{Bound, Lemma, NodeBounds, Row, Table, Tables};
use parikh_core::efforts::stacks::{FIRST_DEPTH, SHORTENED_DEPTH};
use parikh_core::{Budget, Exhausted, Int, Letter, Vector};
use rustc_hash::FxHashMap;

use crate::normal::Symbol;
use crate::system::exits_of_forms;
use crate::{System, Witness};
use evaluation::{Evaluation, Values};

/// A word that was looked for, or the proof that there is none.
pub enum Sought<Proof> {
    /// Here is one.
    Met(Witness),
    /// There is none.
    Excluded(Proof),
}

/// The value of a linear form, of which only the greatest matters.
struct Best<'a>(&'a Vector);

impl Monoid for Best<'_> {
    type Element = Int;

    fn counted(&self, counts: &Vector) -> Option<Int> {
        Some(self.0.dot(counts))
    }

    fn letter(&self, _: Letter) -> Option<Int> {
        Some(Int::ZERO)
    }

    fn times(&self, left: &Int, right: &Int) -> Option<Int> {
        Some(left + right)
    }
}

impl Values for Int {
    const ONLY_GREATEST: bool = true;

    fn cost(&self) -> usize {
        1 + self.excess_bits() / 64
    }
}

impl Values for Vector {
    const ONLY_GREATEST: bool = false;

    fn cost(&self) -> usize {
        self.cost()
    }
}

/// The most pushes above each other that each round follows.
fn depths() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(FIRST_DEPTH), |depth| depth.checked_mul(2))
}

impl System {
    fn exits_of_nodes(&self, budget: &Budget) -> Result<Vec<Vec<Symbol>>, Exhausted> {
        if let Some(reason) = self.unfinished() {
            return Err(reason);
        }
        Ok(exits_of_forms(&self.nodes, budget)?.iter().map(|set| set.iter().collect()).collect())
    }

    /// Whether some word has a value that `is_met`. It ends if the monoid is finite.
    pub fn seek_value(
        &self,
        monoid: &impl Monoid<Element = Vector>,
        is_met: impl Fn(&Vector) -> bool,
        budget: &Budget,
    ) -> Result<Sought<Tables>, Exhausted> {
        let exits = self.exits_of_nodes(budget)?;
        let mut evaluation = Evaluation::of(self, &exits, monoid, FIRST_DEPTH, budget)?;
        for depth in depths() {
            evaluation.deepen(depth)?;
            if let Some(witness) = evaluation.witness(&is_met)? {
                return Ok(Sought::Met(witness));
            }
            if evaluation.is_whole() && !evaluation.words().any(&is_met) {
                return Ok(Sought::Excluded(tables(&evaluation, &exits)));
            }
        }
        Err(Exhausted::Steps)
    }

    /// Whether `form` is above `most` on some word. It need not end.
    pub fn seek_above(
        &self,
        form: &Vector,
        most: &Int,
        budget: &Budget,
    ) -> Result<Sought<Vec<NodeBounds>>, Exhausted> {
        let (exits, best) = (self.exits_of_nodes(budget)?, Best(form));
        let above = |evaluation: &Evaluation<Best>| -> Result<Option<Witness>, Exhausted> {
            let witness = evaluation.witness(|value| value > most)?;
            Ok(witness.filter(|witness| form.dot(witness.counts()) > *most))
        };
        for depth in depths() {
            let evaluation = Evaluation::of(self, &exits, &best, depth, budget)?;
            if let Some(mut witness) = above(&evaluation)? {
                // A lower stack mostly has a far shorter word.
                let (mut low, mut high) = (if depth > FIRST_DEPTH { depth / 2 } else { 0 }, depth);
                while low + 1 < high && depth <= SHORTENED_DEPTH {
                    let middle = (low + high) / 2;
                    let lower = Evaluation::of(self, &exits, &best, middle, budget);
                    match lower.and_then(|lower| above(&lower)) {
                        Ok(Some(shorter)) => (witness, high) = (shorter, middle),
                        _ => low = middle,
                    }
                }
                return Ok(Sought::Met(witness));
            }
            if evaluation.is_whole()
                && evaluation.words().all(|value| value <= most)
                && let Some(nodes) = bounds(&evaluation, &exits)
            {
                return Ok(Sought::Excluded(nodes));
            }
        }
        Err(Exhausted::Steps)
    }

    /// The least bound on `form` that stacks up to this depth show to hold of every word.
    pub fn upper_bound(
        &self,
        form: &Vector,
        deepest: usize,
        budget: &Budget,
    ) -> Result<Option<(Int, Vec<NodeBounds>)>, Exhausted> {
        let (exits, best) = (self.exits_of_nodes(budget)?, Best(form));
        let mut least: Option<(Int, Vec<NodeBounds>)> = None;
        for depth in depths().take_while(|&depth| depth <= deepest) {
            let evaluation = match Evaluation::of(self, &exits, &best, depth, budget) {
                Err(Exhausted::Steps) if least.is_some() => break,
                evaluation => evaluation?,
            };
            let Some(most) = evaluation.words().next().filter(|_| evaluation.is_whole()) else {
                continue;
            };
            if least.as_ref().is_none_or(|least| *most < least.0) {
                least = bounds(&evaluation, &exits).map(|nodes| (most.clone(), nodes)).or(least);
            }
            let reached = evaluation.witness(|_| true)?.map(|word| form.dot(word.counts()));
            if least.as_ref().is_some_and(|least| Some(&least.0) == reached.as_ref()) {
                break;
            }
        }
        Ok(least)
    }
}

/// Just the rows that the start needs in the end, and just their sets.
fn tables<M: Monoid<Element = Vector>>(
    evaluation: &Evaluation<M>,
    exits: &[Vec<Symbol>],
) -> Tables {
    let table = |exits: &Vec<Symbol>| Table { exits: exits.clone(), rows: Vec::new() };
    let mut nodes = Vec::from_iter(exits[..evaluation.live_nodes()].iter().map(table));
    let (mut sets, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |set: usize| {
        *numbers.entry(set).or_insert_with(|| {
            sets.push(evaluation.set(set).to_vec());
            sets.len() - 1
        })
    };
    for call in evaluation.needed_calls() {
        let given = call.given.iter().map(|&set| number(set)).collect();
        nodes[call.node].rows.push(Row { given, values: number(call.values) });
    }
    Tables { sets, nodes }
}

/// What the exits are given is a direction, in which the best value is a bound.
fn bounds(evaluation: &Evaluation<Best>, exits: &[Vec<Symbol>]) -> Option<Vec<NodeBounds>> {
    let node = |exits: &Vec<Symbol>| NodeBounds {
        exits: exits.clone(),
        bounds: Vec::new(),
        lemmas: Vec::new(),
    };
    let mut nodes = Vec::from_iter(exits[..evaluation.live_nodes()].iter().map(node));
    let mut numbers = FxHashMap::default();
    for call in evaluation.needed_calls() {
        let own = &mut nodes[call.node];
        let direction = |given: &[usize]| {
            let mut direction = Vector::unit(0);
            for (&exit, &set) in exits[call.node].iter().zip(given) {
                direction.add_at(1 + exit as usize, evaluation.set(set).first()?.clone());
            }
            Some(direction)
        };
        let number = *numbers.entry((call.node, call.answered_for)).or_insert(own.bounds.len());
        if number == own.bounds.len() {
            let most = evaluation.set(call.values).first()?.clone();
            own.bounds.push(Bound { direction: direction(call.answered_for)?, most });
        }
        let (multipliers, divisor) = (Vector::unit(number), Int::ONE);
        own.lemmas.push(Lemma { direction: direction(call.given)?, multipliers, divisor });
    }
    Some(nodes)
}
