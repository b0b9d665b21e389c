//! Finds the values of one thread's string cells in batches, so that it waits for memory once and not for each.

use super::table_records::{word_at, EACH_BYTE};
use super::{system, Outcome, Pool, Value, ABSENT};

const BATCH: usize = 64;
const LONGEST_CACHED: usize = 23;
const MOST_SLOTS: usize = 1 << 17;

/// The bytes of a short string, zeros, and its length in the last byte.
type Key = [u64; 3];
const NO_KEY: Key = [0, 0, 0x7F << 56];
/// From `24 - n` on, it keeps the first `n` of 24 bytes.
static MASKS: [u8; 48] = {
    let (mut masks, mut at) = ([0; 48], 0);
    while at < 24 {
        masks[at] = 0xFF;
        at += 1;
    }
    masks
};

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slot {
    key: Key,
    value: Value,
}

#[derive(Clone, Copy)]
struct Waiting {
    key: Key,
    hash: usize,
    start: usize,
    end: usize,
    /// Where among the rows its value goes.
    target: usize,
}

pub struct Strings {
    /// Open addressing, never more than half full. It starts afresh when it grows.
    slots: Vec<Slot>,
    count: usize,
    waiting: Vec<Waiting>,
}

impl Strings {
    pub fn new() -> Strings {
        Strings { slots: vec![Slot { key: NO_KEY, value: ABSENT }; 128], count: 0, waiting: Vec::new() }
    }

    /// The slot that has the key, or the free one where it belongs.
    #[inline]
    fn find(&self, cell: &Waiting) -> usize {
        let mut at = cell.hash;
        loop {
            at &= self.slots.len() - 1;
            let Slot { key, value } = &self.slots[at];
            if (key[0] ^ cell.key[0]) | (key[1] ^ cell.key[1]) | (key[2] ^ cell.key[2]) == 0 || *value == ABSENT {
                return at;
            }
            at += 1;
        }
    }

    /// Takes the cell `text[start..end]` for later, unless it has a byte beyond ASCII.
    #[inline(always)]
    pub fn defer(&mut self, text: &[u8], start: usize, end: usize, target: usize) -> bool {
        let (length, mut key) = (end - start, NO_KEY);
        if length <= LONGEST_CACHED {
            let (bytes, mask) = (&text[start..start + 24], &MASKS[24 - length..48 - length]);
            let word = |at| word_at(bytes, at) & word_at(mask, at);
            key = [word(0), word(8), word(16) | (length as u64) << 56];
        } else if !text[start..end].is_ascii() {
            return false;
        }
        if (key[0] | key[1] | key[2]) & (EACH_BYTE << 7) != 0 {
            return false;
        }
        let mixed =
            key[0].wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ key[1].wrapping_mul(0xC2B2_AE3D_27D4_EB4F).rotate_left(21);
        let hash = ((mixed.rotate_left(32) ^ key[2]).wrapping_mul(0xD1B5_4A32_D192_ED03) >> 47) as usize;
        system::prefetch(self.slots.as_ptr().wrapping_add(hash & (self.slots.len() - 1)));
        self.waiting.push(Waiting { key, hash, start, end, target });
        true
    }

    /// Drops the cells from `start` on, whose row will be read again.
    pub fn forget(&mut self, start: usize) {
        while self.waiting.last().is_some_and(|cell| cell.start >= start) {
            self.waiting.pop();
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.waiting.len() >= BATCH
    }

    /// Puts the value of each waiting cell in its place. `text` must be the one that they were deferred with.
    #[inline(never)]
    pub fn settle(&mut self, pool: &Pool, text: &[u8], rows: &mut [Value]) -> Outcome<()> {
        // SAFETY: `defer` has seen that the cell is ASCII.
        let string = |cell: &Waiting| unsafe { std::str::from_utf8_unchecked(&text[cell.start..cell.end]) };
        let mut unknown = 0;
        for index in 0..self.waiting.len() {
            let cell = &self.waiting[index];
            let value = self.slots[self.find(cell)].value;
            rows[cell.target] = value;
            if value == ABSENT {
                pool.prefetch(string(cell));
                self.waiting[unknown] = *cell;
                unknown += 1;
            }
        }
        for index in 0..unknown {
            let cell = self.waiting[index];
            rows[cell.target] = pool.string(string(&cell))?;
            if cell.end - cell.start <= LONGEST_CACHED {
                self.remember(&cell, rows[cell.target]);
            }
        }
        self.waiting.clear();
        Ok(())
    }

    fn remember(&mut self, cell: &Waiting, value: Value) {
        if 2 * self.count >= self.slots.len() {
            if self.slots.len() == MOST_SLOTS {
                return;
            }
            let size = 4 * self.slots.len();
            self.slots = Vec::with_capacity(size);
            system::expect_filled(self.slots.as_ptr(), size);
            self.slots.resize(size, Slot { key: NO_KEY, value: ABSENT });
            self.count = 0;
        }
        let at = self.find(cell);
        self.count += usize::from(self.slots[at].value == ABSENT);
        self.slots[at] = Slot { key: cell.key, value };
    }
}
