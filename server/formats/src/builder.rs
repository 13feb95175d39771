//! Gathers a [`Reading`]: numbers the names, keeps the limits, and says each thing once.

use indexmap::{IndexMap, IndexSet};
use parikh_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::reading::{Outcome, malformed};
use crate::{Expr, Reading, Remark, RemarkKind, Rule, Symbol, Terminal, comments};

/// The deepest nesting of groups. Expressions are walked recursively, and `parikh convert` must
/// stay within [`parikh_syntax::MAX_NESTING`].
const DEEPEST: usize = 50;

/// The most symbols in the rules, once counts, ranges and wildcards are written out.
const MOST_SYMBOLS: usize = 500_000;

/// How a terminal is written. A token `x` and a string `"x"` are two terminals.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Spelling {
    Token(String),
    Literal(String),
}

pub(crate) struct Builder<'a> {
    pub(crate) text: &'a str,
    pub(crate) start: usize,
    pub(crate) rules: Vec<Rule>,
    /// The insides of the comments, in the order of the text.
    pub(crate) comments: Vec<Span>,
    pub(crate) comment_marks: [&'static str; 2],
    nonterminals: IndexSet<String, FxBuildHasher>,
    /// Each with the place where it is first met.
    terminals: IndexMap<Spelling, Span, FxBuildHasher>,
    declarations: FxHashMap<usize, Span>,
    aliases: IndexMap<String, usize, FxBuildHasher>,
    remarks: Vec<Remark>,
    said: FxHashSet<String>,
    /// What is ignored, and where the first such thing stands.
    ignored: IndexMap<&'static str, Span>,
    symbols: usize,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self {
            text,
            start: 0,
            rules: Vec::new(),
            comments: Vec::new(),
            comment_marks: ["// ", ""],
            nonterminals: IndexSet::default(),
            terminals: IndexMap::default(),
            declarations: FxHashMap::default(),
            aliases: IndexMap::default(),
            remarks: Vec::new(),
            said: FxHashSet::default(),
            ignored: IndexMap::new(),
            symbols: 0,
        }
    }

    pub(crate) fn define(&mut self, name: &str) -> usize {
        self.nonterminal(name).unwrap_or_else(|| self.nonterminals.insert_full(name.into()).0)
    }

    pub(crate) fn nonterminal(&self, name: &str) -> Option<usize> {
        self.nonterminals.get_index_of(name)
    }

    fn terminal(&mut self, spelling: Spelling, span: Span) -> usize {
        let entry = self.terminals.entry(spelling);
        let number = entry.index();
        entry.or_insert(span);
        number
    }

    /// The terminal that has a name.
    pub(crate) fn token(&mut self, name: &str, span: Span) -> usize {
        self.terminal(Spelling::Token(name.into()), span)
    }

    pub(crate) fn find_token(&self, name: &str) -> Option<usize> {
        self.terminals.get_index_of(&Spelling::Token(name.into()))
    }

    pub(crate) fn declare(&mut self, name: &str, span: Span) -> usize {
        let token = self.token(name, span);
        self.declarations.entry(token).or_insert(span);
        token
    }

    /// Lets a string stand for a token, unless it stands for another one already.
    pub(crate) fn alias(&mut self, string: &str, token: usize) {
        self.aliases.entry(string.into()).or_insert(token);
    }

    pub(crate) fn is_alias(&self, string: &str) -> bool {
        self.aliases.contains_key(string)
    }

    /// The terminal that a string stands for.
    pub(crate) fn string(&mut self, string: &str, span: Span) -> usize {
        self.aliases.get(string).copied().unwrap_or_else(|| self.literal(string, span))
    }

    /// The terminal that is a string itself, whatever the aliases are.
    pub(crate) fn literal(&mut self, string: &str, span: Span) -> usize {
        self.terminal(Spelling::Literal(string.into()), span)
    }

    /// Says something, unless it has been said of an earlier place.
    pub(crate) fn remark(&mut self, kind: RemarkKind, span: Span, message: impl Into<String>) {
        let remark = Remark::new(kind, span, message);
        if self.said.insert(remark.message.clone()) {
            self.remarks.push(remark);
        }
    }

    /// Notes that the file has `things`, which are named in the plural, and that they are ignored.
    pub(crate) fn ignore(&mut self, things: &'static str, span: Span) {
        self.ignored.entry(things).or_insert(span);
    }

    /// Counts so many more symbols against the limit.
    pub(crate) fn spend(&mut self, symbols: usize, span: Span) -> Outcome {
        self.symbols = self.symbols.saturating_add(symbols);
        if self.symbols <= MOST_SYMBOLS {
            return Ok(());
        }
        let message = format!("written out, the rules pass the limit of {MOST_SYMBOLS} symbols");
        Err(Remark::new(RemarkKind::Limit, span, message))
    }

    /// Adds the rules, with what each symbol turns out to mean now that all names are known.
    pub(crate) fn resolve<S>(
        &mut self,
        rules: &[Rule<S>],
        mut meaning: impl FnMut(&mut Self, &S, Span) -> Outcome<Expr<Symbol>>,
    ) -> Outcome {
        let mut mistake = None;
        for rule in rules {
            let mut alternatives = Vec::new();
            for alternative in &rule.alternatives {
                alternatives.push(alternative.substitute(&mut |symbol, span| {
                    if mistake.is_none() {
                        match meaning(self, symbol, span) {
                            Ok(meant) => return meant,
                            Err(found) => mistake = Some(found),
                        }
                    }
                    Expr::empty(span)
                }));
            }
            self.rules.push(Rule { head: rule.head, head_span: rule.head_span, alternatives });
        }
        mistake.map_or(Ok(()), Err)
    }

    pub(crate) fn set_start(&mut self, span: Span, name: &str) {
        match self.nonterminal(name) {
            Some(start) => self.start = start,
            None => {
                self.remark(RemarkKind::Undefined, span, format!("`{name}` heads no rule"));
            }
        }
    }

    pub(crate) fn finish(mut self, outcome: Outcome) -> Reading {
        let outcome = outcome.and_then(|()| self.check_characters());
        if outcome.is_err() {
            let read = self.comments.last().map_or(0, |comment| comment.end);
            self.comments.extend(comments::guess(self.text, read));
        }
        let (assertions, prose) = comments::assertions(self.text, &self.comments);
        let comment = self.comment_marks;
        if let Err(mistake) = outcome {
            return Reading { assertions, comment, remarks: vec![mistake], ..Reading::default() };
        }
        for span in prose {
            let message =
                "this is not read as an assertion, since it speaks of neither `w` nor `L`";
            self.remarks.push(Remark::new(RemarkKind::Ignored, span, message));
        }
        self.note_ignored();
        let terminals = self.name_terminals();
        self.remarks.sort_by_key(|remark| remark.span);
        Reading {
            nonterminals: self.nonterminals.into_iter().collect(),
            terminals,
            start: self.start,
            rules: self.rules,
            assertions,
            comment,
            remarks: self.remarks,
        }
    }

    /// Bytes that are not UTF-8 all decode to one character, which would make two terminals one.
    fn check_characters(&self) -> Outcome {
        for span in self.terminals.values() {
            if span.of(self.text).contains('\u{fffd}') {
                let message = "a character here was lost when the file was decoded; \
                               save the file as UTF-8";
                return malformed(*span, message);
            }
        }
        Ok(())
    }

    fn note_ignored(&mut self) {
        let Some(&span) = self.ignored.values().min() else { return };
        let mut things: Vec<&str> = self.ignored.keys().copied().collect();
        things.sort_unstable();
        let message = format!(
            "{} are ignored: the language is that of the context-free rules alone",
            listed(&things)
        );
        self.remarks.push(Remark::new(RemarkKind::Ignored, span, message));
    }

    /// Tokens keep their names. A string whose text is taken gets single quotes around it.
    fn name_terminals(&mut self) -> Vec<Terminal> {
        let mut used = vec![false; self.terminals.len()];
        for alternative in self.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.each_symbol(&mut |symbol, _| {
                if let Symbol::Terminal(terminal) = *symbol {
                    used[terminal] = true;
                }
            });
        }
        let mut order: Vec<usize> = (0..used.len()).collect();
        let spelling = |at: usize| self.terminals.get_index(at).expect("it is a terminal");
        order.sort_by_key(|&at| (!used[at], matches!(spelling(at).0, Spelling::Literal(_))));
        let unnamed = Terminal { name: String::new(), alias: None, declaration: None };
        let mut terminals = vec![unnamed; used.len()];
        let mut taken = FxHashSet::default();
        for at in order {
            let (Spelling::Token(text) | Spelling::Literal(text), &span) = spelling(at);
            let plain = printable(text);
            let mut name = plain.clone();
            while !taken.insert(name.clone()) {
                name = format!("'{name}'");
            }
            if name != plain && used[at] {
                let message = format!("another terminal is called `{plain}`, so this is `{name}`");
                self.remarks.push(Remark::new(RemarkKind::Choice, span, message));
            }
            terminals[at].name = name;
            terminals[at].declaration = self.declarations.get(&at).copied();
        }
        self.give_aliases(&mut terminals, &used);
        terminals
    }

    /// In a claim, a string is the literal with its text, or else the token that it is an alias of.
    fn give_aliases(&mut self, terminals: &mut [Terminal], used: &[bool]) {
        for (at, spelling) in self.terminals.keys().enumerate() {
            if let Spelling::Literal(text) = spelling
                && self.find_token(text).is_some()
            {
                terminals[at].alias = Some(printable(text));
            }
        }
        for (string, &token) in &self.aliases {
            let plain = printable(string);
            match self.terminals.get_full(&Spelling::Literal(string.clone())) {
                Some((literal, _, &span)) if literal != token && used[literal] => {
                    if used[token] {
                        let name = &terminals[token].name;
                        let message = format!(
                            "\"{plain}\" stands for `{name}` in a rule, but for this other \
                             terminal in a claim; write `{name}` to count that token"
                        );
                        self.remarks.push(Remark::new(RemarkKind::Doubt, span, message));
                    }
                }
                _ => {
                    terminals[token].alias.get_or_insert(plain);
                }
            }
        }
    }
}

/// The depth inside one more group, which opens at `span`.
pub(crate) fn deeper(depth: usize, span: Span) -> Outcome<usize> {
    if depth < DEEPEST {
        return Ok(depth + 1);
    }
    let message = format!("this is nested deeper than the limit of {DEEPEST} levels");
    Err(Remark::new(RemarkKind::Limit, span, message))
}

/// `a`, `a and b`, or `a, b and c`.
pub(crate) fn listed(things: &[&str]) -> String {
    match things {
        [] => String::new(),
        [only] => only.to_string(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// A name that fits on a line and in a string of a claim.
pub(crate) fn printable(text: &str) -> String {
    let mut name = String::new();
    for c in text.chars() {
        match c {
            '\0' => name += "\\0",
            '\u{fffd}' | '\u{feff}' | '\u{2028}' | '\u{2029}' => name.extend(c.escape_unicode()),
            _ if c.is_control() => name.extend(c.escape_default()),
            _ => name.push(c),
        }
    }
    name
}
