//! The front end for an L-system: its symbols, its tables and its control.

mod doubts;
mod encoding;

use indexmap::{IndexMap, IndexSet};
use parikh_automata::{Dfa, Regex};
use parikh_syntax::{Kind, Node, Span, Token};

use crate::lower::runs::{Piece, Splitter};
use crate::lower::{Lowering, every, newline};
use crate::model::{Lowered, RulePlace};
use crate::name::{canonical, natural_order, quoted, units};
use crate::{Code, Edit, Fix, Sort};

/// The name of the one table of a system that names none.
const ONLY_TABLE: &str = "step";

/// An alternative of a rule or of the axiom.
struct Production<'a> {
    /// Its table and its head, unless it is the axiom.
    head: Option<(usize, Piece<'a>)>,
    body: Vec<Piece<'a>>,
    place: RulePlace,
}

fn head_of(rule: Node) -> Option<Token> {
    rule.node(Kind::Call).unwrap_or(rule).node(Kind::Head)?.tokens().next()
}

fn atoms(node: Node) -> impl Iterator<Item = Token> {
    node.tokens().filter(|token| token.kind.is_atom())
}

fn alternatives(node: Node) -> impl Iterator<Item = Node> + Clone {
    node.nodes().filter(|node| node.kind() == Kind::Alternative)
}

