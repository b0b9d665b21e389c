//! Writes pieces of text with their indentation, as bytes or as the rows of a relation.

use super::{Outcome, Pool, Quoting, Rows, Value, ABSENT};

/// Collects pieces: each row is the partition, a key that counts up, and the piece.
pub struct Collector {
    pub rows: Rows,
    pub partition: Vec<Value>,
    pub key: i64,
}

pub struct Pen<'a> {
    pool: &'a Pool,
    pub collector: Option<Collector>,
    pub indent: Vec<u8>,
    /// The current line still lacks the indentation from here on.
    owed: usize,
    /// Counts the writes that were not empty.
    pub writes: u64,
    pub ends_line: bool,
}

impl<'a> Pen<'a> {
    pub fn new(pool: &'a Pool, collector: Option<Collector>) -> Pen<'a> {
        Pen { pool, collector, indent: Vec::new(), owed: 0, writes: 0, ends_line: false }
    }

    /// Changes whenever the pen leaves a trace, be it only an empty piece.
    pub fn traces(&self) -> u64 {
        self.collector.as_ref().map_or(self.writes, |collector| collector.rows.values.len() as u64)
    }

    /// Whether several pieces may be appended to the buffer, and then be `written` as one.
    pub fn is_plain(&self) -> bool {
        self.indent.is_empty() && self.collector.is_none()
    }

    pub fn unindent(&mut self, bytes: usize) {
        self.indent.truncate(self.indent.len() - bytes);
        self.owed = self.owed.min(self.indent.len());
    }

    pub fn verbatim(&mut self, text: &str, buffer: &mut Vec<u8>) -> Outcome<()> {
        let start = buffer.len();
        buffer.extend_from_slice(text.as_bytes());
        self.written(buffer, start, ABSENT)
    }

    pub fn value(&mut self, value: Value, quoting: Quoting, buffer: &mut Vec<u8>) -> Outcome<()> {
        let start = buffer.len();
        quoting.append(self.pool, value, buffer)?;
        self.written(buffer, start, if quoting == Quoting::Raw { value } else { ABSENT })
    }

    /// The buffer holds a piece from `start` on. `value` is that piece, or `ABSENT` if it is just this text.
    pub fn written(&mut self, buffer: &mut Vec<u8>, start: usize, value: Value) -> Outcome<()> {
        let mut piece = start;
        if buffer.len() > start {
            if self.owed < self.indent.len() && buffer[start] != b'\n' {
                let owed = &self.indent[self.owed..];
                let end = buffer.len();
                buffer.extend_from_slice(owed);
                piece += owed.len();
                buffer.copy_within(start..end, piece);
                buffer[start..piece].copy_from_slice(owed);
            }
            self.writes += 1;
            self.ends_line = buffer[buffer.len() - 1] == b'\n';
            self.owed = if self.ends_line { 0 } else { self.indent.len() };
        }
        if let Some(collector) = &mut self.collector {
            if piece > start {
                collector.add(self.pool, &buffer[start..piece], ABSENT)?;
            }
            collector.add(self.pool, &buffer[piece..], value)?;
            buffer.clear();
        }
        Ok(())
    }
}

impl Collector {
    fn add(&mut self, pool: &Pool, text: &[u8], value: Value) -> Outcome<()> {
        self.key += 1;
        let piece = if value == ABSENT { pool.string(&String::from_utf8_lossy(text))? } else { value };
        if self.rows.len() & 4095 == 4095 {
            pool.budget().grow(4096 * 4 * self.rows.width)?;
        }
        self.rows.values.extend_from_slice(&self.partition);
        self.rows.values.extend([pool.integer(self.key)?, piece]);
        Ok(())
    }
}
