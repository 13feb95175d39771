//! Hopcroft's partition refinement.

use std::ops::Range;

use parikh_core::{Budget, Exhausted};

use crate::Letter;

/// A transition, as its target knows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Incoming {
    letter: Letter,
    from: usize,
}

/// For each state of a complete automaton, the number of its class of equivalent states.
pub(crate) fn classes(
    letters: usize,
    next: &[u32],
    accepting: &[bool],
    budget: &Budget,
) -> Result<Vec<usize>, Exhausted> {
    let count = accepting.len();
    let mut incoming = vec![Vec::new(); count];
    for (at, &to) in next.iter().enumerate() {
        incoming[to as usize].push(Incoming { letter: at % letters, from: at / letters });
    }
    let mut partition = Partition {
        states: (0..count).collect(),
        place: (0..count).collect(),
        class: vec![0; count],
        blocks: vec![Block { range: 0..count, marked: 0 }],
    };
    partition.split((0..count).filter(|&state| accepting[state]));
    // A split gives the smaller half a new number, so each state is in a splitter logarithmically
    // often.
    let mut splitter = 1;
    while let Some(block) = partition.blocks.get(splitter) {
        let members = &partition.states[block.range.clone()];
        let mut edges: Vec<Incoming> =
            members.iter().flat_map(|&state| &incoming[state]).copied().collect();
        budget.spend(4 * edges.len() + 1)?;
        edges.sort_unstable();
        for same_letter in edges.chunk_by(|a, b| a.letter == b.letter) {
            partition.split(same_letter.iter().map(|edge| edge.from));
        }
        splitter += 1;
    }
    Ok(partition.class)
}

/// The states of one class.
#[derive(Clone)]
struct Block {
    range: Range<usize>,
    /// How many at its front are marked.
    marked: usize,
}

struct Partition {
    /// Block by block.
    states: Vec<usize>,
    /// Where each state is in that list.
    place: Vec<usize>,
    class: Vec<usize>,
    blocks: Vec<Block>,
}

impl Partition {
    /// Parts the marked states of each block from the others.
    fn split(&mut self, marked: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in marked {
            let block = &mut self.blocks[self.class[state]];
            if block.marked == 0 {
                touched.push(self.class[state]);
            }
            let other = self.states[block.range.start + block.marked];
            block.marked += 1;
            self.states.swap(self.place[state], self.place[other]);
            self.place.swap(state, other);
        }
        for class in touched {
            let Block { range, marked } = self.blocks[class].clone();
            let mut halves = [range.start..range.start + marked, range.start + marked..range.end];
            halves.sort_by_key(Range::len);
            let [small, large] = halves;
            self.blocks[class] = Block { range: large, marked: 0 };
            if small.is_empty() {
                continue;
            }
            for &state in &self.states[small.clone()] {
                self.class[state] = self.blocks.len();
            }
            self.blocks.push(Block { range: small, marked: 0 });
        }
    }
}
