//! What set notation means: its definition, its grammar and its claims all have the same words.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_automata::Weighted;
use parikh_core::{Budget, Letter};
use parikh_frontends::Notation;
use parikh_grammar::Language;
use parikh_kernel::{Claim, Scope, Set, Side};
use parikh_syntax::Topic;

const LONGEST: usize = 6;

fn read(set: &str) -> Result<(Set, parikh_frontends::model::Lowered), String> {
    let lowered =
        Notation::own(Topic::Grammar).read_afresh(&format!("S -> a | b | c\nassert L = {set}"));
    match lowered.diagnostics.iter().find(|own| own.is_fault()) {
        Some(fault) => Err(fault.message.clone()),
        None => Ok((lowered.assertions[0].claim.comparison().unwrap().sets[1].clone(), lowered)),
    }
}

/// All words over `a`, `b` and `c`, the shortest first.
fn all_words(longest: usize) -> Vec<Vec<Letter>> {
    let mut words = vec![Vec::new()];
    for at in 0.. {
        if words[at].len() == longest {
            break;
        }
        words.extend((0..3).map(|letter| [&words[at][..], &[letter]].concat()).collect::<Vec<_>>());
    }
    words
}

#[test]
fn a_set_has_the_words_that_a_textbook_means() {
    for (set, expected) in [
        ("{ a^n b^n }", "ε ab aabb"),
        ("{a^nb^n|n>0}", "ab aabb"),
        ("{ aⁿb²ⁿ }", "ε abb"),
        ("{ a^{n+1} b^{2n} : n ≥ 0 }", "a aabb"),
        ("{ a^m b^n c^(mn) : m, n >= 1 }", "abc"),
        ("{ a^n b^m : n, m in N, n < m <= 2 }", "b bb abb"),
        ("{ a^(n-2) : n <= 3 }", "ε a"),
        ("{ a^(n^2) }", "ε a aaaa"),
        ("{ a^(2^n) }", "a aa aaaa"),
        ("{ (ab)^n c : n != 0 }", "abc"),
        ("{ ab^n : n = 1 mod 2 }", "ab abbb"),
        ("{ uu : u in a*b }", "bb abab"),
        ("{ u c u^R : u in {a, b}+ }", "aca bcb"),
        ("{ u reverse(u b) : u in a* }", "b aba"),
        ("{ u v : u, v in a|b, u != v }", "ab ba"),
        ("{ w in {a,b}* | |w|_a = |w|_b, |w| <= 2, w != ε }", "ab ba"),
        ("{ w : |w|_c = 0, |w|_a = |w|_b, |w|_a >= |w|_b for every prefix }", "ε ab aabb abab"),
        ("{ Word c^n : Word in a*, |Word| = n }", "ε ac aacc"),
        ("{ a b }", "ab"),
        ("{ab, c}", "c ab"),
        ("{ ε }", "ε"),
        ("{ a^n b^m : 1 <= n, n <= 1, m = 0 }", "a"),
        ("{ u c v : u, v in a*, |u| = |v| }", "c aca"),
    ] {
        let own = read(set).unwrap_or_else(|error| panic!("{set}: {error}")).0;
        let has =
            |word: &&Vec<Letter>| own.contains(word, &Budget::unlimited()).unwrap() == Some(true);
        let spelled =
            |word: &Vec<Letter>| String::from_iter(word.iter().map(|&it| ['a', 'b', 'c'][it]));
        let words = Vec::from_iter(all_words(4).iter().filter(has).map(spelled));
        assert_eq!(words.join(" "), expected.replace('ε', ""), "{set}");
    }
}

#[test]
fn what_could_be_meant_otherwise_is_an_error() {
    for (set, cause) in [
        ("{ a^2n }", "could be one exponent"),
        ("{ a^len }", "could be one exponent"),
        ("{ a^n n }", "is an exponent of this set"),
        ("{ a^n : n < k }", "`k` is no exponent"),
        ("{ a^(kn) b^n }", "`kn` is no exponent"),
        ("{ a^n : |w| > 2 }", "`w` is not a word of this set"),
        ("{ a^n b* }", "a pattern cannot have `*`"),
        ("{ a^2^n }", "a power in a power"),
        ("{ a^(2^n + 1) }", "not here"),
        ("{ u a^(|u|) }", "an exponent cannot count letters"),
        ("{ u : u > 2 }", "`u` is a word"),
        ("{ u v : |u| = |v| for every prefix }", "just one word"),
        ("{ a^n } or |w| = 1", "needs its own line"),
        ("{ a^n b^n2 }", "could be one exponent"),
        ("{ a^(mn) b^(nm) }", "is no exponent"),
        ("{ a^n b^m : 0 <= n, m <= 1 }", "each of the numbers"),
        ("{ \"x\" x^n y }", "`y` could be any word"),
        ("{ w w^r }", "or a reversal"),
        ("{ w rev(w) }", "or a reversal"),
        ("{ s s^R }", "reversing it does nothing"),
        ("{ a^n! }", "could be an operator"),
        ("{ \"(\" ()^n }", "an empty group"),
        ("{ w : w = w^R }", "the palindromes are"),
        ("{ a^n } ∪ { b^n }", "cannot be joined"),
        ("L(T)", "`T` heads no rule"),
    ] {
        let error = read(set).err().unwrap_or_default();
        assert!(error.contains(cause), "{set}: {error}");
    }
}

