//! The positions of entries. The entries of a predicate with a pattern are the pieces of its text.

use super::model::{Model, Predicate, POSITIONS};
use super::order::compare_keys;
use super::table::{table_of, Table};
use super::text::{Fragment, Writer};
use ordlog_stdlib::runtime::{small, Outcome, Pool, Value};
use std::cell::{Cell, RefCell};

/// The ranked table of a sorted predicate: the partition, the arguments, and the `POSITIONS`.
pub fn rank(model: &Model, tables: &[Table], index: usize) -> Outcome<Table> {
    let (pool, predicate, table) = (&model.pool, &model.predicates[index], &tables[table_of(index, false)]);
    let ranking = RefCell::new(Ranking::new(pool, predicate)?);
    // The partition of the entry at hand, and whether its key equals that of the entry before it.
    let current: Cell<(&[Value], bool)> = Cell::new((&[], false));
    let mut writer = Writer::new(model, tables, true, |fragment: Fragment| {
        let piece = match fragment {
            Fragment::Text(text) => pool.string(text)?,
            Fragment::Value(value) => value,
        };
        ranking.borrow_mut().add(current.get().0, &[piece], current.get().1)
    });
    let is_plain = |entry: &[Value]| predicate.form(entry).pattern.is_none();
    let mut previous: Option<&[Value]> = None;
    for (row, entry) in table.rows().enumerate() {
        let (partition, payload) = entry.split_at(predicate.partition);
        let neighbour = previous.replace(entry).filter(|previous| previous.starts_with(partition));
        if neighbour.is_none() {
            ranking.borrow_mut().start_partition();
        }
        let is_tied = neighbour.is_some_and(|other| {
            is_plain(entry) && compare_keys(predicate, other, entry, |left, right| left.cmp(&right)).is_eq()
        });
        if predicate.has_pattern {
            current.set((partition, is_tied));
            writer.write(index, row..row + 1)?;
        } else {
            ranking.borrow_mut().add(partition, &payload[..predicate.arity], is_tied)?;
        }
    }
    drop(writer);
    Ok(ranking.into_inner().into_table())
}

/// Builds a ranked table from entries that arrive in order.
struct Ranking<'m> {
    pool: &'m Pool,
    /// The columns before the positions.
    width: usize,
    nil: Value,
    values: Vec<Value>,
    row: i64,
    rank: i64,
    dense_rank: i64,
}

impl<'m> Ranking<'m> {
    fn new(pool: &'m Pool, predicate: &Predicate) -> Outcome<Self> {
        let width = predicate.partition + predicate.arity;
        Ok(Ranking { pool, width, nil: pool.string("nil")?, values: Vec::new(), row: 0, rank: 0, dense_rank: 0 })
    }

    fn start_partition(&mut self) {
        (self.row, self.dense_rank) = (0, 0);
    }

    /// `is_tied`: its key equals that of the entry before it.
    fn add(&mut self, partition: &[Value], arguments: &[Value], is_tied: bool) -> Outcome<()> {
        self.row += 1;
        let row = self.pool.integer(self.row)?;
        if let ([.., next, last], 2..) = (&mut self.values[..], self.row) {
            (*next, *last) = (row, small(0));
        }
        if !is_tied {
            (self.rank, self.dense_rank) = (self.row, self.dense_rank + 1);
        }
        let positions = [row, self.pool.integer(self.rank)?, self.pool.integer(self.dense_rank)?, self.nil, small(1)];
        self.values.extend(partition.iter().chain(arguments).chain(&positions));
        self.pool.budget().grow((self.width + POSITIONS.len()) * size_of::<Value>())
    }

    fn into_table(self) -> Table {
        let width = self.width + POSITIONS.len();
        Table::complete(width, self.values.len() / width, self.values)
    }
}
