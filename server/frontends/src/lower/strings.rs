//! Strings in claims about another tool's file. Each stands for every token that is just that text.

use parikh_automata::Letter;
use parikh_formats::{Reading, literal_name};
use parikh_syntax::Kind;
use parikh_syntax::{Parse, is_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::runs::{Piece, name_of};
use crate::name::{in_quotes, natural_order, quoted};
use crate::{Code, Edit, Sort};

/// The most terminals that an error lists.
const MOST_LISTED: usize = 8;

#[derive(Default)]
pub(super) struct Strings {
    /// The letters that are just a text. They come before a token of that name.
    pub(super) exact: FxHashMap<String, Vec<Letter>>,
    /// The letters that have it among other texts.
    sometimes: FxHashMap<String, Vec<Letter>>,
    /// The characters that are letters only for the sake of a claim or a model.
    pub(super) split_off: FxHashSet<Letter>,
    /// Why the texts of some tokens are not known.
    lacking: Option<String>,
    /// Whether a choice of letters can stand where the lowering is.
    pub(super) allows_choice: bool,
    pub(super) spelled_out: Vec<Edit>,
}

impl Lowering<'_> {
    /// Gives the letter of each terminal. A token that neither a rule nor an assertion mentions has
    /// none, or each hull would say of it that it never occurs.
    pub(super) fn name_terminals(
        &mut self,
        reading: &Reading,
        assertions: &Parse,
    ) -> Vec<Option<Letter>> {
        let (mut claimed, mut strings) = (FxHashSet::default(), FxHashSet::default());
        assertions.root().walk(&mut |_, token| {
            if token.kind == Kind::Quoted {
                strings.insert(name_of(token));
            }
            if token.kind.is_atom() {
                claimed.extend([name_of(token), token.text.into()]);
            }
        });
        for text in reading.terminals.iter().filter(|it| it.is_used).flat_map(|it| &it.texts.listed)
        {
            strings.remove(text.as_str());
        }
        let mut mentioned =
            Vec::from_iter(reading.terminals.iter().enumerate().filter(|(_, it)| {
                it.is_used
                    || it.texts.is_one() && strings.contains(it.texts.listed[0].as_str())
                    || it.is_token && it.name != "w" && claimed.contains(it.name.as_str())
            }));
        mentioned.sort_by_cached_key(|(_, terminal)| natural_order(&terminal.name));
        let mut letters = vec![None; reading.terminals.len()];
        for (number, terminal) in mentioned {
            let letter = self.intern(Sort::Letter, &terminal.name);
            letters[number] = Some(letter);
            // A bare `ε` is the empty word, even beside the literal `'ε'`.
            if terminal.is_token {
                self.splitter.learn(&terminal.name);
            }
            self.spellings.insert(terminal.name.clone(), letter);
            let strings = &mut self.strings;
            strings.split_off.extend(terminal.is_split_off.then_some(letter));
            let answering =
                if terminal.texts.is_one() { &mut strings.exact } else { &mut strings.sometimes };
            for text in &terminal.texts.listed {
                answering.entry(text.clone()).or_default().push(letter);
            }
            if let Some(span) = terminal.declaration {
                self.mark(Sort::Letter, letter, span, true);
            }
        }
        self.strings.lacking.clone_from(&reading.lacking);
        letters
    }

    /// If the piece is such a string: its letters, or nothing after an error.
    pub(super) fn letters_of_string(&mut self, piece: &Piece) -> Option<Option<Vec<Letter>>> {
        if !piece.is_quoted {
            return None;
        }
        let name = literal_name(&piece.name);
        let answering = |of: &FxHashMap<_, Vec<_>>| of.get(&name).cloned().unwrap_or_default();
        let (exact, sometimes) =
            (answering(&self.strings.exact), answering(&self.strings.sometimes));
        if let Some(&other) = sometimes.first() {
            let cause =
                format!("`{}` has other texts too", self.names[Sort::Letter as usize][other]);
            return Some(self.ask_which(piece, &[exact, sometimes].concat(), &cause));
        }
        let Some(&first) = exact.first() else {
            let cause = self.strings.lacking.as_ref()?;
            let message = format!("{cause}, so it is not known which token has this text");
            return Some(self.reject(Code::Undefined, piece.span, message));
        };
        // A token such as `_x` is shown in quotes, and so may be pasted in them.
        let is_as_shown = piece.span.of(self.text) == quoted(&piece.name);
        let named =
            self.find(Sort::Letter, &piece.name).filter(|it| is_as_shown && !exact.contains(it));
        if let Some(named) = named {
            return Some(self.ask_which(
                piece,
                &[&[named], &exact[..]].concat(),
                "a token has this name",
            ));
        }
        self.mark(Sort::Letter, first, piece.span, false);
        Some(Some(exact))
    }

    /// Reports a string that could mean any of these letters.
    pub(super) fn ask_which<T>(
        &mut self,
        piece: &Piece,
        letters: &[Letter],
        cause: &str,
    ) -> Option<T> {
        let names = &self.names[Sort::Letter as usize];
        let is_bare = |name: &str| is_name(name.trim_start_matches('_'));
        let written = |&letter: &Letter| match &names[letter] {
            name if is_bare(name) => name.clone(),
            name => in_quotes(name),
        };
        let names = Vec::from_iter(letters.iter().take(MOST_LISTED).map(written));
        let message = format!("this string could mean `{}`, and {cause}", names.join("` or `"));
        let error = self.report(Code::Ambiguous, piece.span, message);
        for name in names {
            error.fix(format!("Name the terminal `{name}`"), Edit::new(piece.span, name));
        }
        None
    }

    /// The names of letters as a claim in a `.ixg` writes them.
    pub(super) fn written(&self, letters: &[Letter]) -> Vec<String> {
        letters.iter().map(|&letter| quoted(&self.names[Sort::Letter as usize][letter])).collect()
    }
}
