//! Turns one block of records into values. Plain rows take a tight loop; all others, and every fault, the full one.

use super::plan::{Input, Type};
use super::table_cells::{column_label, explain_not_number, read_number, Evidence, NotNumber, Sighting, Trait};
use super::table_encoding::{decode_text, looks_like_windows_1252, show_cell, Encoding};
use super::table_layout::{show_separator, Layout};
use super::table_records::{after_line_end, next_stop, word_at, Flaw, Record, EACH_BYTE, PADDING};
use super::table_strings::Strings;
use super::{small, Fault, Outcome, Pool, Value, ABSENT};

/// What to do with one cell of a plain row.
#[derive(Clone, Copy)]
struct Step {
    /// The declared column that the cell fills, or `UNREAD`.
    column: usize,
    is_number: bool,
    /// The byte that must follow the cell.
    stop: u8,
    /// The column is declared, but nothing reads it.
    is_unused: bool,
}

const UNREAD: usize = usize::MAX;

pub struct Parser<'a> {
    pool: &'a Pool,
    input: &'a Input<'a>,
    layout: &'a Layout,
    encoding: Encoding,
    /// Empty if no row is plain.
    steps: Vec<Step>,
    /// The block is ASCII, so an unused cell needs no check.
    may_skip: bool,
    record: Record,
    strings: Strings,
    /// The block's rows are the first `filled` values, with a gap for the number of each if the input is numbered.
    values: Vec<Value>,
    filled: usize,
    /// The lines of the block before the record at hand.
    pub lines: usize,
    pub evidence: Evidence,
    /// The record at hand would make a good header.
    pub met_headings: bool,
}

