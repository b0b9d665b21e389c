//! What the compiler is asked, and how the evaluator answers it.

use ordlog_bootstrap::{Cell, Evaluator, Program, RELATIONS};
use ordlog_stdlib::runtime::{Options, Outcome};

/// The inputs and parameters of `main.dl`.
pub struct Request<'a> {
    pub program: &'a Program,
    /// The rows of the input `runtime`.
    pub runtimes: &'a [(&'a str, String)],
    pub target: &'a str,
    /// What a library is called.
    pub name: Option<&'a str>,
}

impl<'a> Request<'a> {
    pub fn new(program: &'a Program, target: &'a str) -> Self {
        Request { program, runtimes: &[], target, name: None }
    }

    /// Gives `add` each fact of `schema.dl`, until it fails.
    pub fn facts(&self, mut add: impl FnMut(&'static str, &[Cell]) -> Outcome<()>) -> Outcome<()> {
        let mut outcome = Ok(());
        self.program.facts(&mut |relation, row| {
            if outcome.is_ok() {
                outcome = add(relation, row);
            }
        });
        outcome?;
        self.runtimes.iter().try_for_each(|(name, text)| add("runtime", &[(*name).into(), text.as_str().into()]))
    }

    pub fn options(&self) -> Options {
        let settings = [("target", self.target)].into_iter().chain(self.name.map(|name| ("name", name)));
        let settings = settings.map(|(name, text)| (name.to_owned(), text.to_owned())).collect();
        Options { settings, ..Options::default() }
    }

    /// What `compiler` prints when the evaluator runs it.
    pub fn interpret(&self, compiler: &Program) -> Outcome<String> {
        let mut evaluator = Evaluator::new(compiler)?;
        RELATIONS.iter().try_for_each(|relation| evaluator.give(relation))?;
        self.facts(|relation, row| evaluator.add_row(relation, row))?;
        evaluator.evaluate(&self.options())?;
        let mut printed = Vec::new();
        evaluator.print(&mut printed)?;
        Ok(String::from_utf8_lossy(&printed).into_owned())
    }
}
