//! Earley's parser, with Aycock and Horspool's way around the empty word.
//!
//! A *dot* is a place in a rule. A column has for each dot the set of positions at which the rule can
//! have begun, 64 to a block, so that one completion moves many at once.

use std::collections::VecDeque;
use std::ops::Range;

use parikh_core::efforts::comparison::LONGEST_DERIVATION;
use parikh_core::{Budget, Exhausted, Letter};
use parikh_inclusion::{Skeleton, Symbol};

use crate::profile::{Mask, Profiles, mask};

/// The number of a block, and its positions.
type Block = (usize, u64);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dot {
    /// Before this symbol.
    Before(Symbol),
    /// At the end of a rule for this one.
    End(Symbol),
    /// One more for each nonterminal, at which its rules meet once they are done.
    Done(Symbol),
}

/// Parses words of one context-free grammar.
pub struct Parser {
    skeleton: Skeleton,
    /// The first ones are [`Dot::Done`], by their symbols.
    dots: Vec<Dot>,
    /// For each rule: its first dot, and the letters that it can begin with.
    entries: Vec<(usize, Mask)>,
    /// For each dot, its blocks in the column that is being made.
    scratch: Vec<Vec<u64>>,
}

#[derive(Default)]
struct Column {
    /// In order. Each has a dot, its number, and its blocks.
    items: Vec<(Dot, usize, Range<usize>)>,
    blocks: Vec<Block>,
}

impl Column {
    fn at(&self, dot: Dot) -> impl Iterator<Item = (usize, &[Block])> {
        let from = &self.items[self.items.partition_point(|item| item.0 < dot)..];
        from.iter()
            .take_while(move |item| item.0 == dot)
            .map(|item| (item.1, &self.blocks[item.2.clone()]))
    }
}

fn positions((block, mut bits): Block) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(64 * block + bit)
    })
}

fn block_of(position: usize) -> Block {
    (position / 64, 1 << (position % 64))
}

/// What the parser has made of one word.
pub struct Chart<'a> {
    parser: &'a Parser,
    word: &'a [Letter],
    /// One for each prefix that some word of the language has.
    columns: Vec<Column>,
}

impl Parser {
    /// For the words of the start symbol.
    pub fn new(skeleton: &Skeleton) -> Self {
        let (profiles, mut entries) = (Profiles::new(skeleton), Vec::new());
        let mut dots = Vec::from_iter((0..skeleton.symbols()).map(Dot::Done));
        for rule in &skeleton.rules {
            entries.push((dots.len(), profiles.of_form(&rule.body).first));
            dots.extend(rule.body.iter().copied().map(Dot::Before).chain([Dot::End(rule.head)]));
        }
        Self { skeleton: skeleton.clone(), scratch: vec![Vec::new(); dots.len()], dots, entries }
    }

