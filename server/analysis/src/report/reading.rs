//! What a reader of any result must know about how the file is read.

use parikh_frontends::{Code, Diagnostic, Sort};
use parikh_prover::Subject;
use parikh_schemes::Paths;

use crate::Snapshot;

/// The most nonterminals that a message lists.
const MOST_LISTED: usize = 5;

impl Snapshot {
    /// The diagnostics that bear on which language the results are about. They need no search, but
    /// wait for the translation of a scheme. All rules that the start symbol never leads to share one.
    pub fn reading_diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = Vec::from_iter(self.unreached_rules());
        if self.translated.as_ref().is_some_and(|own| own.language(Paths::ToLeaves).is_ok()) {
            found.extend(self.remarks_on_translation());
        }
        for diagnostic in &self.lowered.diagnostics {
            if !diagnostic.is_fault() && !self.is_only_about_claims(diagnostic) {
                found.push(diagnostic.clone());
            }
        }
        // A scheme has a warning at each unused rule. Those must not crowd out the others.
        let rules = self.lowered.scheme.as_ref().map_or(&[][..], |file| &file.rules);
        let is_at_head = |it: &Diagnostic| rules.iter().any(|rule| rule.head == it.span);
        found.sort_by_cached_key(|it| (it.code != Code::Ambiguous, is_at_head(it)));
        found
    }

    /// Whether it is about a scheme's automaton, or a comment that is no assertion.
    fn is_only_about_claims(&self, diagnostic: &Diagnostic) -> bool {
        let is_prose = || diagnostic.span.of(&self.text).to_lowercase().starts_with("assert");
        match diagnostic.code {
            Code::Ignored => self.lowered.scheme.is_some() || is_prose(),
            code => code == Code::Unknown,
        }
    }

    /// One warning for all the nonterminals that the start symbol never leads to.
    pub(super) fn unreached_rules(&self) -> Option<Diagnostic> {
        let Subject::Grammar(grammar, _) = &*self.lowered.subject else { return None };
        if self.lowered.scheme.is_some() || self.has_faults() {
            return None;
        }
        let (names, reached) =
            (&self.lowered.names[Sort::Nonterminal], grammar.reached_from(vec![grammar.start]));
        let compared = self.compared_nonterminals(grammar);
        let mut is_written = vec![self.lowered.system.is_none(); grammar.nonterminals];
        for rule in &grammar.rules[..self.lowered.system.map_or(0, |system| system.written)] {
            is_written[rule.head] = true;
        }
        let is_unreached = |head: usize| {
            !compared[head] && head < names.len() && !reached[head] && is_written[head]
        };
        let first = grammar.rules.iter().position(|rule| is_unreached(rule.head))?;
        let unreached: Vec<usize> = (0..names.len()).filter(|&head| is_unreached(head)).collect();
        let mut listed = Vec::new();
        for &head in unreached.iter().take(MOST_LISTED) {
            listed.push(format!("`{}`", names[head]));
        }
        let mut list = listed.join(", ");
        if unreached.len() > listed.len() {
            list += &format!(" and {} more", unreached.len() - listed.len());
        }
        let whose = if unreached.len() == 1 { "its" } else { "their" };
        let start = match self.lowered.system {
            Some(_) => "axiom".into(),
            None => format!("start symbol `{}`", names[grammar.start]),
        };
        let message = format!("the {start} never leads to {list}, so {whose} rules play no part");
        Some(Diagnostic::new(Code::Unused, self.lowered.rules[first].head, message))
    }
}
