//! Renames of which a commit is about to take only a part.
//!
//! A run stages each rename whole. Before it is committed, `git reset`, `git stash pop` or a commit of some paths can
//! split it: the commit would delete the old name without adding the new, or the other way round, or leave the links out.
//! The saved journals tell which paths belong together.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::journal::Journal;
use super::moved_pictures::MovedPicture;
use super::uncommitted_renames::{LooseEnds, UncommittedRename};
use super::{Applier, Move, Runs};
use crate::base::{Error, RepoPath, Result, count};
use crate::git::{Change, Repo};
use crate::workspace::Snapshot;

/// An uncommitted rename that may have been split.
struct SplitRename<'j> {
    picture: MovedPicture,
    /// The runs that moved the picture, oldest first.
    runs: Vec<&'j Journal>,
}

impl SplitRename<'_> {
    /// Whether an index lacks the move, or the next commit one of its links.
    fn is_split(&self, snapshot: &Snapshot) -> bool {
        let Self { picture, runs } = self;
        // A new picture that no index has is one that somebody has unstaged.
        let is_in_git = picture.is_committed() || snapshot.indexes.iter().any(|index| picture.is_in(index));
        let lacks_link =
            runs.iter().any(|run| run.relinks) && picture.pages_left_behind(&snapshot.indexes[0]).next().is_some();
        is_in_git && (lacks_link || !snapshot.indexes.iter().all(|index| picture.is_moved_in(index)))
    }
}

impl Applier<'_> {
    /// Stages the rest of each rename that the next commit has a part of, and returns whether it has staged any.
    ///
    /// `staged` is what that commit changes. Only paths that the run `is_about` count. A picture that `is_selected` under
    /// its old name is completed too, because the run would otherwise give the index's copy a second new name.
    pub(crate) fn complete_partial_renames(
        &self,
        snapshot: &Snapshot,
        staged: &[Change],
        is_about: impl Fn(&str) -> bool,
        is_selected: impl Fn(&str) -> bool,
    ) -> Result<bool> {
        let loose_ends = LooseEnds::find(self, snapshot, staged);
        let Some(repo) = self.workspace.repo.as_deref() else { return Ok(false) };
        if loose_ends.is_empty() {
            return Ok(false);
        }
        let mut journals: Vec<Journal> = Runs::new(self.workspace).journals_newest_first().flatten().collect();
        journals.reverse();
        let changes: HashMap<&RepoPath, &Change> = staged.iter().map(|change| (&change.path, change)).collect();
        let mut renames = loose_ends.renames(repo, snapshot, &journals)?;
        renames.retain(|rename| self.has_arrived(&rename.step));
        renames.retain(|rename| is_about(&rename.step.from) || is_about(&rename.step.to));
        let is_edited = |page: &RepoPath| {
            snapshot.entry(page).is_some_and(|entry| !snapshot.is_clean(entry)) || self.hidden.files.contains(page)
        };
        let edited_runs: HashSet<&String> =
            journals.iter().filter(|run| run.pages.iter().any(is_edited)).map(|run| &run.run_id).collect();
        let is_in_doubt = |rename: &&UncommittedRename<'_>| {
            rename.runs.iter().any(|run| edited_runs.contains(&run.run_id))
                || !is_staged_as_moved(&rename.step, snapshot, &changes)
        };
        // The other renames from the same path are looked at too, since one of them may have the better claim.
        let in_doubt: HashSet<&RepoPath> = renames.iter().filter(is_in_doubt).map(|rename| &rename.step.from).collect();
        let moves: Vec<Move> =
            renames.iter().map(|rename| &rename.step).filter(|step| in_doubt.contains(&step.from)).cloned().collect();
        let mut runs: HashMap<RepoPath, Vec<&Journal>> =
            renames.into_iter().map(|rename| (rename.step.to, rename.runs)).collect();
        let with_runs = |picture: MovedPicture| Some(SplitRename { runs: runs.remove(&picture.step.to)?, picture });
        let found = self.moved_pictures(repo, snapshot, &moves)?.into_iter().filter_map(with_runs).collect();

        let mut splits = without_weaker_claims(found, snapshot);
        splits.retain(|split| split.is_split(snapshot));
        splits.retain(|SplitRename { picture, .. }| {
            is_selected(&picture.step.from) || is_due(picture, snapshot, &changes)
        });
        let splits = self.without_removed_pictures(repo, snapshot, &changes, splits)?;
        if splits.is_empty() {
            return Ok(false);
        }
        // Half a rename must not be committed, so a failure here stops the commit.
        self.complete(repo, snapshot, splits).map_err(Error::stopping_commit)?;
        Ok(true)
    }

    /// Leaves out the renames whose picture somebody is taking out of Git on purpose.
    ///
    /// `git rm --cached NEW` leaves the same indexes as `git reset` and `git add -u`, and so does `git rm OLD` after the
    /// rename was thrown away. Only the pages and the ignore rules tell them apart.
    fn without_removed_pictures<'j>(
        &self,
        repo: &Repo,
        snapshot: &Snapshot,
        changes: &HashMap<&RepoPath, &Change>,
        splits: Vec<SplitRename<'j>>,
    ) -> Result<Vec<SplitRename<'j>>> {
        let (mut kept, untracked): (Vec<SplitRename<'j>>, Vec<SplitRename<'j>>) =
            splits.into_iter().partition(|split| snapshot.tracks(&split.picture.step.to));
        if untracked.is_empty() {
            return Ok(kept);
        }
        let new_paths: Vec<RepoPath> = untracked.iter().map(|split| split.picture.step.to.clone()).collect();
        let (ignored, on_disk) =
            (repo.ignored(&new_paths)?, repo.blobs_on_disk(&new_paths.iter().collect::<Vec<_>>())?);
        let (runs, first_runs) = (Runs::new(self.workspace), || untracked.iter().map(|split| split.runs[0]));
        let (once_linked, once_ignored) = (runs.linked_images(first_runs()), runs.ignored_images(first_runs()));
        // A page that is being taken out of Git does not keep its pictures in.
        let stays = |page: &RepoPath| snapshot.tracks(page) || !changes.contains_key(page);
        let added: HashSet<&String> = changes
            .values()
            .filter(|change| change.before.is_none())
            .filter_map(|change| change.after.as_ref())
            .collect();
        for split in untracked {
            let MovedPicture { step: step @ Move { from, to, .. }, old, new, .. } = &split.picture;
            let is_newly_ignored = ignored.contains(to) && !once_ignored.contains(from);
            // A picture that the commit adds under a third name has been renamed by hand.
            let is_only_copy =
                step.blob().is_some_and(|moved| on_disk.get(to) == Some(moved) && !added.contains(moved));
            let has_lost_its_links = once_linked.contains(from.as_str()) && !old.is_linked_by(stays);
            if !is_newly_ignored && (new.is_linked_by(stays) || (is_only_copy && !has_lost_its_links)) {
                kept.push(split);
            } else {
                tracing::warn!("{from} was renamed to {to}, which is not tracked; `git add` it if Git is to keep it");
            }
        }
        Ok(kept)
    }

    fn complete(&self, repo: &Repo, snapshot: &Snapshot, splits: Vec<SplitRename<'_>>) -> Result<()> {
        let runs: BTreeMap<&String, &Journal> =
            splits.iter().flat_map(|split| &split.runs).map(|run| (&run.run_id, *run)).collect();
        let pictures: Vec<MovedPicture> = splits.into_iter().map(|split| split.picture).collect();
        self.restage(repo, snapshot, &pictures, &runs.into_values().collect::<Vec<_>>())?;
        let which = match &pictures[..] {
            [MovedPicture { step: Move { from, to, .. }, .. }] => format!("the rename of {from} to {to}"),
            _ => count(pictures.len(), "rename"),
        };
        tracing::warn!("not all of {which} was staged, so the rest is staged too");
        Ok(())
    }
}

