//! Drops equal rows from a list, and tells cheaply when that is not worth doing.

use super::arrays::filled;
use super::directory::Directory;
use super::{system, Budget, Outcome, Rows, Value};

const BATCH: usize = 256;

/// How many rows were dropped, and the cells of the first.
#[derive(Default)]
pub struct Repeats {
    pub count: usize,
    pub example: Vec<Value>,
}

/// A Bloom filter that keeps each hash in one word.
struct Filter(Vec<u64>);

impl Filter {
    fn new(count: usize) -> Filter {
        Filter(filled(count / 4 + 1, 0))
    }

    /// Hashes a batch of rows, and fetches their words.
    fn prepare(&self, batch: &[Value], width: usize, hashes: &mut Vec<u64>) {
        let mix = |state: u64, bits: u32| {
            let product = (state ^ u64::from(bits)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            product ^ product >> 32
        };
        hashes.clear();
        hashes.extend(
            batch.chunks_exact(width).map(|row| mix(row.iter().fold(0, |state, value| mix(state, value.0)), 0)),
        );
        hashes.iter().for_each(|&hash| system::prefetch(&self.0[self.place(hash).0]));
    }

    /// The word of a hash, and its bits there.
    fn place(&self, hash: u64) -> (usize, u64) {
        let bits = 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63) | 1 << (hash >> 18 & 63);
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, bits)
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

/// Keeps the first of equal rows, in their order.
/// A filter finds the few that may have a twin, in a small part of the time and memory that a set would take.
pub fn drop_repeats(rows: &mut Rows, budget: &Budget) -> Outcome<Repeats> {
    let (mut repeats, width) = (Repeats::default(), rows.width);
    if rows.iter().zip(rows.iter().skip(1)).all(|(row, next)| row < next) {
        return Ok(repeats);
    }
    budget.grow(rows.len() * 3)?;
    let (mut seen, mut suspects, mut hashes) = (Filter::new(rows.len()), Filter::new(rows.len() / 16), Vec::new());
    for batch in rows.values.chunks(BATCH * width) {
        seen.prepare(batch, width, &mut hashes);
        for &hash in &hashes {
            (if seen.may_hold(hash) { &mut suspects } else { &mut seen }).add(hash);
        }
    }
    let (mut known, mut suspected, mut numbers, mut kept) = (Directory::new(width), Vec::new(), Vec::new(), 0);
    for first in (0..rows.values.len()).step_by(BATCH * width) {
        let batch = &rows.values[first..rows.values.len().min(first + BATCH * width)];
        suspects.prepare(batch, width, &mut hashes);
        suspected.clear();
        for (row, _) in batch.chunks_exact(width).zip(&hashes).filter(|&(_, &hash)| suspects.may_hold(hash)) {
            suspected.extend_from_slice(row);
        }
        let mut next_new = known.count();
        known.add_all(&suspected, width, &mut numbers);
        budget.grow((known.count() - next_new) * (4 * width + 16))?;
        let mut numbers = numbers.iter();
        for (&hash, start) in hashes.iter().zip((first..).step_by(width)) {
            if suspects.may_hold(hash) {
                if numbers.next() != Some(&(next_new as u32)) {
                    if repeats.count == 0 {
                        repeats.example = rows.values[start..start + width].to_vec();
                    }
                    repeats.count += 1;
                    continue;
                }
                next_new += 1;
            }
            if kept != start {
                rows.values.copy_within(start..start + width, kept);
            }
            kept += width;
        }
    }
    rows.values.truncate(kept);
    if rows.values.capacity() / 4 > kept {
        rows.values.shrink_to_fit();
    }
    Ok(repeats)
}

/// Whether a sample suggests that a row has well under one twin on average, so that repeats add little to any join.
/// Among 8√n of n rows, one twin for each row would show as 32 equal pairs.
pub fn repeats_are_rare(rows: &Rows) -> bool {
    let count = rows.len();
    if count < 1 << 14 {
        return false;
    }
    let (mut positions, mut sample) = (Directory::new(1), Directory::new(rows.width));
    let mut random = 1u64;
    for _ in 0..8 * (count as f64).sqrt() as usize {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let position = (((random >> 32) * count as u64) >> 32) as usize;
        positions.add(&[Value(position as u32)]);
        sample.add(rows.row(position));
    }
    positions.count() - sample.count() < 4
}
