//! Memory for the tables of sets, whose sizes are powers of two.
//! Sets tend to outgrow a size all together, so freed neighbours join to serve the next size.

use super::blocks::Block;
use super::system;
use std::alloc::{alloc, dealloc, handle_alloc_error, Layout};
use std::ptr::null_mut;

/// A table of order n has 2^n blocks. The least has room for a `Free`.
pub const LEAST_ORDER: u32 = 2;
/// Larger tables come from the system one by one.
pub const PAGE_ORDER: u32 = 12;
const PAGE: usize = 8 << PAGE_ORDER;
const HUGE_PAGE: usize = 2 << 20;

#[repr(C)]
struct Free {
    /// No table starts like this, since no key is that large.
    mark: Block,
    next: *mut Free,
    previous: *mut Free,
}

fn mark(order: u32) -> Block {
    Block { key: u32::MAX, bits: order }
}

fn layout(bytes: usize, alignment: usize) -> Layout {
    Layout::from_size_align(bytes, alignment).unwrap_or(Layout::new::<Block>())
}

fn allocate(layout: Layout) -> *mut u8 {
    // SAFETY: no size here is 0.
    let start = unsafe { alloc(layout) };
    if start.is_null() {
        handle_alloc_error(layout);
    }
    system::expect_filled(start, layout.size());
    start
}

pub struct Arena {
    free: [*mut Free; PAGE_ORDER as usize + 1],
    chunks: Vec<(*mut u8, Layout)>,
    /// How many bytes of the last chunk were never handed out.
    untouched: usize,
    large_tables: usize,
}

// SAFETY: it owns what its pointers lead to, and changes only through `&mut`.
unsafe impl Send for Arena {}
unsafe impl Sync for Arena {}

impl Default for Arena {
    fn default() -> Arena {
        Arena { free: [null_mut(); PAGE_ORDER as usize + 1], chunks: Vec::new(), untouched: 0, large_tables: 0 }
    }
}

impl Arena {
    /// The caller must write the table's first block before it gives any table back.
    pub fn take(&mut self, order: u32) -> *mut Block {
        if order > PAGE_ORDER {
            self.large_tables += 1;
            return allocate(layout(8 << order, 8)).cast();
        }
        let table = self.free[order as usize];
        // SAFETY: the lists hold only free tables, and the second half of a taken table is ours to give.
        unsafe {
            if !table.is_null() {
                self.unlink(table, order);
                table.cast()
            } else if order == PAGE_ORDER {
                self.new_page()
            } else {
                let pair = self.take(order + 1);
                self.link(pair.add(1 << order).cast(), order);
                pair
            }
        }
    }

    /// # Safety
    /// The table was taken from this arena with this order, and is not used again.
    pub unsafe fn give_back(&mut self, mut table: *mut Block, mut order: u32) {
        unsafe {
            if order > PAGE_ORDER {
                self.large_tables -= 1;
                return dealloc(table.cast(), layout(8 << order, 8));
            }
            while order < PAGE_ORDER {
                let is_second = table as usize & (8 << order) != 0;
                let neighbour = if is_second { table.sub(1 << order) } else { table.add(1 << order) };
                if *neighbour != mark(order) {
                    break;
                }
                self.unlink(neighbour.cast(), order);
                table = table.min(neighbour);
                order += 1;
            }
            self.link(table.cast(), order);
        }
    }

    /// These must be given back; all others go with the arena.
    pub fn has_large_tables(&self) -> bool {
        self.large_tables > 0
    }

    fn new_page(&mut self) -> *mut Block {
        if self.untouched == 0 {
            self.untouched = if self.chunks.len() < 5 { PAGE << self.chunks.len() } else { 2 * HUGE_PAGE };
            let layout = layout(self.untouched, if self.untouched > HUGE_PAGE { HUGE_PAGE } else { PAGE });
            self.chunks.push((allocate(layout), layout));
        }
        let (start, layout) = self.chunks[self.chunks.len() - 1];
        self.untouched -= PAGE;
        start.wrapping_add(layout.size() - self.untouched - PAGE).cast()
    }

    unsafe fn link(&mut self, table: *mut Free, order: u32) {
        let next = std::mem::replace(&mut self.free[order as usize], table);
        unsafe {
            table.write(Free { mark: mark(order), next, previous: null_mut() });
            if !next.is_null() {
                (*next).previous = table;
            }
        }
    }

    unsafe fn unlink(&mut self, table: *mut Free, order: u32) {
        unsafe {
            let Free { next, previous, .. } = *table;
            *(if previous.is_null() { &mut self.free[order as usize] } else { &mut (*previous).next }) = next;
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        for &(start, layout) in &self.chunks {
            // SAFETY: the chunk was allocated with this layout.
            unsafe { dealloc(start, layout) };
        }
    }
}
