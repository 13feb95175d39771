//! One pass over a scheme, which makes the copies that the start symbol leads to.
//!
//! The *shape* of a value is what is left when its plain parts are cut out as holes. A copy stands
//! for the shape of a whole call, and the holes are its parameters.

use parikh_core::efforts::specialisation::SELECTING_STEPS;
use parikh_core::{Budget, Exhausted, deep};
use rustc_hash::FxHashMap;

use super::tables::{Key, Kind, Tables, kind};
use super::{Specialisation, Upper};
use crate::order_two::{Callee, CopyId, OrderTwo, Plain, PlainId, Rules};
use crate::types::{Type, TypeId};
use crate::values::{Atom, Value, ValueId, Values};
use crate::{Scheme, Set};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// Shapes alone.
    Shapes,
    /// The same, but it stops at a closure inside one of its own kind, which is how growth begins.
    FlatShapes,
    /// Such closures become tables. Names and selectors stay in the shapes, so that they can be keys.
    Tables,
    /// What lies deeper than this in a shape becomes any argument of its type. That adds paths.
    Widening(usize),
}

/// What has been cut out of one call, from left to right.
#[derive(Default)]
struct Cut {
    functions: Vec<PlainId>,
    trees: Vec<PlainId>,
    /// The closures around the place where the cut is at.
    enclosing: Vec<Kind>,
}

/// The holes of a shape so far, and its tables.
#[derive(Default)]
struct Filling {
    functions: usize,
    trees: usize,
    tables: Vec<TypeId>,
}

pub(super) struct Copier<'a> {
    values: Values<'a>,
    method: Method,
    tables: Tables,
    /// The shape of each copy.
    shapes: Set<ValueId>,
    result: OrderTwo,
    /// The terms of the copy at hand.
    terms: FxHashMap<ValueId, PlainId>,
    selectors: FxHashMap<ValueId, Option<usize>>,
}

impl<'a> Copier<'a> {
    pub(super) fn new(scheme: &'a Scheme, method: Method, budget: &Budget) -> Self {
        Self {
            values: Values::new(scheme, budget.clone()),
            method,
            tables: Tables::default(),
            shapes: Set::default(),
            result: OrderTwo::default(),
            terms: FxHashMap::default(),
            selectors: FxHashMap::default(),
        }
    }

    /// Makes the copies breadth first. If it stops, the others are left without rules.
    pub(super) fn run(&mut self) -> Result<(), Exhausted> {
        self.shapes.insert(self.values.start());
        while let Some(&shape) = self.shapes.get_index(self.result.copies.len()) {
            self.terms = FxHashMap::default();
            let rules = self.rules(shape)?;
            self.result.copies.push(rules);
        }
        Ok(())
    }

    /// Forgets the pass if a table lacked something in it, and tells whether that is so.
    pub(super) fn start_again(&mut self) -> bool {
        let is_void = self.tables.update();
        if is_void {
            self.shapes.clear();
            self.values.stuck.clear();
            self.result = OrderTwo::default();
        }
        is_void
    }

    pub(super) fn finish(mut self, upper: Upper) -> Specialisation {
        self.result.copies.resize(self.shapes.len(), Rules::default());
        let (stuck, has_tables) = (Vec::from_iter(self.values.stuck), self.tables.has_keys());
        Specialisation { lower: self.result, upper, stuck, has_tables }
    }

    fn rules(&mut self, shape: ValueId) -> Result<Rules, Exhausted> {
        let call = self.fill(shape, &mut Filling::default())?;
        let mut rules = Rules::default();
        match self.values[call].atom {
            Atom::Table(ty, entries) => {
                rules.bodies.extend(self.look_up(shape, call, ty, entries)?);
            }
            atom => {
                for successor in self.values.successors(call)? {
                    rules.bodies.push(self.term(successor)?);
                }
                rules.is_choice = matches!(atom, Atom::Nonterminal(_)) && rules.bodies.len() > 1;
            }
        }
        Ok(rules)
    }

