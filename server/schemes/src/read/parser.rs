//! The sections of a file. After a mistake, the parser goes on behind the next period.

mod automata;
mod rules;

use parikh_syntax::{MAX_FILE_SIZE, Span};

use super::lexer::{Kind, Token, lex};
use super::syntax::{Form, Syntax};
use super::{MOST_PROBLEMS, Mention, Problem, ProblemKind, Reading};
use crate::Set;
use crate::scheme::Name;

/// The deepest nesting of terms. Lifting a lambda takes time for each one that encloses it.
const DEEPEST: usize = 10_000;

type Parsed<T> = Result<T, Problem>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
    nonterminals: Set<&'a str>,
    terminals: Set<&'a str>,
    states: Set<&'a str>,
    /// Those of `true` and `false` that head a transition, and so are states.
    truth_states: Set<&'a str>,
    scope: rules::Scope<'a>,
    /// What the automata say of terminals, which they may do before the rules are read.
    entries: Vec<automata::Entry<'a>>,
    syntax: Syntax,
    reading: Reading,
}

pub(super) fn parse<'a>(text: &'a str, start: Option<&'a str>) -> (Syntax, Reading) {
    if text.len() > MAX_FILE_SIZE {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        let problems = vec![Problem::new(ProblemKind::Limit, Span::at(0), message)];
        return (Syntax::default(), Reading { problems, ..Reading::default() });
    }
    let lexed = lex(text);
    let mut parser = Parser {
        text,
        truth_states: automata::truth_states(&lexed.tokens),
        tokens: lexed.tokens,
        at: 0,
        depth: 0,
        nonterminals: start.into_iter().collect(),
        terminals: Set::default(),
        states: Set::default(),
        scope: rules::Scope::default(),
        entries: Vec::new(),
        syntax: Syntax::default(),
        reading: Reading { comments: lexed.comments, ..Reading::default() },
    };
    parser.file();
    if let Some(unclosed) = lexed.unclosed {
        // What is missing at the end of the file is in that comment.
        parser.reading.problems = vec![unclosed];
    }
    if parser.reading.problems.is_empty() {
        parser.report_undefined();
    }
    parser.sort_terminals();
    parser.resolve_entries();
    let owned = |names: Set<&str>| names.into_iter().map(String::from).collect();
    let names = &mut parser.reading.names;
    names.nonterminals = owned(parser.nonterminals);
    names.terminals = owned(parser.terminals);
    names.states = owned(parser.states);
    (parser.syntax, parser.reading)
}

