//! Files with one reading, with two, and with none.

use parikh_formats::RemarkKind;

use crate::{error, listed, mended, read, words};

/// A file, and its short words.
pub(crate) const PLAIN: &[(&str, &str)] = &[
    // Plain BNF, and the operators that people add to it.
    ("<e> ::= <e> + <t> | <t>\n<t> ::= ( <e> ) | x", "x ¦ ( x ) ¦ x + x"),
    ("<e> ::= <e>+<e> | <e>*<e> | (<e>) | x", "x ¦ ( x ) ¦ x * x ¦ x + x"),
    ("; lists\n<l> ::= <an item> {, <an item>}\n<an item> ::= a", "a ¦ a , a"),
    ("<s> ::= <d>+\n<d> ::= 0", "0 ¦ 0 0 ¦ 0 0 0"),
    ("<s> ::= a ( , a )* ( b | c )", "a b ¦ a c"),
    ("<s> ::= [ <s> ] <s> | ε", "ε ¦ [ ]"),
    ("<s> ::= \"a\" [ \"b\" ] { \"c\" }", "a ¦ a b ¦ a c ¦ a b c ¦ a c c"),
    ("<s> ::= if [ \"(\" <t> ] ;\n<t> ::= x ;", "if ¦ if ( x"),
    ("<s> ::= ( 'a' '+' ) | ( )", "ε ¦ a +"),
    ("<s> ::= <n> := <n> | <n> = <s>\n<n> ::= s", "s := s"),
    ("<s> = <n> = <n>\n<n> = n", "n = n"),
    ("<p> ::= <t> .\n<t> ::= x ; x | y", "y ."),
    ("<s> ::= \"0\"-\"2\" | a - b", "0 ¦ 1 ¦ 2 ¦ a - b"),
    ("<s> ::= 0 | … | 2 | [a-b_]", "0 ¦ 1 ¦ 2 ¦ _ ¦ a ¦ b"),
    ("<s> ::= <a>#<a>  # two of them\n<a> ::= x", "x # x"),
    ("<s> ::= x | \\\n<t>\n<t> ::= y | \\\n<u> ::= z", "\\ ¦ x ¦ y"),
    ("<e> ::= <id> | | <id> < x > <id>", "ε ¦ id"),
    ("<p> ::= <type> *<name>", "type * name"),
    ("<e> ::= lambda x | <epsilon>", "ε ¦ lambda x"),
    ("%start <b c>\n<a> ::= a\n<b c> ::= <a> <a>", "a a"),
    ("E -> E + T | T\nT -> ( E ) | id\n# assert |w| > 0", "id ¦ ( id ) ¦ id + id"),
    ("S -> 'a' S  # a remark\n  | ε", "ε ¦ a ¦ a a ¦ a a a"),
    ("E -> E '+' T | T\nT -> id", "id ¦ id + id"),
    ("<e> ::= 1 | (* <e>)", "1"),
    ("<v> ::= null | true | <l>\n<l> ::= d | e", "d ¦ e ¦ null ¦ true"),
    ("<p> ::= \"<p>\" <b>\n<b> ::= \"<b>\"", "<p> <b>"),
    ("<r> ::= = | <>", "= ¦ < >"),
    // ISO 14977 and Wirth.
    ("two words = 2 * 'a', [ last one ] | ? any ? ;", "any ¦ a a ¦ a a last one"),
    ("s = (: 'a' / 'b' :)-, 'c', 'c' ; (* a (* nested *) one *)", "a c c ¦ b c c"),
    ("s = a | b | a b ;\na b = 's' ; a = '+' ; b = '0' ;", "+ ¦ 0 ¦ s"),
    ("s = onedigit, one  digit ;\none digit = '1' ;", "1 1"),
    ("s = a b, a ; a = 'x' ; b = 'y' ;", "x y x"),
    ("s = [ ( ) ], [()], [ (* \\ *) 'a' ], [#x41] ;", "ε ¦ A ¦ a ¦ a A"),
    ("s = [dot] .", "ε ¦ dot"),
    ("s = a b c .", "a b c"),
    ("s = { ['a'], ['b'] }-, 'c', 'c' ;", "a c c ¦ b c c"),
    ("s = { t }-, 'c' ; t = | 'a', 'b' | t, t ;", "a b c"),
    ("s = [ 'a' ] - '', 'b' - ;", "a b"),
    ("s = d - '1' - '2' ; d = '0' | '1' | '2' | 'ten' ;", "0 ¦ ten"),
    ("s = ( '0'-'2' ), '5' ;", "0 5 ¦ 1 5 ¦ 2 5"),
    ("S = \"a\" … \"b\" [ \"\"\"\" ] .", "a ¦ b ¦ a \" ¦ b \""),
    ("Sum = [sign] number | `\\` .", "\\ ¦ number ¦ sign number"),
    ("s = \"\\\"\" \"x\" \"\\\"\" | t .\nt = \"\\\" \"n\" .", "\\ n ¦ \" x \""),
    ("s ::= 'a' [tail] {b}\ntail ::= 'c' 'c' 'c'", "a ¦ a b ¦ a b b"),
    ("s ::= [+-] [ t 'x' ]\nt ::= [0-1]", "+ ¦ - ¦ + 0 x ¦ + 1 x ¦ - 0 x ¦ - 1 x"),
    ("args ::= LPAR [ ARG ] RPAR", "LPAR RPAR ¦ LPAR ARG RPAR"),
    ("number = NUMBER | items .\nitems = item | item item .", "NUMBER ¦ item ¦ item item"),
    // The W3C.
    ("[1] s ::= [0-1] #x41? /* c */ [ wfc: Any ]\n[2] t ::= s", "0 ¦ 1 ¦ 0 A ¦ 1 A"),
    ("s ::= [eE] [+-]?", "E ¦ e ¦ E + ¦ E - ¦ e + ¦ e -"),
    ("s ::= 'x' [a] [ ] | [10]", "0 ¦ 1 ¦ x a  "),
    ("s ::= [a-b ] | [\"']", "  ¦ \" ¦ ' ¦ a ¦ b"),
    ("s ::= [a-e] - 'a' - 'c' - [e]", "b ¦ d"),
    ("s ::= '\\' '\"' | \"\\\"id\\\"\"", "\"id\" ¦ \\ \""),
    ("s ::= [\\n\\\\] - \"\\n\"", "\\"),
    ("s ::= '(' [^)] ')'", "( ( ) ¦ ( [^)] )"),
    ("s ::= [^a] | [^b] 'c' 'c' 'c'\n/* assert |w|_x = 0 */", "[^a]-[x] ¦ b ¦ c ¦ x"),
    ("s ::= c - [#x3-#xFFFF]\nc ::= [#x1-#xFFFF]", "\\u{1} ¦ \\u{2}"),
    // NLTK.
    ("%start VP/NP\nV -> 'saw' [0.5] | \\\n 'ate' [.5]\nVP/NP -> V |", "ε ¦ ate ¦ saw"),
    ("S -> 'a' \\ \n  'b \\\n c'", "a b c"),
    ("S -> NP^<S> S//NP\nNP^<S> -> '#'\nS//NP -> \"'\"'\\'", "# ' \\"),
    ("% start A\n%start B\nA -> 'a'\nB -> 'b'||'\\x41'", "ε ¦ \\x41 ¦ b"),
    // A line of a comment names the dialect.
    ("# parikh dialect bnf\n<s> ::= [ a ] | { b }", "[ a ] ¦ { b }"),
    ("/*\n * parikh dialect w3c\n */\ns ::= [ t ] | 'a' - 'z'\nt ::= 'x'", "  ¦ a ¦ t"),
    ("s ::= [ab] \"x\"\"y\"\n(* parikh dialect wirth *)", "x\"y ¦ ab x\"y"),
    ("s = a b ;\n// parikh dialect iso", "a b"),
    ("# parikh dialect nltk\nS -> a | 'b'", "b"),
    ("s = '# parikh dialect iso *' a b .", "# parikh dialect iso * a b"),
];

