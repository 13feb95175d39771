//! Why one case has no word.

use std::sync::Arc;

use parikh_checker::certificate::{Consequences, Contexts, Tables as ValueTables};
use parikh_checker::{Atom, Factors, Literal, Tested};
use parikh_core::{Budget, Polynomial, Vector};
use parikh_frontends::model::Spelling;
use parikh_frontends::{Sort, show};
use parikh_kernel::{Case, Evidence, Kernel};
use parikh_prover::{Fact, Scope, Subject};

use super::algebra;
use super::automaton::Runs;
use super::entries::Tables;
use super::facts::{Facts, Sets};
use super::nodes::{Nodes, Symbols};
use super::projection::Projection;
use super::stacks::Stacks;
use super::weight::{Atoms, number};
use crate::markup::{Markup, ticked};
use crate::version::Asked;

pub(super) struct Explanation<'a> {
    pub(super) asked: &'a Asked,
    pub(super) kernel: &'a Kernel,
    pub(super) case: &'a Case,
    pub(super) budget: &'a Budget,
}

impl Explanation<'_> {
    /// What a counterexample of this case would have.
    pub(super) fn supposition(&self) -> String {
        let mut literals = self.case.literals.clone();
        literals.sort();
        let spelled = literals.iter().map(|literal| {
            let spelling = &self.asked.assertion().spellings[literal.fact];
            if literal.holds { &*spelling.holds } else { &*spelling.fails }
        });
        show::clipped(&Vec::from_iter(spelled).join(" and "), 400)
    }

    fn noun(&self) -> &'static str {
        match self.asked.assertion().claim.scope {
            Scope::Prefixes => "prefix",
            Scope::Suffixes => "suffix",
            Scope::Factors => "factor",
            _ if self.asked.version.lowered.assertions[self.asked.at].claim.scope
                == Scope::Runs =>
            {
                "run"
            }
            _ => "word",
        }
    }

    pub(super) fn write(&self, markup: &mut Markup) -> Tested {
        self.write_with(true, markup)
    }

    /// A premise has the automaton of its case, which `is_first` introduces.
    fn write_with(&self, is_first: bool, markup: &mut Markup) -> Tested {
        let Self { asked, kernel, case, budget } = *self;
        let contexts = match &case.evidence {
            Evidence::Hull { hulls, .. } => &hulls.contexts,
            Evidence::Extremes { contexts, .. }
            | Evidence::Bounds { contexts, .. }
            | Evidence::Spans { contexts, .. }
            | Evidence::Tables { contexts, .. }
            | Evidence::Consequences { contexts, .. } => contexts,
            Evidence::Factors { contexts, tables } => {
                return self.absence(contexts, tables, markup);
            }
            Evidence::Derivation(_) => return Ok(()),
        };
        let Subject::Grammar(grammar, _) = &**kernel.subject() else { return Ok(()) };
        let (audit, conditions) = kernel.setting(&asked.assertion().claim, case, budget)?;
        let runs = Runs::of(asked, case, audit.automaton());
        if audit.automaton().is_some_and(|own| own.last.iter().all(Option::is_none)) {
            markup.prose("The rules do not matter: an automaton for the opposite accepts nothing.");
            self.conclude(markup);
            return Ok(());
        }
        if is_first {
            runs.introduce(asked, case, &conditions, markup);
        }
        let symbols = &Symbols::new(&asked.version, grammar, &case.symbols, runs, self.noun());
        let nodes = &Nodes::of(audit.language(), contexts, audit.automaton().is_some(), budget)?;
        let (atoms, dimension) = (Atoms::of(asked, &conditions), audit.language().dimension());
        let projection = Projection { atoms, symbols, dimension, budget };
        let mut induction = |facts: &Facts| Tables { symbols, nodes, facts, budget }.write(markup);
        match (&case.evidence, nodes.start) {
            (_, None) => induction(&Facts::new(Vec::new(), Sets::Sentences(Vec::new())))?,
            (Evidence::Consequences { proof, premises, .. }, _) => {
                if let Some(span) = &proof.span {
                    let first_exit = conditions.terms.len();
                    induction(&projection.of_spans(
                        &span.variables,
                        span.degree,
                        &span.points,
                        first_exit,
                    )?)?;
                    markup.line();
                }
                self.consequences(proof, premises, &projection.atoms, markup)?;
            }
            (Evidence::Tables { limit, tables, .. }, _) => {
                Self::values(&projection.atoms, *limit, tables, &Stacks { symbols, nodes }, markup)
            }
            (Evidence::Bounds { sum, nodes: bounds, .. }, _)
                if self.is_by_stacks(nodes, bounds) =>
            {
                let excluded = Atom::sum(projection.atoms.written, sum)?;
                let (weight, sign) = projection.atoms.quantity(&excluded.form);
                Stacks { symbols, nodes }.of_bounds(&weight, &sign, bounds, markup);
            }
            (evidence, Some(start)) => induction(&projection.facts(evidence, start)?)?,
        }
        self.conclude(markup);
        Ok(())
    }

    /// Whether each bound is the best value for what the exits are worth, on a stack that has some.
    fn is_by_stacks(
        &self,
        nodes: &Nodes,
        bounds: &[parikh_checker::certificate::NodeBounds],
    ) -> bool {
        let mut all = bounds.iter().flat_map(|node| &node.bounds);
        nodes.waits.contains(&true) && all.all(|bound| bound.direction.get(0).is_one())
    }

    fn values(
        atoms: &Atoms,
        limit: usize,
        tables: &ValueTables,
        stacks: &Stacks,
        markup: &mut Markup,
    ) {
        let (quantities, signs): (Vec<_>, Vec<_>) =
            atoms.written.iter().map(|atom| atoms.quantity(&atom.form)).unzip();
        // Two atoms often have one form.
        let shown =
            indexmap::IndexMap::<_, _>::from_iter(quantities.iter().map(|it| &*it.label).zip(0..));
        let tuple = |parts: Vec<String>| match &parts[..] {
            [only] => only.clone(),
            _ => format!("({})", parts.join(", ")),
        };
        let (sign, most) = atoms.conditions.atoms[limit].limit().unwrap_or_default();
        let sum = atoms.as_it_is(&atoms.written[limit].form.times(&sign)).label;
        let what = format!(
            "the values of {} where {}, since no word has less than its parts",
            ticked(&tuple(shown.keys().map(|it| it.to_string()).collect())),
            ticked(&format!("{sum} ≤ {}", number(&most))),
        );
        let value = |own: &Vector| {
            tuple(shown.values().map(|&at: &usize| number(&(&signs[at] * &own.get(at)))).collect())
        };
        stacks.of_tables(&what, &value, tables, markup);
    }

    fn absence(&self, contexts: &Contexts, tables: &ValueTables, markup: &mut Markup) -> Tested {
        let Self { asked, kernel, case, budget } = *self;
        let Subject::Grammar(grammar, _) = &**kernel.subject() else { return Ok(()) };
        let (word, audit) = kernel.absent_word(&asked.assertion().claim, case, budget)?;
        let runs = audit.automaton().map_or(Runs::None, Runs::Automaton);
        if audit.automaton().is_some() {
            markup.quoting("`A:1→2` is an `A` that leads from state 1 to state 2 of the automaton of the restriction. ");
        }
        let symbols = &Symbols::new(&asked.version, grammar, &case.symbols, runs, self.noun());
        let nodes = &Nodes::of(audit.language(), contexts, audit.automaton().is_some(), budget)?;
        let (factors, alphabet) = (Factors::of(&word), &asked.version.lowered.names[Sort::Letter]);
        let value = |own: &Vector| {
            let letters = factors.spelled(own).unwrap_or_default();
            show::word(alphabet, &parikh_core::Word::spelled(letters), 8)
        };
        let what = format!("the factors of {}", ticked(&show::letters(alphabet, &word)));
        Stacks { symbols, nodes }.of_tables(&what, &value, tables, markup);
        self.conclude(markup);
        Ok(())
    }

    fn consequences(
        &self,
        proof: &Consequences,
        premises: &[Evidence],
        atoms: &Atoms,
        markup: &mut Markup,
    ) -> Tested {
        let labels = &self.asked.assertion().labels;
        let (sums, branches) = algebra::branches(proof, atoms.conditions, labels, self.budget)?;
        for (number, (atoms, evidence)) in branches.into_iter().zip(premises).enumerate() {
            markup.strong(format!("Lemma {}.", number + 1)).prose(" ");
            self.premise(atoms, evidence, markup)?;
            markup.line();
        }
        algebra::write(sums, proof.span.is_some(), markup);
        Ok(())
    }

    /// As a case of a claim that has its atoms as further facts.
    fn premise(&self, atoms: Vec<Atom>, evidence: &Evidence, markup: &mut Markup) -> Tested {
        let (mut assertion, mut case) = (self.asked.assertion().clone(), self.case.clone());
        let facts = &assertion.claim.facts;
        case.literals
            .retain(|it| !facts[it.fact].is_arithmetic() || self.case.tracked.contains(&it.fact));
        case.evidence = evidence.clone();
        for atom in atoms {
            let own = Polynomial::linear(&atom.form, atom.constant.clone());
            let [holds, fails] = [&own, &own.negated().less_one()]
                .map(|it| algebra::inequality(it, &assertion.labels));
            case.literals.push(Literal { fact: assertion.spellings.len(), holds: true });
            assertion.spellings.push(Spelling { holds, fails });
            assertion.claim.facts.push(Fact::Linear(atom));
        }
        let asked = Asked { premise: Some(Arc::new(assertion)), ..self.asked.clone() };
        Explanation { asked: &asked, case: &case, ..*self }.write_with(false, markup)
    }

    fn conclude(&self, markup: &mut Markup) {
        let noun = self.noun();
        match &self.case.literals[..] {
            [] => markup.then("So there is no word at all."),
            [only] => {
                let spelling = &self.asked.assertion().spellings[only.fact];
                let opposite = if only.holds { &spelling.fails } else { &spelling.holds };
                markup
                    .then(format!("So each {noun} has "))
                    .code(show::clipped(opposite, 400))
                    .prose(".")
            }
            _ => markup.then(format!("So no {noun} has ")).code(self.supposition()).prose("."),
        };
    }
}
