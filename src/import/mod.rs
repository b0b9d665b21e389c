//! Reads the inputs that the runtimes cannot, and hands them to any engine as exact text tables.

mod json;
mod sqlite;
mod table;

use crate::compiler;
use ordlog_bootstrap::syntax::Declaration;
use ordlog_bootstrap::Program;
use ordlog_stdlib::runtime::plan::{Column, Input, Type};
use ordlog_stdlib::runtime::{explain_foreign, format_of, input_path, system, Fault, FileFormat, Options, Outcome};
use std::cell::LazyCell;
use std::fs::File;
use std::io::{self, Seek};
use std::os::fd::AsRawFd;
use table::Table;

/// Keeps converted tables open. They have no names, so nothing is left of them however the run ends.
pub(crate) struct Converted {
    _files: Vec<File>,
}

/// Converts each JSON or SQLite input that a result needs, and points `options.inputs` at the result.
/// This process and its children can read it until the returned value is dropped.
pub(crate) fn convert(program: &Program, options: &mut Options) -> Outcome<Converted> {
    let mut files = Vec::new();
    // With `--unchecked`, the compiler may refuse to say.
    let needed_inputs = LazyCell::new(|| compiler::report(program, "inputs").ok());
    let needed = |name| needed_inputs.as_ref().is_none_or(|names| names.lines().any(|line| line == name));
    for declaration in inputs(program) {
        let name = program.name(declaration.name.full);
        let Some(format) = foreign_format(declaration, options.input(name)).filter(|_| needed(name)) else { continue };
        let place = place(program, declaration);
        let file =
            convert_one(program, declaration, format, options).map_err(|fault| fault.or_at(0).located(&[&place]))?;
        options.inputs.retain(|given| given.0 != name);
        options.inputs.push((name.to_string(), format!("/dev/fd/{}", file.as_raw_fd())));
        files.push(file);
    }
    Ok(Converted { _files: files })
}

/// Refuses a program that declares an input which a standalone executable could not read.
pub(crate) fn refuse_foreign(program: &Program) -> Outcome<()> {
    for declaration in inputs(program) {
        let name = program.name(declaration.name.full);
        let path = declaration.path.unwrap_or(name);
        if let Some(message) = foreign_format(declaration, None).and_then(|format| explain_foreign(name, path, format))
        {
            return Err(Fault::in_place(place(program, declaration), message));
        }
    }
    Ok(())
}

fn inputs(program: &Program) -> impl Iterator<Item = &Declaration<'_>> {
    program.tree().declarations.iter().filter(|declaration| declaration.kind == "input")
}

fn place(program: &Program, declaration: &Declaration) -> String {
    program.place(declaration.node).to_string()
}

/// The ending of the file given by `--input` counts first, then what the declaration says.
fn foreign_format(declaration: &Declaration, given: Option<&str>) -> Option<FileFormat> {
    let declared = || declaration.table.map(|_| FileFormat::Sqlite).or_else(|| format_of(declaration.path?));
    given.and_then(format_of).or_else(declared).filter(|format| !matches!(format, FileFormat::Text(_)))
}

fn convert_one(program: &Program, declaration: &Declaration, format: FileFormat, options: &Options) -> Outcome<File> {
    let (name, stem) = (program.name(declaration.name.full), program.name(declaration.name.written));
    let kind = |written| match written {
        "number" => Type::Number,
        "number?" => Type::OptionalNumber,
        _ => Type::String,
    };
    let columns: Vec<Column> =
        declaration.columns.iter().map(|column| Column::new(column.heading, kind(column.kind))).collect();
    let (path, table) = (declaration.path.unwrap_or_default(), declaration.table.unwrap_or(stem));
    let input = Input::new(name, 0, 0, stem, path, table, &columns, false, false, &[]);
    let path = input_path(&input, &options.input_folder, options.input(name))?;

    let cannot = |error: io::Error| Fault::new(format!("cannot make a temporary file: {}", system::reason(&error)));
    let mut file = tempfile::tempfile().map_err(cannot)?;
    let mut table = Table::new(&input, &path, &mut file)?;
    match format {
        FileFormat::Sqlite => sqlite::read(&path, &mut table)?,
        _ => json::read(&path, format == FileFormat::JsonLines, &mut table)?,
    }
    table.finish()?;
    file.rewind().map_err(cannot)?;
    // SAFETY: the descriptor is open, and clearing its flags only lets a compiled program inherit it.
    if unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFD, 0) } != 0 {
        return Err(cannot(io::Error::last_os_error()));
    }
    Ok(file)
}
