//! Pictures that Git drops from an index because they have moved in the work tree.
//!
//! Where an index still has the old name, `git commit -a`, `git commit --only` and `git add -u` take the picture for
//! deleted. Its new name is untracked, so they do not add that.

use super::moved_pictures::MovedPicture;
use super::{Applier, Move};
use crate::base::Result;
use crate::git::{IndexChange, IndexEntry, IndexRole, Repo};
use crate::workspace::{Index, Snapshot};

impl Applier<'_> {
    /// Those pictures of `moves` that have moved, and that the last commit, an index or a staged page knows. Any other
    /// picture has been unstaged since, and stays out.
    pub(super) fn known_pictures(&self, repo: &Repo, snapshot: &Snapshot, moves: &[Move]) -> Result<Vec<MovedPicture>> {
        let mut pictures = self.moved_pictures(repo, snapshot, moves)?;
        pictures.retain(|picture| {
            let knows = |index: &Index| {
                picture.is_in(index) || picture.old.is_linked_in(index) || picture.new.is_linked_in(index)
            };
            picture.is_committed() || snapshot.indexes.iter().any(knows)
        });
        Ok(pictures)
    }

    /// Leaves each index with one entry for each of `pictures`. One under the old name stays, for the caller to move.
    pub(super) fn restore_entries(&self, repo: &Repo, snapshot: &Snapshot, pictures: &[MovedPicture]) -> Result<()> {
        self.hidden.check_moves(pictures.iter().map(|picture| picture.step.clone()).collect())?;
        for index in &snapshot.indexes {
            let mut change = IndexChange::default();
            for picture in pictures {
                let (to, old_entry) = (&picture.step.to, picture.old_entry(index));
                if index.has(to) {
                    change.remove.extend(old_entry.cloned());
                } else if old_entry.is_none() && belongs_in(index, picture, snapshot) {
                    match last_staged_entry(picture, repo, snapshot) {
                        Some(entry) => change.set.push(entry),
                        None => change.add.push(to.clone()),
                    }
                    change.refresh.push(to.clone());
                }
            }
            repo.change_index(&index.file, &change)?;
        }
        Ok(())
    }
}

/// A commit of some paths gets a picture only if it would otherwise delete it, or if one of those paths needs it.
fn belongs_in(index: &Index, picture: &MovedPicture, snapshot: &Snapshot) -> bool {
    index.role != IndexRole::Temporary
        || picture.is_committed()
        || is_dropped_by_this_commit(picture, snapshot)
        || picture.old.pages_in(index).chain(picture.new.pages_in(index)).any(|page| !page.is_committed)
}

fn is_dropped_by_this_commit(picture: &MovedPicture, snapshot: &Snapshot) -> bool {
    let is_in = |role: IndexRole| snapshot.indexes.iter().any(|index| index.role == role && picture.is_in(index));
    is_in(IndexRole::Held) && !is_in(IndexRole::Current)
}

/// The entry to restore, so that edits which nobody has staged stay unstaged. `None` if the file on disk is to be staged.
fn last_staged_entry(picture: &MovedPicture, repo: &Repo, snapshot: &Snapshot) -> Option<IndexEntry> {
    let Move { to, staged, .. } = &picture.step;
    let (mode, moved) = staged.as_ref()?;
    let entry = |blob: &String| IndexEntry::new(to.clone(), *mode, blob.clone());
    if let Some(committed) = &picture.new.committed {
        return Some(entry(committed));
    }
    // Had the file kept its name, this commit would have staged it as it is on disk.
    if is_dropped_by_this_commit(picture, snapshot) {
        return None;
    }
    let elsewhere = snapshot
        .indexes
        .iter()
        .find_map(|index| index.get(to).or(picture.old_entry(index).filter(|old| !old.intent_to_add)));
    // An entry in another index wins over the blob that the run has moved, because it may have been staged since.
    if let Some(other) = elsewhere {
        return Some(entry(&other.id));
    }
    // Git deletes a blob in the end if no index and no commit has it.
    repo.has_blob(moved).then(|| entry(moved))
}
