//! What comes along when a grammar is pasted: comments and quotes of other languages, LaTeX, the
//! numbers of rules, and full stops.

use parikh_syntax::{Span, has_arrow};

use super::survey::{Role, Row, Survey, Symbol};
use super::{Site, Sites};
use crate::lower::latex;
use crate::name::{in_quotes, is_empty_word};
use crate::{Edit, Sort};

/// The most bytes between two single quotes, or in a name in angle brackets.
const LONGEST_QUOTED: usize = 40;

pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    for row in &survey.rows {
        for symbols in &row.alternatives {
            for at in 0..symbols.len() {
                if !symbols[at].is_sign() || sites.covers(symbols[at].span) {
                    continue;
                }
                let place = Place { survey, row, before: &symbols[..at], from: &symbols[at..] };
                let finders = [comment, single_quotes, command, angle_brackets, numbering];
                if let Some(site) = finders.iter().find_map(|finder| finder(&place)) {
                    sites.add(site);
                }
            }
        }
    }
    full_stops(survey, sites);
}

/// A sign, within its alternative.
struct Place<'s, 'a> {
    survey: &'s Survey<'s, 'a>,
    row: &'s Row<'a>,
    before: &'s [Symbol<'a>],
    from: &'s [Symbol<'a>],
}

impl<'a> Place<'_, 'a> {
    fn start(&self) -> usize {
        self.from[0].span.start
    }

    /// The line from the sign on.
    fn rest(&self) -> &'a str {
        &self.survey.text[self.start()..self.row.line_end]
    }

    fn follows_space(&self) -> bool {
        self.survey.text[..self.start()].ends_with(char::is_whitespace)
    }

    /// A site of so many bytes, at its signs.
    fn site(&self, length: usize, advice: &'static str) -> Site {
        let extent = Span::new(self.start(), self.start() + length);
        let within = self.from.iter().take_while(|symbol| symbol.span.end <= extent.end);
        let signs: Vec<Span> = within.filter(|it| it.is_sign()).map(|it| it.span).collect();
        let signs = if signs.is_empty() { vec![self.from[0].span] } else { signs };
        Site::of_letters(self.survey.text, &signs, advice).within(extent)
    }

    /// Whether the text starts with so many words that are no nonterminals.
    fn is_prose(&self, text: &str, words: usize) -> bool {
        let is_word = |word: &&str| {
            let word = word.trim_end_matches([',', '.', ':']);
            word.len() > 1
                && word.chars().all(char::is_alphabetic)
                && word.contains(char::is_lowercase)
                && self.survey.lowering.find(Sort::Nonterminal, word).is_none()
        };
        let alternative = text.split_whitespace().take_while(|word| *word != "|");
        alternative.take(words + 1).filter(is_word).count() >= words
    }
}

/// `--` may be an operator, as in `E -> E --`, and so may `%`. So words must follow them.
fn comment(place: &Place) -> Option<Site> {
    let rest = place.rest();
    let is_trailing = !place.before.is_empty() && place.follows_space();
    let closing = match rest.get(..2).unwrap_or("") {
        "/*" => "*/",
        "(*" if rest[2..].contains("*)") && rest[2..].starts_with(' ') => "*)",
        "--" if is_trailing && place.is_prose(rest.trim_start_matches('-'), 1) => "",
        _ if is_trailing && rest.starts_with('%') && follows_percent(place) => "",
        _ if is_trailing && rest.starts_with('(') && is_remark(place) => ")",
        _ => return None,
    };
    let opening = if rest.starts_with(['%']) || closing == ")" { 1 } else { 2 };
    let length = match rest[opening..].find(closing).filter(|_| !closing.is_empty()) {
        Some(at) => opening + at + closing.len(),
        None if closing.is_empty() || rest[opening..].starts_with([' ', '*']) => rest.len(),
        None => return None,
    };
    let remark = rest[opening..length].trim_end_matches(closing).trim();
    let after = rest[length..].trim_end();
    let mut site = place.site(length, "a comment starts with `//`");
    // Left bare, its words would be in doubt next.
    for letter in place.from.iter().take_while(|it| it.span.end <= site.extent.end) {
        if letter.role == Role::Bare && letter.span != letter.token {
            site.kept.push(Edit::new(letter.span, in_quotes(letter.text)));
        }
    }
    let space = if place.follows_space() { "" } else { " " };
    let moved =
        format!("{}{}// {remark}", after.trim_start(), if after.is_empty() { space } else { " " });
    let line = Span::new(place.start(), place.row.line_end);
    site.meant.push(("Make it a comment", vec![Edit::new(line, moved)]));
    Some(site)
}

/// Whether a remark follows a `%`, and not an operand as in `Expr -> Expr % num`.
fn follows_percent(place: &Place) -> bool {
    let (survey, after) = (place.survey, place.rest().trim_start_matches('%'));
    let (before, remark) = (&survey.text[..place.start()], after.trim());
    if place.is_prose(after, 2) {
        return true;
    }
    // Columns that are lined up have a wide gap on both sides.
    let has_gap = (before.ends_with("  ") || before.ends_with('\t')) && !after.starts_with("  ");
    if has_gap && !remark.contains(" | ") && place.from.len() > 2 {
        return true;
    }
    if remark.contains([' ', '|']) || !place.is_prose(remark, 1) {
        return false;
    }
    let follows_operand = place.before.last().is_some_and(|it| it.token == it.span);
    let is_short = !survey.is_compact || remark.len() <= "num".len();
    has_gap || !(follows_operand && is_short)
}

