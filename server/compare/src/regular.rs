//! Guesses automata from short words.

use indexmap::IndexMap;
use parikh_automata::Dfa;
use parikh_core::efforts::comparison::{MOST_LEARNED_STATES, NARROWINGS};
use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{Guesses, Skeleton};

use crate::{Node, Table, Words};

/// An automaton for a language that has these words of each length, if it looks regular. Two prefixes
/// lead to one state if the same short words can follow them.
pub fn learned(
    words: &Words,
    sets: &[Node],
    letters: usize,
    budget: &Budget,
) -> Result<Option<Dfa>, Exhausted> {
    let looks_ahead = sets.len().div_ceil(2).max(1);
    let Some(first) = sets.get(..looks_ahead) else { return Ok(None) };
    // With each state go all known words that can follow its first prefix.
    let mut states = IndexMap::from([(first.to_vec(), sets.to_vec())]);
    let mut next: Vec<Vec<usize>> = Vec::new();
    while let Some((_, following)) = states.get_index(next.len()) {
        let (following, mut row) = (following.clone(), Vec::new());
        for letter in 0..letters {
            budget.spend(8 * following.len())?;
            let mut later =
                Vec::from_iter(following[1..].iter().map(|&it| words.after(it, letter)));
            if later.iter().all(|&it| it == Node::NONE) {
                later = vec![Node::NONE; sets.len() + 1];
            }
            let Some(key) = later.get(..looks_ahead) else { return Ok(None) };
            let entry = states.entry(key.to_vec());
            row.push(entry.index());
            entry.or_insert(later);
        }
        if states.len() > MOST_LEARNED_STATES {
            return Ok(None);
        }
        next.push(row);
    }
    let accepts = |&state: &usize| states[state][0] != Node::NONE;
    Ok(Some(Dfa::explore(letters, 0, |&state, letter| next[state][letter], accepts, budget)?))
}

/// For each symbol of a context-free grammar, a guess that shows that its start derives `language`.
pub fn guesses(
    skeleton: &Skeleton,
    table: &Table,
    words: &Words,
    language: &Dfa,
    budget: &Budget,
) -> Result<Option<Vec<Option<Dfa>>>, Exhausted> {
    let (below, mut automata) = (skeleton.below(skeleton.start), vec![None; skeleton.symbols()]);
    if language.is_accepting(0) && !skeleton.is_nullable(skeleton.start) {
        return Ok(None);
    }
    for &symbol in &below {
        automata[symbol] = learned(words, &table.sets(symbol), skeleton.terminals, budget)?;
    }
    automata[skeleton.start] = Some(match &automata[skeleton.start] {
        Some(own) => own.combine(language, |a, b| a || b, budget)?,
        None => language.clone(),
    });
    let mut guesses = Guesses { skeleton, automata };
    // A nonterminal that does not look regular gets what its rules make of the others.
    for &symbol in below.iter().rev() {
        if guesses.automata[symbol].is_none() {
            guesses.automata[symbol] = Some(guesses.made(symbol, budget)?);
        }
    }
    for _ in 0..NARROWINGS {
        let mut is_stable = true;
        for &symbol in below.iter().rev() {
            let made = guesses.made(symbol, budget)?;
            let Some(guess) = &mut guesses.automata[symbol] else { continue };
            if !Guesses::covers(&made, guess, budget)? {
                (*guess, is_stable) = (guess.intersection(&made, budget)?, false);
            }
            if symbol == skeleton.start && !Guesses::covers(guess, language, budget)? {
                return Ok(None);
            }
        }
        if is_stable {
            return Ok(Some(guesses.automata));
        }
    }
    Ok(None)
}
