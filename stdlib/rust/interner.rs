//! Numbers distinct byte strings densely. Only adding a new one takes a lock.

use super::threads::lock;
use super::{system, Budget, Fault, Outcome};
use std::ptr::null_mut;
use std::slice;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard};

/// Up to 15 bytes, zeros and the length in the last byte; or an address, and a length with `LONG` in the last byte.
/// Both words are little-endian.
type Entry = [u64; 2];

const INLINE: usize = 15;
const LONG: u64 = 0xFF << 56;
const SHARDS: usize = 32;
/// Segment `n` holds `FIRST_SEGMENT << n` entries, so entries never move.
const FIRST_SEGMENT: usize = 256;
const BLOCK_WORDS: usize = 4096;

pub struct Interner {
    segments: [AtomicPtr<Entry>; 24],
    tables: [AtomicPtr<Table>; SHARDS],
    shards: [Apart<Mutex<Shard>>; SHARDS],
    count: Apart<AtomicUsize>,
    owned_segments: Mutex<Vec<Vec<Entry>>>,
    limit: usize,
    what: &'static str,
}

/// Keeps what one thread writes off the cache lines that others read.
#[derive(Default)]
#[repr(align(64))]
pub struct Apart<T>(pub T);

/// Open addressing. A slot is 0, or half of a hash above one more than a position.
struct Table {
    slots: Vec<AtomicU64>,
}

#[derive(Default)]
struct Shard {
    count: usize,
    /// Outgrown tables stay, since another thread may be looking into one.
    tables: Vec<std::sync::Arc<Table>>,
    /// The bytes of long entries, in words so that they can hold values.
    blocks: Vec<Vec<u32>>,
}

