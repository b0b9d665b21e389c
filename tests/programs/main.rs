//! Runs every case in tests/cases, every example and every program in the docs, on all three engines.
//!
//! `cargo test --release --test programs -- WORD` runs those whose name holds the word,
//! and `ORDLOG_ENGINES=eval,cpp` leaves engines out.

mod case;
mod gather;
#[path = "../support/mod.rs"]
mod support;

use libtest_mimic::{Arguments, Trial};

fn main() -> std::process::ExitCode {
    let cases = gather::case_files().into_iter().chain(gather::examples()).chain(gather::documents());
    let trials = cases.map(|case| Trial::test(case.name.clone(), move || case.check().map_err(Into::into)));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
