//! Turns links that are adrift into mends.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::evidence::{Lead, Past, Records};
use super::trail::Route;
use crate::base::paths;
use crate::plan::Mend;
use crate::refs::{Ends, Reference, Shift, Tree};
use crate::workflow::request::Request;
use crate::workspace::Linking;

pub(super) struct Mender<'m, 't> {
    pub(super) request: &'m Request,
    pub(super) routes: &'m HashMap<&'m str, Vec<Route>>,
    pub(super) now: &'m Tree<'t>,
    /// With the images back at the paths that they have left.
    pub(super) before: Tree<'m>,
}

impl<'m> Mender<'m, '_> {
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
        let found = self.before.resolve(page, link);
        let is_lead = link.wants_picture()
            && (self.before.shown(page, link).is_some() || self.now.resolve(page, link).files().is_empty());
        let vacated = if is_lead { found.files().iter().copied().take(64).collect() } else { Vec::new() };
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
        let matched = self.before.match_with(&page.path, link, from)?;
        let shift =
            Shift { matched, before: Ends { page: &page.path, image: from }, after: Ends { page: &page.path, image } };
        let fresh = link.style.spell(paths::name(image)).and_then(|name| link.rerouted(shift, &name, self.now).ok());
        let Some(fresh) = fresh.map(|fresh| fresh.text()) else {
            tracing::warn!("{}:{}: {} is now {image}; mend this link yourself", page.path, link.line, link.text());
            return None;
        };
        (fresh != link.text()).then(|| Mend::new(&page.path, link.text(), fresh, image, None))
    }
}
