//! Bare letters, digits and names in rules: where a run is one terminal or several, and what may
//! stand for the empty word.

use parikh_syntax::{Kind, Span, Topic};
use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::range;
use super::rows::{Role, Row, Rows, Symbol, spans};
use super::signs::written_out;
use super::{BAR, Doubt, Doubts, EMPTY_WORD, ONE_TERMINAL, Other, RANGE};
use crate::lower::EMPTY;
use crate::lower::Lowering;
use crate::model::{Entity, Occurrence};
use crate::name::{canonical, in_quotes, is_empty_word};
use crate::{Edit, Sort};

/// These are plain in a file that has its own way to write the empty word, or another use for them.
const PERHAPS_EMPTY: [&str; 22] = [
    "e", "1", "nil", "null", "none", "$", "^", "&", "_", "~", "@", "!", "?", "-", "∅", "∈", "ø",
    "φ", "ϕ", "ξ", "∧", "{}",
];

/// The most bytes of a name that may be a run of symbols.
const LONGEST_RUN: usize = 64;

const SEVERAL: Other =
    Other { meaning: "several symbols", title: "Put spaces between the symbols" };
const SUBSCRIPT: Other = Other {
    meaning: "a subscript or a power that copying has moved",
    title: "Make it a subscript",
};
const BAR_ITSELF: Other =
    Other { meaning: "a terminal with `|` in it", title: "Make it a terminal" };
const OPTIONAL: Other = Other::unread("an option, which is written `?` after the line `ebnf`");
const BLANK: Other = Other { title: "Write `\"\"`", ..EMPTY_WORD };
const LAYOUT: Other = Other { meaning: "layout", title: "Remove the spare `|`" };

pub(super) fn empty_words(rows: &Rows, doubts: &mut Doubts) {
    let has_empty = rows.symbols().any(|symbol| symbol.role == Role::EmptyWord)
        || rows.alternatives().any(|it| it.symbols.is_empty());
    let in_company =
        rows.alternatives().filter(|it| it.symbols.len() > 1).flat_map(|it| &it.symbols);
    let used: FxHashSet<&str> =
        in_company.filter(|it| it.role == Role::Bare).map(|it| it.text).collect();
    let mut choices: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for row in &rows.rules {
        let own = choices.entry(&row.head.name).or_default();
        own.extend(row.alternatives.iter().map(|it| it.span.of(rows.text)));
    }
    let is_letter = |name: &str| rows.has(Sort::Letter, name);
    for row in rows.all() {
        blank_alternatives(rows, row, doubts);
        let choices = choices.get(&*row.head.name).map_or(&[][..], |all| &all[..all.len().min(64)]);
        let has_its_like = |text: &str| match text {
            "e" => choices.contains(&"d"),
            "1" => rows.is_arithmetical || is_letter("0") || is_letter("2"),
            "{}" => choices.iter().any(|it| *it != text && it.contains('{')),
            "φ" | "ϕ" => is_letter("ψ"),
            "nil" | "null" | "none" => is_letter("true") || is_letter("some"),
            _ => choices.iter().any(|it| *it != text && !it.contains(char::is_alphanumeric)),
        };
        for alternative in row.alternatives.iter().filter(|it| it.span.end - it.span.start < 20) {
            let (symbols, text) = (&alternative.symbols, alternative.span.of(rows.text));
            let word = text.trim_matches(|c| "()<>%&⟨⟩ ".contains(c)).replace([' ', '-', '_'], "");
            let is_named = EMPTY.iter().any(|it| word.eq_ignore_ascii_case(it)) || word == "Λ";
            let is_perhaps = PERHAPS_EMPTY.contains(&text)
                && !(has_empty || choices.len() < 2 || used.contains(text) || has_its_like(text));
            let is_letter = |it: &&Symbol| !matches!(it.role, Role::EmptyWord | Role::Meant);
            let letters = Vec::from_iter(symbols.iter().filter(is_letter).map(|it| it.span));
            let is_defined = [&word, text].iter().any(|it| rows.has(Sort::Nonterminal, it));
            if (is_named || is_perhaps) && !is_defined && !letters.is_empty() {
                let doubt = Doubt::at(rows.text, &letters, EMPTY_WORD);
                doubts.add(doubt.within(alternative.span).written("ε"));
            }
        }
    }
    for alternative in rows.alternatives() {
        if let [binder, _, ..] = &alternative.symbols[..]
            && binder.role == Role::EmptyWord
            && binder.text == "λ"
        {
            let doubt = Doubt::at(rows.text, &[binder.span], ONE_TERMINAL).written("\"λ\"");
            let kept = vec![Edit::new(binder.span, "\"\"")];
            doubts.add(Doubt { literally: "the empty word".into(), kept, ..doubt });
        }
    }
}

