//! Datalog with order.

#[doc(hidden)]
pub mod command;
mod compiler;
mod diagnostic;
mod error;
mod interrupt;
mod native;

pub use error::Error;
