//! Doubtful text gets a warning whose fixes do what they say, and textbook grammars get none.

use parikh_analysis::{Diagnostic, Edit, Severity};

use crate::{listed, open, words};

const QUIET_GRAMMARS: &str = r#"
    E -> E+T | T; T -> T*F | F; F -> (E) | a
    E -> E + T | E - T | T; T -> T * F | T / F | F; F -> ( E ) | id | num
    E -> E+E | E*E | E/E | E^E | -E | (E) | 0 | 1 | 2
    E -> T E'; E' -> + T E' | ε; T -> F T'; T' -> * F T' | / F T' | ε; F -> ( E ) | id
    E -> T+E | T; T -> int*T | int | (E)
    E -> E + T; E -> T; T -> T / F; T -> F; F -> a
    E -> (E+E) | (E*E) | (E/E) | a
    S -> S S + | S S * | a
    S -> SS+ | SS* | a
    S -> + S S | * S S | a
    S -> S+S | SS | (S) | S* | a
    R -> R+R | RR | (R)* | a | b | ∅ | ε
    R -> R+T | T; T -> TF | F; F -> P* | P; P -> (R) | a
    S -> (S)S | ε
    S -> SS | {S} | <S> | ()
    S -> (B; B -> (BB | )
    S -> 0S1 | 01
    S -> 0A | 1B; A -> 0AA | 1S | 1; B -> 1BB | 0S | 0
    S -> a_1 S a_2 | ε
    S -> aSd | b | c | e
    B -> B "or" T | T; T -> T "and" F | F; F -> "not" F | (B) | "true" | "false"
    S -> ab S ba | abba S cd | xy S efg | ε
    S -> io S oi | i | o
    S -> αSa | ε
    S -> аSб | ε
    E -> E O E | a; O -> + | ^
    E -> a | E % E
    Expr -> id | Expr % num
    Expr -> id | Expr  %  id
    Expr -> Expr Op Expr | num; Op -> + | - | * | / | ^ | %
    Expr -> Expr ? Expr : Expr | Expr ++ | -- Expr | Expr -- | Expr ** Expr | Expr % num | id
    Stmt -> if Cond then Stmt | { List } | id := id; List -> Stmt List | ε; Cond -> id <= id
    Value -> null | true | string | "[" Value "]"
    Sentence -> NP VP .; NP -> the cat; VP -> sleeps
    Term -> x | \ x . Term | ( Term Term )
    Number -> Digits . Digits | Digits / Digits; Digits -> 0 | 1 | Digits Digits
    Xml -> < a > Xml < / a > | text
    S -> T[z]; T -> T[f] | A; A[f] -> aA; A[z] -> ε
    S -> T[z]; T[z] -> T[f z] | b; T[f] -> a T
    S -> a "*" | "'" b "'" | a "/" b
"#;

const QUIET_EQUATIONS: &str = "
    XY = YX
    X1 X2 = X2 X1
    X_2 Y_3 = Y_3 X_2
    01X = X 10
    Xx = xX
    X^2 a^3 = Y
";

/// A doubtful grammar, and one that has the words of its other reading.
const MEANT: [(&str, &str); 49] = [
    ("S -> A b\nA -> a*", "S -> aS | b"),
    ("S -> a*b", "S -> aS | b"),
    ("S -> a* b+", "S -> aS | B; B -> b | bB"),
    ("S -> a^*", "S -> aS | ε"),
    ("S -> a⁺", "S -> aS | a"),
    ("S -> (ab)*c", "S -> abS | c"),
    ("S -> (a | b) S | c", "S -> aS | bS | c"),
    ("Call -> open name? close", "Call -> open close | open name close"),
    ("E -> T+T | F\nT -> (F)\nF -> a?", "E -> T+T | F; T -> (F); F -> a | ε"),
    ("Sum -> num { + num }", "Sum -> num | Sum + num"),
    ("Sum -> Sum '+' num | num", "Sum -> Sum + num | num"),
    ("S -> 'a' S 'b' | ''", "S -> aSb | ε"),
    ("S -> ‘a’ S | '|'", "S -> aS | \"|\""),
    ("S -> a S b \\mid ab", "S -> aSb | ab"),
    ("S -> a S | \\varepsilon", "S -> aS | ε"),
    ("S -> a\\!S | b", "S -> aS | b"),
    ("S -> aS | ε -- any number", "S -> aS | ε"),
    ("S -> aS /* more */ | b", "S -> aS | b"),
    ("S -> aS | b (* the end *)", "S -> aS | b"),
    ("S -> aS | b % the end", "S -> aS | b"),
    ("S -> aS | b (base case)", "S -> aS | b"),
    ("S -> aS   (1)\nS -> b   (2)", "S -> aS | b"),
    ("S -> aS | b.", "S -> aS | b"),
    ("S -> aSb / ab", "S -> aSb | ab"),
    ("S -> aS/b/ε", "S -> aS | b | ε"),
    ("E -> E+T / T\nT -> a", "E -> E+a | a"),
    ("S -> aSb + ε", "S -> aSb | ε"),
    ("S -> aSb or ab", "S -> aSb | ab"),
    ("S -> aSb | (empty)", "S -> aSb | ε"),
    ("S -> aSb | e", "S -> aSb | ε"),
    ("List -> item List | <empty>", "List -> item List | ε"),
    ("S -> a² S | b^3", "S -> aaS | bbb"),
    ("S -> a1 S a2 | b", "S -> a_1 S a_2 | b"),
    ("D -> 0 | 1 | ... | 4", "D -> 0 | 1 | 2 | 3 | 4"),
    ("Start -> aSb\nS -> c", "S -> acb"),
    ("expr -> <term> x\nterm -> y", "S -> yx"),
    ("S[r] -> a S[f r] | T[r]\nT[f r] -> b T[r]\nT[] -> ε", "S -> aSb | ε"),
    ("S -> 0S1 | ^", "S -> 0S1 | ε"),
    ("S -> aA\nA -> b\nA -> ^", "S -> ab | a"),
    ("S -> aSb | ab   % comment", "S -> aSb | ab"),
    ("S -> aSb | ab % comment", "S -> aSb | ab"),
    ("S -> b | aS %more", "S -> aS | b"),
    ("List -> x | x List   % x^n", "S -> x | xS"),
    ("S -> if E then S | a\nE -> b", "Start -> if b then Start | a"),
    ("B -> B or B | not B | true", "Start -> Start or Start | not Start | true"),
    ("S -> aSb | \u{430}b", "S -> aSb | ab"),
    ("S -> oS | \u{3bf}", "S -> oS | o"),
    ("List -> name List | n\u{430}me", "List -> name List | name"),
    ("A -> AB\nB -> A", "S -> \"A\" | \"A\" \"B\" | \"A\" \"B\" \"A\""),
];

/// A file with one mistake, and one that has the words of the mended file.
const MENDED: [(&str, &str); 14] = [
    ("1. S → aT\n2. T → b", "S -> ab"),
    ("S -> a\\,S\\;c | b\\,T\nT -> b", "S -> aSc | bb"),
    ("<list> ::= <an item> | <an item> <list>\n<an item> ::= x\nassert |w|_x > 0", "S -> x | xS"),
    ("S -> Tz\nT -> Tk | U\nUk -> aU\nUz -> ε", "S -> aS | ε"),
    ("S -> a V1 | V1\nassert |w|_V1 = 1", "terminals a V1\nS -> a V1 | V1"),
    ("E -> E + NUM | NUM\nassert |w|_NUM > 0", "E -> E + \"NUM\" | \"NUM\""),
    ("S => aT\nT => b\nassert |w|_a = 1", "S -> ab"),
    ("/* Two lines\n   of Prose */\nS -> a\n-- and one more", "S -> a"),
    ("S -> aS | b /* Any Number, or none */", "S -> aS | b"),
    ("terminals a\nS -> a*", "S -> aS | ε"),
    ("terminals a b\nS -> (a | b)", "S -> a | b"),
    ("List -> x ';' List | x", "S -> x \";\" S | x"),
    ("S -> aS | Λ", "S -> aS | ε"),
    ("ebnf\nE -> E + a | a", "E -> E+a | a"),
];

fn diagnostics(id: &str, text: &str) -> Vec<Diagnostic> {
    open(id, text).snapshot().input_diagnostics().to_vec()
}

fn with_fix(text: &str, diagnostic: &Diagnostic, fix: usize) -> String {
    let fix = diagnostic.fixes.get(fix).unwrap_or_else(|| panic!("{text}: {diagnostic:?}"));
    Edit::apply(std::slice::from_ref(&fix.edit), text)
}

/// Gathers all failures, so that one run shows how well the guesses fit.
fn assert_none(failures: Vec<String>) {
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn textbook_files_are_quiet() {
    let mut failures = Vec::new();
    for (id, files) in [("ixg", QUIET_GRAMMARS), ("weq", QUIET_EQUATIONS)] {
        for text in files.trim().lines().map(|line| line.trim().replace("; ", "\n")) {
            failures.extend(
                diagnostics(id, &text).iter().map(|it| format!("{text:?}: {}", it.message)),
            );
        }
    }
    assert_none(failures);
}

#[test]
fn the_first_fix_gives_what_was_meant() {
    let mut failures = Vec::new();
    for (text, meant) in MEANT.into_iter().chain(MENDED) {
        let found = diagnostics("ixg", text);
        let [only] = &found[..] else {
            failures.push(format!(
                "{text:?}: {:?}",
                Vec::from_iter(found.iter().map(|it| &it.message))
            ));
            continue;
        };
        if only.fixes.is_empty() {
            failures.push(format!("{text:?} has no fix: {}", only.message));
            continue;
        }
        let mended = with_fix(text, only, 0);
        let mut left = diagnostics("ixg", &mended);
        left.retain(|found| found.severity != Severity::Information);
        if !left.is_empty() || listed("ixg", &mended, 4) != listed("ixg", meant, 4) {
            failures.push(format!("{text:?} becomes {mended:?}: {left:?}"));
        }
    }
    assert_none(failures);
}

#[test]
fn the_last_fix_keeps_the_reading_and_ends_the_warning() {
    let mut failures = Vec::new();
    // The L-system has no terminal to declare.
    for (text, _) in &MEANT[..MEANT.len() - 1] {
        let Some(warning) = diagnostics("ixg", text).pop().filter(Diagnostic::is_doubt) else {
            failures.push(format!("{text:?} has no warning"));
            continue;
        };
        let kept = with_fix(text, &warning, warning.fixes.len() - 1);
        let (before, after) = (open("ixg", text), open("ixg", &kept));
        let (before, after) = (before.snapshot(), after.snapshot());
        if !after.input_diagnostics().is_empty()
            || after.coordinates() != before.coordinates()
            || words(&after, 6) != words(&before, 6)
        {
            failures.push(format!("{text:?} becomes {kept:?}: {:?}", after.input_diagnostics()));
        }
    }
    assert_none(failures);
}

#[test]
fn equations_get_a_fix_for_each_reading() {
    let cases = [
        ("xy = yx", "variables x y\nxy = yx", "alphabet x y\nxy = yx"),
        ("a u_1 = u_1 a", "variables u1\na u_1 = u_1 a", "alphabet a u1\na u_1 = u_1 a"),
        ("X2Y2 = Z2", "X^2Y^2 = Z^2", "X_2Y_2 = Z_2"),
        ("(ab)2 X = X", "(ab)^2 X = X", "(ab)\"2\" X = X"),
        ("X in a ∪ b", "X in a | b", "X in a \"∪\" b"),
    ];
    for (text, meant, kept) in cases {
        let [warning] = &diagnostics("weq", text)[..] else { panic!("{text}") };
        assert_eq!([with_fix(text, warning, 0), with_fix(text, warning, 1)], [meant, kept]);
        assert_eq!([diagnostics("weq", meant), diagnostics("weq", kept)], [[], []], "{text}");
    }
}

#[test]
fn a_verdict_mentions_the_warning() {
    let document = open("ixg", "S -> A\nA -> a*\nassert |w|_a = 1");
    document.snapshot().settle(None);
    let message = &document.snapshot().assertions()[0].message;
    assert!(message.ends_with("see the warning on line 2 about how the file is read"), "{message}");
}

#[test]
fn new_spellings_leave_released_files_alone() {
    // The dash is an index here, the command is two letters, and `ebnf` is a nonterminal.
    assert_eq!(listed("ixg", "indices -\nS -> T-\nT-->a", 2), "a");
    assert_eq!(listed("ixg", "S -> a\n | \\to", 3), "a | \\ t o");
    assert_eq!(listed("ixg", "ebnf -> ( a )", 3), "( a )");
    assert_eq!(listed("ixg", "terminals a ( )\nS -> (A)\nebnf\nA -> a?", 3), "( ) | ( a )");
}

#[test]
fn latex_is_read_as_it_would_be_set() {
    let cases = [
        ("$S \\to aSb \\mid \\lambda$", " | a b"),
        ("\\[ S \\rightarrow a T \\qquad T \\to b \\]", "a b"),
        ("S &\\to a \\\\ &\\mid b \\\\[2pt] % two\nS &\\to \\# \\nonumber", "# | a | b"),
        ("S \\to \\texttt{if}\\ S \\mid \\alpha_{1} \\mid a_i", "a_i | α1 | if a_i | if α1"),
        ("S \\to a \\texttt{->}", "a ->"),
        ("S \\to \\mathtt{0} \\mid \\mathtt{1} \\mid \\mathtt{01}", "0 | 1 | 0 1"),
        ("\\mathit{Sum} \\to \\mathit{num} \\mid \\{ \\}", "num | { }"),
        ("\\langle a list \\rangle \\to x \\langle a list \\rangle \\mid y", "y | x y"),
        ("S \\to T[f\\sigma]\nT[f\\sigma] \\to a S' \\\\ S^\\prime \\to b\nw in ab & a.", "a b"),
    ];
    for (text, expected) in cases {
        assert_eq!(listed("ixg", text, 2), expected, "{text}");
        crate::assert_round_trip(&open("ixg", text).snapshot(), 2);
    }
    assert_eq!(listed("ixg", "T \\to y \\mid \\lambda x . T", 4), "y | λ x . y");
}