    /// It stops at the first letter that cannot follow.
    pub fn parse<'a>(
        &'a mut self,
        word: &'a [Letter],
        budget: &Budget,
    ) -> Result<Chart<'a>, Exhausted> {
        let (mut columns, mut seeds) = (Vec::new(), Vec::new());
        let mut predicted = vec![usize::MAX; self.skeleton.symbols()];
        budget.spend(predicted.len() / 16)?;
        while columns.is_empty() || !seeds.is_empty() {
            let next = word.get(columns.len()).copied();
            let column = self.column(&columns, &seeds, next, &mut predicted, budget)?;
            seeds.clear();
            for (dot, blocks) in next.into_iter().flat_map(|letter| column.at(Dot::Before(letter)))
            {
                seeds.extend(blocks.iter().map(|&block| (dot + 1, block)));
            }
            columns.push(column);
        }
        Ok(Chart { parser: self, word, columns })
    }

    /// `predicted` has for each nonterminal the last column in which its rules were begun.
    fn column(
        &mut self,
        earlier: &[Column],
        seeds: &[(usize, Block)],
        next: Option<Letter>,
        predicted: &mut [usize],
        budget: &Budget,
    ) -> Result<Column, Exhausted> {
        let (here, ahead) = (earlier.len(), next.map_or(0, mask));
        let Self { skeleton, dots, entries, scratch } = self;
        let (mut pending, mut touched, mut work) = (Vec::new(), Vec::new(), 0);
        let mut add = |pending: &mut Vec<_>, dot: usize, (block, bits): Block| {
            let own = &mut scratch[dot];
            if own.len() <= block {
                own.resize(block + 1, 0);
            }
            let new = bits & !own[block];
            if new != 0 {
                touched.extend((own[block] == 0).then_some((dots[dot], dot, block)));
                own[block] |= new;
                pending.push((dot, (block, new)));
            }
        };
        let mut wanted = Vec::from_iter((here == 0).then_some(skeleton.start));
        seeds.iter().for_each(|&(dot, block)| add(&mut pending, dot, block));
        loop {
            while let Some(symbol) = wanted.pop() {
                if std::mem::replace(&mut predicted[symbol], here) != here {
                    work += skeleton.rules_of[symbol].len();
                    for &rule in
                        skeleton.rules_of[symbol].iter().filter(|&&it| entries[it].1 & ahead != 0)
                    {
                        add(&mut pending, entries[rule].0, block_of(here));
                    }
                }
            }
            let Some((dot, block)) = pending.pop() else { break };
            work += 8;
            match dots[dot] {
                Dot::Before(symbol) => {
                    wanted.push(symbol);
                    if skeleton.is_nullable(symbol) {
                        add(&mut pending, dot + 1, block);
                    }
                }
                Dot::End(head) => add(&mut pending, head, block),
                Dot::Done(head) => {
                    for column in positions(block).filter_map(|origin| earlier.get(origin)) {
                        for (waiting, blocks) in column.at(Dot::Before(head)) {
                            work += 2 + blocks.len() / 2;
                            blocks.iter().for_each(|&block| add(&mut pending, waiting + 1, block));
                        }
                    }
                }
            }
        }
        touched.sort_unstable();
        let mut column = Column::default();
        for own in touched.chunk_by(|a, b| a.1 == b.1) {
            let (first, (kind, dot, _)) = (column.blocks.len(), own[0]);
            column
                .blocks
                .extend(own.iter().map(|it| (it.2, std::mem::take(&mut scratch[dot][it.2]))));
            column.items.push((kind, dot, first..column.blocks.len()));
        }
        budget.spend(16 + work).map(|()| column)
    }
}

/// A symbol, and the part of the word that it yields.
type Part = (Symbol, Range<usize>);

