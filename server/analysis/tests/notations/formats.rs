//! ABNF, GBNF, Lark and JFLAP.

use std::collections::BTreeSet;
use std::sync::Arc;

use parikh_analysis::State::{Holds, Violated};
use parikh_analysis::{Document, Limits, State};
use parikh_frontends::{Context, Edit, Notation};

use crate::{assert_round_trip, listed, open, states, words};

fn jflap(rules: &[(&str, &str)]) -> String {
    let rule = |(left, right): &(&str, &str)| {
        format!("<production><left>{left}</left><right>{right}</right></production>&#13;\n")
    };
    let rules = String::from_iter(rules.iter().map(rule));
    format!("<?xml version=\"1.0\"?><structure><type>grammar</type>\n{rules}</structure>\n")
}

fn within(id: &str, text: &str, context: Context) -> Document {
    let limits = Limits { timeout: std::time::Duration::from_secs(600), ..Limits::default() };
    Document::new(context, Notation::of_language_id(id).unwrap(), text, limits, || {})
}

fn compared(model: (&str, &str), (id, text): (&str, &str)) -> State {
    let model = Some(open(model.0, model.1).snapshot().as_model().unwrap());
    let document = within(id, text, Context { model, ..Context::default() });
    assert!(!document.snapshot().has_faults(), "{:?}", document.snapshot().input_diagnostics());
    document.snapshot().settle_assertions();
    document.snapshot().assertions()[0].state
}

