//! Doubtful text gets an error whose fixes do what they say, and textbook grammars get none.

use parikh_analysis::State::{self, Holds, Violated};
use parikh_frontends::{Diagnostic, Edit, Severity};

use crate::{listed, open, states, words};

const QUIET_GRAMMARS: &str = r#"
    E -> E+T | T; T -> T*F | F; F -> (E) | a
    E -> E + T | E - T | T; T -> T * F | T / F | F; F -> ( E ) | "id" | "num"
    E -> E+E | E*E | E/E | E^E | -E | (E) | 0 | 1 | 2
    E -> T E'; E' -> + T E' | ε; T -> F T'; T' -> * F T' | / F T' | ε; F -> ( E ) | i
    E -> T+E | T; T -> "int"*T | "int" | (E)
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
    S -> aSd | c | d | e
    S -> iCtSX | a; X -> eS | ε; C -> b
    S -> E$; E -> aE | b
    F -> F∧F | F∨F | ¬F | (F) | ⊥ | p
    E -> E×E | E÷E | E−E | 1
    S -> S+S | 1 | a
    S -> 1S1 | +T; T -> 1T1 | =
    N -> D.D | -N; D -> 0 | 1 | 0D | 1D
    S -> aSc | ac | bb
    S -> a |
    S -> | aS
    S -> aS;   | b
    S -> LSR | ε; L -> (; R -> )
    T -> x | \x.T | (TT)
    S -> NP VP; NP -> N | the N; VP -> V NP; N -> cat; V -> sees
    e -> e + e | let x = e in e | int | x
    Call -> openFile readLine x1 x2 Call | elseif | else | if
    S -> SS | <S> | <>
    S -> aS
    S -> aSbS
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
    Expr -> Expr ? Expr : Expr | Expr "++" | - Expr | ! Expr | Expr ! | Expr % num | id
    Stmt -> if Cond then Stmt | { List } | id = id; List -> Stmt List | ε; Cond -> id < id
    Value -> null | true | string | "[" Value "]"
    Sentence -> NP VP .; NP -> the cat; VP -> sleeps
    Term -> x | \ x . Term | ( Term Term )
    Number -> Digits . Digits | Digits / Digits; Digits -> 0 | 1 | Digits Digits
    Xml -> < a > Xml < / a > | text
    S -> T[z]; T -> T[f] | A; A[f] -> aA; A[z] -> ε
    S -> T[z]; T[z] -> T[f z] | b; T[f] -> a T
    S -> a "*" | "'" b "'" | a "/" b
    S -> aS | bS | ε; assert w in a*b+a* | (a+b+)* | (a+ b)*
    S -> aS | bS | ε; assert w in (a^+b)*
    E -> E+E | (E) | a; assert w in "(" .* | a ("+" .*)?
    S -> S1 | S2; S1 -> 0S_{1}1 | ε; S2 -> a S2 | b
    S -> T [f]; T [f] -> a
    S -> a·S·b | ε
    S -> {} | {S}
    ebnf; S -> a^* b^+ S^* c
    ebnf; S -> S S
    indices f; S -> T_fa; T_f -> b
    Main -> read Read | stop; Read -> data Main
"#;

const QUIET_EQUATIONS: &str = "
    XY = YX
    X1 X2 = X2 X1
    X_2 Y_3 = Y_3 X_2
    01X = X 10
    Xx = xX
    X^2 a^3 = Y
    X$Y = Y$X
    X-Y = a-b
    X = 1; Y = 0
    hello X = X hello
    a(ba)X = X
";

