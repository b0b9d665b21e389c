//! Hands the outputs of a run to the runtime, which prints them and writes the files.

use super::model::{Model, Output};
use super::table::{table_of, Table};
use super::text::{Fragment, Writer};
use super::{order, ranking};
use ordlog_stdlib::runtime::plan::{self, Form};
use ordlog_stdlib::runtime::{write_results, Outcome, Report, Rows, Screen, Sink, ABSENT};
use std::ops::Range;
use std::path::Path;

/// One row for each entry, in order: the path if it has one, else `ABSENT`, and then the arguments unless it is text.
pub fn rows(model: &Model, tables: &[Table], output: &Output) -> Outcome<Rows> {
    let (predicate, own) = (&model.predicates[output.predicate], &tables[table_of(output.predicate, false)]);
    let is_text = matches!(output.form, Form::Text | Form::Files);
    let table = match () {
        _ if predicate.has_pattern && !is_text => &ranking::rank(model, tables, output.predicate)?,
        _ if predicate.ordered => own,
        _ => &order::sort(&model.pool, predicate, own)?,
    };
    let arity = if is_text { 0 } else { predicate.arity };
    let mut rows = Rows::new(1 + arity);
    for row in table.rows() {
        rows.values.push(if output.form == Form::Files { row[0] } else { ABSENT });
        rows.values.extend_from_slice(&row[predicate.partition..][..arity]);
    }
    Ok(rows)
}

/// `outputs` pairs each output with its `rows`.
pub fn write(
    model: &Model,
    tables: &[Table],
    outputs: &[(&Output, &Rows)],
    folder: &Path,
    screen: Screen,
) -> Outcome<()> {
    let headings: Vec<Vec<&str>> =
        outputs.iter().map(|(output, _)| output.headings.iter().map(String::as_str).collect()).collect();
    let described: Vec<plan::Output> = std::iter::zip(outputs, &headings)
        .map(|((it, rows), headings)| {
            plan::Output::new(it.form, it.site, it.predicate, rows.width - 1, headings, &it.path)
        })
        .collect();
    let reports: Vec<Report> =
        described.iter().zip(outputs).map(|(output, &(_, rows))| Report { output, rows }).collect();
    let mut write_text = |report: usize, rows: Range<usize>, sink: &mut Sink| {
        let emit = |fragment: Fragment| {
            match fragment {
                Fragment::Text(text) => sink.buffer.extend_from_slice(text.as_bytes()),
                Fragment::Value(value) => model.pool.print(value, &mut sink.buffer),
            }
            sink.spill()
        };
        Writer::new(model, tables, false, emit).write(described[report].relation, rows)
    };
    write_results(&model.pool, folder, screen, &reports, &mut write_text)
}
