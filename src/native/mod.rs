//! Turns emitted source into an executable, with the system's compiler and a cache.

mod cache;
mod process;
mod toolchain;

pub use process::Process;
pub use toolchain::{Effort, Machine};

use crate::compiler::Target;
use crate::error::{Error, Result};
use crate::interrupt::Delay;
use crate::runtime;
use cache::{Cache, Entry};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use toolchain::Toolchain;

/// A command line made of strings and paths.
macro_rules! words {
    ($($word:expr),*) => { vec![$(OsString::from(&$word)),*] };
}

pub struct Builder {
    target: Target,
    toolchain: Toolchain,
    cache: Cache,
}

impl Builder {
    pub fn new(target: Target, machine: Machine) -> Result<Self> {
        Ok(Builder { target, toolchain: Toolchain::find(target, machine)?, cache: Cache::open()? })
    }

    /// The executable of a program that starts with `runtime::linked`. Its runtime is built once for all programs.
    pub fn linked(&self, source: &str, effort: Effort) -> Result<PathBuf> {
        let parts = runtime::units(self.target, source);
        let runtime_identity = self.toolchain.identity(Effort::Full);
        let ending = if self.target == Target::Cpp { ".o" } else { ".rlib" };
        self.cached(&[&self.toolchain.identity(effort), &parts.concat(), source], |scratch, executable| {
            let program = self.write(scratch, "program", source)?;
            let runtime: Vec<Entry> =
                parts.iter().map(|part| self.cache.entry(&[&runtime_identity, part], ending)).collect();
            let mut building = Vec::new();
            for (index, entry) in runtime.iter().enumerate().filter(|(_, entry)| !entry.claim()) {
                let built = scratch.join(format!("runtime{index}{ending}"));
                building.push((self.start_runtime(&parts[index], index, &built, scratch)?, built, entry));
            }
            let last_step = match self.target {
                // The program needs only the headers, so it compiles while the runtime does.
                Target::Cpp => {
                    let object = scratch.join("program.o");
                    self.toolchain.start(effort, words!["-c", program, "-o", object], scratch)?.finish()?;
                    let objects = runtime.iter().map(|entry| OsString::from(&entry.0));
                    [words![object], objects.collect(), words!["-o", executable]].concat()
                }
                Target::Rust => {
                    let mut library = OsString::from("ordlog_runtime=");
                    library.push(&runtime[0].0);
                    words![program, "--extern", library, "-o", executable]
                }
            };
            for (process, built, entry) in building {
                process.finish()?;
                entry.fill(&built)?;
            }
            self.toolchain.start(effort, last_step, scratch)?.finish().map(drop)
        })
    }

    /// The executable of a program that holds its own runtime.
    pub fn whole(&self, source: &str, effort: Effort) -> Result<PathBuf> {
        self.cached(&[&self.toolchain.identity(effort), source], |scratch, executable| {
            let program = self.write(scratch, "program", source)?;
            self.toolchain.start(effort, words![program, "-o", executable], scratch)?.finish().map(drop)
        })
    }

    /// The executable for these ingredients. If there is none yet, `build` gets a scratch folder and a file to make.
    fn cached(&self, ingredients: &[&str], build: impl FnOnce(&Path, &Path) -> Result<()>) -> Result<PathBuf> {
        let entry = self.cache.entry(ingredients, "");
        if !entry.claim() {
            let _delay = Delay::begin();
            let scratch = self.cache.scratch()?;
            let executable = scratch.path().join("program");
            build(scratch.path(), &executable)?;
            entry.fill(&executable)?;
            self.cache.trim();
        }
        Ok(entry.0)
    }

    fn start_runtime(&self, source: &str, index: usize, built: &Path, scratch: &Path) -> Result<Process> {
        let file = self.write(scratch, &format!("ordlog_runtime{index}"), source)?;
        let kind = if self.target == Target::Cpp { "-c" } else { "--crate-type=rlib" };
        self.toolchain.start(Effort::Full, words![kind, file, "-o", built], scratch)
    }

    fn write(&self, scratch: &Path, name: &str, source: &str) -> Result<PathBuf> {
        let file = scratch.join(name).with_extension(self.target.ending());
        fs::write(&file, source).map_err(Error::file("write", &file))?;
        Ok(file)
    }
}
