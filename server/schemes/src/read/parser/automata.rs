//! The sections of automata.

use parikh_syntax::Span;

use super::{Parsed, Parser};
use crate::Name;
use crate::read::lexer::{Kind, Token};
use crate::read::syntax::{Rank, Transition};
use crate::scheme::State;

/// A statement about a terminal.
pub(super) struct Entry<'a> {
    terminal: Token<'a>,
    span: Span,
    children: Option<usize>,
    /// The state, and those of the children.
    transition: Option<(State, Vec<State>)>,
}

impl<'a> Parser<'a> {
    fn is_at_state(&self) -> bool {
        matches!(self.peek().kind, Kind::Name | Kind::Capitalised | Kind::Number)
    }

    fn state(&mut self, defines: bool) -> Parsed<State> {
        if !self.is_at_state() {
            return Err(self.unexpected("a state"));
        }
        let token = self.next();
        let number = self.states.insert_full(token.text).0;
        self.mention(token, Name::State(number), defines);
        Ok(State::new(number))
    }

    /// Takes `a ->`.
    fn terminal_and_arrow(&mut self) -> Parsed<Token<'a>> {
        let terminal = self.expect(Kind::Name, "a terminal")?;
        self.expect(Kind::Arrow, "`->`")?;
        Ok(terminal)
    }

    /// `q a -> q1 … qk.`
    pub(super) fn transition(&mut self) -> Parsed<()> {
        let first = self.at;
        let state = self.state(true)?;
        let terminal = self.terminal_and_arrow()?;
        let mut children = Vec::new();
        while self.is_at_state() {
            children.push(self.state(false)?);
        }
        self.period(first)?;
        self.entries.push(Entry {
            terminal,
            span: self.since(self.tokens[first].span),
            children: Some(children.len()),
            transition: Some((state, children)),
        });
        Ok(())
    }

    /// `a -> 2.`
    pub(super) fn rank(&mut self) -> Parsed<()> {
        let first = self.at;
        let terminal = self.terminal_and_arrow()?;
        let children = Some(self.number("the number of children")? as usize);
        self.period(first)?;
        let span = self.since(terminal.span);
        self.entries.push(Entry { terminal, span, children, transition: None });
        Ok(())
    }

    /// `q a -> (1, q1) /\ (2, q2).`
    pub(super) fn alternating_transition(&mut self) -> Parsed<()> {
        let first = self.at;
        self.state(true)?;
        let terminal = self.terminal_and_arrow()?;
        self.formula()?;
        self.period(first)?;
        self.entries.push(Entry {
            terminal,
            span: terminal.span,
            children: None,
            transition: None,
        });
        Ok(())
    }

    fn formula(&mut self) -> Parsed<()> {
        loop {
            if matches!(self.peek().text, "true" | "false") {
                self.next();
            } else {
                let open = self.expect(Kind::Open, "`true`, `false` or `(`")?;
                if self.accept(Kind::Number).is_some() {
                    self.expect(Kind::Comma, "`,`")?;
                    self.state(false)?;
                } else {
                    self.nested(Self::formula)?;
                }
                self.close(open)?;
            }
            if self.accept(Kind::Connective).is_none() {
                return Ok(());
            }
        }
    }

    /// What is said of a terminal that no rule has can never apply, and is dropped.
    pub(super) fn resolve_entries(&mut self) {
        for Entry { terminal, span, children, transition } in std::mem::take(&mut self.entries) {
            let Some(letter) = self.terminals.get_index_of(terminal.text) else { continue };
            self.mention(terminal, Name::Terminal(letter), false);
            if let Some(children) = children {
                self.syntax.ranks.push(Rank { letter, children, span });
            }
            if let Some((state, children)) = transition {
                self.syntax.transitions.push(Transition { state, letter, children, span });
            }
        }
    }
}
