//! `ordlog facts`: the compiler's input, as one table for each relation.

use super::arguments::Facts;
use super::destination;
use crate::compiler::Target;
use crate::error::Result;
use crate::runtime;
use ordlog_bootstrap::{Cell, Program, RELATIONS};
use ordlog_meta::Request;
use ordlog_stdlib::runtime::{Number, RowFormat};
use std::collections::BTreeMap;
use std::path::Path;

pub fn facts(Facts { program, directory }: &Facts) -> Result<()> {
    write(&Program::load(program, &[])?, directory)
}

pub fn write(program: &Program, folder: &Path) -> Result<()> {
    let mut tables: BTreeMap<&str, Vec<u8>> = RELATIONS.iter().map(|&relation| (relation, Vec::new())).collect();
    let runtimes = &[Target::Cpp, Target::Rust].map(runtime::whole).concat();
    Request { runtimes, ..Request::new(program, "") }.facts(|relation, row| {
        let table = tables.entry(relation).or_default();
        for (index, &cell) in row.iter().enumerate() {
            match cell {
                Cell::Integer(integer) => Number::Integer(integer).print(table),
                Cell::Double(double) => Number::Double(double).print(table),
                Cell::String(text) => RowFormat::Tsv.append_cell(text, false, table)?,
            }
            table.push(if index + 1 < row.len() { b'\t' } else { b'\n' });
        }
        Ok(())
    })?;
    tables.iter().try_for_each(|(relation, table)| {
        destination::write(&folder.join(format!("{relation}.tsv")), table, destination::TEXT)
    })
}
