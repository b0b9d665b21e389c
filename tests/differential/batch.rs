//! Runs many programs as one, since starting g++ and rustc costs more than a program does.

use crate::program::Program;
use crate::support::{files, Ending, Finish, Folder, ORDLOG};
use std::collections::BTreeMap;
use std::fs;

/// The shell's status for a command that the signal SIGXCPU ended.
const OUT_OF_TIME: i32 = 128 + 24;

/// Each program is a copy under a prefix of its own. A single one is the main file.
pub struct Batch {
    folder: Folder,
    size: usize,
}

/// All that a run leaves behind.
#[derive(PartialEq)]
pub struct Results {
    pub ending: Ending,
    pub files: BTreeMap<String, String>,
}

impl Batch {
    pub fn new(programs: &[Program]) -> Self {
        let folder = Folder::empty();
        let mut main = String::new();
        for (place, program) in programs.iter().enumerate() {
            let text = program.to_string();
            program.files.iter().for_each(|(name, content)| folder.write(name, content));
            if programs.len() == 1 {
                main = text;
                break;
            }
            main += &format!("use 'p{place}.dl' as p{place}.\n");
            if text.lines().any(|line| line.starts_with("output(#")) {
                main += &format!("output(#<#p{place}::output>#).\n");
            }
            folder.write(&format!("p{place}.dl"), text);
        }
        folder.write("main.dl", main);
        Batch { folder, size: programs.len() }
    }

    /// The limit is on processor time, so that a busy machine does not reach it and an endless loop does.
    fn limited(&self, seconds: usize, words: &[&str]) -> Ending {
        let script = format!("ulimit -c 0; ulimit -S -t {seconds}; \"$@\"; exit $?");
        self.folder.tool("sh", &["-c", &script, "sh"]).args(words).ending()
    }

    pub fn ordlog(&self, command: &str, options: &[&str]) -> Ending {
        self.limited(60 + self.size, &[&[ORDLOG, command, "main.dl"], options].concat())
    }

    /// On the evaluator, which has less time and memory for a single program.
    pub fn evaluate(&self) -> Results {
        let memory = if self.size == 1 { "24M" } else { "2G" };
        self.results(self.size + 1, &[ORDLOG, "run", "main.dl", "--max-memory", memory])
    }

    /// Why the evaluator would not even start. On the command line, this looks like a fault in the run.
    pub fn refusal(&self) -> Option<String> {
        let program = ordlog_bootstrap::Program::load(&self.folder.path("main.dl"), &[]).ok()?;
        ordlog_bootstrap::Evaluator::new(&program).err().map(|fault| fault.to_string())
    }

    pub fn build(&self, target: &str) -> Ending {
        self.ordlog("build", &["--target", target, "-o", "program"])
    }

    pub fn run_built(&self, threads: &str) -> Results {
        self.results(20 + self.size, &["./program", "-j", threads, "--max-memory", "2G"])
    }

    fn results(&self, seconds: usize, words: &[&str]) -> Results {
        let written = Folder::empty();
        let path = written.path("");
        let ending = self.limited(seconds, &[words, &["-D", path.to_str().unwrap()]].concat());
        let read = |file: std::path::PathBuf| {
            (file.strip_prefix(&path).unwrap().display().to_string(), fs::read_to_string(file).unwrap())
        };
        Results { ending, files: files(&path).into_iter().map(read).collect() }
    }
}

impl Results {
    pub fn succeeded(&self) -> bool {
        self.ending.status == Some(0)
    }

    /// It met a limit, or wrote so much that an unoptimised build would be slow.
    pub fn too_big(&self) -> bool {
        let size = self.ending.stdout.len() + self.files.values().map(String::len).sum::<usize>();
        self.ending.status == Some(OUT_OF_TIME) || self.ending.stderr.contains("--max-memory") || size > 1 << 20
    }

    /// Says where `other` first differs.
    pub fn compare(&self, other: &Results) -> Result<(), String> {
        let (wanted, got) = (&self.ending, &other.ending);
        if (wanted.status, &wanted.stderr) != (got.status, &got.stderr) {
            return Err(format!("status {:?} for {:?}\n{}{}", got.status, wanted.status, got.stderr, wanted.stderr));
        }
        if !self.files.keys().eq(other.files.keys()) {
            return Err(format!("the files {:?} for {:?}", other.files.keys(), self.files.keys()));
        }
        same("standard output", &wanted.stdout, &got.stdout)?;
        self.files.iter().try_for_each(|(name, text)| same(name, text, &other.files[name]))
    }
}

fn same(title: &str, wanted: &str, got: &str) -> Result<(), String> {
    if wanted == got {
        return Ok(());
    }
    let equal = wanted.split_inclusive('\n').zip(got.split_inclusive('\n')).take_while(|(a, b)| a == b).count();
    let rest = |text: &str| text.split_inclusive('\n').skip(equal).take(6).collect::<String>();
    Err(format!("{title} differs from line {}\nwanted {:?}\n   got {:?}", equal + 1, rest(wanted), rest(got)))
}
