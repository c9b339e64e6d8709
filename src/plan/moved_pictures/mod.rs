//! Pictures that an earlier run has moved in the work tree, and what the last commit and the pages know of them.
//!
//! Editors call every paste `image.png`, so the old path may hold another picture by now, on disk or in any index. A path
//! alone therefore never says which picture an entry or a link means.

mod find;

use std::collections::HashSet;

use super::Move;
use crate::base::RepoPath;
use crate::git::IndexEntry;
use crate::workspace::{Index, Location};

/// A move of an earlier run that the work tree still has.
pub(super) struct MovedPicture {
    pub(super) step: Move,
    pub(super) old: PathFacts,
    pub(super) new: PathFacts,
    /// Whether the work tree has another picture at the old path.
    pub(super) is_path_reused: bool,
}

/// What is known of one of a moved picture's two paths.
pub(super) struct PathFacts {
    /// The blob that the last commit has there.
    pub(super) committed: Option<String>,
    linked_by: Vec<PageCopy>,
}

/// One copy of a page.
#[derive(Clone)]
pub(super) struct PageCopy {
    pub(super) path: RepoPath,
    pub(super) location: Location,
    /// Whether it is the last commit's.
    pub(super) is_committed: bool,
    /// Whether the commit under way replaces it.
    is_superseded: bool,
}

impl PathFacts {
    /// The copies in `index` that link it.
    pub(super) fn pages_in<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = &'a PageCopy> {
        self.linked_by.iter().filter(|page| match &page.location {
            Location::Blob(blob) => index.get(&page.path).is_some_and(|entry| entry.id == *blob),
            Location::Disk => false,
        })
    }

    fn pages_on_disk(&self) -> impl Iterator<Item = &PageCopy> {
        self.linked_by.iter().filter(|page| page.location == Location::Disk)
    }

    pub(super) fn is_linked_in(&self, index: &Index) -> bool {
        self.pages_in(index).next().is_some()
    }

    /// Whether one of the pages that `counts` will still link it after this commit, in an edit that is staged or not.
    pub(super) fn is_linked_by(&self, counts: impl Fn(&RepoPath) -> bool) -> bool {
        self.linked_by.iter().any(|page| !page.is_superseded && counts(&page.path))
    }
}

impl MovedPicture {
    /// Whether `blob` is the version that was moved, or the one that is committed under the old name.
    pub(super) fn is_version(&self, blob: &String) -> bool {
        self.step.blob() == Some(blob) || self.old.committed.as_ref() == Some(blob)
    }

    /// Its entry under the old name. Unknown bytes there are a version of it only if nothing tells of a second picture.
    pub(super) fn old_entry<'i>(&self, index: &'i Index) -> Option<&'i IndexEntry> {
        let entry = IndexEntry::find(&index.entries, &self.step.from).filter(|entry| !entry.unmerged)?;
        let has_other_name = || index.entries.iter().any(|other| other.id == entry.id && other.path != entry.path);
        let is_another =
            || self.is_path_reused || index.has(&self.step.to) || (!entry.intent_to_add && has_other_name());
        (self.is_version(&entry.id) || !is_another()).then_some(entry)
    }

    /// Whether `index` has it under either name.
    pub(super) fn is_in(&self, index: &Index) -> bool {
        index.has(&self.step.to) || self.old_entry(index).is_some()
    }

    /// Whether the last commit has it under either name.
    pub(super) fn is_committed(&self) -> bool {
        self.old.committed.is_some() || self.new.committed.is_some()
    }

    /// The copies in `index` whose links to the old path are sure to mean this picture. On any other such link the search
    /// for stale links decides.
    ///
    /// A copy is sure if the work tree's copy has the new link and this one has not, so that it is from before the rename.
    /// While the old path is empty, the last commit's copy is sure too, as after `git restore`.
    pub(super) fn pages_left_behind<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = &'a PageCopy> {
        let mut relinked: HashSet<&RepoPath> = self.new.pages_on_disk().map(|page| &page.path).collect();
        for page in self.new.pages_in(index) {
            relinked.remove(&page.path);
        }
        let still_old: HashSet<&RepoPath> = self.old.pages_on_disk().map(|page| &page.path).collect();
        self.old.pages_in(index).filter(move |page| {
            let is_older = relinked.contains(&page.path);
            if self.is_path_reused {
                // A page that still links the old path in the work tree may have been staged for the new picture.
                is_older && (page.is_committed || self.old_entry(index).is_some() || !still_old.contains(&page.path))
            } else {
                is_older || page.is_committed
            }
        })
    }

    /// Whether `index` has it under the new name alone.
    pub(super) fn is_moved_in(&self, index: &Index) -> bool {
        index.has(&self.step.to) && self.old_entry(index).is_none()
    }

    /// Whether a page in the work tree links the new name.
    pub(super) fn is_shown(&self) -> bool {
        self.new.pages_on_disk().next().is_some()
    }
}
