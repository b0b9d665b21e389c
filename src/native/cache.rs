//! Built files, named by a hash of all that went into them.
//!
//! An entry is made in a scratch folder and renamed into place, and never changes afterwards.
//! So any number of runs can share the cache without locks, and it may be deleted at any time between runs.

use crate::error::{Error, Result};
use sha2::{Digest, Sha256};
use std::env;
use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use tempfile::TempDir;

/// Beyond this many bytes, the entries that were used longest ago go.
const CAPACITY: u64 = 512 << 20;
/// An entry used this recently stays, since another run may be about to link or start it.
const IN_USE: Duration = Duration::from_secs(10 * 60);
/// A scratch folder this old was left by a run that was killed outright.
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

// Nothing else is ever deleted, whatever folder the user has chosen. rustc wants `lib` in front of a library.
const ENTRY: &str = "libordlog-entry-";
const SCRATCH: &str = "ordlog-scratch-";

pub struct Cache {
    folder: PathBuf,
}

/// The place of one built file, which may not exist yet.
pub struct Entry(pub PathBuf);

impl Cache {
    pub fn open() -> Result<Self> {
        let setting = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        if let Some(folder) = setting("ORDLOG_CACHE") {
            return Cache::at(folder);
        }
        let caches = setting("XDG_CACHE_HOME").or_else(|| Some(setting("HOME")?.join(".cache")));
        match caches.map(|caches| Cache::at(caches.join("ordlog"))) {
            Some(Ok(cache)) => Ok(cache),
            _ => Cache::temporary(),
        }
    }

    fn at(folder: PathBuf) -> Result<Self> {
        let folder = std::path::absolute(&folder).map_err(Error::file("find the cache", &folder))?;
        let made = DirBuilder::new().recursive(true).mode(0o700).create(&folder);
        made.and_then(|()| tempfile::tempfile_in(&folder)).map_err(Error::file("write to the cache", &folder))?;
        Ok(Cache { folder })
    }

    /// For an account with no home to write to. We run what we find here, so nobody else may write to it.
    fn temporary() -> Result<Self> {
        // SAFETY: `geteuid` cannot fail, and touches no memory.
        let user = unsafe { libc::geteuid() };
        let cache = Cache::at(env::temp_dir().join(format!("ordlog-cache-{user}")))?;
        match fs::symlink_metadata(&cache.folder) {
            Ok(found) if found.is_dir() && found.uid() == user && found.mode() & 0o022 == 0 => Ok(cache),
            _ => Err(Error::system(format!("{} is not private; set ORDLOG_CACHE", cache.folder.display()))),
        }
    }

    pub fn entry(&self, ingredients: &[&str], ending: &str) -> Entry {
        let mut hash = Sha256::new();
        for ingredient in ingredients {
            hash.update(ingredient.len().to_le_bytes());
            hash.update(ingredient);
        }
        let digits: String = hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        Entry(self.folder.join(format!("{ENTRY}{digits}{ending}")))
    }

    /// A folder to build in, on the same file system as the entries.
    pub fn scratch(&self) -> Result<TempDir> {
        TempDir::with_prefix_in(SCRATCH, &self.folder).map_err(Error::file("write to the cache", &self.folder))
    }

    /// Brings the cache back to its capacity. What fails here is tried again after the next build.
    pub fn trim(&self) {
        let mut entries = Vec::new();
        for item in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let Ok(metadata) = item.metadata() else { continue };
            let age = metadata.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default();
            let name = item.file_name().to_string_lossy().into_owned();
            if name.starts_with(ENTRY) {
                entries.push((age, metadata.len(), item.path()));
            } else if name.starts_with(SCRATCH) && age > ABANDONED {
                let _ = fs::remove_dir_all(item.path());
            }
        }
        entries.sort();
        let mut total = 0;
        for (age, size, path) in entries {
            total += size;
            if total > CAPACITY && age > IN_USE {
                let _ = fs::remove_file(path);
            }
        }
    }
}

impl Entry {
    /// Whether it has been built; if so, it now counts as recently used.
    pub fn claim(&self) -> bool {
        File::open(&self.0).is_ok_and(|file| {
            let _ = file.set_modified(SystemTime::now());
            file.metadata().is_ok_and(|metadata| metadata.len() > 0)
        })
    }

    /// Moves a finished file in, unless another run was quicker.
    pub fn fill(&self, built: &Path) -> Result<()> {
        if self.claim() {
            return Ok(());
        }
        let flushed = File::open(built).and_then(|file| file.sync_all());
        flushed.and_then(|()| fs::rename(built, &self.0)).map_err(Error::file("write", &self.0))
    }
}
