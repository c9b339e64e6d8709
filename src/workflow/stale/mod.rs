//! Links that no longer show their picture: mended where it is known where that is, and else warned of.
//!
//! Two trees tell of the links that the base has, and history of those that have arrived since.

mod broken;
mod late;
mod remedy;
mod sound;
mod trail;
mod warn;

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::request::Request;
use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::git::{Entry, Repo};
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::plan::Runs;
use crate::refs::{Reference, Tree, is_page};
use crate::workspace::{Baseline, Findings, Linking, Moves, Selection, Snapshot, Source, View, Workspace, scan};
use broken::Trees;
use late::History;
use remedy::Remedy;
pub(crate) use sound::are_sound;
use trail::Trail;
pub(super) use warn::Stale;

/// What a run knows when it looks for stale links.
pub(super) struct Search<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    pub(super) baseline: &'a Baseline,
    pub(super) request: &'a Request,
    pub(super) cache: &'a Cache,
}

/// The staged copy of a page, with what is to be done about each of its links.
struct Checked<'a> {
    page: &'a Linking,
    /// What the links of a page that has changed read in the base. `None` if it has not changed.
    old_texts: Option<HashSet<String>>,
    remedies: Vec<Option<Remedy>>,
}

impl Checked<'_> {
    fn is_new(&self, link: &Reference) -> bool {
        self.old_texts.as_ref().is_some_and(|old| !old.contains(&link.text()))
    }

    /// The positions of the links that the two trees have not settled, and that history may.
    fn open_links(&self, now: &Tree<'_>, pastes: &HashMap<&str, usize>) -> Vec<usize> {
        let page = self.page;
        let is_open = |position: &usize| {
            let link = &page.links[*position];
            match (&self.remedies[*position], now.find(&page.path, link)) {
                // A picture that was updated as well as moved looks deleted to the two trees.
                (Some(Remedy::Deleted(_)), _) => true,
                (Some(_), _) => false,
                // A paste has one link as a rule. A second may be an old one to that name, out of an editor's stale buffer.
                (None, Some((file, matched))) if matched.is_sure() => {
                    self.is_new(link) && pastes.get(file).is_some_and(|links| *links > 1)
                }
                // A site may serve any folder from its root, and then such a link has been working since the move.
                (None, Some(_)) if link.prefix.starts_with('/') && now.site_of(&page.path).is_some() => {
                    self.is_new(link)
                }
                (None, _) => link.is_adrift(&page.path, now),
            }
        };
        (0..page.links.len()).filter(|position| page.links[*position].wants_picture()).filter(is_open).collect()
    }
}

