//! Plain BNF has no operator but `|`, so its `[` and `+` are terminals. Many files add the
//! operators of EBNF, and look the same. This decides which each sign is, or asks.

use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use super::layout::Row;
use super::lexer::{Kind, Token, is_arrow};
use super::names::{is_empty_word, is_ruleless};
use super::trial::{Trial, name, quoted};
use crate::reading::Outcome;
use crate::{Fix, Remark, RemarkKind};

const OPERATORS: [&str; 9] = ["(", ")", "[", "]", "{", "}", "*", "+", "?"];

/// Signs that would make sense as an operator.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `( a | b )`, `{ , a }*` or `a { , a }`, which make little sense otherwise.
    Sure,
    /// `( a b )`, which groups nothing.
    Idle,
    /// `( a )` as a whole alternative.
    Lone,
    Brackets,
    Braces,
    /// `a*`.
    Postfix,
    /// `<r> ::= <r>*`, `<e><e>+` or `<t>+ <e>`, as in a grammar of expressions.
    Recursive,
    /// `a * b`.
    Infix,
}

struct Candidate {
    form: Form,
    row: usize,
    /// The places of its signs in the row's body.
    signs: Vec<usize>,
}

/// Turns the signs that are terminals into [`Kind::Bare`].
pub(super) fn mark_terminals(trial: &mut Trial, rows: &mut [Row]) -> Outcome {
    let mut candidates = Vec::new();
    // The signs that are no part of a candidate, by their row and place.
    let mut strays = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        let found = find_candidates(trial, row, number);
        let taken: FxHashSet<usize> = found.iter().flat_map(|it| it.signs.clone()).collect();
        let is_stray = |&at: &usize| is_sign(&row.body, at) && !taken.contains(&at);
        strays.extend((0..row.body.len()).filter(is_stray).map(|at| (number, at)));
        candidates.extend(found);
    }
    let survey = Survey::of(trial, rows, &candidates, &strays);
    let mut terminals = Vec::new();
    let mut doubted = Vec::new();
    for candidate in &candidates {
        let first = rows[candidate.row].body[candidate.signs[0]].text;
        match survey.is_operator(candidate.form, first) {
            Some(true) => {}
            None if !trial.is_declared => doubted.push(candidate),
            _ => terminals.extend(candidate.signs.iter().map(|&at| (candidate.row, at))),
        }
    }
    // Among quoted signs, a bracket without a partner is a mistake, and a lone `*` an operator.
    terminals.extend(
        strays
            .into_iter()
            .filter(|&(row, at)| !survey.quotes_signs || !rows[row].body[at].is(&OPERATORS)),
    );
    terminals.sort_unstable();
    if !trial.has_angles && !is_arrow(trial.sign) && !trial.is_declared {
        // With neither angle brackets nor arrows, only such a terminal speaks for plain BNF.
        let Some(&(row, at)) = terminals.first() else {
            return trial.refuse(rows[0].sign, "expected a name in angle brackets");
        };
        let answers = [trial.by_the_standard("Read the file as plain BNF")];
        let message = "only in plain BNF is this a terminal; put quotes around it, or say that \
                       the file is in that dialect";
        trial.ask(rows[row].body[at].span, message, &answers);
    }
    if !doubted.is_empty() && trial.doubt.is_none() {
        trial.doubt = Some(question(trial, rows, &terminals, &doubted));
    }
    for (row, at) in terminals {
        rows[row].body[at].kind = Kind::Bare;
    }
    Ok(())
}

/// Whether this is punctuation other than `|` and that of a range.
fn is_sign(body: &[Token], at: usize) -> bool {
    let is_range = at > 0
        && matches!(&body[at - 1..], [low, hyphen, high, ..]
            if hyphen.is(&["-"]) && low.is_string() && high.is_string() && low.touches(hyphen));
    !body[at].is_symbol() && !body[at].is(&["|", "…"]) && !is_range
}

/// How the file writes its terminals.
struct Survey {
    strings: FxHashSet<String>,
    /// Whether it puts signs in quotes that need none, or else all its terminals.
    quotes_signs: bool,
    has_bare_words: bool,
    has_bare_signs: bool,
    has_idle_parentheses: bool,
    has_terminals: bool,
}

