//! A grammar that is held against another file's, with that comparison as its only assertion.

use std::sync::Arc;

use parikh_automata::{Dfa, Letter};
use parikh_core::{Budget, Grammar, Item};
use parikh_formats::{Characters, Format, character_of};
use parikh_kernel::{Comparison, Direction, Set};
use rustc_hash::FxHashMap;

use super::{Assertion, Claim, Lowered, Shape, Sort, Subject};
use crate::{Code, Diagnostic, Severity};

/// The grammar that others should equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// Its text.
    pub text: Arc<str>,
    /// That of the other tool whose file it is.
    pub format: Option<Format>,
    /// What that is read as. It is a grammar without errors.
    pub lowered: Arc<Lowered>,
}

/// What a terminal is known by.
struct Marks<'a> {
    name: &'a str,
    /// See [`parikh_formats::Terminal::pattern`].
    pattern: Option<&'a str>,
    /// The one text that it has. In a notation without tokens, that is its name.
    text: Option<&'a str>,
    /// In a notation with tokens, whether it is one.
    is_token: Option<bool>,
    characters: Option<&'a Characters>,
    fingerprint: Option<u64>,
}

/// For each terminal, the first that has its pattern, or else itself.
fn first_alike(marks: &[Marks]) -> Vec<Letter> {
    let mut firsts = FxHashMap::default();
    let first = |(letter, own): (Letter, &Marks)| {
        own.pattern.map_or(letter, |it| *firsts.entry(it.to_string()).or_insert(letter))
    };
    marks.iter().enumerate().map(first).collect()
}

/// For each terminal of the model, the one with its pattern, or else its text, or else its name.
fn counterparts(own: &[Marks], model: &[Marks]) -> Vec<Option<Letter>> {
    type Key = for<'a> fn(&Marks<'a>) -> Option<&'a str>;
    let keys: [Key; 3] = [|it| it.pattern, |it| it.text, |it| Some(it.name)];
    let (mut found, mut is_taken) = (vec![None; model.len()], vec![false; own.len()]);
    let firsts = [own, model].map(first_alike);
    for key in keys {
        // Those that share a text are left to their names.
        let mut holders: FxHashMap<&str, [Vec<Letter>; 2]> = FxHashMap::default();
        for (side, marks) in [own, model].into_iter().enumerate() {
            for (letter, marks) in marks.iter().enumerate().filter(|it| firsts[side][it.0] == it.0)
            {
                let is_free = if side == 0 { !is_taken[letter] } else { found[letter].is_none() };
                if let Some(key) = key(marks).filter(|_| is_free) {
                    holders.entry(key).or_default()[side].push(letter);
                }
            }
        }
        for (key, [mine, theirs]) in holders {
            let (&[mine], &[theirs]) = (&mine[..], &theirs[..]) else { continue };
            // A class is not the literal that spells it.
            let is_spelled_by = |class: &Marks, literal: &Marks| {
                class.characters.is_some()
                    && literal.characters.is_none()
                    && literal.is_token.is_some()
            };
            if is_spelled_by(&own[mine], &model[theirs])
                || is_spelled_by(&model[theirs], &own[mine])
            {
                continue;
            }
            // The literal 'NAME' is not the token NAME, unless that has this text.
            let differ_in_kind =
                own[mine].is_token.zip(model[theirs].is_token).is_some_and(|(a, b)| a != b);
            // A pattern's name is made up from its place, so it says nothing against another pattern.
            let differ_in_pattern =
                own[mine].pattern.zip(model[theirs].pattern).is_some_and(|(a, b)| a != b);
            if !(differ_in_kind || differ_in_pattern)
                || [own[mine].text, model[theirs].text] == [Some(key); 2]
            {
                (found[theirs], is_taken[mine]) = (Some(mine), true);
            }
        }
    }
    firsts[1].iter().map(|&first| found[first]).collect()
}

/// A note on how the terminals are matched, if that may surprise.
fn remark(own: &[Marks], model: &[Marks], found: &[Option<Letter>]) -> Option<String> {
    let mut pairs =
        found.iter().zip(model).filter_map(|(mine, theirs)| Some((&own[(*mine)?], theirs)));
    pairs.find_map(|(a, b)| {
        let how = match (a.text.zip(b.text), a.fingerprint.zip(b.fingerprint)) {
            _ if a.is_token.and(b.is_token).is_none() => return None,
            (Some((mine, theirs)), _) if mine != theirs => "has another text",
            (None, Some((mine, theirs))) if mine != theirs => "is defined otherwise",
            _ => return None,
        };
        Some(format!("the token `{}` is matched by its name, and {how} in the model", a.name))
    })
}

/// A note on a terminal of `own` that the `other` grammar, which is over characters, could only spell.
fn spelled_apart(own: &[Marks], other: &[Marks], format: Option<Format>) -> Option<String> {
    format.filter(|it| matches!(it, Format::Abnf | Format::Gbnf | Format::Jflap))?;
    let is_long = |it: &&Marks| it.characters.is_none() && it.text.and_then(character_of).is_none();
    let long = own.iter().filter(is_long).find(|it| other.iter().all(|own| own.name != it.name))?;
    Some(format!(
        "`{}` is one terminal, and each terminal of the other grammar is a character",
        long.name
    ))
}

