//! Brings a workspace to the state that a journal describes, from wherever it is now.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::Path;

use super::journal::{self, Journal, Pending};
use super::relink::relink;
use super::{Applier, Move, Plan, Runs};
use crate::base::limits::PAGE_BYTES;
use crate::base::{Error, IoContext, Result, disk, paths, text};
use crate::git::{Entry, IndexChange, Repo};
use crate::picture::is_image_path;
use crate::refs::spells_any;
use crate::workspace::{Snapshot, Workspace, scan};

/// How often to scan again while somebody keeps saving a page.
const ATTEMPTS: usize = 4;

impl Applier<'_> {
    /// Finishes what earlier runs left: a run that was cut short, or a hook's work on a commit that was abandoned.
    pub(crate) fn recover(&self) -> Result<()> {
        for (file, state) in journal::pending(&self.workspace.state_folder()) {
            let journal = Journal::read(&file)?;
            let workspace = journal.workspace(self.workspace);
            let folders: BTreeSet<&str> = journal.pages.iter().map(|page| paths::folder(page)).collect();
            folders.iter().for_each(|folder| disk::sweep(&workspace.os_path(folder)));
            Applier { workspace: &workspace, ..*self }
                .resume(&journal, &file, state)
                .map_err(Error::stopping_commit)?;
        }
        Ok(())
    }

    fn resume(&self, journal: &Journal, file: &Path, state: Pending) -> Result<()> {
        let (moves, cause) = match (state, &self.workspace.repo) {
            (Pending::RollingBack, _) => {
                self.settle_inverse(journal)?;
                tracing::warn!("took back the run {}, which had failed", journal.run_id);
                return self.discard(journal, file);
            }
            (Pending::Unconfirmed, Some(repo)) => {
                (self.uncommitted(repo, journal)?, "was made for a commit that was abandoned")
            }
            _ if self.has_begun(journal)? => (journal.moves.clone(), "was cut short"),
            _ => return self.discard(journal, file),
        };
        // What an abandoned commit has mended, the next one mends again.
        if moves.is_empty() && (state == Pending::Unconfirmed || journal.mends.is_empty()) {
            return fs::remove_file(file).doing("delete", file);
        }
        self.restore_entries(journal, &moves)?;
        self.settle(journal, &moves)?;
        tracing::warn!("finished the run {}, which {cause}", journal.run_id);
        self.close(journal, file)
    }

    /// Takes back a run that has just failed.
    pub(super) fn roll_back(&self, journal: &Journal, file: &Path) -> Result<()> {
        if !self.has_begun(journal)? {
            return self.discard(journal, file);
        }
        // Half-way back, the images look untouched while pages do not, so the direction has to be on record.
        let reversed = journal.pending_file(self.workspace, Pending::RollingBack);
        fs::rename(file, &reversed).doing("rename", file)?;
        self.settle_inverse(journal)?;
        self.discard(journal, &reversed)
    }

    fn settle_inverse(&self, journal: &Journal) -> Result<()> {
        let inverse = journal.inverse();
        self.settle(&inverse, &inverse.moves)?;
        journal.unstage_cache(self.workspace)
    }

    /// Forgets a run that has left no change.
    fn discard(&self, journal: &Journal, file: &Path) -> Result<()> {
        Runs::new(self.workspace).forget(&journal.run_id);
        if disk::exists(file) { fs::remove_file(file).doing("delete", file) } else { Ok(()) }
    }

    /// Moves come first, so a run whose images are all in their old places has changed nothing, unless it has no moves.
    fn has_begun(&self, journal: &Journal) -> Result<bool> {
        let staged: HashSet<String> = self.workspace.staged()?.into_iter().map(|entry| entry.path).collect();
        Ok(journal.moves.is_empty()
            || journal.moves.iter().any(|step| staged.contains(&step.to) || !self.workspace.is_on_disk(&step.from)))
    }

    /// Makes `moves`, and the links to them, hold.
    pub(super) fn settle(&self, journal: &Journal, moves: &[Move]) -> Result<()> {
        for _ in 0..ATTEMPTS {
            let snapshot = Snapshot::take(self.workspace)?;
            let is_anywhere = |path: &str| {
                self.workspace.is_on_disk(path) || snapshot.indexes.iter().any(|index| index.get(path).is_some())
            };
            let applies = |step: &&Move| {
                // One of the two is somebody's new file, and nothing tells which of them a link means.
                let is_doubled = self.workspace.is_on_disk(&step.from) && self.workspace.is_on_disk(&step.to);
                if is_doubled {
                    tracing::warn!("both {} and {} exist; check the links to them", step.from, step.to);
                }
                !is_doubled && (is_anywhere(&step.from) || is_anywhere(&step.to))
            };
            let mut plan = replan(self.workspace, &snapshot, journal, moves.iter().filter(applies).cloned().collect())?;
            plan.mend(self.workspace, &snapshot, journal.mends.clone());
            plan.stage = journal.stage.iter().filter(|file| self.workspace.has_file(file)).cloned().collect();
            self.hidden.check(&plan)?;
            if self.execute(&plan, &snapshot)? {
                return Ok(());
            }
        }
        Err(Error::new("a page keeps changing while its links are being fixed")
            .hint("let whatever writes to it finish, and run again"))
    }

    /// The moves that the work tree has, that no commit has, and that the next commit needs.
    fn uncommitted(&self, repo: &Repo, journal: &Journal) -> Result<Vec<Move>> {
        // A commit that was made and then reset is no abandoned one: what was unstaged since stays out.
        let committed = repo.recently_committed(journal.moves.iter().map(|step| step.to.as_str()))?;
        let is_moved = |step: &&Move| self.workspace.has_file(&step.to) && !self.workspace.is_on_disk(&step.from);
        needed(
            repo,
            journal,
            journal.moves.iter().filter(is_moved).filter(|step| !committed.contains(&step.to)).collect(),
        )
    }

    /// Stages the images again that `git add -u` or `git commit -a` has taken for deleted.
    fn restore_entries(&self, journal: &Journal, moves: &[Move]) -> Result<()> {
        let Some(repo) = &self.workspace.repo else { return Ok(()) };
        let staged: HashSet<String> = repo.entries(&repo.index)?.into_iter().map(|entry| entry.path).collect();
        let is_lost = |step: &&Move| {
            !staged.contains(&step.from) && !staged.contains(&step.to) && self.workspace.has_file(&step.to)
        };
        let lost = Plan { moves: needed(repo, journal, moves.iter().filter(is_lost).collect())?, ..Plan::default() };
        self.hidden.check(&lost)?;
        let set = lost.moves.into_iter().filter_map(|step| step.staged.map(|(mode, id)| Entry::new(step.to, mode, id)));
        repo.change_index(&repo.index, &IndexChange { set: set.collect(), ..IndexChange::default() })
    }
}

