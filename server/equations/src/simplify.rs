//! What is done at every node without branching. It keeps the solutions, and either removes a variable or makes the
//! system no longer, so a quadratic system stays quadratic and bounded.

use std::collections::BTreeSet;
use std::sync::Arc;

use parikh_sets::{Budget, Exhausted, Int, Polyhedron, Vector};
use rustc_hash::FxHashMap;

use crate::domain::{Domain, Domains};
use crate::state::{Branch, Child, End, Move, State};
use crate::{Equation, Problem, Symbol, one_variable};

/// A system whose substitutions would pass this many symbols counts as out of memory.
const LARGEST_SYSTEM: usize = 20_000_000;

/// What the rules of the graph work with.
pub(crate) struct Workshop<'a> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) budget: &'a Budget,
    /// Whether equations may turn into regular constraints, which compression cannot carry.
    pub(crate) regular: bool,
}

/// What one look at an equation comes to.
enum Finding {
    Impossible,
    Settled,
    /// It follows from these.
    Pieces(Vec<Equation>),
    Substitute(Vec<(u16, Vec<Symbol>)>),
    /// It says just that the variable is in this domain.
    Constraint(u16, Option<Domain>),
}

impl Workshop<'_> {
    /// The simplified problem, unless it is seen to have no solution. Constraints count only if `regular` is set.
    pub(crate) fn root(&mut self, problem: &Problem) -> Result<Option<Child>, Exhausted> {
        let constraints =
            problem.constraints.iter().map(|dfa| dfa.as_ref().filter(|_| self.regular));
        let domains = constraints
            .map(|dfa| dfa.map_or(Some(Domain::Any), |dfa| self.domains.intern(dfa.clone())));
        let Some(domains) = domains.collect() else { return Ok(None) };
        let state = State { equations: Vec::new(), domains, compressed: false };
        self.simplify(Branch { changed: problem.equations.clone(), ..Branch::of(&state) })
    }

    /// The children that survive simplification.
    pub(crate) fn simplify_all(&mut self, branches: Vec<Branch>) -> Result<Vec<Child>, Exhausted> {
        branches.into_iter().filter_map(|branch| self.simplify(branch).transpose()).collect()
    }

    pub(crate) fn simplify(&mut self, mut branch: Branch) -> Result<Option<Child>, Exhausted> {
        while let Some(mut equation) = branch.changed.pop() {
            self.budget.spend(60 + 6 * equation.len())?;
            cancel(&mut equation);
            match self.examine(&equation, &branch)? {
                Finding::Impossible | Finding::Constraint(_, None) => return Ok(None),
                Finding::Settled => branch.settled.push(Arc::new(equation)),
                Finding::Pieces(pieces) => branch.changed.extend(pieces),
                Finding::Substitute(images) => {
                    branch.changed.push(equation);
                    for (variable, image) in images {
                        let all = branch
                            .settled
                            .iter()
                            .map(|equation| &**equation)
                            .chain(&branch.changed);
                        let uses = all
                            .map(|equation| equation.variables().filter(|&x| x == variable).count())
                            .sum::<usize>();
                        if uses.saturating_mul(image.len()) > LARGEST_SYSTEM {
                            return Err(Exhausted::Size);
                        }
                        self.budget.spend(uses * image.len() + branch.settled.len())?;
                        branch.substitute(variable, image);
                    }
                }
                Finding::Constraint(variable, Some(domain)) => {
                    let Some(domain) =
                        self.domains.meet(branch.domain(variable), domain, self.budget)?
                    else {
                        return Ok(None);
                    };
                    branch.restrict(variable, domain);
                }
            }
        }
        let mut state =
            State { equations: branch.settled, domains: branch.domains, compressed: false };
        self.budget.spend(40 + state.size() + state.domains.len())?;
        for equation in state.equations.iter_mut().filter(|equation| equation.0[0] > equation.0[1])
        {
            Arc::make_mut(equation).0.swap(0, 1);
        }
        state.equations.sort_unstable();
        state.equations.dedup();
        for (variable, count) in (0..).zip(state.occurrences()) {
            if count == 0 && state.domain(variable) != Domain::Gone {
                branch.moves.push(Move::Free(
                    variable,
                    std::mem::replace(&mut state.domains[usize::from(variable)], Domain::Gone),
                ));
            }
        }
        Ok((state.equations.len() < 2 || self.counts_can_agree(&state)?)
            .then_some((branch.moves, state)))
    }

    /// Whether the ends or the letter counts of one equation rule the branch out.
    pub(crate) fn is_hopeless(&self, branch: &Branch) -> Result<bool, Exhausted> {
        for equation in
            branch.changed.iter().chain(branch.settled.iter().map(|equation| &**equation))
        {
            self.budget.spend(30 + 3 * equation.len())?;
            if self.ends_clash(equation, branch) || self.forced_empty(equation, branch).is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn examine(&mut self, equation: &Equation, branch: &Branch) -> Result<Finding, Exhausted> {
        if equation.len() == 0 {
            return Ok(Finding::Pieces(Vec::new()));
        }
        let empty = if self.ends_clash(equation, branch) {
            None
        } else {
            self.forced_empty(equation, branch)
        };
        let Some(empty) = empty else { return Ok(Finding::Impossible) };
        if !empty.is_empty() {
            return Ok(Finding::Substitute(
                empty.into_iter().map(|variable| (variable, Vec::new())).collect(),
            ));
        }
        if let Some((variable, word)) =
            equation.variables().find_map(|x| Some((x, self.domains.only_word(branch.domain(x))?)))
        {
            return Ok(Finding::Substitute(vec![(
                variable,
                word.iter().map(|&letter| Symbol::Letter(letter as u16)).collect(),
            )]));
        }
        if let Some(finding) = self.definition(equation, branch) {
            return Ok(finding);
        }
        if let Some(pieces) = self
            .split_by_length(equation, branch)
            .or_else(|| self.split_at_marker(equation, branch))
        {
            return Ok(Finding::Pieces(pieces));
        }
        let mut variables = equation.variables();
        let Some(variable) =
            variables.next().filter(|&first| self.regular && variables.all(|other| other == first))
        else {
            return Ok(Finding::Settled);
        };
        Ok(match one_variable::solve(equation, self.domains.letters(), self.budget)? {
            one_variable::Values::None => Finding::Impossible,
            one_variable::Values::One(word) => {
                Finding::Pieces(vec![Equation([vec![Symbol::Variable(variable)], word])])
            }
            one_variable::Values::Many(dfa) => {
                Finding::Constraint(variable, self.domains.intern(dfa))
            }
            one_variable::Values::TooLong => Finding::Settled,
        })
    }

    fn ends_clash(&self, equation: &Equation, branch: &Branch) -> bool {
        End::BOTH.into_iter().any(|end| {
            let facing = (0..).map_while(|depth| {
                Some([*end.nth(&equation.0[0], depth)?, *end.nth(&equation.0[1], depth)?])
            });
            match facing.into_iter().find(|[a, b]| a != b) {
                Some([Symbol::Letter(_), Symbol::Letter(_)]) => true,
                Some(
                    [Symbol::Letter(letter), Symbol::Variable(x)]
                    | [Symbol::Variable(x), Symbol::Letter(letter)],
                ) => {
                    let barred = !self.domains.allows(branch.domain(x), letter, Some(end))
                        || branch.bars.contains(&(x, end, letter));
                    barred && self.domains.shortest(branch.domain(x)) > 0
                }
                _ => false,
            }
        })
    }

    /// The variables that the length equation leaves no letter for. `None` if the counts cannot agree.
    fn forced_empty(&self, equation: &Equation, branch: &Branch) -> Option<Vec<u16>> {
        let (surplus, letters) = equation.balance();
        let small = |value: &Int| value.to_i64().expect("it counts symbols");
        let terms: Vec<(u16, Domain, i64)> =
            surplus.iter().map(|(x, times)| (x as u16, branch.domains[x], small(times))).collect();
        for (letter, lacking) in letters.iter() {
            let holders =
                terms.iter().filter(|term| self.domains.allows(term.1, letter as u16, None));
            let divisor =
                holders.clone().fold(Int::ZERO, |divisor, term| divisor.gcd(&term.2.into()));
            if !holders.clone().any(|term| (term.2 > 0) == lacking.is_positive())
                || !lacking.modulo(&divisor).is_zero()
            {
                return None;
            }
        }
        // What the variables must make up for beyond their shortest words, and how far they can go either way.
        let rest = small(&letters.total())
            - terms.iter().map(|term| term.2 * self.domains.shortest(term.1) as i64).sum::<i64>();
        let room = |sign: i64| -> Option<i64> {
            let slack = |term: &(u16, Domain, i64)| {
                Some(
                    term.2.abs()
                        * (self.domains.longest(term.1)? - self.domains.shortest(term.1)) as i64,
                )
            };
            terms.iter().filter(|term| term.2.signum() == sign).map(slack).sum()
        };
        if room(1).is_some_and(|room| rest > room) || room(-1).is_some_and(|room| -rest > room) {
            return None;
        }
        let starved = |term: &&(u16, Domain, i64)| {
            self.domains.shortest(term.1) == 0
                && room(-term.2.signum())
                    .is_some_and(|room| room + rest * term.2.signum() < term.2.abs())
        };
        Some(terms.iter().filter(starved).map(|term| term.0).collect())
    }

    /// `X = t`, where `t` is sure to lie in the domain of `X` or sure not to.
    fn definition(&self, equation: &Equation, branch: &Branch) -> Option<Finding> {
        definitions(equation).find_map(|(variable, image)| {
            let domain = branch.domain(variable);
            let visible =
                |symbol: &Symbol| symbol.variable().is_none_or(|x| self.domains.shortest(branch.domain(x)) > 0);
            let fits = if image.iter().all(|symbol| symbol.letter().is_some()) {
                self.domains.accepts(domain, image.iter().map(|symbol| symbol.letter().map_or(0, usize::from)))
            } else {
                let alike = matches!(image[..], [Symbol::Variable(other)] if branch.domain(other) == domain);
                (alike || domain == Domain::Any || domain == Domain::NonEmpty && image.iter().any(visible))
                    .then_some(true)?
            };
            Some(if fits { Finding::Substitute(vec![(variable, image.clone())]) } else { Finding::Impossible })
        })
    }

    /// Cuts wherever the two sides, from one end, are sure to be equally long.
    fn split_by_length(&self, equation: &Equation, branch: &Branch) -> Option<Vec<Equation>> {
        let [left, right] = &equation.0;
        let fixed = |symbol: &Symbol| match symbol.variable().map(|x| branch.domain(x)) {
            Some(domain) => self
                .domains
                .longest(domain)
                .filter(|&longest| longest == self.domains.shortest(domain)),
            None => Some(1),
        };
        // A sum of scattered numbers finds the candidates; counting confirms them.
        let weight = |symbol: &Symbol| {
            fixed(symbol)
                .map_or_else(|| scatter(symbol.variable().unwrap_or(0)), |length| length as u64)
        };
        let length = |part: &[Symbol]| -> Vector {
            part.iter()
                .map(|s| {
                    fixed(s).map_or_else(
                        || (usize::from(s.variable().unwrap_or(0)) + 1, Int::ONE),
                        |n| (0, n.into()),
                    )
                })
                .collect()
        };
        End::BOTH.into_iter().find_map(|end| {
            let sums = |side: &'_ [Symbol]| -> Vec<u64> {
                let weights = (0..side.len()).filter_map(|depth| end.nth(side, depth)).map(weight);
                weights
                    .scan(0u64, |sum, weight| {
                        *sum = sum.wrapping_add(weight);
                        Some(*sum)
                    })
                    .collect()
            };
            let places: FxHashMap<u64, usize> = sums(left).into_iter().zip(1..).collect();
            let matches = sums(right)
                .into_iter()
                .zip(1..)
                .filter_map(|(sum, j)| Some((*places.get(&sum)?, j)));
            matches.into_iter().filter(|&cut| cut != (left.len(), right.len())).find_map(
                |(i, j)| {
                    let (i, j) =
                        if end == End::Left { (i, j) } else { (left.len() - i, right.len() - j) };
                    let mut pieces = vec![
                        Equation([left[i..].into(), right[j..].into()]),
                        Equation([left[..i].into(), right[..j].into()]),
                    ];
                    pieces.rotate_left(end as usize);
                    (length(&pieces[1].0[0]) == length(&pieces[1].0[1])).then_some(pieces)
                },
            )
        })
    }

    /// Cuts at each occurrence of a letter that no variable of the equation may hold. Both sides have equally many.
    fn split_at_marker(&self, equation: &Equation, branch: &Branch) -> Option<Vec<Equation>> {
        equation
            .variables()
            .all(|x| matches!(branch.domain(x), Domain::Regular(_)))
            .then_some(())?;
        let variables: BTreeSet<u16> = equation.variables().collect();
        let is_marker = |&letter: &u16| {
            variables.iter().all(|&x| !self.domains.allows(branch.domain(x), letter, None))
        };
        let letters: BTreeSet<u16> = equation.symbols().filter_map(Symbol::letter).collect();
        let marker = Symbol::Letter(letters.into_iter().find(is_marker)?);
        let [left, right] =
            equation.0.each_ref().map(|side| side.split(move |&symbol| symbol == marker));
        Some(left.zip(right).map(|(left, right)| Equation([left.into(), right.into()])).collect())
    }

    /// Whether the lengths of all equations together can agree, and the counts of each letter.
    fn counts_can_agree(&self, state: &State) -> Result<bool, Exhausted> {
        let balances: Vec<(Vector, Vector)> =
            state.equations.iter().map(|equation| equation.balance()).collect();
        let mut seen = vec![false; state.domains.len()];
        if !balances
            .iter()
            .flat_map(|balance| balance.0.iter())
            .any(|(x, _)| std::mem::replace(&mut seen[x], true))
        {
            return Ok(true);
        }
        let shortest =
            Vector::dense(state.domains.iter().map(|&domain| self.domains.shortest(domain)));
        let mut columns = vec![
            balances
                .iter()
                .map(|(surplus, letters)| letters.total() - surplus.dot(&shortest))
                .collect::<Vec<_>>(),
        ];
        columns.extend(
            state
                .letters()
                .into_iter()
                .map(|a| balances.iter().map(|balance| balance.1.get(a.into())).collect()),
        );
        for values in columns.iter().filter(|values| values.iter().any(|value| !value.is_zero())) {
            let mut counts = Polyhedron::new(state.domains.len());
            self.budget.spend(40 * balances.len() + state.domains.len())?;
            balances
                .iter()
                .zip(values)
                .for_each(|((surplus, _), value)| counts.equal(surplus, value));
            if !counts.has_rational_point(self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The ways to read an equation as `X = t` with `X` not in `t`.
pub(crate) fn definitions(equation: &Equation) -> impl Iterator<Item = (u16, &Vec<Symbol>)> {
    [(0, 1), (1, 0)].into_iter().filter_map(|(own, other)| match equation.0[own][..] {
        [symbol @ Symbol::Variable(variable)] if !equation.0[other].contains(&symbol) => {
            Some((variable, &equation.0[other]))
        }
        _ => None,
    })
}

fn cancel(equation: &mut Equation) {
    let [left, right] = &mut equation.0;
    let shared = left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
    left.truncate(left.len() - shared);
    right.truncate(right.len() - shared);
    let shared = left.iter().zip(&*right).take_while(|(a, b)| a == b).count();
    left.drain(..shared);
    right.drain(..shared);
}

fn scatter(variable: u16) -> u64 {
    let mixed = (u64::from(variable) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
