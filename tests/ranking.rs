//! Row number, rank, dense rank and next, against SQLite's window functions, on random tables with ties.

mod support;

use fastrand::Rng;
use rusqlite::types::Value;
use rusqlite::Connection;
use support::{Finish, Folder, ENGINES};

const COLUMNS: [&str; 4] = ["A", "B", "C", "D"];

/// A table with the columns above, and one way to rank it.
struct Ranking {
    rows: Vec<[String; 4]>,
    partition: Vec<&'static str>,
    /// Each column of the key, and whether it descends.
    key: Vec<(&'static str, bool)>,
}

/// A constant as both languages write it. Few values make many ties.
fn cell(random: &mut Rng, kind: usize, variety: i64) -> String {
    let choice = random.i64(0..variety);
    match if kind == 4 { random.usize(0..4) } else { kind } {
        0 => (choice - 2).to_string(),
        1 => ((choice - 2) * 700_000_003).to_string(),
        2 => format!("{}.25", choice - 2),
        _ => format!("'{}{}'", ["b", "B", "é", "", "日本", "1"][choice as usize % 6], choice / 6),
    }
}

impl Ranking {
    fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let kinds = COLUMNS.map(|_| (random.usize(0..5), random.choice([2, 3, 5, 12, 300]).unwrap()));
        let count = [0, 1, 2, 10, 40, 40, 200, 200, 1000, 6000][seed as usize % 10];
        let rows = (0..count).map(|_| kinds.map(|(kind, variety)| cell(random, kind, variety))).collect();
        let mut columns = COLUMNS;
        random.shuffle(&mut columns);
        let (partition, others) = columns.split_at(random.usize(0..=2));
        let key = others[..random.usize(1..=others.len().min(3))].iter().map(|column| (*column, random.bool()));
        Ranking { rows, partition: partition.to_vec(), key: key.collect() }
    }

    /// Three exports: all positions, the same with the order in the body, and a top-n.
    fn program(&self, name: &str, top: &str) -> String {
        let key: Vec<_> =
            self.key.iter().map(|(column, down)| format!("{}{column}", if *down { "^" } else { "" })).collect();
        let bar = if self.partition.is_empty() { "" } else { " | " };
        let order = format!("<{}{bar}{}>", self.partition.join(", "), key.join(", "));
        let facts: String = self.rows.iter().map(|row| format!("{name}({}).\n", row.join(", "))).collect();
        format!(
            "open {name}/4.\n{facts}\
             {name}_all{order}(A, B, C, D) <- {name}(A, B, C, D).\n\
             {name}_top{order}(A, B, C, D) <- {name}(A, B, C, D).\n\
             {name}_head(A, B, C, D, N, R, S, M) <- {name}_all[N, rank: R, dense_rank: S, next: M](A, B, C, D).\n\
             {name}_body(A, B, C, D, N, R, S, M) <- {name}{order}[N, rank: R, dense_rank: S, next: M](A, B, C, D).\n\
             {name}_best(A, B, C, D, P) <- {name}_top[{top} P](A, B, C, D), P <= 3.\n\
             export {name}_head/8. export {name}_body/8. export {name}_best/5.\n"
        )
    }

    /// The rows of SQLite for `selection`, sorted and tab-separated.
    fn oracle(&self, selection: &str, condition: &str) -> String {
        let database = Connection::open_in_memory().unwrap();
        let inserts: String =
            self.rows.iter().map(|row| format!("INSERT INTO t VALUES ({});", row.join(", "))).collect();
        database.execute_batch(&format!("CREATE TABLE t (A, B, C, D); BEGIN; {inserts} COMMIT;")).unwrap();
        // In a column with no type, SQLite's order of values is ours: numbers, and then strings by code point.
        let key: Vec<_> =
            self.key.iter().map(|(column, down)| format!("{column}{}", if *down { " DESC" } else { "" })).collect();
        let partition = [&["NULL"], &self.partition[..]].concat().join(", ");
        let window = format!("PARTITION BY {partition} ORDER BY {}", key.join(", "));
        let query = format!(
            "WITH ranked AS (
               SELECT *, row_number() OVER strict AS N, rank() OVER tied AS R, dense_rank() OVER tied AS S
               FROM (SELECT DISTINCT * FROM t) WINDOW tied AS ({window}), strict AS ({window}, A, B, C, D)),
             followed AS (SELECT *, lead(N, 1, 'nil') OVER (PARTITION BY {partition} ORDER BY N) AS M FROM ranked)
             SELECT A, B, C, D, {selection} FROM followed WHERE {condition} ORDER BY A, B, C, D"
        );
        let mut statement = database.prepare(&query).unwrap();
        let width = statement.column_count();
        let line = |row: &rusqlite::Row| {
            let cells = (0..width).map(|column| match row.get_unwrap(column) {
                Value::Integer(number) => number.to_string(),
                Value::Real(number) => number.to_string(),
                Value::Text(text) => text,
                other => panic!("SQLite gave {other:?}"),
            });
            Ok(cells.collect::<Vec<_>>().join("\t") + "\n")
        };
        statement.query_map([], line).unwrap().map(Result::unwrap).collect()
    }
}

#[test]
fn positions_agree_with_window_functions() {
    let (mut program, mut wanted) = (String::new(), Vec::new());
    for seed in 0..30 {
        let (ranking, name) = (Ranking::new(seed), format!("table{seed}"));
        let (label, position) = [("", "N"), ("rank:", "R"), ("dense_rank:", "S")][seed as usize % 3];
        program += &ranking.program(&name, label);
        let all = ranking.oracle("N, R, S, M", "true");
        wanted.push((format!("{name}_head.tsv"), all.clone()));
        wanted.push((format!("{name}_body.tsv"), all));
        wanted.push((format!("{name}_best.tsv"), ranking.oracle(position, &format!("{position} <= 3"))));
    }
    for engine in ENGINES {
        let folder = Folder::with(&program);
        folder.ordlog(&["run", "main.dl", "--engine", engine]).succeeds();
        for (file, wanted) in &wanted {
            let got = folder.read(file);
            let first = wanted.lines().zip(got.lines()).find(|(wanted, got)| wanted != got);
            assert!(got == *wanted, "{engine}, {file}: the first rows that differ (SQLite's, ours) are {first:?}");
        }
    }
}
