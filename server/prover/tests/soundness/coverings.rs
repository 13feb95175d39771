//! Certificates about equations, and families, against a search by the definition.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use parikh_core::Budget;
use parikh_covering::{Covering, Family, Item, Paths, Rule};
use parikh_equations::{Coverings, Equation, Problem, Symbol};
use parikh_kernel::{FamilyProof, Kernel, Origin};
use parikh_prover::{Certificate, Claim, Outcome, Reason, Scope, Subject};
use serde_json::Value;

use crate::certificates::{damage, is_accepted};
use crate::definition::{self, Word};
use crate::random::{self, Facts};
use crate::{cases, prover_with, verdict};

/// The most letters in all values of a solution that is tried.
const SIZE: usize = 6;
const STEPS: u64 = 40_000_000;

type Solutions = BTreeSet<Vec<Word>>;

/// Both sides have much the same symbols, so that there are solutions and the ends seldom clash.
fn problem(rng: &mut Rng, most_occurrences: usize) -> Problem {
    let (variables, mut equations) = (rng.u16(1..4), Vec::new());
    let mut symbols = Vec::new();
    for variable in 0..variables {
        symbols.extend(vec![Symbol::Variable(variable); rng.usize(2..=most_occurrences)]);
    }
    for _ in 0..rng.usize(..3) {
        symbols.extend(vec![Symbol::Letter(rng.u16(..2)); rng.usize(1..3)]);
    }
    rng.shuffle(&mut symbols);
    let second = (symbols.len() > 6 && rng.usize(..4) == 0).then(|| symbols.split_off(4));
    for mut left in [symbols].into_iter().chain(second) {
        let right = left.split_off(left.len() / 2);
        equations.push(Equation([left, right]));
    }
    let constraint = |_| (rng.usize(..4) == 0).then(|| random::regular_language(rng));
    Problem { letters: 2, equations, constraints: (0..variables).map(constraint).collect() }
}

fn words(most: usize) -> Vec<Word> {
    let word = |length: usize, bits: usize| (0..length).map(|at| bits >> at & 1).collect();
    (0..=most).flat_map(|length| (0..1 << length).map(move |bits| word(length, bits))).collect()
}

fn solves(problem: &Problem, values: &[Word]) -> bool {
    let agree = |Equation([left, right]): &Equation| {
        definition::spell(left, values) == definition::spell(right, values)
    };
    let mut constraints = problem.constraints.iter().zip(values);
    problem.equations.iter().all(agree)
        && constraints.all(|(own, value)| own.as_ref().is_none_or(|dfa| dfa.accepts(value)))
}

fn solutions(problem: &Problem) -> Solutions {
    let mut tuples = vec![Vec::new()];
    for _ in 0..problem.variables() {
        let longer = |tuple: Vec<Word>| {
            let room = SIZE - tuple.concat().len();
            words(room).into_iter().map(move |word| [&tuple[..], &[word]].concat())
        };
        tuples = tuples.into_iter().flat_map(longer).collect();
    }
    tuples.into_iter().filter(|values| solves(problem, values)).collect()
}

#[derive(Clone, Default)]
struct Choice {
    words: BTreeMap<u16, Word>,
    exponents: BTreeMap<u16, usize>,
}

/// Each word of at most `room` letters that the items spell, with the choices that it takes.
fn spellings(items: &[Item], choice: Choice, room: usize) -> Vec<(Word, Choice)> {
    let Some((first, rest)) = items.split_first() else { return vec![(Vec::new(), choice)] };
    let mut starts = Vec::new();
    match first {
        Item::Letter(letter) => starts.push((vec![usize::from(*letter)], choice)),
        Item::Word(name) => {
            for word in choice.words.get(name).map_or_else(|| words(room), |own| vec![own.clone()])
            {
                let mut own = choice.clone();
                own.words.insert(*name, word.clone());
                starts.push((word, own));
            }
        }
        Item::Power(base, name) => {
            for times in choice.exponents.get(name).map_or(0..=room + 1, |&own| own..=own) {
                let mut own = choice.clone();
                own.exponents.insert(*name, times);
                starts.extend(spellings(&vec![base.clone(); times].concat(), own, room));
            }
        }
    }
    let mut all = Vec::new();
    for (start, choice) in starts.into_iter().filter(|own| own.0.len() <= room) {
        let ends = spellings(rest, choice, room - start.len());
        all.extend(ends.into_iter().map(|(end, choice)| ([&start[..], &end].concat(), choice)));
    }
    all
}

