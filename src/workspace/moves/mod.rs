//! Which images and pages have moved between two trees.
//!
//! Git stores no moves, and its own guess compares every pair of files, so it gives up on a large commit. This takes linear
//! time, and leaves a file unpaired where it cannot tell.

mod pairing;
mod similar;

use std::collections::{HashMap, HashSet};

use super::{Source, Workspace};
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, STORE, paths};
use crate::git::Change;
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::refs::is_page;
use pairing::Pairing;

/// What has become of a picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate<'c> {
    /// It is at its path, perhaps in a new version.
    Stays,
    Moved(&'c RepoPath),
    /// It has moved there, but its old path has a picture that may be a new version of it, or another.
    Displaced(&'c RepoPath),
    Deleted,
}

/// A page in the first tree.
#[derive(Clone, Copy)]
pub(crate) struct Former<'c> {
    pub(crate) path: &'c RepoPath,
    pub(crate) blob: &'c String,
    /// Otherwise only its name or a part of its text says that it is the same page.
    pub(crate) is_sure: bool,
}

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
        let mut pairing = Pairing::of(changes, |path| is_image_path(path) || is_page(path));
        pairing.pair_images();
        let images: HashMap<&str, &RepoPath> =
            pairing.images().map(|(old, new)| (old.path.as_str(), &new.path)).collect();
        let mut pages = HashMap::new();
        let mut add = |old: &'c Change, new: &'c Change, is_sure: bool| {
            // A page that is still there has been copied, and its copy may well be meant for other pictures.
            if let (Some(blob), None, true) = (&old.before, &old.after, is_page(&new.path)) {
                pages.entry(new.path.as_str()).or_insert(Former { path: &old.path, blob, is_sure });
            }
        };
        pairing.pairs.iter().for_each(|(old, new)| add(old, new, true));
        pairing.keep(|path| !is_image_path(path));
        let read = |change: &Change, blob: Option<&String>| {
            workspace.read(&change.path, &Source::Blob(blob?.clone()), PAGE_BYTES).ok()
        };
        for found in similar::pages(&pairing.left, &pairing.arrived, read) {
            add(found.old, found.new, found.is_mostly_same);
        }
        pairing.pair_by_place(|_, _| Some(()));
        pairing.pairs.iter().for_each(|(old, new)| add(old, new, false));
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
            // Whoever keeps a copy of `logo.png` and saves a new one is updating it. Nobody updates `image.png` that way,
            // and nor does one who shifts `1.png` to `2.png` and that to `3.png`.
            (Some(to), Some(_)) if Generic::is_given_often(image) || self.arrivals.contains(image) => {
                Fate::Displaced(to)
            }
            _ => Fate::Stays,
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

/// The images that one commit moves or converts, each with its change at the old path and at the new.
pub(crate) fn moved_images(changes: &[Change]) -> Vec<(&Change, &Change)> {
    let mut pairing = Pairing::of(changes, is_image_path);
    pairing.pair_images();
    pairing.pairs
}

/// Whether a page may have moved: one leaves, and one arrives.
pub(crate) fn may_move_page(changes: &[Change]) -> bool {
    let pages = || changes.iter().filter(|change| is_page(&change.path));
    pages().any(|change| change.after.is_none()) && pages().any(|change| change.after.is_some())
}
