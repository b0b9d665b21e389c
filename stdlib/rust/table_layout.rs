//! Works out from the head of a file its separator, its header, and which cell holds each column.

use super::plan::{Column, Type};
use super::table_cells::{read_number, NotNumber};
use super::table_encoding::{decode_text, folded_heading, show_cell};
use super::table_records::{count_lines, is_line_end, next_line, Dialect, Record, PADDING};
use super::{show_text, Fault, Outcome};

/// How many records are looked at to find a header or a separator.
const SAMPLE_RECORDS: usize = 50;
const MOST_HEADINGS_SHOWN: usize = 30;

/// What a file's ending says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TextFormat {
    /// Tabs, and no quoting.
    Facts,
    Tsv,
    Csv,
    Unknown,
}

impl TextFormat {
    pub fn likeliest(self) -> Dialect {
        Dialect { separator: if self == TextFormat::Csv { b',' } else { b'\t' }, quotes: self != TextFormat::Facts }
    }
}

pub struct Layout {
    pub dialect: Dialect,
    /// The offset and the line of the first record after the header.
    pub start: usize,
    pub line: usize,
    /// For each declared column, the position of its cell.
    pub positions: Vec<usize>,
    /// A row has from `fewest` to `most` cells, and those beyond `named` are blank.
    pub fewest: usize,
    pub named: usize,
    pub most: usize,
    /// The number of cells and the line end that most rows will have.
    pub usual: usize,
    pub line_end: u8,
}

/// The positions of the headings that name `columns[index]`.
pub fn matching_headings(headings: &[String], columns: &[Column], index: usize) -> Vec<usize> {
    let wanted = folded_heading(columns[index].heading);
    let mut found: Vec<usize> = (0..headings.len()).filter(|&at| folded_heading(&headings[at]) == wanted).collect();
    // Only a program that tells two such headings apart itself may choose by their spelling.
    let is_twin = |other: &Column| other.heading != columns[index].heading && folded_heading(other.heading) == wanted;
    if found.len() > 1 && columns.iter().any(is_twin) {
        found.retain(|&at| headings[at] == columns[index].heading);
    }
    found
}

pub fn explain_missing_heading(heading: &str, headings: &[String]) -> String {
    let shown: Vec<String> = headings.iter().take(MOST_HEADINGS_SHOWN).map(|heading| show_text(heading)).collect();
    let more = if headings.len() > shown.len() { ", ..." } else { "" };
    format!("there is no column {}; the columns are {}{more}", show_text(heading), shown.join(", "))
}

pub fn explain_repeated_heading(heading: &str, found: &[usize]) -> String {
    format!("columns {} and {} are both called {}; rename one", found[0] + 1, found[1] + 1, show_text(heading))
}

pub fn show_separator(separator: u8) -> String {
    if separator == b'\t' {
        "tabs".to_string()
    } else {
        show_cell(&[separator])
    }
}

/// A record that may be the header.
struct Candidate {
    dialect: Dialect,
    start: usize,
    record: Record,
    headings: Vec<String>,
    /// How many of the declared columns it names.
    found: usize,
    /// More than one cell is filled.
    is_wide: bool,
}

impl Candidate {
    fn merit(&self) -> (usize, bool) {
        (self.found, self.is_wide)
    }
}

struct Sample<'a> {
    text: &'a [u8],
    name: &'a str,
    columns: &'a [Column<'a>],
    /// After a `sep=` line.
    start: usize,
    /// The likeliest first.
    dialects: Vec<Dialect>,
}

/// Whether the first line is a spreadsheet's `sep=;`.
fn names_separator(text: &[u8]) -> bool {
    let after = text[4..].iter().find(|&&byte| byte != text[4]);
    text[..4].eq_ignore_ascii_case(b"sep=")
        && b"\t ,;|:^~".contains(&text[4])
        && after.is_some_and(|&byte| is_line_end(byte))
}

