//! The fix for an L-system that lacks its axiom.

use parikh_syntax::{Kind, Span, Topic};

use crate::lower::newline;
use crate::model::Lowered;
use crate::{Edit, Fix};

/// The title of that fix.
pub(crate) const ADD_AXIOM: &str = "Read it as an L-system, and add the axiom";
/// A longer text is not read a second time.
const LONGEST_TRIED: usize = 100_000;

/// Gives the first error of a grammar that fix, if the text looks like an L-system and is a sound one.
pub(super) fn offer_axiom(lowered: &mut Lowered, text: &str, is_sound: impl Fn(&str) -> bool) {
    let has_it =
        lowered.diagnostics.iter().flat_map(|it| &it.fixes).any(|it| it.title == ADD_AXIOM);
    if lowered.system.is_some() || has_it || text.len() > LONGEST_TRIED {
        return;
    }
    let Some(error) = lowered.diagnostics.iter_mut().find(|found| found.is_fault()) else { return };
    let trial = format!("{text}\naxiom ε");
    let tree = parikh_syntax::parse(&trial, Topic::Grammar);
    let (mut heads, mut letters, mut is_telling) = (Vec::new(), Vec::new(), false);
    for line in tree.root().nodes() {
        line.walk(&mut |node, token| {
            heads.extend((node.kind() == Kind::Head && token.kind.is_atom()).then_some(token.text));
            if node.kind() == Kind::Alternative && line.kind() == Kind::Rules {
                letters.extend(token.text.matches(|c: char| c.is_alphanumeric() && c != 'ε'));
            }
            is_telling |= ["table", "control", "constants", "angle"].iter().any(|it| token.is(it))
                || token.kind == Kind::Arrow && ["↦", "⟼", "|->"].contains(&token.text)
                || node.kind() == Kind::Call && line.kind() == Kind::Rules;
        });
    }
    let is_character = |head: &&str| head.chars().nth(1).is_none();
    let is_no_capital = |head: &&str| !head.starts_with(char::is_uppercase);
    let is_morphism = heads.iter().all(is_character) && heads.iter().any(is_no_capital);
    let (Some(head), Some(first)) = (heads.first(), tree.root().nodes().next()) else { return };
    let edit = Edit::new(Span::at(first.span().start), format!("axiom {head}{}", newline(text)));
    if (is_telling || is_morphism) && is_sound(&Edit::apply(std::slice::from_ref(&edit), text)) {
        error.note("this may be meant as an L-system, which needs a line `axiom`");
        // With letters that head no rule, it is more likely a grammar in small letters.
        let is_likely = is_telling || letters.iter().all(|letter| heads.contains(letter));
        error
            .fixes
            .insert(if is_likely { 0 } else { error.fixes.len() }, Fix::new(ADD_AXIOM, [edit]));
    }
}
