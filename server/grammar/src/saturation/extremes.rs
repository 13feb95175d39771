//! Saturations that keep only the forms that no other stands for.
//!
//! A form is seen as a *point*: the values of some linear forms, and its exits. One point stands for
//! another that differs from it by *slack*: lower values where only high ones matter, and more
//! *idle* exits, which only ever turn into slack. More exits are slack but fewer are not, even where
//! they derive only the empty word: an exit may need the very form that it is part of to finish.

use std::sync::Arc;

use parikh_checker::certificate::{Extremes, Limit};
use parikh_checker::{Atom, Test};
use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

use super::{AllCombinations, Closure, Store};
use crate::normal::Symbol;
use crate::witness::Derivation;
use crate::{Language, System, Witness};

/// Whether a word meets some atoms.
pub enum Extremum {
    /// This one does.
    Met(Witness),
    /// None does, as these points show.
    Excluded(Extremes),
}

/// A linear form whose values are told apart.
struct Measure {
    form: Vector,
    only_high_values_matter: bool,
}

struct Dominance {
    measures: Vec<Measure>,
    /// Where the exits start in the vector of a form.
    dimension: usize,
    idle: Vec<bool>,
    /// A form over points that never falls as a derivation goes on, and the most that it may be.
    limit: Option<(Vector, Int)>,
}

/// The values of some linear forms on `counts`, and then the exits, which start at `dimension`.
pub(crate) fn point<'a>(
    forms: impl ExactSizeIterator<Item = &'a Vector>,
    dimension: usize,
    counts: &Vector,
) -> Vector {
    let exits_from = forms.len();
    let values = forms.map(|form| form.dot(counts)).enumerate();
    let exits = counts.iter().filter(|entry| entry.0 >= dimension);
    values.chain(exits.map(|(at, times)| (at - dimension + exits_from, times.clone()))).collect()
}

/// Points, by their entries in the coordinates that have no slack.
type Points = FxHashMap<Vector, Vec<Vector>>;

impl Dominance {
    fn point(&self, counts: &Vector) -> Vector {
        point(self.measures.iter().map(|measure| &measure.form), self.dimension, counts)
    }

    fn has_slack(&self, coordinate: usize) -> bool {
        match self.measures.get(coordinate) {
            Some(measure) => measure.only_high_values_matter,
            None => self.idle[coordinate - self.measures.len()],
        }
    }

    fn is_slack(&self, difference: &Vector) -> bool {
        difference.iter().all(|(at, entry)| {
            self.has_slack(at) && entry.is_negative() == (at < self.measures.len())
        })
    }

    fn rigid_part(&self, point: &Vector) -> Vector {
        point.filter(|coordinate| !self.has_slack(coordinate))
    }

    fn is_dominated(
        &self,
        point: &Vector,
        rivals: &[Vector],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        budget.spend(16 + point.cost() * (2 + rivals.len()))?;
        if self.limit.as_ref().is_some_and(|(weights, most)| point.dot(weights) > *most) {
            return Ok(true);
        }
        Ok(rivals.iter().any(|rival| rival == point || self.is_slack(&(point - rival))))
    }

    /// Makes idle every symbol that can only ever add slack.
    fn find_idle_symbols(&mut self, language: &Language, budget: &Budget) -> Result<(), Exhausted> {
        let mut users = vec![Vec::new(); language.symbols.len()];
        let mut busy = Vec::new();
        for (symbol, definition) in language.symbols.iter().enumerate() {
            for production in &definition.productions {
                budget.spend(16)?;
                if !self.is_slack(&self.point(&production.counts)) {
                    busy.push(symbol);
                }
                for part in production.symbols() {
                    users[part as usize].push(symbol);
                }
            }
            for &(_, next) in &definition.pops {
                users[next as usize].push(symbol);
            }
        }
        self.idle = vec![true; language.symbols.len()];
        while let Some(symbol) = busy.pop() {
            self.idle[symbol] = false;
            busy.append(&mut users[symbol]);
        }
        Ok(())
    }
}

impl Closure for Dominance {
    type Set = Points;

