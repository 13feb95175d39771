//! Answers one check. Three searches take turns: one reads strings position by position, one solves
//! word equations, and one looks for a word in the languages of each variable.

mod lower;
mod members;
mod positions;
mod turn;
pub(crate) mod words;

use members::{Members, membership};
use parikh_core::efforts::smt_search::{FIRST_STEPS, GROWTH, HANDICAP, HEAD_START, SINGLE_SHARE};
use parikh_core::{Budget, Exhausted, Rounds};
use positions::Positions;
use turn::{Finding, Search};
use words::Words;

use crate::evaluate::language::Languages;
use crate::evaluate::{Evaluator, Model};
use crate::simplify::Goal;
use crate::term::{Op, Term, Terms};

/// Why a check has no answer.
#[derive(Debug)]
pub(crate) enum Unknown {
    Exhausted(Exhausted),
    NoMethod,
}

impl From<Exhausted> for Unknown {
    fn from(reason: Exhausted) -> Self {
        Self::Exhausted(reason)
    }
}

impl std::fmt::Display for Unknown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exhausted(reason) => reason.fmt(f),
            Self::NoMethod => f.write_str("no method refutes the assertions, or finds a model"),
        }
    }
}

/// The searches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Positions,
    Words,
    Members,
}

/// A model in which all formulas have been evaluated, or `None` if it is proved that there is none.
pub(crate) fn satisfy(
    terms: &Terms,
    formulas: &[Term],
    budget: &Budget,
) -> Result<Option<Model>, Unknown> {
    satisfy_by(&[Method::Members, Method::Words, Method::Positions], terms, formulas, budget)
}

pub(crate) fn satisfy_by(
    methods: &[Method],
    terms: &Terms,
    formulas: &[Term],
    budget: &Budget,
) -> Result<Option<Model>, Unknown> {
    let goal = Goal::of(terms, formulas, budget)?;
    let Some(model) = take_turns(methods, &goal, budget)? else { return Ok(None) };
    let model = goal.translate(model, budget)?;
    // A goal says less than the script where it compares languages with variables.
    if !Evaluator::new(terms, &model, budget).all_hold(formulas)? {
        return Err(Unknown::NoMethod);
    }
    Ok(Some(model))
}

/// The search that tends to be quicker on a goal.
fn favourite(goal: &Goal) -> Method {
    let is_positional = |&term: &Term| {
        use Op::*;
        let op = goal.terms.op(term);
        matches!(op, Substring | IndexOf | Contains | Replace | ReplaceAll | ToInt | ToCode)
    };
    let has_positions = goal.terms.parts_of(&goal.formulas).iter().any(is_positional);
    if has_positions { Method::Positions } else { Method::Words }
}

/// A search, which is set up at its first turn.
struct Player<'a> {
    method: Method,
    search: Option<Box<dyn Search + 'a>>,
    rounds: Rounds,
}

impl<'a> Player<'a> {
    fn turn(
        &mut self,
        goal: &'a Goal,
        languages: &'a Languages,
        budget: &Budget,
    ) -> Result<Finding, Exhausted> {
        let steps = self.rounds.begin();
        let _phase = tracing::debug_span!("turn", method = ?self.method, steps).entered();
        let search = match (&mut self.search, self.method) {
            (Some(search), _) => search,
            (none, Method::Words) => none.insert(Box::new(Words::new(goal, languages, budget)?)),
            (none, Method::Members) => {
                none.insert(Box::new(Members::new(goal, languages, budget)?))
            }
            (none, Method::Positions) => {
                none.insert(Box::new(Positions::new(goal, languages, budget)?))
            }
        };
        if steps > FIRST_STEPS && search.is_down_to_one_system() && favourite(goal) == self.method {
            return search.turn(u64::MAX, &budget.share(SINGLE_SHARE));
        }
        search.turn(steps, budget)
    }
}

/// The searches in the order of their turns, each with the steps of its first.
fn line_up(goal: &Goal) -> [(Method, u64); 3] {
    let favourite = favourite(goal);
    let other = if favourite == Method::Words { Method::Positions } else { Method::Words };
    let (first, second) = ((favourite, FIRST_STEPS), (other, FIRST_STEPS / HANDICAP));
    let is_regular =
        |&formula: &Term| membership(&goal.terms, formula).is_some() || goal.is_hint(formula);
    // The others start by building automata, which may take long and is not needed then.
    if goal.formulas.iter().all(is_regular) {
        [(Method::Members, FIRST_STEPS * HEAD_START), first, second]
    } else {
        [first, second, (Method::Members, FIRST_STEPS / HANDICAP)]
    }
}

fn take_turns(methods: &[Method], goal: &Goal, budget: &Budget) -> Result<Option<Model>, Unknown> {
    let (languages, mut players) = (Languages::new(&goal.terms, &goal.formulas), Vec::new());
    for (method, steps) in line_up(goal).into_iter().filter(|it| methods.contains(&it.0)) {
        players.push(Player { method, search: None, rounds: Rounds::new(steps, GROWTH) });
    }
    let mut reason = Unknown::NoMethod;
    while !players.is_empty() {
        let mut player = players.remove(0);
        match player.turn(goal, &languages, budget) {
            Ok(Finding::Model(model)) => return Ok(Some(model)),
            Ok(Finding::Refuted) => return Ok(None),
            Ok(Finding::Open) => players.push(player),
            Ok(Finding::Stuck) => {}
            Err(own) => reason = own.into(),
        }
        budget.check()?;
    }
    Err(reason)
}
