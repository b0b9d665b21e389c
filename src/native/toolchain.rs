//! Finds the C++ or Rust compiler, and knows its flags.

use super::process::Process;
use crate::compiler::Target;
use crate::error::{Error, Result};
use std::ffi::OsString;
use std::path::Path;
use std::{env, fs};

/// Where an executable has to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Machine {
    This,
    Any,
}

/// How hard the compiler works.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    Full,
    Light,
    Least,
}

impl Effort {
    /// Optimising thousands of rules takes minutes, and such programs seldom win them back.
    pub fn for_rules(count: usize) -> Self {
        match count {
            0..=300 => Effort::Full,
            301..=1500 => Effort::Light,
            _ => Effort::Least,
        }
    }
}

pub struct Toolchain {
    target: Target,
    /// The compiler and its first arguments, as in `ccache g++`.
    command: Vec<String>,
    /// The user's own flags, which come last and so win.
    extra: Vec<String>,
    version: String,
    /// Empty unless we build for this machine.
    processor: String,
}

impl Toolchain {
    pub fn find(target: Target, machine: Machine) -> Result<Self> {
        let (variable, default, flags, advice) = match target {
            Target::Cpp => ("CXX", "c++", "ORDLOG_CXXFLAGS", "install g++ or clang++ (on Debian: apt install g++)"),
            Target::Rust => ("RUSTC", "rustc", "ORDLOG_RUSTFLAGS", "install Rust (https://rustup.rs)"),
        };
        let mut command = words(variable)?;
        if command.is_empty() {
            command.push(default.to_owned());
        }
        let asked = duct::cmd(&command[0], command[1..].iter().map(String::as_str).chain(["--version"]));
        let version = asked.stdin_null().stderr_null().read().map_err(|cause| {
            let name = command.join(" ");
            Error::system(format!("cannot run {name}: {cause}\nhint: {advice}, or name a compiler in {variable}"))
        })?;
        let processor = if machine == Machine::This { processor() } else { String::new() };
        Ok(Toolchain { target, command, extra: words(flags)?, version, processor })
    }

    /// All that decides what the compiler makes of a source.
    pub fn identity(&self, effort: Effort) -> String {
        format!("{:?}", (env!("CARGO_PKG_VERSION"), &self.command, &self.version, &self.processor, self.flags(effort)))
    }

    fn flags(&self, effort: Effort) -> Vec<&str> {
        let (always, [full, light, least], native): (&[&str], _, _) = match self.target {
            // A fused multiply-add would round differently from the evaluator.
            Target::Cpp => (&["-std=c++17", "-pthread", "-ffp-contract=off"], ["-O2", "-O1", "-O0"], "-march=native"),
            Target::Rust => (
                &["--edition=2021", "-Cpanic=abort", "-Cstrip=debuginfo", "-Cdebug-assertions=off"],
                ["-Copt-level=3", "-Copt-level=1", "-Copt-level=0"],
                "-Ctarget-cpu=native",
            ),
        };
        let level = match effort {
            Effort::Full => full,
            Effort::Light => light,
            Effort::Least => least,
        };
        let ours = always.iter().copied().chain([level]).chain((!self.processor.is_empty()).then_some(native));
        ours.chain(self.extra.iter().map(String::as_str)).collect()
    }

    /// Starts the compiler on `arguments`. It keeps its temporary files in `scratch`.
    pub fn start(&self, effort: Effort, arguments: Vec<OsString>, scratch: &Path) -> Result<Process> {
        let mut words: Vec<OsString> = self.command[1..].iter().map(OsString::from).collect();
        words.extend(arguments);
        words.extend(self.flags(effort).into_iter().map(OsString::from));
        if self.target == Target::Rust {
            // The same source then gives the same bytes, whichever scratch folder it lay in.
            words.push(format!("--remap-path-prefix={}=.", scratch.display()).into());
        }
        Process::start(&self.command[0], duct::cmd(&self.command[0], words).env("TMPDIR", scratch))
    }
}

/// An environment variable, split as a shell would, unless the whole of it names a file.
fn words(variable: &str) -> Result<Vec<String>> {
    let value = env::var_os(variable).unwrap_or_default();
    let split = value.to_str().and_then(|text| match text.contains('/') && Path::new(text).is_file() {
        true => Some(vec![text.to_owned()]),
        false => shlex::split(text),
    });
    split.ok_or_else(|| Error::system(format!("cannot split {variable} into words: {}", value.display())))
}

/// What tells this processor from others that may share the cache, or nothing if we should not build for it.
fn processor() -> String {
    if !cfg!(target_arch = "x86_64") {
        return String::new();
    }
    let description = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    description.lines().find(|line| line.starts_with("flags")).unwrap_or_default().to_owned()
}
