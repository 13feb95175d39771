//! What a claim makes of each letter.

use parikh_core::{Int, Letter};
use parikh_kernel::{Claim, Fact, Scope, Set, Term};
use rustc_hash::FxHashMap;

/// Whether the order of the letters of a word can matter to it.
pub(crate) fn minds_order(claim: &Claim) -> bool {
    claim.scope != Scope::Whole
        || claim.terms.iter().any(|term| matches!(term, Term::Read(..)))
        || !claim.facts.iter().all(Fact::is_arithmetic)
}

/// For each letter, whether the claim singles it out. The others are those that it counts nowhere
/// and that its automata treat like most letters.
pub(crate) fn singled_out(claim: &Claim, letters: usize) -> Vec<bool> {
    let mut effects: Vec<Vec<(usize, Int)>> = vec![Vec::new(); letters];
    let mut is_named = vec![false; letters];
    for term in &claim.terms {
        match term {
            Term::Count(_, letter) => is_named[*letter] = true,
            Term::Length(_) => {}
            Term::Read(counter, _) => {
                for edge in counter.edges.iter().flatten().filter(|edge| edge.letter < letters) {
                    effects[edge.letter].push((edge.to, edge.weight.total()));
                }
            }
        }
    }
    for fact in &claim.facts {
        let Fact::Member(_, language) = fact else { continue };
        for (letter, effect) in effects.iter_mut().enumerate() {
            effect.extend((0..language.states()).map(|at| (language.step(at, letter), Int::ZERO)));
        }
    }
    if let Scope::Derivable(word) = &claim.scope {
        word.iter().for_each(|&letter| is_named[letter] = true);
    }
    match claim.comparison().map(|own| &own.sets[1]) {
        Some(Set::Nested(brackets)) => {
            brackets.0.iter().flatten().for_each(|&it| is_named[it] = true)
        }
        Some(_) => is_named.fill(true),
        None => {}
    }
    let mut alike: FxHashMap<&[(usize, Int)], usize> = FxHashMap::default();
    for effect in &effects {
        *alike.entry(effect).or_default() += 1;
    }
    let most = alike.values().copied().max().unwrap_or(0);
    let is_rare = |letter: Letter| {
        let effect = &effects[letter][..];
        alike[effect] < most || most == 1 && !effect.is_empty()
    };
    (0..letters).map(|letter| is_named[letter] || is_rare(letter)).collect()
}
