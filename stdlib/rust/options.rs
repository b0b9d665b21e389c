//! The command line of a run.

use super::plan::{Facts, Input, Type};
use super::{show_text, Fault, Number, Outcome};
use std::path::PathBuf;

#[derive(Clone, Default, Debug)]
pub struct Options {
    /// Empty for the current folder, as is `output_folder`.
    pub input_folder: PathBuf,
    pub output_folder: PathBuf,
    /// 0 for all cores.
    pub threads: usize,
    /// The name of an input, and its file.
    pub inputs: Vec<(String, String)>,
    /// The name of a parameter, and the text of its value.
    pub settings: Vec<(String, String)>,
    /// In bytes; 0 for the default.
    pub max_memory: usize,
    pub profile: bool,
    pub help: bool,
}

const MOST_THREADS: i64 = 1024;

impl Options {
    /// The options of this process.
    pub fn from_command_line() -> Outcome<Options> {
        let words: Result<Vec<String>, _> = std::env::args_os().skip(1).map(|word| word.into_string()).collect();
        Options::parse(&words.map_err(|_| Fault::usage("the command line is not UTF-8".to_string()))?)
    }

    /// Reads the words after the name of the executable.
    pub fn parse(words: &[String]) -> Outcome<Options> {
        let mut options = Options::default();
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let (option, attached) = match word.split_once('=') {
                Some((option, value)) if word.starts_with("--") => (option, Some(value)),
                _ if !word.starts_with("--") && word.len() > 2 && word.is_char_boundary(2) => {
                    (&word[..2], Some(&word[2..]))
                }
                _ => (word, None),
            };
            match option {
                "--profile" if attached.is_none() => options.profile = true,
                "--help" | "-h" if attached.is_none() => options.help = true,
                "-F" | "-D" | "-j" | "--input" | "--set" | "--max-memory" => match attached.or_else(|| words.next()) {
                    Some(value) => options.take(option, value)?,
                    None => return Err(Fault::usage(format!("{option} needs a value (see --help)"))),
                },
                _ => return Err(Fault::usage(format!("unknown option {} (see --help)", show_text(word)))),
            }
        }
        Ok(options)
    }

    fn take(&mut self, option: &str, value: &str) -> Outcome<()> {
        let needs = |what: &str| Fault::usage(format!("{option} needs {what}, not {}", show_text(value)));
        let pair = value.split_once('=').map(|(name, text)| (name.to_string(), text.to_string()));
        match option {
            "-F" => self.input_folder = PathBuf::from(value),
            "-D" => self.output_folder = PathBuf::from(value),
            "-j" => match Number::parse(value) {
                Some(Number::Integer(count @ 1..)) => self.threads = count.min(MOST_THREADS) as usize,
                _ => return Err(needs("a number of threads from 1 up")),
            },
            "--set" => self.settings.push(pair.ok_or_else(|| needs("NAME=VALUE"))?),
            "--input" => {
                let (name, file) = pair.filter(|pair| !pair.1.is_empty()).ok_or_else(|| needs("NAME=FILE"))?;
                if self.input(&name).is_some() {
                    return Err(Fault::usage(format!("--input names two files for {}", show_text(&name))));
                }
                if file == "-" && self.inputs.iter().any(|earlier| earlier.1 == "-") {
                    return Err(Fault::usage("only one input can come from standard input".to_string()));
                }
                self.inputs.push((name, file));
            }
            _ => self.max_memory = parse_size(value).ok_or_else(|| needs("a size such as 200M or 4G"))?,
        }
        Ok(())
    }

    /// The file that `--input` gives an input.
    pub fn input(&self, name: &str) -> Option<&str> {
        last_named(&self.inputs, name)
    }

    /// The text that `--set` gives a parameter. The last one counts.
    pub fn setting(&self, name: &str) -> Option<&str> {
        last_named(&self.settings, name)
    }

    /// Refuses a name that is none of the program's inputs or parameters. Empty names are not counted.
    pub fn check(&self, inputs: &[&str], parameters: &[&str]) -> Outcome<()> {
        for (given, known, kind) in [(&self.inputs, inputs, "input"), (&self.settings, parameters, "parameter")] {
            let is_last = |index: &usize| !known[*index].is_empty() && !known[index + 1..].contains(&known[*index]);
            let known: Vec<&str> = (0..known.len()).filter(is_last).map(|index| known[index]).collect();
            if let Some((name, _)) = given.iter().find(|pair| !known.contains(&pair.0.as_str())) {
                let list = if known.is_empty() { "none".to_string() } else { known.join(", ") };
                return Err(Fault::usage(format!("the program has no {kind} {}; it has {list}", show_text(name))));
            }
        }
        Ok(())
    }
}

fn last_named<'a>(pairs: &'a [(String, String)], name: &str) -> Option<&'a str> {
    pairs.iter().rev().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
}

/// The bytes that `4096`, `200M`, `1.5g` or `4GiB` stand for.
pub fn parse_size(text: &str) -> Option<usize> {
    let text = text.to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let power = "KMGT".chars().position(|unit| text.ends_with(unit)).map_or(0, |index| index + 1);
    let bytes = Number::parse(&text[..text.len() - power.min(1)])?.to_double() * (1u64 << (10 * power)) as f64;
    (1.0..1e18).contains(&bytes).then_some(bytes as usize)
}

const OPTIONS: &str = "
Options:
  -F DIR             read input files from DIR (default: the current folder)
  -D DIR             write files under DIR (default: the current folder)
  -j THREADS         use this many threads (default: all cores)
  --input NAME=FILE  read an input from FILE; - is standard input
  --set NAME=VALUE   set a parameter
  --max-memory SIZE  stop past SIZE, such as 200M or 4G (default: most of the machine's memory)
  --profile          print time, rounds and facts for each rule to standard error
  -h, --help         print this help
";

/// What `--help` prints for a built executable.
pub fn help_text(program: &str, inputs: &[Input<'_>], facts: &[Facts<'_>]) -> String {
    let mut text = format!("Usage: {program} [OPTIONS]\n{OPTIONS}");
    for (index, input) in inputs.iter().enumerate() {
        text += &format!("{}  {}(", if index == 0 { "\nInputs:\n" } else { "" }, input.name);
        for (index, column) in input.columns.iter().enumerate() {
            let kind = match column.kind {
                Type::Number => "number",
                Type::OptionalNumber => "number?",
                Type::String => "string",
            };
            let colon = if column.heading.is_empty() { "" } else { ": " };
            text += &format!("{}{}{colon}{kind}", if index == 0 { "" } else { ", " }, column.heading);
        }
        let (file, endings) =
            if input.path.is_empty() { (input.stem, ".facts, .tsv or .csv") } else { (input.path, "") };
        text += &format!(") from {file}{endings}\n");
    }
    for (index, facts) in facts.iter().filter(|facts| !facts.parameter.is_empty()).enumerate() {
        let default = facts.data.trim_end_matches('\n');
        let quote = if default.starts_with('\'') { "'" } else { "" };
        text +=
            &format!("{}  {} = {default}{quote}\n", if index == 0 { "\nParameters:\n" } else { "" }, facts.parameter);
    }
    text
}