/// `text` is the head of the file, padded.
pub fn find_layout(text: &[u8], name: &str, columns: &[Column], format: TextFormat) -> Outcome<Layout> {
    let (start, separators): (usize, &[u8]) = match format {
        TextFormat::Facts => (0, b"\t"),
        _ if names_separator(text) => (next_line(text, 0), &text[4..5]),
        TextFormat::Csv => (0, b",;\t|"),
        _ => (0, b"\t,;|"),
    };
    let dialects = separators.iter().map(|&separator| Dialect { separator, ..format.likeliest() });
    let sample = Sample { text, name, columns, start, dialects: dialects.collect() };
    if columns.iter().all(|column| column.heading.is_empty()) {
        return Ok(sample.layout(
            sample.separator()?,
            start,
            (0..columns.len()).collect(),
            columns.len(),
            columns.len(),
        ));
    }
    let header = sample.header()?;
    let positions = sample.positions(&header)?;
    sample.check_title(&header, &positions)?;
    let named = header.record.cells.len();
    let fewest = positions.iter().map(|position| position + 1).fold(header.record.extent(text), usize::max);
    Ok(sample.layout(header.dialect, header.record.end, positions, fewest, named))
}

impl Sample<'_> {
    fn line(&self, offset: usize) -> usize {
        1 + count_lines(&self.text[..offset])
    }

    fn fault(&self, offset: usize, message: String) -> Fault {
        Fault::in_place(format!("{}:{}", self.name, self.line(offset)), message)
    }

    /// The first records from `start` that are not blank, each with its offset.
    fn records(&self, mut start: usize, dialect: Dialect) -> Vec<(usize, Record)> {
        let mut records = Vec::new();
        while start < self.text.len() - PADDING && records.len() < SAMPLE_RECORDS {
            let mut record = Record::default();
            record.split(self.text, start, dialect);
            let offset = std::mem::replace(&mut start, record.end);
            if record.filled(self.text) > 0 {
                records.push((offset, record));
            }
        }
        records
    }

    fn layout(&self, dialect: Dialect, start: usize, positions: Vec<usize>, fewest: usize, named: usize) -> Layout {
        let mut records = self.records(start, dialect);
        records.truncate(records.iter().take_while(|found| found.1.flaw.is_none()).count());
        // Spare separators are padding only if every row has them. Else one may have shifted a row's cells.
        let usual = records.iter().map(|found| found.1.cells.len()).min().unwrap_or(named).max(fewest);
        let ends_in_return = |end: usize| self.text[end - 1] == b'\r' || self.text[..end].ends_with(b"\r\n");
        let line_end = if records.first().is_some_and(|found| ends_in_return(found.1.end)) { b'\r' } else { b'\n' };
        Layout {
            dialect,
            start,
            line: self.line(start),
            positions,
            fewest,
            named,
            most: usual.max(named),
            usual,
            line_end,
        }
    }

    fn fits_types(&self, record: &Record, positions: &[usize]) -> bool {
        self.columns.iter().zip(positions).all(|(column, &position)| {
            let number = || read_number(record.cells[position].raw(self.text));
            match column.kind {
                Type::String => true,
                Type::Number => number().is_ok(),
                Type::OptionalNumber => matches!(number(), Ok(_) | Err(NotNumber::Missing)),
            }
        })
    }

    /// With no header, the dialect under which the longest run of first records has the declared columns.
    fn separator(&self) -> Outcome<Dialect> {
        let (width, likeliest) = (self.columns.len(), self.dialects[0]);
        if width == 1 || self.dialects.len() == 1 {
            return Ok(likeliest);
        }
        let positions: Vec<usize> = (0..width).collect();
        let (mut best, mut best_score, mut rival) = (likeliest, 0, None);
        for &dialect in &self.dialects {
            let mut score = 0;
            for (count, (_, record)) in self.records(self.start, dialect).iter().enumerate() {
                let stray_quote = record.cells.iter().any(|cell| !cell.quoted && cell.raw(self.text).contains(&b'"'));
                if record.flaw.is_some() || record.cells.len() < width || record.extent(self.text) > width {
                    break;
                }
                if dialect.separator == b'\t' && count == 0 && (likeliest.separator == b'\t' || !stray_quote) {
                    return Ok(dialect);
                }
                // What follows a stray quote may be the inside of a cell.
                if stray_quote {
                    score += 1;
                    break;
                }
                score += 2 + usize::from(self.fits_types(record, &positions));
            }
            if score > best_score {
                (best, best_score, rival) = (dialect, score, None);
            } else if score == best_score && score > 0 && dialect.separator == b';' {
                rival = Some(dialect);
            }
        }
        let Some(rival) = rival else { return Ok(best) };
        let both = format!("{} or by {}", show_separator(best.separator), show_separator(rival.separator));
        Err(self.fault(
            self.start,
            format!("the cells may be separated by {both}; say which in a first line such as sep=;"),
        ))
    }

    fn candidate(&self, dialect: Dialect, start: usize, record: Record) -> Candidate {
        let mut scratch = Vec::new();
        let headings: Vec<String> =
            record.cells.iter().map(|cell| decode_text(cell.content(self.text, &mut scratch))).collect();
        let folded: Vec<String> = headings.iter().map(|heading| folded_heading(heading)).collect();
        let names = |column: &&Column| record.flaw.is_none() && folded.contains(&folded_heading(column.heading));
        let (found, is_wide) = (self.columns.iter().filter(names).count(), record.filled(self.text) > 1);
        Candidate { dialect, start, record, headings, found, is_wide }
    }

    /// The first record that names every column, or else the one that comes closest.
    fn closest(&self, dialect: Dialect) -> Option<Candidate> {
        let mut best: Option<Candidate> = None;
        for (start, record) in self.records(self.start, dialect) {
            let candidate = self.candidate(dialect, start, record);
            let was_complete = best.as_ref().is_some_and(|best| best.found == self.columns.len());
            // A record of one cell gives way to a wider one, since a title may be the very word that is sought.
            if best.as_ref().is_none_or(|best| candidate.merit() > best.merit()) {
                best = Some(candidate);
            }
            if was_complete {
                break;
            }
        }
        best
    }

    fn header(&self) -> Outcome<Candidate> {
        let mut best: Option<Candidate> = None;
        for candidate in self.dialects.iter().filter_map(|&dialect| self.closest(dialect)) {
            let is_below = |best: &Candidate| best.found == self.columns.len() && candidate.start > best.start;
            if best.as_ref().is_none_or(|best| candidate.merit() > best.merit() && !is_below(best)) {
                best = Some(candidate);
            }
        }
        best.ok_or_else(|| {
            let heading = show_text(self.columns[0].heading);
            self.fault(self.start, format!("the file is empty, so there is no column {heading}"))
        })
    }

    fn positions(&self, header: &Candidate) -> Outcome<Vec<usize>> {
        let position = |(index, column): (usize, &Column)| {
            let found = matching_headings(&header.headings, self.columns, index);
            let message = match found[..] {
                _ if header.record.flaw.is_some() && !self.is_json() => {
                    "a quote in the header is not closed where its cell ends".to_string()
                }
                [position] if header.record.flaw.is_none() => return Ok(position),
                [_, _, ..] => explain_repeated_heading(column.heading, &found),
                _ if self.is_json() => {
                    "this looks like JSON, which `ordlog run` reads from a .json or .jsonl file".to_string()
                }
                _ if header.found > 0 => explain_missing_heading(column.heading, &header.headings),
                _ => {
                    explain_missing_heading(column.heading, &header.headings)
                        + "; if the file has no header, declare the input without names"
                }
            };
            Err(self.fault(header.start, message))
        };
        self.columns.iter().enumerate().map(position).collect()
    }

    fn is_json(&self) -> bool {
        let mut marks = self.text.iter().filter(|byte| !b" \t\r\n[".contains(byte));
        marks.next() == Some(&b'{') && marks.next() == Some(&b'"')
    }

    /// What stands above the header is skipped, so it must not pass for data.
    fn check_title(&self, header: &Candidate, positions: &[usize]) -> Outcome<()> {
        if header.start == self.start || self.columns.iter().all(|column| column.kind != Type::Number) {
            return Ok(());
        }
        for (start, record) in
            self.records(self.start, header.dialect).iter().take_while(|found| found.0 < header.start)
        {
            let is_full = record.cells.len() == header.record.cells.len() && record.filled(self.text) > 1;
            if is_full && self.fits_types(record, positions) {
                let line = self.line(header.start);
                return Err(
                    self.fault(*start, format!("this row looks like data, but the header is below it, in line {line}"))
                );
            }
        }
        Ok(())
    }
}
