//! Files: how they are found, decoded and prefixed.

use crate::outcome;
use ordlog_bootstrap::Program;
use std::path::Path;

fn run(files: &[(&str, &str)], queries: &[&str]) -> Result<String, String> {
    let queries: Vec<String> = queries.iter().map(|query| query.to_string()).collect();
    outcome(Program::load_with(Path::new(files[0].0), &queries, files))
}

fn run_saved(bytes: &[u8]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.dl"), bytes).unwrap();
    outcome(Program::load(&folder.path().join("main.dl"), &[]))
}

#[test]
fn a_program_is_the_same_however_it_was_saved() {
    let text = "% größe\noutput(#\n  é\n    ü\n#).\n";
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        text.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        marked.clone().into_bytes(),
    ] {
        assert_eq!(run_saved(&bytes).unwrap(), "é\n  ü\n");
    }
    assert!(run_saved(b"p(a).\np('caf\xe9').").unwrap_err().contains("main.dl:2:7: error: the text is not UTF-8"));
}

#[test]
fn a_file_loads_once_and_its_rules_count_where_it_is_used() {
    let files = [
        ("top/main.dl", "output(1). use 'sub/a.dl'. output(4). use './b.dl'."),
        ("top/sub/a.dl", "output(2). use '../b.dl'. use '../main.dl'."),
        ("top/b.dl", "output(3)."),
    ];
    assert_eq!(run(&files, &[]).unwrap(), "1234");
}

#[test]
fn prefixes_nest_and_leave_built_ins_alone() {
    let files = [
        ("main.dl", "use 'outer.dl' as a. use 'outer.dl' as b. a::in::word(xy). length(_X) <= 0 <- _X = 1. ?- a::size(N). ?- b::size(N)."),
        ("outer.dl", "use 'inner.dl' as in. size(length(W)) <- in::word(W). output(hidden)."),
        ("inner.dl", "open word/1. word(z)."),
    ];
    assert_eq!(run(&files, &[]).unwrap(), "1\n2\n\n1\n");
}

#[test]
fn an_unknown_module_is_answered_with_the_known_ones() {
    let message = run(&[("main.dl", "use grpah as g.")], &[]).unwrap_err();
    assert!(
        message.starts_with("main.dl:1:1: error: the standard library has no module `grpah`")
            && message.contains("graph")
    );
}

#[test]
fn a_file_cannot_hold_a_copy_of_itself() {
    let files = [("main.dl", "use 'a.dl'."), ("a.dl", "\nuse 'main.dl' as again.")];
    assert_eq!(run(&files, &[]).unwrap_err(), "a.dl:2:1: error: this file would hold a copy of itself\n");
}

#[test]
fn queries_from_the_command_line_replace_all_results() {
    let files = [("main.dl", "p(1). output(a). answer(b). ?- X = 1 / 0.")];
    assert_eq!(run(&files, &["p(X)", "?- p(2)."]).unwrap(), "1\n\nfalse\n");
    assert!(run(&files, &["p(X)", "p(X"]).unwrap_err().starts_with("<query 2>:1:4: error: expected `,` or `)`"));
}