impl<'a> Lowering<'a> {
    /// The first line `axiom`, which makes the file an L-system.
    pub(super) fn axiom_line(&self) -> Option<Node<'a>> {
        self.statements(Kind::Declaration).find(|line| line.has("axiom"))
    }

    pub(super) fn system(mut self, axiom: Node<'a>) -> Lowered {
        let anchor = axiom.token(Kind::Keyword).map_or(axiom.span(), |keyword| keyword.span);
        self.is_system = true;
        self.alphabet = self.declare("terminals", Sort::Letter);
        let (heads, listed) = self.learn_symbols();
        let productions = self.productions();
        self.doubt_system(&heads, &productions);
        if heads.is_empty() && self.diagnostics.is_empty() {
            self.report(Code::Syntax, anchor, "an L-system needs a rule, such as `a -> a b`");
        }
        if let Some(picked) = self.start {
            let message =
                format!("`{picked}` cannot be the start: an L-system starts from its axiom");
            self.report(Code::Undefined, anchor, message);
        }
        let written = productions.iter().flat_map(|own| &own.body);
        let symbols = IndexSet::from_iter(
            heads.iter().chain(&listed).chain(written).map(|piece| piece.name.to_string()),
        );
        if self.alphabet.is_none() {
            let mut letters = Vec::from_iter(&symbols);
            letters.sort_by_cached_key(|name| natural_order(name));
            letters.into_iter().for_each(|name| _ = self.intern(Sort::Letter, name));
            self.add_terminals_of_patterns();
        }
        self.open = false;
        let control = self.control();
        let encoded = self.encode(&symbols, &heads, &productions, &control, anchor);
        for (pieces, defines) in [(&heads, true), (&listed, false)] {
            pieces.iter().for_each(|piece| self.mark_symbol(piece, defines));
        }
        productions.iter().flat_map(|own| &own.body).for_each(|it| self.mark_symbol(it, false));
        let lowered = self.restricted(encoded.grammar, anchor);
        Lowered {
            rules: encoded.places,
            symbols: encoded.symbols,
            system: Some(encoded.system),
            ..lowered
        }
    }

    /// A symbol that is a letter is known as that, wherever it stands.
    fn mark_symbol(&mut self, piece: &Piece, defines: bool) {
        for sort in [Sort::Letter, Sort::Nonterminal] {
            if let Some(number) = self.find(sort, &piece.name) {
                self.mark(sort, number, piece.span, defines);
                return;
            }
        }
    }

    /// Settles how runs are split. Gives the heads, and the symbols that a line lists.
    fn learn_symbols(&mut self) -> (Vec<Piece<'a>>, Vec<Piece<'a>>) {
        let rules = self.statements(Kind::Rules).flat_map(Node::nodes);
        let heads = Vec::from_iter(rules.filter_map(head_of).map(Piece::whole));
        let mut listed = Vec::new();
        for line in self.sound(Kind::Declaration) {
            let mut names = Vec::from_iter(atoms(line).map(Piece::whole));
            if let [first, _, .., last] = &names[..]
                && [first, last].map(|it| it.span.of(self.text)) == ["{", "}"]
            {
                names = names[1..names.len() - 1].to_vec();
            }
            let is_none = matches!(&names[..], [only] if only.name == "none" && !only.is_quoted);
            if ["variables", "constants", "alphabet"].iter().any(|it| line.has(it)) && !is_none {
                listed.extend(names);
            }
        }
        for piece in heads.iter().chain(&listed) {
            if self.is_empty_word(piece) {
                let message =
                    format!("`{}` is the empty word, and no symbol", piece.span.of(self.text));
                self.report(Code::Syntax, piece.span, message);
            } else if !piece.is_quoted || !crate::name::is_empty_word(&piece.name) {
                self.splitter.learn(&piece.name);
            }
        }
        self.splitter.splits = heads.iter().all(|head| units(&head.name, 0).len() == 1);
        // In a grammar, `F1` would be one name.
        let mut capitals = IndexSet::new();
        self.root.walk(&mut |node, token| {
            if node.kind() == Kind::Alternative && token.kind == Kind::Name {
                capitals.extend(token.text.matches(char::is_uppercase));
            }
        });
        for capital in capitals.into_iter().filter(|_| self.splitter.splits).collect::<Vec<_>>() {
            self.splitter.learn(capital);
        }
        (heads, listed)
    }

    fn productions(&mut self) -> Vec<Production<'a>> {
        let mut productions = Vec::new();
        // The table that a line has opened, the head that a `|` goes on with, and the rules so far
        // that are in no table.
        let (mut table, mut above, mut loose) = (None, None, Vec::new());
        for line in self.root.nodes() {
            let opening =
                if line.kind() == Kind::Rules { line.node(Kind::Declaration) } else { Some(line) };
            if let Some(name) =
                opening.filter(|it| it.has("table")).and_then(|it| it.token(Kind::Name))
            {
                if self.find(Sort::Index, &canonical(name.text)).is_some() {
                    let message = format!("there is a table `{}` already", name.text);
                    self.report(Code::Ambiguous, name.span, message);
                }
                table = Some(self.table(name));
            }
            if line.is_broken() || line.kind() != Kind::Rules {
                above = line.is_broken().then_some(None);
                if !line.is_broken() && line.has("axiom") {
                    let keyword = line.tokens().next().expect("it has the keyword").span;
                    self.add_alternatives(line, keyword, None, &mut productions);
                }
                continue;
            }
            for rule in line.nodes().filter(|node| node.kind() == Kind::Rule) {
                if let Some(head) = head_of(rule) {
                    let named = rule.node(Kind::Call).and_then(|call| call.token(Kind::Name));
                    let own = named.map(|name| self.table(name)).or(table);
                    loose.extend(own.is_none().then_some(line.span()));
                    above = Some(Some((own.unwrap_or(0), Piece::whole(head))));
                }
                match &above {
                    Some(Some(head)) => self.add_alternatives(
                        rule,
                        head.1.span,
                        Some(head.clone()),
                        &mut productions,
                    ),
                    Some(None) => {}
                    None => {
                        let message = "this line continues a rule, but there is none above it";
                        self.report(Code::Syntax, rule.span(), message);
                    }
                }
            }
        }
        if self.names[Sort::Index as usize].is_empty() {
            self.intern(Sort::Index, ONLY_TABLE);
        } else {
            self.doubt_loose_rules(loose);
        }
        productions
    }

    fn table(&mut self, name: Token) -> usize {
        let number = self.intern(Sort::Index, &canonical(name.text));
        self.mark(Sort::Index, number, name.span, true)
    }

    fn add_alternatives(
        &mut self,
        rule: Node<'a>,
        left: Span,
        head: Option<(usize, Piece<'a>)>,
        productions: &mut Vec<Production<'a>>,
    ) {
        let is_alone = alternatives(rule).nth(1).is_none() && rule.span().start <= left.start;
        for alternative in alternatives(rule) {
            let body = atoms(alternative).flat_map(|token| self.pieces(token)).collect();
            let span = if is_alone { rule.span() } else { alternative.span() };
            let place = RulePlace { head: left, body: alternative.span(), span, parent: None };
            productions.push(Production { head: head.clone(), body, place });
        }
    }

    fn doubt_loose_rules(&mut self, mut lines: Vec<Span>) {
        lines.dedup();
        let Some(&first) = lines.first() else { return };
        let (text, end) = (self.text, newline(self.text));
        let mut name = String::from("first");
        while self.find(Sort::Index, &name).is_some() {
            name.push('\'');
        }
        let own = Edit::new(Span::at(first.start), format!("table {name}{end}"));
        let copy: String = lines.iter().flat_map(|line| [end, line.of(text)]).collect();
        let tables = self.sound(Kind::Declaration).filter(|line| line.has("table"));
        let mut shared =
            Vec::from_iter(tables.map(|it| Edit::new(Span::at(it.span().end), &*copy)));
        let are_all_lines = shared.len() == self.names[Sort::Index as usize].len();
        shared.extend(lines.iter().map(|&line| Edit::new(line, "")));
        let message = "this rule is in no table: it could be in one of its own, or in all";
        let error = self.report(Code::Ambiguous, first, message);
        error.fix("Give such rules a table of their own", own);
        error.fixes.extend(are_all_lines.then(|| Fix::new("Put them into every table", shared)));
    }

    /// The sequences of tables that all lines `control` allow.
    fn control(&mut self) -> Dfa {
        let tables = self.names[Sort::Index as usize].clone();
        let mut splitter = Splitter::default();
        splitter.splits = tables.iter().all(|name| name.chars().nth(1).is_none());
        tables.iter().for_each(|name| splitter.learn(name));
        let lines = self.sound(Kind::Declaration).filter(|line| line.has("control"));
        let lines = Vec::from_iter(lines.filter_map(|line| line.node(Kind::Union)));
        let mut unknown: IndexMap<Span, String> = IndexMap::new();
        for line in &lines {
            line.walk(&mut |_, token| {
                let pieces = match token.kind {
                    Kind::Name => splitter.split(token),
                    _ => Vec::from_iter(token.kind.is_atom().then(|| Piece::whole(token))),
                };
                let is_unknown =
                    |it: &Piece| !tables.contains(&*it.name) && !self.is_empty_word(it);
                unknown.extend(
                    pieces.into_iter().filter(is_unknown).map(|it| (it.span, it.name.into())),
                );
            });
        }
        for (&span, name) in &unknown {
            self.undefined(Sort::Index, name, span, format!("`{}` is not a table", quoted(name)));
        }
        let Some(first) = lines.first().filter(|_| unknown.is_empty()) else {
            return Dfa::universal(tables.len());
        };
        // While it is read, the tables are the letters.
        let (count, marked) = (tables.len(), self.occurrences.len());
        let letters = std::mem::replace(&mut self.names[Sort::Letter as usize], tables);
        let splitter = std::mem::replace(&mut self.splitter, splitter);
        let parts = every(lines.iter().map(|&line| self.regex(line)));
        let control =
            parts.and_then(|parts| self.automaton(Regex::Intersection(parts), first.span()));
        (self.names[Sort::Letter as usize], self.splitter) = (letters, splitter);
        for found in
            self.occurrences[marked..].iter_mut().filter(|it| it.entity.sort == Sort::Letter)
        {
            found.entity.sort = Sort::Index;
        }
        control.unwrap_or_else(|| Dfa::universal(count))
    }
}
