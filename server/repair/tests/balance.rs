//! The faults of a balance, against a search through all values.

use fastrand::Rng;
use parikh_checker::{Atom, Test};
use parikh_core::{Budget, Grammar, Item, Rule, Vector};
use parikh_kernel::{Claim, Term};
use parikh_repair::Balance;

/// Each nonterminal calls the next, and has a rule that finishes, so all rules are used.
fn grammar(rng: &mut Rng) -> Grammar {
    let nonterminals = rng.usize(2..5);
    let values =
        Vec::from_iter((0..nonterminals).map(|at| if at == 0 { 0 } else { rng.i64(-1..2) }));
    let mut rules = Vec::new();
    for head in 0..nonterminals {
        let random = Vec::from_iter((0..2).map(|_| rng.usize(..nonterminals)));
        for calls in [vec![], vec![(head + 1) % nonterminals], random] {
            let lacking = values[head] - calls.iter().map(|&it| values[it]).sum::<i64>();
            let mut body = Vec::from_iter(calls.into_iter().map(Item::call));
            body.extend([Item::Terminal(0), Item::Terminal(1)]);
            body.extend((0..lacking.abs()).map(|_| Item::Terminal(usize::from(lacking < 0))));
            rules.push(Rule::plain(head, body));
        }
    }
    for _ in 0..rng.usize(..5) {
        let rule = rng.usize(..rules.len());
        rules[rule].body.push(Item::Terminal(rng.usize(..2)));
    }
    Grammar { terminals: 2, nonterminals, start: 0, rules }
}

fn fewest_faults(grammar: &Grammar) -> usize {
    let faults = |code: usize| {
        let value = |at: usize| {
            if at == 0 { 0 } else { (code / 9_usize.pow(at as u32 - 1) % 9) as i64 - 4 }
        };
        let weight = |item: &Item| match *item {
            Item::Terminal(letter) => 1 - 2 * letter as i64,
            Item::Call { target, .. } => value(target),
        };
        grammar
            .rules
            .iter()
            .filter(|rule| rule.body.iter().map(weight).sum::<i64>() != value(rule.head))
            .count()
    };
    (0..9_usize.pow(grammar.nonterminals as u32 - 1)).map(faults).min().unwrap()
}

#[test]
fn the_faults_are_the_fewest_and_their_defects_mend_them() {
    let atom = Atom { form: Vector::dense([1, -1]), constant: 0.into(), test: Test::Zero(None) };
    let claim = Claim::all_of(vec![Term::Count(0, 0), Term::Count(0, 1)], vec![atom]);
    let (rng, mut sizes) = (&mut Rng::with_seed(1), [0; 5]);
    for _ in 0..600 {
        let mut grammar = grammar(rng);
        let used = Vec::from_iter(0..grammar.rules.len());
        let balance = Balance::of(&grammar, &used, &claim, &Budget::unlimited()).unwrap().unwrap();
        assert_eq!(balance.faults.len(), fewest_faults(&grammar), "{grammar:?}");
        sizes[balance.faults.len()] += 1;
        for (rule, defect) in &balance.faults {
            let lacking = defect.get(0).to_i64().unwrap();
            let letters = (0..lacking.abs()).map(|_| Item::Terminal(usize::from(lacking < 0)));
            grammar.rules[*rule].body.extend(letters);
        }
        assert_eq!(fewest_faults(&grammar), 0, "{grammar:?}");
    }
    assert!(sizes.iter().all(|&count| count > 10), "{sizes:?}");
}
