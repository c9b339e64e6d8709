//! Where images have gone, as far as Git and the cache show.

use std::borrow::Cow;
use std::collections::HashSet;

use foldhash::HashMap;
use rayon::prelude::*;

use super::commits::{BlobAtPath, CommitMoves, Commits};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::cache::Cache;
use crate::picture::is_image_path;
use crate::workspace::{Baseline, Location, Snapshot, Workspace, hash};

/// The paths that an image has had since it left one. The last is its present one. It has none if it was deleted.
pub(super) struct Route {
    pub(super) paths: Vec<RepoPath>,
}

impl Route {
    pub(super) fn end(&self) -> Option<&str> {
        self.paths.last().map(RepoPath::as_str)
    }
}

/// By each path that images have left, where they went.
pub(super) type Routes<'a> = HashMap<&'a str, Vec<Route>>;

/// The paths that a page has had before.
#[derive(Default)]
pub(super) struct FormerPaths<'t> {
    /// Each with the blob that left it.
    pub(super) known: HashSet<&'t BlobAtPath<'t>>,
    /// Whether it may also have come from any other path, as when it was edited in the commit that moved it.
    pub(super) has_unknown: bool,
}

/// All moves and updates of images and pages that the recent commits, the index and the cache tell of.
#[derive(Default)]
pub(super) struct Trail<'a> {
    /// Where an image went on to when it left its path, likeliest first. Nowhere if it was deleted.
    moves: HashMap<BlobAtPath<'a>, Vec<BlobAtPath<'a>>>,
    /// The blobs that took its place.
    updates: HashMap<BlobAtPath<'a>, Vec<&'a str>>,
    /// By its new path, those that a page has left. `None` where another page left in that commit, and may be this one.
    former_pages: HashMap<&'a str, Vec<Option<BlobAtPath<'a>>>>,
    /// By blob, the images that the commits read so far have added.
    added: HashMap<&'a str, Vec<BlobAtPath<'a>>>,
    /// Those of them that came from another path in the same commit.
    moved_in: foldhash::HashSet<BlobAtPath<'a>>,
    /// The paths that images have left in those commits.
    vacated: foldhash::HashSet<Cow<'a, str>>,
}

impl<'a> Trail<'a> {
    /// The trail of the images that have had one of `names`.
    pub(super) fn of(
        workspace: &Workspace,
        commits: &'a Commits,
        snapshot: &'a Snapshot,
        cache: &Cache,
        names: &HashSet<Key>,
        baseline: &'a Baseline,
    ) -> Self {
        let mut trail = Self::default();
        // The likeliest come first: what is staged, each commit, and then all of the branch at once.
        trail.add(CommitMoves::of(baseline.since_head()));
        for commit in commits.moves() {
            trail.add(commit);
        }
        if baseline.merge_base.is_some() {
            trail.add(CommitMoves::of(&baseline.changes));
        }
        trail.add_merged(snapshot);
        trail.add_cached(cache, names, workspace, snapshot);
        trail
    }

    /// Learns from one commit. The later ones have to come first.
    fn add(&mut self, commit: CommitMoves<'a>) {
        for (place, new_blob) in commit.updated {
            self.updates.entry(place).or_default().push(new_blob);
        }
        for (place, onward) in commit.left {
            let onward = onward.or_else(|| self.added_again(&place).cloned());
            // A picture that was deleted does not count against those that have come to its path since.
            if self.vacated.insert(place.path.clone()) || onward.is_some() {
                self.moves.entry(place).or_default().extend(onward);
            }
        }
        for place in commit.added {
            self.added.entry(place.blob).or_default().push(place);
        }
        self.moved_in.extend(commit.moved_in);
        for (page, former) in commit.new_pages {
            self.former_pages.entry(page).or_default().push(former);
        }
    }

