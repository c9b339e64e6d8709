//! The indexes that a work tree has while a commit is being made.
//!
//! A plain commit is made from the real index. With `-a`, `--include` or `--patch`, Git works on a locked copy of it,
//! `index.lock`, which takes its place only if the commit goes through. With `--only` there is a temporary index besides,
//! which the commit is made from and which is then thrown away. A hook never learns how the commit ends, so a change that
//! it makes in the work tree has to reach all of them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::Repo;
use crate::base::{Error, IoContext, Result, disk};

/// What an index file is to the commit under way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IndexRole {
    /// The last commit with the named paths, under `--only`.
    Temporary,
    /// What is staged if the commit goes through: the locked copy, or the real index where there is none.
    Current,
    /// The real index behind a locked copy, which is what is staged if the commit is refused.
    Held,
}

impl Repo {
    pub(crate) fn role(&self, index: &Path) -> IndexRole {
        match self.locked_copy() {
            Some(_) if self.held_index().is_some_and(|held| held == index) => IndexRole::Held,
            Some(locked) if locked != index => IndexRole::Temporary,
            _ => IndexRole::Current,
        }
    }

    /// The index files that a change has to reach. The one that the next commit is made from comes first, and the real
    /// one last.
    pub(crate) fn indexes(&self) -> Result<Vec<PathBuf>> {
        self.check_commit_is_alive()?;
        // There is no real index before the first `git add`.
        let real = self.held_index().filter(|real| real.is_file());
        let mut files: Vec<PathBuf> =
            [Some(self.index.clone()), self.locked_copy(), real].into_iter().flatten().collect();
        files.dedup();
        Ok(files)
    }

    /// The locked copy of the real index, if the commit under way has one.
    fn locked_copy(&self) -> Option<PathBuf> {
        if self.index.extension()? != "lock" {
            return None;
        }
        let is_temporary = self.index.file_name()?.as_encoded_bytes().starts_with(b"next-index-");
        Some(if is_temporary { self.git_dir.join("index.lock") } else { self.index.clone() })
    }

    /// The real index, if the commit under way holds its lock.
    fn held_index(&self) -> Option<PathBuf> {
        Some(self.locked_copy()?.with_extension(""))
    }

    /// Fails if the commit's locked copy is not there. Writing to it then would leave a lock that nobody removes.
    pub(super) fn check_commit_is_alive(&self) -> Result<()> {
        match self.locked_copy() {
            Some(locked) if !locked.is_file() => {
                Err(Error::new("the commit has ended, or is made from an index that GIT_INDEX_FILE names")
                    .hint("run `image-namer sync` before you commit"))
            }
            _ => Ok(()),
        }
    }

    /// Lets `change` work on a copy of the held index `real`, which then takes its place.
    ///
    /// Git cannot write that index, because its lock is taken. For the same reason nobody else is writing it: the lock is
    /// the commit's, and the commit is waiting for this hook.
    pub(super) fn replace_held_index(&self, real: &Path, change: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let copy = real.with_added_extension("image-namer");
        let attempt = || {
            // A run that was killed may have left it, and no other run is at work now.
            let _ = fs::remove_file(copy.with_added_extension("lock"));
            copy_with_time(real, &copy).doing("write", &copy)?;
            change(&copy)?;
            self.check_commit_is_alive()?;
            disk::replace(&copy, real).doing("write", real)
        };
        attempt().inspect_err(|_| _ = fs::remove_file(&copy))
    }
}

/// Git distrusts the entries that are as young as the index file. With a later time it would miss edits to those files.
fn copy_with_time(from: &Path, to: &Path) -> io::Result<()> {
    fs::copy(from, to)?;
    File::options().write(true).open(to)?.set_modified(from.metadata()?.modified()?)
}
