//! Letters that may stand for something else: the empty word, a power, a subscript, a range, or a
//! run of symbols.

use parikh_syntax::Span;

use super::survey::{Role, Survey, Symbol, spans};
use super::{Site, Sites};
use crate::lower::Lowering;
use crate::name::{canonical, in_quotes};
use crate::{Edit, Sort};

const EMPTY_WORD: &str = "the empty word is written `ε`";
const NO_POWERS: &str = "a rule has no powers";

/// These look like `ε` wherever they stand.
pub(super) const LOOKALIKES: [&str; 8] = ["𝜀", "𝜖", "ɛ", "𝜆", "𝛆", "є", "Є", "Ɛ"];
/// As a whole alternative, these mean the empty word.
const EMPTY: [&str; 6] = ["empty", "lambda", "nothing", "emptystring", "emptyword", "Λ"];
/// These may, in a file that has no `ε`.
const PERHAPS_EMPTY: [&str; 7] = ["e", "∅", "€", "∈", "nil", "null", "none"];

/// The greatest power that a fix writes out.
const GREATEST_POWER: usize = 20;
/// The most characters that a fix lists for a range.
const WIDEST_RANGE: u32 = 26;

pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    empty_words(survey, sites);
    carets(survey, sites);
    lost_scripts(survey, sites);
    for row in &survey.rows {
        for three in row.alternatives.windows(3) {
            if let ([low], [first, .., last] | [first @ last], [high]) =
                (&*three[0], &*three[1], &*three[2])
                && three[1].iter().all(|dot| dot.is_any(&[".", "…", "⋯"]))
                && (three[1].len() > 1 || !first.is("."))
            {
                sites.add(range(survey, [low, high], &three[1], first.span.to(last.span), false));
            }
        }
    }
    for symbols in survey.alternatives() {
        if let [low, between @ .., high] = symbols
            && is_range_sign(low, between, high)
        {
            sites.add(range(survey, [low, high], between, low.span.to(high.span), true));
        }
        for at in 0..symbols.len() {
            let found = power(survey, symbols, at).or_else(|| run(survey, &symbols[at]));
            found
                .or_else(|| subscript(survey, symbols, at))
                .into_iter()
                .for_each(|it| sites.add(it));
        }
    }
}

pub(super) fn may_mean_empty(name: &str) -> bool {
    EMPTY.iter().any(|word| name.eq_ignore_ascii_case(word))
}

fn empty_words(survey: &Survey, sites: &mut Sites) {
    let has_empty = survey.symbols().any(|symbol| symbol.role == Role::EmptyWord);
    // With `d` or `f`, `e` is one of the letters. With `true`, `null` is a value.
    let is_letter = |word: &str| match word {
        "e" => survey
            .symbols()
            .any(|it| it.is_any(&["d", "f", "+", "*"]) || it.is("e") && it.token != it.span),
        _ => !survey.is_compact || survey.text.contains("true"),
    };
    let doubtful: Vec<&str> =
        PERHAPS_EMPTY.into_iter().filter(|word| !has_empty && !is_letter(word)).collect();
    for row in &survey.rows {
        let recurses = row.alternatives.iter().flatten().any(|symbol| symbol.role == Role::Head);
        for symbols in &row.alternatives {
            for symbol in
                symbols.iter().filter(|it| it.role != Role::Meant && LOOKALIKES.contains(&it.text))
            {
                let site = Site::of_letters(survey.text, &[symbol.span], EMPTY_WORD);
                sites.add(site.or_else("Write `ε`", "ε"));
            }
            let (Some(first), Some(last)) = (symbols.first(), symbols.last()) else { continue };
            let text = first.span.to(last.span).of(survey.text);
            if text.len() > 20 || symbols.iter().any(|symbol| symbol.role == Role::Meant) {
                continue;
            }
            let word = text.trim_matches(|c| "()<>%⟨⟩ ".contains(c)).replace([' ', '-', '_'], "");
            let is_defined = survey.lowering.find(Sort::Nonterminal, &word).is_some();
            let is_bracketed_name = word.len() < text.len() && ["eps", "epsilon"].contains(&&*word);
            if !is_defined
                && (may_mean_empty(&word)
                    || is_bracketed_name
                    || recurses && doubtful.contains(&text))
            {
                let letters: Vec<Symbol> =
                    symbols.iter().filter(|it| it.role != Role::EmptyWord).copied().collect();
                let site = Site::of_word(survey.text, &spans(&letters), EMPTY_WORD);
                sites.add(site.within(first.span.to(last.span)).or_else("Write `ε`", "ε"));
            }
        }
    }
}

