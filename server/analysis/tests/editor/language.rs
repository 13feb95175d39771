//! What each spelling means, and what each mistake is called.

use parikh_analysis::State;
use parikh_frontends::Edit;

use crate::with;

fn words(text: &str) -> String {
    with(text, |file| {
        assert!(!file.has_faults(), "{text}: {:?}", file.diagnostics());
        let spelled = file.words(3, 30).words.into_iter().map(|word| {
            word.values.unwrap().iter().map(|value| value.1.join(" ")).collect::<Vec<_>>().join("/")
        });
        spelled.collect::<Vec<_>>().join(", ")
    })
}

#[test]
fn spellings_of_grammars() {
    let cases = [
        ("S -> 0S1 | ε", ", 0 1, 0 0 1 1"),
        ("S -> 0S1\nS_1 -> a", "0 a"),
        ("S -> X₁X_1X1X_{1}; X1 ::= a,", "a a a a"),
        ("S -> A'A\nA′ -> a\nA -> b", "a b"),
        ("Start -> AB A B\nAB -> \"ab\"\nA -> EPS\nB -> \"\"·λ", "ab"),
        ("terminals req \"#\" X\nS -> reqreq#X", "req req # X"),
        ("S -> a_1 a1 \"a b\" \"ε\" -", "a1 a1 a b ε -"),
        ("% comment\n  # comment\nSTART T\nS -> a\nT -> b // c\n\n  | c", "b, c"),
        ("start -> linear\nlinear -> assert", "assert"),
        ("S -> A[ff] A[end]\nA[f] -> a A\nA[end] -> e\nA[] ->", "a a e"),
        ("S -> B[f g]\nB[f g] -> b B[g g] C[]\nB[g] -> g\nC[] -> c", "b g c"),
        ("indices f g ⊥\nS -> Agf⊥b\nAgf -> aA\nA⊥ -> z", "a z b"),
        ("S[σ] -> A[fσ] A[f]\nA[f] -> x\nA[f sigma] -> y", "x x, x y, y x"),
        ("S[] -> A[g]\nA[…] -> B[f…]\nB[f] -> \"whole\"\nB[f...] -> r", "r"),
        ("S[··] -> A[··f]\nA[··f] -> a", "a"),
        ("S -> A[f g]\nA[*g] -> g A[*]\nA[σf] -> f", "g f"),
        ("linear\nS -> A[f..]\nA[f..] -> A[f..] B | a\nB -> b\nB[f..] -> c", "a, a b, a b b"),
        ("Word -> open Word | ε\nw in open open? & (open)^2", "open open"),
        ("S -> aS | bS | ε\nw ∉ a*\nw in {a,b}²", "a b, b a, b b"),
    ];
    cases.into_iter().for_each(|(text, expected)| assert_eq!(words(text), expected, "{text}"));
}

#[test]
fn spellings_of_equations() {
    let cases = [
        ("X = Y = ab^2(ab)^2", "a b b a b a b/a b b a b a b"),
        ("X^2 = \"a b\"^2", "a   b"),
        ("alphabet go stop\nvariables Left\nLeft stop = gogostop", "go go"),
        ("alphabet 0 1\nvariables X\nX1 = 01", "0"),
        ("alphabet 0 1\nvariables X1\nX1 = 01", "0 1"),
        ("X = X", ", a, b"),
        ("Xc = cX\nX not in ε", "c, c c, c c c"),
        ("alphabet a B\nX in B a+ | eps", ", B a, B a a"),
        ("X10 = a\nX2 = b", "b/a"),
        ("X in {ab, \"ba\", ε}", ", a b, b a"),
        ("X in {b a, c}{a b}", "c a, c b, b a a"),
    ];
    cases.into_iter().for_each(|(text, expected)| assert_eq!(words(text), expected, "{text}"));
}

#[test]
fn assertions_and_counters() {
    let counters = "counter n = positions x where exists P: x in P and forall y: (y in P implies y <= x) iff y = y\n\
                    counter second = positions x where (\n  exists y: first(y) // the head\n  and x = y + 1\n)\n\
                    counter pairs {\n start p\n final p q\n p -> p on aa add -2\n p -> q on a\n p -> q on ε\n q -> q on b\n}";
    let holds = [
        "2|w|_a == 2*|w|_{b} = (|w| − 1) + 1",
        "-(|w|_\"a\" - 3) * 2 ≡ 6 - |w|",
        "|w| = 0 (MOD 2)",
        "|w| != 1 mod 2",
        "0 < |w|_a ≤ |w|_b ≠ 0",
        "|w|_{ab} = 1 = second(w)",
        "n(w) = |w|",
    ];
    for (claims, state) in [
        (&holds[..], State::Holds),
        (&["|w| > 2", "|w| != 40", "|w|_{aa} = |w|_a", "1 = 2", "|w| != 0 mod 6"], State::Violated),
    ] {
        let text = claims.iter().fold(
            format!("S -> aSb | ab\n{}", &counters[..counters.find("counter pairs").unwrap()]),
            |text, claim| text + "assert " + claim + "\n",
        );
        assert_eq!(
            with(&text, |file| file
                .assertions()
                .iter()
                .map(|found| found.state)
                .collect::<Vec<_>>()),
            vec![state; claims.len()],
            "{text}"
        );
    }
    assert!(
        diagnostic(&format!("S -> ab\n{counters}"))
            .ends_with("the counter `pairs` gives the word ba no value")
    );
}

