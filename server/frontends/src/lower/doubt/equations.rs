//! Bare letters in equations, and in the claims about them.

use parikh_syntax::{Kind, Node, Span, is_claim_keyword};
use rustc_hash::FxHashSet;

use super::characters::{self, UNKNOWN};
use super::{BAR, COMMENT, Doubt, Doubts, EMPTY_WORD, LATEX, Other, RANGE, STRING};
use crate::lower::{EMPTY, Lowering, latex, newline, prepend_line};
use crate::name::{canonical, natural_order, quoted};
use crate::{Edit, Sort};

/// How many bytes ahead the end of a string or a call is looked for.
const LOOKAHEAD: usize = 200;
/// Words that join an equation to its conditions, apart from the connectives.
const PROSE: [&str; 9] = ["where", "with", "for", "if", "then", "when", "mod", "that", "always"];
/// Words that start an exercise or a condition.
const OPENINGS: [&str; 9] =
    ["solve", "let", "find", "given", "suppose", "assume", "where", "claim", "asert"];

const CLAIM: Other = Other { meaning: "part of a claim", title: "Make it a claim" };
const CONJUNCTION: Other = Other { meaning: "a conjunction", title: "Start a new line" };
const OPERATOR: Other = Other { meaning: "an operator", title: "Write the operator" };
const POWER: Other = Other { meaning: "a power", title: "Make it a power" };
const VARIABLE: Other = Other { meaning: "a variable", title: "Declare the variables" };
const CAPITALS: Other = Other { meaning: "a slip for a variable", title: "Write capitals" };
const FUNCTION: Other = Other::unread("a function, which Parikh does not read");
const WORD: Other = Other::unread("a word of prose");

pub(super) fn find(lowering: &Lowering, doubts: &mut Doubts) {
    let mut letters = Vec::new();
    for found in lowering.occurrences.iter().filter(|it| it.entity.sort == Sort::Letter) {
        letters.extend(lowering.alphabet.is_none().then_some(found.span));
    }
    letters.sort_unstable();
    let premises = lowering.root.nodes().filter(|line| line.kind() != Kind::Assertion);
    let stated: FxHashSet<char> =
        premises.flat_map(|it| it.span().of(lowering.text).chars()).collect();
    let mut bare = Vec::new();
    for line in lowering.root.nodes().filter(|line| !line.is_broken()) {
        line.walk(&mut |parent, token| {
            let first = letters.partition_point(|it| it.start < token.span.start);
            let own = &letters[first..letters.partition_point(|it| it.start < token.span.end)];
            if token.kind != Kind::Quoted && !own.is_empty() && parent.kind() != Kind::Count {
                doubts.add(token_doubt(lowering, &stated, line, parent, own));
                bare.extend(own);
            }
        });
    }
    for &letter in &bare {
        doubts.add(characters::doubt(lowering, letter));
    }
    lost_powers(lowering, &bare, doubts);
    capital_lambda(lowering, doubts);
    let variables = &lowering.names[Sort::Variable as usize];
    let are_early = variables
        .iter()
        .all(|it| it.len() == 1 && it.as_str() < "F" && !lowering.splitter.knows(it));
    let is_late = |letter: &Span| ("u"..="z").contains(&letter.of(lowering.text));
    if variables.is_empty() || are_early && bare.iter().all(is_late) {
        small_variables(lowering, &bare, doubts);
    }
}

