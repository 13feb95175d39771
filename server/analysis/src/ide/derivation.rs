//! The derivation tree of a counterexample, with its stacks.

use parikh_syntax::Span;
use unicode_width::UnicodeWidthStr;

use crate::model::Subject;
use crate::solve::Outcome;
use crate::{Snapshot, Sort, show};

/// The most indices of one stack that are shown.
const DEEPEST: usize = 12;

/// A node of a derivation tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivationStep {
    /// The nonterminal with its stack, top first: `U[f z]`.
    pub label: String,
    /// The rule that it uses.
    pub rule: String,
    /// Where that is written.
    pub span: Span,
    /// The step that produced it.
    pub parent: Option<usize>,
}

/// A derivation tree, or its beginning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The nodes in preorder.
    pub steps: Vec<DerivationStep>,
    /// Whether that is all of them.
    pub complete: bool,
}

impl Snapshot {
    /// The derivation of the word that violates assertion number `at`.
    pub fn derivation(&self, at: usize) -> Option<Tree> {
        let verdict = self.verdicts.get(at).and_then(|_| self.verdict(at))?;
        let (Outcome::Violated(violation), Subject::Grammar(grammar, _)) = (&verdict.outcome, &*self.lowered.subject)
        else {
            return None;
        };
        let (replay, names) = (grammar.replay(&violation.derivation)?, &self.lowered.names);
        let step = |step: &parikh_grammar::Step| {
            let mut stack: Vec<String> =
                step.stack.iter().take(DEEPEST).map(|&index| names[Sort::Index][index].clone()).collect();
            stack.extend((step.stack.len() > DEEPEST).then(|| format!("… {} more", step.stack.len() - DEEPEST)));
            let head = &names[Sort::Nonterminal][grammar.rules[step.rule].head];
            let label =
                if names[Sort::Index].is_empty() { head.clone() } else { format!("{head}[{}]", stack.join(" ")) };
            DerivationStep {
                label,
                rule: self.rule_text(step.rule),
                span: self.lowered.rules[step.rule].span,
                parent: step.parent,
            }
        };
        Some(Tree { steps: replay.steps.iter().map(step).collect(), complete: replay.word.is_some() })
    }

    /// The counterexample to assertion number `at` as plain text, with its derivation if it is a word.
    pub fn counterexample(&self, at: usize) -> Option<String> {
        let report = self.verdicts.get(at).map(|_| self.assertion(at)).filter(|report| report.witness.is_some())?;
        let Some(Tree { steps, complete }) = self.derivation(at) else { return Some(report.message + "\n") };
        // A chain of single children stays at one depth, or a deep stack would run off the page.
        let (mut rows, mut indents): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        for (number, step) in steps.iter().enumerate() {
            let siblings = |others: &[DerivationStep]| others.iter().any(|other| other.parent == step.parent);
            let (branch, rest) = match (siblings(&steps[..number]), siblings(&steps[number + 1..])) {
                (_, true) => ("├─ ", "│  "),
                (true, false) => ("└─ ", "   "),
                (false, false) => ("", ""),
            };
            let above = step.parent.map_or("", |parent| &indents[parent]).to_string();
            rows.push(format!("{above}{branch}{}", step.label));
            indents.push(above + rest);
        }
        let width = rows.iter().map(|row| row.width()).max().unwrap_or(0).min(60);
        let lines = rows
            .iter()
            .zip(&steps)
            .map(|(row, step)| format!("{row}{}   {}\n", " ".repeat(width.saturating_sub(row.width())), step.rule));
        let end = if complete {
            String::new()
        } else {
            format!("… (only the first {} are shown)\n", show::count(steps.len(), "step"))
        };
        Some(format!("{}\n\n{}{end}", report.message, lines.collect::<String>()))
    }
}
