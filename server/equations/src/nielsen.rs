//! Nielsen's moves. Each operation covers all solutions by itself, and each of its branches removes a variable, makes
//! one shorter, or rules out that one is empty.

use parikh_sets::Exhausted;

use crate::Symbol;
use crate::domain::Domain;
use crate::simplify::{Workshop, definitions};
use crate::state::{Branch, End, State};

/// The two symbols at one end of an equation, a variable first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Facing {
    pub(crate) end: End,
    pub(crate) variable: u16,
    pub(crate) other: Symbol,
}

impl State {
    /// The ends of the equations that are linked to the first variable. Independent parts are thus solved one by one.
    pub(crate) fn facings(&self) -> Vec<Facing> {
        let mut linked = vec![false; self.domains.len()];
        self.live_variables().take(1).for_each(|first| linked[usize::from(first)] = true);
        let (mut rest, mut part): (Vec<_>, Vec<_>) = (self.equations.iter().collect(), Vec::new());
        loop {
            let known = part.len();
            part.extend(
                rest.extract_if(.., |equation| {
                    equation.variables().any(|x| linked[usize::from(x)])
                }),
            );
            if part.len() == known {
                break;
            }
            part[known..]
                .iter()
                .flat_map(|equation| equation.variables())
                .for_each(|x| linked[usize::from(x)] = true);
        }
        let mut facings = Vec::new();
        for (equation, end) in part.iter().flat_map(|equation| End::BOTH.map(|end| (equation, end)))
        {
            let ends = equation.0.each_ref().map(|side| end.nth(side, 0).copied());
            if let [Some(a), Some(b)] = ends
                && let Symbol::Variable(variable) = a.min(b)
            {
                let facing = Facing { end, variable, other: a.max(b) };
                facings.extend((!facings.contains(&facing)).then_some(facing));
            }
        }
        facings
    }
}

impl Workshop<'_> {
    /// The variable is empty, or it is not.
    pub(crate) fn decide_emptiness(
        &mut self,
        state: &State,
        variable: u16,
    ) -> Result<Vec<Branch>, Exhausted> {
        let mut filled = Branch::of(state);
        let mut branches = vec![filled.with(variable, Vec::new())];
        if let Some(domain) =
            self.domains.meet(state.domain(variable), Domain::NonEmpty, self.budget)?
        {
            filled.restrict(variable, domain);
            branches.push(filled);
        }
        Ok(branches)
    }

    /// One symbol of a definition `X = t` that a constraint on `X` keeps from being substituted at once.
    pub(crate) fn unfold_definition(
        &mut self,
        state: &State,
    ) -> Result<Option<Vec<Branch>>, Exhausted> {
        let Some((variable, image)) =
            state.equations.iter().find_map(|equation| definitions(equation).next())
        else {
            return Ok(None);
        };
        Ok(Some(match image[..] {
            [only] => self.replace(state, variable, only)?,
            [Symbol::Variable(first), ..] if self.domains.shortest(state.domain(first)) == 0 => {
                self.decide_emptiness(state, first)?
            }
            _ => self.attach(
                state,
                Facing { end: End::Left, variable, other: image[0] },
                Domain::Any,
            )?,
        }))
    }

    /// All that can happen at one end.
    pub(crate) fn nielsen(
        &mut self,
        state: &State,
        facing: Facing,
    ) -> Result<Vec<Branch>, Exhausted> {
        let Facing { end, variable, other } = facing;
        let both = [Some(variable), other.variable()].into_iter().flatten();
        if let Some(undecided) =
            both.into_iter().find(|&x| self.domains.shortest(state.domain(x)) == 0)
        {
            return self.decide_emptiness(state, undecided);
        }
        let mut branches = self.replace(state, variable, other)?;
        branches.extend(self.attach(state, facing, Domain::NonEmpty)?);
        if let Symbol::Variable(longer) = other {
            branches.extend(self.attach(
                state,
                Facing { end, variable: longer, other: Symbol::Variable(variable) },
                Domain::NonEmpty,
            )?);
        }
        Ok(branches)
    }

    /// `X = s`.
    fn replace(
        &mut self,
        state: &State,
        variable: u16,
        symbol: Symbol,
    ) -> Result<Vec<Branch>, Exhausted> {
        let mut branch = Branch::of(state).with(variable, vec![symbol]);
        let possible = match symbol {
            Symbol::Letter(letter) => {
                self.domains.accepts(state.domain(variable), [letter.into()].into_iter())
            }
            Symbol::Variable(other) => {
                let both =
                    self.domains.meet(state.domain(variable), state.domain(other), self.budget)?;
                both.map(|both| branch.restrict(other, both)).is_some()
            }
        };
        Ok(possible.then_some(branch).into_iter().collect())
    }

    /// `X = sX` or `X = Xs` for a symbol `s` that is not empty, with the new `X` within `rest`.
    fn attach(
        &mut self,
        state: &State,
        Facing { end, variable, other }: Facing,
        rest: Domain,
    ) -> Result<Vec<Branch>, Exhausted> {
        let own = state.domain(variable);
        let cuts = match other {
            Symbol::Letter(letter) => Vec::from_iter(
                self.domains.strip(own, end, letter, self.budget)?.map(|rest| [Domain::Any, rest]),
            ),
            Symbol::Variable(_) => self
                .domains
                .cuts(own, self.budget)?
                .into_iter()
                .map(|cut| [cut[end as usize], cut[1 - end as usize]])
                .collect(),
        };
        let mut branches = Vec::new();
        for [outer, inner] in cuts {
            self.budget.spend(state.size())?;
            let Some(inner) = self.domains.meet(inner, rest, self.budget)? else { continue };
            let mut branch =
                Branch::of(state).with(variable, end.attach(other, Symbol::Variable(variable)));
            branch.restrict(variable, inner);
            if let Symbol::Variable(other) = other {
                let Some(outer) = self.domains.meet(state.domain(other), outer, self.budget)?
                else {
                    continue;
                };
                branch.restrict(other, outer);
            }
            branches.push(branch);
        }
        Ok(branches)
    }
}