/// `^` stands in for the `Λ` of some textbooks, unless it is an operator as in `Op -> + | ^`.
fn carets(survey: &Survey, sites: &mut Sites) {
    let mut alone = Vec::new();
    for symbols in survey.alternatives() {
        match symbols {
            [only] if only.is("^") => alone.push(only.span),
            [only] if only.is_any(&["+", "-", "*", "/", "%", "&", "×", "$"]) => return,
            _ if symbols.iter().any(|it| it.is("^") || it.role == Role::EmptyWord) => return,
            _ => {}
        }
    }
    for caret in alone {
        sites.add(Site::of_letters(survey.text, &[caret], EMPTY_WORD).or_else("Write `ε`", "ε"));
    }
}

/// `0-9` or `a..z`. `a-b` is a difference, since it would be a poor range.
fn is_range_sign(low: &Symbol, between: &[Symbol], high: &Symbol) -> bool {
    let is_dots = between.len() > 1 && between.iter().all(|dot| dot.is("."));
    let is_wide = members(low, high).is_some_and(|members| members.len() > 4);
    match between {
        [sign] if sign.is("-") => is_wide && low.touches(sign) && sign.touches(high),
        [sign] => sign.is("…") && members(low, high).is_some(),
        _ => is_dots && members(low, high).is_some(),
    }
}

fn members(low: &Symbol, high: &Symbol) -> Option<Vec<String>> {
    let character = |end: &Symbol| {
        end.text.trim_matches('"').parse::<char>().ok().filter(|_| !end.is_nonterminal())
    };
    let (first, last) = (character(low)?, character(high)?);
    let is_range = first < last && u32::from(last) - u32::from(first) < WIDEST_RANGE;
    let members = (first..=last).filter(char::is_ascii_alphanumeric).map(String::from);
    Some(members.collect::<Vec<_>>())
        .filter(|_| is_range && first.is_alphanumeric() && last.is_alphanumeric())
}

fn range(
    survey: &Survey,
    ends: [&Symbol; 2],
    signs: &[Symbol],
    extent: Span,
    with_ends: bool,
) -> Site {
    let site =
        Site::of_letters(survey.text, &spans(signs), "each letter of a range is an alternative");
    let site = site.within(extent);
    match members(ends[0], ends[1]) {
        Some(all) if with_ends => site.or_else("List the letters", all.join(" | ")),
        Some(all) if all.len() > 2 => {
            site.or_else("List the letters", all[1..all.len() - 1].join(" | "))
        }
        _ => site,
    }
}

/// The last symbol before `at`, written so many times, in the place of it and its exponent.
fn with_power(site: Site, survey: &Survey, base: &Symbol, times: Option<usize>) -> Site {
    let Some(times) = times.filter(|times| (1..=GREATEST_POWER).contains(times) && !base.is_sign())
    else {
        return site;
    };
    let more = format!(" {}", base.span.of(survey.text)).repeat(times - 1);
    let mut site = site;
    site.meant.push(("Write out the power", vec![Edit::new(site.extent, more + " ")]));
    site
}

/// `a^2`, `a^n`, `a²` or `aⁿ`. In `E -> E^F` the sign is an operator of the language.
fn power(survey: &Survey, symbols: &[Symbol], at: usize) -> Option<Site> {
    let (base, sign) = (symbols[..at].last()?, &symbols[at]);
    if sign.role == Role::Bare && sign.text.starts_with(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵐᵏⁱʲ".contains(c))
    {
        let times = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| sign.text.starts_with(digit));
        let is_alone = symbols
            .get(at + 1)
            .is_none_or(|next| !next.text.starts_with(|c: char| c.is_numeric() && !c.is_ascii()));
        let site = Site::of_letters(survey.text, &[sign.span], NO_POWERS);
        return Some(with_power(site, survey, base, times.filter(|_| is_alone)));
    }
    let exponent = symbols.get(at + 1).filter(|next| sign.is("^") && sign.touches(next))?;
    let digits = exponent.token.of(survey.text).bytes().take_while(u8::is_ascii_digit).count();
    let is_count = exponent.is_any(&["n", "m", "k", "i", "j", "{"]) && !base.is_nonterminal();
    if digits == 0 && !is_count {
        return None;
    }
    let extent = Span::new(sign.span.start, sign.span.end + digits);
    let site = Site::of_letters(survey.text, &[sign.span], NO_POWERS).within(extent);
    Some(with_power(site, survey, base, extent.of(survey.text)[1..].parse().ok()))
}

