//! Brings the indexes to a rename that the work tree has. No picture moves on disk.
//!
//! It needs no journal of its own: cut short, it leaves a split rename, which the next run finds like any other.

use std::collections::{BTreeMap, HashSet};

use super::apply::page_keeps_changing;
use super::journal::Journal;
use super::moved_pictures::MovedPicture;
use super::recover::scan_as_before;
use super::spellings::LinkSpellings;
use super::vet::Relinker;
use super::{Applier, Move};
use crate::base::{RepoPath, Result};
use crate::git::{IndexChange, IndexEntry, Repo};
use crate::picture::is_image_path;
use crate::workspace::{Location, Page, Snapshot};

impl Applier<'_> {
    /// Gives each index the new names of `pictures`, and the links to them. `runs` have moved them, and are oldest first.
    pub(super) fn restage(
        &self,
        repo: &Repo,
        snapshot: &Snapshot,
        pictures: &[MovedPicture],
        runs: &[&Journal],
    ) -> Result<()> {
        self.restore_entries(repo, snapshot, pictures)?;
        move_entries(repo, snapshot, pictures)?;
        if runs.iter().any(|run| run.relinks) {
            self.relink_pages_left_behind(snapshot, pictures, runs)
        } else {
            Ok(())
        }
    }

    fn relink_pages_left_behind(&self, before: &Snapshot, pictures: &[MovedPicture], runs: &[&Journal]) -> Result<()> {
        // By the old path, since its links can follow only one picture.
        let mut moves: BTreeMap<&RepoPath, Move> = BTreeMap::new();
        // The picture's old path, the page, and the copy of it.
        let mut left_behind: HashSet<(&RepoPath, &RepoPath, &Location)> = HashSet::new();
        for picture in pictures {
            for page in before.indexes.iter().flat_map(|index| picture.pages_left_behind(index)) {
                moves.entry(&picture.step.from).or_insert_with(|| picture.step.clone());
                left_behind.insert((&picture.step.from, &page.path, &page.location));
            }
        }
        let moves: Vec<Move> = moves.into_values().filter(|step| is_image_path(&step.from)).collect();
        let snapshot = Snapshot::take(self.workspace)?;
        let findings = scan_as_before(self.workspace, &snapshot, &moves)?.sifted(|page: &mut Page| {
            let Page { path, locations, mentions, .. } = page;
            let follows = |step: &Move| locations.iter().any(|copy| left_behind.contains(&(&step.from, path, copy)));
            mentions.retain(|mention| moves.get(mention.images[0]).is_some_and(follows));
        });
        let (workspace, spellings) = (self.workspace, &spellings(runs));
        let relinker = Relinker {
            workspace,
            snapshot: &snapshot,
            findings: &findings,
            mends: &[],
            fills: &[],
            removals: &[],
            below: Some(""),
            spellings,
        };
        let mut plan = relinker.plan(moves);
        plan.warn();
        self.hidden.check(&plan)?;
        plan.moves.clear();
        if self.execute(&plan, &snapshot)? { Ok(()) } else { Err(page_keeps_changing()) }
    }
}

/// Moves the entries of `pictures` that an index has under the old name alone.
fn move_entries(repo: &Repo, snapshot: &Snapshot, pictures: &[MovedPicture]) -> Result<()> {
    for index in &snapshot.indexes {
        let mut change = IndexChange::default();
        for picture in pictures.iter().filter(|picture| !index.has(&picture.step.to)) {
            if let Some(entry) = picture.old_entry(index) {
                change.remove.push(entry.clone());
                change.set.push(IndexEntry { path: picture.step.to.clone(), ..entry.clone() });
                if !entry.intent_to_add {
                    change.refresh.push(picture.step.to.clone());
                }
            }
        }
        repo.change_index(&index.file, &change)?;
    }
    Ok(())
}

/// How the links spell the names after all of `runs`.
fn spellings(runs: &[&Journal]) -> LinkSpellings {
    let mut all = LinkSpellings::new();
    for (page, spellings) in runs.iter().flat_map(|run| &run.spellings.after) {
        all.entry(page.clone()).or_default().extend(spellings.clone());
    }
    all
}
