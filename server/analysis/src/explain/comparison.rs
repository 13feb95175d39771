//! The proof of a comparison in words, one direction after the other.

mod lemmas;
mod naming;

use std::sync::Arc;

use parikh_checker::{Test, Tested};
use parikh_core::{Budget, Int, Polynomial};
use parikh_frontends::model::{Assertion, Spelling};
use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_inclusion::{Remainders, Simulation, Skeleton, Table};
use parikh_kernel::{Argument, Comparison, Inclusion, Set, Side};
use parikh_prover::{Claim, Compared, Fact, Half, Proof, Term};

use crate::markup::{Markup, ticked};
use crate::version::Asked;
use naming::Naming;

pub(super) fn proof(
    asked: &Asked,
    comparison: &Comparison,
    compared: &Compared,
    budget: &Budget,
) -> Tested<Markup> {
    let mut markup = Markup::default();
    for (direction, half) in &compared.halves {
        let Half::Proved(proof, inclusion) = half else { continue };
        let is_mirrored = inclusion.as_ref().is_some_and(|own| {
            matches!(own.argument, Argument::Simulation { is_mirrored: true, .. })
        });
        let side = |set| Side::of(set, &asked.version.lowered.subject, is_mirrored, budget);
        let [small, large] = direction.order(comparison.sets.each_ref()).map(side);
        let (small, large) = (small?, large?);
        let namings = [&small, &large].map(|side| Naming::new(&asked.version, side));
        let title = match &large.set {
            Set::Nested(_) => "Proof.".into(),
            _ => format!("Each word of {} is one of {}.", namings[0].set, namings[1].set),
        };
        markup.line().strong(title).prose(" ");
        match inclusion {
            Some(inclusion) => {
                explain(asked, [&small, &large], &namings, inclusion, &mut markup, budget)?
            }
            None => _ = markup.prose(uncertified(*proof)),
        }
    }
    Ok(markup)
}

fn uncertified(proof: Proof) -> String {
    let gist = match proof {
        Proof::Blocks => {
            "Each word of the first is a row of blocks, each of which repeats one word. How often they do is a \
            semilinear set for each of the two, and the first lies in the second."
        }
        Proof::Counts => {
            "The grammar has no other words. The counts of some letters tell the words of the set apart, and \
            the grammar reaches all values that those take."
        }
        _ => "Each word obeys the claims that say what the set is.",
    };
    format!("{gist} That has no certificate.")
}

fn explain(
    asked: &Asked,
    [small, large]: [&Side; 2],
    namings: &[Naming; 2],
    inclusion: &Inclusion,
    markup: &mut Markup,
    budget: &Budget,
) -> Tested {
    let premises = inclusion.argument.premises(small, large, budget)?;
    match (&inclusion.argument, small.grammar(), large.grammar()) {
        (Argument::Claims, ..) if premises.is_empty() => _ = markup.prose("It has every word."),
        (Argument::Remainders(remainders), Some(left), _) => {
            write_remainders(remainders, &Skeleton::of(left), &namings[0], markup)
        }
        (Argument::Lemmas(all), Some(left), Some(right)) => {
            namings.iter().for_each(|naming| naming.introduce(markup));
            lemmas::write(all, [left, right], namings, markup, budget)?;
        }
        (Argument::Simulation { simulation, .. }, ..) => {
            namings.iter().for_each(|naming| naming.introduce(markup));
            write_simulation(simulation, namings, markup);
        }
        (Argument::Guesses { between, guesses }, _, Some(right)) => {
            namings[1].introduce(markup);
            write_guesses(between, &guesses[right.terminals..], &namings[1], markup);
        }
        _ => {}
    }
    for (claim, certificate) in premises.into_iter().zip(&inclusion.premises) {
        let assertion = spelled(
            claim,
            asked,
            match (&inclusion.argument, &large.set) {
                (Argument::Guesses { .. }, _) => "R",
                (_, Set::Regular(_)) => "the set",
                _ => "the regular part",
            },
        );
        let facts = Vec::from_iter(assertion.spellings.iter().map(|own| own.holds.clone()));
        match (&small.set, &small.subject, certificate.cases("")) {
            (Set::Language | Set::Derived(_), Some(subject), Some(cases)) => {
                let asked = Asked { premise: Some(Arc::new(assertion)), ..asked.clone() };
                markup.line().prose("About ").codes(facts).prose(": ");
                super::write_cases(&asked, subject, &cases?, markup, budget)?;
            }
            _ => {
                _ = markup
                    .line()
                    .prose("The checker has also seen that each word has ")
                    .codes(facts)
                    .prose(".")
            }
        }
    }
    Ok(())
}

