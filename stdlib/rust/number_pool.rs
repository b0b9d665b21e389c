//! Gives each fraction and large integer a position.
//!
//! A number that is larger in size than all before it is new, so running totals and timestamps are just appended.
//! They form a sorted run, in which a thread finds one near the last that it found. All others are hashed.

use super::interner::{Apart, Interner};
use super::threads::lock;
use super::{Budget, Number, Outcome};
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::Mutex;

/// A double is its eight bytes. An integer has a ninth.
const INTEGER_BYTES: usize = 9;
const FINGERS: usize = 16;
/// After so many runs, numbers do not rise steadily, and those of up to twice the size are hashed.
const MOST_RUNS: usize = 256;
const TWICE: u64 = 1 << 52;
const FAR: u32 = 256;

pub struct NumberPool {
    interner: Interner,
    rise: Apart<Rise>,
    fingers: [Apart<Finger>; FINGERS],
}

#[derive(Default)]
struct Rise {
    /// No number is higher.
    highest: AtomicU64,
    /// Its first position, above the one after its last.
    run: AtomicU64,
    /// Held to change those two.
    ended_runs: Mutex<usize>,
}

/// Where a thread last looked in the run, and how often it had to go far from there. Threads may share one.
#[derive(Default)]
struct Finger {
    position: AtomicU32,
    far_searches: AtomicU32,
}

/// The bits of the number's size as a double, which are in the order of sizes.
#[inline]
fn height_of(number: Number) -> u64 {
    number.to_double().abs().to_bits()
}

impl NumberPool {
    pub fn new(limit: usize) -> NumberPool {
        let interner = Interner::new(limit, "fractions and large integers");
        NumberPool { interner, rise: Default::default(), fingers: Default::default() }
    }

    pub fn count(&self) -> usize {
        self.interner.count()
    }

    #[inline]
    pub fn get(&self, position: u32) -> Number {
        let bytes = self.interner.get(position as usize);
        let word = bytes.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        match bytes.len() {
            INTEGER_BYTES => Number::Integer(word as i64),
            _ => Number::Double(f64::from_bits(word)),
        }
    }

    #[inline(never)]
    pub fn intern(&self, number: Number, budget: &Budget) -> Outcome<u32> {
        let (word, length) = match number {
            Number::Integer(integer) => (integer as u64, INTEGER_BYTES),
            Number::Double(double) => (double.to_bits(), 8),
        };
        let (rise, height) = (&self.rise.0, height_of(number));
        if height > rise.highest.load(Acquire) {
            let mut ended_runs = lock(&rise.ended_runs);
            if height > rise.highest.load(Relaxed) {
                let position = self.interner.append_unlisted(word, length, budget)?;
                let (mut run, mut margin) = (self.run(), 0);
                if run.end != position {
                    self.end_run(budget)?;
                    run.start = position;
                    *ended_runs = (*ended_runs + 1) % MOST_RUNS;
                    margin = if *ended_runs == 0 { TWICE } else { 0 };
                }
                self.set_run(run.start..position + 1);
                rise.highest.store(height + margin, Release);
                return Ok(position);
            }
        }
        let run = self.run();
        if !run.is_empty() && height >= height_of(self.get(run.start)) {
            let position = self.search(height, run, budget)?;
            if self.get(position).compare(number).is_eq() {
                return Ok(position);
            }
        }
        self.interner.intern(&(word as u128).to_le_bytes()[..length], budget)
    }

    #[inline]
    fn run(&self) -> Range<u32> {
        let run = self.rise.0.run.load(Acquire);
        (run >> 32) as u32..run as u32
    }

    #[inline]
    fn set_run(&self, run: Range<u32>) {
        self.rise.0.run.store((run.start as u64) << 32 | run.end as u64, Release);
    }

    /// The last position of the run whose number is no higher than `height`. The first one's is not.
    fn search(&self, height: u64, run: Range<u32>, budget: &Budget) -> Outcome<u32> {
        // Threads have their stacks far apart.
        let stack = (&run as *const Range<u32> as usize >> 20) as u32;
        let finger = &self.fingers[(stack.wrapping_mul(0x9E37_79B1) >> 16) as usize % FINGERS].0;
        let is_higher = |position: u32| height_of(self.get(position)) > height;
        let mut low = finger.position.load(Relaxed).clamp(run.start, run.end - 1);
        let (mut high, mut step) = (low + 1, 1);
        while is_higher(low) {
            (low, high, step) = (low - step.min(low - run.start), low, step * 2);
        }
        while high < run.end && !is_higher(high) {
            (low, high, step) = (high, run.end.min(high + step), step * 2);
        }
        while high - low > 1 {
            let middle = (low + high) / 2;
            *(if is_higher(middle) { &mut high } else { &mut low }) = middle;
        }
        finger.position.store(low, Relaxed);
        // Searches that jump about soon cost more than hashing the whole run.
        if step > FAR && finger.far_searches.fetch_add(1, Relaxed) >= 64 + (run.end - run.start) / 16 {
            finger.far_searches.store(0, Relaxed);
            let _held = lock(&self.rise.0.ended_runs);
            self.end_run(budget)?;
        }
        Ok(low)
    }

    /// Hashes the run, and leaves an empty one. The caller holds the lock.
    fn end_run(&self, budget: &Budget) -> Outcome<()> {
        let run = self.run();
        for position in run.clone() {
            if position + 16 < run.end {
                self.interner.prefetch(self.interner.get(position as usize + 16));
            }
            self.interner.list(position, budget)?;
        }
        self.set_run(run.end..run.end);
        Ok(())
    }
}