/// A doubtful grammar, and one that has the words of its other reading.
const MEANT: &[(&str, &str)] = &[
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
    ("a -> ab\nb -> a", "S -> a | ab | aba"),
    ("0 -> 01, 1 -> 10", "S -> 0 | 01 | 0110"),
    ("F -> (F) | id", "Start -> ( Start ) | id"),
    ("S -> str S | nl", "Start -> str Start | nl"),
    ("bits -> 110 | 0 bits 1", "S -> 110 | 0S1"),
    ("Start -> ab Start | ba", "S -> abS | ba"),
    ("s -> asb | c", "S -> aSb | c"),
    ("Start -> pq Start | p | q", "S -> pqS | p | q"),
    ("S -> aSb | $", "S -> aSb | ε"),
    ("S -> aSb | 1", "S -> aSb | ε"),
    ("S -> aSd | A\nA -> bAc | e", "S -> aSd | A; A -> bAc | ε"),
    ("List -> item List | null", "List -> item List | ε"),
    ("Main -> Task || Task\nTask -> go", "Main -> go \"||\" go"),
    ("E -> a | |E|", "E -> a | \"|\" E \"|\""),
    ("S ->\n  | aS\n  | b", "S -> aS | b"),
    ("S -> aS |\n  | b", "S -> aS | b"),
    ("Stmt -> id := id", "Stmt -> id \":=\" id"),
    ("E -> a | E==E", "E -> a | E \"==\" E"),
    ("Stmt -> if-then x", "Stmt -> \"if-then\" x"),
    ("S -> a_i S | b", "S -> \"a_i\" S | b"),
    ("S -> a.S.b | c", "S -> aSb | c"),
    ("S -> A*B\nA -> a\nB -> b", "S -> aS | b"),
    ("S -> {a} b", "S -> aS | b"),
    ("Name -> x { x | y }", "S -> x | Sx | Sy"),
    ("Number -> -? one", "Number -> one | - one"),
    ("D -> a-d", "D -> a | b | c | d"),
    ("List -> <digit> List | x", "List -> digit List | x"),
    ("E -> λx.E | y", "E -> \"λ\" x \".\" E | y"),
    ("S -> aS ∣ b", "S -> aS | b"),
    ("S -> aS | b ! the end", "S -> aS | b"),
    ("ebnf\nE -> E+a | a", "E -> E+a | a"),
    ("ebnf\nE -> a (E) | a", "E -> a(E) | a"),
    ("S[..] -> T[f..]\nT[f..] -> A[..] A\nA[..] -> a", "S -> aa"),
    ("terminals \"ε\" a\nS -> aS | ε", "S -> aS | ε"),
    ("S \\to a^* b", "S -> aS | b"),
    ("ebnf\nList -> Item [ \",\" List ]\nItem -> x", "S -> x | x \",\" S"),
    ("Type -> int | Type[]", "Type -> int | Type \"[\" \"]\""),
    ("S -> aS (i)\nS -> b (ii)", "S -> aS | b"),
    ("S -> 0S0 / 1S1 / 0", "S -> 0S0 | 1S1 | 0"),
    ("S -> 0S1 | 01\nw in 0^21^2", "S -> 0011"),
    ("ebnf\nCall -> id ( Call? )", "Call -> id ( ) | id ( Call )"),
    ("S -> a* T\nebnf\nT -> b?", "S -> aS | b | ε"),
    ("ebnf\nProgram -> { Stmt }\nStmt -> 'x'", "S -> xS | ε"),
    ("ebnf\nPower -> id ** Power | id", "Power -> id \"**\" Power | id"),
    ("ebnf\nE -> E E + | a", "E -> E E + | a"),
    ("ebnf\nE -> ( E E ) | a", "E -> (EE) | a"),
    ("S \\to aS \\text{ | } b", "S -> aS | b"),
    ("S -> aS\nS -> b .", "S -> aS | b"),
    ("S &\\to aS && (r_1) \\\\ S &\\to b && (*)", "S -> aS | b"),
    ("S -> aS | bS | ε\nw in ab+ba", "S -> ab | ba"),
    ("S -> aS | ε\nw in a+ε", "S -> a | ε"),
    ("ebnf\nD -> '1' - '9'", "D -> 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9"),
    ("E -> E + a      1\nE -> a          2", "E -> E + a | a"),
    ("S &\\to aS & p \\\\ S &\\to b & 1-p", "S -> aS | b"),
    ("E \\to \\texttt{(E)} \\mid x", "E -> (E) | x"),
    ("S -> A [b] c\nA -> a", "S -> ac | abc"),
    ("NP -> (Det) N\nDet -> the\nN -> dog", "NP -> dog | the dog"),
    ("NP -> she 0.4 | he 0.6", "NP -> she | he"),
    ("S0 -> S\nS -> 0S0 | 1S1 | ε", "S -> 0S0 | 1S1 | ε"),
    ("D -> 0 | 1 | · · · | 3", "D -> 0 | 1 | 2 | 3"),
    ("E -> E+E | E·E | a", "E -> E+E | E \"·\" E | a"),
    ("S -> aS | &epsilon;", "S -> aS | ε"),
    ("S -> aS | φ", "S -> aS | ε"),
    ("S -> aS | {}", "S -> aS | ε"),
    ("S -> a^{2} b", "S -> aab"),
    ("ebnf\nS -> (a+b)*", "S -> aS | bS | ε"),
    ("ebnf\nS -> a ( )", "S -> a()"),
    ("ebnf\nD -> '0'-'2'", "D -> 0 | 1 | 2"),
    ("S -> aS | bS | ε\nw in (a+b)b", "S -> ab | bb"),
    ("S -> aS | bS | ε\nw in a*+b", "S -> A | b; A -> aA | ε"),
    ("S -> aS | bS | ε\nw in ab + ba", "S -> ab | ba"),
    ("E -> E+E | (E) | a\nw in a+a", "S -> a \"+\" a"),
    ("E -> E+E | (E) | a\nw in (a)", "S -> (a)"),
    ("S \\to aS \\mid b \\quad \\text{(rule 1)}", "S -> aS | b"),
    ("S \\to aS \\text{ or } b", "S -> aS | b"),
    ("S \\to aS \\mid \\text{epsilon}", "S -> aS | ε"),
    ("S \\to \\mathrm{aSb} \\mid c", "S -> aSb | c"),
    ("S \\to \\mathtt{0} S \\mathtt{11} \\mid c", "S -> 0S11 | c"),
];

