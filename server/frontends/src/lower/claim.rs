//! Assertions: facts, the connectives between them, and what they range over.

mod comparison;
mod polynomial;
mod powers;
mod sets;

use std::sync::Arc;

use comparison::Terms;
use indexmap::IndexMap;
use parikh_automata::Regex;
use parikh_equations::{Equation, Symbol};
use parikh_prover::{Fact, Formula, Scope};
use parikh_syntax::{Element, Kind, Node, Span, Token, Topic, is_claim_keyword};
pub(super) use sets::Variables;

use super::runs::Piece;
use super::{Lowering, every};
use crate::model::{Assertion, Claim, Shape, Spelling};
use crate::name::canonical;
use crate::{Code, Edit, Sort};

/// The most facts in a claim. More admits longer claims, whose cases can double with each fact.
const MOST_FACTS: usize = 1_000;

/// What the formula of one assertion refers to.
#[derive(Default)]
struct Parts {
    terms: Terms,
    /// Each with how it is first written.
    facts: IndexMap<Fact, Spelling>,
}

/// Two sides with a relation between them, as they are written.
struct Link<'a> {
    left: &'a str,
    relation: &'a str,
    right: &'a str,
    /// The modulus, or nothing.
    tail: &'a str,
}

impl Link<'_> {
    fn spelling(&self) -> Spelling {
        let write = |relation: &str| {
            format!("{} {relation} {} {}", self.left, self.right, self.tail).trim().to_string()
        };
        Spelling { holds: write(self.relation), fails: write(opposite(self.relation)) }
    }
}

fn opposite(relation: &str) -> &'static str {
    match relation {
        "=" | "==" | "≡" => "!=",
        "!=" | "≠" | "≢" => "=",
        "<" => ">=",
        ">" => "<=",
        "<=" | "≤" | "⩽" => ">",
        ">=" | "≥" | "⩾" => "<",
        "in" => "not in",
        "not in" => "in",
        "∈" => "∉",
        _ => "∈",
    }
}

impl Parts {
    fn add(&mut self, fact: Fact, spelling: Spelling) -> Formula {
        let entry = self.facts.entry(fact);
        let number = entry.index();
        entry.or_insert(spelling);
        Formula::Fact(number)
    }

    /// A membership or an identity. It shares its number with its denial.
    fn add_link(&mut self, fact: Fact, link: &Link) -> Formula {
        let spelling = link.spelling();
        if !matches!(link.relation, "!=" | "≠" | "not in" | "∉") {
            return self.add(fact, spelling);
        }
        not(self.add(fact, Spelling { holds: spelling.fails, fails: spelling.holds }))
    }
}

fn not(formula: Formula) -> Formula {
    if let Formula::Not(inner) = formula { *inner } else { Formula::Not(Box::new(formula)) }
}

fn all(mut parts: Vec<Formula>) -> Formula {
    if parts.len() == 1 { parts.remove(0) } else { Formula::And(parts) }
}

fn relations(node: Node) -> impl Iterator<Item = Token> {
    node.tokens().filter(|token| token.kind == Kind::Relation)
}

/// The relation of a membership.
fn membership_relation(node: Node) -> &'static str {
    ["∈", "∉"].into_iter().find(|symbol| node.has(symbol)).unwrap_or(if node.has("not") {
        "not in"
    } else {
        "in"
    })
}

fn written_facts(node: Node) -> usize {
    match node.kind() {
        Kind::Constraint => 1,
        Kind::Comparison | Kind::Equation => relations(node).count(),
        _ => node.nodes().map(written_facts).sum(),
    }
}

impl<'a> Lowering<'a> {
    fn scope(&mut self, assertion: Node<'a>) -> Option<Scope> {
        Some(match assertion.node(Kind::Quantifier) {
            None => Scope::Whole,
            Some(scope) if scope.token(Kind::Name).is_some() => {
                Scope::Yields(self.named_nonterminal(scope)?)
            }
            Some(scope) if scope.has("prefix") => Scope::Prefixes,
            // The prefixes of a scheme cover the paths that never end.
            Some(scope) if scope.has("run") && self.is_scheme => Scope::Prefixes,
            Some(scope) if scope.has("run") && self.is_system => {
                let run = scope.tokens().last()?.span;
                let message = "an L-system has no leftmost derivations, and so no runs";
                self.report(Code::Syntax, run, message)
                    .fix("Change to `prefix`", Edit::new(run, "prefix"));
                return None;
            }
            Some(scope) if scope.has("run") => Scope::Runs,
            Some(scope) if scope.has("suffix") => Scope::Suffixes,
            Some(_) => Scope::Factors,
        })
    }

