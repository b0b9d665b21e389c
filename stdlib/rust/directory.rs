//! Numbers keys of one width in the order of their arrival.
//! Single values that lie close together are addressed directly; all other keys are hashed.

use super::arrays::{filled, make_room, zeros};
use super::{system, Value};

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// One more than the key's number, or 0 in an empty slot.
    entry: u32,
}

#[derive(Default)]
pub struct Directory {
    width: usize,
    count: usize,
    keys: Vec<Value>,
    /// The entry of each value from `first` on.
    window: Vec<u32>,
    first: u32,
    slots: Vec<Slot>,
    /// How many more slots may be filled, and whether any is.
    room: usize,
    has_hashed: bool,
}

/// One to one for a single value, whose key therefore needs no comparing.
#[inline]
fn hash(key: &[Value]) -> u32 {
    key.iter().fold(0, |hash: u32, value| {
        let mixed = (hash.rotate_left(15) ^ value.0).wrapping_mul(0x85EB_CA6B);
        (mixed ^ mixed >> 15).wrapping_mul(0xC2B2_AE35)
    })
}

/// Integers, strings and other numbers lie far apart, and only one kind can be dense.
#[inline]
fn kind(value: Value) -> u32 {
    (value.0 >> 30).max(1)
}

impl Directory {
    pub fn new(width: usize) -> Directory {
        Directory { width, ..Directory::default() }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn key(&self, number: usize) -> &[Value] {
        &self.keys[number * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, key: &[Value]) -> Option<usize> {
        let entry = match self.window_position(key) {
            Some(position) => self.window[position],
            None if self.slots.is_empty() => 0,
            None => self.slots[self.probe(key, hash(key))].entry,
        };
        (entry as usize).checked_sub(1)
    }

    /// The key's number, which is `count()` if the key is new.
    #[inline]
    pub fn add(&mut self, key: &[Value]) -> usize {
        let Some(position) = self.window_position(key) else { return self.add_hashed(key) };
        if self.window[position] == 0 {
            self.window[position] = self.append(key);
        }
        self.window[position] as usize - 1
    }

    /// Adds the key at the start of each row, and lists their numbers. Cache misses overlap here, as they cannot in `add`.
    pub fn add_all(&mut self, rows: &[Value], stride: usize, numbers: &mut Vec<u32>) {
        let width = self.width;
        let is_large = self.slots.len() + self.window.len() > 1 << 15;
        let (mut start, mut number) = (0, 0);
        numbers.clear();
        while start < rows.len() {
            let key = &rows[start..start + width];
            if is_large {
                if let Some(ahead) = rows.get(start + 16 * stride..start + 16 * stride + width) {
                    self.prefetch(ahead);
                }
            }
            if start == 0 || width == 1 || !same(key, &rows[start - stride..]) {
                number = self.add(key) as u32;
            }
            numbers.push(number);
            start += stride;
        }
    }

    /// Puts the numbers of the keys that have a count into the order of the keys, where that is cheap.
    pub fn arrange(&self, numbers: &mut [u32], counts: &[u32]) {
        if self.window.is_empty() || numbers.len() < 256 + self.window.len() / 64 {
            return;
        }
        let mut next = 0;
        for position in 0..numbers.len() {
            numbers[next] = numbers[position];
            next += self.window_position(self.key(numbers[position] as usize)).is_none() as usize;
        }
        for &entry in &self.window {
            let Some(number) = numbers.get_mut(next) else { return };
            *number = entry.saturating_sub(1);
            next += ((entry != 0) & (counts[*number as usize] != 0)) as usize;
        }
    }

    /// Forgets all keys, and prepares for as many again.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.window.clear();
        let room = 2 * std::mem::take(&mut self.count) + 8;
        self.clear_slots(room);
    }

    #[inline]
    fn prefetch(&self, key: &[Value]) {
        match self.window_position(key) {
            Some(position) => system::prefetch(&self.window[position]),
            None => system::prefetch(self.slots.as_ptr().wrapping_add(self.home(hash(key)))),
        }
    }

    #[inline]
    fn window_position(&self, key: &[Value]) -> Option<usize> {
        let position = key.first()?.0.wrapping_sub(self.first) as usize;
        (position < self.window.len()).then_some(position)
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((hash as u64 * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn probe(&self, key: &[Value], hash: u32) -> usize {
        let mut position = self.home(hash);
        loop {
            let slot = self.slots[position];
            if slot.entry == 0 || slot.hash == hash && (key.len() == 1 || same(key, self.key(slot.entry as usize - 1)))
            {
                return position;
            }
            position = if position + 1 == self.slots.len() { 0 } else { position + 1 };
        }
    }

    #[inline]
    fn append(&mut self, key: &[Value]) -> u32 {
        make_room(&mut self.keys, key.len());
        for &value in key {
            self.keys.push(value);
        }
        self.count += 1;
        self.count as u32
    }

    fn add_hashed(&mut self, key: &[Value]) -> usize {
        if self.room == 0 {
            self.grow();
            return self.add(key);
        }
        if !self.has_hashed && !self.window.is_empty() && self.stretch_window(key[0]) {
            return self.add(key);
        }
        self.has_hashed = true;
        let hash = hash(key);
        let position = self.probe(key, hash);
        if self.slots[position].entry == 0 {
            self.slots[position] = Slot { hash, entry: self.append(key) };
            self.room -= 1;
        }
        self.slots[position].entry as usize - 1
    }

    fn clear_slots(&mut self, room: usize) {
        (self.room, self.has_hashed) = (room, false);
        self.slots = filled(room + room * 2 / 3 + 1, Slot::default());
    }

    fn place(&mut self, slot: Slot) {
        let mut position = self.home(slot.hash);
        while self.slots[position].entry != 0 {
            position = if position + 1 == self.slots.len() { 0 } else { position + 1 };
        }
        self.slots[position] = slot;
        self.has_hashed = true;
        self.room -= 1;
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::take(&mut self.slots);
        let Some((first, size)) = self.dense_window() else {
            self.clear_slots(old.len() * 6 / 5 + 8);
            return old.iter().filter(|slot| slot.entry != 0).for_each(|&slot| self.place(slot));
        };
        (self.first, self.window) = (first, zeros(size));
        let mut outside = Vec::new();
        for (&key, entry) in self.keys.iter().zip(1..) {
            match self.window.get_mut(key.0.wrapping_sub(first) as usize) {
                Some(place) => *place = entry,
                None => outside.push(Slot { hash: hash(&[key]), entry }),
            }
        }
        // Room for a share of all keys pays for the pass over them that the next growth makes.
        self.clear_slots(2 * outside.len() + self.count / 32 + 4);
        outside.iter().for_each(|&slot| self.place(slot));
    }

    /// Keys that count upwards need no rebuilding.
    fn stretch_window(&mut self, key: Value) -> bool {
        let (size, more) = (self.window.len(), self.window.len() / 4);
        let fits = (key.0.wrapping_sub(self.first) as usize) < size + more && size <= 8 * self.count;
        if fits {
            make_room(&mut self.window, more);
            self.window.resize(size + more, 0);
        }
        fits
    }

    /// The start and size of a window over all keys of one kind, with margins, if they are dense enough.
    fn dense_window(&self) -> Option<(u32, usize)> {
        let dense_kind = kind(*self.keys.get(self.count / 2).filter(|_| self.width == 1)?);
        let (mut count, mut least, mut greatest) = (0, u32::MAX, 0);
        for key in self.keys.iter().filter(|&&key| kind(key) == dense_kind) {
            (count, least, greatest) = (count + 1, least.min(key.0), greatest.max(key.0));
        }
        let range = (greatest - least) as usize + 1;
        (range <= 8 * count + 64).then(|| (least.saturating_sub((range / 2) as u32), 2 * range))
    }
}

/// Whether `other` starts with `key`. Keys are too short for `memcmp` to pay.
#[inline]
fn same(key: &[Value], other: &[Value]) -> bool {
    key.iter().zip(other).all(|(left, right)| left == right)
}