fn diagnostic(text: &str) -> String {
    with(text, |file| {
        let all = file.diagnostics().into_iter().map(|found| {
            format!("{} at `{}`: {}", found.code.name(), found.span.of(text), found.message)
        });
        all.collect::<Vec<_>>().join("\n")
    })
}

#[test]
fn each_mistake_gets_one_diagnostic_with_its_cause_and_place() {
    let cases = [
        ("", "syntax at ``: a grammar needs a rule"),
        ("S -> aTb\nT -> a[f", "syntax at `[`: this `[` is never closed"),
        ("S -> a, b", "syntax at `,`: `,` separates rules, but no rule follows"),
        ("S -> a\u{200b}", "syntax at `\u{200b}`: an invisible character, U+200B"),
        ("S -> a[f]", "syntax at `[f]`: only a nonterminal has a bracket"),
        ("| a\nS -> a", "syntax at `| a`: this line continues a rule"),
        ("S -> aTb", "undefined at `T`: `T` heads no rule"),
        ("terminals a\nS -> ab", "undefined at `b`: `b` is not among the declared terminals"),
        ("S -> a\nassert |w| < 1 mod 2", "syntax at `<`: only `=` and `!=` can have a modulus"),
        ("S -> a\nassert |w| = 1 mod 0", "syntax at `0`: a modulus is at least 1"),
        ("S -> a\nassert f(w) = 0", "undefined at `f`: there is no counter `f`"),
        ("S -> a\ncounter c = positions x where y < x", "undefined at `y`: `y` is not bound"),
        (
            "S -> a\ncounter c {\nstart p\nfinal p\np -> p on a\np -> p on ε add 1\n}",
            "counter at `c`: the counter `c` gives the word ε two values, 0 and 1",
        ),
        (
            "S -> a | b\nw in .*a.^30",
            "limit at `w in .*a.^30`: this regular expression is too large",
        ),
        (
            "X = ((a^1000)^1000)^1000",
            "limit at `(a^1000)^1000`: written out, this passes the limit of 100000 symbols",
        ),
        (
            "X = a^99999999999999999999999",
            "limit at `^99999999999999999999999`: this number passes the limit",
        ),
        (
            "S -> a\ncounter c = positions x where a(x) -> a(x)",
            "syntax at `->`: an implication is written `implies`",
        ),
        (
            "S -> a\ncounter c = positions x where exists P: P(x)",
            "syntax at `P(x)`: membership in a set is written",
        ),
        (
            "S -> a\ncounter c = positions x where x = 0",
            "undefined at `0`: positions have no numbers",
        ),
        ("XY = YX\n|X| = |Z|", "undefined at `Z`: `Z` is not a variable"),
        ("X in Σ*", "undefined at `Σ`: any letter is written `.`"),
        ("0X1 = X10", "ambiguous at `X1`: `X1` could be one variable, or `X` followed by `1`"),
        ("//weq\nX < Y", "syntax at `<`: words are only compared by"),
        ("X in aY\nY = a", "undefined at `Y`: `Y` is a variable, and only letters can stand here"),
    ];
    for (text, expected) in cases {
        let found = diagnostic(text);
        assert!(
            found.starts_with(expected) && (!found.contains('\n') || text == "0X1 = X10"),
            "{text}: {found}"
        );
    }
    let run = "ab".repeat(60_000);
    assert!(
        diagnostic(&format!("S -> {run}\n").repeat(9)).ends_with("the limit of 1000000 symbols")
    );
    assert!(diagnostic(&format!("S -> S[{run}{run}]")).ends_with("the limit of 200000 bytes"));
    assert!(diagnostic(&"X = a^99999\n".repeat(11)).ends_with("the limit of 1000000 symbols"));
    assert!(diagnostic(&"[\n".repeat(300_001)).ends_with("or 300000 lines"));
    let wide = (0..12).map(|i| format!("P{i}")).collect::<Vec<_>>();
    let formula = format!(
        "exists {}: {}",
        wide.join(", "),
        wide.iter().map(|set| format!("x in {set}")).collect::<Vec<_>>().join(" and ")
    );
    assert!(
        diagnostic(&format!("S -> a\ncounter c = positions x where {formula}"))
            .contains("the limit of 10 variables")
    );
}

