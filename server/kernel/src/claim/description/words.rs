//! The values that conditions leave to one variable that is a word: an automaton, and perhaps a
//! counter.

use parikh_automata::Dfa;
use parikh_checker::{Atom, Literal, Test};
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Letter, Rule, Vector};

use super::facts_of;
use crate::claim::{Claim, Fact, Scope};

/// The largest weight of a letter, and the largest constant, that a counter's grammar is made for.
const LARGEST: i64 = 64;

/// The words of which a fact holds, if finitely many states can tell.
fn of_fact(
    claim: &Claim,
    fact: usize,
    letters: usize,
    budget: &Budget,
) -> Result<Option<Dfa>, Exhausted> {
    let atom = match &claim.facts[fact] {
        Fact::Member(_, automaton) => return Ok(Some((**automaton).clone())),
        Fact::Linear(atom) => atom,
        Fact::Identity(_) | Fact::Polynomial(_) => return Ok(None),
    };
    let Some(weights) = claim.weights(atom, letters) else { return Ok(None) };
    let has = |sign: fn(&Int) -> bool| weights.iter().any(|(_, weight)| sign(weight));
    let modulus = match &atom.test {
        Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) => Some(modulus),
        _ if has(Int::is_positive) && has(Int::is_negative) => return Ok(None),
        _ => None,
    };
    // A sum that only moves one way never comes back from beyond the constant.
    let beyond = atom.constant.abs() + Int::ONE;
    let step = |sum: &Int, letter| match (sum + &weights.get(letter), modulus) {
        (sum, Some(modulus)) => sum.modulo(modulus),
        (sum, None) => sum.clamp(-&beyond, beyond.clone()),
    };
    Ok(Some(Dfa::explore(letters, Int::ZERO, step, |sum| atom.allows(sum), budget)?))
}

/// The words that meet a condition about one variable, if finitely many states can tell.
pub(super) fn automaton(
    claim: &Claim,
    letters: usize,
    budget: &Budget,
) -> Result<Option<Dfa>, Exhausted> {
    let (facts, mut automata) = (facts_of(&claim.formula), Vec::new());
    for &fact in &facts {
        match of_fact(claim, fact, letters, budget)? {
            Some(automaton) if claim.scope == Scope::Whole => automata.push(automaton),
            _ => return Ok(None),
        }
    }
    let step = |states: &Vec<usize>, letter| {
        Vec::from_iter(automata.iter().zip(states).map(|(own, &state)| own.step(state, letter)))
    };
    let accepts = |states: &Vec<usize>| {
        let literal =
            |at: usize| Literal { fact: facts[at], holds: automata[at].is_accepting(states[at]) };
        claim.formula.value(&Vec::from_iter((0..facts.len()).map(literal))) == Ok(true)
    };
    Ok(Some(Dfa::explore(letters, vec![0; facts.len()], step, accepts, budget)?))
}

/// Conditions on one sum of letter counts, the *height* of a word.
pub(super) struct Counter {
    /// For each letter.
    weights: Vec<i64>,
    /// Whether no prefix may have a negative height.
    has_floor: bool,
    /// The heights that a word may have. The outermost two stand for all beyond them too.
    heights: Vec<i64>,
    outermost: i64,
}

impl Counter {
    /// `None` unless all conditions compare the same sum with constants.
    pub(super) fn of(conditions: &[&Claim], letters: usize) -> Option<Self> {
        // The sum of a condition about prefixes goes first, since its sign matters.
        let (of_parts, whole): (Vec<&Claim>, Vec<&Claim>) =
            conditions.iter().partition(|claim| claim.scope != Scope::Whole);
        let (mut sum, mut outermost) = (None, 1);
        let mut signed = |claim: &Claim, fact: usize| -> Option<(Atom, Int)> {
            let Fact::Linear(atom) = &claim.facts[fact] else { return None };
            let own = claim.weights(atom, letters)?;
            let sum: &Vector = sum.get_or_insert(own.clone());
            let sign = [Int::ONE, -Int::ONE].into_iter().find(|sign| sum.times(sign) == own)?;
            outermost =
                outermost.max(atom.constant.abs().to_i64().filter(|&it| it <= LARGEST)? + 1);
            let has_modulus = matches!(atom.test, Test::Zero(Some(_)) | Test::NotZero(Some(_)));
            (!has_modulus).then(|| (atom.clone(), sign))
        };
        for claim in &of_parts {
            let parikh_checker::Formula::Fact(fact) = claim.formula else { return None };
            let (atom, sign) = signed(claim, fact)?;
            let is_floor =
                atom.test == Test::NotNegative && atom.constant.is_zero() && sign.is_one();
            (is_floor && claim.scope == Scope::Prefixes).then_some(())?;
        }
        let mut atoms = Vec::new();
        for claim in &whole {
            let each =
                facts_of(&claim.formula).into_iter().map(|fact| Some((fact, signed(claim, fact)?)));
            atoms.push(each.collect::<Option<Vec<_>>>()?);
        }
        let is_allowed = |&height: &i64| {
            whole.iter().zip(&atoms).all(|(claim, atoms)| {
                let literals = atoms.iter().map(|(fact, (atom, sign))| Literal {
                    fact: *fact,
                    holds: atom.allows(&(sign * &Int::from(height))),
                });
                claim.formula.value(&Vec::from_iter(literals)) == Ok(true)
            })
        };
        let heights = (-outermost..=outermost).filter(is_allowed).collect();
        let small =
            |weight: &Int| weight.to_i64().filter(|weight| (-LARGEST..=LARGEST).contains(weight));
        let weights = sum?.to_dense(letters).iter().map(small).collect::<Option<Vec<_>>>()?;
        let has_floor = !of_parts.is_empty();
        let counter = Self { weights, has_floor, heights, outermost };
        (!has_floor || counter.longest_step() <= 1).then_some(counter)
    }

