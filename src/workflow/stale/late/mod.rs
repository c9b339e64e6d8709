//! Links that arrive after a move, from a branch or an editor's stale buffer. History says what they were written for.

mod commits;
mod intended_picture;
mod trail;

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::remedy::Remedy;
use super::two_trees::TwoTrees;
use super::{CheckedPage, StaleSearch, baseline_and_cache};
use crate::base::key::Key;
use crate::base::{Result, paths};
use crate::git::Repo;
use crate::naming::Generic;
use crate::refs::{Reference, Tree};
use crate::workspace::{Moves, Selection, Snapshot, View, Workspace};
use commits::{Blames, Commits};
use intended_picture::RepoHistory;
use trail::{Route, Trail};

impl StaleSearch<'_> {
    /// Gives the links that are still open the remedies that history has. It is read only if there are any.
    pub(super) fn ask_history(
        &self,
        repo: &Repo,
        trees: &TwoTrees<'_>,
        view: &View<'_>,
        checked: &mut [CheckedPage<'_>],
    ) -> Result<()> {
        let TwoTrees { moves, now, latest, .. } = *trees;
        let Self { workspace, snapshot, baseline, request, cache, .. } = *self;
        let pastes = links_to_pastes(checked, moves, now);
        let open: Vec<Vec<usize>> =
            checked.par_iter().map(|checked| checked.open_links(now, &pastes, &request.selection)).collect();
        let links = checked
            .iter()
            .zip(&open)
            .flat_map(|(checked, open)| open.iter().map(|position| &checked.page.links[*position]));
        let names: HashSet<Key> = links.flat_map(Reference::names).collect();
        if names.is_empty() {
            return Ok(());
        }

        let commits = Commits::read(workspace, repo)?;
        let blames = Blames::new(workspace, repo, &commits);
        let trail = Trail::of(workspace, &commits, snapshot, cache, &names, baseline);
        let routes = trail.routes(&names, snapshot);
        let ends = routes.values().flatten().filter_map(|route| Some(Key::of(paths::name(route.end()?))));
        let past_view = view.with(&routes.keys().collect::<Vec<_>>());
        let names_now: Vec<Key> = ends.chain(names.iter().cloned()).collect();
        let (now, past) = rayon::join(|| Tree::new(view.files(), names_now), || Tree::new(past_view.files(), names));
        let staged =
            baseline.since_head().iter().map(|change| (change.path.as_str(), change.before.as_ref())).collect();
        let history = RepoHistory {
            workspace,
            repo,
            snapshot,
            moves,
            trail: &trail,
            blames: &blames,
            routes: &routes,
            vacated_names: routes.keys().map(|path| Key::of(paths::name(path))).collect(),
            staged,
            latest,
            past: &past,
            now: &now,
        };

        let with_open_links = checked.par_iter_mut().zip(open).filter(|(_, open)| !open.is_empty());
        with_open_links.for_each(|(checked, open)| checked.take_remedies_from(&history, &open));
        blames.save();
        Ok(())
    }
}

/// How many links the changed pages have to each paste, which is a new picture with a name such as `image.png`.
fn links_to_pastes<'t>(checked: &[CheckedPage<'_>], moves: &Moves<'_>, now: &Tree<'t>) -> HashMap<&'t str, usize> {
    let mut counts = HashMap::new();
    for CheckedPage { page, .. } in checked.iter().filter(|checked| checked.old_texts.is_some()) {
        for file in page.links.iter().filter_map(|link| now.shown(&page.path, link)) {
            if moves.is_new(file) && Generic::is_given_often(file) {
                *counts.entry(file).or_default() += 1;
            }
        }
    }
    counts
}

impl<'p> CheckedPage<'p> {
    /// Gives the links at the `open` positions the remedies that `history` has. Those win over what the two trees have said.
    fn take_remedies_from<'h>(&mut self, history: &'h RepoHistory<'h>, open: &[usize])
    where
        'p: 'h,
    {
        let page = self.page;
        let links: Vec<&Reference> = open.iter().map(|position| &page.links[*position]).collect();
        let remedies = history.remedies(page, &links);
        // A mend changes all links that read the same, so all have to call for it.
        let mut agreed: HashMap<String, Option<&Remedy>> = HashMap::new();
        for (link, remedy) in links.iter().zip(&remedies) {
            let so_far = agreed.entry(link.text()).or_insert(remedy.as_ref());
            if *so_far != remedy.as_ref() {
                *so_far = None;
            }
        }
        for (link, position) in links.iter().zip(open) {
            let Some(remedy) = agreed[&link.text()] else { continue };
            // An old link that may be working is not warned of at every run.
            let is_nagging =
                matches!(remedy, Remedy::Warn(_)) && !self.is_new(link) && history.now.find(&page.path, link).is_some();
            if !is_nagging {
                self.remedies[*position] = Some(remedy.clone());
            }
        }
    }

    /// The positions of the links that the two trees have not settled, and that history may.
    fn open_links(&self, now: &Tree<'_>, pastes: &HashMap<&str, usize>, selection: &Selection) -> Vec<usize> {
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
                // Any other old guess may be working too, so only a look at everything takes it up.
                (None, Some(_)) => self.is_new(link) || *selection == Selection::All,
                (None, _) => link.is_adrift(&page.path, now),
            }
        };
        (0..page.links.len())
            .into_par_iter()
            .filter(|position| page.links[*position].wants_picture())
            .filter(is_open)
            .collect()
    }
}

/// By each path with one of `names` that images have left, the present paths of those that were not deleted.
pub(in crate::workflow) fn former_paths(
    workspace: &Workspace,
    snapshot: &Snapshot,
    names: &HashSet<Key>,
) -> Result<HashMap<String, Vec<String>>> {
    let Some(repo) = &workspace.repo else { return Ok(HashMap::new()) };
    if names.is_empty() {
        return Ok(HashMap::new());
    }
    let (baseline, cache) = baseline_and_cache(workspace, snapshot, &Selection::Staged)?;
    let commits = Commits::read(workspace, repo)?;
    let trail = Trail::of(workspace, &commits, snapshot, &cache, names, &baseline);
    let ends = |routes: &[Route]| routes.iter().filter_map(Route::end).map(str::to_owned).collect();
    Ok(trail.routes(names, snapshot).into_iter().map(|(path, routes)| (path.to_owned(), ends(&routes))).collect())
}
