//! The positions of the entries of a sorted relation.

use super::arrays::{make_room, portion, Divided, WORTH_THREADS};
use super::numbering::same_values;
use super::plan::{Position, Ranking, Relation};
use super::{small, Outcome, Pool, Rows, Threads, Value};
use std::ops::Range;

/// The first row after the partition that holds row `begin`.
pub fn partition_end(relation: &Relation, rows: &Rows, begin: usize) -> usize {
    if relation.partition == 0 {
        return rows.len();
    }
    let partition = &rows.row(begin)[..relation.partition];
    begin
        + rows.values[begin * rows.width..]
            .chunks_exact(rows.width)
            .take_while(|row| same_values(partition, row))
            .count()
}

/// The partition, the wanted positions and the arguments of each entry, in the order of `rows`.
pub fn rank_entries(
    pool: &Pool,
    ranking: &Ranking,
    source: &Relation,
    rows: &Rows,
    threads: &Threads,
) -> Outcome<Rows> {
    let (count, width) = (rows.len(), rows.width - source.key.len() + ranking.positions.len());
    let mut ranked = Rows::new(width);
    pool.budget().grow(count * width * 4)?;
    make_room(&mut ranked.values, count * width);
    let is_serial = count < WORTH_THREADS || ranking.positions.contains(&Position::DenseRank);
    let (parts, cells) = (if is_serial { count.min(1) } else { threads.count() }, Divided(ranked.values.as_mut_ptr()));
    threads.each(parts, &|part| {
        let range = portion(count, part, parts);
        let mut next = range.start * width;
        rank_part(pool, ranking.positions, source, rows, range, |value| {
            // SAFETY: each row gives `width` cells, so a part stays inside its own share of the room.
            unsafe { cells.at(next).write(value) };
            next += 1;
        })
    })?;
    // SAFETY: every cell has been written.
    unsafe { ranked.values.set_len(count * width) };
    Ok(ranked)
}

/// The first row whose first `columns` are those of row `index`.
fn first_alike(rows: &Rows, index: usize, columns: usize) -> usize {
    let (mut low, mut high) = (0, index);
    while low < high {
        let middle = (low + high) / 2;
        if same_values(&rows.row(index)[..columns], rows.row(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    low
}

/// Puts out the cells for some rows. Dense ranks are right only from the first row on.
fn rank_part(
    pool: &Pool,
    positions: &[Position],
    source: &Relation,
    rows: &Rows,
    range: Range<usize>,
    mut put: impl FnMut(Value),
) -> Outcome<()> {
    let key = source.partition..source.partition + source.key.len();
    let (nil, count, first) = (pool.string("nil")?, rows.len(), first_alike(rows, range.start, key.start));
    let mut number = (range.start - first + 1) as i64;
    let (mut rank, mut dense_rank) = ((first_alike(rows, range.start, key.end) - first + 1) as i64, 1);
    for index in range {
        let row = rows.row(index);
        let is_last = index + 1 == count || !same_values(&row[..key.start], rows.row(index + 1));
        row[..key.start].iter().for_each(|&value| put(value));
        for position in positions {
            put(match position {
                Position::Row => pool.integer(number)?,
                Position::Rank => pool.integer(rank)?,
                Position::DenseRank => pool.integer(dense_rank)?,
                Position::Next if is_last => nil,
                Position::Next => pool.integer(number + 1)?,
                Position::Last => small(is_last as i32),
            });
        }
        row[key.end..].iter().for_each(|&value| put(value));
        number += 1;
        if is_last {
            (number, rank, dense_rank) = (1, 1, 1);
        } else if !same_values(&row[key.clone()], &rows.row(index + 1)[key.clone()]) {
            (rank, dense_rank) = (number, dense_rank + 1);
        }
    }
    Ok(())
}
