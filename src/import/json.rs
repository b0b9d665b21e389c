//! Reads an array of rows, or JSON Lines. A row is an object, or an array if the columns have no names.

use super::table::{Cell, Table};
use ordlog_stdlib::runtime::plan::Type;
use ordlog_stdlib::runtime::table_encoding::{decode_utf16, detect_encoding, Encoding};
use ordlog_stdlib::runtime::table_layout::explain_missing_heading;
use ordlog_stdlib::runtime::{system, Fault, Outcome};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::io::{self, Read};
use std::{fmt, fs};

pub(super) fn read(path: &str, is_lines: bool, table: &mut Table) -> Outcome<()> {
    let text = read_text(path, table)?;
    if !is_lines && text.trim().is_empty() {
        return Err(table.fault(1, "the file is empty; JSON with no rows is []".to_string()));
    }
    let mut reader = Reader {
        table,
        text: &text,
        offset: 0,
        line: 1,
        keys: None,
        positions: Vec::new(),
        first: None,
        met: Vec::new(),
    };
    reader.met.resize(reader.table.input.columns.len(), false);
    let mut values = serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>();
    while let (end_of_last, Some(value)) = (values.byte_offset(), values.next()) {
        let value = value.map_err(|error| match broken_line(&text, end_of_last).filter(|_| is_lines) {
            Some(line) => reader.table.fault(line, "this is not valid JSON: the line ends inside a value".to_string()),
            None => syntax_fault(reader.table, 1, &error),
        })?;
        if value.get().starts_with('[') && (!is_lines || reader.table.is_named()) {
            reader.parse::<Vec<&RawValue>>(value)?.into_iter().try_for_each(|row| reader.row(row))?;
        } else {
            reader.row(value)?;
        }
    }
    reader.finish()
}

/// The first line from `offset` on, if it breaks off. It swallows the next row, so the parser would name a later line.
fn broken_line(text: &str, offset: usize) -> Option<usize> {
    let rest = text[offset..].trim_start();
    let (first, next) = rest.split_once('\n')?;
    let breaks_off = serde_json::from_str::<&RawValue>(first).is_err_and(|error| error.is_eof());
    (breaks_off && next.starts_with(['{', '['])).then(|| 1 + line_feeds(&text.as_bytes()[..text.len() - rest.len()]))
}

fn read_text(path: &str, table: &Table) -> Outcome<String> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        io::stdin().read_to_end(&mut bytes)
    } else {
        fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Fault::new(format!("cannot read {path}: {}", system::reason(&error))))?;
    let (encoding, mark) = detect_encoding(&bytes);
    bytes.drain(..mark);
    if matches!(encoding, Encoding::Utf16Little | Encoding::Utf16Big) {
        let raw = std::mem::take(&mut bytes);
        if decode_utf16(&raw, encoding, &mut bytes) < raw.len() {
            bytes.push(0xFF);
        }
    }
    String::from_utf8(bytes).map_err(|error| {
        let line = 1 + line_feeds(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
        table.fault(line, "this line is not valid Unicode, as JSON must be; save the file as UTF-8".to_string())
    })
}

fn line_feeds(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// `first_line` is where the text that has the error starts.
fn syntax_fault(table: &Table, first_line: usize, error: &serde_json::Error) -> Fault {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |parts| parts.0).replace("EOF", "the file ends");
    table.fault(first_line + error.line().saturating_sub(1), format!("this is not valid JSON: {cause}"))
}

/// The members of an object in their order, repeated keys included.
struct Members<'a>(Vec<String>, Vec<&'a RawValue>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new(), Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.0.push(key);
            self.1.push(value);
        }
        Ok(self)
    }
}

struct Reader<'a, 't> {
    table: &'a mut Table<'t>,
    text: &'a str,
    /// A place in the text at or before the value at hand, and its line.
    offset: usize,
    line: usize,
    /// The keys of the last object, and where each column stands among them.
    keys: Option<Vec<String>>,
    positions: Vec<Option<usize>>,
    /// The line and the keys of the first object.
    first: Option<(usize, Vec<String>)>,
    /// For each column, whether any object has it.
    met: Vec<bool>,
}

