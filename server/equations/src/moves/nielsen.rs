//! Nielsen's moves. Each operation covers all solutions by itself, and each of its branches removes
//! a variable, makes one shorter, or rules out that one is empty.

use parikh_core::{Budget, Exhausted};
use parikh_covering::Rule;

use crate::moves::simplify::{Rewriter, definitions};
use crate::system::domain::Domain;
use crate::system::end::End;
use crate::system::state::{Branch, State};
use crate::{Equation, Symbol};

/// The two symbols at one end of an equation, a variable first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Facing {
    pub(crate) end: End,
    pub(crate) variable: u16,
    pub(crate) other: Symbol,
}

impl State {
    /// The ends of the equations that are linked to the first variable. Independent parts are thus
    /// solved one by one.
    pub(crate) fn facings(&self, budget: &Budget) -> Result<Vec<Facing>, Exhausted> {
        let mut facings = Vec::new();
        for equation in self.first_part(budget)? {
            budget.spend(facings.len())?;
            for end in End::BOTH {
                let Some([a, b]) = end.pairs(&equation.0).next() else { continue };
                let Symbol::Variable(variable) = a.min(b) else { continue };
                let facing = Facing { end, variable, other: a.max(b) };
                if !facings.contains(&facing) {
                    facings.push(facing);
                }
            }
        }
        Ok(facings)
    }

    /// The equations that shared variables link to the first variable, nearest first.
    fn first_part(&self, budget: &Budget) -> Result<Vec<&Equation>, Exhausted> {
        let mut is_linked = vec![false; self.domains.len()];
        if let Some(first) = self.live_variables().next() {
            is_linked[usize::from(first)] = true;
        }
        let mut rest: Vec<&Equation> = self.equations.iter().map(|equation| &**equation).collect();
        let mut part = Vec::new();
        loop {
            let known = part.len();
            let touches =
                |equation: &mut &Equation| equation.variables().any(|x| is_linked[usize::from(x)]);
            part.extend(rest.extract_if(.., touches));
            budget.spend(rest.iter().map(|equation| equation.len()).sum())?;
            if part.len() == known {
                return Ok(part);
            }
            for variable in part[known..].iter().flat_map(|equation| equation.variables()) {
                is_linked[usize::from(variable)] = true;
            }
        }
    }
}

impl Rewriter<'_> {
    /// The variable is empty, or it is not.
    pub(crate) fn decide_emptiness(
        &mut self,
        state: &State,
        variable: u16,
    ) -> Result<Vec<Branch>, Exhausted> {
        self.note(|| Rule::Emptiness(variable));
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

    /// One symbol of a definition `X = t` that a constraint on `X` keeps from being substituted at
    /// once.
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
            [only] => {
                self.note(|| Rule::Define { variable, image: image.clone() });
                self.replace(state, variable, only)?
            }
            [Symbol::Variable(first), ..] if self.domains.shortest(state.domain(first)) == 0 => {
                self.decide_emptiness(state, first)?
            }
            _ => {
                self.note(|| Rule::Peel { variable, first: image[0] });
                self.attach(
                    state,
                    Facing { end: End::Left, variable, other: image[0] },
                    Domain::Any,
                )?
            }
        }))
    }

    /// All that can happen at one end.
    pub(crate) fn nielsen(
        &mut self,
        state: &State,
        facing: Facing,
    ) -> Result<Vec<Branch>, Exhausted> {
        let Facing { end, variable, other } = facing;
        for own in std::iter::once(variable).chain(other.variable()) {
            if self.domains.shortest(state.domain(own)) == 0 {
                return self.decide_emptiness(state, own);
            }
        }
        self.note(|| Rule::Levi { end: end.into(), variable, other });
        let mut branches = self.replace(state, variable, other)?;
        branches.extend(self.attach(state, facing, Domain::NonEmpty)?);
        if let Symbol::Variable(longer) = other {
            let mirrored = Facing { end, variable: longer, other: Symbol::Variable(variable) };
            branches.extend(self.attach(state, mirrored, Domain::NonEmpty)?);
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
        let own = state.domain(variable);
        match symbol {
            Symbol::Letter(letter) => {
                if !self.domains.accepts(own, [letter.into()].into_iter()) {
                    return Ok(Vec::new());
                }
            }
            Symbol::Variable(other) => {
                let both = self.domains.meet(own, state.domain(other), self.budget)?;
                let Some(both) = both else { return Ok(Vec::new()) };
                branch.restrict(other, both);
            }
        }
        Ok(vec![branch])
    }

    /// `X = sX` or `X = Xs` for a symbol `s` that is not empty, with the new `X` within `rest`.
    fn attach(
        &mut self,
        state: &State,
        Facing { end, variable, other }: Facing,
        rest: Domain,
    ) -> Result<Vec<Branch>, Exhausted> {
        let own = state.domain(variable);
        // The domains of the part at that end, and of the rest.
        let mut cuts = Vec::new();
        if let Symbol::Letter(letter) = other {
            let inner = self.domains.strip(own, end, letter, self.budget)?;
            cuts.extend(inner.map(|inner| [Domain::Any, inner]));
        } else {
            for [prefix, suffix] in self.domains.cuts(own, self.budget)? {
                cuts.push(if end == End::Left { [prefix, suffix] } else { [suffix, prefix] });
            }
        }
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
