//! The bootstrap: the evaluator runs the compiler on its own source, and lib.rs includes the Rust that it prints.

mod request;

use ordlog_bootstrap::Program;
use request::Request;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() {
    if let Err(error) = bootstrap() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

fn bootstrap() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let sources = sources(Path::new(""))?;
    let sources: Vec<(&str, &str)> = sources.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect();
    fs::write(out.join("sources.rs"), format!("&{sources:?}"))?;
    if cfg!(feature = "interpreted") {
        return Ok(());
    }
    let compiler = Program::load_with(Path::new("meta/main.dl"), &[], &sources)
        .map_err(|errors| errors.iter().map(|error| format!("{error}\n")).collect::<String>())?;
    let runtimes = &[("rust", "use ordlog_stdlib::runtime;\n".to_owned())];
    let printed = Request { runtimes, ..Request::new(&compiler, "rust") }.interpret(&compiler)?;
    if printed.starts_with('{') {
        return Err(format!("the compiler finds errors in itself:\n{printed}").into());
    }
    Ok(fs::write(out.join("compiler.rs"), printed)?)
}

/// The Datalog files below `folder`, named as they are from the root of the repository.
fn sources(folder: &Path) -> io::Result<Vec<(String, String)>> {
    let mut found = Vec::new();
    for item in fs::read_dir(Path::new(".").join(folder))? {
        let path = folder.join(item?.file_name());
        if path.is_dir() && !path.ends_with("tests") && !path.ends_with("target") {
            found.extend(sources(&path)?);
        } else if path.extension().is_some_and(|ending| ending == "dl") {
            // A new file matters only once a known one uses it, so watching these is enough.
            println!("cargo::rerun-if-changed={}", path.display());
            found.push((format!("meta/{}", path.display()), fs::read_to_string(&path)?));
        }
    }
    found.sort();
    Ok(found)
}