fn members(family: &Family) -> Solutions {
    let items = family.0.join(&Item::Letter(2));
    let all = spellings(&items, Choice::default(), SIZE + family.0.len() - 1);
    all.into_iter()
        .map(|(word, _)| word.split(|&letter| letter == 2).map(Vec::from).collect())
        .collect()
}

#[test]
fn the_families_have_just_the_solutions() {
    let (cases, mut exact, mut reached) = (cases(250), 0, BTreeMap::new());
    for seed in 0..cases {
        let problem = problem(&mut Rng::with_seed(seed), 2 + seed as usize % 2);
        let found = prover_with(&Subject::Equations(problem.clone()), STEPS)
            .solutions()
            .finish(None)
            .value()
            .unwrap();
        assert!(
            !matches!(found.unfinished, Some(Reason::Rejected(_))),
            "seed {seed}: {:?}",
            found.unfinished
        );
        let (mut listed, expected) = (Solutions::new(), solutions(&problem));
        for own in &found.families {
            let meets = |values: &Vec<Word>| {
                own.constrained
                    .iter()
                    .all(|&x| problem.constraints[x].as_ref().unwrap().accepts(&values[x]))
            };
            listed.extend(members(&own.family).into_iter().filter(meets));
            let ([words, exponents], mut is_nested) = (own.family.parameters(), false);
            Item::walk(&own.family.0.concat(), &mut |_, depth| is_nested |= depth > 1);
            for (kind, has) in [
                ("words", words.len() > 1),
                ("exponents", exponents.len() > 1),
                ("nesting", is_nested),
                ("conditions", !own.constrained.is_empty()),
            ] {
                *reached.entry(kind).or_insert(0) += u64::from(has);
            }
        }
        assert!(listed.is_subset(&expected), "seed {seed}: {problem:?} {:?}", found.families);
        if found.unfinished.is_none() {
            assert_eq!(listed, expected, "seed {seed}: {problem:?}");
            exact += 1;
        }
    }
    println!("of {cases}: {exact} exact; {reached:?}");
    assert!(exact > cases * 9 / 10 && reached.values().all(|&count| count > 0));
}

/// The same with one symbol changed, or one constraint dropped.
fn neighbour(rng: &mut Rng, problem: &Problem) -> Problem {
    let mut other = problem.clone();
    let at = rng.usize(..other.equations.len());
    let side = &mut other.equations[at].0[rng.usize(..2)];
    let (place, variable) = (rng.usize(..side.len()), rng.usize(..problem.variables()));
    match rng.usize(..5) {
        0 => side[place] = Symbol::Letter(rng.u16(..2)),
        1 => side[place] = Symbol::Variable(variable as u16),
        2 => side.rotate_left(1),
        3 => drop(side.remove(place)),
        _ => other.constraints[variable] = None,
    }
    other
}

#[test]
fn families_are_rejected_once_they_lack_a_solution() {
    let (cases, budget, mut planted) = (cases(150), || Budget::unlimited().with_steps(STEPS), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let problem = problem(rng, 2);
        let found = prover_with(&Subject::Equations(problem.clone()), STEPS)
            .solutions()
            .finish(None)
            .value()
            .unwrap();
        let Some(proof) = &found.proof else { continue };
        let (own, written) = (solutions(&problem), serde_json::to_value(proof).unwrap());
        for turn in 0..12 {
            let (mut changed, mut subject) = (written.clone(), problem.clone());
            if turn < 4 {
                subject = neighbour(rng, &problem)
            } else {
                damage(rng, &mut changed)
            }
            let Ok(proof) = serde_json::from_value::<FamilyProof>(changed) else { continue };
            let expected = if turn < 4 { solutions(&subject) } else { own.clone() };
            planted += u64::from(!expected.is_subset(&own));
            let kernel = Kernel::new(Subject::Equations(subject.clone()).into(), Origin::Written);
            if let Ok((_, families)) = kernel.families(&proof, &budget()) {
                let listed =
                    Solutions::from_iter(families.iter().flat_map(|own| members(&own.family)));
                assert!(expected.is_subset(&listed), "seed {seed}, turn {turn}: {subject:?}");
            }
        }
    }
    assert!(planted > cases / 4, "{planted}");
}

