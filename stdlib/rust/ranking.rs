//! The positions of the entries of a sorted relation.

use super::numbering::same_values;
use super::plan::{Position, Ranking, Relation};
use super::{small, system, Outcome, Pool, Rows};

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
pub fn rank_entries(pool: &Pool, ranking: &Ranking, source: &Relation, rows: &Rows) -> Outcome<Rows> {
    let key = source.partition..source.partition + source.key.len();
    let mut ranked = Rows::new(rows.width - key.len() + ranking.positions.len());
    let cells = rows.len() * ranked.width;
    pool.budget().grow(cells * 4)?;
    ranked.values.reserve_exact(cells);
    system::expect_filled(ranked.values.as_ptr(), cells);
    let nil = pool.string("nil")?;

    let (count, mut begin) = (rows.len(), 0);
    while begin < count {
        let end = partition_end(source, rows, begin);
        let (mut rank, mut dense_rank) = (0, 0);
        for index in begin..end {
            let (row, number, is_last) = (rows.row(index), (index - begin + 1) as i64, index + 1 == end);
            if index == begin || !same_values(&row[key.clone()], &rows.row(index - 1)[key.clone()]) {
                (rank, dense_rank) = (number, dense_rank + 1);
            }
            row[..key.start].iter().for_each(|&value| ranked.values.push(value));
            for position in ranking.positions {
                ranked.values.push(match position {
                    Position::Row => pool.integer(number)?,
                    Position::Rank => pool.integer(rank)?,
                    Position::DenseRank => pool.integer(dense_rank)?,
                    Position::Next if is_last => nil,
                    Position::Next => pool.integer(number + 1)?,
                    Position::Last => small(is_last as i32),
                });
            }
            row[key.end..].iter().for_each(|&value| ranked.values.push(value));
        }
        begin = end;
    }
    Ok(ranked)
}
