//! A solution graph in Graphviz's language.

use std::collections::BTreeMap;

use crate::graph::{Edge, ROOT, SOLVED, SystemVertex, Vertex};
use crate::system::domain::Domain;
use crate::system::state::{Meaning, State, Step};
use crate::{Equation, Graph, Symbol};

struct Labels<F>(F);

impl<F: Fn(Symbol) -> String> Labels<F> {
    fn word(&self, word: impl IntoIterator<Item = Symbol>) -> String {
        let symbols: Vec<String> = word.into_iter().map(&self.0).collect();
        if symbols.is_empty() { "ε".into() } else { symbols.join(" ") }
    }

    fn equation(&self, Equation(sides): &Equation) -> String {
        sides.clone().map(|side| self.word(side)).join(" = ")
    }

    /// Systems often differ only in what their variables may be.
    fn system(&self, state: &State) -> Vec<String> {
        let condition =
            |variable: u16| match (state.domain(variable), self.0(Symbol::Variable(variable))) {
                (Domain::NonEmpty, name) => Some(format!("{name} ≠ ε")),
                (Domain::Regular(language), name) => {
                    Some(format!("{name} ∈ R{}", language.index() + 1))
                }
                _ => None,
            };
        let conditions =
            state.live_variables().filter_map(condition).reduce(|all, next| all + ", " + &next);
        state.equations.iter().map(|equation| self.equation(equation)).chain(conditions).collect()
    }

    fn step(&self, step: &Step) -> String {
        let meaning = |Meaning { letter, word }: &Meaning| {
            format!(
                "{} := {}",
                self.0(Symbol::Letter(*letter)),
                self.word(word.iter().copied().map(Symbol::Letter))
            )
        };
        match step {
            Step::Substitute(x, image) => {
                format!("{} ↦ {}", self.0(Symbol::Variable(*x)), self.word(image.clone()))
            }
            Step::Define(meanings) => meanings.iter().map(meaning).collect::<Vec<_>>().join(", "),
        }
    }
}

fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escape =
        |line: String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

impl Graph {
    /// The graph in Graphviz's language. `name` writes a symbol; letters beyond the alphabet are
    /// made by compression.
    pub fn to_dot(&self, name: impl Fn(Symbol) -> String) -> String {
        let labels = Labels(|symbol| match symbol {
            Symbol::Variable(x) if usize::from(x) >= self.problem.variables() => "⟨power⟩".into(),
            _ => name(symbol),
        });
        let root = quoted(self.problem.equations.iter().map(|equation| labels.equation(equation)));
        let mut dot = String::from("digraph solutions {\n  node [shape=point];\n");
        dot += &format!("  {} [shape=box, style=bold, label={root}];\n", ROOT.index());
        for SystemVertex { vertex, state, is_unexplored } in &self.systems {
            let (look, lines) = match *vertex {
                SOLVED => ("peripheries=2", vec!["solved".into()]),
                _ if *is_unexplored => ("style=dashed", labels.system(state)),
                _ => ("style=rounded", labels.system(state)),
            };
            dot += &format!("  {} [shape=box, {look}, label={}];\n", vertex.index(), quoted(lines));
        }
        for (from, edges) in self.edges.iter().enumerate() {
            // Parallel edges are drawn as one with a line for each, or their labels would overlap.
            let mut arrows: BTreeMap<(Vertex, bool), Vec<String>> = BTreeMap::new();
            for &Edge { step, to, .. } in edges {
                let line = step.map(|step| format!(" {} ", labels.step(self.step(step))));
                arrows.entry((to, step.is_some())).or_default().extend(line);
            }
            for ((to, _), lines) in arrows {
                dot += &format!("  {from} -> {} [label={}];\n", to.index(), quoted(lines));
            }
        }
        dot + "}\n"
    }
}