impl Lowered {
    /// Why it cannot be compared with another grammar, if it cannot.
    pub fn why_incomparable(&self) -> Option<&'static str> {
        match (&*self.subject, &self.scheme) {
            (Subject::Equations(_), _) => {
                Some("equations cannot be compared; `parikh grammar` makes a grammar of them")
            }
            (_, Some(_)) => Some(
                "a recursion scheme cannot be compared; `parikh convert` makes a grammar of it",
            ),
            _ => None,
        }
    }

    /// What is known of each terminal besides its name.
    fn marks(&self, format: Option<Format>) -> Vec<Marks<'_>> {
        let read = self.reading.iter().flat_map(|reading| &reading.terminals);
        let read = FxHashMap::from_iter(read.map(|terminal| (terminal.name.as_str(), terminal)));
        let has_tokens = format.is_some_and(Format::has_tokens);
        let each = self.names[Sort::Letter].iter().map(|name| {
            let terminal = read.get(name.as_str()).copied();
            let pattern = terminal.and_then(|it| it.pattern.as_deref());
            let text =
                terminal.filter(|it| it.texts.is_one()).map(|it| it.texts.listed[0].as_str());
            Marks {
                name,
                pattern,
                text: text.or((!has_tokens && pattern.is_none()).then_some(name)),
                is_token: terminal.filter(|_| has_tokens).map(|it| it.is_token),
                characters: terminal.and_then(|it| it.characters.as_ref()),
                fingerprint: terminal.and_then(|it| it.fingerprint),
            }
        });
        each.collect()
    }

    /// The characters of each terminal that is one character, or any of a class.
    pub(crate) fn characters(&self, format: Option<Format>) -> Vec<Characters> {
        let of = |marks: Marks| {
            marks.characters.cloned().or_else(|| Some(Characters::one(character_of(marks.text?)?)))
        };
        self.marks(format).into_iter().filter_map(of).collect()
    }

    /// With the terminals of the model too, and with no other assertion than that it has the same words.
    pub(crate) fn against(mut self, format: Option<Format>, model: &Arc<Model>) -> Self {
        self.assertions.clear();
        // With its classes split, it may pass a limit.
        if let Some(fault) = model.lowered.diagnostics.iter().find(|it| it.is_fault()) {
            let message = format!("in the model, {}", fault.message);
            self.diagnostics.insert(0, Diagnostic::new(fault.code, self.anchor, message));
            return self;
        }
        let subjects = (self.subject.clone(), model.lowered.subject.clone());
        let (None, Subject::Grammar(own, only), Subject::Grammar(other, theirs)) =
            (self.why_incomparable(), &*subjects.0, &*subjects.1)
        else {
            let message = self.why_incomparable().unwrap_or("the model is no grammar");
            self.diagnostics.insert(0, Diagnostic::new(Code::Syntax, self.anchor, message));
            return self;
        };
        let (mine, others) = (self.marks(format), model.lowered.marks(model.format));
        let (found, own_letters, firsts) =
            (counterparts(&mine, &others), first_alike(&mine), first_alike(&others));
        let remark = remark(&mine, &others, &found)
            .or_else(|| spelled_apart(&mine, &others, model.format))
            .or_else(|| spelled_apart(&others, &mine, format));
        if let Some(message) = remark {
            let note = Diagnostic::new(Code::Ambiguous, self.anchor, message);
            self.diagnostics.insert(0, Diagnostic { severity: Severity::Information, ..note });
        }
        let (names, mut letters) = (&mut self.names.lists[Sort::Letter as usize], Vec::new());
        for (letter, Marks { name, .. }) in others.iter().enumerate() {
            let known = found[letter].or(letters.get(firsts[letter]).copied());
            letters.push(known.unwrap_or(names.len()));
            if known.is_none() {
                names.push(if names.iter().any(|own| own == name) {
                    format!("{name}′")
                } else {
                    name.to_string()
                });
            }
        }
        let terminals = self.names[Sort::Letter].len();
        let (own, only) = relettered(own, only.as_ref(), &own_letters, terminals);
        let sets = [
            Set::Language,
            Set::Other(Arc::new(relettered(other, theirs.as_ref(), &letters, terminals))),
        ];
        let claim = Claim::compared(Comparison {
            sets,
            directions: vec![Direction::NoExtra, Direction::NoMissing],
        });
        let (span, (labels, spellings)) = (self.anchor, Default::default());
        self.assertions.push(Assertion {
            statement: span,
            span,
            shape: Shape::Model,
            labels,
            spellings,
            claim,
        });
        Self { subject: Arc::new(Subject::Grammar(own, only)), model: Some(model.clone()), ..self }
    }
}

/// The same words over a larger alphabet, in which each terminal is one of `letters`.
fn relettered(
    grammar: &Grammar,
    only: Option<&Dfa>,
    letters: &[Letter],
    terminals: usize,
) -> (Grammar, Option<Dfa>) {
    let mut grammar = Grammar { terminals, ..grammar.clone() };
    for item in grammar.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        if let Item::Terminal(letter) = item {
            *letter = letters[*letter];
        }
    }
    // No rule writes a new letter, so it does not matter where that leads.
    let old = FxHashMap::from_iter(letters.iter().copied().zip(0..));
    let only = only.map(|only| {
        let step =
            |&state: &usize, letter| old.get(&letter).map_or(state, |&own| only.step(state, own));
        Dfa::explore(terminals, 0, step, |&state| only.is_accepting(state), &Budget::unlimited())
            .expect("it has as many states as before")
    });
    (grammar, only)
}
