//! The terminals of a grammar over characters, whose classes may be too large to list.
//!
//! Characters that lie in the same classes, and that nothing names, are one terminal. So each
//! character belongs to one terminal, each class is a union of terminals, and a text is a word of
//! the file just if its terminals are a word of the grammar that is read.

use indexmap::IndexSet;
use parikh_syntax::{Kind, Span, Token, parse_assertions, unquote};
use rustc_hash::{FxBuildHasher, FxHashMap};
use unicode_normalization::UnicodeNormalization;

use super::Builder;
use crate::characters::Characters;
use crate::reading::{Outcome, check_decoded};
use crate::terminals::{character_of, printable};
use crate::{Expr, RemarkKind, Symbol};

/// The most characters of a class that each become a terminal, even if nothing else names them.
/// More tells more characters apart, and adds as many coordinates.
const LARGEST_CLASS: usize = 256;

/// The most bytes of a class that become the name of a terminal.
const LONGEST_NAME: usize = 200;

pub(crate) struct Alphabet {
    /// The characters that are terminals of their own.
    named: Characters,
    /// Those of them that the rules name.
    written: Characters,
    /// Those that only a claim names.
    claimed: Characters,
    /// The codes at which one block may end and another begin.
    bounds: Vec<u32>,
    /// The block of the codes from each bound to the next.
    block_at: Vec<usize>,
    blocks: FxHashMap<usize, Characters>,
    /// The terminals of the blocks that have been met.
    terminals: FxHashMap<usize, usize>,
}

impl Alphabet {
    /// `classes` are all that the rules have, with one for each single character.
    pub(crate) fn new(builder: &mut Builder, classes: &[Characters]) -> Outcome<Self> {
        let mut named = Vec::new();
        let mut large = IndexSet::<_, FxBuildHasher>::default();
        for class in classes {
            if class.size() <= LARGEST_CLASS {
                named.extend(&class.0);
            } else if large.insert(class) && class.complement().size() <= LARGEST_CLASS {
                named.extend(class.complement().0);
            }
        }
        let written = Characters::new(named.clone());
        let claimed = Characters::new(claimed(builder)).without(&written.0);
        named.extend(&claimed.0);
        for class in builder.surroundings.told_apart {
            if class.size() == 1 { named.extend(&class.0) } else { _ = large.insert(class) }
        }
        let named = Characters::new(named);
        let mut rests = Vec::new();
        for class in large {
            builder.spend(1 + named.0.len() / 16, Span::at(0))?;
            rests.push(class.without(&named.0));
        }
        let ranges = rests.iter().flat_map(|rest| &rest.0);
        let mut bounds = Vec::from_iter(ranges.flat_map(|&(first, end)| [first, end]));
        bounds.sort_unstable();
        bounds.dedup();
        let (block_at, blocks, terminals) =
            (vec![0; bounds.len()], Default::default(), Default::default());
        let mut alphabet = Self { named, written, claimed, bounds, block_at, blocks, terminals };
        let mut last_block = 0;
        for rest in &rests {
            // Each block that the class meets gives it a new one.
            let (stretches, mut inside) = (alphabet.stretches(rest), FxHashMap::default());
            builder.spend(stretches.len() / 16, Span::at(0))?;
            for at in stretches {
                alphabet.block_at[at] = *inside.entry(alphabet.block_at[at]).or_insert_with(|| {
                    last_block += 1;
                    last_block
                });
            }
        }
        for (pair, &block) in alphabet.bounds.windows(2).zip(&alphabet.block_at) {
            alphabet.blocks.entry(block).or_default().0.push((pair[0], pair[1]));
        }
        for block in alphabet.blocks.values_mut() {
            *block = Characters::new(std::mem::take(&mut block.0));
        }
        Ok(alphabet)
    }

    /// The numbers of the bounds that lie in a set.
    fn stretches(&self, set: &Characters) -> Vec<usize> {
        let at = |code: u32| self.bounds.partition_point(|&bound| bound < code);
        set.0.iter().flat_map(|&(first, end)| at(first)..at(end)).collect()
    }

