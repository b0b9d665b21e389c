//! The one error type of the crate.

use crate::diagnostic::{self, Diagnostic};
use ordlog_bootstrap::LoadError;
use ordlog_stdlib::runtime::Fault;
use std::fmt;
use std::io;
use std::path::Path;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A fault in a program, its data or its run. It displays as the message that the `ordlog` command prints.
pub struct Error(pub(crate) Cause);

pub(crate) enum Cause {
    /// What the parser or the checks found.
    Program(Vec<Diagnostic>),
    /// Anything else: a run, a request that makes no sense, or trouble with a file or a tool.
    Fault(Fault),
}

impl Error {
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Fault::usage(message.into()).into()
    }

    pub(crate) fn system(message: impl Into<String>) -> Self {
        Fault::new(message.into()).into()
    }

    /// For `map_err`: says that ordlog could not do `action` to `path`.
    pub(crate) fn file<'a>(action: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Self + 'a {
        move |cause| Error::system(format!("cannot {action} {}: {cause}", path.display()))
    }
}

#[doc(hidden)]
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Error(Cause::Fault(fault))
    }
}

#[doc(hidden)]
impl From<Vec<LoadError>> for Error {
    fn from(errors: Vec<LoadError>) -> Self {
        Error(Cause::Program(errors.into_iter().map(Diagnostic::from).collect()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Cause::Program(diagnostics) => formatter.write_str(&diagnostic::render(diagnostics, false)),
            Cause::Fault(fault) => fault.fmt(formatter),
        }
    }
}

/// The message again, since this is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
