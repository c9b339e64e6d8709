//! Finds, in the saved journals, the renames that the work tree has and the last commit has not.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::journal::Journal;
use super::{Applier, Move, Runs};
use crate::base::{RepoPath, Result};
use crate::git::{Change, IndexEntry, Repo};
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::workspace::Snapshot;

/// A rename that the last commit does not have.
pub(super) struct UncommittedRename<'j> {
    /// From the path that Git knows to the picture's last known one.
    pub(super) step: Move,
    /// The runs that moved the picture, oldest first.
    pub(super) runs: Vec<&'j Journal>,
}

/// The images that may be one end of such a rename. Without any, no journal has to be read.
pub(super) struct LooseEnds<'a> {
    applier: &'a Applier<'a>,
    /// The last commit or an index has them, and the work tree has not.
    vacated: HashSet<&'a str>,
    /// The next commit or the work tree has other bytes there, which may be the next paste of that name.
    replaced: HashSet<&'a str>,
    /// The next commit adds them, and may leave their links behind.
    added: HashSet<&'a str>,
}

impl<'a> LooseEnds<'a> {
    /// `staged` is what the next commit changes.
    pub(super) fn find(applier: &'a Applier<'a>, snapshot: &'a Snapshot, staged: &'a [Change]) -> Self {
        let images = |changes: fn(&&Change) -> bool| {
            staged.iter().filter(changes).map(|change| change.path.as_str()).filter(|path| is_image_path(path))
        };
        let changed = images(|change| change.before.is_some());
        let unstaged = || snapshot.modified().chain(&applier.hidden.files);
        let modified = unstaged().map(RepoPath::as_str).filter(|path| is_image_path(path));
        let other_indexes = snapshot.indexes.iter().skip(1).flat_map(|index| &index.entries);
        let left_out = other_indexes
            .map(|entry| entry.path.as_str())
            .filter(|path| is_image_path(path) && snapshot.entry(path).is_none());
        let (vacated, replaced) = changed.chain(modified).chain(left_out).partition(|path| applier.is_gone(path));
        // Where nothing is unstaged, no link can be left behind.
        let added = match unstaged().next() {
            Some(_) => images(|change| change.before.is_none() && change.after.is_some()).collect(),
            None => HashSet::new(),
        };
        Self { applier, vacated, replaced, added }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.vacated.is_empty() && self.replaced.is_empty() && self.added.is_empty()
    }

    /// Whether the move starts or ends at one of these paths.
    fn include_one_of(&self, step: &Move) -> bool {
        self.vacated.contains(step.from.as_str())
            || self.replaced.contains(step.from.as_str())
            || self.vacated.contains(step.to.as_str())
            || self.added.contains(step.to.as_str())
    }

