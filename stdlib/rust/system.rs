//! What the runtime asks of the operating system beyond the standard library.

use std::io::{self, Write};

/// Writes to standard error. If that fails there is nobody left to tell.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The system's words for an error, as C's `strerror` gives them.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_string()
}

/// The number that follows `label` in a file of the kernel.
fn number_in(path: &str, label: &str) -> Option<usize> {
    let text = std::fs::read_to_string(path).ok()?;
    text[text.find(label)? + label.len()..].split_whitespace().next()?.parse().ok()
}

/// The bytes that this process holds, if the system tells.
pub fn resident_memory() -> Option<usize> {
    number_in("/proc/self/status", "RssAnon:").map(|kilobytes| kilobytes << 10).or_else(peak_memory)
}

#[cfg(target_os = "macos")]
fn peak_memory() -> Option<usize> {
    unsafe extern "C" {
        fn getrusage(who: i32, usage: *mut [usize; 18]) -> i32;
    }
    let mut usage = [0; 18];
    // SAFETY: the array has the size of `struct rusage`, whose fifth word is the peak in bytes.
    (unsafe { getrusage(0, &mut usage) } == 0).then_some(usage[4])
}

#[cfg(not(target_os = "macos"))]
fn peak_memory() -> Option<usize> {
    None
}

/// The bytes of the machine, or of the container if that is less.
pub fn machine_memory() -> Option<usize> {
    let machine = number_in("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10);
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    limits.iter().filter_map(|path| number_in(path, "")).chain(machine).min()
}

/// Asks for huge pages under a large array that is about to be filled, which spares most page faults.
pub fn expect_filled<T>(start: *const T, count: usize) {
    const HUGE_PAGES: i32 = 14;
    let bytes = count * std::mem::size_of::<T>();
    if bytes >= 4 << 20 {
        // Advice on whole pages keeps the mapping in one piece, so that `realloc` can still move it without copying.
        let first = start as usize & !4095;
        // SAFETY: this advice changes no contents.
        unsafe { advise(first, start as usize + bytes - first, HUGE_PAGES) }
    }
}

/// Gives the pages inside an array back to the system.
///
/// # Safety
/// The caller owns the array, and can bear any part of it turning to zeros.
pub unsafe fn discard<T>(start: *const T, count: usize) {
    const NOT_NEEDED: i32 = 4;
    const PAGE: usize = 1 << 16;
    let first = (start as usize).next_multiple_of(PAGE);
    let end = (start as usize + count * std::mem::size_of::<T>()) / PAGE * PAGE;
    if first < end {
        unsafe { advise(first, end - first, NOT_NEEDED) }
    }
}

#[cfg(target_os = "linux")]
unsafe fn advise(start: usize, bytes: usize, advice: i32) {
    unsafe extern "C" {
        fn madvise(start: *mut std::ffi::c_void, bytes: usize, advice: i32) -> i32;
    }
    unsafe { madvise(start as *mut std::ffi::c_void, bytes, advice) };
}

#[cfg(not(target_os = "linux"))]
unsafe fn advise(_start: usize, _bytes: usize, _advice: i32) {}

/// Lets a pipe on standard output hold several buffers, so that its reader can work while the next is filled.
pub fn widen_standard_output() {
    #[cfg(target_os = "linux")]
    {
        const SET_PIPE_SIZE: i32 = 1031;
        unsafe extern "C" {
            fn fcntl(descriptor: i32, command: i32, ...) -> i32;
        }
        // SAFETY: it touches no memory, and anything but a pipe refuses it.
        unsafe { fcntl(1, SET_PIPE_SIZE, 1i32 << 20) };
    }
}

/// Starts to fetch what will be read soon.
#[inline]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that the program can see, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address as *const i8, std::arch::x86_64::_MM_HINT_T0)
    };
    let _ = address;
}
