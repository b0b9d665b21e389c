//! Reads a text table. Each thread in turn takes a block, parses it alongside the others, and in turn adds its rows.

use super::plan::Input;
use super::table_blocks::Blocks;
use super::table_cells::Evidence;
use super::table_layout::{find_layout, TextFormat};
use super::table_parser::Parser;
use super::threads::lock;
use super::threads::Threads;
use super::{small, system, Fault, Outcome, Pool, Rows};
use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

/// A block and its rows stay in one core's cache.
pub const BLOCK_BYTES: usize = 128 << 10;
/// Beyond these, threads would only wait for their turn.
const MOST_READERS: usize = 8;
/// A turn comes sooner than a thread can fall asleep and wake, unless the file is a slow pipe.
const POLLS_BEFORE_SLEEP: usize = 300;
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
    line: usize,
    evidence: Evidence,
    fault: Option<Fault>,
}

/// Something that the blocks get one after another, in the order of their numbers.
struct InTurn<T> {
    next: AtomicUsize,
    shared: Mutex<T>,
    moved: Condvar,
}

impl<T> InTurn<T> {
    fn new(shared: T) -> InTurn<T> {
        InTurn { next: AtomicUsize::new(0), shared: Mutex::new(shared), moved: Condvar::new() }
    }

    fn take<R>(&self, number: usize, work: impl FnOnce(&mut T) -> R) -> R {
        for _ in (0..POLLS_BEFORE_SLEEP).take_while(|_| self.next.load(Relaxed) != number) {
            std::thread::yield_now();
        }
        let shared = lock(&self.shared);
        let shared = self.moved.wait_while(shared, |_| self.next.load(Relaxed) != number);
        let mut shared = shared.unwrap_or_else(PoisonError::into_inner);
        let result = work(&mut shared);
        self.next.store(number + 1, Relaxed);
        drop(shared);
        self.moved.notify_all();
        result
    }
}

impl Table {
    /// Makes room once, by the guess that the rest of the file is like the first block.
    fn expect(&mut self, values: usize) {
        if self.rows.values.try_reserve_exact(values + values / 8).is_ok() {
            system::expect_filled(self.rows.values.as_ptr(), self.rows.values.capacity());
        }
    }

    fn append(&mut self, parser: &mut Parser, numbered: bool, pool: &Pool) -> Outcome<()> {
        let values = parser.rows();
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
        self.evidence.absorb(&mut parser.evidence, self.line);
        self.line += parser.lines;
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
    let table = InTurn::new(Table { rows, line: layout.line, evidence: Evidence::default(), fault: None });
    let (supply, blocks_taken) = (InTurn::new(blocks), AtomicUsize::new(0));
    threads.each(if is_small { 1 } else { threads.count().min(MOST_READERS) }, &|_| {
        let (mut parser, mut text, mut goes_on) = (Parser::new(pool, input, &layout, encoding), Vec::new(), true);
        while goes_on {
            let number = blocks_taken.fetch_add(1, Relaxed);
            let read = supply.take(number, |blocks| blocks.next(&mut text, layout.dialect, block_bytes));
            let parsed = if let Ok(true) = read { parser.parse(&text) } else { Ok(()) };
            goes_on = table.take(number, |table| {
                if table.fault.is_some() || !matches!(read, Ok(true)) {
                    table.fault = table.fault.take().or(read.err());
                    return false;
                }
                if number == 0 && !is_small {
                    table.expect(parser.rows().len() * (bytes / text.len() + 1));
                }
                let added = parsed.and_then(|()| table.append(&mut parser, input.numbered, pool));
                table.fault = added.err().map(|fault| table.blame(fault, &parser, name));
                table.fault.is_none()
            });
        }
        Ok(())
    })?;

    let table = table.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    match (table.fault, table.evidence.doubt(layout.dialect.separator)) {
        (Some(fault), _) => Err(fault),
        (None, Some((line, message))) => Err(Fault::in_place(format!("{name}:{line}"), message)),
        (None, None) => Ok(table.rows),
    }
}
