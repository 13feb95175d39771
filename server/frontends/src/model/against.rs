//! A grammar that is held against another file's, with that comparison as its only assertion.

use std::sync::Arc;

use parikh_automata::{Dfa, Letter};
use parikh_core::{Budget, Grammar, Item};
use parikh_formats::{Format, Terminal};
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
    /// See [`Terminal::pattern`].
    pattern: Option<&'a str>,
    /// The one text that it has. In a notation without tokens, that is its name.
    text: Option<&'a str>,
    /// In a notation with tokens, whether it is one.
    is_token: Option<bool>,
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

/// Why the terminals cannot be matched, or else a note on how they are.
fn remark(
    own: &[Marks],
    model: &[Marks],
    found: &[Option<Letter>],
    is_bnf: [bool; 2],
) -> Option<(Code, String)> {
    let pairs =
        || found.iter().zip(model).filter_map(|(mine, theirs)| Some((&own[(*mine)?], theirs)));
    let is_matched = |class: &&Marks| {
        pairs().any(|(a, b)| a.pattern == class.pattern && b.pattern == class.pattern)
    };
    let mut classes = [own, model].into_iter().zip(is_bnf).filter(|it| it.1).flat_map(|it| it.0);
    if let Some(class) = classes.find(|it| it.pattern.is_some() && !is_matched(it)) {
        let message = format!(
            "the class `{}` stands for other characters in the two files, so they cannot be compared",
            class.name
        );
        return Some((Code::Limit, message));
    }
    let differ = |a: Option<&str>, b: Option<&str>| a.zip(b).is_some_and(|(a, b)| a != b);
    let (changed, _) =
        pairs().find(|(a, b)| a.is_token.and(b.is_token).is_some() && differ(a.text, b.text))?;
    Some((
        Code::Ambiguous,
        format!(
            "the token `{}` is matched by its name, and has another text in the model",
            changed.name
        ),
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
        let has_tokens = format.is_some_and(|format| format != Format::Bnf);
        let marks = |name: &'_ String| match read.get(name.as_str()) {
            Some(Terminal { texts, pattern, is_token, .. }) => (
                pattern.as_deref(),
                Some(texts).filter(|it| it.is_one()).map(|it| it.listed[0].as_str()),
                has_tokens.then_some(*is_token),
            ),
            None => (None, None, None),
        };
        let each = self.names[Sort::Letter].iter().map(|name| {
            let (pattern, text, is_token) = marks(name);
            Marks {
                name,
                pattern,
                text: text.or((!has_tokens && pattern.is_none()).then_some(name)),
                is_token,
            }
        });
        each.collect()
    }

    /// With the terminals of the model too, and with no other assertion than that it has the same words.
    pub(crate) fn against(mut self, format: Option<Format>, model: &Arc<Model>) -> Self {
        self.assertions.clear();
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
        let remark = remark(
            &mine,
            &others,
            &found,
            [format, model.format].map(|it| it == Some(Format::Bnf)),
        );
        if let Some((code, message)) = remark {
            let severity =
                if code == Code::Limit { Severity::Error } else { Severity::Information };
            self.diagnostics
                .insert(0, Diagnostic { severity, ..Diagnostic::new(code, self.anchor, message) });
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
