//! Sets, deltas and indexes against the standard library's ordered collections, on seeded rows.

use fastrand::Rng;
use ordlog_stdlib::runtime::blocks::Values;
use ordlog_stdlib::runtime::delta::Groups;
use ordlog_stdlib::runtime::distinct::{drop_repeats, repeats_are_rare};
use ordlog_stdlib::runtime::frozen::Frozen;
use ordlog_stdlib::runtime::growing::{Batch, Growing};
use ordlog_stdlib::runtime::plan::{Relation, Storage};
use ordlog_stdlib::runtime::store::Store;
use ordlog_stdlib::runtime::{small, Intersection, Pool, Rows, Threads, Value, ABSENT};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

type Model = BTreeSet<Vec<Value>>;

/// A column's values: few, dense, clustered, strided, scattered, or of mixed kinds.
fn value(random: &mut Rng, spread: u32) -> Value {
    match spread {
        0 => small(random.i32(-2..2)),
        1 => small(random.i32(0..700)),
        2 => small(random.i32(0..4) * 100_000 + random.i32(0..150)),
        3 => small(random.i32(0..3000) * 4096),
        4 => Value(random.u32(..ABSENT.0)),
        _ => [Value(random.u32(0..40)), Value(Value::STRINGS + random.u32(0..500)), ABSENT][random.usize(0..3)],
    }
}

fn spreads(random: &mut Rng, width: usize) -> Vec<u32> {
    (0..width).map(|_| random.u32(0..6)).collect()
}

fn rows(random: &mut Rng, spreads: &[u32], count: usize) -> Rows {
    let values = spreads.iter().cycle().take(count * spreads.len()).map(|&spread| value(random, spread)).collect();
    Rows { width: spreads.len(), values }
}

fn model(rows: &Rows) -> Model {
    rows.iter().map(<[Value]>::to_vec).collect()
}

fn open(width: usize, storage: Storage) -> Store {
    Store::open(&Relation::new("p", width, storage, false, true, 0, "", false, false, 0, false, 0), true)
}

fn delta_rows(store: &Store) -> Vec<Vec<Value>> {
    Groups::new(&store.delta)
        .flat_map(|group| group.values().map(move |last| [group.key(), &[last]].concat()))
        .collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

#[test]
fn a_set_yields_each_row_in_one_delta() {
    let (pool, threads) = (Pool::new(), Threads::new(3));
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let width = random.usize(1..4);
        let (spreads, mut store, mut known) = (spreads(random, width), open(width, Storage::Set), Model::new());
        for (round, count) in [1, 5, 300, 6000, 2, 3000].into_iter().enumerate() {
            let added = rows(random, &spreads, count);
            let mut offered = model(&added);
            store.absorb(&pool, &added.values, None);
            // The last delta's sets go under other keys.
            for (group, row) in Groups::new(&store.delta).zip(added.iter()) {
                store.absorb(&pool, row, Some(&[group.values().into()]));
                offered.extend(group.values().map(|last| [&row[..width - 1], &[last]].concat()));
            }
            if width > 1 && round as u64 == seed % 8 {
                store.split(3);
            }
            store.advance(&pool, &threads).unwrap();
            let fresh: Vec<_> = offered.into_iter().filter(|row| known.insert(row.clone())).collect();
            assert_eq!(store.delta_size, fresh.len(), "seed {seed}");
            assert_eq!(sorted(delta_rows(&store)), fresh, "seed {seed}");
        }
        let all = store.close(&pool, &threads).unwrap();
        assert_eq!((store.size, all.len()), (known.len(), known.len()), "seed {seed}");
        assert_eq!(model(&all), known, "seed {seed}");
    }
}

/// Checks both kinds of index on the `key` columns of rows with three columns.
fn check_indexes<const N: usize>(key: [usize; N], seed: u64) {
    let (pool, threads, random) = (Pool::new(), Threads::new(3), &mut Rng::with_seed(seed));
    let (spreads, mut store, mut growing) = (spreads(random, 3), open(3, Storage::Set), Growing::new(3, &key));
    for count in [1, 40, if seed == 0 { 50_000 } else { 2500 }, 3] {
        store.absorb(&pool, &rows(random, &spreads, count).values, None);
        store.advance(&pool, &threads).unwrap();
        growing.extend(&store.delta, count > 100, &threads, &mut Batch::default()).unwrap();
    }
    let all = Arc::new(store.close(&pool, &threads).unwrap());
    let frozen = Frozen::build(&all, &key, &threads, pool.budget()).unwrap();
    let mut expected = BTreeMap::new();
    for row in rows(random, &spreads, 200).iter() {
        expected.insert(key.map(|column| row[column]), Vec::new());
    }
    for row in all.iter() {
        let rest: Vec<Value> = (0..3).filter(|column| !key.contains(column)).map(|column| row[column]).collect();
        expected.entry(key.map(|column| row[column])).or_default().push(rest);
    }
    for (key, rests) in expected {
        let (rests, found) = (sorted(rests), |row: &dyn Fn(usize) -> Value| (0..3 - N).map(row).collect::<Vec<_>>());
        assert_eq!(sorted(frozen.rows(key).map(|row| found(&|column| row[column]))), rests, "seed {seed}");
        assert_eq!(sorted(growing.rows(key).map(|row| found(&|column| row[column]))), rests, "seed {seed}");
        assert_eq!([frozen.contains(key), growing.contains(key)], [!rests.is_empty(); 2], "seed {seed}");
    }
}

