//! Checks the inclusions when each live node has finitely many points, which stand for more.
//!
//! A point holds the values of some linear forms, and then the exits. What points stand for must
//! commute with sums and with replacing exits. Then it is enough to apply the inclusions to them.

pub(crate) mod monoid;
mod tables;

use std::borrow::Cow;

use parikh_core::{Budget, Int, Vector};

use crate::certificate::Contexts;
use crate::inclusions::{Inclusion, return_of};
use crate::{Fault, Language, Locate, Site, Tested, require};

/// What a set of points stands for.
pub(crate) trait Closure {
    type Set: Default;

    /// Adds a point unless the set stands for it, and tells whether it did.
    fn insert(&self, set: &mut Self::Set, point: Vector) -> Tested<bool>;

    fn members(&self, set: &Self::Set) -> Vec<Member>;

    /// A sum of two members whose levels add up to more than this follows from other sums.
    fn top_level(&self) -> usize;
}

#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) point: Vector,
    pub(crate) level: usize,
}

pub(crate) fn values(forms: &[Vector], counts: &Vector) -> Vector {
    Vector::dense(forms.iter().map(|form| form.dot(counts)))
}

impl Language {
    /// Points that stand for the values of `forms` on every word, and the node that has them.
    /// `None` if there is no word.
    pub(crate) fn check_points<C: Closure>(
        &self,
        closure: &C,
        forms: &[Vector],
        contexts: &Contexts,
        points: &[Vec<Vector>],
        budget: &Budget,
    ) -> Tested<Option<(usize, Vec<Vector>)>> {
        require(points.len() == contexts.live.len(), Fault::NoSet).at(Site::Key("points"))?;
        let mut sets = Vec::new();
        for own in points {
            let mut set = C::Set::default();
            for point in own {
                closure.insert(&mut set, point.clone())?;
            }
            sets.push(set);
        }
        let members = sets.iter().map(|set| closure.members(set)).collect();
        let checker = Checker { closure, forms, members, budget };
        let start = self.check_inclusions(contexts, budget, |head, inclusion, _| {
            checker.check(&mut sets[head], inclusion)
        })?;
        let points = |node: usize| checker.members[node].iter().map(|own| own.point.clone());
        Ok(start.map(|start| (start, points(start).collect())))
    }
}

struct Checker<'a, C> {
    closure: &'a C,
    forms: &'a [Vector],
    members: Vec<Vec<Member>>,
    budget: &'a Budget,
}

type Operand<'a> = Cow<'a, [Member]>;

impl<C: Closure> Checker<'_, C> {
    fn check(&self, head: &mut C::Set, inclusion: Inclusion) -> Tested {
        let exits_from = self.forms.len();
        match inclusion {
            Inclusion::Exit(exit) => {
                self.require_sums(head, &Vector::unit(exits_from + exit as usize), Vec::new())
            }
            Inclusion::Sum { counts, parts } => {
                let operands = parts.iter().map(|&part| Cow::from(&self.members[part])).collect();
                self.require_sums(head, &values(self.forms, counts), operands)
            }
            Inclusion::Push { counts, inner, returns } => {
                for Member { point, .. } in &self.members[inner] {
                    let mut operands = Vec::new();
                    for (at, times) in point.iter().filter(|entry| entry.0 >= exits_from) {
                        let node = return_of(&returns, at - exits_from)?;
                        operands.extend(self.copies(node, times)?);
                    }
                    let written = &values(self.forms, counts) + &point.filter(|at| at < exits_from);
                    self.require_sums(head, &written, operands)?;
                }
                Ok(())
            }
        }
    }

    /// Operands that add up to `times` members of a node, by doubling.
    fn copies(&self, node: usize, times: &Int) -> Tested<Vec<Operand<'_>>> {
        require(times.is_positive(), Fault::NegativeExit)?;
        let (mut power, mut operands) = (Cow::from(&self.members[node]), Vec::new());
        for (place, is_set) in times.bits().enumerate() {
            if place > 0 {
                power = self.sums(&power, &power)?.into();
            }
            if is_set {
                operands.push(power.clone());
            }
        }
        Ok(operands)
    }

    /// Requires that `head` stands for `written` plus any one member of each operand.
    fn require_sums(
        &self,
        head: &mut C::Set,
        written: &Vector,
        mut operands: Vec<Operand>,
    ) -> Tested {
        let nothing = || Cow::from(vec![Member { point: Vector::ZERO, level: 0 }]);
        let last = operands.pop().unwrap_or_else(nothing);
        let mut others = operands.pop().unwrap_or_else(nothing);
        for operand in operands {
            others = self.sums(&others, &operand)?.into();
        }
        self.for_each_sum(&others, &last, |sum| {
            let is_new = self.closure.insert(head, written + &sum)?;
            require(!is_new, Fault::PointMissing)
        })
    }

    fn sums(&self, left: &[Member], right: &[Member]) -> Tested<Vec<Member>> {
        let mut sums = C::Set::default();
        self.for_each_sum(left, right, |sum| self.closure.insert(&mut sums, sum).map(drop))?;
        Ok(self.closure.members(&sums))
    }

    fn for_each_sum(
        &self,
        left: &[Member],
        right: &[Member],
        mut visit: impl FnMut(Vector) -> Tested,
    ) -> Tested {
        for first in left {
            self.budget.spend(right.len())?;
            for second in right {
                if first.level + second.level <= self.closure.top_level() {
                    visit(&first.point + &second.point)?;
                }
            }
        }
        Ok(())
    }
}
