//! Hopcroft's partition refinement.

use std::ops::Range;

use parikh_sets::{Budget, Exhausted};

/// For each state of a complete automaton, the number of its class of equivalent states.
pub(crate) fn classes(
    letters: usize,
    next: &[u32],
    accepting: &[bool],
    budget: &Budget,
) -> Result<Vec<usize>, Exhausted> {
    let count = accepting.len();
    let mut incoming = vec![Vec::new(); count];
    next.iter()
        .enumerate()
        .for_each(|(at, &to)| incoming[to as usize].push((at % letters, at / letters)));
    let mut partition = Partition {
        states: (0..count).collect(),
        place: (0..count).collect(),
        class: vec![0; count],
        blocks: std::iter::once((0..count, 0)).collect(),
    };
    partition.split((0..count).filter(|&state| accepting[state]));
    // A split gives the smaller half a new number, so each state is in a splitter logarithmically often.
    let mut splitter = 1;
    while let Some((block, _)) = partition.blocks.get(splitter) {
        let members = &partition.states[block.clone()];
        let mut sources: Vec<(usize, usize)> =
            members.iter().flat_map(|&state| &incoming[state]).copied().collect();
        budget.spend(4 * sources.len() + 1)?;
        sources.sort_unstable();
        for same_letter in sources.chunk_by(|a, b| a.0 == b.0) {
            partition.split(same_letter.iter().map(|source| source.1));
        }
        splitter += 1;
    }
    Ok(partition.class)
}

struct Partition {
    states: Vec<usize>,
    place: Vec<usize>,
    class: Vec<usize>,
    /// A range of `states`, and how many at its front are marked.
    blocks: Vec<(Range<usize>, usize)>,
}

impl Partition {
    fn split(&mut self, marked: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in marked {
            let (range, front) = &mut self.blocks[self.class[state]];
            touched.extend((*front == 0).then_some(self.class[state]));
            let other = self.states[range.start + *front];
            *front += 1;
            self.states.swap(self.place[state], self.place[other]);
            self.place.swap(state, other);
        }
        for block in touched {
            let (range, front) = self.blocks[block].clone();
            let mut halves = [range.start..range.start + front, range.start + front..range.end];
            halves.sort_by_key(Range::len);
            let [small, large] = halves;
            self.blocks[block] = (large, 0);
            if !small.is_empty() {
                self.states[small.clone()]
                    .iter()
                    .for_each(|&state| self.class[state] = self.blocks.len());
                self.blocks.push((small, 0));
            }
        }
    }
}
