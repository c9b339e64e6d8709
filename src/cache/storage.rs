//! Where the bytes of an entry are kept.
//!
//! A new file in the work tree stops any pull that brings the same file. So only a model's answers, which scripts commit,
//! go straight into the store. All else is a preview until a run applies it, and is published then.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use super::entry_name::{EntryName, TIERS};
use super::local::{LocalEntries, entry_files};
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, Result, STORE, lock, paths};
use crate::git;
use crate::workspace::{Location, Workspace};

/// The files that a store has beside its entries, each with its content.
pub(super) const SCAFFOLD: [(&str, &str); 3] = [
    ("version", "1\n"),
    (".gitignore", "runs/\n.image-namer-tmp*\n"),
    (".gitattributes", "cache/** merge=union linguist-generated -text -filter\n"),
];

/// Files are named relative to the store, as in `cache/names/KEY.json`.
pub(super) struct Storage {
    workspace: Workspace,
    /// The blobs of files that lie outside the sparse checkout.
    sparse: HashMap<String, String>,
    /// `None` if the store is in no repository, so that nothing has to be kept out of it.
    local: Option<Local>,
    has_scaffold: Mutex<bool>,
    /// The files of the store that have been written since it was opened.
    written: Mutex<HashSet<String>>,
}

/// The entries that stay in Git's own folder on this machine.
struct Local {
    previews: LocalEntries,
    /// What is known of the images that are no part of the repository. It is never published.
    private: LocalEntries,
    /// The hashes of those images, as far as this run has met them.
    private_hashes: Mutex<HashSet<String>>,
}

impl Storage {
    /// `staged` are the entries of the index, which stand in for files outside a sparse checkout.
    pub(super) fn open(workspace: &Workspace, staged: &[git::IndexEntry]) -> Self {
        let outside = staged.iter().filter(|entry| entry.skip_worktree);
        let sparse: HashMap<String, String> = outside
            .filter_map(|entry| Some((entry.path.strip_prefix(STORE)?.strip_prefix('/')?.to_owned(), entry.id.clone())))
            .collect();
        let local = workspace.git_state_of_home().map(|state| Local {
            previews: LocalEntries::new(state.join("previews")),
            private: LocalEntries::new(state.join("private")),
            private_hashes: Mutex::default(),
        });
        Self { workspace: workspace.clone(), sparse, local, has_scaffold: Mutex::new(false), written: Mutex::default() }
    }

    /// Every file that may hold an entry. A local one may turn out to be outdated when it is read.
    pub(super) fn files(&self) -> Vec<String> {
        let mut files: Vec<String> = entry_files(&self.workspace.store()).collect();
        files.extend(self.sparse.keys().filter(|file| file.starts_with("cache/")).cloned());
        files.extend(self.local.iter().flat_map(|local| local.previews.files().chain(local.private.files())));
        files.retain(|file| file.ends_with(".json"));
        files
    }

    /// Whether there is a repository, from which some entries have to be kept.
    pub(super) fn is_in_repository(&self) -> bool {
        self.local.is_some()
    }

    pub(super) fn has_stored_entries(&self) -> bool {
        entry_files(&self.workspace.store()).next().is_some()
    }

    pub(super) fn keep_private(&self, sha256: &str) {
        if let Some(local) = &self.local {
            lock(&local.private_hashes).insert(sha256.to_owned());
        }
    }

    pub(super) fn is_private(&self, file: &str) -> bool {
        let is_among = |local: &Local| {
            let hashes = lock(&local.private_hashes);
            !hashes.is_empty() && EntryName::parse(file).is_some_and(|entry_name| hashes.contains(&entry_name.sha256))
        };
        self.local.as_ref().is_some_and(is_among)
    }

    pub(super) fn written(&self) -> Vec<String> {
        lock(&self.written).iter().cloned().collect()
    }

    pub(super) fn path_in_store(&self, file: &str) -> PathBuf {
        self.workspace.store().join(paths::to_os(file))
    }

    /// The folder whose entry stands in front of the store's `file` in this run.
    fn in_front_of(&self, file: &str) -> Option<&LocalEntries> {
        let local = self.local.as_ref()?;
        Some(if self.is_private(file) { &local.private } else { &local.previews })
    }

