//! The `vacuous` and `unused` warnings, each with its cause.

use parikh_core::{Grammar, Item, Rule};
use parikh_equations::Problem;
use parikh_frontends::model::Entity;
use parikh_frontends::name::quoted;
use parikh_frontends::{Code, Diagnostic, Edit, Fix, Sort, show};
use parikh_kernel::Set;
use parikh_prover::{Progress, Scope, Subject, Summary};
use parikh_syntax::Span;

use super::internal_error;
use crate::Snapshot;

/// More unused rules than this are not worth reading.
const MOST_UNUSED: usize = 100;
/// Another tool's file often has unused rules on purpose, so more than this are summed up.
const MOST_UNUSED_FOREIGN: usize = 3;

fn calls(rule: &Rule) -> impl Iterator<Item = (usize, &Vec<usize>)> {
    rule.body.iter().filter_map(|item| {
        if let Item::Call { target, push, .. } = item { Some((*target, push)) } else { None }
    })
}

/// What can be seen of a grammar without following its stacks.
struct Overview {
    pushed: Vec<bool>,
    popped: Vec<bool>,
    reached: Vec<bool>,
    /// Whether a nonterminal could finish if every index that is pushed anywhere were at hand.
    finishes: Vec<bool>,
}

impl Overview {
    fn of(grammar: &Grammar, indices: usize) -> Self {
        let (mut pushed, mut popped) = (vec![false; indices], vec![false; indices]);
        let mut users = vec![Vec::new(); grammar.nonterminals];
        for (number, rule) in grammar.rules.iter().enumerate() {
            rule.pop.iter().for_each(|&index| popped[index] = true);
            for (target, push) in calls(rule) {
                push.iter().for_each(|&index| pushed[index] = true);
                users[target].push(number);
            }
        }
        let mut lacking: Vec<usize> = grammar
            .rules
            .iter()
            .map(|rule| calls(rule).count() + rule.pop.iter().filter(|&&f| !pushed[f]).count())
            .collect();
        let (mut finishes, mut ready): (_, Vec<usize>) = (
            vec![false; grammar.nonterminals],
            (0..lacking.len()).filter(|&rule| lacking[rule] == 0).collect(),
        );
        while let Some(head) = ready.pop().map(|rule| grammar.rules[rule].head) {
            for user in std::mem::take(&mut users[head]) {
                lacking[user] -= 1;
                ready.extend((lacking[user] == 0).then_some(user));
            }
            finishes[head] = true;
        }
        Self { pushed, popped, reached: grammar.reached_from(vec![grammar.start]), finishes }
    }
}

impl Snapshot {
    pub(super) fn warnings(&self) -> Vec<Diagnostic> {
        let (anchor, noun) = (self.lowered.anchor, self.lowered.names.noun());
        let progress = self.saturation.summary().peek();
        let summary = progress.clone().value().unwrap_or_default();
        let mut warnings = match &*self.lowered.subject {
            _ if self.lowered.scheme.is_some() => self.scheme_warnings(&summary),
            Subject::Grammar(grammar, _) => self.grammar_warnings(grammar, &summary),
            Subject::Equations(problem) => {
                Vec::from_iter(summary.is_empty().then(|| self.no_solution(problem)))
            }
        };
        // An assertion would carry the same news.
        let cause = match progress {
            Progress::Failed(message) => Some(internal_error(&message)),
            _ => summary
                .unfinished
                .filter(|_| summary.examples.is_empty())
                .map(|reason| self.reason(reason)),
        };
        let cause = cause.filter(|_| self.verdicts.is_empty());
        warnings.extend(cause.map(|cause| {
            Diagnostic::new(
                Code::Unknown,
                anchor,
                format!("whether there is a {noun} is unknown: {cause}"),
            )
        }));
        warnings
    }

    /// Why a settled file may have an unused rule or no word without a warning, if it may.
    pub fn why_warnings_may_lack(&self) -> Option<String> {
        let progress = self.saturation.summary().peek();
        let summary = progress.clone().value().unwrap_or_default();
        let knows_rules = self.lowered.rules.is_empty() || summary.used_rules.is_some();
        let knows_all = summary.is_empty() || (knows_rules && !summary.examples.is_empty());
        if knows_all || self.lowered.ignores_words() {
            return None;
        }
        self.hull_status(&progress).1
    }

