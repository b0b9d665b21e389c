//! A pool of threads that start when they are first needed and stay for the whole run.

use super::Outcome;
use std::any::Any;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock};
use std::thread::{self, JoinHandle};

/// More threads than this only cost memory.
const MOST_THREADS: usize = 64;
/// Rounds follow each other within microseconds, which is less than falling asleep costs.
const POLLS_BEFORE_SLEEP: usize = 4000;
/// Added to `attendance` while helpers may join the job. Nobody waits for one that the system keeps from running.
const OPEN: usize = 1 << 16;

type Job<'a> = &'a (dyn Fn(usize) + Sync);

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// What the caller and its helpers share.
#[derive(Default)]
struct Board {
    /// `None` tells the helpers to end.
    job: Mutex<Option<Job<'static>>>,
    changed: Condvar,
    jobs_posted: AtomicUsize,
    attendance: AtomicUsize,
    next_task: AtomicUsize,
    tasks: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Board {
    fn wait_until(&self, ready: &dyn Fn() -> bool) {
        for _ in 0..POLLS_BEFORE_SLEEP {
            if ready() {
                return;
            }
            std::hint::spin_loop();
        }
        let mut job = lock(&self.job);
        while !ready() {
            job = self.changed.wait(job).unwrap_or_else(|poisoned| poisoned.into_inner());
        }
    }

    fn post(&self, job: Option<Job<'static>>) {
        let mut slot = lock(&self.job);
        *slot = job;
        self.attendance.store(OPEN, Ordering::Release);
        self.jobs_posted.fetch_add(1, Ordering::Release);
        self.changed.notify_all();
    }

    fn work(&self, job: Job, first: usize) {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut task = first;
            while task < self.tasks.load(Ordering::Relaxed) {
                job(task);
                task = self.next_task.fetch_add(1, Ordering::Relaxed);
            }
        }));
        if let Err(panic) = outcome {
            *lock(&self.panic) = Some(panic);
        }
    }

    fn help(&self) {
        let mut seen = 0;
        loop {
            self.wait_until(&|| self.jobs_posted.load(Ordering::Acquire) != seen);
            seen = self.jobs_posted.load(Ordering::Acquire);
            let mut present = self.attendance.load(Ordering::Acquire);
            while present >= OPEN {
                match self.attendance.compare_exchange(present, present + 1, Ordering::AcqRel, Ordering::Acquire) {
                    Ok(_) => break,
                    Err(now) => present = now,
                }
            }
            if present < OPEN {
                continue;
            }
            let Some(job) = *lock(&self.job) else { return };
            self.work(job, self.next_task.fetch_add(1, Ordering::Relaxed));
            if self.attendance.fetch_sub(1, Ordering::AcqRel) == 1 {
                let _job = lock(&self.job);
                self.changed.notify_all();
            }
        }
    }
}

pub struct Threads {
    count: usize,
    board: Arc<Board>,
    helpers: OnceLock<Vec<JoinHandle<()>>>,
    busy: AtomicBool,
}

impl Threads {
    /// `count` includes the calling thread; 0 means one for each core.
    pub fn new(count: usize) -> Threads {
        let count = if count == 0 { thread::available_parallelism().map_or(1, |cores| cores.get()) } else { count };
        Threads {
            count: count.min(MOST_THREADS),
            board: Arc::default(),
            helpers: OnceLock::new(),
            busy: AtomicBool::new(false),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Calls `job` with each number below `count()`. The calls must not wait for each other.
    pub fn run(&self, job: &(dyn Fn(usize) -> Outcome<()> + Sync)) -> Outcome<()> {
        self.each(self.count, job)
    }

    /// Calls `job` with each number below `tasks`, and reports the fault of the lowest one that fails.
    /// A single task, and a call from inside a job, stay on the calling thread.
    pub fn each(&self, tasks: usize, job: &(dyn Fn(usize) -> Outcome<()> + Sync)) -> Outcome<()> {
        if tasks <= 1 || self.count == 1 || self.busy.swap(true, Ordering::Acquire) {
            return (0..tasks).try_for_each(job);
        }
        let (failed_task, outcome) = (AtomicUsize::new(usize::MAX), Mutex::new(Ok(())));
        self.spread(tasks, &|task| {
            if task > failed_task.load(Ordering::Relaxed) {
                return;
            }
            if let Err(fault) = job(task) {
                let mut outcome = lock(&outcome);
                if task < failed_task.fetch_min(task, Ordering::Relaxed) {
                    *outcome = Err(fault);
                }
            }
        });
        outcome.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Like `each`, with one task for each item.
    pub fn each_mut<T: Send>(
        &self,
        items: &mut [T],
        job: &(dyn Fn(usize, &mut T) -> Outcome<()> + Sync),
    ) -> Outcome<()> {
        let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
        self.each(items.len(), &|task| job(task, &mut lock(&items[task])))
    }

    fn spread(&self, tasks: usize, job: Job) {
        let board = &*self.board;
        self.helpers.get_or_init(|| self.start());
        board.tasks.store(tasks, Ordering::Relaxed);
        board.next_task.store(1, Ordering::Relaxed);
        // SAFETY: no helper calls the job after it has left `attendance`, and we wait for that below.
        board.post(Some(unsafe { std::mem::transmute::<Job, Job<'static>>(job) }));
        board.work(job, 0);
        board.attendance.fetch_sub(OPEN, Ordering::AcqRel);
        board.wait_until(&|| board.attendance.load(Ordering::Acquire) == 0);
        let panic = lock(&board.panic).take();
        self.busy.store(false, Ordering::Release);
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }

    /// If the system refuses a thread, the others do its tasks.
    fn start(&self) -> Vec<JoinHandle<()>> {
        let spawn = |_| {
            let board = Arc::clone(&self.board);
            thread::Builder::new().stack_size(8 << 20).spawn(move || board.help()).ok()
        };
        (1..self.count).map_while(spawn).collect()
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.board.post(None);
        for helper in self.helpers.take().unwrap_or_default() {
            let _ = helper.join();
        }
    }
}