/// After `terminals "ε"`, a bare `ε` is plainly the empty word only if the terminal is written
/// somewhere in its quotes.
pub(super) fn declared_empty_words(lowering: &Lowering, doubts: &mut Doubts) {
    let letters = &lowering.names[Sort::Letter as usize];
    for (number, name) in letters.iter().enumerate().filter(|it| is_empty_word(it.1)) {
        let is_own = |it: &&Occurrence| it.entity == Entity { sort: Sort::Letter, number };
        if !lowering.occurrences.iter().filter(is_own).all(|it| it.defines) {
            continue;
        }
        for found in lowering.occurrences.iter().filter(|it| it.entity.sort == Sort::Notation) {
            if found.span.of(lowering.text) == name {
                let doubt = Doubt::at(lowering.text, &[found.span], BLANK).written("\"\"");
                doubts.add(Doubt { literally: "the declared letter".into(), ..doubt });
            }
        }
    }
}

/// `alphabet ab` declares one letter, and `alphabet a-z` three. In rules, `a` would be an error.
pub(super) fn declarations(lowering: &Lowering, doubts: &mut Doubts) {
    let Some(declared) = lowering.alphabet else { return };
    let Some(line) = lowering.sound(Kind::Declaration).find(|it| it.span() == declared) else {
        return;
    };
    let atoms = Vec::from_iter(line.tokens().filter(|token| token.kind.is_atom()));
    if let [only] = atoms[..]
        && lowering.topic == Topic::Equations
        && only.text.len() > 1
        && only.text.chars().all(|c| matches!(c, '0'..='9' | 'a'..='e' | 'x'..='z'))
        && only.text.as_bytes().windows(2).all(|pair| pair[0] + 1 == pair[1])
    {
        let spaced = Vec::from_iter(only.text.chars().map(String::from)).join(" ");
        doubts.add(Doubt::at(lowering.text, &[only.span], SEVERAL).written(spaced));
    }
    for three in atoms.windows(3) {
        let [low, dash, high] = three else { continue };
        let is_tight = low.span.end == dash.span.start && dash.span.end == high.span.start;
        if let Some(all) = range(low.text, high.text).filter(|_| dash.text == "-" && is_tight) {
            let doubt = Doubt::at(lowering.text, &[dash.span], RANGE);
            doubts.add(doubt.within(low.span.to(high.span)).written(all.join(" ")));
        }
    }
}

/// Nothing at all is the empty word, but not around `|E|`, within `||`, or before a line that starts
/// with `|`.
fn blank_alternatives(rows: &Rows, row: &Row, doubts: &mut Doubts) {
    for three in row.alternatives.windows(3) {
        let [left, inside, right] = [0, 1, 2].map(|at| three[at].span);
        let bars = rows.text[left.start..inside.start]
            .rfind('|')
            .zip(rows.text[inside.end..right.end].find('|'));
        if let Some((opening, closing)) = bars
            && left.start == left.end
            && right.start == right.end
        {
            let bars = [left.start + opening, inside.end + closing].map(|at| Span::new(at, at + 1));
            let mut doubt = Doubt::at(rows.text, &bars, BAR_ITSELF);
            let quoted = std::mem::replace(&mut doubt.kept, vec![Edit::new(left, " \"\" ")]);
            doubts.add(Doubt {
                literally: "three alternatives".into(),
                ..doubt.or(BAR_ITSELF, quoted)
            });
        }
    }
    for pair in row.alternatives.windows(2) {
        let (blank, next) = (pair[0].span, pair[1].span);
        if blank.start < blank.end {
            continue;
        }
        let (before, between) = (&rows.text[..blank.start], &rows.text[blank.end..next.start]);
        let Some(bar) = between.rfind('|').map(|at| blank.end + at) else { continue };
        let (span, other, replacement) = if pair[0].line_end != pair[1].line_end {
            (Span::new(bar, bar + 1), LAYOUT, "")
        } else if before.ends_with('|') && bar == blank.end {
            (Span::new(bar - 1, bar + 1), BAR_ITSELF, "\"||\"")
        } else {
            continue;
        };
        let extent = Span::new(span.start.min(blank.start), span.end);
        let doubt = Doubt::at(rows.text, &[span], other).within(extent).written(replacement);
        let kept = vec![Edit::new(blank, " \"\" ")];
        doubts.add(Doubt { literally: "the end of an empty alternative".into(), kept, ..doubt });
    }
}

