//! The hover on a counter: the relations that it takes part in.

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_core::Budget;
use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_prover::{Measure, Summary, Term};
use parikh_sets::Relation;
use parikh_syntax::Topic;

use super::{GRACE, LINES, relations_of_projection};
use crate::Snapshot;
use crate::markup::Markup;

/// With more letters, the factors of two letters are too many to relate it to.
const MOST_PAIRED: usize = 4;
/// The most counters and factors of the file that it is related to. Their automata are multiplied.
const MOST_READ: usize = 6;
/// With more terms, polynomial equations are not looked for.
const MOST_IN_POLYNOMIALS: usize = 8;

/// Each with how it is written.
type Terms = IndexMap<Term, String>;

impl Snapshot {
    pub(super) fn relations_of_counter(&self, counter: usize) -> Markup {
        let (mut markup, mut terms) = (Markup::default(), self.uses_of_counter(counter));
        let own = terms.len();
        if self.has_faults() || own == 0 {
            return markup;
        }
        self.add_named_terms(&mut terms);
        let named = Measure::of_terms(terms.keys().cloned().collect());
        let of_file = named.terms.len();
        self.add_pairs(&mut terms);
        let (terms, labels): (Vec<Term>, Vec<String>) = terms.into_iter().unzip();
        let polynomials = (of_file <= MOST_IN_POLYNOMIALS && self.degree > 1)
            .then(|| self.saturation.measuring(named).invariants(self.degree));
        polynomials.iter().for_each(parikh_prover::Task::start);
        let progress = self.saturation.measuring(Measure::of_terms(terms)).summary().soon(GRACE);
        let is_running = progress.is_running();
        let summary = progress.value().unwrap_or_default();
        if summary.is_empty() {
            return markup;
        }
        let mut lines = show::relations(&simplest(&summary, own, of_file), &labels, show::number);
        let found = polynomials.and_then(|task| task.soon(GRACE).value());
        for polynomial in found.iter().flat_map(|found| &found.relations) {
            if polynomial.variables().first().is_some_and(|&first| first < own) {
                lines.push(show::equation(polynomial, &labels, show::number));
            }
        }
        let noun = self.lowered.names.noun();
        match summary.unfinished {
            _ if is_running => markup.prose("Still working on its relations."),
            _ if !lines.is_empty() => {
                markup.prose(format!("Every {noun} obeys:")).listing(lines, LINES)
            }
            Some(reason) => {
                markup.prose(format!("No relation is proved: {}.", self.reason(reason)))
            }
            None => markup.prose("It takes part in no linear equation or congruence."),
        };
        markup
    }

    /// In a grammar it reads `w`. In equations it reads what the assertions give it.
    fn uses_of_counter(&self, counter: usize) -> Terms {
        let name = &self.lowered.names[Sort::Counter][counter];
        if self.topic() == Topic::Grammar
            && let Some(function) = self.lowered.counters.get(&counter)
        {
            return Terms::from([(Term::Read(function.clone(), vec![0]), format!("{name}(w)"))]);
        }
        let is_call = |label: &str| label.strip_prefix(name).is_some_and(|it| it.starts_with('('));
        self.asserted_terms().filter(|(_, label)| is_call(label)).take(MOST_READ).collect()
    }

    fn asserted_terms(&self) -> impl Iterator<Item = (Term, String)> {
        let assertions = self.lowered.assertions.iter();
        let terms = assertions.flat_map(|own| own.claim.terms.iter().zip(&own.labels));
        terms.filter(|it| matches!(it.0, Term::Read(..))).map(|it| (it.0.clone(), it.1.clone()))
    }

    /// The letter counts, the other counters, and the factors of the assertions.
    fn add_named_terms(&self, terms: &mut Terms) {
        let names = &self.lowered.names;
        let counters = (0..names[Sort::Counter].len()).flat_map(|it| self.uses_of_counter(it));
        for (term, label) in counters.chain(self.asserted_terms()) {
            if terms.len() < MOST_READ {
                terms.entry(term).or_insert(label);
            }
        }
        let letters = names[Sort::Letter].len();
        for (at, label) in names.coordinates().into_iter().enumerate() {
            terms.insert(Term::Count(at / letters, at % letters), label);
        }
    }

    fn add_pairs(&self, terms: &mut Terms) {
        let letters = &self.lowered.names[Sort::Letter];
        if self.topic() != Topic::Grammar || letters.len() > MOST_PAIRED {
            return;
        }
        let is_plain = |name: &String| name.chars().nth(1).is_none() && quoted(name) == *name;
        let gap = if letters.iter().all(is_plain) { "" } else { " " };
        for pair in (0..letters.len().pow(2)).map(|at| [at / letters.len(), at % letters.len()]) {
            let function = Weighted::factor(&pair, letters.len(), &Budget::unlimited());
            let label = format!("|w|_{{{}}}", pair.map(|it| quoted(&letters[it])).join(gap));
            if let Ok(function) = function {
                terms.entry(Term::Read(Arc::new(function), vec![0])).or_insert(label);
            }
        }
    }
}

/// The relations of the first `own` terms. The terms from `named` on are brought in only where
/// those before them do not settle it, and one alone if that will do.
fn simplest(summary: &Summary, own: usize, named: usize) -> Vec<Relation> {
    let among = |is_kept: &dyn Fn(usize) -> bool| {
        let mut relations = relations_of_projection(summary, is_kept).unwrap_or_default();
        relations.retain(|relation| relation.form.leading().is_some_and(|first| first.0 < own));
        relations
    };
    let settles = |relations: &Vec<Relation>| relations.iter().any(|it| it.modulus.is_none());
    let first = among(&|at| at < named);
    if settles(&first) {
        return first;
    }
    let with_one = (named..summary.dimension).map(|one| among(&|at| at < named || at == one));
    let size =
        |relations: &Vec<Relation>| relations.iter().map(|it| it.form.support()).sum::<usize>();
    let shortest = with_one.filter(settles).min_by_key(size);
    shortest.or_else(|| Some(among(&|_| true)).filter(settles)).unwrap_or(first)
}
