//! The front end for `.weq`, a file of word equations.

use parikh_automata::Regex;
use parikh_equations::{Equation, Problem, Symbol};
use parikh_syntax::{Element, FileKind, Kind, Node, Span};

use super::runs::Piece;
use super::source::{Source, syntax_diagnostics};
use super::{Compiled, Lowering, every, prepend_line};
use crate::model::{Lowered, Subject};
use crate::name::natural_order;
use crate::{Code, Diagnostic, Sort, Topic};

/// The most symbols on one side, once powers are written out.
const LONGEST_SIDE: usize = 100_000;

pub(crate) fn read(source: &Source) -> Lowered {
    let tree = source.tree(FileKind::Equations);
    let lowering = || Lowering::new(source, &tree, Topic::Equations);
    let lowered = lowering().equations(lowering());
    Lowered { tree: Some(tree), ..lowered }
}

pub(crate) fn syntax_errors(source: &Source) -> Vec<Diagnostic> {
    syntax_diagnostics(&source.tree(FileKind::Equations), source.text)
}

impl<'a> Lowering<'a> {
    /// Which letters and variables there are depends on the whole file, so `scout` reads it all first.
    fn equations(mut self, mut scout: Self) -> Lowered {
        scout.compile = &|_| Compiled::Skipped;
        scout.read_declarations();
        scout.read_system();
        let limit = scout.diagnostics.iter().rfind(|found| scout.is_full && found.code == Code::Limit).cloned();
        let scouted = scout.finish(Subject::Equations(Problem::default()), Span::default());
        if let Some(limit) = limit {
            return Lowered { diagnostics: vec![limit], ..Lowered::bare(scouted.subject, scouted.names) };
        }
        let mentioned = scouted.names;
        self.read_declarations();
        for sort in [Sort::Letter, Sort::Variable] {
            let mut names = mentioned[sort].clone();
            if sort == Sort::Letter && self.open {
                let lacking = 2usize.saturating_sub(names.len());
                names.extend(
                    ["a", "b"]
                        .map(String::from)
                        .into_iter()
                        .filter(|name| !mentioned[sort].contains(name))
                        .take(lacking),
                );
            }
            names.sort_by_cached_key(|name| natural_order(name));
            self.names[sort as usize].extend(names);
        }
        self.open = false;
        let (variables, letters) = (self.names[Sort::Variable as usize].len(), self.letters());
        if variables.max(letters) > Problem::MAX_SYMBOLS || variables * letters > 20 * Problem::MAX_SYMBOLS {
            let message = format!(
                "the file passes the limit of {0} letters, {0} variables, or {1} pairs of the two",
                Problem::MAX_SYMBOLS,
                20 * Problem::MAX_SYMBOLS
            );
            self.report(Code::Limit, Span::at(0), message);
            return self.finish(Subject::Equations(Problem::default()), Span::at(0));
        }
        let (equations, constraints) = self.read_system();
        let constraint = |variable: usize| {
            let own = constraints.iter().filter(|constraint| constraint.1 == variable);
            let span = own.clone().next()?.0;
            self.automaton(Regex::Intersection(own.map(|constraint| constraint.2.clone()).collect()), span)
        };
        let dfas = (0..variables).map(constraint).collect();
        let first = self.statements(Kind::Equation).chain(self.statements(Kind::Constraint)).next().map(Node::span);
        if first.is_none() && self.diagnostics.is_empty() {
            self.report(Code::Syntax, Span::at(0), "the file needs an equation, such as `abX = Xab`");
        }
        let (places, equations) = equations.into_iter().unzip();
        let subject = Subject::Equations(Problem { letters, equations, constraints: dfas });
        let constraints = constraints.into_iter().map(|(span, variable, _)| (span, variable)).collect();
        Lowered { equations: places, constraints, ..self.finish(subject, first.unwrap_or_default()) }
    }

    fn read_declarations(&mut self) {
        self.splitter.splits = true;
        self.alphabet = self.declare("alphabet", Sort::Letter);
        self.open = self.alphabet.is_none();
        self.splitter.digits = self.alphabet.map(|_| self.names[Sort::Letter as usize].iter().cloned().collect());
        self.declare("variables", Sort::Variable);
        for found in self.occurrences.clone().iter().filter(|found| found.entity.sort == Sort::Variable) {
            let name = self.names[Sort::Variable as usize][found.entity.number].clone();
            if self.find(Sort::Letter, &name).is_some() {
                self.report(
                    Code::Ambiguous,
                    found.span,
                    format!("`{name}` is declared both as a letter and as a variable"),
                );
            }
        }
    }