    pub(super) fn read(&self, file: &str) -> io::Result<Vec<u8>> {
        let stored = self.read_stored(file);
        let Some(entries) = self.in_front_of(file) else { return stored };
        entries.read(file, stored.as_deref().unwrap_or_default()).map_or(stored, Ok)
    }

    /// The size of the entry in the store, or else of its preview. `None` if there is only an outdated or a private one.
    pub(super) fn size(&self, file: &str) -> Option<u64> {
        if let Ok(found) = self.path_in_store(file).symlink_metadata() {
            return Some(found.len());
        }
        let preview = || self.local.as_ref()?.previews.read(file, b"");
        self.read_stored(file).ok().or_else(preview).map(|bytes| bytes.len() as u64)
    }

    pub(super) fn private_size(&self, file: &str) -> Option<u64> {
        self.local.as_ref()?.private.size(file)
    }

    pub(super) fn read_stored(&self, file: &str) -> io::Result<Vec<u8>> {
        disk::read(&self.path_in_store(file), SMALL_FILE_BYTES).or_else(|error| match self.sparse.get(file) {
            Some(id) => self.workspace.read(file, &Location::Blob(id.clone()), SMALL_FILE_BYTES),
            None => Err(error),
        })
    }

    /// A model's answer goes into the store, unless its image is private. All else stays on this machine.
    pub(super) fn write(&self, file: &str, entry: &[u8]) -> Result<()> {
        let is_from_model = EntryName::parse(file).is_some_and(|entry_name| entry_name.author.is_model());
        if is_from_model && !self.is_private(file) {
            self.write_stored(file, entry)
        } else {
            self.write_local(file, entry)
        }
    }

    pub(super) fn write_local(&self, file: &str, entry: &[u8]) -> Result<()> {
        let Some(entries) = self.in_front_of(file) else { return self.write_stored(file, entry) };
        entries.write(file, &self.read_stored(file).unwrap_or_default(), entry)
    }

    fn write_stored(&self, file: &str, entry: &[u8]) -> Result<()> {
        self.make_scaffold()?;
        lock(&self.written).insert(file.to_owned());
        disk::write(&self.path_in_store(file), entry, Durability::Lazy)?;
        self.remove_preview(file)
    }

    /// Moves the preview of `file` into the store, if there is one.
    pub(super) fn publish(&self, file: &str) -> Result<()> {
        let Some(local) = &self.local else { return Ok(()) };
        if self.is_private(file) {
            return Ok(());
        }
        match local.previews.read(file, &self.read_stored(file).unwrap_or_default()) {
            Some(entry) => self.write_stored(file, &entry),
            None => Ok(()),
        }
    }

    /// Deletes what stands in front of the store's `file` in this run.
    pub(super) fn remove_local(&self, file: &str) -> Result<()> {
        self.in_front_of(file).map_or(Ok(()), |entries| entries.remove(file))
    }

    fn remove_preview(&self, file: &str) -> Result<()> {
        self.local.as_ref().map_or(Ok(()), |local| local.previews.remove(file))
    }

    pub(super) fn remove_private(&self, file: &str) -> Result<()> {
        self.local.as_ref().map_or(Ok(()), |local| local.private.remove(file))
    }

    /// Deletes `file` from the store, and its preview.
    pub(super) fn remove(&self, file: &str) -> Result<()> {
        disk::remove_if_there(&self.path_in_store(file))?;
        self.remove_preview(file)
    }

    pub(super) fn make_scaffold(&self) -> Result<()> {
        let mut has_scaffold = lock(&self.has_scaffold);
        if *has_scaffold {
            return Ok(());
        }
        for tier in TIERS[..2].iter().map(|tier| self.path_in_store(tier)) {
            fs::create_dir_all(&tier).doing("create", &tier)?;
        }
        for (name, content) in SCAFFOLD {
            if !disk::exists(&self.path_in_store(name)) && !self.sparse.contains_key(name) {
                disk::write(&self.path_in_store(name), content.as_bytes(), Durability::Lazy)?;
            }
        }
        *has_scaffold = true;
        Ok(())
    }
}
