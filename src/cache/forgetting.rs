//! Taking back what a run has recorded, and having images named anew.

use std::collections::{HashMap, HashSet};
use std::fs;

use serde_json::Value;

use super::key::Key;
use super::storage::SCAFFOLD;
use super::{Author, Cache, FOLDERS, Known, Opinion, entry};
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, RepoPath, Result, STORE, lock, paths};
use crate::git::Entry;
use crate::workspace::Source;

/// A rename that is taken back.
pub(crate) struct Undone<'a> {
    pub(crate) sha256: &'a str,
    /// The file name that the run gave.
    pub(crate) given: &'a str,
    /// The one that the image has again.
    pub(crate) former: &'a str,
}

impl Undone<'_> {
    fn is_judged_by(&self, line: &Value) -> bool {
        line["name"] == self.given || line["name"] == self.former
    }

    /// Whether a line of a person's choices is one that a rename by hand writes. A move that keeps the name writes it too.
    fn has_recorded(&self, line: &Value) -> bool {
        line["name"] == self.given || (line["name"] == self.former && line["suitable"] == false)
    }
}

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

    /// Ends what `forget_name` has begun, as the image has left `name`. Whoever gives it that name again means it.
    pub(crate) fn end_forgetting(&self, sha256: &str, name: &str) -> Result<()> {
        let file = Key::file("analysis", sha256, &Author::forget());
        if !lock(&self.files).contains(&file) {
            return Ok(());
        }
        let mut lines: Vec<Value> = self.lines(&file);
        lines.retain(|line| line["name"] != name);
        self.restore_as_preview(&file, None, &lines)
    }

    /// Turns the entries that a run has `published` back into previews, since it has failed and staged none of them.
    pub(crate) fn withdraw(&self, published: &[String]) -> Result<()> {
        if published.is_empty() || self.is_shared() {
            return Ok(());
        }
        let index: Vec<Entry> = self.workspace.staged()?;
        for file in published {
            self.restore_as_preview(file, Entry::find(&index, &paths::join(STORE, file)), &self.lines(file))?;
        }
        self.remove_bare_scaffold(&index)
    }

    /// Takes back a run that had `staged` these files and made the `undone` renames. The files are unstaged by now, and the
    /// work tree follows. A model's answers were costly, and what people chose cannot be asked for again, so both live on
    /// as previews.
    pub(crate) fn forget_run(&self, staged: &[RepoPath], undone: &[Undone<'_>]) -> Result<()> {
        let index: Vec<Entry> = self.workspace.staged()?;
        let staged: HashSet<&str> = staged.iter().map(RepoPath::as_str).collect();
        let mut renames: HashMap<&str, Vec<&Undone<'_>>> = HashMap::new();
        undone.iter().for_each(|rename| renames.entry(rename.sha256).or_default().push(rename));
        for stored in self.list().iter().filter(|stored| stored.is_private == self.storage.is_private(&stored.file)) {
            let Some(key) = &stored.key else { continue };
            let renames: &[&Undone<'_>] = renames.get(key.sha256.as_str()).map_or(&[], Vec::as_slice);
            let in_index: Option<&Entry> = Entry::find(&index, &stored.path());
            // The run has staged nothing outside Git, for an ignored image, or where the store is ignored.
            let is_ours_alone = stored.is_private || (in_index.is_none() && !self.is_shared());
            let is_unstaged_record = is_ours_alone && !renames.is_empty() && !key.author.is_model();
            if !staged.contains(stored.path().as_str()) && !is_unstaged_record {
                continue;
            }
            let mut lines: Vec<Value> = self.lines(&stored.file);
            if key.author == Author::user() {
                lines.retain(|line| !renames.iter().any(|rename| rename.has_recorded(line)));
                let earlier: Vec<Value> = entry::values(&self.staged_bytes(in_index)?.unwrap_or_default());
                let is_about_rename = |line: &Value| renames.iter().any(|rename| rename.is_judged_by(line));
                lines.extend(earlier.into_iter().filter(is_about_rename));
            } else if !key.author.is_model() {
                lines.clear();
            }
            self.restore_as_preview(&stored.file, in_index, &lines)?;
        }
        if !staged.is_empty() {
            self.remove_bare_scaffold(&index)?;
        }
        Ok(())
    }

    fn staged_bytes(&self, in_index: Option<&Entry>) -> Result<Option<Vec<u8>>> {
        let read = |entry: &Entry| {
            let blob = self.workspace.read(&entry.path, &Source::Blob(entry.id.clone()), SMALL_FILE_BYTES);
            blob.doing("read the staged", &paths::to_os(&entry.path))
        };
        in_index.map(read).transpose()
    }

    /// Makes a file of the store what it is in the index, with these `lines` in front of it on this machine, if there are any.
    fn restore_as_preview(&self, file: &str, in_index: Option<&Entry>, lines: &[Value]) -> Result<()> {
        if self.storage.is_private(file) {
            self.storage.remove_private(file)?;
        } else if let Some(staged) = self.staged_bytes(in_index.filter(|entry| !entry.skip_worktree))? {
            self.storage.remove_preview(file)?;
            disk::write(&self.storage.path_in_store(file), &staged, Durability::Lazy)?;
        } else {
            self.storage.remove(file)?;
        }
        if lines.is_empty() || entry::bytes(lines) == entry::bytes(&self.lines(file)) {
            return Ok(());
        }
        self.storage.write_local(file, &entry::bytes(lines))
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