#[test]
fn warnings_name_their_cause() {
    let cases = [
        (
            "S -> a\nT -> b",
            "unused at `T -> b`: no finished derivation uses `T -> b`: the start symbol never leads to `T`",
        ),
        (
            "S -> a | T\nT -> bT",
            "unused at `T`: no finished derivation uses `S -> T`: `T` never finishes",
        ),
        ("S -> T[f]\nT -> a", "unused at `f`: the index `f` is pushed but never popped"),
        (
            "S -> T[f]\nT[f] -> a\nT[] -> b",
            "unused at `T[] -> b`: no finished derivation uses `T[] -> b`: `T` never gets such a stack",
        ),
        (
            "S -> T\nT[g] -> a",
            "vacuous at `S`: the language is empty, so every assertion holds: `T` needs the index `g` to finish",
        ),
        (
            "S -> a\nw in aa",
            "vacuous at `S`: the language is empty, so every assertion holds: the restriction excludes every word",
        ),
        (
            "aX = Xb",
            "vacuous at `aX = Xb`: there is no solution, so every assertion holds: the two sides can never hold `a` equally often",
        ),
        (
            "X in a & b",
            "vacuous at `X in a & b`: there is no solution, so every assertion holds: no word meets the constraints on `X`",
        ),
        ("X in a* ∪ b*", "ambiguous at `∪`: `∪` could be a letter"),
        ("S -> a ∣ b", "ambiguous at `∣`: `∣` could be a letter"),
        ("S -> a | \\epsilon", "ambiguous at `\\`: `\\` could be a letter"),
        ("S -> a^2", "ambiguous at `^`: `^` could be a letter, or a power"),
        ("X in a{2,3}", "ambiguous at `2`: `2` could be a letter"),
        ("xy = yx", "ambiguous at `x`: `x` could be a letter"),
        ("S[..] -> a | S[..] S", "ambiguous at `S`: `S` could inherit the stack"),
    ];
    cases.into_iter().for_each(|(text, expected)| {
        assert!(diagnostic(text).starts_with(expected), "{text}: {}", diagnostic(text))
    });
}

#[test]
fn operators_that_are_meant_as_letters_get_no_warning() {
    for text in [
        "S -> S ∪ S | S ^ S | ¬ S | x",
        "terminals ∣\nS -> ∣",
        "X in \"∪\"",
        "X in a{0,1}",
        "Xx = xX",
    ] {
        assert_eq!(diagnostic(text), "", "{text}");
    }
}

#[test]
fn each_fix_mends_its_mistake() {
    let cases: [(&str, &[&str]); 6] = [
        ("S -> a # b", &["S -> a // b", "S -> a \"#\" b"]),
        ("Start -> a Strat | ε", &["Start -> a Start | ε"]),
        (
            "S -> req S resp | x\nassert |w|_req = |w|_resp",
            &["terminals req resp x\nS -> req S resp | x\nassert |w|_req = |w|_resp"],
        ),
        ("S[..] -> a | S[..] S", &["linear\nS[..] -> a | S[..] S"]),
        ("alphabet a b\nX = c", &["alphabet a b c\nX = c"]),
        ("X1 = 0", &["variables X1\nX1 = 0", "variables X\nX1 = 0"]),
    ];
    for (text, expected) in cases {
        let fixed: Vec<String> = with(text, |file| {
            file.diagnostics()[0].fixes.iter().map(|fix| Edit::apply(&fix.edits, text)).collect()
        });
        assert_eq!(fixed[..expected.len()], *expected);
        assert!(expected.iter().all(|fixed| with(fixed, |file| !file.has_faults())), "{text}");
    }
}

#[test]
fn relations_read_as_a_person_would_write_them() {
    let cases: [(&str, &[&str]); 5] = [
        ("S -> abcS | ε", &["|w|_a = |w|_b = |w|_c"]),
        ("S -> aabS | ε", &["|w|_a = 2|w|_b"]),
        ("S -> acS | bcS | cd", &["|w|_c = |w|_a + |w|_b + 1", "|w|_d = 1"]),
        ("S -> aaS | abS | bbS | ε", &["|w|_a = |w|_b mod 2"]),
        ("S -> (((S | (", &["|w|_\"(\" = 1 mod 3"]),
    ];
    cases.into_iter().for_each(|(text, expected)| {
        assert_eq!(with(text, |file| file.hull(None).relations()), expected)
    });
}
