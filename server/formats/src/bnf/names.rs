//! Names without a rule. Each is a terminal, unless it may as well be something else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::brackets::has_ranges;
use super::layout::Row;
use super::lexer::{Kind, Token, is_arrow};
use super::trial::{Trial, name, quoted};
use crate::terminals::printable;

/// The most words of a name with spaces.
const MOST_WORDS: usize = 20;

/// Longer names are not searched for slips, which takes the square of their length.
const LONGEST_COMPARED: usize = 40;

/// Nor are the heads after so many, since each takes memory for each of its letters.
const MOST_COMPARED: usize = 20_000;

pub(super) const TERMINAL: &str = "Keep it as one terminal";

pub(super) fn is_empty_word(name: &str) -> bool {
    ["ε", "ϵ", "𝜀", "λ", "eps", "epsilon"].contains(&&*name.to_lowercase())
}

/// Where heads have angle brackets, a word without them is never one.
pub(super) fn is_ruleless(trial: &Trial, token: &Token) -> bool {
    match token.kind {
        Kind::Word if trial.has_angles && trial.is_bare() => true,
        Kind::Word | Kind::Angle => trial.head(token.text).is_none(),
        _ => false,
    }
}

/// Makes one token of each name with spaces. Only a comma ends a name in ISO 14977, but a forgotten
/// one between two nonterminals must not make a terminal of them.
pub(super) fn join<'a>(trial: &mut Trial<'a>, rows: &mut [Row<'a>]) {
    if !trial.has_spaced_names() {
        return;
    }
    let is_surely_iso = trial.is_declared
        || rows.iter().any(|row| row.body.iter().any(|token| token.is(&[","])))
        || trial.heads.values().any(|head| head.contains(' '));
    let text = trial.text;
    let joined = |words: &[Token<'a>]| {
        let span = words[0].span.to(words[words.len() - 1].span);
        Token { span, text: span.of(text), ..words[0].clone() }
    };
    for row in rows {
        let mut body = Vec::new();
        let are_joined = |one: &Token, next: &Token| {
            let gap = &text[one.span.end..next.span.start];
            one.kind == Kind::Word && next.kind == Kind::Word && gap.trim().is_empty()
        };
        for run in row.body.chunk_by(are_joined) {
            let mut names = Vec::new();
            let mut rest = run;
            while !rest.is_empty() {
                let mut lengths = (2..=rest.len().min(MOST_WORDS)).rev();
                let length = lengths.find(|&it| trial.head(joined(&rest[..it]).text).is_some());
                names.push(joined(rest.split_off(..length.unwrap_or(1)).expect("it is so long")));
            }
            let ruleless = names.iter().filter(|token| is_ruleless(trial, token)).count();
            let whole = joined(run);
            if names.len() > 1 && (ruleless == names.len() || trial.is_declared && ruleless > 0) {
                names = if is_surely_iso { vec![whole] } else { run.to_vec() };
            } else if names.len() > 1 && ruleless > 0 && is_surely_iso {
                let parts = Vec::from_iter(names.iter().map(|token| token.text));
                let answers = [
                    ("Put commas between the names", whole.span, parts.join(", ")),
                    (TERMINAL, whole.span, quoted(&name(whole.text))),
                ];
                let message = "this may be one name without a rule, or lack a comma";
                trial.ask(whole.span, message, &answers);
            }
            body.extend(names);
        }
        row.body = body;
    }
}

