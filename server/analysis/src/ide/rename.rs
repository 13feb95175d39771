//! Renaming. A new name can change how runs are split, so each attempt is lowered again and
//! compared with the old file. The attempts go from the least change to the most: the name alone,
//! then with every run spaced out, then declared.

use indexmap::IndexSet;
use parikh_frontends::model::{Entity, Lowered, Occurrence};
use parikh_frontends::name::{canonical, is_empty_word, quoted};
use parikh_frontends::{Edit, Sort, prepend_line};
use parikh_syntax::{Kind, Node, Span, Topic, is_claim_keyword, is_name};

use crate::Snapshot;

/// The quoted strings of a file, in order.
struct Strings(Vec<Span>);

impl Strings {
    fn of(root: Node) -> Self {
        let mut spans = Vec::new();
        root.walk(&mut |_, token| {
            if token.kind == Kind::Quoted {
                spans.push(token.span);
            }
        });
        Self(spans)
    }

    /// Whether `span` lies between the quotes of one.
    fn enclose(&self, span: Span) -> bool {
        let earlier = &self.0[..self.0.partition_point(|string| string.start <= span.start)];
        earlier.last().is_some_and(|string| span.end < string.end)
    }
}

/// A use of a name, in a form that can be compared between two versions of a file.
#[derive(PartialEq)]
struct Use<'a> {
    sort: Sort,
    name: &'a str,
    /// How many other things are used before this one is first.
    rank: usize,
}

/// The declarations of letters and variables are left out, since a renaming may add them.
fn uses<'a>(lowered: &'a Lowered, name_of: impl Fn(Entity) -> &'a str) -> Vec<Use<'a>> {
    let mut seen = IndexSet::new();
    let mut uses = Vec::new();
    for &Occurrence { entity, defines, .. } in &lowered.occurrences {
        if entity.sort == Sort::Notation
            || defines && matches!(entity.sort, Sort::Letter | Sort::Variable)
        {
            continue;
        }
        uses.push(Use {
            sort: entity.sort,
            name: name_of(entity),
            rank: seen.insert_full(entity).0,
        });
    }
    uses
}

/// The new name as it must be written in the place of the old one.
fn written(new: &str, in_string: bool) -> String {
    if !in_string {
        if is_name(new) { new.into() } else { quoted(new) }
    } else if new.chars().count() == 1 {
        new.replace('\\', "\\\\").replace('"', "\\\"")
    } else {
        format!("\" {} \"", quoted(new))
    }
}

impl Snapshot {
    /// The name at `offset` that can be renamed, and its place.
    pub fn renamable(&self, offset: usize) -> Option<(Span, String)> {
        if self.lowered.scheme.is_none() {
            self.root()?;
        }
        self.lowered
            .occurrence_at(offset)
            .map(|found| (found.span, self.lowered.name(found.entity).into()))
    }

