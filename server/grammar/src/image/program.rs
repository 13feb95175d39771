//! Decides any atoms together, by an integer program over how often each rule is used.
//!
//! Some numbers are those of a derivation exactly when each nonterminal is rewritten as often as it
//! is made, and every rule that is used is connected to the start. Connection and disequations are
//! only demanded where a solution lacks them. Each such demand is a choice of two, and none comes
//! twice on a branch, so the search ends.

use parikh_checker::{Atom, Test};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::Polyhedron;
use rustc_hash::FxHashSet;

use super::ParikhImage;
use crate::Witness;

/// Rules of the grammar, applied as one.
#[derive(Clone)]
struct Macro {
    head: usize,
    /// How often it makes each nonterminal.
    children: Vector,
    /// What it adds to each atom.
    values: Vector,
    /// How often it uses each rule.
    rules: Vector,
}

impl ParikhImage {
    /// A word that meets all of `atoms`, or `None` if there is none.
    pub fn word_meeting(
        &self,
        atoms: &[Atom],
        budget: &Budget,
    ) -> Result<Option<Witness>, Exhausted> {
        let macros = self.macros(atoms, budget)?;
        let forms: Vec<Vector> = (0..atoms.len())
            .map(|at| Vector::dense(macros.iter().map(|own| own.values.get(at))))
            .collect();
        let mut pending = vec![self.program(&macros, atoms, &forms, budget)?];
        while let Some(mut program) = pending.pop() {
            // Its two parts then start from this corner.
            if !program.has_rational_point(budget)? {
                continue;
            }
            let Some(point) = program.find_integer_point(budget)? else { continue };
            let mut other = program.clone();
            if let Some(at) = (0..atoms.len()).find(|&at| !atoms[at].allows(&forms[at].dot(&point)))
            {
                let zero = -&atoms[at].constant;
                program.at_most(&forms[at], &(&zero - &Int::ONE));
                other.at_least(&forms[at], &(&zero + &Int::ONE));
            } else if let Some(island) = island(&macros, &point, self.pairs.len()) {
                let enters = |own: &Macro| {
                    !island[own.head] && own.children.iter().any(|(child, _)| island[child])
                };
                let sum = |test: &dyn Fn(&Macro) -> bool| {
                    Vector::dense(macros.iter().map(|own| u32::from(test(own))))
                };
                program.at_most(&sum(&|own| island[own.head]), &Int::ZERO);
                other.at_least(&sum(&enters), &Int::ONE);
            } else {
                let mut usage = Vector::ZERO;
                for (number, times) in point.iter().filter(|entry| entry.0 < macros.len()) {
                    usage = usage.plus_times(times, &macros[number].rules);
                }
                return self.word_using(&usage, budget).map(Some);
            }
            pending.extend([program, other]);
        }
        Ok(None)
    }

