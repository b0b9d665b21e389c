//! Datalog with order: rules, ranking and text output in one language.
//!
//! [`build_module`] compiles a program into your crate from `build.rs`. [`Program`] runs one that is known only at
//! run time:
//!
//! ```
//! let mut program = ordlog::Program::from_text(
//!     "pay.dl",
//!     "input staff(string, number).
//!      by_pay<^Pay>(Name) <- staff(Name, Pay).
//!      answer(Name) <- by_pay[1](Name).",
//! )?;
//! program.add("staff", &["Ann".into(), 3100.into()])?;
//! program.add("staff", &["Bob".into(), 2800.into()])?;
//! program.run()?;
//! assert_eq!(program.rows("answer")?.collect::<Vec<_>>(), [["Ann".into()]]);
//! # Ok::<(), ordlog::Error>(())
//! ```

#![warn(missing_docs)]

mod build_script;
#[doc(hidden)]
pub mod command;
mod compiler;
mod diagnostic;
mod embed;
mod error;
mod import;
mod interrupt;
mod native;
mod runtime;

pub use build_script::build_module;
pub use embed::Program;
pub use error::Error;
pub use ordlog_stdlib::embedding::Value;
