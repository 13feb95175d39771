//! The front ends, from text to the model: what each name means, and what each statement says.

mod claim;
mod counter;
mod doubt;
pub(crate) mod equations;
mod expansion;
pub(crate) mod foreign;
pub(crate) mod grammar;
mod latex;
mod regex;
mod runs;
pub(crate) mod scheme;
mod source;
mod stack;
mod strings;
mod wrapped;

use std::sync::Arc;

pub use counter::{Compiled, Recipe};
use indexmap::IndexSet;
pub use latex::without_latex;
use parikh_automata::{Letter, Weighted};
use parikh_syntax::Topic;
use parikh_syntax::{Kind, Node, Parse, Span, Token, is_claim_keyword};
use runs::{Piece, Splitter};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use source::{Compiler, MOST_DIAGNOSTICS, syntax_diagnostics};
pub use source::{LastTree, Source};
use unicode_normalization::UnicodeNormalization;

use crate::model::{Assertion, Entity, Lowered, Names, Occurrence, Subject};
use crate::name::{canonical, is_empty_word, quoted};
use crate::{Code, Diagnostic, Edit, Fix, Sort};

/// Corrections are suggested until so many pairs of names have been compared. More gives fixes
/// further down a large broken file, and slows each keystroke in it.
const MOST_COMPARED: usize = 50_000;

/// Longer names get no correction, since a comparison takes the square of their length.
const LONGEST_COMPARED: usize = 100;

/// The most symbols that a file may write. Each takes far more memory than its text.
const MOST_SYMBOLS: usize = 1_000_000;

/// As a whole alternative, in any brackets, these are never plain.
const EMPTY: [&str; 7] =
    ["empty", "lambda", "nothing", "emptystring", "emptyword", "eps", "epsilon"];
/// The title of the fix that writes out what the text would mean if it were taken as it stands.
const KEEP: &str = "Keep this reading, and spell it out";

/// The names, places and diagnostics that a front end has gathered so far.
pub(crate) struct Lowering<'a> {
    text: &'a str,
    topic: Topic,
    root: Node<'a>,
    compile: Compiler<'a>,
    names: [IndexSet<String, FxBuildHasher>; 8],
    splitter: Splitter,
    /// The letters of another tool's file by their exact names, in which `_1` is no subscript.
    spellings: FxHashMap<String, Letter>,
    strings: strings::Strings,
    /// The start symbol that the user has picked.
    start: Option<&'a str>,
    /// The declaration of the letters, if there is one.
    alphabet: Option<Span>,
    /// Whether a letter that is not known yet is simply added.
    open: bool,
    /// Whether the rules are behind, so that a run of terminals can be nothing else.
    is_in_claims: bool,
    /// Whether the limit on symbols has been passed.
    is_full: bool,
    /// The symbols that powers have written.
    repeated: usize,
    /// The products of monomials that polynomials have cost.
    multiplied: usize,
    counters: Vec<Option<counter::Counter>>,
    /// See [`Lowered::counters`].
    functions: FxHashMap<usize, Arc<Weighted>>,
    /// Names after `_` that a compact grammar splits into letters, each after its diagnostic's
    /// number.
    undeclared: Vec<(usize, String)>,
    /// Where the indices start that follow their nonterminal without a bracket.
    attached: FxHashSet<usize>,
    /// The places of names that look like nonterminals, but head no rule.
    headless: Vec<Span>,
    /// The names that have their error already.
    explained: FxHashSet<String>,
    /// Whether a mistake has left whole rules unread, so that any name may be missing.
    is_unread: bool,
    is_scheme: bool,
    is_system: bool,
    /// Within the braces of a set.
    variables: Option<claim::Variables>,
    diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Occurrence>,
}

