//! An index of a complete relation: the other columns of its rows, grouped by key, and where each group starts.

use super::arrays::{make_room, portion, zeros, Divided, WORTH_THREADS};
use super::blocks::{Plain, FEW};
use super::directory::Directory;
use super::numbering::same_values;
use super::{small, system, Budget, Outcome, Rows, Threads, Value, Worker};
use std::marker::PhantomData;
use std::ops::{Index, Range};
use std::slice;
use std::sync::Arc;

/// The columns of a row that are not in the key.
#[derive(Clone, Copy)]
pub struct Row<'a>(*const Value, PhantomData<&'a Value>);

impl Index<usize> for Row<'_> {
    type Output = Value;

    #[inline]
    fn index(&self, column: usize) -> &Value {
        // SAFETY: the compiler asks only for columns that the index has.
        unsafe { &*self.0.add(column) }
    }
}

pub struct FrozenRows<'a> {
    next: Row<'a>,
    count: usize,
    width: usize,
}

impl<'a> Iterator for FrozenRows<'a> {
    type Item = Row<'a>;

    #[inline]
    fn next(&mut self) -> Option<Row<'a>> {
        if self.count == 0 {
            return None;
        }
        let row = self.next;
        self.next.0 = row.0.wrapping_add(self.width);
        self.count -= 1;
        Some(row)
    }
}

pub struct Frozen {
    /// The start of `rests`, or of the relation's own rows.
    start: *const Value,
    /// The distance from one row to the next.
    width: usize,
    count: usize,
    /// A key of one value within `span` of `first` is its own group number. Others are in the directory.
    first: u32,
    span: u32,
    /// The first row of each group, and the end of the last.
    offsets: Vec<u32>,
    directory: Option<Box<Directory>>,
    rests: Vec<Value>,
    shared: Option<Arc<Rows>>,
}

// SAFETY: `start` points into an array that the index keeps and nobody changes.
unsafe impl Send for Frozen {}
unsafe impl Sync for Frozen {}

impl Default for Frozen {
    fn default() -> Frozen {
        let (offsets, directory, rests, shared) = Default::default();
        Frozen { start: [].as_ptr(), width: 0, count: 0, first: 0, span: 0, offsets, directory, rests, shared }
    }
}

/// The range for one row of a partition, among rows that are numbered in place.
#[inline]
fn numbered_row(rows: &Rows, partition: Range<usize>, number: Value) -> Range<usize> {
    let row = partition.start + number.0.wrapping_sub(small(1).0) as usize;
    if row < partition.end {
        row * rows.width..row * rows.width + 1
    } else {
        0..0
    }
}

