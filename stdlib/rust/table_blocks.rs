//! Turns a stream of bytes into blocks of whole records, so that no file is ever held whole.

use super::table_encoding::{decode_utf16, detect_encoding, Encoding};
use super::table_records::{count_lines, is_line_end, whole_records, Dialect, PADDING};
use super::{system, Budget, Fault, Outcome};
use std::io::{ErrorKind, Read};

/// The layout is judged by the head of the file, which has at least so many bytes, and lines of whole records.
const HEAD_BYTES: usize = 16 << 10;
const HEAD_LINES: usize = 8;

/// How files start that are no text tables, and what to do about them.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "this is a workbook or an archive, not a text table; save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "this is a workbook, not a text table; save it as CSV"),
    (b"\x1F\x8B", "this file is compressed; unpack it into a pipe and read it with --input NAME=-"),
    (b"PAR1\x15", "this is a Parquet file, not a text table; save it as CSV"),
    (b"SQLite format 3\0", "this is a SQLite database; `ordlog run` reads it if the input names a `table`"),
    (b"\xFF\xFE\0\0", "this file is in UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "this file is in UTF-32; save it as UTF-8"),
];

pub struct Blocks<'a> {
    reader: &'a mut (dyn Read + Send),
    name: &'a str,
    budget: &'a Budget,
    pub encoding: Encoding,
    /// The reader has no more.
    ended: bool,
    /// Bytes of UTF-16 that make no whole character yet.
    undecoded: Vec<u8>,
    /// The start of the text, and how much of it is handed out.
    head: Vec<u8>,
    taken: usize,
    /// The start of a record that the last block could not finish.
    rest: Vec<u8>,
}

/// Ends the last line, and adds the padding that searches need.
fn finish(text: &mut Vec<u8>) {
    if text.last().is_some_and(|&byte| !is_line_end(byte)) {
        text.push(b'\n');
    }
    text.extend_from_slice(&[0; PADDING]);
}

impl<'a> Blocks<'a> {
    pub fn open(
        reader: &'a mut (dyn Read + Send),
        name: &'a str,
        likeliest: Dialect,
        budget: &'a Budget,
    ) -> Outcome<Blocks<'a>> {
        let (encoding, mut head) = (Encoding::Unmarked, Vec::new());
        let (undecoded, rest) = (Vec::new(), Vec::new());
        let mut blocks =
            Blocks { reader, name, budget, encoding, ended: false, undecoded, head: vec![], taken: 0, rest };
        blocks.read_bytes(&mut head, HEAD_BYTES)?;
        if let Some(known) = SIGNATURES.iter().find(|known| head.starts_with(known.0)) {
            return Err(Fault::in_place(format!("{name}:1"), known.1.to_string()));
        }
        let (encoding, mark) = detect_encoding(&head);
        blocks.encoding = encoding;
        head.drain(..mark);
        if blocks.is_utf16() {
            blocks.undecoded = std::mem::take(&mut head);
            blocks.read_text(&mut head, 0)?;
        }
        while !blocks.ended && count_lines(&head[..whole_records(&head, likeliest)]) < HEAD_LINES {
            let more = head.len();
            blocks.read_text(&mut head, more)?;
        }
        blocks.head = head;
        Ok(blocks)
    }

    /// The whole lines of the head, padded.
    pub fn sample(&self) -> Vec<u8> {
        let lines = Dialect { separator: b'\t', quotes: false };
        let length = if self.ended { self.head.len() } else { whole_records(&self.head, lines) };
        let mut sample = self.head[..length].to_vec();
        finish(&mut sample);
        sample
    }

    /// Leaves out the first bytes of the sample.
    pub fn skip(&mut self, count: usize) {
        self.taken = count.min(self.head.len());
    }

    /// Whether no more than `bytes` are left.
    pub fn ends_within(&self, bytes: usize) -> bool {
        self.ended && self.head.len() - self.taken + self.rest.len() <= bytes
    }

    /// Fills `text` with about `size` bytes of whole records, padded. There is nothing left if it returns false.
    pub fn next(&mut self, text: &mut Vec<u8>, dialect: Dialect, size: usize) -> Outcome<bool> {
        text.clear();
        text.append(&mut self.rest);
        loop {
            // Doubling keeps the cost of a very long record linear.
            let more = size.max(text.len());
            let from_head = more.min(self.head.len() - self.taken);
            text.extend_from_slice(&self.head[self.taken..self.taken + from_head]);
            self.taken += from_head;
            if from_head < more && !self.ended {
                self.read_text(text, more - from_head)?;
            }
            if self.ends_within(0) {
                break;
            }
            let whole = whole_records(text, dialect);
            if whole > 0 {
                self.rest.extend_from_slice(&text[whole..]);
                text.truncate(whole);
                break;
            }
        }
        finish(text);
        Ok(text.len() > PADDING)
    }

    fn is_utf16(&self) -> bool {
        self.encoding == Encoding::Utf16Little || self.encoding == Encoding::Utf16Big
    }

    fn read_text(&mut self, text: &mut Vec<u8>, count: usize) -> Outcome<()> {
        if !self.is_utf16() {
            return self.read_bytes(text, count);
        }
        let mut raw = std::mem::take(&mut self.undecoded);
        self.read_bytes(&mut raw, count)?;
        let used = decode_utf16(&raw, self.encoding, text);
        raw.drain(..used);
        if self.ended && !raw.is_empty() {
            text.push(0xFF);
        }
        self.undecoded = raw;
        Ok(())
    }

    fn read_bytes(&mut self, bytes: &mut Vec<u8>, count: usize) -> Outcome<()> {
        self.budget.grow(count)?;
        let mut filled = bytes.len();
        bytes.resize(filled + count, 0);
        while filled < bytes.len() && !self.ended {
            match self.reader.read(&mut bytes[filled..]) {
                Ok(0) => self.ended = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Fault::new(format!("cannot read {}: {}", self.name, system::reason(&error)))),
            }
        }
        bytes.truncate(filled);
        Ok(())
    }
}
