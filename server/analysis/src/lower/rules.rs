//! The rules of a grammar, in every spelling.

use parikh_grammar::{Item, Rule};
use parikh_syntax::{Element, Kind, Node, Span, Token};

use super::runs::{Piece, Splitter, join};
use super::stack::{Bracket, Stacks};
use super::{Lowering, prepend_line};
use crate::model::RulePlace;
use crate::name::{Unit, canonical, units};
use crate::{Code, Severity, Sort};

/// A nonterminal as it is written, with its bracket if it has one.
struct Call {
    target: Option<usize>,
    span: Span,
    bracket: Option<Bracket>,
}

/// A symbol of a right side. Its number is missing if it is undefined.
enum Written {
    Terminal(Option<usize>),
    Call(Call),
}

impl Written {
    fn call(&mut self) -> Option<&mut Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }
}

struct Reader<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    stacks: Stacks,
    /// The declared indices, which may follow a nonterminal without a bracket.
    declared: Splitter,
    rules: Vec<Rule>,
    places: Vec<RulePlace>,
}

impl Lowering<'_> {
    /// Names the nonterminals, and reads the rules that are sound.
    pub(super) fn rules(&mut self) -> (Vec<Rule>, Vec<RulePlace>) {
        let mut declared = Splitter::default();
        self.names[Sort::Index as usize].iter().for_each(|index| declared.learn(index));
        let stacks = Stacks::survey(self, &declared);
        let mut reader = Reader { lowering: self, stacks, declared, rules: Vec::new(), places: Vec::new() };
        reader.name_nonterminals();
        reader.read_rules();
        (reader.rules, reader.places)
    }
}

