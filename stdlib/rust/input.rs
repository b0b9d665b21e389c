//! Finds the file of an input and reads its rows.

use super::distinct::{drop_repeats, Repeats};
use super::plan::Input;
use super::table::{read_table, TextSource, BLOCK_BYTES};
use super::table_layout::TextFormat;
use super::threads::Threads;
use super::{system, Fault, Outcome, Pool, Rows, Value};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum FileFormat {
    Text(TextFormat),
    Json,
    JsonLines,
    Sqlite,
}

/// The format that a file's ending names, if any.
pub fn format_of(path: &str) -> Option<FileFormat> {
    Some(match path.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
        "facts" => FileFormat::Text(TextFormat::Facts),
        "tsv" | "tab" => FileFormat::Text(TextFormat::Tsv),
        "csv" => FileFormat::Text(TextFormat::Csv),
        "txt" => FileFormat::Text(TextFormat::Unknown),
        "json" => FileFormat::Json,
        "jsonl" | "ndjson" => FileFormat::JsonLines,
        "db" | "sqlite" | "sqlite3" => FileFormat::Sqlite,
        _ => return None,
    })
}

/// Why a standalone executable cannot read a file, and the way round. Nothing for a text table.
pub fn explain_foreign(name: &str, path: &str, format: FileFormat) -> Option<String> {
    let (what, tool) = match format {
        FileFormat::Text(_) => return None,
        FileFormat::Json | FileFormat::JsonLines => ("JSON", "jq and its @csv"),
        FileFormat::Sqlite => ("a SQLite database", "sqlite3 -csv -header"),
    };
    Some(format!(
        "{path} is {what}, and a compiled program reads only text tables; use `ordlog run`, or declare {name} \
         from a .csv file and convert the data (with {tool}, say), which --input {name}=- reads from a pipe"
    ))
}

/// The file of an input, from `-F` and from its `--input`, if it has one. `-` is standard input.
pub fn input_path(input: &Input, folder: &Path, given: Option<&str>) -> Outcome<String> {
    if let Some(path) = given {
        return Ok(path.to_string());
    }
    let folder = if folder == Path::new(".") { Path::new("") } else { folder };
    let inside = |name: &str| folder.join(name).to_string_lossy().into_owned();
    let name = input.name;
    if !input.path.is_empty() {
        let path = inside(input.path);
        let Ok(false) = Path::new(&path).try_exists() else { return Ok(path) };
        let message = format!(
            "cannot read {path}: there is no such file; name its folder with -F, or a file with --input {name}=FILE"
        );
        return Err(Fault::at(input.site, message));
    }
    let paths = ["facts", "tsv", "csv"].map(|ending| inside(&format!("{}.{ending}", input.stem)));
    let found: Vec<&String> = paths.iter().filter(|path| Path::new(path).exists()).collect();
    let message = match found[..] {
        [path] => return Ok(path.clone()),
        [] => format!(
            "the input {name} has no file: looked for {}, {} and {}; name their folder with -F, or a file with --input {name}=FILE",
            paths[0], paths[1], paths[2]
        ),
        [one, other, ..] => {
            format!("the input {name} could be {one} or {other}; remove one, or choose with --input {name}=FILE")
        }
    };
    Err(Fault::at(input.site, message))
}

/// The rows of an input in the order of its file, equal ones included unless a sum reads it.
/// `place` is the text of the input's site.
pub fn read_input(
    pool: &Pool,
    input: &Input,
    place: &str,
    folder: &Path,
    given: Option<&str>,
    threads: &Threads,
) -> Outcome<Rows> {
    let path = input_path(input, folder, given)?;
    // A pipe has no ending, so the declaration's counts.
    let format = match (format_of(&path), format_of(input.path)) {
        (Some(FileFormat::Text(format)), _) | (None, Some(FileFormat::Text(format))) => format,
        (Some(format), _) => {
            return Err(Fault::at(input.site, explain_foreign(input.name, &path, format).unwrap_or_default()))
        }
        (None, _) => TextFormat::Unknown,
    };
    let (mut reader, name, bytes): (Box<dyn Read + Send>, _, _) = if path == "-" {
        (Box::new(io::stdin()), "<stdin>", 0)
    } else {
        let cannot = |error| Fault::at(input.site, format!("cannot read {path}: {}", system::reason(&error)));
        let file = File::open(&path).map_err(cannot)?;
        let bytes = file.metadata().map_or(0, |about| about.len() as usize);
        (Box::new(file), &path[..], bytes)
    };
    let source = TextSource { reader: &mut *reader, name, format, bytes, block_bytes: BLOCK_BYTES };
    let mut rows = read_table(pool, input, source, threads).map_err(|fault| fault.or_at(input.site))?;
    if format != TextFormat::Facts {
        warn_of_totals(pool, input, place, &rows);
    }
    if input.summed && !input.numbered {
        let repeats = drop_repeats(&mut rows, pool.budget()).map_err(|fault| fault.or_at(input.site))?;
        warn_of_repeats(pool, input, place, repeats);
    }
    Ok(rows)
}

/// Nothing tells a spreadsheet's last row from data for sure, so it is read, but not in silence.
fn warn_of_totals(pool: &Pool, input: &Input, place: &str, rows: &Rows) {
    let last = if rows.len() > 2 { rows.row(rows.len() - 1) } else { &[] };
    let names_total =
        |text: &str| ["total", "totals", "total:", "grand total"].iter().any(|word| text.eq_ignore_ascii_case(word));
    let is_total = |value: &&Value| names_total(pool.text(**value));
    let has_number = last.iter().skip(usize::from(input.numbered)).any(|value| value.is_number());
    if let Some(&label) = last.iter().find(is_total).filter(|_| has_number) {
        let (name, label) = (input.name, pool.show(label));
        system::tell(&format!(
            "{place}: warning: the last row of {name}, {label}, may add up the others, but is read as data\n"
        ));
    }
}

fn warn_of_repeats(pool: &Pool, input: &Input, place: &str, Repeats { count, example }: Repeats) {
    if count == 0 {
        return;
    }
    let (name, arity) = (input.name, example.len());
    let example: Vec<String> = example.iter().map(|&value| pool.show(value)).collect();
    let lost =
        if count == 1 { "1 row that repeats another".to_string() } else { format!("{count} rows that repeat others") };
    system::tell(&format!(
        "{place}: warning: {name} is a set, so its sum or average misses {lost}, such as {name}({}); \
         add an id column, or declare `ordered {name}/{arity}.`\n",
        example.join(", ")
    ));
}
