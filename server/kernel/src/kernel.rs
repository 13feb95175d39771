//! From a subject, a claim and a certificate to a checked proof.

mod absence;
mod reasoning;
mod solutions;

use std::sync::{Arc, Mutex, Weak};

use parikh_automata::Weighted;
use parikh_checker::{Fault, Literal, Locate, Rejection, Site, Tested, require};
use parikh_core::{Budget, Grammar, Letter};
use rustc_hash::FxHashMap;

use crate::audit::lock;
use crate::{
    Audit, Case, Claim, Conditions, Counterexample, Evidence, Fact, Layout, Reading, Reasoning,
    Refutation, Runs, Scope, Subject, Symbols, Term, Tracker, Yields, counterexample, every_word,
};

/// How a subject came from what the user wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It has the rules or the equations of the text.
    Written,
    /// It is the translation of a recursion scheme.
    Translated,
}

/// What a check has taken on trust, besides the reading of the text and the kernel itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// That the grammar stands for its recursion scheme.
    Translation,
    /// That automata stand for their regular expressions, formulas and counters.
    Automata,
    /// That grammars and claims stand for the set notation that they are made of.
    Description,
}

impl Trust {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Translation => "translation",
            Self::Automata => "automata",
            Self::Description => "description",
        }
    }
}

/// Shows that the kernel has accepted a proof or a counterexample. Nothing else can make one.
///
/// ```compile_fail,E0451
/// let forged = parikh_kernel::Checked { cases: Vec::new(), reasoning: None, trusted: Vec::new() };
/// ```
#[derive(Clone)]
pub struct Checked {
    cases: Vec<Case>,
    reasoning: Option<Reasoning>,
    trusted: Vec<Trust>,
}

impl Checked {
    /// The certificate that was accepted.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// What was accepted in place of cases.
    pub fn reasoning(&self) -> Option<&Reasoning> {
        self.reasoning.as_ref()
    }

    /// What it rests on.
    pub fn trusted(&self) -> &[Trust] {
        &self.trusted
    }
}

/// Checks claims about one subject, and remembers the languages that it has made of it.
pub struct Kernel {
    subject: Arc<Subject>,
    origin: Origin,
    /// By the address of their symbols, for as long as someone holds them.
    audits: Mutex<FxHashMap<usize, Weak<Audit>>>,
    /// Holds those that a check had to make and that say nothing of its claim.
    kept: Mutex<Vec<Arc<Audit>>>,
}

/// The languages of one claim: by the address of their symbols, the memberships, and the literals
/// that are tracked.
type Languages = FxHashMap<(usize, Vec<Literal>, Vec<Literal>), Arc<Audit>>;

impl Kernel {
    /// One that has checked nothing yet.
    pub fn new(subject: Arc<Subject>, origin: Origin) -> Self {
        Self { subject, origin, audits: Mutex::default(), kept: Mutex::default() }
    }

    /// What the claims are about.
    pub fn subject(&self) -> &Arc<Subject> {
        &self.subject
    }

    /// Checks that `cases` prove `claim`: that it can fail in no other case, and that none of them
    /// has a word. For `WORD in L`, the one case has the derivation.
    pub fn verify(&self, claim: &Claim, cases: Vec<Case>, budget: &Budget) -> Tested<Checked> {
        match &claim.scope {
            Scope::Derivable(word) => self.derives(word, &cases, budget)?,
            Scope::Compared(_) => return Err(Fault::OtherClaim.into()).at(Site::Key("claims")),
            Scope::Yields(_) | Scope::Runs => {
                require(self.subject.restriction().is_none(), Fault::OtherClaim)?;
                let derived = match claim.scope {
                    Scope::Yields(nonterminal) => Yields::of(self.grammar()?, nonterminal).grammar,
                    _ => Runs::of(self.grammar()?).grammar,
                };
                let of_words = Claim { scope: Scope::Whole, ..claim.clone() };
                let kernel = Self::new(Subject::Grammar(derived, None).into(), self.origin);
                return kernel.verify(&of_words, cases, budget);
            }
            _ => {
                let literals = Vec::from_iter(cases.iter().map(|case| &case.literals[..]));
                claim.formula.fails_only_in(&literals, budget)?;
                self.excludes(claim, &cases, budget)?;
            }
        }
        Ok(self.accept(claim, cases))
    }

