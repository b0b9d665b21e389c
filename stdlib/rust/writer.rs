//! How a rule adds rows. They wait in a small buffer, so that the code in the rule stays tiny
//! and the relation can overlap the cache misses of many insertions.

use super::blocks::{Packed, Plain, Values};
use super::plan::Storage;
use super::{Outcome, Rows, Top, Value, Worker};
use std::cell::{Cell, RefCell};

/// The buffer is emptied when it holds this many cells.
const BATCH: usize = 1024;
/// Unions are carried out once they hold this many items, so that the budget is asked in time.
const MOST_ITEMS: usize = 1 << 14;

/// One thread's rows on their way to a relation. Aggregates add no rows, so there is one writer at a time.
pub struct Outbox {
    /// `BATCH` cells and room for one more row.
    cells: Box<[Cell<Value>]>,
    used: Cell<usize>,
    /// The keys of waiting unions, each with a spare cell, and their sets.
    unions: RefCell<(Vec<Value>, Vec<Values<'static>>)>,
    union_items: Cell<usize>,
    /// Kept while one relation is written.
    pub top: RefCell<Option<(usize, Top, Rows)>>,
    unreported_bytes: Cell<usize>,
    /// How many rows and blocks were offered, and how many rows were new.
    pub effort: Cell<usize>,
    pub added: Cell<usize>,
}

impl Outbox {
    pub fn new(greatest_width: usize) -> Outbox {
        let (used, unions, union_items, top, unreported_bytes, effort, added) = Default::default();
        let cells = vec![Cell::new(Value(0)); BATCH + greatest_width].into_boxed_slice();
        Outbox { cells, used, unions, union_items, top, unreported_bytes, effort, added }
    }

    /// Takes the row that is waiting, if nothing else was offered since `effort` was 0.
    #[inline]
    pub fn take_only_row(&mut self, width: usize) -> Option<&[Value]> {
        if self.used.get() != width || self.effort.get() + self.union_items.get() != 0 {
            return None;
        }
        // SAFETY: a cell has the layout of its value, and nothing can write to it while the outbox is borrowed.
        Some(unsafe { std::slice::from_raw_parts(self.cells.as_ptr().cast(), self.used.take()) })
    }
}

fn increase(counter: &Cell<usize>, amount: usize) -> usize {
    counter.set(counter.get() + amount);
    counter.get()
}

/// Adds rows of `N` columns to the head of the running rule.
pub struct Writer<'a, const N: usize>(pub(super) &'a Worker<'a>);

impl<'a, const N: usize> Writer<'a, N> {
    #[inline]
    pub fn add(&mut self, row: [Value; N]) -> Outcome<()> {
        let outbox = &self.0.desk.outbox;
        let used = outbox.used.get();
        // SAFETY: `used` is below `BATCH` between calls, and no relation is wider than the room after that.
        unsafe { outbox.cells.as_ptr().add(used).cast_mut().cast::<[Value; N]>().write(row) };
        outbox.used.set(used + N);
        if used + N < BATCH {
            return Ok(());
        }
        self.0.flush_rows()
    }

    /// Adds a row of `key` and each value.
    #[inline]
    pub fn unite<const K: usize>(&mut self, values: impl Into<Values<'a>>, key: [Value; K]) -> Outcome<()> {
        self.0.unite(values.into(), &key)
    }
}

impl<'a> Worker<'a> {
    #[inline(never)]
    fn unite(&self, values: Values<'a>, key: &[Value]) -> Outcome<()> {
        if values.items() == 0 {
            return Ok(());
        }
        if self.head.storage != Storage::Set {
            return self.add_each(values, key);
        }
        let outbox = &self.desk.outbox;
        let (keys, sets) = &mut *outbox.unions.borrow_mut();
        for &cell in key {
            keys.push(cell);
        }
        keys.push(Value(0));
        // SAFETY: indexes and deltas stay as they are until the rule has ended, and `finish` empties the list then.
        sets.push(unsafe { values.detached() });
        if increase(&outbox.union_items, values.items()) < MOST_ITEMS && keys.len() < BATCH {
            return Ok(());
        }
        self.flush_unions(keys, sets)
    }

    fn add_each(&self, values: Values, key: &[Value]) -> Outcome<()> {
        let outbox = &self.desk.outbox;
        let packed = Packed::new(Values::of_blocks(values.blocks(), values.shape()));
        Plain(values.plain()).chain(packed).try_for_each(|value| {
            for (cell, &value) in outbox.cells[outbox.used.get()..].iter().zip(key.iter().chain(&[value])) {
                cell.set(value);
            }
            if increase(&outbox.used, key.len() + 1) < BATCH {
                return Ok(());
            }
            self.flush_rows()
        })
    }

    #[inline(never)]
    fn flush_rows(&self) -> Outcome<()> {
        let outbox = &self.desk.outbox;
        // SAFETY: nothing writes to the cells while the relation reads them.
        let rows = unsafe { std::slice::from_raw_parts(outbox.cells.as_ptr().cast(), outbox.used.take()) };
        increase(&outbox.effort, rows.len());
        if self.head.keep == 0 || self.head.storage != Storage::List || !Top::applies(self.head) {
            return self.deliver(rows, None);
        }
        let mut top = outbox.top.borrow_mut();
        top.take_if(|top| top.0 != self.relation);
        let (_, top, hopeful) =
            top.get_or_insert_with(|| (self.relation, Top::new(self.head), Rows::new(self.head.width)));
        hopeful.values.clear();
        hopeful.values.extend_from_slice(rows);
        top.sift(self.pool(), hopeful, 0);
        self.deliver(&hopeful.values, None)
    }

    fn flush_unions(&self, keys: &mut Vec<Value>, sets: &mut Vec<Values>) -> Outcome<()> {
        let outbox = &self.desk.outbox;
        increase(&outbox.effort, outbox.union_items.take());
        let outcome = self.deliver(keys, Some(sets));
        keys.clear();
        sets.clear();
        outcome
    }

    fn deliver(&self, rows: &[Value], sets: Option<&[Values]>) -> Outcome<()> {
        let outbox = &self.desk.outbox;
        let added = self.tables.stores[self.relation].absorb(self.pool(), rows, sets);
        increase(&outbox.added, added);
        if increase(&outbox.unreported_bytes, added * (4 * self.head.width + 8)) < 1 << 18 {
            return Ok(());
        }
        self.pool().budget().grow(outbox.unreported_bytes.take())
    }

    /// Delivers what is still waiting when a rule has ended, however it ended.
    #[inline]
    pub(super) fn finish(&self) -> Outcome<()> {
        let outbox = &self.desk.outbox;
        let rows = if outbox.used.get() == 0 { Ok(()) } else { self.flush_rows() };
        if outbox.union_items.get() == 0 {
            return rows;
        }
        let (keys, sets) = &mut *outbox.unions.borrow_mut();
        rows.and(self.flush_unions(keys, sets))
    }
}
