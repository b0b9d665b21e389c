//! A set of values that adapts: one block in place, a hash table of blocks, or consecutive blocks when dense.

use super::arena::{Arena, LEAST_ORDER};
use super::blocks::{home, probe, Block, Shape, Values};
use super::system;
use std::slice;

/// So many consecutive blocks are compared in one step.
pub const RUN: usize = 8;

#[derive(Clone, Copy)]
union Place {
    only: Block,
    table: *mut Block,
}

/// Its table belongs to one arena, which every call must name and which must outlive it.
pub struct Set {
    place: Place,
    /// If dense, the key of the first block. If hashed, how many more blocks fit.
    first_or_room: u32,
    /// It has 2^order blocks; with 0, the block is in place.
    order: u8,
    hashed: bool,
}

// SAFETY: it owns its table, and changes only through `&mut`.
unsafe impl Send for Set {}
unsafe impl Sync for Set {}

impl Set {
    pub const EMPTY: Set =
        Set { place: Place { only: Block { key: 0, bits: 0 } }, first_or_room: 0, order: 0, hashed: false };

    #[inline]
    fn blocks(&self) -> &[Block] {
        // SAFETY: `order` tells which field is in use, and how long the table is.
        unsafe {
            slice::from_raw_parts(if self.order == 0 { &self.place.only } else { self.place.table }, 1 << self.order)
        }
    }

    #[inline]
    fn blocks_mut(&mut self) -> &mut [Block] {
        // SAFETY: as in `blocks`.
        unsafe {
            slice::from_raw_parts_mut(
                if self.order == 0 { &mut self.place.only } else { self.place.table },
                1 << self.order,
            )
        }
    }

    #[inline]
    pub fn values(&self) -> Values<'_> {
        Values::of_blocks(self.blocks(), if self.hashed { Shape::Hashed } else { Shape::Dense })
    }

    #[inline]
    pub fn is_hashed(&self) -> bool {
        self.hashed
    }

    /// For a hashed set.
    #[inline]
    pub fn prefetch(&self, key: u32) {
        system::prefetch(self.blocks().as_ptr().wrapping_add(home(self.blocks(), key)));
    }

    /// Adds a block that is not empty, and returns the bits that are new.
    #[inline(always)]
    pub fn insert(&mut self, block: Block, arena: &mut Arena) -> u32 {
        let hashed = self.hashed;
        let position =
            if hashed { probe(self.blocks(), block.key) } else { block.key.wrapping_sub(self.first_or_room) as usize };
        let Some(slot) = self.blocks_mut().get_mut(position) else {
            if self.order == 0 && self.blocks()[0].bits == 0 {
                (self.place.only, self.first_or_room) = (block, block.key);
            } else {
                self.rebuild(block, arena);
            }
            return block.bits;
        };
        let old = slot.bits;
        *slot = Block { key: block.key, bits: old | block.bits };
        if hashed {
            self.first_or_room -= (old == 0) as u32;
            if self.first_or_room == 0 {
                self.rebuild(block, arena);
            }
        }
        block.bits & !old
    }

    /// The first item from `item` on that may hold something new, for a set that is not hashed.
    /// Most of what a recursion derives is known, so this loop is the hottest.
    #[inline(always)]
    pub fn skip_known(&self, values: Values, mut item: usize) -> usize {
        let (own, first) = (self.blocks(), self.first_or_room);
        let is_known = |block: Block| {
            block.bits & own.get(block.key.wrapping_sub(first) as usize).map_or(!0, |own| !own.bits) == 0
        };
        let (plain, blocks) = (values.plain(), values.blocks());
        while item < plain.len() && is_known(Block::of(plain[item])) {
            item += 1;
        }
        while values.shape() == Shape::Dense && item + RUN <= blocks.len() {
            let run = &blocks[item..item + RUN];
            if !self.covers(run) {
                if let Some(offset) = run.iter().position(|&block| !is_known(block)) {
                    return item + offset;
                }
            }
            item += RUN;
        }
        while item < blocks.len() && is_known(blocks[item]) {
            item += 1;
        }
        item
    }

    /// Tests consecutive blocks in vector instructions. It may err towards `false`.
    #[inline]
    fn covers(&self, run: &[Block]) -> bool {
        let position = run[0].key.wrapping_sub(self.first_or_room) as usize;
        let word = |block: &Block| (block.bits as u64) << 32 | block.key as u64;
        match self.blocks().get(position..position + run.len()) {
            Some(own) => own.iter().zip(run).fold(0, |new, (own, run)| new | word(run) & !word(own)) == 0,
            None => false,
        }
    }

    /// Moves to the table that best suits the present blocks and `extra`.
    #[inline(never)]
    fn rebuild(&mut self, extra: Block, arena: &mut Arena) {
        let (mut used, mut least, mut greatest) = (!self.hashed as u32, extra.key, extra.key);
        for block in self.blocks() {
            let key = if block.bits == 0 { extra.key } else { block.key };
            used += (block.bits != 0) as u32;
            (least, greatest) = (least.min(key), greatest.max(key));
        }
        let order_for = |blocks: u32| blocks.next_power_of_two().trailing_zeros().max(LEAST_ORDER);
        let range = greatest - least + 1;
        let (hashed_order, dense_order) = (order_for(2 * used), order_for(range + range / 4));
        let hashed = dense_order > (hashed_order + 1).max(4);
        let order = if hashed { hashed_order } else { dense_order };
        let first = least.saturating_sub((1u32 << order).saturating_sub(range) / 2);

        let table = arena.take(order);
        // SAFETY: the arena gave us that many blocks, and we write them before we make the slice.
        let blocks = unsafe {
            for slot in 0..1 << order {
                table.add(slot as usize).write(Block { key: if hashed { 0 } else { first + slot }, bits: 0 });
            }
            slice::from_raw_parts_mut(table, 1 << order)
        };
        for block in self.blocks().iter().chain(&[extra]).filter(|block| block.bits != 0) {
            let slot = if hashed { probe(blocks, block.key) } else { (block.key - first) as usize };
            blocks[slot] = Block { key: block.key, bits: blocks[slot].bits | block.bits };
        }
        self.clear(arena);
        let first_or_room = if hashed { (3 << order) / 4 - used } else { first };
        *self = Set { place: Place { table }, first_or_room, order: order as u8, hashed };
    }

    pub fn clear(&mut self, arena: &mut Arena) {
        if self.order > 0 {
            // SAFETY: the table came from this arena, and we forget it at once.
            unsafe { arena.give_back(self.place.table, self.order as u32) };
        }
        *self = Set::EMPTY;
    }
}
