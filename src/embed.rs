//! Runs a program inside the caller's process, on the evaluator.

use crate::error::{Error, Result};
use crate::{compiler, Value};
use ordlog_bootstrap::{Cell, Evaluator};
use ordlog_stdlib::embedding::no_results;
use ordlog_stdlib::runtime::Options;
use std::io::Write;
use std::path::Path;

/// A checked program, with the rows and parameters given so far and the results of its last run.
///
/// It reads no data files and writes none: every `input` starts empty.
pub struct Program {
    evaluator: Evaluator,
    has_run: bool,
}

impl Program {
    /// Reads and checks the program in a file, and the files that it uses.
    pub fn load(path: impl AsRef<Path>) -> Result<Program> {
        Program::prepare(&ordlog_bootstrap::Program::load(path.as_ref(), &[])?)
    }

    /// Checks `text` as if it were the file at `path`, which messages name and `use` starts from.
    pub fn from_text(path: &str, text: &str) -> Result<Program> {
        Program::prepare(&ordlog_bootstrap::Program::from_text(path, text)?)
    }

    fn prepare(source: &ordlog_bootstrap::Program) -> Result<Program> {
        compiler::accept(source)?;
        let mut evaluator = Evaluator::new(source)?;
        for input in source.tree().declarations.iter().filter(|declaration| declaration.kind == "input") {
            evaluator.give(source.name(input.name.full))?;
        }
        Ok(Program { evaluator, has_run: false })
    }

    /// Adds a row to an `input`. In a `number?` column, the string `nil` stands for no number.
    pub fn add(&mut self, input: &str, row: &[Value]) -> Result<()> {
        Ok(self.evaluator.add_row(input, &row.iter().map(cell).collect::<Result<Vec<_>>>()?)?)
    }

    /// Gives a `param` a value of its default's kind.
    pub fn set(&mut self, parameter: &str, value: impl Into<Value>) -> Result<()> {
        Ok(self.evaluator.set(parameter, cell(&value.into())?)?)
    }

    /// Computes all results afresh, from everything given so far.
    pub fn run(&mut self) -> Result<()> {
        self.has_run = false;
        self.evaluator.evaluate(&Options::default())?;
        self.has_run = true;
        Ok(())
    }

    /// The rows of an exported predicate, or of `answer`, in order.
    pub fn rows(&self, predicate: &str) -> Result<impl Iterator<Item = Vec<Value>> + '_> {
        let rows = self.results()?.rows(predicate);
        let rows = rows.ok_or_else(|| Error::usage(format!("the program does not export {predicate}")))?;
        Ok(rows.map(|row| row.into_iter().map(value).collect()))
    }

    /// Writes what `ordlog run` would print: `output`, `answer` and the queries.
    pub fn output(&self, mut stream: impl Write) -> Result<()> {
        Ok(self.results()?.print(&mut stream)?)
    }

    fn results(&self) -> Result<&Evaluator> {
        self.has_run.then_some(&self.evaluator).ok_or_else(|| no_results().into())
    }
}

fn cell(value: &Value) -> Result<Cell<'_>> {
    Ok(match value {
        Value::Integer(integer) => Cell::Integer(*integer),
        Value::Double(double) => Cell::Double(*double),
        Value::String(text) => Cell::String(text),
        _ => return Err(Error::usage(format!("a program cannot take {value:?}"))),
    })
}

fn value(cell: Cell) -> Value {
    match cell {
        Cell::Integer(integer) => integer.into(),
        Cell::Double(double) => double.into(),
        Cell::String(text) => text.into(),
    }
}