    /// Puts a parameter into each hole.
    fn fill(&mut self, shape: ValueId, filling: &mut Filling) -> Result<ValueId, Exhausted> {
        self.values.budget.spend(1)?;
        let Value { mut atom, mut arguments, ty } = self.values[shape].clone();
        match atom {
            Atom::Hole if self.values.types.get(ty) == Type::Tree => {
                atom = Atom::Tree(filling.trees);
                filling.trees += 1;
            }
            Atom::Hole => {
                atom = Atom::Function(filling.functions);
                filling.functions += 1;
            }
            Atom::Table(ty, _) => filling.tables.push(ty),
            _ => {}
        }
        for argument in &mut arguments {
            *argument = deep(|| self.fill(*argument, filling))?;
        }
        Ok(self.values.add(atom, arguments, ty))
    }

    /// The body for a call of a table: the entry for the shapes of the arguments, applied to the
    /// trees in their holes.
    fn look_up(
        &mut self,
        shape: ValueId,
        call: ValueId,
        ty: TypeId,
        entries: usize,
    ) -> Result<Option<PlainId>, Exhausted> {
        let mut own = self.values[shape].arguments.clone();
        let shapes = own.split_off(entries);
        let (mut before, mut filling) = (Filling::default(), Filling::default());
        for entry in own {
            self.fill(entry, &mut before)?;
        }
        for &argument in &shapes {
            self.fill(argument, &mut filling)?;
        }
        if filling.functions > 0 {
            self.tables.fail(ty);
            return Ok(None);
        }
        let key = Key { shapes, holes: filling.trees, tables: filling.tables };
        let Some(position) = self.tables.find(ty, key) else { return Ok(None) };
        let tree = self.values.types.plain(0);
        let trees: Vec<ValueId> = (before.trees..before.trees + filling.trees)
            .map(|parameter| self.values.atom(Atom::Tree(parameter), tree))
            .collect();
        let body = self.values.apply(self.values[call].arguments[position], &trees);
        self.term(body).map(Some)
    }

    fn add(&mut self, callee: Callee, trees: Vec<PlainId>) -> PlainId {
        let owner = CopyId::new(self.result.copies.len());
        self.result.terms.push(Plain { callee, trees, owner });
        PlainId::new(self.result.terms.len() - 1)
    }

    /// The term of order 2 for a plain value.
    fn term(&mut self, plain: ValueId) -> Result<PlainId, Exhausted> {
        self.values.budget.spend(1)?;
        if let Some(&term) = self.terms.get(&plain) {
            return Ok(term);
        }
        let Value { atom, arguments, ty } = self.values[plain].clone();
        let callee = match atom {
            Atom::Terminal(letter) => Some(Callee::Terminal(letter)),
            Atom::Function(parameter) => Some(Callee::Function(parameter)),
            Atom::Tree(parameter) => Some(Callee::Tree(parameter)),
            _ => None,
        };
        let term = match callee {
            Some(callee) => {
                let trees = arguments.iter().map(|&tree| deep(|| self.term(tree)));
                let trees = trees.collect::<Result<_, _>>()?;
                self.add(callee, trees)
            }
            None => {
                let lacking = self.values.types.plain_arity(ty).expect("the value is plain");
                let tree = self.values.types.plain(0);
                let holes = vec![self.values.atom(Atom::Hole, tree); lacking];
                self.call(plain, &holes)?
            }
        };
        self.terms.insert(plain, term);
        Ok(term)
    }

    /// The copy for a closure and the shapes of its other arguments, applied to what is cut out of
    /// the closure. It still takes the trees for the holes of those shapes.
    fn call(&mut self, closure: ValueId, rest: &[ValueId]) -> Result<PlainId, Exhausted> {
        let mut cut = Cut::default();
        let own = self.shape_of_parts(closure, &mut cut)?;
        let whole = self.values.apply(own, rest);
        let copy = CopyId::new(self.shapes.insert_full(whole).0);
        Ok(self.add(Callee::Copy(copy, cut.functions), cut.trees))
    }

