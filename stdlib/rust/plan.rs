//! The tables in which an emitted program describes itself to the engine.
//! A field that names a row of another table holds its position there, from 0. Columns count from 0.

use super::{Outcome, Total, Value, Worker};

/// A struct with a positional constructor, so that one emitter can print these tables for every target.
macro_rules! record {
    ($(#[$about:meta])* $name:ident $(<$life:lifetime>)? { $($(#[$note:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        pub struct $name $(<$life>)? { $($(#[$note])* pub $field: $kind,)* }

        impl $(<$life>)? $name $(<$life>)? {
            #[allow(clippy::too_many_arguments)]
            pub const fn new($($field: $kind),*) -> Self {
                $name { $($field),* }
            }
        }
    };
}

/// How a relation collects its rows.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Storage {
    /// Appended, with equal rows dropped at the end. Never recursive.
    List,
    /// Grouped by all columns but the last, with equal rows dropped at once.
    Set,
    /// The least last column for each value of the others.
    Least,
    /// The greatest last column for each value of the others.
    Greatest,
}

record! {
    /// A row is the partition, the key, a template's number if `tagged`, and the arguments.
    Relation<'a> {
        /// The predicate as the user knows it.
        name: &'a str,
        /// At least 1.
        width: usize,
        storage: Storage,
        /// A count, sum or average reads it, so even a scan must not meet a row twice.
        counted: bool,
        /// Once complete, its rows are put in the order of values, column by column.
        sorted: bool,
        partition: usize,
        /// `+` or `-` for each key column. `ABSENT` comes first in both directions.
        key: &'a str,
        /// The column after the key holds 0 for a plain fact, or one more than a template's position.
        tagged: bool,
        /// Of the entries of a partition with equal arguments, only the first stays.
        first_only: bool,
        /// Unless 0, entries whose dense rank is greater may be dropped.
        keep: usize,
        /// Keys hold references to entries of this stratum, which become row numbers when it ends.
        unfolds: bool,
        /// Unless 0, one more than a column, not the last, that every recursive rule moves on by the same step.
        clock: usize,
    }
}

record! {
    /// Finds the other columns of a relation, in their order, from the `key` columns.
    Index<'a> {
        relation: usize,
        /// Ascending; may be none or all of the columns.
        key: &'a [usize],
        /// It is read inside the relation's own recursion, and holds what earlier rounds found.
        growing: bool,
    }
}

record! {
    /// A string, or the printed form of a number that is not a small integer.
    Constant<'a> {
        is_number: bool,
        text: &'a str,
    }
}

record! {
    /// One join plan of a rule.
    Rule {
        run: fn(&Worker) -> Outcome<()>,
        site: usize,
        head: usize,
        /// The relation of the outermost loop, or `head` if there is none; in a round, the one whose delta is read.
        driver: usize,
        /// Several threads may run it at once, since it divides its work by `owns` or `share`.
        parallel: bool,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fold {
    Count,
    Sum,
    Min,
    Max,
    Avg,
}

record! {
    /// The body of an aggregate, which feeds a total for one group.
    Aggregate {
        run: fn(&Worker, &[Value], &mut Total) -> Outcome<()>,
        site: usize,
        fold: Fold,
    }
}

record! {
    /// Relations that are computed together, and are complete afterwards.
    Stratum<'a> {
        relations: &'a [usize],
        /// Rules that run once.
        first: &'a [usize],
        /// Rules that run in every round, until no relation has a delta.
        repeated: &'a [usize],
        /// Relations that nothing reads afterwards.
        released: &'a [usize],
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Type {
    Number,
    OptionalNumber,
    String,
}

record! {
    Column<'a> {
        /// Empty if the file has no header.
        heading: &'a str,
        kind: Type,
    }
}

record! {
    /// Rows from a file. It is read only if its relation is in a stratum.
    Input<'a> {
        /// What `--input` calls it.
        name: &'a str,
        site: usize,
        relation: usize,
        /// The file's name without its ending, if `path` is empty.
        stem: &'a str,
        path: &'a str,
        table: &'a str,
        columns: &'a [Column<'a>],
        /// Each row starts with its number, from 1.
        numbered: bool,
        /// A sum reads it, so losing equal rows earns a warning.
        summed: bool,
        /// Columns of strings that nothing reads. Their cells are checked, but may become `ABSENT`.
        unused: &'a [usize],
    }
}

record! {
    /// Rows written in the program. Each starts with its number.
    Facts<'a> {
        relation: usize,
        first_number: usize,
        /// What `--set` calls the one value, or empty.
        parameter: &'a str,
        /// A line for each row, with tabs between cells. A cell is a number, or `'` and a string
        /// in which backslash, tab and line feed are written `\\`, `\t` and `\n`.
        data: &'a str,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Position {
    Row,
    Rank,
    DenseRank,
    /// The string `nil` for the last entry.
    Next,
    /// 1 for the last entry, else 0.
    Last,
}

record! {
    /// Fills `relation` with the partition, the `positions` and the arguments of each entry of `source`.
    Ranking<'a> {
        relation: usize,
        /// Sorted and not tagged.
        source: usize,
        positions: &'a [Position],
    }
}

record! {
    /// Fills `relation` with the partition, a key and the value of each piece of the text of `source`.
    /// The key counts up, except between plain facts whose own keys are equal.
    Pieces {
        relation: usize,
        source: usize,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum PieceKind {
    Verbatim,
    Insertion,
    Splice,
}

record! {
    Piece<'a> {
        kind: PieceKind,
        /// Verbatim text, or the name of an insertion's quoting function (`raw` for none).
        text: &'a str,
        /// An insertion's column in the instance, or a splice's position.
        operand: usize,
    }
}

record! {
    /// The text of one pattern.
    Template<'a> {
        pieces: &'a [Piece<'a>],
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Layout {
    Inline,
    Line,
    /// A line that no line break ends.
    LastLine,
}

record! {
    Splice<'a> {
        site: usize,
        /// Sorted. If it is not tagged, its last column is the text.
        relation: usize,
        /// The columns of the instance that name a partition, or none for all of them.
        partition: &'a [usize],
        separator: &'a str,
        layout: Layout,
        indent: &'a str,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Form {
    /// Text to print.
    Text,
    /// Text, with one file for each partition.
    Files,
    /// The arguments of each row, to print.
    Table,
    /// Whether there is a row, to print.
    Truth,
    /// The arguments of each row, to write to `path`.
    Export,
}

record! {
    /// Something that the run prints or writes, from a sorted relation.
    Output<'a> {
        form: Form,
        site: usize,
        relation: usize,
        /// How many of the last columns are arguments.
        arity: usize,
        /// One for each argument, or none for an export with no header.
        headings: &'a [&'a str],
        path: &'a str,
    }
}

record! {
    Plan<'a> {
        /// `FILE:LINE:COLUMN` of everything that a message may point at.
        sites: &'a [&'a str],
        constants: &'a [Constant<'a>],
        relations: &'a [Relation<'a>],
        indexes: &'a [Index<'a>],
        inputs: &'a [Input<'a>],
        facts: &'a [Facts<'a>],
        rankings: &'a [Ranking<'a>],
        pieces: &'a [Pieces],
        templates: &'a [Template<'a>],
        splices: &'a [Splice<'a>],
        aggregates: &'a [Aggregate],
        rules: &'a [Rule],
        strata: &'a [Stratum<'a>],
        outputs: &'a [Output<'a>],
    }
}
