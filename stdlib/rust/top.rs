//! The cheap top-n: drops the rows that already have enough better keys in their partition.

use super::numbering::Numbering;
use super::plan::Relation;
use super::sort::compare_cells;
use super::{Pool, Rows, Value};
use std::cmp::Ordering;

/// Beyond this, keeping the best keys in order can cost more than sorting everything.
const MOST_KEPT: usize = 1000;
/// Once the best keys take so many cells, the rows of further partitions pass unexamined.
const MOST_CELLS: usize = 4 << 20;
/// Fills the places of keys not yet seen. It is worse than any value.
const VACANT: Value = Value(u32::MAX);

pub struct Top {
    partition: usize,
    descending: Vec<bool>,
    keep: usize,
    partitions: Numbering,
    /// The best distinct keys of each partition, the worst of them first.
    best: Vec<Value>,
}

impl Top {
    pub fn applies(relation: &Relation) -> bool {
        (1..=MOST_KEPT).contains(&relation.keep)
            && !relation.key.is_empty()
            && !relation.first_only
            && !relation.unfolds
    }

    pub fn new(relation: &Relation) -> Top {
        Top {
            partition: relation.partition,
            descending: relation.key.bytes().map(|direction| direction == b'-').collect(),
            keep: relation.keep,
            partitions: Numbering::new(relation.partition),
            best: Vec::new(),
        }
    }

    /// Drops what it can of the rows from number `from` on, knowing all rows of earlier calls.
    pub fn sift(&mut self, pool: &Pool, rows: &mut Rows, from: usize) {
        let (width, mut kept) = (rows.width, from);
        for next in from..rows.len() {
            if self.admits(pool, rows.row(next)) {
                rows.values.copy_within(next * width..(next + 1) * width, kept * width);
                kept += 1;
            }
        }
        rows.values.truncate(kept * width);
    }

    #[inline]
    fn admits(&mut self, pool: &Pool, row: &[Value]) -> bool {
        let (partition, key) = row.split_at(self.partition);
        let cells = self.keep * self.descending.len();
        let first = match self.partitions.find(partition) {
            Some(number) => number * cells,
            None if self.best.len() >= MOST_CELLS => return true,
            None => {
                self.best.resize(self.best.len() + cells, VACANT);
                self.partitions.number(partition) * cells
            }
        };
        let order = self.compare(pool, key, first);
        if order == Ordering::Less {
            self.note(pool, key, first);
        }
        order != Ordering::Greater
    }

    /// Puts a key that beats the worst one in its place, unless it is there.
    fn note(&mut self, pool: &Pool, key: &[Value], first: usize) {
        let length = self.descending.len();
        let (mut worse, mut better) = (0, self.keep);
        while worse + 1 < better {
            let middle = (worse + better) / 2;
            match self.compare(pool, key, first + middle * length) {
                Ordering::Less => worse = middle,
                Ordering::Greater => better = middle,
                Ordering::Equal => return,
            }
        }
        self.best.copy_within(first + length..first + better * length, first);
        self.best[first + worse * length..][..length].copy_from_slice(&key[..length]);
    }

    #[inline]
    fn compare(&self, pool: &Pool, key: &[Value], start: usize) -> Ordering {
        for (column, &descending) in self.descending.iter().enumerate() {
            match self.best[start + column] {
                VACANT => return Ordering::Less,
                known if known != key[column] => return compare_cells(pool, key[column], known, descending),
                _ => {}
            }
        }
        Ordering::Equal
    }
}