impl Chart<'_> {
    /// Whether the grammar derives the word.
    pub fn is_accepted(&self) -> bool {
        let skeleton = &self.parser.skeleton;
        match self.word.len() {
            0 => skeleton.is_nullable(skeleton.start),
            length => self.columns.len() > length && self.has(length, skeleton.start, 0),
        }
    }

    /// The length of the longest prefix that some word of the language has, if it has any word.
    pub fn longest_prefix(&self) -> Option<usize> {
        let skeleton = &self.parser.skeleton;
        (!skeleton.rules_of[skeleton.start].is_empty()).then(|| self.columns.len() - 1)
    }

    fn blocks(&self, column: usize, dot: usize) -> &[Block] {
        let Column { items, blocks } = &self.columns[column];
        let found =
            items.binary_search_by_key(&(self.parser.dots[dot], dot), |item| (item.0, item.1));
        found.map_or(&[], |at| &blocks[items[at].2.clone()])
    }

    fn has(&self, column: usize, dot: usize, origin: usize) -> bool {
        let (blocks, (block, bit)) = (self.blocks(column, dot), block_of(origin));
        blocks.binary_search_by_key(&block, |it| it.0).is_ok_and(|at| blocks[at].1 & bit != 0)
    }

    /// The rules of a leftmost derivation of the word, which must be accepted.
    pub fn derivation(&self, budget: &Budget) -> Result<Vec<usize>, Exhausted> {
        let skeleton = &self.parser.skeleton;
        let (mut rules, mut pending) =
            (Vec::new(), vec![(skeleton.start, 0..self.word.len(), Vec::new())]);
        // With each part goes what is left of its plan: the next rules, last first.
        while let Some((symbol, span, mut plan)) = pending.pop() {
            budget.spend(16)?;
            if skeleton.is_terminal(symbol) {
                continue;
            }
            if plan.is_empty() {
                plan = self.plan(symbol, &span, budget)?;
            }
            let (rule, parts) = plan.pop().expect("an accepted word has a derivation");
            rules.push(rule);
            for (symbol, own) in parts.into_iter().rev() {
                let plan = if own == span { std::mem::take(&mut plan) } else { Vec::new() };
                pending.push((symbol, own, plan));
            }
            if rules.len() > LONGEST_DERIVATION {
                return Err(Exhausted::Size);
            }
        }
        Ok(rules)
    }

    /// The fewest rules that hand a part on whole, and then one that splits it. Any others could go
    /// round in a circle. The last comes first.
    fn plan(
        &self,
        symbol: Symbol,
        span: &Range<usize>,
        budget: &Budget,
    ) -> Result<Vec<(usize, Vec<Part>)>, Exhausted> {
        let skeleton = &self.parser.skeleton;
        let parts_around = |rule: usize, sole: usize| {
            let own = |(at, &part): (usize, &Symbol)| {
                (
                    part,
                    (if at > sole { span.end } else { span.start })..(if at < sole {
                        span.start
                    } else {
                        span.end
                    }),
                )
            };
            (rule, Vec::from_iter(skeleton.rules[rule].body.iter().enumerate().map(own)))
        };
        if span.is_empty() {
            return Ok(Vec::from_iter(
                skeleton.vanishing[symbol].map(|rule| parts_around(rule, 0)),
            ));
        }
        let (mut pending, mut seen) = (VecDeque::from([(symbol, Vec::new())]), vec![symbol]);
        while let Some((head, way)) = pending.pop_front() {
            for &rule in &skeleton.rules_of[head] {
                let body = &skeleton.rules[rule].body;
                budget.spend(8 + way.len())?;
                if !self.has(span.end, self.parser.entries[rule].0 + body.len(), span.start) {
                    continue;
                }
                if let Some(parts) = self.split(rule, span, budget)? {
                    let earlier =
                        way.into_iter().rev().map(|(rule, sole)| parts_around(rule, sole));
                    return Ok([(rule, parts)].into_iter().chain(earlier).collect());
                }
                for sole in skeleton.sole_places(body) {
                    if self.has(span.end, body[sole], span.start) && !seen.contains(&body[sole]) {
                        seen.push(body[sole]);
                        pending.push_back((body[sole], [&way[..], &[(rule, sole)]].concat()));
                    }
                }
            }
        }
        Ok(Vec::new())
    }

    /// Shares a span among the symbols of a rule, so that no nonterminal gets all of it.
    fn split(
        &self,
        rule: usize,
        span: &Range<usize>,
        budget: &Budget,
    ) -> Result<Option<Vec<Part>>, Exhausted> {
        let skeleton = &self.parser.skeleton;
        let (mut parts, mut end) = (Vec::new(), span.end);
        for (at, &symbol) in skeleton.rules[rule].body.iter().enumerate().rev() {
            let dot = self.parser.entries[rule].0 + at;
            let fits = |&start: &usize| start >= span.start && self.has(start, dot, span.start);
            let start = if skeleton.is_terminal(symbol) {
                end.checked_sub(1).filter(|&start| self.word[start] == symbol).filter(fits)
            } else {
                let blocks = self.blocks(end, symbol);
                budget.spend(16 * blocks.len())?;
                let starts = blocks.iter().rev().flat_map(|&block| positions(block));
                let proper = starts.filter(|&start| start < end && (start..end) != *span);
                proper.chain(skeleton.is_nullable(symbol).then_some(end)).find(fits)
            };
            let Some(start) = start else { return Ok(None) };
            parts.push((symbol, start..end));
            end = start;
        }
        parts.reverse();
        Ok((end == span.start).then_some(parts))
    }
}
