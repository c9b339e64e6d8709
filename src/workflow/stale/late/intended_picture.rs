//! Which picture a late link was written for.

use std::collections::{HashMap, HashSet};
use std::sync::{LazyLock, OnceLock};

use rayon::prelude::*;

use super::commits::{Blames, BlobAtPath};
use super::trail::{Route, Routes, Trail};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::git::{Authorship, Repo};
use crate::naming::Generic;
use crate::refs::{Ends, Reference, Shift, Tree};
use crate::workflow::stale::latest_run::LatestLinks;
use crate::workflow::stale::remedy::{Remedy, follow};
use crate::workspace::{Location, Moves, PageLinks, Snapshot, Workspace};

/// More candidates than this say nothing about which is meant.
const MOST_CANDIDATES: usize = 64;

pub(super) struct RepoHistory<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) repo: &'a Repo,
    pub(super) snapshot: &'a Snapshot,
    pub(super) moves: &'a Moves<'a>,
    pub(super) trail: &'a Trail<'a>,
    pub(super) blames: &'a Blames<'a>,
    pub(super) routes: &'a Routes<'a>,
    /// The file names of the paths that images have left.
    pub(super) vacated_names: HashSet<Key>,
    /// What the last commit has at each path that the next one changes.
    pub(super) staged: HashMap<&'a str, Option<&'a String>>,
    pub(super) latest: &'a LatestLinks<'a>,
    /// With a file at each of those paths.
    pub(super) past: &'a Tree<'a>,
    pub(super) now: &'a Tree<'a>,
}

/// The past of one page. Git is asked only when a link needs it.
struct PageHistory<'a> {
    history: &'a RepoHistory<'a>,
    page: &'a PageLinks,
    /// Its path in the last commit.
    committed: &'a RepoPath,
    /// The paths that it may have had before that. `None` stands for any.
    former_paths: Vec<Option<&'a BlobAtPath<'a>>>,
    dropped: OnceLock<HashSet<Key>>,
    /// What its links read when it moved.
    moved_texts: OnceLock<HashSet<String>>,
    authors: OnceLock<HashMap<usize, Authorship>>,
}

/// A path that a link may have led to, and the way of one image that was there.
type Lead<'a> = (&'a str, &'a Route);

impl<'a> RepoHistory<'a> {
    /// What history says of each of the `links` of `page`.
    pub(super) fn remedies(&'a self, page: &'a PageLinks, links: &[&Reference]) -> Vec<Option<Remedy>> {
        let former = self.moves.former(&page.path).map(|former| former.path).filter(|path| **path != page.path);
        let committed = former.filter(|_| self.committed_blob(&page.path).is_none()).unwrap_or(&page.path);
        let past = PageHistory {
            history: self,
            page,
            committed,
            former_paths: self.trail.former_paths(committed).into_iter().collect(),
            dropped: OnceLock::new(),
            moved_texts: OnceLock::new(),
            authors: OnceLock::new(),
        };
        let shown = LazyLock::new(|| page.shown(self.now));
        let has_moved = *committed != page.path || !past.former_paths.is_empty();
        let remedy = |link: &&Reference| {
            // History has nothing to say of most links, and a generated page may have thousands.
            if !has_moved && !link.names().any(|name| self.vacated_names.contains(&name)) {
                return None;
            }
            if let Some(pasted) = self.now.shown(&page.path, link) {
                let (_, route) = *past.shown_lately(&self.leads(&[pasted])).first()?;
                let meant = route.end().filter(|image| !shown.contains(image))?;
                return Some(Remedy::Warn(format!(
                    "{} is a new picture; if an editor has brought this link back, it meant {meant}",
                    link.text()
                )));
            }
            let (before, image) = past.before_page_moved(link).or_else(|| past.before_image_moved(link))?;
            let matched = self.past.match_with(before.page, link, before.image)?;
            Some(follow(link, Shift { matched, before, after: Ends { page: &page.path, image } }, self.now, &shown))
        };
        links.par_iter().map(remedy).collect()
    }

