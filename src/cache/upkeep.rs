//! Looking over the whole cache, and removing from it.

use std::collections::HashSet;

use super::entry_name::EntryName;
use super::{Cache, FOLDERS};
use crate::base::{Result, STORE, lock};
use crate::git::IndexChange;
use crate::workspace::Workspace;

/// One entry file.
pub(crate) struct Stored {
    /// Relative to the store.
    pub(crate) file: String,
    /// `None` if the file is not named as an entry is.
    pub(crate) key: Option<EntryName>,
    pub(crate) bytes: u64,
    /// Whether it is about an image that is no part of the repository, and so is kept out of the store.
    pub(crate) is_private: bool,
}

impl Stored {
    /// Whether it is about the bytes with one of these hashes.
    pub(crate) fn is_about(&self, hashes: &HashSet<&str>) -> bool {
        self.key.as_ref().is_some_and(|entry_name| hashes.contains(entry_name.sha256.as_str()))
    }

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
        let copies = |file: &String| {
            let stored = |bytes: u64, is_private: bool| Stored {
                file: file.clone(),
                key: EntryName::parse(file),
                bytes,
                is_private,
            };
            let shared = self.storage.size(file).map(|bytes| stored(bytes, false));
            [shared, self.storage.private_size(file).map(|bytes| stored(bytes, true))]
        };
        lock(&self.files).iter().flat_map(copies).flatten().collect()
    }

    /// What is wrong with an entry, if anything is.
    pub(crate) fn problem(&self, stored: &Stored) -> Option<String> {
        // A damaged private entry fails its checksum, and is simply a miss.
        if stored.is_private {
            return None;
        }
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

    /// Deletes entries, and stages the deletion of the tracked ones.
    pub(crate) fn remove(&self, entries: &[Stored]) -> Result<()> {
        if let Some(repo) = &self.workspace.repo {
            let gone: HashSet<String> = entries.iter().filter(|stored| !stored.is_private).map(Stored::path).collect();
            let remove =
                repo.entries(&repo.index)?.into_iter().filter(|entry| gone.contains(entry.path.as_str())).collect();
            repo.change_index(&repo.index, &IndexChange { remove, ..IndexChange::default() })?;
        }
        for Stored { file, is_private, .. } in entries {
            if *is_private { self.storage.remove_private(file)? } else { self.storage.remove(file)? }
        }
        self.remove_bare_scaffold()
    }
}
