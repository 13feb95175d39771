//! The tokens of a yacc file. Code is one token, whatever it holds.

use parikh_syntax::Span;

use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    Character(String),
    String(String),
    /// `%token`.
    Directive,
    /// `<type>`.
    Tag,
    /// `[name]`.
    Label,
    /// `{ … }`.
    Code,
    /// `%?{ … }`.
    Predicate,
    /// `%{ … %}`.
    Prologue,
    /// The first `%%`.
    Separator,
    Colon,
    Bar,
    Semicolon,
    Other,
    /// The second `%%`, or the end of the text.
    End,
}

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) fn tokens(cursor: &mut Cursor) -> Outcome<Vec<Token>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut in_rules = false;
    loop {
        cursor.skip_trivia()?;
        // Generated files say where their lines come from.
        if cursor.eat("#line") {
            cursor.take_while(|c| !matches!(c, '\n' | '\r'));
            continue;
        }
        let start = cursor.at;
        let kind = next(cursor)?;
        if kind == Kind::End || kind == Kind::Separator && in_rules {
            let end = tokens.last().map_or(0, |last| last.span.end);
            tokens.push(Token { kind: Kind::End, span: Span::at(end) });
            epilogue(cursor);
            return Ok(tokens);
        }
        in_rules |= kind == Kind::Separator;
        tokens.push(Token { kind, span: cursor.since(start) });
    }
}

/// The code after the rules is the compiler's concern, but its comments may hold assertions.
fn epilogue(cursor: &mut Cursor) {
    loop {
        match cursor.code_character() {
            Ok(Some(_)) => {}
            Ok(None) => return,
            Err(_) => return cursor.comments.push(Span::new(cursor.at, cursor.text.len())),
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-' | '$')
}

fn next(cursor: &mut Cursor) -> Outcome<Kind> {
    let Some(first) = cursor.peek() else { return Ok(Kind::End) };
    Ok(match first {
        '%' => return percent(cursor),
        '\'' => Kind::Character(cursor.string()?),
        '"' => Kind::String(cursor.string()?),
        '{' => cursor.code('{', '}').map(|()| Kind::Code)?,
        '[' => cursor.code('[', ']').map(|()| Kind::Label)?,
        '<' => tag(cursor).map(|()| Kind::Tag)?,
        // An alias that is marked for translation. The `)` is passed over like any other.
        '_' if cursor.eat("_(") => Kind::Other,
        _ if is_in_name(first) && first != '-' => {
            cursor.take_while(is_in_name);
            if first.is_ascii_digit() { Kind::Number } else { Kind::Name }
        }
        _ => match cursor.bump() {
            Some(':') => Kind::Colon,
            Some('|') => Kind::Bar,
            Some(';') => Kind::Semicolon,
            _ => Kind::Other,
        },
    })
}

fn percent(cursor: &mut Cursor) -> Outcome<Kind> {
    let start = cursor.at;
    if cursor.eat("%%") {
        return Ok(Kind::Separator);
    }
    if cursor.eat("%{") {
        while !cursor.eat("%}") {
            if cursor.code_character()?.is_none() {
                return malformed(Span::new(start, start + 2), "this `%{` is never closed");
            }
        }
        return Ok(Kind::Prologue);
    }
    if cursor.eat("%?") {
        cursor.skip_trivia()?;
        if cursor.peek() != Some('{') {
            return cursor.expected("`{`");
        }
        return cursor.code('{', '}').map(|()| Kind::Predicate);
    }
    cursor.bump();
    if cursor.take_while(is_in_name).is_empty() {
        return malformed(cursor.since(start), "expected a directive after this `%`");
    }
    Ok(Kind::Directive)
}

/// A type of C++ may have brackets and arrows of its own.
fn tag(cursor: &mut Cursor) -> Outcome {
    let start = cursor.at;
    let mut depth = 0;
    loop {
        if cursor.eat("->") {
            continue;
        }
        match cursor.bump() {
            Some('<') => depth += 1,
            Some('>') if depth == 1 => return Ok(()),
            Some('>') => depth -= 1,
            Some(_) => {}
            None => return malformed(Span::new(start, start + 1), "this `<` is never closed"),
        }
    }
}
