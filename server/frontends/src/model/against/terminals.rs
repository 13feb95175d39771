//! Which terminal of one file is which of another.
//!
//! A name that is shown may be a text, a token's name or the spelling of a class, and the three can
//! look alike. So like is only ever held against like.

use parikh_automata::Letter;
use parikh_formats::{Characters, Format, Terminal, text_of};
use rustc_hash::FxHashMap;

use crate::model::{Lowered, Sort};

/// The most tokens that a remark names.
const MOST_LISTED: usize = 4;

/// What a terminal is known by.
pub(super) struct Marks<'a> {
    pub(super) name: &'a str,
    /// The one text that it has.
    text: Option<String>,
    /// Nothing in Parikh's own notation, where a name may be meant as any of the three.
    foreign: Option<(Format, &'a Terminal)>,
}

impl<'a> Marks<'a> {
    /// Those of each letter.
    pub(super) fn of(lowered: &'a Lowered, format: Option<Format>) -> Vec<Self> {
        let read = lowered.reading.iter().flat_map(|reading| &reading.terminals);
        let read = FxHashMap::from_iter(read.map(|terminal| (terminal.name.as_str(), terminal)));
        let each = lowered.names[Sort::Letter].iter().map(|name| {
            let foreign = format.zip(read.get(name.as_str()).copied());
            let text = foreign.map_or_else(|| Some(text_of(name)), |it| it.1.text.clone());
            Self { name, text, foreign }
        });
        each.collect()
    }

    /// Its characters, if it is one, or any of a class.
    pub(super) fn characters(&self) -> Option<Characters> {
        let class = self.foreign.and_then(|it| it.1.characters.clone());
        class.or_else(|| Some(Characters::one(self.text.as_ref()?.parse().ok()?)))
    }

    fn pattern(&self) -> Option<&str> {
        self.foreign?.1.pattern.as_deref()
    }

    fn is_named(&self) -> bool {
        self.foreign.is_some_and(|it| it.1.is_named)
    }

    fn is_of(&self, test: impl Fn(Format) -> bool) -> bool {
        self.foreign.is_some_and(|it| test(it.0))
    }

    /// Whether its file says that it matches just its text. Bison's alias may be a mere description.
    fn is_one_string(&self) -> bool {
        self.text.is_some() && self.is_of(|format| format.has_tokens() && format != Format::Yacc)
    }

    /// Whether it may be the name of `token`, which is shown like it.
    fn names(&self, token: &Self) -> bool {
        match self.foreign {
            None => true,
            _ if !token.is_named() => false,
            _ if self.is_named() => !(self.is_one_string() && token.is_one_string()),
            // BNF has no tokens, and people write `"NUMBER"` for one.
            Some((format, own)) => format == Format::Bnf && !own.is_token && token.text.is_none(),
        }
    }
}

/// A `.ixg` from `parikh convert` has kept the names, and lost the texts and the patterns.
fn has_only_names(all: &[Marks]) -> bool {
    all.iter().any(|marks| marks.foreign.is_none())
}

/// For each terminal, the first that is the same pattern without a name, or else itself.
pub(super) fn first_alike(all: &[Marks], others: &[Marks]) -> Vec<Letter> {
    if has_only_names(others) {
        return Vec::from_iter(0..all.len());
    }
    let (mut firsts, mut letters) = (FxHashMap::default(), Vec::new());
    for (letter, marks) in all.iter().enumerate() {
        letters.push(match marks.pattern() {
            Some(pattern) if !marks.is_named() => *firsts.entry(pattern).or_insert(letter),
            _ => letter,
        });
    }
    letters
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Pattern,
    Text,
    Name,
}

impl Key {
    fn of<'a>(self, marks: &'a Marks) -> Option<&'a str> {
        match self {
            Self::Pattern => marks.pattern(),
            Self::Text => marks.text.as_deref(),
            Self::Name => Some(marks.name),
        }
    }
}

