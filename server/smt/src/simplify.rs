//! Rewrites the assertions of one check into a table of their own. Each model of the assertions
//! gives one of the result, so a refutation of that is theirs.

mod conversions;
mod loops;
mod membership;
mod powers;

use indexmap::IndexMap;
use parikh_core::{Budget, Exhausted, Int, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::evaluate::{Datum, Evaluator, LONGEST_VALUE, Model};
use crate::term::{Op, Sort, Term, Terms, Text};

/// The largest term that is put for a variable. With more, longer chains of definitions vanish,
/// and each use of one costs more.
const LARGEST_DEFINITION: usize = 20_000;

/// Simplified assertions.
pub(crate) struct Goal {
    pub(crate) terms: Terms,
    pub(crate) formulas: Vec<Term>,
    /// The formulas that only help the searches.
    hints: FxHashSet<Term>,
    /// What each variable of the script has become.
    images: IndexMap<Term, Term>,
    /// The variables of the sort `RegLan` that are left, each with a term for its value.
    languages: Vec<(Term, Term)>,
}

impl Goal {
    /// Simplifies the assertions, and puts `t` for `x` where one of them is `x = t`.
    pub(crate) fn of(
        source: &Terms,
        formulas: &[Term],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut simplifier = Simplifier::new(source, budget);
        for formula in source.conjuncts(formulas) {
            if let (Op::Equal, &[left, right]) = (source.op(formula), source.arguments(formula)) {
                simplifier.note_definition(left, right);
            }
            simplifier.note_root(formula);
        }
        simplifier.counts_long_loops = true;
        let formulas = formulas.iter().map(|&formula| simplifier.rewrite(formula));
        let formulas = formulas.collect::<Result<_, _>>()?;
        simplifier.finish(formulas)
    }

    /// Whether a formula is there only to help the searches.
    pub(crate) fn is_hint(&self, formula: Term) -> bool {
        self.hints.contains(&formula)
    }

    /// The values of the script's variables in a model of the goal.
    pub(crate) fn translate(&self, mut model: Model, budget: &Budget) -> Result<Model, Exhausted> {
        for &(language, value) in &self.languages {
            let value = Evaluator::new(&self.terms, &model, budget).value(value)?;
            model.insert(language, value);
        }
        let mut evaluator = Evaluator::new(&self.terms, &model, budget);
        self.images.iter().map(|(&own, &image)| Ok((own, evaluator.value(image)?))).collect()
    }
}

pub(crate) struct Simplifier<'a> {
    source: &'a Terms,
    budget: &'a Budget,
    pub(crate) terms: Terms,
    /// In `source`. One is taken out while it is rewritten, so a cycle leaves a variable.
    definitions: FxHashMap<Term, Term>,
    rewritten: FxHashMap<Term, Term>,
    made: FxHashMap<(Op, Vec<Term>), Term>,
    images: IndexMap<Term, Term>,
    /// Formulas about new variables, which can be met whatever the others are.
    conditions: Vec<Term>,
    /// The conditions that say what a new variable stands for. Without them, more would hold.
    pub(crate) meanings: Vec<Term>,
    /// Formulas that are true whatever the variables are.
    hints: Vec<Term>,
    /// For two strings that have been ordered, the codes where they first differ.
    differences: FxHashMap<(Term, Term), [Term; 2]>,
    /// The variables of `source` that are asserted to be powers of a primitive word.
    source_roots: FxHashMap<Term, Text>,
    /// The variables that those have become.
    roots: FxHashMap<Term, Text>,
    /// Whether a membership may be said with lengths.
    counts_long_loops: bool,
    /// For each variable of the sort `RegLan`, strings with a variable for whether it has them.
    members: IndexMap<Term, Vec<(Term, Term)>>,
    /// Whether an `=` of regular expressions has become a formula that may have more models.
    pub(crate) is_relaxed: bool,
}

