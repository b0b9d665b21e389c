//! A hash map from keys of one width to numbers.
//!
//! The width is known only at run time, so a general map would keep its keys elsewhere and miss the cache three times
//! for each lookup. Here a key lies in its slot, and the slot can be fetched ahead.

use ordlog_stdlib::runtime::{system, Budget, Outcome, Value};

pub struct Keys {
    width: usize,
    count: usize,
    /// Each slot is a number, or `VACANT`, and then a key.
    slots: Vec<Value>,
    /// The number of slots less one.
    mask: usize,
}

const VACANT: Value = Value(u32::MAX);

impl Keys {
    pub fn new(width: usize) -> Keys {
        Keys { width, count: 0, slots: vec![VACANT; 1 + width], mask: 0 }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    #[inline]
    fn home(&self, key: &[Value]) -> usize {
        let mix =
            |hash: u64, value: &Value| (hash.rotate_left(29) ^ u64::from(value.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = key.iter().fold(0, mix);
        ((hash ^ hash >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize & self.mask
    }

    /// Where the slot starts that holds the key, or else the vacant one that would.
    #[inline]
    fn probe(&self, key: &[Value]) -> usize {
        let mut position = self.home(key);
        loop {
            let start = position * (1 + self.width);
            let slot = &self.slots[start..][..1 + self.width];
            if slot[0] == VACANT || slot[1..].iter().zip(key).all(|(left, right)| left == right) {
                return start;
            }
            position = (position + 1) & self.mask;
        }
    }

    #[inline]
    pub fn prefetch(&self, key: &[Value]) {
        system::prefetch(&self.slots[self.home(key) * (1 + self.width)]);
    }

    #[inline]
    pub fn find(&self, key: &[Value]) -> Option<usize> {
        Some(self.slots[self.probe(key)]).filter(|&number| number != VACANT).map(|number| number.0 as usize)
    }

    /// The number of a key. Keys are numbered from 0 as they arrive.
    #[inline]
    pub fn number(&mut self, key: &[Value], budget: &Budget) -> Outcome<usize> {
        if let Some(number) = self.find(key) {
            return Ok(number);
        }
        if 3 * (self.count + 1) > 2 * self.mask {
            self.grow(budget)?;
        }
        self.place(Value(self.count as u32), key);
        self.count += 1;
        Ok(self.count - 1)
    }

    #[inline]
    fn place(&mut self, number: Value, key: &[Value]) {
        let start = self.probe(key);
        self.slots[start] = number;
        self.slots[start + 1..][..self.width].copy_from_slice(key);
    }

    #[cold]
    fn grow(&mut self, budget: &Budget) -> Outcome<()> {
        self.mask = (2 * self.mask + 1).max(7);
        let length = (self.mask + 1) * (1 + self.width);
        budget.grow(length * size_of::<Value>())?;
        let old = std::mem::replace(&mut self.slots, Vec::with_capacity(length));
        system::expect_filled(self.slots.as_ptr(), length);
        self.slots.resize(length, VACANT);
        for slot in old.chunks_exact(1 + self.width).filter(|slot| slot[0] != VACANT) {
            self.place(slot[0], &slot[1..]);
        }
        Ok(())
    }
}
