//! Asks the compiler in meta/ about a program.

use crate::diagnostic::{Diagnostic, Severity};
use crate::error::{Cause, Error, Result};
use crate::runtime::{self, Texts};
use ordlog_bootstrap::Program;
use ordlog_meta::Request;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    Cpp,
    Rust,
}

impl Target {
    pub fn name(self) -> &'static str {
        match self {
            Target::Cpp => "cpp",
            Target::Rust => "rust",
        }
    }

    pub fn ending(self) -> &'static str {
        match self {
            Target::Cpp => "cpp",
            Target::Rust => "rs",
        }
    }
}

/// The program as source text that starts with what it needs of `runtime`: see `crate::runtime`.
pub fn source(program: &Program, target: Target, runtime: &Texts) -> Result<String> {
    text(Request { runtimes: runtime, ..Request::new(program, target.name()) })
}

/// The program as a C++ header with the namespace `name`, or as a Rust module.
pub fn library(program: &Program, target: Target, name: &str) -> Result<String> {
    let runtimes = &runtime::for_library(target);
    text(Request { program, target: &format!("{}_library", target.name()), name: Some(name), runtimes })
}

/// What the compiler prints for a target that needs no runtime.
pub fn report(program: &Program, target: &str) -> Result<String> {
    text(Request::new(program, target))
}

/// Fails if the program has errors.
pub fn accept(program: &Program) -> Result<()> {
    report(program, "errors").map(drop)
}

/// Every error and warning.
pub fn diagnose(program: &Program) -> Result<Vec<Diagnostic>> {
    diagnostics(program, &ask(&Request::new(program, "check"))?)
}

/// A program with errors gets only diagnostics, which are JSON objects. No other text starts like one.
fn text(request: Request) -> Result<String> {
    let printed = ask(&request)?;
    match printed.starts_with('{') {
        true => Err(Error(Cause::Program(diagnostics(request.program, &printed)?))),
        false => Ok(printed),
    }
}

/// `ORDLOG_META` names a folder whose passes run on the evaluator, so that work on them needs no rebuild.
fn ask(request: &Request) -> Result<String> {
    Ok(match std::env::var_os("ORDLOG_META").filter(|folder| !folder.is_empty()) {
        Some(folder) => request.interpret(&Program::load(&Path::new(&folder).join("main.dl"), &[])?)?,
        None => ordlog_meta::compile(request)?,
    })
}

fn diagnostics(program: &Program, printed: &str) -> Result<Vec<Diagnostic>> {
    let read = |line: &str| {
        let object: serde_json::Value = serde_json::from_str(line).ok()?;
        let node = object["node"].as_u64().and_then(|node| node.checked_sub(1));
        Some(Diagnostic {
            severity: if object["severity"] == "warning" { Severity::Warning } else { Severity::Error },
            place: node.and_then(|node| program.places().get(node as usize)).cloned(),
            message: object["message"].as_str()?.to_owned(),
            hint: object["hint"].as_str().map(str::to_owned),
        })
    };
    let unreadable = |line| Error::system(format!("the compiler printed this in place of a diagnostic: {line}"));
    printed.lines().map(|line| read(line).ok_or_else(|| unreadable(line))).collect()
}