    fn insert(
        &self,
        points: &mut Points,
        vector: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let point = self.point(vector);
        let rivals = points.entry(self.rigid_part(&point)).or_default();
        if self.is_dominated(&point, rivals, budget)? {
            return Ok(false);
        }
        rivals.retain(|rival| !self.is_slack(&(rival - &point)));
        rivals.push(point);
        Ok(true)
    }

    fn covers(&self, points: &Points, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let point = self.point(vector);
        self.is_dominated(
            &point,
            points.get(&self.rigid_part(&point)).map_or(&[], Vec::as_slice),
            budget,
        )
    }
}

/// Lists the values of some forms. Its language has exits that either vanish, and are idle, or yield
/// a letter. Then a form is never longer than its words, so they come in order of length.
struct ByLength {
    values: Dominance,
    terminals: usize,
    shorter_than: Option<Int>,
}

impl Closure for ByLength {
    type Set = Points;

    fn insert(
        &self,
        points: &mut Points,
        vector: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        self.values.insert(points, vector, budget)
    }

    fn covers(&self, points: &Points, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        if let Some(bound) = &self.shorter_than {
            let visible =
                |at: usize| at < self.terminals || at >= self.values.dimension && self.weighs(at);
            if vector.filter(visible).total() >= *bound {
                return Ok(true);
            }
        }
        self.values.covers(points, vector, budget)
    }

    fn weighs(&self, coordinate: usize) -> bool {
        !self.values.idle[coordinate - self.values.dimension]
    }
}

impl System {
    /// The order in which more exits are always slack.
    fn least(&self, measures: Vec<Measure>) -> Dominance {
        let idle = vec![true; self.findings.reach.len()];
        Dominance { measures, dimension: self.dimension, idle, limit: None }
    }

    /// For each node, some forms such that every other has at least the exits of one of them.
    pub(crate) fn forms_with_fewest_exits(
        &self,
        budget: &Budget,
    ) -> Result<Vec<Vec<Arc<Derivation>>>, Exhausted> {
        let least = self.least(Vec::new());
        let mut store = Store::new(self, &least, budget);
        store.run::<AllCombinations>(|_| Ok(false))?;
        Ok(store.kept)
    }

    /// Whether `test` accepts some words that have one at or below every word, in the counts of the
    /// first `letters` terminals. It stops at the first that fails.
    pub(crate) fn all_least_words(
        &self,
        letters: usize,
        budget: &Budget,
        mut test: impl FnMut(&Vector) -> Result<bool, Exhausted>,
    ) -> Result<bool, Exhausted> {
        let measure = |letter| Measure {
            form: &Vector::ZERO - &Vector::unit(letter),
            only_high_values_matter: true,
        };
        let least = self.least((0..letters).map(measure).collect());
        let mut all_pass = true;
        Store::new(self, &least, budget).run::<AllCombinations>(|word| {
            all_pass = test(&word.counts)?;
            Ok(!all_pass)
        })?;
        self.unfinished().map_or(Ok(all_pass), Err)
    }

    /// A word on which `form`, which has no negative entry, is least. `None` if there is no word.
    ///
    /// # Panics
    /// If `form` has a negative entry.
    pub fn minimize(&self, form: &Vector, budget: &Budget) -> Result<Option<Witness>, Exhausted> {
        assert!(
            form.iter().all(|(_, factor)| factor.is_positive()),
            "the form has a negative entry"
        );
        let measures = vec![Measure { form: &Vector::ZERO - form, only_high_values_matter: true }];
        let least = self.least(measures);
        let mut found = self.saturate::<_, AllCombinations>(&mut Store::new(self, &least, budget));
        match found.unfinished {
            Some(reason) => Err(reason),
            None => Ok(found.witnesses.pop()),
        }
    }
}

