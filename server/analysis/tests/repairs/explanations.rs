//! An explanation is read back as a student would read it.

use std::collections::BTreeMap;

use fastrand::Rng;
use parikh_analysis::State;

use crate::programs::{LETTERS, depths, program, words_of, written};
use crate::{settled, states};

fn explained(text: &str) -> String {
    let (_document, file) = settled("ixg", text);
    file.explanation(0, None).plain()
}

/// The cells of each row of each table.
fn tables(explanation: &str) -> Vec<Vec<Vec<&str>>> {
    let lines = Vec::from_iter(explanation.lines());
    let runs = lines.chunk_by(|a, b| a.starts_with(' ') == b.starts_with(' '));
    fn row<'a>(line: &&'a str) -> Vec<&'a str> {
        line.split("   ").map(str::trim).filter(|cell| !cell.is_empty()).collect()
    }
    runs.filter(|run| run[0].starts_with(' ')).map(|run| run.iter().map(row).collect()).collect()
}

fn number(text: &str) -> i64 {
    text.trim_matches(['(', ')', ' '])
        .replace('−', "-")
        .parse()
        .unwrap_or_else(|_| panic!("{text}"))
}

#[test]
fn the_textbook_proof() {
    let expected = "\
Holds. |w|_a = |w|_b
Proof. Call |w|_a − |w|_b the weight of a word. This is what each nonterminal weighs:
    S   = 0
    A   = 1
    B   = −1
By induction on derivations, since each rule keeps that:
    S -> aB    1 + (−1) = 0
    S -> bA    −1 + 1 = 0
    S -> ε     0 = 0
    A -> aS    1 + 0 = 1
    A -> bAA   −1 + 1 + 1 = 1
    B -> bS    −1 + 0 = −1
    B -> aBB   1 + (−1) + (−1) = −1
For each word this gives |w|_a − |w|_b = 0. So each word has |w|_a = |w|_b.";
    let text = "S -> aB | bA | ε\nA -> aS | bAA\nB -> bS | aBB\nassert |w|_a = |w|_b";
    assert_eq!(explained(text), expected);
}

/// Letters move from each nonterminal to its callers, so that the weights differ.
#[test]
fn each_fact_is_true_and_each_line_adds_up() {
    let (rng, mut lopsided, mut bounds) = (&mut Rng::with_seed(23), 0, 0);
    for round in 0..60 {
        let mut rules = program(rng, false);
        rules.push(("Proc0".into(), ["open", "Proc0", "close"].map(String::from).into()));
        let (moved, letter) = (format!("Proc{}", rng.usize(1..4)), rng.usize(..2));
        for (head, body) in &mut rules {
            let calls = body.iter().filter(|symbol| **symbol == moved).count();
            body.extend(vec![LETTERS[1 - letter].to_string(); calls]);
            body.extend((*head == moved).then(|| LETTERS[letter].to_string()));
        }
        let is_bound = round % 2 == 1;
        if is_bound {
            rules.push(("Proc0".into(), vec!["open".into(), "Proc0".into()]));
        }
        let text =
            written("ixg", &rules, &[["|w|_open = |w|_close", "|w|_open >= |w|_close"][round % 2]]);
        let explanation = explained(&text);
        let [facts, lines] = &tables(&explanation)[..] else { panic!("{explanation}") };
        let sign = if is_bound { '≥' } else { '=' };
        let obeys = |value: i64, bound: i64| value == bound || is_bound && value > bound;
        let mut weights = BTreeMap::from([("open", 1), ("close", -1), ("log", 0), ("ε", 0)]);
        for fact in facts {
            let weight =
                number(fact[1].strip_prefix(sign).unwrap_or_else(|| panic!("{explanation}")));
            for word in words_of("ixg", &text, fact[0]) {
                assert!(obeys(*depths(&word).last().unwrap(), weight), "{word}\n{explanation}");
            }
            lopsided += usize::from(weight != 0);
            weights.insert(fact[0], weight);
        }
        for (head, body) in &rules {
            let rule = format!("{head} -> {}", body.join(" "));
            let Some(line) = lines.iter().find(|line| line[0] == rule) else {
                assert!(rule.len() > 80, "{rule}\n{explanation}");
                continue;
            };
            let (sum, total) = line[1].split_once(sign).unwrap();
            let summands = Vec::from_iter(sum.split(" + ").map(number));
            assert_eq!(
                summands,
                Vec::from_iter(body.iter().map(|it| weights[&**it])),
                "{explanation}"
            );
            assert!(
                number(total) == weights[&**head] && obeys(summands.iter().sum(), number(total))
            );
        }
        bounds += usize::from(is_bound);
    }
    assert!(lopsided > 15 && bounds > 15, "{lopsided} {bounds}");
}

