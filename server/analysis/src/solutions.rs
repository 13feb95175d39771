//! The solutions of equations for people: as families, or as the first ones and the way to the rest.

mod drawing;
mod formula;
mod outline;

use std::sync::Arc;

use parikh_core::Budget;
use parikh_covering::{Family, Item};
use parikh_frontends::{Sort, show};
use parikh_kernel::Solved;
use parikh_prover::{Instant, Progress, Solutions, Subject};

pub use self::formula::{FamilyView, Piece};
use self::outline::Outline;
pub(crate) use self::outline::Spelling;
use crate::markup::Markup;
use crate::{Snapshot, Status};

/// The solutions that are listed where there is no closed form.
const FIRST: usize = 6;
/// For listing solutions while someone waits. With more, lists of rare solutions are longer.
const LISTING_STEPS: u64 = 2_000_000;

/// The solutions of equations.
pub struct SolutionsView {
    /// `Exact` if the families have them all.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    /// Whether the kernel has accepted the proof that none is missing.
    pub is_checked: bool,
    /// Each is made of solutions only.
    pub families: Vec<FamilyView>,
    snapshot: Snapshot,
    solutions: Arc<Solutions>,
}

impl Snapshot {
    /// It waits for them until `deadline`, or without one for as long as the limits allow.
    pub fn solutions(&self, deadline: Option<Instant>) -> SolutionsView {
        if self.has_faults() {
            return self.solutions_at(&Progress::Running(None));
        }
        let progress = self.saturation.solutions().finish(deadline);
        // Only this tells whether the conditions leave any solution.
        self.saturation.summary().wait(deadline, |summary| !summary.examples.is_empty());
        self.solutions_at(&progress)
    }

    pub(crate) fn solutions_at(&self, progress: &Progress<Solutions>) -> SolutionsView {
        let (mut status, mut reason) = self.status(progress, |own| (false, own.unfinished));
        let solutions = progress.clone().value().unwrap_or_default();
        let mut is_checked = solutions.proof.is_some();
        let mut families =
            Vec::from_iter(solutions.families.iter().filter_map(|own| self.family(own)));
        families.sort_by_cached_key(|own| {
            (std::cmp::Reverse(own.parameters), own.text.len(), own.text.clone())
        });
        if let Progress::Done(summary) = self.saturation.summary().peek()
            && summary.is_empty()
            && status != Status::Error
        {
            (status, reason, is_checked) = (Status::Empty, None, summary.is_checked);
            families.clear();
        } else if status == Status::Exact && families.is_empty() {
            status = Status::Empty;
        }
        SolutionsView { status, reason, is_checked, families, snapshot: self.clone(), solutions }
    }

    /// `None` if it is a single solution that breaks a restricting line.
    pub(crate) fn family(&self, Solved { family, constrained }: &Solved) -> Option<FamilyView> {
        let (lowered, mut conditions) = (&self.lowered, Vec::new());
        for &variable in constrained {
            let lines = lowered.conditions.iter().filter(|line| line.0 == Some(variable));
            let lines = Vec::from_iter(lines.map(|line| line.1.clone()));
            if lines.is_empty() {
                conditions.push(format!(
                    "{} meets its memberships",
                    lowered.names[Sort::Variable][variable]
                ));
            }
            conditions.extend(lines);
        }
        if let Some((restriction, _)) = &lowered.restriction {
            match spelled(family) {
                Some(values) => {
                    let values = Vec::from_iter(values.iter().map(Vec::as_slice));
                    restriction.holds_of(&values, lowered.subject.letters()).then_some(())?
                }
                None => {
                    let lines = lowered.conditions.iter().filter(|line| line.0.is_none());
                    conditions.extend(lines.map(|line| line.1.clone()));
                }
            }
        }
        Some(FamilyView::of(family, conditions, &lowered.names))
    }

    /// The shortest solutions, as far as they are quick to list.
    pub fn first_solutions(&self, count: usize) -> Vec<String> {
        let Subject::Equations(problem) = &*self.lowered.subject else { return Vec::new() };
        let listed = self.list_solutions(
            problem,
            count,
            show::SHORT,
            &Budget::unlimited().with_steps(LISTING_STEPS),
        );
        listed.words.iter().map(|word| self.listed_sample(word).text).collect()
    }
}