    /// Checks that a word is derived, or that values solve the equations, and that `claim` fails
    /// there. What it returns is worked out here, down to the order of the letters.
    pub fn replay(
        &self,
        claim: &Claim,
        refutation: Refutation,
        budget: &Budget,
    ) -> Tested<(Checked, Counterexample)> {
        match refutation {
            Refutation::Word(case) => {
                let (audit, _) = self.read(claim, &case, &mut Languages::default(), budget)?;
                let found = counterexample::word(claim, &case, &audit, self.layout(), budget)?;
                Ok((self.accept(claim, vec![case]), found))
            }
            Refutation::Solution(values) => {
                let found = counterexample::solution(claim, &self.subject, values, budget)?;
                Ok((self.accept(claim, Vec::new()), found))
            }
        }
    }

    /// Checks that none of `cases` has a word. That alone proves no claim.
    pub fn excludes(&self, claim: &Claim, cases: &[Case], budget: &Budget) -> Tested {
        let mut languages = Languages::default();
        for (number, case) in cases.iter().enumerate() {
            if self.has_no_word(claim, case, budget)? {
                continue;
            }
            if let Evidence::Factors { contexts, tables } = &case.evidence {
                self.lacks_word(claim, case, (contexts, tables), budget).in_case(number)?;
                continue;
            }
            let (audit, conditions) =
                self.read(claim, case, &mut languages, budget).in_case(number)?;
            audit.excludes(&conditions, &case.evidence, budget).in_case(number)?;
        }
        Ok(())
    }

    /// The words of the subject's grammar, as an automaton with so many counters reads them. While
    /// the caller holds it, no check makes it again.
    pub fn audit(
        &self,
        automaton: Option<Weighted>,
        counters: usize,
        symbols: &Arc<Symbols>,
        budget: &Budget,
    ) -> Tested<Arc<Audit>> {
        let known = lock(&self.audits).get(&address(symbols)).and_then(Weak::upgrade);
        if let Some(known) = known
            && (known.automaton(), known.counters()) == (automaton.as_ref(), counters)
        {
            return Ok(known);
        }
        let audit = Audit::new(self.grammar()?, automaton, counters, symbols.clone(), budget)?;
        let (audit, mut audits) = (Arc::new(audit), lock(&self.audits));
        if audits.len() == audits.capacity() {
            audits.retain(|_, audit| audit.strong_count() > 0);
        }
        audits.insert(address(symbols), Arc::downgrade(&audit));
        Ok(audit)
    }

    /// The language that the evidence of a case is about, and what it must exclude there.
    pub fn setting(
        &self,
        claim: &Claim,
        case: &Case,
        budget: &Budget,
    ) -> Tested<(Arc<Audit>, Conditions)> {
        let uncounted = Claim::all_of(Vec::new(), Vec::new());
        let claim = if self.has_no_word(claim, case, budget)? { &uncounted } else { claim };
        self.read(claim, case, &mut Languages::default(), budget)
    }

    fn accept(&self, claim: &Claim, cases: Vec<Case>) -> Checked {
        let has_automata = match &*self.subject {
            Subject::Grammar(_, restriction) => restriction.is_some(),
            Subject::Equations(problem) => problem.constraints.iter().any(Option::is_some),
        } || claim.terms.iter().any(|term| matches!(term, Term::Read(..)))
            || claim.facts.iter().any(|fact| matches!(fact, Fact::Member(..)));
        let mut trusted = Vec::new();
        trusted.extend((self.origin == Origin::Translated).then_some(Trust::Translation));
        trusted.extend(has_automata.then_some(Trust::Automata));
        Checked { cases, reasoning: None, trusted }
    }

    fn grammar(&self) -> Tested<&Grammar> {
        match &*self.subject {
            Subject::Grammar(grammar, _) => Ok(grammar),
            Subject::Equations(_) => Err(Fault::NoGrammar.into()).at(Site::Key("symbols")),
        }
    }

