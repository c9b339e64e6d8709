//! What has changed since a run. All else is as the run left it, and so has no say in its undo.
//!
//! A file that is as the run left it was written before the new names were given, and fits them only by chance.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::Rewrite;
use super::footprint::{Footprint, WayBack, state_hash};
use super::journal::Journal;
use crate::base::limits::PAGE_BYTES;
use crate::base::text::with_line_feeds;
use crate::base::{RepoPath, Result, sha256};
use crate::workspace::{Location, Page, Snapshot, Workspace, fingerprint};

/// Tells, for each copy of a file, whether it is still as one run left it.
pub(super) struct SinceRun<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    footprint: &'a Footprint,
    /// By its present path, the path that a moved image had before the run.
    moved_from: HashMap<&'a str, &'a str>,
    /// The blobs of the commit that was checked out for the run, by path.
    committed: HashMap<RepoPath, String>,
    /// By page, the edits that take back each copy that the run rewrote and nobody has changed since.
    reversals: HashMap<&'a str, Vec<Rewrite>>,
}

impl<'a> SinceRun<'a> {
    pub(super) fn new(
        workspace: &'a Workspace,
        snapshot: &'a Snapshot,
        run: &'a Journal,
        footprint: &'a Footprint,
    ) -> Result<Self> {
        let committed = match (&workspace.repo, &run.head) {
            (Some(repo), Some(head)) => repo.tree(head, |_| true)?,
            _ => HashMap::new(),
        };
        let moved_from = run.moves.iter().map(|step| (step.to.as_str(), step.from.as_str())).collect();
        let moved_to: HashMap<&RepoPath, &RepoPath> = run.moves.iter().map(|step| (&step.from, &step.to)).collect();
        let since = Self { workspace, snapshot, footprint, moved_from, committed, reversals: HashMap::new() };
        let reversals = |before: &'a RepoPath| {
            // An SVG can be both a page and an image.
            let path = moved_to.get(before).copied().unwrap_or(before);
            Some((path.as_str(), since.reversals_of(path, footprint.rewritten.get(before)?)))
        };
        Ok(Self { reversals: run.pages.par_iter().filter_map(reversals).collect(), ..since })
    }

    fn reversals_of(&self, path: &RepoPath, ways_back: &[WayBack]) -> Vec<Rewrite> {
        let mut reversals: Vec<Rewrite> = Vec::new();
        for location in self.snapshot.writable_copies(self.workspace, path) {
            let Ok(bytes) = self.workspace.read(path, &location, PAGE_BYTES) else { continue };
            let hash = sha256(&bytes);
            let fitting = ways_back.iter().filter(|way_back| way_back.sha256 == hash);
            let is_own = |way_back: &&WayBack| {
                if location == Location::Disk { way_back.was_on_disk } else { way_back.was_staged }
            };
            // The way back that was recorded for this very place, the work tree or the index, wins.
            let mut way_back = fitting.clone().find(is_own);
            // Another place's counts too, since a rewritten copy may have been staged or checked out since. But a copy that
            // had the right link before the run has the same bytes without having been rewritten, and stays as it is.
            if way_back.is_none()
                && let Some(other) = fitting.clone().next()
                && !self.is_untouched(path, &location)
            {
                way_back = Some(other);
            }
            let Some(way_back) = way_back else { continue };
            let fingerprint = fingerprint(&bytes);
            match reversals
                .iter_mut()
                .find(|known| known.page.fingerprint == fingerprint && known.edits == way_back.edits)
            {
                Some(known) => known.page.locations.push(location),
                None => {
                    let (path, locations, encoding) = (path.to_owned(), vec![location], way_back.encoding);
                    let page = Page { path, locations, fingerprint, encoding, mentions: Vec::new() };
                    reversals.push(Rewrite { page, edits: way_back.edits.clone() });
                }
            }
        }
        reversals
    }

    /// The exact way back for every copy of a page that is as the run rewrote it.
    pub(super) fn reversals(&self) -> impl Iterator<Item = &Rewrite> {
        self.reversals.values().flatten()
    }

    pub(super) fn is_page_as_left(&self, page: &Page) -> bool {
        page.locations.iter().any(|location| self.is_copy_as_left(&page.path, location))
    }

    /// Whether a file is as the run left it: on disk, or else in the index.
    pub(super) fn is_file_as_left(&self, path: &str) -> bool {
        let is_as_left = |location: &Location| self.is_copy_as_left(path, location);
        let staged = self.snapshot.entry(path).map(|entry| Location::Blob(entry.id.clone()));
        if self.workspace.is_on_disk(path) {
            is_as_left(&Location::Disk)
        } else {
            staged.is_some_and(|blob| is_as_left(&blob))
        }
    }

    fn is_copy_as_left(&self, path: &str, location: &Location) -> bool {
        let mut reversals = self.reversals.get(path).into_iter().flatten();
        reversals.any(|reversal| reversal.page.locations.contains(location)) || self.is_untouched(path, location)
    }

    /// Whether a copy is as it was before the run.
    fn is_untouched(&self, path: &str, location: &Location) -> bool {
        let was_staged = |blob: &String| match self.footprint.staged.get(self.path_before(path)) {
            Some(blobs) => blobs.contains(blob),
            None => self.committed_blob(path) == Some(blob),
        };
        match location {
            Location::Blob(blob) => was_staged(blob),
            Location::Disk => {
                state_hash(self.workspace, path, self.path_before(path))
                    .is_some_and(|hash| self.footprint.state_hashes.contains(&hash))
                    || self
                        .snapshot
                        .entry(path)
                        .is_some_and(|entry| self.snapshot.is_clean(entry) && was_staged(&entry.id))
            }
        }
    }

    /// The numbers of the lines of `page` that Git had before the run, staged or committed.
    pub(super) fn older_lines(&self, page: &Page) -> HashSet<usize> {
        let text = |location: &Location| {
            let bytes = self.workspace.read(&page.path, location, PAGE_BYTES).unwrap_or_default();
            with_line_feeds(&page.encoding.decode(&bytes)).into_owned()
        };
        let staged = self.footprint.staged.get(self.path_before(&page.path)).into_iter().flatten();
        let earlier: Vec<String> =
            staged.chain(self.committed_blob(&page.path)).map(|id| text(&Location::Blob(id.clone()))).collect();
        let earlier: HashSet<&str> = earlier.iter().flat_map(|text| text.lines()).collect();
        let now = text(&page.locations[0]);
        now.lines().zip(1..).filter(|(line, _)| earlier.contains(line)).map(|(_, number)| number).collect()
    }

    /// The file's blob in the commit that was checked out for the run.
    pub(super) fn committed_blob(&self, path: &str) -> Option<&String> {
        self.committed.get(self.path_before(path))
    }

    fn path_before<'p>(&'p self, path: &'p str) -> &'p str {
        self.moved_from.get(path).copied().unwrap_or(path)
    }
}