    fn grammar_warnings(&self, grammar: &Grammar, summary: &Summary) -> Vec<Diagnostic> {
        let names = &self.lowered.names;
        let uses_all = summary.used_rules.as_ref().is_none_or(|it| it.len() == grammar.rules.len());
        if uses_all && names[Sort::Index].is_empty() && !summary.is_empty() {
            return Vec::new();
        }
        let overview = Overview::of(grammar, names[Sort::Index].len());
        if self.lowered.system.is_some() {
            return self.system_warnings(grammar, &overview, summary);
        }
        let mut warnings = Vec::new();
        for number in (0..overview.pushed.len())
            .filter(|&index| !(overview.pushed[index] && overview.popped[index]))
            .take(MOST_UNUSED)
        {
            let what = match (overview.pushed[number], overview.popped[number]) {
                (true, _) => "is pushed but never popped",
                (_, true) => "is popped but never pushed",
                _ => "is declared but never used",
            };
            let place = self
                .lowered
                .occurrences_of(Entity { sort: Sort::Index, number })
                .min_by_key(|found| found.defines);
            warnings.extend(place.map(|place| {
                Diagnostic::new(
                    Code::Unused,
                    place.span,
                    format!("the index `{}` {what}", names[Sort::Index][number]),
                )
            }));
        }
        let has_runs = self.lowered.assertions.iter().any(|own| own.claim.scope == Scope::Runs);
        if summary.is_empty() && !self.lowered.ignores_words() {
            warnings.push(self.no_word(grammar, &overview, summary));
        } else if let Some(used) = &summary.used_rules {
            let compared = self.compared_nonterminals(grammar);
            let is_used = |rule: usize| {
                let own = &grammar.rules[rule];
                let may_run =
                    overview.reached[own.head] && own.pop.iter().all(|&it| overview.pushed[it]);
                used.binary_search(&rule).is_ok() || compared[own.head] || has_runs && may_run
            };
            // A part of a rule that is unused as a whole is no news.
            let is_news = |&rule: &usize| {
                !is_used(rule) && self.lowered.rules[rule].parent.is_none_or(is_used)
            };
            let mut unused: Vec<usize> = (0..grammar.rules.len()).filter(is_news).collect();
            let most = if self.notation.is_foreign() { MOST_UNUSED_FOREIGN } else { MOST_UNUSED };
            if self.notation.is_foreign() && unused.len() > most {
                warnings.extend(self.unreached_rules());
                unused.retain(|&rule| overview.reached[grammar.rules[rule].head]);
            }
            for &number in unused.iter().take(most) {
                let cause = self.why_unused(grammar, number, &overview);
                let part = match self.lowered.rules[number].parent {
                    Some(_) => format!(
                        "`{}` in ",
                        show::clipped(self.lowered.body_text(&self.text, number), 40)
                    ),
                    None => String::new(),
                };
                let whole = self.rule_text(number);
                let message = format!("no finished derivation uses {part}`{whole}`: {cause}");
                let mut warning =
                    Diagnostic::new(Code::Unused, self.lowered.rules[number].span, message);
                let rule = &grammar.rules[number];
                if overview.reached[rule.head] && rule.pop.iter().all(|&it| overview.pushed[it]) {
                    self.offer_runs(&mut warning);
                }
                warnings.push(warning);
            }
            if let Some(last) = warnings.last_mut().filter(|_| unused.len() > most) {
                last.note(format!(
                    "no finished derivation uses {} either",
                    show::count(unused.len() - most, "more rule")
                ));
            }
        }
        warnings
    }

