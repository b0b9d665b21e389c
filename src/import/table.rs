//! Checks imported cells by the rules of text tables, and writes them so that the runtimes read them back exactly.

use ordlog_stdlib::runtime::plan::{Column, Input, Type};
use ordlog_stdlib::runtime::table_cells::{explain_not_number, read_number, Evidence, NotNumber, Sighting};
use ordlog_stdlib::runtime::table_layout::{explain_repeated_heading, matching_headings, TextFormat};
use ordlog_stdlib::runtime::{format_of, show_text, Fault, FileFormat, Outcome, RowFormat, Sink};
use std::borrow::Cow;
use std::io::Write;

pub(super) enum Cell<'a> {
    /// A null, or a key that an object lacks. It counts as an empty cell.
    Missing,
    /// A string, or a number as it is written, so that a string column keeps every digit.
    Text(Cow<'a, str>),
    /// What no column can hold, in words.
    Other(&'static str),
}

pub(super) struct Table<'a> {
    pub input: &'a Input<'a>,
    name: &'a str,
    format: RowFormat,
    sink: Sink<'a>,
    evidence: Evidence,
}

impl<'a> Table<'a> {
    pub fn new(input: &'a Input<'a>, path: &'a str, target: &'a mut dyn Write) -> Outcome<Self> {
        // The table has no ending, so the runtimes will go by the declaration's.
        let is_facts = format_of(input.path) == Some(FileFormat::Text(TextFormat::Facts));
        let format = if is_facts { RowFormat::Facts } else { RowFormat::Tsv };
        let mut sink = Sink::new(target, "a temporary file");
        sink.buffer.extend_from_slice(if is_facts { "\u{FEFF}" } else { "\u{FEFF}sep=\t\n" }.as_bytes());
        for (index, column) in input.columns.iter().enumerate().filter(|(_, column)| !column.heading.is_empty()) {
            if input.columns[..index].iter().any(|earlier| earlier.heading == column.heading) {
                return Err(Fault::new(format!("the column {} is declared twice", show_text(column.heading))));
            }
            format.append_cell(column.heading, true, &mut sink.buffer)?;
            sink.buffer.push(if index + 1 < input.columns.len() { b'\t' } else { b'\n' });
        }
        Ok(Table {
            input,
            name: if path == "-" { "<stdin>" } else { path },
            format,
            sink,
            evidence: Evidence::default(),
        })
    }

    pub fn is_named(&self) -> bool {
        self.input.columns.iter().any(|column| !column.heading.is_empty())
    }

    pub fn fault(&self, line: usize, message: String) -> Fault {
        Fault::in_place(format!("{}:{line}", self.name), message)
    }

    /// Where each declared column stands among `headings`, if it does.
    pub fn positions(&self, line: usize, headings: &[String]) -> Outcome<Vec<Option<usize>>> {
        let position = |(index, column): (usize, &Column)| {
            let found = matching_headings(headings, self.input.columns, index);
            match found[..] {
                [_, _, ..] => Err(self.fault(line, explain_repeated_heading(column.heading, &found))),
                _ => Ok(found.first().copied()),
            }
        };
        self.input.columns.iter().enumerate().map(position).collect()
    }

    /// Adds a row, with one cell for each declared column. `owner` follows a column's name in messages.
    pub fn add(&mut self, line: usize, owner: &dyn Fn() -> String, cells: &[Cell]) -> Outcome<()> {
        for (index, (column, cell)) in self.input.columns.iter().zip(cells).enumerate() {
            let label = || match column.heading {
                "" => format!("column {}{}", index + 1, owner()),
                heading => format!("column {}{}", show_text(heading), owner()),
            };
            let written = match (cell, column.kind) {
                (Cell::Other(what), _) => {
                    Err(format!("{} holds {what}, which is neither a number nor a string", label()))
                }
                (Cell::Missing, Type::Number) => {
                    Err(format!("{} has no value; declare it `number?` to read a missing value as nil", label()))
                }
                (Cell::Missing, _) => self.cell("", index, line, &label),
                (Cell::Text(text), _) => self.cell(text, index, line, &label),
            };
            written.map_err(|message| self.fault(line, message))?;
            self.sink.buffer.push(if index + 1 < cells.len() { b'\t' } else { b'\n' });
        }
        self.sink.spill()
    }

    fn cell(&mut self, text: &str, index: usize, line: usize, label: &dyn Fn() -> String) -> Result<(), String> {
        let (kind, buffer) = (self.input.columns[index].kind, &mut self.sink.buffer);
        if kind == Type::String {
            // One pair of quotes keeps a row of blank cells from being skipped.
            let fragile = index == 0 && text.trim().is_empty();
            return self.format.append_cell(text, fragile, buffer).map_err(|fault| fault.message().to_string());
        }
        match read_number(text.as_bytes()) {
            Ok((number, seen)) => {
                if let Some(seen) = seen {
                    let sighting = || Sighting { line, label: label(), cell: text.into() };
                    self.evidence.0[seen as usize].get_or_insert_with(sighting);
                }
                number.print(buffer);
            }
            Err(NotNumber::Missing) if kind == Type::OptionalNumber => buffer.extend_from_slice(b"nil"),
            Err(why) => return Err(explain_not_number(&label(), text.as_bytes(), why)),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Outcome<()> {
        match self.evidence.doubt(b'\t') {
            Some((line, message)) => Err(self.fault(line, message)),
            None => self.sink.flush(),
        }
    }
}
