//! Renames of which a commit is about to take only a part.
//!
//! A run stages each rename whole. Before it is committed, `git reset`, `git stash pop` or a commit of some paths can
//! split it: the commit would delete the old name without adding the new, or the other way round, or leave the links out.
//! The saved journals tell which paths belong together.

use std::collections::{BTreeMap, HashSet};

use super::dropped::{Links, Name};
use super::journal::Journal;
use super::whereabouts::{LooseEnds, Uncommitted, Whereabouts};
use super::{Applier, Move, Runs};
use crate::base::{Error, Result, count};
use crate::git::Change;
use crate::picture::is_image_path;
use crate::workspace::Snapshot;

impl Applier<'_> {
    /// Stages the rest of each rename that the next commit has a part of. `staged` is what that commit changes. Returns
    /// whether there was such a rename.
    pub(crate) fn complete_partial_renames(&self, snapshot: &Snapshot, staged: &[Change]) -> Result<bool> {
        let (Some(repo), Some(commit)) = (&self.workspace.repo, snapshot.indexes.first()) else { return Ok(false) };
        let loose_ends = self.loose_ends(snapshot, staged);
        if loose_ends.vacated.is_empty() && loose_ends.added.is_empty() {
            return Ok(false);
        }
        let mut journals: Vec<Journal> = Runs::new(self.workspace).journals_newest_first().flatten().collect();
        journals.reverse();
        if !journals.iter().flat_map(|journal| &journal.moves).any(|step| loose_ends.include_one_of(step)) {
            return Ok(false);
        }
        let committed = repo.tree("HEAD", is_image_path)?;
        let mut renames = Whereabouts { repo, snapshot, committed: &committed }.of(&loose_ends, &journals);
        renames.retain(|rename| self.has_moved(&rename.step));

        let has_both_ends =
            |step: &Move| snapshot.indexes.iter().all(|index| index.has(&step.to) && !index.has(&step.from));
        // The work tree's links follow the rename, so those in a clean page do. That spares most runs the scan.
        let are_pages_clean: Vec<bool> = journals
            .iter()
            .map(|journal| {
                journal.pages.iter().filter_map(|page| snapshot.entry(page)).all(|page| snapshot.is_clean(page))
            })
            .collect();
        renames.retain(|rename| !(has_both_ends(&rename.step) && are_pages_clean[rename.run]));
        let links = Links::find(self, snapshot, &renames.iter().map(|rename| &rename.step).collect::<Vec<_>>())?;

        let changed: HashSet<&String> = staged.iter().map(|change| &change.path).collect();
        let mut by_run: BTreeMap<usize, Vec<Move>> = BTreeMap::new();
        for (number, Uncommitted { step, run }) in renames.into_iter().enumerate() {
            let is_whole = has_both_ends(&step) && !links.shows(commit, number, Name::Old);
            let is_in_commit =
                changed.contains(&step.from) || changed.contains(&step.to) || links.shows(commit, number, Name::New);
            // A picture that is new to Git can be put right without adding anything to a commit of other files.
            if !is_whole && (is_in_commit || !committed.contains_key(&step.from)) {
                by_run.entry(run).or_default().push(step);
            }
        }
        for (run, moves) in &by_run {
            // Half a rename must not be committed, so a failure here stops the commit.
            self.complete(&journals[*run], moves).map_err(Error::stopping_commit)?;
        }
        Ok(!by_run.is_empty())
    }

    fn complete(&self, journal: &Journal, moves: &[Move]) -> Result<()> {
        self.restore_dropped(moves)?;
        self.settle(&journal.without_mends(), moves)?;
        let which = match moves {
            [Move { from, to, .. }] => format!("the rename of {from} to {to}"),
            _ => count(moves.len(), "rename"),
        };
        tracing::warn!("only a part of {which} was staged, so the rest is staged too");
        Ok(())
    }

    fn loose_ends<'s>(&self, snapshot: &'s Snapshot, staged: &'s [Change]) -> LooseEnds<'s> {
        let deleted = staged.iter().filter(|change| change.after.is_none()).map(|change| &change.path);
        let elsewhere = snapshot.indexes.iter().skip(1).flat_map(|index| &index.entries).map(|entry| &entry.path);
        let elsewhere = elsewhere.filter(|path| is_image_path(path) && snapshot.entry(path).is_none());
        let doubtful = deleted.chain(snapshot.modified()).chain(elsewhere).map(String::as_str);
        let added = staged.iter().filter(|change| change.before.is_none() && change.after.is_some());
        // Where nothing is unstaged, no link can be left behind.
        let has_unstaged = snapshot.modified().next().is_some();
        LooseEnds {
            vacated: doubtful.filter(|path| is_image_path(path) && !self.workspace.is_on_disk(path)).collect(),
            added: added
                .map(|change| change.path.as_str())
                .filter(|path| has_unstaged && is_image_path(path))
                .collect(),
        }
    }
}
