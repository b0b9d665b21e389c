//! The order of entries.

use super::model::Predicate;
use super::table::Table;
use ordlog_stdlib::runtime::{Outcome, Pool, Value};
use std::cmp::Ordering;

pub fn compare_lists(left: &[Value], right: &[Value], compare: impl Fn(Value, Value) -> Ordering) -> Ordering {
    let difference = left.iter().zip(right).find(|(left, right)| left != right);
    difference.map_or(Ordering::Equal, |(&left, &right)| compare(left, right))
}

/// A prefix comes first, and an ascending element before a descending one.
pub fn compare_keys(
    of: &Predicate,
    left: &[Value],
    right: &[Value],
    compare: impl Fn(Value, Value) -> Ordering,
) -> Ordering {
    let (left_directions, right_directions) = (&of.form(left).descending, &of.form(right).descending);
    for (column, directions) in (of.form_column() + 1..).zip(left_directions.iter().zip(right_directions)) {
        match directions {
            (left, right) if left != right => return left.cmp(right),
            _ if left[column] == right[column] => {}
            (true, _) => return compare(right[column], left[column]),
            (false, _) => return compare(left[column], right[column]),
        }
    }
    left_directions.len().cmp(&right_directions.len())
}

/// By partition, then key; then plain facts before patterns, these by rule; then by payload.
pub fn compare_entries(
    of: &Predicate,
    left: &[Value],
    right: &[Value],
    compare: impl Fn(Value, Value) -> Ordering,
) -> Ordering {
    let columns = |range: std::ops::Range<usize>| compare_lists(&left[range.clone()], &right[range], &compare);
    let pattern = |row: &[Value]| of.form(row).pattern.as_ref().map(|_| row[of.form_column()]);
    columns(0..of.partition)
        .then_with(|| {
            if of.ordered {
                compare_keys(of, left, right, &compare).then(pattern(left).cmp(&pattern(right)))
            } else {
                Ordering::Equal
            }
        })
        .then_with(|| columns(of.partition..of.form_column()))
}

/// The rows in order; of an `ordered_set`, only the first with given arguments in each partition.
pub fn sort(pool: &Pool, predicate: &Predicate, table: &Table) -> Outcome<Table> {
    pool.budget().grow(table.len() * (size_of::<&[Value]>() + table.width() * size_of::<Value>()))?;
    let mut rows: Vec<&[Value]> = table.rows().collect();
    rows.sort_unstable_by(|left, right| {
        compare_entries(predicate, left, right, |left, right| pool.compare(left, right))
    });
    if predicate.first_only {
        let mut seen = rustc_hash::FxHashSet::default();
        rows.retain(|row| seen.insert(&row[..predicate.form_column()]));
    }
    Ok(Table::complete(table.width(), rows.len(), rows.concat()))
}