/// Whether a string shows that the file quotes its signs. These need quotes anyway.
fn is_telling(text: &str) -> bool {
    let is_needed = ["<", ">", "//"].contains(&text) || text.contains(['|', '#', '"', '\'']);
    !is_needed && text.contains(|c: char| c.is_ascii_punctuation() && c != '_')
}

impl Survey {
    fn of(trial: &Trial, rows: &[Row], found: &[Candidate], strays: &[(usize, usize)]) -> Self {
        let mut strings = FxHashSet::default();
        let (mut has_bare_words, mut has_terminals) = (false, !strays.is_empty());
        for row in rows {
            for (at, token) in row.body.iter().enumerate() {
                let is_name = is_ruleless(trial, token) && !is_empty_word(&name(token.text));
                has_bare_words |= is_name && token.kind == Kind::Word;
                has_terminals |= is_name || token.is_string() || token.kind == Kind::Class;
                // So does a `;` at the end of a rule.
                if let Kind::String(text) = &token.kind
                    && (at + 1 < row.body.len() || ![";", "."].contains(&&**text))
                {
                    strings.insert(text.clone());
                }
            }
        }
        let has_telling_string = strings.iter().any(|text| is_telling(text));
        let has_bare_signs = strays
            .iter()
            .any(|&(row, at)| !has_telling_string || !rows[row].body[at].is(&OPERATORS));
        let quotes_all = !strings.is_empty() && !has_bare_words && !has_bare_signs;
        Self {
            quotes_signs: quotes_all || has_telling_string,
            strings,
            has_bare_words,
            has_bare_signs,
            has_idle_parentheses: found
                .iter()
                .any(|it| matches!(it.form, Form::Idle | Form::Lone | Form::Infix)),
            has_terminals,
        }
    }

    /// Nothing if both readings are plausible. `first` is the first sign of the form.
    fn is_operator(&self, form: Form, first: &str) -> Option<bool> {
        let quotes_all = !self.has_bare_words && !self.has_bare_signs;
        match form {
            Form::Sure => Some(true),
            _ if self.quotes_signs && self.strings.contains(first) => Some(true),
            Form::Idle if self.quotes_signs => {
                (quotes_all && self.strings.iter().any(|text| is_telling(text))).then_some(true)
            }
            Form::Lone | Form::Infix if self.quotes_signs => None,
            _ if self.quotes_signs => Some(true),
            Form::Idle | Form::Lone | Form::Infix => Some(false),
            _ if !self.has_terminals && !self.has_idle_parentheses => Some(false),
            Form::Postfix => (!self.has_bare_signs && !self.has_idle_parentheses).then_some(true),
            Form::Brackets | Form::Braces | Form::Recursive => None,
        }
    }
}

fn find_candidates(trial: &Trial, row: &Row, number: usize) -> Vec<Candidate> {
    let body = &row.body;
    let is_head = |token: &Token| {
        token.is_symbol() && !is_ruleless(trial, token) && trial.head(token.text) == Some(row.head)
    };
    let is_whole = |first: usize, last: usize| {
        let ends = [body[..first].last(), body.get(last + 1)];
        ends.into_iter().flatten().all(|token| token.is(&["|"]))
    };
    let mut found = Vec::new();
    // The brackets that are open, and whether each holds a `|` so far.
    let mut open: Vec<(usize, bool)> = Vec::new();
    let mut last_head = None;
    let mut at = 0;
    while let Some(token) = body.get(at) {
        let mut add = |form, signs| found.push(Candidate { form, row: number, signs });
        if is_head(token) {
            last_head = Some(at);
        } else if token.is(&["(", "[", "{"]) {
            open.push((at, false));
        } else if token.is(&["|"])
            && let Some(innermost) = open.last_mut()
        {
            innermost.1 = true;
        } else if token.is(&[")", "]", "}"])
            && let Some((start, has_choice)) = open.pop()
            && ["()", "[]", "{}"].contains(&&*format!("{}{}", body[start].text, token.text))
            && start + 1 < at
            && !body[start + 1].is(&["|"])
        {
            let is_list = start > 0 && body[start - 1].text == body[at - 1].text;
            let mut signs = vec![start, at];
            let form = match token.text {
                _ if is_postfix(body, at + 1) => {
                    at += 1;
                    signs.push(at);
                    let is_recursive =
                        !has_choice && last_head > Some(start) && is_whole(start, at);
                    if is_recursive { Form::Recursive } else { Form::Sure }
                }
                _ if has_choice => Form::Sure,
                "}" if is_list && body[at - 1].is_symbol() => Form::Sure,
                "}" => Form::Braces,
                "]" => Form::Brackets,
                _ if start + 2 == at && is_whole(start, at) => Form::Lone,
                _ => Form::Idle,
            };
            add(form, signs);
        } else if is_postfix(body, at) && body[at - 1].is_symbol() {
            let is_before_head = body.get(at + 1).is_some_and(is_head);
            let is_recursive = last_head == Some(at - 1) && is_whole(at - 1, at)
                || (last_head == Some(at - 1) || is_before_head) && is_whole(at - 1, at + 1)
                || at > 1 && is_head(&body[at - 2]) && is_whole(at - 2, at);
            add(if is_recursive { Form::Recursive } else { Form::Postfix }, vec![at]);
        } else if token.is(&["*", "+", "?"])
            && body[..at].last().is_some_and(|it| matches!(it.kind, Kind::Word | Kind::Angle))
            && body.get(at + 1).is_some_and(|it| it.is_symbol() || it.is(&["("]))
        {
            add(Form::Infix, vec![at]);
        }
        at += 1;
    }
    found
}

