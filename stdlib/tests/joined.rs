//! The joined runtimes compile without warnings, in every form that users get.

use ordlog_stdlib::{CPP, RUST};

#[test]
fn rust_is_clean_in_every_edition() {
    let folder = tempfile::tempdir().unwrap();
    for edition in ["2015", "2021", "2024"] {
        let check =
            duct::cmd!("rustc", "-", "--edition", edition, "--emit=metadata", "-Dwarnings", "--out-dir", folder.path());
        check.stdin_bytes(format!("{RUST}\nfn main() {{}}\n")).run().unwrap();
    }
}

fn check_cpp(compiler: &str) {
    let library = |name: &str| format!("{}namespace {name} {{\n{}}}\n", CPP.library_includes(), CPP.library_body());
    let whole = CPP.parts.iter().fold(CPP.core.to_string(), |text, part| text + part.after_core);
    let units = CPP.core_halves.into_iter().chain(CPP.parts.iter().map(|part| part.alone)).map(String::from);
    for source in units.chain([CPP.headers.to_string(), whole, library("one") + &library("other")]) {
        let check = duct::cmd!(compiler, "-std=c++17", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-xc++", "-");
        check.stdin_bytes(source).run().unwrap_or_else(|error| panic!("{compiler}: {error}"));
    }
}

#[test]
fn cpp_is_clean_for_gcc() {
    check_cpp("g++");
}

#[test]
fn cpp_is_clean_for_clang() {
    check_cpp("clang++");
}
