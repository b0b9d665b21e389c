//! Runs a program on the evaluator alone, with none of the compiler's checks: the quick loop for work on `meta/`.
//!
//! ```text
//! evaluate run PROGRAM [-q BODY]... RUN-OPTIONS
//! evaluate facts PROGRAM [-q BODY]... -D DIR
//! ```

use ordlog_bootstrap::{Cell, Program, RELATIONS};
use ordlog_stdlib::runtime::{Fault, Number, Options, Outcome, RowFormat};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: evaluate run|facts PROGRAM [-q BODY]... RUN-OPTIONS";

fn main() -> ExitCode {
    ExitCode::from(execute().unwrap_or_else(|fault| fault.report()))
}

fn execute() -> Outcome<u8> {
    let mut words = std::env::args().skip(1);
    let (Some(command), Some(path)) = (words.next(), words.next()) else { return Err(Fault::usage(USAGE.into())) };
    let (mut queries, mut rest) = (Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        match word.as_str() {
            "-q" => queries.extend(words.next()),
            "--engine" => drop(words.next()),
            _ => rest.push(word),
        }
    }
    let options = Options::parse(&rest)?;
    match (command.as_str(), Program::load(Path::new(&path), &queries)) {
        (_, Err(errors)) => {
            errors.iter().for_each(|error| eprintln!("{error}"));
            return Ok(1);
        }
        ("run", Ok(program)) => ordlog_bootstrap::run(&program, &options)?,
        ("facts", Ok(program)) => write_facts(&program, &options.output_folder)
            .map_err(|error| Fault::new(format!("cannot write to {}: {error}", options.output_folder.display())))?,
        _ => return Err(Fault::usage(USAGE.into())),
    }
    Ok(0)
}

fn write_facts(program: &Program, folder: &Path) -> std::io::Result<()> {
    let mut files: BTreeMap<&str, Vec<u8>> = RELATIONS.iter().map(|&relation| (relation, Vec::new())).collect();
    let mut add = |relation: &'static str, cells: &[Cell]| {
        let file = files.entry(relation).or_default();
        for (column, cell) in cells.iter().enumerate() {
            match *cell {
                Cell::Integer(integer) => Number::Integer(integer).print(file),
                Cell::Double(double) => Number::Double(double).print(file),
                Cell::String(text) => drop(RowFormat::Tsv.append_cell(text, false, file)),
            }
            file.push(if column + 1 < cells.len() { b'\t' } else { b'\n' });
        }
    };
    program.facts(&mut add);
    add("runtime", &["cpp".into(), ordlog_stdlib::CPP.core.into()]);
    ordlog_stdlib::CPP.parts.iter().for_each(|part| add("runtime", &[part.name.into(), part.after_core.into()]));
    add("runtime", &["rust".into(), ordlog_stdlib::RUST.into()]);
    std::fs::create_dir_all(folder)?;
    files.iter().try_for_each(|(relation, bytes)| std::fs::write(folder.join(format!("{relation}.tsv")), bytes))
}
