//! Which of the images that have left a path a link was written for.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::trail::{Route, Trail};
use crate::base::key::Key;
use crate::base::paths;
use crate::git::Repo;
use crate::naming::Generic;
use crate::plan::manifest::Link;
use crate::refs::{Reference, Tree};
use crate::workspace::{Linking, Snapshot, Source, Workspace};

/// A path that is free now, and the way of one image that was there.
#[derive(Clone, Copy)]
pub(super) struct Lead<'r> {
    pub(super) from: &'r str,
    pub(super) route: &'r Route,
}

#[derive(Clone, Copy)]
pub(super) struct Records<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) repo: &'a Repo,
    pub(super) snapshot: &'a Snapshot,
    pub(super) trail: &'a Trail,
    /// The links that the latest run here has written, which no commit may have yet.
    pub(super) latest: &'a [Link],
}

/// The past of one page.
pub(super) struct Past<'a, 't> {
    pub(super) records: Records<'a>,
    pub(super) tree: &'a Tree<'t>,
    pub(super) page: &'a Linking,
    pub(super) dropped: OnceCell<HashSet<Key>>,
    pub(super) authors: OnceCell<HashMap<usize, String>>,
}

impl Past<'_, '_> {
    /// The lead that `link` means, if the evidence leaves one picture.
    pub(super) fn choose<'r>(&self, link: &Reference, leads: &[Lead<'r>]) -> Option<Lead<'r>> {
        let shown = |dropped: &HashSet<Key>| -> Vec<Lead<'r>> {
            let was_shown = |Lead { route, .. }: &Lead<'r>| {
                route.paths.iter().any(|path| dropped.contains(&Key::of(paths::name(path))))
            };
            leads.iter().copied().filter(was_shown).collect()
        };
        // An editor has saved its stale buffer.
        let lately = shown(self.dropped.get_or_init(|| self.dropped_lately()));
        if !lately.is_empty() {
            return self.only(&lately);
        }
        let author = || {
            self.authors
                .get_or_init(|| self.records.repo.blame(&self.page.path, self.page.bytes.clone()))
                .get(&link.line)
        };
        let seen =
            |path: &str| self.records.repo.blob_at("HEAD", path).or_else(|| self.records.repo.blob_at(author()?, path));
        let seen: HashMap<&str, Option<String>> = leads
            .iter()
            .map(|lead| lead.from)
            .collect::<HashSet<_>>()
            .into_iter()
            .map(|from| (from, seen(from)))
            .collect();
        if seen.values().any(Option::is_some) {
            let was_there = |Lead { from, route }: &Lead<'r>| {
                seen[from].as_ref().is_some_and(|blob| self.records.trail.became(from, blob, &route.blob))
            };
            return self.only(&leads.iter().copied().filter(was_there).collect::<Vec<_>>());
        }
        // Such a buffer has been committed.
        let earlier = author().map(|commit| shown(&self.dropped_since(&format!("{commit}^")))).unwrap_or_default();
        if earlier.is_empty() {
            self.only(leads).filter(|lead| !Generic::is_given_often(lead.from))
        } else {
            self.only(&earlier)
        }
    }

    fn dropped_lately(&self) -> HashSet<Key> {
        let written = self
            .records
            .latest
            .iter()
            .filter(|link| link.file == *self.page.path)
            .map(|link| Key::of(paths::name(&link.new)));
        let mut dropped = self.dropped_since("HEAD");
        dropped.extend(written.filter(|name| self.page.links.iter().all(|link| link.name != *name)));
        dropped
    }

    /// The names of the images that the page showed in `revision`, and shows no more.
    fn dropped_since(&self, revision: &str) -> HashSet<Key> {
        let path = &self.page.path;
        let before = self
            .records
            .repo
            .blob_at(revision, path)
            .and_then(|id| Linking::read(self.records.workspace, path, &Source::Blob(id), self.tree));
        let mut surplus: HashMap<Key, isize> = HashMap::new();
        before.into_iter().flat_map(|page| page.links).for_each(|link| *surplus.entry(link.name).or_default() += 1);
        self.page.links.iter().for_each(|link| *surplus.entry(link.name.clone()).or_default() -= 1);
        surplus.into_iter().filter(|(_, surplus)| *surplus > 0).map(|(name, _)| name).collect()
    }

    /// The first of `leads`, if all end at the same bytes.
    fn only<'r>(&self, leads: &[Lead<'r>]) -> Option<Lead<'r>> {
        let blob = |Lead { route, .. }: &Lead<'r>| Some(&self.records.snapshot.entry(route.paths.last()?)?.id);
        leads.first().copied().filter(|first| leads.iter().all(|lead| blob(lead) == blob(first)))
    }
}