/// True claims about a problem, each with its certificate.
fn certified(rng: &mut Rng, problem: &Problem) -> Vec<(Claim, Option<Value>)> {
    let known = Vec::from_iter(solutions(problem));
    let claims = match known.is_empty() {
        true => vec![Claim {
            formula: parikh_prover::Formula::Or(Vec::new()),
            ..Claim::all_of(vec![], vec![])
        }],
        false => {
            let mut claims = random::close_claims(rng, &known, Facts::Identities);
            claims.extend(random::tight_claims(rng, &known).0);
            claims
        }
    };
    let (prover, mut all) =
        (prover_with(&Subject::Equations(problem.clone()), STEPS / 4), Vec::new());
    for claim in claims.into_iter().filter(|claim| claim.scope == Scope::Whole) {
        let verdict = verdict(&prover, &claim);
        if let Outcome::Holds(_) = verdict.outcome {
            let mut certificate = Certificate::default();
            verdict.certify("claim", &mut certificate);
            all.push((
                claim,
                verdict.checked().map(|_| serde_json::to_value(certificate).unwrap()),
            ));
        }
    }
    all
}

#[test]
fn a_certificate_is_rejected_for_a_neighbour_of_which_its_claim_is_false() {
    let (cases, mut proved, mut checked, mut planted) = (cases(150), 0, 0, 0);
    let mut grounds = BTreeSet::new();
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let problem = problem(rng, 2 + seed as usize % 2);
        for (claim, certificate) in certified(rng, &problem) {
            proved += 1;
            let Some(certificate) = certificate else { continue };
            checked += 1;
            assert!(
                is_accepted(&certificate, &Subject::Equations(problem.clone()), &claim),
                "seed {seed}"
            );
            let text = certificate.to_string();
            grounds.extend(
                ["no_path", "{\"cosets\":[", "{\"grammar\":", "\"roots\":[0"]
                    .into_iter()
                    .filter(|kind| text.contains(kind)),
            );
            for _ in 0..4 {
                let other = neighbour(rng, &problem);
                if solutions(&other).iter().all(|values| definition::holds(&claim, values)) {
                    continue;
                }
                planted += 1;
                let (subject, mut damaged) = (Subject::Equations(other), certificate.clone());
                for _ in 0..3 {
                    assert!(
                        !is_accepted(&damaged, &subject, &claim),
                        "seed {seed}: {subject:?} {claim:?}"
                    );
                    damage(rng, &mut damaged);
                }
            }
        }
    }
    println!("of {cases}: {proved} proved, {checked} checked, {planted} planted; {grounds:?}");
    assert!(checked > proved * 9 / 10 && planted > cases / 2 && grounds.len() == 4);
}

/// The first closed covering, and every other time that of the plans.
fn closed(problem: &Problem, skipped: usize) -> Option<Covering> {
    let (mut coverings, budget) =
        (Coverings::new(problem.clone()), Budget::unlimited().with_steps(STEPS / 8));
    std::iter::from_fn(|| coverings.closed(&budget).ok()).flatten().take(1 + skipped).last()
}

