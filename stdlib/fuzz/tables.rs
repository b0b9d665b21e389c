//! The Rust table reader, for tables.cpp to call.

extern crate self as ordlog_stdlib;

#[path = "../tests/tables/case.rs"]
mod case;
#[path = "../rust/mod.rs"]
pub mod runtime;

use std::slice::from_raw_parts;

/// # Safety
/// Each pointer has as many bytes as its length says.
#[no_mangle]
pub unsafe extern "C" fn expect_in_rust(
    case: *const u8,
    case_length: usize,
    block_bytes: usize,
    expected: *const u8,
    expected_length: usize,
) {
    let answer = case::read(from_raw_parts(case, case_length), block_bytes, &runtime::Threads::new(1));
    let expected = std::str::from_utf8(from_raw_parts(expected, expected_length)).expect("C++ answers in UTF-8");
    assert_eq!(answer.as_deref(), Some(expected));
}
