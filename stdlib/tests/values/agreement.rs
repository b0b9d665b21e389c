//! The two runtimes give the same bytes and the same messages.

use crate::{awkward, calls};
use fastrand::Rng;
use ordlog_stdlib::runtime::Pool;
use std::path::Path;

/// Calls, and the kinds of their arguments as `awkward::cell` takes them.
const SIGNATURES: &[(&str, &str)] = &[
    ("negate,abs,floor,ceil,round,sqrt", "n"),
    ("add,subtract,multiply,divide,floor_divide,modulo,pow,less,less_equal,between", "nn"),
    ("pow,fixed", "nc"),
    ("is_between", "nnn"),
    ("length,trim,to_number", "s"),
    ("to_string,raw,html,json,csv,sql,shell,url,is_number,is_string", "?"),
    ("min,max,less,less_equal", "??"),
    ("pad_left,pad_right", "?c"),
    ("contains,starts_with,ends_with", "ss"),
    ("substr", "scc"),
    ("replace", "sss"),
    ("concatenate", "???"),
    ("total sum,total avg,total min,total max", "nnnn"),
    ("rows pipe,rows terminal,rows a.tsv,rows h.tsv,rows a.CSV,rows h.csv,rows a.jsonl,rows h.jsonl", "s???"),
    ("rows a.facts,rows h.facts,rows a.txt", "ss"),
];

const WORDS: &str = "-F -D -j --input --set --max-memory --profile --help -h -Fa -Dé -j2 -j0 -é -hx -x --profile=1 --set=year=1 \
    --input=edge=- --input=node=- --input=edge=a=b --set=x=1 --set==1 year= edge= 3 5000 200M 1.5gib 4KB 1iB 0 1e30 M - -- é";

fn seeded_calls() -> Vec<String> {
    let random = &mut Rng::with_seed(1);
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut calls = Vec::new();
    for _ in 0..500 {
        for (names, kinds) in SIGNATURES {
            for name in names.split(',') {
                calls.push(
                    kinds.chars().fold(name.to_string(), |call, kind| call + "\t" + &awkward::cell(random, kind)),
                );
            }
        }
        for count in [1, 2, 2, 2, 2, 3] {
            calls.push(
                (0..count).fold("options".to_string(), |call, _| call + "\t'" + words[random.usize(..words.len())]),
            );
        }
    }
    calls
}

#[test]
fn both_runtimes_answer_alike() {
    let folder = tempfile::tempdir().unwrap();
    let driver = folder.path().join("driver");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/values/driver.cpp");
    let checks = ["-fsanitize=undefined", "-fno-sanitize-recover"];
    duct::cmd!("g++", "-std=c++17", "-Wall", "-Wextra", "-Werror", checks[0], checks[1], source, "-o", &driver)
        .run()
        .unwrap();

    let mut calls = seeded_calls();
    calls.extend(crate::known::cases().map(|case| case.0));
    let answers = duct::cmd!(driver).stdin_bytes(calls.join("\n")).read().unwrap();
    assert_eq!(answers.split('\n').count(), calls.len());
    let pool = Pool::new();
    pool.budget().set_limit(1 << 30);
    for (call, answer) in calls.iter().zip(answers.split('\n')) {
        assert_eq!(calls::answer(&pool, call), answer, "Rust, then C++, for {call:?}");
    }
}
