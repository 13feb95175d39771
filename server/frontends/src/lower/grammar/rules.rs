//! The rules of a grammar, in every spelling.

use parikh_core::{Item, Rule};
use parikh_formats::{Expr, Repetition, Shape};
use parikh_syntax::{Element, Kind, Node, Span, Token};

use super::sides::{Call, Parts, Written, resolve};
use crate::lower::expansion::Expansion;
use crate::lower::runs::{Piece, Splitter, ends_in_empty_word, join};
use crate::lower::stack::{Bracket, Stacks};
use crate::lower::{KEEP, Lowering, every, prepend_line};
use crate::model::RulePlace;
use crate::name::{Unit, canonical, units};
use crate::{Code, Edit, Fix, Sort};

/// What a line that starts with `|` would continue.
enum Above {
    Nothing,
    /// Its mistake has been reported.
    Broken,
    /// A rule without its body, and the place of its head.
    Head(Rule, Span),
}

struct Reader<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    stacks: Stacks,
    /// The declared indices, which may follow a nonterminal without a bracket.
    declared: Splitter,
    expansion: Expansion,
    /// The number of the last rule that is not that of a helper.
    last: Option<usize>,
}

impl Lowering<'_> {
    /// Names the nonterminals, and reads the rules that are sound.
    pub(crate) fn rules(&mut self) -> Expansion {
        let mut declared = Splitter::default();
        for index in &self.names[Sort::Index as usize] {
            declared.learn(index);
        }
        let stacks = Stacks::survey(self, &declared);
        let mut reader =
            Reader { lowering: self, stacks, declared, expansion: Expansion::new(0), last: None };
        reader.name_nonterminals();
        reader.expansion.nonterminals = reader.lowering.names[Sort::Nonterminal as usize].len();
        reader.read_rules();
        reader.expansion
    }
}