impl Frozen {
    #[inline]
    pub fn rows<const N: usize>(&self, key: [Value; N]) -> FrozenRows<'_> {
        self.rows_in(self.find(key))
    }

    /// This worker's part of all rows.
    pub fn share(&self, worker: &Worker) -> FrozenRows<'_> {
        self.rows_in(worker.portion(self.count))
    }

    #[inline]
    pub fn contains<const N: usize>(&self, key: [Value; N]) -> bool {
        let found = self.find(key);
        found.start != found.end
    }

    #[inline]
    pub fn values<const N: usize>(&self, key: [Value; N]) -> Plain<'_> {
        let found = self.find(key);
        // SAFETY: the compiler calls this only where rows have one column outside the key.
        Plain(unsafe { slice::from_raw_parts(self.start.add(found.start), found.end - found.start) })
    }

    #[inline]
    fn rows_in(&self, range: Range<usize>) -> FrozenRows<'_> {
        let next = Row(self.start.wrapping_add(range.start * self.width), PhantomData);
        FrozenRows { next, count: range.end - range.start, width: self.width }
    }

    #[inline]
    fn find<const N: usize>(&self, key: [Value; N]) -> Range<usize> {
        match key[..] {
            [] => 0..self.count,
            [value] if value.0.wrapping_sub(self.first) < self.span => {
                self.group(value.0.wrapping_sub(self.first) as usize)
            }
            [value] => self.look_up_one(value),
            _ => self.look_up(&key),
        }
    }

    #[inline]
    fn group(&self, number: usize) -> Range<usize> {
        // SAFETY: there is an offset for each group, and one more.
        unsafe { *self.offsets.as_ptr().add(number) as usize..*self.offsets.as_ptr().add(number + 1) as usize }
    }

    #[inline(never)]
    fn look_up_one(&self, value: Value) -> Range<usize> {
        if let (Some(shared), Some(_)) = (&self.shared, &self.directory) {
            return numbered_row(shared, 0..self.count, value);
        }
        self.directory.as_ref().and_then(|directory| directory.find(&[value])).map_or(0..0, |number| self.group(number))
    }

    #[inline(never)]
    fn look_up(&self, key: &[Value]) -> Range<usize> {
        let Some(directory) = &self.directory else { return 0..0 };
        let group = directory.find(&key[..directory.width()]).map_or(0..0, |number| self.group(number));
        match &self.shared {
            Some(shared) => numbered_row(shared, group, key[key.len() - 1]),
            None => group,
        }
    }

    /// The rows number less than 2^32.
    pub fn build(rows: &Arc<Rows>, key: &[usize], threads: &Threads, budget: &Budget) -> Outcome<Frozen> {
        let mut index = Frozen { width: rows.width - key.len(), count: rows.len(), ..Frozen::default() };
        if key.is_empty() && (rows.width > 1 || rows.values.is_sorted()) {
            (index.start, index.shared) = (rows.values.as_ptr(), Some(Arc::clone(rows)));
            return Ok(index);
        }
        if rows.is_empty() {
            return Ok(index);
        }
        budget.grow(4 * index.count * (index.width + 1))?;
        if !key.is_empty() && key[key.len() - 1] == key.len() - 1 && index.number_in_place(rows, key.len() - 1) {
            return Ok(index);
        }
        if key == [0] && index.width > 1 && index.group_in_place(rows) {
            return Ok(index);
        }
        let parts = if index.count < WORTH_THREADS { 1 } else { threads.count() };
        let rest: Vec<usize> = (0..rows.width).filter(|column| !key.contains(column)).collect();
        if let Some((first, span)) = dense_range(rows, key, parts, threads)? {
            (index.first, index.span) = (first, span);
            let numbers = Numbers { cells: &rows.values[key[0]..], stride: rows.width, first, groups: span as usize };
            index.scatter(rows, &rest, &numbers, parts, threads)?;
        } else {
            budget.grow(4 * index.count * (key.len() + 4))?;
            let (directory, cells) = number_keys(rows, key);
            let numbers = Numbers { cells: &cells, stride: 1, first: 0, groups: directory.count() };
            index.scatter(rows, &rest, &numbers, parts, threads)?;
            index.directory = Some(Box::new(directory));
        }
        if index.width == 1 {
            index.sort_groups(parts, threads)?;
        }
        index.start = index.rests.as_ptr();
        Ok(index)
    }

    /// If the key is a partition and a row number, only partitions need a directory. A range then starts at a cell.
    fn number_in_place(&mut self, rows: &Arc<Rows>, partition: usize) -> bool {
        let (mut directory, mut offsets, mut first) = (Directory::new(partition), Vec::new(), 0);
        for (number, row) in rows.iter().enumerate() {
            if number == 0 || row[partition] == small(1) {
                if directory.add(&row[..partition]) != offsets.len() {
                    return false;
                }
                offsets.push(number as u32);
                first = number;
            }
            let counts_up = row[partition].0 as usize == small(1).0 as usize + number - first;
            if !counts_up || !same_values(&rows.row(first)[..partition], row) {
                return false;
            }
        }
        offsets.push(self.count as u32);
        (self.directory, self.offsets, self.width) = (Some(Box::new(directory)), offsets, 1);
        (self.start, self.shared) = (rows.values[partition + 1..].as_ptr(), Some(Arc::clone(rows)));
        true
    }

    /// Rows that ascend densely in their first column need only offsets.
    fn group_in_place(&mut self, rows: &Arc<Rows>) -> bool {
        let first = rows.values[0].0;
        let span = rows.row(self.count - 1)[0].0.wrapping_sub(first) as usize + 1;
        if span > 2 * self.count || !rows.iter().map(|row| row[0]).is_sorted() {
            return false;
        }
        self.offsets.reserve_exact(span + 1);
        for (number, row) in rows.iter().enumerate() {
            self.offsets.resize((row[0].0 - first) as usize + 1, number as u32);
        }
        self.offsets.push(self.count as u32);
        (self.first, self.span, self.width) = (first, span as u32, rows.width);
        (self.start, self.shared) = (rows.values[1..].as_ptr(), Some(Arc::clone(rows)));
        true
    }

    /// A counting sort, in which each thread counts and then places its own part of the rows.
    fn scatter(
        &mut self,
        rows: &Rows,
        rest: &[usize],
        numbers: &Numbers,
        parts: usize,
        threads: &Threads,
    ) -> Outcome<()> {
        let (count, width) = (self.count, self.width);
        let parts = parts.min(2 * count / numbers.groups).max(1);
        // A group's counter stands one place late, so that the last part's counters end as the offsets.
        let mut counters: Vec<Vec<u32>> = (0..parts).map(|_| zeros(numbers.groups + 1)).collect();
        threads.each_mut(&mut counters, &|part, counters| {
            for row in portion(count, part, parts) {
                system::prefetch(counters.as_ptr().wrapping_add(numbers.of((row + 32).min(count - 1))));
                counters[numbers.of(row) + 1] += 1;
            }
            Ok(())
        })?;
        let mut start = 0;
        for group in 1..=numbers.groups {
            for counters in &mut counters {
                start += std::mem::replace(&mut counters[group], start);
            }
        }
        make_room(&mut self.rests, count * width);
        let rests = Divided(self.rests.as_mut_ptr());
        threads.each_mut(&mut counters, &|part, counters| {
            let counters = &mut counters[1..];
            for row in portion(count, part, parts) {
                if row + 48 < count {
                    system::prefetch(counters.as_ptr().wrapping_add(numbers.of(row + 48)));
                    system::prefetch(rests.at(counters[numbers.of(row + 24)] as usize * width));
                }
                let (counter, cells) = (&mut counters[numbers.of(row)], rows.row(row));
                for (offset, &column) in rest.iter().enumerate() {
                    // SAFETY: the counters hand out each position below `count` once.
                    unsafe { rests.at(*counter as usize * width + offset).write(cells[column]) };
                }
                *counter += 1;
            }
            Ok(())
        })?;
        // SAFETY: every position has been written.
        unsafe { self.rests.set_len(count * width) };
        self.offsets = counters.swap_remove(parts - 1);
        Ok(())
    }

    fn sort_groups(&mut self, parts: usize, threads: &Threads) -> Outcome<()> {
        let (offsets, rests) = (&self.offsets, Divided(self.rests.as_mut_ptr()));
        let tasks = if parts == 1 { 1 } else { 8 * parts };
        threads.each(tasks, &|task| {
            for group in portion(offsets.len() - 1, task, tasks) {
                let (start, count) = (offsets[group] as usize, (offsets[group + 1] - offsets[group]) as usize);
                if count > FEW {
                    // SAFETY: groups do not overlap.
                    unsafe { slice::from_raw_parts_mut(rests.at(start), count) }.sort_unstable();
                }
            }
            Ok(())
        })
    }
}

