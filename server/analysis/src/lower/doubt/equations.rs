//! Doubtful text in equations: signs of set theory, lost powers, claims, and variables in lower case.

use indexmap::IndexSet;
use parikh_syntax::{Kind, Node, Span, is_claim_keyword};

use super::{Site, Sites, words};
use crate::lower::{Lowering, latex, newline, prepend_line};
use crate::model::Occurrence;
use crate::name::{canonical, natural_order, quoted};
use crate::{Edit, Sort};

pub(super) fn find(lowering: &Lowering, sites: &mut Sites) {
    let text = lowering.text;
    let mut quoted_spans = Vec::new();
    lowering.root.walk(&mut |_, token| {
        quoted_spans.extend((token.kind == Kind::Quoted).then_some(token.span))
    });
    let is_bare = |found: &&Occurrence| {
        let earlier =
            &quoted_spans[..quoted_spans.partition_point(|it| it.start <= found.span.start)];
        found.entity.sort == Sort::Letter
            && earlier.last().is_none_or(|it| it.end <= found.span.start)
    };
    let mut letters: Vec<Span> =
        lowering.occurrences.iter().filter(is_bare).map(|it| it.span).collect();
    letters.sort_unstable();
    if lowering.alphabet.is_some() {
        letters.clear();
    }
    claims_read_as_letters(lowering, &letters, sites);
    for &span in &letters {
        if let Some(site) = sign(text, span) {
            sites.add(site);
        }
    }
    lost_powers(lowering, &letters, sites);
    if lowering.names[Sort::Variable as usize].is_empty() {
        small_variables(lowering, &letters, sites);
    }
}

/// A connective or a counter in a line that can also be read as an equation or a constraint.
fn claims_read_as_letters(lowering: &Lowering, letters: &[Span], sites: &mut Sites) {
    const ADVICE: &str = "as a claim that restricts the solutions, this line needs parentheses";
    let text = lowering.text;
    for line in lowering.sound(Kind::Equation).chain(lowering.sound(Kind::Constraint)) {
        let mut suspect = None;
        line.walk(&mut |_, token| {
            let is_call = text[token.span.end..].starts_with('(')
                && lowering.find(Sort::Counter, &canonical(token.text)).is_some();
            if token.kind.is_atom() && (is_claim_keyword(token.text) || is_call) {
                suspect.get_or_insert(token.span);
            }
        });
        let Some(word) = suspect else { continue };
        let first = letters.partition_point(|letter| letter.start < word.start);
        let own = &letters[first..letters.partition_point(|letter| letter.start < word.end)];
        if !own.is_empty() {
            let claim = format!("({})", line.span().of(text));
            let site = Site::of_word(text, own, ADVICE).within(line.span());
            sites.add(site.or_else("Make it a claim", claim));
        }
    }
}

fn sign(text: &str, span: Span) -> Option<Site> {
    const ONE_PER_LINE: &str = "each equation needs a line of its own";
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let site = |advice| Site::of_letters(text, &[span], advice);
    let longer = |more: usize| Span::new(span.start, span.end + more);
    let line = &after[..after.floor_char_boundary(200)];
    let line = &line[..line.find(['\n', '\r']).unwrap_or(line.len())];
    Some(match span.of(text) {
        letter if words::LOOKALIKES.contains(&letter) => {
            site("the empty word is written `ε`").or_else("Write `ε`", "ε")
        }
        "\\" => {
            let name = latex::command(&text[span.start..])?;
            let meaning = if name == "in" { " in " } else { latex::meaning(name)? };
            let advice = if meaning == "ε" {
                "the empty word is written `ε` or `eps`"
            } else {
                "equations are not read as LaTeX"
            };
            site(advice).within(longer(name.len())).or_else("Write what LaTeX would show", meaning)
        }
        "$" if text.matches('$').nth(1).is_some()
            && (before.is_empty() || before.ends_with(['\n', '\r']) || line.trim().is_empty()) =>
        {
            site("equations are not read as LaTeX").or_else("Write what LaTeX would show", "")
        }
        "-" | "%"
            if before.ends_with(' ')
                && line.trim_start_matches('-').starts_with(' ')
                && (span.of(text) == "%" || line.starts_with('-')) =>
        {
            let rest = after.find(['\n', '\r']).unwrap_or(after.len());
            let remark = after[..rest].trim_start_matches('-');
            site("a comment starts with `//`")
                .within(longer(rest))
                .or_else("Make it a comment", format!("//{remark}"))
        }
        "∣" | "│" | "｜" | "¦" => {
            site("alternatives are separated by `|`").or_else("Write `|`", "|")
        }
        "'" | "‘" if after.starts_with(char::is_alphanumeric) => {
            let site = site("strings are in double quotes");
            match line.match_indices(['\'', '’']).next() {
                Some((at, closing)) => site
                    .within(longer(at + closing.len()))
                    .or_else("Use double quotes", format!("\"{}\"", &line[..at])),
                None => site,
            }
        }
        "∪" => site("a union is written `|`").or_else("Write `|`", "|"),
        "∩" => site("an intersection is written `&`").or_else("Write `&`", "&"),
        "∗" => site("repetition is written `*` or `+`").or_else("Write the operator", "*"),
        "⁺" => site("repetition is written `*` or `+`").or_else("Write the operator", "+"),
        "∅" => site("the empty language is written `{}`").or_else("Write `{}`", "{}"),
        "~" | "¬" => site("a complement is written `not in`"),
        "∧" => site(ONE_PER_LINE).or_else("Start a new line", newline(text)),
        "a" if before.ends_with(' ')
            && after.starts_with("nd")
            && !after[2..].starts_with(char::is_alphanumeric) =>
        {
            site(ONE_PER_LINE).within(longer(2)).or_else("Start a new line", newline(text))
        }
        "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9" if before.ends_with('{') => {
            let mut site = site("braces choose among words, and a power is written `^`");
            if after.starts_with('}') {
                site.meant
                    .push(("Make it a power", vec![Edit::new(Span::at(span.start - 1), "^")]));
            }
            site
        }
        _ => return None,
    })
}

