//! Reads a table or a view of a SQLite database, which is never written to. Messages give a row's number as its line.

use super::table::{Cell, Table};
use ordlog_stdlib::runtime::table_layout::explain_missing_heading;
use ordlog_stdlib::runtime::{show_text, system, Fault, Number, Outcome};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Params};
use std::borrow::Cow;
use std::fs;

pub(super) fn read(path: &str, table: &mut Table) -> Outcome<()> {
    let cannot = |reason: String| Fault::new(format!("cannot read {path}: {reason}"));
    let failed = |error: rusqlite::Error| cannot(error.to_string());
    if path == "-" {
        return Err(Fault::new("a SQLite database cannot come from standard input; name its file".to_string()));
    }
    // An absolute path cannot be taken for a URI or for `:memory:`.
    let file = fs::canonicalize(path).map_err(|error| cannot(system::reason(&error)))?;
    let database = Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(failed)?;

    let tables = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY name";
    let names = read_names(&database, tables, []).map_err(failed)?;
    let Some(name) = names.iter().find(|name| name.eq_ignore_ascii_case(table.input.table)) else {
        let shown: Vec<String> = names.iter().map(|name| show_text(name)).collect();
        let known = if shown.is_empty() { "none".to_string() } else { shown.join(", ") };
        return Err(Fault::new(format!(
            "{path} has no table or view {}; it has {known}",
            show_text(table.input.table)
        )));
    };
    // An index could change the order of the rows, which an ordered input keeps.
    let query = format!("SELECT * FROM \"{}\" NOT INDEXED", name.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(failed)?;
    let columns = "SELECT name FROM pragma_table_xinfo(?) WHERE hidden != 1 ORDER BY cid";
    let headings = read_names(&database, columns, [name]).map_err(failed)?;
    let positions = positions(table, &headings)
        .map_err(|message| Fault::new(format!("in {} of {path}, {message}", show_text(name))))?;

    let mut rows = statement.query([]).map_err(failed)?;
    let mut number = 0;
    while let Some(row) = rows.next().map_err(failed)? {
        number += 1;
        let cells = positions.iter().map(|&position| row.get_ref(position).map(cell));
        let cells = cells.collect::<Result<Vec<Cell>, _>>().map_err(failed)?;
        table.add(number, &|| format!(" in row {number} of {}", show_text(name)), &cells)?;
    }
    Ok(())
}

/// SQLite allows any bytes in a name, and one that is not UTF-8 must not keep the others from being read.
fn read_names(database: &Connection, query: &str, parameters: impl Params) -> rusqlite::Result<Vec<String>> {
    let mut names = database.prepare(query)?;
    let names =
        names.query_map(parameters, |row| Ok(String::from_utf8_lossy(row.get_ref(0)?.as_bytes()?).into_owned()))?;
    names.collect()
}

fn positions(table: &Table, headings: &[String]) -> Result<Vec<usize>, String> {
    let input = table.input;
    if table.is_named() {
        let found = table.positions(1, headings).map_err(|fault| fault.message().to_string())?;
        let columns = found.iter().zip(input.columns);
        columns
            .map(|(position, column)| position.ok_or_else(|| explain_missing_heading(column.heading, headings)))
            .collect()
    } else if headings.len() == input.columns.len() {
        Ok((0..headings.len()).collect())
    } else {
        let (count, width) = (headings.len(), input.columns.len());
        Err(format!(
            "a row has {count} columns, but {} has {width}; declare the columns by name to choose some",
            input.name
        ))
    }
}

fn cell(value: ValueRef<'_>) -> Cell<'_> {
    match value {
        ValueRef::Null => Cell::Missing,
        ValueRef::Integer(integer) => Cell::Text(Cow::Owned(integer.to_string())),
        ValueRef::Real(real) if real.is_finite() => {
            let mut printed = Vec::new();
            Number::from_double(real).print(&mut printed);
            Cell::Text(Cow::Owned(String::from_utf8_lossy(&printed).into_owned()))
        }
        ValueRef::Real(_) => Cell::Other("infinity"),
        ValueRef::Text(bytes) => {
            std::str::from_utf8(bytes).map_or(Cell::Other("text that is not UTF-8"), |text| Cell::Text(text.into()))
        }
        ValueRef::Blob(_) => Cell::Other("a blob"),
    }
}