pub(super) fn find(rows: &Rows, doubts: &mut Doubts) {
    if rows.is_compact {
        split_words(rows, doubts);
        joined_digits(rows, doubts);
        moved_scripts(rows, doubts, "0123456789");
        moved_scripts(rows, doubts, "n");
        return;
    }
    options(rows, doubts);
    let mut runs: FxHashMap<&str, Option<String>> = FxHashMap::default();
    for symbol in rows.symbols().filter(|it| it.role == Role::Bare && it.text.len() > 1) {
        let run = runs.entry(symbol.text).or_insert_with(|| as_run(rows, &canonical(symbol.text)));
        if let Some(spaced) = run {
            let doubt = Doubt::at(rows.text, &[symbol.span], SEVERAL).written(spaced.clone());
            doubts.add(Doubt { literally: "one terminal".into(), ..doubt });
        }
    }
}

/// `expr_opt` beside a rule for `expr`.
fn options(rows: &Rows, doubts: &mut Doubts) {
    for symbol in rows.symbols().filter(|it| it.role == Role::Bare) {
        let stem = symbol.text.strip_suffix("opt").map(|it| it.trim_end_matches('_'));
        if stem.is_some_and(|stem| rows.has(Sort::Nonterminal, stem)) {
            doubts.add(Doubt::at(rows.text, &[symbol.span], OPTIONAL));
        }
    }
}

/// Whether these are letters as textbooks pick them: from the start of the alphabet without a gap,
/// or from its end.
fn are_a_series(letters: &[char], is_present: impl Fn(char) -> bool) -> bool {
    letters.iter().all(|&c| ('a'..='h').contains(&c) && ('c'..c).all(&is_present))
        || letters.iter().all(|c| ('u'..='z').contains(c))
        || letters.iter().all(|c| ('α'..='δ').contains(c))
}

/// Where runs are split, letters in a row are plain if each is known to be meant alone, or they are
/// a series. So `abba` is plain, and `if` and `id` are not.
fn split_words(rows: &Rows, doubts: &mut Doubts) {
    let letter = |it: &Symbol| {
        canonical(it.text)
            .parse::<char>()
            .ok()
            .filter(|c| c.is_lowercase() && it.role == Role::Bare)
    };
    let (mut words, mut present, mut alone) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for alternative in rows.alternatives() {
        let is_joined =
            |a: &Symbol, b: &Symbol| a.token == b.token && letter(a).and(letter(b)).is_some();
        for word in alternative.symbols.chunk_by(is_joined).filter(|it| !doubts.covers(it[0].span))
        {
            let letters: Vec<char> = word.iter().filter_map(letter).collect();
            present.extend(letters.iter().copied());
            if letters.iter().all(|&c| c == letters[0]) {
                alone.extend(letters.first().copied());
            } else {
                words.push((word, letters));
            }
        }
    }
    let mut counted = FxHashSet::default();
    for assertion in rows.lowering.sound(Kind::Assertion) {
        assertion.walk(&mut |parent, token| {
            counted.extend((parent.kind() == Kind::Count).then_some(token.text))
        });
    }
    alone.extend(counted.iter().filter_map(|name| name.parse::<char>().ok()));
    let text_of = |word: &[Symbol]| word[0].span.to(word[word.len() - 1].span).of(rows.text);
    // `|w|_if` has an error of its own, whose fix declares the terminals.
    if words.iter().any(|(word, _)| counted.contains(text_of(word))) {
        return;
    }
    for (word, mut letters) in words {
        letters.retain(|letter| !alone.contains(letter));
        if are_a_series(&letters, |letter| present.contains(&letter)) {
            continue;
        }
        let mut doubt = Doubt::at(rows.text, &spans(word), ONE_TERMINAL);
        doubt.kept = word[1..].iter().map(|it| Edit::new(Span::at(it.span.start), " ")).collect();
        if text_of(word) == "or" && !rows.has_bars {
            let bar = vec![Edit::new(doubt.span, "|")];
            doubt = doubt.or(BAR, bar);
        }
        doubts.add(doubt.written(in_quotes(text_of(word))));
    }
}

