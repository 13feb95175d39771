//! Bare signs in rules. Each is plain only in the places where the notation that also uses it could
//! not have it. The operators of EBNF are in a module of their own.

use parikh_syntax::Span;
use unicode_normalization::UnicodeNormalization;

use super::characters::{self, INVERSE, REVERSAL};
use super::rows::{Alternative, Role, Row, Rows, Symbol, joins_head, operands, spans};
use super::{
    BAR, COMMENT, Doubt, Doubts, LATEX, ONE_TERMINAL, Other, RANGE, STRING, TERMINAL, quote,
};
use crate::lower::latex::{self, WIDE_GAP};
use crate::name::in_quotes;
use crate::{Edit, Sort};

/// How many bytes ahead a closing sign is looked for. Without a bound, a long line would take
/// quadratic time.
const LOOKAHEAD: usize = 200;
/// The greatest power that a fix writes out.
const GREATEST_POWER: usize = 20;
/// The labels of rules.
const ROMAN: [&str; 5] = ["(i)", "(ii)", "(iii)", "(iv)", "(v)"];
/// The parser passes over these between symbols.
const RAISED_DOTS: [char; 2] = ['·', '⋅'];

pub(super) const POWER: Other = Other { meaning: "a power", title: "Write out the power" };
const FULL_STOP: Other = Other { meaning: "punctuation", title: "Remove it" };
const REMARK: Other = Other { meaning: "the start of a remark", title: "Remove the remark" };
const WEIGHT: Other = Other { meaning: "part of a probability", title: "Remove the probability" };
const NAME: Other = Other { meaning: "part of a name", title: "Make it one symbol" };

/// A sign, within its alternative.
struct Place<'s, 'a> {
    rows: &'s Rows<'s, 'a>,
    alternative: &'s Alternative<'a>,
    at: usize,
    sign: &'s Symbol<'a>,
    before: Option<&'s Symbol<'a>>,
    after: Option<&'s Symbol<'a>>,
    /// The start of the line from the sign on.
    rest: &'a str,
}

pub(super) fn find(rows: &Rows, doubts: &mut Doubts) {
    let ends_in_stop = |row: &Row| row.alternatives.last().is_some_and(is_stopped);
    let all_end_in_stop = rows.rules.iter().all(ends_in_stop);
    for row in rows.all() {
        ellipses(rows, row, doubts);
        for alternative in &row.alternatives {
            products(rows, alternative, doubts);
            doubts.add(last_column(rows, alternative));
            for (at, sign) in alternative.symbols.iter().enumerate() {
                let is_wanted = sign.is_sign() || sign.role == Role::Bare && !sign.text.is_ascii();
                if (is_wanted || sign.text == "or") && !doubts.covers(sign.span) {
                    let rest = &rows.text[sign.span.start..alternative.line_end];
                    let rest = &rest[..rest.floor_char_boundary(LOOKAHEAD)];
                    let before = alternative.symbols[..at].last();
                    let after = alternative.symbols.get(at + 1);
                    let place = Place { rows, alternative, at, sign, before, after, rest };
                    doubts.add(place.comment().or_else(|| place.doubt(row, all_end_in_stop)));
                }
            }
        }
    }
}

fn is_stopped(alternative: &Alternative) -> bool {
    matches!(&alternative.symbols[..], [_, .., last] if last.is(".") && last.span.end == alternative.line_end)
}

/// `0 | 1 | … | 9`.
fn ellipses(rows: &Rows, row: &Row, doubts: &mut Doubts) {
    for three in row.alternatives.windows(3) {
        let [low, dots, high] = [0, 1, 2].map(|at| three[at].span.of(rows.text));
        let signs = &three[1].symbols;
        let between = Span::new(three[0].span.end, three[2].span.start);
        let doubt = match (between.of(rows.text).find(RAISED_DOTS), &signs[..]) {
            (Some(first), []) => {
                let last = between.of(rows.text).trim_end_matches(|c| !RAISED_DOTS.contains(&c));
                let span = Span::new(between.start + first, between.start + last.len());
                let kept = vec![Edit::new(span, "\"\"")];
                Doubt {
                    literally: "the empty word".into(),
                    kept,
                    ..Doubt::at(rows.text, &[span], RANGE)
                }
            }
            (_, [_, ..]) if dots.len() > 1 && signs.iter().all(|dot| dot.is(".…⋯")) => {
                Doubt::at(rows.text, &spans(signs), RANGE)
            }
            _ => continue,
        };
        doubts.add(match characters::range(low, high) {
            Some(all) => doubt.written(all[1..all.len() - 1].join(" | ")),
            None => doubt,
        });
    }
}

