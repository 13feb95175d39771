//! The hull, the closure and the polynomial equations of some sums of terms, in place of the letter
//! counts.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Rule, Vector};
use parikh_grammar::Language;
use parikh_kernel::Reading;
use parikh_sets::{Hull, LinearSet};

use super::indirect::Indirect;
use crate::known::setting::Setting;
use crate::schedule::{Context, lock};
use crate::space::Space;
use crate::{Claim, Closure, Example, Invariants, Prover, Reason, Summary, Term, Verdict};

/// The coordinates that are wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Measure {
    /// What they are made of.
    pub terms: Vec<Term>,
    /// For each, its factors of the terms.
    pub sums: Vec<Vector>,
    /// What is added to each.
    pub constants: Vector,
}

impl Measure {
    /// Each term is a coordinate.
    pub fn of_terms(terms: Vec<Term>) -> Self {
        Self { sums: (0..terms.len()).map(Vector::unit).collect(), terms, constants: Vector::ZERO }
    }
}

impl Prover {
    /// A prover whose hull, closure, image and polynomial equations have these coordinates. So have
    /// the counts of its examples. Its verdicts are as before.
    pub fn measuring(&self, measure: Measure) -> Arc<Self> {
        let make = |measure: &Measure| {
            let measured = Measured { whole: self.copy(), measure: measure.clone() };
            Arc::new(Self::by_way_of(Arc::new(measured), &self.runner))
        };
        lock(&self.measures).entry(measure).or_insert_with_key(make).clone()
    }
}

struct Measured {
    whole: Prover,
    measure: Measure,
}

/// A language in which each coordinate is a linear form.
struct View<'a> {
    setting: Setting<'a>,
    forms: Vec<Vector>,
    constants: &'a Vector,
    /// Whether the language has just the words of the subject.
    is_direct: bool,
}

impl Measured {
    fn view<T>(
        &self,
        budget: &Budget,
        work: impl FnOnce(&View) -> Result<T, Reason>,
    ) -> Result<T, Reason> {
        let direct = self.whole.indirect.as_ref().and_then(|indirect| indirect.direct(budget));
        let whole = direct.as_ref().unwrap_or(&self.whole);
        let claim = Claim::all_of(self.measure.terms.clone(), Vec::new());
        let (reading, is_direct) = (Reading::of(&claim, &[]), whole.indirect.is_none());
        if !is_direct && !reading.is_plain() {
            return Err(Reason::NoMeasure);
        }
        let setting = Setting::read(&reading, &whole.shared, budget)?;
        let conditions = parikh_kernel::Conditions::of(&claim, &[], setting.layout);
        let forms = self.measure.sums.iter().map(|sum| conditions.form_of(sum)).collect();
        work(&View { setting, forms, constants: &self.measure.constants, is_direct })
    }
}

impl View<'_> {
    fn values(&self, vector: &Vector) -> Vector {
        &Vector::dense(self.forms.iter().map(|form| form.dot(vector))) + self.constants
    }

    fn example(&self, example: &Example) -> Example {
        let mut own = example.clone();
        own.counts = self.values(&example.vector);
        own
    }

    fn space(&self) -> Result<&Space, Reason> {
        if self.is_direct { self.setting.space() } else { Err(Reason::NoMeasure) }
    }

    /// The hull of the image is the image of the hull.
    fn summary(&self, budget: &Budget) -> Result<Summary, Reason> {
        let whole = &self.setting.summary;
        let mut own = Summary { dimension: self.forms.len(), ..Summary::default() };
        for example in whole.examples.iter().map(|example| self.example(example)) {
            if own.lower.insert(&example.counts, budget)? {
                own.examples.push(example);
            }
        }
        let image = |upper: &Hull| upper.image(|point| self.values(point), budget);
        own.upper = whole.upper.as_ref().map(image).transpose()?;
        let is_exact = own.upper.as_ref().map(|it| it.same_as(&own.lower, budget)).transpose()?;
        own.unfinished = whole.unfinished.filter(|_| is_exact != Some(true));
        Ok(own.described(budget))
    }

    /// The forms, without the coordinates that are always 0.
    fn occurring_forms(&self) -> Result<Vec<Vector>, Reason> {
        let occurring = self.space()?.language.occurring();
        Ok(self.forms.iter().map(|form| form.filter(|at| occurring[at])).collect())
    }

    /// A slice grows in natural directions only. So where a form subtracts, the closure is taken of
    /// the exact image, if that has a least value in each coordinate.
    fn closure(&self, budget: &Budget) -> Result<Closure, Reason> {
        let (space, forms) = (self.space()?, self.occurring_forms()?);
        if forms.iter().all(is_natural) {
            let grammar = space.language.grammar_of_values(&forms, budget)?;
            return closure_of(&grammar, space.incomplete, self.constants, budget);
        }
        let image = self
            .image(budget)
            .map_err(|it| if it == Reason::NoImage { Reason::Subtracts } else { it })?;
        if !image.iter().flat_map(|set| &set.periods).all(is_natural) {
            return Err(Reason::Subtracts);
        }
        let least = |at: usize| image.iter().map(|set| set.base.get(at)).min().unwrap_or_default();
        let least = Vector::dense((0..forms.len()).map(least));
        // Each base and each period is a terminal, and each set a nonterminal.
        let (mut vectors, mut rules) = (Vec::new(), Vec::new());
        for (head, set) in (1..).zip(&image) {
            rules.push(Rule::plain(head, Vec::new()));
            for (from, vector) in [(0, &set.base - &least)]
                .into_iter()
                .chain(set.periods.iter().map(|it| (head, it.clone())))
            {
                rules
                    .push(Rule::plain(from, vec![Item::Terminal(vectors.len()), Item::call(head)]));
                vectors.push(vector);
            }
        }
        let sets =
            Grammar { terminals: vectors.len(), nonterminals: 1 + image.len(), start: 0, rules };
        let form = |at: usize| Vector::dense(vectors.iter().map(|vector| vector.get(at)));
        let forms = Vec::from_iter((0..forms.len()).map(form));
        let grammar = Language::with_budget(&sets, budget)?.grammar_of_values(&forms, budget)?;
        closure_of(&grammar, None, &least, budget)
    }

    /// What a form adds and what it subtracts are counted apart.
    fn image(&self, budget: &Budget) -> Result<Vec<LinearSet>, Reason> {
        let (space, mut parts, mut meanings) = (self.space()?, Vec::new(), Vec::new());
        if let Some(reason) = space.incomplete {
            return Err(reason.into());
        }
        for (at, form) in self.occurring_forms()?.iter().enumerate() {
            for sign in [1, -1].map(Int::from) {
                let part = form.times(&sign).positive_part();
                if !part.is_zero() {
                    parts.push(part);
                    meanings.push(Vector::unit(at).times(&sign));
                }
            }
        }
        let join = |vector: &Vector| {
            vector
                .iter()
                .fold(Vector::ZERO, |sum, (at, times)| sum.plus_times(times, &meanings[at]))
        };
        let mut all: Vec<LinearSet> = Vec::new();
        for set in space.system.linear_sets(&parts, budget)?.ok_or(Reason::NoImage)? {
            let periods = set.periods.iter().map(join).filter(|period| !period.is_zero());
            let periods = indexmap::IndexSet::<Vector>::from_iter(periods).into_iter().collect();
            let own = LinearSet { base: &join(&set.base) + self.constants, periods };
            all.extend((!all.contains(&own)).then_some(own));
        }
        Ok(all)
    }
}

