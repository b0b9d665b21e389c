//! Writes the text of ordered predicates, with their splices, piece by piece.

use super::model::{Model, Piece, Splice};
use super::order::compare_lists;
use super::table::{table_of, Table};
use crate::syntax::Layout;
use ordlog_stdlib::runtime::{Fault, Outcome, Value};
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Fragment<'t> {
    Text(&'t str),
    Value(Value),
}

/// Consecutive entries of a predicate.
#[derive(Clone, PartialEq, Eq, Hash)]
struct List {
    predicate: usize,
    rows: Range<usize>,
}

/// A list that is being written.
struct Frame<'m> {
    list: List,
    splice: Option<&'m Splice>,
    row: usize,
    piece: usize,
    /// The writer's counts when the list started.
    pieces_before: usize,
    filled_before: usize,
}

pub struct Writer<'m, Emit> {
    model: &'m Model,
    tables: &'m [Table],
    emit: Emit,
    /// Empty values reach `emit` too.
    keeps_empty: bool,
    indent: String,
    /// How much of `indent` the line at hand already has.
    owed: usize,
    /// How many pieces have been emitted, and how many of them were not empty.
    pieces: usize,
    filled: usize,
    ends_line: bool,
    known_empty: FxHashSet<List>,
}

impl<'m, Emit: FnMut(Fragment) -> Outcome<()>> Writer<'m, Emit> {
    pub fn new(model: &'m Model, tables: &'m [Table], keeps_empty: bool, emit: Emit) -> Self {
        let (indent, known_empty) = (String::new(), FxHashSet::default());
        Writer {
            model,
            tables,
            emit,
            keeps_empty,
            indent,
            owed: 0,
            pieces: 0,
            filled: 0,
            ends_line: false,
            known_empty,
        }
    }

    /// Writes some rows of a sorted predicate. The stack is on the heap, so splices may nest to any depth.
    pub fn write(&mut self, predicate: usize, rows: Range<usize>) -> Outcome<()> {
        let list = List { predicate, rows };
        let mut active = FxHashSet::from_iter([list.clone()]);
        let mut stack = vec![self.frame(list, None)];
        while let Some(frame) = stack.last_mut() {
            if frame.row == frame.list.rows.end {
                active.remove(&frame.list);
                self.close(frame)?;
                stack.pop();
            } else if let Some((splice, list)) = self.advance(frame)? {
                let has_separators = list.rows.len() > 1 && !splice.separator.is_empty();
                if list.rows.is_empty() || !has_separators && self.known_empty.contains(&list) {
                    continue;
                }
                if !active.insert(list.clone()) {
                    return Err(self.endless(splice, &list));
                }
                self.model.pool.budget().grow(size_of::<Frame>())?;
                self.indent.push_str(&splice.indent);
                stack.push(self.frame(list, Some(splice)));
            }
        }
        Ok(())
    }

    fn endless(&self, splice: &Splice, list: &List) -> Fault {
        let entry = self.tables[table_of(list.predicate, false)].row(list.rows.start);
        let shown: Vec<String> =
            entry[..splice.partition.len()].iter().map(|&value| self.model.pool.show(value)).collect();
        let partition = if shown.is_empty() { String::new() } else { format!("({})", shown.join(", ")) };
        let name = &self.model.predicates[list.predicate].name;
        Fault::at(splice.site, format!("the text of {name}{partition} contains itself, so it has no end"))
    }

    fn frame(&self, list: List, splice: Option<&'m Splice>) -> Frame<'m> {
        Frame { row: list.rows.start, list, splice, piece: 0, pieces_before: self.pieces, filled_before: self.filled }
    }

    /// Writes the frame's next piece, or returns it if it is a splice.
    fn advance(&mut self, frame: &mut Frame<'m>) -> Outcome<Option<(&'m Splice, List)>> {
        let predicate = &self.model.predicates[frame.list.predicate];
        let entry = self.tables[table_of(frame.list.predicate, false)].row(frame.row);
        let payload = &entry[predicate.partition..];
        let pieces = predicate.form(entry).pattern.as_deref().unwrap_or(&[Piece::Insertion(0)]);
        frame.piece += 1;
        match pieces.get(frame.piece - 1) {
            Some(Piece::Verbatim(text)) => self.piece(Fragment::Text(text))?,
            Some(Piece::Insertion(column)) => self.piece(Fragment::Value(payload[*column]))?,
            Some(Piece::Splice(splice)) => {
                return Ok(Some((splice, self.list(splice.predicate, &payload[splice.partition.clone()]))))
            }
            None => {
                (frame.row, frame.piece) = (frame.row + 1, 0);
                let separator =
                    frame.splice.filter(|_| frame.row < frame.list.rows.end).map_or("", |splice| &splice.separator);
                separator.split_inclusive('\n').try_for_each(|line| self.piece(Fragment::Text(line)))?;
            }
        }
        Ok(None)
    }

    fn list(&self, predicate: usize, partition: &[Value]) -> List {
        let table = &self.tables[table_of(predicate, false)];
        let compare =
            |row: usize| compare_lists(table.row(row), partition, |left, right| self.model.pool.compare(left, right));
        let start = first_where(0..table.len(), |row| compare(row).is_ge());
        List { predicate, rows: start..first_where(start..table.len(), |row| compare(row).is_gt()) }
    }

    fn close(&mut self, frame: &Frame) -> Outcome<()> {
        let Some(splice) = frame.splice else { return Ok(()) };
        if self.pieces == frame.pieces_before {
            self.known_empty.insert(frame.list.clone());
        }
        self.indent.truncate(self.indent.len() - splice.indent.len());
        self.owed = self.owed.min(self.indent.len());
        if splice.layout == Layout::Line && self.filled > frame.filled_before && !self.ends_line {
            self.piece(Fragment::Text("\n"))?;
        }
        Ok(())
    }

    fn piece(&mut self, fragment: Fragment) -> Outcome<()> {
        let text = match fragment {
            Fragment::Text(text) => text,
            Fragment::Value(value) if value.is_string() => self.model.pool.text(value),
            // All that matters of a number is that it is not empty and holds no line break.
            Fragment::Value(_) => "0",
        };
        if text.is_empty() && !self.keeps_empty {
            return Ok(());
        } else if !text.is_empty() {
            if !text.starts_with('\n') && self.owed < self.indent.len() {
                (self.emit)(Fragment::Text(&self.indent[self.owed..]))?;
            }
            self.filled += 1;
            self.ends_line = text.ends_with('\n');
            self.owed = if self.ends_line { 0 } else { self.indent.len() };
        }
        self.pieces += 1;
        (self.emit)(fragment)
    }
}

/// The first number for which `holds` is true, given that it stays true from there on.
fn first_where(mut range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start + range.len() / 2;
        range = if holds(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}
