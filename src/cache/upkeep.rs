//! Looking over the whole cache, and removing from it.

use std::collections::HashSet;

use super::key::Key;
use super::{Cache, FOLDERS};
use crate::base::{Result, STORE, lock};
use crate::git::IndexChange;
use crate::workspace::Workspace;

/// One entry file.
pub(crate) struct Stored {
    /// Relative to the store.
    pub(crate) file: String,
    /// `None` if the file's name is no key.
    pub(crate) key: Option<Key>,
    pub(crate) bytes: u64,
}

impl Stored {
    /// As Git lists it.
    pub(crate) fn path(&self) -> String {
        format!("{STORE}/{}", self.file)
    }
}

impl Cache {
    /// Opens the cache outside a run.
    pub(crate) fn open_alone(workspace: &Workspace) -> Result<Self> {
        Self::check(workspace)?;
        Self::open(workspace, &workspace.staged()?)
    }

    pub(crate) fn list(&self) -> Vec<Stored> {
        let stored =
            |file: &String| Some(Stored { file: file.clone(), key: Key::parse(file), bytes: self.storage.size(file)? });
        lock(&self.files).iter().filter_map(stored).collect()
    }

    /// What is wrong with an entry, if anything is.
    pub(crate) fn problem(&self, stored: &Stored) -> Option<String> {
        match self.load(&stored.file) {
            Ok(entry) => Some(format!("line {} is damaged", entry?.damaged_line?)),
            Err(problem) => Some(problem),
        }
    }

    /// Whether no run can use any of it.
    pub(crate) fn is_useless(&self, stored: &Stored) -> bool {
        self.load(&stored.file).is_err()
    }

    /// Takes the damaged lines out of the entries that have sound ones too.
    pub(crate) fn mend(&self) {
        for stored in self.list() {
            if matches!(self.load(&stored.file), Ok(Some(entry)) if entry.damaged_line.is_some()) {
                self.update(stored.file, |_| {});
            }
        }
        self.publish();
    }

    /// Whether other projects may keep their entries here too.
    pub(crate) fn is_shared(&self) -> bool {
        FOLDERS.iter().any(|below| self.workspace.home.join(format!("{STORE}{below}")).is_symlink())
    }

    /// The entries about the bytes with one of these hashes.
    pub(crate) fn about(&self, hashes: &HashSet<&str>) -> Vec<Stored> {
        let is_about = |stored: &Stored| stored.key.as_ref().is_some_and(|key| hashes.contains(key.sha256.as_str()));
        self.list().into_iter().filter(is_about).collect()
    }

    /// Deletes entries, and stages the deletion of the tracked ones.
    pub(crate) fn remove(&self, entries: &[Stored]) -> Result<()> {
        if let Some(repo) = &self.workspace.repo {
            let gone: HashSet<String> = entries.iter().map(Stored::path).collect();
            let remove =
                repo.entries(&repo.index)?.into_iter().filter(|entry| gone.contains(entry.path.as_str())).collect();
            repo.change_index(&repo.index, &IndexChange { remove, ..IndexChange::default() })?;
        }
        entries.iter().try_for_each(|stored| self.storage.remove(&stored.file))?;
        let mut files = lock(&self.files);
        entries.iter().for_each(|stored| _ = files.remove(&stored.file));
        Ok(())
    }
}
