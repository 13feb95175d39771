//! A solution graph in the user's variables, with as few systems as it needs.

use indexmap::IndexSet;
use parikh_core::Budget;
use parikh_covering::{Family, Item, Node, Paths, Step};
use parikh_equations::{Equation, Symbol};
use parikh_frontends::model::Names;
use parikh_frontends::{Sort, show};

/// The most edges that are looked at, and the most characters of a label.
const MOST_EDGES: usize = 2_000;
const LONGEST_LABEL: usize = 200;
/// For putting the steps of one edge together.
const STEPS: u64 = 200_000;

/// The names of the symbols of a graph, which has more variables than the file.
pub(crate) struct Spelling {
    letters: Vec<String>,
    variables: Vec<String>,
    /// For the words that variables are free to be.
    words: Vec<String>,
    gap: &'static str,
}

impl Spelling {
    /// `part` has the variables of the graph, if not all, by their numbers in the file and beyond.
    pub(crate) fn of(names: &Names, part: Option<&[usize]>) -> Self {
        let own = &names[Sort::Variable];
        let is_free = |name: &String| !own.contains(name) && !names[Sort::Letter].contains(name);
        let numbered = |few: &'static str, stem: char| {
            few.chars()
                .map(String::from)
                .chain((1..).map(move |at| format!("{stem}{at}")))
                .filter(is_free)
        };
        let mut spare = numbered("PQRSTUVW", 'P');
        let all = Vec::from_iter(0..own.len());
        let numbers = part.unwrap_or(&all).iter().copied().chain([usize::MAX; 2]);
        let variables =
            Vec::from_iter(numbers.filter_map(|at| own.get(at).cloned().or_else(|| spare.next())));
        let letters = Vec::from_iter(
            (0..names[Sort::Letter].len()).map(|at| show::letters(&names[Sort::Letter], &[at])),
        );
        let is_compact = letters.iter().chain(&variables).all(|name| name.chars().count() == 1);
        let words = numbered("uvwxyz", 'u').take(2 * variables.len()).collect();
        Self { letters, variables, words, gap: if is_compact { "" } else { " " } }
    }

    pub(crate) fn variable(&self, variable: u16) -> &str {
        &self.variables[usize::from(variable)]
    }

    fn joined<'a>(&self, names: impl Iterator<Item = &'a str>) -> String {
        let names = Vec::from_iter(names.take(LONGEST_LABEL + 1));
        if names.is_empty() {
            "ε".into()
        } else {
            show::clipped(&names.join(self.gap), LONGEST_LABEL)
        }
    }

    pub(crate) fn word(&self, word: &[Symbol]) -> String {
        self.joined(word.iter().map(|&symbol| match symbol {
            Symbol::Letter(letter) => &*self.letters[usize::from(letter)],
            Symbol::Variable(variable) => self.variable(variable),
        }))
    }

    /// Its equations, and which variables are narrowed.
    pub(crate) fn system(&self, node: &Node) -> String {
        let equation = |Equation([left, right]): &Equation| {
            format!("{} = {}", self.word(left), self.word(right))
        };
        let mut text =
            Vec::from_iter(node.equations.iter().take(LONGEST_LABEL).map(equation)).join(", ");
        let plain = node.filled.iter().filter(|own| !node.constrained.contains(own));
        for (variables, what) in
            [(Vec::from_iter(plain), "≠ ε"), (Vec::from_iter(&node.constrained), "constrained")]
        {
            if !variables.is_empty() {
                let names =
                    Vec::from_iter(variables.into_iter().map(|&own| self.variable(own))).join(", ");
                text += &format!("{}{names} {what}", if text.is_empty() { "" } else { "; " });
            }
        }
        show::clipped(&text, LONGEST_LABEL)
    }

    /// What some steps make of the variables that `is_shown` names, as one substitution.
    pub(crate) fn substitution(
        &self,
        steps: &[Step],
        ends: bool,
        is_shown: impl Fn(u16) -> bool,
    ) -> String {
        let own =
            |variable: usize| if ends { Vec::new() } else { vec![Item::Word(variable as u16)] };
        // The last value only keeps the numbers of the variables from being taken for free words.
        let count = self.variables.len();
        let start =
            Family((0..count).map(own).chain([vec![Item::Word(count as u16 - 1)]]).collect());
        let Ok(Family(values)) = start.before(steps, &Budget::unlimited().with_steps(STEPS)) else {
            return "…".into();
        };
        let name = |item: &Item| match *item {
            Item::Letter(letter) => &*self.letters[usize::from(letter)],
            Item::Word(word) if usize::from(word) < count => self.variable(word),
            Item::Word(word) => self.words.get(usize::from(word) - count).map_or("…", |own| own),
            Item::Power(..) => "…",
        };
        let mut parts = Vec::new();
        for variable in
            IndexSet::<u16>::from_iter(steps.iter().map(Step::variable)).sorted_by(u16::cmp)
        {
            let value = &values[usize::from(variable)];
            if is_shown(variable) && (ends || *value != own(variable.into())) {
                let sign = if ends { "=" } else { "↦" };
                parts.push(format!(
                    "{} {sign} {}",
                    self.variable(variable),
                    self.joined(value.iter().map(name))
                ));
            }
        }
        show::clipped(&parts.join(", "), LONGEST_LABEL)
    }
}

