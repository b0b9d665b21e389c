//! The rows that the last round found, grouped by all columns but the last.

use super::arrays::make_room;
use super::blocks::{Block, Packed, Shape, Values};
use super::set::RUN;
use super::shard::Shard;
use super::Value;
use std::ops::Index;
use std::slice::from_raw_parts;

/// The new rows that share a key.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    key: &'a [Value],
    values: Values<'a>,
}

impl<'a> Group<'a> {
    #[inline]
    pub fn key(&self) -> &'a [Value] {
        self.key
    }

    #[inline]
    pub fn values(&self) -> Packed<'a> {
        Packed::new(self.values)
    }
}

impl Index<usize> for Group<'_> {
    type Output = Value;

    #[inline]
    fn index(&self, column: usize) -> &Value {
        &self.key[column]
    }
}

#[derive(Clone, Copy)]
struct Extent {
    start: u32,
    count: u32,
    shape: Shape,
}

/// One shard's part of a delta. It keeps its arrays from round to round.
#[derive(Default)]
#[repr(align(128))]
pub struct Delta {
    /// The number of rows.
    pub size: usize,
    key_width: usize,
    keys: Vec<Value>,
    extents: Vec<Extent>,
    blocks: Vec<Block>,
    /// The groups that have additions, and a counter for every group, which is 0 between rounds.
    touched: Vec<u32>,
    counters: Vec<u32>,
    scratch: Vec<u32>,
}

impl Delta {
    #[inline]
    pub fn clear(&mut self, key_width: usize) {
        (self.size, self.key_width) = (0, key_width);
        self.keys.clear();
        self.extents.clear();
    }

    /// Adds a group of one row.
    #[inline]
    pub fn push(&mut self, key: &[Value], value: Value) {
        self.blocks.truncate(self.extents.len());
        self.push_group(key, Extent { start: self.blocks.len() as u32, count: 1, shape: Shape::Loose });
        self.blocks.push(Block::of(value));
        self.size += 1;
    }

    #[inline]
    fn push_group(&mut self, key: &[Value], extent: Extent) {
        for &value in key {
            self.keys.push(value);
        }
        self.extents.push(extent);
    }

    /// Puts a row in the place of the only one.
    #[inline]
    pub fn replace(&mut self, row: &[Value]) {
        self.keys.iter_mut().zip(row).for_each(|(cell, &value)| *cell = value);
        self.blocks[0] = Block::of(row[self.key_width]);
    }

    /// Becomes the shard's additions, by a counting sort on their groups.
    pub fn take(&mut self, shard: &mut Shard) {
        self.clear(shard.directory.width());
        self.size = shard.size - std::mem::replace(&mut shard.size_at_last_round, shard.size);
        let additions = &mut shard.additions;
        if self.blocks.len() < additions.len() {
            self.blocks.clear();
            make_room(&mut self.blocks, additions.len());
            self.blocks.resize(additions.len(), Block::default());
        }
        if let [only] = additions[..] {
            self.blocks[0] = Block { key: only.key, bits: only.bits };
            self.push_group(
                shard.directory.key(only.group as usize),
                Extent { start: 0, count: 1, shape: Shape::Loose },
            );
            return additions.clear();
        }
        self.counters.resize(shard.directory.count(), 0);
        let mut touched = std::mem::take(&mut self.touched);
        for addition in additions.iter() {
            let counter = &mut self.counters[addition.group as usize];
            if *counter == 0 {
                touched.push(addition.group);
            }
            *counter += 1;
        }
        // Keys that lie close together tend to reach rows that do.
        shard.directory.arrange(&mut touched, &self.counters);
        let mut start = 0;
        for &group in &touched {
            start += std::mem::replace(&mut self.counters[group as usize], start);
        }
        for addition in additions.drain(..) {
            let counter = &mut self.counters[addition.group as usize];
            self.blocks[*counter as usize] = Block { key: addition.key, bits: addition.bits };
            *counter += 1;
        }
        start = 0;
        for group in touched.drain(..) {
            let end = std::mem::take(&mut self.counters[group as usize]);
            let (count, shape) = merge(&mut self.blocks[start as usize..end as usize], &mut self.scratch);
            self.push_group(shard.directory.key(group as usize), Extent { start, count: count as u32, shape });
            start = end;
        }
        self.touched = touched;
    }
}

/// Joins blocks with equal keys where that is cheap, so that later unions move more values a step.
/// Returns how many blocks are left, and their shape.
#[inline]
fn merge(blocks: &mut [Block], scratch: &mut Vec<u32>) -> (usize, Shape) {
    if blocks.len() <= 2 {
        return (blocks.len(), Shape::Loose);
    }
    let (least, greatest) =
        blocks.iter().fold((u32::MAX, 0), |(low, high), block| (low.min(block.key), high.max(block.key)));
    let range = (greatest - least) as usize + 1;
    let mut count = 0;
    if range <= 4 * blocks.len() {
        // This also sorts them, so the next round reads its indexes in order.
        scratch.clear();
        scratch.resize(range, 0);
        for block in blocks.iter() {
            scratch[(block.key - least) as usize] |= block.bits;
        }
        let dense =
            range >= RUN && range <= blocks.len() && scratch.iter().filter(|&&bits| bits == 0).count() <= range / 4;
        for (&bits, key) in scratch.iter().zip(least..) {
            blocks[count] = Block { key, bits };
            count += (dense | (bits != 0)) as usize;
        }
        return (count, if dense { Shape::Dense } else { Shape::Loose });
    }
    // Where each key was last seen. A stale guess fails the comparison.
    const GUESSES: usize = 1024;
    if scratch.len() < GUESSES {
        scratch.resize(GUESSES, 0);
    }
    for position in 0..blocks.len() {
        let block = blocks[position];
        let guess = &mut scratch[block.key as usize % GUESSES];
        if (*guess as usize) < count && blocks[*guess as usize].key == block.key {
            blocks[*guess as usize].bits |= block.bits;
        } else {
            (*guess, blocks[count]) = (count as u32, block);
            count += 1;
        }
    }
    (count, Shape::Loose)
}

/// The groups of all parts of a delta.
pub struct Groups<'a> {
    parts: &'a [Delta],
    position: usize,
}

impl<'a> Groups<'a> {
    #[inline]
    pub fn new(parts: &'a [Delta]) -> Groups<'a> {
        Groups { parts, position: 0 }
    }
}

impl<'a> Iterator for Groups<'a> {
    type Item = Group<'a>;

    #[inline]
    fn next(&mut self) -> Option<Group<'a>> {
        loop {
            let [part, rest @ ..] = self.parts else { return None };
            if self.position < part.extents.len() {
                // SAFETY: each extent has its key and its blocks. Checks would be inlined into every recursive rule.
                let (key, blocks, shape) = unsafe {
                    let extent = &*part.extents.as_ptr().add(self.position);
                    let key = from_raw_parts(part.keys.as_ptr().add(self.position * part.key_width), part.key_width);
                    (
                        key,
                        from_raw_parts(part.blocks.as_ptr().add(extent.start as usize), extent.count as usize),
                        extent.shape,
                    )
                };
                self.position += 1;
                return Some(Group { key, values: Values::of_blocks(blocks, shape) });
            }
            (self.parts, self.position) = (rest, 0);
        }
    }
}
