//! The parts of a certificate. `docs/certificates.md` explains them.
#![allow(missing_docs, reason = "the fields are explained with their types")]

use parikh_core::{Int, Letter, Monomial, Vector};
use serde::{Deserialize, Serialize};

/// A nonterminal of a normal form or of a product.
pub type Symbol = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Terminal(Letter),
    Symbol(Symbol),
}

/// What happens to the stack before the parts inherit it. Unless it is kept, there is exactly one
/// part, a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Keep,
    Push(u32),
    Reset,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RightSide {
    pub action: Action,
    pub parts: Vec<Part>,
}

/// A symbol that the grammar does not have. It refers to earlier symbols only.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Helper {
    /// What `symbol` becomes by popping `index`.
    Popped {
        symbol: Symbol,
        index: u32,
    },
    Abbreviation(RightSide),
}

/// The symbols are the nonterminals and then the helpers. Each rule has a head and a right side.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NormalForm {
    pub helpers: Vec<Helper>,
    pub rules: Vec<(Symbol, RightSide)>,
}

/// A symbol of a product: the words of a phrase that lead `from` one state `to` another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Triple {
    pub from: u32,
    pub phrase: Phrase,
    pub to: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Phrase {
    Symbol(Symbol),
    /// The first `length` parts of a production of `head`.
    Prefix {
        head: Symbol,
        production: u32,
        length: u32,
    },
}

/// A symbol on the empty stack, or on one whose top only the exits of this set can pop and finish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Node {
    pub symbol: Symbol,
    pub context: Option<u32>,
}

/// Nodes and `reach` refer to `exit_sets`, each in rising order. A live node gets a set that holds
/// its summary, and a dead one has none. Of a node that is not listed, nothing is claimed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Contexts {
    pub exit_sets: Vec<Vec<Symbol>>,
    /// For each symbol, the exits that its forms may hold.
    pub reach: Vec<u32>,
    pub live: Vec<Node>,
    pub dead: Vec<Node>,
}

/// A coset for each live node. The rows of a lattice come by rising first coordinate.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cosets {
    pub lattices: Vec<Vec<Vector>>,
    pub cosets: Vec<Coset>,
    /// A lattice without exits that is added to every coset. Then the rows of the other lattices
    /// come by rising first exit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shared: Option<Vec<Vector>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Coset {
    pub base: Vector,
    pub lattice: usize,
}

/// For each live node, the points that come nearest to meeting some atoms. An idle symbol never
/// brings a form nearer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Extremes {
    pub idle: Vec<bool>,
    pub limit: Option<Limit>,
    pub points: Vec<Vec<Vector>>,
}

/// An atom that limits a sum of counts. A heavy symbol adds to that sum, however it finishes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Limit {
    pub atom: usize,
    pub heavy: Vec<bool>,
}

/// The exits that the forms of a live node may hold, and upper bounds on those forms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NodeBounds {
    pub exits: Vec<Symbol>,
    pub bounds: Vec<Bound>,
    pub lemmas: Vec<Lemma>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bound {
    pub direction: Vector,
    pub most: Int,
}

/// Bounds a further direction by a sum of multiples of the node's bounds, divided.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lemma {
    pub direction: Vector,
    pub multipliers: Vector,
    pub divisor: Int,
}

/// For each live node, points whose monomials up to a degree span those of its summary. Variables
/// that are not listed are 0 in them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spans {
    pub vanishing: Vanishing,
    pub degree: usize,
    pub variables: Vec<usize>,
    pub points: Vec<Vec<Vector>>,
}

/// A polynomial that is 0 on every word, and would not be where some atoms hold.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Vanishing {
    /// The product of these disequations.
    Product { atoms: Vec<usize> },
    /// 1, plus a multiple of an equation or inequality, plus multiples of falling powers.
    Sum { atom: usize, multiplier: Int, summands: Vec<(Monomial, Int)> },
}

/// A tree of deductions, in preorder. Without a span, only the polynomial 0 is known to vanish.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Consequences {
    pub span: Option<Span>,
    pub steps: Vec<Deduction>,
}

/// As [`Spans`], with the terms of the claim as the variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Span {
    pub degree: usize,
    pub variables: Vec<usize>,
    pub points: Vec<Vec<Vector>>,
}

/// It refers to the list of the polynomials that are known not to be negative on its branch.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Deduction {
    /// This polynomial is at least 0, or else at most -1.
    Split(Vec<(Monomial, Int)>),
    /// The value of this disequation is at least 1, or else at most -1.
    Differ(usize),
    /// 1 plus these vanishes on every word.
    Absurd(Vec<Summand>),
    /// The next premise shows that no word meets these linear ones.
    Premise(Vec<usize>),
}

/// A positive number, times some that are known, times the square of `root`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summand {
    pub times: Int,
    pub factors: Vec<usize>,
    pub root: Vec<(Monomial, Int)>,
}

/// A table for each live node. Rows refer to `sets`, whose members are values in some monoid.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tables {
    pub sets: Vec<Vec<Vector>>,
    pub nodes: Vec<Table>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub exits: Vec<Symbol>,
    pub rows: Vec<Row>,
}

/// If each exit has only the values that it is `given`, then each form has only these.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    pub given: Vec<usize>,
    pub values: usize,
}

/// Why no natural point of a coset meets some atoms.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Argument {
    /// One of them fails on all the values that its form takes.
    Residue,
    /// A tree of inferences, in preorder.
    Inferences(Vec<Inference>),
}

/// Each adds an inequality to the list. One that reads `0 > 0` closes its branch.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Inference {
    /// Adds up multiples of inequalities, divides, and rounds the constant down.
    Combine { multipliers: Vector, divisor: Int },
    /// The left side of an inequality is at most `bound`, or else above it.
    Split { inequality: usize, bound: Int },
    /// The value of a disequation is negative, or else positive.
    Differ { atom: usize },
}

/// Derivations that share their parts. Each form refers to earlier ones only.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Derivations {
    pub forms: Vec<Form>,
    /// The forms that are words of the language.
    pub words: Vec<usize>,
}

/// How `symbol` derives a form: by staying as an exit, or by a production with this action, these
/// counts, and the symbols of `parts`. After a push, `returns` replace the exits, so many times each.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    Exit {
        symbol: Symbol,
        /// Only a return that is marked alike replaces it. This says which return goes where.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        marked: bool,
    },
    Derived {
        symbol: Symbol,
        action: Action,
        counts: Vector,
        /// Each terminal with its place in the right side. Without them, any order will do.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        letters: Vec<(usize, Letter)>,
        parts: Vec<usize>,
        returns: Vec<Return>,
    },
    /// `outer` has `inner` as a part, and the two have the same symbol and exits. What lies between
    /// them is taken so many times.
    Pumped { outer: usize, inner: usize, times: Int },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Return {
    pub exit: Symbol,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub marked: bool,
    pub form: usize,
    pub times: Int,
}