/// Bare letters that end a line after a wide gap, where books put a label or a description.
fn last_column(rows: &Rows, alternative: &Alternative) -> Option<Doubt> {
    let symbols = &alternative.symbols;
    let gap = |at: usize| Span::new(symbols[at - 1].span.end, symbols[at].span.start);
    let count = |at: usize, blank: char| gap(at).of(rows.text).matches(blank).count();
    // A tab sets a column apart, unless tabs are what stands between all symbols.
    let fewest_tabs = (1..symbols.len()).map(|at| count(at, '\t')).min()?;
    let is_wide =
        |&at: &usize| count(at, ' ') >= WIDE_GAP.len() || count(at, '\t') > fewest_tabs.min(1);
    let first = (1..symbols.len()).find(is_wide)?;
    let column = &symbols[first..];
    let is_text = column.iter().all(|it| it.role == Role::Bare);
    let ends_line = rows.text[alternative.span.end..alternative.line_end].trim().is_empty();
    (is_text && ends_line).then(|| {
        let doubt = Doubt::at(rows.text, &spans(column), REMARK).written("");
        Doubt { kept: vec![Edit::new(gap(first), " ")], ..doubt }
    })
}

/// The `·` of `E·E`, in a grammar of expressions.
fn products(rows: &Rows, alternative: &Alternative, doubts: &mut Doubts) {
    for pair in alternative.symbols.windows(2).filter(|_| rows.is_arithmetical) {
        let gap = Span::new(pair[0].span.end, pair[1].span.start);
        let dot = gap.of(rows.text).match_indices(RAISED_DOTS).next();
        if let Some((at, dot)) = dot.filter(|_| !pair[0].is_sign() || !pair[1].is_sign()) {
            let span = Span::new(gap.start + at, gap.start + at + dot.len());
            let doubt = Doubt::at(rows.text, &[span], TERMINAL).written(in_quotes(dot));
            let kept = vec![Edit::new(span, " ")];
            doubts.add(Doubt { literally: "a concatenation".into(), kept, ..doubt });
        }
    }
}

/// Signs that touch, such as `:=`. Where runs are split, most are plainly single.
pub(super) fn joined(rows: &Rows, doubts: &mut Doubts) {
    let joins = |it: &Symbol| it.is_sign() && it.text.is_ascii() && !it.is("(){}");
    for alternative in rows.alternatives() {
        for signs in alternative.symbols.chunk_by(|a, b| joins(a) && joins(b) && a.touches(b)) {
            let [first, .., last] = signs else { continue };
            let is_doubled = first.text == last.text && !first.is("<>");
            if !rows.is_compact || is_doubled || signs.iter().any(|sign| sign.is("=")) {
                let doubt = Doubt::at(rows.text, &spans(signs), ONE_TERMINAL);
                doubts.add(doubt.written(in_quotes(first.span.to(last.span).of(rows.text))));
            }
        }
    }
}

