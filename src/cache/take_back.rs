//! Taking back what a run has recorded, when it fails or is undone.

use std::collections::HashSet;
use std::fs;

use super::staging::has_entries;
use super::storage::SCAFFOLD;
use super::{Author, Cache, CacheChanges, FOLDERS, entry};
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, RepoPath, Result, STORE, paths};
use crate::git::{IndexChange, IndexEntry};
use crate::workspace::Location;

impl Cache {
    /// Takes back a run that has failed. The entries that it has written become previews, without its `changes`.
    pub(crate) fn withdraw(&self, changes: &CacheChanges) -> Result<()> {
        let index: Vec<IndexEntry> = self.workspace.staged()?;
        let in_index = |file: &str| IndexEntry::find(&index, &paths::join(STORE, file));
        for (file, change) in &changes.0 {
            self.revert(file, change, in_index(file).is_some())?;
        }
        if self.workspace.repo.is_some() && !self.is_shared() {
            for file in &self.storage.written() {
                self.unpublish(file, in_index(file))?;
            }
        }
        self.remove_bare_scaffold()
    }

    /// Takes back a run that had `staged` these files, moved the images with these `hashes`, and recorded these `choices`.
    /// The files are unstaged by now, and the work tree follows. A model's answers were costly, and what people chose
    /// before the run cannot be asked for again, so both live on as previews.
    pub(crate) fn forget_run(&self, staged: &[RepoPath], hashes: &HashSet<&str>, choices: &CacheChanges) -> Result<()> {
        let index: Vec<IndexEntry> = self.workspace.staged()?;
        let staged_paths: HashSet<&str> = staged.iter().map(RepoPath::as_str).collect();
        for stored in self.list() {
            let is_builtin = stored.key.as_ref().is_some_and(|entry_name| entry_name.author == Author::builtin());
            let in_index: Option<&IndexEntry> = IndexEntry::find(&index, &stored.path());
            let was_staged = !stored.is_private && staged_paths.contains(stored.path().as_str());
            if was_staged {
                self.unpublish(&stored.file, in_index)?;
            }
            // The builtin namer's entries go, so that it reads the page again. They are also found by the image's hash,
            // since a run stages none outside Git, for an ignored image, or where the store is ignored.
            let is_of_run = stored.is_about(hashes) && stored.is_private == self.storage.is_private(&stored.file);
            if !is_builtin || !(was_staged || is_of_run) {
                continue;
            }
            self.storage.remove_local(&stored.file)?;
            if !stored.is_private && in_index.is_none() && !self.is_shared() {
                self.storage.remove(&stored.file)?;
            }
        }
        for (file, change) in &choices.0 {
            let in_index: Option<&IndexEntry> = IndexEntry::find(&index, &paths::join(STORE, file));
            let in_git: Vec<u8> = self.staged_bytes(in_index)?.unwrap_or_default();
            let is_committed = entry::values(&in_git).iter().any(|line| change.added.contains(line));
            if !is_committed {
                self.revert(file, change, in_index.is_some())?;
            }
        }
        self.restage_scaffold(staged, &index)?;
        self.remove_bare_scaffold()
    }

    fn staged_bytes(&self, in_index: Option<&IndexEntry>) -> Result<Option<Vec<u8>>> {
        let read = |entry: &IndexEntry| {
            let blob = self.workspace.read(&entry.path, &Location::Blob(entry.id.clone()), SMALL_FILE_BYTES);
            blob.doing("read the staged", &paths::to_os(&entry.path))
        };
        in_index.map(read).transpose()
    }

    /// Makes a file of the store what it is in the index. What it held stays on this machine.
    fn unpublish(&self, file: &str, in_index: Option<&IndexEntry>) -> Result<()> {
        let held: Vec<u8> = self.storage.read(file).unwrap_or_default();
        self.storage.remove_local(file)?;
        match self.staged_bytes(in_index.filter(|entry| !entry.skip_worktree))? {
            Some(staged) => disk::write(&self.storage.path_in_store(file), &staged, Durability::Lazy)?,
            None => self.storage.remove(file)?,
        }
        if held.is_empty() || self.storage.read(file).is_ok_and(|now| now == held) {
            return Ok(());
        }
        self.storage.write_local(file, &held)
    }

    /// The first run that is `staged` brings the files that every entry needs. They stay while Git has another run's entries.
    fn restage_scaffold(&self, staged: &[RepoPath], index: &[IndexEntry]) -> Result<()> {
        let Some(repo) = &self.workspace.repo else { return Ok(()) };
        if !has_entries(index) {
            return Ok(());
        }
        let is_lacking = |file: &&RepoPath| {
            paths::folder(file) == STORE && IndexEntry::find(index, file).is_none() && self.workspace.has_file(file)
        };
        let add: Vec<RepoPath> = staged.iter().filter(is_lacking).cloned().collect();
        repo.change_index(&repo.index, &IndexChange { add, ..IndexChange::default() })
    }

    /// Deletes the files that come with the first entry, if no entry is left and no commit has them. Left untracked or staged,
    /// they would stop a pull.
    pub(super) fn remove_bare_scaffold(&self) -> Result<()> {
        let Some(repo) = &self.workspace.repo else { return Ok(()) };
        let index: Vec<IndexEntry> = self.workspace.staged()?;
        let has_own_entries = self.storage.has_stored_entries() && !self.is_shared();
        if self.workspace.store().is_symlink() || has_own_entries || has_entries(&index) {
            return Ok(());
        }
        for (name, content) in SCAFFOLD {
            let path = paths::join(STORE, name);
            let is_as_written = self.storage.read_stored(name).is_ok_and(|found| found == content.as_bytes());
            if is_as_written && repo.blob_at("HEAD", &path).is_none() {
                let remove: Vec<IndexEntry> = IndexEntry::find(&index, &path).into_iter().cloned().collect();
                repo.change_index(&repo.index, &IndexChange { remove, ..IndexChange::default() })?;
                disk::remove_if_there(&self.storage.path_in_store(name))?;
            }
        }
        if self.is_shared() {
            return Ok(());
        }
        for below in FOLDERS.iter().rev() {
            // A folder that holds anything stays, as the store itself does for the sake of its runs.
            let _ = fs::remove_dir(self.workspace.home.join(format!("{STORE}{below}")));
        }
        Ok(())
    }
}
