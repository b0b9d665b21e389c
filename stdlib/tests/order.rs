//! Sorting, top-n, ranking and unfolding against naive versions, on seeded random rows.

use ordlog_stdlib::runtime::plan::{Plan, Position, Ranking, Relation, Storage};
use ordlog_stdlib::runtime::*;
use std::cmp::Ordering;
use std::collections::HashSet;

struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 32) as usize % end
    }

    /// A value of one of the first `kinds` kinds, with about `spread` values of each.
    fn value(&mut self, pool: &Pool, kinds: usize, spread: usize) -> Value {
        let number = self.below(spread) as i64 - spread as i64 / 2;
        match self.below(kinds) {
            0 => pool.integer(number),
            1 => Ok(ABSENT),
            2 => pool.string(&format!("{}{number}", ["", "é", "a long common start "][self.below(3)])),
            3 => pool.string(&"\0".repeat(self.below(20))),
            4 => pool.double(number as f64 / 4.0),
            5 => pool.integer([i64::MAX, i64::MIN + 4095, 1 << 30][self.below(3)] - number.abs() % 4096),
            _ => pool.double([-1e300, -9.3e18, 2f64.powi(63)][self.below(3)]),
        }
        .unwrap()
    }

    fn rows(&mut self, pool: &Pool, width: usize, count: usize) -> Rows {
        let mut rows = Rows { width, values: vec![ABSENT; width * count] };
        for column in 0..width {
            let (kinds, spread) = ([1, 1, 2, 3, 4, 7][self.below(6)], [1, 3, 40, 5000, 1 << 31][self.below(5)]);
            // Some columns repeat an earlier one, always or nearly always.
            let (original, exception) = (self.below(3 * width), self.below(2 * count + 1));
            for (index, row) in rows.values.chunks_mut(width).enumerate() {
                let repeats = original < column && index != exception;
                row[column] = if repeats { row[original] } else { self.value(pool, kinds, spread) };
            }
        }
        rows
    }
}

fn relation(width: usize, partition: usize, key: &str) -> Relation<'_> {
    Relation::new("p", width, Storage::List, false, true, partition, key, false, false, 0, false, 0)
}

fn naive_sort(pool: &Pool, relation: &Relation, rows: &Rows) -> Rows {
    let descends = |column: usize| {
        column >= relation.partition && relation.key.chars().nth(column - relation.partition) == Some('-')
    };
    let mut list: Vec<&[Value]> = rows.iter().collect();
    list.sort_by(|left, right| match (0..rows.width).find(|&column| left[column] != right[column]) {
        Some(at) if descends(at) && left[at] != ABSENT && right[at] != ABSENT => pool.compare(right[at], left[at]),
        Some(at) => pool.compare(left[at], right[at]),
        None => Ordering::Equal,
    });
    list.dedup();
    let (mut seen, arguments) = (HashSet::new(), relation.partition + relation.key.len());
    list.retain(|row| !relation.first_only || seen.insert((&row[..relation.partition], &row[arguments..])));
    Rows { width: rows.width, values: list.concat() }
}

#[test]
fn sorting_agrees_with_comparing_values() {
    let threads = Threads::new(3);
    for seed in 0..400 {
        let (pool, mut random) = (Pool::new(), Random(seed));
        let count = if seed % 80 == 0 { 50_000 } else { [3, 14, 60, 700][random.below(4)] };
        let (width, count) = (1 + random.below(if seed % 7 == 1 { 30 } else { 5 }), count - random.below(4));
        let partition = random.below(width);
        let key: String = (0..random.below(width - partition + 1)).map(|_| ['+', '-'][random.below(2)]).collect();
        let relation = Relation { first_only: seed % 3 == 1, ..relation(width, partition, &key) };
        let mut rows = random.rows(&pool, width, count);
        let expected = naive_sort(&pool, &relation, &rows);
        for _also_when_sorted in 0..2 {
            sort_rows(&pool, &relation, &mut rows, &threads).unwrap();
            assert!(rows == expected, "seed {seed}");
        }
    }
}

#[test]
fn top_n_keeps_exactly_the_dense_ranks_asked_for() {
    for seed in 0..60 {
        let (pool, mut random) = (Pool::new(), Random(seed));
        let mut relation = relation(4, random.below(2), ["+", "-", "-+"][random.below(3)]);
        let mut rows = random.rows(&pool, 4, 1000);
        let all = naive_sort(&pool, &relation, &rows);
        relation.keep = 1 + random.below(12);
        let ranked =
            rank_entries(&pool, &Ranking::new(0, 0, &[Position::DenseRank]), &relation, &all, &Threads::new(3))
                .unwrap();
        let best =
            all.iter().zip(ranked.iter()).filter(|pair| pair.1[relation.partition] <= small(relation.keep as i32));
        sort_rows(&pool, &relation, &mut rows, &Threads::new(1)).unwrap();
        assert!(rows.iter().eq(best.map(|pair| pair.0)), "seed {seed}");
    }
}