impl Place<'_, '_> {
    fn doubt(&self, row: &Row, all_end_in_stop: bool) -> Option<Doubt> {
        let Self { rows, sign, rest, .. } = *self;
        let is_tight_before = self.before.is_some_and(|before| before.touches(sign));
        let is_tight_after = self.after.is_some_and(|after| sign.touches(after));
        let neighbours = || self.before.into_iter().chain(self.after);
        match sign.text {
            _ if sign.role != Role::Bare => None,
            _ if rows.is_ebnf && self.is_other_operator() => {
                Some(self.doubt_of(1, characters::UNKNOWN))
            }
            "~" if is_tight_after && rest[1..].starts_with(['"', '\'']) => {
                Some(self.doubt_of(1, characters::UNKNOWN))
            }
            "(" | ")" | "{" | "}" | ">" | "=" | ":" | "!" | "&" | "@" | "$" | "~" | "%" => None,
            "*" | "?" | "∗" | "⁺" => None,
            "/" | "+" | "∪" | "or" => self.separator(),
            "'" | "`" | "‘" | "’" => {
                let inside = &rest[sign.text.len()..];
                let (at, closing) = inside.match_indices(['\'', '’', '`']).next()?;
                let length = sign.text.len() + at + closing.len();
                Some(self.doubt_of(length, STRING).written(in_quotes(&inside[..at])))
            }
            "\\" => self.command(is_tight_before),
            "<" | "⟨" => {
                let (name, _) = rest[sign.text.len()..].split_once(['>', '⟩'])?;
                let is_name = name.chars().all(|c| c.is_alphanumeric() || " _-".contains(c))
                    && name.trim() == name
                    && name.chars().nth(1).is_some()
                    && (!rows.is_compact || !name.contains(char::is_uppercase));
                let is_head = rows.has(Sort::Nonterminal, name);
                let symbol = if is_head { name.into() } else { in_quotes(name) };
                let doubt = self.doubt_of(name.len() + 2 * sign.text.len(), NAME);
                is_name.then(|| doubt.written(format!(" {symbol} ")))
            }
            "^" if rest.starts_with("^R") && !rows.has(Sort::Nonterminal, "R") => {
                Some(self.doubt_of(2, REVERSAL))
            }
            "^" if !is_tight_after || self.after.is_some_and(Symbol::is_nonterminal) => None,
            "^" if self.after.is_some_and(|after| after.is("*+")) => None,
            "^" if rest[1..].trim_start_matches(['{', '(']).starts_with(['-', '−']) => {
                Some(self.doubt_of(1, INVERSE))
            }
            "^" if rest.starts_with("^{") && rest[2 + digits(&rest[2..])..].starts_with('}') => {
                Some(self.power(3 + digits(&rest[2..])))
            }
            "^" => Some(self.power(1 + digits(&rest[1..]))),
            _ if sign.text.starts_with(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵐᵏⁱʲ".contains(c)) => {
                Some(self.power(digits(rest).max(sign.text.len())))
            }
            "." | "…" if rest.starts_with("..") || sign.is("…") => {
                let dots = rest.len() - rest.trim_start_matches(['.', '…']).len();
                Some(self.range(dots).unwrap_or_else(|| self.doubt_of(dots, RANGE)))
            }
            "." if let Some(weight) = self.weight() => Some(weight),
            "." if rest == "." && self.before.is_some() => {
                let follows_empty = self.before.is_some_and(|it| it.role == Role::EmptyWord);
                let ends_file =
                    rows.is_compact && rows.rules.last().is_some_and(|it| std::ptr::eq(it, row));
                let is_stop = is_tight_before || ends_file || follows_empty || all_end_in_stop;
                is_stop.then(|| self.doubt_of(1, FULL_STOP).written(""))
            }
            "." => {
                // `a.S.b` is a concatenation, but `N.N`, `0.D` and `\x.E` are not.
                let first = &self.alternative.symbols[0];
                let is_bound = first.is("\\∀∃") || ["λ", "\"λ\"", "μ"].contains(&first.text);
                let has_letter = neighbours().any(|it| it.is("abcdefghijklmnopqrstuvwxyz"));
                let concatenates = rows.is_compact && is_tight_before && is_tight_after;
                (concatenates && has_letter && !is_bound)
                    .then(|| self.doubt_of(1, FULL_STOP).written(" "))
            }
            "-" if self.spans_an_alphabet() => self.range(1),
            "-" | "_" if !is_tight_before || !is_tight_after => None,
            "-" if let Some(range) = self.range(1) => Some(range),
            "-" | "_" => {
                let (before, after) = (self.before?, self.after?);
                let is_word = |it: &Symbol| it.role == Role::Bare && it.text.len() > 1;
                let is_name = sign.is("_") || neighbours().all(is_word) && !rows.is_arithmetical;
                let name = before.span.to(after.span);
                let doubt = self.doubt_of(1, NAME).within(name);
                is_name.then(|| doubt.written(in_quotes(name.of(rows.text))))
            }
            // A grammar of regular expressions lists it beside `ε`.
            "∅" if row.alternatives.len() > 2 => None,
            _ => characters::doubt(rows.lowering, sign.span),
        }
    }

