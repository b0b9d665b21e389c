//! Rows grouped by all columns but the last. A large table is split into shards, one for each thread.

use super::arena::Arena;
use super::arrays::make_room;
use super::blocks::{Block, Plain, Values};
use super::directory::Directory;
use super::set::Set;
use super::{system, Value};
use std::mem::MaybeUninit;

/// Neighbours stay together, which keeps direct addressing dense and the test of ownership predictable.
#[inline]
fn scatter(first_column: Value) -> u32 {
    (first_column.0 >> 4).wrapping_mul(0x9E37_79B1)
}

#[inline]
pub fn shard_of(first_column: Value, shards: usize) -> usize {
    ((scatter(first_column) as u64 * shards as u64) >> 32) as usize
}

/// What was new to a group.
#[derive(Clone, Copy)]
pub struct Addition {
    pub group: u32,
    pub key: u32,
    pub bits: u32,
}

const QUEUE: usize = 64;

/// Insertions that wait for their slots to arrive from memory.
struct Queue {
    count: usize,
    waiting: [MaybeUninit<Addition>; QUEUE],
}

/// Aligned so that no two threads write to one cache line.
#[derive(Default)]
#[repr(align(128))]
pub struct Shard {
    pub directory: Directory,
    sets: Vec<Set>,
    arena: Arena,
    /// The number of rows.
    pub size: usize,
    pub size_at_last_round: usize,
    /// Whether `additions` is kept.
    pub logs: bool,
    pub additions: Vec<Addition>,
    numbers: Vec<u32>,
}

impl Shard {
    pub fn new(key_width: usize, logs: bool) -> Shard {
        let mut shard = Shard::default();
        (shard.directory, shard.logs) = (Directory::new(key_width), logs);
        shard
    }

    #[inline]
    pub fn values(&self, group: usize) -> Values<'_> {
        self.sets[group].values()
    }

    /// Adds whole rows; or, given `sets`, the rows that have one of them in place of their last column.
    pub fn absorb(&mut self, rows: &[Value], sets: Option<&[Values]>) {
        let width = self.directory.width() + 1;
        // A round of one row has no cache misses to overlap.
        if rows.len() == width && sets.is_none() {
            let group = self.directory.add(&rows[..width - 1]);
            self.add_sets();
            return self.insert(group as u32, Block::of(rows[width - 1]));
        }
        let mut numbers = std::mem::take(&mut self.numbers);
        self.directory.add_all(rows, width, &mut numbers);
        self.add_sets();
        let mut queue = Queue { count: 0, waiting: [MaybeUninit::uninit(); QUEUE] };
        for (row, &group) in numbers.iter().enumerate() {
            if let Some(&ahead) = numbers.get(row + 16) {
                system::prefetch(self.sets.as_ptr().wrapping_add(ahead as usize));
            }
            if let Some(ahead) = numbers.get(row + 8).map(|&ahead| self.values(ahead as usize)) {
                if ahead.items() <= 16 {
                    ahead.prefetch();
                }
            }
            if let Some(ahead) = sets.and_then(|sets| sets.get(row + 8)) {
                ahead.prefetch();
            }
            match sets {
                None => self.unite(group, Plain(&rows[row * width + width - 1..][..1]).into(), &mut queue),
                Some(sets) => self.unite(group, sets[row], &mut queue),
            }
        }
        if queue.count > 0 {
            self.drain(&mut queue);
        }
        self.numbers = numbers;
    }

    /// Forgets all rows, of which none may be among the additions.
    pub fn clear(&mut self) {
        for set in &mut self.sets {
            set.clear(&mut self.arena);
        }
        self.sets.clear();
        self.directory.clear();
        (self.size, self.size_at_last_round) = (0, 0);
    }

    /// Deals the groups, and their additions, out to `count` new shards.
    pub fn split(&self, count: usize) -> Vec<Shard> {
        let mut shards: Vec<Shard> = (0..count).map(|_| Shard::new(self.directory.width(), false)).collect();
        for group in 0..self.sets.len() {
            let row = [self.directory.key(group), &[Value(0)]].concat();
            shards[shard_of(row[0], count)].absorb(&row, Some(&[self.values(group)]));
        }
        for shard in &mut shards {
            (shard.logs, shard.size_at_last_round) = (self.logs, shard.size);
        }
        for &addition in &self.additions {
            let key = self.directory.key(addition.group as usize);
            let shard = &mut shards[shard_of(key[0], count)];
            shard.additions.push(Addition { group: shard.directory.add(key) as u32, ..addition });
            shard.size_at_last_round -= addition.bits.count_ones() as usize;
        }
        shards
    }

    #[inline]
    fn add_sets(&mut self) {
        while self.sets.len() < self.directory.count() {
            make_room(&mut self.sets, 1);
            self.sets.push(Set::EMPTY);
        }
    }

    #[inline(always)]
    fn unite(&mut self, group: u32, values: Values, queue: &mut Queue) {
        let mut item = 0;
        while !self.sets[group as usize].is_hashed() {
            item = self.sets[group as usize].skip_known(values, item);
            if item == values.items() {
                return;
            }
            self.insert(group, values.block(item));
            item += 1;
        }
        for item in item..values.items() {
            let Block { key, bits } = values.block(item);
            self.sets[group as usize].prefetch(key);
            queue.waiting[queue.count % QUEUE].write(Addition { group, key, bits });
            queue.count += (bits != 0) as usize;
            if queue.count == QUEUE {
                self.drain(queue);
            }
        }
    }

    #[inline(never)]
    fn drain(&mut self, queue: &mut Queue) {
        for waiting in &queue.waiting[..std::mem::take(&mut queue.count)] {
            // SAFETY: the first `count` have been written.
            let Addition { group, key, bits } = unsafe { waiting.assume_init() };
            self.insert(group, Block { key, bits });
        }
    }

    #[inline(always)]
    fn insert(&mut self, group: u32, block: Block) {
        let bits = self.sets[group as usize].insert(block, &mut self.arena);
        if bits != 0 {
            self.size += if bits & (bits - 1) == 0 { 1 } else { bits.count_ones() as usize };
            if self.logs {
                make_room(&mut self.additions, 1);
                self.additions.push(Addition { group, key: block.key, bits });
            }
        }
    }
}

impl Drop for Shard {
    fn drop(&mut self) {
        if self.arena.has_large_tables() {
            for set in &mut self.sets {
                set.clear(&mut self.arena);
            }
        }
    }
}