/// A file, the place of its question, and the short words after each fix. The first are those of
/// release 0.1, so that such a file can keep its language.
pub(crate) const DOUBTFUL: &[(&str, &str, &[&str])] = &[
    // The dialects disagree.
    ("s = a b | 'x' ; a = 'a' ; b = 'b' ; ab = 'c' ;", "a b", &["x ¦ a b", "c ¦ x"]),
    ("s ::= 'a' [sign]", "[sign]", &["a g ¦ a i ¦ a n ¦ a s", "a ¦ a sign"]),
    ("s ::= 'a' 'a' [s]", "[s]", &["a a", "a a s"]),
    ("S -> 'a' | 'b' NP", "NP", &["a ¦ b NP", "a"]),
    ("e ::= e + x | x", "e +", &["x ¦ x x ¦ x x x", "x ¦ x + x"]),
    // Signs in plain BNF.
    ("<s> ::= ( <s> ) | [ x ]", "[", &["ε ¦ x ¦ ( ) ¦ ( x )", "[ x ]"]),
    ("<s> ::= { <t> }\n<t> ::= a b", "{", &["ε ¦ a b", ""]),
    ("<s> ::= [ a ] | { b c }", "[", &["ε ¦ a ¦ b c", "[ a ]", "ε ¦ b c ¦ [ a ]"]),
    ("<r> ::= <r>* | a b", "*", &["ε ¦ a b", "a b ¦ a b *"]),
    ("<s> ::= \"x\" | ( \"a\" )", "(", &["x ¦ ( a )", "a ¦ x"]),
    ("<s> ::= <x> + <x> | \"(\"", "+", &["( ¦ x x ¦ x x x", "( ¦ x + x"]),
    ("<s> ::= x ; x | y ;", ";", &["y ¦ x ; x", "y ; ¦ x ; x"]),
    ("<s> ::= \"x\" <t> ;\n<t> ::= \"y\"", ";", &["x y ;", "x y"]),
    ("<s> ::= 'a' ; remark", ";", &["a ; remark", "a"]),
    ("<s> ::= a # b", "#", &["a", "a # b"]),
    ("<s> ::= a #if", "#", &["a # if", "a"]),
    ("<s> ::= a | // | mod", "//", &["ε ¦ a", "// ¦ a ¦ mod"]),
    ("<e> ::= <id> || <id>", "||", &["ε ¦ id", "id || id"]),
    ("<e> ::= <id> |= <id>", "|=", &["id ¦ = id", "id |= id"]),
    ("<e> ::= <e > | x", "<e >", &["x ¦ < e >", "x"]),
    ("<s> ::= \" <t> \"\n<t> ::= x", "\" <t> \"", &[" <t> ", "\" x \""]),
    ("<s> ::= a\n<t> := b", "<t> := b", &["", "a"]),
    // Names without a rule.
    ("<s> ::= 0<s>1 | 001", "001", &["001 ¦ 0 001 1", "0 0 1"]),
    ("S -> aSb | c\n# assert |w| > 0", "aSb", &["aSb ¦ c", "c ¦ a c b"]),
    ("S -> ab | c", "ab", &["c ¦ a b", "ab ¦ c"]),
    ("s = d-e ; d = '0' | '1' ; e = '1' ;", "d-e", &["d-e", "0"]),
    ("<s> ::= a-c", "a-c", &["a-c", "a ¦ b ¦ c"]),
    ("<s> ::= <itme>\n<item> ::= x", "<itme>", &["itme", "x"]),
    ("s = Digit ; digit = '0' ;", "Digit", &["Digit", "0"]),
    ("s ::= if-stnt\nif_stmt ::= 'x'", "if-stnt", &["if-stnt", "x"]),
    ("s = white space, 'x' ; space = '_' ;", "white space", &["white _ x", "white space x"]),
    ("<s> ::= a | <empty>", "<empty>", &["a ¦ empty", "ε ¦ a"]),
    ("<e> ::= λ x", "λ", &["x", "λ x"]),
    ("S -> 'a' | ''", "''", &["ε ¦ a", "EMPTY ¦ a"]),
    ("<S> ::= a<S>bb | ε", "bb", &["ε ¦ a bb", "ε ¦ a b b"]),
    // What books print.
    ("<s> ::= a | ∈", "∈", &["a ¦ ∈", "ε ¦ a"]),
    ("<s> ::= a | e", "e", &["a ¦ e", "ε ¦ a"]),
    ("s = 'a' | ɛ ;", "ɛ", &["a ¦ ɛ", "ε ¦ a"]),
    ("S -> a | $", "$", &["$ ¦ a", "ε ¦ a"]),
    ("<s> ::= a | \\epsilon", "\\epsilon", &["a ¦ \\ epsilon", "ε ¦ a"]),
    ("<s> ::= \"<t>\"\n<t> ::= x", "\"<t>\"", &["<t>", "\" x \""]),
    ("<e> ::= <e><e>+ | a", "+", &["a ¦ a a ¦ a a a", "a ¦ a a +"]),
    ("<e> ::= <t>+ <e> | <t>\n<t> ::= a", "+", &["a ¦ a a ¦ a a a", "a ¦ a + a"]),
    ("NP -> (Det) N\nDet -> the\nN -> dog", "(Det)", &["", "dog ¦ the dog"]),
    ("<d> ::= 0 ∣ 1", "∣", &["0 ∣ 1", "0 ¦ 1"]),
    ("<s> ::= a -- pairs", "-- pairs", &["", "a"]),
    ("<s> ::= a | b (base case)", "(base case)", &["a", "a ¦ b"]),
    ("<s> ::= a (1)\n<s> ::= b (2)", "(1)", &["", "a ¦ b"]),
    ("NP -> John 0.5 | Mary .5", "0.5", &["Mary . 5", "John ¦ Mary"]),
    ("Syntax:\n<s> ::= x", "Syntax", &["ε", "x"]),
    ("<d> ::= 0 | . . . | 2", ". . .", &["0 ¦ 2 ¦ . . .", "0 ¦ 1 ¦ 2"]),
    ("<o> ::= & | | | x", "|", &["ε ¦ & ¦ x", "& ¦ x ¦ |"]),
    ("<s> ::= go ;\n<s> ::= stop ;", ";", &["go ¦ stop", "go ; ¦ stop ;"]),
    ("<e> ::= <e>₁ | c", "₁", &["c ¦ c ₁ ¦ c ₁ ₁", "c"]),
    ("n = [+|-] d .", "[+|-]", &["+ d ¦ - d ¦ | d", "d ¦ + d ¦ - d"]),
    ("n = [-], d ;", "[-]", &["- d", "d ¦ - d"]),
    ("c ::= [0-0] [tip]", "[tip]", &["0 i ¦ 0 p ¦ 0 t", "0 ¦ 0 tip"]),
    ("c ::= 'x' e_opt\ne ::= 'y'", "e_opt", &["x e_opt", "x ¦ x y"]),
    ("<s> ::= a |\n | b", "|", &["a ¦ b", "ε ¦ a ¦ b"]),
    ("<s> ::= a <t> .\n<t> ::= b ;", ".", &["a b", ""]),
    ("n ::= [-] d {d}", "[-]", &["- d ¦ - d d", "d ¦ - d ¦ d d ¦ - d d ¦ d d d"]),
    ("d = 2BIT\nBIT = '0'", "2BIT", &["2BIT", "0 0"]),
    ("<s> ::= <t>∗\n<t> ::= x", "∗", &["x ∗", "ε ¦ x ¦ x x ¦ x x x"]),
    ("<s> ::= term\n<term> ::= 'x'", "term", &["term", "x"]),
    ("<b> ::= true / false", "/", &["true / false", "false ¦ true"]),
    ("b ::= { s }\ns ::= go", "{", &["{ go }", "ε ¦ go ¦ go go ¦ go go go"]),
    ("<t> ::= nul      the number\n  | one", "the number", &["one ¦ nul the number", "nul ¦ one"]),
    ("<t> ::= nul\tthe number\n  | one", "the number", &["one ¦ nul the number", "nul ¦ one"]),
    // The habits of other notations.
    ("s ::= \"\\x41\"", "\"\\x41\"", &["\\x41", "A"]),
    ("<s> ::= %x41-42", "%x41-42", &["% x41-42", "A ¦ B"]),
    ("s ::= 'a' | \"\\\" /* \" /* */", "\"\\\" /* \"", &["\\ ¦ a", "\" /*  ¦ a"]),
    ("s = \"a\"\"b\" .", "\"a\"\"b\"", &["a b", "a\"b"]),
    ("s ::= [\\.]", "[\\.]", &[". ¦ \\", "."]),
    ("s = 'x' [eE] .", "[eE]", &["x ¦ x eE", "x E ¦ x e"]),
    ("s ::= ['a'-'b']", "['a'-'b']", &["ε ¦ a ¦ b", "a ¦ b"]),
    ("s ::= [a-d] - 'a'-'c'", "'a'-'c'", &["d", "b ¦ d"]),
    ("s = \"a\" *\"b\"", "*", &["b ¦ a b ¦ a a b", "a ¦ a b ¦ a b b"]),
    ("s = 1*\"b\"", "1*", &["b", "b ¦ b b ¦ b b b"]),
    ("s = 2*3(\"a\")", "2*3", &["3 3 a", "a a ¦ a a a"]),
    ("s = 3\"a\"", "3", &["3 a", "a a a"]),
    ("s ::= 'a'{2}", "{2}", &["a ¦ a 2 ¦ a 2 2", "a a"]),
    ("s ::= {'a' 'b'}+", "+", &["ε ¦ a b", "a b"]),
    ("s ::= 'a' 'b' , 'c'", ",", &["a b c", ""]),
    ("s =\n  | 'a'\n  | 'b' ;", "|", &["a ¦ b", "ε ¦ a ¦ b"]),
    ("s:\n  'a'\n  'b'", "'b'", &["a b", "a ¦ b"]),
    ("s = /* any letter */ .", "s", &["ε", "s"]),
];

