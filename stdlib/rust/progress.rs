//! What a run tells about itself on standard error: how far it is, and where its time went.

use super::system::tell;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A line that appears on a terminal after a second, and vanishes when this is dropped.
/// A thread draws it, so that it also appears during one long round. The default one never shows.
#[derive(Default)]
pub struct Progress {
    shown: Option<(Arc<Figures>, JoinHandle<()>)>,
}

#[derive(Default)]
struct Figures {
    numbers: [AtomicUsize; 4],
    fresh: AtomicBool,
    done: AtomicBool,
}

impl Progress {
    pub fn new() -> Progress {
        if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
            return Progress::default();
        }
        let figures = Arc::new(Figures::default());
        let shared = figures.clone();
        Progress { shown: thread::Builder::new().spawn(move || shared.draw()).ok().map(|thread| (figures, thread)) }
    }

    /// Whether new figures are wanted. It is cheap enough to ask in every round.
    #[inline]
    pub fn due(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| !shown.0.fresh.load(Relaxed))
    }

    /// Sets the figures; `stratum` counts from 1. Call it when a stratum starts, and whenever it is `due`.
    pub fn show(&self, stratum: usize, strata: usize, round: usize, facts: usize) {
        if let Some((figures, _)) = &self.shown {
            figures
                .numbers
                .iter()
                .zip([stratum, strata, round, facts])
                .for_each(|(cell, number)| cell.store(number, Relaxed));
            figures.fresh.store(true, Relaxed);
        }
    }
}

impl Figures {
    fn draw(&self) {
        let start = Instant::now();
        let mut drawn = false;
        loop {
            thread::park_timeout(Duration::from_millis(100));
            if self.done.load(Relaxed) {
                return tell(if drawn { "\x1b[K" } else { "" });
            }
            if start.elapsed().as_secs() >= 1 {
                let [stratum, strata, round, facts] = [0, 1, 2, 3].map(|index| self.numbers[index].load(Relaxed));
                // The cursor waits at the start of the line, so that a warning overwrites it.
                tell(&format!("stratum {stratum} of {strata}, round {round}, {facts} facts\x1b[K\r"));
                drawn = true;
            }
            self.fresh.store(false, Relaxed);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((figures, thread)) = self.shown.take() {
            figures.done.store(true, Relaxed);
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

/// What one join plan of a rule has cost.
#[derive(Clone, Copy, Debug)]
pub struct Timing<'a> {
    pub place: &'a str,
    pub predicate: &'a str,
    pub seconds: f64,
    pub rounds: usize,
    pub facts: usize,
}

/// Prints the table of `--profile`, slowest first. The plans of one rule make one line.
pub fn print_profile(timings: &mut [Timing<'_>]) {
    timings.sort_by_key(|timing| (timing.place, timing.predicate));
    let rules = timings.chunk_by(|one, other| (one.place, one.predicate) == (other.place, other.predicate));
    let merge = |plans: &[Timing<'_>]| {
        let seconds: f64 = plans.iter().map(|plan| plan.seconds).sum();
        let rounds = plans.iter().map(|plan| plan.rounds).max().unwrap_or(0);
        let facts: usize = plans.iter().map(|plan| plan.facts).sum();
        (seconds, format!("{seconds:9.3} {rounds:9} {facts:12}  {}: {}\n", plans[0].place, plans[0].predicate))
    };
    let mut lines: Vec<(f64, String)> = rules.map(merge).collect();
    lines.sort_by(|one, other| other.0.total_cmp(&one.0));
    tell(&lines.iter().fold("  seconds    rounds        facts  rule\n".to_string(), |text, line| text + &line.1));
}