/// The number that the first `count` bytes make, from 1 to 8 of them, each holding a digit's value.
#[inline]
fn decimal(digits: u64, count: usize) -> i32 {
    let pairs = (digits << (64 - 8 * count)).wrapping_mul((10 << 8) + 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul((100 << 16) + 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul((10_000 << 32) + 1) >> 32) as i32
}

/// The warning about a row of totals needs its label, whatever column that is in.
#[inline]
fn may_say_total(first: u8) -> bool {
    matches!(first | 32, b't' | b'g')
}

fn plain_steps(input: &Input, layout: &Layout) -> Vec<Step> {
    let mut steps =
        vec![Step { column: UNREAD, is_number: false, stop: layout.dialect.separator, is_unused: false }; layout.usual];
    steps[layout.usual - 1].stop = layout.line_end;
    for (column, &position) in layout.positions.iter().enumerate() {
        if steps[position].column != UNREAD || layout.usual > layout.named {
            return Vec::new();
        }
        steps[position].column = column;
        steps[position].is_number = input.columns[column].kind != Type::String;
        steps[position].is_unused = input.unused.contains(&column);
    }
    steps
}

impl<'a> Parser<'a> {
    pub fn new(pool: &'a Pool, input: &'a Input<'a>, layout: &'a Layout, encoding: Encoding) -> Parser<'a> {
        let (steps, record, evidence) = (plain_steps(input, layout), Record::default(), Evidence::default());
        Parser {
            pool,
            input,
            layout,
            encoding,
            steps,
            may_skip: false,
            record,
            strings: Strings::new(),
            values: Vec::new(),
            filled: 0,
            lines: 0,
            evidence,
            met_headings: false,
        }
    }

    pub fn rows(&self) -> &[Value] {
        &self.values[..self.filled]
    }

    /// After a fault, `lines` tells its place.
    pub fn parse(&mut self, text: &[u8]) -> Outcome<()> {
        let (mut values, steps) = (std::mem::take(&mut self.values), std::mem::take(&mut self.steps));
        (self.lines, self.filled) = (0, 0);
        self.may_skip = !self.input.unused.is_empty() && text.is_ascii();
        let outcome = self.parse_into(&mut values, &steps, text);
        (self.values, self.steps) = (values, steps);
        outcome
    }

    fn parse_into(&mut self, values: &mut Vec<Value>, steps: &[Step], text: &[u8]) -> Outcome<()> {
        let gap = usize::from(self.input.numbered);
        let (width, mut at) = (self.input.columns.len() + gap, 0);
        while at < text.len() - PADDING {
            if self.filled + width > values.len() {
                values.resize(2 * self.filled + width, ABSENT);
            }
            if self.strings.is_full() {
                self.strings.settle(self.pool, text, values)?;
            }
            if let Some(end) = self.plain_row(steps, text, at, values, self.filled + gap) {
                (at, self.filled, self.lines) = (end, self.filled + width, self.lines + 1);
                continue;
            }
            self.strings.forget(at);
            self.filled += width * usize::from(self.any_row(text, at, values, self.filled + gap)?);
            self.lines += self.record.lines(text);
            at = self.record.end;
        }
        self.strings.settle(self.pool, text, values)
    }

    /// Reads a row with the usual cells and no quotes into `values[row..]`, and returns where the next one starts.
    #[inline]
    fn plain_row(
        &mut self,
        steps: &[Step],
        text: &[u8],
        mut at: usize,
        values: &mut [Value],
        row: usize,
    ) -> Option<usize> {
        let dialect = self.layout.dialect;
        if text[at] <= b' ' || text[at] == dialect.separator || steps.is_empty() {
            return None;
        }
        for step in steps {
            if step.is_number {
                let digits = word_at(text, at) ^ (EACH_BYTE * 0x30);
                let others = (digits | digits.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xF0);
                let count = others.trailing_zeros() as usize / 8;
                if count > 0 && text[at + count] == step.stop {
                    values[row + step.column] = small(decimal(digits, count));
                    at += count + 1;
                    continue;
                }
            }
            let end = next_stop(text, at, dialect.separator);
            if text[end] != step.stop || text[at] == b'"' && dialect.quotes {
                return None;
            }
            if step.is_unused && self.may_skip && !may_say_total(text[at]) {
                values[row + step.column] = ABSENT;
            } else if step.column != UNREAD && (step.is_number || !self.strings.defer(text, at, end, row + step.column))
            {
                values[row + step.column] = self.value(step.column, &text[at..end]).ok()?;
            }
            at = end + 1;
        }
        Some(after_line_end(text, at - 1))
    }

    /// Reads any record, and tells whether it is a row.
    #[inline(never)]
    fn any_row(&mut self, text: &[u8], at: usize, values: &mut [Value], row: usize) -> Outcome<bool> {
        self.record.split(text, at, self.layout.dialect);
        let count = self.record.cells.len();
        let extent = self.record.extent(text);
        let fits = (self.layout.fewest..=self.layout.most).contains(&count) && extent <= self.layout.named;
        if extent == 0 && !(fits && self.is_blank_on_purpose(text)) || self.is_end_mark(text, at) {
            return Ok(false);
        }
        if !fits || self.record.flaw.is_some() {
            return Err(self.misshapen(text));
        }
        let mut scratch = Vec::new();
        for (column, declared) in self.input.columns.iter().enumerate() {
            let cell = self.record.cells[self.layout.positions[column]];
            let content = cell.content(text, &mut scratch);
            let is_verbatim = declared.kind == Type::String && content.len() == cell.end - cell.start;
            if is_verbatim && self.strings.defer(text, cell.start, cell.end, row + column) {
                continue;
            }
            match self.value(column, content) {
                Ok(value) => values[row + column] = value,
                Err(fault) => {
                    self.met_headings = self.looks_like_header(text);
                    return Err(fault);
                }
            }
        }
        Ok(true)
    }

    /// A record of blank cells is a row only if the columns can hold it, and no spreadsheet writes an empty row so.
    fn is_blank_on_purpose(&self, text: &[u8]) -> bool {
        let (cells, columns) = (&self.record.cells, self.input.columns);
        let all_strings = columns.iter().all(|column| column.kind == Type::String);
        let quoted = cells.iter().filter(|cell| cell.quoted).count();
        let has_spaces = cells.iter().any(|cell| !cell.raw(text).is_empty());
        all_strings && (has_spaces || !self.layout.dialect.quotes)
            || quoted == 1 && columns.iter().all(|column| column.kind != Type::Number)
    }

    /// Old Windows tools end a file with Ctrl-Z.
    fn is_end_mark(&self, text: &[u8], at: usize) -> bool {
        let is_text = self.layout.named == 1 && self.input.columns[0].kind == Type::String;
        text[at] == 0x1A && self.record.cells.len() == 1 && self.record.cells[0].end == at + 1 && !is_text
    }

    #[cold]
    fn looks_like_header(&self, text: &[u8]) -> bool {
        let is_word =
            |cell: &[u8]| !cell.first().is_some_and(u8::is_ascii_digit) && read_number(cell) == Err(NotNumber::Text);
        let mut cells = self.input.columns.iter().zip(&self.record.cells);
        let unnamed = self.input.columns.iter().all(|column| column.heading.is_empty());
        unnamed
            && cells.clone().any(|(column, _)| column.kind != Type::String)
            && cells.all(|(_, cell)| is_word(cell.raw(text)))
    }

    #[cold]
    fn misshapen(&self, text: &[u8]) -> Fault {
        let (count, layout) = (self.record.cells.len(), self.layout);
        let last = show_cell(self.record.cells[count - 1].raw(text));
        let remedy = "double the quotes inside a cell, or use a .facts file, which has no quoting";
        let cells = format!("{count} cell{}", if count == 1 { "" } else { "s" });
        let separator = show_separator(layout.dialect.separator);
        let hint = if count > layout.named && layout.dialect.quotes {
            "; a cell that holds the separator needs quotes"
        } else {
            ""
        };
        let expected = if count < layout.fewest { layout.fewest } else { layout.named };
        let owner = if self.input.columns[0].heading.is_empty() { self.input.name } else { "the header" };
        Fault::new(match self.record.flaw {
            Some(Flaw::UnclosedQuote) => format!("column {count} holds {last}, whose quote is not closed; {remedy}"),
            Some(Flaw::TextAfterQuote) => {
                format!("column {count} holds {last}, with text after its closing quote; {remedy}")
            }
            None => format!("this row has {cells} separated by {separator}, but {owner} has {expected}{hint}"),
        })
    }

    #[inline(never)]
    fn value(&mut self, column: usize, cell: &[u8]) -> Outcome<Value> {
        if self.input.columns[column].kind == Type::String {
            return self.string(column, cell);
        }
        match read_number(cell) {
            Ok((number, seen)) => {
                if let Some(seen) = seen {
                    self.note(seen, column, cell);
                }
                self.pool.number(number)
            }
            Err(NotNumber::Missing) if self.input.columns[column].kind == Type::OptionalNumber => {
                self.pool.string("nil")
            }
            Err(why) => Err(Fault::new(explain_not_number(&self.label(column), cell, why))),
        }
    }

    fn string(&mut self, column: usize, cell: &[u8]) -> Outcome<Value> {
        if let Ok(text) = std::str::from_utf8(cell) {
            if !text.is_ascii() {
                self.note(Trait::Utf8, column, cell);
            }
            return self.pool.string(text);
        }
        let cause = match self.encoding {
            Encoding::Unmarked if looks_like_windows_1252(cell) => {
                self.note(Trait::Windows1252, column, cell);
                return self.pool.string(&decode_text(cell));
            }
            Encoding::Unmarked => "which is neither UTF-8 nor Western text in Windows-1252; save the file as UTF-8",
            Encoding::Utf8 => "which is not UTF-8, as the file's byte-order mark says it is",
            Encoding::Utf16Little | Encoding::Utf16Big => "which has half a character of UTF-16",
        };
        Err(Fault::new(format!("{} holds {}, {cause}", self.label(column), show_cell(cell))))
    }

    fn note(&mut self, seen: Trait, column: usize, cell: &[u8]) {
        if self.evidence.0[seen as usize].is_none() {
            let sighting = Sighting { line: self.lines, label: self.label(column), cell: cell.to_vec() };
            self.evidence.0[seen as usize] = Some(sighting);
        }
    }

    fn label(&self, column: usize) -> String {
        column_label(self.layout.positions[column], &self.input.columns[column])
    }
}