    /// A rule that leads to a symbol which is no terminal is there to stop the derivation.
    fn system_warnings(
        &self,
        grammar: &Grammar,
        overview: &Overview,
        summary: &Summary,
    ) -> Vec<Diagnostic> {
        if summary.is_empty() {
            let cause = match summary.restricted_away {
                true => "the restriction excludes every word of the system",
                false => "no sequence of steps that is allowed leads to a word of terminals",
            };
            let message =
                format!("the language is empty, so {} holds: {cause}", self.vacuous_ones());
            return vec![Diagnostic::new(Code::Vacuous, self.lowered.anchor, message)];
        }
        let Some(used) = &summary.used_rules else { return Vec::new() };
        let is_news = |&rule: &usize| {
            !self.lowered.is_made_up(rule)
                && used.binary_search(&rule).is_err()
                && calls(&grammar.rules[rule]).all(|call| overview.finishes[call.0])
        };
        let warning = |rule: usize| {
            let head = grammar.rules[rule].head;
            let cause = match overview.reached[head] {
                true => "no step that applies it leads on to a word".into(),
                false => format!(
                    "the axiom never leads to `{}`",
                    self.lowered.names[Sort::Nonterminal][head]
                ),
            };
            let message = format!("no word is derived with `{}`: {cause}", self.rule_text(rule));
            Diagnostic::new(Code::Unused, self.lowered.rules[rule].span, message)
        };
        (0..grammar.rules.len()).filter(is_news).take(MOST_UNUSED).map(warning).collect()
    }