/// A file with one mistake, and one that has the words of the mended file.
const MENDED: &[(&str, &str)] = &[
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

/// Text whose other reading Parikh cannot write, with what the error calls it.
const REFUSED: [(&str, &str, &str); 24] = [
    ("ixg", "ebnf\nRest -> Letter - 'a'\nLetter -> 'a' | 'b'", "notation"),
    ("ixg", "ebnf\nText -> 'a' .*", "notation"),
    ("ixg", "stmt -> return expr_opt\nexpr -> id", "an option"),
    ("weq", "(i) XY = YX", "the number of the equation"),
    ("ixg", "\\langle e \\rangle \\to \\langle term \\rangle \\mid x", "`term` heads no rule"),
    ("weq", "solve Xa = aX", "prose"),
    ("weq", "Let Xa = aX", "prose"),
    ("ixg", "S -> xSQ | xy\nyQ -> yyz", "context-sensitive"),
    ("ixg", "S -> aSBC | aBC\nCB -> BC\naB -> ab\nbB -> bb\nbC -> bc", "context-sensitive"),
    ("ixg", "S -> a B\nB -> b\naB -> c", "context-sensitive"),
    ("ixg", "S -> AB\nAB -> BA\nA -> a\nB -> b", "context-sensitive"),
    ("ixg", "S -> A B\nA B -> B A", "context-sensitive"),
    ("ixg", "F -> F[+F]F[-F]F", "L-system"),
    ("ixg", "S -> a S a^{-1} | ε", "inverse"),
    ("ixg", "S \\to a S a^{-1} \\mid b", "inverse"),
    ("ixg", "S -> aSa⁻¹ | ε", "inverse"),
    ("ixg", "S -> a⊙S | b", "notation"),
    ("ixg", "S -> aⁿbⁿ", "power"),
    ("ixg", "S -> 0n1n", "power"),
    ("weq", "X a X⁻¹ = a", "inverse"),
    ("weq", "X a X^{-1} = a", "inverse"),
    ("weq", "U = Uᴿ", "reversal"),
    ("weq", "U = U^R", "reversal"),
    ("weq", "X = rev(X)", "function"),
];

fn diagnostics(id: &str, text: &str) -> Vec<Diagnostic> {
    open(id, text).snapshot().input_diagnostics().to_vec()
}

fn with_fix(text: &str, diagnostic: &Diagnostic, fix: usize) -> String {
    let fix = diagnostic.fixes.get(fix).unwrap_or_else(|| panic!("{text}: {diagnostic:?}"));
    Edit::apply(&fix.edits, text)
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
    for (text, meant) in MEANT.iter().chain(MENDED) {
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
fn what_is_not_read_is_named() {
    for (id, text, name) in REFUSED {
        let found = diagnostics(id, text);
        assert!(
            found.iter().any(|it| it.is_fault() && it.message.contains(name)),
            "{text}: {found:?}"
        );
    }
}

/// The file after each doubt has been answered with "keep this reading", and how many there were.
fn kept(id: &str, text: &str) -> (String, usize) {
    let mut text = text.to_string();
    for answered in 0..20 {
        let Some(doubt) = diagnostics(id, &text).into_iter().find(Diagnostic::is_doubt) else {
            return (text, answered);
        };
        let keep = doubt.fixes.iter().position(|fix| fix.title.starts_with("Keep this reading"));
        text = with_fix(&text, &doubt, keep.unwrap_or_else(|| panic!("{text}: {doubt:?}")));
    }
    panic!("the doubts do not end: {text}");
}

#[test]
fn keeping_the_reading_gives_the_words_as_they_stand() {
    let cases = [
        ("S -> a* b", "a * b"),
        ("F -> (F) | id", "i d | ( i d )"),
        ("bits -> 110 | 0 bits 1", "110 | 0 110 1 | 0 0 110 1 1"),
        ("a -> ab\nb -> a", "ab"),
        ("A -> AB\nB -> A", ""),
        ("S -> xSQ | xy\nyQ -> yyz", "xSQ | xy"),
        ("Main -> x || y", " | x | y"),
        ("S ->\n | a", " | a"),
        ("S -> a -- so", "a - - s o"),
        ("E -> λx.E | y", "y | x . y | x . x . y"),
        ("ebnf\nE -> a (E) | b", "b | a b | a a b | a a a b | a a a a b"),
        ("terminals \"ε\" a\nS -> a | ε", "a | ε"),
        ("S -> A [b A] c\nA -> a", "a c"),
        ("S -> 0S1 | S1\nS1 -> a", "a | 0 a"),
        ("S -> aS | bS | ε\nw in (a + b) & a?.?", "a b"),
        ("E -> (E) | a | b\nw in (a)", "a"),
        ("S -> aS | \".\" S | ε\nw in a.a", "a . a | a a a"),
        ("S \\to \\mathtt{ab} \\mid c \\quad \\text{so}", "ab | c so"),
        ("S[..] -> T[f..]\nT[..] -> A[..] A\nA[f..] -> a", "a a"),
    ];
    for (text, words) in cases {
        let (settled, answered) = kept("ixg", text);
        assert!(answered > 0, "{text}");
        assert_eq!(listed("ixg", &settled, 5), words, "{settled}");
    }
}

/// Random rules of bare symbols, beside the same rules with each letter in quotes.
#[test]
fn keeping_the_reading_is_like_quoting_every_letter() {
    let letters = Vec::from_iter("abefinor012*+?(){}<>/-.^%'\\_=:$!∪²ⁿ∣а".matches(|_| true));
    let names = ["ab", "110", "if", "or", "empty", "null", "x1", "aSb"];
    let mut doubtful = 0;
    for seed in 0..600 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let is_compact = rng.bool();
        let head = if is_compact { "S" } else { "Start" };
        let (mut bare, mut quoted) = (format!("{head} -> z"), format!("{head} -> z"));
        for _ in 0..rng.usize(1..4) {
            bare += " | ";
            quoted += " | ";
            for _ in 0..rng.usize(1..5) {
                let mut symbol = letters[rng.usize(..letters.len())];
                match rng.usize(..6) {
                    0 => symbol = head,
                    1 if !is_compact => symbol = names[rng.usize(..names.len())],
                    _ => {}
                }
                // Without a space, the two would be one name, an arrow or a comment.
                let is_name = |c: char| c.is_alphanumeric() || "_'".contains(c);
                let joins = bare.ends_with(is_name) && symbol.starts_with(is_name);
                let is_split = is_compact && !"_'".contains(symbol) && !bare.ends_with(['_', 'S']);
                let is_token =
                    ["->", "//", ":="].iter().any(|it| format!("{bare}{symbol}").ends_with(it));
                if joins && !is_split || is_token || rng.bool() {
                    bare += " ";
                }
                bare += symbol;
                quoted += &if symbol == head { format!(" {head}") } else { format!(" {symbol:?}") };
            }
        }
        let (settled, answered) = kept("ixg", &bare);
        doubtful += usize::from(answered > 0);
        let [settled, quoted] = [settled, quoted].map(|text| open("ixg", &text));
        let (settled, quoted) = (settled.snapshot(), quoted.snapshot());
        assert_eq!(words(&settled, 5), words(&quoted, 5), "{bare}\n{}", settled.text());
        assert_eq!(settled.coordinates(), quoted.coordinates(), "{bare}");
    }
    assert!((200..560).contains(&doubtful), "{doubtful}");
}

#[test]
fn equations_get_a_fix_for_each_reading() {
    let cases = [
        ("xy = yx", "variables x y\nxy = yx", "alphabet x y\nxy = yx"),
        ("a u_1 = u_1 a", "variables u1\na u_1 = u_1 a", "alphabet a u1\na u_1 = u_1 a"),
        ("X2Y2 = Z2", "X^2Y^2 = Z^2", "X_2Y_2 = Z_2"),
        ("(ab)2 X = X", "(ab)^2 X = X", "(ab)\"2\" X = X"),
        ("alphabet ab\nXY = YX", "alphabet a b\nXY = YX", "alphabet \"ab\"\nXY = YX"),
        ("alphabet a-c\nX = a", "alphabet a b c\nX = a", "alphabet a\"-\"c\nX = a"),
        ("X = a\nassert x = a", "X = a\nassert X = a", "X = a\nassert \"x\" = a"),
        ("XY = YX (2)", "XY = YX ", "XY = YX 2"),
        ("X = Y   Z = a", "X = Y\nZ = a", "X = Y Z = a"),
        ("X = aY\n = Ya", "X = aY = Ya", "X = aY\n \"\" = Ya"),
        ("xAy = yAx", "variables x y\nalphabet A\nxAy = yAx", "alphabet x y\nxAy = yAx"),
        ("XY = Λ", "XY = ε", "variables Λ\nXY = Λ"),
        ("X in (a+b)*", "X in (a|b)*", "X in (a^+b)*"),
        ("XY = 1", "XY = ε", "XY = \"1\""),
        ("XY = YX\nX /= Y", "XY = YX\nX != Y", "XY = YX\nX \"/\"= Y"),
        ("X = Y -- so", "X = Y // so", "X = Y \"-\"\"-\" so"),
        ("X in a ∪ b", "X in a | b", "X in a \"∪\" b"),
    ];
    for (text, meant, kept) in cases {
        let [doubt] = &diagnostics("weq", text)[..] else { panic!("{text}") };
        assert_eq!([with_fix(text, doubt, 0), self::kept("weq", text).0], [meant, kept]);
        assert_eq!([diagnostics("weq", meant), diagnostics("weq", kept)], [[], []], "{text}");
    }
}

#[test]
fn no_fix_cuts_a_command_of_latex() {
    for text in ["S \\to_1 a", "S \\to a_i^2 \\to_{2} b", "S \\to \\alpha_1_b"] {
        let found = diagnostics("ixg", text);
        assert!(found.iter().any(Diagnostic::is_fault), "{text}");
        for fix in found.iter().flat_map(|it| &it.fixes) {
            assert!(Edit::apply(&fix.edits, text).starts_with("S \\to"), "{text}: {fix:?}");
        }
    }
}

#[test]
fn formatting_raises_no_doubt() {
    assert_eq!(open("weq", "X in:a").snapshot().formatted(), "X in:a");
}

#[test]
fn a_doubt_leaves_no_result() {
    let document = open("ixg", "S -> A\nA -> a*\nassert |w|_a = 1");
    let file = document.snapshot();
    file.settle(None);
    assert_eq!(file.assertions()[0].state, State::Error);
    assert!(file.converted().is_err());
}

#[test]
fn other_spellings_read_the_same() {
    let grammar = "S -> aSb | \"(\" | 0 | é\n";
    let claims = [
        ("n_a(w) = n_b(w)", Holds),
        ("#_a(w) + 1 = n_{b}(w) + #_{0}(w) + n_\"(\"(w) + n_é(w)", Holds),
        ("2 n_0(w) <= 2 and 2#_a(w) = 0", Violated),
        ("w in a^* . b^{*}", Holds),
        ("w in a^+ . b^+", Violated),
        ("|w|_a =\u{338} |w|_b", Violated),
        ("w ∈\u{338} a* e\u{301} b*", Violated),
    ];
    for (claim, state) in claims {
        assert_eq!(states("ixg", &format!("{grammar}assert {claim}")), [state], "{claim}");
    }
    let counter = "counter n_a = positions x where b(x) or a(x)\nassert n_a(w) = 2|w|_b";
    assert_eq!(states("ixg", &format!("{grammar}{counter}")), [Holds]);
    assert_eq!(listed("ixg", "ebnf\nS -> a^+\u{37e} S -> b", 2), "a | b | a a");
    for line in ["n_a(X) = 1", "#_a(X) = 1", "X ∈\u{338} b* | .* a .* a .*"] {
        assert_eq!(states("weq", &format!("XY = YX\n{line}\nassert |X|_a = 1")), [Holds], "{line}");
    }
    assert_eq!(states("weq", "X_{1}0 = 0X_{1}\nassert X_1 in 0*"), [Holds]);
    assert_eq!(states("weq", "X = \"e\u{301}\u{1112}\u{1161}\"\nassert X = é\u{d558}"), [Holds]);
}

#[test]
fn new_spellings_leave_released_files_alone() {
    // The dash is an index here, and `ebnf` is a nonterminal.
    assert_eq!(listed("ixg", "indices -\nS -> T-\nT-->a", 2), "a");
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
        ("\\langle a \\rangle \\to a \\langle a \\rangle \\mid \\text{ε}", " | a | a a"),
        ("\\mathit{while} \\to \\mathbf{while}\\ x", "while x"),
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
