//! The half of the grammar that pops a path and writes the values.
//!
//! A made letter means what the definitions *before* it on the path say, and its name may be used
//! again further on. So a letter that `Fⱼ` writes must pass over `Bₖ₋₁ … Bⱼ`, and be rewritten by
//! `Bⱼ₋₁ … B₁` alone.

use parikh_core::{Item, Rule};

use super::{Draft, Index, Nonterminal, Spells, Stage};
use crate::system::end::End;
use crate::system::state::Step;
use crate::{Graph, Symbol};

/// A nonterminal that pops.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Popper {
    role: Role,
    /// What is added to each real letter to make it a terminal.
    offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// Takes the substitutions of the forward stages. At each gap it leaves a marker on both sides.
    Variable(u16),
    /// Writes the letters that a variable gets at one end in one backward stage.
    Marker(u16, End, Phase),
    /// A made letter that a forward stage has written. The end of that stage tells which it was.
    NewLetter(u16),
    /// A made letter, which definitions rewrite.
    Letter(u16, Phase),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// It passes over everything until this stage opens.
    Awaits(Stage),
    Active,
}

impl Popper {
    pub(super) fn variable(variable: u16, offset: usize) -> Self {
        Self { role: Role::Variable(variable), offset }
    }

    pub(super) fn spells(self) -> Spells {
        match self.role {
            Role::Variable(variable) => Spells::Value(variable),
            Role::Marker(variable, End::Left, _) => Spells::Start(variable),
            Role::Marker(variable, End::Right, _) => Spells::End(variable),
            Role::NewLetter(_) | Role::Letter(..) => Spells::Block,
        }
    }

    pub(super) fn call(self, draft: &mut Draft) -> Item {
        draft.call(Nonterminal::Popper(self), &[])
    }

    pub(super) fn add_rules(self, graph: &Graph, draft: &mut Draft, head: usize) {
        for number in 0..draft.indices.len() {
            let index = draft.indices[number];
            let mut writer = BodyWriter { graph, draft, offset: self.offset };
            let body = match self.role {
                Role::Variable(variable) => writer.variable(variable, index),
                Role::Marker(variable, end, phase) => writer.marker(variable, end, phase, index),
                Role::NewLetter(letter) => writer.new_letter(letter, index),
                Role::Letter(letter, phase) => Some(writer.letter(letter, phase, index)),
            };
            if let Some(body) = body {
                draft.rules.push(Rule { pop: vec![number], ..Rule::plain(head, body) });
            }
        }
    }
}

/// Says what each role becomes when it pops an index. `None` means that it never meets that index.
struct BodyWriter<'a> {
    graph: &'a Graph,
    draft: &'a mut Draft,
    offset: usize,
}

impl BodyWriter<'_> {
    fn variable(&mut self, variable: u16, index: Index) -> Option<Vec<Item>> {
        let same = Role::Variable(variable);
        match index {
            Index::Forward(step) => Some(match self.graph.step(step) {
                Step::Substitute(replaced, image) if *replaced == variable => {
                    self.spell(image, Role::NewLetter)
                }
                _ => vec![self.item(same)],
            }),
            Index::Gap(stage) => {
                let marker = |end| Role::Marker(variable, end, Phase::Awaits(stage));
                Some(
                    [marker(End::Left), same, marker(End::Right)]
                        .map(|role| self.item(role))
                        .into(),
                )
            }
            Index::Solved => Some(Vec::new()),
            Index::Open(_) | Index::Backward(_) | Index::Close => None,
        }
    }

    fn marker(&mut self, variable: u16, end: End, phase: Phase, index: Index) -> Option<Vec<Item>> {
        let next = self.item(Role::Marker(variable, end, phase.after(index)));
        match (phase, index) {
            (Phase::Awaits(_), _) => Some(vec![next]),
            (Phase::Active, Index::Backward(step)) => {
                let mut body =
                    self.spell(gained(self.graph.step(step), variable, end), active_letter);
                // Earlier steps are still to come, and their letters lie further out.
                match end {
                    End::Left => body.insert(0, next),
                    End::Right => body.push(next),
                }
                Some(body)
            }
            (Phase::Active, Index::Close) => Some(Vec::new()),
            (Phase::Active, _) => None,
        }
    }

    fn new_letter(&mut self, letter: u16, index: Index) -> Option<Vec<Item>> {
        let next = match index {
            Index::Forward(_) => Role::NewLetter(letter),
            Index::Gap(Stage(stage)) if stage > 1 => {
                Role::Letter(letter, Phase::Awaits(Stage(stage - 1)))
            }
            Index::Solved => active_letter(letter),
            // No letter has been made before the first gap.
            Index::Gap(_) | Index::Open(_) | Index::Backward(_) | Index::Close => return None,
        };
        Some(vec![self.item(next)])
    }

    fn letter(&mut self, letter: u16, phase: Phase, index: Index) -> Vec<Item> {
        if let (Phase::Active, Index::Backward(step)) = (phase, index)
            && let Step::Define(meanings) = self.graph.step(step)
            && let Some(meaning) = meanings.iter().find(|meaning| meaning.letter == letter)
        {
            let meaning: Vec<Symbol> = meaning.word.iter().copied().map(Symbol::Letter).collect();
            return self.spell(&meaning, active_letter);
        }
        vec![self.item(Role::Letter(letter, phase.after(index)))]
    }

    /// The items for `symbols`, in which a made letter gets the role `made(letter)`.
    fn spell(&mut self, symbols: &[Symbol], made: fn(u16) -> Role) -> Vec<Item> {
        let real = self.graph.problem.letters;
        let item = |symbol: &Symbol| match *symbol {
            Symbol::Variable(variable) => self.item(Role::Variable(variable)),
            Symbol::Letter(letter) if usize::from(letter) < real => {
                Item::Terminal(self.offset + usize::from(letter))
            }
            Symbol::Letter(letter) => self.item(made(letter)),
        };
        symbols.iter().map(item).collect()
    }

    fn item(&mut self, role: Role) -> Item {
        Popper { role, offset: self.offset }.call(self.draft)
    }
}

impl Phase {
    fn after(self, index: Index) -> Self {
        match (self, index) {
            (Self::Awaits(awaited), Index::Open(opened)) if awaited == opened => Self::Active,
            _ => self,
        }
    }
}

fn active_letter(letter: u16) -> Role {
    Role::Letter(letter, Phase::Active)
}

/// The letters that a step of a backward stage puts at one end of `variable`. If the variable goes,
/// all of them count as the left end.
fn gained(step: &Step, variable: u16, end: End) -> &[Symbol] {
    match step {
        Step::Substitute(replaced, image) if *replaced == variable => {
            let mut sides = image.split(|symbol| symbol.variable().is_some());
            sides.nth(end as usize).unwrap_or_default()
        }
        _ => &[],
    }
}
