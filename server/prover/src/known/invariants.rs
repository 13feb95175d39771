//! The polynomial equations that the letter counts obey, up to a degree.

use parikh_core::{Budget, Exhausted, Int, Polynomial, Vector};
use parikh_sets::{Hull, Span, vanishing_polynomials};

use crate::known::setting::{Setting, Shared};
use crate::{Example, Reason};

/// What is known of the polynomials up to some degree that vanish on all letter counts.
#[derive(Default)]
pub struct Invariants {
    /// Proved ones of degree 2 or more, by rising degree. Variable `i` is letter count `i`. Unless
    /// it is unfinished, all others follow from these and the equations of the hull.
    pub relations: Vec<Polynomial>,
    /// Real words or solutions. Unless it is unfinished, their monomials span those of all.
    pub examples: Vec<Example>,
    /// Why it is unfinished, if it is. [`Exhausted::Size`] stands for too many monomials.
    pub unfinished: Option<Reason>,
}

impl Invariants {
    /// `None` if the work is cancelled.
    pub(crate) fn of(degree: usize, shared: &Shared, budget: &Budget) -> Option<Self> {
        let summary = shared.summary.needed(budget, |_| false)?;
        let _phase = tracing::info_span!("polynomial invariants", degree).entered();
        let mut invariants = Self { examples: summary.examples.clone(), ..Self::default() };
        invariants.unfinished = summary.unfinished.or_else(|| {
            let setting = Setting::plain(summary.clone(), shared, budget);
            invariants
                .find(degree, &setting, &summary.lower, Vector::unit, &Vector::ZERO, budget)
                .err()
        });
        (budget.check() != Err(Exhausted::Cancelled)).then_some(invariants)
    }

    /// On the hull, the other counts are affine functions of these.
    pub(crate) fn free_counts(hull: &Hull) -> Vec<usize> {
        let rows = hull.coset().map_or(&[][..], |coset| coset.lattice.basis());
        rows.iter().filter_map(|row| Some(row.leading()?.0)).collect()
    }

    /// Each coordinate is a form over the setting's vectors plus a constant, and `hull` is theirs.
    pub(crate) fn find(
        &mut self,
        degree: usize,
        setting: &Setting,
        hull: &Hull,
        form: impl Fn(usize) -> Vector,
        constants: &Vector,
        budget: &Budget,
    ) -> Result<(), Reason> {
        if hull.coset().is_none() {
            return Ok(());
        }
        let (degree, variables) = (degree.max(1), Self::free_counts(hull));
        let forms: Vec<Vector> = variables.iter().map(|&count| form(count)).collect();
        let placed = |values: &dyn Fn(usize) -> Int| -> Vector {
            let entry = |(&count, at)| (count, values(at) + constants.get(count));
            variables.iter().zip(0..).map(entry).collect()
        };
        let (monomials, space) = (Span::monomials(forms.len(), degree)?, setting.space()?);
        // With a word for each monomial, no polynomial in those counts can vanish.
        let mut words = 0;
        let found = space.system.span(&forms, degree, budget, |_| {
            words += 1;
            words == monomials
        });
        if found.witnesses.len() >= self.examples.len() {
            self.examples = found.witnesses.iter().map(|witness| space.example(witness)).collect();
        }
        if let Some(reason) = found.unfinished {
            return Err(reason.into());
        }
        space.replay(&found.witnesses, budget)?;
        let Some(points) = found.points else { return Ok(()) };
        if let Some(reason) = space.incomplete {
            return Err(reason.into());
        }
        let counts: Vec<Vector> =
            found.witnesses.iter().map(|own| placed(&|at| forms[at].dot(own.counts()))).collect();
        let relations = vanishing_polynomials(&counts, &variables, degree, budget)?;
        let checked = space.audit().language().span(
            &forms,
            degree,
            &*setting.contexts()?,
            &points,
            budget,
        )?;
        for point in checked.into_iter().flat_map(|(_, points)| points) {
            let counts = placed(&|at| point.get(at));
            if relations.iter().any(|relation| !relation.value(&counts).is_zero()) {
                return Err(Reason::mismatch("a polynomial does not vanish"));
            }
        }
        self.relations = relations;
        Ok(())
    }
}
