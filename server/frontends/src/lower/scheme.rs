//! The front end for `.hrs`, a recursion scheme that `parikh-schemes` reads.

mod comments;

use std::sync::Arc;

use comments::Statements;
use parikh_core::Grammar;
use parikh_prover::{Formula, Scope};
use parikh_schemes::{Name, Problem, ProblemKind, Reading};
use parikh_syntax::{Span, Topic};

use super::foreign::claims_of;
use super::{Lowering, Source};
use crate::model::scheme::SchemeFile;
use crate::model::{Assertion, Claim, Lowered, Shape, Subject};
use crate::{Code, Diagnostic, Edit, Severity, Sort};

pub(crate) fn read(source: &Source) -> Lowered {
    let picked = source.context.start.as_deref();
    let mut reading = parikh_schemes::read(source.own_text(), picked);
    let insides =
        Vec::from_iter(reading.comments.iter().map(|it| Span::new(it.start + 2, it.end - 2)));
    let commented = parikh_formats::directive(source.text, &insides, "start");
    if let (None, Ok(Some(start))) = (picked, &commented) {
        reading = parikh_schemes::read(source.own_text(), Some(start.of(source.text)));
    }
    let statements = Statements::of(source.text, &reading.comments);
    let tree = claims_of(source, &statements.lines());
    let mut lowering = Lowering::new(source, &tree, Topic::Grammar);
    lowering.is_scheme = true;
    lowering.diagnostics.extend(commented.as_ref().err().map(super::foreign::diagnostic));
    lowering.refuse_rules();
    lowering.scheme_names(&reading);
    lowering.scheme_problems(&reading);
    for &line in &statements.prose {
        let message = "this is not read as an assertion, since it speaks of neither `w` nor `L`";
        lowering.report(Code::Ignored, line, message);
    }
    lowering.diagnostics.extend(statements.questions);
    lowering.open = false;
    let mut assertions =
        Vec::from_iter(reading.automaton.map(|own| automaton_assertion(source.text, own)));
    // Without the rules, each letter of a claim would be one more error.
    if !reading.rules.is_empty() {
        assertions.extend(lowering.claims());
        lowering.doubt_wrapped_lines(source.own_text().len());
    }
    let anchor = reading.start();
    let subject = Subject::Grammar(Grammar::of_all_words(lowering.letters()), None);
    let Reading { scheme, rules, matches, automaton, comments, .. } = reading;
    let (scheme, counters) = (scheme.map(Arc::new), statements.counters);
    let file = SchemeFile { scheme, rules, matches, automaton, comments, counters };
    Lowered {
        scheme: Some(file),
        comment: Some(["/* ", " */"]),
        ..lowering.into_lowered(subject, assertions, anchor)
    }
}

pub(crate) fn syntax_errors(source: &Source) -> Vec<Diagnostic> {
    parikh_schemes::syntax_errors(source.text).iter().map(diagnostic).collect()
}

/// Whether a text has the keyword that every scheme has.
pub(crate) fn has_rules(text: &str) -> bool {
    text.contains("%BEGING")
}

fn diagnostic(problem: &Problem) -> Diagnostic {
    let (code, severity) = match problem.kind {
        ProblemKind::Syntax | ProblemKind::Type => (Code::Syntax, Severity::Error),
        ProblemKind::Undefined => (Code::Undefined, Severity::Error),
        ProblemKind::Limit => (Code::Limit, Severity::Error),
        ProblemKind::Unused => (Code::Unused, Severity::Warning),
        ProblemKind::Ignored => (Code::Ignored, Severity::Information),
        ProblemKind::Nondeterministic => (Code::Unknown, Severity::Warning),
    };
    Diagnostic { severity, ..Diagnostic::new(code, problem.span, &problem.message) }
}

/// It says that no path is rejected, so it is false of each one that is.
fn automaton_assertion(text: &str, section: Span) -> Assertion {
    let keyword = if section.of(text).starts_with("%BEGINATA") { "%BEGINATA" } else { "%BEGINA" };
    let keyword = Span::new(section.start, section.start + keyword.len());
    Assertion {
        statement: keyword,
        span: keyword,
        shape: Shape::Automaton,
        labels: Vec::new(),
        spellings: Vec::new(),
        claim: Claim::new(Vec::new(), Vec::new(), Formula::Or(Vec::new()), Scope::Whole),
    }
}

impl Lowering<'_> {
    /// Each name gets the number that the reading has given it.
    fn scheme_names(&mut self, reading: &Reading) {
        let names = &reading.names;
        for name in &names.nonterminals {
            self.intern(Sort::Nonterminal, name);
        }
        for name in &names.terminals {
            let letter = self.intern(Sort::Letter, name);
            self.splitter.learn(name);
            self.spellings.insert(name.clone(), letter);
        }
        // The suffix tells namesakes apart, as in `local`.
        for (sort, names) in [(Sort::Position, &names.variables), (Sort::State, &names.states)] {
            for (number, name) in names.iter().enumerate() {
                self.intern(sort, &format!("{name} #{number}"));
            }
        }
        for mention in &reading.mentions {
            let (sort, number) = match mention.name {
                Name::Nonterminal(number) => (Sort::Nonterminal, number),
                Name::Terminal(letter) => (Sort::Letter, letter),
                Name::Variable(number) => (Sort::Position, number),
                Name::State(number) => (Sort::State, number),
            };
            self.mark(sort, number, mention.span, mention.defines);
        }
    }

    fn scheme_problems(&mut self, reading: &Reading) {
        for problem in &reading.problems {
            let mut diagnostic = diagnostic(problem);
            if problem.kind == ProblemKind::Undefined {
                let name = problem.span.of(self.text);
                let heads = reading.rules.iter().map(|rule| rule.head.of(self.text));
                let is_near = |head: &&str| {
                    head.len().abs_diff(name.len()) <= 1
                        && (2..super::LONGEST_COMPARED).contains(&name.len())
                        && strsim::osa_distance(head, name) == 1
                };
                if let Some(near) = heads.take(super::MOST_COMPARED / 100).find(is_near) {
                    diagnostic.fix(format!("Change to `{near}`"), Edit::new(problem.span, near));
                }
            }
            self.diagnostics.push(diagnostic);
        }
    }
}
