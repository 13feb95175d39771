//! Text that is accepted, but was probably meant otherwise. It keeps its reading, and gets one
//! warning for each kind of doubt, with a fix for each reading. A letter that is quoted or declared
//! is meant.
//!
//! The modules below find the sites. They go by the looks of the text, so each says what keeps
//! textbook grammars quiet.

mod equations;
mod keywords;
mod l_system;
mod operators;
mod pasted;
mod rest_of_stack;
mod scripts;
mod separators;
mod survey;
mod words;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use parikh_grammar::Grammar;
use parikh_syntax::Span;

use super::Lowering;
use crate::name::in_quotes;
use crate::{Code, Diagnostic, Edit, Fix, Severity};
use survey::Survey;

/// The most further places that one warning points at.
const MOST_RELATED: usize = 3;

/// One place with two readings.
struct Site {
    /// What is said of it, such as "`*` is read as a letter".
    reading: String,
    /// How the other reading is written. Sites with the same advice share a warning.
    advice: &'static str,
    /// What the warning underlines.
    span: Span,
    /// All that has another reading. An error in there has the same cause.
    extent: Span,
    /// Edits for each other reading, by the title of their fix.
    meant: Vec<(&'static str, Vec<Edit>)>,
    /// Edits that keep the reading, and say so.
    kept: Vec<Edit>,
}

impl Site {
    /// A site at some letters, which quotes would keep as they are.
    fn of_letters(text: &str, letters: &[Span], advice: &'static str) -> Self {
        let (first, last) = (letters[0], letters[letters.len() - 1]);
        Self {
            reading: format!("`{}` is read as a letter", first.of(text)),
            advice,
            span: first,
            extent: first.to(last),
            meant: Vec::new(),
            kept: letters.iter().map(|&span| Edit::new(span, in_quotes(span.of(text)))).collect(),
        }
    }

    /// A site at a word that a compact file splits into these letters.
    fn of_word(text: &str, letters: &[Span], advice: &'static str) -> Self {
        let site = Self::of_letters(text, letters, advice);
        if letters.len() == 1 {
            return site;
        }
        let reading = format!("`{}` is read as {} letters", site.extent.of(text), letters.len());
        Self { reading, span: site.extent, ..site }
    }

    fn within(self, extent: Span) -> Self {
        Self { extent, ..self }
    }

    /// Adds the reading in which `replacement` stands for the extent.
    fn or_else(mut self, title: &'static str, replacement: impl Into<String>) -> Self {
        self.meant.push((title, vec![Edit::new(self.extent, replacement)]));
        self
    }
}

/// Sites that do not overlap. Of two that would, the one that is found first stays.
#[derive(Default)]
struct Sites(BTreeMap<usize, Site>);

impl Sites {
    fn covers(&self, span: Span) -> bool {
        let earlier = self.0.range(..span.end.max(span.start + 1)).next_back();
        earlier.is_some_and(|(_, site)| span.start < site.extent.end)
    }

    fn add(&mut self, site: Site) {
        if !self.covers(site.extent) {
            self.0.insert(site.extent.start, site);
        }
    }
}

/// One edit with the effect of several. Of those that overlap, the first counts.
pub(super) fn merged(mut edits: Vec<Edit>, text: &str) -> Option<Edit> {
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|later, earlier| later == earlier || later.span.start < earlier.span.end);
    let span = edits.first()?.span.to(edits.last()?.span);
    let edited = Edit::apply(&edits, &text[..span.end]);
    Some(Edit::new(span, &edited[span.start..]))
}

impl Lowering<'_> {
    pub(super) fn doubt_grammar(&mut self, grammar: &Grammar) {
        let mut sites = Sites::default();
        rest_of_stack::find(self, &mut sites);
        if let Some(survey) = Survey::of(self) {
            pasted::find(&survey, &mut sites);
            words::find(&survey, &mut sites);
            separators::find(&survey, &mut sites);
            operators::find(&survey, &mut sites);
            scripts::find(&survey, &mut sites);
            keywords::find(&survey, &mut sites);
        }
        operators::find_in_ebnf(self, &mut sites);
        if sites.0.is_empty() {
            l_system::warn(self, grammar);
        }
        self.report_sites(sites);
    }

    pub(super) fn doubt_equations(&mut self) {
        let mut sites = Sites::default();
        equations::find(self, &mut sites);
        self.report_sites(sites);
    }

    fn report_sites(&mut self, sites: Sites) {
        let mut kinds: IndexMap<&str, Vec<Site>> = IndexMap::new();
        for site in sites.0.into_values() {
            kinds.entry(site.advice).or_default().push(site);
        }
        for sites in kinds.values() {
            if !self.explain_faults(sites) {
                self.diagnostics.push(warning(sites, self.text));
            }
        }
    }

    /// Keeps just the first of the errors within these sites, and gives it their fixes. Tells
    /// whether there is one.
    fn explain_faults(&mut self, sites: &[Site]) -> bool {
        let is_within = |found: &mut Diagnostic| {
            let earlier = &sites[..sites.partition_point(|it| it.extent.start <= found.span.start)];
            found.is_fault()
                && found.code != Code::Limit
                && earlier.last().is_some_and(|site| found.span.start < site.extent.end)
        };
        let faults = self.diagnostics.extract_if(.., is_within);
        let Some(mut first) = faults.min_by_key(|fault| fault.span) else { return false };
        first.note(sites[0].advice);
        first.fixes.splice(0..0, other_readings(sites, self.text));
        self.diagnostics.push(first);
        true
    }
}

fn warning(sites: &[Site], text: &str) -> Diagnostic {
    let Site { reading, advice, span, .. } = &sites[0];
    let mut warning = Diagnostic::new(Code::Ambiguous, *span, format!("{reading}; {advice}"));
    warning.severity = Severity::Warning;
    for site in sites[1..].iter().take(MOST_RELATED) {
        warning.related.push((site.span, site.reading.clone()));
    }
    warning.fixes = other_readings(sites, text);
    let kept = sites.iter().flat_map(|site| site.kept.iter().cloned()).collect();
    if let Some(edit) = merged(kept, text) {
        warning.fix("Keep this reading, and spell it out", edit);
    }
    warning
}

fn other_readings(sites: &[Site], text: &str) -> Vec<Fix> {
    let mut readings: IndexMap<&str, Vec<Edit>> = IndexMap::new();
    for (title, edits) in sites.iter().flat_map(|site| &site.meant) {
        readings.entry(title).or_default().extend(edits.iter().cloned());
    }
    let fix =
        |(title, edits): (&str, _)| Some(Fix { title: title.into(), edit: merged(edits, text)? });
    readings.into_iter().filter_map(fix).collect()
}
