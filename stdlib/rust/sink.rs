//! Where text goes: a large buffer in front of a file, a pipe or the caller's writer.

use super::{system, Cause, Fault, Outcome};
use std::io::{ErrorKind, Write};

pub struct Sink<'a> {
    /// Append to it, and call `spill` now and then.
    pub buffer: Vec<u8>,
    target: &'a mut dyn Write,
    /// What a message calls the target.
    name: &'a str,
    /// The target is standard output, and has not yet been sent a full buffer.
    pub(super) may_widen: bool,
}

impl<'a> Sink<'a> {
    pub fn new(target: &'a mut dyn Write, name: &'a str) -> Sink<'a> {
        Sink { buffer: Vec::new(), target, name, may_widen: false }
    }

    /// Writes the buffer out if it is large.
    #[inline]
    pub fn spill(&mut self) -> Outcome<()> {
        if self.buffer.len() < 1 << 17 {
            return Ok(());
        }
        if std::mem::take(&mut self.may_widen) {
            system::widen_standard_output();
        }
        self.flush()
    }

    /// Writes the buffer out. Dropping a sink does not.
    #[inline(never)]
    pub fn flush(&mut self) -> Outcome<()> {
        let mut rest = &self.buffer[..];
        let result = loop {
            match if rest.is_empty() { self.target.flush().map(|()| 0) } else { self.target.write(rest) } {
                Ok(_) if rest.is_empty() => break Ok(()),
                Ok(0) => break Err(ErrorKind::WriteZero.into()),
                Ok(count) => rest = &rest[count..],
                Err(ref error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {
                    std::thread::sleep(std::time::Duration::from_millis(1))
                }
                Err(error) => break Err(error),
            }
        };
        self.buffer.clear();
        result.map_err(|error| write_fault(self.name, &error))
    }
}

#[cold]
pub(super) fn write_fault(name: &str, error: &std::io::Error) -> Fault {
    let cause = if error.kind() == ErrorKind::BrokenPipe { Cause::ClosedPipe } else { Cause::Run };
    Fault::of(cause, format!("cannot write {name}: {}", system::reason(error)))
}
