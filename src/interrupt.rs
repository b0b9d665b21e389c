//! Puts off Ctrl-C and its kin while there are temporary files or child processes to clear away.

use libc::{c_int, sighandler_t, SIGHUP, SIGINT, SIGTERM, SIG_IGN};
use std::sync::atomic::{AtomicI32, Ordering};

const SIGNALS: [c_int; 3] = [SIGINT, SIGTERM, SIGHUP];

static PENDING: AtomicI32 = AtomicI32::new(0);

extern "C" fn remember(signal: c_int) {
    PENDING.store(signal, Ordering::SeqCst);
}

/// Whether a signal waits for the end of a `Delay`.
pub fn pending() -> bool {
    PENDING.load(Ordering::SeqCst) != 0
}

/// Holds signals back, and delivers them when dropped. Declare it before what must be dropped first.
pub struct Delay([sighandler_t; SIGNALS.len()]);

impl Delay {
    pub fn begin() -> Self {
        // SAFETY: the handler only stores to an atomic.
        Delay(SIGNALS.map(|signal| unsafe {
            let earlier = libc::signal(signal, remember as extern "C" fn(c_int) as sighandler_t);
            if earlier == SIG_IGN {
                // What `nohup` ignores stays ignored.
                libc::signal(signal, SIG_IGN);
            }
            earlier
        }))
    }
}

impl Drop for Delay {
    fn drop(&mut self) {
        for (signal, earlier) in SIGNALS.into_iter().zip(self.0) {
            // SAFETY: this handler was in place before.
            unsafe { libc::signal(signal, earlier) };
        }
        let signal = PENDING.swap(0, Ordering::SeqCst);
        if signal != 0 {
            // SAFETY: raising a signal touches no memory.
            unsafe { libc::raise(signal) };
        }
    }
}
