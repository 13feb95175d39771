//! The kernel spells a counterexample itself, from the rules of the grammar.

use std::sync::Arc;

use parikh_checker::Formula;
use parikh_checker::certificate::{Action, Derivations, Form, NormalForm, Part, RightSide};
use parikh_core::{Budget, Grammar, Int, Item, Letter, Piece, Rule, Vector, Word};
use parikh_kernel::{
    Case, Claim, Evidence, Fault, Kernel, Origin, Refutation, Rejection, Scope, Subject, Symbols,
    Trust,
};

const S: Part = Part::Symbol(0);
const A: Part = Part::Terminal(0);
const B: Part = Part::Terminal(1);
/// `S -> a b S b | b a S b | a`. The first two have the same counts.
const RULES: [&[Part]; 3] = [&[A, B, S, B], &[B, A, S, B], &[A]];

/// The word of the last form, as a counterexample to `false`.
fn replay(forms: Vec<Form>) -> Result<Word, Rejection> {
    let item = |part: &Part| match *part {
        Part::Terminal(letter) => Item::Terminal(letter),
        Part::Symbol(symbol) => Item::call(symbol as usize),
    };
    let rules = RULES.map(|parts| Rule::plain(0, parts.iter().map(item).collect())).into();
    let grammar = Grammar { terminals: 2, nonterminals: 1, start: 0, rules };
    let rules =
        RULES.map(|parts| (0, RightSide { action: Action::Keep, parts: parts.into() })).into();
    let symbols = Symbols { normal_form: NormalForm { helpers: vec![], rules }, triples: vec![] };
    let evidence =
        Evidence::Derivation(Arc::new(Derivations { words: vec![forms.len() - 1], forms }));
    let case = Case { literals: vec![], tracked: vec![], symbols: symbols.into(), evidence };
    let claim = Claim::new(vec![], vec![], Formula::Or(vec![]), Scope::Whole);
    let kernel = Kernel::new(Subject::Grammar(grammar, None).into(), Origin::Translated);
    let (checked, found) = kernel.replay(&claim, Refutation::Word(case), &Budget::unlimited())?;
    assert_eq!(checked.trusted(), [Trust::Translation]);
    Ok(found.word.unwrap())
}

fn step(letters: &[(usize, Letter)], parts: &[usize]) -> Form {
    let counts: Vector = letters.iter().map(|&(_, letter)| (letter, Int::ONE)).collect();
    let (letters, parts) = (letters.into(), parts.into());
    Form::Derived { symbol: 0, action: Action::Keep, counts, letters, parts, returns: vec![] }
}

#[test]
fn rules_with_the_same_counts_are_told_apart() {
    let around = |letters| replay(vec![step(&[(0, 0)], &[]), step(letters, &[0])]);
    assert_eq!(around(&[(0, 0), (1, 1), (3, 1)]).unwrap().letters.unwrap(), [0, 1, 0, 1]);
    assert_eq!(around(&[(0, 1), (1, 0), (3, 1)]).unwrap().letters.unwrap(), [1, 0, 0, 1]);
    let no_rule = around(&[(0, 1), (1, 1), (3, 0)]);
    assert!(matches!(no_rule, Err(Rejection::Invalid(refusal)) if refusal.fault == Fault::NoRule));
}

#[test]
fn a_word_that_is_too_long_to_spell_has_its_order() {
    let times = Int::from(1u64 << 60);
    let turn = step(&[(0, 1), (1, 0), (3, 1)], &[0]);
    let pumped = Form::Pumped { outer: 1, inner: 0, times: times.clone() };
    let word = replay(vec![step(&[(0, 0)], &[]), turn, pumped]).unwrap();
    let once = |letter| Piece::Letter(letter, Int::ONE);
    let group = Piece::Group(vec![once(1), once(0)], times.clone());
    assert_eq!(word.abbreviation, [group, once(0), Piece::Letter(1, times)]);
}