/// A premise with names for its terms and its facts. `language` is that of a membership.
fn spelled(claim: Claim, asked: &Asked, language: &str) -> Assertion {
    let letters = &asked.version.lowered.names[Sort::Letter];
    let label = |(at, term): (usize, &Term)| match term {
        Term::Count(_, letter) => format!("|w|_{}", quoted(&letters[*letter])),
        Term::Length(_) => "|w|".into(),
        Term::Read(..) => format!("counter{}(w)", at + 1),
    };
    let labels = Vec::from_iter(claim.terms.iter().enumerate().map(label));
    let tested = |polynomial: &Polynomial, test: &Test| {
        // The form with positive factors goes on the left, whatever the order of its terms.
        let side = |sign: i32| {
            let own =
                polynomial.terms().map(|(monomial, factor)| (factor * &Int::from(sign), monomial));
            let product = |monomial: &Vec<usize>| {
                Vec::from_iter(monomial.iter().map(|&it| &*labels[it])).join(" ")
            };
            super::weight::linear(
                own.filter(|it| it.0.is_positive()).map(|it| (it.0, product(it.1))),
            )
        };
        let (holds, fails, modulus) = match test {
            Test::Zero(modulus) => ("=", "!=", modulus.as_ref()),
            Test::NotZero(modulus) => ("!=", "=", modulus.as_ref()),
            Test::NotNegative => (">=", "<", None),
        };
        let tail =
            modulus.map_or(String::new(), |modulus| format!(" mod {}", show::number(modulus)));
        [holds, fails].map(|relation| format!("{} {relation} {}{tail}", side(1), side(-1)))
    };
    let spelling = |fact: &Fact| {
        let [holds, fails] = match fact {
            Fact::Linear(atom) => {
                tested(&Polynomial::linear(&atom.form, atom.constant.clone()), &atom.test)
            }
            Fact::Polynomial(atom) => tested(&atom.polynomial, &atom.test),
            Fact::Member(..) | Fact::Identity(_) => {
                ["in", "not in"].map(|it| format!("w {it} {language}"))
            }
        };
        Spelling { holds, fails }
    };
    let spellings = claim.facts.iter().map(spelling).collect();
    Assertion { labels, spellings, claim, ..asked.assertion().clone() }
}

fn write_remainders(
    remainders: &Remainders,
    skeleton: &Skeleton,
    naming: &Naming,
    markup: &mut Markup,
) {
    let mut rows = Vec::new();
    for symbol in
        skeleton.below(skeleton.start).into_iter().filter(|&it| remainders[it] != [Vec::new()])
    {
        let each = Vec::from_iter(remainders[symbol].iter().map(|own| naming.word(own)));
        rows.push(vec![naming.nonterminal(symbol - skeleton.terminals), each.join(",  ")]);
    }
    markup.prose(
        "Erase the other terminals, and cancel each opener with its closer where that comes next. ",
    );
    match rows.is_empty() {
        true => markup.prose("Nothing is then left of a word of any nonterminal. "),
        false => markup
            .prose("Only this can be left of these nonterminals, and nothing of the others:")
            .table(rows)
            .line(),
    };
    markup.prose("That follows by induction on derivations, since each rule keeps it.");
}

fn write_simulation(simulation: &Simulation, [small, large]: &[Naming; 2], markup: &mut Markup) {
    let image = |(index, image): (usize, &Option<usize>)| match image {
        Some(image) => {
            format!("{} as {}", ticked(&small.index(index)), ticked(&large.index(*image)))
        }
        None => format!("{} as the bottom", ticked(&small.index(index))),
    };
    let mut images = Vec::from_iter(simulation.map.images.iter().enumerate().map(image));
    images.extend(
        simulation.map.base.iter().map(|&it| format!("the bottom as {}", ticked(&large.index(it)))),
    );
    markup.quoting(&format!("Read {}. On each stack, read so:", images.join(", ")));
    let row = |own: &parikh_inclusion::Pairing| {
        vec![format!("{} ⊆ {}", small.nonterminal(own.left), large.nonterminal(own.right))]
    };
    markup.table(simulation.pairings.iter().map(row).collect()).line().prose(
        "That follows by induction on derivations, since for each rule of a left side the right side derives the like. \
         The same goes for the two start symbols.",
    );
}

fn write_guesses(between: &Table, guesses: &[Option<Table>], naming: &Naming, markup: &mut Markup) {
    markup.quoting("Call `R` the language of this automaton, which starts in state 0:");
    markup.table(naming.automaton("R", between)).line();
    markup.prose("Each nonterminal derives what its automaton accepts, except perhaps ε:");
    let each = guesses
        .iter()
        .enumerate()
        .filter_map(|(at, guess)| Some((naming.nonterminal(at), guess.as_ref()?)));
    markup.table(each.flat_map(|(name, guess)| naming.automaton(&name, guess)).collect()).line().quoting(
        "That follows by induction on the length, since the rules make each such word out of letters and shorter \
         such words. So the start symbol derives all of `R`.",
    );
}
