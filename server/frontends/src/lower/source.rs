//! What a front end is given: the text, and the work on earlier versions that it can reuse.

mod characters;

use std::sync::{Arc, Mutex, PoisonError};

use parikh_syntax::{Mistake, Parse, SyntaxError, Topic};

use super::{Compiled, Recipe};
use crate::{Code, Context, Diagnostic, Edit};

/// The most diagnostics of a front end. More would show more mistakes at once, and cost time at
/// each keystroke in a file that is broken throughout.
pub(super) const MOST_DIAGNOSTICS: usize = 200;

/// Builds automata. The database passes one that remembers them.
pub(crate) type Compiler<'a> = &'a dyn Fn(Recipe) -> Compiled;

/// What was made of the text of a file that was read last.
#[derive(Default)]
pub struct LastTree {
    tree: Mutex<Option<(Arc<str>, Arc<Parse>)>>,
}

/// The input of a front end.
pub struct Source<'a> {
    /// The whole file.
    pub text: &'a Arc<str>,
    /// What else bears on its reading.
    pub context: &'a Context,
    /// Builds its automata.
    pub compile: Compiler<'a>,
    /// What was made of its last version.
    pub last_tree: &'a LastTree,
}

impl<'a> Source<'a> {
    /// A source without a context, whose automata are built anew.
    pub fn new(text: &'a Arc<str>, last_tree: &'a LastTree) -> Self {
        Self {
            text,
            context: &Context { start: None, neighbours: None, model: None, added: 0 },
            compile: &|recipe| recipe.compile(),
            last_tree,
        }
    }

    /// The text without the claims that are added to it.
    pub(super) fn own_text(&self) -> &'a str {
        &self.text[..self.text.len() - self.context.added]
    }

    /// The tree of a text in one of Parikh's own notations. Only what has changed is parsed.
    pub(super) fn tree(&self, kind: Topic) -> Arc<Parse> {
        let mut last = self.last_tree.tree.lock().unwrap_or_else(PoisonError::into_inner);
        let tree = match last.take() {
            Some((old_text, old)) if old_text == *self.text => old,
            Some((old_text, old)) => {
                Arc::new(parikh_syntax::reparse(&old, &old_text, self.text, kind))
            }
            None => Arc::new(parikh_syntax::parse(self.text, kind)),
        };
        *last = Some((self.text.clone(), tree.clone()));
        tree
    }
}

pub(super) fn syntax_diagnostics(parse: &Parse, text: &str) -> Vec<Diagnostic> {
    parse.errors.iter().take(MOST_DIAGNOSTICS).map(|error| syntax_diagnostic(error, text)).collect()
}

fn syntax_diagnostic(error: &SyntaxError, text: &str) -> Diagnostic {
    let code = match error.mistake {
        Mistake::Malformed => Code::Syntax,
        Mistake::Hash => Code::Ambiguous,
        Mistake::Limit => Code::Limit,
    };
    let mut diagnostic = Diagnostic::new(code, error.span, &error.message);
    if error.mistake == Mistake::Hash {
        let space = if text[..error.span.start].ends_with('/') { " " } else { "" };
        diagnostic.fix("Start a comment with `//`", Edit::new(error.span, format!("{space}//")));
        diagnostic.fix("Write the letter as \"#\"", Edit::new(error.span, "\"#\""));
    }
    diagnostic
}
