//! Which images and pages have moved between two trees.
//!
//! Git stores no moves, and its own guess compares every pair of files, so it gives up on a large commit. This takes linear
//! time, and leaves a file unpaired where it cannot tell.

mod pairing;
mod similar;

use std::collections::{HashMap, HashSet};

use super::{Location, Workspace};
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, STORE, paths};
use crate::git::Change;
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::refs::{address_of, is_page};
use pairing::Pairing;

/// What has become of a picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate<'c> {
    /// It is at its path, perhaps in a new version.
    Stays,
    Moved(&'c RepoPath),
    /// It has moved `to` a path, but its old one has another picture.
    Displaced {
        to: &'c RepoPath,
        /// Whether that is most likely a new version of it. Whoever keeps a copy of `logo.png` and saves a new one is updating
        /// it. Nobody updates `image.png` that way, and nor does one who shifts `1.png` to `2.png` and that to `3.png`.
        is_updated: bool,
    },
    Deleted,
}

/// A page in the first tree.
#[derive(Clone, Copy)]
pub(crate) struct Former<'c> {
    pub(crate) path: &'c RepoPath,
    pub(crate) blob: &'c String,
    /// Otherwise it may be another page, which only has its name or a part of its text, or is a copy.
    pub(crate) is_sure: bool,
}

/// Where the images and pages of the first tree are in the second.
pub(crate) struct Moves<'c> {
    changes: HashMap<&'c str, &'c Change>,
    /// The new path of each image that has moved, by its old one.
    images: HashMap<&'c str, &'c RepoPath>,
    /// Those new paths.
    arrivals: HashSet<&'c str>,
    /// Each page that has moved, by its new path.
    pages: HashMap<&'c str, Former<'c>>,
}

impl<'c> Moves<'c> {
    pub(crate) fn of(workspace: &Workspace, changes: &'c [Change]) -> Self {
        let mut pairing = Pairing::of(changes);
        let images: HashMap<&str, &RepoPath> =
            pairing.images().map(|(old, new)| (old.path.as_str(), &new.path)).collect();
        let mut pages = HashMap::new();
        let mut add = |old: &'c Change, new: &'c Change, is_sure: bool| {
            // Where the old path still has a page, the new one may be a copy that is meant for other pictures.
            let is_gone = old.after.is_none();
            if let Some(blob) = &old.before
                && is_page(&new.path)
                && (is_gone || new.before.is_none())
            {
                pages.entry(new.path.as_str()).or_insert(Former { path: &old.path, blob, is_sure: is_sure && is_gone });
            }
        };
        // The first pairing of a page wins, so the surest evidence comes first: the same bytes, then the same lines,
        // then the name.
        for (old, new) in &pairing.pairs {
            add(old, new, true);
        }
        pairing.keep(|path| !is_image_path(path));
        let read = |change: &Change, blob: Option<&String>| {
            workspace.read(&change.path, &Location::Blob(blob?.clone()), PAGE_BYTES).ok()
        };
        for found in similar::pages(&pairing.left, &pairing.arrived, read) {
            add(found.old, found.new, found.is_mostly_same);
        }
        // Any folder may have a `README.md`, so for such a page the folder's name has to be the same too.
        pairing.pair_by_place(|change, _| Some(page_name(&change.path)));
        for (old, new) in &pairing.pairs {
            add(old, new, false);
        }
        Self {
            changes: changes.iter().map(|change| (change.path.as_str(), change)).collect(),
            arrivals: images.values().map(|path| path.as_str()).collect(),
            images,
            pages,
        }
    }

    pub(crate) fn fate(&self, image: &str) -> Fate<'c> {
        let Some(change) = self.changes.get(image).filter(|change| change.before.is_some()) else { return Fate::Stays };
        match (self.images.get(image), &change.after) {
            (Some(to), None) => Fate::Moved(to),
            (None, None) => Fate::Deleted,
            (Some(to), Some(_)) => {
                Fate::Displaced { to, is_updated: !Generic::is_given_often(image) && !self.arrivals.contains(image) }
            }
            (None, Some(_)) => Fate::Stays,
        }
    }

    /// The images of the first tree that are no longer at their paths, sorted.
    pub(crate) fn departed(&self) -> Vec<&'c str> {
        let images = self.changes.keys().copied().filter(|path| is_image_path(path) && !paths::is_within(path, STORE));
        let mut departed: Vec<&str> = images.filter(|image| self.fate(image) != Fate::Stays).collect();
        departed.sort_unstable();
        departed
    }

    /// The paths that images have moved to.
    pub(crate) fn arrivals(&self) -> impl Iterator<Item = &'c str> {
        self.arrivals.iter().copied()
    }

    /// Whether the second tree has a picture at `path` that the first had nowhere.
    pub(crate) fn is_new(&self, path: &str) -> bool {
        self.changes.get(path).is_some_and(|change| change.after.is_some()) && !self.arrivals.contains(path)
    }

    pub(crate) fn has_changed(&self, path: &str) -> bool {
        self.changes.contains_key(path)
    }

    /// What a page that has moved or changed was.
    pub(crate) fn former(&self, page: &str) -> Option<Former<'c>> {
        let in_place = || {
            let change = self.changes.get(page)?;
            Some(Former { path: &change.path, blob: change.before.as_ref()?, is_sure: true })
        };
        self.pages.get(page).copied().or_else(in_place)
    }
}

/// The images that one commit moves or converts, and the pages that it moves unedited, each with its change at the old path
/// and at the new.
pub(crate) fn moved_files(changes: &[Change]) -> Vec<(&Change, &Change)> {
    Pairing::of(changes).pairs
}

/// Whether a page may have moved: one arrives, and another leaves or had its very bytes.
pub(crate) fn may_move_page(changes: &[Change]) -> bool {
    let pages = || changes.iter().filter(|change| is_page(&change.path) && change.before != change.after);
    let arrived: HashSet<&Option<String>> = pages().map(|change| &change.after).filter(|blob| blob.is_some()).collect();
    !arrived.is_empty() && pages().any(|change| change.after.is_none() || arrived.contains(&change.before))
}

/// What a page goes by: its stem, or its folder's name.
fn page_name(page: &str) -> &str {
    paths::name(address_of(page))
}
