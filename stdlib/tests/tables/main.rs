//! The table readers of both runtimes. `case.rs` says how a case is written.

mod agreement;
mod case;
mod round_trip;
mod untidy;

use ordlog_stdlib::runtime::table::BLOCK_BYTES;
use ordlog_stdlib::runtime::threads::Threads;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

fn driver() -> &'static Path {
    static DRIVER: OnceLock<PathBuf> = OnceLock::new();
    DRIVER.get_or_init(|| {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tables/driver.cpp");
        let driver = Path::new(env!("CARGO_TARGET_TMPDIR")).join("table-driver");
        // Test processes may run side by side, so the driver takes its place whole.
        let fresh = driver.with_extension(std::process::id().to_string());
        let compiler = std::env::var_os("CXX").unwrap_or("c++".into());
        duct::cmd!(compiler, "-std=c++17", "-Wall", "-Wextra", "-Werror", "-pthread", source, "-o", &fresh)
            .run()
            .unwrap();
        std::fs::rename(fresh, &driver).unwrap();
        driver
    })
}

fn read_in_cpp(cases: &[Vec<u8>]) -> Vec<String> {
    let framed: Vec<u8> =
        cases.iter().flat_map(|case| [format!("{}\n", case.len()).as_bytes(), case].concat()).collect();
    let output = duct::cmd!(driver()).stdin_bytes(framed).stdout_capture().run().unwrap().stdout;
    let mut rest = std::str::from_utf8(&output).expect("rows and messages are UTF-8");
    let answer = |_| {
        let (length, after) = rest.split_once('\n').unwrap();
        let answer;
        (answer, rest) = after.split_at(length.parse().unwrap());
        answer.to_string()
    };
    cases.iter().map(answer).collect()
}

/// What each case gives, which must be the same in both runtimes, for any size of blocks and any number of threads.
fn read_everywhere(cases: &[Vec<u8>]) -> Vec<String> {
    let (one, three) = (Threads::new(1), Threads::new(3));
    let answers = read_in_cpp(cases);
    for (index, (case, answer)) in cases.iter().zip(&answers).enumerate() {
        for (block_bytes, threads) in
            [(BLOCK_BYTES, &one), (index % 29 + 1, if index % 8 == 0 { &three } else { &one })]
        {
            let own = case::read(case, block_bytes, threads).unwrap();
            assert_eq!(&own, answer, "Rust, in blocks of {block_bytes}, and C++ differ on {}", case.escape_ascii());
        }
    }
    answers
}

fn case_of(declaration: &str, file: &[u8]) -> Vec<u8> {
    [declaration.as_bytes(), b"\n", file].concat()
}

fn pick<'a, T>(random: &mut fastrand::Rng, choices: &'a [T]) -> &'a T {
    &choices[random.usize(..choices.len())]
}
