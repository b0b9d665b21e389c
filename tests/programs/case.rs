//! One program with its files and its right results.

use crate::support::{Ending, Finish, Folder, ENGINES, ORDLOG};
use std::fs::{self, File};
use std::path::Path;

#[derive(Default)]
pub struct Case {
    pub name: String,
    /// To create beforehand. `stdin` is the standard input, and `prepare` a shell script to run first.
    pub files: Vec<(String, Vec<u8>)>,
    /// The whole command line, to run once, in place of `run main.dl` on every engine.
    pub command: Option<String>,
    pub arguments: String,
    pub status: i32,
    pub stdout: Option<String>,
    /// Lines that occur in standard output.
    pub shows: String,
    /// Lines that occur in standard error.
    pub says: String,
    /// What files hold afterwards; None if they must not exist.
    pub wrote: Vec<(String, Option<String>)>,
}

impl Case {
    pub fn check(&self) -> Result<(), String> {
        if let Some(command) = &self.command {
            return self.run(command).map(drop);
        }
        let wanted = std::env::var("ORDLOG_ENGINES").unwrap_or_else(|_| ENGINES.join(","));
        let mut first: Option<Ending> = None;
        for engine in wanted.split(',') {
            let ending =
                self.run(&format!("run main.dl --engine {engine}")).map_err(|why| format!("{engine}: {why}"))?;
            if ending.status != Some(0) && ending.stderr.contains("--> ") {
                // The checks refused it, and they are the same for every engine.
                return Ok(());
            }
            match &first {
                // Of two faults, engines may meet either first; and a profile holds times.
                Some(_) if self.status != 0 || self.arguments.contains("--profile") => {}
                Some(first) if *first != ending => return Err(format!("{engine} differs:\n{first:?}\n{ending:?}")),
                _ => first = Some(ending),
            }
        }
        Ok(())
    }

    fn run(&self, command: &str) -> Result<Ending, String> {
        let folder = Folder::empty();
        for (name, content) in &self.files {
            folder.write(name, content);
        }
        if folder.path("prepare").exists() {
            let tools = Path::new(ORDLOG).parent().unwrap().display();
            let path = format!("{tools}:{}", std::env::var("PATH").unwrap_or_default());
            folder.tool("sh", &["-e", "prepare"]).env("PATH", path).succeeds();
        }
        if self.status == 0 && command.ends_with("--engine eval") {
            let broken = folder.ordlog(&["explain", "--invariants", "main.dl"]).succeeds();
            if !broken.is_empty() {
                return Err(format!("the compiler breaks its invariants:\n{broken}"));
            }
        }
        let words = shlex::split(&format!("{command} {}", self.arguments)).ok_or("the arguments have an open quote")?;
        let mut ordlog = folder.ordlog(&[]);
        if let Ok(input) = File::open(folder.path("stdin")) {
            ordlog.stdin(input);
        }
        let ending = ordlog.args(words).ending();
        self.judge(&ending, &folder)?;
        Ok(ending)
    }

    fn judge(&self, Ending { status, stdout, stderr }: &Ending, folder: &Folder) -> Result<(), String> {
        if *status != Some(self.status) {
            return Err(format!("wanted status {}, got {status:?}\n{stderr}", self.status));
        }
        if let Some(wanted) = self.stdout.as_ref().filter(|wanted| *wanted != stdout) {
            return Err(difference("standard output", wanted, stdout));
        }
        for (wanted, text) in [(&self.shows, stdout), (&self.says, stderr)] {
            if let Some(missing) = wanted.lines().find(|line| !text.contains(line)) {
                return Err(format!("wanted {missing:?} in:\n{text}"));
            }
        }
        for (name, wanted) in &self.wrote {
            match (wanted, fs::read_to_string(folder.path(name)).ok()) {
                (Some(wanted), Some(got)) if *wanted != got => return Err(difference(name, wanted, &got)),
                (Some(_), None) => return Err(format!("{name} was not written")),
                (None, _) if folder.path(name).exists() => return Err(format!("{name} should not exist")),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Both texts, from the first line in which they differ.
fn difference(title: &str, wanted: &str, got: &str) -> String {
    let same = wanted.split_inclusive('\n').zip(got.split_inclusive('\n')).take_while(|(a, b)| a == b).count();
    let rest = |text: &str| text.split_inclusive('\n').skip(same).take(8).collect::<String>();
    format!("{title} differs from line {}\nwanted {:?}\n   got {:?}", same + 1, rest(wanted), rest(got))
}
