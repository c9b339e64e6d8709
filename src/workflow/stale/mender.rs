//! Turns links that are adrift into mends.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::evidence::{Lead, Past, Records};
use super::trail::Route;
use crate::base::{RepoPath, paths};
use crate::plan::{Mend, Plan};
use crate::refs::{Aim, Reference, Tree};
use crate::workflow::request::Request;
use crate::workspace::{Linking, View};

pub(super) struct Mender<'m, 't> {
    request: &'m Request,
    routes: &'m HashMap<&'m str, Vec<Route>>,
    now: &'m Tree<'t>,
    /// With the images back at the paths that they have left.
    before: Tree<'m>,
    view: &'m View<'m>,
    /// With the moves of this run made. Most runs mend nothing, and never need it.
    after: OnceLock<Tree<'m>>,
    moving: HashMap<&'m str, &'m str>,
}

impl<'m, 't> Mender<'m, 't> {
    pub(super) fn new(
        request: &'m Request,
        view: &'m View<'m>,
        now: &'m Tree<'t>,
        routes: &'m HashMap<&'m str, Vec<Route>>,
        plan: &'m Plan,
    ) -> Self {
        let moving: HashMap<&str, &str> =
            plan.moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).collect();
        let before = Tree::new(view.files(), &routes.keys().copied().collect::<Vec<_>>(), &[]);
        Self { request, routes, now, before, view, after: OnceLock::new(), moving }
    }

    fn after(&self) -> &Tree<'m> {
        self.after.get_or_init(|| {
            let present = self.routes.values().flatten().filter_map(|route| route.paths.last());
            let ends: Vec<&str> = present.map(|path| self.moving.get(path.as_str()).copied().unwrap_or(path)).collect();
            Tree::new(self.view.files(), &ends, &self.moving.keys().copied().collect::<Vec<_>>())
        })
    }

    pub(super) fn mends(&self, records: Records<'_>, pages: &[Linking], adrift: &[Vec<&Reference>]) -> Vec<Mend> {
        let of_page = |(page, links): (&Linking, &Vec<&Reference>)| {
            let (dropped, authors) = (OnceCell::new(), OnceCell::new());
            let past = Past { records, tree: self.now, page, dropped, authors };
            let mut alike: BTreeMap<String, Vec<Option<Mend>>> = BTreeMap::new();
            let leads: Vec<Vec<Lead<'m>>> = links.par_iter().map(|link| self.leads(link, &page.path)).collect();
            for (link, leads) in links.iter().zip(leads) {
                alike.entry(link.text()).or_default().push(self.mend(link, &leads, &past));
            }
            // A mend changes all links that read the same, so all have to call for it.
            let agreed = |all: Vec<Option<Mend>>| all.iter().all(|mend| *mend == all[0]).then(|| all[0].clone())?;
            alike.into_values().filter_map(agreed).collect::<Vec<_>>()
        };
        pages.par_iter().zip(adrift).flat_map_iter(of_page).collect()
    }

    /// The ways of the images that were once where `link` leads.
    fn leads(&self, link: &Reference, page: &str) -> Vec<Lead<'m>> {
        if link.is_partial() {
            return Vec::new();
        }
        let vacated = match link.aim(page, &self.before) {
            Aim::Exact(path) => vec![path],
            Aim::ByName(paths) if link.aim(page, self.now) == Aim::Nothing => paths,
            _ => Vec::new(),
        };
        let routes = self.routes;
        vacated
            .into_iter()
            .flat_map(|from| routes.get(from).into_iter().flatten().map(move |route| Lead { from, route }))
            .collect()
    }

    fn mend(&self, link: &Reference, leads: &[Lead<'m>], past: &Past<'_, '_>) -> Option<Mend> {
        let (page, request) = (past.page, self.request);
        if leads.is_empty() {
            return None;
        }
        let Lead { from, route } = past.choose(link, leads)?;
        let image = route.paths.last().filter(|image| request.is_about(&page.path) || request.is_about(image))?;
        let to = self.moving.get(image.as_str()).copied().unwrap_or(image);
        let rewritten = link
            .prefix_for(&page.path, from, to)
            .filter(|prefix| link.would_lead_to(to, prefix, &page.path, self.after()));
        let fresh = rewritten.zip(link.style.spell(paths::name(to))).map(|(prefix, name)| prefix + &name);
        let Some(fresh) = fresh.filter(|fresh| page.encoding.encode(fresh).is_some()) else {
            tracing::warn!("{}:{}: {} is now {to}; mend this link yourself", page.path, link.line, link.text());
            return None;
        };
        (fresh != link.text()).then(|| Mend::new(&page.path, link.text(), fresh, &RepoPath::listed(image)))
    }
}
