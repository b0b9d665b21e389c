//! Runs the `ordlog` under test in a scratch folder.

// Each test program uses its own part of this.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

pub const ORDLOG: &str = env!("CARGO_BIN_EXE_ordlog");
pub const ENGINES: [&str; 3] = ["eval", "cpp", "rust"];
pub const CPP_WARNINGS: [&str; 3] = ["-Wall", "-Wextra", "-Werror"];

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// What is in a folder, sorted by name.
pub fn listing(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).into_iter().flatten().map(|item| item.unwrap().path()).collect();
    paths.sort();
    paths
}

/// All files below a folder.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    listing(folder).into_iter().flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// A folder to run commands in, which is deleted afterwards.
pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Folder(TempDir::new().unwrap())
    }

    /// With `program` as main.dl.
    pub fn with(program: &str) -> Self {
        let folder = Folder::empty();
        folder.write("main.dl", program);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    /// Any tool. An `ordlog` that it calls builds without optimisation, and takes a warning for an error.
    pub fn tool(&self, tool: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(tool);
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env("ORDLOG_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command.env("ORDLOG_CXXFLAGS", format!("-O0 {}", CPP_WARNINGS.join(" ")));
        command.env("ORDLOG_RUSTFLAGS", "-Copt-level=0 -Cdebug-assertions=on -Dwarnings");
        // A job in the background ignores Ctrl-C, and so would all that it starts.
        let heed_interrupts = || {
            // SAFETY: the default action needs no handler.
            unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
            Ok(())
        };
        // SAFETY: `signal` may be called between fork and exec.
        unsafe { command.pre_exec(heed_interrupts) };
        command
    }

    pub fn ordlog(&self, arguments: &[&str]) -> Command {
        self.tool(ORDLOG, arguments)
    }
}

pub trait Finish {
    fn ending(&mut self) -> Ending;

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn succeeds(&mut self) -> String {
        let ending = self.ending();
        assert_eq!(ending.status, Some(0), "{}", ending.stderr);
        ending.stdout
    }

    /// The standard error of a command that must end with `status` and print nothing else.
    #[track_caller]
    fn fails(&mut self, status: i32) -> String {
        let ending = self.ending();
        assert_eq!((ending.status, ending.stdout.as_str()), (Some(status), ""), "{}", ending.stderr);
        ending.stderr
    }
}

impl Finish for Command {
    fn ending(&mut self) -> Ending {
        self.output().unwrap_or_else(|cause| panic!("cannot run {:?}: {cause}", self.get_program())).into()
    }
}

/// How a command ended.
#[derive(Debug, PartialEq)]
pub struct Ending {
    /// None after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ending {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ending { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}
