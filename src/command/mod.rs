//! Internal: the `ordlog` command.

mod arguments;
mod bootstrap;
mod destination;
mod facts;
mod run;

use crate::compiler;
use crate::diagnostic::{self, Diagnostic, Severity};
use crate::error::{Cause, Error, Result};
use crate::import;
use crate::native::{Builder, Effort, Machine};
use crate::runtime;
use arguments::{Build, Check, Command, Compile, Explain, Format};
use clap::CommandFactory;
use ordlog_bootstrap::Program;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

pub fn main() -> ExitCode {
    let outcome = match Command::read() {
        Command::Run(arguments) => run::run(&arguments),
        Command::Compile(arguments) => compile(&arguments),
        Command::Build(arguments) => build(&arguments),
        Command::Check(arguments) => check(&arguments),
        Command::Facts(arguments) => facts::facts(&arguments),
        Command::Explain(arguments) => explain(&arguments),
        Command::Bootstrap(arguments) => bootstrap::bootstrap(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error(Cause::Fault(fault))) => fault.report().into(),
        Err(Error(Cause::Program(diagnostics))) => {
            show(&diagnostics);
            ExitCode::FAILURE
        }
    }
}

fn show(diagnostics: &[Diagnostic]) {
    let colour = io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if !diagnostics.is_empty() {
        let _ = writeln!(io::stderr(), "{}", diagnostic::render(diagnostics, colour));
    }
}

fn compile(Compile { program: path, target, output, library }: &Compile) -> Result<()> {
    let program = Program::load(path, &[])?;
    let output = output.as_deref().filter(|file| *file != Path::new("-"));
    output.map_or(Ok(()), |file| destination::check(file, &program))?;
    let source = if *library {
        let stem = output.unwrap_or(path).file_stem().unwrap_or_default().to_string_lossy();
        compiler::library(&program, *target, &stem)?
    } else {
        import::refuse_foreign(&program)?;
        compiler::source(&program, *target, &runtime::whole(*target))?
    };
    match output {
        Some(file) => destination::write(file, source.as_bytes(), destination::TEXT),
        None => destination::print(&source),
    }
}

fn build(Build { program, target, output }: &Build) -> Result<()> {
    let program = Program::load(program, &[])?;
    destination::check(output, &program)?;
    import::refuse_foreign(&program)?;
    install(&executable(&program, *target, Machine::Any)?, output)
}

/// The program, built and in the cache.
fn executable(program: &Program, target: compiler::Target, machine: Machine) -> Result<PathBuf> {
    let source = compiler::source(program, target, &runtime::linked(target))?;
    Builder::new(target, machine)?.linked(&source, Effort::for_rules(program.tree().clauses.len()))
}

fn install(executable: &Path, file: &Path) -> Result<()> {
    let content = fs::read(executable).map_err(Error::file("read", executable))?;
    destination::write(file, &content, destination::EXECUTABLE)
}

fn check(Check { programs, format, deny_warnings }: &Check) -> Result<()> {
    let mut diagnostics = Vec::new();
    for program in programs {
        match Program::load(program, &[]) {
            Ok(program) => diagnostics.extend(compiler::diagnose(&program)?),
            Err(errors) => diagnostics.extend(errors.into_iter().map(Diagnostic::from)),
        }
    }
    match format {
        Format::Text => show(&diagnostics),
        Format::Json => destination::print(&diagnostic::json(&diagnostics))?,
    }
    match diagnostics.iter().any(|diagnostic| *deny_warnings || diagnostic.severity == Severity::Error) {
        // All has been said.
        true => Err(Error(Cause::Program(Vec::new()))),
        false => Ok(()),
    }
}

fn explain(Explain { program, dot, invariants }: &Explain) -> Result<()> {
    let target = match (dot, invariants) {
        (true, _) => "dot",
        (_, true) => "invariants",
        _ => "explain",
    };
    destination::print(&compiler::report(&Program::load(program, &[])?, target)?)
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "ordlog", &mut script);
    destination::print(&String::from_utf8_lossy(&script))
}