impl<'a> Simplifier<'a> {
    pub(crate) fn new(source: &'a Terms, budget: &'a Budget) -> Self {
        Self {
            source,
            budget,
            terms: Terms::default(),
            definitions: FxHashMap::default(),
            rewritten: FxHashMap::default(),
            made: FxHashMap::default(),
            images: IndexMap::new(),
            conditions: Vec::new(),
            meanings: Vec::new(),
            hints: Vec::new(),
            differences: FxHashMap::default(),
            source_roots: FxHashMap::default(),
            roots: FxHashMap::default(),
            counts_long_loops: false,
            members: IndexMap::new(),
            is_relaxed: false,
        }
    }

    fn note_definition(&mut self, left: Term, right: Term) {
        for (own, other) in [(left, right), (right, left)] {
            if matches!(self.source.op(own), Op::Variable(..))
                && !self.definitions.contains_key(&own)
            {
                self.definitions.insert(own, other);
                return;
            }
        }
    }

    fn finish(mut self, mut formulas: Vec<Term>) -> Result<Goal, Exhausted> {
        let languages = self.close_languages()?;
        let Self { terms, images, conditions, meanings, hints, .. } = self;
        formulas.extend([conditions, meanings, hints.clone()].concat());
        let hints = terms.conjuncts(&hints).into_iter().collect();
        Ok(Goal { formulas: terms.conjuncts(&formulas), terms, hints, images, languages })
    }

    pub(crate) fn rewrite(&mut self, term: Term) -> Result<Term, Exhausted> {
        if let Some(&done) = self.rewritten.get(&term) {
            return Ok(done);
        }
        let source = self.source;
        let done = deep(|| {
            if let Op::Variable(..) = source.op(term) {
                return self.variable(term);
            }
            let arguments = source.arguments(term).iter().map(|&argument| self.rewrite(argument));
            let arguments: Vec<Term> = arguments.collect::<Result<_, _>>()?;
            self.make(source.op(term).clone(), &arguments)
        })?;
        self.rewritten.insert(term, done);
        Ok(done)
    }

    fn variable(&mut self, variable: Term) -> Result<Term, Exhausted> {
        let mut image = None;
        if let Some(definition) = self.definitions.remove(&variable) {
            let own = self.rewrite(definition)?;
            let is_small = self.terms.size(own) <= LARGEST_DEFINITION;
            image = (is_small || self.terms.as_text(own).is_some()).then_some(own);
        }
        let fresh = || image.unwrap_or_else(|| self.terms.variable(self.source.sort(variable)));
        let image = *self.images.entry(variable).or_insert_with(fresh);
        if let (Some(root), Op::Variable(..)) =
            (self.source_roots.get(&variable), self.terms.op(image))
        {
            self.roots.insert(image, root.clone());
        }
        Ok(image)
    }

    /// A term that equals `op` of simplified arguments.
    fn make(&mut self, op: Op, of: &[Term]) -> Result<Term, Exhausted> {
        self.budget.spend(40 + 4 * of.len())?;
        let key = (op, of.to_vec());
        if let Some(&made) = self.made.get(&key) {
            return Ok(made);
        }
        let plain = self.terms.apply(key.0.clone(), of);
        let made = match self.constant(plain)? {
            Some(constant) => constant,
            None => deep(|| self.rule(&key.0, of))?.unwrap_or(plain),
        };
        self.made.insert(key, made);
        Ok(made)
    }

    fn constant(&mut self, term: Term) -> Result<Option<Term>, Exhausted> {
        let terms = &mut self.terms;
        if !terms.is_ground(term) || terms.sort(term) == Sort::RegLan {
            return Ok(None);
        }
        let value = Evaluator::new(terms, &Model::default(), self.budget).value(term)?;
        Ok(Some(match value {
            Datum::Bool(truth) => terms.truth(truth),
            Datum::Int(number) => terms.number(number),
            Datum::String(text) if text.len() <= LONGEST_VALUE => terms.text(&text),
            _ => return Err(Exhausted::Size),
        }))
    }