/// `a2`, `(ab)3` or `X2Y2`, where no `0` or `1` suggests an alphabet of digits or a numbering.
fn lost_powers(lowering: &Lowering, letters: &[Span], sites: &mut Sites) {
    const ADVICE: &str = "a power is written `^`";
    let text = lowering.text;
    let digits: Vec<Span> = letters
        .iter()
        .copied()
        .filter(|it| it.of(text).starts_with(|c: char| c.is_ascii_digit()))
        .collect();
    let is_power = |digit: &Span| {
        digit.of(text) > "1"
            && text[..digit.start].ends_with(|c: char| c.is_lowercase() || c == ')')
    };
    if digits.iter().all(is_power) {
        for digit in digits {
            let site = Site::of_letters(text, &[digit], ADVICE);
            sites.add(site.or_else("Make it a power", format!("^{}", digit.of(text))));
        }
    }
    if lowering.names[Sort::Variable as usize].iter().any(|name| name.ends_with(['0', '1'])) {
        return;
    }
    let mut numbered = Vec::new();
    for found in lowering.occurrences.iter().filter(|found| found.entity.sort == Sort::Variable) {
        let written = found.span.of(text);
        let stem = written.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &written[stem.len()..];
        if digits.len() != 1 || stem.chars().count() != 1 || lowering.splitter.knows(written) {
            continue;
        }
        let site = Site {
            reading: format!("`{written}` is read as one variable"),
            kept: vec![Edit::new(found.span, format!("{stem}_{digits}"))],
            ..Site::of_letters(text, &[found.span], ADVICE)
        };
        numbered.push((site, format!("{stem}^{digits}")));
    }
    // A count or a constraint takes a variable, and no power.
    let mut equations = lowering.statements(Kind::Equation).map(Node::span).peekable();
    numbered.sort_by_key(|(site, _)| site.span);
    let is_in_equation = |(site, _): &(Site, String)| {
        while equations.next_if(|line| line.end < site.span.end).is_some() {}
        equations.peek().is_some_and(|line| line.start <= site.span.start)
    };
    if numbered.iter().all(is_in_equation) {
        for (site, power) in numbered {
            sites.add(site.or_else("Make it a power", power));
        }
    }
}

/// Equations without any variable. Those at the end of the alphabet are the likely ones.
fn small_variables(lowering: &Lowering, letters: &[Span], sites: &mut Sites) {
    let text = lowering.text;
    let named: Vec<Span> = letters
        .iter()
        .copied()
        .filter(|it| it.of(text).starts_with(char::is_lowercase) && !sites.covers(*it))
        .collect();
    let late: Vec<Span> = named.iter().copied().filter(|it| it.of(text) >= "p").collect();
    let likely = if late.is_empty() { named } else { late };
    let Some(&first) = likely.first() else { return };
    let mut variables: Vec<String> = likely
        .iter()
        .map(|it| canonical(it.of(text)).into())
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect();
    variables.sort_by_cached_key(|name| natural_order(name));
    let alphabet: Vec<String> =
        lowering.names[Sort::Letter as usize].iter().map(|it| quoted(it)).collect();
    let declaration = |keyword: &str, names: &[String]| {
        vec![prepend_line(lowering.root, text, &format!("{keyword} {}", names.join(" ")))]
    };
    sites.add(Site {
        meant: vec![("Declare the variables", declaration("variables", &variables))],
        kept: declaration("alphabet", &alphabet),
        ..Site::of_letters(text, &[first], "a variable is a capital, unless it is declared")
    });
}
