//! Finds which of a journal's moves the work tree still has, and gathers what is known of their pictures.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{MovedPicture, PageCopy, PathFacts};
use crate::base::{RepoPath, Result, paths};
use crate::git::Repo;
use crate::naming::Generic;
use crate::plan::{Applier, Move};
use crate::refs::spells_any;
use crate::workspace::{Location, Page, Snapshot, scan};

impl Applier<'_> {
    /// Whether a picture that was tracked is in the work tree under its new name.
    pub(in crate::plan) fn has_arrived(&self, step: &Move) -> bool {
        step.staged.is_some() && self.workspace.has_file(&step.to) && !self.is_gone(&step.to)
    }

    /// Whether the work tree has nothing at `path`, but for what a hook manager has put there for the moment.
    pub(in crate::plan) fn is_gone(&self, path: &str) -> bool {
        !self.workspace.is_on_disk(path) || self.hidden.deleted.contains(path)
    }

    /// The pictures of those `moves` that the work tree still has.
    pub(in crate::plan) fn moved_pictures(
        &self,
        repo: &Repo,
        snapshot: &Snapshot,
        moves: &[Move],
    ) -> Result<Vec<MovedPicture>> {
        let moves: Vec<&Move> = moves.iter().filter(|step| self.has_arrived(step)).collect();
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        let paths: BTreeSet<&str> = moves.iter().flat_map(|step| [&step.from[..], &step.to[..]]).collect();
        let paths: Vec<&str> = paths.into_iter().collect();
        let findings = scan(self.workspace, snapshot, &paths, &[])?;
        let numbers: HashMap<&str, usize> = paths.into_iter().zip(0..).collect();
        let pages: HashSet<&str> = findings.pages.iter().map(|page| page.path.as_str()).collect();
        let committed = repo.tree("HEAD", |path| numbers.contains_key(path) || pages.contains(path))?;
        let copies = |page: &Page| -> Vec<PageCopy> {
            let copy = |location: &Location| PageCopy {
                path: page.path.clone(),
                location: location.clone(),
                is_committed: matches!(location, Location::Blob(blob) if committed.get(&page.path) == Some(blob)),
                is_superseded: page.is_superseded(snapshot),
            };
            page.locations.iter().map(copy).collect()
        };
        let facts = |path: &RepoPath| PathFacts {
            committed: committed.get(path).cloned(),
            linked_by: findings.links(numbers[path.as_str()]).flat_map(|(page, ..)| copies(page)).collect(),
        };
        let picture = |step: &&Move| {
            let (old, mut new) = (facts(&step.from), facts(&step.to));
            new.linked_by.extend(self.hidden_fixes(step, &old));
            MovedPicture { step: (*step).clone(), old, new, is_path_reused: !self.is_gone(&step.from) }
        };
        self.without_moves_taken_back(repo, snapshot, moves.iter().map(picture).collect())
    }

    /// Leaves out the `pictures` whose move the work tree no longer has, although there is a file at the new path.
    ///
    /// `git reset` and `git checkout .` take a move back, and leave that file behind. So where the old path is not empty, a
    /// move counts only if another picture is there and a page in the work tree links the new path.
    fn without_moves_taken_back(
        &self,
        repo: &Repo,
        snapshot: &Snapshot,
        mut pictures: Vec<MovedPicture>,
    ) -> Result<Vec<MovedPicture>> {
        let steps = || pictures.iter().map(|picture| &picture.step);
        let usual_names = steps().map(|step| &step.to).filter(|to| Generic::is_given_often(to));
        let on_disk = repo.blobs_on_disk(&steps().map(|step| &step.from).chain(usual_names).collect::<Vec<_>>())?;
        // After `undo` the new path is `image.png`. Other bytes there may be an edit or any later paste, and a guess could
        // make a page show the wrong picture.
        let is_later_paste = |MovedPicture { step, .. }: &MovedPicture| {
            let mut versions = snapshot.blobs(&step.to).chain(on_disk.get(&step.to));
            Generic::is_given_often(&step.to) && !versions.any(|blob| step.blob() == Some(blob))
        };
        let has_successor = |picture: &MovedPicture| {
            let from = &picture.step.from;
            // A hook manager shows the staged bytes in place of the new ones.
            self.hidden.files.contains(from) || on_disk.get(from).is_some_and(|blob| !picture.is_version(blob))
        };
        // `git stash pop` writes a new picture back to its old path, if that is where it was staged.
        let is_stray_copy = |MovedPicture { step, old, .. }: &MovedPicture| {
            old.committed.is_none() && old.pages_on_disk().next().is_none() && !snapshot.tracks(&step.to)
        };
        let still_holds = |picture: &MovedPicture| {
            !picture.is_path_reused || (picture.is_shown() && (has_successor(picture) || is_stray_copy(picture)))
        };
        pictures.retain(|picture| still_holds(picture) && !is_later_paste(picture));
        Ok(pictures)
    }

    /// The work tree's copies that may link the new path, of those pages with an `old` link whose edits are hidden.
    fn hidden_fixes(&self, step: &Move, old: &PathFacts) -> Vec<PageCopy> {
        let hidden: Vec<&PageCopy> =
            old.pages_on_disk().filter(|page| self.hidden.files.contains(&page.path)).collect();
        if hidden.is_empty() || !spells_any(&self.hidden.patches, &[paths::stem(&step.to)]) {
            return Vec::new();
        }
        hidden.into_iter().cloned().collect()
    }
}
