//! Lemmas about two grammars, each with a line for each case.

use parikh_checker::Tested;
use parikh_core::{Budget, Grammar};
use parikh_frontends::show;
use parikh_inclusion::{By, Case, Fold, Form, Lemma, Pair, Symbol};

use super::naming::Naming;
use crate::explain::entries::{LONG_TABLE, WIDTH};
use crate::markup::Markup;

struct Writer<'a> {
    pair: Pair,
    lemmas: &'a [Lemma],
    namings: &'a [Naming<'a>; 2],
    budget: &'a Budget,
}

pub(super) fn write(
    lemmas: &[Lemma],
    [left, right]: [&Grammar; 2],
    namings: &[Naming; 2],
    markup: &mut Markup,
    budget: &Budget,
) -> Tested {
    let writer = Writer { pair: Pair::of(left, right), lemmas, namings, budget };
    let (mut rows, mut plain) = (Vec::new(), 0);
    for (number, lemma) in lemmas.iter().enumerate() {
        let cases = writer.cases(lemma)?;
        if lemmas.len() > LONG_TABLE && writer.is_plain(lemma) {
            plain += 1;
            continue;
        }
        let claim = format!(
            "({}) {} ⊆ {}",
            number + 1,
            writer.form(&lemma.left),
            writer.form(&lemma.right)
        );
        let mut claims = [claim].into_iter().chain(std::iter::repeat(String::new()));
        let cases =
            if cases.is_empty() { vec![["no rule finishes".into(), String::new()]] } else { cases };
        rows.extend(
            cases.into_iter().map(|[chain, by]| vec![claims.next().unwrap_or_default(), chain, by]),
        );
    }
    markup.quoting(
        "Write `X ⊆ Y` if each word of `X` is one of `Y`. Beside each lemma is all that its left side can become by the rules, \
         and how that folds into its right side:",
    );
    markup.table(rows).line();
    if plain > 0 {
        let count = show::count(plain, "lemma");
        markup.prose(format!(
            "In {count} that are not listed, each rule has its like on the other side. "
        ));
    }
    markup.prose(
        "They follow together by induction on the length of the word, and then on its derivation.",
    );
    Ok(())
}

impl Writer<'_> {
    fn form(&self, form: &[Symbol]) -> String {
        let (terminals, offset) = (self.pair.skeleton.terminals, self.pair.offset);
        let name = |&symbol: &Symbol| match symbol.checked_sub(terminals) {
            None => self.namings[0].letter(symbol),
            Some(own) if own < offset => self.namings[0].nonterminal(own),
            Some(own) => self.namings[1].nonterminal(own - offset),
        };
        if form.is_empty() { "ε".into() } else { Vec::from_iter(form.iter().map(name)).join(" ") }
    }

    /// Whether it only pairs off the rules of two nonterminals.
    fn is_plain(&self, lemma: &Lemma) -> bool {
        let is_like = |case: &Case| {
            let Case::Fold(folds) = case else { return false };
            let renames = |fold: &Fold| matches!(fold.by, By::Lemma(it) if self.lemmas[it].left.len() + self.lemmas[it].right.len() == 2);
            folds
                .split_last()
                .is_some_and(|(last, earlier)| !renames(last) && earlier.iter().all(renames))
        };
        matches!((&lemma.left[..], &lemma.proof), ([_], Case::Unfold { cases, .. }) if cases.iter().all(is_like))
    }

    /// Each as a chain of forms, and the lemmas that it uses.
    fn cases(&self, lemma: &Lemma) -> Tested<Vec<[String; 2]>> {
        let (mut rows, mut pending) =
            (Vec::new(), vec![(Form::new(&lemma.left, lemma.pivot), &lemma.proof)]);
        while let Some((form, case)) = pending.pop() {
            match case {
                Case::Fold(folds) => rows.push(self.chain(form.symbols, folds)?),
                Case::Unfold { at, cases } => {
                    let forms = self
                        .pair
                        .skeleton
                        .bodies(form.symbols[*at])
                        .map(|body| form.unfolded(*at, body));
                    pending.extend(Vec::from_iter(forms).into_iter().zip(cases).rev());
                }
            }
        }
        Ok(rows)
    }

    /// Steps of one kind are shown as one, unless one works on what another has made.
    fn chain(&self, mut form: Vec<Symbol>, folds: &[Fold]) -> Tested<[String; 2]> {
        let (mut forms, mut used) = (vec![self.form(&form)], Vec::new());
        let (mut is_new, mut was_lemma) = (vec![false; form.len()], None);
        for &Fold { at, by } in folds {
            let (old, new) = self.pair.sides(by, self.lemmas)?;
            let (places, is_lemma) = (at..at + old.len(), matches!(by, By::Lemma(_)));
            if was_lemma.replace(is_lemma).is_some_and(|was| was != is_lemma)
                || is_new[places.clone()].contains(&true)
            {
                self.budget.spend(16 * form.len())?;
                forms.push(self.form(&form));
                is_new.fill(false);
            }
            form.splice(places.clone(), new.iter().copied());
            is_new.splice(places, vec![true; new.len()]);
            if let By::Lemma(lemma) = by {
                used.extend(Some(format!("({})", lemma + 1)).filter(|it| !used.contains(it)));
            }
        }
        self.budget.spend(64 + 16 * form.len())?;
        forms.push(self.form(&form));
        let by = if used.is_empty() { String::new() } else { format!("by {}", used.join(", ")) };
        Ok([show::clipped(&forms.join("  ⊆  "), WIDTH), by])
    }
}