/// The values of a family without parameters.
fn spelled(family: &Family) -> Option<Vec<Vec<usize>>> {
    let letter =
        |item: &Item| if let Item::Letter(own) = item { Some(usize::from(*own)) } else { None };
    family.0.iter().map(|value| value.iter().map(letter).collect()).collect()
}

impl SolutionsView {
    fn outline(&self, is_reduced: bool) -> Option<Outline> {
        let paths = self.solutions.paths.as_deref().filter(|paths| !paths.is_empty())?;
        Some(Outline::of(paths, &Spelling::of(&self.snapshot.lowered.names, None), is_reduced))
    }

    /// If the graph has closed without a closed form: a row for each of its substitutions.
    pub fn substitutions(&self) -> Vec<Vec<String>> {
        let is_closed = self.solutions.paths.as_ref().is_some_and(|paths| paths.is_closed());
        let outline = self.outline(true).filter(|_| is_closed && self.status == Status::Partial);
        outline.map_or(Vec::new(), |own| own.rows())
    }

    /// The solution graph as SVG.
    pub fn drawing(&self) -> Option<String> {
        let is_large = self.solutions.paths.as_ref()?.nodes.len() > drawing::MOST_SYSTEMS;
        self.outline(is_large).map(|outline| drawing::svg(&outline))
    }

    /// For people, with at most so many lines in each list.
    pub fn markup(&self, most: usize) -> Markup {
        let mut markup = Markup::default();
        let caveat = if self.is_checked { "" } else { "; the proof is not checked" };
        match self.status {
            Status::Error => markup.prose("Nothing is computed while the file has errors."),
            Status::Working => markup.prose("The search for a closed form goes on."),
            Status::Empty => markup.prose(format!("There is no solution{caveat}.")),
            Status::Exact => self.list_families(markup.prose("These are all solutions"), most),
            Status::Partial => {
                markup
                    .strong("Partial")
                    .prose(format!(": {}.", self.reason.as_deref().unwrap_or_default()));
                let first = self.snapshot.first_solutions(FIRST);
                if !first.is_empty() {
                    markup.prose(" The shortest solutions are:").listing(first, most);
                }
                if !self.families.is_empty() {
                    self.list_families(
                        markup.line().prose("These are among the solutions"),
                        most.min(FIRST),
                    );
                }
                self.add_substitutions(&mut markup, most)
            }
        };
        markup
    }

    fn list_families<'a>(&self, markup: &'a mut Markup, most: usize) -> &'a mut Markup {
        let legend = formula::legend(&self.families);
        let lines = self.families.iter().map(FamilyView::line).collect();
        markup
            .prose(if legend.is_empty() { ":".into() } else { format!(", for {legend}:") })
            .listing(lines, most)
    }

    fn add_substitutions<'a>(&self, markup: &'a mut Markup, most: usize) -> &'a mut Markup {
        let (rows, lowered) = (self.substitutions(), &self.snapshot.lowered);
        if rows.is_empty() {
            return markup;
        }
        let is_relaxed = self.solutions.paths.as_ref().is_some_and(|paths| paths.is_relaxed);
        let aside = if is_relaxed || lowered.restriction.is_some() {
            ", before the conditions narrow them"
        } else {
            ""
        };
        let mut table = Markup::default();
        table.line().prose(format!(
            "Each row makes a solution of its system, out of one of the system at its end. \
             That gives all solutions{aside}:"
        ));
        markup.append(table.table(rows).clone().abridged(most.min(usize::MAX / 2)))
    }

    /// A display for a paper, with comments where something is missing. It needs `amsmath`.
    pub fn latex(&self) -> String {
        let mut text = match self.status {
            Status::Exact => String::new(),
            Status::Empty => "% There is no solution.\n".into(),
            _ => format!(
                "% Not all solutions: {}.\n",
                self.reason.as_deref().unwrap_or_default().replace('\n', " ")
            ),
        };
        if !self.families.is_empty() {
            text += &formula::latex(&self.families);
        }
        text
    }
}
