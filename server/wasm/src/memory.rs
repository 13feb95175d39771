//! Counts the bytes on the heap, so that the solvers stop before the browser stops them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::hint::black_box;

use parikh_analysis::Memory;

const PAGE: usize = 64 << 10;
/// The least that the memory grows by. Browsers hand out only the pages that are written to.
const LEAST_GROWTH: usize = 32 << 20;

/// A module has 4 GiB at most. The ceiling leaves room for tables that double as they grow.
pub(crate) const LIMIT: Memory = Memory {
    in_use: || IN_USE.get(),
    taken_by_thread: || IN_USE.get().try_into().unwrap_or(isize::MAX),
    most: 1 << 30,
};

thread_local! {
    static IN_USE: Cell<usize> = const { Cell::new(0) };
    static PAGES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The standard allocator grows the memory page by page, and browsers collect their garbage each
/// time. So once it has grown, a large block is taken and given back, which stays with the allocator.
#[expect(unsafe_code, reason = "the block must not be counted")]
fn record(freed: usize, taken: usize) {
    IN_USE.set(IN_USE.get().wrapping_sub(freed).wrapping_add(taken));
    if memory_size(0) == PAGES.get() {
        return;
    }
    if let Ok(layout) = Layout::array::<u8>(LEAST_GROWTH.max(memory_size(0) / 4 * PAGE)) {
        // SAFETY: the layout is not empty, and the block is freed with it.
        unsafe {
            let block = black_box(System.alloc(layout));
            if !block.is_null() {
                System.dealloc(block, layout);
            }
        }
    }
    PAGES.set(memory_size(0));
}

// SAFETY: every call is passed on to the standard allocator unchanged.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.set(IN_USE.get() - layout.size());
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
