//! Reports about just some of the letters.

use std::sync::Arc;

use parikh_core::{Int, Vector};
use parikh_frontends::name::{canonical, quoted};
use parikh_frontends::{Sort, show};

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
        let all = self.lowered.names.coordinates();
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