    fn layout(&self) -> Layout {
        Layout { letters: self.subject.letters(), counters_from: self.subject.letters() }
    }

    /// A case without literals may show that there is no word, whatever the claim would count.
    fn has_no_word(&self, claim: &Claim, case: &Case, budget: &Budget) -> Tested<bool> {
        if !case.literals.is_empty() || Reading::of(claim, &[]).is_plain() {
            return Ok(false);
        }
        let uncounted = Claim::all_of(Vec::new(), Vec::new());
        match self.excludes(&uncounted, std::slice::from_ref(case), budget) {
            Err(Rejection::Invalid(_)) => Ok(false),
            tested => tested.map(|()| true),
        }
    }

    /// A derivation is a counterexample to the claim that the word has none.
    fn derives(&self, word: &[Letter], cases: &[Case], budget: &Budget) -> Tested {
        let is_the_word = [Literal { fact: 0, holds: true }];
        let [case @ Case { evidence: Evidence::Derivation(derivations), .. }] = cases else {
            return Err(Fault::OtherClaim.into()).at(Site::Key("evidence"));
        };
        require(case.literals == is_the_word, Fault::OtherClaim).at(Site::Key("literals"))?;
        let denial = Claim::lacks(word, self.subject.letters(), budget)?;

        let (audit, _) = self.read(&denial, case, &mut Languages::default(), budget)?;
        let words = audit.language().replay(derivations, budget)?;
        require(!words.is_empty(), Fault::NoDerivation).at(Site::Key("words"))
    }

    /// The language of a case, and the conditions that are left once its automaton has had its say.
    fn read(
        &self,
        claim: &Claim,
        case: &Case,
        languages: &mut Languages,
        budget: &Budget,
    ) -> Tested<(Arc<Audit>, Conditions)> {
        for &Literal { fact, .. } in &case.literals {
            require(fact < claim.facts.len(), Fault::OtherClaim).at(Site::Fact(fact))?;
        }
        let (mut rest, mut tracked) = (case.literals.clone(), Vec::new());
        for &fact in &case.tracked {
            let at = rest.iter().position(|own| own.fact == fact);
            tracked.push(rest.remove(at.ok_or(Fault::OtherClaim.into()).at(Site::Fact(fact))?));
        }
        let mut memberships = case.literals.clone();
        memberships.retain(|own| !claim.facts[own.fact].is_arithmetic());
        let key = (address(&case.symbols), memberships, tracked);
        if !languages.contains_key(&key) {
            let audit = self.language(claim, &key.1, &key.2, &case.symbols, budget)?;
            languages.insert(key.clone(), audit);
        }
        Ok((languages[&key].clone(), Conditions::of(claim, &rest, self.layout())))
    }

    /// The words that meet some memberships and some tracked literals.
    fn language(
        &self,
        claim: &Claim,
        memberships: &[Literal],
        tracked: &[Literal],
        symbols: &Arc<Symbols>,
        budget: &Budget,
    ) -> Tested<Arc<Audit>> {
        let (letters, reading) = (self.grammar()?.terminals, Reading::of(claim, memberships));
        let mut automaton = reading.automaton(self.subject.restriction(), letters, budget)?;
        for &literal in tracked {
            let so_far = automaton.unwrap_or_else(|| every_word(letters));
            let condition = Conditions::of(claim, &[literal], self.layout());
            let tracker =
                Tracker::of(&condition, &so_far, letters).ok_or(Fault::Untrackable.into());
            automaton = Some(tracker.at(Site::Fact(literal.fact))?.restrict(&so_far, budget)?);
        }
        let audit = self.audit(automaton, reading.counters(letters), symbols, budget)?;
        if reading.is_plain() && tracked.is_empty() && Arc::strong_count(&audit) == 1 {
            lock(&self.kept).push(audit.clone());
        }
        Ok(audit)
    }
}

/// It names the symbols only while an [`Audit`] holds them.
fn address(symbols: &Arc<Symbols>) -> usize {
    Arc::as_ptr(symbols).addr()
}
