//! Holds each search against the definitions, on random formulas.

mod definitions;
mod random;

use fastrand::Rng;
use parikh_core::{Budget, Int};

use self::random::{DECLARATIONS, Family, Generator};
use crate::Session;
use crate::evaluate::{Datum, Evaluator, Model};
use crate::front::{Interpreter, Stream};
use crate::search::{Method, satisfy_by};
use crate::simplify::Goal;
use crate::term::{Op, Sort, Term, Terms};

const FAMILIES: [Family; 8] = [
    Family::Equations,
    Family::Programs,
    Family::Counting,
    Family::Languages,
    Family::Arithmetic,
    Family::Conversions,
    Family::Replacements,
    Family::Powers,
];
const METHODS: [Method; 3] = [Method::Positions, Method::Words, Method::Members];
const STEPS: u64 = 3_000_000;

fn cases(usual: u64) -> u64 {
    std::env::var("PARIKH_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

struct Sample {
    family: Family,
    text: String,
    terms: Terms,
    constants: Vec<Term>,
    formulas: Vec<Term>,
}

impl Sample {
    fn new(family: Family, seed: u64, assertions: usize) -> Self {
        let mut generator = Generator { rng: Rng::with_seed(seed), family };
        let mut text = DECLARATIONS.to_owned();
        for _ in 0..assertions {
            let depth = generator.rng.usize(1..4);
            text += &format!("\n(assert {})", generator.formula(depth));
        }
        Self::read(family, text)
    }

    fn read(family: Family, text: String) -> Self {
        let (mut stream, mut interpreter) = (Stream::default(), Interpreter::default());
        stream.feed(&text);
        while let Some(piece) = stream.next() {
            interpreter.interpret(piece, &Budget::unlimited()).unwrap();
        }
        Self {
            family,
            text,
            terms: interpreter.terms().clone(),
            constants: interpreter.constants().into_iter().map(|own| own.1).collect(),
            formulas: interpreter.check().assertions.iter().map(|own| own.formula).collect(),
        }
    }

    fn model(&self, strings: [&str; 3], number: i32, truth: bool) -> Model {
        let strings = strings.map(|own| self.family.spell(own));
        let strings = strings.map(|own| Datum::String(own.chars().map(u32::from).collect()));
        let values = strings.into_iter().chain([Datum::Int(Int::from(number)), Datum::Bool(truth)]);
        self.constants.iter().copied().zip(values).collect()
    }

    fn holds(&self, formulas: &[Term], model: &Model) -> bool {
        Evaluator::new(&self.terms, model, &Budget::unlimited()).all_hold(formulas).unwrap()
    }

    /// Whether it has a model, if that is found out.
    fn answer(&self, method: Method) -> Option<bool> {
        let budget = Budget::unlimited().with_steps(STEPS);
        Some(satisfy_by(&[method], &self.terms, &self.formulas, &budget).ok()?.is_some())
    }
}

#[test]
fn formulas_with_a_planted_model_are_never_refuted() {
    for family in FAMILIES {
        let (total, mut found) = (cases(150), [0; 3]);
        for seed in 0..total {
            let (mut sample, mut rng) = (Sample::new(family, seed, 6), Rng::with_seed(!seed));
            let strings = [6, 3, 2].map(|most| {
                let letter = |_| ['a', 'a', 'a', 'b', 'b', 'c', 'x'][rng.fork().usize(..7)];
                (0..seed.wrapping_mul(most + 5) / 3 % (most + 1)).map(letter).collect::<String>()
            });
            let model =
                sample.model(strings.each_ref().map(|own| &own[..]), rng.i32(-2..5), rng.bool());
            for at in 0..sample.formulas.len() {
                if !sample.holds(&sample.formulas[at..=at], &model) {
                    sample.formulas[at] = sample.terms.not(sample.formulas[at]);
                }
            }
            for (method, found) in METHODS.into_iter().zip(&mut found) {
                let answer = sample.answer(method);
                assert_ne!(answer, Some(false), "{method:?} {seed} {model:?}\n{}", sample.text);
                *found += u64::from(answer.is_some());
            }
        }
        println!("{family:?} {found:?}");
        assert!(found[0] > total * 3 / 4 && found[1] > total / 8, "{family:?} {found:?}");
    }
}

#[test]
fn a_refuted_formula_has_no_model_among_all_small_ones() {
    const WORDS: [&str; 9] = ["", "a", "b", "c", "aa", "ab", "ba", "bb", "bab"];
    for family in FAMILIES {
        let (total, mut refuted) = (cases(100), [0; 3]);
        for seed in 0..total {
            let sample = Sample::new(family, seed, 3);
            let answers = METHODS.map(|method| sample.answer(method));
            if !answers.contains(&Some(false)) {
                continue;
            }
            assert!(!answers.contains(&Some(true)), "{answers:?} {seed}\n{}", sample.text);
            for (answer, refuted) in answers.iter().zip(&mut refuted) {
                *refuted += u64::from(answer.is_some());
            }
            for code in 0..9 * 9 * 4 * 4 * 2 {
                let strings = [code % 9, code / 9 % 9, code / 81 % 4].map(|at| WORDS[at]);
                let model = sample.model(strings, (code / 324 % 4) as i32 - 1, code >= 1296);
                assert!(!sample.holds(&sample.formulas, &model), "{model:?}\n{}", sample.text);
            }
        }
        println!("{family:?} {refuted:?}");
        assert!(refuted[..2].iter().all(|&own| own > total / 10), "{family:?} {refuted:?}");
    }
}

#[test]
fn a_hint_is_true_whatever_the_variables_are() {
    const WORDS: [&str; 8] = ["", "0", "1", "00", "11", "011", "1c", "ab"];
    let (mut on_parts, mut on_large_values, mut on_loops) = (0, 0, 0);
    for family in [Family::Conversions, Family::Powers] {
        for seed in 0..cases(200) {
            let (sample, budget) = (Sample::new(family, seed, 4), Budget::unlimited());
            let goal = Goal::of(&sample.terms, &sample.formulas, &budget).unwrap();
            let hints =
                Vec::from_iter(goal.formulas.iter().copied().filter(|&it| goal.is_hint(it)));
            let (parts, mut rng) = (goal.terms.parts_of(&hints), Rng::with_seed(seed));
            let has = |test: fn(&Op) -> bool| parts.iter().any(|&it| test(goal.terms.op(it)));
            on_parts += usize::from(family == Family::Conversions && has(|it| *it == Op::Length));
            on_large_values +=
                usize::from(family == Family::Conversions && has(|it| *it == Op::Word));
            on_loops += usize::from(has(|it| matches!(it, Op::Repeat(_, Some(256..)))));
            for _ in 0..40 {
                let mut model = Model::default();
                for &part in &parts {
                    let word = WORDS[rng.usize(..WORDS.len())].chars().map(u32::from);
                    match goal.terms.op(part) {
                        Op::Variable(Sort::String, _) => {
                            model.insert(part, Datum::String(word.collect()))
                        }
                        Op::Variable(Sort::Int, _) => {
                            model.insert(part, Datum::Int(rng.i32(-1..12).into()))
                        }
                        Op::Variable(..) => model.insert(part, Datum::Bool(rng.bool())),
                        _ => None,
                    };
                }
                let mut evaluator = Evaluator::new(&goal.terms, &model, &budget);
                assert!(evaluator.all_hold(&hints).unwrap(), "{model:?}\n{}", sample.text);
            }
        }
    }
    let reached = [on_parts, on_large_values, on_loops];
    assert!(reached.iter().all(|&count| count > 20), "{reached:?}");
}

/// With a length for each variable there is one candidate, so each answer is known.
#[test]
fn powers_and_long_loops_are_decided_by_their_lengths() {
    let (mut by_lengths, mut models) = (0, 0);
    for seed in 0..cases(300) {
        let mut rng = Rng::with_seed(seed);
        let roots = [(); 3].map(|()| ["ab", "ab", "ab", "abab", "abab", "ba"][rng.usize(..6)]);
        let values = roots.map(|root| root.repeat(rng.usize(..3)));
        let mut text = DECLARATIONS.to_owned();
        for ((name, root), value) in ["x", "y", "z"].iter().zip(roots).zip(&values) {
            let bounds = ["re.*", "(_ re.loop 0 300)", "(_ re.loop 2 256)"]
                [rng.usize(..3).min(rng.usize(..3))];
            text += &format!(
                "(assert (str.in_re {name} ({bounds} (str.to_re \"{root}\")))) \
                 (assert (= (str.len {name}) {}))",
                value.len()
            );
        }
        let relation = ["=", "str.contains", "str.prefixof", "str.suffixof"][rng.usize(..4)];
        let [a, b, c, d] = [(); 4].map(|()| ["x", "y", "z", "x", "y", "\"ab\""][rng.usize(..6)]);
        text +=
            &format!("(assert (= {} ({relation} (str.++ {a} {b}) (str.++ {c} {d}))))", rng.bool());
        let sample = Sample::read(Family::Powers, text);
        let model = sample.model(values.each_ref().map(|own| &own[..]), 0, false);
        let is_model = sample.holds(&sample.formulas, &model);
        assert_eq!(sample.answer(Method::Positions), Some(is_model), "{}", sample.text);

        let goal = Goal::of(&sample.terms, &sample.formulas, &Budget::unlimited()).unwrap();
        let is_plain =
            |&part: &Term| !matches!(goal.terms.op(part), Op::Concat | Op::Repeat(_, Some(256..)));
        by_lengths += usize::from(goal.terms.parts_of(&goal.formulas).iter().all(is_plain));
        models += usize::from(is_model);
    }
    assert!(by_lengths > 150 && (50..250).contains(&models), "{by_lengths} {models}");
}

#[test]
fn a_system_has_just_the_solutions_of_its_script() {
    const WORDS: [&str; 5] = ["", "a", "b", "ab", "ba"];
    let (mut systems, mut solutions, mut comparisons) = (0, 0, 0);
    for (family, seed) in FAMILIES
        .into_iter()
        .filter(|&own| own != Family::Conversions)
        .flat_map(|own| (0..cases(600)).map(move |n| (own, n)))
    {
        let (sample, budget) = (Sample::new(family, seed, 1), Budget::unlimited());
        let system = match Session::system(&sample.text, &budget) {
            Ok(system) => system,
            Err(error) => {
                comparisons += usize::from(error.message.contains("cannot compare"));
                continue;
            }
        };
        systems += 1;
        let problem = &system.problem;
        // The names of gaps start with one of their characters, or with an escape.
        let character = |&letter: &usize| {
            system.letters[letter].trim_start_matches('[').chars().next().unwrap()
        };
        let list =
            parikh_equations::shortest_solutions(problem, 20, 6, &budget.with_steps(100_000));
        for word in &list.words {
            let mut values = word.split(|&letter| letter == problem.letters);
            let strings =
                [(); 3].map(|()| String::from_iter(values.next().unwrap().iter().map(character)));
            let model = sample.model(strings.each_ref().map(|own| &own[..]), 0, false);
            assert!(sample.holds(&sample.formulas, &model), "{strings:?}\n{}", sample.text);
            solutions += 1;
        }
        if problem.variables() > 3 {
            continue;
        }
        let letter = |own: char| system.letters.iter().position(|name| *name == own.to_string());
        for code in 0..125 {
            let strings = [code % 5, code / 5 % 5, code / 25].map(|at| WORDS[at]);
            let spelled = strings.iter().map(|own| own.chars().map(letter).collect());
            let Some(values): Option<Vec<Vec<usize>>> = spelled.collect() else { continue };
            let is_solution =
                problem.is_solved_by(&Vec::from_iter(values.iter().map(|own| &own[..])));
            let model = sample.model(strings, 0, false);
            assert_eq!(is_solution, sample.holds(&sample.formulas, &model), "{}", sample.text);
        }
    }
    assert!(
        systems > 300 && solutions > 2000 && comparisons > 20,
        "{systems} {solutions} {comparisons}"
    );
}
