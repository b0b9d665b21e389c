//! Values, built-ins, totals, options and row formats: right in Rust, and the same in C++.

mod agreement;
mod awkward;
mod calls;
mod known;
mod pool;
mod readers;
