//! The parser is lossless and total, and a mistake stays on its line.

use fastrand::Rng;
use parikh_syntax::{Kind, MAX_NESTING, Mistake, Node, Topic, parse, reparse};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "S", "aSb", "X_{1}", "X₁", "T[f]", "[", "]", "->", "→", "|", ",", " ", " ", " ", "\n", "\n", "\r\n", "\r", "//",
    "#", "%", "\"", "\"a\"", "\\", "ε", "(", ")", "{", "}", "assert ", "|w|", "_", "=", "<=", "mod", "2", "^", "²",
    "*", "..", "counter c {\n", "start ", "counter c = positions x where ", "p -> q on ", "add", "exists y: ", "not ",
    " in ", "a(x)", " and ", "terminals ", "😀", "\u{301}", "\u{feff}", "\u{200b}", "\0", "“", "-", "alphabet ", "·",
    "\n}\n", "where (a(x)\n", "terminals #\n", "\nS -> a\n",
    "\nassert ", "\nassert w ", " or ", "¬", "∈", " in L", "!=", " for every ", "prefix", "=>",
];

#[test]
fn any_text_parses_and_prints_back() {
    let mut rng = Rng::with_seed(1);
    for round in 0..30_000 {
        let text: String =
            (0..rng.usize(0..24)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        let parsed = parse(&text, [Topic::Grammar, Topic::Equations][round % 2]);
        assert_eq!(parsed.tree.to_string(), text);
        assert!(
            parsed.errors.iter().all(|error| text.get(error.span.start..error.span.end).is_some()),
            "{text:?}"
        );
        assert_eq!(
            parsed.errors.is_empty(),
            !parsed.root().nodes().any(|statement| statement.is_broken()),
            "{text:?}"
        );
    }
}

#[test]
fn parsing_after_an_edit_equals_parsing_afresh() {
    let mut rng = Rng::with_seed(2);
    for round in 0..3_000 {
        let (kind, mut pieces) = ([Topic::Grammar, Topic::Equations][round % 2], Vec::new());
        let (mut old_text, mut old) = (String::new(), parse("", kind));
        for _ in 0..30 {
            let start = rng.usize(..=pieces.len());
            let end = pieces.len().min(start + rng.usize(..3));
            pieces
                .splice(start..end, (0..rng.usize(..6)).map(|_| PIECES[rng.usize(..PIECES.len())]));
            let text = pieces.concat();
            let new = reparse(&old, &old_text, &text, kind);
            assert_eq!(new, parse(&text, kind), "from {old_text:?} to {text:?}");
            (old_text, old) = (text, new);
        }
    }
}

#[test]
fn a_mistake_leaves_the_other_lines_parsed() {
    let broken = [
        "S -> a[f",
        "S -> \"a",
        "assert |w|_a =",
        "counter c = positions x where (a(x) and",
        "counter c {",
        "assert w in a* or",
        "assert (w = a or |w| = 1",
        "assert a | b in L",
        "assert w = a -> w = b",
        "S a",
        "w in (a",
        "S -> a # b",
    ];
    for line in broken {
        let parsed = parse(&format!("A -> a\n{line}\nB -> b\nassert |w| = 1\n"), Topic::Grammar);
        let sound: Vec<Kind> = parsed
            .root()
            .nodes()
            .filter(|node| !node.is_broken())
            .map(|node| node.kind())
            .collect();
        assert_eq!(sound, [Kind::Rules, Kind::Rules, Kind::Assertion], "{line}");
        assert_eq!(parsed.errors.len(), 1, "{line}");
    }
}

#[test]
fn deep_nesting_is_a_limit_error() {
    for opening in [
        "w in (",
        "assert (",
        "assert not (",
        "assert w in (",
        "counter c = positions x where not (",
    ] {
        let text = opening.to_string() + &"(".repeat(100 * MAX_NESTING);
        assert_eq!(parse(&text, Topic::Grammar).errors[0].mistake, Mistake::Limit);
    }
}

/// The facts in braces, and each use of a connective in brackets.
fn outline(node: Node, text: &str) -> String {
    let parts: Vec<String> = node.nodes().map(|part| outline(part, text)).collect();
    match (node.kind(), node.token(Kind::Keyword)) {
        (Kind::Connective | Kind::Negation, Some(keyword)) => {
            format!("[{} {}]", keyword.text, parts.join(" "))
        }
        (Kind::Assertion | Kind::Connective | Kind::Group, _) => parts.join(" "),
        (kind, _) => format!("{kind:?}{{{}}}", node.span().of(text)),
    }
}

fn check_claims(kind: Topic, cases: &[(&str, &str)]) {
    for (claim, expected) in cases {
        let text = format!("assert {claim}");
        let parsed = parse(&text, kind);
        assert_eq!(parsed.errors, [], "{claim}");
        assert_eq!(outline(parsed.root().node(Kind::Assertion).unwrap(), &text), *expected);
    }
}

#[test]
fn connectives_bind_as_in_counters() {
    let expected = "[iff [implies [or [and [not Equation{X=a}] Equation{X=b}] Equation{X=c}] \
                    Equation{X=d}] Equation{X=e}]";
    check_claims(
        Topic::Equations,
        &[
            ("not X=a and X=b or X=c implies X=d iff X=e", expected),
            ("X=a∨¬(X=b∧X∈c*)", "[∨ Equation{X=a} [¬ [∧ Equation{X=b} Constraint{X∈c*}]]]"),
        ],
    );
}

#[test]
fn a_parenthesis_opens_a_sum_a_word_a_regular_expression_or_a_claim() {
    check_claims(
        Topic::Equations,
        &[
            ("((|X|+1) = 2 (mod 3))", "Comparison{(|X|+1) = 2 (mod 3)}"),
            ("|X| = 2 or (XY)^2 = Y", "[or Comparison{|X| = 2} Equation{(XY)^2 = Y}]"),
            ("|X| = 2 or(X in (a|b)*)", "[or Comparison{|X| = 2} Constraint{X in (a|b)*}]"),
            ("(|X|_) = 1 or |X|_( = 1)", "[or Comparison{|X|_) = 1} Comparison{|X|_( = 1}]"),
            ("a(X) != (X)a", "Equation{a(X) != (X)a}"),
            ("0X = X0", "Equation{0X = X0}"),
        ],
    );
}

#[test]
fn a_connective_is_a_word_that_stands_alone() {
    check_claims(
        Topic::Grammar,
        &[
            ("not (w) = 2 or (w)", "Sum{not (w)} Sum{2 or (w)}"),
            ("|w|_or = 1 or or(w) = 1", "[or Comparison{|w|_or = 1} Comparison{or(w) = 1}]"),
            ("w in aorb \"or\" {or} for", "Constraint{w in aorb \"or\" {or} for}"),
            ("w in a* for every factor", "Constraint{w in a*} Quantifier{for every factor}"),
            ("( x or y ) * 2 not in L", "Alternative{( x or y ) * 2}"),
        ],
    );
}
