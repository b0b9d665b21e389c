//! Splits text into records and cells. The text always ends with a line end, and `PADDING` bytes follow it.

/// Lets every search read whole words.
pub const PADDING: usize = 24;
pub const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    /// A quote at the start of a cell opens it, as in CSV.
    pub quotes: bool,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub start: usize,
    pub end: usize,
    pub quoted: bool,
}

/// Why a record ends early, with the cell at fault as its last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    UnclosedQuote,
    TextAfterQuote,
}

#[derive(Default)]
pub struct Record {
    pub cells: Vec<Cell>,
    /// Where the next record starts.
    pub end: usize,
    pub flaw: Option<Flaw>,
}

#[inline]
pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

#[inline]
pub fn word_at(text: &[u8], at: usize) -> u64 {
    let mut bytes = [0; 8];
    bytes.copy_from_slice(&text[at..at + 8]);
    u64::from_le_bytes(bytes)
}

/// The first separator or control character up to carriage return, eight bytes at a time.
#[inline]
pub fn next_stop(text: &[u8], mut at: usize, separator: u8) -> usize {
    loop {
        let word = word_at(text, at);
        let other = word ^ (EACH_BYTE * u64::from(separator));
        let stops = (word.wrapping_sub(EACH_BYTE * 14) & !word) | (other.wrapping_sub(EACH_BYTE) & !other);
        if stops & (EACH_BYTE << 7) != 0 {
            return at + (stops & (EACH_BYTE << 7)).trailing_zeros() as usize / 8;
        }
        at += 8;
    }
}

fn cell_end(text: &[u8], start: usize, separator: u8) -> usize {
    let mut at = next_stop(text, start, separator);
    while text[at] != separator && !is_line_end(text[at]) {
        at = next_stop(text, at + 1, separator);
    }
    at
}

/// The start of the line after the line end at `at`.
#[inline]
pub fn after_line_end(text: &[u8], at: usize) -> usize {
    at + 1 + usize::from(text[at] == b'\r' && text[at + 1] == b'\n')
}

pub fn next_line(text: &[u8], start: usize) -> usize {
    after_line_end(text, cell_end(text, start, b'\n'))
}

pub fn count_lines(text: &[u8]) -> usize {
    let ends_line = |&at: &usize| is_line_end(text[at]) && !text[at..].starts_with(b"\r\n");
    (0..text.len()).filter(ends_line).count()
}

/// The quote that closes the cell opened at `open`.
fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += text[at..].iter().position(|&byte| byte == b'"')?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The length of the records that are whole, in text (with no padding) whose continuation is still unread.
pub fn whole_records(text: &[u8], dialect: Dialect) -> usize {
    // A last carriage return may be half of a line end.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    // Unlike `contains`, a fold is compiled to vector instructions.
    if !dialect.quotes || !text.iter().fold(false, |seen, &byte| seen | (byte == b'"')) {
        return text.iter().rposition(|&byte| is_line_end(byte)).map_or(0, |at| at + 1);
    }
    let (mut at, mut whole) = (0, 0);
    while at < text.len() {
        if is_line_end(text[at]) {
            whole = at + 1;
        } else if text[at] == b'"' && (at == whole || text[at - 1] == dialect.separator) {
            let Some(close) = closing_quote(text, at) else { break };
            at = close;
        }
        at += 1;
    }
    whole
}

impl Cell {
    /// With its inner quotes still doubled.
    pub fn raw<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        &text[self.start..self.end]
    }

    pub fn content<'a>(&self, text: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let raw = self.raw(text);
        if !self.quoted || !raw.contains(&b'"') {
            return raw;
        }
        scratch.clear();
        let mut at = 0;
        while at < raw.len() {
            scratch.push(raw[at]);
            at += 1 + usize::from(raw[at] == b'"');
        }
        scratch
    }

    pub fn is_blank(&self, text: &[u8]) -> bool {
        self.raw(text).iter().all(|&byte| byte == b' ' || byte == b'\t')
    }
}

impl Record {
    pub fn split(&mut self, text: &[u8], mut start: usize, dialect: Dialect) {
        self.cells.clear();
        self.flaw = None;
        loop {
            let cell = match text[start] {
                b'"' if dialect.quotes => self.quoted_cell(text, start, dialect.separator),
                _ => Cell { start, end: cell_end(text, start, dialect.separator), quoted: false },
            };
            self.cells.push(cell);
            if self.flaw.is_some() {
                self.end = next_line(text, start);
                return;
            }
            let stop = cell.end + usize::from(cell.quoted);
            if text[stop] != dialect.separator {
                self.end = after_line_end(text, stop);
                return;
            }
            start = stop + 1;
        }
    }

    fn quoted_cell(&mut self, text: &[u8], start: usize, separator: u8) -> Cell {
        let close = closing_quote(text, start);
        if let Some(end) = close.filter(|&end| text[end + 1] == separator || is_line_end(text[end + 1])) {
            return Cell { start: start + 1, end, quoted: true };
        }
        // Many programs write tabs and no quoting, and then a cell may well start with a "quoted" word.
        let end = cell_end(text, start, separator);
        self.flaw = match close {
            Some(close) if separator == b'\t' && close < end => None,
            Some(close) if count_lines(&text[start..close]) == 0 => Some(Flaw::TextAfterQuote),
            _ => Some(Flaw::UnclosedQuote),
        };
        Cell { start, end, quoted: false }
    }

    /// How many lines it spans.
    pub fn lines(&self, text: &[u8]) -> usize {
        1 + self.cells.iter().filter(|cell| cell.quoted).map(|cell| count_lines(cell.raw(text))).sum::<usize>()
    }

    /// How many cells are not blank.
    pub fn filled(&self, text: &[u8]) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank(text)).count()
    }

    /// How many cells there are, not counting blank ones at the end.
    pub fn extent(&self, text: &[u8]) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_blank(text)).map_or(0, |last| last + 1)
    }
}
