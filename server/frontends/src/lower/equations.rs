//! The front end for `.weq`, a file of word equations.

use parikh_automata::{Dfa, Regex};
use parikh_equations::{Equation, Problem, Symbol};
use parikh_syntax::{Element, Kind, Node, Span, Topic};

use super::runs::{Piece, ends_in_empty_word};
use super::source::{Source, syntax_diagnostics};
use super::{Compiled, Lowering, every, latex, prepend_line};
use crate::model::{Lowered, Names, Subject};
use crate::name::natural_order;
use crate::{Code, Diagnostic, Sort};

/// The most symbols on one side, once powers are written out. More admits larger powers, and lets
/// a short line take that much more memory.
const LONGEST_SIDE: usize = 100_000;
/// The most letter counts. More admits larger systems, and makes each vector of the hull longer.
const MOST_COUNTS: usize = 20 * Problem::MAX_SYMBOLS;

struct Constraint {
    span: Span,
    variable: usize,
    regex: Regex,
}

/// The statements of a file that have no mistake.
#[derive(Default)]
struct System {
    equations: Vec<Equation>,
    /// The line of each equation.
    places: Vec<Span>,
    constraints: Vec<Constraint>,
}

pub(crate) fn read(source: &Source) -> Lowered {
    match latex::equations::translate(source.text) {
        Some(plain) => plain.restore(
            source.text,
            read_plain(&Source { text: &plain.text.as_str().into(), ..*source }),
        ),
        None => read_plain(source),
    }
}

/// The same equations as a plain `.weq`, if they are LaTeX and no rules.
pub(crate) fn without_latex(text: &str) -> Option<String> {
    latex::equations::translate(text)
        .filter(|_| latex::translate(text).is_none())
        .map(|own| own.text)
}

fn read_plain(source: &Source) -> Lowered {
    let tree = source.tree(Topic::Equations);
    let lowering = || Lowering::new(source, &tree, Topic::Equations);
    let lowered = lowering().equations(lowering());
    Lowered { tree: Some(tree), ..lowered }
}

pub(crate) fn syntax_errors(source: &Source) -> Vec<Diagnostic> {
    let errors = |source: &Source| syntax_diagnostics(&source.tree(Topic::Equations), source.text);
    let Some(plain) = latex::equations::translate(source.text) else { return errors(source) };
    let mut errors = errors(&Source { text: &plain.text.as_str().into(), ..*source });
    plain.restore_diagnostics(source.text, &mut errors);
    errors
}

impl<'a> Lowering<'a> {
    /// Which letters and variables there are depends on the whole file, so `scout` reads it all
    /// first.
    fn equations(mut self, mut scout: Self) -> Lowered {
        scout.compile = &|_| Compiled::Skipped;
        scout.read_declarations();
        scout.read_system();
        let limit = scout
            .diagnostics
            .iter()
            .rfind(|found| scout.is_full && found.code == Code::Limit)
            .cloned();
        let scouted = scout.finish(Subject::Equations(Problem::default()), Span::default());
        if let Some(limit) = limit {
            return Lowered {
                diagnostics: vec![limit],
                ..Lowered::bare(scouted.subject, scouted.names)
            };
        }
        self.read_declarations();
        self.number_symbols(&scouted.names);
        let (variables, letters) = (self.names[Sort::Variable as usize].len(), self.letters());
        if variables.max(letters) > Problem::MAX_SYMBOLS || variables * letters > MOST_COUNTS {
            let message = format!(
                "the file passes the limit of {0} letters, {0} variables, or \
                 {MOST_COUNTS} pairs of the two",
                Problem::MAX_SYMBOLS,
            );
            self.report(Code::Limit, Span::at(0), message);
            return self.finish(Subject::Equations(Problem::default()), Span::at(0));
        }
        let System { equations, places, constraints } = self.read_system();
        let dfas =
            (0..variables).map(|variable| self.language_of(variable, &constraints)).collect();
        let first = self
            .statements(Kind::Equation)
            .chain(self.statements(Kind::Constraint))
            .next()
            .map(Node::span);
        if first.is_none() && self.diagnostics.is_empty() {
            self.report(
                Code::Syntax,
                Span::at(0),
                "the file needs an equation, such as `abX = Xab`",
            );
        }
        if self.start.is_some() {
            self.report(Code::Undefined, Span::at(0), "equations have no start symbol to pick");
        }
        let subject = Subject::Equations(Problem { letters, equations, constraints: dfas });
        let lines = constraints.iter().map(|own| (Some(own.variable), own.span));
        let lines = lines.chain(self.statements(Kind::Connective).map(|line| (None, line.span())));
        let conditions =
            lines.map(|(variable, span)| (variable, span.of(self.text).into())).collect();
        let constraints =
            constraints.iter().map(|constraint| (constraint.span, constraint.variable)).collect();
        Lowered {
            equations: places,
            conditions,
            constraints,
            ..self.finish(subject, first.unwrap_or_default())
        }
    }

    /// Numbers the letters and variables that are not declared by name, and closes the alphabet.
    fn number_symbols(&mut self, mentioned: &Names) {
        let mut letters = mentioned[Sort::Letter].clone();
        // An alphabet that is not declared has at least two letters.
        for filler in ["a", "b"].map(String::from) {
            if self.open && letters.len() < 2 && !letters.contains(&filler) {
                letters.push(filler);
            }
        }
        for (sort, mut names) in
            [(Sort::Letter, letters), (Sort::Variable, mentioned[Sort::Variable].clone())]
        {
            names.sort_by_cached_key(|name| natural_order(name));
            self.names[sort as usize].extend(names);
        }
        self.open = false;
    }

