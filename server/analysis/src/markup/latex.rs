//! A LaTeX document. It is plain ASCII and needs only the packages that every installation has.

use parikh_frontends::show::clipped;
use unicode_normalization::UnicodeNormalization;

use super::{Block, Markup, Part};

const PREAMBLE: &str = "\\documentclass{article}
\\usepackage[margin=2cm]{geometry}
\\usepackage{amssymb,longtable}
\\setlength{\\parindent}{0pt}
\\setlength{\\parskip}{1ex}
\\begin{document}
\\raggedright
";

/// TeX has no room for a longer box.
const LONGEST_CELL: usize = 300;

/// How many characters of a table fit on a line, at 4.75 pt each, with room for wider signs.
const LINE: usize = 98;
/// What stands between two columns takes the room of so many.
const GAP: usize = 3;

const SIGNS: &str = "−- ≤\\leq ≥\\geq ⩽\\leq ⩾\\geq ≠\\neq ≡\\equiv ⊆\\subseteq \
    ⊇\\supseteq ∪\\cup ′{}^\\prime ∈\\in ∉\\notin ∅\\emptyset \
    →\\to ⇒\\Rightarrow ·\\cdot ×\\times …\\ldots ⟨\\langle ⟩\\rangle ℤ\\mathbb{Z} ∧\\wedge ∨\\vee ¬\\neg \
    α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ϵ\\epsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa \
    λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau φ\\varphi ϕ\\phi χ\\chi ψ\\psi ω\\omega \
    Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega ⊥\\bot ⊤\\top";

const ACCENTS: [(char, char); 7] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{308}', '"'),
    ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];

/// No character of `text` has a meaning to TeX, or forms a ligature with the next.
pub(crate) fn escaped(text: &str, is_code: bool) -> String {
    let mut written = String::new();
    for character in text.nfc() {
        match character {
            ' ' if is_code => written += "\\ ",
            ' ' | '(' | ')' | ',' | '.' | ':' | ';' | '=' | '+' | '/' => written.push(character),
            '\'' if !is_code => written += "{'}",
            _ if character.is_ascii_alphanumeric() => written.push(character),
            _ if character.is_ascii_graphic() => {
                // At their own places the typewriter font has curly quotes.
                let place = match character {
                    '\'' => 13,
                    '`' => 18,
                    _ => u32::from(character),
                };
                let symbol = format!("\\symbol{{{place}}}");
                written += &if is_code {
                    format!("{{{symbol}}}")
                } else {
                    format!("\\texttt{{{symbol}}}")
                };
            }
            '├' | '│' => written += "{\\symbol{124}}",
            '└' => written += "{\\symbol{92}}",
            '─' => written += "{-}",
            _ if character.is_whitespace() => written += "\\ ",
            _ => written += &beyond_ascii(character),
        }
    }
    written
}

/// What the standard fonts lack is shown by its code point.
fn beyond_ascii(character: char) -> String {
    if let Some(command) = SIGNS.split_whitespace().find_map(|sign| sign.strip_prefix(character)) {
        return format!("${{{command}}}$");
    }
    if let [letter, mark] = Vec::from_iter([character].into_iter().nfd())[..]
        && letter.is_ascii_alphabetic()
        && let Some((_, accent)) = ACCENTS.iter().find(|accent| accent.0 == mark)
    {
        return format!("\\{accent}{{{letter}}}");
    }
    format!("\\fbox{{\\tiny U+{:04X}}}", u32::from(character))
}

fn code(text: &str) -> String {
    format!("\\texttt{{{}}}", escaped(&clipped(text, LONGEST_CELL), true))
}

impl Markup {
    /// One document with all of these.
    pub fn latex(all: &[Self]) -> String {
        let mut text = String::from(PREAMBLE);
        for Self(blocks) in all {
            for block in blocks {
                text += &match block {
                    Block::Line(parts) => parts.iter().map(part).collect::<String>() + "\n\n",
                    Block::Listing(rows) => table(rows),
                };
            }
            text += "\\bigskip\n";
        }
        // Without any text there would be no page.
        text + "\\mbox{}\n\\end{document}\n"
    }
}

fn part(part: &Part) -> String {
    match part {
        Part::Prose(text) => escaped(text, false),
        Part::Strong(text) => format!("\\textbf{{{}}}", escaped(text, false)),
        // TeX reads only lines of a limited length.
        Part::Code(text) => code(text) + "%\n{}",
    }
}

fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(1);
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let used =
        Vec::from_iter((0..columns).filter_map(|at| Some((at, width(at).filter(|&it| it > 0)?))));
    // The widest columns are wrapped until all fit on the page.
    let total = |most: usize| used.iter().map(|&(_, width)| width.min(most) + GAP).sum::<usize>();
    let most = (1..=LINE).rev().find(|&most| total(most) <= LINE).unwrap_or(1);
    let kind = |&(_, width): &(usize, usize)| match width > most {
        true => format!("p{{{}pt}}", most * 19 / 4),
        false => "l".into(),
    };
    let kinds = if used.is_empty() { "l".into() } else { String::from_iter(used.iter().map(kind)) };
    let mut text = format!("{{\\small\\begin{{longtable}}[l]{{{kinds}}}\n");
    for row in rows {
        let cells = used.iter().filter_map(|&(column, _)| row.get(column));
        let cells = Vec::from_iter(cells.map(|cell| format!("\\raggedright{}", code(cell))));
        text += &(cells.join(" & ") + " \\tabularnewline\n");
    }
    text + "\\end{longtable}}\n\n"
}