    fn longest_step(&self) -> i64 {
        self.weights.iter().map(|weight| weight.abs()).max().unwrap_or(0)
    }

    /// Adds rules for its words over some letters, and gives their nonterminal.
    pub(super) fn add_to(&self, grammar: &mut Grammar, letters: &[Letter]) -> usize {
        let start = new_nonterminal(grammar);
        let bodies = match self.longest_step() {
            ..=1 => self.by_first_returns(grammar, letters),
            _ => self.by_heights(grammar, letters),
        };
        grammar.rules.extend(bodies.into_iter().map(|body| Rule::plain(start, body)));
        start
    }

    /// With steps of at most 1, a word is cut where it first comes back to a height, and where it
    /// first reaches a new one.
    fn by_first_returns(&self, grammar: &mut Grammar, letters: &[Letter]) -> Vec<Vec<Item>> {
        // Words of height 0; those that end on first reaching -1 or 1; all of height <= 0 or >= 0.
        let [level, down, up, below, above] = [(); 5].map(|()| new_nonterminal(grammar));
        let (mut rules, call) = (vec![(level, vec![])], Item::call);
        let side = |sign: i64| if sign < 0 { (down, up, below) } else { (up, down, above) };
        for &letter in letters {
            let (weight, letter) = (self.weights[letter], Item::Terminal(letter));
            if weight == 0 {
                rules
                    .extend([level, down, up].map(|head| (head, vec![letter.clone(), call(head)])));
                continue;
            }
            let (along, back, _) = side(weight);
            rules.push((along, vec![letter.clone()]));
            rules.push((back, vec![letter.clone(), call(back), call(back)]));
            if weight > 0 || !self.has_floor {
                rules.push((level, vec![letter, call(back), call(level)]));
            }
        }
        // With a floor, a word is cut where it last leaves each height, and that comes to the same rules.
        let mut steps = [Vec::new(), Vec::new()];
        for (sign, step) in [-1, 1].into_iter().zip(&mut steps) {
            let (rest, one) = (side(sign).2, new_nonterminal(grammar));
            rules.push((rest, vec![call(level)]));
            for &letter in letters.iter().filter(|&&letter| self.weights[letter] == sign) {
                rules.push((one, vec![Item::Terminal(letter)]));
                rules.push((rest, vec![call(level), Item::Terminal(letter), call(rest)]));
            }
            *step = vec![call(level), call(one)];
        }
        grammar.rules.extend(rules.into_iter().map(|(head, body)| Rule::plain(head, body)));
        let mut bodies = Vec::new();
        let mut heights = self.heights.clone();
        heights.retain(|&height| height >= 0 || !self.has_floor);
        let mut add = |height: i64, last: usize| {
            let step = steps[usize::from(height > 0)].iter().cycle().cloned();
            bodies
                .push(step.take(2 * height.unsigned_abs() as usize).chain([call(last)]).collect());
        };
        for sign in [1, -1] {
            // The heights without a gap up to the outermost one make one right side.
            let inwards = (0..=self.outermost).rev().map(|height| sign * height);
            if let Some(first) = inwards.take_while(|height| heights.contains(height)).last() {
                add(first, side(sign).2);
                heights.retain(|height| sign * height < sign * first);
            }
        }
        heights.into_iter().for_each(|height| add(height, level));
        bodies
    }

    /// A nonterminal for each height in a window. A word whose height is just beyond the window
    /// splits into two within it, since its prefixes cannot jump over a range as wide as a step.
    fn by_heights(&self, grammar: &mut Grammar, letters: &[Letter]) -> Vec<Vec<Item>> {
        let (step, first) = (self.longest_step(), grammar.nonterminals);
        let reach = self.outermost + 2 * step;
        grammar.nonterminals += 2 * reach as usize + 1;
        let exactly = |height: i64| first + (height + reach) as usize;
        let call = |height: i64| Item::call(exactly(height));
        let mut rules = vec![(exactly(0), vec![])];
        for height in -reach..=reach {
            for &letter in letters {
                let (rest, letter) = (height - self.weights[letter], Item::Terminal(letter));
                if rest.abs() <= reach {
                    rules.push((exactly(height), vec![letter, call(rest)]));
                    continue;
                }
                let parts = (1..=2 * step).map(|part| part * rest.signum());
                for part in parts.filter(|part| (rest - part).abs() <= reach) {
                    rules.push((
                        exactly(height),
                        vec![letter.clone(), call(part), call(rest - part)],
                    ));
                }
            }
        }
        let mut bodies = Vec::new();
        for &height in &self.heights {
            if height.abs() < self.outermost {
                bodies.push(vec![call(height)]);
                continue;
            }
            let (beyond, sign) = (new_nonterminal(grammar), height.signum());
            for part in 1..=step {
                rules.push((beyond, vec![call(height + sign * (part - 1))]));
                rules.push((beyond, vec![call(sign * part), Item::call(beyond)]));
            }
            bodies.push(vec![Item::call(beyond)]);
        }
        grammar.rules.extend(rules.into_iter().map(|(head, body)| Rule::plain(head, body)));
        bodies
    }
}

pub(super) fn new_nonterminal(grammar: &mut Grammar) -> usize {
    grammar.nonterminals += 1;
    grammar.nonterminals - 1
}