    /// The unknowns are the uses of the macros, and then a quotient for each congruence.
    fn program(
        &self,
        macros: &[Macro],
        atoms: &[Atom],
        forms: &[Vector],
        budget: &Budget,
    ) -> Result<Polyhedron, Exhausted> {
        let mut program = Polyhedron::new(macros.len() + atoms.len());
        let mut balances = vec![Vec::new(); self.pairs.len()];
        for (number, own) in macros.iter().enumerate() {
            balances[own.head].push((number, Int::ONE));
            for (child, times) in own.children.iter() {
                balances[child].push((number, -times));
            }
        }
        for (nonterminal, balance) in balances.into_iter().enumerate() {
            budget.spend(16 * balance.len())?;
            if nonterminal == 0 || !balance.is_empty() {
                program.equal(&balance.into_iter().collect(), &u32::from(nonterminal == 0).into());
            }
        }
        for (number, (atom, form)) in atoms.iter().zip(forms).enumerate() {
            match &atom.test {
                Test::NotNegative => program.at_least(form, &-&atom.constant),
                Test::Zero(None) => program.equal(form, &-&atom.constant),
                Test::NotZero(None) => {}
                Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) => {
                    // With coefficients that are not negative, neither is the quotient.
                    let reduced = form.iter().map(|(at, factor)| (at, factor.modulo(modulus)));
                    let rest: Vector = reduced.chain([(macros.len() + number, -modulus)]).collect();
                    let zero = -atom.constant.modulo(modulus);
                    if matches!(atom.test, Test::Zero(_)) {
                        program.equal(&rest, &zero);
                    } else {
                        program.at_least(&rest, &(&zero + &Int::ONE));
                        program.at_most(&rest, &(&zero + modulus - Int::ONE));
                    }
                }
            }
        }
        Ok(program)
    }

    /// A smaller grammar with the same values, in which nonterminals are written out wherever that
    /// makes no more rules.
    fn macros(&self, atoms: &[Atom], budget: &Budget) -> Result<Vec<Macro>, Exhausted> {
        let mut macros = Vec::new();
        for (number, rule) in self.rules.iter().enumerate() {
            macros.push(Macro {
                head: rule.head,
                children: rule.children.iter().map(|child| (child.nonterminal, Int::ONE)).collect(),
                values: Vector::dense(atoms.iter().map(|atom| atom.form.dot(&rule.counts))),
                rules: Vector::unit(number),
            });
        }
        loop {
            budget.spend(macros.iter().map(|own| 32 + own.rules.cost()).sum())?;
            let mut seen = FxHashSet::default();
            macros.retain(|own| {
                let does_nothing = own.values.is_zero() && own.children == Vector::unit(own.head);
                !does_nothing && seen.insert((own.head, own.children.clone(), own.values.clone()))
            });
            if !write_out_some(&mut macros, self.pairs.len()) {
                return Ok(macros);
            }
        }
    }
}

/// Writes out some nonterminals that share no macro, and tells whether there were any.
fn write_out_some(macros: &mut Vec<Macro>, nonterminals: usize) -> bool {
    let (mut definitions, mut users) =
        (vec![Vec::new(); nonterminals], vec![Vec::new(); nonterminals]);
    for (number, own) in macros.iter().enumerate() {
        definitions[own.head].push(number);
        for (child, _) in own.children.iter() {
            users[child].push(number);
        }
    }
    let (mut is_replaced, mut new) = (vec![false; macros.len()], Vec::new());
    for nonterminal in 1..nonterminals {
        let (definitions, users) = (&definitions[nonterminal], &users[nonterminal]);
        let times = |user: usize| macros[user].children.get(nonterminal);
        let is_free = !definitions.iter().chain(users).any(|&number| is_replaced[number]);
        let is_recursive = users.iter().any(|&user| macros[user].head == nonterminal);
        // Several occurrences of it may each take another definition.
        let is_cheap = definitions.len() * users.len() <= definitions.len() + users.len()
            && (definitions.len() == 1 || users.iter().all(|&user| times(user).is_one()));
        if !is_free || is_recursive || !is_cheap {
            continue;
        }
        for &user in users {
            let (outer, times) = (&macros[user], times(user));
            for inner in definitions.iter().map(|&definition| &macros[definition]) {
                new.push(Macro {
                    head: outer.head,
                    children: outer
                        .children
                        .filter(|child| child != nonterminal)
                        .plus_times(&times, &inner.children),
                    values: outer.values.plus_times(&times, &inner.values),
                    rules: outer.rules.plus_times(&times, &inner.rules),
                });
            }
        }
        for &number in definitions.iter().chain(users) {
            is_replaced[number] = true;
        }
    }
    let kept = std::mem::take(macros).into_iter().zip(&is_replaced).filter(|entry| !entry.1);
    macros.extend(kept.map(|entry| entry.0).chain(new));
    is_replaced.contains(&true)
}

/// The nonterminals that `uses` rewrite but do not reach from the start, if there are any.
fn island(macros: &[Macro], uses: &Vector, nonterminals: usize) -> Option<Vec<bool>> {
    let mut used_at = vec![Vec::new(); nonterminals];
    for (number, _) in uses.iter().filter(|entry| entry.0 < macros.len()) {
        used_at[macros[number].head].push(&macros[number]);
    }
    let mut pending = vec![0];
    while let Some(reached) = pending.pop() {
        for own in std::mem::take(&mut used_at[reached]) {
            pending.extend(own.children.iter().map(|(child, _)| child));
        }
    }
    let island: Vec<bool> = used_at.iter().map(|used| !used.is_empty()).collect();
    island.contains(&true).then_some(island)
}
