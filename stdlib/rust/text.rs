//! Walks the instances of patterns through their splices, with a stack of its own.

use super::numbering::{same_values, Numbering};
use super::pen::{Collector, Pen};
use super::plan::{Layout, PieceKind, Plan, Relation, Splice};
use super::{partition_end, Fault, Outcome, Pool, Quoting, Rows, Sink, Value, ABSENT};
use std::ops::Range;

/// The partition, a key and the value of each piece of the text of `source`. `tables[i]` holds relation i, sorted.
pub fn pieces_of(pool: &Pool, plan: &Plan, tables: &[&Rows], source: usize) -> Outcome<Rows> {
    let (relation, rows) = (&plan.relations[source], tables[source]);
    let (mut text, mut pieces, mut begin) = (Text::new(pool, plan, tables), Rows::new(relation.partition + 2), 0);
    while begin < rows.len() {
        let end = partition_end(relation, rows, begin);
        let partition = rows.row(begin)[..relation.partition].to_vec();
        let mut pen = Pen::new(pool, Some(Collector { rows: pieces, partition, key: 0 }));
        text.walk(source, begin..end, &mut pen, &mut Paper::Scrap(Vec::new()))?;
        pieces = pen.collector.map_or_else(|| Rows::new(1), |collector| collector.rows);
        begin = end;
    }
    Ok(pieces)
}

enum Paper<'a, 'b> {
    Sink(&'a mut Sink<'b>),
    Scrap(Vec<u8>),
}

impl Paper<'_, '_> {
    /// The buffer, with room made in it.
    #[inline]
    fn buffer(&mut self) -> Outcome<&mut Vec<u8>> {
        match self {
            Paper::Sink(sink) => sink.spill().map(move |()| &mut sink.buffer),
            Paper::Scrap(buffer) => Ok(buffer),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Closed,
    Open,
    Empty,
}

/// The lists of a relation: each partition, and the whole. It is filled when a splice first needs it.
struct Lists {
    partitions: Numbering,
    /// The first row of each partition, and then the number of rows.
    starts: Vec<usize>,
    /// For a partition at its first row, and for the whole after the last.
    marks: Vec<Mark>,
}

/// A list that is being written.
struct Frame<'a> {
    splice: Option<&'a Splice<'a>>,
    relation: usize,
    rows: Range<usize>,
    row: usize,
    /// The next piece of the instance in `row`.
    piece: usize,
    writes_before: u64,
    traces_before: u64,
}

pub struct Text<'a> {
    pool: &'a Pool,
    plan: &'a Plan<'a>,
    tables: &'a [&'a Rows],
    lists: Vec<Lists>,
    /// One more than each relation's position in `lists`, or 0.
    listed: Vec<usize>,
    /// The quoting function of each piece of the templates met so far.
    quotings: Vec<Vec<Quoting>>,
    key: Vec<Value>,
}

