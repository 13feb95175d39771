//! Text of an L-system with two readings. A symbol that is quoted, declared or heads a rule is meant.

use indexmap::IndexMap;
use parikh_syntax::{Element, Kind, Node, Span};
use rustc_hash::FxHashSet;

use super::{Production, alternatives, atoms};
use crate::lower::runs::Piece;
use crate::lower::{EMPTY, KEEP, Lowering, newline};
use crate::name::{canonical, in_quotes, units};
use crate::{Code, Edit, Fix, Sort};

/// Further ways to write the empty word, as a whole alternative.
const ALSO_EMPTY: [&str; 6] = ["nil", "null", "none", "∅", "Λ", "ɛ"];

impl Lowering<'_> {
    pub(super) fn doubt_system(&mut self, heads: &[Piece], productions: &[Production]) {
        let names = FxHashSet::from_iter(heads.iter().map(|head| &*head.name));
        for Production { body, place, .. } in productions {
            self.doubt_empty_word(body, place.body, &names);
            self.doubt_number(body, place.body, &names);
            for piece in body
                .iter()
                .filter(|it| !it.is_quoted && !self.splitter.knows(&it.name))
                .cloned()
                .collect::<Vec<_>>()
            {
                self.doubt_run(&piece, &names);
            }
        }
        let written =
            FxHashSet::from_iter(productions.iter().flat_map(|it| &it.body).map(|it| &*it.name));
        self.doubt_contexts(heads, &names, productions);
        self.doubt_line_ends(written.contains("/") || names.contains("/"), &names);
        self.doubt_labels();
        self.doubt_lists(&names);
        if let Some(sign) = self.axiom_sign(|sign| names.contains(sign)) {
            let message =
                format!("`{}` could be the first symbol, or follow `axiom`", sign.of(self.text));
            let kept = Edit::new(sign, format!(" {}", in_quotes(sign.of(self.text))));
            let error = self.report(Code::Ambiguous, sign, message);
            error.fix("Make it a symbol", kept).fix("Remove it", Edit::new(sign, " "));
        }
    }

    fn ask(&mut self, span: Span, readings: [&str; 2], other: Option<Fix>, kept: Vec<Edit>) {
        let written = crate::show::clipped(span.of(self.text), 40);
        let message = format!("`{written}` could be {}, or {}", readings[0], readings[1]);
        let error = self.report(Code::Ambiguous, span, message);
        error.fixes.extend(other.into_iter().chain([Fix::new(KEEP, kept)]));
    }

    fn in_quotes(&self, pieces: &[Piece]) -> Vec<Edit> {
        let edit = |piece: &Piece| {
            let is_glued = self.text[piece.span.end..].starts_with(|c: char| !c.is_whitespace());
            Edit::new(piece.span, in_quotes(&piece.name) + if is_glued { " " } else { "" })
        };
        pieces.iter().map(edit).collect()
    }

    fn doubt_empty_word(&mut self, body: &[Piece], span: Span, heads: &FxHashSet<&str>) {
        let written = span.of(self.text);
        let is_it = |word: &&str| written.eq_ignore_ascii_case(word);
        if !EMPTY.iter().chain(&ALSO_EMPTY).any(is_it)
            || self.splitter.knows(written)
                && (heads.contains(written) || self.find(Sort::Letter, written).is_some())
        {
            return;
        }
        let are_heads = written.matches(|_| true).all(|it| heads.contains(it));
        let kept = match body {
            // It is read as the empty word.
            [] if are_heads => {
                let spaced = Vec::from_iter(written.matches(|_| true)).join(" ");
                let other = Fix::new("Separate the symbols", [Edit::new(span, spaced)]);
                return self.ask(
                    span,
                    ["the empty word", "symbols"],
                    Some(other),
                    vec![Edit::new(span, "ε")],
                );
            }
            [] => return,
            _ => self.in_quotes(body),
        };
        let literally = if body.len() == 1 { "a symbol" } else { "symbols" };
        let other = Fix::new("Write `ε`", [Edit::new(span, "ε")]);
        self.ask(span, [literally, "the empty word"], Some(other), kept);
    }

    /// `0.33`, `(2)` or `^2`, with a digit that heads no rule or a sign that does not.
    fn doubt_number(&mut self, body: &[Piece], span: Span, heads: &FxHashSet<&str>) {
        let is_bare = |piece: &Piece| {
            !piece.is_quoted
                && !heads.contains(&*piece.name)
                && self.find(Sort::Letter, &piece.name).is_none()
        };
        let is_digit = |piece: &Piece| {
            !piece.is_quoted && piece.name.starts_with(|c: char| c.is_ascii_digit())
        };
        let is_raised = |piece: &Piece| piece.name.starts_with(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c));
        for pair in body.windows(2) {
            let meaning = match &*pair[0].name {
                _ if is_raised(&pair[1]) && is_bare(&pair[1]) => {
                    "a power, which is not read in a rule"
                }
                _ if !is_bare(&pair[0]) => continue,
                "^" if is_digit(&pair[1])
                    || pair[1].name == "{" && span.of(self.text).contains(char::is_numeric) =>
                {
                    "a power, which is not read in a rule"
                }
                "." if is_digit(&pair[1]) => "a probability or a parameter, which is not read",
                "(" | ":" if is_digit(&pair[1]) && is_bare(&pair[1]) => {
                    "a probability or a parameter, which is not read"
                }
                _ => continue,
            };
            let kept =
                self.in_quotes(&Vec::from_iter(body.iter().filter(|it| is_bare(it)).cloned()));
            return self.ask(pair[0].span.to(pair[1].span), ["two symbols", meaning], None, kept);
        }
    }

    /// The symbols that a name falls into, if there are several, and they are heads but for primes,
    /// digits and single characters that stand between them.
    fn split_by_heads(&self, piece: &Piece, heads: &FxHashSet<&str>) -> Option<Vec<String>> {
        let units = units(piece.span.of(self.text), 0);
        let (mut parts, mut rest, mut strays) = (Vec::new(), &units[..], 0);
        let longest = heads.iter().map(|head| head.len()).max()?;
        while !rest.is_empty() {
            let name = |length: usize| String::from_iter(rest[..length].iter().map(|it| &*it.text));
            let lengths = (1..=longest.min(rest.len())).filter(|&it| it < units.len());
            let length = lengths.rev().find(|&it| heads.contains(&*name(it)));
            strays += usize::from(
                length.is_none()
                    && !rest[0].clings
                    && !rest[0].text.starts_with(char::is_uppercase),
            );
            let length = length.unwrap_or(1);
            parts.push(crate::name::quoted(&name(length)));
            rest = &rest[length..];
        }
        let has_head = parts.iter().any(|part| heads.contains(&**part));
        (parts.len() > 1 && has_head && (strays == 0 || parts.len() > 2 * strays + 1))
            .then_some(parts)
    }

    fn doubt_run(&mut self, piece: &Piece, heads: &FxHashSet<&str>) {
        let Some(parts) = self.split_by_heads(piece, heads) else { return };
        let other = Fix::new("Separate the symbols", [Edit::new(piece.span, parts.join(" "))]);
        let kept = self.in_quotes(std::slice::from_ref(piece));
        self.ask(piece.span, ["one symbol without a rule", "several symbols"], Some(other), kept);
    }

    /// In `variables XY`, a name that would keep a run of heads together.
    fn doubt_lists(&mut self, heads: &FxHashSet<&str>) {
        let is_list = |line: &Node| {
            ["terminals", "variables", "constants", "alphabet"].iter().any(|it| line.has(it))
        };
        for token in self.sound(Kind::Declaration).filter(is_list).flat_map(atoms) {
            let symbols = Vec::from_iter(token.text.matches(|_| true));
            if token.kind == Kind::Name
                && !heads.contains(token.text)
                && symbols.iter().all(|it| heads.contains(it))
            {
                let other =
                    Fix::new("Separate the symbols", [Edit::new(token.span, symbols.join(" "))]);
                let kept = self.in_quotes(&[Piece::whole(token)]);
                self.ask(token.span, ["one symbol", "several"], Some(other), kept);
            }
        }
    }

    /// A head such as `ab` beside the heads `a` and `b`.
    fn doubt_contexts(
        &mut self,
        heads: &[Piece],
        names: &FxHashSet<&str>,
        productions: &[Production],
    ) {
        let written = productions.iter().flat_map(|own| &own.body);
        let alone = FxHashSet::from_iter(written.map(|it| &*it.name).chain(names.iter().copied()));
        for head in heads
            .iter()
            .filter(|head| !head.is_quoted && self.find(Sort::Letter, &head.name).is_none())
            .collect::<Vec<_>>()
        {
            let units = units(head.span.of(self.text), 0);
            if units.len() > 1 && units.iter().all(|it| !it.clings && alone.contains(&*it.text)) {
                let kept = self.in_quotes(std::slice::from_ref(head));
                self.ask(
                    head.span,
                    ["one symbol", "a symbol with its context, which is not read"],
                    None,
                    kept,
                );
            }
        }
    }

    /// A comment that may be more of the word, and the full stop of a sentence.
    fn doubt_line_ends(&mut self, has_slash: bool, heads: &FxHashSet<&str>) {
        let elements = Vec::from_iter(self.root.elements());
        let mut last_word = None;
        for (at, element) in elements.iter().enumerate() {
            let Element::Node(line) = *element else { continue };
            if line.is_broken() || line.kind() != Kind::Rules && !line.has("axiom") {
                continue;
            }
            let rule = line.nodes().filter(|it| it.kind() == Kind::Rule).last().unwrap_or(line);
            last_word = alternatives(rule).last().or(last_word);
            let comment = elements[at + 1..].iter().take(2).find_map(|next| match next {
                Element::Token(token) if token.kind == Kind::Comment => Some(*token),
                _ => None,
            });
            let is_on_line = |it: &parikh_syntax::Token| {
                !self.text[line.span().end..it.span.start].contains(['\n', '\r'])
            };
            let Some(comment) = comment.filter(is_on_line) else { continue };
            let is_prose = comment.text.starts_with("// ") && comment.span.start > line.span().end;
            let is_glued =
                comment.span.start == line.span().end && !comment.text.starts_with("// ");
            if is_glued || comment.text.starts_with("///") || has_slash && !is_prose {
                let symbols = Edit::new(comment.span, comment.text.replace('/', "/ "));
                let prose = format!(" // {}", comment.text.trim_start_matches('/').trim_start());
                let other = Fix::new("Separate the slashes", [symbols]);
                let slashes = Span::new(comment.span.start, comment.span.start + 2);
                self.ask(
                    slashes,
                    ["the start of a comment", "two symbols"],
                    Some(other),
                    vec![Edit::new(comment.span, prose)],
                );
            }
        }
        let stop = last_word.and_then(|word| atoms(word).last()).filter(|it| it.text == ".");
        let mut stops = 0;
        self.root.walk(&mut |node, token| {
            stops += usize::from(node.kind() == Kind::Alternative && token.text == ".")
        });
        if let Some(stop) =
            stop.filter(|_| stops == 1 && !heads.contains(".") && !self.splitter.knows("."))
        {
            let other = Fix::new("Remove it", [Edit::new(stop.span, "")]);
            self.ask(
                stop.span,
                ["a symbol", "the end of a sentence"],
                Some(other),
                vec![Edit::new(stop.span, "\".\"")],
            );
        }
    }

    /// `p1:` and `p2:` may number the rules of one table, and `f:` and `g:` may be two morphisms.
    fn doubt_labels(&mut self) {
        let labels = self.sound(Kind::Rules).filter_map(|line| line.node(Kind::Declaration));
        let mut distinct: IndexMap<String, Vec<Node>> = IndexMap::new();
        for label in labels.filter(|label| !label.has("table")) {
            let name = label.token(Kind::Name).map_or("", |name| name.text);
            distinct.entry(canonical(name).into()).or_default().push(label);
        }
        let all = Vec::from_iter(distinct.values().flatten().map(|label| label.span()));
        let Some(second) = distinct.get_index(1).map(|labels| labels.1[0].span()) else { return };
        let end = newline(self.text);
        let table = |(name, labels): (&String, &Vec<Node>)| {
            let first = Edit::new(labels[0].span(), format!("table {name}{end}"));
            [first]
                .into_iter()
                .chain(labels[1..].iter().map(|it| Edit::new(it.span(), "")))
                .collect::<Vec<_>>()
        };
        let tables = Fix::new("Make each a table", distinct.iter().flat_map(table));
        let kept = all.iter().map(|&label| Edit::new(label, "")).collect();
        self.ask(second, ["the number of a rule", "the name of another table"], Some(tables), kept);
    }

    /// The `=`, or the `:` after a space, that follows `axiom`, if it could be a symbol too.
    fn axiom_sign(&self, is_symbol: impl Fn(&str) -> bool) -> Option<Span> {
        self.sound(Kind::Declaration).filter(|line| line.has("axiom")).find_map(|line| {
            let [keyword, sign] = line.tokens().take(2).collect::<Vec<_>>()[..] else {
                return None;
            };
            let is_usual = sign.is(":") && sign.span.start == keyword.span.end;
            (sign.kind == Kind::Operator && !is_usual && is_symbol(sign.text)).then_some(sign.span)
        })
    }
}
