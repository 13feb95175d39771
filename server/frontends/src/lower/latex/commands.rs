//! The commands of LaTeX that a grammar may use.

pub(super) const ARROWS: &str = "to rightarrow longrightarrow mapsto longmapsto";
/// These go together with their arguments.
pub(super) const LAYOUT: &str = "begin end label tag hspace vspace phantom";
/// These only choose a typeface.
pub(super) const TYPEFACES: &str = "text textrm textit textbf textsf textsc texttt mathrm mathit \
                                    mathbf mathsf mathtt mathcal mbox emph operatorname";

const SPACING: &str = ", ; : ! > quad qquad enspace thinspace nonumber notag displaystyle left \
                       right big Big bigl bigr noindent hfill centering item ( ) [ ]";

/// Commands, each followed by what it stands for.
const SIGNS: &str = "mid | vert | varepsilon ε epsilon ε lambda ε Lambda ε \
    alpha α beta β gamma γ delta δ zeta ζ eta η theta θ iota ι kappa κ mu μ nu ν xi ξ pi π rho ρ \
    sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Pi Π Sigma Σ Phi Φ \
    Psi Ψ Omega Ω bot ⊥ perp ⊥ top ⊤ cdot · circ ∘ dots … ldots … cdots … times × div ÷ ast * \
    star * neg ¬ lnot ¬ land ∧ wedge ∧ lor ∨ vee ∨ cup ∪ cap ∩ emptyset ∅ forall ∀ exists ∃ \
    leq ≤ le ≤ geq ≥ ge ≥ neq ≠ langle ⟨ rangle ⟩ lbrace { rbrace } { { } } $ $ & & _ \"_\" \
    % \"%\" # \"#\" lbrack \"[\" rbrack \"]\"";

pub(super) const TWO_PHIS: &str = "`\\phi` and `\\varphi` are both read as `φ`; rename one";

pub(super) fn has_two_phis(text: &str) -> bool {
    text.contains("\\phi") && text.contains("\\varphi")
}

pub(super) fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// What a command without arguments stands for.
pub(crate) fn meaning(name: &str) -> Option<&'static str> {
    if name.trim().is_empty() || is_among(SPACING, name) {
        return Some(" ");
    }
    let mut entries = SIGNS.split(' ');
    while let (Some(command), Some(sign)) = (entries.next(), entries.next()) {
        if command == name {
            return Some(sign);
        }
    }
    None
}

/// The name of the command that `text` starts with, without its backslash.
pub(crate) fn command(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(&rest[..letters.max(rest.chars().next().map_or(0, char::len_utf8))])
}

/// Where the first arrow is.
pub(super) fn find_arrow(code: &str) -> Option<usize> {
    let is_arrow = |&at: &usize| command(&code[at..]).is_some_and(|name| is_among(ARROWS, name));
    code.match_indices('\\').map(|(at, _)| at).find(is_arrow)
}

/// The inside of the braces that `text` starts with.
pub(super) fn argument(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let mut depth = 0;
    for (at, byte) in inside.bytes().enumerate() {
        match byte {
            b'{' => depth += 1,
            b'}' if depth == 0 => return Some(&inside[..at]),
            b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}
