//! Reads a text table. Each thread in turn takes a block, parses it alongside the others, and in turn adds its rows.

use super::plan::Input;
use super::table_blocks::Blocks;
use super::table_cells::Evidence;
use super::table_layout::{find_layout, TextFormat};
use super::table_parser::Parser;
use super::threads::Threads;
use super::{small, system, Fault, Outcome, Pool, Rows, Value};
use std::io::Read;
use std::sync::{Condvar, Mutex, MutexGuard};

/// A block and its rows stay in one core's cache.
pub const BLOCK_BYTES: usize = 128 << 10;
/// Beyond these, threads would only wait for their turn.
const MOST_READERS: usize = 8;
/// Row numbers are small integers.
const MOST_ROWS: usize = (1 << 30) - 1;

pub struct TextSource<'a> {
    pub reader: &'a mut (dyn Read + Send),
    /// What messages call it.
    pub name: &'a str,
    pub format: TextFormat,
    /// Its length if that is known, or 0.
    pub bytes: usize,
    pub block_bytes: usize,
}

/// What the blocks so far have given.
struct Table {
    rows: Rows,
    blocks: usize,
    line: usize,
    evidence: Evidence,
    fault: Option<Fault>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

impl Table {
    /// Makes room once, by the guess that the rest of the file is like the first block.
    fn expect(&mut self, values: usize) {
        if self.rows.values.try_reserve_exact(values + values / 8).is_ok() {
            system::expect_filled(self.rows.values.as_ptr(), self.rows.values.capacity());
        }
    }

    fn append(&mut self, values: &[Value], numbered: bool, pool: &Pool) -> Outcome<()> {
        pool.budget().grow(std::mem::size_of_val(values))?;
        let (first, width, capacity) = (self.rows.len(), self.rows.width, self.rows.values.capacity());
        if first + values.len() / width > MOST_ROWS {
            return Err(Fault::new(format!("an input can have at most {MOST_ROWS} rows")));
        }
        self.rows.values.extend_from_slice(values);
        if self.rows.values.capacity() != capacity {
            system::expect_filled(self.rows.values.as_ptr(), self.rows.values.capacity());
        }
        if numbered {
            for index in first..self.rows.len() {
                self.rows.values[index * width] = small(index as i32 + 1);
            }
        }
        Ok(())
    }

    fn blame(&self, fault: Fault, parser: &Parser, name: &str) -> Fault {
        let is_first = self.rows.is_empty() && parser.rows().is_empty();
        let hint = match is_first && parser.met_headings {
            true => "; if this line is a header, declare the columns by name, as in (name: string, size: number)",
            false => "",
        };
        Fault::in_place(format!("{name}:{}", self.line + parser.lines), format!("{}{hint}", fault.message()))
    }
}

/// The rows in the order of the file, equal ones included.
pub fn read_table(pool: &Pool, input: &Input, source: TextSource, threads: &Threads) -> Outcome<Rows> {
    let TextSource { reader, name, format, bytes, block_bytes } = source;
    if input.columns.is_empty() {
        return Err(Fault::new(format!("the input {} needs at least one column", input.name)));
    }
    let mut blocks = Blocks::open(reader, name, format.likeliest(), pool.budget())?;
    let layout = find_layout(&blocks.sample(), name, input.columns, format)?;
    blocks.skip(layout.start);
    let encoding = blocks.encoding;
    let is_small = blocks.ends_within(block_bytes) || (1..=block_bytes).contains(&bytes);

    let rows = Rows::new(input.columns.len() + usize::from(input.numbered));
    let table = Mutex::new(Table { rows, blocks: 0, line: layout.line, evidence: Evidence::default(), fault: None });
    let (supply, turn) = (Mutex::new((blocks, 0)), Condvar::new());
    threads.each(if is_small { 1 } else { threads.count().min(MOST_READERS) }, &|_| {
        let (mut parser, mut text) = (Parser::new(pool, input, &layout, encoding), Vec::new());
        loop {
            let (read, number) = {
                let (blocks, count) = &mut *lock(&supply);
                *count += 1;
                (blocks.next(&mut text, layout.dialect, block_bytes), *count - 1)
            };
            let parsed = if let Ok(true) = read { parser.parse(&text) } else { Ok(()) };
            let mut table = lock(&table);
            while table.blocks != number {
                table = turn.wait(table).unwrap_or_else(|poisoned| poisoned.into_inner());
            }
            let goes_on = table.fault.is_none() && matches!(read, Ok(true));
            if goes_on {
                if number == 0 && !is_small {
                    table.expect(parser.rows().len() * (bytes / text.len() + 1));
                }
                let added = parsed.and_then(|()| table.append(parser.rows(), input.numbered, pool));
                table.fault = added.err().map(|fault| table.blame(fault, &parser, name));
                let line = table.line;
                table.evidence.absorb(&mut parser.evidence, line);
                table.line += parser.lines;
            } else if table.fault.is_none() {
                table.fault = read.err();
            }
            table.blocks += 1;
            turn.notify_all();
            if !goes_on || table.fault.is_some() {
                return Ok(());
            }
        }
    })?;

    let table = table.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    match (table.fault, table.evidence.doubt(layout.dialect.separator)) {
        (Some(fault), _) => Err(fault),
        (None, Some((line, message))) => Err(Fault::in_place(format!("{name}:{line}"), message)),
        (None, None) => Ok(table.rows),
    }
}
