//! Folds a form into the right side of a lemma, by parsing it with the rules and the guesses.
//!
//! The chart is a graph. The form is a path of *edges*, each with a symbol, and a fold adds another
//! path beside the one that it replaces. One with several symbols brings new points.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use parikh_core::efforts::comparison::{LONGEST_FORM, MOST_EDGES, NEAREST_NONTERMINALS};
use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{Border, By, Fold, Form, Pair, Production, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::guessing::{Guesses, Reach};

#[derive(Clone, Copy)]
struct Edge {
    symbol: Symbol,
    from: usize,
    to: usize,
    /// The step that has made it, unless it is of the form.
    step: Option<usize>,
}

/// A fold, as the edges that it replaces and how many it makes.
struct Step {
    by: By,
    parts: Vec<usize>,
    made: usize,
}

/// A rule whose first symbols are a path.
#[derive(Clone)]
struct Begun {
    rule: usize,
    from: usize,
    parts: Vec<usize>,
}

struct Chart<'a, 'p> {
    pair: &'p Pair,
    form: &'a Form,
    /// That of the lemma which is being proved.
    rank: u8,
    /// The nonterminals that may be made.
    near: FxHashSet<Symbol>,
    /// Their rules, by the first symbol.
    starting: FxHashMap<Symbol, Vec<usize>>,
    borders: Vec<Border>,
    edges: Vec<Edge>,
    steps: Vec<Step>,
    /// So many edges have met the rules.
    seen: usize,
    /// For each point, those of them that leave it.
    leaving: Vec<Vec<usize>>,
    /// By the point at which they end, and the symbol that they wait for.
    waiting: FxHashMap<(usize, Symbol), Vec<Begun>>,
    /// A rule, so many symbols of it, and two points.
    begun: FxHashSet<[usize; 4]>,
    /// The symbols of each path that has been added, and its two ends.
    known: FxHashSet<(Rc<[Symbol]>, usize, usize)>,
    budget: &'a Budget,
}

/// The guess to use on `left`, whose symbols are the `is_smaller` ones, in the proof of one of this rank.
fn usable(
    guesses: &mut Guesses,
    [left, right]: [&[Symbol]; 2],
    is_smaller: impl Fn(usize) -> bool,
    is_shorter: bool,
    rank: u8,
) -> Option<usize> {
    let (own, skeleton, mut best) = (guesses.rank(left), &guesses.pair.skeleton, None);
    for pivot in (0..left.len()).filter(|&at| !skeleton.is_terminal(left[at])) {
        if is_shorter || own < rank || own == rank && is_smaller(pivot) {
            let guess = guesses.number(left, right, pivot);
            if guesses.all[guess].is_proved || best.is_none() && !guesses.all[guess].has_failed {
                best = Some(guess);
            }
        }
    }
    best
}

/// Steps that turn `form` into the right side of a guess, if some are found.
pub(super) fn fold(
    form: &Form,
    guess: usize,
    guesses: &mut Guesses,
    budget: &Budget,
) -> Result<Option<Vec<Fold>>, Exhausted> {
    let (right, rank) = (guesses.all[guess].right.clone(), guesses.all[guess].rank);
    if let [head] = right[..]
        && let Some(folds) = by_a_like_rule(form, head, rank, guesses, budget)?
    {
        return Ok(Some(folds));
    }
    if form.symbols.len() > LONGEST_FORM {
        return Ok(None);
    }
    let mut chart = Chart::new(guesses.pair, form, &right, rank, budget)?;
    for reach in [Reach::Twins, Reach::Pairs, Reach::Triples]
        .into_iter()
        .filter(|&it| it <= guesses.reach)
        .collect::<Vec<_>>()
    {
        // The paths that lie within so many edges have been offered all guesses of this reach.
        let mut tried = 0;
        loop {
            chart.apply_rules()?;
            if let Some(path) = chart.path(0, &right) {
                return Ok(Some(chart.folds(path)));
            }
            if tried == chart.edges.len() || chart.edges.len() > MOST_EDGES {
                break;
            }
            let old = std::mem::replace(&mut tried, chart.edges.len());
            chart.apply_borrowed_rules(guesses)?;
            chart.apply_guesses(old, reach, guesses)?;
        }
    }
    Ok(None)
}

/// Most rules of a changed grammar are as they were, and need no chart.
fn by_a_like_rule(
    form: &Form,
    head: Symbol,
    rank: u8,
    guesses: &mut Guesses,
    budget: &Budget,
) -> Result<Option<Vec<Fold>>, Exhausted> {
    let (skeleton, mut alike) = (&guesses.pair.skeleton, Vec::new());
    budget.spend(2 * skeleton.rules_of[head].len())?;
    for &rule in &skeleton.rules_of[head] {
        let body = &skeleton.rules[rule].body;
        let likeness =
            || form.symbols.iter().zip(body).map(|(&one, &other)| guesses.likeness(one, other));
        if body.len() == form.symbols.len() && likeness().all(|likeness| likeness > 0) {
            alike.push((std::cmp::Reverse(likeness().sum::<usize>()), rule));
        }
    }
    alike.sort_unstable();
    'rules: for (_, rule) in alike {
        let mut folds = Vec::new();
        for (at, (&left, &right)) in form.symbols.iter().zip(&skeleton.rules[rule].body).enumerate()
        {
            if left == right {
                continue;
            }
            let sides = [&[left][..], &[right]];
            let is_likely = guesses.seems_to_lie_in(sides[0], sides[1], budget)?;
            match is_likely.then(|| usable(guesses, sides, |_| form.is_smaller[at], false, rank)) {
                Some(Some(guess)) => folds.push(Fold { at, by: By::Lemma(guess) }),
                _ => continue 'rules,
            }
        }
        folds.push(Fold { at: 0, by: By::Rule(rule) });
        return Ok(Some(folds));
    }
    Ok(None)
}

