//! Puts right what the hook of earlier releases left behind.
//!
//! That hook did not change the real index during `git commit -a` or `--only`. It left an `.unconfirmed` journal instead,
//! and after a refused commit it could end with the picture deleted from the index, and then from Git.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::journal::Journal;
use super::{Applier, Move, Runs};
use crate::base::disk::{self, Durability};
use crate::base::{IoContext, Result};
use crate::git::Repo;
use crate::workspace::RunLock;

/// The file in the state folder that says the saved runs have been searched for lost pictures.
const CHECKED: &str = "pictures-checked";

/// Whether an earlier release has changed this repository, and nothing has looked for lost pictures since.
pub(super) fn is_due(state_folder: &Path) -> bool {
    RunLock::was_ever_taken(state_folder) && !disk::exists(&state_folder.join(CHECKED))
}

impl Applier<'_> {
    /// Stages the moves of an `.unconfirmed` journal that have not reached the real index.
    pub(super) fn finish_unconfirmed(&self, journal: &Journal, file: &Path) -> Result<()> {
        if let Some(repo) = &self.workspace.repo {
            let staged = in_real_index(repo)?;
            let open: Vec<Move> = journal
                .moves
                .iter()
                .filter(|step| !staged.contains(&step.to) || staged.contains(&step.from))
                .cloned()
                .collect();
            let moves = self.restore_dropped(&open)?;
            if !moves.is_empty() {
                self.settle(&journal.without_mends(), &moves)?;
                tracing::warn!("finished the run {}, which was made for a commit that was refused", journal.run_id);
            }
        }
        fs::remove_file(file).doing("delete", file)
    }

    /// Stages the renamed pictures again that Git once had, and that are in the work tree but no longer in the index.
    ///
    /// It happens once in a repository, because `git rm --cached` leaves the same state on purpose.
    pub(super) fn restore_lost_pictures(&self) -> Result<()> {
        let folder = self.workspace.state_folder();
        let Some(repo) = self.workspace.repo.as_ref().filter(|_| is_due(&folder)) else { return Ok(()) };
        let (mut seen, mut lost) = (in_real_index(repo)?, Vec::new());
        // A journal that cannot be read tells of no picture, and `undo` will say what is wrong with it.
        for step in Runs::new(self.workspace).journals_newest_first().flatten().flat_map(|journal| journal.moves) {
            let is_untracked = !seen.contains(&step.from) && seen.insert(step.to.clone()) && self.has_moved(&step);
            if is_untracked && repo.adding(&step.to).is_ok_and(|commit| commit.is_some()) {
                lost.push(step);
            }
        }
        if !lost.is_empty() {
            let ignored = repo.ignored(&lost.iter().map(|step| step.to.clone()).collect::<Vec<_>>())?;
            lost.retain(|step| !ignored.contains(&step.to));
        }
        for step in self.restore_dropped(&lost)? {
            tracing::warn!(
                "staged {} again, which an earlier image-namer may have deleted from Git; `git rm --cached` takes it out for good",
                step.to
            );
        }
        disk::write(&folder.join(CHECKED), b"", Durability::Lazy)
    }
}

fn in_real_index(repo: &Repo) -> Result<HashSet<String>> {
    let real = repo.indexes()?.pop().unwrap_or_default();
    Ok(repo.entries(&real)?.into_iter().map(|entry| entry.path).collect())
}
