//! One relation: how it collects rows while its stratum runs, and what remains of it afterwards.

use super::arrays::{make_room, Divided, WORTH_THREADS};
use super::best::Best;
use super::blocks::{Packed, Values};
use super::delta::{Delta, Groups};
use super::directory::Directory;
use super::plan::{Relation, Storage};
use super::shard::{shard_of, Shard};
use super::threads::lock;
use super::{system, Outcome, Pool, Rows, Threads, Value};
use std::sync::{Arc, Mutex};

/// A round that adds fewer blocks than this is closed by one thread.
pub const LARGE_ROUND: usize = 2048;

#[derive(Default)]
enum Collector {
    #[default]
    Closed,
    List(Mutex<Rows>),
    /// Each thread writes only to its own shard, so these locks are never waited for.
    Sets(Vec<Mutex<Shard>>),
    Best(Box<Mutex<Best>>),
}

#[derive(Default)]
pub struct Store {
    collector: Collector,
    width: usize,
    /// One part for each shard.
    pub delta: Vec<Delta>,
    pub delta_size: usize,
    /// Whether anything reads its rows once it is complete.
    pub wanted: bool,
    /// As in the plan, if all rows start at one time. No round can then find a row of an earlier one, unless its time
    /// is `nil`. So earlier rows move to `past`, and the shards stay within the cache.
    clock: usize,
    past: Vec<Value>,
    unchecked_rows: usize,
    /// The number of rows, once the relation is complete.
    pub size: usize,
    /// The rows of a complete relation that is sorted.
    pub rows: Option<Arc<Rows>>,
}

fn inner<T>(mutex: &mut Mutex<T>) -> &mut T {
    mutex.get_mut().unwrap_or_else(|poisoned| poisoned.into_inner())
}

impl Store {
    pub fn open(relation: &Relation, recursive: bool) -> Store {
        let width = relation.width;
        let collector = match relation.storage {
            Storage::List => Collector::List(Mutex::new(Rows::new(width))),
            Storage::Set => Collector::Sets(vec![Mutex::new(Shard::new(width - 1, recursive))]),
            storage => {
                Collector::Best(Box::new(Mutex::new(Best::new(width - 1, storage == Storage::Least, recursive))))
            }
        };
        Store { collector, width, wanted: relation.sorted, clock: relation.clock, ..Store::default() }
    }

    /// Adds rows as `Shard::absorb` does, and returns how many were new. Only sets take `sets`.
    pub fn absorb(&self, pool: &Pool, rows: &[Value], sets: Option<&[Values]>) -> usize {
        let width = self.width;
        let add = |shard: &Mutex<Shard>, rows: &[Value], sets: Option<&[Values]>| {
            let mut shard = lock(shard);
            let before = shard.size;
            shard.absorb(rows, sets);
            shard.size - before
        };
        match &self.collector {
            Collector::Closed => 0,
            Collector::List(list) => {
                let list = &mut lock(list).values;
                make_room(list, rows.len());
                list.extend_from_slice(rows);
                rows.len() / width
            }
            Collector::Best(best) => lock(best).absorb(pool, rows),
            Collector::Sets(shards) if shards.len() == 1 => add(&shards[0], rows, sets),
            Collector::Sets(shards) => {
                let owner = |row: usize| shard_of(rows[row * width], shards.len());
                let (count, mut start, mut added) = (rows.len() / width, 0, 0);
                while start < count {
                    let shard = owner(start);
                    let end = (start + 1..count).find(|&row| owner(row) != shard).unwrap_or(count);
                    added += add(&shards[shard], &rows[start * width..end * width], sets.map(|sets| &sets[start..end]));
                    start = end;
                }
                added
            }
        }
    }

    /// Adds rows that no rule derived.
    pub fn fill(&mut self, pool: &Pool, rows: Rows) -> Outcome<()> {
        if let Collector::List(list) = &mut self.collector {
            if inner(list).is_empty() {
                *inner(list) = rows;
                return Ok(());
            }
        }
        for batch in rows.values.chunks(1024 * self.width) {
            pool.budget().grow(batch.len() * 16)?;
            self.absorb(pool, batch, None);
        }
        Ok(())
    }

    /// Makes room in a list for about `count` more rows, since threads would wait while it moves.
    pub fn expect(&mut self, count: usize) {
        if let Collector::List(list) = &mut self.collector {
            // The guess may be far too high, and `absorb` asks for no more than it needs.
            let values = &mut inner(list).values;
            if values.try_reserve_exact(count * self.width).is_ok() {
                system::expect_filled(values.as_ptr(), values.capacity());
            }
        }
    }

    /// Prepares for `threads` writers.
    pub fn split(&mut self, threads: usize) {
        if let Collector::Sets(shards) = &mut self.collector {
            if shards.len() < threads {
                *shards = inner(&mut shards[0]).split(threads).into_iter().map(Mutex::new).collect();
            }
        }
    }

