//! Brings a workspace to the state that a journal describes, from wherever it is now.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::Path;

use super::apply::page_keeps_changing;
use super::journal::{self, Journal, JournalState};
use super::vet::Relinker;
use super::{Applier, Move, Runs, earlier_releases};
use crate::base::{Error, IoContext, RepoPath, Result, disk, paths};
use crate::picture::is_image_path;
use crate::refs::{Meaning, Mention, Tree};
use crate::workspace::{Findings, Page, Snapshot, View, Workspace, scan};

/// How often to scan again while somebody keeps saving a page.
const ATTEMPTS: usize = 4;

/// Whether an earlier run may need repair.
pub(crate) fn has_pending(git_dir: &Path) -> bool {
    let folder = git_dir.join(Workspace::GIT_STATE);
    !journal::pending(&folder).is_empty() || earlier_releases::is_due(&folder)
}

/// Whether an earlier run stopped half-way.
pub(crate) fn is_interrupted(workspace: &Workspace) -> bool {
    journal::pending(&workspace.state_folder()).iter().any(|(_, state)| *state != JournalState::Unconfirmed)
}

impl Applier<'_> {
    /// Finishes what earlier runs left: a run that was cut short, or the work of an earlier release's hook.
    pub(crate) fn recover(&self) -> Result<()> {
        for (file, state) in journal::pending(&self.workspace.state_folder()) {
            let journal = Journal::read(&file)?;
            let workspace = journal.workspace(self.workspace);
            let folders: BTreeSet<&str> = journal
                .pages
                .iter()
                .chain(journal.moves.iter().map(|step| &step.to))
                .map(|file| paths::folder(file))
                .collect();
            for folder in folders {
                disk::sweep(&workspace.os_path(folder));
            }
            Applier { workspace: &workspace, ..*self }
                .resume(&journal, &file, state)
                .map_err(Error::stopping_commit)?;
        }
        self.check_for_lost_pictures_once()
    }

    /// Finishes, takes back or drops the run whose `journal` is still in `file`.
    fn resume(&self, journal: &Journal, file: &Path, state: JournalState) -> Result<()> {
        if self.is_overtaken(journal)? {
            tracing::warn!(
                "the run {} was cut short, and is left as it is because HEAD has moved; check `git status`",
                journal.run_id
            );
            return fs::remove_file(file).doing("delete", file);
        }
        match state {
            JournalState::RollingBack => {
                self.settle_inverse(journal)?;
                tracing::warn!("took back the run {}, which had failed", journal.run_id);
                self.discard(journal, file)
            }
            JournalState::Unconfirmed => self.finish_unconfirmed(journal, file),
            // Pages may have come to link an image since it was found unused, so a removal is not taken up again.
            JournalState::Unfinished if journal.removals.iter().any(|image| self.workspace.is_on_disk(&image.path)) => {
                self.roll_back(journal, file)?;
                tracing::warn!("took back the run {}, which was cut short", journal.run_id);
                Ok(())
            }
            JournalState::Unfinished if !journal.removals.is_empty() => fs::remove_file(file).doing("delete", file),
            JournalState::Unfinished if self.has_begun(journal)? => {
                if let Some(repo) = &self.workspace.repo {
                    let snapshot = Snapshot::take(self.workspace)?;
                    self.restore_entries(repo, &snapshot, &self.known_pictures(repo, &snapshot, &journal.moves)?)?;
                }
                self.settle(journal)?;
                tracing::warn!("finished the run {}, which was cut short", journal.run_id);
                fs::remove_file(file).doing("delete", file)
            }
            JournalState::Unfinished => self.discard(journal, file),
        }
    }

    /// Whether a run that removes or restores images began on another commit, whose images this one need not have. Each state
    /// that such a run can be left in is sound, since no link is ever without its picture.
    fn is_overtaken(&self, journal: &Journal) -> Result<bool> {
        match &self.workspace.repo {
            Some(repo) if !(journal.removals.is_empty() && journal.returns.is_empty()) => {
                Ok(repo.commit("HEAD")? != journal.head)
            }
            _ => Ok(false),
        }
    }

    /// Takes back a run that has just failed.
    pub(super) fn roll_back(&self, journal: &Journal, file: &Path) -> Result<()> {
        if !self.has_begun(journal)? {
            return self.discard(journal, file);
        }
        // Half-way back, the images look untouched while pages do not, so the direction has to be on record.
        let reversed = journal.pending_file(self.workspace, JournalState::RollingBack);
        fs::rename(file, &reversed).doing("rename", file)?;
        self.settle_inverse(journal)?;
        self.discard(journal, &reversed)
    }

    fn settle_inverse(&self, journal: &Journal) -> Result<()> {
        self.settle(&journal.inverse())?;
        journal.unstage_cache(self.workspace)
    }

    /// Forgets a run that has left no change.
    fn discard(&self, journal: &Journal, file: &Path) -> Result<()> {
        Runs::new(self.workspace).forget(&journal.run_id);
        if disk::exists(file) { fs::remove_file(file).doing("delete", file) } else { Ok(()) }
    }

    /// Moves come first, so a run whose images are all in their old places has changed nothing, unless it has no moves.
    fn has_begun(&self, journal: &Journal) -> Result<bool> {
        let staged: HashSet<RepoPath> = self.workspace.staged()?.into_iter().map(|entry| entry.path).collect();
        Ok(journal.moves.is_empty()
            || journal.moves.iter().any(|step| staged.contains(&step.to) || !self.workspace.is_on_disk(&step.from)))
    }

    /// Does whatever is still missing of the journal's moves and links, going by the pages as they are now.
    pub(super) fn settle(&self, journal: &Journal) -> Result<()> {
        for _ in 0..ATTEMPTS {
            let snapshot = Snapshot::take(self.workspace)?;
            let is_anywhere = |path: &str| self.workspace.is_on_disk(path) || snapshot.blobs(path).next().is_some();
            let applies = |step: &&Move| {
                // One of the two is somebody's new file, and nothing tells which of them a link means.
                let is_doubled = self.workspace.is_on_disk(&step.from) && self.workspace.is_on_disk(&step.to);
                if is_doubled {
                    tracing::warn!("both {} and {} exist; check the links to them", step.from, step.to);
                }
                !is_doubled && (is_anywhere(&step.from) || is_anywhere(&step.to))
            };
            let moves: Vec<Move> = journal.moves.iter().filter(applies).cloned().collect();
            // The journal's mends speak for a page that moves, since nothing in it tells from which folder its links count.
            let moving: HashSet<&RepoPath> =
                moves.iter().filter(|step| step.carries_links()).flat_map(|step| [&step.from, &step.to]).collect();
            let findings = scan_as_before(self.workspace, &snapshot, &moves)?.sifted(|page: &mut Page| {
                if moving.contains(&page.path) {
                    page.mentions.clear();
                }
            });
            let below = journal.relinks.then_some("");
            let (workspace, mends, spellings) = (self.workspace, &journal.mends, &journal.spellings.after);
            let mut plan = Relinker {
                workspace,
                snapshot: &snapshot,
                findings: &findings,
                mends,
                fills: &journal.fills,
                removals: &journal.removals,
                below,
                spellings,
            }
            .plan(moves);
            plan.returns.clone_from(&journal.returns);
            plan.warn();
            plan.stage = journal.stage.iter().filter(|file| self.workspace.has_file(file)).cloned().collect();
            self.hidden.check(&plan)?;
            if self.execute(&plan, &snapshot)? {
                return Ok(());
            }
        }
        Err(page_keeps_changing())
    }
}

/// Scans the pages as they are now. Links are resolved as if no image had moved yet, so those that already follow are no
/// longer found.
pub(super) fn scan_as_before(workspace: &Workspace, snapshot: &Snapshot, moves: &[Move]) -> Result<Findings> {
    let images = moves.iter().filter(|step| is_image_path(&step.from));
    let (from, to): (Vec<&str>, Vec<&str>) = images.map(|step| (step.from.as_str(), step.to.as_str())).unzip();
    let view = View::new(workspace, snapshot).as_if(&to, &from);
    let after = Tree::for_images(view.files(), &to);
    Ok(scan(workspace, snapshot, &from, &to)?.sifted(|page: &mut Page| {
        // A link that follows already may still fit an old path by a guess: `img/a.png` in `docs/`, from the folder above.
        let follows = |mention: &Mention| match &mention.meaning {
            Meaning::Link { reference, matched, .. } => {
                !matched.is_sure() && after.shown(&page.path, reference).is_some()
            }
            _ => false,
        };
        page.mentions.retain(|mention| !follows(mention));
    }))
}