    fn shape_of_parts(&mut self, value: ValueId, cut: &mut Cut) -> Result<ValueId, Exhausted> {
        let Value { atom, mut arguments, ty } = self.values[value].clone();
        for argument in &mut arguments {
            *argument = deep(|| self.shape(*argument, cut))?;
        }
        Ok(self.values.add(atom, arguments, ty))
    }

    fn shape(&mut self, value: ValueId, cut: &mut Cut) -> Result<ValueId, Exhausted> {
        self.values.budget.spend(1 + cut.enclosing.len() / 64)?;
        let own = &self.values[value];
        let (ty, own_kind) = (own.ty, kind(own));
        if let Some(arity) = self.values.types.plain_arity(ty) {
            if self.method == Method::Tables
                && arity > 0
                && let Some(constant) = self.constant(value, arity)?
            {
                return Ok(constant);
            }
            let term = self.term(value)?;
            return Ok(self.hole(term, arity, cut));
        }
        if own.arguments.is_empty() {
            return Ok(value);
        }
        let is_nested = own.atom != Atom::Pair && cut.enclosing.contains(&own_kind);
        match self.method {
            Method::FlatShapes if is_nested => return Err(Exhausted::Size),
            Method::Tables if self.tables.takes(own, is_nested) => return self.table(value, cut),
            Method::Widening(depth) if cut.enclosing.len() >= depth => {
                return Ok(self.values.atom(Atom::Any(ty), ty));
            }
            _ => {}
        }
        cut.enclosing.push(own_kind);
        let shape = self.shape_of_parts(value, cut)?;
        cut.enclosing.pop();
        Ok(shape)
    }

    fn hole(&mut self, term: PlainId, arity: usize, cut: &mut Cut) -> ValueId {
        if arity == 0 { &mut cut.trees } else { &mut cut.functions }.push(term);
        let ty = self.values.types.plain(arity);
        self.values.atom(Atom::Hole, ty)
    }

    /// Cuts out what a closure gives for each key.
    fn table(&mut self, closure: ValueId, cut: &mut Cut) -> Result<ValueId, Exhausted> {
        let ty = self.values[closure].ty;
        let mut entries = Vec::new();
        for key in self.tables.keys(ty) {
            let entry = self.call(closure, &key.shapes)?;
            entries.push(self.hole(entry, key.holes, cut));
        }
        Ok(self.values.add(Atom::Table(ty, entries.len()), entries, ty))
    }

    /// A plain function as one of finitely many without holes, if it is a selector or a bare name.
    fn constant(&mut self, function: ValueId, arity: usize) -> Result<Option<ValueId>, Exhausted> {
        let selected = match self.selectors.get(&function) {
            Some(&known) => known,
            None => self.selected(function, arity)?,
        };
        self.selectors.insert(function, selected);
        let Value { atom, arguments, ty } = &self.values[function];
        if let Some(position) = selected {
            return Ok(Some(self.values.atom(Atom::Select(position), *ty)));
        }
        let is_name = matches!(atom, Atom::Nonterminal(_) | Atom::Terminal(_));
        Ok((is_name && arguments.is_empty()).then_some(function))
    }

    /// The argument that a plain function soon gives, with no terminal and no choice on the way.
    fn selected(&mut self, function: ValueId, arity: usize) -> Result<Option<usize>, Exhausted> {
        // No copy has so many parameters, so these are new.
        let (first, ty) = (usize::MAX - arity, self.values.types.plain(0));
        let probes: Vec<ValueId> =
            (first..usize::MAX).map(|own| self.values.atom(Atom::Tree(own), ty)).collect();
        let mut tree = self.values.apply(function, &probes);
        for _ in 0..SELECTING_STEPS {
            if let Atom::Tree(parameter) = self.values[tree].atom {
                return Ok(parameter.checked_sub(first));
            }
            let [only] = self.values.successors(tree)?[..] else { break };
            tree = only;
        }
        Ok(None)
    }
}