#[test]
fn every_kind_of_certificate_is_written_out() {
    let blocks = "S -> S[f] | A B\nA[f] -> a A\nB[f] -> b B\nA[] -> ε\nB[] -> ε";
    let squares = "S -> T[z]\nT -> T[f] | A B\nA[f] -> a A\nA[z] -> ε\nB[f] -> b C C B\nB[z] -> ε\nC[f] -> b C\nC[z] -> ε";
    let dyck = "S -> a S b S | ε";
    for (grammar, claim, part) in [
        (blocks, "|w|_a = |w|_b", "(1 + ⟨A⟩) + (−1 + ⟨B⟩) = ⟨A⟩ + ⟨B⟩"),
        (blocks, "w in a*b*", "B[f]:0→1 = b:0→1 B:1→1"),
        (blocks, "|w|_a >= |w|_b for every prefix", "A[f]… = a A…"),
        (squares, "|w|_b = |w|_a^2", "⟨C⟩ = 2|w|_a"),
        (squares, "|w|_b >= |w|_a", "weight − ⟨C⟩ ≥ −2"),
        (dyck, "|w| = 0 mod 2", "1 + 2ℤ + 1 + 2ℤ ⊆ 2ℤ"),
        (dyck, "|w|_a <= |w|", "2|w|_a = |w|"),
        (dyck, "|w|_b >= |w|_a for every suffix", "…S = …S b S"),
        (dyck, "|w|_{ab} >= |w|_{ba}", "b → 2 (1, 0)"),
        ("S -> ε | aaa | aaaaa", "|w| != 4", "gives |w| ∈ {0, 3} or |w| > 4."),
        ("S -> ε | aaa | aaaaa", "|w| != 4", "1 + 1 + 1 + 1 + 1 ∈ {0, 3} or is heavy"),
        ("S -> a S | b S | ε", "|w|_a^2 = |w|_a mod 2", "The rules do not matter"),
        ("S -> a L\nL -> b", "|w|_a >= |w|_b for every prefix", "any prefix = S…"),
        (dyck, "|w|_a = |w|_b and w not in b.*", "Case 2:"),
        (dyck, "|w| = 0 or |w| != 0 and |w| = |w|", "Proof."),
        (
            "ebnf\nS -> (a S b)* c?",
            "|w|_a = |w|_b",
            "(a S b)* -> a S b (a S b)*   1 + 0 + (−1) + 0 = 0",
        ),
        ("S -> a\nw in aa", "|w|_{aa} = 3 for every prefix", "Proof."),
        ("S -> A\nA[f] -> a", "|w| = 3", "None of these can finish"),
        ("S -> a S | b S | ε\nw in (ab)*", "|w|_a = |w|_b", "that the restriction allows"),
        (dyck, "abab in L", "The word is derived so:"),
        ("X a = a X", "|X|_b = 0", "always |X|_b = 0"),
    ] {
        let id = if grammar.contains("->") { "ixg" } else { "weq" };
        let (_document, file) = settled(id, &format!("{grammar}\nassert {claim}"));
        assert!(matches!(states(&file)[0], State::Holds | State::Vacuous), "{claim}");
        let explanation = file.explanation(0, None).plain();
        assert!(explanation.contains(part), "{explanation}");
    }
}

#[test]
fn a_name_stays_text_in_markdown() {
    let text = "Start -> \"```\" Start \"<b>\" \"<b>\" | ε\nassert |w|_\"```\" = |w|_\"<b>\"\nassert |w| = 0 mod 3";
    let (_document, file) = settled("ixg", text);
    assert!(file.explanation(1, None).markdown().contains("````text\nStart -> \"```\""));
    let markdown = file.explanation(0, None).markdown();
    assert!(!markdown.contains("\" <b>") && markdown.contains("Suspect"), "{markdown}");
}