    /// A move may be made in two commits, of which the first only deletes. The rename of an identical copy is no second half:
    /// a link to the deleted image would be left by the run that renames the copy, and mended by the next.
    fn added_again(&self, deleted: &BlobAtPath<'a>) -> Option<&BlobAtPath<'a>> {
        self.added.get(deleted.blob)?.iter().rfind(|added| !self.moved_in.contains(added))
    }

    /// Learns of the images that a merge has moved, as Git does with one that a branch adds to a folder which has moved.
    /// No commit of its own shows them leaving.
    fn add_merged(&mut self, snapshot: &'a Snapshot) {
        let is_lost =
            |place: &&BlobAtPath<'a>| !self.vacated.contains(&place.path) && snapshot.entry(&place.path).is_none();
        let lost: Vec<BlobAtPath<'a>> = self.added.values().flatten().filter(is_lost).cloned().collect();
        if lost.is_empty() {
            return;
        }
        let images = snapshot.entries().iter().filter(|entry| is_image_path(&entry.path));
        let present: HashMap<(&str, &str), &'a str> =
            images.map(|entry| ((entry.id.as_str(), paths::name(&entry.path)), entry.path.as_str())).collect();
        for place in &lost {
            let onward =
                present.get(&(place.blob, paths::name(&place.path))).map(|path| BlobAtPath::new(path, place.blob));
            self.moves.entry(place.clone()).or_default().extend(onward);
        }
    }

    /// Learns of renames from `names` that no commit shows, as when the hook made them. They kept their folder.
    fn add_cached(&mut self, cache: &Cache, names: &HashSet<Key>, workspace: &Workspace, snapshot: &'a Snapshot) {
        let rejected = cache.rejected(names);
        if rejected.is_empty() {
            return;
        }
        let present = snapshot.entries().iter().filter(|entry| entry.is_file() && is_image_path(&entry.path));
        let mut places: Vec<BlobAtPath<'a>> = present.map(|entry| BlobAtPath::new(&entry.path, &entry.id)).collect();
        places.extend(self.updates.keys().chain(self.moves.keys()).cloned());
        let mut places: Vec<BlobAtPath<'a>> = places
            .into_par_iter()
            .filter(|place| rejected.now_called(paths::name(&place.path)).next().is_some())
            .collect();
        places.sort();
        places.dedup();
        for place in places {
            let Ok(sha256) = hash(workspace, &place.path, &Location::Blob(place.blob.to_owned())) else { continue };
            for old in rejected.now_called(paths::name(&place.path)).filter(|old| old.sha256 == sha256) {
                let old_path: String = RepoPath::listed(&*place.path).with_name(&old.name).into();
                self.moves
                    .entry(BlobAtPath { path: old_path.into(), blob: place.blob })
                    .or_default()
                    .push(place.clone());
            }
        }
    }

    pub(super) fn former_paths(&self, page: &str) -> FormerPaths<'_> {
        let (mut found, mut open) = (FormerPaths::default(), vec![page]);
        while let Some(page) = open.pop() {
            for former in self.former_pages.get(page).into_iter().flatten() {
                let Some(former) = former else {
                    found.has_unknown = true;
                    continue;
                };
                if found.known.insert(former) {
                    open.push(&former.path);
                }
            }
        }
        found
    }

    /// The routes of the images that have left a path with one of `names`.
    pub(super) fn routes(&self, names: &HashSet<Key>, snapshot: &Snapshot) -> Routes<'_> {
        let is_wanted =
            |(place, _): &(&BlobAtPath<'a>, &Vec<BlobAtPath<'a>>)| names.contains(&Key::of(paths::name(&place.path)));
        let mut left: Vec<(&BlobAtPath<'a>, &Vec<BlobAtPath<'a>>)> = self.moves.par_iter().filter(is_wanted).collect();
        left.par_sort_unstable();
        let route = |onward: &[BlobAtPath<'a>]| {
            onward.iter().find_map(|to| self.follow(to.clone(), snapshot, &mut HashSet::new()))
        };
        let found: Vec<Vec<RepoPath>> = left.par_iter().map(|(_, onward)| route(onward).unwrap_or_default()).collect();
        let mut routes = Routes::default();
        for ((from, _), paths) in left.into_iter().zip(found) {
            routes.entry(&from.path).or_default().push(Route { paths });
        }
        routes
    }

    /// Where the image is now that had this `blob` at `path`.
    pub(super) fn present_path<'s>(&self, path: &str, blob: &str, snapshot: &'s Snapshot) -> Option<&'s str> {
        let end = self.follow(BlobAtPath::new(path, blob), snapshot, &mut HashSet::new())?.pop()?;
        Some(&snapshot.entry(&end)?.path)
    }

    /// The paths from `place` to where its image is now.
    fn follow<'s>(
        &'s self,
        place: BlobAtPath<'s>,
        snapshot: &Snapshot,
        seen: &mut HashSet<BlobAtPath<'s>>,
    ) -> Option<Vec<RepoPath>> {
        if let Some(entry) = snapshot.entry(&place.path).filter(|entry| entry.is_file() && entry.id == place.blob) {
            return Some(vec![entry.path.clone()]);
        }
        if !seen.insert(place.clone()) {
            return None;
        }
        let trail: &'s Trail<'s> = self;
        // Where the very bytes have gone wins over a new version at the same path.
        let moved = trail.moves.get(&place).into_iter().flatten().cloned();
        let updated = trail.updates.get(&place).into_iter().flatten().map(|blob| BlobAtPath { blob, ..place.clone() });
        let mut route = moved.chain(updated).find_map(|next| self.follow(next, snapshot, seen))?;
        route.insert(0, RepoPath::listed(place.path));
        Some(route)
    }
}
