//! Counts the rows that repeat an earlier one, in a small part of the time and memory that a set of them would take.

use super::{Rows, Value};

/// A Bloom filter that keeps each hash in one word.
struct Filter(Vec<u64>);

impl Filter {
    fn new(count: usize) -> Filter {
        Filter(vec![0; (count / 4).next_power_of_two()])
    }

    /// The word of a hash, and its bits there.
    fn place(&self, hash: u64) -> (usize, u64) {
        let bits = 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63) | 1 << (hash >> 18 & 63);
        ((hash >> 32) as usize & (self.0.len() - 1), bits)
    }

    fn may_hold(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        self.0[word] & bits == bits
    }

    fn add(&mut self, hash: u64) {
        let (word, bits) = self.place(hash);
        self.0[word] |= bits;
    }
}

fn hash_row(row: &[Value]) -> u64 {
    let mix = |state: u64, bits: u32| {
        let product = (state ^ u64::from(bits)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ product >> 32
    };
    mix(row.iter().fold(0, |state, value| mix(state, value.0)), 0)
}

/// How many rows repeat an earlier one, and the position of the first that does.
pub fn count_repeats(rows: &Rows) -> (usize, usize) {
    let (mut seen, mut suspects, mut suspect_count) = (Filter::new(rows.len()), Filter::new(rows.len() / 16), 0);
    for hash in rows.iter().map(hash_row) {
        if seen.may_hold(hash) {
            suspects.add(hash);
            suspect_count += 1;
        }
        seen.add(hash);
    }
    if suspect_count == 0 {
        return (0, 0);
    }
    let positions: Vec<u32> =
        (0..rows.len() as u32).filter(|&at| suspects.may_hold(hash_row(rows.row(at as usize)))).collect();
    let mut slots = vec![u32::MAX; (2 * positions.len()).next_power_of_two()];
    let (mask, mut repeats, mut first) = (slots.len() - 1, 0, 0);
    for position in positions {
        let row = rows.row(position as usize);
        let mut slot = (hash_row(row) >> 8) as usize & mask;
        while slots[slot] != u32::MAX && rows.row(slots[slot] as usize) != row {
            slot = (slot + 1) & mask;
        }
        if slots[slot] != u32::MAX {
            first = if repeats == 0 { position as usize } else { first };
            repeats += 1;
        }
        slots[slot] = position;
    }
    (repeats, first)
}
