//! Where images have gone, as far as Git and the cache show.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::git::{Change, Repo};
use crate::picture::is_image_path;
use crate::refs::is_page;
use crate::workspace::{Baseline, Location, Snapshot, Workspace, hash, may_move_page, moved_files};

/// A path with the blob that was there.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Stop {
    pub(super) path: RepoPath,
    pub(super) blob: String,
}

impl Stop {
    fn of(path: &RepoPath, blob: Option<&String>) -> Option<Self> {
        Some(Self { path: path.clone(), blob: blob?.clone() })
    }
}

/// The paths that an image has had since it left one. The last is its present one. It has none if it was deleted.
pub(super) struct Route {
    pub(super) paths: Vec<RepoPath>,
}

impl Route {
    pub(super) fn end(&self) -> Option<&str> {
        self.paths.last().map(RepoPath::as_str)
    }
}

#[derive(Default)]
pub(super) struct Trail {
    /// Where an image went on to when it left its path, likeliest first. Nowhere if it was deleted.
    moves: HashMap<Stop, Vec<Stop>>,
    /// The versions that took its place.
    updates: HashMap<Stop, Vec<Stop>>,
    /// By its new path, those that a page has left. `None` where another page left in that commit, and may be this one.
    former_pages: HashMap<RepoPath, Vec<Option<Stop>>>,
    /// By blob, the images that the commits read so far have added.
    added: HashMap<String, Vec<Stop>>,
    /// Those of them that came from another path in the same commit.
    moved_in: HashSet<Stop>,
    /// The paths that images have left in those commits.
    vacated: HashSet<RepoPath>,
}

impl Trail {
    /// The trail of the images that have had one of `names`.
    pub(super) fn of(
        workspace: &Workspace,
        repo: &Repo,
        snapshot: &Snapshot,
        cache: &Cache,
        names: &HashSet<Key>,
        baseline: &Baseline,
    ) -> Result<Self> {
        let mut tips = Vec::new();
        for revision in repo.incoming().iter().map(String::as_str).chain(["HEAD"]) {
            tips.extend(repo.commit(revision)?);
        }
        let mut trail = Self::default();
        // The likeliest come first: what is staged, each commit, and then all of the branch at once.
        trail.add(baseline.since_head());
        repo.past_changes(&tips)?.iter().for_each(|commit| trail.add(commit));
        if baseline.merge_base.is_some() {
            trail.add(&baseline.changes);
        }
        trail.add_merged(snapshot);
        trail.add_cached(cache, names, workspace, snapshot);
        Ok(trail)
    }

    /// Learns from one commit. The later ones have to come first.
    fn add(&mut self, changes: &[Change]) {
        let pairs = moved_files(changes);
        let moved: HashMap<&RepoPath, &Change> = pairs.iter().map(|(old, new)| (&old.path, *new)).collect();
        let images = || changes.iter().filter(|change| is_image_path(&change.path));
        for change in images() {
            let Some(stop) = Stop::of(&change.path, change.before.as_ref()) else { continue };
            if let Some(update) = Stop::of(&change.path, change.after.as_ref()) {
                self.updates.entry(stop).or_default().push(update);
                continue;
            }
            let onward = moved.get(&change.path).and_then(|new| Stop::of(&new.path, new.after.as_ref()));
            let onward = onward.or_else(|| self.added_again(&stop).cloned());
            // A picture that was deleted does not count against those that have come to its path since.
            if self.vacated.insert(change.path.clone()) || onward.is_some() {
                self.moves.entry(stop).or_default().extend(onward);
            }
        }
        for stop in images()
            .filter(|change| change.before.is_none())
            .filter_map(|change| Stop::of(&change.path, change.after.as_ref()))
        {
            self.added.entry(stop.blob.clone()).or_default().push(stop);
        }
        self.moved_in.extend(pairs.iter().filter_map(|(_, new)| Stop::of(&new.path, new.after.as_ref())));
        if may_move_page(changes) {
            let former: HashMap<&RepoPath, &Change> = pairs.iter().map(|(old, new)| (&new.path, *old)).collect();
            for change in changes.iter().filter(|change| change.before.is_none() && is_page(&change.path)) {
                self.former_pages
                    .entry(change.path.clone())
                    .or_default()
                    .push(former.get(&change.path).and_then(|old| Stop::of(&old.path, old.before.as_ref())));
            }
        }
    }

    /// A move may be made in two commits, of which the first only deletes. The rename of an identical copy is no second half:
    /// a link to the deleted image would be left by the run that renames the copy, and mended by the next.
    fn added_again(&self, deleted: &Stop) -> Option<&Stop> {
        self.added.get(&deleted.blob)?.iter().rfind(|added| !self.moved_in.contains(added))
    }

