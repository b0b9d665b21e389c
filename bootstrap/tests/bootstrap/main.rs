//! Tests of the parser, the loader and the evaluator.

mod errors;
mod evaluator;
mod facts;
mod fuzz;
mod library;
mod limits;
mod loading;

use ordlog_bootstrap::{Evaluator, LoadError, Program};
use ordlog_stdlib::runtime::Options;

fn messages(errors: Vec<LoadError>) -> String {
    errors.iter().map(|error| format!("{error}\n")).collect()
}

/// What a program prints, or its messages.
fn outcome(program: Result<Program, Vec<LoadError>>) -> Result<String, String> {
    let mut printed = Vec::new();
    let mut evaluator = Evaluator::new(&program.map_err(messages)?).map_err(|fault| fault.to_string())?;
    evaluator
        .evaluate(&Options::default())
        .and_then(|()| evaluator.print(&mut printed))
        .map_err(|fault| fault.to_string())?;
    Ok(String::from_utf8(printed).unwrap())
}

#[track_caller]
fn printed(text: &str) -> String {
    outcome(Program::from_text("main.dl", text)).unwrap()
}

#[track_caller]
fn refusal(text: &str) -> String {
    outcome(Program::from_text("main.dl", text)).unwrap_err()
}
