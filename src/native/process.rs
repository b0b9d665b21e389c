//! Child processes that never outlive the command.

use crate::error::{Error, Result};
use crate::interrupt;
use std::os::unix::process::CommandExt;
use std::time::Duration;

/// How long a signal may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(20);

/// A running tool, to be started under an `interrupt::Delay`. If dropped early, it is killed with all that it started.
pub struct Process {
    name: String,
    handle: duct::Handle,
}

impl Process {
    pub fn start(name: &str, command: duct::Expression) -> Result<Self> {
        // A compiler driver passes no signal on to its children, so they get a process group to be killed by.
        let grouped = command.before_spawn(|command| {
            command.process_group(0);
            Ok(())
        });
        match grouped.stdin_null().stdout_capture().stderr_capture().unchecked().start() {
            Ok(handle) => Ok(Process { name: name.to_owned(), handle }),
            Err(cause) => Err(Error::system(format!("cannot run {name}: {cause}"))),
        }
    }

    /// Waits for success, and returns the standard output.
    pub fn finish(self) -> Result<Vec<u8>> {
        let name = &self.name;
        while !interrupt::pending() {
            match self.handle.wait_timeout(PATIENCE) {
                Ok(None) => {}
                Ok(Some(output)) if output.status.success() => return Ok(output.stdout.clone()),
                Ok(Some(output)) => {
                    let said = String::from_utf8_lossy(&output.stderr);
                    return Err(Error::system(format!("{name} failed ({})\n{said}", output.status).trim_end()));
                }
                Err(cause) => return Err(Error::system(format!("cannot wait for {name}: {cause}"))),
            }
        }
        Err(Error::system("interrupted"))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.handle.try_wait() {
            for leader in self.handle.pids() {
                // SAFETY: the child has not been reaped, so the group with its number is still its own.
                unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
            }
            let _ = self.handle.wait();
        }
    }
}
