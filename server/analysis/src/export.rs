//! Results in other languages: grammars, Graphviz, SMT-LIB and SVG.

mod convert;
mod grammar;
mod plot;
mod presburger;
mod scheme;
mod solutions;

use parikh_equations::{Exploration, Symbol};
use parikh_frontends::Sort;
use parikh_prover::Subject;

use crate::Snapshot;

impl Snapshot {
    /// The solution graph for Graphviz, and why it is open if it is. `Err` says why there is none.
    pub fn solution_graph(&self) -> Result<(String, Option<String>), String> {
        let Subject::Equations(problem) = &*self.lowered.subject else {
            return Err("only equations have a solution graph".into());
        };
        let (graph, unfinished) = Exploration::new(problem)
            .graph(true, &self.limits.budget())
            .map_err(|reason| self.reason(reason))?;
        let names = &self.lowered.names;
        let name = |symbol: Symbol| match symbol {
            Symbol::Variable(variable) => names[Sort::Variable][usize::from(variable)].clone(),
            Symbol::Letter(letter) => match usize::from(letter).checked_sub(problem.letters) {
                Some(made) => format!("⟨{}⟩", made + 1),
                None => names[Sort::Letter][usize::from(letter)].clone(),
            },
        };
        let ignored = self.lowered.restriction.as_ref().map(|_| "it ignores the restricting lines");
        let reason = unfinished.map(|reason| self.reason(reason)).or(ignored.map(String::from));
        Ok((graph.to_dot(name), reason))
    }
}
