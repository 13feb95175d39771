//! Follows some conditions on the letter counts down the paths, until each path breaks them.
//!
//! A step turns conditions on the values before it into conditions on those after it. A path that
//! met them would meet each of the *goals* that they become on its way. It has an end, so it is enough
//! that no goal at the end is left, and a goal that comes up again needs no second look.

use indexmap::IndexSet;
use parikh_automata::Symbol;
use parikh_checker::{Atom, Test, Tested};
use parikh_core::{Budget, Int, Vector};

use crate::{Paths, Step};

impl Paths {
    /// Whether no path meets all of `atoms`. `is_ruled_out` is asked about each goal in turn: whether
    /// no path from this vertex meets these atoms.
    pub fn chase(
        &self,
        atoms: Vec<Atom>,
        budget: &Budget,
        mut is_ruled_out: impl FnMut(usize, &[Atom]) -> Tested<bool>,
    ) -> Tested<bool> {
        let (leaving, mut goals, mut done) =
            (self.edges_by(|edge| edge.from), IndexSet::from([(0, atoms)]), 0);
        while let Some((vertex, atoms)) = goals.get_index(done).cloned() {
            done += 1;
            let filled =
                self.filled(vertex, &leaving[vertex]).into_iter().map(|own| self.is_filled(own));
            if is_ruled_out(vertex, &Vec::from_iter(atoms.iter().cloned().chain(filled)))? {
                continue;
            }
            if vertex == self.solved || atoms.is_empty() {
                return Ok(false);
            }
            for edge in leaving[vertex].iter().map(|&edge| &self.edges[edge]) {
                let mut atoms = atoms.clone();
                for step in &edge.steps {
                    budget.spend(
                        atoms.iter().map(|atom| (8 + atom.form.cost()) * step.size()).sum(),
                    )?;
                    atoms = atoms.into_iter().filter_map(|atom| self.after(step, atom)).collect();
                }
                goals.insert((edge.to, atoms));
            }
        }
        Ok(true)
    }

    /// The variables that are not empty in a solution at this vertex.
    fn filled(&self, vertex: usize, leaving: &[usize]) -> Vec<u16> {
        match (self.nodes.get(vertex), leaving) {
            (Some(node), _) => node.filled.clone(),
            (None, &[only]) => {
                let free = self.edges[only].steps.iter().map_while(|step| match *step {
                    Step::Any { variable, is_filled } => Some(is_filled.then_some(variable)),
                    Step::Substitute(..) => None,
                });
                free.flatten().collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_filled(&self, variable: u16) -> Atom {
        let length =
            Vector::dense(vec![1; self.letters]).shifted(usize::from(variable) * self.letters);
        Atom { form: length, constant: Int::from(-1), test: Test::NotNegative }
    }

    /// What an atom says after a step. `None` if it says nothing, or is given up.
    fn after(&self, step: &Step, Atom { form, mut constant, test }: Atom) -> Option<Atom> {
        let is_own = |cell: usize| cell / self.letters == usize::from(step.variable());
        let mut entries = Vec::from_iter(
            form.iter().filter(|own| !is_own(own.0)).map(|(cell, factor)| (cell, factor.clone())),
        );
        for (cell, factor) in form.iter().filter(|own| is_own(own.0)) {
            let Step::Substitute(_, image) = step else { return None };
            let letter = cell % self.letters;
            for &symbol in image {
                match symbol {
                    Symbol::Variable(part) => {
                        entries.push((usize::from(part) * self.letters + letter, factor.clone()))
                    }
                    Symbol::Letter(own) if usize::from(own) == letter => constant += factor,
                    Symbol::Letter(_) => {}
                }
            }
        }
        let mut form: Vector = entries.into_iter().collect();
        if let Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) = &test {
            form = form.iter().map(|(cell, factor)| (cell, factor.modulo(modulus))).collect();
            constant = constant.modulo(modulus);
        }
        let never_falls = test == Test::NotNegative && form.iter().all(|own| own.1.is_positive());
        let always_holds = (never_falls || form.is_zero()) && test.allows(&constant);
        (!always_holds).then_some(Atom { form, constant, test })
    }
}
