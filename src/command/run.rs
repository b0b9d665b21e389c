//! `ordlog run`: on the evaluator, or as an executable that takes this process's place.

use super::arguments::{Engine, Run};
use super::executable;
use crate::compiler::{self, Target};
use crate::error::{Error, Result};
use crate::import;
use crate::native::Machine;
use ordlog_bootstrap::syntax::{Name, Tree};
use ordlog_bootstrap::Program;
use ordlog_stdlib::runtime::{system::tell, Options};
use std::io::{self, IsTerminal};
use std::os::unix::process::CommandExt;
use std::process::Command;

pub fn run(Run { program, engine, queries, unchecked, options }: &Run) -> Result<()> {
    let mut options = Options::parse(&options.words())?;
    let program = Program::load(program, queries)?;
    let built = match engine {
        Engine::Eval if *unchecked => None,
        Engine::Eval => compiler::accept(&program).map(|()| None)?,
        Engine::Cpp => Some(executable(&program, Target::Cpp, Machine::This)?),
        Engine::Rust => Some(executable(&program, Target::Rust, Machine::This)?),
    };
    if io::stderr().is_terminal() && !has_result(&program) {
        tell("note: the program has no result; give it an `answer`, an `output` or a query, or ask one with -q\n");
    }
    let _converted = import::convert(&program, &mut options)?;
    match built {
        None => Ok(ordlog_bootstrap::run(&program, &options)?),
        // With no parent left in between, signals, the terminal and the exit status need no passing on.
        Some(built) => Err(Error::file("run", &built)(Command::new(&built).args(words(&options)).exec())),
    }
}

/// Whether there is anything to print or write. If not, a newcomer is left wondering at the silence.
fn has_result(program: &Program) -> bool {
    let is_printed = |name: Name| matches!(program.name(name.full), "answer" | "output");
    let Tree { clauses, declarations, .. } = program.tree();
    clauses.iter().any(|clause| clause.head.is_none_or(|head| is_printed(head.name)))
        || declarations.iter().any(|declaration| declaration.kind == "export" || is_printed(declaration.name))
}

/// The command line that an executable reads as `options`.
fn words(options: &Options) -> Vec<String> {
    let mut words = Vec::new();
    let mut add = |flag: &str, value: String| words.extend([flag.to_owned(), value]);
    add("-F", options.input_folder.display().to_string());
    add("-D", options.output_folder.display().to_string());
    for (flag, number) in [("-j", options.threads), ("--max-memory", options.max_memory)] {
        if number > 0 {
            add(flag, number.to_string());
        }
    }
    for (flag, pairs) in [("--input", &options.inputs), ("--set", &options.settings)] {
        pairs.iter().for_each(|(name, value)| add(flag, format!("{name}={value}")));
    }
    words.extend(options.profile.then(|| "--profile".to_owned()));
    words
}
