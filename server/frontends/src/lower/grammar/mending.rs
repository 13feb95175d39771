//! One habit from another notation gives many errors. Here they become one, with the fix.

use indexmap::{IndexMap, IndexSet};
use parikh_syntax::{Kind, Node, Span, is_name};

use crate::lower::{Lowering, prepend_line};
use crate::model::Lowered;
use crate::name::{canonical, quoted};
use crate::{Code, Diagnostic, Edit, Fix, Sort};

/// What other notations have for the arrow, each before those that it starts with.
const OTHER_ARROWS: [&str; 11] = ["==>", "=>", "⇒", "⟹", "↦", "➔", "—>", ":=", ":", "=", "≔"];

/// The most further places that one error points at.
const MOST_RELATED: usize = 3;

/// The most bytes of a file that is lowered once more, to see whether a fix mends it.
const LARGEST_TRIED: usize = 20_000;

impl Lowering<'_> {
    pub(crate) fn mend_grammar(&mut self) {
        if self.is_unread || !self.diagnostics.iter().any(Diagnostic::is_fault) {
            return;
        }
        self.mend_comments();
        self.mend_numbers();
        self.mend_latex_spaces();
        if !self.statements(Kind::Declaration).any(|line| line.has("ebnf")) {
            self.mend_single_quotes();
        }
        self.mend_angle_brackets();
        self.mend_arrows();
        self.mend_headless();
    }

    /// A file of pest has an error on every rule, and none of them would say why.
    pub(crate) fn name_pest(&mut self) {
        let is_pest = |line: &Span| {
            let (name, body) = line.of(self.text).split_once('=').unwrap_or_default();
            let body = body.trim().trim_start_matches(['_', '@', '$', '!']);
            is_name(name.trim())
                && body.starts_with('{')
                && body.contains(['~', '"'])
                && body.ends_with('}')
        };
        if let Some(line) = self.broken_lines().into_iter().find(is_pest) {
            let message = "this is a rule of pest, which Parikh does not read: a parsing \
                           expression grammar has ordered choices, and need not be context-free";
            self.diagnostics = vec![Diagnostic::new(Code::Syntax, line, message)];
        }
    }

    fn broken_lines(&self) -> Vec<Span> {
        self.root.nodes().filter(|line| line.is_broken()).map(Node::span).collect()
    }

    /// Takes out the errors in these places, which are in order, and gives the first.
    fn take_faults(&mut self, places: &[Span]) -> Option<Diagnostic> {
        let is_within = |found: &mut Diagnostic| {
            let earlier = &places[..places.partition_point(|it| it.start <= found.span.start)];
            found.is_fault() && earlier.last().is_some_and(|it| found.span.start <= it.end)
        };
        self.diagnostics.extract_if(.., is_within).min_by_key(|fault| fault.span)
    }

    /// Lines that start with `--` or `;`, and blocks in `/* */` or `(* *)`.
    fn mend_comments(&mut self) {
        let text = self.text;
        let mut comments: Vec<Span> = Vec::new();
        let mut unclosed = Vec::new();
        for line in self.broken_lines() {
            let rest = &text[line.start..];
            if comments.last().is_some_and(|last| line.start < last.end) {
                continue;
            }
            let closing = match rest.get(..2).unwrap_or("") {
                "/*" => "*/",
                "(*" => "*)",
                opening
                    if opening == "--" || opening.starts_with(';') && line.end > line.start + 1 =>
                {
                    comments.push(line);
                    continue;
                }
                _ => {
                    comments.extend(self.faulty_trailing_comment(line));
                    continue;
                }
            };
            match if unclosed.contains(&closing) { None } else { rest[2..].find(closing) } {
                Some(at) => comments.push(Span::new(line.start, line.start + at + 4)),
                None => unclosed.push(closing),
            }
        }
        let Some(&first) = comments.first() else { return };
        self.take_faults(&comments);
        let as_comment = |&comment: &Span| {
            let lines = comment.of(text).split_inclusive('\n').map(|line| format!("// {line}"));
            let is_followed =
                !text[comment.end..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
            let end = if is_followed { crate::lower::newline(text) } else { "" };
            Edit::new(comment, lines.collect::<String>() + end)
        };
        let fix = Fix::new("Start each comment with `//`", comments.iter().map(as_comment));
        let opening = Span::new(first.start, text.ceil_char_boundary(first.start + 2));
        self.report(Code::Syntax, opening, "a comment starts with `//`").fixes.push(fix);
    }

    /// Such a comment at the end of a line, if its text is what breaks the line.
    fn faulty_trailing_comment(&self, line: Span) -> Option<Span> {
        let code = line.of(self.text).trim_end();
        let marks = [(" /*", "*/"), (" (* ", "*)"), (" -- ", "")].into_iter();
        let closed = marks.filter(|(_, closing)| code.ends_with(closing));
        let at = closed.filter_map(|(opening, _)| code.rfind(opening)).min()?;
        let comment = Span::new(line.start + at + 1, line.start + code.len());
        let mut faults = self.diagnostics.iter().filter(|found| found.is_fault());
        faults.any(|fault| comment.touches(fault.span)).then_some(comment)
    }

    /// The `1.`, `1)` or `(1)` before each rule of a list.
    fn mend_numbers(&mut self) {
        self.mend_pieces("a rule has no number", "Remove the numbers", |before, rest| {
            let digits = before.is_empty().then(|| rest.strip_prefix('(').unwrap_or(rest))?;
            let mark = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            let rule = mark.strip_prefix(['.', ')'])?.trim_start();
            (mark.len() < digits.len()).then(|| (rest.len() - rule.len(), String::new()))
        });
    }

    /// The `,` or `;` of LaTeX's `\,` and `\;` would end the rule.
    fn mend_latex_spaces(&mut self) {
        let message = "LaTeX is read only in a file whose arrow is `\\to`";
        self.mend_pieces(message, "Write plain spaces", |before, rest| {
            let is_space = rest.starts_with("\\,") || rest.starts_with("\\;");
            (is_space && !before.ends_with(['"', '\\'])).then(|| (2, " ".into()))
        });
    }

    /// So would that of `';'`, and the bracket of `'['` would open a stack.
    fn mend_single_quotes(&mut self) {
        self.mend_pieces("strings are in double quotes", "Use double quotes", |before, rest| {
            let &[b'\'', sign @ (b',' | b';' | b'[' | b']'), b'\'', ..] = rest.as_bytes() else {
                return None;
            };
            before.ends_with(' ').then(|| (3, format!("\"{}\"", char::from(sign))))
        });
    }

    /// One error for all broken rules in which `find` sees a piece to replace. It gets a line's text
    /// before and from a place, and gives the length of the piece there and its replacement.
    fn mend_pieces(
        &mut self,
        message: &str,
        title: &str,
        find: impl Fn(&str, &str) -> Option<(usize, String)>,
    ) {
        let (mut lines, mut edits) = (Vec::new(), Vec::new());
        for line in self.statements(Kind::Rules).filter(|line| line.is_broken()).map(Node::span) {
            let code = line.of(self.text);
            for (at, _) in code.char_indices() {
                if let Some((length, replacement)) = find(&code[..at], &code[at..]) {
                    let start = line.start + at;
                    edits.push(Edit::new(Span::new(start, start + length), replacement));
                    lines.push(line);
                }
            }
        }
        let Some(first) = edits.first().map(|edit| edit.span) else { return };
        self.take_faults(&lines);
        // Those lines would define names and letters.
        self.diagnostics.retain(|found| found.code != Code::Undefined);
        self.is_unread = true;
        self.report(Code::Syntax, first, message).fixes.push(Fix::new(title, edits));
    }

    /// What else is wrong cannot be told until the rules are read.
    fn mend_angle_brackets(&mut self) {
        let head = |line: &Span| {
            let (name, rest) = line.of(self.text).strip_prefix('<')?.split_once('>')?;
            let has_arrow =
                ["::=", "->", "→"].iter().any(|arrow| rest.trim_start().starts_with(arrow));
            (has_arrow && name.starts_with(char::is_alphabetic))
                .then(|| Span::new(line.start, line.start + name.len() + 2))
        };
        let Some(head) = self.broken_lines().iter().find_map(head) else { return };
        if self.statements(Kind::Declaration).any(|line| line.has("ebnf") && line.span() < head) {
            return;
        }
        self.diagnostics.clear();
        self.is_unread = true;
        let edit = prepend_line(self.root, self.text, "ebnf");
        self.report(Code::Syntax, head, "a name in angle brackets needs the line `ebnf` above it")
            .note("or give the file the extension `.bnf`")
            .fix("Add the line `ebnf`", edit);
    }

    fn mend_arrows(&mut self) {
        let (mut lines, mut edits) = (Vec::new(), Vec::new());
        for line in self.statements(Kind::Junk).map(Node::span) {
            let code = line.of(self.text);
            let Some(at) = code.find(|c| OTHER_ARROWS.iter().any(|arrow| arrow.starts_with(c)))
            else {
                continue;
            };
            let name = code[..at].split('[').next().unwrap_or("").trim_end();
            let arrow = OTHER_ARROWS.iter().find(|arrow| code[at..].starts_with(**arrow));
            if let Some(arrow) = arrow.filter(|_| is_name(name)) {
                lines.push(line);
                edits.push(Edit::new(
                    Span::new(line.start + at, line.start + at + arrow.len()),
                    "->",
                ));
            }
        }
        let Some(mut first) = self.take_faults(&lines) else { return };
        first.fixes.push(Fix::new("Write the arrow `->`", edits));
        // Those lines would define names and letters.
        self.diagnostics.retain(|found| found.code != Code::Undefined);
        self.is_unread = true;
        self.diagnostics.push(first);
    }

    /// One error for each name without a rule, which may have been meant as a terminal.
    fn mend_headless(&mut self) {
        let text = self.text;
        let mut headless = std::mem::take(&mut self.headless);
        headless.sort_unstable();
        let mut names: IndexMap<String, Vec<Span>> = IndexMap::new();
        // A compact file splits `NUM` into three such names.
        for run in headless.chunk_by(|a, b| a.end == b.start) {
            let whole = run[0].to(run[run.len() - 1]);
            let is_word = !text[..whole.start].ends_with(char::is_alphanumeric)
                && !text[whole.end..].starts_with(char::is_alphanumeric);
            for &span in if is_word { std::slice::from_ref(&whole) } else { run } {
                names.entry(canonical(span.of(text)).into()).or_default().push(span);
            }
        }
        let letters: Vec<String> =
            self.names[Sort::Letter as usize].iter().map(|it| quoted(it)).collect();
        for (name, places) in names.into_iter().take(crate::lower::MOST_DIAGNOSTICS) {
            let is_one = |found: &mut Diagnostic| {
                let earlier = &places[..places.partition_point(|it| it.start <= found.span.start)];
                found.code == Code::Undefined
                    && earlier.last().is_some_and(|it| found.span.end <= it.end)
            };
            let Some(mut error) = self.diagnostics.extract_if(.., is_one).min_by_key(|it| it.span)
            else {
                continue;
            };
            if error.span != places[0] {
                let message = format!("`{name}` heads no rule, and neither do its letters");
                error = Diagnostic::new(Code::Undefined, places[0], message);
            }
            for &place in places[1..].iter().take(MOST_RELATED) {
                error.related.push((place, "it stands here too".into()));
            }
            let edit = match self.alphabet {
                Some(declaration) => Edit::new(Span::at(declaration.end), format!(" {name}")),
                None => {
                    let all: Vec<&str> =
                        letters.iter().map(String::as_str).chain([&*name]).collect();
                    prepend_line(self.root, text, &format!("terminals {}", all.join(" ")))
                }
            };
            error.fix(format!("Declare `{name}` as a terminal"), edit);
            self.diagnostics.push(error);
            self.explained.insert(name);
        }
    }
}

