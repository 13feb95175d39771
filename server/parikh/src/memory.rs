//! Counts the bytes on the heap, so that the solvers stop before the system stops them.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

use mimalloc::MiMalloc;
use parikh_analysis::Memory;

/// The most that the heap may hold while a solver runs.
const MOST_BYTES: u64 = 2 << 30;
/// A thread reports to the total only in lumps of this size, which keeps allocation free of
/// contention.
const LUMP: isize = 1 << 15;

static TOTAL: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
    static REPORTED: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn record(change: isize) {
    let sum = UNREPORTED.get() + change;
    if sum.abs() < LUMP {
        UNREPORTED.set(sum);
    } else {
        UNREPORTED.set(0);
        REPORTED.set(REPORTED.get() + sum);
        TOTAL.fetch_add(sum, Ordering::Relaxed);
    }
}

// SAFETY: every call is passed on to mimalloc unchanged, and counting does not allocate.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size().cast_signed());
        unsafe { MiMalloc.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(layout.size().cast_signed());
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(-layout.size().cast_signed());
        unsafe { MiMalloc.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(size.cast_signed() - layout.size().cast_signed());
        unsafe { MiMalloc.realloc(pointer, layout, size) }
    }
}

fn in_use() -> usize {
    TOTAL.load(Ordering::Relaxed).max(0).cast_unsigned()
}

/// The gauges and the ceiling. Under a `ulimit` it leaves room for tables that
/// double as they grow.
pub(crate) fn limit() -> Memory {
    #[cfg(unix)]
    let allowed = [rlimit::Resource::AS, rlimit::Resource::DATA]
        .iter()
        .filter_map(|limit| limit.get_soft().ok())
        .min();
    #[cfg(not(unix))]
    let allowed: Option<u64> = None;
    let most = allowed.map_or(MOST_BYTES, |allowed| MOST_BYTES.min(allowed / 6));
    Memory {
        in_use,
        taken_by_thread: || REPORTED.get(),
        most: most.try_into().unwrap_or(usize::MAX),
    }
}
