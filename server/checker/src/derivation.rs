//! Replays derivations that may be far too long to write out.

use parikh_core::{Budget, Int, Vector};

use crate::certificate::{Action, Derivations, Form, Symbol};
use crate::language::Production;
use crate::{Checked, Language, Rejection, item, require};

/// A form that a symbol has been seen to derive.
struct Derived {
    symbol: Symbol,
    counts: Vector,
    /// Whether it does so on the empty stack only.
    needs_empty_stack: bool,
}

impl Language {
    /// The vectors of the words that `derivations` show to be in the language.
    pub fn replay(&self, derivations: &Derivations, budget: &Budget) -> Checked<Vec<Vector>> {
        let mut forms: Vec<Derived> = Vec::new();
        for form in &derivations.forms {
            if let &Form::Pumped { outer, inner, .. } = form {
                require(
                    has_part(&derivations.forms[..forms.len()], outer, inner, budget)?,
                    "a cycle does not close",
                )?;
            }
            let derived = self.derive(form, &forms, budget)?;
            budget.spend(16 + derived.counts.cost())?;
            forms.push(derived);
        }
        let mut vectors = Vec::new();
        for &word in &derivations.words {
            let form = item(&forms, word)?;
            require(
                form.symbol == self.start && self.is_word(form),
                "a derivation does not finish",
            )?;
            vectors.push(form.counts.clone());
        }
        Ok(vectors)
    }

    fn is_word(&self, form: &Derived) -> bool {
        form.counts.iter().all(|(coordinate, _)| coordinate < self.dimension)
    }

    /// `outer` fits wherever `inner` does, so it can take the place of its own part again and again.
    fn pump(&self, outer: &Derived, inner: &Derived, times: &Int) -> Checked<Derived> {
        let turn = Derived { counts: &outer.counts - &inner.counts, ..*outer };
        let fits = outer.symbol == inner.symbol && self.is_word(&turn);
        // A part that may stand on any stack may have been used on one that is not empty.
        let suits_stack = inner.needs_empty_stack || !outer.needs_empty_stack;
        require(fits && suits_stack && times.is_positive(), "a cycle does not close")?;
        Ok(Derived { counts: inner.counts.plus_times(times, &turn.counts), ..turn })
    }

    fn derive(&self, form: &Form, earlier: &[Derived], budget: &Budget) -> Checked<Derived> {
        let (symbol, action, counts, parts, returns) = match form {
            &Form::Exit { symbol } => {
                item(&self.productions, symbol as usize)?;
                let counts = Vector::unit(self.dimension + symbol as usize);
                return Ok(Derived { symbol, counts, needs_empty_stack: false });
            }
            Form::Pumped { outer, inner, times } => {
                return self.pump(item(earlier, *outer)?, item(earlier, *inner)?, times);
            }
            Form::Derived { symbol, action, counts, parts, returns } => {
                (*symbol, *action, counts, parts, returns)
            }
        };
        let parts: Vec<&Derived> =
            parts.iter().map(|&part| item(earlier, part)).collect::<Checked<_>>()?;
        let productions = item(&self.productions, symbol as usize)?;
        budget.spend(productions.len())?;
        let fits = |own: &&Production| {
            own.action == action
                && own.counts == *counts
                && own.symbols().eq(parts.iter().map(|part| part.symbol))
        };
        let production = productions.iter().filter(fits).min_by_key(|own| own.needs_empty_stack);
        let mut needs_empty_stack =
            production.ok_or(Rejection::Invalid("a step has no rule"))?.needs_empty_stack;
        let mut counts = parts.iter().fold(counts.clone(), |sum, part| &sum + &part.counts);
        match action {
            Action::Keep => needs_empty_stack |= parts.iter().any(|part| part.needs_empty_stack),
            Action::Reset => require(self.is_word(parts[0]), "an exit pops the empty stack")?,
            Action::Push(index) => {
                require(!parts[0].needs_empty_stack, "a rule for the empty stack follows a push")?;
                let mut unreplaced = counts.filter(|coordinate| coordinate >= self.dimension);
                counts = counts.filter(|coordinate| coordinate < self.dimension);
                for step in returns {
                    let form = item(earlier, step.form)?;
                    let pops = self.after_pop(step.exit, index) == Some(form.symbol);
                    require(pops && step.times.is_positive(), "a return does not fit its exit")?;
                    budget.spend(
                        counts.cost() + form.counts.cost() * (1 + step.times.excess_bits() / 512),
                    )?;
                    unreplaced
                        .add_at(self.dimension + step.exit as usize, &Int::ZERO - &step.times);
                    counts = counts.plus_times(&step.times, &form.counts);
                    needs_empty_stack |= form.needs_empty_stack;
                }
                require(unreplaced.is_zero(), "the returns do not match the exits")?;
            }
        }
        Ok(Derived { symbol, counts, needs_empty_stack })
    }
}

/// Whether the form `inner` is used somewhere in the derivation of `outer`.
fn has_part(forms: &[Form], outer: usize, inner: usize, budget: &Budget) -> Checked<bool> {
    budget.spend(forms.len())?;
    let (mut is_used, mut pending) = (vec![false; forms.len()], vec![outer]);
    while let Some(number) = pending.pop() {
        let form = item(forms, number)?;
        if std::mem::replace(&mut is_used[number], true) {
            continue;
        }
        if let Form::Derived { parts, returns, .. } = form {
            pending.extend(parts.iter().copied().chain(returns.iter().map(|step| step.form)));
        }
    }
    item(&is_used, inner).copied()
}
