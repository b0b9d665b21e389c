//! Rows in the order of their arrival, with hash indexes that catch up when they are needed.

use hashbrown::HashTable;
use ordlog_stdlib::runtime::{Budget, Fault, Outcome, Rows, Value};
use std::ops::Range;

/// Each predicate has a table of its own rows, and one of its ranked rows.
pub fn table_of(predicate: usize, ranked: bool) -> usize {
    2 * predicate + usize::from(ranked)
}

/// Which rows a round reads. It never sees those that it adds itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Age {
    Old,
    /// The delta: what the round before added.
    New,
    Any,
}

pub struct Table {
    width: usize,
    length: usize,
    values: Vec<Value>,
    delta: Range<usize>,
    /// The first one is on all columns.
    indexes: Vec<Index>,
    /// For a function inside its recursion: which rows a better value has replaced.
    pub outdated: Vec<bool>,
}

/// Rows with the same key form a chain, newest first.
struct Index {
    columns: Vec<usize>,
    /// The hash of a key, and the first row of its chain.
    newest: HashTable<(u32, u32)>,
    earlier: Vec<u32>,
}

const END: u32 = u32::MAX;

#[inline]
fn hash(key: impl Iterator<Item = Value>) -> u32 {
    let mixed =
        key.fold(0, |hash: u64, value| (hash.rotate_left(29) ^ u64::from(value.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    (mixed >> 32) as u32
}

/// hashbrown looks at both ends of a 64-bit hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    fn new(columns: Vec<usize>) -> Index {
        Index { columns, newest: HashTable::new(), earlier: Vec::new() }
    }

    #[inline]
    fn add_key(&mut self, hash: u32, row: usize, budget: &Budget) -> Outcome<()> {
        if self.newest.len() == self.newest.capacity() {
            budget.grow(2 * self.newest.allocation_size())?;
        }
        self.newest.insert_unique(widen(hash), (hash, row as u32), |&(hash, _)| widen(hash));
        Ok(())
    }
}

impl Table {
    pub fn new(width: usize) -> Table {
        Table::complete(width, 0, Vec::new())
    }

    /// A table whose rows can all be read at once.
    pub fn complete(width: usize, length: usize, values: Vec<Value>) -> Table {
        let indexes = vec![Index::new((0..width).collect())];
        Table { width, length, values, delta: length..length, indexes, outdated: Vec::new() }
    }

    pub fn from_rows(rows: Rows) -> Table {
        Table::complete(rows.width, rows.len(), rows.values)
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[Value] {
        &self.values[row * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.length).map(|row| self.row(row))
    }

    #[inline]
    pub fn range(&self, age: Age) -> Range<usize> {
        match age {
            Age::Old => 0..self.delta.start,
            Age::New => self.delta.clone(),
            Age::Any => 0..self.delta.end,
        }
    }

    /// Makes the rows added since the last call the delta, and says whether there are any.
    pub fn advance(&mut self) -> bool {
        self.delta = self.delta.end..self.length;
        !self.delta.is_empty()
    }

    /// Adds a row that is known to be new.
    #[inline]
    pub fn push(&mut self, row: &[Value], budget: &Budget) -> Outcome<()> {
        const BLOCK: usize = 1024;
        if self.length % BLOCK == BLOCK - 1 {
            budget.grow(BLOCK * (size_of_val(row) + size_of::<u32>()))?;
            if self.length + BLOCK >= END as usize {
                return Err(Fault::new("a predicate has more than four billion facts, which is the limit".into()));
            }
        }
        self.values.extend_from_slice(row);
        self.length += 1;
        Ok(())
    }

    /// Adds a row unless it is there, and returns its number. A table is filled by this alone, or not by it at all.
    #[inline]
    pub fn insert(&mut self, row: &[Value], budget: &Budget) -> Outcome<usize> {
        let hash = hash(row.iter().copied());
        let is_same = |&(other_hash, other): &(u32, u32)| other_hash == hash && self.row(other as usize).iter().eq(row);
        if let Some(&(_, known)) = self.indexes[0].newest.find(widen(hash), is_same) {
            return Ok(known as usize);
        }
        self.indexes[0].add_key(hash, self.length, budget)?;
        self.push(row, budget)?;
        Ok(self.length - 1)
    }

    /// The number of the index on `columns`. It holds nothing until `catch_up` is called.
    pub fn index_on(&mut self, columns: Vec<usize>) -> usize {
        self.indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            self.indexes.push(Index::new(columns));
            self.indexes.len() - 1
        })
    }

    /// Enters all rows that a round may read into an index.
    pub fn catch_up(&mut self, index: usize, budget: &Budget) -> Outcome<()> {
        let index = &mut self.indexes[index];
        // `insert` keeps the first index up to date, and needs no chains.
        for row in index.earlier.len().max(index.newest.len())..self.delta.end {
            let cell = |row: usize, column: usize| self.values[row * self.width + column];
            let hash = hash(index.columns.iter().map(|&column| cell(row, column)));
            let is_same = |&(other_hash, other): &(u32, u32)| {
                other_hash == hash
                    && index.columns.iter().all(|&column| cell(other as usize, column) == cell(row, column))
            };
            match index.newest.find_mut(widen(hash), is_same) {
                Some((_, newest)) => index.earlier.push(std::mem::replace(newest, row as u32)),
                None => {
                    index.add_key(hash, row, budget)?;
                    index.earlier.push(END);
                }
            }
        }
        Ok(())
    }

    /// The newest row with this key.
    #[inline]
    pub fn find(&self, index: usize, key: impl Iterator<Item = Value> + Clone) -> Option<usize> {
        let (index, hash) = (&self.indexes[index], hash(key.clone()));
        let is_same = |&(other_hash, row): &(u32, u32)| {
            let row = self.row(row as usize);
            other_hash == hash && index.columns.iter().zip(key.clone()).all(|(&column, value)| row[column] == value)
        };
        index.newest.find(widen(hash), is_same).map(|&(_, row)| row as usize)
    }

    /// The next older row with the same key as `row`.
    #[inline]
    pub fn earlier(&self, index: usize, row: usize) -> Option<usize> {
        self.indexes[index].earlier.get(row).filter(|&&earlier| earlier != END).map(|&earlier| earlier as usize)
    }
}