    #[expect(clippy::type_complexity, reason = "two lists of statements with their places")]
    fn read_system(&mut self) -> (Vec<(Span, Equation)>, Vec<(Span, usize, Regex)>) {
        let (mut equations, mut constraints) = (Vec::new(), Vec::new());
        // The variables of broken lines count too, or one slip would make names undefined all over the file.
        for line in self.statements(Kind::Equation) {
            let sides =
                every(line.nodes().map(|side| self.side(side))).filter(|_| !line.is_broken()).unwrap_or_default();
            equations.extend(sides.windows(2).map(|two| (line.span(), Equation([two[0].clone(), two[1].clone()]))));
        }
        for line in self.statements(Kind::Constraint) {
            if let Some(name) = line.token(Kind::Name).map(|token| self.splitter.split(token))
                && let [name] = &name[..]
                && self.is_variable(name)
            {
                self.intern(Sort::Variable, &name.name);
            }
            constraints.extend(
                (!line.is_broken()).then(|| self.constraint(line)).flatten().map(|(x, regex)| (line.span(), x, regex)),
            );
        }
        (equations, constraints)
    }

    fn is_variable(&self, piece: &Piece) -> bool {
        let declared_letter = self.splitter.knows(&piece.name) && self.find(Sort::Letter, &piece.name).is_some();
        !piece.is_quoted
            && (self.find(Sort::Variable, &piece.name).is_some()
                || piece.name.starts_with(char::is_uppercase) && !declared_letter)
    }

    fn side(&mut self, sequence: Node<'a>) -> Option<Vec<Symbol>> {
        // `last` is where the operand of a power starts.
        let (mut symbols, mut last, mut sound) = (Vec::new(), 0, true);
        for element in sequence.elements() {
            match element {
                Element::Token(token) if token.kind.is_atom() => {
                    let pieces = self.pieces(token);
                    let whole = token.kind == Kind::Quoted;
                    let ends_empty = pieces.last().is_none_or(|piece| piece.span.end < token.span.end);
                    last = symbols.len() + if whole { 0 } else { pieces.len() - usize::from(!ends_empty) };
                    symbols.extend(pieces.iter().map(|piece| self.symbol(piece)).map(|symbol| {
                        sound &= symbol.is_some();
                        symbol.unwrap_or(Symbol::Letter(0))
                    }));
                }
                Element::Node(power) if power.kind() == Kind::Power => {
                    let (times, operand) = (self.exponent(power, LONGEST_SIDE)?, symbols.split_off(last));
                    let length = (operand.len() * times).min(LONGEST_SIDE + 1);
                    self.has_room(length, power.span()).then_some(())?;
                    self.repeated += length;
                    symbols.extend(operand.into_iter().cycle().take(length));
                }
                Element::Node(group) => {
                    last = symbols.len();
                    let inner = self.side(group.node(Kind::Sequence)?);
                    sound &= inner.is_some();
                    symbols.extend(inner.unwrap_or_default());
                }
                Element::Token(_) => {}
            }
            if symbols.len() > LONGEST_SIDE {
                return self.reject(
                    Code::Limit,
                    sequence.span(),
                    format!("written out, this passes the limit of {LONGEST_SIDE} symbols"),
                );
            }
        }
        sound.then_some(symbols)
    }

    fn symbol(&mut self, piece: &Piece) -> Option<Symbol> {
        if !self.is_variable(piece) {
            return self.letter(piece).map(|letter| Symbol::Letter(letter as u16));
        }
        let variable = self.intern(Sort::Variable, &piece.name);
        self.mark(Sort::Variable, variable, piece.span, false);
        let (name, written) = (&piece.name, piece.span.of(self.text));
        let is_letter = |digit: char| self.find(Sort::Letter, &digit.to_string()).is_some();
        let unclear = match written.chars().last().filter(|last| last.is_ascii_digit() && !written.contains('_')) {
            Some(last) if self.alphabet.is_some() => is_letter(last),
            Some(_) => ('0'..='9').any(is_letter),
            None => false,
        };
        if unclear && !self.splitter.knows(name) {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let message = format!(
                "`{name}` could be one variable, or `{stem}` followed by `{}`, since digits are letters here",
                &name[stem.len()..]
            );
            let edits = [name, stem].map(|name| {
                (
                    format!("Declare the variable `{name}`"),
                    prepend_line(self.root, self.text, &format!("variables {name}")),
                )
            });
            let diagnostic = self.report(Code::Ambiguous, piece.span, message);
            edits.into_iter().for_each(|(title, edit)| _ = diagnostic.fix(title, edit));
        }
        Some(Symbol::Variable(variable as u16))
    }
}
