//! A grammar in normal form. The certificate proposes one, and it is accepted if writing out its
//! helpers gives back each rule exactly.

use parikh_core::{Budget, Grammar, Int, Item, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Action, Helper, NormalForm, Part, RightSide, Symbol};
use crate::{Fault, Locate, Site, Tested, item, require};

/// A rule of a normal form or of a product.
pub struct Production {
    /// The rule of the grammar that it is a part of, for naming the place of a refusal.
    pub rule: Option<u32>,
    pub(crate) needs_empty_stack: bool,
    pub(crate) action: Action,
    /// Its right side.
    pub parts: Vec<Part>,
    /// Its terminals, and what it adds to the counters.
    pub counts: Vector,
}

impl Production {
    pub(crate) fn new(action: Action, parts: Vec<Part>) -> Self {
        let terminal = |part: &Part| match *part {
            Part::Terminal(letter) => Some((letter, Int::ONE)),
            Part::Symbol(_) => None,
        };
        Self {
            rule: None,
            needs_empty_stack: false,
            action,
            counts: parts.iter().filter_map(terminal).collect(),
            parts,
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.parts.iter().filter_map(|part| match *part {
            Part::Symbol(symbol) => Some(symbol),
            Part::Terminal(_) => None,
        })
    }
}

/// A language whose words carry vectors of natural numbers, and that is known to be the one asked
/// about. In the vector of a form, exit `e` is counted in coordinate `dimension + e`.
pub struct Language {
    pub(crate) terminals: usize,
    pub(crate) dimension: usize,
    pub(crate) start: Symbol,
    pub(crate) productions: Vec<Vec<Production>>,
    /// What a symbol becomes by popping an index. A symbol that can pop is an *exit*.
    pub(crate) pops: Vec<FxHashMap<u32, Symbol>>,
}

impl Language {
    /// The language of `grammar`, whose vectors count the terminals.
    pub fn of(grammar: &Grammar, normal: &NormalForm, budget: &Budget) -> Tested<Self> {
        require(grammar.is_well_formed(), Fault::MalformedGrammar).at(Site::Key("rules"))?;
        require(normal.rules.len() == grammar.rules.len(), Fault::RuleCount)
            .at(Site::Key("rules"))?;
        let symbols = grammar.nonterminals + normal.helpers.len();
        let mut language =
            Self::without_rules(grammar, grammar.terminals, grammar.start as Symbol, symbols);
        for (number, helper) in normal.helpers.iter().enumerate() {
            budget.spend(8)?;
            language
                .add_helper((grammar.nonterminals + number) as Symbol, helper)
                .at(Site::Helper(number))?;
        }
        for number in 0..grammar.rules.len() {
            language.add_rule(number, grammar, normal, budget).by_rule(Some(number as u32))?;
        }
        Ok(language)
    }

    /// The number of coordinates of a word's vector.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Those of each symbol.
    pub fn productions(&self) -> &[Vec<Production>] {
        &self.productions
    }

    fn add_helper(&mut self, own: Symbol, helper: &Helper) -> Tested {
        match helper {
            &Helper::Popped { symbol, index } => {
                require(symbol < own, Fault::LaterHelper)?;
                require(self.pops[symbol as usize].insert(index, own).is_none(), Fault::PopTwice)
            }
            Helper::Abbreviation(right) => {
                self.productions[own as usize].push(production(right, self.terminals, own)?);
                Ok(())
            }
        }
    }

    fn add_rule(
        &mut self,
        number: usize,
        grammar: &Grammar,
        normal: &NormalForm,
        budget: &Budget,
    ) -> Tested {
        let (rule, (head, right)) = (&grammar.rules[number], &normal.rules[number]);
        let mut popped = Some(rule.head as Symbol);
        for &index in &rule.pop {
            popped = popped.and_then(|symbol| self.after_pop(symbol, u32::try_from(index).ok()?));
        }
        let own = production(right, self.terminals, self.productions.len() as Symbol)?;
        let name = Some(number as u32);
        let name_helper = |helper: Symbol| self.productions[helper as usize][0].rule = name;
        let is_same = popped == Some(*head)
            && is_written_out(right, &rule.body, grammar, normal, name_helper, budget)?;
        require(is_same, Fault::OtherRule)?;
        self.productions[*head as usize].push(Production {
            rule: name,
            needs_empty_stack: rule.whole_stack,
            ..own
        });
        Ok(())
    }

    pub(crate) fn without_rules(
        grammar: &Grammar,
        dimension: usize,
        start: Symbol,
        symbols: usize,
    ) -> Self {
        let productions = (0..symbols).map(|_| Vec::new()).collect();
        Self {
            terminals: grammar.terminals,
            dimension,
            start,
            productions,
            pops: vec![FxHashMap::default(); symbols],
        }
    }

    pub(crate) fn after_pop(&self, symbol: Symbol, index: u32) -> Option<Symbol> {
        self.pops.get(symbol as usize)?.get(&index).copied()
    }
}

fn production(right: &RightSide, terminals: usize, symbols: Symbol) -> Tested<Production> {
    let exists = |part: &Part| match *part {
        Part::Terminal(letter) => letter < terminals,
        Part::Symbol(symbol) => symbol < symbols,
    };
    require(right.parts.iter().all(exists), Fault::UnknownPart)?;
    require(
        right.action == Action::Keep || matches!(right.parts[..], [Part::Symbol(_)]),
        Fault::PushTarget,
    )?;
    Ok(Production::new(right.action, right.parts.clone()))
}

/// Whether replacing the abbreviations in `right` by what they stand for gives `body`.
fn is_written_out(
    right: &RightSide,
    body: &[Item],
    grammar: &Grammar,
    normal: &NormalForm,
    mut visit_helper: impl FnMut(Symbol),
    budget: &Budget,
) -> Tested<bool> {
    let mut expected = body.iter();
    // The parts to come, last first, and the actions that lead to the next one, first first.
    let mut pending: Vec<Part> = right.parts.iter().rev().copied().collect();
    let mut actions = Vec::from_iter(Some(right.action).filter(|&action| action != Action::Keep));
    while let Some(part) = pending.pop() {
        budget.spend(8)?;
        let found = match part {
            Part::Terminal(letter) => Item::Terminal(letter),
            Part::Symbol(symbol) if (symbol as usize) < grammar.nonterminals => {
                call(symbol, &actions)
            }
            Part::Symbol(symbol) => {
                let Helper::Abbreviation(inner) =
                    item(&normal.helpers, symbol as usize - grammar.nonterminals)?
                else {
                    return Err(Fault::PoppedPart.into());
                };
                visit_helper(symbol);
                match inner.action {
                    Action::Keep => require(actions.is_empty(), Fault::PushParts)?,
                    action => actions.push(action),
                }
                pending.extend(inner.parts.iter().rev());
                continue;
            }
        };
        actions.clear();
        if expected.next() != Some(&found) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}

/// The nonterminal with the stack that `actions` give it.
fn call(target: Symbol, actions: &[Action]) -> Item {
    let mut push = Vec::new();
    for action in actions.iter().rev() {
        let Action::Push(index) = action else { break };
        push.push(*index as usize);
    }
    Item::Call { target: target as usize, push, fresh: actions.contains(&Action::Reset) }
}
