//! An index of a relation inside its own recursion. It changes only between rounds.

use super::arrays::make_room;
use super::blocks::{Block, Packed, Shape, Values};
use super::delta::{Delta, Groups};
use super::shard::{shard_of, Shard};
use super::{Outcome, Threads, Value};
use std::ops::Index;

/// How many cells are gathered before a shard takes them.
const BATCH: usize = 1024;

/// The columns of a row that are not in the key.
#[derive(Clone, Copy)]
pub struct GrowingRow<'a> {
    index: &'a Growing,
    member: Value,
}

impl Index<usize> for GrowingRow<'_> {
    type Output = Value;

    #[inline]
    fn index(&self, column: usize) -> &Value {
        match self.index.rest.len() {
            1 => &self.member,
            // SAFETY: the member is the number of a stored row, and the compiler asks only for its columns.
            width => unsafe { &*self.index.rests.as_ptr().add(self.member.0 as usize * width + column) },
        }
    }
}

pub struct GrowingRows<'a> {
    index: &'a Growing,
    members: Packed<'a>,
}

impl<'a> Iterator for GrowingRows<'a> {
    type Item = GrowingRow<'a>;

    #[inline]
    fn next(&mut self) -> Option<GrowingRow<'a>> {
        Some(GrowingRow { member: self.members.next()?, index: self.index })
    }
}

/// A set for each key: of the one other column, or of positions in `rests` if there are more.
/// An index on all columns is kept as one on all but the last.
#[derive(Default)]
pub struct Growing {
    key: Vec<usize>,
    rest: Vec<usize>,
    shards: Vec<Shard>,
    rests: Vec<Value>,
}

impl Growing {
    pub fn new(width: usize, key: &[usize]) -> Growing {
        let key = key[..key.len().min(width - 1)].to_vec();
        let rest = (0..width).filter(|column| !key.contains(column)).collect();
        Growing { shards: vec![Shard::new(key.len(), false)], key, rest, rests: Vec::new() }
    }

    #[inline]
    pub fn rows<const N: usize>(&self, key: [Value; N]) -> GrowingRows<'_> {
        GrowingRows { index: self, members: self.values(key) }
    }

    #[inline]
    pub fn contains<const N: usize>(&self, key: [Value; N]) -> bool {
        self.find(&key).items() != 0
    }

    #[inline]
    pub fn values<const N: usize>(&self, key: [Value; N]) -> Packed<'_> {
        Packed::new(self.find(&key))
    }

    /// No items if there is no row.
    #[inline(never)]
    fn find(&self, key: &[Value]) -> Values<'_> {
        const ONE_MEMBER: &[Block] = &[Block { key: 0, bits: 1 }];
        let nothing = Values::of_blocks(&[], Shape::Loose);
        let Some(shard) = self.shards.get(key.first().map_or(0, |&first| shard_of(first, self.shards.len()))) else {
            return nothing;
        };
        let (prefix, last) = key.split_at(self.key.len());
        let Some(group) = shard.directory.find(prefix) else { return nothing };
        match last.first() {
            None => shard.values(group),
            Some(&last) if shard.values(group).contains(last) => Values::of_blocks(ONE_MEMBER, Shape::Loose),
            Some(_) => nothing,
        }
    }

    /// Adds the rows of a delta, on all threads if they are `many`.
    pub fn extend(&mut self, delta: &[Delta], many: bool, threads: &Threads, batch: &mut Batch) -> Outcome<()> {
        let (key, rest) = (&self.key[..], &self.rest[..]);
        if many && self.shards.len() < threads.count() && !key.is_empty() && rest.len() == 1 {
            self.shards = self.shards[0].split(threads.count());
        }
        let shards = self.shards.len();
        if many && shards > 1 {
            return threads.each_mut(&mut self.shards, &|number, shard| {
                Feeder { key, rest, number, shards, shard, rests: &mut Vec::new() }.feed(delta, &mut Batch::default());
                Ok(())
            });
        }
        for (number, shard) in self.shards.iter_mut().enumerate() {
            Feeder { key, rest, number, shards, shard, rests: &mut self.rests }.feed(delta, batch);
        }
        Ok(())
    }
}

/// Rows on their way to a shard. It is empty between calls, and only saves allocations.
#[derive(Default)]
pub struct Batch {
    rows: Vec<Value>,
    sets: Vec<Values<'static>>,
}

/// Picks one shard's rows from a delta.
struct Feeder<'a> {
    key: &'a [usize],
    rest: &'a [usize],
    number: usize,
    shards: usize,
    shard: &'a mut Shard,
    rests: &'a mut Vec<Value>,
}

impl Feeder<'_> {
    fn feed(&mut self, delta: &[Delta], batch: &mut Batch) {
        let last = self.key.len() + self.rest.len() - 1;
        for group in Groups::new(delta) {
            if self.key.first().is_some_and(|&column| column != last && !self.owns(group[column])) {
                continue;
            }
            if self.rest[0] == last {
                batch.rows.extend(group.key().iter().chain(&[Value(0)]));
                // SAFETY: the batch is emptied before this function returns.
                batch.sets.push(unsafe { Values::from(group.values()).detached() });
                self.flush(batch, BATCH);
                continue;
            }
            for value in group.values() {
                if self.key.first() == Some(&last) && !self.owns(value) {
                    continue;
                }
                let cell = |&column: &usize| group.key().get(column).copied().unwrap_or(value);
                batch.rows.extend(self.key.iter().map(cell));
                if let [column] = self.rest {
                    batch.rows.push(cell(column));
                } else {
                    batch.rows.push(Value((self.rests.len() / self.rest.len()) as u32));
                    make_room(self.rests, self.rest.len());
                    self.rests.extend(self.rest.iter().map(cell));
                }
                self.flush(batch, BATCH);
            }
        }
        self.flush(batch, 1);
    }

    #[inline]
    fn owns(&self, first_column: Value) -> bool {
        shard_of(first_column, self.shards) == self.number
    }

    #[inline]
    fn flush(&mut self, batch: &mut Batch, at_least: usize) {
        if batch.rows.len() >= at_least {
            self.shard.absorb(&batch.rows, if batch.sets.is_empty() { None } else { Some(&batch.sets) });
            batch.rows.clear();
            batch.sets.clear();
        }
    }
}
