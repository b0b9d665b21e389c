//! The parser and the reference evaluator of ordlog. Internal: use the `ordlog` crate.
//!
//! [`Program`] loads source files into a syntax tree, and reports that tree as the facts of `meta/schema.dl`.
//! [`Evaluator`] runs a program. It is the reference for what programs mean, and shares no lowering with the compiler.

mod evaluate;
mod facts;
mod load;
mod parse;
mod source;
pub mod syntax;

pub use evaluate::{run, Evaluator};
pub use facts::{Cell, RELATIONS};
pub use load::Program;
pub use source::{Excerpt, File, LoadError};

/// Gives `work` the stack that a program at the limits needs, even in a debug build on a small thread.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(6 << 20, 8 << 20, work)
}
