//! Numbers distinct tuples of values from 0, in the order in which they are met.

use super::Value;

pub struct Numbering {
    width: usize,
    count: usize,
    tuples: Vec<Value>,
    /// One more than a tuple's number, or 0. At most half are taken.
    slots: Vec<u32>,
}

impl Numbering {
    /// `width` may be 0.
    pub fn new(width: usize) -> Numbering {
        Numbering { width, count: 0, tuples: Vec::new(), slots: vec![0; 8] }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn tuple(&self, number: usize) -> &[Value] {
        &self.tuples[number * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, tuple: &[Value]) -> Option<usize> {
        (self.slots[self.slot(tuple)] as usize).checked_sub(1)
    }

    /// The tuple's number, which is the former `count()` if it is new.
    #[inline]
    pub fn number(&mut self, tuple: &[Value]) -> usize {
        self.find(tuple).unwrap_or_else(|| self.add(tuple))
    }

    #[inline]
    fn slot(&self, tuple: &[Value]) -> usize {
        let mix =
            |hash: u64, value: &Value| (hash.rotate_left(32) ^ value.0 as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut slot = (tuple.iter().fold(0, mix) >> (64 - self.slots.len().trailing_zeros())) as usize;
        while self.slots[slot] != 0 && !same_values(self.tuple(self.slots[slot] as usize - 1), tuple) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(never)]
    fn add(&mut self, tuple: &[Value]) -> usize {
        self.tuples.extend_from_slice(tuple);
        let mut unplaced = self.count;
        self.count += 1;
        if self.count * 2 > self.slots.len() {
            self.slots = vec![0; self.slots.len() * 2];
            unplaced = 0;
        }
        for number in unplaced..self.count {
            let slot = self.slot(self.tuple(number));
            self.slots[slot] = number as u32 + 1;
        }
        self.count - 1
    }
}

/// Equality of two tuples of one width, with no call to `memcmp`.
#[inline]
pub fn same_values(left: &[Value], right: &[Value]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}
