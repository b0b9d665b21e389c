//! The compiler of ordlog, as compiled by itself. Internal: use the `ordlog` crate.

mod request;

pub use request::Request;

use ordlog_bootstrap::Program;
use ordlog_stdlib::runtime::Outcome;
use std::path::Path;

/// The compiler's own program, from the sources that it was built from.
pub fn own_source() -> Program {
    let sources = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
    Program::load_with(Path::new("meta/main.dl"), &[], sources).expect("the compiler's sources parse")
}

/// What `main.dl` prints.
#[cfg(feature = "interpreted")]
pub fn compile(request: &Request) -> Outcome<String> {
    request.interpret(&own_source())
}

/// What `main.dl` prints.
#[cfg(not(feature = "interpreted"))]
pub fn compile(request: &Request) -> Outcome<String> {
    use ordlog_bootstrap::Cell;

    let plan = compiled::plan();
    let mut engine = ordlog_stdlib::runtime::Engine::new(plan, request.options());
    for input in 0..plan.inputs.len() {
        engine.give(input);
    }
    let mut row = Vec::new();
    request.facts(|relation, cells| {
        let Some(input) = plan.inputs.iter().position(|input| input.name == relation) else { return Ok(()) };
        row.clear();
        for &cell in cells {
            row.push(match cell {
                Cell::Integer(integer) => engine.pool().integer(integer)?,
                Cell::Double(double) => engine.pool().double(double)?,
                Cell::String(text) => engine.pool().string(text)?,
            });
        }
        engine.add_row(input, &row)
    })?;
    engine.evaluate()?;
    let mut printed = Vec::new();
    engine.print(&mut printed)?;
    Ok(String::from_utf8_lossy(&printed).into_owned())
}

#[cfg(not(feature = "interpreted"))]
#[allow(dead_code, clippy::all)]
mod compiled {
    include!(concat!(env!("OUT_DIR"), "/compiler.rs"));

    pub fn plan() -> &'static runtime::plan::Plan<'static> {
        &PLAN
    }
}