fn mistake(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(ProblemKind::Syntax, span, message)
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        if token.kind != Kind::End {
            self.at += 1;
        }
        token
    }

    fn accept(&mut self, kind: Kind) -> Option<Token<'a>> {
        (self.peek().kind == kind).then(|| self.next())
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Parsed<Token<'a>> {
        self.accept(kind).ok_or_else(|| self.unexpected(what))
    }

    fn unexpected(&self, what: &str) -> Problem {
        let token = self.peek();
        let message = match token.kind {
            Kind::End => format!("expected {what}, but the file ends"),
            _ if token.text.starts_with("//") => "a comment is written `/* … */` here".into(),
            _ if token.text == "assert" => {
                "an assertion stands in a comment here: `/* assert … */`".into()
            }
            _ => {
                let shown: String = token.text.chars().take(40).collect();
                format!("expected {what}, but found `{}`", shown.escape_debug())
            }
        };
        mistake(token.span, message)
    }

    /// From `first` to the last token that has been taken.
    fn since(&self, first: Span) -> Span {
        first.to(self.tokens[self.at - 1].span)
    }

    fn number(&mut self, what: &str) -> Parsed<u32> {
        let token = self.expect(Kind::Number, what)?;
        token.text.parse().map_err(|_| {
            let message = format!("this number passes the limit of {}", u32::MAX);
            Problem::new(ProblemKind::Limit, token.span, message)
        })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            let message = format!("here the nesting passes the limit of {DEEPEST} levels");
            return Err(Problem::new(ProblemKind::Limit, self.peek().span, message));
        }
        self.depth += 1;
        let parsed = parikh_core::deep(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn report(&mut self, problem: Problem) {
        if self.reading.problems.len() < MOST_PROBLEMS {
            self.reading.problems.push(problem);
        }
    }

    fn mention(&mut self, token: Token, name: Name, defines: bool) {
        self.reading.mentions.push(Mention { span: token.span, name, defines });
    }

    fn skip_to_section(&mut self) {
        while !matches!(self.peek().kind, Kind::Section | Kind::End) {
            self.next();
        }
    }

    fn file(&mut self) {
        let mut seen = Vec::new();
        while self.peek().kind != Kind::End {
            let keyword = self.peek();
            let (what, statement): (_, fn(&mut Self) -> Parsed<()>) = match keyword.text {
                "%BEGING" => ("grammar", Self::rule),
                "%BEGINA" | "%BEGINATA" => ("automaton", Self::transition),
                "%BEGINR" => ("list of ranks", Self::rank),
                _ => {
                    let expected = if seen.is_empty() { "`%BEGING`" } else { "a `%BEGIN…`" };
                    self.report(self.unexpected(expected));
                    while !self.peek().text.starts_with("%BEGIN")
                        || self.peek().span == keyword.span
                    {
                        if self.next().kind == Kind::End {
                            break;
                        }
                    }
                    continue;
                }
            };
            if seen.contains(&what) {
                self.report(mistake(keyword.span, format!("a file has only one {what}")));
            } else {
                seen.push(what);
            }
            let section = self.section(statement);
            if what == "automaton" {
                self.reading.automaton = Some(section);
                self.syntax.is_alternating = keyword.text == "%BEGINATA";
            }
        }
        if !seen.contains(&"grammar") && self.reading.problems.is_empty() {
            let message = "a scheme needs rules, such as `%BEGING S -> a c. %ENDG`";
            self.report(mistake(Span::at(0), message));
        }
    }

    fn section(&mut self, statement: fn(&mut Self) -> Parsed<()>) -> Span {
        let keyword = self.next();
        let closing = keyword.text.replace("%BEGIN", "%END");
        if self.peek().text == closing {
            self.report(mistake(keyword.span, "this section is empty"));
        }
        while !matches!(self.peek().kind, Kind::Section | Kind::End) {
            if let Err(problem) = statement(self) {
                self.report(problem);
                while !matches!(self.peek().kind, Kind::Section | Kind::End) {
                    if self.next().kind == Kind::Period {
                        break;
                    }
                }
            }
        }
        if self.peek().text != closing {
            self.report(self.unexpected(&format!("`{closing}`")));
        }
        if !self.peek().text.starts_with("%BEGIN") {
            let is_closed = self.next().text == closing;
            if !is_closed {
                self.skip_to_section();
            }
        }
        self.since(keyword.span)
    }

    /// Takes the period that ends a statement. If the next statement has begun instead, the mistake
    /// is at the end of the line before that.
    fn period(&mut self, first: usize) -> Parsed<()> {
        if self.accept(Kind::Period).is_some() {
            return Ok(());
        }
        if matches!(self.peek().kind, Kind::Arrow | Kind::Section | Kind::End) {
            for pair in self.tokens[first..=self.at].windows(2).rev() {
                if self.text[pair[0].span.end..pair[1].span.start].contains(['\n', '\r']) {
                    return Err(mistake(pair[0].span, "a `.` is missing after this"));
                }
            }
        }
        Err(self.unexpected("`.`"))
    }

    fn report_undefined(&mut self) {
        let mut has_rule = vec![false; self.nonterminals.len()];
        for definition in &self.syntax.definitions {
            has_rule[definition.nonterminal] = true;
        }
        if has_rule.first() == Some(&false) {
            let message = format!("the start symbol `{}` heads no rule", self.nonterminals[0]);
            self.report(Problem::new(ProblemKind::Undefined, Span::at(0), message));
        }
        for at in 0..self.reading.mentions.len() {
            let Mention { span, name, .. } = self.reading.mentions[at];
            if let Name::Nonterminal(number) = name
                && !has_rule[number]
            {
                let message = format!("`{}` heads no rule", self.nonterminals[number]);
                self.report(Problem::new(ProblemKind::Undefined, span, message));
            }
        }
    }

    /// Terminals are numbered by name, so that moving a rule does not reorder the coordinates.
    fn sort_terminals(&mut self) {
        let old = self.terminals.clone();
        self.terminals.sort_by_cached_key(|&name| {
            (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
        });
        let new: Vec<usize> =
            old.iter().filter_map(|name| self.terminals.get_index_of(name)).collect();
        for expression in &mut self.syntax.expressions {
            if let Form::Terminal(letter) = &mut expression.form {
                *letter = new[*letter];
            }
        }
        for mention in &mut self.reading.mentions {
            if let Name::Terminal(letter) = &mut mention.name {
                *letter = new[*letter];
            }
        }
    }
}