#[test]
fn each_has_the_words_of_its_specification() {
    for (id, text, expected) in [
        ("abnf", "s = \"a1\" / %s\"b\" / %I\"c\"", "C | b | c | A 1 | a 1"),
        (
            "abnf",
            "   s = T\n     t\n   t = %d48-49\n   ; t = \"x\"\n   T =/ <u>\n   u = 0<any>",
            " | 0 | 1 | 0 0 | 0 1 | 1 0 | 1 1",
        ),
        ("abnf", "\u{feff}s = 2*3%x30\r\n / CRLF / \"\\\"", "\\ | 0 0 | \\r \\n | 0 0 0"),
        ("abnf", "s = char / BIT\nchar = \"2\"\nbit =/ \"3\"\nunused = <prose>", "0 | 1 | 2 | 3"),
        ("abnf", "s = %xC5 / %x212B", "\\u{212b} | Å"),
        ("abnf", "s = <s>\n; parikh prose terminals", "<s>"),
        ("abnf", "s = \"0\"\nS =  \"0\" ; again", "0"),
        (
            "gbnf",
            "a ::= \"x\"\nroot ::= \"ab\"? | a{2,} # \"c\"\n | [-\\]]",
            " | - | ] | a b | x x | x x x",
        ),
        ("gbnf", "root ::=\n ( \"\\x300\"\n | \"#\" ){1} |", " | # | 0 0"),
        ("gbnf", "root ::= \"a\"{0,1}{3} \"b\"{0}", " | a | a a | a a a"),
        ("lark", "start: A | \"a\" \"b\"i | /c/\nA: \"a\"\nB: A", "/c/ | A | B \"b\"i"),
        ("lark", "start: f{g, \"x\"}\nf{h, v}: h{v} v\ng{u}: [u]", "x | x x"),
        ("lark", "start: \"a\"\n%extend start: X~2\n%declare X", "a | X X"),
        (
            "lark",
            "%import common (DIGIT, WS)\nstart: \"0\"..\"9\" \"\\d\"\n%ignore WS",
            "DIGIT \\d",
        ),
        (
            "jflap",
            &jflap(&[("T", "&lt;TU"), ("T", ""), ("", ""), ("U", "&#x7C;"), ("U", "V")]),
            " | < |",
        ),
    ] {
        assert_eq!(listed(id, text, 3), expected, "{text}");
        assert_round_trip(&open(id, text).snapshot(), 3);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let deep = format!("{}{}", "<a b='/>'>".repeat(100_000), "</a>".repeat(100_000));
    for (id, text, part) in [
        ("abnf", "s = \"a\" | \"b\"", "has `/`"),
        ("abnf", "s = \"a\"* \"b\"", "touches what it repeats"),
        ("abnf", "s = \"a\"*\"b\"", "touches what it repeats"),
        ("abnf", "s = 1#t", "`#`"),
        ("abnf", "  s = \"a\"\n\nBray    Standards Track    [Page 4]\n\x0c", "footer"),
        ("abnf", "s = \"a\"\nt u", "an indented line"),
        ("abnf", "s = \"a\" /\nt = \"b\"", "expected an element"),
        ("abnf", "s = SP SP\ns = SPSP", "a second time"),
        ("abnf", "s =/ \"a\"", "no line defines `s`"),
        ("abnf", "s = 3*2\"a\"", "above the greatest"),
        ("abnf", "s = %x39-30", "ends before"),
        ("abnf", "s = %xD800-DFFF", "no character"),
        ("abnf", "s = %d1A", "base 10"),
        ("abnf", "s = \"é\"", "ignores case"),
        ("abnf", "s = 99999999999999999999\"a\"", "limit"),
        ("abnf", "s = \"a\"\nt = <x y>\n; assert L(t) <= L", "could stand for any words"),
        ("gbnf", "s ::= \"a\"", "no rule `root`"),
        ("gbnf", "root ::= t", "`t` heads no rule"),
        ("gbnf", "root ::= \"a\" |\nt ::= \"b\"", "goes on into this one"),
        ("gbnf", "root ::= \"a\"\n  \"b\"", "ends with its line"),
        ("gbnf", "root ::= [\\d]", "only the escapes"),
        ("gbnf", "root ::= [^]", "lists no character"),
        ("gbnf", "root ::= <think>", "vocabulary"),
        ("gbnf", "root ::= [^a] [^a]\n# assert L <= { u u }", "cannot repeat"),
        ("gbnf", "root ::= [^a] [^a]\n# assert L <= { u v : u = v }", "cannot repeat"),
        ("lark", "start: A", "neither defined nor imported"),
        ("lark", "start: \"a\"\nstart: \"b\"", "defined twice"),
        ("lark", "start: A\nA: B\nB: A \"x\"", "cannot use itself"),
        ("lark", "start: A\nA: start", "cannot use a rule"),
        ("lark", "start: f{\"a\"}\nf{x}: x | f{f{x}}", "limit"),
        ("lark", "start: f\nf{x}: x", "needs its arguments"),
        ("lark", "start: r\n%import .lib.r", "no file `lib.lark`"),
        ("lark", "start: X\n%import common.X", "does not define `X`"),
        ("jflap", &jflap(&[("aS", "b")]), "one capital"),
        ("jflap", "<structure><type>fa</type></structure>", "this is `fa`"),
        ("jflap", "<structure>\n<é></structure>", "no XML"),
        ("jflap", &deep, "limit"),
    ] {
        let file = open(id, text).snapshot();
        let fault = file.input_diagnostics().iter().find(|it| it.is_fault());
        let message = fault.map_or("", |it| &it.message);
        assert!(message.contains(part), "{text}: {message}");
    }
}

#[test]
fn each_fix_of_a_doubt_gives_its_reading() {
    for (id, text, readings) in [
        ("abnf", "s = \"0\"\nS = \"1\"", &["0 | 1", "1"][..]),
        ("abnf", "s = \"(\" <a text>", &["( <a text>"]),
        ("abnf", "s = WSP\nsp = \"_\"", &["\\t |  ", "\\t | _"]),
        ("gbnf", "root ::= \"a\"\nroot ::= \"b\"", &["b", "a"]),
        ("jflap", &jflap(&[("S", "a|b")]), &["a | b", "a | b"]),
        ("jflap", &jflap(&[("S", "λ")]), &["", "λ"]),
    ] {
        let file = open(id, text).snapshot();
        let doubt = file.input_diagnostics().iter().find(|it| it.is_doubt()).expect(text);
        let sorted = |all: &str| BTreeSet::from_iter(all.split(" | ").map(String::from));
        let found =
            doubt.fixes.iter().map(|fix| sorted(&listed(id, &Edit::apply(&fix.edits, text), 3)));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(readings.iter().map(|it| sorted(it))));
    }
}

#[test]
fn a_claim_sees_each_character_of_a_class() {
    for (id, text, claim, state) in [
        ("abnf", "s = \"a\" \"b\"", "|w|_a = |w|_b", Violated),
        ("abnf", "s = \"a\" \"b\"", "|w|_a + |w|_A = |w|_b + |w|_B", Holds),
        ("abnf", "s = \"(\" *%x21-10FFFF \")\"", "|w|_\"(\" = |w|_\")\"", Violated),
        ("abnf", "s = %x100-2000", "|w|_ж = 0", Violated),
        ("abnf", "s = 1000000000*2000000001%x30", "|w| <= 2000000001", Holds),
        ("abnf", "s = 1000000001%x30", "|w| = 1000000001", Holds),
        ("gbnf", "root ::= [^a]*", "|w|_\"\\n\" = 0", Violated),
        ("gbnf", "root ::= [^a]*", "|w|_7 = 0", Violated),
        ("abnf", "s = 2a-b / a-b\na-b = \"(\" [<a-b>]", "L(a_b) = L", Holds),
        ("gbnf", "root ::= .*", "w not in .* bc .*", Violated),
        ("gbnf", "root ::= .*", "|w|_{bc} = 0", Violated),
        ("gbnf", "root ::= .*", "n_b(w) = 0", Violated),
        ("gbnf", "root ::= [\\u0100-\\u0900] | t\nt ::= [\\u0400-\\u0800]", "L(t) = L", Violated),
        ("lark", "start: L \"(\" \")\" R\nL: \"(\"\nR: \"\\x29\"", "|w|_\"(\" = 2", Holds),
        ("jflap", &jflap(&[("S", "aSb"), ("S", "b")]), "|w|_a < |w|_b", Holds),
    ] {
        let line = Notation::of_language_id(id).unwrap().assertion(claim);
        assert_eq!(states(id, &format!("{text}\n{line}")), [state], "{text}: {claim}");
    }
}

