//! Links that no longer show their picture: mended where it is known where that is, and else warned of.
//!
//! The *base* is the commit that the run starts from. Comparing it with what is staged (`two_trees.rs`) settles the links that
//! it has. Those that have arrived since are *late*, and Git's history is asked about them (`late/`).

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
    /// One for each link. `None` where nothing is known to be wrong.
    remedies: Vec<Option<Remedy>>,
}

impl<'a> CheckedPage<'a> {
    /// The `page` with the remedies that the two trees give. `former` is the page in the base, if it has changed since.
    fn new(page: &'a PageLinks, former: Option<&'a PageLinks>, trees: &TwoTrees<'a>, has_departures: bool) -> Self {
        let (old_texts, in_base) = if trees.moves.has_changed(&page.path) {
            let old_links = former.iter().flat_map(|former| &former.links);
            (Some(old_links.map(Reference::text).collect()), former)
        } else {
            (None, Some(page))
        };
        let remedies = match in_base {
            Some(in_base) if has_departures => trees.remedies(page, in_base),
            _ => vec![None; page.links.len()],
        };
        Self { page, old_texts, remedies }
    }

    /// Whether the page has changed, and had no link with this text in the base.
    fn is_new(&self, link: &Reference) -> bool {
        self.old_texts.as_ref().is_some_and(|old| !old.contains(&link.text()))
    }
}

impl StaleSearch<'_> {
    pub(super) fn run(&self) -> Result<StaleLinks> {
        let Self { workspace, snapshot, baseline, request, .. } = *self;
        let Some(repo) = workspace.repo.as_deref() else { return Ok(StaleLinks::default()) };
        if request.is_hand_picked() || request.shard.is_some() {
            return Ok(StaleLinks::default());
        }
        let (moves, view) = (Moves::of(workspace, &baseline.changes), View::new(workspace, snapshot));
        let (added, deleted) = baseline.added_and_deleted();
        let findings = self.mentions(&moves, &added)?;
        let pages = self.pages(&findings, &view);
        let formers = self.in_base(&pages, &moves, &view);

        let view = view.with(&self.unlisted_pictures_of_moved(&pages, &formers));
        let base_view = view.as_if(&deleted, &added);
        let links = pages.iter().chain(formers.iter().flatten()).flat_map(|page| &page.links);
        let names: HashSet<Key> = links.flat_map(Reference::names).chain(arrived_names(&moves)).collect();
        // Where no file has left its path, no link can have lost its picture, so none is looked up in the base.
        let has_departures = !deleted.is_empty() || !findings.images.is_empty() || may_move_page(&baseline.changes);
        let base = if has_departures {
            Tree::new(base_view.files(), names.iter().cloned())
        } else {
            Tree::new(base_view.files(), [])
        };
        let now = Tree::new(view.files(), names);
        let latest = LatestLinks::new(workspace);
        let commits = (baseline.merge_base.is_some() || !repo.incoming().is_empty()).then_some(repo);
        let trees = TwoTrees { workspace, snapshot, moves: &moves, base: &base, now: &now, latest: &latest, commits };

        let check = |number: usize| CheckedPage::new(&pages[number], formers[number].as_ref(), &trees, has_departures);
        let mut checked: Vec<CheckedPage<'_>> = (0..pages.len()).into_par_iter().map(check).collect();
        self.ask_history(repo, &trees, &view, &mut checked)?;
        self.conclude(repo, &moves, &findings, &now, &checked)
    }

    /// Each of the `pages` as the base has it. `None` for one that is unchanged or new, or had no link.
    fn in_base(&self, pages: &[PageLinks], moves: &Moves<'_>, view: &View<'_>) -> Vec<Option<PageLinks>> {
        let formats = Tree::new(view.files(), []);
        let read = |page: &PageLinks| {
            let former = moves.former(&page.path)?;
            PageLinks::read(self.workspace, former.path, &Location::Blob(former.blob.clone()), &formats)
        };
        pages.par_iter().map(read).collect()
    }

    /// The pictures that Git does not list, such as ignored ones, and that a page linked before it moved. Those links have
    /// to be mended too.
    fn unlisted_pictures_of_moved(&self, pages: &[PageLinks], formers: &[Option<PageLinks>]) -> Vec<RepoPath> {
        let mut pictures = Vec::new();
        for (page, former) in pages.iter().zip(formers) {
            if let Some(former) = former
                && former.path != page.path
            {
                pictures.extend(former.unlisted(self.workspace, self.snapshot));
            }
        }
        pictures
    }

    /// The mentions, as they were meant in the base, of the images that have left their paths. After those come the images
    /// whose name another has moved to, since a link by name may find that one now.
    fn mentions(&self, moves: &Moves<'_>, added: &[&str]) -> Result<Findings> {
        let mut images: Vec<&str> = moves.departed();
        let names: HashSet<Key> = arrived_names(moves).collect();
        images.extend(self.snapshot.images_named(&names).map(RepoPath::as_str).filter(|file| !moves.has_changed(file)));
        let added_images: Vec<&str> = added.iter().copied().filter(|path| is_image_path(path)).collect();
        scan(self.workspace, self.snapshot, &images, &added_images)
    }

    /// The staged copies of the pages that have changed or are among the `findings`. Under `--all`, also those of the other
    /// pages in which a link is adrift.
    fn pages<'c>(&'c self, findings: &'c Findings, view: &View<'_>) -> Vec<PageLinks> {
        let changed = self.baseline.changes.iter().map(|change| change.path.as_str()).filter(|path| is_page(path));
        let mut wanted: HashSet<&str> = changed.chain(findings.pages.iter().map(|page| page.path.as_str())).collect();
        wanted.extend(self.suspects.into_iter().flatten().filter(|path| is_page(path)));
        let copy = |entry: &'c IndexEntry| {
            if !entry.is_file() || entry.unmerged || entry.intent_to_add {
                return None;
            }
            Some((&entry.path, self.snapshot.quickest(entry)))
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

/// The file names of the paths that images have moved to.
fn arrived_names(moves: &Moves<'_>) -> impl Iterator<Item = Key> {
    moves.arrivals().map(|path| Key::of(paths::name(path)))
}

/// What a search for stale links reads besides the files, for a caller that is no run and so has neither at hand.
pub(super) fn baseline_and_cache(
    workspace: &Workspace,
    snapshot: &Snapshot,
    selection: &Selection,
) -> Result<(Baseline, Cache)> {
    Cache::check(workspace)?;
    Ok((Baseline::of(workspace, selection)?, Cache::open(workspace, snapshot.entries())?))
}
