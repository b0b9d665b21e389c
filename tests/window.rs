//! The `window` module agrees with SQLite's window functions on random tables with ties.

mod support;

use rusqlite::Connection;
use support::{Finish, Folder};

const PROGRAM: &str = "
    use window as w.
    input entry(string, number, number, number).
    w::row(Group, Id, Key, Value) <- entry(Group, Id, Key, Value).
    w::span(Rows) <- between(1, 7, Rows).
    w::tiles(Count) <- between(1, 7, Count).
    answer(lag, 0, Group, Id, Value) <- w::lag(Group, Id, Value).
    answer(lead, 0, Group, Id, Value) <- w::lead(Group, Id, Value).
    answer(running_sum, 0, Group, Id, Sum) <- w::running_sum(Group, Id, Sum).
    answer(moving_sum, Rows, Group, Id, Sum) <- w::moving_sum(Group, Id, Rows, Sum).
    answer(ntile, Count, Group, Id, Tile) <- w::ntile(Group, Id, Count, Tile).
    answer(percent_rank, 0, Group, Id, Share) <- w::percent_rank(Group, Id, Share).
    answer(median, 0, Group, 0, Median) <- w::median(Group, Median).
";

/// The result's name, its size or 0, the group, the id, and the value.
type Fact = (String, i64, String, i64, f64);

fn queries() -> Vec<String> {
    let window = |name: &str, size: usize, function: &str, order: &str| {
        format!("select '{name}', {size}, team, id, {function} over (partition by team order by {order}) from entry")
    };
    let mut queries = vec![
        window("lag", 0, "lag(value)", "key, id"),
        window("lead", 0, "lead(value)", "key, id"),
        window("running_sum", 0, "sum(value)", "key, id rows unbounded preceding"),
        window("percent_rank", 0, "percent_rank()", "key"),
        "select 'median', 0, team, 0, avg(value) from (
           select team, value, row_number() over (partition by team order by value) as place,
             count(*) over (partition by team) as size from entry
         ) where 2 * place between size and size + 2 group by team"
            .to_string(),
    ];
    for size in 1..=7 {
        queries.push(window("moving_sum", size, "sum(value)", &format!("key, id rows {} preceding", size - 1)));
        queries.push(window("ntile", size, &format!("ntile({size})"), "key, id"));
    }
    queries
}

#[test]
fn every_result_agrees_with_sqlite() {
    let database = Connection::open_in_memory().unwrap();
    database.execute("create table entry (team text, id integer, key integer, value real)", ()).unwrap();
    let (mut state, mut file) = (1_u64, String::new());
    let mut below = |end: i64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as i64 % end
    };
    for size in 1..=30 {
        for id in 1..=size {
            // Quarters add up exactly, so the order of additions cannot matter.
            let (team, key, value) = (format!("of {size}"), below(8), (below(80) - 40) as f64 / 4.0);
            database.execute("insert into entry values (?, ?, ?, ?)", (&team, id, key, value)).unwrap();
            file += &format!("{team}\t{id}\t{key}\t{value}\n");
        }
    }

    let mut expected: Vec<Fact> = Vec::new();
    for query in queries() {
        let mut statement = database.prepare(&query).unwrap();
        for row in statement.query_map((), |row| row.try_into()).unwrap() {
            let (name, size, group, id, value): (_, _, _, _, Option<f64>) = row.unwrap();
            expected.extend(value.map(|value| (name, size, group, id, value)));
        }
    }
    expected.sort_by(|left, right| left.partial_cmp(right).unwrap());

    let folder = Folder::with(PROGRAM);
    folder.write("entry.tsv", file);
    let printed = folder.ordlog(&["run", "main.dl"]).succeeds();
    let fact = |line: &str| -> Fact {
        let cells: Vec<&str> = line.split('\t').collect();
        let whole = |column: usize| cells[column].parse().unwrap();
        (cells[0].into(), whole(1), cells[2].into(), whole(3), cells[4].parse().unwrap())
    };
    assert_eq!(printed.lines().count(), expected.len());
    printed.lines().zip(expected).for_each(|(line, expected)| assert_eq!(fact(line), expected));
}
