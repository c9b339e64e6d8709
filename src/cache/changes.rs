//! What a run records on the assumption that its moves are made, so that it can be taken back if they are not, or are undone.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::entry_name::EntryName;
use super::{Cache, entry};
use crate::base::{Result, disk, lock};

/// The change to each entry, by its file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CacheChanges(pub(super) BTreeMap<String, EntryChange>);

/// What a run has changed in one entry. It has lines, and not the whole entry, since later runs may have added their
/// own by the time that it is taken back.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct EntryChange {
    pub(super) added: Vec<Value>,
    removed: Vec<Value>,
    /// Whether the image was no part of the repository then. Its lines stay private, wherever it is now.
    is_private: bool,
}

impl CacheChanges {
    /// The changes that record people's choices and what `cache forget` has asked for. A namer's answers can be had
    /// again.
    pub(crate) fn of_people(&self) -> Self {
        let is_by_person = |file: &str| {
            EntryName::parse(file)
                .is_some_and(|entry_name| entry_name.author.is_person() && entry_name.is_own_layout(file))
        };
        let mut changes = self.0.clone();
        changes.retain(|file, _| is_by_person(file));
        Self(changes)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Cache {
    /// From now on, remembers what each entry held before it is changed.
    pub(crate) fn watch_changes(&self) {
        *lock(&self.lines_before) = Some(BTreeMap::new());
    }

    /// Has to be called before `file`, which holds these `lines`, is changed.
    pub(super) fn note_change(&self, file: &str, lines: &[Value]) {
        if let Some(before) = lock(&self.lines_before).as_mut() {
            before.entry(file.to_owned()).or_insert_with(|| lines.to_vec());
        }
    }

    /// Ends the watch.
    pub(crate) fn take_changes(&self) -> CacheChanges {
        let only_in = |lines: &[Value], others: &[Value]| -> Vec<Value> {
            lines.iter().filter(|line| !others.contains(line)).cloned().collect()
        };
        let change = |(file, before): (String, Vec<Value>)| {
            let now = self.lines(&file);
            let is_private = self.storage.is_private(&file);
            (file, EntryChange { added: only_in(&now, &before), removed: only_in(&before, &now), is_private })
        };
        let changes = lock(&self.lines_before).take().unwrap_or_default().into_iter().map(change);
        CacheChanges(changes.filter(|(_, change)| !(change.added.is_empty() && change.removed.is_empty())).collect())
    }

    /// Takes `change` out of the entry in `file` again. `is_tracked` says whether Git has the file.
    pub(super) fn revert(&self, file: &str, change: &EntryChange, is_tracked: bool) -> Result<()> {
        if change.is_private
            && let Some(entry_name) = EntryName::parse(file)
        {
            self.keep_private(&entry_name.sha256);
        }
        let mut lines: Vec<Value> = self.lines(file);
        lines.retain(|line| !change.added.contains(line));
        lines.extend(change.removed.iter().cloned());
        self.replace(file, &lines)?;
        // In a store that is shared or ignored, no index has put the file right, and other projects may read it.
        if !is_tracked && disk::exists(&self.storage.path_in_store(file)) {
            self.storage.publish(file)?;
        }
        Ok(())
    }

    /// Gives an entry these `lines`, or deletes it if there are none. That does not count as using it.
    pub(super) fn replace(&self, file: &str, lines: &[Value]) -> Result<()> {
        self.note_change(file, &self.lines(file));
        if !lines.is_empty() {
            lock(&self.files).insert(file.to_owned());
            self.storage.write(file, &entry::bytes(lines))
        } else if self.storage.is_private(file) {
            self.storage.remove_private(file)
        } else {
            self.storage.remove(file)
        }
    }
}
