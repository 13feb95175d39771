//! The shortest solutions, without a graph.
//!
//! Once the lengths are fixed, the equations only say which positions hold the same letter. Going
//! through the lengths lists the solutions in order, but can never tell that there are no more.

use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted};
use parikh_grammar::ShortestWords;

use crate::{Problem, Symbol};

/// The first `count` solutions of at most `longest` letters in all, as words of
/// [`crate::Graph::grammar`].
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed).
pub fn shortest_solutions(
    problem: &Problem,
    count: usize,
    longest: usize,
    budget: &Budget,
) -> ShortestWords {
    shortest_solutions_where(problem, count, longest, |_| true, budget)
}

/// Likewise, among the solutions whose values are `wanted`.
pub fn shortest_solutions_where(
    problem: &Problem,
    count: usize,
    longest: usize,
    wanted: impl Fn(&[&[Letter]]) -> bool,
    budget: &Budget,
) -> ShortestWords {
    problem.assert_well_formed();
    let longest = if problem.variables() == 0 { 0 } else { longest };
    let mut words = Vec::new();
    for total in 0..=longest {
        if words.len() == count {
            break;
        }
        let (mut found, room) = (Vec::new(), count - words.len());
        let unfinished =
            solutions_of_length(problem, total, room, &wanted, budget, &mut found).err();
        keep_first(&mut found, room);
        words.extend(found);
        if unfinished.is_some() {
            return ShortestWords { words, unfinished };
        }
    }
    ShortestWords { words, unfinished: None }
}

/// Adds to `words` the first `count` solutions of this length, and perhaps others.
fn solutions_of_length(
    problem: &Problem,
    total: usize,
    count: usize,
    wanted: &impl Fn(&[&[Letter]]) -> bool,
    budget: &Budget,
    words: &mut Vec<Vec<Letter>>,
) -> Result<(), Exhausted> {
    // The value of `x` takes the positions from `cuts[x]` to `cuts[x + 1]`.
    let mut cuts = vec![0; problem.variables() + 1];
    cuts[problem.variables()] = total;
    loop {
        if let Some(sources) = sources(problem, &cuts, budget)? {
            fillings(problem, &cuts, &sources, count, wanted, budget, words)?;
        }
        if words.len() / 2 > count {
            keep_first(words, count);
        }
        let Some(moved) = (1..problem.variables()).rfind(|&x| cuts[x] < total) else {
            return Ok(());
        };
        let further = cuts[moved] + 1;
        cuts[moved..problem.variables()].fill(further);
    }
}

/// For each letter and then each position, the first of those that it must equal. `None` means
/// a clash.
fn sources(
    problem: &Problem,
    cuts: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Exhausted> {
    let cells = |symbol: &Symbol| match *symbol {
        Symbol::Letter(letter) => letter.into()..usize::from(letter) + 1,
        Symbol::Variable(x) => {
            problem.letters + cuts[usize::from(x)]..problem.letters + cuts[usize::from(x) + 1]
        }
    };
    budget.spend(
        cuts.len() + problem.equations.iter().map(|equation| equation.len()).sum::<usize>(),
    )?;
    let length = |side: &[Symbol]| side.iter().map(|symbol| cells(symbol).len()).sum::<usize>();
    if problem.equations.iter().any(|equation| length(&equation.0[0]) != length(&equation.0[1])) {
        return Ok(None);
    }
    let mut sources: Vec<usize> = (0..problem.letters + cuts[problem.variables()]).collect();
    budget.spend(sources.len())?;
    for [left, right] in problem.equations.iter().map(|equation| &equation.0) {
        for (a, b) in left.iter().flat_map(cells).zip(right.iter().flat_map(cells)) {
            budget.spend(2)?;
            let (a, b) = (root(&mut sources, a), root(&mut sources, b));
            if a != b && a.max(b) < problem.letters {
                return Ok(None);
            }
            sources[a.max(b)] = a.min(b);
        }
    }
    Ok(Some((0..sources.len()).map(|cell| root(&mut sources, cell)).collect()))
}

/// Adds the first `count` ways to choose the free letters that meet the constraints.
fn fillings(
    problem: &Problem,
    cuts: &[usize],
    sources: &[usize],
    count: usize,
    wanted: &impl Fn(&[&[Letter]]) -> bool,
    budget: &Budget,
    words: &mut Vec<Vec<Letter>>,
) -> Result<(), Exhausted> {
    let free: Vec<usize> =
        (problem.letters..sources.len()).filter(|&cell| sources[cell] == cell).collect();
    let mut chosen: Vec<Letter> =
        (0..sources.len()).map(|cell| if cell < problem.letters { cell } else { 0 }).collect();
    let earlier = words.len();
    while words.len() - earlier < count {
        budget.spend(4 * (sources.len() + cuts.len()))?;
        let letters: Vec<Letter> =
            sources[problem.letters..].iter().map(|&source| chosen[source]).collect();
        let values: Vec<&[Letter]> =
            cuts.windows(2).map(|ends| &letters[ends[0]..ends[1]]).collect();
        let fault =
            (0..values.len()).find_map(|x| Some(cuts[x] + rejected_prefix(problem, x, values[x])?));
        if fault.is_none() && wanted(&values) {
            words.push(values.join(&problem.letters));
        }
        // Count upwards, in the last free letter that can make a difference.
        let end = problem.letters + fault.unwrap_or(letters.len());
        let Some(at) =
            free.iter().rposition(|&cell| cell < end && chosen[cell] + 1 < problem.letters)
        else {
            break;
        };
        chosen[free[at]] += 1;
        for &cell in &free[at + 1..] {
            chosen[cell] = 0;
        }
    }
    Ok(())
}

/// If a value breaks its constraint: the length of a prefix that is to blame.
fn rejected_prefix(problem: &Problem, variable: usize, value: &[Letter]) -> Option<usize> {
    let (dfa, mut state) = (problem.constraints[variable].as_ref()?, 0);
    for (read, &letter) in value.iter().enumerate() {
        if dfa.is_dead(state) {
            return Some(read);
        }
        state = dfa.step(state, letter);
    }
    (!dfa.is_accepting(state)).then_some(value.len())
}

fn keep_first(words: &mut Vec<Vec<Letter>>, count: usize) {
    words.sort_unstable();
    words.truncate(count);
}

/// The first cell of the class of `cell`, in a union-find forest.
fn root(sources: &mut [usize], mut cell: usize) -> usize {
    while sources[cell] != cell {
        sources[cell] = sources[sources[cell]];
        cell = sources[cell];
    }
    cell
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_length_keeps_its_solutions() {
        let problem = Problem { letters: 1000, equations: Vec::new(), constraints: vec![None] };
        let list = shortest_solutions(&problem, 500, 9, &Budget::unlimited().with_steps(400_000));
        assert!(list.unfinished.is_some() && list.words.len() > 50, "{list:?}");
    }
}
