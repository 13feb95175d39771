//! Assertions and directives in comments.

mod stars;

use parikh_syntax::Span;
pub use stars::unframed;

use crate::Remark;
use crate::reading::malformed;

const KEYWORD: &str = "assert";

/// Where the word `assert` first stands, in any letter case.
pub(crate) fn find_keyword(text: &str) -> Option<usize> {
    let mut windows = text.as_bytes().windows(KEYWORD.len());
    windows.position(|window| window.eq_ignore_ascii_case(KEYWORD.as_bytes()))
}

/// The lines of a part of the text.
fn lines(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let mut start = span.start;
    span.of(text).split(['\n', '\r']).map(move |line| {
        let span = Span::new(start, start + line.len());
        start = span.end + 1;
        span
    })
}

fn is_border(c: char) -> bool {
    c.is_whitespace() || "*/!#;".contains(c)
}

fn without_marks(line: &str) -> &str {
    line.trim_start_matches(|c| is_border(c) || c == '-' || c == '@')
}

/// What follows a word that the text starts with.
fn after_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    const GAPS: [char; 4] = [' ', '\t', ':', '='];
    let first = text.split(GAPS).next().filter(|it| it.eq_ignore_ascii_case(word))?;
    Some(text[first.len()..].trim_start_matches(GAPS))
}

/// The place of `VALUE`, if lines of these comments say `parikh NAME VALUE`. They must agree.
pub fn directive(text: &str, comments: &[Span], name: &str) -> Result<Option<Span>, Remark> {
    let mut found: Option<Span> = None;
    for line in comments.iter().flat_map(|&comment| lines(text, comment)) {
        let said = after_word(without_marks(line.of(text)), "parikh");
        if let Some(rest) = said.and_then(|it| after_word(it.trim_start_matches('-'), name)) {
            let (start, value) = (line.end - rest.len(), rest.split("//").next().unwrap_or(rest));
            let value = Span::new(start, start + value.trim_end_matches(is_border).len());
            if found.is_some_and(|first| first.of(text) != value.of(text)) {
                return malformed(value, format!("an earlier comment says `parikh {name}` too"));
            }
            found = Some(value);
        }
    }
    Ok(found)
}

/// The lines of these comments that start with the word `assert`: those that are claims, and those
/// that are prose or code, as in `assert(p != NULL);`.
pub fn assertions(text: &str, comments: &[Span]) -> (Vec<Span>, Vec<Span>) {
    let (mut claims, mut prose) = (Vec::new(), Vec::new());
    for line in comments.iter().flat_map(|&comment| lines(text, comment)) {
        let said = without_marks(line.of(text));
        let statement = after_word(said, "parikh").unwrap_or(said);
        let Some((keyword, claim)) = statement.split_at_checked(KEYWORD.len()) else { continue };
        // A sentence starts with a capital too, so that spelling needs a surer sign.
        let is_keyword = keyword.eq_ignore_ascii_case(KEYWORD) && claim.contains("|w|");
        if keyword != KEYWORD && !is_keyword {
            continue;
        }
        if claim.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
            continue;
        }
        let start = line.end - statement.len();
        let span = Span::new(start, start + statement.trim_end().len());
        if is_claim(claim) { claims.push(span) } else { prose.push(span) }
    }
    (claims, prose)
}

/// A claim with a slip in it must still count, so that it gets its error.
fn is_claim(claim: &str) -> bool {
    let mut words = claim.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_code = claim.trim_end().ends_with(");");
    !is_code && words.any(|word| word == "w" || word == "L")
        || claim.contains("|_")
        || claim.trim_start().starts_with(|c: char| c == '|' || c.is_ascii_digit())
}

/// What may be comments from `start` on, in a file that cannot be read that far. They only decide
/// whether the file is one to report the mistake in.
pub(crate) fn guess(text: &str, start: usize) -> Vec<Span> {
    let mut comments = Vec::new();
    for line in lines(text, Span::new(start, text.len())) {
        let Some(at) = find_keyword(line.of(text)) else { continue };
        let before = line.of(text)[..at].trim_end();
        if before.is_empty() || before.ends_with(['/', '*', '#', ';']) || before.ends_with("<!--") {
            comments.push(Span::new(line.start + at, line.end));
        }
    }
    comments
}
