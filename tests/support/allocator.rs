//! An allocator that counts, and can be made to fail. Each thread has its own counters.

#![allow(dead_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

thread_local! {
    pub static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    pub static BYTES_HELD: Cell<isize> = const { Cell::new(0) };
    /// How many more allocations succeed.
    pub static ALLOWANCE: Cell<usize> = const { Cell::new(usize::MAX) };
    /// Smaller ones are not counted in that, and always succeed.
    pub static SMALLEST_TO_FAIL: Cell<usize> = const { Cell::new(2048) };
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= SMALLEST_TO_FAIL.get() {
            let Some(left) = ALLOWANCE.get().checked_sub(1) else { return null_mut() };
            ALLOWANCE.set(left);
        }
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES_HELD.set(BYTES_HELD.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES_HELD.set(BYTES_HELD.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

pub fn allocations_in(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}
