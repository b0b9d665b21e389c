//! What a quoting function writes, the real reader of that language takes back unchanged.

use crate::awkward;
use fastrand::Rng;
use ordlog_stdlib::runtime::{Pool, Quoting};

/// Texts and their quoted forms. A text is refused only if it has a null character.
fn quoted(quoting: Quoting) -> Vec<(String, String)> {
    let (pool, random) = (Pool::new(), &mut Rng::with_seed(3));
    let quote = |text: String| match quoting.apply(&pool, 0, pool.string(&text).unwrap()) {
        Ok(value) => Some((text, pool.printed(value))),
        Err(fault) => {
            assert!(text.contains('\0') && fault.message().contains("null character"));
            None
        }
    };
    (0..1000).map(|_| awkward::text(random)).filter_map(quote).collect()
}

#[test]
fn a_json_parser_reads_json() {
    for (text, quoted) in quoted(Quoting::Json) {
        assert_eq!(serde_json::from_str::<String>(&quoted).unwrap(), text);
        assert!(!quoted.contains("</") && !quoted.contains("<!"), "{quoted} could end a script element");
    }
}

#[test]
fn sqlite_reads_sql() {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    for (text, quoted) in quoted(Quoting::Sql) {
        assert_eq!(database.query_row(&format!("SELECT {quoted}"), [], |row| row.get::<_, String>(0)).unwrap(), text);
    }
}

#[test]
fn sh_reads_shell() {
    let (texts, quoted): (Vec<String>, Vec<String>) = quoted(Quoting::Shell).into_iter().unzip();
    let printed = duct::cmd!("sh").stdin_bytes(format!("printf '%s\\0' {}", quoted.join(" "))).read().unwrap();
    assert_eq!(printed.split_terminator('\0').collect::<Vec<_>>(), texts);
}

#[test]
fn a_csv_parser_reads_csv_and_finds_no_formula() {
    for (text, quoted) in quoted(Quoting::Csv) {
        let line = format!("first,{quoted}\n");
        let record = csv::Reader::from_reader(line.as_bytes()).headers().unwrap().clone();
        let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        assert_eq!(record, vec!["first".to_string(), format!("{guard}{text}")]);
    }
}

#[test]
fn a_query_parser_reads_url() {
    for (text, quoted) in quoted(Quoting::Url) {
        let query = format!("key={quoted}");
        assert_eq!(form_urlencoded::parse(query.as_bytes()).collect::<Vec<_>>(), [("key".into(), text.into())]);
    }
}
