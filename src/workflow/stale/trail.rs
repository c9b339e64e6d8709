//! Where images have gone, as far as Git and the cache show.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use crate::base::key::Key;
use crate::base::{RepoPath, STORE, paths};
use crate::cache::Cache;
use crate::git::Change;
use crate::picture::is_image_path;
use crate::workspace::{Snapshot, Source, Workspace, hash};

/// A path with the blob that was there.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Stop {
    path: String,
    blob: String,
}

impl Stop {
    fn new(path: &str, blob: &str) -> Self {
        Self { path: path.to_owned(), blob: blob.to_owned() }
    }
}

/// How an image got from a path that is free now to where it is.
pub(super) struct Route {
    /// Its blob when it left.
    pub(super) blob: String,
    /// The paths that it has had since. The last is its present one.
    pub(super) paths: Vec<String>,
}

#[derive(Default)]
pub(super) struct Trail {
    /// The paths that a blob went on to, likeliest first. None if it was deleted.
    moves: HashMap<Stop, Vec<String>>,
    /// The blobs that took its place.
    updates: HashMap<Stop, Vec<String>>,
}

impl Trail {
    /// Learns from one commit. A blob that leaves one path and arrives at another has moved.
    pub(super) fn add(&mut self, changes: &[Change]) {
        let images =
            || changes.iter().filter(|change| is_image_path(&change.path) && !paths::is_within(&change.path, STORE));
        let mut arrivals: HashMap<&String, Vec<&RepoPath>> = HashMap::new();
        for change in images() {
            change
                .after
                .iter()
                .filter(|_| change.before.is_none())
                .for_each(|blob| arrivals.entry(blob).or_default().push(&change.path));
        }
        for Change { path, before, after } in images() {
            let Some(blob) = before else { continue };
            let stop = Stop::new(path, blob);
            if let Some(after) = after {
                self.updates.entry(stop).or_default().push(after.clone());
                continue;
            }
            // Identical copies may move at once.
            let nearness = |to: &&&RepoPath| {
                let shared =
                    path.bytes().zip(to.bytes()).take_while(|(a, b)| a == b).count().min(paths::folder(path).len());
                (paths::folder(to) == paths::folder(path), paths::name(to) == paths::name(path), shared)
            };
            let found = arrivals.get(blob).map_or(&[][..], Vec::as_slice);
            let best = found.iter().max_by_key(nearness).map(|to| nearness(&to));
            let nearest = found.iter().filter(|to| Some(nearness(to)) == best).map(|to| to.to_string());
            self.moves.entry(stop).or_default().extend(nearest);
        }
    }

    /// Learns of renames from `names` that no commit shows, as when the hook made them. They kept their folder.
    pub(super) fn add_cached(
        &mut self,
        cache: &Cache,
        names: &HashSet<&Key>,
        workspace: &Workspace,
        snapshot: &Snapshot,
    ) {
        let rejected = cache.rejected(names);
        if rejected.is_empty() {
            return;
        }
        let present = snapshot.entries().iter().filter(|entry| entry.is_file() && is_image_path(&entry.path));
        let mut stops: Vec<Stop> = present.map(|entry| Stop::new(&entry.path, &entry.id)).collect();
        stops.extend(self.updates.keys().chain(self.moves.keys()).cloned());
        stops.sort();
        for rejected in rejected {
            let has_the_bytes = |Stop { path, blob }: &&Stop| {
                paths::share_extension(path, &rejected.name)
                    && rejected.may_be_called(paths::name(path))
                    && hash(workspace, path, &Source::Blob(blob.clone())).is_ok_and(|sha256| sha256 == rejected.sha256)
            };
            for Stop { path, blob } in stops.iter().filter(has_the_bytes) {
                let from = paths::join(paths::folder(path), &rejected.name);
                self.moves.entry(Stop::new(&from, blob)).or_default().push(path.clone());
            }
        }
    }

    /// By path, the routes of the images that have left a path with one of `names`.
    pub(super) fn routes(&self, names: &HashSet<&Key>, snapshot: &Snapshot) -> HashMap<&str, Vec<Route>> {
        let left = self.moves.par_iter().filter(|(stop, _)| names.contains(&Key::of(paths::name(&stop.path))));
        let found = left.flat_map_iter(|(from, targets)| {
            targets.iter().filter_map(|to| {
                let paths = self.follow(Stop::new(to, &from.blob), snapshot, &mut HashSet::new())?;
                Some((from.path.as_str(), Route { blob: from.blob.clone(), paths }))
            })
        });
        let mut routes: HashMap<&str, Vec<Route>> = HashMap::new();
        for (from, route) in found.collect::<Vec<_>>() {
            routes.entry(from).or_default().push(route);
        }
        routes
    }

    /// The paths from `stop` to where its image is now.
    fn follow(&self, stop: Stop, snapshot: &Snapshot, seen: &mut HashSet<Stop>) -> Option<Vec<String>> {
        let (path, now) = (stop.path.clone(), snapshot.entry(&stop.path).filter(|entry| entry.is_file()));
        if now.is_some_and(|entry| entry.id == stop.blob) {
            return Some(vec![path]);
        } else if !seen.insert(stop.clone()) {
            return None;
        }
        let moved = self.moves.get(&stop).into_iter().flatten().map(|to| Stop::new(to, &stop.blob));
        let updated = self.updates.get(&stop).into_iter().flatten().map(|blob| Stop::new(&path, blob));
        let onward = moved.chain(updated).find_map(|next| self.follow(next, snapshot, seen))?;
        Some([vec![path], onward].concat())
    }

    /// Whether the image that had the blob `earlier` at `path` had `later` there at some time.
    pub(super) fn became(&self, path: &str, earlier: &str, later: &str) -> bool {
        let (mut open, mut seen) = (vec![earlier], HashSet::new());
        while let Some(blob) = open.pop() {
            let next = self.updates.get(&Stop::new(path, blob)).filter(|_| seen.insert(blob));
            if blob == later {
                return true;
            }
            open.extend(next.into_iter().flatten().map(String::as_str));
        }
        false
    }
}