impl<'a, 'p> Chart<'a, 'p> {
    fn new(
        pair: &'p Pair,
        form: &'a Form,
        right: &[Symbol],
        rank: u8,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let skeleton = &pair.skeleton;
        let is_call = |symbol: &Symbol| !skeleton.is_terminal(*symbol);
        let mut near = IndexSet::<Symbol>::from_iter(right.iter().copied().filter(is_call));
        let (mut starting, mut done) = (FxHashMap::<Symbol, Vec<usize>>::default(), 0);
        while let Some(&head) = near.get_index(done) {
            budget.spend(16 * skeleton.rules_of[head].len())?;
            for &rule in &skeleton.rules_of[head] {
                let body = &skeleton.rules[rule].body;
                body.iter()
                    .take(1)
                    .for_each(|&first| starting.entry(first).or_default().push(rule));
                if done < NEAREST_NONTERMINALS {
                    near.extend(body.iter().copied().filter(is_call));
                }
            }
            done += 1;
        }
        let edge = |(at, &symbol)| Edge { symbol, from: at, to: at + 1, step: None };
        let edges = Vec::from_iter(form.symbols.iter().enumerate().map(edge));
        let known = edges.iter().map(|it| (Rc::from([it.symbol]), it.from, it.to)).collect();
        let (borders, leaving, steps, waiting, begun) = Default::default();
        let near = near.into_iter().collect();
        let mut chart = Self {
            pair,
            form,
            rank,
            near,
            starting,
            borders,
            edges,
            steps,
            seen: 0,
            leaving,
            waiting,
            begun,
            known,
            budget,
        };
        for border in pair.borders(Border::default(), &form.symbols, Border::default()) {
            chart.add_point(border);
        }
        Ok(chart)
    }

    fn add_point(&mut self, border: Border) -> usize {
        let (point, skeleton) = (self.borders.len(), &self.pair.skeleton);
        self.borders.push(border);
        self.leaving.push(Vec::new());
        let mut empty =
            Vec::from_iter(self.near.iter().filter_map(|&head| skeleton.vanishing[head]));
        empty.retain(|&rule| skeleton.rules[rule].body.is_empty());
        empty.sort_unstable();
        for rule in empty {
            self.add(By::Rule(rule), Vec::new(), [skeleton.rules[rule].head].into(), [point; 2]);
        }
        point
    }