/// A file, the place of its error, and words of the message.
pub(crate) const REFUSED: &[(&str, &str, &str)] = &[
    ("% start S\nS[NUM=?n] -> NP[NUM=?n]", "[", "feature grammar"),
    ("S -> NP[+wh] 'runs'", "[", "feature grammar"),
    ("S -> NP S/?x", "?", "feature grammar"),
    ("S -> A B\nA B -> B A", "A B", "context-sensitive"),
    ("<s> ::= <a> b\nb <a> ::= c", "b <a>", "context-sensitive"),
    ("<s> -> <a> <b>\n<a> <b> -> c", "<a> <b>", "context-sensitive"),
    ("<s> => a <s> | b", "=>", "not the sign of a rule"),
    ("<s> :: = a <s> | b", "::", "not the sign of a rule"),
    ("a = 'x'\na =/ 'z'", "=", "ABNF"),
    ("<d> ::= 0 | 2 | ... | 8", "...", "leave nothing out"),
    ("<s> ::= `a' <s> `b' | c", "`a' <s> `", "straight quotes"),
    ("d: one of\n 0 1", "one of", "put `|`"),
    ("a ::= 'b' ** ','", "**", "separator"),
    ("s = 'x' #13", "#", "cannot stand here"),
    ("s ::= 'x'+?", "?", "lazy"),
    ("n = /[0-9]+/ ;", "/", "without slashes"),
    ("i = !k 'x' ;", "!", "lookahead"),
    ("a = 'x' #Method", "#", "cannot stand here"),
    ("<s> ::= <a> opt", "opt", "an option"),
    ("c ::= l but not 'a'", "but not", "a difference"),
    ("d ::= '0' to '9'", "to", "a range"),
    ("s = { a, 'b' ;", "{", "never closed (read as ISO EBNF)"),
    ("s ::= [^a] ( 'b'", "(", "never closed (read as the W3C's EBNF)"),
    ("s = a, { a }\na = 'x' ;", "", "lacks the `;`"),
    ("s ::= 'a'+ - 'a'", "'a'+ - 'a'", "need not be context-free"),
    ("s = ( ['a'], ['b'] )- ;", "( ['a'], ['b'] )-", "need not be context-free"),
    ("s ::= [a-z] - vowel", "[a-z] - vowel", "`vowel` has no rule"),
    ("<l> ::= <x> [ { , <x> }... ]", "...", "do not repeat"),
    ("<s> ::= <a>... <b>", "...", "do not repeat"),
    ("# parikh dialect abnf\ns = 'a'", "abnf", "the dialects are"),
    ("/* parikh dialect w3c */\ns ::= { 'a' }", "{", "braces do not repeat"),
    ("# parikh dialect nltk\nS -> 'a' # b", "#", "expected a nonterminal"),
];

