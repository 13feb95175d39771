//! A checked proof about equations in words: the systems that a solution goes through, and what
//! holds at each.

use parikh_checker::Tested;
use parikh_core::{Budget, Vector};
use parikh_covering::{Branch, Ending, Paths};
use parikh_equations::Problem;
use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_kernel::{Claim, Evidence, Exclusion, Ground, Survey, SystemCase, SystemProof, Systems};
use parikh_sets::Hull;

use crate::markup::Markup;
use crate::solutions::Spelling;
use crate::version::Asked;

/// The most systems of a covering, and the most further systems of a case, that are written out.
const MOST_NODES: usize = 60;
const MOST_SYSTEMS: usize = 8;

struct Writer<'a> {
    asked: &'a Asked,
    proof: &'a SystemProof,
    markup: Markup,
    /// The surveys that have been written out.
    written: Vec<usize>,
    /// Whether it has been said how to read one.
    is_introduced: bool,
    budget: &'a Budget,
}

pub(super) fn proof(
    asked: &Asked,
    problem: &Problem,
    proof: &SystemProof,
    budget: &Budget,
) -> Tested<Markup> {
    let claim = asked.version.lowered.certified_claim(asked.assertion());
    let mut writer = Writer {
        asked,
        proof,
        markup: Markup::default(),
        written: Vec::new(),
        is_introduced: false,
        budget,
    };
    writer.markup.line().strong("Proof.").prose(" ");
    match proof.cases.len() {
        0 => writer.markup.prose("It is true whatever its parts are, by logic alone."),
        1 => &mut writer.markup,
        count => writer.markup.prose(format!("It could fail in {count} ways.")),
    };
    for (number, case) in proof.cases.iter().enumerate() {
        if proof.cases.len() > 1 {
            writer.markup.line().strong(format!("Case {}:", number + 1)).prose(" ");
        }
        writer.case(problem, &claim, case)?;
    }
    Ok(writer.markup)
}

