//! Renaming. A new name can change how runs are split, so each attempt is lowered again and compared with the old file.
//! The attempts go from the least change to the most: the name alone, then with every run spaced out, then declared.

use parikh_syntax::{Kind, Node, Span, is_name};

use crate::lower::prepend_line;
use crate::model::{Entity, Lowered, Occurrence};
use crate::name::{canonical, is_empty_word, quoted};
use crate::{Edit, Snapshot, Sort, Topic};

impl Snapshot {
    /// The name at `offset` that can be renamed, and its place.
    pub fn renamable(&self, offset: usize) -> Option<(Span, String)> {
        self.root()?;
        self.lowered.occurrence_at(offset).map(|found| (found.span, self.lowered.name(found.entity).into()))
    }

    /// The edits that rename what is at `offset` and leave the meaning as it is. `Err` says why there are none.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Edit>, String> {
        let root = self.root().ok_or("names cannot be changed in this notation")?;
        let entity = self.lowered.occurrence_at(offset).ok_or("there is no name here")?.entity;
        if self.has_faults() {
            return Err("mend the errors first: in a broken line a name could be missed".into());
        }
        let (new, name) = (new.trim(), canonical(new.trim()));
        let symbolic =
            matches!(entity.sort, Sort::Letter | Sort::Index) && !new.is_empty() && !new.contains(char::is_control);
        if !(is_name(new) || symbolic) || is_empty_word(new) {
            return Err(format!("`{new}` cannot be a name"));
        }
        let scoped = matches!(entity.sort, Sort::State | Sort::Position);
        if !scoped
            && self.lowered.names[entity.sort]
                .iter()
                .enumerate()
                .any(|(other, known)| *known == name && other != entity.number)
        {
            return Err(format!("`{new}` is in use"));
        }
        let plain: Vec<Edit> = self
            .lowered
            .occurrences_of(entity)
            .map(|found| Edit::new(found.span, self.spelling(root, found, new)))
            .collect();
        let spaced = self.spaced_out(root, entity, new);
        let declared =
            |edits: &[Edit]| [&self.declaration(root, entity, &name).into_iter().collect::<Vec<_>>(), edits].concat();
        let attempts = [plain.clone(), declared(&plain), spaced.clone(), declared(&spaced)];
        let mut safe =
            attempts.into_iter().filter(|edits| self.means_the_same(&Edit::apply(edits, &self.text), entity, &name));
        safe.next().ok_or_else(|| format!("renaming to `{new}` would change what the file means"))
    }

    fn spelling(&self, root: Node, found: &Occurrence, new: &str) -> String {
        let mut inside_string = false;
        if self.topic() == Topic::Equations {
            let strictly_inside = |span: Span| span.start < found.span.start && found.span.end < span.end;
            let statement = root.nodes().find(|statement| statement.span().touches(found.span));
            statement.into_iter().for_each(|node| {
                node.walk(&mut |_, token| inside_string |= token.kind == Kind::Quoted && strictly_inside(token.span))
            });
        }
        match inside_string {
            true if new.chars().count() == 1 => new.replace('\\', "\\\\").replace('"', "\\\""),
            true => format!("\" {} \"", quoted(new)),
            false if is_name(new) => new.into(),
            false => quoted(new),
        }
    }

    /// The renaming, with a space between all symbols that touch, and brackets around indices that have none.
    fn spaced_out(&self, root: Node, entity: Entity, new: &str) -> Vec<Edit> {
        let (all, mut edits, mut bracketed) = (&self.lowered.occurrences, Vec::new(), false);
        let mut strings = Vec::new();
        root.walk(&mut |_, token| strings.extend((token.kind == Kind::Quoted).then_some(token.span)));
        for (at, found) in all.iter().enumerate() {
            let old = found.span.of(&self.text);
            let mut text = if found.entity == entity { self.spelling(root, found, new) } else { old.into() };
            let next = all
                .get(at + 1)
                .filter(|next| matches!(&self.text[found.span.end.min(next.span.start)..next.span.start], "" | "_"));
            let index_follows = next.is_some_and(|next| next.entity.sort == Sort::Index);
            let in_string = strings[..strings.partition_point(|span| span.start <= found.span.start)]
                .last()
                .is_some_and(|span| found.span.end < span.end);
            if found.entity.sort == Sort::Nonterminal && index_follows {
                (text, bracketed) = (text + "[", true);
            } else {
                text += if bracketed && !index_follows { "]" } else { "" };
                text += if next.is_some() && !in_string { " " } else { "" };
                bracketed &= index_follows;
            }
            let span = Span::new(
                found.span.start,
                next.filter(|_| index_follows).map_or(found.span.end, |next| next.span.start),
            );
            edits.extend((text != span.of(&self.text)).then(|| Edit::new(span, text)));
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
        Some(prepend_line(root, &self.text, &format!("{keyword} {}", names.collect::<Vec<_>>().join(" "))))
    }

    fn means_the_same(&self, text: &str, entity: Entity, new: &str) -> bool {
        let after = self.notation.read_afresh(text);
        // Each use with its name, and which use was the first of the same thing. Declarations may have been added.
        let uses = |lowered: &Lowered, renamed: Option<Entity>| -> Vec<(Sort, String, usize)> {
            let mut seen = indexmap::IndexSet::new();
            let kept = lowered.occurrences.iter().map(|found| (found.entity, found.defines));
            let kept = kept.filter(|(own, defines)| {
                own.sort != Sort::Notation && !(*defines && matches!(own.sort, Sort::Letter | Sort::Variable))
            });
            kept.map(|(own, _)| {
                (own.sort, if Some(own) == renamed { new } else { lowered.name(own) }.into(), seen.insert_full(own).0)
            })
            .collect()
        };
        let shape = |lowered: &Lowered| {
            (lowered.subject.dimension(), lowered.rules.len(), lowered.equations.len(), lowered.assertions.len())
        };
        !after.has_faults()
            && shape(&after) == shape(&self.lowered)
            && uses(&after, None) == uses(&self.lowered, Some(entity))
    }
}