    /// The uncommitted renames that have one of these ends. The journals are oldest first.
    pub(super) fn renames<'j>(
        &self,
        repo: &Repo,
        snapshot: &Snapshot,
        journals: &'j [Journal],
    ) -> Result<Vec<UncommittedRename<'j>>> {
        let steps = || journals.iter().flat_map(|journal| journal.moves.iter().map(move |step| (step, journal)));
        if !steps().any(|(step, _)| self.include_one_of(step)) {
            return Ok(Vec::new());
        }
        let committed = repo.tree("HEAD", is_image_path)?;
        // By the path that the picture has got to, since a later run may move it on.
        let mut found: BTreeMap<&str, UncommittedRename<'j>> = BTreeMap::new();
        let mut taken_back: HashSet<&RepoPath> = HashSet::new();
        for (step, journal) in steps() {
            let is_thrown_away = || self.applier.is_gone(&step.to) && !self.applier.is_gone(&step.from);
            if found.contains_key(step.from.as_str()) && is_thrown_away() {
                continue;
            }
            let is_same_picture = |earlier: &UncommittedRename<'_>| {
                earlier.step.blob() == step.blob() || !Generic::is_given_often(&step.from)
            };
            let earlier = found.remove(step.from.as_str()).filter(is_same_picture);
            // A picture that is back where Git has it, as after `undo`, has no rename left to commit.
            if committed.contains_key(&step.to) || earlier.as_ref().is_some_and(|rename| rename.step.from == step.to) {
                continue;
            }
            if let Some(mut rename) = earlier {
                // This run has moved the picture on.
                rename.step.to = step.to.clone();
                rename.step.staged = step.staged.clone().or(rename.step.staged);
                rename.runs.push(journal);
                found.insert(&step.to, rename);
            } else if self.vacated.contains(step.to.as_str()) && is_back(step, repo)? {
                taken_back.insert(&step.to);
                found.insert(&step.from, UncommittedRename { step: step.reversed(), runs: vec![journal] });
            } else if self.include_one_of(step) {
                found.insert(&step.to, UncommittedRename { step: step.clone(), runs: vec![journal] });
            }
        }
        let known = KnownToGit::new(repo, snapshot, &committed);
        found.retain(|_, rename| taken_back.contains(&rename.step.from) || !known.has_only_another_picture(rename));
        found.extend(self.named_twice(journals).into_iter().filter(|(on_disk, _)| !committed.contains_key(*on_disk)));
        Ok(found.into_values().collect())
    }

    /// The pictures that an earlier release has given one name in the work tree, and then another in the index alone, such
    /// as `fox-2.png`. Each is listed by the first name, as a rename from the second.
    fn named_twice<'j>(&self, journals: &'j [Journal]) -> Vec<(&'j str, UncommittedRename<'j>)> {
        let runs = Runs::new(self.applier.workspace);
        let (mut on_disk, mut found) = (HashMap::new(), Vec::new());
        for journal in journals.iter().filter(|journal| runs.is_of_earlier_release(&journal.run_id)) {
            for step in &journal.moves {
                let picture = (&step.from, &step.staged);
                if !self.applier.is_gone(&step.to) {
                    on_disk.insert(picture, step);
                } else if let Some(first) = on_disk.get(&picture)
                    && self.vacated.contains(step.to.as_str())
                {
                    let step = Move { from: step.to.clone(), ..(*first).clone() };
                    found.push((first.to.as_str(), UncommittedRename { step, runs: vec![journal] }));
                }
            }
        }
        found
    }
}

/// The images that the last commit and the indexes have.
struct KnownToGit<'a> {
    repo: &'a Repo,
    snapshot: &'a Snapshot,
    committed: &'a HashMap<RepoPath, String>,
    /// For each blob, the paths that an index has it at and that the last commit lacks.
    new_paths: HashMap<&'a String, Vec<&'a RepoPath>>,
}

impl<'a> KnownToGit<'a> {
    fn new(repo: &'a Repo, snapshot: &'a Snapshot, committed: &'a HashMap<RepoPath, String>) -> Self {
        let mut new_paths: HashMap<&String, Vec<&RepoPath>> = HashMap::new();
        for IndexEntry { path, id, .. } in snapshot.indexes.iter().flat_map(|index| &index.entries) {
            if is_image_path(path) && !committed.contains_key(path) {
                new_paths.entry(id).or_default().push(path);
            }
        }
        Self { repo, snapshot, committed, new_paths }
    }

    /// Whether all that Git has at the old path is another picture. Editors give each paste the same name.
    fn has_only_another_picture(&self, UncommittedRename { step, runs }: &UncommittedRename<'_>) -> bool {
        // The run may have moved a new version of the picture that was committed then, unless that one lives on elsewhere.
        let is_older_version = |blob: &String| {
            let committed_then = || runs[0].head.as_ref().and_then(|head| self.repo.blob_at(head, &step.from));
            let is_elsewhere = self.new_paths.get(blob).is_some_and(|paths| !paths.contains(&&step.to));
            !is_elsewhere && committed_then().as_ref() == Some(blob)
        };
        let there: Vec<&String> = self.snapshot.blobs(&step.from).chain(self.committed.get(&step.from)).collect();
        !there.is_empty() && !there.iter().any(|blob| step.blob() == Some(blob) || is_older_version(blob))
    }
}

/// Whether the work tree has the moved picture at its old path again. lint-staged does that when another task fails,
/// and cannot reach the real index while the commit holds it.
fn is_back(step: &Move, repo: &Repo) -> Result<bool> {
    let on_disk = repo.blobs_on_disk(&[&step.from])?;
    Ok(step.blob().is_some_and(|moved| on_disk.get(&step.from) == Some(moved)))
}