/// The same file as other systems save it, and as the command line extends it.
fn variants(text: &str) -> [String; 4] {
    [
        text.into(),
        format!("\u{feff}{text}\n").replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("{text}\n// assert |w| > 1"),
    ]
}

#[test]
fn text_with_one_reading_gets_it() {
    for (text, expected) in PLAIN {
        for text in variants(text) {
            assert_eq!(listed(&text), *expected, "{text}");
        }
        let [.., asserted] = variants(text);
        assert_eq!(read(&asserted).assertions.last().unwrap().end, asserted.len());
    }
}

#[test]
fn text_with_two_readings_has_a_fix_for_each_and_one_keeps_the_old_language() {
    for (text, place, languages) in DOUBTFUL {
        for text in variants(text) {
            let doubt = error(&text).unwrap_or_else(|| panic!("{text}"));
            assert_eq!(
                (doubt.kind, doubt.span.of(&text)),
                (RemarkKind::Doubt, *place),
                "{doubt:?}"
            );
            assert_eq!(read(&text).rules, []);
            let mut found = Vec::from_iter(doubt.fixes.iter().map(|it| listed(&mended(&text, it))));
            let mut expected = languages.to_vec();
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{text}");
        }
    }
}

#[test]
fn a_mistake_is_named() {
    for (text, place, expected) in REFUSED {
        let mistake = error(text).unwrap_or_else(|| panic!("{text}"));
        assert_eq!(mistake.kind, RemarkKind::Malformed, "{text}");
        assert!(mistake.message.contains(expected), "{text}\n{}", mistake.message);
        assert_eq!(mistake.span.of(text), *place, "{text}");
    }
}

