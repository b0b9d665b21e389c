//! Programs that are large in one direction work on every engine.

mod support;

use support::{Finish, Folder, ENGINES};

const SIZE: usize = 200_000;

fn every_engine_prints(program: &str, wanted: &str) {
    let folder = Folder::with(program);
    for engine in ENGINES {
        let printed = folder.ordlog(&["run", "main.dl", "--engine", engine]).succeeds();
        assert!(printed == wanted, "{engine} printed {} bytes, not {}: {printed:.80}", printed.len(), wanted.len());
    }
}

#[test]
fn many_facts_in_the_program() {
    let facts: String = (1..=SIZE).map(|number| format!("item({number}, 'name {number}').\n")).collect();
    let program = format!("{facts}?- N = count {{ item(_, _) }}, Sum = sum {{ X : item(X, _) }}, item(N, Last).");
    every_engine_prints(&program, &format!("{SIZE}\t{}\tname {SIZE}\n", SIZE * (SIZE + 1) / 2));
}

#[test]
fn deeply_nested_splices() {
    let program = format!(
        "nest<0 |>('x').
         nest<N |>(# [<#nest(N - 1)>] #) <- between(1, {SIZE}, N).
         output(# <#nest({SIZE})> #)."
    );
    every_engine_prints(&program, &format!("{}x{}", "[".repeat(SIZE), "]".repeat(SIZE)));
}

#[test]
fn many_selective_rules_need_little_address_space() {
    let rule =
        |number| format!("r{number}(X, Y, kept) <- n(X, Y), Y + 0 = {number}. ?- r{number}(X, _, _), X < 100.\n");
    let rules: String = (1..=30).map(rule).collect();
    let folder = Folder::with(&format!("n(X, X mod 100000) <- between(1, 3000000, X).\n{rules}"));
    let wanted: Vec<String> = (1..=30).map(|number| format!("{number}\n")).collect();
    for target in ["cpp", "rust"] {
        folder.ordlog(&["build", "main.dl", "--target", target, "-o", "program"]).succeeds();
        assert_eq!(folder.tool("sh", &["-c", "ulimit -v 800000; ./program -j 2"]).succeeds(), wanted.join("\n"));
    }
}

#[test]
fn a_round_for_each_fact() {
    every_engine_prints(&format!("n(1). n(X + 1) <- n(X), X < {SIZE}. ?- N = count {{ n(_) }}."), &format!("{SIZE}\n"));
}