/// What the edges make of the empty values, as far as they stay short.
fn values_of(paths: &Paths) -> Solutions {
    let incoming = paths.edges_by(|edge| edge.to);
    let (mut seen, mut pending) =
        (BTreeSet::new(), vec![(paths.solved, vec![Word::new(); paths.variables])]);
    while let Some((vertex, after)) = pending.pop() {
        if !seen.insert((vertex, after.clone())) {
            continue;
        }
        for edge in incoming[vertex].iter().map(|&edge| &paths.edges[edge]) {
            let mut all = vec![after.clone()];
            for step in edge.steps.iter().rev() {
                let before = |values: Vec<Word>| {
                    let own = match step {
                        parikh_covering::Step::Substitute(_, image) => {
                            vec![definition::spell(image, &values)]
                        }
                        parikh_covering::Step::Any { is_filled, .. } => {
                            words(SIZE).split_off(usize::from(*is_filled))
                        }
                    };
                    own.into_iter().map(move |word| {
                        let mut values = values.clone();
                        values[usize::from(step.variable())] = word;
                        values
                    })
                };
                // A power and a root are parts of other values, for a while.
                let is_short = |values: &Vec<Word>| {
                    values.concat().len() <= 2 * SIZE && values.iter().all(|own| own.len() <= SIZE)
                };
                all = all.into_iter().flat_map(before).filter(is_short).collect();
            }
            pending.extend(
                all.into_iter()
                    .filter(|values| values[..paths.variables - 2].concat().len() <= SIZE)
                    .map(|values| (edge.from, values)),
            );
        }
    }
    let at_root = seen.into_iter().filter(|own| own.0 == 0);
    at_root.map(|(_, values)| values[..paths.variables - 2].to_vec()).collect()
}

/// Those that random equations seldom need.
fn rare(seed: u64) -> Option<Problem> {
    let (text, constraint) = *[
        ("XbY=ZZbX", Some("a")),
        ("XXYY=ZZZ", None),
        ("XXXY=YZZZ", None),
        ("XZZ=aYXXY", None),
        ("XaYZX=YXZaY", None),
        ("XYXZ=ZaYYX", None),
        ("XXYYY=ZZZZ", None),
        ("YZYX=XXZZ", None),
        ("ZZXY=YXYZX", None),
    ]
    .get(seed as usize)?;
    let symbol = |c: char| {
        if c.is_uppercase() {
            Symbol::Variable(c as u16 - 88)
        } else {
            Symbol::Letter(c as u16 - 97)
        }
    };
    let (left, right) = text.split_once('=')?;
    let only_a =
        |_| parikh_automata::Regex::word(&[0]).star().compile(2, &Budget::unlimited()).unwrap();
    let equations = vec![Equation([left, right].map(|side| side.chars().map(symbol).collect()))];
    Some(Problem { letters: 2, equations, constraints: vec![constraint.map(only_a); 3] })
}

#[test]
fn a_covering_has_just_the_solutions_and_needs_each_node_and_each_rule() {
    let (cases, budget, mut kinds) = (cases(400), Budget::unlimited(), BTreeSet::new());
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let problem = rare(seed).unwrap_or_else(|| problem(rng, 2 + seed as usize % 3));
        let Some(covering) = closed(&problem, seed as usize % 2) else { continue };
        let paths = Paths::of(&problem, &covering, &budget)
            .unwrap_or_else(|own| panic!("seed {seed}: {own}"));
        let mut meant = problem.clone();
        if covering.is_relaxed {
            meant.constraints.fill(None);
        }
        assert_eq!(values_of(&paths), solutions(&meant), "seed {seed}: {problem:?}");
        if paths.nodes.is_empty() {
            continue;
        }
        let kind = |rule: &Rule| {
            String::from_iter(format!("{rule:?}").chars().take_while(char::is_ascii_alphabetic))
        };
        kinds.extend(covering.nodes.iter().flatten().map(kind));
        let (node, mut without_node, mut without_leaf) =
            (rng.usize(..covering.nodes.len()), covering.clone(), covering.clone());
        without_node.nodes.remove(node);
        let is_leaf = |rule: &Rule| {
            matches!(
                rule,
                Rule::Node(_) | Rule::Clash | Rule::Imbalance | Rule::Solved | Rule::CommonRoot
            )
        };
        let leaves = Vec::from_iter(
            (0..covering.nodes[node].len()).filter(|&at| is_leaf(&covering.nodes[node][at])),
        );
        // The root often just leads on.
        assert!(
            node == 0 || Paths::of(&problem, &without_node, &budget).is_err(),
            "seed {seed}: node {node}"
        );
        if let Some(leaf) = rng.choice(leaves) {
            without_leaf.nodes[node].remove(leaf);
            assert!(
                Paths::of(&problem, &without_leaf, &budget).is_err(),
                "seed {seed}: node {node}, rule {leaf}"
            );
        }
    }
    println!("{kinds:?}");
    // All but `Open`.
    assert_eq!(kinds.len(), 18);
}
