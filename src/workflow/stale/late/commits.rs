//! What each recent commit has done to images and pages. A commit never changes, so the memo keeps that by its id.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::base::{RepoPath, Result};
use crate::git::{Authorship, Change, Commit, Repo};
use crate::memo::{Digest, Table};
use crate::picture::is_image_path;
use crate::refs::is_page;
use crate::workspace::{PageLinks, Workspace, may_move_page, moved_files};

/// A path with the blob that was there. A long history has many thousands, so they are borrowed from the memo.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct BlobAtPath<'a> {
    #[serde(borrow)]
    pub(super) path: Cow<'a, str>,
    pub(super) blob: &'a str,
}

impl<'a> BlobAtPath<'a> {
    pub(super) fn new(path: &'a str, blob: &'a str) -> Self {
        Self { path: path.into(), blob }
    }

    fn before(change: &'a Change) -> Option<Self> {
        Some(Self::new(&change.path, change.before.as_ref()?))
    }

    fn after(change: &'a Change) -> Option<Self> {
        Some(Self::new(&change.path, change.after.as_ref()?))
    }
}

/// What one commit has done to images and pages.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct CommitMoves<'a> {
    /// Each image that has changed in place, with its new blob.
    #[serde(borrow)]
    pub(super) updated: Vec<(BlobAtPath<'a>, &'a str)>,
    /// Each image that has left its path, with where it went if the commit shows that.
    pub(super) left: Vec<(BlobAtPath<'a>, Option<BlobAtPath<'a>>)>,
    /// The images at new paths.
    pub(super) added: Vec<BlobAtPath<'a>>,
    /// The images that have come from another path.
    pub(super) moved_in: Vec<BlobAtPath<'a>>,
    /// If a page may have moved, each new page with the one that had its very bytes.
    pub(super) new_pages: Vec<(&'a str, Option<BlobAtPath<'a>>)>,
}

impl<'a> CommitMoves<'a> {
    pub(super) fn of(changes: &'a [Change]) -> Self {
        let pairs = moved_files(changes);
        let new_of: HashMap<&RepoPath, &Change> = pairs.iter().map(|(old, new)| (&old.path, *new)).collect();
        let mut moves = Self::default();
        for change in changes.iter().filter(|change| is_image_path(&change.path)) {
            match (BlobAtPath::before(change), BlobAtPath::after(change)) {
                (Some(old), Some(new)) => moves.updated.push((old, new.blob)),
                (Some(old), None) => {
                    moves.left.push((old, new_of.get(&change.path).and_then(|new| BlobAtPath::after(new))))
                }
                (None, Some(new)) => moves.added.push(new),
                (None, None) => {}
            }
        }
        let arrived = pairs.iter().map(|(_, new)| *new).filter(|new| is_image_path(&new.path));
        moves.moved_in.extend(arrived.filter_map(BlobAtPath::after));
        if may_move_page(changes) {
            let old_of: HashMap<&RepoPath, &Change> = pairs.iter().map(|(old, new)| (&new.path, *old)).collect();
            for change in changes.iter().filter(|change| change.before.is_none() && is_page(&change.path)) {
                moves.new_pages.push((&change.path, old_of.get(&change.path).and_then(|old| BlobAtPath::before(old))));
            }
        }
        moves
    }
}

/// The recent commits that lead to HEAD, or to what a merge under way brings in.
pub(super) struct Commits {
    /// Newest first.
    keys: Vec<Digest>,
    table: Table,
}

impl Commits {
    pub(super) fn read(workspace: &Workspace, repo: &Repo) -> Result<Self> {
        let (commits, mut table) = rayon::join(|| repo.recent_commits(), || workspace.memo.table("commits"));
        let commits = commits?;
        let unknown: Vec<&Commit> = commits.iter().filter(|commit| !table.has(Digest::of(commit))).collect();
        let changes = repo.changes_of(&unknown)?;
        unknown.par_iter().zip(&changes).for_each(|(commit, changes)| {
            table.put(Digest::of(commit), &CommitMoves::of(changes));
        });
        let keys: Vec<Digest> = commits.iter().map(Digest::of).collect();
        let recent: foldhash::HashSet<&Digest> = keys.iter().collect();
        table.save(|key| recent.contains(&key));
        Ok(Self { keys, table })
    }

    /// Newest first.
    pub(super) fn moves(&self) -> Vec<CommitMoves<'_>> {
        self.keys.par_iter().filter_map(|key| self.table.get(*key)).collect()
    }
}

/// Who wrote the lines of pages. `git blame` is slow, so its answers are kept until the next commit.
pub(super) struct Blames<'a> {
    repo: &'a Repo,
    history: Digest,
    table: Table,
}

impl<'a> Blames<'a> {
    pub(super) fn new(workspace: &Workspace, repo: &'a Repo, commits: &Commits) -> Self {
        // A clone that is deepened keeps its recent commits, and has older ones to blame.
        let history = Digest::of((&commits.keys, repo.cuts()));
        Self { repo, history, table: workspace.memo.table("blames") }
    }

    /// The authors of the lines with a link in `page`, which is a new version of the file that is `committed`.
    pub(super) fn of(&self, page: &PageLinks, committed: &str) -> HashMap<usize, Authorship> {
        let key = Digest::of((self.history, committed, &page.path, &page.bytes));
        if let Some(known) = self.table.get(key) {
            return known;
        }
        let mut all = self.repo.blame(committed, page.bytes.clone());
        // No author at all may mean that Git has failed, and may not fail again.
        let has_answered = !all.is_empty();
        let authors = page.links.iter().filter_map(|link| all.remove_entry(&link.line)).collect();
        if has_answered {
            self.table.put(key, &authors);
        }
        authors
    }

    pub(super) fn save(mut self) {
        self.table.save(|_| false);
    }
}
