//! Writes down what the solver has found, for the checker.

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_checker::certificate::{
    Contexts, Coset, Cosets, Derivations, Form, Helper, NormalForm, Return, RightSide, Triple,
};
use parikh_core::{Int, deep};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::normal::{Part, Production, Symbol};
use crate::system::{NodeId, START};
use crate::witness::Derivation;
use crate::witness::pump::Pump;
use crate::{Language, Summaries, System, Witness};

impl Language {
    /// The normal form, if this is the language [of](Language::of) a grammar.
    pub fn normal_form(&self) -> NormalForm {
        let right_side =
            |own: &Production| RightSide { action: own.action, parts: own.parts.clone() };
        let mut helpers = vec![None; self.symbols.len()];
        let mut rules = Vec::new();
        for (symbol, definition) in (0..).zip(&self.symbols) {
            for &(index, next) in &definition.pops {
                helpers[next as usize] = Some(Helper::Popped { symbol, index });
            }
            for production in &definition.productions {
                match production.rule {
                    Some(rule) => rules.push((rule, (symbol, right_side(production)))),
                    None => {
                        helpers[symbol as usize] =
                            Some(Helper::Abbreviation(right_side(production)))
                    }
                }
            }
        }
        rules.sort_by_key(|entry| entry.0);
        NormalForm {
            helpers: helpers.into_iter().flatten().collect(),
            rules: rules.into_iter().map(|entry| entry.1).collect(),
        }
    }

    /// What the symbols stand for, if this is a [product](Language::product).
    pub fn triples(&self) -> &[Triple] {
        &self.triples
    }
}

impl System {
    /// Its nodes, and why no others matter.
    pub fn contexts(&self) -> Contexts {
        let findings = &self.findings;
        let mut reached: IndexSet<_, FxBuildHasher> = IndexSet::default();
        let number = |exits| (findings.contexts.len() + reached.insert_full(exits).0) as u32;
        let reach = findings.reach.iter().map(number).collect();
        let contexts = findings.contexts.iter().map(|exits| exits.to_vec());
        Contexts {
            exit_sets: contexts.chain(reached.iter().map(|exits| exits.iter().collect())).collect(),
            reach,
            live: self.live_nodes().iter().map(|node| node.name).collect(),
            dead: findings.dead.clone(),
        }
    }
}

impl Summaries {
    /// The hull of each live node.
    pub fn cosets(&self) -> Cosets {
        if let Some(cosets) = &self.lifted {
            return cosets.clone();
        }
        let mut lattices: IndexSet<_, FxBuildHasher> = IndexSet::default();
        let mut cosets = Vec::new();
        for coset in self.kept.iter().filter_map(|kept| kept.hull.coset()) {
            cosets.push(Coset {
                base: coset.base.clone(),
                lattice: lattices.insert_full(coset.lattice.basis()).0,
            });
        }
        Cosets { lattices: lattices.into_iter().map(<[_]>::to_vec).collect(), cosets, shared: None }
    }
}

impl Witness {
    /// The derivations of some words of one language.
    pub fn derivations<'a>(witnesses: impl IntoIterator<Item = &'a Witness>) -> Derivations {
        let mut writer = Writer::default();
        let words =
            witnesses.into_iter().map(|witness| writer.form(witness, START, &witness.derivation));
        Derivations { words: words.collect(), forms: writer.forms }
    }
}

#[derive(Default)]
struct Writer {
    forms: Vec<Form>,
    /// After reuse, one derivation can serve several nodes.
    written: FxHashMap<(NodeId, *const Derivation), usize>,
    /// Whether some form has a rule for the empty stack.
    minds_the_stack: bool,
}

impl Writer {
    fn form(&mut self, witness: &Witness, node: NodeId, derivation: &Arc<Derivation>) -> usize {
        let key = (node, Arc::as_ptr(derivation));
        if let Some(&number) = self.written.get(&key) {
            return number;
        }
        let number = deep(|| self.write(witness, node, derivation));
        self.written.insert(key, number);
        number
    }

    fn write(&mut self, witness: &Witness, node: NodeId, derivation: &Derivation) -> usize {
        if let Some(pump) = witness.pumps.as_ref().and_then(|pumps| pumps.at(derivation)) {
            return self.pumped(witness, node, pump);
        }
        let system = &witness.system;
        let original =
            |symbol: Symbol| if system.is_split { Language::unsplit(symbol) } else { Some(symbol) };
        let is_marked = |exit: Symbol| system.is_split && Language::is_vanishing_copy(exit);
        let node = &system.nodes[node];
        let Some(symbol) = original(node.name.symbol) else {
            return self.form(
                witness,
                node.ways[derivation.way].parts[0],
                &derivation.picks[0].derivation,
            );
        };
        if derivation.production.is_none() {
            return self.add(Form::Exit { symbol, marked: is_marked(node.name.symbol) });
        }
        let way = &node.ways[derivation.way];
        let (mut parts, mut returns) = (Vec::new(), Vec::new());
        if let Some(inner) = &derivation.inner {
            parts.push(self.form(witness, way.parts[0], inner));
            for pick in &derivation.picks {
                let slot =
                    way.return_slot(pick.slot).expect("a derivation only has exits that return");
                let form = self.form(witness, way.returns[slot].node, &pick.derivation);
                let exit = original(pick.slot).expect("a symbol that only chooses is no exit");
                let marked = is_marked(pick.slot);
                returns.push(Return { exit, marked, form, times: pick.times.clone() });
            }
        } else {
            for (&part, pick) in way.parts.iter().zip(&derivation.picks) {
                parts.push(self.form(witness, part, &pick.derivation));
            }
        }
        let (action, counts) = (way.production.action, way.production.counts.clone());
        let mut letters = Vec::new();
        for (at, part) in way.production.parts.iter().enumerate() {
            if let Part::Terminal(letter) = *part {
                letters.push((at, letter));
            }
        }
        self.minds_the_stack |= way.production.needs_empty_stack;
        self.add(Form::Derived { symbol, action, counts, letters, parts, returns })
    }

    /// Where the stack matters it writes two turns, since the second is sure to ask as much of the
    /// stack as the first.
    fn pumped(&mut self, witness: &Witness, node: NodeId, pump: &Pump) -> usize {
        let base = self.form(witness, node, &pump.base);
        let hole = self.add(self.forms[base].clone());
        self.written.insert((node, Arc::as_ptr(&pump.hole)), hole);
        let inner = self.form(witness, node, &pump.turn);
        if !self.minds_the_stack {
            return self.add(Form::Pumped { outer: inner, inner: hole, times: pump.times.clone() });
        }
        // The same forms again, with the first turn in the hole.
        let moved = |number: &mut usize| {
            if *number >= hole {
                *number += inner - hole;
            }
        };
        for number in hole + 1..=inner {
            let mut copy = self.forms[number].clone();
            match &mut copy {
                Form::Exit { .. } => {}
                Form::Derived { parts, returns, .. } => parts
                    .iter_mut()
                    .chain(returns.iter_mut().map(|own| &mut own.form))
                    .for_each(moved),
                Form::Pumped { outer, inner, .. } => [outer, inner].into_iter().for_each(moved),
            }
            self.add(copy);
        }
        self.add(Form::Pumped {
            outer: self.forms.len() - 1,
            inner,
            times: &pump.times - &Int::ONE,
        })
    }

    fn add(&mut self, form: Form) -> usize {
        self.forms.push(form);
        self.forms.len() - 1
    }
}
