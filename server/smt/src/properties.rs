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
use crate::term::{Term, Terms};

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
