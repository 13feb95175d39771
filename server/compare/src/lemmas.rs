//! Searches for lemmas that prove, together, that one context-free grammar lies in another.
//!
//! Any lemma that short words do not refute is a *guess*, and may be used. A guess gets its own proof
//! once it has been used. If it finds none, it is dropped, and the proofs that used it are sought anew.

mod folding;
mod guessing;

use parikh_core::efforts::comparison::{DEEPEST_UNFOLDING, LONGEST_FORM};
use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{By, Case, Form, Lemma, Pair};
use rustc_hash::{FxHashMap, FxHashSet};

use folding::fold;
use guessing::{Guesses, Reach};

/// How hard the search tries.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    reach: Reach,
    /// How many nonterminals with a choice of rules are unfolded in turn.
    depth: usize,
    /// Guesses are made from as many lengths as fit into so many nodes.
    nodes: usize,
}

impl Stage {
    /// The cheapest first.
    pub const ALL: [Self; 5] = [
        Self { reach: Reach::Twins, depth: 2, nodes: 500 },
        Self { reach: Reach::Pairs, depth: 2, nodes: 1_000 },
        Self { reach: Reach::Triples, depth: 2, nodes: 2_000 },
        Self { reach: Reach::Triples, depth: 3, nodes: 8_000 },
        Self { reach: Reach::Triples, depth: 4, nodes: 30_000 },
    ];
}

/// The lemmas of a proof, if one is found at this stage.
pub fn lemmas(pair: &Pair, stage: Stage, budget: &Budget) -> Result<Option<Vec<Lemma>>, Exhausted> {
    let mut guesses = Guesses::new(pair, stage.reach, stage.nodes, budget)?;
    let goal = guesses.number(&pair.starts[..1], &pair.starts[1..], 0);
    let (mut proofs, mut users) = (FxHashMap::default(), FxHashMap::<usize, Vec<usize>>::default());
    let mut pending = vec![goal];
    // The latest first, so that a bad guess fails before much is built on it.
    while let Some(guess) = pending.pop() {
        let is_used = |user: &usize| proofs.get(user).is_some_and(|it| used(it).contains(&guess));
        let is_needed = guess == goal || users[&guess].iter().any(is_used);
        if proofs.contains_key(&guess) || guesses.all[guess].has_failed || !is_needed {
            continue;
        }
        let mut step =
            Step { guesses: &mut guesses, guess, unfoldable: FxHashSet::default(), budget };
        match step.prove(stage.depth)? {
            Some(proof) => {
                for other in used(&proof) {
                    users.entry(other).or_default().push(guess);
                    pending.push(other);
                }
                proofs.insert(guess, proof);
                guesses.all[guess].is_proved = true;
            }
            None if guess == goal => return Ok(None),
            None => {
                guesses.all[guess].has_failed = true;
                for user in Vec::from_iter(users[&guess].iter().copied().filter(is_used)) {
                    proofs.remove(&user);
                    guesses.all[user].is_proved = false;
                    pending.push(user);
                }
            }
        }
    }
    Ok(Some(collected(goal, &guesses, &proofs)))
}

fn used(case: &Case) -> Vec<usize> {
    match case {
        Case::Unfold { cases, .. } => cases.iter().flat_map(used).collect(),
        Case::Fold(folds) => folds
            .iter()
            .filter_map(|it| if let By::Lemma(guess) = it.by { Some(guess) } else { None })
            .collect(),
    }
}

/// The goal and all that it rests on, numbered anew.
fn collected(goal: usize, guesses: &Guesses, proofs: &FxHashMap<usize, Case>) -> Vec<Lemma> {
    let (mut order, mut lemmas) = (indexmap::IndexSet::from([goal]), Vec::new());
    while let Some(&guess) = order.get_index(lemmas.len()) {
        let mut proof = proofs[&guess].clone();
        let mut pending = std::collections::VecDeque::from([&mut proof]);
        while let Some(case) = pending.pop_front() {
            match case {
                Case::Unfold { cases, .. } => pending.extend(cases),
                Case::Fold(folds) => {
                    for fold in folds {
                        if let By::Lemma(other) = &mut fold.by {
                            *other = order.insert_full(*other).0;
                        }
                    }
                }
            }
        }
        let own = &guesses.all[guess];
        let (left, right) = (own.left.clone(), own.right.clone());
        lemmas.push(Lemma { left, right, pivot: own.pivot, rank: own.rank, proof });
    }
    lemmas
}

/// The search for the proof of one guess.
struct Step<'a, 'p> {
    guesses: &'a mut Guesses<'p>,
    guess: usize,
    /// The forms that could not be folded.
    unfoldable: FxHashSet<(Vec<usize>, Vec<bool>)>,
    budget: &'a Budget,
}

impl Step<'_, '_> {
    fn prove(&mut self, most: usize) -> Result<Option<Case>, Exhausted> {
        let own = &self.guesses.all[self.guess];
        let (form, pivot) = (Form::new(&own.left, own.pivot), own.pivot);
        for depth in 1..=most {
            if let Some(case) = self.unfold(&form, pivot, depth, DEEPEST_UNFOLDING)? {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    /// A nonterminal with just one rule takes none of the `depth`, but some of the `room`.
    fn unfold(
        &mut self,
        form: &Form,
        at: usize,
        depth: usize,
        room: usize,
    ) -> Result<Option<Case>, Exhausted> {
        let skeleton = &self.guesses.pair.skeleton;
        let has_choice = skeleton.rules_of[form.symbols[at]].len() > 1;
        let Some(depth) = depth.checked_sub(usize::from(has_choice)) else { return Ok(None) };
        let mut cases = Vec::new();
        for body in skeleton.bodies(form.symbols[at]) {
            self.budget.spend(16 + form.symbols.len() + body.len())?;
            let Some(case) = self.case(&form.unfolded(at, body), depth, room - 1)? else {
                return Ok(None);
            };
            cases.push(case);
        }
        Ok(Some(Case::Unfold { at, cases }))
    }

    fn case(&mut self, form: &Form, depth: usize, room: usize) -> Result<Option<Case>, Exhausted> {
        let key = (form.symbols.clone(), form.is_smaller.clone());
        if !self.unfoldable.contains(&key) {
            if let Some(folds) = fold(form, self.guess, self.guesses, self.budget)? {
                return Ok(Some(Case::Fold(folds)));
            }
            self.unfoldable.insert(key);
        }
        if room == 0 || form.symbols.len() > LONGEST_FORM {
            return Ok(None);
        }
        // What has no twin on the other side most likely stands in the way.
        let (skeleton, mut places) = (&self.guesses.pair.skeleton, Vec::new());
        for (at, &symbol) in
            form.symbols.iter().enumerate().filter(|it| !skeleton.is_terminal(*it.1))
        {
            let has_twin = self.guesses.twin(symbol, self.budget)?.is_some();
            if !has_twin && skeleton.rules_of[symbol].len() == 1 {
                return self.unfold(form, at, depth, room);
            }
            places.push((has_twin, at));
        }
        places.sort_unstable();
        for (_, at) in places.into_iter().filter(|_| depth > 0) {
            if let Some(case) = self.unfold(form, at, depth, room)? {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }
}