    /// The assertions that hold where there is no word.
    fn vacuous_ones(&self) -> &'static str {
        let claims_word = (0..self.verdicts.len()).any(|at| self.claimed_word(at).is_some());
        match self.lowered.assertions.iter().any(|own| own.claim.scope == Scope::Runs) {
            true if claims_word => "every assertion but `WORD in L` and those about runs",
            true => "every assertion but those about runs",
            false if claims_word => "every assertion but `WORD in L`",
            false => "every assertion",
        }
    }

    /// For a warning about rules that cannot finish, which the prefixes of the words leave out.
    fn offer_runs(&self, warning: &mut Diagnostic) {
        if self.lowered.subject.restriction().is_some() {
            return;
        }
        let of_prefixes =
            self.lowered.assertions.iter().filter(|it| it.claim.scope == Scope::Prefixes);
        let edits = Vec::from_iter(of_prefixes.map(|assertion| {
            let end = assertion.span.end;
            Edit::new(Span::new(end - "prefix".len(), end), "run")
        }));
        if !edits.is_empty() {
            warning.note(
                "`for every prefix` leaves out what cannot finish, and `for every run` does not",
            );
            warning.fixes.push(Fix::new("Change `for every prefix` to `for every run`", edits));
        } else if warning.code == Code::Vacuous
            && !self.lowered.assertions.iter().any(|it| it.claim.scope == Scope::Runs)
        {
            warning.note("a claim `for every run` also covers derivations that never finish");
        }
    }

    /// For each nonterminal, whether some `L(N)` leads to it.
    pub(super) fn compared_nonterminals(&self, grammar: &Grammar) -> Vec<bool> {
        let comparisons = self.lowered.assertions.iter().filter_map(|own| own.claim.comparison());
        let start = |set: &Set| if let Set::Derived(start) = set { Some(*start) } else { None };
        grammar.reached_from(comparisons.flat_map(|own| &own.sets).filter_map(start).collect())
    }

    /// A nonterminal with a name that keeps a rule from finishing, if there is one.
    fn never_finishing(
        &self,
        grammar: &Grammar,
        number: usize,
        overview: &Overview,
    ) -> Option<usize> {
        let named = self.lowered.names[Sort::Nonterminal].len();
        let mut number = number;
        loop {
            let (target, _) =
                calls(&grammar.rules[number]).find(|call| !overview.finishes[call.0])?;
            if target < named {
                return Some(target);
            }
            // The rules of a helper come after the one that it stands in.
            let later = grammar.rules[number + 1..].iter().position(|rule| rule.head == target)?;
            number += 1 + later;
        }
    }

    fn why_unused(&self, grammar: &Grammar, number: usize, overview: &Overview) -> String {
        let rule = &grammar.rules[number];
        let whole = self.lowered.whole_rule(number);
        let (nonterminals, indices) =
            (&self.lowered.names[Sort::Nonterminal], &self.lowered.names[Sort::Index]);
        let head = &nonterminals[grammar.rules[whole].head];
        let restricted = if self.lowered.constraints.is_empty() {
            ""
        } else {
            " in a word that the restriction allows"
        };
        if !overview.reached[rule.head] {
            format!("the start symbol never leads to `{head}`")
        } else if let Some(&index) = rule.pop.iter().find(|&&index| !overview.pushed[index]) {
            format!("`{}` is never pushed", indices[index])
        } else if let Some(target) = self.never_finishing(grammar, number, overview) {
            format!("`{}` never finishes", nonterminals[target])
        } else if !rule.pop.is_empty() || rule.whole_stack {
            format!("`{head}` never gets such a stack where the derivation can end{restricted}")
        } else {
            format!(
                "under the stacks that `{head}` gets, it or what surrounds it \
                 cannot finish{restricted}"
            )
        }
    }

    fn no_word(&self, grammar: &Grammar, overview: &Overview, summary: &Summary) -> Diagnostic {
        let (nonterminals, indices) =
            (&self.lowered.names[Sort::Nonterminal], &self.lowered.names[Sort::Index]);
        let stuck = |head: usize| overview.reached[head] && !overview.finishes[head];
        let starved = grammar.rules.iter().enumerate().filter(|(_, rule)| stuck(rule.head));
        let starved = starved
            .filter_map(|(at, rule)| {
                Some((at, rule.head, *rule.pop.iter().find(|&&index| !overview.pushed[index])?))
            })
            .next();
        let mut related = Vec::new();
        let cause = if summary.restricted_away {
            related.extend(
                self.lowered
                    .constraints
                    .iter()
                    .map(|constraint| (constraint.0, "the restriction".to_string())),
            );
            "the restriction excludes every word of the grammar".into()
        } else if !stuck(grammar.start) {
            "every derivation leaves a nonterminal on a stack that none of its rules can finish"
                .into()
        } else if let Some((rule, head, index)) = starved {
            related.push((self.lowered.rules[rule].span, "this rule never applies".into()));
            format!(
                "`{}` needs the index `{}` to finish, which is never pushed",
                nonterminals[head], indices[index]
            )
        } else {
            format!(
                "every rule of `{}` leads to a nonterminal that never finishes",
                nonterminals[(0..nonterminals.len()).rfind(|&head| stuck(head)).unwrap_or(0)]
            )
        };
        let message = format!("the language is empty, so {} holds: {cause}", self.vacuous_ones());
        let mut warning = Diagnostic::new(Code::Vacuous, self.lowered.anchor, message);
        self.offer_runs(&mut warning);
        Diagnostic { related, ..warning }
    }

    fn no_solution(&self, problem: &Problem) -> Diagnostic {
        let names = &self.lowered.names;
        let impossible = problem
            .constraints
            .iter()
            .position(|dfa| dfa.as_ref().is_some_and(|dfa| dfa.is_dead(0)));
        let constraint =
            self.lowered.constraints.iter().rfind(|constraint| Some(constraint.1) == impossible);
        let (span, cause) = match (constraint, problem.imbalance()) {
            (Some(&(span, variable)), _) => (
                span,
                format!("no word meets the constraints on `{}`", names[Sort::Variable][variable]),
            ),
            (_, Some((equation, letter))) => (
                self.lowered.equations[equation],
                format!(
                    "the two sides can never hold `{}` equally often",
                    quoted(&names[Sort::Letter][letter])
                ),
            ),
            _ if let Some((_, first)) = self.lowered.restriction => {
                (first, "nothing meets both the equations and the restricting lines".into())
            }
            _ if self.lowered.constraints.is_empty() => {
                (self.lowered.anchor, "every way to match the sides ends in a clash".into())
            }
            _ => (
                self.lowered.anchor,
                "every way to match the sides ends in a clash or breaks a constraint".into(),
            ),
        };
        Diagnostic::new(
            Code::Vacuous,
            span,
            format!("there is no solution, so every assertion holds: {cause}"),
        )
    }
}