fn random_set(rng: &mut Rng) -> String {
    let pick = |rng: &mut Rng, options: &str| {
        rng.choice(options.split(';').collect::<Vec<_>>()).unwrap().to_string()
    };
    let kind = rng.u8(..4);
    let pieces = match kind {
        0 => "w",
        1 => "u;u;reverse(u);c;v;a^n;reverse(u a v)",
        _ => "a^n;b^n;c^m;b^m;a^(n+m);(ab)^n;c^(2n);c;b^(n+1);a^(m-n);c^(2^n);reverse((ab)^m)",
    };
    let pattern = Vec::from_iter(
        (0..if kind == 0 { 1 } else { rng.usize(1..=3) }).map(|_| pick(rng, pieces)),
    )
    .join(" ");
    let mut conditions = Vec::new();
    for _ in 0..rng.usize(..=2) {
        conditions.push(pick(rng, match kind {
            0 => "|w|_a = |w|_b;|w|_a > |w|_b + 1;|w|_a != |w|_b;|w|_b - |w|_a >= 2 or |w|_a = |w|_b;|w|_a = 2|w|_b;2|w|_a >= 3|w|_b + 1;\
                  3|w|_a != |w|_b + |w|_c;|w|_a >= |w|_b for every prefix;|w|_c = 0;|w| = 1 mod 2;w in .*ab.*;|w|_a + 1 >= |w|_b",
            1 => "u in (a|b)*;u in a*b;|u| >= 1;|u|_a = 0 mod 2;v in c+;n > 0;|u| = |v|;|u| < n;|v| = 2|u|",
            _ => "n > 0;n != m;n <= m <= 2n;n = m or n = 0;n != 1 mod 3;n + m = 1 mod 2;not n = 2",
        }));
    }
    format!(
        "{{ {pattern}{}{} }}",
        if conditions.is_empty() { "" } else { " : " },
        conditions.join(", ")
    )
}

fn obeys(claim: &Claim, word: &[Letter]) -> bool {
    let first = if claim.scope == Scope::Prefixes { 0 } else { word.len() };
    (first..=word.len()).all(|end| claim.holds_of(&[&word[..end]], 3))
}

#[test]
fn the_grammar_and_the_claims_of_a_set_have_its_words() {
    let (budget, all, mut kinds) = (Budget::unlimited(), all_words(LONGEST), [0; 3]);
    for seed in 0..500 {
        let text = random_set(&mut Rng::with_seed(seed));
        let Ok((set @ Set::Described(_), lowered)) = read(&text) else { continue };
        let Set::Described(description) = &set else { continue };
        let defined = BTreeSet::from_iter(
            (0..=LONGEST).flat_map(|it| description.words(it, &budget).unwrap()),
        );
        let side = Side::of(&set, &lowered.subject, seed % 2 == 0, &budget).unwrap();
        if let Some(grammar) = side.grammar() {
            let mut language = Language::of(grammar);
            if let Some(only) = side.restriction() {
                language = language.product(&Weighted::accepting(only), 0, &budget).unwrap();
            }
            let made =
                BTreeSet::from_iter(language.shortest_words(all.len(), LONGEST, &budget).words);
            assert!(
                made == defined || !description.is_searchable() && made.is_superset(&defined),
                "{text}"
            );
            kinds[usize::from(grammar.is_context_free())] += 1;
        }
        if let Some(claims) = set.claims(&budget).unwrap().filter(|_| description.is_searchable()) {
            let obeying = all.iter().filter(|word| claims.iter().all(|claim| obeys(claim, word)));
            assert_eq!(BTreeSet::from_iter(obeying.cloned()), defined, "{text}");
            kinds[2] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 40), "{kinds:?}");
}
