//! The least or greatest value for each key.
//!
//! Improvements enter the delta best first, which makes shortest paths Dijkstra's algorithm. That order alone can
//! take exponential time when values improve along a path, so a key enters once in each phase, and a later
//! improvement waits for the next. There are no more phases than plain rounds would be.

use super::arrays::make_room;
use super::delta::Delta;
use super::directory::Directory;
use super::{system, Pool, Rows, Value};
use std::cmp::Ordering;

/// In place of a phase: the key is listed for the next one.
const WAITING: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Standing {
    value: Value,
    /// The phase in which the key last entered the delta.
    phase: u32,
}

#[derive(Clone, Copy)]
struct Candidate {
    value: Value,
    key: u32,
}

#[derive(Default)]
pub struct Best {
    pub directory: Directory,
    standings: Vec<Standing>,
    least: bool,
    recursive: bool,
    phase: u32,
    /// A binary heap, which may hold values that have since been beaten.
    pending: Vec<Candidate>,
    beaten_pops: usize,
    /// Keys that reached `released`, the value of the last delta, afterwards. They need no heap.
    level: Vec<u32>,
    released: Value,
    waiting: Vec<u32>,
    numbers: Vec<u32>,
}

#[inline]
fn beats(pool: &Pool, least: bool, value: Value, other: Value) -> bool {
    let (low, high) = if least { (value, other) } else { (other, value) };
    if low.both_small(high) {
        low < high
    } else {
        pool.compare(low, high) == Ordering::Less
    }
}

impl Best {
    pub fn new(key_width: usize, least: bool, recursive: bool) -> Best {
        Best { directory: Directory::new(key_width), least, recursive, phase: 1, ..Best::default() }
    }

    pub fn list(&self, rows: &mut Rows) {
        for (key, standing) in self.standings.iter().enumerate() {
            rows.values.extend(self.directory.key(key).iter().chain(&[standing.value]));
        }
    }

    /// Returns how many of the rows were improvements.
    pub fn absorb(&mut self, pool: &Pool, rows: &[Value]) -> usize {
        let width = self.directory.width() + 1;
        self.directory.add_all(rows, width, &mut self.numbers);
        let mut improvements = 0;
        for row in 0..self.numbers.len() {
            if let Some(&ahead) = self.numbers.get(row + 12) {
                system::prefetch(self.standings.as_ptr().wrapping_add(ahead as usize));
            }
            let (key, value) = (self.numbers[row], rows[row * width + width - 1]);
            if key as usize == self.standings.len() {
                make_room(&mut self.standings, 1);
                self.standings.push(Standing { value, phase: 0 });
            } else if !beats(pool, self.least, value, self.standings[key as usize].value) {
                continue;
            }
            improvements += 1;
            let standing = &mut self.standings[key as usize];
            standing.value = value;
            if standing.phase == self.phase {
                standing.phase = WAITING;
                self.waiting.push(key);
            } else if self.recursive && standing.phase != WAITING {
                if value == self.released {
                    self.level.push(key);
                } else {
                    self.push(pool, Candidate { value, key });
                }
            }
        }
        improvements
    }

    /// Makes the keys with the best pending value the delta. It is empty only if nothing is pending.
    pub fn release(&mut self, pool: &Pool, delta: &mut Delta) {
        delta.clear(self.directory.width());
        for position in 0..self.level.len() {
            self.release_key(self.level[position] as usize, delta);
        }
        self.level.clear();
        while delta.size == 0 {
            if self.beaten_pops > 64 + self.pending.len() / 16 {
                self.drop_beaten(pool);
            }
            if self.pending.is_empty() {
                self.start_phase(pool);
            }
            let Some(&Candidate { value, .. }) = self.pending.first() else { return };
            self.released = value;
            while self.pending.first().is_some_and(|best| best.value == value) {
                let key = self.pop(pool).key as usize;
                self.beaten_pops += (self.standings[key].value != value) as usize;
                self.release_key(key, delta);
            }
            if delta.size > 0 {
                self.beaten_pops = 0;
            }
        }
    }

    #[inline]
    fn release_key(&mut self, key: usize, delta: &mut Delta) {
        if self.standings[key].value == self.released {
            self.standings[key].phase = self.phase;
            delta.push(self.directory.key(key), self.released);
        }
    }

    /// One pass is cheaper than the many more pops that a long row of beaten values foretells.
    fn drop_beaten(&mut self, pool: &Pool) {
        for candidate in std::mem::take(&mut self.pending) {
            if self.standings[candidate.key as usize].value == candidate.value {
                self.push(pool, candidate);
            }
        }
        self.beaten_pops = 0;
    }

    fn start_phase(&mut self, pool: &Pool) {
        // After a wrap, a key may wait needlessly, which does no harm.
        self.phase = self.phase % (WAITING - 1) + 1;
        while let Some(key) = self.waiting.pop() {
            self.standings[key as usize].phase = 0;
            self.push(pool, Candidate { value: self.standings[key as usize].value, key });
        }
    }

    #[inline]
    fn push(&mut self, pool: &Pool, candidate: Candidate) {
        self.pending.push(candidate);
        self.rise(pool, self.pending.len() - 1, candidate);
    }

    #[inline]
    fn rise(&mut self, pool: &Pool, mut hole: usize, candidate: Candidate) {
        while hole > 0 && beats(pool, self.least, candidate.value, self.pending[(hole - 1) / 2].value) {
            self.pending[hole] = self.pending[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.pending[hole] = candidate;
    }

    /// Sinks the hole to the bottom first, which needs no branch that is hard to predict.
    fn pop(&mut self, pool: &Pool) -> Candidate {
        let (least, heap) = (self.least, &mut self.pending[..]);
        let (best, end) = (heap[0], heap.len() - 1);
        let mut hole = 0;
        while 2 * hole + 2 <= end {
            let child = 2 * hole + 1 + beats(pool, least, heap[2 * hole + 2].value, heap[2 * hole + 1].value) as usize;
            heap[hole] = heap[child];
            hole = child;
        }
        let last = heap[end];
        if hole < end {
            self.rise(pool, hole, last);
        }
        self.pending.truncate(end);
        best
    }
}
