//! Writes the files that a command line names: whole or not at all, and never over the program.

use crate::error::{Error, Result};
use crate::interrupt::{self, Delay};
use ordlog_bootstrap::Program;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

// The user's umask applies to both.
pub const TEXT: u32 = 0o666;
pub const EXECUTABLE: u32 = 0o777;

/// Refuses a destination that is a folder or a file of the program, before any work is spent on it.
pub fn check(destination: &Path, program: &Program) -> Result<()> {
    let Ok(found) = fs::metadata(destination) else { return Ok(()) };
    let name = destination.display();
    if found.is_dir() {
        return Err(Error::usage(format!("{name} is a folder; name the file to write")));
    }
    let is_destination = |source: fs::Metadata| (source.dev(), source.ino()) == (found.dev(), found.ino());
    let mut sources = program.files().iter().filter_map(|file| file.origin.as_ref());
    match found.is_file() && sources.any(|source| fs::metadata(source).is_ok_and(is_destination)) {
        true => Err(Error::usage(format!("{name} is part of the program; name another file to write"))),
        false => Ok(()),
    }
}

pub fn write(destination: &Path, content: &[u8], mode: u32) -> Result<()> {
    let written = match fs::metadata(destination) {
        // A device or a pipe must not be replaced by a file.
        Ok(found) if !found.is_file() => fs::write(destination, content),
        // Nor must the file behind /dev/stdout, to which the shell may have more to write.
        found => match follow_links(destination) {
            Place::Descriptor(descriptor) => write_to(descriptor, content, mode),
            Place::File(path) => replace(path, content, mode, found.ok()),
        },
    };
    written.map_err(Error::file("write", destination))
}

enum Place {
    Descriptor(RawFd),
    File(PathBuf),
}

/// A link keeps pointing at the new file, even if there was none.
fn follow_links(destination: &Path) -> Place {
    const MOST_LINKS: usize = 40;
    let descriptors = fs::canonicalize("/dev/fd").ok();
    let mut path = destination.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = path.with_file_name(".");
        let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
        if let Some(descriptor) =
            number.filter(|_| descriptors.is_some() && fs::canonicalize(&folder).ok() == descriptors)
        {
            return Place::Descriptor(descriptor);
        }
        let Ok(linked) = fs::read_link(&path) else { break };
        path = folder.join(linked);
    }
    Place::File(path)
}

fn write_to(descriptor: RawFd, content: &[u8], mode: u32) -> io::Result<()> {
    // SAFETY: `dup` touches no memory, and the descriptor that it gives is ours alone.
    let mut file = match unsafe { libc::dup(descriptor) } {
        -1 => return Err(io::Error::last_os_error()),
        copy => unsafe { File::from_raw_fd(copy) },
    };
    if mode == EXECUTABLE {
        keep_permissions(&file, &file.metadata()?, mode);
    }
    file.write_all(content)
}

/// A private file stays private, where the file system has permissions. Whoever may read an executable may run it.
fn keep_permissions(file: &File, earlier: &fs::Metadata, mode: u32) {
    let kept = earlier.mode() & 0o666;
    let _ = file.set_permissions(Permissions::from_mode(kept | (kept >> 2) & mode & 0o111));
}

fn replace(path: PathBuf, content: &[u8], mode: u32, earlier: Option<fs::Metadata>) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let _delay = Delay::begin();
    let permissions = Permissions::from_mode(mode);
    let mut file = tempfile::Builder::new().prefix(".ordlog-").permissions(permissions).tempfile_in(folder)?;
    if let Some(earlier) = earlier {
        keep_permissions(file.as_file(), &earlier, mode);
    }
    file.write_all(content)?;
    if interrupt::pending() {
        return Err(io::ErrorKind::Interrupted.into());
    }
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Prints to standard output. A reader that has seen enough, like `head`, is no fault.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::system(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
