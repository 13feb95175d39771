//! A kernel tests a language and a hull once, and takes neither for another.

use std::sync::Arc;

use parikh_checker::certificate::{
    Action, Argument, Contexts, Coset, Cosets, Node, NormalForm, Part, RightSide,
};
use parikh_checker::{Atom, Literal, Test};
use parikh_core::{Budget, Grammar, Item, Rule, Vector};
use parikh_kernel::{Case, Claim, Evidence, Hulls, Kernel, Origin, Subject, Symbols, Term};

const RULES: usize = 1_000;

/// For `S -> a…a`, which it has many times.
fn kernel(length: usize) -> Kernel {
    let rules = vec![Rule::plain(0, vec![Item::Terminal(0); length]); RULES];
    let grammar = Grammar { terminals: 1, nonterminals: 1, start: 0, rules };
    Kernel::new(Subject::Grammar(grammar, None).into(), Origin::Written)
}

/// A hull that says that every word has this length.
fn evidence(length: i32) -> Evidence {
    let live = vec![Node { symbol: 0, context: None }];
    let contexts = Contexts { exit_sets: vec![vec![]], reach: vec![0], live, dead: vec![] };
    let cosets = vec![Coset { base: Vector::dense([length]), lattice: 0 }];
    let cosets = Cosets { lattices: vec![vec![]], cosets, shared: None };
    Evidence::Hull {
        hulls: Arc::new(Hulls { contexts: contexts.into(), cosets }),
        argument: Argument::Residue,
    }
}

fn case() -> Case {
    let right = RightSide { action: Action::Keep, parts: vec![Part::Terminal(0); 2] };
    let normal_form = NormalForm { helpers: vec![], rules: vec![(0, right); RULES] };
    let symbols = Arc::new(Symbols { normal_form, triples: vec![] });
    let literals = vec![Literal { fact: 0, holds: false }];
    Case { literals, tracked: vec![], symbols, evidence: evidence(2) }
}

/// The steps that it takes to accept `case` as a proof that every word has this length.
fn steps(kernel: &Kernel, length: i32, case: &Case) -> Option<u64> {
    let atom = Atom { form: Vector::unit(0), constant: (-length).into(), test: Test::Zero(None) };
    let (claim, budget) = (Claim::all_of(vec![Term::Length(0)], vec![atom]), Budget::unlimited());
    kernel.verify(&claim, vec![case.clone()], &budget).ok().map(|_| budget.spent())
}

#[test]
fn a_second_claim_costs_no_pass_over_the_grammar() {
    let (kernel, case) = (kernel(2), case());
    assert!(steps(&kernel, 2, &case).unwrap() > RULES as u64);
    assert!(steps(&kernel, 2, &case).unwrap() < 100);
}

#[test]
fn what_is_remembered_serves_no_other_claim_hull_automaton_or_subject() {
    let (own, case) = (kernel(2), case());
    assert!(steps(&own, 2, &case).is_some());
    assert_eq!(steps(&own, 3, &case), None);
    assert_eq!(steps(&own, 3, &Case { evidence: evidence(3), ..case.clone() }), None);
    assert_eq!(steps(&own, 2, &Case { tracked: vec![0], ..case.clone() }), None);
    assert_eq!(steps(&kernel(3), 2, &case), None);
}