impl Search<'_> {
    pub(super) fn run(&self) -> Result<Stale> {
        let Self { workspace, snapshot, baseline, request, .. } = *self;
        let Some(repo) = workspace.repo.as_deref().filter(|_| !request.is_hand_picked() && request.shard.is_none())
        else {
            return Ok(Stale::default());
        };
        let (moves, view) = (Moves::of(workspace, &baseline.changes), View::new(workspace, snapshot));
        let (added, deleted) = baseline.added_and_deleted();
        let findings = self.mentions(&moves, &added)?;
        let pages = Linking::read_all(workspace, &self.copies(&findings, &view), view.files());
        let formats = Tree::new(view.files(), []);
        let former = |page: &Linking| {
            let former = moves.former(&page.path)?;
            Linking::read(workspace, former.path, &Source::Blob(former.blob.clone()), &formats)
        };
        let formers: Vec<Option<Linking>> = pages.par_iter().map(former).collect();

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
        let has_departures = !deleted.is_empty() || !findings.images.is_empty();
        let base = Tree::new(base_view.files(), names.iter().filter(|_| has_departures).cloned());
        let now = Tree::new(view.files(), names);
        let trees = Trees { workspace, snapshot, moves: &moves, base: &base, now: &now };
        let check = |number: usize| {
            let (page, former) = (&pages[number], formers[number].as_ref());
            let old_texts = moves
                .has_changed(&page.path)
                .then(|| former.iter().flat_map(|former| &former.links).map(Reference::text).collect());
            let former = if moves.has_changed(&page.path) { former } else { Some(page) }.filter(|_| has_departures);
            let remedies = former.map_or_else(|| vec![None; page.links.len()], |former| trees.remedies(page, former));
            Checked { page, old_texts, remedies }
        };
        let mut checked: Vec<Checked<'_>> = (0..pages.len()).into_par_iter().map(check).collect();
        self.ask_history(repo, &moves, &view, &now, &mut checked)?;
        self.conclude(repo, &moves, &findings, &now, &checked)
    }

    /// The mentions, as they were meant in the base, of the images that have left their paths. After those come the images
    /// whose name another has moved to, since a link by name may find that one now.
    fn mentions(&self, moves: &Moves<'_>, added: &[&str]) -> Result<Findings> {
        let (mut images, names): (Vec<&str>, HashSet<Key>) =
            (moves.departed(), moves.arrivals().map(|path| Key::of(paths::name(path))).collect());
        let is_namesake = |file: &&str| {
            is_image_path(file) && !moves.has_changed(file) && names.contains(&Key::of(paths::name(file)))
        };
        if !names.is_empty() {
            images.extend(self.snapshot.files.iter().map(RepoPath::as_str).filter(is_namesake));
        }
        scan(
            self.workspace,
            self.snapshot,
            &images,
            &added.iter().copied().filter(|path| is_image_path(path)).collect::<Vec<_>>(),
        )
    }

    /// The staged copies of the pages that have changed or are among the `findings`, and of other selected ones that are in doubt.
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

    fn ask_history(
        &self,
        repo: &Repo,
        moves: &Moves<'_>,
        view: &View<'_>,
        now: &Tree<'_>,
        checked: &mut [Checked<'_>],
    ) -> Result<()> {
        let Self { workspace, snapshot, baseline, cache, .. } = *self;
        let mut pastes: HashMap<&str, usize> = HashMap::new();
        for Checked { page, .. } in checked.iter().filter(|checked| checked.old_texts.is_some()) {
            let shown = page.links.iter().filter_map(|link| now.shown(&page.path, link));
            shown
                .filter(|file| moves.is_new(file) && Generic::is_given_often(file))
                .for_each(|file| *pastes.entry(file).or_default() += 1);
        }
        let open: Vec<Vec<usize>> = checked.par_iter().map(|checked| checked.open_links(now, &pastes)).collect();
        let links = checked
            .iter()
            .zip(&open)
            .flat_map(|(checked, open)| open.iter().map(|position| &checked.page.links[*position]));
        let names: HashSet<Key> = links.flat_map(Reference::names).collect();
        if names.is_empty() {
            return Ok(());
        }
        let trail = Trail::of(workspace, repo, snapshot, cache, &names, baseline)?;
        let routes = trail.routes(&names, snapshot);
        let ends = routes.values().flatten().filter_map(|route| Some(Key::of(paths::name(route.end()?))));
        let past_view = view.as_if(&routes.keys().collect::<Vec<_>>(), &[] as &[&str]);
        let (now, past) =
            (Tree::new(view.files(), ends.chain(names.iter().cloned())), Tree::new(past_view.files(), names));
        let mut latest: HashMap<String, Vec<Key>> = HashMap::new();
        for link in Runs::new(workspace).latest_links() {
            latest.entry(link.file).or_default().push(Key::of(paths::name(&link.new)));
        }
        let history = History {
            workspace,
            repo,
            snapshot,
            moves,
            trail: &trail,
            routes: &routes,
            latest,
            past: &past,
            now: &now,
        };
        checked.par_iter_mut().zip(open).filter(|(_, open)| !open.is_empty()).for_each(|(checked, open)| {
            let links: Vec<&Reference> = open.iter().map(|position| &checked.page.links[*position]).collect();
            let remedies = history.remedies(checked.page, &links);
            // A mend changes all links that read the same, so all have to call for it.
            let mut agreed: HashMap<String, Option<&Remedy>> = HashMap::new();
            for (link, remedy) in links.iter().zip(&remedies) {
                let known = agreed.entry(link.text()).or_insert(remedy.as_ref());
                *known = known.filter(|known| Some(*known) == remedy.as_ref());
            }
            for (link, position) in links.iter().zip(open) {
                checked.remedies[position] = agreed[&link.text()].cloned().or(checked.remedies[position].take());
            }
        });
        Ok(())
    }
}

/// The images that once had one of `names`.
pub(super) fn formerly_called(
    workspace: &Workspace,
    snapshot: &Snapshot,
    names: &HashSet<Key>,
) -> Result<HashSet<String>> {
    let Some(repo) = workspace.repo.as_deref().filter(|_| !names.is_empty()) else { return Ok(HashSet::new()) };
    let baseline = Baseline::of(workspace, &Selection::Staged)?;
    let trail = Trail::of(workspace, repo, snapshot, &Cache::open_alone(workspace)?, names, &baseline)?;
    Ok(trail.routes(names, snapshot).values().flatten().filter_map(|route| Some(route.end()?.to_owned())).collect())
}
