//! Taking back what a run has recorded, and having images named anew.

use std::collections::HashSet;
use std::fs;

use super::key::Key;
use super::storage::SCAFFOLD;
use super::{Author, Cache, FOLDERS, Known, Opinion};
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, RepoPath, Result, STORE, lock, paths};
use crate::git::Entry;
use crate::workspace::Source;

impl Known {
    /// Whether `cache forget` has asked for another name than `name`, and nobody has settled on that since.
    pub(crate) fn is_forgotten(&self, name: &str) -> bool {
        self.has_verdict(&Author::forget(), name, Opinion::Rejects)
            && !self.has_verdict(&Author::user(), name, Opinion::Accepts)
            && self.givers_of(name).all(|entry| entry.preview.is_some())
    }
}

impl Cache {
    /// Records that these bytes are to get another name. Otherwise a name that says something would simply stay.
    pub(crate) fn forget_name(&self, sha256: &str, name: &str) {
        self.put_verdict(sha256, &Author::forget(), name, Opinion::Rejects);
    }

    /// The file names that `cache forget` has rejected at some time, for whichever image.
    pub(crate) fn forgotten_names(&self) -> HashSet<String> {
        let ending = Key::ending(&Author::forget());
        let files: Vec<String> = lock(&self.files).iter().filter(|file| file.ends_with(&ending)).cloned().collect();
        let entries = files.iter().filter_map(|file| self.load(file).ok().flatten());
        entries.flat_map(|entry| entry.verdicts).map(|verdict| verdict.name).collect()
    }

    /// Takes back a run that had `staged` these files and renamed the images with these `hashes`. The files are unstaged
    /// by now, and the work tree follows. A model's answers were costly, so they live on as previews.
    pub(crate) fn forget_run(&self, staged: &[RepoPath], hashes: &HashSet<&str>) -> Result<()> {
        let index: Vec<Entry> = self.workspace.staged()?;
        let staged: HashSet<&str> = staged.iter().map(RepoPath::as_str).collect();
        for stored in self.list() {
            let Some(key) = &stored.key else { continue };
            let in_index: Option<&Entry> = Entry::find(&index, &stored.path());
            if staged.contains(stored.path().as_str()) {
                let answers = self.storage.read(&stored.file).ok();
                self.restore(&stored.file, in_index)?;
                let has_lost_answers = key.author.is_model() && answers != self.storage.read(&stored.file).ok();
                if let (true, Some(answers)) = (has_lost_answers, answers) {
                    self.storage.write_local(&stored.file, &answers)?;
                }
            } else if hashes.contains(key.sha256.as_str()) && !key.author.is_model() {
                // The run has staged nothing outside Git, for an ignored image, or where the store is ignored.
                if self.storage.is_private(&stored.file) {
                    self.storage.remove_private(&stored.file)?;
                } else if in_index.is_none() && !self.is_shared() {
                    self.restore(&stored.file, None)?;
                }
            }
        }
        if !staged.is_empty() {
            self.remove_bare_scaffold(&index)?;
        }
        Ok(())
    }

    /// Makes a file of the store what it is in the index.
    fn restore(&self, file: &str, in_index: Option<&Entry>) -> Result<()> {
        let path = self.storage.path_in_store(file);
        self.storage.remove_preview(file)?;
        match in_index {
            Some(entry) if !entry.skip_worktree => {
                let staged = self.workspace.read(&entry.path, &Source::Blob(entry.id.clone()), SMALL_FILE_BYTES);
                disk::write(&path, &staged.doing("read the staged", &path)?, Durability::Lazy)
            }
            _ => disk::remove_if_there(&path),
        }
    }

    /// Deletes the files that come with the first entry, if no entry is left and Git does not have them.
    fn remove_bare_scaffold(&self, index: &[Entry]) -> Result<()> {
        if self.is_shared() || self.storage.has_stored_entries() {
            return Ok(());
        }
        for (name, content) in SCAFFOLD {
            let is_as_written = self.storage.read_stored(name).is_ok_and(|found| found == content.as_bytes());
            if is_as_written && Entry::find(index, &paths::join(STORE, name)).is_none() {
                disk::remove_if_there(&self.storage.path_in_store(name))?;
            }
        }
        for below in FOLDERS.iter().rev() {
            // A folder that holds anything stays, as the store itself does for the sake of its runs.
            let _ = fs::remove_dir(self.workspace.home.join(format!("{STORE}{below}")));
        }
        Ok(())
    }
}