impl<'a> Reader<'a, '_> {
    fn offset_of(&self, value: &RawValue) -> usize {
        value.get().as_ptr() as usize - self.text.as_ptr() as usize
    }

    fn line_of(&self, value: &RawValue) -> usize {
        self.line + line_feeds(&self.text.as_bytes()[self.offset..self.offset_of(value)])
    }

    fn parse<T: Deserialize<'a>>(&self, value: &'a RawValue) -> Outcome<T> {
        serde_json::from_str(value.get()).map_err(|error| syntax_fault(self.table, self.line_of(value), &error))
    }

    fn row(&mut self, row: &'a RawValue) -> Outcome<()> {
        (self.line, self.offset) = (self.line_of(row), self.offset_of(row));
        let input = self.table.input;
        let values = match (row.get().as_bytes()[0], self.table.is_named()) {
            (b'{', true) => self.members(row)?,
            (b'{', false) => {
                return Err(self.fault(
                    "this row is an object, so declare the columns by name, as in (name: string, size: number)",
                ))
            }
            (_, true) => return Err(self.fault("this row is not an object, so it has no columns by name")),
            (b'[', false) => self.parse::<Vec<&RawValue>>(row)?.into_iter().map(Some).collect(),
            (_, false) => vec![Some(row)],
        };
        if values.len() != input.columns.len() {
            let cells = format!("{} cell{}", values.len(), if values.len() == 1 { "" } else { "s" });
            return Err(self.fault(&format!("this row has {cells}, but {} has {}", input.name, input.columns.len())));
        }
        let cells = values.into_iter().map(|value| value.map_or(Ok(Cell::Missing), |value| self.cell(value)));
        let cells = cells.collect::<Outcome<Vec<Cell>>>()?;
        self.table.add(self.line, &String::new, &cells)
    }

    fn members(&mut self, object: &'a RawValue) -> Outcome<Vec<Option<&'a RawValue>>> {
        let Members(keys, values) = self.parse(object)?;
        if self.keys.as_ref() != Some(&keys) {
            self.positions = self.table.positions(self.line, &keys)?;
            self.first.get_or_insert_with(|| (self.line, keys.clone()));
            for ((column, met), position) in self.table.input.columns.iter().zip(&mut self.met).zip(&self.positions) {
                *met |= position.is_some();
                if position.is_none() && column.kind == Type::Number {
                    return Err(self.table.fault(self.line, explain_missing_heading(column.heading, &keys)));
                }
            }
            self.keys = Some(keys);
        }
        Ok(self.positions.iter().map(|position| position.map(|position| values[position])).collect())
    }

    fn cell(&self, value: &'a RawValue) -> Outcome<Cell<'a>> {
        let text = value.get();
        Ok(match text.as_bytes()[0] {
            b'n' => Cell::Missing,
            b'[' => Cell::Other("an array"),
            b'{' => Cell::Other("an object"),
            b'"' if text.contains('\\') => Cell::Text(Cow::Owned(self.parse(value)?)),
            b'"' => Cell::Text(Cow::Borrowed(&text[1..text.len() - 1])),
            _ => Cell::Text(Cow::Borrowed(text)),
        })
    }

    fn fault(&self, message: &str) -> Fault {
        self.table.fault(self.line, message.to_string())
    }

    /// A key that some objects lack is a missing value, but one that all lack is a mistake.
    fn finish(self) -> Outcome<()> {
        match (self.first, self.met.iter().position(|&met| !met)) {
            (Some((line, keys)), Some(index)) => {
                Err(self.table.fault(line, explain_missing_heading(self.table.input.columns[index].heading, &keys)))
            }
            _ => Ok(()),
        }
    }
}
