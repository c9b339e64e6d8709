//! Changing an index.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::program::MOST_ARGUMENTS;
use super::{Git, IndexEntry, IndexRole, Repo};
use crate::base::{Error, RepoPath, Result, disk, paths};

/// Editors poll `git status`, which holds the lock for a moment.
const LOCK_PATIENCE: Duration = Duration::from_millis(1500);

/// Changes to an index. The entries reach it together or not at all.
#[derive(Default)]
pub(crate) struct IndexChange {
    pub(crate) remove: Vec<IndexEntry>,
    pub(crate) set: Vec<IndexEntry>,
    /// Files to stage as they are on disk.
    pub(crate) add: Vec<RepoPath>,
    /// Files whose cached times are to be brought up to date.
    pub(crate) refresh: Vec<RepoPath>,
}

impl IndexChange {
    fn is_empty(&self) -> bool {
        self.remove.is_empty() && self.set.is_empty() && self.add.is_empty() && self.refresh.is_empty()
    }
}

impl Repo {
    /// Waits briefly for other Git commands to let go of `index`. The commit that runs this hook keeps its lock until
    /// the hook ends, so it is not waited for.
    pub(crate) fn await_unlocked(&self, index: &Path) -> Result<()> {
        if self.role(index) == IndexRole::Held {
            return Ok(());
        }
        let (lock, started): (PathBuf, _) = (index.with_added_extension("lock"), Instant::now());
        while disk::exists(&lock) {
            if started.elapsed() > LOCK_PATIENCE {
                let hint =
                    format!("wait for the other Git command to end; if none is running, delete {}", lock.display());
                return Err(Error::new("the Git index is locked").hint(hint));
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(())
    }

    /// A call of `git` that writes `index`, made ready once that is safe.
    fn changing(&self, index: &Path, args: &[&str]) -> Result<Git> {
        self.await_unlocked(index)?;
        self.check_commit_is_alive()?;
        Ok(self.git(args).env("GIT_INDEX_FILE", index).uninterruptible())
    }

    /// `git mv`, which moves the staged blob as it is and never replaces a file.
    pub(crate) fn mv(&self, from: &str, to: &str) -> Result<()> {
        self.changing(&self.index, &["--literal-pathspecs", "mv", "--", from, to])?.bytes().map(drop)
    }

    /// Stores `bytes` as a blob, through no filter.
    pub(crate) fn write_blob(&self, bytes: &[u8]) -> Result<String> {
        let through_libgit2 = self.libgit2(|repository| Ok(repository.blob(bytes)?.to_string()));
        match through_libgit2 {
            Some(id) => Ok(id),
            None => self.git(&["hash-object", "-w", "--no-filters", "--stdin"]).input(bytes.to_vec()).text(),
        }
    }

    pub(crate) fn change_index(&self, index: &Path, change: &IndexChange) -> Result<()> {
        let make = |file: &Path| {
            self.intend(file, change.set.iter().filter(|entry| entry.intent_to_add))?;
            self.write_entries(file, change)?;
            // Git refreshes file times by itself sooner or later, so that is no reason to fail.
            let _ = self.refresh(file, &change.refresh);
            Ok(())
        };
        if change.is_empty() {
            Ok(())
        } else if self.role(index) == IndexRole::Held {
            self.replace_held_index(index, make)
        } else {
            make(index)
        }
    }

    /// `git add -N`, for those of `entries` that are on disk.
    fn intend<'a>(&self, index: &Path, entries: impl Iterator<Item = &'a IndexEntry>) -> Result<()> {
        let is_on_disk = |path: &&RepoPath| disk::exists(&self.root.join(paths::to_os(path)));
        let files: Vec<&RepoPath> = entries.map(|entry| &entry.path).filter(is_on_disk).collect();
        if !files.is_empty() {
            let args = ["--literal-pathspecs", "add", "-N", "--force", "--pathspec-from-file=-", "--pathspec-file-nul"];
            self.changing(index, &args)?.records(files).bytes()?;
        }
        Ok(())
    }

    fn write_entries(&self, index: &Path, change: &IndexChange) -> Result<()> {
        let adding = ["-c", "core.safecrlf=false", "update-index", "--add"];
        // A name that starts with a dash would be read as an option.
        let files: Vec<String> = change.add.iter().map(|file| format!("./{file}")).collect();
        // Each call writes the whole index, so a few files go along with the entries.
        let mut along: Vec<&str> = files.iter().map(String::as_str).collect();
        if along.len() > MOST_ARGUMENTS {
            self.changing(index, &[&adding[..], &["-z", "--stdin"]].concat())?.records(along.drain(..)).bytes()?;
        }
        if change.remove.is_empty() && change.set.is_empty() && along.is_empty() {
            return Ok(());
        }
        let removals = change.remove.iter().map(|entry| (&entry.path, format!("0 {}\t{}", entry.id, entry.path)));
        let with_content = change.set.iter().filter(|entry| !entry.intent_to_add);
        let additions =
            with_content.map(|entry| (&entry.path, format!("{:o} {}\t{}", entry.mode, entry.id, entry.path)));
        let mut records: Vec<(&RepoPath, String)> = removals.chain(additions).collect();
        records.sort_by_key(|(path, _)| *path);
        self.changing(index, &[&adding[..], &along, &["-z", "--index-info"]].concat())?
            .records(records.into_iter().map(|(_, record)| record))
            .bytes()?;
        // `--index-info` drops an entry's flags.
        self.flag(index, "--skip-worktree", change.set.iter().filter(|entry| entry.skip_worktree))?;
        self.flag(index, "--assume-unchanged", change.set.iter().filter(|entry| entry.assume_unchanged))
    }

    fn flag<'a>(&self, index: &Path, flag: &str, entries: impl Iterator<Item = &'a IndexEntry>) -> Result<()> {
        let files: Vec<&RepoPath> = entries.map(|entry| &entry.path).collect();
        if !files.is_empty() {
            self.changing(index, &["update-index", flag, "-z", "--stdin"])?.records(files).bytes()?;
        }
        Ok(())
    }

    /// Brings the cached file times of at least `files` up to date.
    fn refresh(&self, index: &Path, files: &[RepoPath]) -> Result<()> {
        if files.is_empty() {
            return Ok(());
        }
        let args = if files.len() <= MOST_ARGUMENTS {
            ["--literal-pathspecs", "add", "--refresh", "--"]
                .into_iter()
                .chain(files.iter().map(RepoPath::as_str))
                .collect()
        } else {
            vec!["update-index", "-q", "--unmerged", "--ignore-submodules", "--refresh"]
        };
        self.changing(index, &args)?.ask().map(drop)
    }
}