    pub(super) fn assertion(&mut self, node: Node<'a>) -> Option<Assertion> {
        let keyword = node.token(Kind::Keyword)?.span;
        let written = self.text[keyword.end..node.span().end].trim_start();
        let span = Span::new(node.span().end - written.len(), node.span().end);
        let mut parts = Parts::default();
        let (shape, formula, scope) = if let Some(sets) = node.node(Kind::Sets) {
            let claim = self.compared_sets(sets)?;
            (Shape::Sets, claim.formula, claim.scope)
        } else if let Some(nesting) = node.node(Kind::Nesting) {
            let claim = self.nesting(nesting)?;
            (Shape::Other, claim.formula, claim.scope)
        } else if let Some(word) = node.node(Kind::Alternative) {
            let (formula, scope) = self.word_in_language(node, word, &mut parts)?;
            (Shape::Word, formula, scope)
        } else if let Some(claim) = node.node(Kind::Connective) {
            if written_facts(claim) > MOST_FACTS {
                let message = format!("this claim passes the limit of {MOST_FACTS} facts");
                return self.reject(Code::Limit, span, message);
            }
            (Shape::Other, self.claim(claim, &mut parts)?, self.scope(node)?)
        } else {
            (Shape::Comparison, Formula::And(self.links(node, &mut parts)?), Scope::Whole)
        };
        let (terms, labels) = parts.terms.into_iter().unzip();
        let (facts, spellings) = parts.facts.into_iter().unzip();
        let claim = Claim::new(terms, facts, formula, scope);
        Some(Assertion { statement: node.span(), span, shape, labels, spellings, claim })
    }

    /// All restricting lines as one claim, and the place of the first.
    pub(super) fn restriction(&mut self) -> Option<(Claim, Span)> {
        let lines: Vec<Node> = self.sound(Kind::Connective).collect();
        let (first, mut facts) = (lines.first()?.span(), 0);
        for &line in &lines {
            facts += written_facts(line);
            if facts > MOST_FACTS {
                let message = format!("the restricting lines pass the limit of {MOST_FACTS} facts");
                return self.reject(Code::Limit, line.span(), message);
            }
        }
        let mut parts = Parts::default();
        let formulas = every(lines.iter().map(|&line| self.claim(line, &mut parts)))?;
        let (terms, facts) = (parts.terms.into_keys().collect(), parts.facts.into_keys().collect());
        Some((Claim::new(terms, facts, Formula::And(formulas), Scope::Whole), first))
    }

    fn claim(&mut self, node: Node<'a>, parts: &mut Parts) -> Option<Formula> {
        if let Some(formula) = self.fact_of_set(node, parts) {
            return formula;
        }
        match node.kind() {
            Kind::Connective => self.joined_claims(node, parts),
            Kind::Negation => self.claim(node.nodes().next()?, parts).map(not),
            Kind::Comparison => self.links(node, parts).map(all),
            Kind::Constraint => self.membership(node, parts),
            Kind::Equation if self.topic == Topic::Grammar => self.equal_words(node, parts),
            Kind::Equation => self.identities(node, parts),
            _ => self.claim(node.nodes().next()?, parts),
        }
    }

    fn joined_claims(&mut self, node: Node<'a>, parts: &mut Parts) -> Option<Formula> {
        let mut claims = every(node.nodes().map(|claim| self.claim(claim, parts)))?;
        let any = |words: &[&str]| words.iter().any(|word| node.has(word));
        if any(&["and", "∧"]) {
            return Some(Formula::And(claims));
        }
        if any(&["or", "∨"]) {
            return Some(Formula::Or(claims));
        }
        if any(&["implies", "⇒"]) {
            let conclusion = claims.pop();
            return Some(Formula::Or(claims.into_iter().map(not).chain(conclusion).collect()));
        }
        // `iff` is associative, and pairing up keeps a long chain shallow.
        while claims.len() > 1 {
            let pair = [claims.remove(0), claims.remove(0)];
            claims.push(Formula::Iff(Box::new(pair)));
        }
        claims.pop()
    }

