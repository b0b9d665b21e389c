//! Rows as text for machines: into a pipe, and into exported files.

use super::quoting::{append_csv, append_json, enclose, has_any, TAB_OR_BREAK};
use super::{show_text, Fault, Outcome, Pool, Rows, Sink, Value};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum RowFormat {
    /// As `Tsv`, but with no care for being read back.
    Pipe,
    Tsv,
    Csv,
    Facts,
    JsonLines,
}

impl RowFormat {
    /// The format that the ending of an exported file picks.
    pub fn of_path(path: &str) -> Outcome<RowFormat> {
        match path.rsplit_once('.').map(|parts| parts.1.to_ascii_lowercase()).as_deref() {
            Some("tsv") => Ok(RowFormat::Tsv),
            Some("csv") => Ok(RowFormat::Csv),
            Some("facts") => Ok(RowFormat::Facts),
            Some("jsonl") => Ok(RowFormat::JsonLines),
            _ => Err(Fault::new(format!(
                "cannot export to {}: the ending must be .tsv, .csv, .facts or .jsonl",
                show_text(path)
            ))),
        }
    }

    /// Appends a string as a cell. With `fragile`, a reader would skip or misread it unless it is quoted.
    pub fn append_cell(self, text: &str, fragile: bool, buffer: &mut Vec<u8>) -> Outcome<()> {
        let bytes = text.as_bytes();
        match self {
            RowFormat::JsonLines => append_json(bytes, buffer),
            RowFormat::Csv => append_csv(bytes, fragile, buffer),
            RowFormat::Facts if has_any(bytes, TAB_OR_BREAK) || (fragile && looks_encoded(text)) => {
                let text = show_text(text);
                return Err(Fault::new(format!("a .facts file has no quoting, so it cannot hold {text}; use .tsv")));
            }
            RowFormat::Pipe | RowFormat::Tsv if fragile || text.starts_with('"') || has_any(bytes, TAB_OR_BREAK) => {
                enclose(bytes, b'"', b"\"\"", buffer)
            }
            _ => buffer.extend_from_slice(bytes),
        }
        Ok(())
    }

    /// Writes the last `arity` columns of each row, under a header if there are `headings`.
    pub fn write(self, pool: &Pool, rows: &Rows, arity: usize, headings: &[&str], sink: &mut Sink<'_>) -> Outcome<()> {
        let mut starts_file = true;
        if self != RowFormat::JsonLines && !headings.is_empty() {
            let header = headings.iter().map(|heading| pool.string(heading)).collect::<Outcome<Vec<Value>>>()?;
            self.append_row(pool, &header, &[], std::mem::take(&mut starts_file), &mut sink.buffer)?;
        }
        for row in rows.iter() {
            let cells = &row[row.len() - arity..];
            self.append_row(pool, cells, headings, std::mem::take(&mut starts_file), &mut sink.buffer)?;
            sink.spill()?;
        }
        Ok(())
    }

    #[inline]
    fn append_row(
        self,
        pool: &Pool,
        cells: &[Value],
        keys: &[&str],
        starts_file: bool,
        buffer: &mut Vec<u8>,
    ) -> Outcome<()> {
        let is_json = self == RowFormat::JsonLines;
        let brackets = if keys.is_empty() { b"[]" } else { b"{}" };
        if is_json {
            buffer.push(brackets[0]);
        }
        for (index, &cell) in cells.iter().enumerate() {
            if index > 0 {
                buffer.push(if is_json || self == RowFormat::Csv { b',' } else { b'\t' });
            }
            if is_json && index < keys.len() {
                append_json(keys[index].as_bytes(), buffer);
                buffer.push(b':');
            }
            if cell.is_string() {
                let fragile = index == 0 && self != RowFormat::Pipe && is_fragile(pool, cells, starts_file);
                self.append_cell(pool.text(cell), fragile, buffer)?;
            } else {
                pool.print(cell, buffer);
            }
        }
        if is_json {
            buffer.push(brackets[1]);
        }
        buffer.push(b'\n');
        Ok(())
    }
}

fn looks_encoded(text: &str) -> bool {
    text.starts_with('\u{FEFF}') || text.bytes().any(|byte| byte < b' ')
}

/// Whether a row would pass for an empty one, a sign of another encoding or a `sep=` line.
fn is_fragile(pool: &Pool, cells: &[Value], starts_file: bool) -> bool {
    let first = pool.text(cells[0]);
    let names_separator = || first.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
    let is_blank = |&cell: &Value| cell.is_string() && pool.text(cell).bytes().all(|byte| byte == b' ');
    (starts_file && (looks_encoded(first) || names_separator())) || cells.iter().all(is_blank)
}