#[inline]
fn mix(left: u64, right: u64) -> u64 {
    let product = (left ^ 0x9E37_79B9_7F4A_7C15) as u128 * (right ^ 0xD1B5_4A32_D192_ED03) as u128;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
fn load<const N: usize>(bytes: &[u8], at: usize) -> u64 {
    let mut word = [0; 8];
    word[..N].copy_from_slice(&bytes[at..at + N]);
    u64::from_le_bytes(word)
}

/// The words of a short entry, from overlapping loads: a copy of variable length would cost a call.
#[inline]
fn pack(bytes: &[u8]) -> Entry {
    let length = bytes.len();
    let (low, high) = match length {
        0 => (0, 0),
        1..=3 => {
            let byte = |at: usize| (bytes[at] as u64) << (8 * at);
            (byte(0) | byte(length / 2) | byte(length - 1), 0)
        }
        4..=8 => (load::<4>(bytes, 0) | load::<4>(bytes, length - 4) << (8 * (length - 4)), 0),
        _ => (load::<8>(bytes, 0), load::<8>(bytes, length - 8) >> (8 * (16 - length))),
    };
    [low, high | (length as u64) << 56]
}

#[inline]
fn hash(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if length <= INLINE {
        let words = pack(bytes);
        return mix(mix(words[0], words[1]), 0);
    }
    let mut state = length as u64;
    for at in (0..length - 16).step_by(16) {
        state = mix(load::<8>(bytes, at), load::<8>(bytes, at + 8) ^ state);
    }
    mix(mix(load::<8>(bytes, length - 16), load::<8>(bytes, length - 8) ^ state), 0)
}

impl Table {
    fn put(&self, slot: u64) {
        let mask = self.slots.len() - 1;
        let mut at = (slot >> 32) as usize & mask;
        while self.slots[at].load(Relaxed) != 0 {
            at = (at + 1) & mask;
        }
        self.slots[at].store(slot, Release);
    }
}

impl Interner {
    /// `what` names the entries in the fault for having more than `limit`.
    pub fn new(limit: usize, what: &'static str) -> Interner {
        Interner {
            segments: std::array::from_fn(|_| AtomicPtr::new(null_mut())),
            tables: Default::default(),
            shards: Default::default(),
            count: Default::default(),
            owned_segments: Default::default(),
            limit,
            what,
        }
    }

    pub fn count(&self) -> usize {
        self.count.0.load(Relaxed).min(self.limit)
    }

    #[inline]
    fn place(position: usize) -> (usize, usize) {
        let shifted = position + FIRST_SEGMENT;
        let top = shifted.ilog2();
        ((top - FIRST_SEGMENT.ilog2()) as usize, shifted - (1 << top))
    }

    #[inline]
    fn entry(&self, position: usize) -> &Entry {
        let (segment, offset) = Interner::place(position);
        // SAFETY: positions come from `intern`, which has written the entry; it never moves or changes.
        unsafe { &*self.segments[segment].load(Acquire).add(offset) }
    }

    /// The bytes at a position that `intern` has returned. They are aligned for `u32`.
    #[inline]
    pub fn get(&self, position: usize) -> &[u8] {
        let entry = self.entry(position);
        let high = u64::from_le(entry[1]);
        let (start, length) = if high >= LONG {
            (u64::from_le(entry[0]) as usize as *const u8, high & !LONG)
        } else {
            (entry.as_ptr() as *const u8, high >> 56)
        };
        // SAFETY: the bytes lie in the entry or in a block, and both live as long as `self`.
        unsafe { slice::from_raw_parts(start, length as usize) }
    }

    #[inline]
    pub fn intern(&self, bytes: &[u8], budget: &Budget) -> Outcome<u32> {
        let hash = hash(bytes);
        match self.find(bytes, hash) {
            Some(position) => Ok(position),
            None => self.add(bytes, hash, budget),
        }
    }

    /// Adds a new entry of `length` bytes, which are those of `word` and zeros. `intern` finds it only after `list`.
    #[inline]
    pub fn append_unlisted(&self, word: u64, length: usize, budget: &Budget) -> Outcome<u32> {
        self.append([word, (length as u64) << 56], budget)
    }

    pub fn list(&self, position: u32, budget: &Budget) -> Outcome<()> {
        let hash = hash(self.get(position as usize));
        self.with_room(hash, budget)?.list(hash, position);
        Ok(())
    }

    /// Starts to fetch the slot of `bytes`, so that a later `intern` need not wait for memory.
    #[inline]
    pub fn prefetch(&self, bytes: &[u8]) {
        let hash = hash(bytes);
        if let Some(table) = self.table(hash) {
            system::prefetch(&table.slots[(hash >> 32) as usize & (table.slots.len() - 1)]);
        }
    }

    #[inline]
    fn table(&self, hash: u64) -> Option<&Table> {
        // SAFETY: a shard keeps every table that it has published.
        unsafe { self.tables[hash as usize % SHARDS].load(Acquire).as_ref() }
    }

    /// Without the shard's lock it may miss an entry, but never finds a wrong one.
    #[inline]
    fn find(&self, bytes: &[u8], hash: u64) -> Option<u32> {
        let slots = &self.table(hash)?.slots;
        let mut at = (hash >> 32) as usize;
        loop {
            at &= slots.len() - 1;
            let slot = slots[at].load(Acquire);
            if slot == 0 {
                return None;
            }
            if slot >> 32 == hash >> 32 && self.holds(slot as u32 as usize - 1, bytes) {
                return Some(slot as u32 - 1);
            }
            at += 1;
        }
    }

    #[inline]
    fn holds(&self, position: usize, bytes: &[u8]) -> bool {
        if bytes.len() <= INLINE {
            *self.entry(position) == pack(bytes).map(u64::to_le)
        } else {
            self.get(position) == bytes
        }
    }

    #[inline(never)]
    fn add(&self, bytes: &[u8], hash: u64, budget: &Budget) -> Outcome<u32> {
        let mut shard = self.with_room(hash, budget)?;
        if let Some(position) = self.find(bytes, hash) {
            return Ok(position);
        }
        let entry = if bytes.len() <= INLINE { pack(bytes) } else { shard.keep(bytes, budget)? };
        let position = self.append(entry, budget)?;
        shard.list(hash, position);
        Ok(position)
    }

    /// The shard of a hash, locked, with room in its table for one more.
    #[inline]
    fn with_room(&self, hash: u64, budget: &Budget) -> Outcome<MutexGuard<'_, Shard>> {
        let index = hash as usize % SHARDS;
        let mut shard = lock(&self.shards[index].0);
        if shard.count * 3 >= self.table(hash).map_or(0, |table| table.slots.len() * 2) {
            self.grow(index, &mut shard, budget)?;
        }
        Ok(shard)
    }

    #[inline]
    fn append(&self, entry: Entry, budget: &Budget) -> Outcome<u32> {
        let position = self.count.0.fetch_add(1, Relaxed);
        if position >= self.limit {
            return Err(Fault::new(format!("a run can hold at most {} distinct {}", self.limit, self.what)));
        }
        let (segment, offset) = Interner::place(position);
        // SAFETY: the offset lies inside the segment, and no other thread has this position.
        unsafe { self.segment(segment).add(offset).write(entry.map(u64::to_le)) };
        if position & 4095 == 4095 {
            budget.grow(4096 * std::mem::size_of::<Entry>())?;
        }
        Ok(position as u32)
    }

    #[inline]
    fn segment(&self, index: usize) -> *mut Entry {
        if self.segments[index].load(Acquire).is_null() {
            let mut owned = lock(&self.owned_segments);
            if self.segments[index].load(Acquire).is_null() {
                let mut segment = Vec::with_capacity(FIRST_SEGMENT << index);
                system::expect_filled(segment.as_ptr(), segment.capacity());
                self.segments[index].store(segment.as_mut_ptr(), Release);
                owned.push(segment);
            }
        }
        self.segments[index].load(Acquire)
    }

    #[cold]
    fn grow(&self, index: usize, shard: &mut Shard, budget: &Budget) -> Outcome<()> {
        let old = shard.tables.last().map_or(&[][..], |table| &table.slots[..]);
        let size = (old.len() * if old.len() < 4096 { 4 } else { 2 }).max(16);
        budget.grow(size * 8)?;
        let table = std::sync::Arc::new(Table { slots: (0..size).map(|_| AtomicU64::new(0)).collect() });
        old.iter().map(|slot| slot.load(Relaxed)).filter(|&slot| slot != 0).for_each(|slot| table.put(slot));
        self.tables[index].store(&*table as *const Table as *mut Table, Release);
        // SAFETY: a thread that meets zeros in the old table takes the lock and looks again.
        unsafe { system::discard(old.as_ptr(), old.len()) };
        shard.tables.push(table);
        Ok(())
    }
}

impl Shard {
    fn list(&mut self, hash: u64, position: u32) {
        self.count += 1;
        self.tables[self.tables.len() - 1].put(hash >> 32 << 32 | (position as u64 + 1));
    }

    fn keep(&mut self, bytes: &[u8], budget: &Budget) -> Outcome<Entry> {
        let words = bytes.len().div_ceil(4);
        if self.blocks.last().map_or(0, |block| block.capacity() - block.len()) < words {
            budget.grow(words.max(BLOCK_WORDS) * 4)?;
            self.blocks.push(Vec::with_capacity(words.max(BLOCK_WORDS)));
        }
        let last = self.blocks.len() - 1;
        let block = &mut self.blocks[last];
        // SAFETY: the block has room, and every word is written before it counts. No slice of the block is made,
        // since other threads are reading its earlier entries.
        unsafe {
            let start = block.as_mut_ptr().add(block.len());
            start.add(words - 1).write(0);
            std::ptr::copy_nonoverlapping(bytes.as_ptr(), start as *mut u8, bytes.len());
            block.set_len(block.len() + words);
            Ok([start as usize as u64, LONG | bytes.len() as u64])
        }
    }
}