    /// A path of `symbols` beside that of `parts`, unless there is one already.
    fn add(&mut self, by: By, parts: Vec<usize>, symbols: Rc<[Symbol]>, [from, to]: [usize; 2]) {
        if !self.known.insert((symbols.clone(), from, to)) {
            return;
        }
        let (step, mut points) = (Some(self.steps.len()), vec![from]);
        self.steps.push(Step { by, parts, made: symbols.len() });
        if symbols.len() > 1 {
            let borders = self.pair.borders(self.borders[from], &symbols, self.borders[to]);
            points.extend(borders[1..symbols.len()].iter().map(|&border| self.add_point(border)));
        }
        points.push(to);
        for (&symbol, ends) in symbols.iter().zip(points.windows(2)) {
            self.edges.push(Edge { symbol, from: ends[0], to: ends[1], step });
        }
    }

    fn apply_rules(&mut self) -> Result<(), Exhausted> {
        while let Some(&Edge { symbol, from, .. }) = self.edges.get(self.seen) {
            let edge = self.seen;
            self.seen += 1;
            self.leaving[from].push(edge);
            let starting = self.starting.get(&symbol).into_iter().flatten();
            let fresh = starting.map(|&rule| Begun { rule, from, parts: Vec::new() });
            let waiting = self.waiting.get(&(from, symbol)).into_iter().flatten().cloned();
            let mut pending = Vec::from_iter(fresh.chain(waiting).map(|begun| (begun, edge)));
            while let Some((mut begun, edge)) = pending.pop() {
                self.budget.spend(40)?;
                begun.parts.push(edge);
                let (rule, to) = (&self.pair.skeleton.rules[begun.rule], self.edges[edge].to);
                if !self.begun.insert([begun.rule, begun.parts.len(), begun.from, to]) {
                    continue;
                }
                let Some(&next) = rule.body.get(begun.parts.len()) else {
                    self.add(
                        By::Rule(begun.rule),
                        begun.parts,
                        [rule.head].into(),
                        [begun.from, to],
                    );
                    continue;
                };
                self.budget.spend(self.leaving[to].len() / 2)?;
                let fitting = self.leaving[to].iter().filter(|&&it| self.edges[it].symbol == next);
                pending.extend(fitting.map(|&edge| (begun.clone(), edge)));
                self.waiting.entry((to, next)).or_default().push(begun);
            }
        }
        Ok(())
    }

    /// On each short path that has an edge from number `old` on.
    fn apply_guesses(
        &mut self,
        old: usize,
        reach: Reach,
        guesses: &mut Guesses,
    ) -> Result<(), Exhausted> {
        let skeleton = &self.pair.skeleton;
        let mut paths = Vec::from_iter((0..self.seen).map(|edge| vec![edge]));
        let mut done = 0;
        while let Some(path) = paths.get(done).cloned().filter(|_| self.edges.len() <= MOST_EDGES) {
            done += 1;
            let last = self.edges[path[path.len() - 1]];
            // Three symbols are only worth it around a terminal.
            let may_grow = match path.len() {
                1 => reach >= Reach::Pairs,
                2 => reach >= Reach::Triples && skeleton.is_terminal(last.symbol),
                _ => false,
            };
            if may_grow {
                self.budget.spend(8 * self.leaving[last.to].len())?;
                let is_loop = |edge: usize| self.edges[edge].from == self.edges[edge].to;
                let next = self.leaving[last.to].iter().map(|&edge| [&path[..], &[edge]].concat());
                paths.extend(next.filter(|it| {
                    it.iter().filter(|&&edge| !is_loop(edge)).count() >= 2 * it.len() - 3
                }));
            }
            if path.iter().any(|&edge| edge >= old) {
                self.apply_to(path, reach, guesses)?;
            }
        }
        Ok(())
    }

