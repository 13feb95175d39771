//! The front end for `.ixg`, and the file as a whole: its declarations, its start symbol and its
//! restriction.

pub(super) mod axiom;
mod mending;
mod rules;
mod sides;
mod system;

use indexmap::IndexSet;
use mending::offer_indices;
use parikh_automata::Regex;
use parikh_core::{Grammar, Item, Rule};
use parikh_syntax::{Kind, Node, Span, Topic};

use super::expansion::Expansion;
use super::runs::Piece;
use super::source::{Source, syntax_diagnostics};
use super::{Lowering, latex, prepend_line};
use crate::model::{Lowered, Subject};
use crate::name::{canonical, natural_order, quoted};
use crate::{Code, Diagnostic, Edit, Fix, Sort};

pub(crate) fn read(source: &Source) -> Lowered {
    match latex::translate(source.text) {
        Some(plain) => plain.restore(
            source.text,
            read_plain(&Source { text: &plain.text.as_str().into(), ..*source }),
        ),
        None => read_plain(source),
    }
}

fn read_plain(source: &Source) -> Lowered {
    let tree = source.tree(Topic::Grammar);
    let mut lowered = Lowering::new(source, &tree, Topic::Grammar).grammar();
    let is_sound = |mended: &str| {
        let tree = parikh_syntax::parse(mended, Topic::Grammar);
        !Lowering::new(&Source { text: &mended.into(), ..*source }, &tree, Topic::Grammar)
            .grammar()
            .has_faults()
    };
    if lowered.system.is_none() {
        offer_indices(&mut lowered, tree.root(), source.text, is_sound);
        axiom::offer_axiom(&mut lowered, source.text, is_sound);
    }
    Lowered { tree: Some(tree), ..lowered }
}

pub(crate) fn syntax_errors(source: &Source) -> Vec<Diagnostic> {
    let errors = |source: &Source| syntax_diagnostics(&source.tree(Topic::Grammar), source.text);
    let Some(plain) = latex::translate(source.text) else { return errors(source) };
    let mut errors = errors(&Source { text: &plain.text.as_str().into(), ..*source });
    plain.restore_diagnostics(source.text, &mut errors);
    errors
}

