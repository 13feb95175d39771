//! Gathers a [`Reading`]: numbers the names, keeps the limits, and says each thing once.

mod alphabet;
mod counts;
mod end;
mod entries;
mod tokens;

pub(crate) use alphabet::Alphabet;
pub(crate) use counts::Count;
use entries::Calls;
use indexmap::{IndexMap, IndexSet};
use parikh_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::reading::Outcome;
use crate::terminals::{self, Terminals, Writing};
use crate::{Expr, Reading, Remark, RemarkKind, Rule, Surroundings, Symbol, comments};

/// The deepest nesting of groups. Expressions are walked recursively, and `parikh convert` must
/// stay within [`parikh_syntax::MAX_NESTING`].
const DEEPEST: usize = 50;

/// The most symbols in the rules, once counts, ranges and wildcards are written out.
const MOST_SYMBOLS: usize = 500_000;

/// The most parts that are copied to keep tokens from following the end of the input.
const MOST_COPIED: usize = 8 * MOST_SYMBOLS;

pub(crate) struct Builder<'a> {
    pub(crate) text: &'a str,
    pub(crate) surroundings: Surroundings<'a>,
    pub(crate) imports: Vec<Span>,
    pub(crate) lacking: Option<String>,
    /// What the format starts with. Without any, it is the first nonterminal.
    entries: IndexSet<usize>,
    pub(crate) rules: Vec<Rule>,
    /// The rules for large counts, which follow the others.
    helpers: Vec<Rule>,
    pub(crate) names_ignore_case: bool,
    /// The insides of the comments, in the order of the text.
    pub(crate) comments: Vec<Span>,
    pub(crate) comment_marks: [&'static str; 2],
    nonterminals: IndexSet<String, FxBuildHasher>,
    terminals: Terminals,
    aliases: IndexMap<String, usize, FxBuildHasher>,
    remarks: Vec<Remark>,
    said: FxHashSet<String>,
    /// What is ignored, and where the first such thing stands.
    ignored: IndexMap<&'static str, Span>,
    symbols: usize,
    copied: usize,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(text: &'a str, surroundings: Surroundings<'a>) -> Self {
        Self {
            text,
            surroundings,
            imports: Vec::new(),
            lacking: None,
            entries: IndexSet::new(),
            rules: Vec::new(),
            helpers: Vec::new(),
            names_ignore_case: false,
            comments: Vec::new(),
            comment_marks: ["// ", ""],
            nonterminals: IndexSet::default(),
            terminals: IndexMap::default(),
            aliases: IndexMap::default(),
            remarks: Vec::new(),
            said: FxHashSet::default(),
            ignored: IndexMap::new(),
            symbols: 0,
            copied: 0,
        }
    }

    pub(crate) fn define(&mut self, name: &str) -> usize {
        self.nonterminal(name).unwrap_or_else(|| self.nonterminals.insert_full(name.into()).0)
    }

    pub(crate) fn nonterminal(&self, name: &str) -> Option<usize> {
        self.nonterminals.get_index_of(name)
    }

    pub(crate) fn nonterminals(&self) -> usize {
        self.nonterminals.len()
    }

    pub(crate) fn name(&self, nonterminal: usize) -> &str {
        &self.nonterminals[nonterminal]
    }

    /// A nonterminal that the file does not have.
    pub(crate) fn invent(&mut self, mut name: String) -> usize {
        while self.nonterminals.contains(&name) {
            name.push('\'');
        }
        self.define(&name)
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
        tally(&mut self.symbols, symbols, span)
    }

    pub(crate) fn spend_on_copy(&mut self, span: Span) -> Outcome {
        self.copied += 1;
        self.spend(if self.copied > MOST_COPIED { usize::MAX } else { 0 }, span)
    }

    /// Adds the rules, with what each symbol turns out to mean now that all names are known.
    pub(crate) fn resolve<S>(
        &mut self,
        rules: &[Rule<S>],
        mut meaning: impl FnMut(&mut Self, &S, Span) -> Outcome<Expr<Symbol>>,
    ) -> Outcome {
        for rule in rules {
            let mut alternatives = Vec::new();
            for written in &rule.alternatives {
                alternatives
                    .push(written.try_substitute(&mut |symbol, span| meaning(self, symbol, span))?);
            }
            self.rules.push(Rule { head: rule.head, head_span: rule.head_span, alternatives });
        }
        Ok(())
    }

    /// Adds an entry that the file names.
    pub(crate) fn set_start(&mut self, span: Span, name: &str) {
        match self.nonterminal(name) {
            Some(start) => _ = self.entries.insert(start),
            None => self.remark(RemarkKind::Undefined, span, format!("`{name}` heads no rule")),
        }
    }

    /// Enters at the rule with the name that the format gives it, unless another is picked.
    pub(crate) fn start_at(&mut self, name: &str) -> Outcome {
        if self.picked_start()?.is_none() {
            let message = format!(
                "there is no rule `{name}`; `--start` or a comment `parikh start RULE` picks another"
            );
            let start = self.nonterminal(name).ok_or(Remark::new(
                RemarkKind::Undefined,
                Span::at(0),
                message,
            ))?;
            self.entries.insert(start);
        }
        Ok(())
    }

    /// The assertions of the comments, and the claims that are added to them.
    pub(crate) fn claims(&self) -> String {
        let lines = comments::unframed(self.text, &self.comments).0;
        let assertions = comments::assertions(self.text, &lines).0;
        let own = assertions.iter().map(|span| span.of(self.text));
        Vec::from_iter(own.chain([self.surroundings.claims])).join("\n")
    }

    /// The start symbol that the user has picked, which goes before the format's own.
    pub(crate) fn picked_start(&self) -> Outcome<Option<(&'a str, Span)>> {
        let commented = comments::directive(self.text, &self.comments, "start")?;
        let commented = commented.map(|span| (span.of(self.text), span));
        Ok(self.surroundings.start.map(|name| (name, Span::at(0))).or(commented))
    }

    /// Enters at the rules that no other uses: at those that lead to the end, if any does.
    pub(crate) fn enter_at_unused_rules(&mut self) {
        let calls = Calls::of(&self.rules, self.nonterminals());
        self.entries.extend(calls.unused());
        if let Some(end) = self.find_end() {
            let leads_to_end = calls.leading_to(end, &self.rules);
            self.entries.retain(|&entry| leads_to_end[entry]);
        }
    }

    fn find_end(&self) -> Option<usize> {
        self.terminals.get_index_of(&(Writing::End, String::new()))
    }

    /// Settles the entries, and gives the start symbol.
    fn enter(&mut self) -> Outcome<usize> {
        if let Some((name, span)) = self.picked_start()? {
            let bare = name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name);
            let message =
                format!("the start symbol `{}` heads no rule", terminals::printable(name));
            let is_like = |own: &String| self.names_ignore_case && own.eq_ignore_ascii_case(bare);
            let start = self.nonterminal(name).or(self.nonterminal(bare));
            let start = start.or_else(|| self.nonterminals.iter().position(is_like));
            self.entries =
                IndexSet::from([start.ok_or(Remark::new(RemarkKind::Undefined, span, message))?]);
        }
        if self.entries.is_empty() {
            self.entries.insert(0);
        }
        let entries = Vec::from_iter(self.entries.iter().copied());
        if let Some(end) = self.find_end() {
            end::remove(self, end, &entries)?;
        }
        if let [only] = entries[..] {
            return Ok(only);
        }
        let mut alternatives = IndexMap::new();
        for rule in self.rules.iter().filter(|rule| self.entries.contains(&rule.head)) {
            alternatives
                .entry(rule.head)
                .or_insert(Expr::symbol(Symbol::Nonterminal(rule.head), rule.head_span));
        }
        let (head, head_span) = (self.invent("any entry".into()), alternatives[0].span);
        self.rules.push(Rule {
            head,
            head_span,
            alternatives: alternatives.into_values().collect(),
        });
        Ok(head)
    }

    pub(crate) fn finish(mut self, outcome: Outcome) -> Reading {
        self.rules.append(&mut self.helpers);
        let outcome = outcome.and_then(|()| self.check_texts()).and_then(|()| self.enter());
        if outcome.is_err() {
            let read = self.comments.last().map_or(0, |comment| comment.end);
            self.comments.extend(comments::guess(self.text, read));
        }
        let (lines, questions) = comments::unframed(self.text, &self.comments);
        let (assertions, prose) = comments::assertions(self.text, &lines);
        self.remarks.extend(questions);
        let comment = self.comment_marks;
        let start = match outcome {
            Ok(start) => start,
            Err(mistake) => {
                return Reading {
                    assertions,
                    comment,
                    remarks: vec![mistake],
                    ..Reading::default()
                };
            }
        };
        for span in prose {
            let message =
                "this is not read as an assertion, since it speaks of neither `w` nor `L`";
            self.remarks.push(Remark::new(RemarkKind::Ignored, span, message));
        }
        self.note_ignored();
        let mut is_used = vec![false; self.terminals.len()];
        for rule in &self.rules {
            rule.each_symbol(&mut |symbol| {
                if let Symbol::Terminal(terminal) = symbol {
                    is_used[terminal] = true;
                }
            });
        }
        let terminals = terminals::named(&self.terminals, &is_used, &mut self.remarks);
        self.remarks.sort_by_key(|remark| remark.span);
        Reading {
            nonterminals: self.nonterminals.into_iter().collect(),
            terminals,
            start,
            entries: self.entries.into_iter().collect(),
            imports: self.imports,
            lacking: self.lacking,
            rules: self.rules,
            assertions,
            comment,
            remarks: self.remarks,
        }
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
}

/// Adds to a number of symbols, which must stay within the limit.
pub(crate) fn tally(symbols: &mut usize, more: usize, span: Span) -> Outcome {
    *symbols = symbols.saturating_add(more);
    if *symbols <= MOST_SYMBOLS {
        return Ok(());
    }
    let message = format!("written out, the rules pass the limit of {MOST_SYMBOLS} symbols");
    Err(Remark::new(RemarkKind::Limit, span, message))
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
