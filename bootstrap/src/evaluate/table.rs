//! Rows in the order of their arrival, with hash indexes that catch up when they are needed.

use super::keys::Keys;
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
    /// The number of each row. It is made on demand for a table that `insert` has not filled.
    numbers: Keys,
    indexes: Vec<Index>,
    /// For a function inside its recursion: which rows a better value has replaced.
    pub outdated: Vec<bool>,
}

struct Index {
    columns: Vec<usize>,
    keys: Keys,
    /// For each key, copies of its rows, oldest first, each after its number.
    buckets: Vec<Vec<Value>>,
    /// How many rows it has seen.
    length: usize,
}

/// How a step finds its rows.
#[derive(Clone, Copy)]
pub enum Access {
    Everything,
    /// The key is a whole row.
    Row,
    Index(usize),
}

impl Table {
    pub fn new(width: usize) -> Table {
        Table::complete(width, 0, Vec::new())
    }

    /// A table whose rows can all be read at once.
    pub fn complete(width: usize, length: usize, values: Vec<Value>) -> Table {
        Table {
            width,
            length,
            values,
            delta: length..length,
            numbers: Keys::new(width),
            indexes: Vec::new(),
            outdated: Vec::new(),
        }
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
    pub fn is_current(&self, row: usize) -> bool {
        self.outdated.get(row) != Some(&true)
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
            budget.grow(BLOCK * size_of_val(row))?;
            if self.length + BLOCK >= u32::MAX as usize {
                return Err(Fault::new("a predicate has more than four billion facts, which is the limit".into()));
            }
        }
        self.values.extend_from_slice(row);
        self.length += 1;
        Ok(())
    }

    /// Makes a later `insert` of this row quicker.
    #[inline]
    pub fn prefetch(&self, row: &[Value]) {
        self.numbers.prefetch(row);
    }

    /// Adds a row unless it is there, and returns its number. A table is filled by this alone, or not by it at all.
    #[inline]
    pub fn insert(&mut self, row: &[Value], budget: &Budget) -> Outcome<usize> {
        let number = self.numbers.number(row, budget)?;
        if number == self.length {
            self.push(row, budget)?;
        }
        Ok(number)
    }

    /// The way to find rows by the values of `columns`. It finds nothing until `catch_up` is called.
    pub fn access_by(&mut self, columns: Vec<usize>) -> Access {
        if columns.is_empty() {
            return Access::Everything;
        } else if columns.iter().copied().eq(0..self.width) {
            return Access::Row;
        }
        Access::Index(self.indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            self.indexes.push(Index { keys: Keys::new(columns.len()), columns, buckets: Vec::new(), length: 0 });
            self.indexes.len() - 1
        }))
    }

    /// Makes all rows that a round may read accessible.
    pub fn catch_up(&mut self, access: Access, budget: &Budget) -> Outcome<()> {
        let row = |number: usize| &self.values[number * self.width..][..self.width];
        match access {
            Access::Everything => Ok(()),
            Access::Row => (self.numbers.len()..self.delta.end)
                .try_for_each(|number| self.numbers.number(row(number), budget).map(drop)),
            Access::Index(index) => {
                let (index, mut key) = (&mut self.indexes[index], Vec::new());
                (index.length..self.delta.end).try_for_each(|number| index.add(row(number), &mut key, budget))
            }
        }
    }

    #[inline]
    pub fn find_row(&self, row: &[Value]) -> Option<usize> {
        self.numbers.find(row)
    }

    /// The bucket of a key, and how many rows it has.
    #[inline]
    pub fn find_bucket(&self, index: usize, key: &[Value]) -> Option<(usize, usize)> {
        let index = &self.indexes[index];
        index.keys.find(key).map(|bucket| (bucket, index.buckets[bucket].len() / (1 + self.width)))
    }

    /// The number and the values of a row in a bucket.
    #[inline]
    pub fn bucket_row(&self, index: usize, bucket: usize, position: usize) -> (usize, &[Value]) {
        let copy = &self.indexes[index].buckets[bucket][position * (1 + self.width)..][..1 + self.width];
        (copy[0].0 as usize, &copy[1..])
    }
}

impl Index {
    /// Adds the table's next row. `key` is scratch.
    fn add(&mut self, row: &[Value], key: &mut Vec<Value>, budget: &Budget) -> Outcome<()> {
        key.clear();
        key.extend(self.columns.iter().map(|&column| row[column]));
        let bucket = self.keys.number(key, budget)?;
        if bucket == self.buckets.len() {
            self.buckets.push(Vec::with_capacity(1 + row.len()));
        }
        self.buckets[bucket].push(Value(self.length as u32));
        self.buckets[bucket].extend_from_slice(row);
        self.length += 1;
        budget.grow(size_of::<Vec<Value>>() + size_of_val(row))
    }
}