/// The doubt about a token with these letters, unless it is plain.
fn token_doubt(
    lowering: &Lowering,
    stated: &FxHashSet<char>,
    line: Node,
    parent: Node,
    letters: &[Span],
) -> Option<Doubt> {
    let (text, span) = (lowering.text, letters[0].to(letters[letters.len() - 1]));
    let (before, token) = (&text[line.span().start..span.start], span.of(text));
    let whole_rest = &text[span.end..line.span().end];
    let rest = &whole_rest[..whole_rest.floor_char_boundary(LOOKAHEAD)];
    let doubt = |other| Doubt::at(text, letters, other);
    let longer = |more: usize| Span::new(span.start, span.end + more);
    let has = |sort, name: &str| lowering.find(sort, name).is_some();
    let is_whole_side = parent.span() == span;
    let is_spaced = before.ends_with(char::is_whitespace);
    let is_gap = |c: char| c.is_whitespace() || c == '=';
    let is_tight = !before.ends_with(is_gap) && !rest.starts_with(is_gap);
    // `assert xy != yx` about `XY = YX`.
    let is_capitals_elsewhere = || {
        let is_variable = |c: char| c > 'o' && has(Sort::Variable, &c.to_uppercase().to_string());
        let is_in_equation = |c: char| stated.contains(&c);
        line.kind() == Kind::Assertion
            && token.chars().all(|c| is_variable(c) && !is_in_equation(c))
    };
    let is_opening =
        before.len() <= 1 && OPENINGS.contains(&&*format!("{before}{token}").to_lowercase());
    let is_call =
        rest.strip_prefix('(').and_then(|it| it.split_once(')')).is_some_and(|(inside, after)| {
            !inside.contains('|')
                && !after.starts_with(|c: char| "*+?^".contains(c) || c.is_numeric())
        });
    Some(match token {
        "and" | "∧" => doubt(CONJUNCTION).written(newline(text)),
        _ if is_claim_keyword(token) || is_call && has(Sort::Counter, &canonical(token)) => {
            doubt(CLAIM).within(line.span()).written(format!("({})", line.span().of(text)))
        }
        _ if PROSE.contains(&token) && is_spaced && rest.chars().next().is_none_or(is_gap) => {
            doubt(WORD)
        }
        _ if is_opening && rest.starts_with(char::is_whitespace) => doubt(WORD),
        _ if is_call && token.contains(|c: char| ('f'..='t').contains(&c)) => doubt(FUNCTION),
        "1" if is_whole_side && !has(Sort::Letter, "0") && !has(Sort::Letter, "2") => {
            doubt(EMPTY_WORD).written("ε")
        }
        "e" if is_whole_side && !has(Sort::Letter, "d") => doubt(EMPTY_WORD).written("ε"),
        "null" | "nil" if is_whole_side => doubt(EMPTY_WORD).written("ε"),
        _ if is_capitals_elsewhere() => doubt(CAPITALS).written(token.to_uppercase()),
        _ if EMPTY.contains(&token) => doubt(EMPTY_WORD).written("ε"),
        _ if before.ends_with('{') && ("2"..="9").contains(&token) => {
            let caret = vec![Edit::new(Span::at(span.start - 1), "^")];
            if rest.starts_with('}') { doubt(POWER).or(POWER, caret) } else { doubt(POWER) }
        }
        _ if token.starts_with(char::is_alphanumeric) && !token.contains('_') => return None,
        // A subscript is part of its letter, and any other `_` is a letter of its own.
        _ if letters.len() > 1 || token.starts_with(char::is_alphanumeric) => {
            Doubt::at(text, &[*letters.iter().find(|it| it.of(text) == "_")?], UNKNOWN)
        }
        "\\" => {
            let name = latex::command(&text[span.start..line.span().end]).unwrap_or("");
            let doubt = doubt(LATEX).within(longer(name.len()));
            match if name == "in" { Some(" in ") } else { latex::meaning(name) } {
                Some(meaning) => doubt.written(meaning),
                None => doubt,
            }
        }
        "$" if before.is_empty() && whole_rest.ends_with('$') => {
            let end = Span::new(line.span().end - 1, line.span().end);
            doubt(LATEX).or(LATEX, vec![Edit::new(span, ""), Edit::new(end, "")])
        }
        "%" | "-" if is_spaced && (token == "%" || rest.starts_with('-')) => {
            let remark = whole_rest.trim_start_matches('-');
            doubt(COMMENT).within(longer(whole_rest.len())).written(format!("//{remark}"))
        }
        "'" | "‘" if let Some((at, closing)) = rest.match_indices(['\'', '’']).next() => {
            doubt(STRING).within(longer(at + closing.len())).written(format!("\"{}\"", &rest[..at]))
        }
        "/" if before.ends_with('=') && rest.starts_with('=') => {
            doubt(OPERATOR).within(Span::new(span.start - 1, span.end)).written("!")
        }
        "/" | "~" | "¬" if rest.starts_with('=') => doubt(OPERATOR).written("!"),
        ":" if rest.starts_with('=') => doubt(OPERATOR).written(""),
        "-" if is_range(before, rest) => doubt(RANGE),
        "∪" => doubt(BAR).written("|"),
        "∩" => doubt(OPERATOR).written("&"),
        "∗" => doubt(OPERATOR).written("*"),
        "⁺" => doubt(OPERATOR).written("+"),
        "∅" if line.kind() == Kind::Equation => doubt(EMPTY_WORD).written("ε"),
        "∅" => doubt(OPERATOR).written("{}"),
        "$" | "@" => return None,
        "-" | "/" | ":" | "<" | ">" if is_tight => return None,
        _ if token.is_ascii() || "¬∨⇒⇔↔≡×−".contains(token) => doubt(UNKNOWN),
        _ => return None,
    })
}