impl<'a> Reader<'_, 'a> {
    fn heads(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.lowering.statements(Kind::Rules).flat_map(Node::nodes).filter_map(|rule| rule.node(Kind::Head))
    }

    /// The declared indices that `units` start with, and how many units they take.
    fn leading_indices<'u>(&self, units: &[Unit<'u>]) -> (Vec<Piece<'u>>, usize) {
        let (mut indices, mut done) = (Vec::new(), 0);
        while let Some(next) = units.get(done) {
            let start = done + usize::from(next.text == "_" && done + 1 < units.len());
            let length = self.declared.first_length(&units[start..]);
            let index = join(&units[start..start + length]);
            if !self.declared.knows(&index.name) {
                break;
            }
            indices.push(index);
            done = start + length;
        }
        (indices, done)
    }

    /// A head as one capital with digits and primes, and then declared indices, if it is that.
    fn compact_head(&self, token: Token<'a>) -> Option<(Piece<'a>, Vec<Piece<'a>>)> {
        token.text.starts_with(char::is_uppercase).then_some(())?;
        let units = units(token.text, token.span.start);
        let longest = 1 + units[1..].iter().take_while(|unit| unit.clings || unit.is_digit()).count();
        (1..=longest).filter(|&length| units.get(length).is_none_or(|next| !next.clings)).find_map(|length| {
            let (indices, taken) = self.leading_indices(&units[length..]);
            (length + taken == units.len()).then(|| (join(&units[..length]), indices))
        })
    }

    fn split_head(&self, token: Token<'a>) -> (Piece<'a>, Vec<Piece<'a>>) {
        self.lowering
            .splitter
            .splits
            .then(|| self.compact_head(token))
            .flatten()
            .unwrap_or_else(|| (Piece::whole(token), Vec::new()))
    }

    /// The heads of broken rules count too, or one slip would make names undefined all over the file.
    fn name_nonterminals(&mut self) {
        let tokens: Vec<Token> = self.heads().filter_map(|head| head.token(Kind::Name)).collect();
        self.lowering.splitter.splits = tokens.iter().all(|&token| self.compact_head(token).is_some());
        for token in tokens {
            let (Piece { name, span, .. }, _) = self.split_head(token);
            if self.lowering.find(Sort::Letter, &name).is_some() {
                self.lowering.report(
                    Code::Ambiguous,
                    span,
                    format!("`{name}` is declared as a terminal, but it heads a rule"),
                );
            }
            self.lowering.splitter.learn(&name);
            let number = self.lowering.intern(Sort::Nonterminal, &name);
            self.lowering.mark(Sort::Nonterminal, number, span, true);
        }
        if self.lowering.splitter.splits && self.lowering.open {
            // Once `a_1` is written, `a1` is the same terminal.
            let bodies = self.lowering.statements(Kind::Rules).flat_map(Node::nodes).flat_map(Node::nodes);
            let tokens = bodies
                .flat_map(Node::tokens)
                .filter(|token| token.kind == Kind::Name && canonical(token.text) != token.text);
            for piece in tokens.flat_map(|token| self.lowering.splitter.split(token)).collect::<Vec<_>>() {
                if piece.name.starts_with(char::is_lowercase) && piece.name.ends_with(|c: char| c.is_ascii_digit()) {
                    self.lowering.splitter.learn(&piece.name);
                }
            }
        }
    }

    fn read_rules(&mut self) {
        // The rule that a line starting with `|` continues: `Some(None)` if that is broken.
        let mut above: Option<Option<(Rule, Span)>> = None;
        for line in self.lowering.root.nodes() {
            if self.lowering.is_full {
                return;
            }
            if line.kind() != Kind::Rules || line.is_broken() {
                above = line.is_broken().then_some(None);
                continue;
            }
            for written in line.nodes() {
                if let Some(head) = written.node(Kind::Head) {
                    above = Some(self.head(head).map(|rule| (rule, head.span())));
                } else if above.is_none() {
                    self.lowering.report(
                        Code::Syntax,
                        written.span(),
                        "this line continues a rule, but there is none above it",
                    );
                } else if let (Some(Some((_, head))), Some(last)) = (&above, self.places.last_mut())
                    && last.head == *head
                {
                    last.span = last.body;
                }
                let bodies = written.nodes().filter(|node| node.kind() == Kind::Alternative);
                for body in bodies.clone() {
                    let items = self.body(body);
                    if let (Some(Some((rule, head))), Some(items)) = (&above, items) {
                        let alone = written.span().start == head.start && bodies.clone().nth(1).is_none();
                        self.places.push(RulePlace {
                            head: *head,
                            body: body.span(),
                            span: if alone { written.span() } else { body.span() },
                        });
                        self.rules.push(Rule { body: items, ..rule.clone() });
                    }
                }
            }
        }
    }

    fn head(&mut self, head: Node<'a>) -> Option<Rule> {
        let mut tokens = head.tokens();
        let (name, mut indices) = self.split_head(tokens.next()?);
        let mut call =
            Call { target: self.lowering.find(Sort::Nonterminal, &name.name), span: name.span, bracket: None };
        for token in tokens {
            let units = units(token.text, token.span.start);
            let (more, taken) = self.leading_indices(&units);
            if taken < units.len() {
                let message =
                    format!("`{}` is not a declared index: a rule has one nonterminal on its left", token.text);
                return self.lowering.reject(Code::Syntax, token.span, message);
            }
            indices.extend(more);
        }
        self.attach(&mut call, &indices);
        if let Some(stack) = head.node(Kind::Stack) {
            self.bracket(Some(&mut call), stack)?;
        }
        let (pop, whole_stack) = self.stacks.meaning(call.bracket);
        Some(Rule { head: call.target?, pop, whole_stack, body: Vec::new() })
    }

    fn attach(&mut self, call: &mut Call, indices: &[Piece]) {
        for index in indices {
            let number = self.lowering.intern(Sort::Index, &index.name);
            call.bracket.get_or_insert_with(Bracket::attached).indices.push(self.lowering.mark(
                Sort::Index,
                number,
                index.span,
                false,
            ));
            call.span = call.span.to(index.span);
        }
    }

    fn bracket(&mut self, call: Option<&mut Call>, stack: Node<'a>) -> Option<()> {
        match call {
            Some(call) if call.bracket.is_none() => {
                call.bracket = Some(self.stacks.read(self.lowering, stack)?);
                Some(())
            }
            Some(_) => self.lowering.reject(Code::Syntax, stack.span(), "this nonterminal has its indices already"),
            None => self.lowering.reject(
                Code::Syntax,
                stack.span(),
                "only a nonterminal has a bracket; write \"[\" for the terminal",
            ),
        }
    }

    fn body(&mut self, body: Node<'a>) -> Option<Vec<Item>> {
        let mut symbols: Vec<Written> = Vec::new();
        let mut sound = true;
        for element in body.elements() {
            match element {
                Element::Token(token) if token.kind.is_atom() => self.symbols(token, &mut symbols),
                Element::Node(stack) => {
                    sound &= self.bracket(symbols.last_mut().and_then(Written::call), stack).is_some()
                }
                Element::Token(_) => {}
            }
        }
        let calls =
            symbols.iter().filter_map(|symbol| if let Written::Call(call) = symbol { Some(call) } else { None });
        if let Some(bare) = calls.clone().find(|call| call.bracket.is_none())
            && !self.stacks.linear
            && calls.clone().any(|call| call.bracket.as_ref().is_some_and(|bracket| bracket.spells_rest))
        {
            let message = format!(
                "`{}` has no bracket, so it inherits the stack like the nonterminal beside it",
                bare.span.of(self.lowering.text)
            );
            let edit = prepend_line(self.lowering.root, self.lowering.text, "linear");
            let warning = self.lowering.report(Code::Ambiguous, bare.span, message);
            warning
                .note("in a linear indexed grammar it would have the empty stack")
                .fix("Declare the grammar `linear`", edit)
                .severity = Severity::Warning;
        }
        let item = |symbol: Written| match symbol {
            Written::Call(call) => {
                let (push, fresh) = self.stacks.meaning(call.bracket);
                Some(Item::Call { target: call.target?, push, fresh })
            }
            Written::Terminal(letter) => letter.map(Item::Terminal),
        };
        symbols.into_iter().map(item).collect::<Option<_>>().filter(|_| sound)
    }

    fn symbols(&mut self, mut token: Token<'a>, symbols: &mut Vec<Written>) {
        loop {
            let open = symbols.last_mut().and_then(Written::call).filter(|call| call.span.end == token.span.start);
            if let Some(call) = open.filter(|_| token.kind != Kind::Quoted) {
                let (indices, _) = self.leading_indices(&units(token.text, token.span.start));
                self.attach(call, &indices);
                token = Token {
                    text: &token.text[call.span.end - token.span.start..],
                    span: Span::new(call.span.end, token.span.end),
                    ..token
                };
            }
            let pieces = if token.text.is_empty() { Vec::new() } else { self.lowering.pieces(token) };
            let mut rest = None;
            for piece in pieces {
                let named = self.lowering.find(Sort::Nonterminal, &piece.name).is_some();
                let capital = piece.name.starts_with(char::is_uppercase) && !self.lowering.splitter.knows(&piece.name);
                if piece.is_quoted || !(named || capital) {
                    symbols.push(Written::Terminal(self.lowering.letter(&piece)));
                    continue;
                }
                symbols.push(Written::Call(Call {
                    target: self.lowering.nonterminal(&piece),
                    span: piece.span,
                    bracket: None,
                }));
                // What follows may be its indices, so it must be split anew.
                if self.declared.knows_any() && piece.span.end < token.span.end {
                    rest = Some(Span::new(piece.span.end, token.span.end));
                    break;
                }
            }
            let Some(span) = rest else { return };
            token = Token { text: span.of(self.lowering.text), span, ..token };
        }
    }
}
