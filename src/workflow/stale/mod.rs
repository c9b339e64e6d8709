//! Links that no longer show their picture: mended where it is known where that is, and else warned of.
//!
//! Two trees tell of the links that the base has, and history of those that have arrived since.

mod late;
mod latest_run;
mod mends_and_warnings;
mod quick_check;
mod remedy;
mod two_trees;

use std::collections::HashSet;

use rayon::prelude::*;

use super::request::RunRequest;
use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::git::IndexEntry;
use crate::picture::is_image_path;
use crate::refs::{Reference, Tree, is_page};
use crate::workspace::{
    Baseline, Findings, Location, Moves, PageLinks, Selection, Snapshot, View, Workspace, may_move_page, scan,
};
pub(super) use late::former_paths;
use latest_run::LatestLinks;
pub(super) use mends_and_warnings::StaleLinks;
pub(crate) use quick_check::are_sound;
use remedy::Remedy;
use two_trees::TwoTrees;

/// What a run knows when it looks for stale links.
pub(super) struct StaleSearch<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    pub(super) baseline: &'a Baseline,
    pub(super) request: &'a RunRequest,
    pub(super) cache: &'a Cache,
    /// The unchanged pages to look at under `--all`. `None` stands for each in which a link is adrift.
    pub(super) suspects: Option<&'a [&'a str]>,
}

/// The staged copy of a page, with what is to be done about each of its links.
struct CheckedPage<'a> {
    page: &'a PageLinks,
    /// What the links of a page that has changed read in the base. `None` if it has not changed.
    old_texts: Option<HashSet<String>>,
    remedies: Vec<Option<Remedy>>,
}

impl CheckedPage<'_> {
    fn is_new(&self, link: &Reference) -> bool {
        self.old_texts.as_ref().is_some_and(|old| !old.contains(&link.text()))
    }
}

impl StaleSearch<'_> {
    pub(super) fn run(&self) -> Result<StaleLinks> {
        let Self { workspace, snapshot, baseline, request, .. } = *self;
        let Some(repo) = workspace.repo.as_deref().filter(|_| !request.is_hand_picked() && request.shard.is_none())
        else {
            return Ok(StaleLinks::default());
        };
        let (moves, view) = (Moves::of(workspace, &baseline.changes), View::new(workspace, snapshot));
        let (added, deleted) = baseline.added_and_deleted();
        let findings = self.mentions(&moves, &added)?;
        let pages = self.pages(&findings, &view);
        let formats = Tree::new(view.files(), []);
        let former = |page: &PageLinks| {
            let former = moves.former(&page.path)?;
            PageLinks::read(workspace, former.path, &Location::Blob(former.blob.clone()), &formats)
        };
        let formers: Vec<Option<PageLinks>> = pages.par_iter().map(former).collect();

        let moved = pages
            .iter()
            .zip(&formers)
            .filter_map(|(page, former)| former.as_ref().filter(|former| former.path != page.path));
        let view = view
            .as_if(&moved.flat_map(|former| former.unlisted(workspace, snapshot)).collect::<Vec<_>>(), &[] as &[&str]);
        let links = pages.iter().chain(formers.iter().flatten()).flat_map(|page| &page.links);
        let names: HashSet<Key> =
            links.flat_map(Reference::names).chain(moves.arrivals().map(|path| Key::of(paths::name(path)))).collect();
        let base_view = view.as_if(&deleted, &added);
        // Where no file has left its path, no link can have lost its picture.
        let has_departures = !deleted.is_empty() || !findings.images.is_empty() || may_move_page(&baseline.changes);
        let base = Tree::new(base_view.files(), names.iter().filter(|_| has_departures).cloned());
        let now = Tree::new(view.files(), names);
        let latest = LatestLinks::new(workspace);
        let commits = (baseline.merge_base.is_some() || !repo.incoming().is_empty()).then_some(repo);
        let trees = TwoTrees { workspace, snapshot, moves: &moves, base: &base, now: &now, latest: &latest, commits };
        let check = |number: usize| {
            let (page, former) = (&pages[number], formers[number].as_ref());
            let old_texts = moves
                .has_changed(&page.path)
                .then(|| former.iter().flat_map(|former| &former.links).map(Reference::text).collect());
            let former = if moves.has_changed(&page.path) { former } else { Some(page) }.filter(|_| has_departures);
            let remedies = former.map_or_else(|| vec![None; page.links.len()], |former| trees.remedies(page, former));
            CheckedPage { page, old_texts, remedies }
        };
        let mut checked: Vec<CheckedPage<'_>> = (0..pages.len()).into_par_iter().map(check).collect();
        self.ask_history(repo, &trees, &view, &mut checked)?;
        self.conclude(repo, &moves, &findings, &now, &checked)
    }

    /// The mentions, as they were meant in the base, of the images that have left their paths. After those come the images
    /// whose name another has moved to, since a link by name may find that one now.
    fn mentions(&self, moves: &Moves<'_>, added: &[&str]) -> Result<Findings> {
        let (mut images, names): (Vec<&str>, HashSet<Key>) =
            (moves.departed(), moves.arrivals().map(|path| Key::of(paths::name(path))).collect());
        images.extend(self.snapshot.images_named(&names).map(RepoPath::as_str).filter(|file| !moves.has_changed(file)));
        scan(
            self.workspace,
            self.snapshot,
            &images,
            &added.iter().copied().filter(|path| is_image_path(path)).collect::<Vec<_>>(),
        )
    }

    /// The staged copies of the pages that have changed or are among the `findings`. Under `--all`, also those of the other
    /// pages in which a link is adrift.
    fn pages<'c>(&'c self, findings: &'c Findings, view: &View<'_>) -> Vec<PageLinks> {
        let changed = self.baseline.changes.iter().map(|change| change.path.as_str()).filter(|path| is_page(path));
        let mut wanted: HashSet<&str> = changed.chain(findings.pages.iter().map(|page| page.path.as_str())).collect();
        wanted.extend(self.suspects.into_iter().flatten().filter(|path| is_page(path)));
        let copy = |entry: &'c IndexEntry| {
            (entry.is_file() && !entry.unmerged && !entry.intent_to_add)
                .then(|| (&entry.path, self.snapshot.quickest(entry)))
        };
        let copies: Vec<(&RepoPath, Location)> =
            wanted.iter().filter_map(|path| copy(self.snapshot.entry(path)?)).collect();
        let mut pages = PageLinks::read_all(self.workspace, &copies, view.files());
        if self.request.selection == Selection::All && self.suspects.is_none() {
            let is_other = |entry: &&IndexEntry| is_page(&entry.path) && !wanted.contains(entry.path.as_str());
            let others: Vec<(&RepoPath, Location)> =
                self.snapshot.entries().par_iter().filter(is_other).filter_map(copy).collect();
            pages.extend(PageLinks::read_adrift(view, &others));
        }
        pages.sort_unstable_by(|one, other| one.path.cmp(&other.path));
        pages
    }
}