impl<'a> Text<'a> {
    /// `tables[i]` holds relation i, sorted, if any text needs it.
    pub fn new(pool: &'a Pool, plan: &'a Plan<'a>, tables: &'a [&'a Rows]) -> Text<'a> {
        let (listed, quotings) = (vec![0; tables.len()], vec![Vec::new(); plan.templates.len()]);
        Text { pool, plan, tables, lists: Vec::new(), listed, quotings, key: Vec::new() }
    }

    /// Writes all rows of a relation, or those of one partition.
    pub fn write(&mut self, relation: usize, rows: Range<usize>, sink: &mut Sink) -> Outcome<()> {
        self.walk(relation, rows, &mut Pen::new(self.pool, None), &mut Paper::Sink(sink))
    }

    fn walk(&mut self, relation: usize, rows: Range<usize>, pen: &mut Pen, paper: &mut Paper) -> Outcome<()> {
        let mut stack = vec![self.open(None, relation, rows, pen)];
        while let Some(frame) = stack.last_mut() {
            if let Some(splice) = self.advance(frame, pen, paper)? {
                let rows = self.spliced_rows(splice, self.tables[frame.relation].row(frame.row));
                match if rows.is_empty() { Mark::Empty } else { *self.mark(splice.relation, &rows) } {
                    Mark::Open => return Err(self.endless(splice, &rows)),
                    Mark::Empty if rows.len() < 2 || splice.separator.is_empty() => continue,
                    _ => stack.push(self.open(Some(splice), splice.relation, rows, pen)),
                }
                if stack.len() & 4095 == 0 {
                    self.pool.budget().grow(4096 * std::mem::size_of::<Frame>())?;
                }
                continue;
            }
            let is_empty = pen.traces() == frame.traces_before;
            *self.mark(frame.relation, &frame.rows) = if is_empty { Mark::Empty } else { Mark::Closed };
            if let Some(splice) = frame.splice.filter(|splice| splice.layout != Layout::Inline) {
                pen.unindent(splice.indent.len());
                if splice.layout == Layout::Line && pen.writes != frame.writes_before && !pen.ends_line {
                    pen.verbatim("\n", paper.buffer()?)?;
                }
            }
            stack.pop();
        }
        Ok(())
    }

    fn open(
        &mut self,
        splice: Option<&'a Splice<'a>>,
        relation: usize,
        rows: Range<usize>,
        pen: &mut Pen,
    ) -> Frame<'a> {
        *self.mark(relation, &rows) = Mark::Open;
        if let Some(splice) = splice.filter(|splice| splice.layout != Layout::Inline) {
            pen.indent.extend_from_slice(splice.indent.as_bytes());
        }
        Frame {
            splice,
            relation,
            row: rows.start,
            rows,
            piece: 0,
            writes_before: pen.writes,
            traces_before: pen.traces(),
        }
    }

    /// Writes a list up to its next splice, or to its end.
    fn advance(&mut self, frame: &mut Frame, pen: &mut Pen, paper: &mut Paper) -> Outcome<Option<&'a Splice<'a>>> {
        let (pool, plan) = (self.pool, self.plan);
        let (relation, rows) = (&plan.relations[frame.relation], self.tables[frame.relation]);
        let tag = relation.partition + relation.key.len();
        let separator = frame.splice.map_or("", |splice| splice.separator);
        while frame.row < frame.rows.end {
            let (row, buffer) = (rows.row(frame.row), paper.buffer()?);
            let follows = frame.piece == 0 && frame.row > frame.rows.start;
            if follows && !separator.is_empty() {
                separator.split_inclusive('\n').try_for_each(|line| pen.verbatim(line, buffer))?;
            }
            let Some(template) = template_of(relation, row) else {
                if let (Some(collector), None, true) = (&mut pen.collector, frame.splice, follows) {
                    let previous = rows.row(frame.row - 1);
                    collector.key -=
                        (template_of(relation, previous).is_none() && same_values(&previous[..tag], row)) as i64;
                }
                pen.value(row[if relation.tagged { tag + 1 } else { row.len() - 1 }], Quoting::Raw, buffer)?;
                frame.row += 1;
                continue;
            };
            let (pieces, quotings) = (plan.templates[template].pieces, &mut self.quotings[template]);
            if quotings.is_empty() {
                quotings.extend(pieces.iter().map(|piece| Quoting::named(piece.text).unwrap_or(Quoting::Raw)));
            }
            let (start, is_plain, mut splice) = (buffer.len(), pen.is_plain(), None);
            for (piece, &quoting) in pieces.iter().zip(quotings.iter()).skip(frame.piece) {
                frame.piece += 1;
                match piece.kind {
                    PieceKind::Verbatim if is_plain => buffer.extend_from_slice(piece.text.as_bytes()),
                    PieceKind::Verbatim => pen.verbatim(piece.text, buffer)?,
                    PieceKind::Insertion if is_plain => quoting.append(pool, row[piece.operand], buffer)?,
                    PieceKind::Insertion => pen.value(row[piece.operand], quoting, buffer)?,
                    PieceKind::Splice => {
                        splice = Some(&plan.splices[piece.operand]);
                        break;
                    }
                }
            }
            if is_plain {
                pen.written(buffer, start, ABSENT)?;
            }
            if splice.is_some() {
                return Ok(splice);
            }
            (frame.row, frame.piece) = (frame.row + 1, 0);
        }
        Ok(None)
    }

    fn lists_of(&mut self, relation: usize) -> usize {
        if self.listed[relation] == 0 {
            let partitions = Numbering::new(self.plan.relations[relation].partition);
            self.lists.push(Lists {
                partitions,
                starts: Vec::new(),
                marks: vec![Mark::Closed; self.tables[relation].len() + 1],
            });
            self.listed[relation] = self.lists.len();
        }
        self.listed[relation] - 1
    }

    fn mark(&mut self, relation: usize, rows: &Range<usize>) -> &mut Mark {
        let lists = self.lists_of(relation);
        let marks = &mut self.lists[lists].marks;
        let place = if rows.len() == marks.len() - 1 { rows.end } else { rows.start };
        &mut marks[place]
    }

    fn spliced_rows(&mut self, splice: &Splice, instance: &[Value]) -> Range<usize> {
        let (relation, rows) = (&self.plan.relations[splice.relation], self.tables[splice.relation]);
        if splice.partition.is_empty() {
            return 0..rows.len();
        }
        let lists = self.lists_of(splice.relation);
        let lists = &mut self.lists[lists];
        if lists.starts.is_empty() {
            let (mut begin, count) = (0, rows.len());
            while begin < count {
                lists.partitions.number(&rows.row(begin)[..relation.partition]);
                lists.starts.push(begin);
                begin = partition_end(relation, rows, begin);
            }
            lists.starts.push(count);
        }
        self.key.clear();
        self.key.extend(splice.partition.iter().map(|&column| instance[column]));
        lists.partitions.find(&self.key).map_or(0..0, |number| lists.starts[number]..lists.starts[number + 1])
    }

    #[cold]
    fn endless(&self, splice: &Splice, rows: &Range<usize>) -> Fault {
        let mut list = self.plan.relations[splice.relation].name.to_string();
        let partition = &self.tables[splice.relation].row(rows.start)[..splice.partition.len()];
        if !partition.is_empty() {
            list +=
                &format!("({})", partition.iter().map(|&value| self.pool.show(value)).collect::<Vec<_>>().join(", "));
        }
        Fault::at(splice.site, format!("the text of {list} contains itself, so it has no end"))
    }
}

/// None for a plain fact.
#[inline]
fn template_of(relation: &Relation, row: &[Value]) -> Option<usize> {
    let tag = if relation.tagged { row[relation.partition + relation.key.len()].as_small() } else { 0 };
    (tag as usize).checked_sub(1)
}