impl Writer<'_> {
    fn case(&mut self, problem: &Problem, claim: &Claim, case: &SystemCase) -> Tested {
        let (spellings, names) =
            (&self.asked.assertion().spellings, &self.asked.version.lowered.names);
        let mut facts = indexmap::IndexSet::new();
        for literal in &case.literals {
            facts.insert(match spellings.get(literal.fact) {
                Some(own) if literal.holds => &*own.holds,
                Some(own) => &*own.fails,
                None => "the restricting lines",
            });
        }
        let supposed = show::clipped(&Vec::from_iter(facts).join(" and "), 400);
        if !supposed.is_empty() {
            self.markup.prose("Suppose that a solution has ").code(supposed).prose(". ");
        }
        let systems = Systems::of(problem, claim, &case.literals, self.budget)?;
        for (symbols, root) in systems.symbols().into_iter().zip(&case.roots) {
            let Some(number) = *root else { continue };
            let spelling = Spelling::of(names, None);
            self.survey(number, &systems.positive, &spelling, false)?;
            self.markup.line().prose("Along each of these paths, ");
            self.markup.codes(symbols.iter().map(|&own| spelling.word(&[own])));
            self.markup.prose(" come down to powers of one word. So two words in them differ only if one ends first. ");
        }
        let problems =
            systems.split(&Vec::from_iter(case.roots.iter().map(Option::is_some)), self.budget)?;
        if case.roots.contains(&None) {
            self.markup.prose("Two words differ where one ends first, or where they go on with different letters. ");
        }
        if problems.len() > 1 {
            self.markup.prose(format!("That leaves {} systems.", problems.len()));
        }
        for (whole, exclusion) in problems.iter().zip(&case.exclusions).take(MOST_SYSTEMS) {
            self.exclusion(whole, exclusion)?;
        }
        if problems.len() > MOST_SYSTEMS {
            self.markup.line().prose("The other systems are ruled out likewise.");
        }
        Ok(())
    }

    fn exclusion(
        &mut self,
        whole: &Problem,
        Exclusion { variables, survey, ground }: &Exclusion,
    ) -> Tested {
        let spelling = Spelling::of(&self.asked.version.lowered.names, Some(variables));
        self.survey(
            *survey,
            &whole.part(variables),
            &spelling,
            matches!(ground, Ground::Cosets(_)),
        )?;
        self.markup.line().prose(match ground {
            Ground::NoPath => "So that has no solution.".into(),
Ground::Cosets(goals) if goals.len() > 1 => {
 "Carried along the rows, what was supposed comes to contradict the relations of some system, on each path.".into()
 }
            Ground::Cosets(_) => "No counts that obey the first system's relations fit what was supposed.".into(),
            Ground::Grammar(certificate) => {
                let cases = certificate.cases("").transpose()?.unwrap_or_default();
                let kinds = cases.iter().map(|case| match case.evidence {
                    Evidence::Hull { .. } => "a lattice of counts",
                    Evidence::Bounds { .. } => "linear bounds",
                    Evidence::Spans { .. } => "a polynomial invariant",
                    _ => "the extreme counts",
                });
                format!(
                    "These paths are the words of an indexed grammar. With {} for each of its nonterminals, \
                     the kernel has seen that none of them fits what was supposed.",
                    Vec::from_iter(indexmap::IndexSet::<&str>::from_iter(kinds)).join(" and ")
                )
            }
        });
        Ok(())
    }

    fn survey(
        &mut self,
        number: usize,
        problem: &Problem,
        spelling: &Spelling,
        counts: bool,
    ) -> Tested {
        let survey = &self.proof.surveys[number];
        if self.written.contains(&number) {
            self.markup.prose("The systems are those above.");
            return Ok(());
        }
        self.written.push(number);
        let paths = Paths::of(problem, &survey.covering, self.budget)?;
        let is_at_once = paths.nodes.len() == 1 && paths.nodes[0].branches.len() == 1;
        match paths.nodes.first().map(|root| root.branches[0].ending) {
            None => self.markup.prose("A constraint allows no word."),
            Some(Ending::Open) => self.markup.prose("Both sides of an equation have each letter equally often:"),
            _ if is_at_once || std::mem::replace(&mut self.is_introduced, true) => &mut self.markup,
            _ => self.markup.prose(
                "Each solution of a system takes one of its rows, and is smaller in the next system. \
                 So it comes to an end.",
            ),
        };
        if paths.is_relaxed {
            self.markup.prose(" The constraints are left aside.");
        }
        // Neither the solved system is listed, nor a root that only leads on.
        let is_listed = |&at: &usize| match &paths.nodes[at].branches[..] {
            [Branch { steps, ending: Ending::Node(to) }] if at == 0 => {
                !steps.is_empty() || paths.nodes[*to].equations.is_empty()
            }
            _ => at == 0 || !paths.nodes[at].equations.is_empty(),
        };
        let (listed, mut rows) =
            (Vec::from_iter((0..paths.nodes.len()).filter(is_listed)), Vec::new());
        for (number, &at) in listed.iter().enumerate().take(MOST_NODES) {
            let node = &paths.nodes[at];
            let label = if is_at_once { String::new() } else { format!("({}) ", number + 1) };
            rows.push(vec![label + &spelling.system(node)]);
            if counts {
                let relations =
                    self.relations(survey, &paths, if number == 0 { 0 } else { at }, spelling)?;
                rows.extend(
                    relations.iter().map(|relation| vec![format!("    always {relation}")]),
                );
            }
            for Branch { steps, ending } in &node.branches {
                let ending = match ending {
                    Ending::Node(to) if let Ok(next) = listed.binary_search(to) => {
                        format!("gives ({})", next + 1)
                    }
                    Ending::Node(_) | Ending::Solved => "solves it".into(),
                    Ending::CommonRoot => "makes all symbols powers of one word".into(),
                    Ending::Open if at == 0 => continue,
                    Ending::Open => "each letter is equally often on both sides".into(),
                    Ending::Clash => "fails: the ends clash".into(),
                    Ending::Imbalance => "fails: the counts cannot agree".into(),
                    Ending::Constraint => "fails: a constraint forbids it".into(),
                };
                let is_own =
                    |own: u16| usize::from(own) + 2 < paths.variables || node.filled.contains(&own);
                rows.push(match spelling.substitution(steps, false, is_own) {
                    steps if !steps.is_empty() => vec![format!("    {steps}"), ending],
                    _ if node.branches.len() > 1 => vec!["    otherwise".into(), ending],
                    _ => vec![format!("    {ending}")],
                });
            }
        }
        let left_out = listed.len().saturating_sub(MOST_NODES);
        rows.extend(
            (left_out > 0).then(|| vec![format!("… and {} more", show::count(left_out, "system"))]),
        );
        self.markup.table(rows);
        Ok(())
    }

    /// What the coset of a node says of its own variables.
    fn relations(
        &self,
        survey: &Survey,
        paths: &Paths,
        node: usize,
        spelling: &Spelling,
    ) -> Tested<Vec<String>> {
        let Some(coset) = survey.cosets.as_ref().and_then(|all| all.get(node)?.as_ref()) else {
            return Ok(Vec::new());
        };
        let mut variables =
            Vec::from_iter(paths.nodes[node].equations.iter().flat_map(|own| own.variables()));
        variables.extend(if node == 0 { 0..paths.variables as u16 - 2 } else { 0..0 });
        variables.sort_unstable();
        variables.dedup();
        let (mut cells, mut labels) = (Vec::new(), Vec::new());
        for variable in variables {
            for (letter, name) in self.asked.version.lowered.names[Sort::Letter].iter().enumerate()
            {
                cells.push(usize::from(variable) * paths.letters + letter);
                labels.push(format!("|{}|_{}", spelling.variable(variable), quoted(name)));
            }
        }
        let own = |point: Vector| Vector::dense(cells.iter().map(|&cell| point.get(cell)));
        let points =
            [coset.base.clone()].into_iter().chain(coset.rows.iter().map(|row| &coset.base + row));
        let hull = Hull::of(points.map(own), self.budget)?;
        let relations =
            hull.coset().expect("it has a point").relations(cells.len(), self.budget)?;
        Ok(show::relations(&relations, &labels, show::number))
    }
}
