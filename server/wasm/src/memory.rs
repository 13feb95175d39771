//! Counts the bytes on the heap, so that the solvers stop before the browser stops them.

use std::alloc::System;

use cap::Cap;
use parikh_analysis::Memory;

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// A module has 4 GiB at most. The ceiling leaves room for tables that double as they grow.
pub(crate) const LIMIT: Memory = Memory {
    in_use: || HEAP.allocated(),
    taken_by_thread: || HEAP.allocated().min(isize::MAX.cast_unsigned()).cast_signed(),
    most: 1 << 30,
};
