//! Read-only views of sets of values, and the loops over them.

use super::{system, Value};
use std::marker::PhantomData;
use std::slice;

/// Up to 32 values that differ only in their last five bits. With no bits it is an empty slot.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(C, align(8))]
pub struct Block {
    pub key: u32,
    pub bits: u32,
}

impl Block {
    #[inline]
    pub fn of(value: Value) -> Block {
        Block { key: value.0 >> 5, bits: 1 << (value.0 & 31) }
    }
}

/// How the items of a set lie in memory.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u32)]
pub enum Shape {
    /// Not blocks but values; in ascending order of their bits if there are more than `FEW`.
    Plain,
    /// Blocks in any order, with no value twice.
    Loose,
    /// A hash table of blocks.
    Hashed,
    /// Blocks with consecutive keys.
    Dense,
}

/// So few values are searched quicker than they are sorted.
pub const FEW: usize = 16;

/// The slot of a hash table that holds `key`, or the empty one where it belongs.
#[inline]
pub fn probe(table: &[Block], key: u32) -> usize {
    let mut slot = home(table, key);
    let mut probes = 0;
    while (table[slot].key != key) & (table[slot].bits != 0) {
        // Long steps leave the clusters that form when one table is poured into another in slot order.
        probes += 1;
        slot = (slot + if probes < 8 { 1 } else { key as usize * 2 + 1 }) & (table.len() - 1);
    }
    slot
}

#[inline]
pub fn home(table: &[Block], key: u32) -> usize {
    ((key.wrapping_mul(0x9E37_79B1) as u64 * table.len() as u64) >> 32) as usize
}

/// A set of any shape.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    start: *const u32,
    /// The number of items above the shape, in one word so that a view travels in two registers.
    extent: u64,
    owner: PhantomData<&'a [Block]>,
}

// SAFETY: it is a shared slice.
unsafe impl Send for Values<'_> {}
unsafe impl Sync for Values<'_> {}

impl<'a> Values<'a> {
    #[inline]
    fn new(start: *const u32, count: usize, shape: Shape) -> Values<'a> {
        Values { start, extent: (count as u64) << 2 | shape as u64, owner: PhantomData }
    }

    #[inline]
    pub fn of_blocks(blocks: &'a [Block], shape: Shape) -> Values<'a> {
        Values::new(blocks.as_ptr().cast(), blocks.len(), shape)
    }

    /// # Safety
    /// The result must not be read after the set has changed.
    #[inline]
    pub unsafe fn detached(self) -> Values<'static> {
        Values { start: self.start, extent: self.extent, owner: PhantomData }
    }

    /// How many values or blocks a loop visits.
    #[inline]
    pub fn items(self) -> usize {
        (self.extent >> 2) as usize
    }

    #[inline]
    pub fn shape(self) -> Shape {
        match self.extent & 3 {
            0 => Shape::Plain,
            1 => Shape::Loose,
            2 => Shape::Hashed,
            _ => Shape::Dense,
        }
    }

    /// Fetches the start.
    #[inline]
    pub fn prefetch(self) {
        system::prefetch(self.start);
        if self.items() > 8 {
            system::prefetch(self.start.wrapping_add(16));
        }
    }

    /// Empty unless the shape is `Plain`.
    #[inline]
    pub fn plain(self) -> &'a [Value] {
        let count = if self.shape() == Shape::Plain { self.items() } else { 0 };
        // SAFETY: a plain view was made from such a slice.
        unsafe { slice::from_raw_parts(self.start.cast(), count) }
    }

    /// Empty if the shape is `Plain`.
    #[inline]
    pub fn blocks(self) -> &'a [Block] {
        if self.shape() == Shape::Plain {
            return &[];
        }
        // SAFETY: any other view was made from such a slice.
        unsafe { slice::from_raw_parts(self.start.cast(), self.items()) }
    }

    #[inline]
    pub fn block(self, item: usize) -> Block {
        self.plain().get(item).map_or_else(|| self.blocks()[item], |&value| Block::of(value))
    }

    /// Those of the block's bits that the set holds.
    #[inline]
    pub fn common(self, block: Block) -> u32 {
        let blocks = self.blocks();
        block.bits
            & match self.shape() {
                Shape::Hashed => blocks[probe(blocks, block.key)].bits,
                Shape::Dense => {
                    blocks.get(block.key.wrapping_sub(blocks[0].key) as usize).map_or(0, |found| found.bits)
                }
                _ => blocks.iter().filter(|found| found.key == block.key).fold(0, |bits, found| bits | found.bits),
            }
    }

    pub fn contains(self, value: Value) -> bool {
        match self.shape() {
            Shape::Plain if self.items() <= FEW => self.plain().contains(&value),
            Shape::Plain => self.plain().binary_search(&value).is_ok(),
            _ => self.common(Block::of(value)) != 0,
        }
    }
}

/// The values of a frozen index, or of an intersection.
#[derive(Clone, Copy)]
pub struct Plain<'a>(pub &'a [Value]);

impl Iterator for Plain<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        let [first, rest @ ..] = self.0 else { return None };
        self.0 = rest;
        Some(*first)
    }
}

impl<'a> From<Plain<'a>> for Values<'a> {
    #[inline]
    fn from(plain: Plain<'a>) -> Values<'a> {
        Values::new(plain.0.as_ptr().cast(), plain.0.len(), Shape::Plain)
    }
}

/// The values of a delta or of a growing index.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    /// The blocks that are not yet begun.
    rest: Values<'a>,
    current: Block,
}

impl<'a> Packed<'a> {
    /// Of any shape but `Plain`.
    #[inline]
    pub(super) fn new(values: Values<'a>) -> Packed<'a> {
        Packed { rest: values, current: Block { key: 0, bits: 0 } }
    }
}

impl Iterator for Packed<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        while self.current.bits == 0 {
            if self.rest.extent < 4 {
                return None;
            }
            // SAFETY: at least one block is left.
            unsafe {
                self.current = *self.rest.start.cast();
                self.rest.start = self.rest.start.add(2);
            }
            self.rest.extent -= 4;
        }
        let value = Value(self.current.key << 5 | self.current.bits.trailing_zeros());
        self.current.bits &= self.current.bits - 1;
        Some(value)
    }
}

impl<'a> From<Packed<'a>> for Values<'a> {
    #[inline]
    fn from(packed: Packed<'a>) -> Values<'a> {
        packed.rest
    }
}
