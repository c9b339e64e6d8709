//! Pairs the files that have left a path with those that have arrived at one, the best evidence first.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::base::{STORE, paths};
use crate::git::Change;
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::refs::is_page;

pub(super) struct Pairing<'c> {
    /// The changes whose old bytes have no new path yet.
    pub(super) left: Vec<&'c Change>,
    /// Those whose new bytes have no old path yet.
    pub(super) arrived: Vec<&'c Change>,
    pub(super) pairs: Vec<(&'c Change, &'c Change)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Arrived,
}

impl<'c> Pairing<'c> {
    /// Pairs the images and the pages that have the same bytes, and then the images that have others.
    pub(super) fn of(changes: &'c [Change]) -> Self {
        let counts = |change: &&Change| {
            change.before != change.after
                && (is_image_path(&change.path) || is_page(&change.path))
                && !paths::is_within(&change.path, STORE)
        };
        let changes: Vec<&Change> = changes.iter().filter(counts).collect();
        let old: HashSet<&String> = changes.iter().filter_map(|change| change.before.as_ref()).collect();
        let new: HashSet<&String> = changes.iter().filter_map(|change| change.after.as_ref()).collect();
        // A file that has changed in place takes part only if its bytes are found elsewhere.
        let has_left =
            |change: &&Change| change.before.as_ref().is_some_and(|blob| change.after.is_none() || new.contains(blob));
        let has_arrived =
            |change: &&Change| change.after.as_ref().is_some_and(|blob| change.before.is_none() || old.contains(blob));
        let left = changes.iter().copied().filter(has_left).collect();
        let arrived = changes.iter().copied().filter(has_arrived).collect();
        let mut pairing = Self { left, arrived, pairs: Vec::new() };
        let blob = |change: &'c Change, side: Side| {
            if side == Side::Left { change.before.as_ref() } else { change.after.as_ref() }
        };
        pairing.pair_by(blob);
        pairing.pair_by_place(blob);
        pairing.pair_by(|change, side| Some((blob(change, side)?, paths::folder(&change.path))));
        pairing.left.retain(|change| change.after.is_none());
        pairing.arrived.retain(|change| change.before.is_none());
        pairing.pair_images();
        pairing
    }

    pub(super) fn images(&self) -> impl Iterator<Item = (&'c Change, &'c Change)> {
        self.pairs.iter().copied().filter(|(old, new)| is_image_path(&old.path) && is_image_path(&new.path))
    }

    pub(super) fn keep(&mut self, wanted: impl Fn(&str) -> bool) {
        self.left.retain(|change| wanted(&change.path));
        self.arrived.retain(|change| wanted(&change.path));
    }

    /// Pairs the images that are left over: identical copies, and those that were converted or edited on the way.
    fn pair_images(&mut self) {
        // Any of the identical copies shows the same picture.
        let arrived = self.pairs.iter().map(|(_, new)| *new).chain(self.arrived.iter().copied());
        let copies: HashMap<&Option<String>, &Change> =
            arrived.filter(|new| is_image_path(&new.path)).map(|new| (&new.after, new)).collect();
        let copied = self.left.extract_if(.., |old| is_image_path(&old.path) && copies.contains_key(&old.before));
        self.pairs.extend(copied.map(|old| (old, copies[&old.before])));

        // `image.jpg` after `image.png` is most likely the next paste, and `image.webp` a converter's work.
        let mut converted = self.unique_pairs(|change, _| Some((paths::folder(&change.path), image_stem(change)?)));
        converted
            .retain(|(old, new)| !Generic::is_given_often(&old.path) || paths::has_extension(&new.path, "webp avif"));
        self.accept(converted);
        // A namesake in another folder may be any picture, unless files with the same bytes have gone there too.
        let mut folders = self.moved_folders();
        folders.retain(|old, new| *new != Some(*old));
        self.pair_by(|change, side| Some((folder_afterwards(change, side, &folders)?, image_stem(change)?)));
    }

    /// Pairs files that are `alike` by their paths: in a folder that others show to have moved, or by the longest ending.
    pub(super) fn pair_by_place<K: Hash + Eq>(&mut self, alike: impl Fn(&'c Change, Side) -> Option<K>) {
        if self.left.is_empty() || self.arrived.is_empty() {
            return;
        }
        let folders = self.moved_folders();
        self.pair_by(|change, side| {
            Some((alike(change, side)?, folder_afterwards(change, side, &folders)?, paths::name(&change.path)))
        });
        let deepest = self.left.iter().map(|change| paths::ancestors(&change.path).count()).max().unwrap_or(0);
        for length in (1..=deepest).rev() {
            let ending = |change: &'c Change| {
                Some(change.path[paths::ancestors(&change.path).nth(length - 1)?.len()..].trim_start_matches('/'))
            };
            self.pair_by(|change, side| Some((alike(change, side)?, ending(change)?)));
        }
        // Of `en/old/a.md` and `fr/old/a.md`, the first has become `en/new/a.md`.
        for length in 1..deepest {
            let start = |change: &'c Change| change.path.split('/').take(length).collect::<Vec<_>>();
            self.pair_by(|change, side| Some((alike(change, side)?, start(change), paths::name(&change.path))));
        }
    }

    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&'c Change, Side) -> Option<K>) {
        self.accept(self.unique_pairs(key));
    }

    /// The files that share their `key` with one on the other side, and with no other.
    fn unique_pairs<K: Hash + Eq>(&self, key: impl Fn(&'c Change, Side) -> Option<K>) -> Vec<(&'c Change, &'c Change)> {
        let only = |changes: &[&'c Change], side: Side| {
            // A key that several files have gets `None`.
            let mut only: HashMap<K, Option<&Change>> = HashMap::new();
            for (key, change) in changes.iter().filter_map(|change| Some((key(change, side)?, *change))) {
                only.entry(key).and_modify(|first| *first = None).or_insert(Some(change));
            }
            only
        };
        let arrived = only(&self.arrived, Side::Arrived);
        only(&self.left, Side::Left).into_iter().filter_map(|(key, old)| Some((old?, (*arrived.get(&key)?)?))).collect()
    }

    fn accept(&mut self, pairs: Vec<(&'c Change, &'c Change)>) {
        let (old, new): (HashSet<&str>, HashSet<&str>) =
            pairs.iter().map(|(old, new)| (old.path.as_str(), new.path.as_str())).unzip();
        self.left.retain(|change| !old.contains(change.path.as_str()));
        self.arrived.retain(|change| !new.contains(change.path.as_str()));
        self.pairs.extend(pairs);
    }

    /// Where the files of each folder have gone so far. `None` if they have gone to several.
    fn moved_folders(&self) -> HashMap<&'c str, Option<&'c str>> {
        let mut folders: HashMap<&str, Option<&str>> = HashMap::new();
        for (old, new) in &self.pairs {
            let (mut old, mut new) = (old.path.as_str(), new.path.as_str());
            // `a/img/x.png` and `b/img/x.png` say where `a/img` has gone, and `a` too.
            while !old.is_empty() && paths::name(old) == paths::name(new) {
                (old, new) = (paths::folder(old), paths::folder(new));
                let known = folders.entry(old).or_insert(Some(new));
                if *known != Some(new) {
                    *known = None;
                }
            }
        }
        folders
    }
}

/// The folder that a file has arrived in, or that it would be in if it had moved with the nearest of the `folders`.
fn folder_afterwards(change: &Change, side: Side, folders: &HashMap<&str, Option<&str>>) -> Option<String> {
    let own = paths::folder(&change.path);
    if side == Side::Arrived {
        return Some(own.to_owned());
    }
    let (old, new) = paths::ancestors(&change.path).find_map(|folder| Some((folder, *folders.get(folder)?)))?;
    let rest = own[old.len()..].trim_start_matches('/');
    Some(if rest.is_empty() { new?.to_owned() } else { paths::join(new?, rest) })
}

/// `x` for `x.png`, and for the `x.png.webp` that some converters make of it.
fn image_stem(change: &Change) -> Option<&str> {
    if !is_image_path(&change.path) {
        return None;
    }
    let stem = paths::stem(&change.path);
    Some(if is_image_path(stem) { paths::stem(stem) } else { stem })
}
