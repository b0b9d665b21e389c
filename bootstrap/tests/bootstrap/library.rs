//! The evaluator with rows from memory.

use ordlog_bootstrap::{Cell, Evaluator, Program};
use ordlog_stdlib::runtime::Options;

fn evaluator(text: &str) -> Evaluator {
    Evaluator::new(&Program::from_text("main.dl", text).unwrap()).unwrap()
}

#[test]
fn rows_and_parameters_go_in_and_exports_come_out() {
    let mut evaluator = evaluator(
        "ordered sale/2. input sale(string, number?). input banned(string). param above = 0.
         big(Shop, Amount) <- sale(Shop, Amount), is_number(Amount), above(Limit), Amount > Limit, not banned(Shop).
         export big/2. output(count { sale(_, _) }).",
    );
    evaluator.give("banned").unwrap();
    for amount in [Cell::Double(2.5), Cell::Integer(1), Cell::Double(1.0), "nil".into()] {
        evaluator.add_row("sale", &["a".into(), amount]).unwrap();
    }
    assert!(evaluator.rows("big").is_none());
    for (above, amounts) in [(0, vec![Cell::Integer(1), Cell::Double(2.5)]), (2, vec![Cell::Double(2.5)])] {
        evaluator.set("above", Cell::Integer(above)).unwrap();
        evaluator.evaluate(&Options::default()).unwrap();
        assert_eq!(evaluator.rows("big").unwrap().map(|row| row[1]).collect::<Vec<_>>(), amounts);
    }
    let mut printed = Vec::new();
    evaluator.print(&mut printed).unwrap();
    assert_eq!(printed, b"4");
}

#[test]
fn rows_and_parameters_that_do_not_fit_are_refused() {
    let mut evaluator = evaluator("input n(number). param p = a.");
    let refusals = [
        evaluator.add_row("m", &[Cell::Integer(1)]),
        evaluator.add_row("n", &[]),
        evaluator.add_row("n", &["nil".into()]),
        evaluator.add_row("n", &[Cell::Double(f64::NAN)]),
        evaluator.set("q", "a".into()),
        evaluator.set("p", Cell::Integer(1)),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"));
}

#[test]
fn runaway_recursion_is_stopped_and_named() {
    let options = Options { max_memory: 1 << 20, ..Options::default() };
    for text in ["n(0).\nn(X + 1) <- n(X). ?- n(1).", "n(a) <= 0.\nn(a) <= n(a) - 1. ?- n(a) = 1."] {
        let message = evaluator(text).evaluate(&options).unwrap_err().to_string();
        assert!(message.starts_with("main.dl:2:1: error: n keeps growing"), "{message}");
    }
}