    fn apply_borrowed_rules(&mut self, guesses: &mut Guesses) -> Result<(), Exhausted> {
        for Production { head, body } in guesses.borrowed.clone().iter() {
            for from in (0..self.borders.len() * usize::from(self.near.contains(head))).rev() {
                // One path to each point that the symbols so far lead to.
                let mut paths = BTreeMap::from([(from, Vec::new())]);
                for &symbol in body {
                    for (point, path) in std::mem::take(&mut paths) {
                        self.budget.spend(8 + self.leaving[point].len())?;
                        for &edge in self.leaving[point]
                            .iter()
                            .filter(|&&it| self.edges[it].symbol == symbol)
                        {
                            paths
                                .entry(self.edges[edge].to)
                                .or_insert_with(|| [&path[..], &[edge]].concat());
                        }
                    }
                }
                for (to, path) in paths {
                    self.try_guess(&path, body, &Rc::from([*head]), [from, to], guesses);
                }
            }
        }
        Ok(())
    }

    fn try_guess(
        &mut self,
        path: &[usize],
        left: &[Symbol],
        right: &Rc<[Symbol]>,
        ends: [usize; 2],
        guesses: &mut Guesses,
    ) {
        let is_shorter =
            self.borders[ends[0]].follows_a_letter || self.borders[ends[1]].precedes_a_letter;
        let is_smaller = |at: usize| self.form.is_smaller.get(path[at]) == Some(&true);
        if !self.known.contains(&(right.clone(), ends[0], ends[1]))
            && let Some(guess) = usable(guesses, [left, right], is_smaller, is_shorter, self.rank)
        {
            self.add(By::Lemma(guess), path.to_vec(), right.clone(), ends);
        }
    }

    fn apply_to(
        &mut self,
        path: Vec<usize>,
        reach: Reach,
        guesses: &mut Guesses,
    ) -> Result<(), Exhausted> {
        let left = Vec::from_iter(path.iter().map(|&edge| self.edges[edge].symbol));
        let ends @ [from, to] = [self.edges[path[0]].from, self.edges[path[path.len() - 1]].to];
        if from == to || left.iter().all(|&symbol| self.pair.skeleton.is_terminal(symbol)) {
            return Ok(());
        }
        // New points only come beside the form itself, or there would be no end to them.
        let is_of_form = path.iter().any(|&edge| self.edges[edge].step.is_none())
            && from.max(to) <= self.form.symbols.len();
        for (_, right) in
            guesses.offers(&left, self.budget)?.iter().take_while(|offer| offer.0 <= reach)
        {
            self.budget.spend(16)?;
            let is_near = right
                .iter()
                .all(|it| self.near.contains(it) || self.pair.skeleton.is_terminal(*it));
            if is_near && (right.len() == 1 || is_of_form) {
                self.try_guess(&path, &left, right, ends, guesses);
            }
        }
        Ok(())
    }

    /// Edges with these symbols, from a point to the end of the form.
    fn path(&self, from: usize, symbols: &[Symbol]) -> Option<Vec<usize>> {
        let Some((&first, rest)) = symbols.split_first() else {
            return (from == self.form.symbols.len()).then(Vec::new);
        };
        let mut fitting =
            self.leaving[from].iter().filter(|&&edge| self.edges[edge].symbol == first);
        fitting.find_map(|&edge| Some([vec![edge], self.path(self.edges[edge].to, rest)?].concat()))
    }

    /// Undoes the steps of a path, the latest first. By then the edges of each stand side by side.
    fn folds(&self, mut path: Vec<usize>) -> Vec<Fold> {
        let mut folds = Vec::new();
        while let Some(latest) = path.iter().filter_map(|&edge| self.edges[edge].step).max() {
            let at =
                path.iter().position(|&edge| self.edges[edge].step == Some(latest)).unwrap_or(0);
            let Step { by, parts, made } = &self.steps[latest];
            path.splice(at..at + made, parts.iter().copied());
            folds.push(Fold { at, by: *by });
        }
        folds.reverse();
        folds
    }
}