/// The line end that a file uses.
pub fn newline(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// A new line before the first statement.
pub fn prepend_line(root: Node, text: &str, line: &str) -> Edit {
    let first = root.nodes().next().map_or(0, |statement| statement.span().start);
    Edit::new(Span::at(first), format!("{line}{}", newline(text)))
}

impl<'a> Lowering<'a> {
    /// `tree` holds the statements that are in Parikh's own syntax, at their places in the text.
    fn new(source: &Source<'a>, tree: &'a Parse, topic: Topic) -> Self {
        Self {
            text: source.text,
            topic,
            root: tree.root(),
            compile: source.compile,
            names: Default::default(),
            splitter: Splitter::default(),
            spellings: FxHashMap::default(),
            strings: strings::Strings::default(),
            start: source.context.start.as_deref(),
            alphabet: None,
            open: true,
            is_in_claims: false,
            is_full: false,
            repeated: 0,
            multiplied: 0,
            counters: Vec::new(),
            functions: FxHashMap::default(),
            undeclared: Vec::new(),
            attached: FxHashSet::default(),
            headless: Vec::new(),
            explained: FxHashSet::default(),
            is_unread: false,
            is_scheme: false,
            is_system: false,
            variables: None,
            diagnostics: syntax_diagnostics(tree, source.text),
            occurrences: Vec::new(),
        }
    }

    fn report(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.push(Diagnostic::new(code, span, message));
        self.diagnostics.last_mut().expect("one has just been pushed")
    }

    /// Reports a mistake, and gives up on what was being lowered.
    fn reject<T>(&mut self, code: Code, span: Span, message: impl Into<String>) -> Option<T> {
        self.report(code, span, message);
        None
    }

    /// Reports a name that means nothing, and offers the nearest one of its sort.
    fn undefined(
        &mut self,
        sort: Sort,
        name: &str,
        span: Span,
        message: String,
    ) -> &mut Diagnostic {
        // A word of several letters is no slip for one of them.
        let is_word = sort == Sort::Letter && self.is_run_of_letters(name);
        let nearest = self.nearest_name(sort, name).filter(|_| !is_word).map(quoted);
        let diagnostic = self.report(Code::Undefined, span, message);
        if let Some(nearest) = nearest {
            diagnostic.fix(format!("Change to `{nearest}`"), Edit::new(span, nearest));
        }
        diagnostic
    }

    /// The known name that `name` is most like, if about two thirds of it agree.
    fn nearest_name(&self, sort: Sort, name: &str) -> Option<&str> {
        let names = &self.names[sort as usize];
        let compared = self.diagnostics.len() * names.len();
        if self.diagnostics.len() >= MOST_DIAGNOSTICS
            || compared >= MOST_COMPARED
            || name.len() >= LONGEST_COMPARED
        {
            return None;
        }
        let distance =
            |known: &str| strsim::osa_distance(&known.to_lowercase(), &name.to_lowercase());
        let candidates = names.iter().filter(|known| known.len().abs_diff(name.len()) <= 3);
        let nearest = candidates.min_by_key(|known| distance(known))?;
        if distance(nearest) > (name.chars().count() + 1) / 3 {
            return None;
        }
        Some(nearest)
    }

    fn find(&self, sort: Sort, name: &str) -> Option<usize> {
        self.names[sort as usize].get_index_of(name)
    }

    fn intern(&mut self, sort: Sort, name: &str) -> usize {
        self.find(sort, name)
            .unwrap_or_else(|| self.names[sort as usize].insert_full(name.into()).0)
    }

    /// A state or a bound variable. Namesakes are told apart by the offset of their `scope`, until
    /// the end.
    fn local(&mut self, sort: Sort, token: Token, scope: usize, defines: bool) -> usize {
        let number = self.intern(sort, &format!("{} {scope}", canonical(token.text)));
        self.mark(sort, number, token.span, defines)
    }

    fn mark(&mut self, sort: Sort, number: usize, span: Span, defines: bool) -> usize {
        self.occurrences.push(Occurrence { span, entity: Entity { sort, number }, defines });
        number
    }

    fn letters(&self) -> usize {
        self.names[Sort::Letter as usize].len()
    }

    fn statements(&self, kind: Kind) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.root.nodes().filter(move |statement| statement.kind() == kind)
    }

    fn sound(&self, kind: Kind) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.statements(kind).filter(|statement| !statement.is_broken())
    }

    /// Takes in the names that follow `keyword`, and returns the last such declaration.
    fn declare(&mut self, keyword: &str, sort: Sort) -> Option<Span> {
        let mut last = None;
        for declaration in
            self.statements(Kind::Declaration).filter(|declaration| declaration.has(keyword))
        {
            for token in declaration.tokens().filter(|token| token.kind.is_atom()) {
                let name = runs::name_of(token);
                if name.is_empty() || sort == Sort::Variable && token.kind != Kind::Name {
                    self.report(
                        Code::Syntax,
                        token.span,
                        format!("`{}` cannot be declared here", token.text),
                    );
                    continue;
                }
                // Declared in quotes, `"ε"` leaves the bare `ε` its meaning.
                if sort != Sort::Index && !(token.kind == Kind::Quoted && is_empty_word(&name)) {
                    self.splitter.learn(&name);
                }
                let number = self.intern(sort, &name);
                self.mark(sort, number, token.span, true);
            }
            last = Some(declaration.span());
        }
        last
    }

    /// Whether so many more symbols are within the limit. The first time that they are not, it says
    /// so.
    fn has_room(&mut self, more: usize, span: Span) -> bool {
        if !self.is_full && self.occurrences.len() + self.repeated + more > MOST_SYMBOLS {
            self.is_full = true;
            self.diagnostics.truncate(MOST_DIAGNOSTICS - 1);
            self.report(
                Code::Limit,
                Span::at(span.start),
                format!("here the file passes the limit of {MOST_SYMBOLS} symbols"),
            );
        }
        !self.is_full
    }

    /// The symbols of a token, without those that mean the empty word.
    fn pieces(&mut self, token: Token<'a>) -> Vec<Piece<'a>> {
        if !self.has_room(token.text.len(), token.span) {
            return Vec::new();
        }
        let mut pieces = match token.kind {
            Kind::Quoted
                if self.topic == Topic::Equations
                    && self.find(Sort::Letter, &runs::name_of(token)).is_none() =>
            {
                runs::characters(token)
            }
            Kind::Name if self.is_printed_word(token) => runs::letters(token),
            Kind::Name => self.splitter.split(token),
            _ => vec![Piece::whole(token)],
        };
        pieces.retain(|piece| {
            let empty = self.is_empty_word(piece);
            if empty {
                self.mark(Sort::Notation, 0, piece.span, false);
            }
            !empty
        });
        pieces
    }

    fn is_empty_word(&self, piece: &Piece) -> bool {
        piece.name.is_empty()
            || !piece.is_quoted && is_empty_word(&piece.name) && !self.splitter.knows(&piece.name)
    }

    /// Whether each character of a name is a letter.
    fn is_run_of_letters(&self, name: &str) -> bool {
        name.nfc().all(|c| self.find(Sort::Letter, c.encode_utf8(&mut [0; 4])).is_some())
    }

    /// Words are printed without spaces, as `abc`. A claim may write them so, even in a file whose
    /// rules have no runs.
    fn is_printed_word(&self, token: Token) -> bool {
        if !self.is_in_claims || self.splitter.splits {
            return false;
        }
        let whole = Piece::whole(token);
        self.is_run_of_letters(token.text)
            && self.find_letter(&whole).is_none()
            && !self.is_taken(&whole)
            && !is_empty_word(&whole.name)
    }

    fn find_letter(&self, piece: &Piece) -> Option<Letter> {
        let named = self.find(Sort::Letter, &piece.name);
        if piece.is_quoted {
            return self.strings.exact.get(&*piece.name).map(|letters| letters[0]).or(named);
        }
        self.spellings.get(piece.span.of(self.text)).copied().or(named)
    }

    /// The letter of a piece, where only one can stand.
    fn letter(&mut self, piece: &Piece) -> Option<Letter> {
        match self.letter_set(piece)?[..] {
            [letter] => Some(letter),
            ref several => self.ask_which(piece, several, "only one terminal can stand here"),
        }
    }

    /// The letters that a piece stands for. Only a string in another tool's file can have several.
    fn letter_set(&mut self, piece: &Piece) -> Option<Vec<Letter>> {
        if let Some(letters) = self.letters_of_string(piece) {
            return letters;
        }
        let letter = match self.find_letter(piece) {
            Some(letter) => letter,
            None if self.open && !piece.is_capitalised() && !self.is_taken(piece) => {
                self.intern(Sort::Letter, &piece.name)
            }
            None => {
                self.undefined_letter(piece);
                return None;
            }
        };
        Some(vec![self.mark(Sort::Letter, letter, piece.span, false)])
    }

    /// Whether a piece names a nonterminal or a variable.
    fn is_taken(&self, piece: &Piece) -> bool {
        let names = |sort| self.find(sort, &piece.name).is_some();
        !piece.is_quoted && (names(Sort::Nonterminal) || names(Sort::Variable))
    }

    fn undefined_letter(&mut self, piece: &Piece) {
        let name = &piece.name;
        if self.is_unread || self.explained.contains(&**name) {
            return;
        }
        let shown = quoted(name);
        let taken = self.is_taken(piece);
        let message = match self.topic {
            Topic::Grammar if taken => {
                format!("`{name}` is a nonterminal, and only terminals can stand here")
            }
            Topic::Grammar if self.is_system && self.alphabet.is_none() => {
                format!("`{shown}` is not a symbol of the system")
            }
            _ if name == "Σ" => "any letter is written `.`, and any word `.*`".into(),
            Topic::Grammar if self.alphabet.is_some() => {
                format!("`{shown}` is not among the declared terminals")
            }
            Topic::Grammar => format!("`{shown}` is not a terminal: no rule writes it"),
            Topic::Equations if taken || piece.is_capitalised() => {
                format!("`{name}` is a variable, and only letters can stand here")
            }
            Topic::Equations => format!("`{shown}` is not in the alphabet"),
        };
        let declaration = self.alphabet;
        let may_be_variable = self.topic == Topic::Equations
            && self.names[Sort::Variable as usize].is_empty()
            && name.starts_with(char::is_lowercase);
        let as_variable = may_be_variable.then(|| {
            let edit = prepend_line(self.root, self.text, &format!("variables {name}"));
            Fix::new(format!("Declare the variable `{name}`"), [edit])
        });
        let as_word = self.without_quotes(piece);
        let diagnostic = self.undefined(Sort::Letter, name, piece.span, message);
        diagnostic.fixes.extend(as_word);
        if !taken && let Some(declaration) = declaration {
            diagnostic.fix(
                format!("Declare `{shown}`"),
                Edit::new(Span::at(declaration.end), format!(" {shown}")),
            );
            diagnostic.fixes.extend(as_variable);
        }
    }

    /// The fix for a string such as `"ab"` in a claim, if it spells a word.
    fn without_quotes(&self, piece: &Piece) -> Option<Fix> {
        let name = &*piece.name;
        let (before, after) = (&self.text[..piece.span.start], &self.text[piece.span.end..]);
        // Without its quotes it must not join a neighbour, or lose letters from a repetition.
        let stands_alone = before.ends_with([' ', '_', '(', '{', ','])
            && after.chars().next().is_none_or(|c| c.is_whitespace() || ")},".contains(c))
            && !after.trim_start_matches(' ').starts_with(['*', '+', '?', '^']);
        let is_word = name.chars().all(char::is_lowercase)
            && self.is_run_of_letters(name)
            && self.find(Sort::Nonterminal, name).is_none()
            && !is_empty_word(name)
            && !is_claim_keyword(name);
        if !(self.is_in_claims && piece.is_quoted && stands_alone && is_word) {
            return None;
        }
        let word = if before.ends_with('_') { format!("{{{name}}}") } else { name.into() };
        Some(Fix::new(format!("Write the word as `{word}`"), [Edit::new(piece.span, word)]))
    }

    /// The letters of the tokens of a node, in turn.
    fn word<T>(
        &mut self,
        node: Node<'a>,
        letter: impl Fn(&mut Self, &Piece) -> Option<T>,
    ) -> Option<Vec<T>> {
        let pieces: Vec<Piece> = node
            .tokens()
            .filter(|token| token.kind.is_atom())
            .flat_map(|token| self.pieces(token))
            .collect();
        every(pieces.iter().map(|piece| letter(self, piece)))
    }

    /// The variable that a token names. A grammar has just `w`.
    fn variable(&mut self, token: Token) -> Option<usize> {
        let name = canonical(token.text);
        if self.variables.is_some() {
            return self.set_variable(&name, token.span, false);
        }
        if self.topic == Topic::Grammar {
            if name == "w" {
                return Some(0);
            }
            let message =
                format!("`{name}` means nothing here: the word of a grammar is called `w`");
            self.report(Code::Undefined, token.span, message)
                .fix("Change to `w`", Edit::new(token.span, "w"));
            return None;
        }
        let Some(variable) = self.find(Sort::Variable, &name) else {
            let pieces = self.splitter.split(token);
            let is_known =
                |piece: &Piece| self.is_taken(piece) || self.find_letter(piece).is_some();
            if pieces.len() > 1 && pieces.iter().all(is_known) {
                let message = format!("`{name}` is a word, and only one variable can stand here");
                let is_counted = self.text[..token.span.start].trim_end().ends_with('|');
                let error = self.report(Code::Undefined, token.span, message);
                if is_counted {
                    error.note("the length of a word is a sum, such as `|X| + |Y|`");
                }
            } else {
                self.undefined_variable(&name, token.span);
            }
            return None;
        };
        Some(self.mark(Sort::Variable, variable, token.span, false))
    }

    fn undefined_variable(&mut self, name: &str, span: Span) {
        let message = format!("`{name}` is not a variable of any equation or constraint");
        self.undefined(Sort::Variable, name, span, message);
    }

    /// Lowers the counters and the assertions. All letters and variables must be known by now.
    fn claims(&mut self) -> Vec<Assertion> {
        self.is_in_claims = true;
        self.lower_counters();
        self.doubt_regexes();
        self.sound(Kind::Assertion).filter_map(|assertion| self.assertion(assertion)).collect()
    }

    /// Lowers what both of Parikh's own notations have, and puts the result together.
    fn finish(mut self, subject: Subject, anchor: Span) -> Lowered {
        let assertions = self.claims();
        let restriction = self.restriction();
        self.offer_declaration();
        if self.topic == Topic::Equations {
            self.doubt_equations();
        }
        self.name_pest();
        Lowered { restriction, ..self.into_lowered(subject, assertions, anchor) }
    }

    fn into_lowered(
        mut self,
        subject: Subject,
        mut assertions: Vec<Assertion>,
        anchor: Span,
    ) -> Lowered {
        assertions.retain(|assertion| self.admits(assertion, &subject));
        self.refuse_lost_characters();
        self.occurrences.sort_by_key(|occurrence| occurrence.span);
        self.diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_fault(), diagnostic.span));
        self.diagnostics.dedup();
        self.diagnostics.truncate(MOST_DIAGNOSTICS);
        let mut names = Names::new(self.topic, self.names.map(|names| names.into_iter().collect()));
        for sort in [Sort::State, Sort::Position] {
            for name in &mut names.lists[sort as usize] {
                // The scope that `local` has added goes.
                name.truncate(name.find(' ').unwrap_or(name.len()));
            }
        }
        let (diagnostics, occurrences) = (self.diagnostics, self.occurrences);
        Lowered {
            counters: self.functions,
            aliases: self.strings.exact,
            spelled_out: self.strings.spelled_out,
            assertions,
            diagnostics,
            occurrences,
            anchor,
            ..Lowered::bare(Arc::new(subject), names)
        }
    }
}

/// All the values, if there are all. Unlike `collect`, it goes on after a mistake, so that each one
/// is reported.
fn every<T>(values: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    values.collect::<Vec<_>>().into_iter().collect()
}
