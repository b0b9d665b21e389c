//! Prints and writes all the results of a run.

use super::plan::{Form, Output};
use super::staging::Staging;
use super::terminal::write_aligned;
use super::{Cause, Outcome, Pool, RowFormat, Rows, Sink};
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;

/// Where printed results go.
pub enum Screen<'a> {
    /// Standard output. The run has the process to itself, so it also removes unfinished files after a signal.
    Standard,
    Writer(&'a mut dyn Write),
}

/// An output, and the sorted rows of its relation.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub output: &'a Output<'a>,
    pub rows: &'a Rows,
}

/// Writes the text of some rows of the report at a position.
pub type WriteText<'a> = dyn FnMut(usize, Range<usize>, &mut Sink<'_>) -> Outcome<()> + 'a;

/// Files are staged first, so that a fault in one prints nothing, and take their places last, so that a fault
/// in printing changes none. A closed pipe is no failure: the files stay, and the quiet fault is returned.
pub fn write_results(
    pool: &Pool,
    folder: &Path,
    screen: Screen<'_>,
    reports: &[Report<'_>],
    text: &mut WriteText<'_>,
) -> Outcome<()> {
    let mut staging = Staging::new(folder, pool.budget(), matches!(screen, Screen::Standard));
    for (position, report) in reports.iter().enumerate() {
        stage(pool, &mut staging, position, report, text).map_err(|fault| fault.or_at(report.output.site))?;
    }
    staging.check()?;
    let printed = match screen {
        Screen::Standard => print(pool, &mut io::stdout().lock(), true, reports, text),
        Screen::Writer(writer) => print(pool, writer, false, reports, text),
    };
    if printed.as_ref().err().is_none_or(|fault| fault.cause() == Cause::ClosedPipe) {
        staging.commit()?;
    }
    printed
}

fn stage(
    pool: &Pool,
    staging: &mut Staging<'_>,
    position: usize,
    report: &Report<'_>,
    text: &mut WriteText<'_>,
) -> Outcome<()> {
    let Report { output, rows } = *report;
    if output.form == Form::Export {
        let format = RowFormat::of_path(output.path)?;
        staging.write(output.path, output.site, &mut |sink| match output.arity {
            0 => write_truth(rows, sink),
            _ => format.write(pool, rows, output.arity, output.headings, sink),
        })?;
    }
    let mut first = 0;
    while output.form == Form::Files && first < rows.len() {
        let path = rows.row(first)[0];
        let end = (first..rows.len()).find(|&index| rows.row(index)[0] != path).unwrap_or(rows.len());
        staging.write(&pool.printed(path), output.site, &mut |sink| text(position, first..end, sink))?;
        first = end;
    }
    Ok(())
}

fn print(
    pool: &Pool,
    target: &mut dyn Write,
    is_standard: bool,
    reports: &[Report<'_>],
    text: &mut WriteText<'_>,
) -> Outcome<()> {
    let sink = &mut Sink::new(target, "the output");
    sink.may_widen = is_standard;
    let (aligned, mut follows_table) = (is_standard && io::stdout().is_terminal(), false);
    for (position, &Report { output, rows }) in reports.iter().enumerate() {
        if matches!(output.form, Form::Table | Form::Truth) && std::mem::replace(&mut follows_table, true) {
            sink.buffer.push(b'\n');
        }
        match output.form {
            Form::Files | Form::Export => {}
            Form::Text => text(position, 0..rows.len(), sink)?,
            Form::Table if output.arity > 0 && aligned => {
                write_aligned(pool, rows, output.arity, output.headings, sink)?
            }
            Form::Table if output.arity > 0 => RowFormat::Pipe.write(pool, rows, output.arity, &[], sink)?,
            Form::Table | Form::Truth => write_truth(rows, sink)?,
        }
    }
    sink.flush()
}

fn write_truth(rows: &Rows, sink: &mut Sink<'_>) -> Outcome<()> {
    sink.buffer.extend_from_slice(if rows.is_empty() { b"false\n" } else { b"true\n" });
    sink.spill()
}