/// A substitution, and the number of the system that it leads to, unless it gives a solution.
pub(super) struct Arrow {
    pub(super) label: String,
    pub(super) to: Option<usize>,
}

pub(super) struct System {
    pub(super) label: String,
    pub(super) arrows: Vec<Arrow>,
}

/// The systems, from the root on.
pub(super) struct Outline(pub(super) Vec<System>);

#[derive(Clone)]
struct Link {
    from: usize,
    steps: Vec<Step>,
    to: usize,
}

impl Outline {
    /// A vertex is left out if that adds few edges. Unless it `is_reduced`, each system stays.
    pub(super) fn of(paths: &Paths, spelling: &Spelling, is_reduced: bool) -> Self {
        let kept = paths.edges.iter().filter(|edge| !edge.is_open).take(MOST_EDGES);
        let mut links = Vec::from_iter(kept.map(|own| Link {
            from: own.from,
            steps: own.steps.clone(),
            to: own.to,
        }));
        let has_equations =
            |vertex: usize| paths.nodes.get(vertex).is_some_and(|own| !own.equations.is_empty());
        let sources =
            IndexSet::<usize>::from_iter(links.iter().map(|link| link.from).filter(|&own| own > 0));
        for vertex in
            sources.sorted_by(|a, b| b.cmp(a)).filter(|&own| is_reduced || !has_equations(own))
        {
            let [into, out] = [|own: &Link| own.to, |own: &Link| own.from].map(|end| {
                Vec::from_iter(links.iter().filter(|link| end(link) == vertex).cloned())
            });
            if into.iter().any(|link| link.from == vertex)
                || into.len() * out.len() > into.len() + out.len() + 2
            {
                continue;
            }
            links.retain(|link| link.from != vertex && link.to != vertex);
            for first in &into {
                let joined = |then: &Link| Link {
                    from: first.from,
                    steps: [&first.steps[..], &then.steps].concat(),
                    to: then.to,
                };
                links.extend(out.iter().map(joined));
            }
        }
        // A root that only leads on adds nothing.
        let mut root = 0;
        if let [only] = Vec::from_iter(links.iter().filter(|link| link.from == 0))[..]
            && only.steps.is_empty()
            && only.to != paths.solved
        {
            root = only.to;
        }
        let (mut order, mut systems) = (IndexSet::from([root]), Vec::new());
        while let Some(&vertex) = order.get_index(systems.len()) {
            let node = paths.nodes.get(vertex);
            let is_shown = |variable: u16| match node {
                Some(node) if vertex > 0 => {
                    node.equations.iter().any(|own| own.variables().any(|x| x == variable))
                }
                Some(_) => usize::from(variable) + 2 < paths.variables,
                None => true,
            };
            let mut arrows = Vec::new();
            for Link { steps, to, .. } in links.iter().filter(|link| link.from == vertex) {
                let to = (*to != paths.solved).then(|| order.insert_full(*to).0);
                arrows.push(Arrow {
                    label: spelling.substitution(steps, to.is_none(), is_shown),
                    to,
                });
            }
            arrows.sort_by_key(|arrow| {
                (arrow.to.is_some(), arrow.label.is_empty(), arrow.label.len())
            });
            let label = node.map_or_else(|| "no equation".into(), |node| spelling.system(node));
            systems.push(System { label, arrows });
        }
        Self(systems)
    }

    pub(super) fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for (number, System { label, arrows }) in self.0.iter().enumerate() {
            for (at, arrow) in arrows.iter().enumerate() {
                let system =
                    if at == 0 { format!("({}) {label}", number + 1) } else { String::new() };
                let target = arrow.to.map_or(String::new(), |to| format!("({})", to + 1));
                let label = if arrow.label.is_empty() { "no change" } else { &arrow.label };
                rows.push(vec![system, label.into(), target]);
            }
        }
        rows
    }
}
