//! One instance of a program: takes inputs, evaluates, and hands out or writes the results.

use super::evaluation::evaluate;
use super::plan::{Form, Plan};
use super::{help_text, read_facts, write_results, Options, Outcome, Pool, Report, Rows, Screen, Text, Value};
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

pub struct Engine<'a> {
    plan: &'a Plan<'a>,
    pool: Pool,
    /// Parameters are set through `settings`.
    pub options: Options,
    /// For each input, the rows that replace its file.
    given: Vec<Option<Rows>>,
    /// For each relation, after `evaluate`.
    results: Vec<Option<Arc<Rows>>>,
    nothing: Rows,
}

impl<'a> Engine<'a> {
    pub fn new(plan: &'a Plan<'a>, options: Options) -> Engine<'a> {
        let given = vec![None; plan.inputs.len()];
        Engine { plan, pool: Pool::new(), options, given, results: Vec::new(), nothing: Rows::new(1) }
    }

    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// Gives an input rows, none so far, in place of its file.
    pub fn give(&mut self, input: usize) -> &mut Rows {
        let width = self.plan.relations[self.plan.inputs[input].relation].width;
        self.given[input].get_or_insert_with(|| Rows::new(width))
    }

    /// The row has one value for each declared column.
    pub fn add_row(&mut self, input: usize, row: &[Value]) -> Outcome<()> {
        if self.plan.inputs[input].numbered {
            let count = self.give(input).len();
            let number = self.pool.integer(count as i64 + 1)?;
            self.give(input).values.push(number);
        }
        self.give(input).values.extend_from_slice(row);
        Ok(())
    }

    /// As `--set name=text` does.
    pub fn set_parameter(&mut self, name: &str, text: &str) {
        self.options.settings.push((name.to_string(), text.to_string()));
    }

    /// Computes all results afresh. It writes nothing.
    pub fn evaluate(&mut self) -> Outcome<()> {
        let plan = self.plan;
        self.results.clear();
        self.pool.budget().set_limit(self.options.max_memory);
        self.check_options()?;
        self.results =
            evaluate(plan, &self.pool, &self.options, &self.given).map_err(|fault| fault.located(plan.sites))?;
        Ok(())
    }

    /// A wrong setting is refused before any work, even if no result needs it.
    fn check_options(&self) -> Outcome<()> {
        let inputs: Vec<&str> = self.plan.inputs.iter().map(|input| input.name).collect();
        let parameters: Vec<&str> = self.plan.facts.iter().map(|facts| facts.parameter).collect();
        self.options.check(&inputs, &parameters)?;
        for facts in self.plan.facts {
            if let Some(setting) = self.options.setting(facts.parameter) {
                read_facts(&self.pool, facts, Some(setting), &mut Rows::new(2))?;
            }
        }
        Ok(())
    }

    /// The sorted rows of an output, whose last `arity` columns are the arguments.
    pub fn rows(&self, output: usize) -> &Rows {
        self.sorted(self.plan.outputs[output].relation)
    }

    fn sorted(&self, relation: usize) -> &Rows {
        self.results.get(relation).and_then(Option::as_deref).unwrap_or(&self.nothing)
    }

    /// Writes what a run would print, and no files.
    pub fn print(&self, target: &mut dyn Write) -> Outcome<()> {
        self.write_some(Screen::Writer(target), &|form| form != Form::Files && form != Form::Export)
    }

    /// Prints, and writes files, as a run does.
    pub fn write(&self, screen: Screen<'_>) -> Outcome<()> {
        self.write_some(screen, &|_| true)
    }

    fn write_some(&self, screen: Screen<'_>, wanted: &dyn Fn(Form) -> bool) -> Outcome<()> {
        let outputs = self.plan.outputs.iter().filter(|output| wanted(output.form));
        let reports: Vec<Report> =
            outputs.map(|output| Report { output, rows: self.sorted(output.relation) }).collect();
        let tables: Vec<&Rows> = (0..self.plan.relations.len()).map(|relation| self.sorted(relation)).collect();
        let mut text = Text::new(&self.pool, self.plan, &tables);
        write_results(&self.pool, &self.options.output_folder, screen, &reports, &mut |report, rows, sink| {
            text.write(reports[report].output.relation, rows, sink)
        })
        .map_err(|fault| fault.located(self.plan.sites))
    }
}

/// The `main` of a built executable.
pub fn run_main(plan: &Plan) -> ExitCode {
    let run = || {
        let options = Options::from_command_line()?;
        if options.help {
            let program = std::env::args_os().next().unwrap_or_default();
            let _ =
                std::io::stdout().write_all(help_text(&program.to_string_lossy(), plan.inputs, plan.facts).as_bytes());
            return Ok(());
        }
        // The system takes its memory back quicker than we could.
        let engine = Box::leak(Box::new(Engine::new(plan, options)));
        engine.evaluate()?;
        engine.write(Screen::Standard)
    };
    ExitCode::from(run().map_or_else(|fault| fault.report(), |()| 0))
}