/// Those of `moves` whose image belongs in the next commit, because it is or was tracked, or a staged page shows it
/// under its new name.
fn needed(repo: &Repo, journal: &Journal, moves: Vec<&Move>) -> Result<Vec<Move>> {
    if moves.is_empty() {
        return Ok(Vec::new());
    }
    let staged = repo.entries(&repo.index)?;
    let before_commit_all =
        if repo.index.ends_with("index.lock") { repo.entries(&repo.git_dir.join("index"))? } else { Vec::new() };
    let mut tracked: HashSet<String> = repo.tree("HEAD", is_image_path)?.into_keys().collect();
    tracked.extend(staged.iter().chain(&before_commit_all).map(|entry| entry.path.clone()));
    let pages = staged.iter().filter(|entry| journal.pages.binary_search(&entry.path).is_ok());
    let pages: String = pages.filter_map(|entry| text::read(&repo.blob(&entry.id, PAGE_BYTES).ok()?)).collect();
    let is_needed = |step: &&Move| {
        tracked.contains(&step.from) || tracked.contains(&step.to) || spells_any(&pages, &[paths::name(&step.to)])
    };
    Ok(moves.into_iter().filter(is_needed).cloned().collect())
}

/// The plan for some of a journal's moves, from the pages as they are now. Links are resolved as if no image had
/// moved yet, so those that already follow are no longer found.
fn replan(workspace: &Workspace, snapshot: &Snapshot, journal: &Journal, moves: Vec<Move>) -> Result<Plan> {
    let (from, to): (Vec<&str>, Vec<&str>) = moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).unzip();
    let findings = scan(workspace, snapshot, &from, &to)?;
    Ok(relink((0..).zip(moves).collect(), &findings, journal.relinks.then_some(""), &journal.spellings.after))
}
