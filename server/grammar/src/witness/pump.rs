//! Derivations in which a cycle repeats far too often to write out.

use std::sync::Arc;

use parikh_core::Int;
use rustc_hash::FxHashMap;

use super::Derivation;

/// In a derivation, a *marker* without a production stands for the repetitions.
pub(crate) struct Pump {
    /// One turn around the hole.
    pub(crate) turn: Arc<Derivation>,
    /// A copy of the base, which occurs nowhere else.
    pub(crate) hole: Arc<Derivation>,
    pub(crate) base: Arc<Derivation>,
    pub(crate) times: Int,
}

pub(crate) struct Pumps {
    /// By the address of the marker.
    pub(crate) by_marker: FxHashMap<usize, Pump>,
    /// A derivation without markers that begins with the same steps.
    pub(crate) preview: Arc<Derivation>,
}

impl Pumps {
    pub(crate) fn at(&self, derivation: &Derivation) -> Option<&Pump> {
        self.by_marker.get(&address(derivation))
    }
}

pub(crate) fn address(derivation: &Derivation) -> usize {
    std::ptr::from_ref(derivation).addr()
}