    /// The last commit's blob at `path`. Asking Git for each link would read a wide folder again and again.
    fn committed_blob(&self, path: &str) -> Option<String> {
        self.staged.get(path).copied().unwrap_or_else(|| self.snapshot.entry(path).map(|entry| &entry.id)).cloned()
    }

    fn leads(&self, paths: &[&'a str]) -> Vec<Lead<'a>> {
        let routes = |from: &&'a str| {
            self.routes.get(from).into_iter().flatten().map(|route| (*from, route)).collect::<Vec<_>>()
        };
        paths.iter().flat_map(routes).collect()
    }
}

impl<'a> PageHistory<'a> {
    /// Where the link led from the path that its page had when it was written, and where that picture is now.
    fn before_page_moved(&self, link: &Reference) -> Option<(Ends<'_>, &'a str)> {
        let RepoHistory { repo, snapshot, trail, past, .. } = self.history;
        // Git takes long to say who wrote a line, so it is asked only if the link may have worked at an earlier path.
        let formers = &self.former_paths;
        let staged = (*self.committed != self.page.path).then_some(Some(self.committed.as_str()));
        let may_have_worked = |path: Option<&str>| {
            path.map_or_else(|| link.is_relative() && past.has_namesake(link), |path| past.shown(path, link).is_some())
        };
        if !staged.into_iter().chain(formers.iter().map(|place| place.map(|place| &*place.path))).any(may_have_worked) {
            return None;
        }
        if let [Some(former)] = formers[..]
            && let Some(found) = self.before_only_move(link, former)
        {
            return Some(found);
        }
        let author = self.author(link);
        let page =
            Some(author.map_or(self.committed, |author| &author.path)).filter(|then| **then != self.page.path)?;
        let from = past.shown(page, link)?;
        let blob = match author {
            Some(author) => repo.blob_at(&author.commit, from)?,
            None => self.history.committed_blob(from).or_else(|| Some(snapshot.entry(from)?.id.clone()))?,
        };
        Some((Ends { page, image: from }, trail.present_path(from, &blob, snapshot)?))
    }

    /// The same without asking Git, for a page that has moved once with this link in it, if no image has left the link's path.
    fn before_only_move(&self, link: &Reference, former: &'a BlobAtPath<'a>) -> Option<(Ends<'_>, &'a str)> {
        let RepoHistory { workspace, snapshot, routes, past, .. } = self.history;
        let image = past
            .shown(&former.path, link)
            .filter(|image| !routes.contains_key(image) && snapshot.entry(image).is_some())?;
        let read = || {
            let copy = PageLinks::read(
                workspace,
                &RepoPath::listed(&*former.path),
                &Location::Blob(former.blob.to_owned()),
                past,
            );
            copy.iter().flat_map(|copy| &copy.links).map(Reference::text).collect()
        };
        self.moved_texts.get_or_init(read).contains(&link.text()).then_some((Ends { page: &former.path, image }, image))
    }