#[test]
fn a_count_has_just_the_lengths_between_its_bounds() {
    for (least, most) in [(0, 9), (7, 8), (9, 9), (3, 20), (17, 36), (19, 19)] {
        let text = format!("root ::= (\"a\" | \"a\"){{{least},{most}}}");
        let found = words(&open("gbnf", &text).snapshot(), 50);
        let lengths = BTreeSet::from_iter(found.iter().map(|word| word.matches('a').count()));
        assert_eq!(lengths, BTreeSet::from_iter(least..=most));
    }
}

/// Unions of ranges that overlap, in two formats, are equal just if they have the same characters.
#[test]
fn large_classes_are_compared_by_their_characters() {
    const BOUNDS: [u32; 6] = [0x100, 0x101, 0x102, 0x300, 0x301, 0x900];
    let (rng, mut equal) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..60 {
        let [one, other] = [(); 2].map(|()| {
            let range = |_| (BOUNDS[rng.usize(..4)], BOUNDS[rng.usize(3..6)]);
            Vec::from_iter((0..3).map(range))
        });
        let members =
            |all: &[(u32, u32)]| BTreeSet::from_iter(all.iter().flat_map(|it| it.0..=it.1));
        let abnf = Vec::from_iter(one.iter().map(|(a, b)| format!("%x{a:X}-{b:X}"))).join(" / ");
        let gbnf = Vec::from_iter(other.iter().map(|(a, b)| format!("[\\u{a:04X}-\\u{b:04X}]")))
            .join(" | ");
        let is_equal = members(&one) == members(&other);
        let state =
            compared(("abnf", &format!("s = {abnf}")), ("gbnf", &format!("root ::= {gbnf}")));
        assert_eq!(state, if is_equal { Holds } else { Violated }, "{abnf} and {gbnf}");
        equal += usize::from(is_equal);
    }
    assert!((5..55).contains(&equal), "{equal}");
}

#[test]
fn formats_are_compared_with_each_other() {
    let blocks = jflap(&[("S", "aSb"), ("S", "")]);
    for (model, file, state) in [
        (("abnf", "s = %x00-21 / %x23-10FFFF"), ("gbnf", "root ::= [^\"]"), Holds),
        (("abnf", "s = %x01-21 / %x23-10FFFF"), ("gbnf", "root ::= [^\"]"), Violated),
        (("gbnf", "root ::= [^a]"), ("gbnf", "root ::= [^b]"), Violated),
        (("gbnf", "root ::= [^a] | \"a\""), ("gbnf", "root ::= ."), Holds),
        (("abnf", "s = [\"a\" s \"b\"]"), ("jflap", &*blocks), Violated),
        (("abnf", "s = [%s\"a\" s %x62]"), ("jflap", &blocks), Holds),
        (("lark", "start: [A start \"b\"]\nA: \"a\""), ("jflap", &blocks), Holds),
        (("lark", "start: \"a\"i"), ("lark", "start: \"a\""), Violated),
        (("lark", "start: /a+/"), ("lark", "start: /a+/i"), Violated),
        (("lark", "start: \"a\"..\"c\""), ("lark", "start: /[a-c]/"), Holds),
    ] {
        assert_eq!([compared(model, file), compared(file, model)], [state; 2], "{model:?}");
    }
}

#[test]
fn an_import_brings_what_its_rule_leads_to() {
    let library = |name: &str| match name {
        "sub/lib.lark" => Some("list: item+\n%import .leaf.item\nOTHER: \"x\"".to_string()),
        "sub/leaf.lark" => Some("item: Y\nY: \"y\"".into()),
        "loop.lark" => Some("%import .loop.r".into()),
        _ => None,
    };
    let context = || Context { neighbours: Some(Arc::new(library)), ..Context::default() };
    let text = "start: list | item \"y\"\nitem: \"x\"\n%import .sub.lib.list";
    let found = words(&within("lark", text, context()).snapshot(), 2);
    let y = "sub__lib__leaf__Y";
    assert_eq!(found, BTreeSet::from([y.into(), format!("{y} {y}"), format!("x {y}")]));
    assert!(within("lark", "start: r\n%import .loop.r", context()).snapshot().has_faults());
}