/// The group number of each row, as a column of some table less `first`.
struct Numbers<'a> {
    cells: &'a [Value],
    stride: usize,
    first: u32,
    groups: usize,
}

impl Numbers<'_> {
    #[inline]
    fn of(&self, row: usize) -> usize {
        (self.cells[row * self.stride].0 - self.first) as usize
    }
}

/// The least key and the size of the keys' range, if keys are single values that lie close together.
fn dense_range(rows: &Rows, key: &[usize], parts: usize, threads: &Threads) -> Outcome<Option<(u32, u32)>> {
    let &[column] = key else { return Ok(None) };
    let widen = |(least, greatest): (u32, u32), (low, high): (u32, u32)| (least.min(low), greatest.max(high));
    let mut ranges = vec![(u32::MAX, 0); parts];
    threads.each_mut(&mut ranges, &|part, range| {
        let cells = portion(rows.len(), part, parts).map(|row| rows.values[row * rows.width + column].0);
        *range = cells.map(|cell| (cell, cell)).fold(*range, widen);
        Ok(())
    })?;
    let (least, greatest) = ranges.iter().copied().fold(ranges[0], widen);
    Ok((((greatest - least) as usize) < 8 * rows.len() + 64).then(|| (least, greatest - least + 1)))
}

/// The distinct keys, and the number of each row's key.
fn number_keys(rows: &Rows, key: &[usize]) -> (Directory, Vec<Value>) {
    let (mut directory, mut cells) = (Directory::new(key.len()), Vec::new());
    let (mut keys, mut numbers) = (Vec::new(), Vec::new());
    make_room(&mut cells, rows.len());
    for batch in rows.values.chunks(1024 * rows.width) {
        keys.clear();
        for row in batch.chunks_exact(rows.width) {
            keys.extend(key.iter().map(|&column| row[column]));
            // Even an empty key takes a cell.
            keys.push(Value(0));
        }
        directory.add_all(&keys, key.len() + 1, &mut numbers);
        cells.extend(numbers.iter().map(|&number| Value(number)));
    }
    (directory, cells)
}