pub(super) fn ask(trial: &mut Trial, rows: &[Row]) {
    let tokens = || rows.iter().flat_map(|row| &row.body);
    let ruleless: Vec<&Token> = tokens().filter(|token| is_ruleless(trial, token)).collect();
    let runs = Runs::of(trial, rows, &ruleless);
    let slips = Slips::of(trial, rows);
    let mut plain = FxHashSet::default();
    for row in rows {
        for (at, token) in row.body.iter().enumerate() {
            if !is_ruleless(trial, token) {
                continue;
            }
            let (span, name) = (token.span, name(token.text));
            let is_alone = [row.body[..at].last(), row.body.get(at + 1)]
                .into_iter()
                .flatten()
                .all(|beside| beside.is(&["|", "(", ")", "[", "]", "{", "}"]));
            let may_be_empty = match &*name.to_lowercase() {
                "empty" | "nothing" | "lambda" => is_alone || token.kind == Kind::Angle,
                "λ" | "eps" | "epsilon" => !is_alone,
                _ => false,
            };
            let (other, title, new) = if may_be_empty {
                ("the empty word".into(), "Make it the empty word", trial.empty_word().into())
            } else if is_empty_word(&name) || plain.contains(token.text) {
                continue;
            } else if let Some(spaced) = runs.split(trial, token) {
                ("several symbols".into(), "Put spaces between the symbols", spaced)
            } else if token.kind == Kind::Word && name.len().is_multiple_of(3) && has_ranges(&name)
            {
                ("a range".into(), "Make it a range", format!("[{name}]"))
            } else if let Some(stem) = optional_stem(trial, token) {
                (
                    format!("an optional `{}`", printable(stem)),
                    "Make it an option",
                    format!("{stem}?"),
                )
            } else if let Some(head) = slips.near(trial, token, &name) {
                let new =
                    if token.kind == Kind::Angle { format!("<{head}>") } else { head.clone() };
                (format!("a slip for `{}`", printable(&head)), "Correct the name", new)
            } else {
                plain.insert(token.text);
                continue;
            };
            let shown = printable(&name);
            let message = format!("`{shown}` has no rule; it may be one terminal, or {other}");
            trial.ask(span, message, &[(title, span, new), (TERMINAL, span, quoted(&name))]);
        }
    }
    // With a string, the file would look like NLTK's.
    let declaration = trial.declaration();
    if is_arrow(trial.sign)
        && !trial.has_angles
        && !trial.is_declared
        && let Some(fix) = trial.doubt.as_mut().and_then(|doubt| doubt.fixes.last_mut())
        && fix.title == TERMINAL
    {
        fix.edits.insert(0, declaration);
    }
}

/// The `expr` of `expr_opt`, if it has a rule.
fn optional_stem<'a>(trial: &Trial, token: &Token<'a>) -> Option<&'a str> {
    let stem = token.text.strip_suffix("opt")?.trim_end_matches(['_', '-']);
    trial.head(stem).filter(|_| !trial.has_angles).map(|_| stem)
}

/// Finds words that may be symbols without spaces between them, such as `001`, `aSb` and `E-T`.
struct Runs {
    /// The terminals of one character that stand bare.
    letters: FxHashSet<char>,
    /// Whether some word touches a nonterminal, as in `0<s>1`.
    is_compact: bool,
    heads_are_capitals: bool,
    /// Whether each head is one letter in angle brackets.
    is_textbook: bool,
    /// Whether the file is as much like a `.ixg`, where `ab` is two letters.
    may_be_own: bool,
}

impl Runs {
    fn of(trial: &Trial, rows: &[Row], ruleless: &[&Token]) -> Self {
        let is_capital = |head: &String| {
            head.trim_end_matches(['\'', '′']).parse().is_ok_and(char::is_uppercase)
        };
        let heads_are_capitals = !trial.has_angles && trial.heads.values().all(is_capital);
        let mut pairs = rows.iter().flat_map(|row| row.body.windows(2));
        let shows_bnf = trial.is_declared
            || pairs.clone().any(|pair| !pair.iter().any(|token| token.is(&["|"])))
                && trial.comments.iter().any(|comment| {
                    let text = comment.of(trial.text);
                    text.starts_with('#') && text.contains("assert")
                })
            || rows.iter().any(|row| row.body.iter().any(Token::is_string));
        Self {
            letters: ruleless.iter().filter_map(|token| token.text.parse().ok()).collect(),
            is_compact: pairs.any(|pair| {
                let kinds = [&pair[0].kind, &pair[1].kind];
                pair[0].touches(&pair[1])
                    && matches!(kinds, [Kind::Word, Kind::Angle] | [Kind::Angle, Kind::Word])
            }),
            heads_are_capitals,
            is_textbook: trial.has_angles && trial.heads.values().all(|head| head.len() == 1),
            may_be_own: heads_are_capitals
                && !shows_bnf
                && (is_arrow(trial.sign) || trial.sign == "::="),
        }
    }

