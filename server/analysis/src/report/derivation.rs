//! The derivation tree of a counterexample or of `WORD in L`, with its stacks.

mod steps;

use parikh_core::{Grammar, Step};
use parikh_frontends::{Sort, show};
use parikh_prover::{Outcome, Scope, Subject};
use parikh_schemes::Event;
use parikh_syntax::Span;

use crate::markup::aligned;
use crate::{Snapshot, State};

/// The most indices of one stack that are shown. More tells deep stacks apart, in longer labels.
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
    /// The derivation of the word that violates assertion number `at`, or that it says is in L.
    pub fn derivation(&self, at: usize) -> Option<Tree> {
        self.verdicts.get(at)?;
        if self.lowered.scheme.is_some() {
            return self.calls(at);
        }
        let verdict = self.verdict(at)?;
        let (Outcome::Violated(violation) | Outcome::Derived(violation)) = &verdict.outcome else {
            return None;
        };
        let Subject::Grammar(grammar, _) = &*self.lowered.subject else { return None };
        // That of a comparison may start from another nonterminal.
        let start = grammar.rules[*violation.derivation.first()?].head;
        let other = (start != grammar.start).then(|| Grammar { start, ..grammar.clone() });
        let replay = other.as_ref().unwrap_or(grammar).replay(&violation.derivation)?;
        if self.lowered.system.is_some() {
            return self.steps_of_system(grammar, &replay);
        }
        let mut steps = Vec::new();
        // For each step, the nearest one at or above it that is shown. Those of helpers are not.
        let mut shown: Vec<Option<usize>> = Vec::new();
        for step in &replay.steps {
            let parent = step.parent.and_then(|parent| shown[parent]);
            if self.lowered.rules[step.rule].parent.is_some() {
                shown.push(parent);
                continue;
            }
            shown.push(Some(steps.len()));
            steps.push(DerivationStep {
                label: self.step_label(grammar, step),
                rule: self.rule_text(step.rule),
                span: self.lowered.rules[step.rule].span,
                parent,
            });
        }
        // That of a run need not finish.
        let is_run = self.lowered.assertions[at].claim.scope == Scope::Runs;
        Some(Tree { steps, complete: replay.word.is_some() || is_run && violation.is_whole })
    }

    /// The calls and the nodes along a path, as a chain.
    fn calls(&self, at: usize) -> Option<Tree> {
        let run = self.run(at)?;
        let mut steps: Vec<DerivationStep> = Vec::new();
        for event in run.events {
            let (label, (span, rule)) = match event {
                Event::Call { text, rule } => (text, self.scheme_rule(rule)),
                Event::Node { letter, children, child } => {
                    let way = match child {
                        None if children == 0 => "the path ends".into(),
                        None => "the prefix ends".into(),
                        Some(_) if children == 1 => "on to its child".into(),
                        Some(child) => format!("on to child {} of {children}", child + 1),
                    };
                    (self.lowered.names[Sort::Letter][letter].clone(), (steps.last()?.span, way))
                }
            };
            steps.push(DerivationStep { label, rule, span, parent: steps.len().checked_sub(1) });
        }
        Some(Tree { steps, complete: run.is_complete })
    }

    fn step_label(&self, grammar: &Grammar, step: &Step) -> String {
        let head = &self.lowered.names[Sort::Nonterminal][grammar.rules[step.rule].head];
        let indices = &self.lowered.names[Sort::Index];
        if indices.is_empty() {
            return head.clone();
        }
        let mut stack: Vec<String> =
            step.stack.iter().take(DEEPEST).map(|&index| indices[index].clone()).collect();
        if step.stack.len() > DEEPEST {
            stack.push(format!("… {} more", step.stack.len() - DEEPEST));
        }
        format!("{head}[{}]", stack.join(" "))
    }

    /// The violation of assertion number `at` as plain text, with the derivation if there is a
    /// word. For a `WORD in L` that holds, it is the derivation of that word.
    pub fn counterexample(&self, at: usize) -> Option<String> {
        self.verdicts.get(at)?;
        let report = self.assertion(at);
        let Some(tree) = self.derivation(at) else {
            return (report.state == State::Violated).then(|| report.message + "\n");
        };
        Some(format!("{}\n\n{}\n", report.message, tree.lines().join("\n")))
    }

    /// The word of assertion number `at`, if that is a `WORD in L` that holds.
    pub fn derived_word(&self, at: usize) -> Option<String> {
        self.verdicts.get(at)?;
        let verdict = self.verdict(at)?;
        let Outcome::Derived(_) = verdict.outcome else { return None };
        Some(show::letters(&self.lowered.names[Sort::Letter], self.claimed_word(at)?))
    }
}

impl Tree {
    /// A row for each step, with the node and its rule.
    pub(crate) fn rows(&self) -> Vec<Vec<String>> {
        let rows = draw(&self.steps).into_iter().zip(&self.steps);
        let mut rows = Vec::from_iter(rows.map(|(node, step)| vec![node, step.rule.clone()]));
        if !self.complete {
            let shown = show::count(self.steps.len(), "step");
            rows.push(vec![format!("… (only the first {shown} are shown)")]);
        }
        rows
    }

    /// Each step with its rule beside it.
    pub(crate) fn lines(&self) -> Vec<String> {
        aligned(&self.rows())
    }
}

/// A row for each step. A chain of single children stays at one depth, or a deep stack would run
/// off the page.
fn draw(steps: &[DerivationStep]) -> Vec<String> {
    let mut rows = Vec::new();
    let mut indents: Vec<String> = Vec::new();
    for (number, step) in steps.iter().enumerate() {
        let has_sibling =
            |others: &[DerivationStep]| others.iter().any(|other| other.parent == step.parent);
        let (branch, below) = if has_sibling(&steps[number + 1..]) {
            ("├─ ", "│  ")
        } else if has_sibling(&steps[..number]) {
            ("└─ ", "   ")
        } else {
            ("", "")
        };
        let indent = step.parent.map_or("", |parent| &indents[parent]).to_string();
        rows.push(format!("{indent}{branch}{}", step.label));
        indents.push(indent + below);
    }
    rows
}