/// Leaves, of the renames from one path, those that moved the picture which Git has there.
///
/// One that is neither staged nor linked was thrown away, if another is. Of the rest, the first has moved that picture, and
/// any other bytes were pasted there since.
fn without_weaker_claims<'j>(mut found: Vec<SplitRename<'j>>, snapshot: &Snapshot) -> Vec<SplitRename<'j>> {
    let is_in_use = |split: &SplitRename<'_>| split.picture.is_shown() || snapshot.tracks(&split.picture.step.to);
    found.sort_by_key(|split| (!is_in_use(split), &split.runs[0].run_id));
    let mut strongest: HashMap<RepoPath, (bool, Option<String>)> = HashMap::new();
    found.retain(|split| {
        let claim = (is_in_use(split), split.picture.step.blob().cloned());
        *strongest.entry(split.picture.step.from.clone()).or_insert_with(|| claim.clone()) == claim
    });
    found
}

/// Whether a picture is staged as a run leaves it. If the run's pages are too, the commit is spared a search of all pages.
///
/// A page that is staged as it is on disk may still have got its old link back, by `git restore`. But that is a stale
/// link like any other, and is mended as long as the picture has moved with the bytes that it was committed with.
fn is_staged_as_moved(step: &Move, snapshot: &Snapshot, changes: &HashMap<&RepoPath, &Change>) -> bool {
    let committed = changes.get(&step.from).and_then(|change| change.before.as_ref());
    snapshot.indexes.iter().all(|index| index.has(&step.to) && !index.has(&step.from))
        && committed.is_none_or(|blob| snapshot.entry(&step.to).is_some_and(|entry| entry.id == *blob))
}

/// Whether a split rename has to be made whole before the commit with these `changes`.
fn is_due(picture: &MovedPicture, snapshot: &Snapshot, changes: &HashMap<&RepoPath, &Change>) -> bool {
    let (MovedPicture { step, old, new, .. }, commit) = (picture, &snapshot.indexes[0]);
    let is_in_commit = changes.contains_key(&step.from) || changes.contains_key(&step.to) || new.is_linked_in(commit);
    // A picture that is new to Git can be put right without adding anything to a commit of other files.
    is_in_commit || (old.committed.is_none() && snapshot.indexes.iter().any(|index| picture.old_entry(index).is_some()))
}
