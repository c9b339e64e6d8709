//! Links to images that are no longer there: mended where it is known where the image went, and else warned of.

mod evidence;
mod mender;
mod sound;
mod trail;
mod warn;

use std::collections::HashSet;

use rayon::prelude::*;

use super::request::Request;
use crate::base::key::Key;
use crate::base::{RepoPath, Result};
use crate::cache::Cache;
use crate::git::{Change, Entry, Repo};
use crate::picture::is_image_path;
use crate::plan::{Mend, Plan, Runs};
use crate::refs::{self, Reference, Tree};
use crate::workspace::{Baseline, Findings, Linking, Selection, Snapshot, Source, View, Workspace, scan};
use evidence::Records;
use mender::Mender;
pub(crate) use sound::are_sound;
use trail::Trail;
use warn::Additions;

pub(crate) fn is_page(path: &str) -> bool {
    refs::is_known_text(path) && refs::may_mention(path)
}

/// What a run knows when it looks for stale links.
pub(super) struct Search<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    pub(super) baseline: &'a Baseline,
    pub(super) request: &'a Request,
    pub(super) cache: &'a Cache,
}

impl Search<'_> {
    /// The mends for the selected pages, and the pages that were looked at.
    pub(super) fn mends(&self) -> Result<(Vec<Mend>, Vec<Linking>)> {
        let (workspace, snapshot) = (self.workspace, self.snapshot);
        let Some(repo) =
            workspace.repo.as_deref().filter(|_| !self.request.is_hand_picked() && self.request.shard.is_none())
        else {
            return Ok(Default::default());
        };
        let mut mends = Vec::new();
        let vacated = self.vacated();
        let findings = scan(workspace, snapshot, &vacated, &[])?;
        let view = View::new(workspace, snapshot);
        let pages = Linking::read_all(workspace, &self.copies(&findings, &view), view.files());
        let tree = Tree::new(view.files(), pages.iter().flat_map(|page| &page.links).flat_map(Reference::names));

        let adrift: Vec<Vec<&Reference>> = pages
            .par_iter()
            .map(|page| page.links.par_iter().filter(|link| link.is_adrift(&page.path, &tree)).collect())
            .collect();
        let names: HashSet<&Key> = adrift.iter().flatten().map(|link| &link.name).collect();
        if !names.is_empty() {
            let trail = trail(workspace, repo, snapshot, self.cache, &names, self.baseline)?;
            let mut routes = trail.routes(&names, snapshot);
            // A file at the old path, tracked or not, is another picture.
            routes.retain(|from, _| !snapshot.has(workspace, from));
            let latest = Runs::new(workspace).latest_links();
            let left: Vec<&str> = routes.keys().copied().collect();
            let ends: Vec<&str> =
                routes.values().flatten().filter_map(|route| Some(route.paths.last()?.as_str())).collect();
            let (earlier, now) =
                (view.as_if(&left, &[] as &[&str]), Tree::for_images(view.files(), &[&left[..], &ends].concat()));
            let mender = Mender {
                request: self.request,
                routes: &routes,
                now: &now,
                before: Tree::for_images(earlier.files(), &left),
            };
            mends =
                mender.mends(Records { workspace, repo, snapshot, trail: &trail, latest: &latest }, &pages, &adrift);
        }
        if self.request.selection == Selection::Staged {
            warn::of_unclear_mentions(&findings, vacated.len(), snapshot);
        }
        Ok((mends, pages))
    }

    /// Warns of the new links in `pages` that `plan` leaves dead.
    pub(super) fn warn(&self, pages: &[Linking], plan: &Plan) -> Result<()> {
        let (workspace, snapshot, Baseline { merge_base, changes, .. }) =
            (self.workspace, self.snapshot, self.baseline);
        let Some(repo) = workspace.repo.as_deref() else { return Ok(()) };
        let view = View::new(workspace, snapshot);
        let tree = Tree::new(view.files(), pages.iter().flat_map(|page| &page.links).flat_map(Reference::names));
        let additions = Additions { workspace, repo, snapshot, base: merge_base.as_deref().unwrap_or("HEAD"), changes };
        additions.warn(pages.iter().filter(|page| self.request.is_about(&page.path)), &tree, plan)
    }

    /// The paths that images have left since the base. Within one commit only an image whose bytes are still there has moved.
    fn vacated(&self) -> Vec<&str> {
        let (changes, spans_commits) = (&self.baseline.changes, self.baseline.merge_base.is_some());
        let arrived: HashSet<&String> = changes.iter().filter_map(|change| change.after.as_ref()).collect();
        let has_left = |change: &&Change| {
            let has_moved = change.before.as_ref().is_some_and(|blob| spans_commits || arrived.contains(blob));
            has_moved && is_image_path(&change.path) && !self.snapshot.has(self.workspace, &change.path)
        };
        changes.iter().filter(has_left).map(|change| change.path.as_str()).collect()
    }

    /// The staged copies of the pages that have changed or mention a vacated path, and of other selected ones that are in doubt.
    fn copies<'c>(&'c self, findings: &'c Findings, view: &View<'_>) -> Vec<(&'c RepoPath, Source)> {
        let changed = self.baseline.changes.iter().map(|change| change.path.as_str()).filter(|path| is_page(path));
        let wanted: HashSet<&str> = changed.chain(findings.pages.iter().map(|page| page.path.as_str())).collect();
        let copy = |entry: &'c Entry| {
            (entry.is_file() && !entry.unmerged && !entry.intent_to_add)
                .then(|| (&entry.path, self.snapshot.quickest(entry)))
        };
        let mut copies: Vec<(&RepoPath, Source)> =
            wanted.iter().filter_map(|path| copy(self.snapshot.entry(path)?)).collect();
        if self.request.selection == Selection::All {
            let others = self
                .snapshot
                .entries()
                .par_iter()
                .filter(|entry| is_page(&entry.path) && !wanted.contains(entry.path.as_str()));
            copies.extend(Linking::doubtful(self.workspace, others.filter_map(copy).collect(), view.files()));
        }
        copies.sort_unstable_by_key(|(path, _)| *path);
        copies
    }
}

/// The trail of the images with `names`.
fn trail(
    workspace: &Workspace,
    repo: &Repo,
    snapshot: &Snapshot,
    cache: &Cache,
    names: &HashSet<&Key>,
    baseline: &Baseline,
) -> Result<Trail> {
    let mut tips = Vec::new();
    for revision in repo.incoming().iter().map(String::as_str).chain(["HEAD"]) {
        tips.extend(repo.commit(revision)?);
    }
    let mut trail = Trail::default();
    // The likeliest come first: what is staged, each commit, and then all of the branch at once.
    trail.add(baseline.since_head());
    repo.past_changes(&tips)?.iter().for_each(|commit| trail.add(commit));
    if baseline.merge_base.is_some() {
        trail.add(&baseline.changes);
    }
    trail.add_cached(cache, names, workspace, snapshot);
    Ok(trail)
}

/// The images that once had one of `names`.
pub(super) fn formerly_called(
    workspace: &Workspace,
    snapshot: &Snapshot,
    names: &HashSet<&Key>,
) -> Result<HashSet<String>> {
    let Some(repo) = workspace.repo.as_deref().filter(|_| !names.is_empty()) else { return Ok(HashSet::new()) };
    let baseline = Baseline::of(workspace, &Selection::Staged)?;
    let trail = trail(workspace, repo, snapshot, &Cache::open_alone(workspace)?, names, &baseline)?;
    Ok(trail.routes(names, snapshot).into_values().flatten().filter_map(|mut route| route.paths.pop()).collect())
}