fn is_natural(vector: &Vector) -> bool {
    vector.iter().all(|entry| entry.1.is_positive())
}

/// That of a grammar's letter counts plus `shift`.
fn closure_of(
    grammar: &Grammar,
    incomplete: Option<Exhausted>,
    shift: &Vector,
    budget: &Budget,
) -> Result<Closure, Reason> {
    let space = Space::of_grammar(grammar, None, 0, budget)?;
    let space = Space { incomplete: incomplete.or(space.incomplete), ..space };
    let mut closure =
        Closure::of(&Summary::of_space(space, None, budget), || Err(Reason::NoMethod), budget);
    for point in closure.sets.iter_mut().map(|set| &mut set.base).chain(&mut closure.samples) {
        *point = &*point + shift;
    }
    Ok(closure)
}

fn unless_cancelled<T>(result: T, budget: &Budget) -> Option<Arc<T>> {
    (budget.check() != Err(Exhausted::Cancelled)).then(|| Arc::new(result))
}

impl Indirect for Measured {
    fn upper(&self) -> &Prover {
        &self.whole
    }

    fn counting(&self, coordinates: &[usize]) -> Arc<dyn Indirect> {
        let mut measure = self.measure.clone();
        for (_, sum) in
            measure.sums.iter_mut().enumerate().filter(|it| !coordinates.contains(&it.0))
        {
            *sum = Vector::ZERO;
        }
        measure.constants = measure.constants.filter(|at| coordinates.contains(&at));
        Arc::new(Self { whole: self.whole.copy(), measure })
    }

    fn summary(&self, context: &Context<Summary>) -> Option<Arc<Summary>> {
        let budget = &context.budget;
        let summary = self.view(budget, |view| view.summary(&budget.overtime()));
        let failed = |reason| Summary::failed(self.measure.sums.len(), reason);
        unless_cancelled(summary.unwrap_or_else(failed), budget)
    }

    fn closure(&self, own: &Summary, budget: &Budget) -> Option<Arc<Closure>> {
        let closure = match own.is_empty() {
            true => Ok(Closure::default()),
            false => self.view(budget, |view| view.closure(budget)),
        };
        let failed = |reason| Closure { unfinished: Some(reason), ..Closure::default() };
        unless_cancelled(closure.unwrap_or_else(failed), budget)
    }

    fn invariants(&self, own: &Summary, degree: usize, budget: &Budget) -> Option<Arc<Invariants>> {
        let mut found = Invariants::default();
        let outcome = self.view(budget, |view| {
            view.space()?;
            let form = |at: usize| view.forms[at].clone();
            let outcome =
                found.find(degree, &view.setting, &own.lower, form, view.constants, budget);
            found.examples = found.examples.iter().map(|example| view.example(example)).collect();
            outcome
        });
        found.unfinished = own.unfinished.or(outcome.err());
        unless_cancelled(found, budget)
    }

    fn image(&self, budget: &Budget) -> Result<Vec<LinearSet>, Reason> {
        self.view(budget, |view| view.image(budget))
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        self.whole.decide(claim, budget)
    }

    /// The work on the subject is not its own.
    fn cancel(&self) {}
}
