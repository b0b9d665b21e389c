//! What `export` writes, `input` reads back.

use super::{case_of, pick, read_everywhere};
use fastrand::Rng;
use ordlog_stdlib::runtime::{Pool, RowFormat, Rows, Sink, Value};

#[rustfmt::skip]
const PARTS: &[&str] = &[
    "", "", " ", "a", "b", "1", "007", "2,5", "NA", "nil", "\"", "'", ",", ";", "|", "\t", "\n", "\r", "\0", "\u{1A}", "\u{A0}",
    "\u{FEFF}", "é", "😀", "sep=", "sep=;", "=", "-", "PK\x03\x04", "SQLite format 3\0", "{\"", "\\",
];

fn value(random: &mut Rng, pool: &Pool, kind: char) -> Value {
    let made = match (kind, random.u8(..6)) {
        ('s', _) => pool.string(&(0..random.u8(..4)).map(|_| *pick(random, PARTS)).collect::<String>()),
        ('o', 0) => pool.string("nil"),
        (_, 1) => pool.integer(random.i64(..) >> random.u8(..64)),
        (_, 2) => pool.double(f64::from(random.i32(-9999..9999)) / 1000.0),
        (_, 3) => pool.double(random.f64() * 10_f64.powi(random.i32(-9..25))),
        (_, 4) => pool.double(Some(f64::from_bits(random.u64(..))).filter(|real| real.is_finite()).unwrap_or(0.5)),
        _ => pool.integer(random.i64(-9..99)),
    };
    made.unwrap()
}

/// A case and its rows, unless the format cannot hold them.
fn exported(random: &mut Rng) -> Option<(Vec<u8>, String)> {
    let (letter, format) = *pick(random, &[('f', RowFormat::Facts), ('t', RowFormat::Tsv), ('c', RowFormat::Csv)]);
    let kinds: Vec<char> = (0..random.usize(1..=3)).map(|_| *pick(random, &['n', 'o', 's', 's', 's'])).collect();
    let headings = if random.bool() { &["a", "A", "b, c"][..kinds.len()] } else { &[] };
    let (pool, mut rows, mut expected) = (Pool::new(), Rows::new(kinds.len()), String::new());
    for index in 0..kinds.len() * random.usize(..4) {
        let value = value(random, &pool, kinds[index % kinds.len()]);
        let is_guarded = format == RowFormat::Csv && pool.text(value).starts_with(['=', '-', '\t', '\r']);
        let guard = if is_guarded { "'" } else { "" };
        expected += &if value.is_string() { format!("<{guard}{}>", pool.text(value)) } else { pool.printed(value) };
        expected.push(if (index + 1) % kinds.len() == 0 { ';' } else { ',' });
        rows.values.push(value);
    }
    let mut file = Vec::new();
    let mut sink = Sink::new(&mut file, "t");
    if let Err(fault) = format.write(&pool, &rows, kinds.len(), headings, &mut sink) {
        assert_eq!(format, RowFormat::Facts, "{fault}");
        return None;
    }
    sink.flush().unwrap();
    let column = |(index, kind)| format!("|{kind}{}", headings.get(index).unwrap_or(&""));
    Some((case_of(&format!("{letter}{}", kinds.iter().enumerate().map(column).collect::<String>()), &file), expected))
}

#[test]
fn exported_rows_read_back_unchanged_but_for_the_formula_guard() {
    let mut random = Rng::with_seed(2);
    let (cases, expected): (Vec<_>, Vec<_>) = (0..5000).filter_map(|_| exported(&mut random)).unzip();
    assert!(cases.len() > 4000);
    for ((case, expected), answer) in cases.iter().zip(expected).zip(read_everywhere(&cases)) {
        assert_eq!(answer, expected, "in {}", case.escape_ascii());
    }
}
