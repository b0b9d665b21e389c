//! The files and folders that a run must remove unless it succeeds, even if a signal ends it.

use std::ffi::{c_char, CString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering::SeqCst};

unsafe extern "C" {
    fn signal(number: i32, handler: usize) -> usize;
    fn kill(process: i32, number: i32) -> i32;
    fn unlink(path: *const c_char) -> i32;
    fn rmdir(path: *const c_char) -> i32;
}

/// Hang-up, interrupt and terminate.
const ENDING_SIGNALS: [i32; 3] = [1, 2, 15];
const FILE_TOO_LARGE: i32 = 25;
const DEFAULT: usize = 0;
const IGNORE: usize = 1;

/// The paths of the one litter that signals sweep. Whoever sets `BUSY` may touch them.
static WATCHED: AtomicPtr<Vec<CString>> = AtomicPtr::new(std::ptr::null_mut());
static BUSY: AtomicBool = AtomicBool::new(false);
static PENDING: AtomicI32 = AtomicI32::new(0);

pub struct Litter {
    /// A box's content, which the signal handler shares.
    paths: *mut Vec<CString>,
    /// The handlers to put back, if this litter is watched.
    earlier: Option<[usize; 3]>,
}

fn sweep(paths: &[CString]) {
    for path in paths.iter().rev() {
        // SAFETY: both take a C string, and may be called from a signal handler.
        let _ = unsafe { unlink(path.as_ptr()) == 0 || rmdir(path.as_ptr()) == 0 };
    }
}

extern "C" fn on_signal(number: i32) {
    PENDING.store(number, SeqCst);
    if !BUSY.swap(true, SeqCst) {
        // SAFETY: `BUSY` stays set, so the paths neither change nor go away before the process ends.
        unsafe {
            sweep(WATCHED.load(SeqCst).as_ref().map_or(&[], |paths| paths));
            signal(number, DEFAULT);
            kill(std::process::id() as i32, number);
        }
    }
}

impl Litter {
    /// Only a run that has the process to itself may watch signals.
    pub fn new(watch_signals: bool) -> Litter {
        let paths = Box::into_raw(Box::default());
        let watched = watch_signals && WATCHED.compare_exchange(std::ptr::null_mut(), paths, SeqCst, SeqCst).is_ok();
        // SAFETY: the handler does only what a handler may.
        let watch = |number| unsafe {
            signal(FILE_TOO_LARGE, IGNORE);
            let earlier = signal(number, on_signal as extern "C" fn(i32) as usize);
            if earlier == IGNORE {
                signal(number, IGNORE);
            }
            earlier
        };
        Litter { paths, earlier: watched.then(|| ENDING_SIGNALS.map(watch)) }
    }

    /// Runs `change` on the paths. A signal that comes meanwhile takes effect afterwards.
    pub fn undisturbed<T>(&mut self, change: impl FnOnce(&mut Vec<CString>) -> T) -> T {
        let watched = self.earlier.is_some();
        while watched && BUSY.swap(true, SeqCst) {
            std::thread::yield_now();
        }
        // SAFETY: the handler keeps away while `BUSY` is set.
        let result = change(unsafe { &mut *self.paths });
        if watched {
            BUSY.store(false, SeqCst);
            if PENDING.load(SeqCst) != 0 {
                on_signal(PENDING.load(SeqCst));
            }
        }
        result
    }

    /// Remembers `path` if `make` succeeds in making it.
    pub fn make<T>(&mut self, path: &Path, make: impl FnOnce(&Path) -> std::io::Result<T>) -> std::io::Result<T> {
        let name = CString::new(path.as_os_str().as_bytes())?;
        self.undisturbed(|paths| make(path).inspect(|_| paths.push(name)))
    }
}

impl Drop for Litter {
    fn drop(&mut self) {
        let earlier = self.earlier;
        self.undisturbed(|paths| {
            sweep(paths);
            for (&number, &handler) in ENDING_SIGNALS.iter().zip(earlier.iter().flatten()) {
                WATCHED.store(std::ptr::null_mut(), SeqCst);
                // SAFETY: this is the handler that was there before.
                unsafe { signal(number, handler) };
            }
        });
        // SAFETY: the box is ours, and the handler no longer knows it.
        drop(unsafe { Box::from_raw(self.paths) });
    }
}