/// `a1 S a2`, `a2Sb3` or `anbn`, where every digit or `n` clings to a letter: copying has lowered a
/// power or raised a subscript.
fn lost_scripts(survey: &Survey, sites: &mut Sites) {
    if !survey.is_compact {
        return;
    }
    let is_digit =
        |it: &Symbol| it.role == Role::Bare && it.text.starts_with(|c: char| c.is_ascii_digit());
    let clings = |pair: &&[Symbol]| {
        pair[0].token == pair[1].token
            && pair[0].role == Role::Bare
            && pair[0].text.starts_with(char::is_lowercase)
    };
    let pairs = || survey.alternatives().flat_map(|symbols| symbols.windows(2));
    let with_digits: Vec<&[Symbol]> =
        pairs().filter(|pair| is_digit(&pair[1])).filter(clings).collect();
    // A lone `0` or `1` is a bit.
    let is_binary =
        with_digits.iter().all(|pair| pair[1].is_any(&["0", "1"])) && with_digits.len() < 2;
    if !is_binary && with_digits.len() == survey.symbols().filter(|it| is_digit(it)).count() {
        for pair in with_digits {
            let digit = pair[1].text;
            let site = Site::of_letters(
                survey.text,
                &[pair[1].span],
                "a subscript is written `a_2`, and a rule has no powers",
            );
            let site = site.or_else("Make it a subscript", format!("_{digit}"));
            sites.add(with_power(site, survey, &pair[0], digit.parse().ok()));
        }
    }
    for symbols in survey.alternatives().filter(|symbols| symbols.len() >= 4) {
        let is_power = |pair: &[Symbol]| {
            pair.len() == 2
                && pair[0].is_any(&["a", "b", "c", "d", "0", "1"])
                && pair[1].is_any(&["n", "m"])
                && pair[0].touches(&pair[1])
        };
        if symbols.chunks(2).all(is_power) {
            let exponents: Vec<Span> = symbols.chunks(2).map(|pair| pair[1].span).collect();
            sites.add(Site::of_letters(survey.text, &exponents, NO_POWERS));
        }
    }
}

/// A compact file splits `a_i` into three letters.
fn subscript(survey: &Survey, symbols: &[Symbol], at: usize) -> Option<Site> {
    let [base, sign, script] = symbols.get(at..at + 3)? else { return None };
    if !sign.is("_")
        || base.token != script.token
        || base.role != Role::Bare
        || script.role != Role::Bare
    {
        return None;
    }
    let extent = base.span.to(script.span);
    let site = Site::of_letters(survey.text, &[sign.span], "only digits make a subscript");
    Some(
        site.within(extent)
            .or_else("Make it one terminal", format!("\"{}\"", extent.of(survey.text))),
    )
}

/// The symbols of a name such as `aSb`, if it is made of heads with at most two letters between.
pub(super) fn as_run<'n>(lowering: &Lowering, name: &'n str) -> Option<Vec<&'n str>> {
    /// The most bytes of a run, and of a head in it.
    const LONGEST: usize = 16;
    if lowering.splitter.splits || name.len() > LONGEST || name.chars().nth(1).is_none() {
        return None;
    }
    let (mut parts, mut rest, mut letters, mut heads) = (Vec::new(), name, 0, 0);
    let mut has_capital = false;
    while let Some(first) = rest.chars().next() {
        let is_head = |&end: &usize| {
            let is_short =
                |head: &str| head.chars().skip(1).all(|c| !c.is_alphabetic()) || head.contains('_');
            rest.get(..end).is_some_and(|head| {
                is_short(head) && lowering.find(Sort::Nonterminal, head).is_some()
            })
        };
        let end = (1..=rest.len()).rfind(is_head);
        letters = if end.is_some() { 0 } else { letters + 1 };
        heads += usize::from(end.is_some());
        has_capital |= first.is_uppercase();
        if letters > 2 || end.is_none() && (first.is_uppercase() || first == '_') {
            return None;
        }
        let (part, later) = rest.split_at(end.unwrap_or(first.len_utf8()));
        parts.push(part);
        rest = later;
    }
    (parts.len() > 1 && heads > 0 && (has_capital || heads == parts.len())).then_some(parts)
}

/// One long head keeps the whole file from being split.
fn run(survey: &Survey, symbol: &Symbol) -> Option<Site> {
    let name = canonical(symbol.text);
    let parts = as_run(survey.lowering, &name).filter(|_| symbol.role == Role::Bare)?;
    let advice = "a run is split only if every head is one capital";
    let site = Site {
        reading: format!("`{}` is read as one terminal", symbol.text),
        kept: vec![Edit::new(symbol.span, in_quotes(&name))],
        ..Site::of_letters(survey.text, &[symbol.span], advice)
    };
    Some(site.or_else("Put spaces between the symbols", parts.join(" ")))
}
