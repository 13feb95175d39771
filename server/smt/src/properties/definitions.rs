//! Holds the evaluator, on which the other tests rest, against the wording of the standard.

use fastrand::Rng;
use parikh_core::Budget;

use crate::evaluate::{Pattern, find};
use crate::{Reply, Response, Session};

fn pattern(rng: &mut Rng, depth: usize) -> Pattern {
    let part = |rng: &mut Rng| pattern(rng, depth - 1);
    match rng.usize(..if depth == 0 { 3 } else { 9 }) {
        0 => Pattern::Word(text(rng, 2).into()),
        1 => Pattern::Range(0, rng.u32(0..2)),
        2 => Pattern::AnyCharacter,
        3 | 4 => Pattern::Sequence(vec![part(rng), part(rng)]),
        5 => Pattern::Union(vec![part(rng), part(rng)]),
        6 => Pattern::Intersection(vec![part(rng), Pattern::Complement(part(rng).into())]),
        _ => Pattern::Repeat(part(rng).into(), rng.usize(..3), rng.bool().then(|| rng.usize(..4))),
    }
}

fn text(rng: &mut Rng, longest: usize) -> Vec<u32> {
    (0..rng.usize(..=longest)).map(|_| rng.u32(..5) / 2).collect()
}

fn has(pattern: &Pattern, text: &[u32]) -> bool {
    let splits = |first: &Pattern, second: &Pattern, shortest: usize| {
        (shortest..=text.len()).any(|at| has(first, &text[..at]) && has(second, &text[at..]))
    };
    match pattern {
        Pattern::Word(word) => **word == *text,
        Pattern::Range(low, high) => matches!(text, [only] if low <= only && only <= high),
        Pattern::AnyCharacter => text.len() == 1,
        Pattern::Sequence(parts) => splits(&parts[0], &parts[1], 0),
        Pattern::Union(parts) => parts.iter().any(|part| has(part, text)),
        Pattern::Intersection(parts) => parts.iter().all(|part| has(part, text)),
        Pattern::Complement(inner) => !has(inner, text),
        Pattern::Repeat(_, least, Some(most)) if most < least => false,
        Pattern::Repeat(_, 0, most) if text.is_empty() || *most == Some(0) => text.is_empty(),
        Pattern::Repeat(inner, least, most) => {
            let fewer =
                Pattern::Repeat(inner.clone(), least.saturating_sub(1), most.map(|n| n - 1));
            splits(inner, &fewer, usize::from(*least == 0))
        }
    }
}

#[test]
fn matches_and_occurrences_are_where_the_definitions_say() {
    let (mut rng, budget, mut several) = (Rng::with_seed(1), Budget::unlimited(), 0);
    for _ in 0..3_000 {
        let (pattern, word) = (pattern(&mut rng, 3), text(&mut rng, 7));
        assert_eq!(pattern.matches(&word, &budget), Ok(has(&pattern, &word)), "{pattern:?}");

        let mut wanted: Vec<std::ops::Range<usize>> = Vec::new();
        for start in 0..word.len() {
            for end in start + 1..=word.len() {
                if wanted.last().is_none_or(|last| last.end <= start)
                    && has(&pattern, &word[start..end])
                {
                    wanted.push(start..end);
                }
            }
        }
        several += usize::from(wanted.len() > 1 && wanted.iter().any(|own| own.len() > 1));
        assert_eq!(pattern.shortest_matches(&word, true, &budget).as_ref(), Ok(&wanted));
        wanted.truncate(1);
        assert_eq!(pattern.shortest_matches(&word, false, &budget), Ok(wanted));

        let (whole, part, from) = (text(&mut rng, 30), text(&mut rng, 5), rng.usize(..6));
        let first = (from..=whole.len()).find(|&at| whole[at..].starts_with(&part));
        assert_eq!(find(&whole, &part, from, &budget), Ok(first));
    }
    assert!(several > 50, "{several}");
}

#[test]
fn conversions_and_the_order_have_their_values_at_the_edges() {
    for (term, value) in [
        (r#"(str.to_int "007")"#, "7"),
        (r#"(str.to_int "")"#, "(- 1)"),
        (r#"(str.to_int "-1")"#, "(- 1)"),
        (r#"(str.to_int "+1")"#, "(- 1)"),
        (r#"(str.to_int "\u{661}")"#, "(- 1)"),
        (r#"(str.to_int "18446744073709551616")"#, "18446744073709551616"),
        ("(str.from_int 0)", r#""0""#),
        ("(str.from_int (- 5))", r#""""#),
        (r#"(str.to_code "ab")"#, "(- 1)"),
        (r#"(str.to_code "\u{2ffff}")"#, "196607"),
        ("(str.from_code 196608)", r#""""#),
        ("(str.from_code 55296)", r#""\u{d800}""#),
        (r#"(str.is_digit "12")"#, "false"),
        (r#"(str.< "" "a" "aa" "b")"#, "true"),
        (r#"(str.< "a" "a")"#, "false"),
        (r#"(str.<= "a" "a" "B")"#, "false"),
        (r#"(str.replace_re "ab" (re.* (str.to_re "b")) "-")"#, r#""-ab""#),
        (r#"(str.replace_re_all "abb" (re.* (str.to_re "b")) "-")"#, r#""a--""#),
    ] {
        let script = format!("(assert (distinct {term} {value}))");
        let answer = Session::of_script(&script).unwrap().respond(Budget::unlimited);
        assert_eq!(answer, Some(Response::Answer(Reply::Unsat)), "{term}");
    }
}
