//! `ordlog bootstrap`: the compiler, run by the evaluator, and the compiler built from that, print the same.

use super::arguments::Bootstrap;
use super::{destination, facts, install};
use crate::error::{Error, Result};
use crate::interrupt::Delay;
use crate::native::{Builder, Effort, Machine, Process};
use crate::runtime;
use ordlog_bootstrap::Program;
use ordlog_meta::Request;
use std::path::Path;

pub fn bootstrap(Bootstrap { target, directory }: &Bootstrap) -> Result<()> {
    let builder = Builder::new(*target, Machine::Any)?;
    let compiler = ordlog_meta::own_source();
    let stage = |name: &str| directory.join(name).with_extension(target.ending());
    let (first_file, second_file, executable) = (stage("stage1"), stage("stage2"), directory.join("ordlogc"));

    let runtimes = &runtime::whole(*target);
    let first = Request { runtimes, ..Request::new(&compiler, target.name()) }.interpret(&compiler)?;
    destination::write(&first_file, first.as_bytes(), destination::TEXT)?;
    destination::print(&format!("{}: the compiler, compiled by itself on the evaluator\n", first_file.display()))?;

    let built = builder.whole(&first, Effort::for_rules(compiler.tree().clauses.len()))?;
    install(&built, &executable)?;
    destination::print(&format!("{}: built from that\n", executable.display()))?;

    let second = compile_with(&built, &compiler, target.name())?;
    destination::write(&second_file, &second, destination::TEXT)?;
    destination::print(&format!("{}: the compiler, compiled by that executable\n", second_file.display()))?;

    if first.as_bytes() != second {
        return Err(Error::system(format!("{} and {} differ", first_file.display(), second_file.display())));
    }
    destination::print(&format!("Fixpoint: both stages are the same {} bytes\n", second.len()))
}

fn compile_with(executable: &Path, program: &Program, target: &str) -> Result<Vec<u8>> {
    let _delay = Delay::begin();
    let folder = tempfile::tempdir().map_err(Error::file("make a folder in", &std::env::temp_dir()))?;
    facts::write(program, folder.path())?;
    let command = duct::cmd!(executable, "-F", folder.path(), "--set", format!("target={target}"));
    Process::start("ordlogc", command)?.finish()
}