impl Lowering<'_> {
    fn grammar(mut self) -> Lowered {
        if let Some(axiom) = self.axiom_line() {
            return self.system(axiom);
        }
        self.alphabet = self.declare("terminals", Sort::Letter);
        self.open = self.alphabet.is_none();
        self.declare("indices", Sort::Index);
        let Expansion { mut rules, places, symbols, nonterminals, .. } = self.rules();
        if self.open {
            self.add_terminals_of_patterns();
            self.open = false;
            self.sort_terminals(&mut rules);
        }
        let start = self.start();
        let nonterminals = nonterminals.max(1);
        if self.statements(Kind::Rules).next().is_none() && self.diagnostics.is_empty() {
            self.report(
                Code::Syntax,
                Span::at(0),
                "a grammar needs a rule, such as `S -> a S b | ε`",
            );
        }
        let grammar = Grammar { terminals: self.letters(), nonterminals, start, rules };
        self.doubt_grammar();
        self.mend_grammar();
        let anchor = grammar
            .rules
            .iter()
            .position(|rule| rule.head == start)
            .map_or(Span::at(0), |rule| places[rule].head);
        Lowered { rules: places, symbols, ..self.restricted(grammar, anchor) }
    }

    /// Lowers the lines `w in …` and the claims.
    fn restricted(mut self, grammar: Grammar, anchor: Span) -> Lowered {
        let (mut parts, mut constraints) = (Vec::new(), Vec::new());
        for constraint in self.sound(Kind::Constraint) {
            parts.extend(self.constraint(constraint).map(|(_, regex)| regex));
            constraints.push((constraint.span(), 0));
        }
        let restriction = constraints
            .first()
            .and_then(|(span, _)| self.automaton(Regex::Intersection(parts), *span));
        Lowered { constraints, ..self.finish(Subject::Grammar(grammar, restriction), anchor) }
    }

    /// Undeclared terminals are numbered by name, so that moving a rule does not reorder the
    /// coordinates.
    fn sort_terminals(&mut self, rules: &mut [Rule]) {
        let old = self.names[Sort::Letter as usize].clone();
        self.names[Sort::Letter as usize].sort_by_cached_key(|name| natural_order(name));
        let new: Vec<usize> = old.iter().filter_map(|name| self.find(Sort::Letter, name)).collect();
        for item in rules.iter_mut().flat_map(|rule| &mut rule.body) {
            if let Item::Terminal(letter) = item {
                *letter = new[*letter];
            }
        }
        for occurrence in &mut self.occurrences {
            if occurrence.entity.sort == Sort::Letter {
                occurrence.entity.number = new[occurrence.entity.number];
            }
        }
    }

    fn start(&mut self) -> usize {
        let mut start = None;
        for token in self
            .sound(Kind::Declaration)
            .filter(|line| line.has("start"))
            .filter_map(|line| line.token(Kind::Name))
        {
            let found = self.nonterminal(&Piece::whole(token));
            if start.is_some() && found.is_some() && start != found {
                self.report(
                    Code::Ambiguous,
                    token.span,
                    "the start symbol has been declared already",
                );
            }
            start = start.or(found);
        }
        let Some(picked) = self.start else { return start.unwrap_or(0) };
        let found = self.find(Sort::Nonterminal, &canonical(picked));
        if found.is_none() && !self.is_unread {
            let message = format!("the start symbol `{picked}` heads no rule");
            self.report(Code::Undefined, Span::at(0), message);
        }
        found.unwrap_or(0)
    }

    pub(super) fn nonterminal(&mut self, Piece { name, span, .. }: &Piece) -> Option<usize> {
        if let Some(number) = self.find(Sort::Nonterminal, name) {
            return Some(self.mark(Sort::Nonterminal, number, *span, false));
        }
        self.headless.push(*span);
        self.undefined(Sort::Nonterminal, name, *span, format!("`{name}` heads no rule"));
        None
    }

    /// Gives each `|w|_req` of a compact file the fix that declares the terminals as they were
    /// meant.
    pub(super) fn offer_declaration(&mut self) {
        if self.undeclared.is_empty() {
            return;
        }
        let terminals = self.terminals_as_meant();
        let mut line = String::from("terminals");
        for name in &terminals {
            line += &format!(" {}", quoted(name));
        }
        for (at, name) in &self.undeclared {
            if !terminals.contains(name) {
                continue;
            }
            let edit = match self.alphabet {
                Some(declaration) => Edit::new(Span::at(declaration.end), format!(" {name}")),
                None => prepend_line(self.root, self.text, &line),
            };
            let fix = Fix::new(format!("Declare `{name}` as a terminal"), [edit]);
            self.diagnostics[*at].fixes.insert(0, fix);
        }
    }

    /// The terminals of the rules, if the undeclared names were not split into letters.
    fn terminals_as_meant(&self) -> IndexSet<String> {
        let rules: Vec<Span> = self.statements(Kind::Rules).map(Node::span).collect();
        let in_rule = |span: Span| {
            let earlier = &rules[..rules.partition_point(|rule| rule.start <= span.start)];
            earlier.last().is_some_and(|rule| span.end <= rule.end)
        };
        let mut terminals = IndexSet::new();
        let mut done = 0;
        for found in &self.occurrences {
            if found.entity.sort != Sort::Letter || found.span.start < done || !in_rule(found.span)
            {
                continue;
            }
            let rest = &self.text[found.span.start..];
            let fitting =
                self.undeclared.iter().map(|(_, name)| name).filter(|name| rest.starts_with(*name));
            done = found.span.start;
            if let Some(name) = fitting.max_by_key(|name| name.len()) {
                done += name.len();
                terminals.insert(name.clone());
            } else {
                terminals.insert(self.names[Sort::Letter as usize][found.entity.number].clone());
            }
        }
        terminals
    }
}