/// Whether a `*`, `+` or `?` comes straight after an operand, and no other follows as closely.
fn is_postfix(body: &[Token], at: usize) -> bool {
    let (Some(sign), Some(before)) = (body.get(at), body[..at].last()) else { return false };
    let follows_operand =
        before.touches(sign) && (before.is_symbol() || before.is(&[")", "]", "}"]));
    let is_infix = body.get(at + 1).is_some_and(|after| {
        sign.touches(after) && (after.is_symbol() || after.is(&["("]) || after.kind == sign.kind)
    });
    sign.is(&["*", "+", "?"]) && follows_operand && !is_infix
}

/// Each fix puts quotes around all the signs that are terminals, so that the rest are operators.
fn question(
    trial: &Trial,
    rows: &[Row],
    sure: &[(usize, usize)],
    doubted: &[&Candidate],
) -> Remark {
    type Reading = (&'static str, fn(Form) -> bool);
    let readings: [Reading; 4] = [
        ("Read them as operators of EBNF", |_| true),
        ("Read them as terminals", |_| false),
        ("Read only braces and repetition signs as EBNF", |form| {
            matches!(form, Form::Braces | Form::Postfix)
        }),
        ("Read only repetition signs as EBNF", |form| form == Form::Postfix),
    ];
    let quote = |token: &Token| (token.span, quoted(&name(token.text)));
    let mut fixes: Vec<Fix> = Vec::new();
    for (title, is_operator) in readings {
        let mut edits: Vec<_> = sure.iter().map(|&(row, at)| quote(&rows[row].body[at])).collect();
        for candidate in doubted {
            let body = &rows[candidate.row].body;
            edits.extend(candidate.signs.iter().filter_map(|&at| match candidate.form {
                form if !is_operator(form) => Some(quote(&body[at])),
                Form::Idle | Form::Lone => Some((body[at].span, " ".into())),
                Form::Infix => {
                    let gaps = Span::new(body[at - 1].span.end, body[at].span.end);
                    Some((gaps, format!("{} ", body[at].text)))
                }
                _ => None,
            }));
        }
        if !edits.iter().any(|(_, new)| new.starts_with('"') && is_telling(new.trim_matches('"'))) {
            let tokens = rows.iter().flat_map(|row| &row.body);
            let is_word = |it: &&Token| is_ruleless(trial, it) && !is_empty_word(&name(it.text));
            edits.extend(tokens.filter(is_word).map(quote));
        }
        edits.sort();
        // Two strings that touch would be a quote within one.
        for at in 1..edits.len() {
            if edits[at - 1].0.end == edits[at].0.start && edits[at].1.starts_with('"') {
                edits[at].1.insert(0, ' ');
            }
        }
        if !edits.is_empty() && fixes.iter().all(|fix| fix.edits != edits) {
            fixes.push(Fix { title: title.into(), edits });
        }
    }
    let first = doubted.iter().map(|it| &rows[it.row].body[it.signs[0]]).min_by_key(|it| it.span);
    let first = first.expect("some sign is in doubt");
    let message = format!(
        "this `{}` may be a terminal or an operator of EBNF; put quotes around the terminals",
        first.text
    );
    Remark { fixes, ..Remark::new(RemarkKind::Doubt, first.span, message) }
}