/// `Uk -> aU` pops `k` only if that is a declared index. If declaring what follows the capitals of
/// the heads leaves no error, as `is_sound` finds out, then that was the one mistake.
pub(crate) fn offer_indices(
    lowered: &mut Lowered,
    root: Node,
    text: &str,
    is_sound: impl Fn(&str) -> bool,
) {
    if text.len() > LARGEST_TRIED || !lowered.has_faults() {
        return;
    }
    let mut indices = IndexSet::new();
    for head in root.nodes().flat_map(Node::nodes).filter_map(|rule| rule.node(Kind::Head)) {
        let mut characters =
            head.span().of(text).chars().filter(|c| !c.is_ascii_digit() && !"_'′".contains(*c));
        if !characters.next().is_some_and(char::is_uppercase) || characters.clone().count() > 2 {
            return;
        }
        indices.extend(characters.map(String::from));
    }
    if indices.is_empty() {
        return;
    }
    indices.sort_unstable();
    let line = format!("indices {}", Vec::from_iter(indices).join(" "));
    let edit = prepend_line(root, text, &line);
    if !is_sound(&Edit::apply(std::slice::from_ref(&edit), text)) {
        return;
    }
    // Errors come first.
    lowered.diagnostics.truncate(1);
    let error = &mut lowered.diagnostics[0];
    error.related.clear();
    error.note("an index can follow its nonterminal without a bracket only if it is declared");
    error.fixes.insert(0, Fix::new(format!("Add the line `{line}`"), [edit]));
}
