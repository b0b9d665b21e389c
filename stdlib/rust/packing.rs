//! Turns rows into integer keys that sort as the rows should, and back.

use super::dictionary::Dictionary;
use super::plan::Relation;
use super::{Outcome, Pool, Rows, Threads, Value, ABSENT};

/// So many rows stay in the nearest cache while their columns are handled one by one.
pub const BLOCK: usize = 256;

/// What some rows say about one column.
#[derive(Clone, Copy)]
struct Survey {
    lowest: Value,
    highest: Value,
    /// An earlier column with the same values, or the column itself.
    original: usize,
}

/// Where a column stands in the key. `ABSENT`, if it occurs, is 0 there.
struct Field {
    column: usize,
    descending: bool,
    dictionary: Dictionary,
    word: usize,
    shift: u32,
    bits: u32,
}

pub struct Packing {
    /// The length of a key. It is 0 if all rows are equal.
    pub words: usize,
    width: usize,
    columns: Vec<Survey>,
    fields: Vec<Field>,
}

impl Packing {
    /// Constant columns and those that repeat an earlier one get no field. `rows` must not be empty.
    pub fn new(pool: &Pool, relation: &Relation, rows: &Rows, threads: &Threads, parts: usize) -> Outcome<Packing> {
        let columns = survey(rows, threads, parts)?;
        let varies =
            |&column: &usize| columns[column].original == column && columns[column].lowest != columns[column].highest;
        let mut varying: Vec<_> = (0..rows.width).filter(varies).map(|column| (column, None)).collect();
        let list = |_, (column, dictionary): &mut (usize, Option<Dictionary>)| {
            let Survey { lowest, highest, .. } = columns[*column];
            Dictionary::new(pool, rows, *column, lowest, highest).map(|made| *dictionary = Some(made))
        };
        if parts > 1 {
            threads.each_mut(&mut varying, &list)?;
        } else {
            varying.iter_mut().try_for_each(|item| list(0, item))?;
        }

        let (mut fields, mut words, mut shift) = (Vec::new(), 0, 0);
        for (column, dictionary) in varying.into_iter().filter_map(|item| Some((item.0, item.1?))) {
            let bits = (dictionary.size() + dictionary.has_absent as u32 - 1).ilog2() + 1;
            if bits > shift {
                (words, shift) = (words + 1, 64);
            }
            shift -= bits;
            fields.push(Field {
                column,
                descending: descends(relation, column),
                dictionary,
                word: words - 1,
                shift,
                bits,
            });
        }
        Ok(Packing { words, width: rows.width, columns, fields })
    }

    /// Fills `keys` for a block of rows. Only the first `leading` bits of each key need be right.
    pub fn pack(&self, rows: &[Value], keys: &mut [u64], leading: usize) {
        keys.fill(0);
        for field in self.fields.iter().take_while(|field| field.start() < leading) {
            let cells = rows.chunks_exact(self.width).zip(keys.chunks_exact_mut(self.words));
            let (flip, offset) = field.direction();
            let put = |key: &mut [u64], code: u32| {
                key[field.word] |= ((code ^ flip).wrapping_add(offset) as u64) << field.shift
            };
            if field.dictionary.is_range() {
                cells.for_each(|(row, key)| put(key, row[field.column].0 - field.dictionary.lowest));
            } else {
                for (row, key) in cells.filter(|cell| cell.0[field.column] != ABSENT) {
                    put(key, field.dictionary.code(row[field.column]));
                }
            }
        }
    }

    /// Rebuilds a block of rows.
    pub fn unpack(&self, keys: &[u64], rows: &mut [Value]) {
        for field in &self.fields {
            let cells = rows.chunks_exact_mut(self.width).zip(keys.chunks_exact(self.words));
            let (flip, offset) = field.direction();
            let stored = |key: &[u64]| (key[field.word] >> field.shift) as u32 & u32::MAX >> (32 - field.bits);
            let code = |key: &[u64]| stored(key).wrapping_sub(offset) ^ flip;
            if field.dictionary.is_range() {
                cells.for_each(|(row, key)| row[field.column] = Value(field.dictionary.lowest + code(key)));
            } else {
                for (row, key) in cells {
                    let is_absent = field.dictionary.has_absent && stored(key) == 0;
                    row[field.column] = if is_absent { ABSENT } else { field.dictionary.value(code(key)) };
                }
            }
        }
        // A constant column still holds its value in every row.
        for (column, survey) in self.columns.iter().enumerate() {
            if survey.original != column && survey.lowest != survey.highest {
                rows.chunks_exact_mut(self.width).for_each(|row| row[column] = row[survey.original]);
            }
        }
    }
}

impl Field {
    fn start(&self) -> usize {
        self.word * 64 + (64 - self.shift - self.bits) as usize
    }

    /// The key holds `(code ^ flip) + offset`.
    fn direction(&self) -> (u32, u32) {
        let first = self.dictionary.has_absent as u32;
        if self.descending {
            (u32::MAX, first + self.dictionary.size())
        } else {
            (0, first)
        }
    }
}

#[inline]
pub fn descends(relation: &Relation, column: usize) -> bool {
    relation.key.as_bytes().get(column.wrapping_sub(relation.partition)) == Some(&b'-')
}

/// The cells of one of `parts` nearly equal runs of rows.
pub fn part_of(rows: &Rows, part: usize, parts: usize) -> &[Value] {
    &rows.values[rows.len() * part / parts * rows.width..rows.len() * (part + 1) / parts * rows.width]
}

fn survey(rows: &Rows, threads: &Threads, parts: usize) -> Outcome<Vec<Survey>> {
    // A few rows suggest which columns repeat others, and the pass over all rows tests that.
    let samples = || (0..16).map(|sample| rows.row((rows.len() - 1) * sample / 15));
    let guess = |column: usize| Survey {
        lowest: rows.values[column],
        highest: rows.values[column],
        original: (0..column).find(|&earlier| samples().all(|row| row[earlier] == row[column])).unwrap_or(column),
    };
    let mut columns: Vec<Survey> = (0..rows.width).map(guess).collect();
    let mut found = vec![columns.clone(); parts];
    threads.each_mut(&mut found, &|part, columns| {
        for block in part_of(rows, part, parts).chunks(BLOCK * rows.width) {
            for (column, survey) in columns.iter_mut().enumerate() {
                let (mut lowest, mut highest, mut differing) = (survey.lowest.0, survey.highest.0, 0);
                for row in block.chunks_exact(rows.width) {
                    (lowest, highest) = (lowest.min(row[column].0), highest.max(row[column].0));
                    differing |= row[column].0 ^ row[survey.original].0;
                }
                let original = if differing == 0 { survey.original } else { column };
                *survey = Survey { lowest: Value(lowest), highest: Value(highest), original };
            }
        }
        Ok(())
    })?;
    for part in &found {
        for (all, some) in columns.iter_mut().zip(part) {
            all.lowest = all.lowest.min(some.lowest);
            all.highest = all.highest.max(some.highest);
            all.original = all.original.max(some.original);
        }
    }
    Ok(columns)
}