    /// A doubt about so many bytes from the sign on. To keep them, all their letters get quotes.
    fn doubt_of(&self, length: usize, other: Other) -> Doubt {
        let (text, start) = (self.rows.text, self.sign.span.start);
        let extent = Span::new(start, start + length);
        let within =
            self.alternative.symbols[self.at..].iter().take_while(|it| it.span.end <= extent.end);
        let letters =
            within.filter(|it| it.role == Role::Bare && !it.text.contains('_') || it.is_sign());
        let kept = letters.map(|letter| quote(text, letter.span)).collect();
        Doubt { extent, kept, ..Doubt::at(text, &[self.sign.span], other) }
    }

    /// A backslash is plain where it stands alone, or binds a variable as in `\x.E`.
    fn command(&self, is_tight_before: bool) -> Option<Doubt> {
        let name = latex::command(self.rest).unwrap_or("");
        let binds = name.len() == 1 && self.rest.contains('.');
        if !is_tight_before && (binds || name.trim().is_empty()) {
            return None;
        }
        let doubt = self.doubt_of(1 + name.len(), LATEX);
        Some(match (name, latex::meaning(name)) {
            ("eps", _) => doubt.written("ε"),
            ("\\", _) => doubt.written(""),
            (_, Some(meaning)) => doubt.written(meaning),
            (_, None) => doubt,
        })
    }

    /// `/*`, `(*`, `--`, `%`, and a remark or a number in parentheses at the end of the line.
    fn comment(&self) -> Option<Doubt> {
        let Self { rows, sign, rest, .. } = *self;
        let line = Span::new(sign.span.start, self.alternative.line_end);
        let is_trailing = self.before.is_some_and(|before| !before.touches(sign));
        let next = |length: usize| self.alternative.symbols.get(self.at + length);
        let is_spaced = |after: usize| rest[after..].starts_with(char::is_whitespace);
        let (opening, closing) = match sign.text {
            "/" if rest.starts_with("/*") => (2, "*/"),
            "(" if rest.starts_with("(*") && is_spaced(2) && rest.contains("*)") => (2, "*)"),
            _ if !is_trailing => return None,
            "-" if rest.starts_with("--") && next(2).is_some() => (2, ""),
            "!" if !is_spaced(1) => return None,
            "%" | "!" if next(1).is_some() && !self.is_operator() => (1, ""),
            "(" if is_remark(rest) || self.is_label() => {
                return Some(self.doubt_of(rest.len(), REMARK).written(""));
            }
            _ => return None,
        };
        let whole = line.of(rows.text);
        let closed = whole[opening..].find(closing).filter(|_| !closing.is_empty());
        let length = closed.map_or(whole.len(), |at| opening + at + closing.len());
        let remark = whole[opening..length].trim_end_matches(closing).trim();
        let moved = format!("{} // {remark}", whole[length..].trim());
        let moved = if self.before.is_some_and(|it| it.touches(sign)) {
            &moved
        } else {
            moved.trim_start()
        };
        Some(self.doubt_of(length, COMMENT).or(COMMENT, vec![Edit::new(line, moved)]))
    }

    /// Whether parentheses without a nonterminal end the line, and are `(ii)` or stand far apart.
    fn is_label(&self) -> bool {
        let (own, text) = (&self.alternative.symbols[self.at..], self.rows.text);
        let Some(before) = self.before.filter(|_| self.rest.ends_with(')')) else { return false };
        let gap = &text[before.span.end..self.sign.span.start];
        let is_apart = gap.len() > 2 || gap.len() > 1 && self.rest.contains('=');
        self.sign.span.start + self.rest.len() == self.alternative.span.end
            && !own.iter().any(Symbol::is_nonterminal)
            && (is_apart || ROMAN.contains(&self.rest) && !before.is_sign())
    }

    /// Whether it is the hyphen of `0 - 9` or `'a' - 'z'`.
    fn spans_an_alphabet(&self) -> bool {
        let ends = [self.before, self.after].map(|it| it.map_or("", |it| it.text));
        matches!(
            ends.map(|end| end.trim_matches(['"', '\''])),
            ["0" | "1", "9"] | ["a", "z"] | ["A", "Z"]
        )
    }

    /// Whether it is as in `Letter - 'a'`, `.*` or `!Keyword`.
    fn is_other_operator(&self) -> bool {
        let Some(after) = self.after else { return false };
        match self.sign.text {
            "-" => {
                after.role == Role::Meant
                    && self.before.is_some_and(|it| it.role == Role::Nonterminal)
            }
            "." => after.role == Role::Operator && after.text != "?",
            "!" | "&" => {
                self.sign.touches(after) && matches!(after.role, Role::Meant | Role::Nonterminal)
            }
            _ => false,
        }
    }

