//! The outline and the folds of a file.

use parikh_frontends::model::Occurrence;
use parikh_frontends::{Sort, show};
use parikh_syntax::{Element, Kind, Node, Span};

use crate::Snapshot;

/// The most characters of a statement in its entry. More shows more of it, in a wider list.
pub(super) const NAME_WIDTH: usize = 60;

/// An entry of the outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    /// What is shown.
    pub name: String,
    /// What it defines. An assertion, an equation or a constraint defines nothing.
    pub sort: Option<Sort>,
    /// All of it.
    pub span: Span,
    /// Its name.
    pub focus: Span,
}

impl Snapshot {
    /// The definitions and statements, in order. Rules of one nonterminal that follow each other
    /// are one entry.
    pub fn outline(&self) -> Vec<Outline> {
        if let Some(file) = &self.lowered.scheme {
            return self.scheme_outline(file);
        }
        let Some(root) = self.root() else { return Vec::new() };
        let (lowered, mut entries) = (&self.lowered, Vec::<Outline>::new());
        let definitions = |span: Span| {
            let from = lowered.occurrences.partition_point(|found| found.span.start < span.start);
            lowered.occurrences[from..]
                .iter()
                .take_while(move |found| found.span.end <= span.end)
                .filter(|found| found.defines)
        };
        let entry = |found: &Occurrence, span| Outline {
            name: lowered.name(found.entity).into(),
            sort: Some(found.entity.sort),
            span,
            focus: found.span,
        };
        for statement in root.nodes() {
            let span = statement.span();
            match statement.kind() {
                Kind::Rules => {
                    for rule in statement.nodes() {
                        let own =
                            definitions(rule.span()).next().map(|head| entry(head, rule.span()));
                        match entries.last_mut().filter(|last| last.sort == Some(Sort::Nonterminal))
                        {
                            Some(last) if own.as_ref().is_none_or(|own| own.name == last.name) => {
                                last.span = last.span.to(rule.span())
                            }
                            _ => entries.extend(own),
                        }
                    }
                }
                Kind::Declaration => {
                    entries.extend(definitions(span).map(|found| entry(found, found.span)))
                }
                Kind::Transducer | Kind::Positions => {
                    entries.extend(definitions(span).next().map(|found| entry(found, span)))
                }
                Kind::Junk => {}
                _ => entries.push(Outline {
                    name: show::clipped(span.of(&self.text), NAME_WIDTH),
                    sort: None,
                    span,
                    focus: span,
                }),
            }
        }
        entries.retain(|entry| !entry.name.trim().is_empty());
        entries
    }

    /// The ranges that run over several lines and belong together, and whether each is a block of
    /// comments.
    pub fn folds(&self) -> Vec<(Span, bool)> {
        let comments = match (&self.lowered.scheme, self.root()) {
            (Some(file), _) => file.comments.clone(),
            (_, Some(root)) => comment_blocks(root),
            _ => return Vec::new(),
        };
        let mut folds: Vec<(Span, bool)> =
            self.outline().into_iter().map(|entry| (entry.span, false)).collect();
        folds.extend(comments.into_iter().map(|block| (block, true)));
        folds.retain(|fold| fold.0.of(&self.text).contains(['\n', '\r']));
        folds.sort();
        folds
    }
}

/// The runs of lines that hold just a comment.
fn comment_blocks(root: Node) -> Vec<Span> {
    let mut blocks: Vec<Span> = Vec::new();
    // Since the last statement or comment. The start of the file counts as one.
    let mut line_ends = 1;
    let mut in_block = false;
    for element in root.elements() {
        match element {
            Element::Token(token) if token.kind == Kind::Space => {}
            Element::Token(token) if token.kind == Kind::Newline => line_ends += 1,
            Element::Token(token) if token.kind == Kind::Comment && line_ends > 0 => {
                match blocks.last_mut() {
                    Some(block) if in_block && line_ends == 1 => *block = block.to(token.span),
                    _ => blocks.push(token.span),
                }
                line_ends = 0;
                in_block = true;
            }
            _ => {
                line_ends = 0;
                in_block = false;
            }
        }
    }
    blocks
}
