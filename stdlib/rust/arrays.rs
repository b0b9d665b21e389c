//! Large arrays, on huge pages where the system has them.

use super::system;

/// Below this many rows, starting threads costs more than it saves.
pub const WORTH_THREADS: usize = 1 << 15;

pub fn filled<T: Clone>(count: usize, item: T) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    system::expect_filled(items.as_ptr(), count);
    items.resize(count, item);
    items
}

/// Its pages take no memory until they are written.
pub fn zeros(count: usize) -> Vec<u32> {
    let numbers = vec![0; count];
    system::expect_filled(numbers.as_ptr(), count);
    numbers
}

#[inline]
pub fn make_room<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        grow(items, more);
    }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) {
    items.reserve(more);
    system::expect_filled(items.as_ptr(), items.capacity());
}

/// The range that part number `part` of `parts` takes among `count` items.
#[inline]
pub fn portion(count: usize, part: usize, parts: usize) -> std::ops::Range<usize> {
    count * part / parts..count * (part + 1) / parts
}

/// An array that several threads write at once, each at positions of its own.
pub struct Divided<T>(pub *mut T);

// SAFETY: whoever writes through the pointer answers for keeping the positions apart.
unsafe impl<T: Send> Sync for Divided<T> {}

impl<T> Divided<T> {
    #[inline]
    pub fn at(&self, position: usize) -> *mut T {
        self.0.wrapping_add(position)
    }
}
