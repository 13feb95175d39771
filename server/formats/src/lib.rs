//! Reads the context-free rules out of other tools' grammar files. Reading never fails: a mistake
//! becomes a [`Remark`], and so does whatever is left out.
//!
//! ```
//! use parikh_formats::{Format, Surroundings};
//!
//! let text = "%token NUM\n%%\nsum: NUM | sum '+' NUM;  // assert |w|_NUM > 0";
//! let reading = Format::Yacc.read(text, Surroundings::NONE);
//! assert_eq!(reading.nonterminals, ["sum"]);
//! assert_eq!(reading.terminals[1].name, "+");
//! assert_eq!(reading.rules[0].alternatives.len(), 2);
//! assert_eq!(reading.assertions[0].of(text), "assert |w|_NUM > 0");
//! ```

mod antlr;
mod bnf;
mod builder;
mod characters;
mod comments;
mod cursor;
mod expr;
mod lark;
mod reading;
mod spelled;
mod terminals;
mod texts;
mod tree_sitter;
mod yacc;

pub use characters::Characters;
pub use comments::{assertions, directive, unframed};
pub use expr::{Expr, Repetition, Shape};
pub use reading::{Fix, Reading, Remark, RemarkKind, Rule, Surroundings, Symbol, Terminal};
pub use terminals::{literal_name, text_of};
pub use texts::Texts;

use builder::Builder;
use parikh_syntax::{MAX_FILE_SIZE, Span};

/// A family of grammar files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// BNF with angle brackets, ISO 14977, Wirth's EBNF, that of the W3C, and NLTK's rules.
    Bnf,
    /// yacc and Bison.
    Yacc,
    /// A combined or parser grammar of ANTLR 4.
    Antlr,
    /// The `grammar.json` of tree-sitter.
    TreeSitter,
    /// ABNF, by RFC 5234 and RFC 7405.
    Abnf,
    /// The grammars of llama.cpp.
    Gbnf,
    /// Lark.
    Lark,
    /// A grammar of JFLAP.
    Jflap,
}

impl Format {
    /// Reads a file. After a mistake in its syntax there are no rules, but still the assertions.
    pub fn read(self, text: &str, surroundings: Surroundings) -> Reading {
        // Spaces in the place of a byte-order mark keep every position.
        let spaced = text.strip_prefix('\u{feff}').map(|rest| format!("   {rest}"));
        let text = spaced.as_deref().unwrap_or(text);
        let mut builder = Builder::new(text, surroundings);
        let outcome = match self {
            _ if text.len() > MAX_FILE_SIZE => {
                let limit = MAX_FILE_SIZE >> 20;
                let message = format!("the file is larger than the limit of {limit} MiB");
                Err(Remark::new(RemarkKind::Limit, Span::at(0), message))
            }
            Self::Bnf => bnf::read(&mut builder),
            Self::Yacc => yacc::read(&mut builder),
            Self::Antlr => antlr::read(&mut builder),
            Self::TreeSitter => tree_sitter::read(&mut builder),
            Self::Abnf => spelled::abnf::read(&mut builder),
            Self::Gbnf => spelled::gbnf::read(&mut builder),
            Self::Lark => lark::read(&mut builder),
            Self::Jflap => spelled::jflap::read(&mut builder),
        };
        builder.finish(outcome)
    }

    /// Whether its terminals are tokens, which have names beside their texts.
    pub fn has_tokens(self) -> bool {
        matches!(self, Self::Yacc | Self::Antlr | Self::TreeSitter | Self::Lark)
    }

    /// Whether each of its terminals is a character, or any of a class.
    pub fn spells_characters(self) -> bool {
        matches!(self, Self::Abnf | Self::Gbnf | Self::Jflap)
    }

    /// How a rule writes the terminal with this name, if that is a character and needs more than
    /// its name.
    pub fn spelling(self, name: &str) -> Option<String> {
        let character = terminals::character_of(name)?;
        let is_plain = character == ' ' || character.is_ascii_graphic() && character != '"';
        let code = u32::from(character);
        Some(match self {
            Self::Abnf if character.is_ascii_alphabetic() => format!("%s\"{character}\""),
            Self::Abnf if is_plain => format!("\"{character}\""),
            Self::Abnf => format!("%x{code:02X}"),
            Self::Gbnf if is_plain && character != '\\' => format!("\"{character}\""),
            Self::Gbnf if character.is_ascii() => format!("\"\\x{code:02X}\""),
            Self::Gbnf => format!("\"\\U{code:08X}\""),
            _ => return None,
        })
    }

    /// Whether a comment of the file holds an assertion.
    pub fn has_assertion(self, text: &str) -> bool {
        comments::find_keyword(text).is_some()
            && !self.read(text, Surroundings::NONE).assertions.is_empty()
    }
}