/// In a compact file, `(base case)` at the end of a line would be ten letters.
fn is_remark(place: &Place) -> bool {
    let inside = place.rest()[1..].strip_suffix(')').unwrap_or("");
    place.survey.is_compact
        && inside.chars().all(|c| c.is_lowercase() || c == ' ')
        && inside.split(' ').filter(|word| word.len() > 2).count() > 1
}

fn single_quotes(place: &Place) -> Option<Site> {
    let rest = place.rest();
    let opening = place.from[0].text;
    let closings: &[char] = match opening {
        "'" => &['\''],
        "‘" | "’" => &['’'],
        "`" => &['`', '\''],
        _ => return None,
    };
    let after = &rest[opening.len()..];
    let (at, closing) =
        after[..after.floor_char_boundary(LONGEST_QUOTED)].match_indices(closings).next()?;
    let inside = &after[..at];
    if inside.len() > 1
        && (inside.starts_with(' ') || inside.ends_with(' ') || inside.contains(" | "))
    {
        return None;
    }
    let site = place.site(opening.len() + at + closing.len(), "strings are in double quotes");
    Some(site.or_else("Use double quotes", in_quotes(inside)))
}

/// A backslash alone is a fine letter, as in `E -> \x.E`.
fn command(place: &Place) -> Option<Site> {
    let name = latex::command(place.rest()).filter(|name| !name.trim().is_empty())?;
    let ends_line = name == "\\" && place.rest().len() == 2 && !place.before.is_empty();
    let meaning = match name {
        "eps" => "ε",
        _ if ends_line => "",
        "(" | ")" | "[" | "]" => return None,
        _ => latex::meaning(name)?,
    };
    let advice = match meaning {
        _ if is_empty_word(meaning) => "the empty word is written `ε` or `eps`",
        "|" => "alternatives are separated by `|`",
        _ => "LaTeX is read only in a file whose arrow is `\\to`",
    };
    Some(place.site(1 + name.len(), advice).or_else("Write what LaTeX would show", meaning))
}

/// `<S>` may well be a pair of brackets around `S`, but `<term>` hardly is.
fn angle_brackets(place: &Place) -> Option<Site> {
    let rest = place.rest().strip_prefix('<')?;
    let (name, _) = rest[..rest.floor_char_boundary(LONGEST_QUOTED)].split_once('>')?;
    place.survey.lowering.find(Sort::Nonterminal, name).filter(|_| name.chars().count() > 2)?;
    let site = place.site(name.len() + 2, "a nonterminal is written as in its head");
    Some(site.or_else("Remove the angle brackets", format!(" {name} ")))
}

/// The `(2)` that numbers a rule in a paper. One in a right side, as in `f (2)`, has no wide gap
/// before it and no like on other lines.
fn numbering(place: &Place) -> Option<Site> {
    let is_number = |text: &str| {
        let digits = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or("");
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
    };
    if place.before.is_empty() || !place.follows_space() || !is_number(place.rest()) {
        return None;
    }
    let text = place.survey.text;
    let is_numbered =
        |row: &&Row| text[..row.line_end].rsplit([' ', '\t']).next().is_some_and(is_number);
    let has_gap = text[..place.start()].ends_with("  ") || text[..place.start()].ends_with('\t');
    if !has_gap && place.survey.rows.iter().take(4).filter(is_numbered).count() < 2 {
        return None;
    }
    let site = place.site(place.rest().len(), "the number of a rule goes in a comment");
    Some(site.or_else("Make it a comment", format!("// {}", place.rest())))
}

/// Dots that end every rule, or the last one as they would a sentence. `S -> NP VP .` is quiet.
fn full_stops(survey: &Survey, sites: &mut Sites) {
    let mut stops = Vec::new();
    let mut ends_sentence = false;
    for row in &survey.rows {
        ends_sentence = false;
        if let Some([.., before, stop]) = row.alternatives.last().map(Vec::as_slice)
            && stop.is(".")
            && stop.span.end == row.line_end
        {
            stops.push(stop.span);
            ends_sentence = before.touches(stop) || before.role == Role::EmptyWord;
        }
    }
    let ends_each = stops.len() > 1 && stops.len() == rule_count(survey);
    if (ends_sentence || ends_each)
        && survey.symbols().filter(|it| it.is(".")).count() == stops.len()
    {
        for stop in stops {
            let site = Site::of_letters(survey.text, &[stop], "a rule ends with its line");
            sites.add(site.or_else("Remove the full stop", ""));
        }
    }
}

fn rule_count(survey: &Survey) -> usize {
    let lines = survey.lowering.statements(parikh_syntax::Kind::Rules);
    lines.filter(|line| has_arrow(line.span().of(survey.text))).count()
}