    /// The terminals that make up one of the classes. `name` is how the file writes it.
    pub(crate) fn terminals(
        &mut self,
        builder: &mut Builder,
        class: &Characters,
        name: &str,
        span: Span,
    ) -> Outcome<Vec<Expr<Symbol>>> {
        let (singles, blocks) = if class.size() <= LARGEST_CLASS {
            (class.clone(), IndexSet::new())
        } else {
            check_decoded(builder.text, span)?;
            let rest = class.without(&self.named.0);
            let stretches = self.stretches(&rest);
            builder.spend((self.named.0.len() + stretches.len()) / 16, span)?;
            (class.without(&rest.0), stretches.into_iter().map(|at| self.block_at[at]).collect())
        };
        builder.spend(singles.size() + blocks.len(), span)?;
        let mut terminals = Vec::new();
        for character in singles.members() {
            let terminal = builder.character(character, span);
            builder.known(terminal).is_split_off = !self.written.contains(character);
            terminals.push(terminal);
        }
        let name = (blocks.len() == 1).then(|| self.name_of_rest(class, name));
        let name = name.as_deref().filter(|name| name.len() <= LONGEST_NAME);
        for block in blocks {
            let new = || block_terminal(builder, &self.blocks[&block], name, span);
            terminals.push(*self.terminals.entry(block).or_insert_with(new));
        }
        Ok(terminals.into_iter().map(|it| Expr::symbol(Symbol::Terminal(it), span)).collect())
    }

    /// The name says what the claims take from a class, so that it means the same beside any claims.
    fn name_of_rest(&self, class: &Characters, name: &str) -> String {
        let taken = class.without(&class.without(&self.claimed.0).0);
        if taken.size() == 0 {
            name.into()
        } else if taken.members().all(char::is_alphanumeric) {
            format!("{name}-[{}]", String::from_iter(taken.members()))
        } else {
            format!("{name}-{}", taken.spelled())
        }
    }
}

/// It is named like its class, if it is all that is left of that.
fn block_terminal(
    builder: &mut Builder,
    block: &Characters,
    name: Option<&str>,
    span: Span,
) -> usize {
    if let (1, Some(only)) = (block.size(), block.members().next()) {
        return builder.character(only, span);
    }
    let name = name.filter(|it| character_of(it).is_none() && builder.find_token(it).is_none());
    let (name, which) = match name {
        Some(name) => {
            (name.to_string(), "all characters of this class that the file does not name")
        }
        None => (block.spelled(), "those characters of this class, which no rule tells apart"),
    };
    let message = format!("the terminal `{}` stands for {which}", printable(&name));
    builder.remark(RemarkKind::Choice, span, message);
    let terminal = builder.nameless(&name, format!("{:?}", block.0), span);
    builder.known(terminal).characters = Some(block.clone());
    terminal
}

/// The characters that assertions and counters may speak of. One too many does no harm, and one
/// that is missed is an unknown terminal there.
fn claimed(builder: &Builder) -> Vec<(u32, u32)> {
    let (text, mut named) = (builder.claims(), Vec::new());
    for statement in parse_assertions(&text).root().nodes() {
        // These stand for words.
        let has_set =
            statement.node(Kind::Sets).is_some_and(|it| it.node(Kind::Description).is_some());
        let is_bare = |c: &char| !(has_set && ('u'..='z').contains(c));
        statement.walk(&mut |parent, token: Token| {
            if token.kind == Kind::Quoted {
                let inside: String = unquote(token.text).into_iter().map(|it| it.0).nfc().collect();
                named.extend(character_of(&inside));
            } else if text[..token.span.start].ends_with('_') {
                named.extend(token.text.nfc().filter(|_| !token.is("{")));
            } else if token.kind.is_atom() {
                match parent.kind() {
                    Kind::Sequence | Kind::Alternative
                        if token.text == "w" && parent.span() == token.span => {}
                    Kind::Alternative
                    | Kind::Sequence
                    | Kind::Braces
                    | Kind::Nesting
                    | Kind::Transition => {
                        named.extend(token.text.nfc().filter(is_bare));
                    }
                    // As in `n_a(w)` and `a(x)`.
                    _ => {
                        let letter = token.text.rsplit('_').next().and_then(character_of);
                        named.extend(letter.filter(|_| {
                            text[token.span.end..].starts_with('(') && token.text != "L"
                        }));
                    }
                }
            }
        });
    }
    named.into_iter().flat_map(|c| Characters::one(c).0).collect()
}
