//! The editor features of recursion schemes, which have no tree of Parikh's own syntax.

use parikh_frontends::model::scheme::SchemeFile;
use parikh_frontends::model::{Entity, Lowered, Shape};
use parikh_frontends::name::{in_quotes, quoted};
use parikh_frontends::{Edit, Sort, show};
use parikh_schemes::Name;
use parikh_syntax::{Span, is_claim_keyword};

use super::Outline;
use crate::Snapshot;
use crate::markup::Markup;

impl Snapshot {
    /// The type of a name, if it has one.
    pub(super) fn hover_type(&self, entity: Entity) -> Option<Markup> {
        let (noun, name) = match entity.sort {
            Sort::Nonterminal => ("Nonterminal", Name::Nonterminal(entity.number)),
            Sort::Letter => ("Terminal", Name::Terminal(entity.number)),
            Sort::Position => ("Parameter", Name::Variable(entity.number)),
            _ => return None,
        };
        self.lowered.scheme.as_ref()?;
        let mut markup = Markup::default();
        let own = self.lowered.name(entity);
        match self.lowered.sound_scheme().map(|scheme| scheme.type_of(name)) {
            Some(Some((ty, order))) => {
                markup.strong(noun).prose(" ").code(format!("{own} : {ty}"));
                markup.prose(format!(", of order {order}"));
            }
            // A variable of a counter's formula.
            Some(None) => return None,
            None => {
                markup.strong(noun).prose(" ").code(own);
            }
        }
        Some(markup)
    }

    /// The rules of one nonterminal that follow each other are one entry.
    pub(super) fn scheme_outline(&self, file: &SchemeFile) -> Vec<Outline> {
        let mut entries: Vec<Outline> = Vec::new();
        for rule in &file.rules {
            let name = rule.head.of(&self.text);
            match entries.last_mut() {
                _ if name == "_fun" => {}
                Some(last) if last.name == name => last.span = last.span.to(rule.span),
                _ => entries.push(Outline {
                    name: name.into(),
                    sort: Some(Sort::Nonterminal),
                    span: rule.span,
                    focus: rule.head,
                }),
            }
        }
        for assertion in &self.lowered.assertions {
            let focus = assertion.statement;
            let (name, span) = match file.automaton {
                Some(section) if assertion.shape == Shape::Automaton => ("automaton", section),
                _ => (focus.of(&self.text), focus),
            };
            let name = show::clipped(name, super::outline::NAME_WIDTH);
            entries.push(Outline { name, sort: None, span, focus });
        }
        entries.sort_by_key(|entry| entry.span);
        entries
    }

    pub(super) fn rename_in_scheme(
        &self,
        file: &SchemeFile,
        entity: Entity,
        new: &str,
    ) -> Result<Vec<Edit>, String> {
        if !parikh_schemes::is_name(new) {
            return Err(format!("`{new}` cannot be a name"));
        }
        match (entity.sort, new.starts_with(char::is_uppercase)) {
            (Sort::Nonterminal, false) => return Err("a nonterminal starts with a capital".into()),
            (Sort::Letter, true) => return Err("only a nonterminal starts with a capital".into()),
            _ => {}
        }
        let in_claim = if is_claim_keyword(new) { in_quotes(new) } else { quoted(new) };
        let mut edits = Vec::new();
        for found in self.lowered.occurrences_of(entity) {
            let is_claimed = entity.sort == Sort::Letter && is_inside(found.span, &file.comments);
            edits.push(Edit::new(found.span, if is_claimed { &in_claim } else { new }));
        }
        let after = self.notation.read_afresh(&Edit::apply(&edits, &self.text));
        // The name of this state is its meaning.
        let is_top =
            entity.sort == Sort::State && (new == "top") != (self.lowered.name(entity) == "top");
        // The automaton may have transitions for a terminal that no rule has so far.
        if is_top || after.has_faults() || bindings(&after) != bindings(&self.lowered) {
            return Err(format!("renaming to `{new}` would change what the file means"));
        }
        Ok(edits)
    }
}

fn is_inside(span: Span, comments: &[Span]) -> bool {
    let earlier = &comments[..comments.partition_point(|comment| comment.start <= span.start)];
    earlier.last().is_some_and(|comment| span.end <= comment.end)
}

/// For each place of a name: its sort, and how many other things are named before that one is.
fn bindings(lowered: &Lowered) -> Vec<(Sort, usize)> {
    let mut seen = indexmap::IndexSet::new();
    let entities = lowered.occurrences.iter().map(|found| found.entity);
    entities.map(|entity| (entity.sort, seen.insert_full(entity).0)).collect()
}
