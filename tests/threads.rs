//! Compiled programs print the same on any number of threads, and ThreadSanitizer finds no race.

mod support;

use support::{Finish, Folder};

fn agrees_with_the_evaluator(target: &str, cpp_flags: &str) {
    let folder = Folder::with(include_str!("threads.dl"));
    let expected = folder.ordlog(&["run", "main.dl"]).succeeds();
    assert!(expected.lines().count() > 200_000, "too few rows for threads to start");
    let mut build = folder.ordlog(&["build", "main.dl", "--target", target, "-o", "program"]);
    build.env("ORDLOG_CXXFLAGS", cpp_flags).succeeds();
    for threads in ["1", "2", "3", "8"] {
        let printed = folder.tool(folder.path("program"), &["-j", threads]).succeeds();
        assert!(printed == expected, "{target} differs on {threads} threads");
    }
}

#[test]
fn cpp_under_thread_sanitizer() {
    agrees_with_the_evaluator("cpp", "-O1 -fsanitize=thread");
}

#[test]
fn rust() {
    agrees_with_the_evaluator("rust", "");
}
