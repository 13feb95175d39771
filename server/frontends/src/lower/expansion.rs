//! From right sides with groups and repetition to plain rules.
//!
//! Each choice or repetition inside a right side becomes a *helper*: a new nonterminal that inherits
//! the stack and whose rules pop nothing. So each symbol inside gets the stack that it would get if
//! it stood in the right side itself, and each round of a repetition has its own copy.
//!
//! | Written | The helper `H` |
//! |---|---|
//! | `(x \| y)` | `H -> x \| y` |
//! | `(x \| y)?` | `H -> ε \| x \| y` |
//! | `(x \| y)*` | `H -> ε \| x H \| y H` |
//! | `x+` | `H -> x \| x H`, where `x` is first made one symbol |

use parikh_core::{Item, Rule};
use parikh_formats::{Expr, Repetition, Shape};
use parikh_syntax::Span;

use crate::model::RulePlace;

pub(crate) struct Expansion {
    pub(super) rules: Vec<Rule>,
    pub(super) places: Vec<RulePlace>,
    /// See [`Lowered::symbols`](crate::model::Lowered::symbols).
    pub(super) symbols: Vec<(usize, Span)>,
    /// The helpers are numbered after the nonterminals that have names.
    pub(super) nonterminals: usize,
    /// How each right side reads, if `describe` is set.
    pub(super) bodies: Vec<String>,
}

/// Puts a right side into words, for a notation whose own text does not read well.
pub(super) type Describe<'a> = Option<&'a dyn Fn(&Expr<Item>) -> String>;

impl Expansion {
    pub(super) fn new(named: usize) -> Self {
        let (rules, places, symbols, bodies) = Default::default();
        Self { rules, places, symbols, nonterminals: named, bodies }
    }

    /// Adds the rule with this head and this right side, and after it the rules of its helpers.
    pub(super) fn add(
        &mut self,
        head: &Rule,
        place: RulePlace,
        body: &Expr<Item>,
        describe: Describe,
    ) -> usize {
        let number = self.open(head.clone(), place, body, describe);
        self.append(number, body, describe);
        number
    }

    /// Adds a rule whose right side is still to be appended.
    fn open(
        &mut self,
        rule: Rule,
        place: RulePlace,
        body: &Expr<Item>,
        describe: Describe,
    ) -> usize {
        self.rules.push(rule);
        self.places.push(place);
        self.bodies.extend(describe.map(|describe| describe(body)));
        self.rules.len() - 1
    }

    fn append(&mut self, rule: usize, part: &Expr<Item>, describe: Describe) {
        if let Shape::Sequence(parts) = &part.shape {
            for part in parts {
                self.append(rule, part, describe);
            }
            return;
        }
        let item = self.item(rule, part, describe);
        self.rules[rule].body.push(item);
        self.symbols.push((rule, part.span));
    }

    /// One symbol with the words of `part`, for the right side of `parent`.
    fn item(&mut self, parent: usize, part: &Expr<Item>, describe: Describe) -> Item {
        if let Shape::Symbol(item) = &part.shape {
            return item.clone();
        }
        let helper = Rule::plain(self.nonterminals, Vec::new());
        let call = Item::call(helper.head);
        self.nonterminals += 1;
        let head = self.places[parent].head;
        let place = |span: Span| RulePlace { head, body: span, span, parent: Some(parent) };
        match &part.shape {
            Shape::Repeat(Repetition::Plus, inner) => {
                let once = self.open(helper.clone(), place(inner.span), inner, describe);
                let round = self.item(once, inner, describe);
                self.rules[once].body.push(round.clone());
                let again = self.open(helper, place(part.span), part, describe);
                self.rules[again].body = vec![round, call.clone()];
            }
            Shape::Repeat(repetition, inner) => {
                self.open(helper.clone(), place(part.span), &Expr::empty(part.span), describe);
                for alternative in inner.alternatives() {
                    let rule = self.add(&helper, place(alternative.span), alternative, describe);
                    if *repetition == Repetition::Star {
                        self.rules[rule].body.push(call.clone());
                    }
                }
            }
            _ => {
                for alternative in part.alternatives() {
                    self.add(&helper, place(alternative.span), alternative, describe);
                }
            }
        }
        call
    }
}