    /// The links of a chain of sums or words, as they are written.
    fn written_links(&self, chain: Node<'a>) -> Vec<Link<'a>> {
        let sides: Vec<&str> = chain.nodes().map(|side| side.span().of(self.text)).collect();
        let tail = chain.node(Kind::Modulus).map_or("", |modulus| modulus.span().of(self.text));
        let mut links = Vec::new();
        for (relation, pair) in relations(chain).zip(sides.windows(2)) {
            links.push(Link { left: pair[0], relation: relation.text, right: pair[1], tail });
        }
        links
    }

    /// A fact for each link of a chain of sums.
    fn links(&mut self, chain: Node<'a>, parts: &mut Parts) -> Option<Vec<Formula>> {
        let facts = self.facts_of_sums(chain, &mut parts.terms)?;
        let mut formulas = Vec::new();
        for (fact, link) in facts.into_iter().zip(self.written_links(chain)) {
            formulas.push(parts.add(fact, link.spelling()));
        }
        Some(formulas)
    }

    fn member(&mut self, variable: usize, regex: Regex, span: Span) -> Option<Fact> {
        Some(Fact::Member(variable, Arc::new(self.automaton(regex, span)?)))
    }

    fn membership(&mut self, node: Node<'a>, parts: &mut Parts) -> Option<Formula> {
        let (name, language) = (node.token(Kind::Name)?, node.node(Kind::Union)?);
        let right = language.span().of(self.text);
        if right == "L" && self.find(Sort::Letter, "L").is_none() {
            let message = match self.topic {
                Topic::Grammar => "`WORD in L` is a whole assertion, so it needs its own line",
                Topic::Equations => "`WORD in L` is only for grammars",
            };
            return self.reject(Code::Syntax, node.span(), message);
        }
        self.strings.allows_choice = true;
        let (variable, regex) = (self.variable(name), self.regex(language));
        self.strings.allows_choice = false;
        let fact = self.member(variable?, regex?, language.span())?;
        let link = Link { left: name.text, relation: membership_relation(node), right, tail: "" };
        Some(parts.add_link(fact, &link))
    }

    /// In a grammar, `w = WORD` is membership in the language of that one word.
    fn equal_words(&mut self, chain: Node<'a>, parts: &mut Parts) -> Option<Formula> {
        let sides: Vec<Node> = chain.nodes().collect();
        let mut facts = Vec::new();
        for (link, pair) in self.written_links(chain).iter().zip(sides.windows(2)) {
            let word = match (link.left, link.right) {
                ("w", _) => pair[1],
                (_, "w") => pair[0],
                _ => {
                    let message = "in a grammar, one of two words that are compared is `w` alone";
                    return self.reject(Code::Syntax, pair[0].span().to(pair[1].span()), message);
                }
            };
            let regex = self.regex(word)?;
            facts.push(parts.add_link(self.member(0, regex, word.span())?, link));
        }
        Some(all(facts))
    }

    fn identities(&mut self, chain: Node<'a>, parts: &mut Parts) -> Option<Formula> {
        if let Some(counter) = chain.nodes().find_map(|side| self.called_counter(side)) {
            let message = format!("`{}` gives a number, which is not a word", counter.text);
            return self.reject(Code::Syntax, counter.span, message);
        }
        let sides = every(chain.nodes().map(|side| self.side(side, Self::known_symbol)))?;
        let mut facts = Vec::new();
        for (link, pair) in self.written_links(chain).iter().zip(sides.windows(2)) {
            let equation = Equation([pair[0].clone(), pair[1].clone()]);
            facts.push(parts.add_link(Fact::Identity(equation), link));
        }
        Some(all(facts))
    }

    /// The name of a counter that stands before a parenthesis in a word, unless that is a letter.
    fn called_counter(&self, word: Node<'a>) -> Option<Token<'a>> {
        for pair in word.elements().collect::<Vec<_>>().windows(2) {
            if let [Element::Token(name), Element::Node(group)] = *pair
                && group.kind() == Kind::Group
                && self.find(Sort::Counter, &canonical(name.text)).is_some()
                && !self.splitter.knows(&canonical(name.text))
            {
                return Some(name);
            }
        }
        None
    }

    /// A claim cannot bring in a variable, which would add to the solutions.
    fn known_symbol(&mut self, piece: &Piece) -> Option<Symbol> {
        if self.is_variable(piece) && self.find(Sort::Variable, &piece.name).is_none() {
            self.undefined_variable(&piece.name, piece.span);
            return None;
        }
        self.symbol(piece)
    }

    fn word_in_language(
        &mut self,
        assertion: Node<'a>,
        word: Node<'a>,
        parts: &mut Parts,
    ) -> Option<(Formula, Scope)> {
        let tokens: Vec<Token> = word.tokens().filter(|token| token.kind.is_atom()).collect();
        for token in &tokens {
            let is_terminal = self.find(Sort::Letter, token.text).is_some();
            if is_claim_keyword(token.text) && !is_terminal {
                let message = "`WORD in L` is a whole assertion, so it needs its own line";
                return self.reject(Code::Syntax, token.span, message);
            }
            if word.span().of(self.text) == "w" && !is_terminal {
                let message = "`w` is any word of L; name one word, as in `ab in L`";
                return self.reject(Code::Syntax, token.span, message);
            }
        }
        let letters = self.word_with_powers(&tokens, word.span())?;
        if matches!(membership_relation(assertion), "in" | "∈") {
            return Some((Formula::And(Vec::new()), Scope::Derivable(letters)));
        }
        if letters.len() > sets::LONGEST_PRODUCT {
            let message = format!(
                "this word passes the limit of {} letters for `not in`",
                sets::LONGEST_PRODUCT
            );
            return self.reject(Code::Limit, word.span(), message);
        }
        let fact = self.member(0, Regex::word(&letters), word.span())?;
        let link = Link { left: "w", relation: "!=", right: word.span().of(self.text), tail: "" };
        Some((parts.add_link(fact, &link), Scope::Whole))
    }
}
