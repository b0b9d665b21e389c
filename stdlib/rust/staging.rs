//! Files that are written under other names, and take their places together when the run has succeeded.

use super::interner::Interner;
use super::litter::Litter;
use super::sink::write_fault;
use super::{show_text, Budget, Fault, Outcome, Sink};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::io::IntoRawFd;
use std::path::{Path, PathBuf};

pub struct Staging<'a> {
    folder: &'a Path,
    budget: &'a Budget,
    litter: Litter,
    /// The paths of `files` under the folder, to find one that comes twice.
    taken: Interner,
    files: Vec<Staged>,
    /// The folder of the last file, which is known to be sound.
    last_parent: Option<PathBuf>,
    attempts: usize,
}

struct Staged {
    target: PathBuf,
    temporary: PathBuf,
    site: usize,
}

fn shown(path: &Path) -> String {
    format!("'{}'", path.display().to_string().replace(|letter: char| letter.is_ascii_control(), "?"))
}

fn refusal(name: &str, reason: &str) -> Fault {
    Fault::new(format!("cannot write {name}: {reason}"))
}

/// What is at `path`, which must be a folder or a plain file as `is_folder` says, or nothing.
fn inspect(path: &Path, is_folder: bool, target: &Path) -> Outcome<Option<Metadata>> {
    let problem = match fs::symlink_metadata(path) {
        Err(ref error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(write_fault(&shown(target), &error)),
        Ok(ref found) if found.is_symlink() => "is a symbolic link, which could lead out of the output folder",
        Ok(ref found) if is_folder && !found.is_dir() => "is not a folder",
        Ok(ref found) if !is_folder && !found.is_file() => "is not a plain file",
        Ok(found) => return Ok(Some(found)),
    };
    Err(refusal(&shown(target), &format!("{} {problem}", if is_folder { shown(path) } else { "it".to_string() })))
}

/// Some file systems report a failed write only here.
fn close(file: File) -> io::Result<()> {
    unsafe extern "C" {
        fn close(descriptor: i32) -> i32;
    }
    // SAFETY: the file has given its descriptor up.
    if unsafe { close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

impl<'a> Staging<'a> {
    pub fn new(folder: &'a Path, budget: &'a Budget, watch_signals: bool) -> Staging<'a> {
        let (litter, taken) = (Litter::new(watch_signals), Interner::new(1 << 30, "files"));
        Staging { folder, budget, litter, taken, files: Vec::new(), last_parent: None, attempts: 0 }
    }

    /// Stages the file `path` under the folder, with what `fill` writes.
    pub fn write(
        &mut self,
        path: &str,
        site: usize,
        fill: &mut dyn FnMut(&mut Sink<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        let relative = self.admit(path)?;
        let target = self.folder.join(&relative);
        let name = shown(&target);
        let failed = |error| write_fault(&name, &error);
        let parent = self.make_parent(&relative, &target)?;
        let earlier = inspect(&target, false, &target)?;
        let (temporary, mut file) = loop {
            self.attempts += 1;
            let temporary = parent.join(format!(".ordlog-{}-{}.new", std::process::id(), self.attempts));
            match self.litter.make(&temporary, |path| File::create_new(path)) {
                Err(ref error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => break (temporary, made.map_err(failed)?),
            }
        };
        if let Some(earlier) = earlier {
            // A private file stays private, where the file system has permissions.
            let _ = file.set_permissions(earlier.permissions());
        }
        let mut sink = Sink::new(&mut file, &name);
        fill(&mut sink)?;
        sink.flush()?;
        close(file).map_err(failed)?;
        self.files.push(Staged { target, temporary, site });
        Ok(())
    }

    /// The path without needless parts, if it is new and stays under the folder.
    fn admit(&self, path: &str) -> Outcome<String> {
        let relative = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/");
        let reason = if path.starts_with('/') || path.split('/').any(|part| part == "..") {
            "a path must stay under the output folder (-D), so it cannot start with / or hold .."
        } else if path.contains('\0') || matches!(path.rsplit('/').next(), Some("" | ".")) {
            "it is not the name of a file"
        } else if (self.taken.intern(relative.as_bytes(), self.budget)? as usize) < self.files.len() {
            "two results have this path"
        } else {
            return Ok(relative);
        };
        Err(refusal(&show_text(path), reason))
    }

    /// Makes the folders above a file. The output folder is the user's choice, so only it may be reached by links.
    fn make_parent(&mut self, relative: &str, target: &Path) -> Outcome<PathBuf> {
        let parent = target.parent().unwrap_or(self.folder).to_path_buf();
        if self.last_parent.as_ref() == Some(&parent) {
            return Ok(parent);
        }
        let outer = self.folder.components().count();
        let inner = Path::new(relative).components().take(relative.matches('/').count());
        let mut path = PathBuf::new();
        for (depth, part) in self.folder.components().chain(inner).enumerate() {
            path.push(part);
            if !if depth < outer { path.exists() } else { inspect(&path, true, target)?.is_some() } {
                match self.litter.make(&path, |path| fs::create_dir(path)) {
                    // Another run may have made it meanwhile.
                    Err(ref error) if !path.is_dir() => return Err(write_fault(&shown(target), error)),
                    _ => {}
                }
            }
        }
        self.last_parent = Some(parent.clone());
        Ok(parent)
    }

    /// Refuses a file whose place has become the folder of a later one.
    pub fn check(&self) -> Outcome<()> {
        for file in &self.files {
            inspect(&file.target, false, &file.target).map_err(|fault| fault.or_at(file.site))?;
        }
        Ok(())
    }

    /// Moves every file into its place. If one cannot go there, the earlier files come back.
    pub fn commit(mut self) -> Outcome<()> {
        let files = &self.files;
        let backup = |file: &Staged| file.temporary.with_extension("old");
        self.litter.undisturbed(|litter| {
            let mut existed = Vec::new();
            let mut outcome = Ok(());
            for file in files {
                let kept = fs::hard_link(&file.target, backup(file));
                if let Err(error) = fs::rename(&file.temporary, &file.target) {
                    let _ = fs::remove_file(backup(file));
                    outcome = Err(write_fault(&shown(&file.target), &error).or_at(file.site));
                    break;
                }
                existed.push(!kept.is_err_and(|error| error.kind() == ErrorKind::NotFound));
            }
            for (file, &existed) in files.iter().zip(&existed) {
                let _ = match (outcome.is_ok(), existed) {
                    (true, true) => fs::remove_file(backup(file)),
                    (true, false) => Ok(()),
                    (false, true) => fs::rename(backup(file), &file.target),
                    (false, false) => fs::remove_file(&file.target),
                };
            }
            if outcome.is_ok() {
                litter.clear();
            }
            outcome
        })
    }
}
