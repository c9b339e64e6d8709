//! Brings a workspace to the state that a journal describes, from wherever it is now.

use std::collections::BTreeSet;
use std::fs;

use super::journal::{self, Journal, Pending};
use super::relink::relink;
use super::{Applier, Move, Plan, Runs};
use crate::base::limits::PAGE_BYTES;
use crate::base::{Error, IoContext, Result, disk, paths};
use crate::git::{Entry, IndexChange, Repo};
use crate::picture::is_image_path;
use crate::refs::spells_any;
use crate::workspace::{Findings, Snapshot, Workspace, scan};

/// How often to scan again while somebody keeps saving a page.
const ATTEMPTS: usize = 4;

impl Applier<'_> {
    /// Finishes what earlier runs left: a run that was cut short, or a hook's work on a commit that was abandoned.
    pub(crate) fn recover(&self) -> Result<()> {
        for (file, state) in journal::pending(&self.workspace.state_folder()) {
            let journal = Journal::read(&file)?;
            let workspace = journal.workspace(self.workspace);
            let applier = Applier { workspace: &workspace, ..*self };
            let folders: BTreeSet<&str> = journal.pages.iter().map(|page| paths::folder(page)).collect();
            folders.iter().for_each(|folder| disk::sweep(&workspace.os_path(folder)));
            if applier.settle(&journal, state).map_err(Error::stopping_commit)? {
                let what = if state == Pending::Unfinished {
                    "was cut short"
                } else {
                    "was made for a commit that was abandoned"
                };
                tracing::warn!("finished the run {}, which {what}", journal.run_id);
                applier.close(&journal, &file)?;
            } else {
                if state == Pending::Unfinished {
                    Runs::new(&workspace).forget(&journal.run_id);
                }
                fs::remove_file(&file).doing("delete", &file)?;
            }
        }
        Ok(())
    }

    /// Makes the journal's moves and links hold. `false` if none of it applies, or was ever begun.
    pub(super) fn settle(&self, journal: &Journal, state: Pending) -> Result<bool> {
        let is_rollback = journal.undoes.as_ref() == Some(&journal.run_id);
        for _ in 0..ATTEMPTS {
            let moves = match (state, &self.workspace.repo) {
                (Pending::Unconfirmed, Some(repo)) => self.dropped(repo, journal)?,
                _ => journal.moves.clone(),
            };
            if moves.is_empty() {
                return Ok(false);
            }
            let snapshot = Snapshot::take(self.workspace)?;
            let is_at = |path: &str| {
                (
                    disk::exists(&self.workspace.os_path(path)),
                    snapshot.indexes.iter().any(|index| index.get(path).is_some()),
                )
            };
            // Where both names are on disk, one of them is somebody's new file.
            let applies = |step: &Move| {
                !(is_at(&step.from).0 && is_at(&step.to).0)
                    && (is_at(&step.from), is_at(&step.to)) != Default::default()
            };
            let moves: Vec<Move> = moves.into_iter().filter(applies).collect();
            // Moves come first, so a run in which none has happened has changed nothing.
            if moves.iter().all(|step| is_at(if is_rollback { &step.from } else { &step.to }) == (false, false)) {
                return Ok(false);
            }
            let (mut plan, _) = replan(self.workspace, &snapshot, journal, moves)?;
            plan.stage = journal.stage.iter().filter(|file| self.workspace.has_file(file)).cloned().collect();
            self.hidden.check(&plan)?;
            if let Some(repo) = self.workspace.repo.as_ref().filter(|_| state == Pending::Unconfirmed) {
                let is_missing =
                    |step: &&Move| snapshot.entry(&step.from).is_none() && snapshot.entry(&step.to).is_none();
                let set = plan
                    .moves
                    .iter()
                    .filter(is_missing)
                    .filter_map(|step| step.staged.clone().map(|(mode, id)| Entry::new(step.to.clone(), mode, id)));
                repo.change_index(&repo.index, &IndexChange { remove: Vec::new(), set: set.collect() })?;
            }
            if self.execute(&plan, &snapshot)? {
                return Ok(true);
            }
        }
        Err(Error::new("a page keeps changing while its links are being fixed")
            .hint("let whatever writes to it finish, and run again"))
    }

    /// The moves that the work tree has, that no commit has, and that the next commit needs.
    fn dropped(&self, repo: &Repo, journal: &Journal) -> Result<Vec<Move>> {
        let committed = repo.tree("HEAD", is_image_path)?;
        let is_moved =
            |step: &&Move| self.workspace.has_file(&step.to) && !disk::exists(&self.workspace.os_path(&step.from));
        let moves: Vec<&Move> =
            journal.moves.iter().filter(is_moved).filter(|step| !committed.contains_key(&step.to)).collect();
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        let staged = repo.entries(&repo.index)?;
        // `git commit -a` has taken the old name for deleted, and does not add the new one.
        let before_commit =
            if repo.index.ends_with("index.lock") { repo.entries(&repo.git_dir.join("index"))? } else { Vec::new() };
        let pages = staged
            .iter()
            .filter(|entry| journal.pages.contains(&entry.path))
            .filter_map(|entry| repo.blob(&entry.id, PAGE_BYTES).ok());
        let pages: Vec<String> = pages.filter_map(|bytes| crate::base::text::read(&bytes)).collect();
        let is_needed = |step: &&Move| {
            let is_listed =
                staged.iter().chain(&before_commit).any(|entry| entry.path == step.from || entry.path == step.to);
            is_listed
                || committed.contains_key(&step.from)
                || pages.iter().any(|page| spells_any(page, &[paths::name(&step.to)]))
        };
        Ok(moves.into_iter().filter(is_needed).cloned().collect())
    }
}

/// The plan for some of a journal's moves, from the pages as they are now. Links are resolved as if no image had
/// moved yet, so those that already follow are no longer found.
pub(super) fn replan(
    workspace: &Workspace,
    snapshot: &Snapshot,
    journal: &Journal,
    moves: Vec<Move>,
) -> Result<(Plan, Findings)> {
    let (from, to): (Vec<&str>, Vec<&str>) = moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).unzip();
    let findings = scan(workspace, snapshot, &from, &to)?;
    let numbers: Vec<usize> = (0..moves.len()).collect();
    let plan = relink(moves, &numbers, &findings, journal.relinks.then_some(""), &journal.spellings[1]);
    Ok((Plan { undoes: journal.undoes.clone(), ..plan }, findings))
}