/// For each terminal of the model, the one with its pattern, its text or its name. `firsts` has the
/// [`first_alike`] of both files.
pub(super) fn counterparts(
    own: &[Marks],
    model: &[Marks],
    firsts: [&[Letter]; 2],
) -> Vec<Option<Letter>> {
    let (mut found, mut is_taken) = (vec![None; model.len()], vec![false; own.len()]);
    let keys = if has_only_names(own) || has_only_names(model) {
        [Key::Name, Key::Text, Key::Pattern]
    } else {
        [Key::Pattern, Key::Text, Key::Name]
    };
    for key in keys {
        let mut holders: FxHashMap<&str, [Vec<Letter>; 2]> = FxHashMap::default();
        for (side, all) in [own, model].into_iter().enumerate() {
            for (letter, marks) in all.iter().enumerate().filter(|it| firsts[side][it.0] == it.0) {
                let is_free = if side == 0 { !is_taken[letter] } else { found[letter].is_none() };
                if let Some(value) = key.of(marks).filter(|_| is_free) {
                    holders.entry(value).or_default()[side].push(letter);
                }
            }
        }
        // Those that share a pattern or a text are left to their names.
        for [mine, theirs] in holders.into_values() {
            let (&[mine], &[theirs]) = (&mine[..], &theirs[..]) else { continue };
            let (one, other) = (&own[mine], &model[theirs]);
            let share = |key: Key| key.of(one).is_some() && key.of(one) == key.of(other);
            if share(Key::Pattern) || share(Key::Text) || one.names(other) || other.names(one) {
                (found[theirs], is_taken[mine]) = (Some(mine), true);
            }
        }
    }
    firsts[1].iter().map(|&first| found[first]).collect()
}

/// A note on how the terminals are matched, if that may surprise.
pub(super) fn remark(
    own: &[Marks],
    model: &[Marks],
    own_firsts: &[Letter],
    found: &[Option<Letter>],
) -> Option<String> {
    let (mut changed, mut alone) = (Vec::new(), Vec::new());
    let mut is_matched = vec![false; own.len()];
    for (theirs, mine) in model.iter().zip(found) {
        let Some(mine) = *mine else {
            alone.push((theirs, own));
            continue;
        };
        is_matched[mine] = true;
        changed.extend(is_written_otherwise(&own[mine], theirs).then_some(own[mine].name));
    }
    for (mine, &first) in own.iter().zip(own_firsts) {
        if !is_matched[first] {
            alone.push((mine, model));
        }
    }
    if changed.is_empty() {
        return alone.into_iter().find_map(|(marks, others)| why_alone(marks, others.first()?));
    }
    let mut names = changed[..changed.len().min(MOST_LISTED)].join("`, `") + "`";
    if changed.len() > MOST_LISTED {
        names += &format!(" and {} more", changed.len() - MOST_LISTED);
    }
    Some(format!("matched by name, though written otherwise in the model: `{names}"))
}

fn is_written_otherwise(one: &Marks, other: &Marks) -> bool {
    if !one.is_of(Format::has_tokens) || !other.is_of(Format::has_tokens) {
        return false;
    }
    if let (Some(mine), Some(theirs)) = (&one.text, &other.text) {
        return mine != theirs;
    }
    let is_one_pattern = one.pattern().is_some() && one.pattern() == other.pattern();
    let [Some(mine), Some(theirs)] = [one, other].map(|marks| marks.foreign?.1.fingerprint) else {
        return false;
    };
    !is_one_pattern && (mine != theirs || one.text != other.text)
}

/// Says why a terminal has no counterpart in the file of `other`, which may yet have its texts.
fn why_alone(marks: &Marks, other: &Marks) -> Option<String> {
    let cause = match marks.characters() {
        Some(_) => return None,
        None if other.is_of(Format::spells_characters) => {
            "each terminal of the other grammar is a character"
        }
        None if marks.pattern().is_some() && marks.text.is_none() => {
            "a pattern is matched only with one that is written alike"
        }
        None => return None,
    };
    Some(format!("`{}` is one terminal, and {cause}", marks.name))
}
