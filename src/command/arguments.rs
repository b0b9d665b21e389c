//! The command line. The comments here are the text of `--help`.

use crate::compiler::Target;
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Parser, ValueEnum, ValueHint};
use std::path::PathBuf;

/// Datalog with order: rules, ranking and text output in one language
#[derive(Parser)]
#[command(
    name = "ordlog",
    version,
    after_help = "Exit status: 0; 1 for a fault in the program, its data or its run; \
                                                  2 for a wrong command line."
)]
pub enum Command {
    /// Check a program and run it
    Run(Run),
    /// Print a program as one self-contained source file
    Compile(Compile),
    /// Make an executable, which takes the run options
    Build(Build),
    /// Report every error and warning, and run nothing
    Check(Check),
    /// Write the program as facts, which are the compiler's input
    Facts(Facts),
    /// Show strata, lowered rules, join plans and indexes
    Explain(Explain),
    /// Have the compiler compile itself twice, and compare the results
    Bootstrap(Bootstrap),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Ends the process after `--help`, `--version` or a mistake.
    pub fn read() -> Command {
        Command::try_parse().unwrap_or_else(|mut error| {
            if error.kind() == ErrorKind::UnknownArgument {
                // The tip would explain how to make the unknown option the program's name.
                error.remove(ContextKind::Suggested);
            }
            error.exit()
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// The evaluator, which starts at once
    Eval,
    /// Through a C++ compiler: CXX, else c++
    Cpp,
    /// Through a Rust compiler: RUSTC, else rustc
    Rust,
}

#[derive(Args)]
pub struct Run {
    /// The program's file
    pub program: PathBuf,
    /// What runs the program
    #[arg(long, alias = "target", value_enum, default_value_t = Engine::Eval)]
    pub engine: Engine,
    /// Print the rows of this query, in place of the program's own results
    #[arg(short, long = "query", value_name = "BODY", allow_hyphen_values = true)]
    pub queries: Vec<String>,
    /// Internal: skip the checks, for work on the compiler itself
    #[arg(long, hide = true)]
    pub unchecked: bool,
    #[command(flatten)]
    pub options: RunOptions,
}

/// The runtimes read these. They are repeated here for `--help`, completions and early refusal.
#[derive(Args)]
#[command(next_help_heading = "Run options")]
pub struct RunOptions {
    /// Read input files from this folder [default: .]
    #[arg(short = 'F', value_name = "DIR", value_hint = ValueHint::DirPath)]
    facts: Option<String>,
    /// Write result files into this folder [default: .]
    #[arg(short = 'D', value_name = "DIR", value_hint = ValueHint::DirPath)]
    directory: Option<String>,
    /// Use this many threads [default: all cores]
    #[arg(short = 'j', value_name = "THREADS")]
    threads: Option<String>,
    /// Read an input from this file; - is standard input
    #[arg(long, value_name = "NAME=FILE")]
    input: Vec<String>,
    /// Give a parameter a value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Stop beyond this much memory, such as 200M or 4G [default: most of the machine's]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<String>,
    /// Print time, rounds and facts for each rule to standard error
    #[arg(long)]
    profile: bool,
}

impl RunOptions {
    /// The options as a command line for a runtime.
    pub fn words(&self) -> Vec<String> {
        let valued = [
            ("-F", self.facts.as_slice()),
            ("-D", self.directory.as_slice()),
            ("-j", self.threads.as_slice()),
            ("--input", &self.input),
            ("--set", &self.set),
            ("--max-memory", self.max_memory.as_slice()),
        ];
        let pairs =
            valued.iter().flat_map(|(flag, values)| values.iter().map(move |value| [flag.to_string(), value.clone()]));
        pairs.flatten().chain(self.profile.then(|| "--profile".into())).collect()
    }
}

#[derive(Args)]
pub struct Compile {
    /// The program's file
    pub program: PathBuf,
    /// The language to write
    #[arg(long, value_enum, default_value_t = Target::Cpp)]
    pub target: Target,
    /// Write to this file [default: standard output]
    #[arg(short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write a C++ header or a Rust module to embed, with no `main`
    #[arg(long)]
    pub library: bool,
}

#[derive(Args)]
pub struct Build {
    /// The program's file
    pub program: PathBuf,
    /// The language to go through
    #[arg(long, value_enum, default_value_t = Target::Cpp)]
    pub target: Target,
    /// The file to make
    #[arg(short, value_name = "EXECUTABLE")]
    pub output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// For people, on standard error
    Text,
    /// An array of objects, on standard output
    Json,
}

#[derive(Args)]
pub struct Check {
    /// The files of one or more programs
    #[arg(required = true, value_name = "PROGRAM")]
    pub programs: Vec<PathBuf>,
    /// How to report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// End with status 1 after a warning too
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Facts {
    /// The program's file
    pub program: PathBuf,
    /// Write one table for each relation into this folder
    #[arg(short = 'D', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub directory: PathBuf,
}

#[derive(Args)]
pub struct Explain {
    /// The program's file
    pub program: PathBuf,
    /// Draw the dependency graph, for Graphviz
    #[arg(long)]
    pub dot: bool,
    /// Internal: print the compiler's invariants that fail for this program
    #[arg(long, hide = true, conflicts_with = "dot")]
    pub invariants: bool,
}

#[derive(Args)]
pub struct Bootstrap {
    /// The language to go through
    #[arg(long, value_enum, default_value_t = Target::Cpp)]
    pub target: Target,
    /// Leave both stages and the executable ordlogc in this folder
    #[arg(short = 'D', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub directory: PathBuf,
}