#[test]
fn positions_start_again_in_each_partition() {
    let pool = Pool::new();
    let rows = Rows { width: 3, values: [1, 5, 10, 1, 5, 11, 1, 6, 12, 2, 6, 13].map(small).to_vec() };
    let positions = [Position::Row, Position::Rank, Position::DenseRank, Position::Next, Position::Last];
    let ranked =
        rank_entries(&pool, &Ranking::new(0, 0, &positions), &relation(3, 1, "+"), &rows, &Threads::new(3)).unwrap();
    let printed = |row: &[Value]| row.iter().map(|&value| pool.printed(value)).collect::<Vec<_>>().join(" ");
    let expected = ["1 1 1 1 2 0 10", "1 2 1 1 3 0 11", "1 3 3 2 nil 1 12", "2 1 1 1 nil 1 13"];
    assert_eq!(ranked.iter().map(printed).collect::<Vec<_>>(), expected);
}

fn unfolded(pool: &Pool, relation: Relation, rows: Rows) -> Outcome<Rows> {
    let (relations, mut tables) = ([relation], [rows]);
    let plan = Plan::new(&[], &[], &relations, &[], &[], &[], &[], &[], &[], &[], &[], &[], &[], &[]);
    unfold(pool, &plan, &[0], &mut tables)?;
    Ok(tables[0].clone())
}

fn reference(pool: &Pool, site: usize, argument: usize) -> Value {
    builtin::reference(pool, site, &[small(0), small(argument as i32)]).unwrap()
}

/// Replaces the references by the row numbers in `entries`, in every possible way.
fn derive(pool: &Pool, folded: &Rows, entries: &Rows) -> Rows {
    let choices = |cell: Value| -> Vec<Value> {
        if !cell.is_term() {
            return vec![cell];
        }
        let named = (0..entries.len()).filter(|&index| entries.row(index).last() == pool.parts(cell).last());
        named.map(|index| small(index as i32 + 1)).collect()
    };
    let mut derived = Rows::new(4);
    for row in folded.iter() {
        for first in choices(row[1]) {
            choices(row[2]).into_iter().for_each(|second| derived.push(&[row[0], first, second, row[3]]));
        }
    }
    derived
}

#[test]
fn unfolding_gives_the_list_that_derives_itself_again() {
    for seed in 0..200 {
        let (pool, mut random) = (Pool::new(), Random(seed));
        let relation = Relation { first_only: seed % 4 == 0, ..relation(4, 0, ["+++", "+-+", "-+-"][random.below(3)]) };
        let mut folded = Rows::new(4);
        for argument in 0..5 {
            for _ in 0..1 + random.below(2) {
                let rule = if argument == 0 { 0 } else { random.below(3) };
                let mut cell = |refers| {
                    if refers {
                        reference(&pool, rule, random.below(argument))
                    } else {
                        small(random.below(3) as i32)
                    }
                };
                folded.push(&[small(rule as i32), cell(rule == 2), cell(rule > 0), small(argument as i32)]);
            }
        }
        let entries = unfolded(&pool, relation, folded.clone()).unwrap();
        assert!(entries == naive_sort(&pool, &relation, &derive(&pool, &folded, &entries)), "seed {seed}");
    }
}

#[test]
fn a_deep_chain_unfolds_and_a_cycle_is_a_fault() {
    const LAST: usize = 50_000;
    let (pool, mut chain) = (Pool::new(), Rows::new(3));
    (0..LAST).for_each(|link| chain.push(&[small(2), reference(&pool, 7, link + 1), small(link as i32)]));
    let mut cycle = chain.clone();
    chain.push(&[small(1), ABSENT, small(LAST as i32)]);
    let entries = unfolded(&pool, relation(3, 0, "++"), chain).unwrap();
    assert!((1..=LAST).all(|link| entries.row(link) == [2, link, LAST - link].map(|number| small(number as i32))));

    cycle.push(&[small(3), reference(&pool, 5, 9), small(LAST as i32)]);
    assert_eq!(unfolded(&pool, relation(3, 0, "++"), cycle).unwrap_err().site(), Some(5));
}

#[test]
fn an_exponential_unfolding_stops_at_the_budget() {
    let (pool, mut rows) = (Pool::new(), Rows::new(3));
    pool.budget().set_limit(1 << 20);
    rows.push(&[small(0), ABSENT, small(0)]);
    for (level, side) in (0..60).flat_map(|level| [(level, 1), (level, 2)]) {
        rows.push(&[small(side), reference(&pool, 4, level), small(level as i32 + 1)]);
    }
    let fault = unfolded(&pool, relation(3, 0, "++"), rows).unwrap_err();
    assert!(fault.site() == Some(4) && fault.message().starts_with("p keeps growing"), "{fault}");
}