impl Language {
    /// Whether a word meets all of `atoms`. `system` is that of this language. It ends if the atoms
    /// are upper bounds on sums of counts, by Dickson's lemma, and otherwise it may not. Forms that
    /// are already past the [limit](Atom::limit) of an atom are dropped.
    pub fn extremes(
        &self,
        system: &System,
        atoms: &[Atom],
        budget: &Budget,
    ) -> Result<Extremum, Exhausted> {
        let measure = |atom: &Atom| Measure {
            form: atom.form.clone(),
            only_high_values_matter: atom.test == Test::NotNegative,
        };
        let measures = atoms.iter().map(measure).collect();
        let mut dominance =
            Dominance { measures, dimension: self.dimension, idle: Vec::new(), limit: None };
        dominance.find_idle_symbols(self, budget)?;
        let mut limit = None;
        let limits = atoms.iter().enumerate().filter_map(|(at, atom)| Some((at, atom.limit()?)));
        if let Some((atom, (sign, most))) = limits.min_by(|a, b| a.1.1.cmp(&b.1.1)) {
            let heavy = self.heavy_symbols(&atoms[atom].form, budget)?;
            let exits = (0..heavy.len()).filter(|&symbol| heavy[symbol]);
            let weights =
                exits.map(|symbol| (atoms.len() + symbol, Int::ONE)).chain([(atom, sign)]);
            dominance.limit = Some((weights.collect(), most));
            limit = Some(Limit { atom, heavy });
        }
        let mut store = Store::new(system, &dominance, budget);
        let mut met = None;
        store.run::<AllCombinations>(|derivation| {
            if atoms.iter().all(|atom| atom.holds_at(&derivation.counts)) {
                met = Some(Witness::new(derivation, system));
            }
            Ok(met.is_some())
        })?;
        if let Some(witness) = met {
            return Ok(Extremum::Met(witness));
        }
        if let Some(reason) = system.unfinished() {
            return Err(reason);
        }
        let sets = store.sets.into_iter().take(system.live_nodes().len());
        let points = sets.map(|points| points.into_values().flatten().collect()).collect();
        Ok(Extremum::Excluded(Extremes { idle: dominance.idle, limit, points }))
    }

    /// The symbols that cannot finish without changing `form`, whatever their stack is.
    fn heavy_symbols(&self, form: &Vector, budget: &Budget) -> Result<Vec<bool>, Exhausted> {
        let mut heavy = vec![true; self.symbols.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (symbol, definition) in self.symbols.iter().enumerate().rev() {
                budget.spend(1 + 8 * definition.productions.len())?;
                let is_heavy = |symbol: Symbol| heavy[symbol as usize];
                let adds = definition.productions.iter().all(|production| {
                    !form.dot(&production.counts).is_zero() || production.symbols().any(is_heavy)
                });
                if heavy[symbol] && !(adds && definition.pops.iter().all(|pop| is_heavy(pop.1))) {
                    heavy[symbol] = false;
                    has_changed = true;
                }
            }
        }
        Ok(heavy)
    }

    /// Shows `stop` a shortest word for each list of values that `forms` take, shortest first, and
    /// returns the word that it stops at. `None` proves that it was shown all lists, or all of words
    /// below the length `shorter_than`.
    pub fn search(
        &self,
        forms: &[Vector],
        shorter_than: Option<Int>,
        budget: &Budget,
        mut stop: impl FnMut(&Witness) -> bool,
    ) -> Result<Option<Witness>, Exhausted> {
        let split = self.split_by_emptiness(budget)?;
        let mut system = split.system(budget)?;
        system.is_split = true;
        if let Some(reason) = system.unfinished() {
            return Err(reason);
        }
        let measures =
            forms.iter().map(|form| Measure { form: form.clone(), only_high_values_matter: false });
        let idle = (0..split.symbols.len() as Symbol).map(Language::vanishes).collect();
        let values = Dominance {
            measures: measures.collect(),
            dimension: self.dimension,
            idle,
            limit: None,
        };
        let by_length = ByLength { values, terminals: self.terminals, shorter_than };
        let mut found = None;
        Store::new(&system, &by_length, budget).run::<AllCombinations>(|derivation| {
            found = Some(Witness::new(derivation, &system)).filter(&mut stop);
            Ok(found.is_some())
        })?;
        Ok(found)
    }
}
