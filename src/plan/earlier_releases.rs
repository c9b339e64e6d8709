//! Puts right what the hook of earlier releases left behind.
//!
//! That hook did not change the real index during `git commit -a` or `--only`. It left an `.unconfirmed` journal instead,
//! and after a refused commit it could end with the picture deleted from the index, and then from Git.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::Path;

use super::journal::Journal;
use super::moved_pictures::MovedPicture;
use super::{Applier, Move, Runs};
use crate::base::disk::{self, Durability};
use crate::base::{IoContext, RepoPath, Result};
use crate::git::{IndexChange, IndexEntry, IndexRole, Repo};
use crate::workspace::{RunLock, Snapshot};

/// The file in the state folder that says the saved runs have been searched for lost pictures.
const CHECKED: &str = "pictures-checked";

/// Whether an earlier release has changed this work tree, and nothing has looked for lost pictures since.
pub(super) fn is_due(state_folder: &Path) -> bool {
    RunLock::was_ever_taken(state_folder) && !disk::exists(&state_folder.join(CHECKED))
}

impl Applier<'_> {
    /// Stages the moves of an `.unconfirmed` journal that have not reached the real index.
    pub(super) fn finish_unconfirmed(&self, journal: &Journal, file: &Path) -> Result<()> {
        if let Some(repo) = &self.workspace.repo {
            let snapshot = Snapshot::take(self.workspace)?;
            let mut pictures = self.known_pictures(repo, &snapshot, &journal.moves)?;
            pictures.retain(|picture| snapshot.indexes.last().is_none_or(|real| !picture.is_moved_in(real)));
            if !pictures.is_empty() {
                self.restage(repo, &snapshot, &pictures, &[journal])?;
                tracing::warn!("finished the run {}, which was made for a commit that was refused", journal.run_id);
            }
        }
        fs::remove_file(file).doing("delete", file)
    }

    /// Looks for lost pictures once in a work tree, because `git rm --cached` leaves the same state on purpose.
    pub(super) fn check_for_lost_pictures_once(&self) -> Result<()> {
        let folder = self.workspace.state_folder();
        if self.workspace.repo.is_none() || !is_due(&folder) {
            return Ok(());
        }
        for path in self.restore_lost_pictures(|_| true)? {
            tracing::warn!(
                "{path} is not tracked, and an earlier image-namer may have deleted it from Git; no page shows it here, so `git add` it where it belongs"
            );
        }
        disk::write(&folder.join(CHECKED), b"", Durability::Lazy)
    }

    /// Stages the pictures again that an earlier release has renamed, and that the work tree has and the index has not.
    /// Returns those that it leaves out because nothing here needs them. Only paths that the run `is_about` count.
    pub(crate) fn restore_lost_pictures(&self, is_about: impl Fn(&str) -> bool) -> Result<Vec<RepoPath>> {
        let Some(repo) = &self.workspace.repo else { return Ok(Vec::new()) };
        let runs = Runs::new(self.workspace);
        // A journal that cannot be read tells of no picture, and `undo` will say what is wrong with it.
        let journals: Vec<Journal> =
            runs.journals_newest_first().flatten().filter(|run| runs.is_of_earlier_release(&run.run_id)).collect();
        let mut moves: Vec<&Move> = journals.iter().flat_map(|journal| &journal.moves).collect();
        let mut seen = HashSet::new();
        moves.retain(|step| is_about(&step.to) && self.has_arrived(step) && seen.insert(&step.to));
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        self.refill_empty_pictures(repo, &moves)?;
        let lost = untracked(repo, &moves)?;
        if lost.is_empty() {
            return Ok(Vec::new());
        }
        let (snapshot, once_linked) = (Snapshot::take(self.workspace)?, runs.linked_images(&journals));
        let is_needed = |picture: &MovedPicture| {
            // Whoever has removed a picture's links as well is taking it out on purpose.
            let has_lost_its_links =
                once_linked.contains(picture.step.from.as_str()) && !picture.new.is_linked_by(|_| true);
            picture.new.is_linked_by(|page| snapshot.tracks(page))
                || (picture.is_committed() && !picture.is_path_reused && !has_lost_its_links)
        };
        let mut pictures = self.moved_pictures(repo, &snapshot, &lost)?;
        pictures.retain(|picture| snapshot.indexes.last().is_none_or(|real| !picture.is_in(real)));
        let (needed, others): (Vec<MovedPicture>, Vec<MovedPicture>) = pictures.into_iter().partition(is_needed);
        self.restore_entries(repo, &snapshot, &needed)?;
        for picture in needed {
            tracing::warn!(
                "staged {} again, which an earlier image-namer may have deleted from Git; `git rm --cached` takes it out",
                picture.step.to
            );
        }
        Ok(others.into_iter().map(|picture| picture.step.to).collect())
    }

    /// Stages the pictures of `moves` that an index has as an empty file. That hook made one of an entry of `git add -N`.
    fn refill_empty_pictures(&self, repo: &Repo, moves: &[&Move]) -> Result<()> {
        let has_bytes = |path: &&RepoPath| self.workspace.os_path(path).metadata().is_ok_and(|file| file.len() > 0);
        let mut refilled = BTreeSet::new();
        for index in repo.indexes()?.iter().filter(|index| repo.role(index) != IndexRole::Temporary) {
            let entries = repo.entries(index)?;
            let is_emptied = |path: &&RepoPath| {
                IndexEntry::find(&entries, path).is_some_and(|entry| entry.is_empty() && !entry.intent_to_add)
            };
            let add: Vec<RepoPath> =
                moves.iter().map(|step| &step.to).filter(is_emptied).filter(has_bytes).cloned().collect();
            refilled.extend(add.clone());
            repo.change_index(index, &IndexChange { add, ..IndexChange::default() })?;
        }
        for path in refilled {
            tracing::warn!("staged {path} again, which an earlier image-namer had staged as an empty file");
        }
        Ok(())
    }
}

/// Those of `moves` whose new name is neither tracked nor ignored.
fn untracked(repo: &Repo, moves: &[&Move]) -> Result<Vec<Move>> {
    let tracked = repo.entries(&repo.indexes()?.pop().unwrap_or_default())?;
    let mut moves: Vec<Move> =
        moves.iter().copied().filter(|step| IndexEntry::find(&tracked, &step.to).is_none()).cloned().collect();
    let ignored = repo.ignored(&moves.iter().map(|step| step.to.clone()).collect::<Vec<_>>())?;
    moves.retain(|step| !ignored.contains(&step.to));
    Ok(moves)
}
