//! The paths of a recursion scheme, as the text of an indexed grammar.

use parikh_frontends::Sort;
use parikh_frontends::model::Shape;
use parikh_frontends::model::scheme::SchemeFile;
use parikh_frontends::name::quoted;
use parikh_prover::{Scope, Subject};
use parikh_schemes::Paths;

use super::convert::declarations;
use super::grammar::Namer;
use crate::Snapshot;

impl Snapshot {
    pub(super) fn scheme_as_ixg(&self, file: &SchemeFile) -> Result<String, String> {
        let translated = self.translated.as_ref().ok_or("the scheme has errors")?;
        let words = translated.language(Paths::ToLeaves).map_err(|reason| self.reason(reason))?;
        let (Subject::Grammar(grammar, _), None) = (&*words.bounds.lower, &words.bounds.upper)
        else {
            return Err("only bounds on the paths of this scheme are known".into());
        };
        let letters = &self.lowered.names[Sort::Letter];
        let terminals: Vec<String> = letters.iter().map(|name| quoted(name)).collect();
        let mut namer = Namer::new("Paths", grammar.start, letters);
        let mut text =
            String::from("// The paths from the root of the scheme's tree to its leaves.\n");
        text += &declarations(letters);
        text += &namer.rules(grammar.rules.iter(), &terminals);
        for &line in &file.counters {
            text += &format!("{}\n", self.claim_as_ixg(line));
        }
        for assertion in &self.lowered.assertions {
            let claim = self.claim_as_ixg(assertion.span);
            text += &if assertion.shape == Shape::Automaton {
                "// The automaton is left out.\n".into()
            } else if assertion.claim.scope == Scope::Prefixes {
                format!("// Left out, since it also covers paths that never end: {claim}\n")
            } else {
                format!("assert {claim}\n")
            };
        }
        Ok(text)
    }
}
