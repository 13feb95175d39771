//! Strings that are asserted to be powers of one word. Their lengths say all about them.

use parikh_core::{Exhausted, deep, primitive_root};

use super::{Simplifier, pieces};
use crate::term::{Op, Term, Terms, Text};

/// The deepest regular expression that is looked through for a root.
const DEPTH: usize = 4;

impl Simplifier<'_> {
    /// Takes note if an asserted formula of the source makes a variable a power of a word.
    pub(super) fn note_root(&mut self, formula: Term) {
        let source = self.source;
        if let (Op::Member, &[word, regex]) = (source.op(formula), source.arguments(formula))
            && let Op::Variable(..) = source.op(word)
            && let Some(root) = root_of_all(source, regex, DEPTH)
        {
            self.source_roots.insert(word, root);
        }
    }

    /// Of two powers of one word, the shorter is a prefix and a suffix of the longer.
    pub(super) fn compare_powers(
        &mut self,
        op: &Op,
        of: &[Term],
    ) -> Result<Option<Term>, Exhausted> {
        let (comparison, words) = match (op, of) {
            _ if self.roots.is_empty() => return Ok(None),
            (Op::Equal, &[left, right]) => (Op::Equal, [left, right]),
            (Op::Contains, &[whole, part]) => (Op::AtMost, [part, whole]),
            (Op::PrefixOf | Op::SuffixOf, &[part, whole]) => (Op::AtMost, [part, whole]),
            _ => return Ok(None),
        };
        let root = |piece: Term| match self.terms.op(piece) {
            Op::Text(text) => root_of(text),
            _ => self.roots.get(&piece).cloned(),
        };
        if common(words.iter().flat_map(|&word| pieces(&self.terms, word)).map(root)).is_none() {
            return Ok(None);
        }
        let lengths = [self.make(Op::Length, &words[..1])?, self.make(Op::Length, &words[1..])?];
        self.make(comparison, &lengths).map(Some)
    }
}

/// The one root that all have.
fn common(mut roots: impl Iterator<Item = Option<Text>>) -> Option<Text> {
    let first = roots.next()??;
    roots.all(|own| own.as_ref() == Some(&first)).then_some(first)
}

/// The empty word has none.
fn root_of(text: &[u32]) -> Option<Text> {
    (!text.is_empty()).then(|| primitive_root(text).into())
}

/// A primitive word of which all words of `regex` are powers, if that is plain.
fn root_of_all(terms: &Terms, regex: Term, depth: usize) -> Option<Text> {
    let (parts, depth) = (terms.arguments(regex), depth.checked_sub(1)?);
    let roots = parts.iter().map(|&part| deep(|| root_of_all(terms, part, depth)));
    match terms.op(regex) {
        Op::Word => root_of(&terms.as_text(parts[0])?),
        Op::Repeat(..) | Op::Sequence | Op::Union => common(roots),
        _ => None,
    }
}