    /// Of the images that have left the path which the link leads to, the one that it means, if the evidence leaves one.
    fn before_image_moved(&self, link: &Reference) -> Option<(Ends<'_>, &'a str)> {
        let (history, page) = (self.history, self.page.path.as_str());
        let RepoHistory { workspace, repo, snapshot, trail, past, now, .. } = history;
        let is_guessed = !now.resolve(page, link).files().is_empty();
        let mut vacated: Vec<&str> = match past.shown(page, link) {
            Some(path) => vec![path],
            None if is_guessed => return None,
            None => past.resolve(page, link).files().iter().copied().take(MOST_CANDIDATES).collect(),
        };
        // A file at the old path, tracked or not, is another picture.
        vacated.retain(|from| history.routes.contains_key(from) && !snapshot.has(workspace, from));
        let leads = history.leads(&vacated);
        let ends = |leads: &[Lead<'a>]| self.only(leads.iter().map(|(from, route)| (*from, route.end())).collect());

        // The picture that the page has just lost wins: an editor has saved its stale buffer.
        let lately = self.shown_lately(&leads);
        if !lately.is_empty() {
            return ends(&lately);
        }
        // Next is the one that was at the path when the line was written.
        let blob_then =
            |from: &str| history.committed_blob(from).or_else(|| repo.blob_at(&self.author(link)?.commit, from));
        let seen =
            vacated.iter().filter_map(|from| Some((*from, trail.present_path(from, &blob_then(from)?, snapshot))));
        let seen: Vec<(&str, Option<&str>)> = seen.collect();
        if !seen.is_empty() {
            return self.only(seen);
        }
        // A link that was written after the move and finds a file by a guess may be right, for a renderer that is unknown.
        if is_guessed || leads.is_empty() {
            return None;
        }
        // Then the one that the page lost when the line was written: a stale buffer has been committed.
        let dropped = self
            .author(link)
            .map(|author| self.dropped_since(repo.blob_at(&format!("{}^", author.commit), &author.path)));
        let earlier = shown_among(&leads, &dropped.unwrap_or_default());
        if !earlier.is_empty() {
            return ends(&earlier);
        }
        ends(&leads).filter(|(before, _)| !Generic::is_given_often(before.image))
    }

    fn author(&self, link: &Reference) -> Option<&Authorship> {
        self.authors.get_or_init(|| self.history.blames.of(self.page, self.committed)).get(&link.line)
    }

    /// Those of `leads` whose picture the page showed in the last commit or after the last run, and shows no more.
    fn shown_lately(&self, leads: &[Lead<'a>]) -> Vec<Lead<'a>> {
        let dropped = || {
            let present: HashSet<&Key> = self.page.links.iter().map(|link| &link.name).collect();
            let written =
                self.history.latest.of(&self.page.path).into_iter().flatten().map(|text| Key::of(paths::name(text)));
            let mut dropped = self.dropped_since(self.history.committed_blob(self.committed));
            dropped.extend(written.filter(|name| !present.contains(name)));
            dropped
        };
        if leads.is_empty() { Vec::new() } else { shown_among(leads, self.dropped.get_or_init(dropped)) }
    }

    /// The names of the images that the page showed when it was this `blob`, and shows no more.
    fn dropped_since(&self, blob: Option<String>) -> HashSet<Key> {
        let RepoHistory { workspace, now, .. } = self.history;
        let before = blob.and_then(|id| PageLinks::read(workspace, &self.page.path, &Location::Blob(id), now));
        let mut surplus: HashMap<Key, isize> = HashMap::new();
        before.into_iter().flat_map(|page| page.links).for_each(|link| *surplus.entry(link.name).or_default() += 1);
        self.page.links.iter().for_each(|link| *surplus.entry(link.name.clone()).or_default() -= 1);
        surplus.into_iter().filter(|(_, surplus)| *surplus > 0).map(|(name, _)| name).collect()
    }

    /// The first of the old and present paths in `found`, if all end at the same bytes. A deleted picture has no present one.
    fn only(&self, found: Vec<(&'a str, Option<&'a str>)>) -> Option<(Ends<'_>, &'a str)> {
        let blob = |end: Option<&str>| Some(&self.history.snapshot.entry(end?)?.id);
        let (from, image) = *found.first()?;
        found
            .iter()
            .all(|(_, end)| blob(*end) == blob(image))
            .then_some((Ends { page: &self.page.path, image: from }, image?))
    }
}

/// Those of `leads` whose picture has borne one of the `names` since.
fn shown_among<'a>(leads: &[Lead<'a>], names: &HashSet<Key>) -> Vec<Lead<'a>> {
    let has_borne = |(_, route): &Lead<'a>| route.paths.iter().any(|path| names.contains(&Key::of(paths::name(path))));
    leads.iter().copied().filter(has_borne).collect()
}
