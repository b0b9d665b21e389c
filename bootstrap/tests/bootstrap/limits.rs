//! Up to a limit a program runs, on a test thread's small stack; past it, the refusal names the limit and the line.

use crate::{outcome, printed, refusal};
use ordlog_bootstrap::Program;
use std::path::Path;

/// `program` makes a program of a given size, which at the limit prints `expected`.
#[track_caller]
fn check(limit: usize, program: impl Fn(usize) -> String, expected: &str) {
    assert_eq!(printed(&program(limit)), expected);
    for size in [limit + 1, 5 * limit] {
        let message = refusal(&format!("\n{}", program(size)));
        assert!(message.starts_with("main.dl:2:") && message.contains(&format!("more than {limit} ")), "{message}");
    }
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn nesting() {
    check(200, |depth| format!("?- X = {}1{}.", "(".repeat(depth), ")".repeat(depth)), "1\n");
    check(200, |depth| format!("?- X = {}1{}.", "abs(".repeat(depth), ")".repeat(depth)), "1\n");
    let aggregates = |depth: usize| format!("p(1). ?- {}1{} = X.", "sum { 1 : p(".repeat(depth), ") }".repeat(depth));
    assert_eq!(printed(&aggregates(99)), "1\n");
    assert!(refusal(&aggregates(5000)).contains("more than 200 deep"));
}

#[test]
fn operations() {
    check(1000, |count| format!("?- X = 0{}.", " + 1".repeat(count)), "1000\n");
    check(1000, |count| format!("?- Y = 1, X = {}Y.", "-".repeat(count)), "1\t1\n");
    check(1000, |count| format!("f(1) <= 1. ?- X = f(1){}.", " ++ f(1)".repeat(count - 2)), &("1".repeat(999) + "\n"));
    assert_eq!(printed(&format!("?- X = length(a{}).", " ++ a".repeat(20_000))), "20001\n");
}

#[test]
fn arity() {
    let ones = |count| list(count, ", ", |_| "1".into());
    check(100, |count| format!("p({0}). ?- p({0}).", ones(count)), "true\n");
    check(100, |count| format!("p<{0} | {0}>(a). ?- p[{0} | 1](X).", ones(count)), "a\n");
    check(100, |count| format!("open p/{count}."), "");
    assert!(refusal("open p/99999999999999999999999.").contains("limit on arity"));
}

#[test]
fn literals() {
    check(
        100,
        |count| format!("p(1). p(X0) <- {}. ?- p(X).", list(count, ", ", |index| format!("p(X{index})"))),
        "1\n",
    );
}

#[test]
fn depth_and_number_of_files() {
    let load = |count: usize, text: &dyn Fn(usize) -> String| {
        let files: Vec<_> = (0..=count)
            .map(|n| (format!("{n}.dl"), if n < count { text(n + 1) } else { "?- 1 = 1.".into() }))
            .collect();
        let memory: Vec<_> = files.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect();
        outcome(Program::load_with(Path::new("0.dl"), &[], &memory))
    };
    let chain = |next: usize| format!("use '{next}.dl'.");
    assert_eq!(load(100, &chain).unwrap(), "true\n");
    assert!(load(101, &chain).unwrap_err().starts_with("100.dl:1:1: error: files use each other more than 100 deep"));
    let doubling = |next: usize| format!("use '{next}.dl' as a. use '{next}.dl' as b.");
    assert!(load(30, &doubling).unwrap_err().contains("more than 10000 files"));
}

#[test]
fn many_facts_and_a_long_chain_of_predicates() {
    let facts = list(20_000, " ", |index| format!("p({index}, 'é{index}')."));
    assert_eq!(printed(&format!("{facts} ?- N = count {{ p(_, _) }}.")), "20000\n");
    let rules = list(5000, "\n", |index| format!("p{}(X) <- p{index}(X).", index + 1));
    assert_eq!(printed(&format!("p0(1). {rules} ?- p5000(X).")), "1\n");
}

#[test]
fn deep_splices_and_deep_references() {
    let splices = "n<N |>(#.<#n(N + 1)>#) <- between(1, 50000, N). output(#<#n(1)>#).";
    assert_eq!(printed(splices), ".".repeat(50_000));
    let references = "ordered n/1. n(1). n(N + 1) <- n(N), N < 20000. ?- n[Row, last](N).";
    assert_eq!(printed(references), "20000\t20000\n");
}