#[test]
fn indexes_find_the_rows_of_every_key() {
    for seed in 0..12 {
        check_indexes([], seed);
        check_indexes([0], seed);
        check_indexes([2], seed);
        check_indexes([0, 1], seed);
        check_indexes([1, 2], seed);
        check_indexes([0, 1, 2], seed);
    }
}

#[test]
fn intersections_agree_for_all_shapes() {
    let (pool, threads) = (Pool::new(), Threads::new(1));
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let (mut store, mut growing) = (open(2, Storage::Set), Growing::new(2, &[0]));
        for key in 0..30 {
            for _ in 0..random.usize(..2 << (key % 11)) {
                store.absorb(&pool, &[small(key), value(random, seed as u32 % 6)], None);
            }
        }
        store.advance(&pool, &threads).unwrap();
        growing.extend(&store.delta, false, &threads, &mut Batch::default()).unwrap();
        let all = Arc::new(store.close(&pool, &threads).unwrap());
        let frozen = Frozen::build(&all, &[0], &threads, pool.budget()).unwrap();
        let shapes = |key| [Values::from(frozen.values([small(key)])), Values::from(growing.values([small(key)]))];
        let set = |key| frozen.values([small(key)]).collect::<BTreeSet<_>>();
        let mut common = [(); 4].map(|()| Intersection::new());
        for (left, right) in (0..900).map(|pair| (pair / 30, pair % 30)) {
            let expected = sorted(&set(left) & &set(right));
            for (place, common) in common.iter_mut().enumerate() {
                let found = common.of(shapes(left)[place / 2], shapes(right)[place % 2]);
                assert_eq!(sorted(found), expected, "seed {seed}");
            }
        }
    }
}

/// The best total length from node 0 along `roads`, and how often a node entered the delta.
fn travel(storage: Storage, roads: &[Vec<(i32, i32)>]) -> (Model, usize) {
    let (pool, threads, mut store, mut visits) = (Pool::new(), Threads::new(1), open(2, storage), 0);
    store.absorb(&pool, &[small(0), small(0)], None);
    loop {
        store.advance(&pool, &threads).unwrap();
        if store.delta_size == 0 {
            return (model(&store.close(&pool, &threads).unwrap()), visits);
        }
        for row in delta_rows(&store) {
            visits += 1;
            for &(next, length) in &roads[row[0].as_small() as usize] {
                store.absorb(&pool, &[small(next), small(row[1].as_small() + length)], None);
            }
        }
    }
}

#[test]
fn best_values_take_few_visits_in_either_direction() {
    const NODES: usize = 200;
    let random = &mut Rng::with_seed(1);
    let mut roads = vec![Vec::new(); NODES];
    for (node, step) in (0..NODES).flat_map(|node| (1..6).map(move |step| (node, step))) {
        roads[node].extend((node + step < NODES).then(|| ((node + step) as i32, random.i32(-200..1000).max(0))));
    }
    let directions = [(Storage::Least, i32::min as fn(_, _) -> _, NODES), (Storage::Greatest, i32::max, NODES * NODES)];
    for (storage, better, most_visits) in directions {
        let mut best = BTreeMap::from([(0, 0)]);
        for (node, leaving) in (0..).zip(&roads) {
            for &(next, length) in leaving {
                let total = best[&node] + length;
                best.insert(next, best.get(&next).map_or(total, |&known| better(known, total)));
            }
        }
        let (found, visits) = travel(storage, &roads);
        assert_eq!(found, best.into_iter().map(|(node, total)| vec![small(node), small(total)]).collect());
        assert!(visits <= most_visits, "{storage:?}: {visits} visits");
    }
}

#[test]
fn keys_that_count_in_either_direction_are_found_again() {
    let (pool, threads) = (Pool::new(), Threads::new(1));
    for (step, stray) in [(1, 5000), (3, 70), (-1, 5000)] {
        let mut store = open(2, Storage::Set);
        let keys = (0..4000).map(|count| small(if count == stray { 600 } else { count * step }));
        let rows: Vec<Value> = keys.flat_map(|key| [key, key]).collect();
        let distinct = rows.iter().collect::<BTreeSet<_>>().len();
        assert_eq!([store.absorb(&pool, &rows, None), store.absorb(&pool, &rows, None)], [distinct, 0]);
        assert_eq!(store.close(&pool, &threads).unwrap().len(), distinct);
    }
}

#[test]
fn repeats_are_noticed_and_dropped() {
    let (pool, random) = (Pool::new(), &mut Rng::with_seed(1));
    let distinct = rows(random, &[4, 4], 40_000);
    assert!(repeats_are_rare(&distinct));
    let doubled = distinct.iter().flat_map(|row| row.repeat(2)).collect();
    let one_frequent = [&distinct.values[..], &distinct.row(0).repeat(2000)].concat();
    for values in [doubled, one_frequent] {
        let mut rows = Rows { width: 2, values };
        assert!(!repeats_are_rare(&rows));
        drop_repeats(&mut rows, pool.budget()).unwrap();
        assert_eq!(rows, distinct);
    }
}

#[test]
fn the_cpp_runtime_passes_the_same_models() {
    let folder = tempfile::tempdir().unwrap();
    let (source, models) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/storage/models.cpp"), folder.path().join("models"));
    let flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover"];
    duct::cmd("g++", flags.iter().map(Path::new).chain([&source, Path::new("-o"), &models])).run().unwrap();
    duct::cmd!(&models).run().unwrap();
}
