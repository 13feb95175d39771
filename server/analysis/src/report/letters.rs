//! Reports about just some of the letters, or about other terms.

use std::sync::Arc;

use parikh_core::{Int, Vector};
use parikh_frontends::model::{Assertion, Shape};
use parikh_frontends::name::{canonical, quoted};
use parikh_frontends::{Sort, show};
use parikh_prover::{Fact, Formula, Measure};

use crate::Snapshot;

/// The most letters that an error lists.
const MOST_LISTED: usize = 12;

impl Snapshot {
    /// The same version of the file, whose hull, slice closure, polynomial equations and plot are
    /// about the counts of these letters alone. A name may be quoted, and one that is no letter may
    /// be a list of them with commas or spaces. `Err` says which letter does not exist.
    pub fn with_letters(&self, names: &[impl AsRef<str>]) -> Result<Snapshot, String> {
        let mut letters = indexmap::IndexSet::new();
        for name in names.iter().map(AsRef::as_ref) {
            if let Some(named) = self.letters_named(name) {
                letters.extend(named);
                continue;
            }
            for part in name.split([',', ' ']).filter(|part| !part.is_empty()) {
                letters.extend(self.letters_named(part).ok_or_else(|| self.no_such_letter(part))?);
            }
        }
        if letters.is_empty() {
            return Err("no letter is named".into());
        }
        let subject = &self.lowered.subject;
        let variables = (0..subject.dimension()).step_by(subject.letters());
        let counted: Arc<[usize]> =
            variables.flat_map(|first| letters.iter().map(move |letter| first + letter)).collect();
        let saturation = Arc::new(self.saturation.counting(&counted));
        Ok(Snapshot { saturation, counted: Some(counted), ..self.clone() })
    }

    /// The same version of the file, whose hull, slice closure, image and polynomial equations have
    /// these terms as their coordinates. Its last assertions must be `TERM = 0` for each in turn.
    /// `Err` says which is no linear term.
    pub fn with_terms(&self, texts: &[String]) -> Result<Snapshot, String> {
        let assertions = &self.lowered.assertions;
        let added = &assertions[assertions.len().saturating_sub(texts.len())..];
        let (mut terms, mut measure) = (indexmap::IndexSet::new(), Measure::default());
        let mut lowered = (*self.lowered).clone();
        for (at, text) in texts.iter().enumerate() {
            let is_own = |it: &&Assertion| {
                it.shape == Shape::Comparison
                    && it.span.of(&self.text) == format!("{text} = 0")
                    && matches!(&it.claim.formula, Formula::And(links) if links.len() == 1)
            };
            let assertion = added.get(at).filter(is_own);
            let Some((assertion, [Fact::Linear(atom)])) =
                assertion.map(|it| (it, &it.claim.facts[..]))
            else {
                return Err(format!("`{}` is not a linear term", show::clipped(text, 80)));
            };
            let entry = |(term, factor): (usize, &Int)| {
                (terms.insert_full(assertion.claim.terms[term].clone()).0, factor.clone())
            };
            measure.sums.push(atom.form.iter().map(entry).collect());
            measure.constants.add_at(at, atom.constant.clone());
            let is_single = assertion.labels.contains(text);
            lowered.names.terms.push(if is_single { text.clone() } else { format!("({text})") });
        }
        measure.terms = terms.into_iter().collect();
        let (saturation, counted) =
            (self.saturation.measuring(measure), (0..texts.len()).collect());
        Ok(Snapshot { saturation, lowered: lowered.into(), counted: Some(counted), ..self.clone() })
    }

    fn letters_named(&self, name: &str) -> Option<Vec<usize>> {
        let alphabet = &self.lowered.names[Sort::Letter];
        let find = |name: &str| {
            Some(vec![alphabet.iter().position(|own| own == name || quoted(own) == name)?])
        };
        let unquoted =
            ['"', '\''].into_iter().find_map(|it| name.strip_prefix(it)?.strip_suffix(it));
        let aliased = || self.lowered.aliases.get(unquoted?).cloned();
        find(name).or_else(aliased).or_else(|| find(&canonical(name))).or_else(|| find(unquoted?))
    }

    fn no_such_letter(&self, name: &str) -> String {
        let alphabet = &self.lowered.names[Sort::Letter];
        let mut listed: Vec<String> =
            alphabet.iter().take(MOST_LISTED).map(|own| quoted(own)).collect();
        if alphabet.len() > listed.len() {
            listed.push(format!("and {} more", alphabet.len() - listed.len()));
        }
        let has = if listed.is_empty() { "none".into() } else { listed.join(" ") };
        format!("`{}` is not a letter of the file, which has {has}", show::clipped(name, 80))
    }

    /// The name of each entry of the vectors that are shown: `|w|_a`, `|X|_a`.
    pub fn coordinates(&self) -> Vec<String> {
        let mut all = self.lowered.names.coordinates();
        // A sum is in parentheses only to be a factor.
        for term in all.iter_mut().filter(|term| term.starts_with('(')) {
            *term = term[1..term.len() - 1].into();
        }
        match &self.counted {
            Some(counted) => counted.iter().map(|&at| all[at].clone()).collect(),
            None => all,
        }
    }

    /// The entries that are shown.
    pub(crate) fn entries(&self, counts: &Vector) -> Vec<Int> {
        match &self.counted {
            Some(counted) => counted.iter().map(|&at| counts.get(at)).collect(),
            None => counts.to_dense(self.lowered.subject.dimension()),
        }
    }

    /// The letter count that is shown at this position.
    pub(crate) fn coordinate_at(&self, position: usize) -> Option<usize> {
        match &self.counted {
            Some(counted) => counted.get(position).copied(),
            None => (position < self.lowered.subject.dimension()).then_some(position),
        }
    }
}