    /// The edits that rename what is at `offset` and leave the meaning as it is. `Err` says why
    /// there are none.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Edit>, String> {
        let root = self.root().ok_or("names cannot be changed in this notation");
        if self.lowered.scheme.is_none() {
            root?;
        }
        let entity = self.lowered.occurrence_at(offset).ok_or("there is no name here")?.entity;
        if self.has_faults() {
            return Err("mend the errors first: in a broken line a name could be missed".into());
        }
        if let Some(file) = &self.lowered.scheme {
            return self.rename_in_scheme(file, entity, new.trim());
        }
        let root = root?;
        let (new, name) = (new.trim(), canonical(new.trim()));
        let symbolic = matches!(entity.sort, Sort::Letter | Sort::Index)
            && !new.is_empty()
            && !new.contains(char::is_control);
        if !(is_name(new) || symbolic) || is_empty_word(new) {
            return Err(format!("`{new}` cannot be a name"));
        }
        let scoped = matches!(entity.sort, Sort::State | Sort::Position);
        let namesake = self.lowered.names[entity.sort].iter().position(|known| *known == name);
        if !scoped && namesake.is_some_and(|number| number != entity.number) {
            return Err(format!("`{new}` is in use"));
        }
        let strings = Strings::of(root);
        let mut plain = Vec::new();
        for found in self.lowered.occurrences_of(entity) {
            plain.push(Edit::new(found.span, self.written_at(found, new, &strings)));
        }
        let is_safe =
            |edits: &[Edit]| self.means_the_same(&Edit::apply(edits, &self.text), entity, &name);
        for mut edits in [plain, self.spaced_out(&strings, entity, new)] {
            if is_safe(&edits) {
                return Ok(edits);
            }
            let Some(declaration) = self.declaration(root, entity, &name) else { continue };
            edits.insert(0, declaration);
            if is_safe(&edits) {
                return Ok(edits);
            }
        }
        Err(format!("renaming to `{new}` would change what the file means"))
    }

    /// In a claim, a letter that is named like a connective needs quotes.
    fn written_at(&self, found: &Occurrence, new: &str, strings: &Strings) -> String {
        let in_string = strings.enclose(found.span);
        let needs_quotes = found.entity.sort == Sort::Letter
            && is_claim_keyword(new)
            && !in_string
            && self.lowered.assertions.iter().any(|claim| claim.span.touches(found.span));
        if needs_quotes { format!("\"{new}\"") } else { written(new, in_string) }
    }

    /// The occurrence after number `at`, if at most a `_` is between them.
    fn touching_next(&self, at: usize) -> Option<&Occurrence> {
        let (found, next) = (&self.lowered.occurrences[at], self.lowered.occurrences.get(at + 1)?);
        let between = &self.text[found.span.end.min(next.span.start)..next.span.start];
        matches!(between, "" | "_").then_some(next)
    }

    /// The renaming, with a space between all symbols that touch, and brackets around indices that
    /// have none.
    fn spaced_out(&self, strings: &Strings, entity: Entity, new: &str) -> Vec<Edit> {
        let mut edits = Vec::new();
        let mut in_bracket = false;
        for (at, found) in self.lowered.occurrences.iter().enumerate() {
            let in_string = strings.enclose(found.span);
            let mut text = if found.entity == entity {
                self.written_at(found, new, strings)
            } else {
                found.span.of(&self.text).into()
            };
            let mut span = found.span;
            let next = self.touching_next(at);
            let next_index = next.filter(|next| next.entity.sort == Sort::Index);
            if let Some(index) = next_index {
                // This takes in the `_`.
                span.end = index.span.start;
            } else if in_bracket {
                text.push(']');
                in_bracket = false;
            }
            if found.entity.sort == Sort::Nonterminal && next_index.is_some() {
                text.push('[');
                in_bracket = true;
            } else if next.is_some() && !in_string {
                text.push(' ');
            }
            if text != span.of(&self.text) {
                edits.push(Edit::new(span, text));
            }
        }
        edits
    }

    /// A declaration that makes the new name known. One of letters must have them all.
    fn declaration(&self, root: Node, entity: Entity, new: &str) -> Option<Edit> {
        let keyword = match (entity.sort, self.topic()) {
            _ if self.lowered.occurrences_of(entity).any(|found| found.defines) => return None,
            (Sort::Letter, Topic::Grammar) => "terminals",
            (Sort::Letter, Topic::Equations) => "alphabet",
            (Sort::Variable, _) => "variables",
            _ => return None,
        };
        let names = self.lowered.names[entity.sort]
            .iter()
            .enumerate()
            .map(|(number, name)| quoted(if number == entity.number { new } else { name }));
        Some(prepend_line(
            root,
            &self.text,
            &format!("{keyword} {}", names.collect::<Vec<_>>().join(" ")),
        ))
    }

    fn means_the_same(&self, text: &str, entity: Entity, new: &str) -> bool {
        let after = self.notation.read_afresh(text);
        let renamed = |own: Entity| if own == entity { new } else { self.lowered.name(own) };
        let shape = |lowered: &Lowered| {
            (
                lowered.subject.dimension(),
                lowered.rules.len(),
                lowered.equations.len(),
                lowered.assertions.len(),
            )
        };
        !after.has_faults()
            && shape(&after) == shape(&self.lowered)
            && uses(&after, |own| after.name(own)) == uses(&self.lowered, renamed)
    }
}
