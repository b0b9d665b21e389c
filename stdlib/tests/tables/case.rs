//! A table and its declaration as one string of bytes, which both runtimes and their fuzz targets take.
//!
//! The first line is the declaration: `f`, `t`, `c` or `u` for the format, `#` if rows are numbered, and then for each
//! column `|`, its type (`n`, `o` for `number?`, or `s`) and its heading. The rest is the file.

use ordlog_stdlib::runtime::plan::{Column, Input, Type};
use ordlog_stdlib::runtime::table::{read_table, TextSource};
use ordlog_stdlib::runtime::table_layout::TextFormat;
use ordlog_stdlib::runtime::threads::Threads;
use ordlog_stdlib::runtime::Pool;

/// The rows, as `1,<text>;` with every byte of a string, or else the message. Nothing if the declaration is invalid.
pub fn read(case: &[u8], block_bytes: usize, threads: &Threads) -> Option<String> {
    let end = case.iter().position(|&byte| byte == b'\n')?;
    let mut words = std::str::from_utf8(&case[..end]).ok()?.split('|');
    let first = words.next()?;
    let format = match first.bytes().next()? {
        b'f' => TextFormat::Facts,
        b't' => TextFormat::Tsv,
        b'c' => TextFormat::Csv,
        _ => TextFormat::Unknown,
    };
    let column = |word| {
        let (kind, heading) = str::split_at_checked(word, 1)?;
        Some(Column::new(heading, [Type::Number, Type::OptionalNumber, Type::String]["nos".find(kind)?]))
    };
    let columns: Vec<Column> = words.map(column).collect::<Option<_>>()?;
    if columns.iter().any(|column| column.heading.is_empty() != columns[0].heading.is_empty()) {
        return None;
    }
    let input = Input::new("p", 0, 0, "p", "", "", &columns, first.ends_with('#'), false, &[]);

    let (pool, mut file) = (Pool::new(), &case[end + 1..]);
    let source = TextSource { bytes: file.len(), reader: &mut file, name: "t", format, block_bytes };
    let rows = match read_table(&pool, &input, source, threads) {
        Ok(rows) => rows,
        Err(fault) => return Some(fault.to_string()),
    };
    let mut text = String::new();
    for (index, &value) in rows.values.iter().enumerate() {
        text += &if value.is_string() { format!("<{}>", pool.text(value)) } else { pool.printed(value) };
        text.push(if (index + 1) % rows.width == 0 { ';' } else { ',' });
    }
    Some(text)
}
