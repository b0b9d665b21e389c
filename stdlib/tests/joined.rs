//! The joined runtimes compile without warnings, in every form that users get.

use ordlog_stdlib::{CPP, CPP_HEADERS, CPP_LIBRARY_BODY, CPP_LIBRARY_INCLUDES, RUST};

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
    let library = |name: &str| format!("{CPP_LIBRARY_INCLUDES}namespace {name} {{\n{CPP_LIBRARY_BODY}}}\n");
    for source in [CPP_HEADERS.to_string(), CPP.to_string(), library("one") + &library("other")] {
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