fn is_range(before: &str, after: &str) -> bool {
    let low = &before[before.floor_char_boundary(before.len().saturating_sub(1))..];
    characters::range(low, &after[..after.ceil_char_boundary(1)]).is_some()
}

/// `a2`, `(ab)3` or `X2Y2`, where no `0` or `1` suggests an alphabet of digits or a numbering.
fn lost_powers(lowering: &Lowering, letters: &[Span], doubts: &mut Doubts) {
    let text = lowering.text;
    let digits = letters.iter().filter(|it| it.of(text).starts_with(|c: char| c.is_ascii_digit()));
    let is_power = |digit: &Span| {
        digit.of(text) > "1"
            && text[..digit.start].ends_with(|c: char| c.is_lowercase() || c == ')')
    };
    if digits.clone().all(is_power) {
        for &digit in digits {
            doubts.add(Doubt::at(text, &[digit], POWER).written(format!("^{}", digit.of(text))));
        }
    }
    if lowering.names[Sort::Variable as usize].iter().any(|name| name.ends_with(['0', '1'])) {
        return;
    }
    // A count or a constraint takes a variable, and no power.
    let equations: Vec<Span> = lowering.statements(Kind::Equation).map(Node::span).collect();
    let mut numbered = Vec::new();
    for found in lowering.occurrences.iter().filter(|found| found.entity.sort == Sort::Variable) {
        let written = found.span.of(text);
        let stem = written.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &written[stem.len()..];
        if digits.len() != 1 || stem.chars().count() != 1 || lowering.splitter.knows(written) {
            continue;
        }
        let earlier = &equations[..equations.partition_point(|it| it.start <= found.span.start)];
        if earlier.last().is_none_or(|line| line.end < found.span.end) {
            return;
        }
        let doubt = Doubt::at(text, &[found.span], POWER).written(format!("{stem}^{digits}"));
        let kept = vec![Edit::new(found.span, format!("{stem}_{digits}"))];
        numbered.push(Doubt { literally: "one variable".into(), kept, ..doubt });
    }
    numbered.into_iter().for_each(|doubt| doubts.add(doubt));
}

/// An undeclared `Λ`, which older books write for the empty word.
fn capital_lambda(lowering: &Lowering, doubts: &mut Doubts) {
    let text = lowering.text;
    for found in lowering.occurrences.iter().filter(|it| it.entity.sort == Sort::Variable) {
        if found.span.of(text) == "Λ" && !lowering.splitter.knows("Λ") {
            let doubt = Doubt::at(text, &[found.span], EMPTY_WORD).written("ε");
            let kept = vec![prepend_line(lowering.root, text, "variables Λ")];
            doubts.add(Doubt { literally: "a variable".into(), kept, ..doubt });
        }
    }
}

/// Equations without any variable, or with the cases swapped as in `xAy = yAx`. The letters at the end of the alphabet are the likely ones.
fn small_variables(lowering: &Lowering, letters: &[Span], doubts: &mut Doubts) {
    let text = lowering.text;
    let mut likely = letters.to_vec();
    likely.retain(|it| it.of(text).starts_with(char::is_lowercase) && !doubts.covers(*it));
    if likely.iter().any(|it| it.of(text) >= "p") {
        likely.retain(|it| it.of(text) >= "p");
    }
    let Some(&first) = likely.first() else { return };
    let variables: FxHashSet<String> =
        likely.iter().map(|it| canonical(it.of(text)).into()).collect();
    let mut variables = Vec::from_iter(variables);
    variables.sort_by_cached_key(|name| natural_order(name));
    let alphabet =
        Vec::from_iter(lowering.names[Sort::Letter as usize].iter().map(|it| quoted(it)));
    let declaration = |keyword: &str, names: &[String]| {
        vec![prepend_line(lowering.root, text, &format!("{keyword} {}", names.join(" ")))]
    };
    let capitals = Vec::from_iter(lowering.names[Sort::Variable as usize].iter().cloned());
    let mut meant = declaration("variables", &variables);
    if !capitals.is_empty() {
        meant.extend(declaration("alphabet", &capitals));
    }
    let doubt = Doubt::at(text, &[first], VARIABLE).or(VARIABLE, meant);
    doubts.add(Doubt { kept: declaration("alphabet", &alphabet), ..doubt });
}