    /// Whether the sign stands between operands that show it to be an operator of the language.
    fn is_operator(&self) -> bool {
        operands(&self.alternative.symbols, self.at).is_some_and(|[left, right]| {
            left.role == Role::Head || right.is_nonterminal() || left.text == right.text
        })
    }

    /// `/`, `+`, `∪` and `or` also separate alternatives.
    fn separator(&self) -> Option<Doubt> {
        let Self { rows, sign, at, .. } = *self;
        let (symbols, before, after) = (&self.alternative.symbols, self.before?, self.after?);
        let is_between =
            (!before.is_sign() || before.is(")}")) && (!after.is_sign() || after.is("({"));
        let is_postfix = sign.is("+") && before.touches(sign) && !rows.is_arithmetical;
        let is_alone = symbols.len() == 3 || symbols.len() == 5 && symbols[0].is("(");
        let has_twins = operands(symbols, at).is_some_and(|[left, right]| left.text == right.text);
        let is_plain = match sign.text {
            _ if before.role == Role::EmptyWord || after.role == Role::EmptyWord => false,
            _ if !is_between || is_postfix => true,
            _ if is_alone && (joins_head(symbols, at) || has_twins) => true,
            "+" => rows.is_arithmetical || !rows.is_compact && rows.has_bars,
            _ => rows.has_bars && (rows.is_arithmetical || !rows.is_compact),
        };
        (!is_plain).then(|| self.doubt_of(sign.text.len(), BAR).written("|"))
    }

    /// The `0.4` that ends `NP -> she 0.4`, if the sign is its point.
    fn weight(&self) -> Option<Doubt> {
        let [.., last, whole] = &self.alternative.symbols[..self.at] else { return None };
        let fraction = Span::new(self.sign.span.end, self.alternative.span.end);
        let length = fraction.end - fraction.start;
        let is_number = length > 0 && digits(fraction.of(self.rows.text)) == length;
        let is_weight =
            is_number && whole.is("01") && whole.touches(self.sign) && !last.touches(whole);
        is_weight.then(|| self.doubt_of(1, WEIGHT).within(whole.span.to(fraction)).written(""))
    }

    /// The exponent takes so many bytes from the sign on.
    fn power(&self, length: usize) -> Doubt {
        let doubt = self.doubt_of(length, POWER);
        let exponent: String = self.rest[..length].trim_matches(['^', '{', '}']).nfkc().collect();
        match self.before.filter(|base| !base.is_sign()) {
            Some(base) => written_out(doubt, base.span.of(self.rows.text), &exponent),
            None => doubt,
        }
    }

    /// The range, if the signs of so many bytes stand between the ends of one.
    fn range(&self, length: usize) -> Option<Doubt> {
        let (low, doubt) = (self.before?, self.doubt_of(length, RANGE));
        let high = self.alternative.symbols.get(self.at + doubt.kept.len())?;
        let all = characters::range(low.text, high.text)?;
        let is_whole = self.alternative.symbols.len() == doubt.kept.len() + 2;
        let doubt = doubt.within(low.span.to(high.span));
        Some(if is_whole { doubt.written(all.join(" | ")) } else { doubt })
    }
}

/// Adds the reading in which the extent is the exponent of `base`.
pub(super) fn written_out(doubt: Doubt, base: &str, exponent: &str) -> Doubt {
    let Some(times) = exponent.parse().ok().filter(|it| (1..=GREATEST_POWER).contains(it)) else {
        return doubt;
    };
    let more = Edit::new(doubt.extent, format!(" {base}").repeat(times - 1) + " ");
    doubt.or(POWER, vec![more])
}

/// The bytes of the digits that a text starts with, raised or not.
fn digits(text: &str) -> usize {
    text.len() - text.trim_start_matches(char::is_numeric).len()
}

/// Whether the rest of a line is like `(2)` or `(base case)`.
fn is_remark(rest: &str) -> bool {
    let inside = rest[1..].strip_suffix(')').unwrap_or("");
    let is_word = |word: &str| word.len() > 1 && word.chars().all(char::is_lowercase);
    digits(inside) > 0 && inside.chars().all(|c| c.is_ascii_digit() || c == '.')
        || inside.contains(' ') && inside.split(' ').all(is_word)
}