    /// Makes the rows that came since the last call the delta.
    pub fn advance(&mut self, pool: &Pool, threads: &Threads) -> Outcome<()> {
        let is_first = self.delta.is_empty();
        match &mut self.collector {
            Collector::Closed | Collector::List(_) => {}
            Collector::Best(best) => {
                self.delta.resize_with(1, Delta::default);
                inner(best).release(pool, &mut self.delta[0]);
            }
            Collector::Sets(shards) => {
                self.delta.resize_with(shards.len(), Delta::default);
                let additions: usize = shards.iter_mut().map(|shard| inner(shard).additions.len()).sum();
                if additions < LARGE_ROUND {
                    self.delta.iter_mut().zip(shards).for_each(|(part, shard)| part.take(inner(shard)));
                } else {
                    pool.budget().grow(additions * 8)?;
                    threads.each_mut(&mut self.delta, &|number, part| {
                        part.take(&mut lock(&shards[number]));
                        Ok(())
                    })?;
                }
            }
        }
        self.delta_size = self.delta.iter().map(|part| part.size).sum();
        if is_first && self.clock != 0 && !(self.wanted && self.starts_at_one_time()) {
            self.clock = 0;
        }
        if let (Collector::Sets(shards), 1..) = (&mut self.collector, self.clock) {
            // A row that is followed goes first, which keeps the rows in the order of their times.
            if self.delta_size == 1 || shards.iter_mut().map(|shard| inner(shard).size).sum::<usize>() >= LARGE_ROUND {
                list_shards(shards, self.width, &mut self.past, pool, threads)?;
                shards.iter_mut().for_each(|shard| inner(shard).clear());
            }
        }
        // Dense sets take so little that a runaway would go on for minutes, only to fail when its rows are listed.
        self.unchecked_rows += self.delta_size;
        if self.wanted && self.unchecked_rows >= 1 << 20 {
            self.unchecked_rows = 0;
            pool.budget().check(self.count() * self.width * 4)?;
        }
        Ok(())
    }

    fn starts_at_one_time(&self) -> bool {
        let mut times = Groups::new(&self.delta).map(|group| group[self.clock - 1]);
        times.next().is_some_and(|first| first.is_small() && times.all(|time| time == first))
    }

    /// Whether the delta is one row of a relation with a clock. If the round then finds just one row, that one is new.
    pub fn is_followed(&self) -> bool {
        self.clock != 0 && self.delta_size == 1
    }

    /// Adds that row, and makes it the delta.
    #[inline]
    pub fn follow(&mut self, row: &[Value]) {
        make_room(&mut self.past, row.len());
        row.iter().for_each(|&value| self.past.push(value));
        if let Some(part) = self.delta.iter_mut().find(|part| part.size > 0) {
            part.replace(row);
        }
    }

    /// The number of rows so far. A list counts equal rows too.
    pub fn count(&self) -> usize {
        match &self.collector {
            Collector::Closed => self.size,
            Collector::List(list) => lock(list).len(),
            Collector::Sets(shards) => {
                shards.iter().map(|shard| lock(shard).size).sum::<usize>() + self.past.len() / self.width
            }
            Collector::Best(best) => lock(best).directory.count(),
        }
    }

    /// Stops collecting, and returns the rows; unless they are `wanted`, only a list does.
    pub fn close(&mut self, pool: &Pool, threads: &Threads) -> Outcome<Rows> {
        (self.size, self.delta, self.delta_size) = (self.count(), Vec::new(), 0);
        let mut rows = Rows { width: self.width, values: std::mem::take(&mut self.past) };
        match &mut std::mem::take(&mut self.collector) {
            Collector::List(list) => {
                std::mem::swap(&mut rows, inner(list));
                if rows.values.capacity() / 2 > rows.values.len() {
                    rows.values.shrink_to_fit();
                }
            }
            Collector::Sets(shards) if self.wanted => list_shards(shards, self.width, &mut rows.values, pool, threads)?,
            Collector::Best(best) if self.wanted => {
                pool.budget().grow(self.size * self.width * 4)?;
                make_room(&mut rows.values, self.size * self.width);
                inner(best).list(&mut rows);
            }
            _ => {}
        }
        if let Some(column) = std::mem::take(&mut self.clock).checked_sub(1) {
            drop_repeated_ends(&mut rows, column);
            self.size = rows.len();
        }
        Ok(rows)
    }
}

/// Lists of different lengths can end in the same row.
fn drop_repeated_ends(rows: &mut Rows, column: usize) {
    let (width, mut ends, mut kept) = (rows.width, Directory::new(rows.width), 0);
    for start in (0..rows.values.len()).step_by(width) {
        let known = ends.count();
        if !rows.values[start + column].is_small() && ends.add(&rows.values[start..start + width]) < known {
            continue;
        }
        if kept != start {
            rows.values.copy_within(start..start + width, kept);
        }
        kept += width;
    }
    rows.values.truncate(kept);
}

/// Appends the rows of the shards to `values`.
fn list_shards(
    shards: &mut [Mutex<Shard>],
    width: usize,
    values: &mut Vec<Value>,
    pool: &Pool,
    threads: &Threads,
) -> Outcome<()> {
    let shards: Vec<&Shard> = shards.iter_mut().map(|shard| &*inner(shard)).collect();
    let cells_before = |end: usize| shards[..end].iter().map(|shard| shard.size * width).sum::<usize>();
    let (first, count) = (values.len(), cells_before(shards.len()));
    pool.budget().grow(count * 4)?;
    make_room(values, count);
    let cells = Divided(values.as_mut_ptr());
    let write = |number: usize| {
        let (shard, mut position) = (shards[number], first + cells_before(number));
        for group in 0..shard.directory.count() {
            let key = shard.directory.key(group);
            for value in Packed::new(shard.values(group)) {
                for &cell in key.iter().chain(&[value]) {
                    // SAFETY: a shard has `size` rows, so it stays inside its own part of the room.
                    unsafe { cells.at(position).write(cell) };
                    position += 1;
                }
            }
        }
        Ok(())
    };
    if count < WORTH_THREADS {
        (0..shards.len()).try_for_each(write)?;
    } else {
        threads.each(shards.len(), &write)?;
    }
    // SAFETY: every cell has been written.
    unsafe { values.set_len(first + count) };
    Ok(())
}
