//! Compiles a program from a user's `build.rs`.

use crate::compiler::{self, Target};
use crate::error::{Error, Result};
use ordlog_bootstrap::Program;
use std::path::Path;
use std::{env, fs};

/// Compiles `NAME.dl` to the Rust module `$OUT_DIR/NAME.rs`, and tells cargo to watch the program's files.
///
/// The module needs only the standard library:
///
/// ```text
/// mod rules {
///     include!(concat!(env!("OUT_DIR"), "/rules.rs"));
/// }
/// ```
pub fn build_module(program: impl AsRef<Path>) -> Result<()> {
    let path = program.as_ref();
    let folder = env::var_os("OUT_DIR").ok_or_else(|| Error::usage("OUT_DIR is not set: call this from build.rs"))?;
    let program = Program::load(path, &[])?;
    for file in program.files().iter().filter_map(|file| file.origin.as_ref()) {
        println!("cargo::rerun-if-changed={}", file.display());
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let module = Path::new(&folder).join(format!("{name}.rs"));
    fs::write(&module, compiler::library(&program, Target::Rust, &name)?).map_err(Error::file("write", &module))
}
