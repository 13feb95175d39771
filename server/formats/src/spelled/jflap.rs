//! The grammars of JFLAP. Each character is a symbol, and the capitals are the nonterminals.

use parikh_syntax::Span;
use roxmltree::{Document, Node};

use super::{Written, by_name, character, doubt, each_written, fill};
use crate::builder::{Builder, deeper, tally};
use crate::reading::{Outcome, check_decoded, malformed};
use crate::terminals::printable;
use crate::{Expr, RemarkKind, Rule};

/// The XML of a file.
struct File<'a> {
    text: &'a str,
    /// Where it starts, since nothing may stand before its declaration.
    offset: usize,
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    builder.comment_marks = ["<!-- ", " -->"];
    let xml = builder.text.trim_start();
    let file = File { text: builder.text, offset: builder.text.len() - xml.len() };
    check_depth(builder.text)?;
    let document = Document::parse(xml).or_else(|error| {
        let (row, column) = (error.pos().row as usize, error.pos().col as usize);
        let line: usize = xml.split_inclusive('\n').take(row - 1).map(str::len).sum();
        let within: usize = xml[line..].chars().take(column - 1).map(char::len_utf8).sum();
        malformed(
            Span::at(file.offset + line + within),
            format!("this is no XML: {}", printable(&error.to_string())),
        )
    })?;
    let comments = document.descendants().filter(Node::is_comment).map(|it| file.span(it));
    builder.comments = comments.map(|span| Span::new(span.start + 4, span.end - 3)).collect();
    let root = document.root_element();
    let kind = file.child(root, "type")?;
    let name = kind.text().unwrap_or_default().trim();
    if name != "grammar" {
        return malformed(
            file.span(kind),
            format!("only JFLAP's type `grammar` is read, and this is `{}`", printable(name)),
        );
    }
    let (mut rules, mut written) = (Vec::new(), 0);
    for production in root.descendants().filter(|node| node.has_tag_name("production")) {
        let (left, right) = (file.child(production, "left")?, file.child(production, "right")?);
        let symbols = file.characters(right)?;
        tally(&mut written, 1 + symbols.len(), file.inside(right))?;
        let (head, head_span) = match file.characters(left)?[..] {
            [] if symbols.is_empty() => continue,
            [(head, span)] if head.is_uppercase() => (builder.define(&head.to_string()), span),
            _ => {
                return malformed(
                    file.span(left),
                    "a rule is context-free, and is read, only if its left side is one capital",
                );
            }
        };
        let ends = symbols.first().zip(symbols.last());
        let span = ends.map_or(file.inside(right), |(first, last)| first.1.to(last.1));
        let parts = symbols.into_iter().map(|(next, span)| file.symbol(next, span));
        let alternatives = vec![Expr::sequence(parts.collect::<Outcome<_>>()?, span)];
        rules.push(Rule { head, head_span, alternatives });
    }
    if rules.is_empty() {
        return malformed(file.span(kind), "this grammar has no rule");
    }
    let mut ruleless = Vec::new();
    for rule in &rules {
        each_written(&rule.alternatives, &mut |written, span| {
            if let Written::Name(name) = written
                && builder.nonterminal(name).is_none()
            {
                builder.remark(
                    RemarkKind::Choice,
                    span,
                    format!("`{name}` heads no rule, so JFLAP derives nothing from it"),
                );
                ruleless.push(Rule {
                    head: builder.define(name),
                    head_span: span,
                    alternatives: Vec::new(),
                });
            }
        });
    }
    rules.extend(ruleless);
    fill(builder, &rules, &mut by_name)
}

/// The XML parser is recursive. This counts too many open elements rather than too few.
fn check_depth(text: &str) -> Outcome {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let rest = &text[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        at = start + 1;
        if let Some((opening, closing)) = skipped.iter().find(|it| rest.starts_with(it.0)) {
            at = rest[opening.len()..]
                .find(closing)
                .map_or(text.len(), |end| start + opening.len() + end);
        } else if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest[1..]
            .trim_start_matches(|c| !"<>\"'".contains(c) && c != '/')
            .starts_with("/>")
        {
            depth = deeper(depth, Span::new(start, at))?;
        }
    }
    Ok(())
}

impl File<'_> {
    fn span(&self, node: Node) -> Span {
        Span::new(self.offset + node.range().start, self.offset + node.range().end)
    }

    /// The place before the closing tag of an element, or all of it if it has none.
    fn inside(&self, element: Node) -> Span {
        let span = self.span(element);
        span.of(self.text).rfind("</").map_or(span, |at| Span::at(span.start + at))
    }

    fn child<'n, 'x>(&self, parent: Node<'n, 'x>, name: &str) -> Outcome<Node<'n, 'x>> {
        let mut children = parent.children().filter(|child| child.has_tag_name(name));
        match (children.next(), children.next()) {
            (Some(only), None) => Ok(only),
            _ => malformed(
                Span::at(self.span(parent).start),
                format!("in a grammar of JFLAP, this element has one `<{name}>`"),
            ),
        }
    }

    /// The characters of an element, each with its place.
    fn characters(&self, element: Node) -> Outcome<Vec<(char, Span)>> {
        let mut characters = Vec::new();
        for child in element.children().filter(|child| !child.is_comment()) {
            let (whole, decoded) = (self.span(child), child.text().unwrap_or_default());
            if !child.is_text() {
                return malformed(whole, "a side of a rule holds only text");
            }
            check_decoded(self.text, self.span(element))?;
            let (mut places, mut at) = (Vec::new(), whole.start);
            while let Some(first) = self.text[at..whole.end].chars().next() {
                let reference =
                    (first == '&').then(|| self.text[at..whole.end].find(';')).flatten();
                let end = at + reference.map_or(first.len_utf8(), |last| last + 1);
                places.push(Span::new(std::mem::replace(&mut at, end), end));
            }
            // As in a CDATA section.
            if places.len() != decoded.chars().count() {
                places = vec![whole; decoded.len()];
            }
            characters.extend(decoded.chars().zip(places));
        }
        Ok(characters)
    }

    /// JFLAP takes some characters for terminals that people type for something else. One that is
    /// written by its code is meant.
    fn symbol(&self, symbol: char, span: Span) -> Outcome<Expr<Written>> {
        if symbol.is_uppercase() {
            return Ok(Expr::symbol(Written::Name(symbol.into()), span));
        }
        let (other, title, new) = match symbol {
            _ if span.of(self.text).starts_with("&#") && symbol.is_ascii() => {
                return Ok(character(symbol, span));
            }
            _ if span.of(self.text).starts_with("&#x") => return Ok(character(symbol, span)),
            'λ' | 'ε' | 'ϵ' => ("the empty word", "Make it the empty word", String::new()),
            '|' => {
                let before = self.text[..span.start].rsplit_once("<left>").map_or("", |it| it.1);
                let head = before.split('<').next().unwrap_or_default();
                let new = format!("</right></production><production><left>{head}</left><right>");
                ("the start of another rule", "Make it two rules", new)
            }
            _ if symbol.is_whitespace() => ("a mere gap", "Remove it", String::new()),
            _ => return Ok(character(symbol, span)),
        };
        let message = format!(
            "JFLAP takes `{}` for a terminal, but it could be meant as {other}",
            printable(&symbol.to_string())
        );
        let code = format!("&#x{:X};", u32::from(symbol));
        Err(doubt(
            span,
            message,
            [(title, span, new), ("Keep this reading, and spell it out", span, code)],
        ))
    }
}
