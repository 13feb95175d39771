//! Recursion whose depth the input decides.

/// Runs one level of such a recursion, on a new stack if this one is nearly full.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    #[cfg(target_family = "wasm")]
    let level = || calls::counted(level);
    stacker::maybe_grow(96 << 10, 2 << 20, level)
}

#[cfg(target_family = "wasm")]
pub use calls::set_stack_switch;

/// WebAssembly keeps its calls on a second stack, of about 1 MiB, that it can neither see nor switch.
#[cfg(target_family = "wasm")]
mod calls {
    use std::cell::Cell;

    /// With more, fewer stacks are made, and a level may have fewer and smaller frames.
    const LEVELS_PER_STACK: usize = 200;

    type Switch = fn(&mut dyn FnMut());

    thread_local! {
        static DEPTH: Cell<usize> = const { Cell::new(0) };
        static SWITCH: Cell<Switch> = const { Cell::new(|work| work()) };
    }

    /// For a host that can run work on a new stack of calls.
    pub fn set_stack_switch(switch: Switch) {
        SWITCH.set(switch);
    }

    pub(super) fn counted<R>(level: impl FnOnce() -> R) -> R {
        let (mut level, mut result) = (Some(level), None);
        count(&mut || result = level.take().map(|level| level()));
        result.expect("the level has run")
    }

    fn count(level: &mut dyn FnMut()) {
        let depth = DEPTH.get() + 1;
        DEPTH.set(depth);
        if depth.is_multiple_of(LEVELS_PER_STACK) {
            SWITCH.get()(level)
        } else {
            level()
        }
        DEPTH.set(depth - 1);
    }
}
