//! Words that go through each rule of a context-free grammar, through each pair of a rule and a
//! child, and then through random ones. Rules that another grammar has no likeness of come first.

use fastrand::Rng;
use parikh_core::efforts::comparison::{CHILDREN_OF_A_PLACE, RANDOM_DEPTH, SAMPLES_OF_A_RULE};
use parikh_core::{Budget, Draw, Exhausted, Letter};
use parikh_inclusion::{Skeleton, Symbol};
use rustc_hash::FxHashSet;

use crate::profile::{Contexts, DEPTHS, Profiles, colour, colours, uses};

/// A rule, and perhaps a place in it with the rule of that child.
type Path = (usize, Option<(usize, usize)>);

/// A supply of words.
pub struct Samples {
    skeleton: Skeleton,
    profiles: Profiles,
    contexts: Contexts,
    /// For each symbol, its places in rules that the start reaches.
    uses: Vec<Vec<(usize, usize)>>,
    /// The next one last.
    paths: Vec<Path>,
    /// The rules that the start reaches, the most doubtful first.
    rules: Vec<usize>,
    rng: Rng,
    drawn: usize,
}

/// For each rule, how deep one must look to see that `other` has none like it.
fn likeness(own: &Skeleton, other: &Skeleton) -> Vec<usize> {
    let hashes = |skeleton: &Skeleton, colours: &[u64]| {
        let hash =
            |rule: &parikh_inclusion::Production| (colours[rule.head], colour(colours, &rule.body));
        Vec::from_iter(skeleton.rules.iter().map(hash))
    };
    let mut likeness = vec![0; own.rules.len()];
    for (mine, theirs) in colours(own).iter().zip(&colours(other)) {
        let theirs = FxHashSet::from_iter(hashes(other, theirs));
        for (likeness, hash) in likeness.iter_mut().zip(hashes(own, mine)) {
            *likeness += usize::from(theirs.contains(&hash));
        }
    }
    likeness
}

/// Those of some rules that `other` has the least likeness of, if the two grammars are much alike.
pub fn least_alike(own: &Skeleton, other: &Skeleton, rules: &[usize]) -> Vec<usize> {
    let likeness = likeness(own, other);
    let least = rules.iter().map(|&rule| likeness[rule]).min().unwrap_or(0);
    let stands_out = 4 * likeness.iter().filter(|&&other| other <= least).count() <= likeness.len();
    rules.iter().copied().filter(|&rule| stands_out && likeness[rule] == least).collect()
}

impl Samples {
    /// Words of `own` that `other` may lack.
    pub fn new(own: &Skeleton, other: &Skeleton, budget: &Budget) -> Result<Self, Exhausted> {
        let (profiles, likeness) = (Profiles::new(own), likeness(own, other));
        let mut rules_of = own.rules_of.clone();
        rules_of.iter_mut().for_each(|rules| rules.sort_by_key(|&rule| likeness[rule]));
        let mut rules =
            Vec::from_iter(own.below(own.start).into_iter().flat_map(|it| rules_of[it].clone()));
        rules.sort_by_key(|&rule| likeness[rule]);
        let (mut paths, mut is_reached) = (Vec::new(), vec![false; own.rules.len()]);
        for &rule in &rules {
            is_reached[rule] = true;
            paths.push((likeness[rule], (rule, None)));
            for (at, &symbol) in own.rules[rule].body.iter().enumerate() {
                budget.spend(16 * DEPTHS)?;
                for &child in rules_of[symbol].iter().take(CHILDREN_OF_A_PLACE) {
                    paths
                        .push((2 + likeness[rule].min(likeness[child]), (rule, Some((at, child)))));
                }
            }
        }
        paths.sort_by_key(|path| path.0);
        let paths = paths.into_iter().rev().map(|path| path.1).collect();
        let (contexts, mut uses) = (Contexts::new(own, &profiles), uses(own));
        uses.iter_mut().for_each(|uses| uses.retain(|place| is_reached[place.0]));
        let (skeleton, rng) = (own.clone(), Rng::with_seed(0));
        Ok(Self { skeleton, profiles, contexts, uses, paths, rules, rng, drawn: 0 })
    }

    /// Whether each path has had its word, and so many random ones that more are unlikely to help.
    pub fn is_spent(&self) -> bool {
        self.paths.is_empty() && self.drawn > SAMPLES_OF_A_RULE * self.rules.len()
    }

    /// The next word, unless that is too long or there is none.
    pub fn draw(&mut self, budget: &Budget) -> Result<Option<Vec<Letter>>, Exhausted> {
        budget.spend(64)?;
        self.drawn += 1;
        let path = if self.drawn.is_multiple_of(3) { None } else { self.paths.pop() };
        let (head, form) = match path {
            Some((rule, child)) => {
                let mut form = self.skeleton.rules[rule].body.clone();
                if let Some((at, child)) = child {
                    form.splice(at..=at, self.skeleton.rules[child].body.iter().copied());
                }
                (self.skeleton.rules[rule].head, form)
            }
            None if self.rules.is_empty() => return Ok(None),
            None => self.random_form(),
        };
        let ([before, after], mut word) = (self.contexts.around(&self.skeleton, head), Vec::new());
        let written =
            self.profiles.write(&self.skeleton, &[before, form, after].concat(), &mut word);
        budget.spend(8 * word.len())?;
        Ok(written.ok().map(|()| word))
    }

    /// Some steps down from a rule, and some steps up.
    fn random_form(&mut self) -> (Symbol, Vec<Symbol>) {
        let (rng, skeleton) = (&mut self.rng, &self.skeleton);
        // Each order of magnitude of the doubtful rules is as likely.
        let among = (self.rules.len() >> rng.u32(..=self.rules.len().ilog2())).max(1);
        let rule = &skeleton.rules[self.rules[rng.below(among)]];
        let (mut head, mut form) = (rule.head, rule.body.clone());
        for _ in 0..rng.below(RANDOM_DEPTH + 1) {
            let Some(&(rule, at)) = rng.one_of(&self.uses[head]) else { break };
            let rule = &skeleton.rules[rule];
            (head, form) = (rule.head, [&rule.body[..at], &form, &rule.body[at + 1..]].concat());
        }
        for _ in 0..rng.below(RANDOM_DEPTH * RANDOM_DEPTH + 1) {
            let calls =
                Vec::from_iter((0..form.len()).filter(|&at| !skeleton.is_terminal(form[at])));
            let Some(at) = rng.one_of(calls) else { break };
            let Some(&rule) = rng.one_of(&skeleton.rules_of[form[at]]) else { break };
            form.splice(at..=at, skeleton.rules[rule].body.iter().copied());
        }
        (head, form)
    }
}
