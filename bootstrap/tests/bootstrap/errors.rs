//! What the parser says about text that is no program.

use crate::{messages, refusal};
use ordlog_bootstrap::Program;

const BROKEN: &[&str] = &[
    "p(a)\nq(b).",
    "p(X) <- q(X)",
    "p(X) <- q(X) r(X).",
    "p(X) <- q(X)\n  r(X).",
    "p(X) <- .",
    "p(X) <- q(X), .",
    "p(X) <- q(X); r(X).",
    "p(X) <- q(X), X == 1.",
    "p(X) <- q(X), 1 < X < 3.",
    "p(X) <- q(X), X.",
    "p(X) <- q(X), not X = 1.",
    "p(X) <- Edge(X).",
    "p(Y) <- q(X), Y is X % 2.\nq(1).",
    "p(Y) <- q(X), Y is X // 2.",
    "// a comment\np(a).",
    "# a comment\np(a).",
    "p(a). /* open",
    "p(a, ).",
    "p(a b).",
    "p(a.",
    "p(1 +).",
    "p(@).",
    "p(.5).",
    "p(a::b).",
    "p(\u{200b}a).",
    "Edge(a, b).",
    "p('open).\nq(b).",
    "p(“a”).",
    "p('C:\\data').",
    "p('\\u{d800}').",
    "p(99999999999999999999999).",
    "p(1e999).",
    "p <X>(X) <- q(X).",
    "p<X(X) <- q(X).",
    "p<^X | Y>(X) <- q(X, Y).",
    "p[1](X) <- q(X).",
    "p(X) <- q[N, M](X).",
    "p(X) <- q[first: N](X).",
    "p(X) <- q[N(X).",
    "f(X) = 1 <- q(X).",
    "p(N) <- N = count : { q(_) }.",
    "p(N) <- N = count { X : q(X) }.",
    "p(N) <- N = sum { q(X) }.",
    "p(N) <- N = mean { X : q(X) }.",
    "p(# open\ntext.",
    "p(# <$X #) <- q(X).",
    "p(# <#Row> #).",
    "p(a, # text #).",
    "p <- q(# text #).",
    ".decl edge(x: number)\n.input edge\n.output path\n#include \"a.dl\"",
    "ordered p.",
    "ordered p/x.",
    "input p().",
    "input p(symbol).",
    "input p(a: number, string).",
    "input p(number) from data.",
    "input p(number) from ''.",
    "export p.",
    "param p = 1 + 1.",
    "param p.",
    "p <- not (a(X), b(X)).",
    "p <- q(X), X =:= 1.",
    "p(X) := q(X).",
    "?- emp(name: N).",
    "p <- q(X), X \\== 1.",
    "p(X || b) <- q(X).",
    "p(1);",
    "p <- q(X) or r(X).",
    "p <- q(X) AND r(X).",
    "p <- q(X), NOT r(X).",
    "p <- q(X), X like 'a%'.",
    "p <- q(X), X in (1, 2).",
    "p <- q(X), X is not null.",
    ":- dynamic p/1.",
    "export p/1 to p.csv.",
    "ordered p(X).",
    "SELECT name FROM emp;",
    "p(# <#q sep ,> #).",
    "p <- q(X), X => 1.",
    "p <- q(X), !.",
    "p <- q(X), ~r(X).",
    "p([1, 2]).",
    "p(X ^ 2) <- q(X).",
    "p(X ** 2) <- q(X).",
    "?- N = count(*).",
    "?- N = sum X : { q(X) }.",
    "p(X % 2) :- q(X).",
    "p<X desc>(X) <- q(X).",
    "?- p(X)[1].",
    "a(X), b(X) :- q(X).",
    "q(X) -> p(X).",
    "p(X) if q(X).",
    "p(X)?",
    "p(new york).",
    "p('it's').",
    "output p.",
    "import 'x.dl'.",
    "param Year = 1.",
    "use graph.",
    "use 'nothing.dl'.",
];

#[test]
fn messages_use_a_users_words() {
    let explain = |text: &&str| format!("{text}\n{}", messages(Program::from_text("main.dl", text).err().expect(text)));
    insta::assert_snapshot!(BROKEN.iter().map(explain).collect::<Vec<_>>().join("\n"));
}

#[test]
fn one_error_does_not_hide_the_next() {
    let text = "a(1 2).\nb('x. y', 1.5 z).\nc(# . <$> . #).\nd(1)\ne(1).\nf('open).\ng(,).\n";
    let lines: Vec<usize> = Program::from_text("main.dl", text)
        .err()
        .unwrap()
        .iter()
        .map(|error| error.place.as_ref().unwrap().line_and_column().0)
        .collect();
    assert_eq!(lines, [1, 2, 3, 4, 6, 7]);
}

#[test]
fn a_file_of_errors_gets_twenty_messages_and_a_last_word() {
    assert_eq!(Program::from_text("main.dl", &"p(,).\n".repeat(1000)).err().unwrap().len(), 21);
}

#[test]
fn the_evaluator_refuses_what_it_cannot_run() {
    let programs = [
        "p(X, Y) <- q(Z). q(1).",
        "p(_).",
        "p(N) <- N = count { q(X), X < Y }. q(1).",
        "p <- q.",
        "p(1). p(1, 2).",
        "p <- not p.",
        "p(N) <- N = count { p(_) }.",
        "p<1>(a) <- p[1](b).",
        "p<N + 1>(a) <- p[N](b).",
        "p<1>(b). p<N>(a) <- p[N](b).",
        "p(# x #) <- q(_). q(X) <- p(X).",
        "p(1). ?- p[1](X).",
        "p<a | 1>(1). ?- p[a, b | 1](X).",
        "p<a | 1>(1). p<1>(2).",
        "p(1, 2). q(1). ?- q(Y), p<Y>[1](X, _).",
        "f(1) <= 1. ?- f(X).",
        "p(1). ?- X = p(1).",
        "?- X = length(a, b).",
        "escape xml.",
        "ordered_set p/1. p(# x #).",
        "output(a, b).",
    ];
    insta::assert_snapshot!(programs.map(|text| format!("{text}\n{}\n", refusal(text))).join("\n"));
}