/// The `S0` of `0S0`, where `S` heads a rule too, and `S0` has a use without this one.
fn joined_digits(rows: &Rows, doubts: &mut Doubts) {
    let mut used = FxHashSet::from_iter(rows.rules.first().map(|row| row.head.name.clone()));
    let mut among_digits = Vec::new();
    for symbols in rows.alternatives().map(|it| &it.symbols) {
        for (at, symbol) in symbols.iter().enumerate().filter(|(_, it)| it.is_nonterminal()) {
            let mut neighbours = symbols[..at].last().into_iter().chain(symbols.get(at + 1));
            if neighbours.any(|it| it.token == symbol.token && it.is("0123456789")) {
                among_digits.push(symbol);
            } else if symbol.text.len() > 1 {
                used.insert(canonical(symbol.text));
            }
        }
    }
    for symbol in among_digits {
        let stem = symbol.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &symbol.text[stem.len()..];
        if !digits.is_empty() && rows.has(Sort::Nonterminal, stem) && used.contains(symbol.text) {
            let span = Span::new(symbol.span.start, symbol.span.start + symbol.text.len());
            let doubt = Doubt::at(rows.text, &[span], SEVERAL).written(format!("{stem} {digits}"));
            let kept = vec![Edit::new(span, format!("{stem}_{{{digits}}}"))];
            doubts.add(Doubt { literally: "one nonterminal".into(), kept, ..doubt });
        }
    }
}

/// `a1 S a2`, `a2Sb3` and `0n1n`: characters that never stand but straight after another letter.
fn moved_scripts(rows: &Rows, doubts: &mut Doubts, characters: &str) {
    let clings = |pair: &&[Symbol]| {
        pair[1].is(characters)
            && pair[0].token == pair[1].token
            && pair[0].role == Role::Bare
            && !pair[0].is(characters)
    };
    let pairs = rows.alternatives().flat_map(|it| it.symbols.windows(2));
    let pairs: Vec<&[Symbol]> = pairs.filter(clings).collect();
    let is_one_letter = matches!(pairs[..], [only] if only[1].is("01n"));
    if is_one_letter || pairs.len() < rows.symbols().filter(|it| it.is(characters)).count() {
        return;
    }
    for pair in pairs {
        let doubt = Doubt::at(rows.text, &[pair[1].span], SUBSCRIPT);
        let doubt =
            if pair[1].is("n") { doubt } else { doubt.written(format!("_{}", pair[1].text)) };
        doubts.add(written_out(doubt, pair[0].text, pair[1].text));
    }
}

/// Where runs are not split, a name is plain unless it falls into symbols: nonterminals, short
/// terminals of the file, and a few more letters. Gives those with spaces between them.
fn as_run(rows: &Rows, name: &str) -> Option<String> {
    let has = |sort, part: &str| rows.has(sort, part);
    let is_short = |part: &str| part.chars().skip(1).all(|c| !c.is_alphabetic());
    let (mut parts, mut rest) = (Vec::new(), &name[..name.floor_char_boundary(LONGEST_RUN)]);
    // The letters that the file does not have alone, and the most of them in a row.
    let (mut unknown, mut in_a_row, mut most) = (Vec::new(), 0, 0);
    while let Some(first) = rest.chars().next() {
        let is_known = |&end: &usize| {
            let part = rest.get(..end).filter(|part| part.len() < name.len());
            part.is_some_and(|it| {
                has(Sort::Nonterminal, it) || is_short(it) && has(Sort::Letter, it)
            })
        };
        let end = (1..=rest.len()).rfind(is_known);
        in_a_row = if end.is_some() { 0 } else { in_a_row + 1 };
        most = most.max(in_a_row);
        unknown.extend(end.is_none().then_some(first));
        let (part, later) = rest.split_at(end.unwrap_or(first.len_utf8()));
        parts.push(part);
        rest = later;
    }
    let has_nonterminal = parts.iter().any(|part| has(Sort::Nonterminal, part));
    if has_nonterminal || name.bytes().all(|byte| byte.is_ascii_digit()) {
        unknown.retain(|c| !c.is_ascii_digit());
    }
    let is_present = |letter: char| name.contains(letter) || has(Sort::Letter, &letter.to_string());
    let is_run = are_a_series(&unknown, is_present)
        || name.contains(char::is_uppercase) && most <= 2 && !unknown.contains(&'_');
    let spaced = parts.join(" ") + &name[name.floor_char_boundary(LONGEST_RUN)..];
    (is_run && parts.len() > 1).then_some(spaced)
}