    /// The words that meet all constraints on a variable, if it has any.
    fn language_of(&mut self, variable: usize, constraints: &[Constraint]) -> Option<Dfa> {
        let own: Vec<&Constraint> =
            constraints.iter().filter(|constraint| constraint.variable == variable).collect();
        let span = own.first()?.span;
        self.automaton(
            Regex::Intersection(own.iter().map(|constraint| constraint.regex.clone()).collect()),
            span,
        )
    }

    fn read_declarations(&mut self) {
        self.splitter.splits = true;
        self.alphabet = self.declare("alphabet", Sort::Letter);
        self.open = self.alphabet.is_none();
        self.splitter.digits =
            self.alphabet.map(|_| self.names[Sort::Letter as usize].iter().cloned().collect());
        self.declare("variables", Sort::Variable);
        for found in
            self.occurrences.clone().iter().filter(|found| found.entity.sort == Sort::Variable)
        {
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

    fn read_system(&mut self) -> System {
        let mut system = System::default();
        // The variables of broken lines count too, or one slip would make names undefined all over
        // the file.
        for line in self.statements(Kind::Equation) {
            let Some(sides) = every(line.nodes().map(|side| self.side(side, Self::symbol))) else {
                continue;
            };
            if line.is_broken() {
                continue;
            }
            for pair in sides.windows(2) {
                system.equations.push(Equation([pair[0].clone(), pair[1].clone()]));
                system.places.push(line.span());
            }
        }
        for line in self.statements(Kind::Constraint) {
            if let Some(token) = line.token(Kind::Name)
                && let [piece] = &self.splitter.split(token)[..]
                && self.is_variable(piece)
            {
                self.intern(Sort::Variable, &piece.name);
            }
            if !line.is_broken()
                && let Some((variable, regex)) = self.constraint(line)
            {
                system.constraints.push(Constraint { span: line.span(), variable, regex });
            }
        }
        system
    }

    pub(super) fn is_variable(&self, piece: &Piece) -> bool {
        let declared_letter =
            self.splitter.knows(&piece.name) && self.find(Sort::Letter, &piece.name).is_some();
        !piece.is_quoted
            && (self.find(Sort::Variable, &piece.name).is_some()
                || piece.name.starts_with(char::is_uppercase) && !declared_letter)
    }

    pub(super) fn side(
        &mut self,
        sequence: Node<'a>,
        read: fn(&mut Self, &Piece) -> Option<Symbol>,
    ) -> Option<Vec<Symbol>> {
        let mut symbols = Vec::new();
        // Where the operand of a power would start.
        let mut last = 0;
        let mut sound = true;
        for element in sequence.elements() {
            match element {
                Element::Token(token) if token.kind.is_atom() => {
                    let pieces = self.pieces(token);
                    last = symbols.len();
                    for piece in &pieces {
                        let symbol = read(self, piece);
                        sound &= symbol.is_some();
                        symbols.push(symbol.unwrap_or(Symbol::Letter(0)));
                    }
                    // A power repeats all of a string, but only the last symbol of a run.
                    if token.kind != Kind::Quoted {
                        last = if ends_in_empty_word(token, &pieces) {
                            symbols.len()
                        } else {
                            symbols.len() - 1
                        };
                    }
                }
                Element::Node(power) if power.kind() == Kind::Power => {
                    let times = self.exponent(power, LONGEST_SIDE)?;
                    let operand = symbols.split_off(last);
                    let length = (operand.len() * times).min(LONGEST_SIDE + 1);
                    if !self.has_room(length, power.span()) {
                        return None;
                    }
                    self.repeated += length;
                    symbols.extend(operand.into_iter().cycle().take(length));
                }
                Element::Node(group) => {
                    last = symbols.len();
                    let inner = self.side(group.node(Kind::Sequence)?, read);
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

    pub(super) fn symbol(&mut self, piece: &Piece) -> Option<Symbol> {
        if !self.is_variable(piece) {
            return self.letter(piece).map(|letter| Symbol::Letter(letter as u16));
        }
        let variable = self.intern(Sort::Variable, &piece.name);
        self.mark(Sort::Variable, variable, piece.span, false);
        if self.may_end_in_letter(piece) {
            self.report_unclear_digit(piece);
        }
        Some(Symbol::Variable(variable as u16))
    }

    /// Whether the digit of a variable such as `X1` could be a letter of its own.
    fn may_end_in_letter(&self, variable: &Piece) -> bool {
        let written = variable.span.of(self.text);
        let Some(last) = written.chars().last() else { return false };
        if !last.is_ascii_digit() || written.contains('_') || self.splitter.knows(&variable.name) {
            return false;
        }
        let is_letter = |digit: char| self.find(Sort::Letter, &digit.to_string()).is_some();
        if self.alphabet.is_some() { is_letter(last) } else { ('0'..='9').any(is_letter) }
    }

    fn report_unclear_digit(&mut self, variable: &Piece) {
        let name = &*variable.name;
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let message = format!(
            "`{name}` could be one variable, or `{stem}` followed by \
             `{}`, since digits are letters here",
            &name[stem.len()..]
        );
        let (root, text) = (self.root, self.text);
        let diagnostic = self.report(Code::Ambiguous, variable.span, message);
        for reading in [name, stem] {
            let edit = prepend_line(root, text, &format!("variables {reading}"));
            diagnostic.fix(format!("Declare the variable `{reading}`"), edit);
        }
    }
}
