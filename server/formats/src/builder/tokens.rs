//! Numbers the terminals, and gathers what a file says of each.

use parikh_syntax::Span;

use super::Builder;
use crate::reading::{Outcome, check_decoded};
use crate::terminals::{Matching, Met, Writing};
use crate::texts::LONGEST;
use crate::{Remark, RemarkKind, Terminal, Texts};

impl Builder<'_> {
    pub(crate) fn terminal(&mut self, writing: Writing, text: &str, span: Span) -> usize {
        let entry = self.terminals.entry((writing, text.into()));
        let number = entry.index();
        let is_token = writing == Writing::Token;
        // Its length is limited only where the texts of a token are multiplied out.
        let own = || Texts { listed: vec![text.into()], is_whole: true };
        entry.or_insert_with(|| Met {
            span,
            texts: (!is_token && writing != Writing::End).then(own),
            matching: Matching::JustThose,
            terminal: Terminal { is_token, is_named: is_token, ..Terminal::default() },
        });
        number
    }

    /// What is known of a terminal so far.
    pub(crate) fn known(&mut self, terminal: usize) -> &mut Terminal {
        &mut self.terminals[terminal].terminal
    }

    /// The terminal that has a name.
    pub(crate) fn token(&mut self, name: &str, span: Span) -> usize {
        self.terminal(Writing::Token, name, span)
    }

    /// The terminal that is a string itself, whatever the aliases are.
    pub(crate) fn literal(&mut self, string: &str, span: Span) -> usize {
        self.terminal(Writing::Literal, string, span)
    }

    /// The terminal that is just this code, even if Unicode calls another equivalent.
    pub(crate) fn character(&mut self, character: char, span: Span) -> usize {
        self.terminal(Writing::of_character(character), &character.to_string(), span)
    }

    /// The end of the input.
    pub(crate) fn end(&mut self, span: Span) -> usize {
        self.terminal(Writing::End, "", span)
    }

    pub(crate) fn find_token(&self, name: &str) -> Option<usize> {
        self.terminals.get_index_of(&(Writing::Token, name.to_string()))
    }

    pub(crate) fn declare(&mut self, name: &str, span: Span) -> usize {
        let token = self.token(name, span);
        self.known(token).declaration.get_or_insert(span);
        token
    }

    /// A token whose name is made up, since the file only says what it matches.
    pub(crate) fn nameless(&mut self, name: &str, pattern: String, span: Span) -> usize {
        let token = self.token(name, span);
        let known = self.known(token);
        (known.pattern, known.is_named) = (Some(pattern), false);
        token
    }

    /// Adds to the texts that a token can have.
    pub(crate) fn spell(&mut self, token: usize, more: Texts) {
        let texts = &mut self.terminals[token].texts;
        *texts = Some(texts.take().into_iter().fold(more, Texts::or));
    }

    /// Says that a terminal matches more than its texts. That is never taken back.
    pub(crate) fn widen(&mut self, terminal: usize, matching: Matching) {
        let own = &mut self.terminals[terminal].matching;
        *own = matching.max(*own);
    }

    pub(crate) fn ignore_case_of_literals(&mut self) {
        for met in self.terminals.values_mut().filter(|met| !met.terminal.is_token) {
            met.matching = Matching::ThoseInAnyCase;
        }
    }

    pub(crate) fn has_texts(&self, name: &str) -> bool {
        self.find_token(name).is_some_and(|token| self.terminals[token].texts.is_some())
    }

    /// Lets a string of the rules stand for a token, unless it stands for another one already.
    pub(crate) fn alias(&mut self, string: &str, token: usize) {
        self.aliases.entry(string.into()).or_insert(token);
    }

    pub(crate) fn aliased(&self, string: &str) -> Option<usize> {
        self.aliases.get(string).copied()
    }

    /// Two terminals would become one by bytes that are not UTF-8, or by texts that are cut short.
    pub(super) fn check_texts(&self) -> Outcome {
        for met in self.terminals.values() {
            check_decoded(self.text, met.span)?;
            if met.terminal.is_token && met.texts.as_ref().is_some_and(Texts::is_too_long) {
                let message = format!("the text of this token passes the limit of {LONGEST} bytes");
                return Err(Remark::new(RemarkKind::Limit, met.span, message));
            }
        }
        Ok(())
    }
}
