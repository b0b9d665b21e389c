//! The reference evaluator.
//!
//! `catalog` and `lower` turn the syntax tree into a `model`, and `strata` orders its predicates. `fixpoint` computes
//! them: `schedule` and `steps` plan each rule, and `join` runs it on `table`s. `results` puts out what is asked for.

mod builtins;
mod catalog;
mod data;
mod fixpoint;
mod frontier;
mod join;
mod keys;
mod lower;
mod model;
mod order;
mod ranking;
mod results;
mod schedule;
mod sequence;
mod steps;
mod strata;
mod table;
mod text;
mod unfold;

use crate::{with_stack, Cell, Excerpt, Program};
use model::Model;
use ordlog_stdlib::runtime::plan::Form;
use ordlog_stdlib::runtime::{Fault, Number, Options, Outcome, Rows, Screen, Value};
use std::io::Write;
use std::path::Path;
use strata::Stratum;
use table::Table;

/// A whole run, as a built executable does it: reads the inputs, prints the results and writes the files.
pub fn run(program: &Program, options: &Options) -> Outcome<()> {
    let mut evaluator = Evaluator::new(program)?;
    evaluator.evaluate(options)?;
    evaluator.write(&options.output_folder, Screen::Standard)
}

/// Runs one program, any number of times.
pub struct Evaluator {
    model: Model,
    strata: Vec<Stratum>,
    places: Vec<Excerpt>,
    tables: Vec<Table>,
    /// The rows of each output. Empty until a run has succeeded.
    results: Vec<Rows>,
}

impl Evaluator {
    /// Refuses, tersely, a program that it cannot run. The messages meant for users come from the compiler.
    pub fn new(program: &Program) -> Outcome<Evaluator> {
        let places = program.places().to_vec();
        let prepare = || catalog::build(program).and_then(|mut model| Ok((strata::stratify(&mut model)?, model)));
        let (strata, model) = with_stack(prepare).map_err(|fault| locate(fault, &places))?;
        Ok(Evaluator { model, strata, places, tables: Vec::new(), results: Vec::new() })
    }

    /// Has an input come from memory, so that its file is not read. It is empty until rows are added.
    pub fn give(&mut self, input: &str) -> Outcome<()> {
        data::give(&mut self.model, input, None)
    }

    /// Adds a row to an input, which then comes from memory.
    pub fn add_row(&mut self, input: &str, row: &[Cell]) -> Outcome<()> {
        data::give(&mut self.model, input, Some(row))
    }

    pub fn set(&mut self, parameter: &str, value: Cell) -> Outcome<()> {
        data::set(&mut self.model, parameter, value)
    }

    /// Computes all results, but prints and writes nothing.
    pub fn evaluate(&mut self, options: &Options) -> Outcome<()> {
        (self.tables, self.results) = Default::default();
        self.model.pool.budget().set_limit(options.max_memory);
        data::check_options(&self.model, options)?;
        let (model, places) = (&self.model, &self.places);
        self.tables = with_stack(|| fixpoint::evaluate(model, &self.strata, places, options))
            .map_err(|fault| locate(fault, places))?;
        let rows = model.outputs.iter().map(|output| {
            let name = &model.predicates[output.predicate].name;
            results::rows(model, &self.tables, output).map_err(|fault| locate(fault.in_rule(name, output.site), places))
        });
        self.results = rows.collect::<Outcome<_>>()?;
        Ok(())
    }

    /// The rows of `answer` or of an exported predicate, in order. None for another name, and before `evaluate`.
    pub fn rows(&self, predicate: &str) -> Option<impl Iterator<Item = Vec<Cell<'_>>>> {
        let (_, rows) = self.model.outputs.iter().zip(&self.results).find(|(output, _)| {
            self.model.predicates[output.predicate].name == predicate
                && !matches!(output.form, Form::Text | Form::Files)
        })?;
        let cell = |&value: &Value| match self.model.pool.as_number(value) {
            Some(Number::Integer(integer)) => Cell::Integer(integer),
            Some(Number::Double(double)) => Cell::Double(double),
            None => Cell::String(self.model.pool.text(value)),
        };
        Some(rows.iter().map(move |row| row[1..].iter().map(cell).collect()))
    }

    /// Writes what a run prints to `target`, and no files.
    pub fn print(&self, target: &mut dyn Write) -> Outcome<()> {
        self.put_out(|form| !matches!(form, Form::Files | Form::Export), Path::new(""), Screen::Writer(target))
    }

    /// Prints the results to `screen`, and writes the files under `folder`.
    pub fn write(&self, folder: &Path, screen: Screen) -> Outcome<()> {
        self.put_out(|_| true, folder, screen)
    }

    fn put_out(&self, is_wanted: fn(Form) -> bool, folder: &Path, screen: Screen) -> Outcome<()> {
        let outputs: Vec<_> =
            self.model.outputs.iter().zip(&self.results).filter(|(output, _)| is_wanted(output.form)).collect();
        results::write(&self.model, &self.tables, &outputs, folder, screen).map_err(|fault| locate(fault, &self.places))
    }
}

/// A site is the number of a node.
fn locate(fault: Fault, places: &[Excerpt]) -> Fault {
    let Some(site) = fault.site() else { return fault };
    let place = places[site - 1].to_string();
    fault.located(&vec![place.as_str(); site + 1])
}
