//! Rows grouped by all columns but the last. A large table is split into shards, one for each thread.

use super::arena::Arena;
use super::arrays::make_room;
use super::blocks::{Block, Shape, Values};
use super::directory::Directory;
use super::set::Set;
use super::{system, Value};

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

/// How many insertions wait for their slots to arrive from memory.
const QUEUE: usize = 64;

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
    queue: Vec<(u32, Block)>,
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
        let mut numbers = std::mem::take(&mut self.numbers);
        self.directory.add_all(rows, width, &mut numbers);
        self.add_sets();
        for (row, &group) in numbers.iter().enumerate() {
            if let Some(&ahead) = numbers.get(row + 12) {
                system::prefetch(self.sets.as_ptr().wrapping_add(ahead as usize));
            }
            match sets {
                None => self.offer(group, Block::of(rows[row * width + width - 1])),
                Some(sets) => {
                    if let Some(ahead) = sets.get(row + 6) {
                        ahead.prefetch();
                    }
                    self.unite(group, sets[row]);
                }
            }
        }
        self.drain();
        self.numbers = numbers;
    }

    /// Deals the groups, and their additions, out to `count` new shards.
    pub fn split(&self, count: usize) -> Vec<Shard> {
        let mut shards: Vec<Shard> = (0..count).map(|_| Shard::new(self.directory.width(), false)).collect();
        let mut places = Vec::with_capacity(self.sets.len());
        for group in 0..self.sets.len() {
            let key = self.directory.key(group);
            let owner = shard_of(key[0], count);
            let shard = &mut shards[owner];
            let number = shard.directory.add(key) as u32;
            shard.add_sets();
            shard.unite(number, self.values(group));
            places.push((owner, number));
        }
        for shard in &mut shards {
            shard.drain();
            (shard.logs, shard.size_at_last_round) = (self.logs, shard.size);
        }
        for &addition in &self.additions {
            let (owner, group) = places[addition.group as usize];
            shards[owner].additions.push(Addition { group, ..addition });
            shards[owner].size_at_last_round -= addition.bits.count_ones() as usize;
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
    fn unite(&mut self, group: u32, values: Values) {
        for &value in values.plain() {
            self.offer(group, Block::of(value));
        }
        let mut blocks = values.blocks();
        while !blocks.is_empty() {
            let (run, rest) =
                blocks.split_at(if values.shape() == Shape::Dense { blocks.len().min(8) } else { blocks.len() });
            if !(values.shape() == Shape::Dense && run.len() == 8 && self.sets[group as usize].covers(run)) {
                for &block in run.iter().filter(|block| block.bits != 0) {
                    self.offer(group, block);
                }
            }
            blocks = rest;
        }
    }

    #[inline(always)]
    fn offer(&mut self, group: u32, block: Block) {
        let set = &self.sets[group as usize];
        if !set.is_hashed() {
            return self.insert(group, block);
        }
        set.prefetch(block.key);
        self.queue.push((group, block));
        if self.queue.len() == QUEUE {
            self.drain();
        }
    }

    fn drain(&mut self) {
        for position in 0..self.queue.len() {
            let (group, block) = self.queue[position];
            self.insert(group, block);
        }
        self.queue.clear();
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