    /// Learns of the images that a merge has moved, as Git does with one that a branch adds to a folder which has moved.
    /// No commit of its own shows them leaving.
    fn add_merged(&mut self, snapshot: &Snapshot) {
        let is_lost = |stop: &&Stop| snapshot.entry(&stop.path).is_none() && !self.vacated.contains(&stop.path);
        let lost: Vec<Stop> = self.added.values().flatten().filter(is_lost).cloned().collect();
        let entries = snapshot.entries().iter().filter(|entry| !lost.is_empty() && is_image_path(&entry.path));
        let present: HashMap<(&String, &str), &RepoPath> =
            entries.map(|entry| ((&entry.id, paths::name(&entry.path)), &entry.path)).collect();
        for stop in &lost {
            let onward =
                present.get(&(&stop.blob, paths::name(&stop.path))).and_then(|path| Stop::of(path, Some(&stop.blob)));
            self.moves.entry(stop.clone()).or_default().extend(onward);
        }
    }

    /// Learns of renames from `names` that no commit shows, as when the hook made them. They kept their folder.
    fn add_cached(&mut self, cache: &Cache, names: &HashSet<Key>, workspace: &Workspace, snapshot: &Snapshot) {
        let rejected = cache.rejected(names);
        if rejected.is_empty() {
            return;
        }
        let present = snapshot.entries().iter().filter(|entry| entry.is_file() && is_image_path(&entry.path));
        let mut stops: Vec<Stop> = present.filter_map(|entry| Stop::of(&entry.path, Some(&entry.id))).collect();
        stops.extend(self.updates.keys().chain(self.moves.keys()).cloned());
        stops.sort();
        stops.dedup();
        for stop in stops {
            let mut candidates = rejected.now_called(paths::name(&stop.path)).peekable();
            let sha256 =
                candidates.peek().and_then(|_| hash(workspace, &stop.path, &Location::Blob(stop.blob.clone())).ok());
            for old in candidates.filter(|old| sha256.as_ref() == Some(&old.sha256)) {
                let from = Stop { path: stop.path.with_name(&old.name), blob: stop.blob.clone() };
                self.moves.entry(from).or_default().push(stop.clone());
            }
        }
    }

    /// The paths that a page may have had before, each with the blob that left it. `None` stands for any.
    pub(super) fn former_paths(&self, page: &str) -> HashSet<Option<&Stop>> {
        let (mut found, mut open) = (HashSet::new(), vec![page]);
        while let Some(page) = open.pop() {
            for former in self.former_pages.get(page).into_iter().flatten() {
                if found.insert(former.as_ref()) {
                    open.extend(former.as_ref().map(|stop| stop.path.as_str()));
                }
            }
        }
        found
    }

    /// By path, the routes of the images that have left a path with one of `names`.
    pub(super) fn routes(&self, names: &HashSet<Key>, snapshot: &Snapshot) -> HashMap<&str, Vec<Route>> {
        let mut left: Vec<(&Stop, &Vec<Stop>)> = self.moves.iter().collect();
        left.retain(|(stop, _)| names.contains(&Key::of(paths::name(&stop.path))));
        left.sort_unstable();
        let route = |onward: &Vec<Stop>| onward.iter().find_map(|to| self.follow(to, snapshot, &mut HashSet::new()));
        let found: Vec<Vec<RepoPath>> = left.par_iter().map(|(_, onward)| route(onward).unwrap_or_default()).collect();
        let mut routes: HashMap<&str, Vec<Route>> = HashMap::new();
        for ((from, _), paths) in left.into_iter().zip(found) {
            routes.entry(&from.path).or_default().push(Route { paths });
        }
        routes
    }

    /// Where the image is now that had this `blob` at `path`.
    pub(super) fn present_path<'s>(&self, path: &str, blob: &str, snapshot: &'s Snapshot) -> Option<&'s str> {
        let stop = Stop { path: RepoPath::listed(path), blob: blob.to_owned() };
        Some(&snapshot.entry(&self.follow(&stop, snapshot, &mut HashSet::new())?.pop()?)?.path)
    }

    /// The paths from `stop` to where its image is now.
    fn follow(&self, stop: &Stop, snapshot: &Snapshot, seen: &mut HashSet<Stop>) -> Option<Vec<RepoPath>> {
        if snapshot.entry(&stop.path).is_some_and(|entry| entry.is_file() && entry.id == stop.blob) {
            return Some(vec![stop.path.clone()]);
        } else if !seen.insert(stop.clone()) {
            return None;
        }
        let mut next = [&self.moves, &self.updates].into_iter().filter_map(|steps| steps.get(stop)).flatten();
        Some([vec![stop.path.clone()], next.find_map(|next| self.follow(next, snapshot, seen))?].concat())
    }
}