    fn rule(&mut self, op: &Op, of: &[Term]) -> Result<Option<Term>, Exhausted> {
        if let Some(by_lengths) = self.compare_powers(op, of)? {
            return Ok(Some(by_lengths));
        }
        let terms = &mut self.terms;
        let is_empty = |word: Term| terms.as_text(word).is_some_and(|text| text.is_empty());
        let is_below = |term, least: i32| terms.as_number(term).is_some_and(|n| n < least.into());
        Ok(Some(match (op, of) {
            (Op::Exists, &[body]) => body,
            (Op::Not, &[inner]) => terms.not(inner),
            (Op::And, _) => self.and(of),
            (Op::Ite, &[_, then, otherwise]) if then == otherwise => then,
            (Op::Ite, &[condition, then, otherwise]) => {
                return Ok(terms.as_truth(condition).map(|own| if own { then } else { otherwise }));
            }
            (Op::Equal | Op::Contains | Op::PrefixOf | Op::SuffixOf, &[a, b]) if a == b => {
                terms.truth(true)
            }
            (Op::Equal, &[left, right]) => return self.equal(left, right),
            (Op::Contains, &[word, part]) if is_empty(part) || has_part(terms, word, part) => {
                terms.truth(true)
            }
            (Op::Concat, _) => return self.concat(of),
            (Op::Substring, &[_, start, length]) if is_below(start, 0) || is_below(length, 1) => {
                terms.text(&[])
            }
            (Op::ReplaceAll, &[word, old, new]) if is_empty(old) || old == new => word,
            (Op::Length, &[word]) => return self.length(word),
            (Op::Count(pattern), &[word]) if pattern.len() == 1 => {
                return self.letter_count(pattern, word);
            }
            (Op::Member, &[word, regex]) if !terms.is_ground(regex) => {
                return self.member(word, regex);
            }
            (Op::Member, &[word, regex]) if self.counts_long_loops => {
                return self.in_long_loop(word, regex);
            }
            (Op::Precedes, &[left, right]) => self.precedes(left, right)?,
            (Op::ToInt, &[word]) => self.number_in(word)?,
            (Op::FromInt, &[number]) => self.numeral(number)?,
            (Op::FromCode, &[code]) => self.character(code)?,
            _ => return Ok(None),
        }))
    }

    fn and(&mut self, of: &[Term]) -> Term {
        let (terms, mut seen) = (&mut self.terms, FxHashSet::default());
        if of.iter().any(|&part| terms.as_truth(part) == Some(false)) {
            return terms.truth(false);
        }
        let mut parts = of.to_vec();
        parts.retain(|&part| terms.as_truth(part).is_none() && seen.insert(part));
        if let [only] = parts[..] { only } else { terms.apply(Op::And, &parts) }
    }

    fn or(&mut self, of: &[Term]) -> Term {
        let negated: Vec<Term> = of.iter().map(|&part| self.terms.not(part)).collect();
        let none = self.and(&negated);
        self.terms.not(none)
    }

    fn equal(&mut self, left: Term, right: Term) -> Result<Option<Term>, Exhausted> {
        if self.terms.sort(left) == Sort::RegLan {
            return self.same_language(left, right).map(Some);
        }
        for (own, other) in [(left, right), (right, left)] {
            if let Some(truth) = self.terms.as_truth(own) {
                return Ok(Some(if truth { other } else { self.terms.not(other) }));
            }
            // Programs write a truth value as `(ite c 1 0)`.
            if let (Op::Ite, &[condition, then, otherwise]) =
                (self.terms.op(other), self.terms.arguments(other))
                && self.terms.sort(own) != Sort::Bool
                && [own, then, otherwise].iter().all(|&term| self.terms.is_ground(term))
            {
                // These are literals, and the two branches differ.
                let cases = [(then, condition), (otherwise, self.terms.not(condition))];
                let fitting = cases.iter().find(|(value, _)| *value == own);
                return Ok(Some(fitting.map_or_else(|| self.terms.truth(false), |case| case.1)));
            }
        }
        let equation = self.terms.apply(Op::Equal, &[left.min(right), left.max(right)]);
        self.spell_large_value(equation)?;
        Ok(Some(equation))
    }

