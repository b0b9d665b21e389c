//! The runtimes in the forms that the compiler prints and that builds link.

use crate::compiler::Target;
use ordlog_stdlib::{CPP, RUST, RUST_LIBRARY};

/// Rows of the compiler's input `runtime`. It prints those that a program needs.
pub type Texts = [(&'static str, String)];

/// In a linked C++ program, a line with this and its name stands for each part of the runtime.
const LINKED_PART: &str = "// Linked with the runtime's part: ";

/// For a program in one file.
pub fn whole(target: Target) -> Vec<(&'static str, String)> {
    match target {
        Target::Cpp => {
            let parts = CPP.parts.iter().map(|part| (part.name, part.after_core.to_owned()));
            parts.chain([("cpp", CPP.core.to_owned())]).collect()
        }
        Target::Rust => vec![("rust", RUST.to_owned())],
    }
}

pub fn for_library(target: Target) -> Vec<(&'static str, String)> {
    match target {
        Target::Cpp => vec![("cpp_includes", CPP.library_includes()), ("cpp_library", CPP.library_body())],
        Target::Rust => vec![("rust_library", RUST_LIBRARY.to_owned())],
    }
}

/// For a program that is linked with its `units`.
pub fn linked(target: Target) -> Vec<(&'static str, String)> {
    match target {
        Target::Cpp => {
            let parts = CPP.parts.iter().map(|part| (part.name, format!("{LINKED_PART}{}\n", part.name)));
            parts.chain([("cpp", CPP.headers.to_owned())]).collect()
        }
        Target::Rust => vec![("rust", "use ordlog_runtime::runtime;\n".to_owned())],
    }
}

/// The sources that such a program is linked with. They can be compiled at the same time.
pub fn units(target: Target, program: &str) -> Vec<String> {
    match target {
        Target::Cpp => {
            let after_headers = program.strip_prefix(CPP.headers).unwrap_or_default();
            let names: Vec<&str> = after_headers.lines().map_while(|line| line.strip_prefix(LINKED_PART)).collect();
            let parts = CPP.parts.iter().filter(|part| names.contains(&part.name)).map(|part| part.alone);
            CPP.core_halves.into_iter().chain(parts).map(String::from).collect()
        }
        Target::Rust => vec![RUST.replacen("mod runtime", "pub mod runtime", 1)],
    }
}
