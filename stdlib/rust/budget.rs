//! Stops a run before it takes more memory than it may.

use super::{system, Cause, Fault, Outcome};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Whoever takes memory says so. After every few megabytes the budget asks the system what the
/// process really holds, so estimates may be rough and nobody reports what is given back.
#[derive(Default)]
pub struct Budget {
    /// 0 until it is set or first needed.
    limit: AtomicUsize,
    unchecked: AtomicUsize,
}

const STEP: usize = 2 << 20;

impl Budget {
    /// In bytes. With 0, or without this call, the limit is three quarters of the machine's memory.
    pub fn set_limit(&self, bytes: usize) {
        self.limit.store(bytes, Relaxed);
    }

    /// Announces that about `bytes` more will be taken. Threads share a counter, so call it by the block, not by the row.
    #[inline]
    pub fn grow(&self, bytes: usize) -> Outcome<()> {
        if bytes < STEP && self.unchecked.fetch_add(bytes, Relaxed) + bytes < STEP {
            return Ok(());
        }
        self.check(bytes)
    }

    /// Asks the system now whether `bytes` more would fit. It takes some microseconds.
    #[cold]
    pub fn check(&self, bytes: usize) -> Outcome<()> {
        self.unchecked.store(0, Relaxed);
        if self.limit.load(Relaxed) == 0 {
            self.set_limit(system::machine_memory().map_or(usize::MAX / 2, |bytes| (bytes / 4 * 3) >> 20 << 20));
        }
        let limit = self.limit.load(Relaxed);
        if system::resident_memory().unwrap_or(0).saturating_add(bytes) <= limit {
            return Ok(());
        }
        let (mut size, mut unit) = (limit, 0);
        while size & 1023 == 0 && unit < 4 {
            size >>= 10;
            unit += 1;
        }
        let unit = [" bytes", "K", "M", "G", "T"][unit];
        Err(Fault::of(Cause::Memory, format!("the run needs more than {size}{unit} of memory (see --max-memory)")))
    }
}