impl<'a> Reader<'_, 'a> {
    fn heads(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.lowering
            .statements(Kind::Rules)
            .flat_map(Node::nodes)
            .filter_map(|rule| rule.node(Kind::Head))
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
        if !token.text.starts_with(char::is_uppercase) {
            return None;
        }
        let units = units(token.text, token.span.start);
        let longest =
            1 + units[1..].iter().take_while(|unit| unit.clings || unit.is_digit()).count();
        for length in 1..=longest {
            if units.get(length).is_some_and(|next| next.clings) {
                continue;
            }
            let (indices, taken) = self.leading_indices(&units[length..]);
            if length + taken == units.len() {
                return Some((join(&units[..length]), indices));
            }
        }
        None
    }

    fn split_head(&self, token: Token<'a>) -> (Piece<'a>, Vec<Piece<'a>>) {
        if self.lowering.splitter.splits
            && let Some(split) = self.compact_head(token)
        {
            return split;
        }
        (Piece::whole(token), Vec::new())
    }

    /// The heads of broken rules count too, or one slip would make names undefined all over the
    /// file.
    fn name_nonterminals(&mut self) {
        let tokens: Vec<Token> = self.heads().filter_map(|head| head.token(Kind::Name)).collect();
        self.lowering.splitter.splits =
            tokens.iter().all(|&token| self.compact_head(token).is_some());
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
            self.learn_subscripted_terminals();
        }
    }

    /// Once `a_1` is written, `a1` is the same terminal.
    fn learn_subscripted_terminals(&mut self) {
        let mut pieces = Vec::new();
        for line in self.lowering.statements(Kind::Rules) {
            line.walk(&mut |node, token| {
                if node.kind() != Kind::Stack
                    && token.kind == Kind::Name
                    && canonical(token.text) != token.text
                {
                    pieces.extend(self.lowering.splitter.split(token));
                }
            });
        }
        for piece in pieces {
            if piece.name.starts_with(char::is_lowercase)
                && piece.name.ends_with(|c: char| c.is_ascii_digit())
            {
                self.lowering.splitter.learn(&piece.name);
            }
        }
    }

    fn read_rules(&mut self) {
        let mut above = Above::Nothing;
        for line in self.lowering.root.nodes() {
            if self.lowering.is_full {
                return;
            }
            if line.is_broken() {
                above = Above::Broken;
                continue;
            }
            if line.kind() != Kind::Rules {
                above = Above::Nothing;
                continue;
            }
            for written in line.nodes() {
                match written.node(Kind::Head) {
                    Some(head) => {
                        above = match self.head(head) {
                            Some(rule) => Above::Head(rule, head.span()),
                            None => Above::Broken,
                        };
                    }
                    None => self.continuation(&above, written),
                }
                self.alternatives(&above, written);
            }
        }
    }

    fn continuation(&mut self, above: &Above, written: Node) {
        match above {
            Above::Nothing => {
                let message = "this line continues a rule, but there is none above it";
                self.lowering.report(Code::Syntax, written.span(), message);
            }
            Above::Broken => {}
            // The head no longer belongs to one body alone.
            Above::Head(_, head) => {
                if let Some(last) = self.last.map(|last| &mut self.expansion.places[last])
                    && last.head == *head
                {
                    last.span = last.body;
                }
            }
        }
    }

    /// Without a sound head, the bodies are still read for their names and mistakes.
    fn alternatives(&mut self, above: &Above, written: Node<'a>) {
        let bodies = written.nodes().filter(|node| node.kind() == Kind::Alternative);
        let has_one_body = bodies.clone().nth(1).is_none();
        for body in bodies {
            let (Some(items), Above::Head(rule, head)) = (self.body(body), above) else { continue };
            let is_alone = has_one_body && written.span().start == head.start;
            let span = if is_alone { written.span() } else { body.span() };
            let place = RulePlace { head: *head, body: body.span(), span, parent: None };
            self.last = Some(self.expansion.add(rule, place, &items, None));
        }
    }

    fn head(&mut self, head: Node<'a>) -> Option<Rule> {
        let mut tokens = head.tokens();
        let (name, mut indices) = self.split_head(tokens.next()?);
        let mut call = Call {
            target: self.lowering.find(Sort::Nonterminal, &name.name),
            span: name.span,
            bracket: None,
        };
        for token in tokens {
            let units = units(token.text, token.span.start);
            let (more, taken) = self.leading_indices(&units);
            if taken < units.len() {
                let message = format!(
                    "`{}` is not a declared index: a rule has one nonterminal on its left, \
                     and context-sensitive rules are not read",
                    token.text
                );
                return self.lowering.reject(Code::Syntax, token.span, message);
            }
            indices.extend(more);
        }
        self.attach(&mut call, &indices);
        if let Some(stack) = head.node(Kind::Stack) {
            self.bracket(Some(&mut call), stack)?;
        }
        let (pop, whole_stack) = self.stacks.meaning(call.bracket.as_ref());
        Some(Rule { head: call.target?, pop, whole_stack, body: Vec::new() })
    }

    fn attach(&mut self, call: &mut Call, indices: &[Piece]) {
        for index in indices {
            let number = self.lowering.intern(Sort::Index, &index.name);
            self.lowering.mark(Sort::Index, number, index.span, false);
            self.lowering.attached.insert(index.span.start);
            call.bracket.get_or_insert_with(Bracket::attached).indices.push(number);
            call.span = call.span.to(index.span);
        }
    }

    fn bracket(&mut self, call: Option<&mut Call>, stack: Node<'a>) -> Option<()> {
        match call {
            Some(call) if call.bracket.is_none() => {
                call.bracket = Some(self.stacks.read(self.lowering, stack)?);
                Some(())
            }
            Some(_) => self.lowering.reject(
                Code::Syntax,
                stack.span(),
                "this nonterminal has its indices already",
            ),
            None => self.lowering.reject(
                Code::Syntax,
                stack.span(),
                "only a nonterminal has a bracket; write \"[\" for the terminal",
            ),
        }
    }

    fn body(&mut self, body: Node<'a>) -> Option<Expr<Item>> {
        let written = self.alternative(body)?;
        self.doubt_bare_calls(&written);
        resolve(&written, &self.stacks)
    }

    fn alternative(&mut self, body: Node<'a>) -> Option<Expr<Written>> {
        let mut parts = Parts::default();
        let mut sound = true;
        for element in body.elements() {
            match element {
                Element::Token(token) if token.kind.is_atom() => self.symbols(token, &mut parts),
                Element::Token(token) => {
                    if let Some(repetition) = Repetition::of_operator(token.text) {
                        parts.repeat_last(repetition, token.span);
                    }
                }
                Element::Node(group) if group.kind() == Kind::Group => {
                    let inner = every(group.nodes().map(|inner| self.alternative(inner)));
                    sound &= inner.is_some();
                    let choice = Expr::choice(inner.unwrap_or_default(), group.span());
                    parts.0.push(Expr { span: group.span(), ..choice });
                }
                Element::Node(stack) => {
                    sound &= self.bracket(parts.last_call(), stack).is_some();
                    parts.widen_last(stack.span());
                }
            }
        }
        sound.then(|| Expr { span: body.span(), shape: Shape::Sequence(parts.0) })
    }

    /// `A[..] B` is how linear indexed grammars are written, where `B` gets the empty stack.
    fn doubt_bare_calls(&mut self, body: &Expr<Written>) {
        let mut bare = Vec::new();
        let mut spells_rest = false;
        body.each_symbol(&mut |symbol, _| {
            let Written::Call(call) = symbol else { return };
            match &call.bracket {
                Some(bracket) => spells_rest |= bracket.spells_rest,
                None => bare.push(call.span),
            }
        });
        if bare.is_empty() || self.stacks.linear || !spells_rest {
            return;
        }
        let message = format!(
            "`{}` could inherit the stack like the nonterminal beside it, or have the empty one \
             as in a linear indexed grammar",
            bare[0].of(self.lowering.text)
        );
        let linear = prepend_line(self.lowering.root, self.lowering.text, "linear");
        let markers = bare.iter().map(|call| Edit::new(Span::at(call.end), "[..]"));
        let error = self.lowering.report(Code::Ambiguous, bare[0], message);
        error.fix("Declare the grammar `linear`", linear).fixes.push(Fix::new(KEEP, markers));
    }

    fn symbols(&mut self, mut token: Token<'a>, parts: &mut Parts) {
        loop {
            let open = parts.last_call().filter(|call| call.span.end == token.span.start);
            if let Some(call) = open.filter(|_| token.kind != Kind::Quoted) {
                let (indices, _) = self.leading_indices(&units(token.text, token.span.start));
                self.attach(call, &indices);
                token = Token {
                    text: &token.text[call.span.end - token.span.start..],
                    span: Span::new(call.span.end, token.span.end),
                    ..token
                };
                parts.widen_last(Span::at(token.span.start));
            }
            let pieces =
                if token.text.is_empty() { Vec::new() } else { self.lowering.pieces(token) };
            let ends_in_empty_word = !token.text.is_empty() && ends_in_empty_word(token, &pieces);
            let mut rest = None;
            for piece in pieces {
                let named = self.lowering.find(Sort::Nonterminal, &piece.name).is_some();
                let capital = (piece.name.starts_with(char::is_uppercase)
                    || is_in_angles(&piece.name))
                    && !self.lowering.splitter.knows(&piece.name);
                if piece.is_quoted || !(named || capital) {
                    parts.push(Written::Terminal(self.lowering.letter(&piece)), piece.span);
                    continue;
                }
                let target = self.lowering.nonterminal(&piece);
                let call = Call { target, span: piece.span, bracket: None };
                parts.push(Written::Call(call), piece.span);
                // What follows may be its indices, so it must be split anew.
                if self.declared.knows_any() && piece.span.end < token.span.end {
                    rest = Some(Span::new(piece.span.end, token.span.end));
                    break;
                }
            }
            let Some(span) = rest else {
                // In `a ε*` the star is not that of `a`.
                if ends_in_empty_word && self.is_repeated(token) {
                    parts.0.push(Expr::empty(token.span));
                }
                return;
            };
            token = Token { text: span.of(self.lowering.text), span, ..token };
        }
    }

    fn is_repeated(&self, token: Token) -> bool {
        let is_gap = |c: char| c.is_whitespace() || matches!(c, '·' | '⋅' | '\u{feff}');
        self.lowering.text[token.span.end..].trim_start_matches(is_gap).starts_with(['*', '+', '?'])
    }
}

fn is_in_angles(name: &str) -> bool {
    name.len() > 2 && name.starts_with('<') && name.ends_with('>')
}