    fn split(&self, trial: &Trial, token: &Token) -> Option<String> {
        let word = token.text;
        if token.kind != Kind::Word
            || word.chars().filter(|c| !"'′".contains(*c)).count() < 2
            || word.contains(char::is_whitespace)
        {
            return None;
        }
        let is_head = |name: &str| !trial.has_angles && trial.head(name).is_some();
        let parts = || word.split(['-', '/', '^']);
        if parts().any(is_head) && parts().all(|part| is_head(part) || part.chars().count() == 1) {
            return Some(word.replace('-', " - ").replace('/', " / ").replace('^', " ^ "));
        }
        let is_nonterminal = |c: char| is_head(c.encode_utf8(&mut [0; 4]));
        let is_letter = |c: char| trial.is_bare() && self.letters.contains(&c);
        let is_run = self.may_be_own
            || word.chars().all(|c| is_letter(c) || is_nonterminal(c))
            || self.is_compact && word.chars().any(is_letter)
            || (self.is_compact || self.is_textbook)
                && word.chars().all(|c| matches!(c, '0'..='9' | 'a'..='d' | 'x'..='z'))
            || self.heads_are_capitals
                && word.chars().any(is_nonterminal)
                && word.chars().all(|c| !c.is_uppercase() || is_nonterminal(c));
        let symbols =
            word.chars().map(|c| if "'′".contains(c) { c.to_string() } else { format!(" {c}") });
        is_run.then(|| String::from_iter(symbols)[1..].to_string())
    }
}

/// Finds the head that a name misses by its case, its hyphens, or one letter.
struct Slips {
    /// The heads by their letters: all of them, with one left out, and with a `*` for one.
    heads: FxHashMap<(String, bool), usize>,
    /// Each rule with the names that it uses. `list = item | item list` is no slip of `item`.
    uses: FxHashSet<(usize, String)>,
}

fn letters(name: &str) -> Vec<char> {
    name.to_lowercase().chars().filter(|c| !" _-".contains(*c)).collect()
}

/// The word with each of its letters in turn left out, or replaced. Digits number names, and in a
/// short word any letter makes another.
fn variants(word: &[char], replacement: Option<char>) -> impl Iterator<Item = String> {
    let is_compared = (5..=LONGEST_COMPARED).contains(&word.len());
    (0..word.len())
        .filter(move |&at| is_compared && word[at].is_alphabetic())
        .map(move |at| word[..at].iter().chain(&replacement).chain(&word[at + 1..]).collect())
}

impl Slips {
    fn of(trial: &Trial, rows: &[Row]) -> Self {
        let mut heads = FxHashMap::default();
        for (number, head) in trial.heads.values().take(MOST_COMPARED).enumerate() {
            let word = letters(head);
            heads.entry((String::from_iter(&word), true)).or_insert(number);
            for variant in variants(&word, None).chain(variants(&word, Some('*'))) {
                heads.entry((variant, false)).or_insert(number);
            }
        }
        let mut uses = FxHashSet::default();
        for row in rows {
            let ruleless = row.body.iter().filter(|token| is_ruleless(trial, token));
            uses.extend(ruleless.map(|token| (row.head, name(token.text))));
        }
        Self { heads, uses }
    }

    fn near(&self, trial: &Trial, token: &Token, name: &str) -> Option<String> {
        let word = letters(name);
        if trial.has_angles && token.kind == Kind::Word
            || !(3..=LONGEST_COMPARED).contains(&word.len())
        {
            return None;
        }
        let swapped = (1..word.len()).filter(|_| word.len() > 3).map(|at| {
            let mut word = word.clone();
            word.swap(at - 1, at);
            String::from_iter(word)
        });
        let same = || [String::from_iter(&word)].into_iter();
        let whole = same().chain(swapped).chain(variants(&word, None)).map(|it| (it, true));
        let changed = same().chain(variants(&word, Some('*'))).map(|it| (it, false));
        // Capitals throughout are the usual mark of a token.
        let is_token = |name: &str| !name.contains(char::is_lowercase);
        let near = whole.chain(changed).filter_map(|key| self.heads.get(&key)).find(|&&head| {
            is_token(name) == is_token(&trial.heads[head])
                && !self.uses.contains(&(head, name.into()))
        });
        near.map(|&head| trial.heads[head].clone())
    }
}