    /// Flat, with neighbouring literals joined.
    fn concat(&mut self, of: &[Term]) -> Result<Option<Term>, Exhausted> {
        let size = of.iter().map(|&part| self.terms.size(part)).fold(0, usize::saturating_add);
        if size > 50 * LONGEST_VALUE {
            return Err(Exhausted::Size);
        }
        self.budget.spend(size)?;
        let (mut parts, mut points) = (Vec::new(), Vec::new());
        let flat: Vec<Term> = of.iter().flat_map(|&own| pieces(&self.terms, own)).collect();
        for part in flat.into_iter().map(Some).chain([None]) {
            if let Some(text) = part.and_then(|part| self.terms.as_text(part)) {
                points.extend(text.iter());
                continue;
            }
            if !points.is_empty() {
                parts.push(self.terms.text(&std::mem::take(&mut points)));
            }
            parts.extend(part);
        }
        Ok(Some(if let [only] = parts[..] { only } else { self.terms.apply(Op::Concat, &parts) }))
    }

    fn sum_over(&mut self, measure: Op, words: &[Term]) -> Result<Term, Exhausted> {
        let summands = words.iter().map(|&word| self.make(measure.clone(), &[word]));
        let summands: Vec<Term> = summands.collect::<Result<_, _>>()?;
        self.make(Op::Add, &summands)
    }

    /// `base` plus `gain` for each time that `old` is replaced in `word`.
    fn adjusted(
        &mut self,
        base: Term,
        gain: Int,
        old: Text,
        word: Term,
    ) -> Result<Term, Exhausted> {
        if gain.is_zero() {
            return Ok(base);
        }
        let count = self.make(Op::Count(old), &[word])?;
        let change = self.terms.times(gain, count);
        self.make(Op::Add, &[base, change])
    }

    fn length(&mut self, word: Term) -> Result<Option<Term>, Exhausted> {
        if *self.terms.op(word) == Op::Concat {
            return self.sum_over(Op::Length, &pieces(&self.terms, word)).map(Some);
        }
        let Some((inner, old, new)) = self.terms.as_replacement(word) else { return Ok(None) };
        let base = self.make(Op::Length, &[inner])?;
        self.adjusted(base, Int::from(new.len()) - Int::from(old.len()), old, inner).map(Some)
    }

    fn letter_count(&mut self, letter: &Text, word: Term) -> Result<Option<Term>, Exhausted> {
        let count = Op::Count(letter.clone());
        if *self.terms.op(word) == Op::Concat {
            return self.sum_over(count, &pieces(&self.terms, word)).map(Some);
        }
        let Some((inner, old, new)) = self.terms.as_replacement(word) else { return Ok(None) };
        let within = |text: &Text| Int::from(text.iter().filter(|&&own| own == letter[0]).count());
        let base = self.make(count, &[inner])?;
        self.adjusted(base, within(&new) - within(&old), old, inner).map(Some)
    }
}

/// The parts of a concatenation, or else the word itself.
fn pieces(terms: &Terms, word: Term) -> Vec<Term> {
    if *terms.op(word) == Op::Concat { terms.arguments(word).to_vec() } else { vec![word] }
}

/// Whether `part` is plainly a factor of `word`.
fn has_part(terms: &Terms, word: Term, part: Term) -> bool {
    let is_cut_from_it = *terms.op(part) == Op::Substring && terms.arguments(part)[0] == word;
    let part = pieces(terms, part);
    is_cut_from_it || pieces(terms, word).windows(part.len()).any(|window| window == part)
}
