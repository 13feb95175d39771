//! The sections of automata.

use parikh_syntax::Span;

use super::{Parsed, Parser, mistake};
use crate::automaton::{Formula, State, Symbol};
use crate::read::lexer::{Kind, Token};
use crate::read::syntax::{Rank, Transition};
use crate::{Name, Set};

/// A statement about a terminal.
pub(super) struct Entry<'a> {
    terminal: Token<'a>,
    span: Span,
    children: Option<usize>,
    transition: Option<(State, Formula)>,
}

fn is_truth(token: Token) -> bool {
    matches!(token.text, "true" | "false")
}

pub(super) fn truth_states<'a>(tokens: &[Token<'a>]) -> Set<&'a str> {
    let starts_transition = |own: &&[Token]| {
        matches!(own[0].kind, Kind::Period | Kind::Section)
            && is_truth(own[1])
            && own[2].kind == Kind::Name
    };
    tokens.windows(3).filter(starts_transition).map(|own| own[1].text).collect()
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

    /// `q a -> q1 … qk.` or `q a -> (1, q1) /\ (2, q2).`
    pub(super) fn transition(&mut self) -> Parsed<()> {
        let first = self.at;
        let state = self.state(true)?;
        self.syntax.heads.push(state);
        let terminal = self.terminal_and_arrow()?;
        let mut symbols = Vec::new();
        let children = if self.is_at_formula() {
            self.disjunction(&mut symbols)?;
            None
        } else {
            Some(self.list_of_states(&mut symbols)?)
        };
        self.period(first)?;
        let span = self.since(self.tokens[first].span);
        let transition = Some((state, Formula(symbols)));
        self.entries.push(Entry { terminal, span, children, transition });
        Ok(())
    }

    fn is_at_formula(&self) -> bool {
        let token = self.peek();
        if !is_truth(token) {
            return token.kind == Kind::Open;
        }
        match self.tokens[self.at + 1].kind {
            Kind::Name | Kind::Capitalised | Kind::Number => false,
            Kind::Connective => true,
            _ => !self.truth_states.contains(token.text),
        }
    }

    /// Gives the number of children.
    fn list_of_states(&mut self, symbols: &mut Vec<Symbol>) -> Parsed<usize> {
        symbols.push(Symbol::True);
        let mut children = 0;
        while self.is_at_state() {
            symbols.extend([Symbol::Pair((children, self.state(false)?)), Symbol::And]);
            children += 1;
        }
        Ok(children)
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

    fn accept_connective(&mut self, connective: &str) -> bool {
        self.peek().text == connective && self.accept(Kind::Connective).is_some()
    }

    fn disjunction(&mut self, symbols: &mut Vec<Symbol>) -> Parsed<()> {
        self.conjunction(symbols)?;
        while self.accept_connective("\\/") {
            self.conjunction(symbols)?;
            symbols.push(Symbol::Or);
        }
        Ok(())
    }

    fn conjunction(&mut self, symbols: &mut Vec<Symbol>) -> Parsed<()> {
        self.operand(symbols)?;
        while self.accept_connective("/\\") {
            self.operand(symbols)?;
            symbols.push(Symbol::And);
        }
        Ok(())
    }

    fn operand(&mut self, symbols: &mut Vec<Symbol>) -> Parsed<()> {
        if is_truth(self.peek()) {
            symbols.push(if self.next().text == "true" { Symbol::True } else { Symbol::False });
            return Ok(());
        }
        let open = self.expect(Kind::Open, "`true`, `false` or `(`")?;
        if self.peek().kind == Kind::Number {
            let span = self.peek().span;
            let Some(child) = (self.number("a child")? as usize).checked_sub(1) else {
                return Err(mistake(span, "children are numbered from 1"));
            };
            self.expect(Kind::Comma, "`,`")?;
            symbols.push(Symbol::Pair((child, self.state(false)?)));
        } else {
            self.nested(|parser| parser.disjunction(symbols))?;
        }
        self.close(open)?;
        Ok(())
    }

    /// What is said of a terminal that no rule has can never apply, and is dropped.
    pub(super) fn resolve_entries(&mut self) {
        for Entry { terminal, span, children, transition } in std::mem::take(&mut self.entries) {
            let Some(letter) = self.terminals.get_index_of(terminal.text) else { continue };
            self.mention(terminal, Name::Terminal(letter), false);
            if let Some(children) = children {
                self.syntax.ranks.push(Rank { letter, children, span });
            }
            if let Some((state, formula)) = transition {
                self.syntax.transitions.push(Transition { state, letter, formula, span });
            }
        }
    }
}