#[test]
fn a_disagreement_says_how_each_dialect_reads_the_place() {
    let doubt = error("s ::= 'a' [sign]").unwrap();
    let expected = "the W3C's EBNF reads this as a class of characters and Wirth's EBNF as an \
                    option; say which dialect the file is in";
    assert_eq!(doubt.message, expected);
    assert_eq!(doubt.fixes[0].edits[0].1, "/* parikh dialect w3c */\n");
}

#[test]
fn one_fix_mends_each_place_of_its_kind() {
    let text = "<s> ::= 01 | 0 <t> | 10\n<t> ::= 1 | 11";
    let fix = &error(text).unwrap().fixes[0];
    assert_eq!(mended(text, fix), "<s> ::= 0 1 | 0 <t> | 1 0\n<t> ::= 1 | 1 1");
}

/// Work that grew with the square of these files would not end.
#[test]
fn long_files_are_read() {
    let many = |part: &dyn Fn(usize) -> String| String::from_iter((0..30_000).map(part));
    let chain = many(&|at| format!("r{at} = r{} ;\n", at + 1));
    assert_eq!(error(&format!("s = {{ r0 }}- ;\n{chain}r30000 = [ 'a' ] ;")), None);
    let line = many(&|_| r#" | "\"" [^a] - 'b'"#.into());
    assert_eq!(words(&format!("s ::= 'a'{line}")).len(), 3);
    let doubts = many(&|_| "[ 01 ] 0 1 (* a *) ".into());
    assert_eq!(error(&format!("<s> ::= {doubts}")).unwrap().kind, RemarkKind::Doubt);
    assert_eq!(error(&format!("S -> {}", "|".repeat(2_100_000))).unwrap().kind, RemarkKind::Limit);
}
