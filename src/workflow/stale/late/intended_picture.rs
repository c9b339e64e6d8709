//! Which picture a late link was written for.

use std::collections::{HashMap, HashSet};
use std::sync::{LazyLock, OnceLock};

use rayon::prelude::*;

use super::commits::Blames;
use super::trail::{FormerPaths, Route, Routes, Trail};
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

/// What is known of the repository's past, for all pages.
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
    /// The present files, and one at each path that an image has left.
    pub(super) past: &'a Tree<'a>,
    pub(super) now: &'a Tree<'a>,
}

/// The past of one page. Git is asked only when a link needs it.
struct PageHistory<'a> {
    history: &'a RepoHistory<'a>,
    page: &'a PageLinks,
    /// Its path in the last commit.
    committed: &'a RepoPath,
    /// The paths that it had before that.
    former_paths: FormerPaths<'a>,
    /// The names of the images that it showed lately, and shows no more.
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
        // A page whose move is only staged has its history under the old path.
        let committed = match self.moves.former(&page.path) {
            Some(former) if *former.path != page.path && self.committed_blob(&page.path).is_none() => former.path,
            _ => &page.path,
        };
        let past = PageHistory {
            history: self,
            page,
            committed,
            former_paths: self.trail.former_paths(committed),
            dropped: OnceLock::new(),
            moved_texts: OnceLock::new(),
            authors: OnceLock::new(),
        };
        let shown = LazyLock::new(|| page.shown(self.now));
        let has_moved = *committed != page.path || !past.former_paths.known.is_empty() || past.former_paths.has_unknown;
        let remedy = |link: &&Reference| {
            // History has nothing to say of most links, and a generated page may have thousands.
            if !has_moved && !link.names().any(|name| self.vacated_names.contains(&name)) {
                return None;
            }
            // History mends no link that shows a picture. But `image.png` may have been renamed, pasted anew, and linked
            // again by an editor that still had the old page open, so that is worth a warning.
            if let Some(pasted) = self.now.shown(&page.path, link) {
                let (_, route) = *past.shown_lately(&self.leads(&[pasted])).first()?;
                let meant = route.end().filter(|image| !shown.contains(image))?;
                return Some(Remedy::Warn(format!(
                    "{} is a new picture; if an editor has brought this link back, it meant {meant}",
                    link.text()
                )));
            }
            // A move of the page wins over a move of the image: if the link worked where it was written, that is what it
            // meant, whatever has once been at the path that it leads to from here.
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

    /// The routes of all images that have left these `paths`.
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
        if !self.may_have_worked_before(link) {
            return None;
        }
        if let Some(found) = self.before_only_move(link) {
            return Some(found);
        }
        let author = self.author(link);
        let page = author.map_or(self.committed, |author| &author.path);
        if *page == self.page.path {
            return None;
        }
        let from = past.shown(page, link)?;
        let blob = match author {
            Some(author) => repo.blob_at(&author.commit, from)?,
            None => self.history.committed_blob(from).or_else(|| Some(snapshot.entry(from)?.id.clone()))?,
        };
        Some((Ends { page, image: from }, trail.present_path(from, &blob, snapshot)?))
    }

    /// Whether the link may have led to a picture from one of the page's earlier paths.
    fn may_have_worked_before(&self, link: &Reference) -> bool {
        let (past, formers) = (self.history.past, &self.former_paths);
        let works_from = |page: &str| past.shown(page, link).is_some();
        (*self.committed != self.page.path && works_from(self.committed))
            || formers.known.iter().any(|former| works_from(&former.path))
            || (formers.has_unknown && link.is_relative() && past.has_namesake(link))
    }

    /// Answers [`Self::before_page_moved`] without `git blame` in the usual case: the page has moved once with this link in
    /// it, and no image has left the link's path.
    fn before_only_move(&self, link: &Reference) -> Option<(Ends<'_>, &'a str)> {
        let RepoHistory { workspace, snapshot, routes, past, .. } = self.history;
        if self.former_paths.has_unknown || self.former_paths.known.len() != 1 {
            return None;
        }
        let former = *self.former_paths.known.iter().next()?;
        let image = past
            .shown(&former.path, link)
            .filter(|image| !routes.contains_key(image) && snapshot.entry(image).is_some())?;
        let read = || {
            let (path, location) = (RepoPath::listed(&*former.path), Location::Blob(former.blob.to_owned()));
            let copy = PageLinks::read(workspace, &path, &location, past);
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
        let end_of =
            |leads: &[Lead<'a>]| self.one_picture(leads.iter().map(|(from, route)| (*from, route.end())).collect());

        // A picture that the page has just lost wins over all others. An editor that still had the old page open has saved
        // it, and so has turned `login.png` back into `image.png`.
        let lately = self.shown_lately(&leads);
        if !lately.is_empty() {
            return end_of(&lately);
        }

        // Next is the picture that the link's author saw: the one at the path in the last commit, or else in the commit that
        // wrote the line.
        let mut seen: Vec<(&str, Option<&str>)> = Vec::new();
        for from in vacated {
            let blob = history.committed_blob(from).or_else(|| repo.blob_at(&self.author(link)?.commit, from));
            if let Some(blob) = blob {
                seen.push((from, trail.present_path(from, &blob, snapshot)));
            }
        }
        if !seen.is_empty() {
            return self.one_picture(seen);
        }

        // The link was written after the move. If it finds a file by a guess, it may be right for a renderer that is unknown,
        // and that wins over the weaker evidence below.
        if is_guessed || leads.is_empty() {
            return None;
        }

        // Next is a picture that the page lost in the very commit that wrote the line. This is the editor of the first rule
        // again, whose old page has been committed by now.
        if let Some(author) = self.author(link) {
            let page_before = repo.blob_at(&format!("{}^", author.commit), &author.path);
            let lost_then = shown_among(&leads, &self.dropped_since(page_before));
            if !lost_then.is_empty() {
                return end_of(&lost_then);
            }
        }

        // Last, the path alone decides, if only one picture has left it. That is too little for a name such as `image.png`,
        // which may as well be a paste that was never added.
        end_of(&leads).filter(|(before, _)| !Generic::is_given_often(before.image))
    }

    /// The commit that wrote the link's line. `None` if no commit has that line yet.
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
        for link in before.into_iter().flat_map(|page| page.links) {
            *surplus.entry(link.name).or_default() += 1;
        }
        for link in &self.page.links {
            *surplus.entry(link.name.clone()).or_default() -= 1;
        }
        surplus.into_iter().filter(|(_, surplus)| *surplus > 0).map(|(name, _)| name).collect()
    }

    /// The first of the old and present paths in `found`, if all end at the same bytes. A deleted picture has no present one.
    fn one_picture(&self, found: Vec<(&'a str, Option<&'a str>)>) -> Option<(Ends<'_>, &'a str)> {
        let blob = |end: Option<&str>| Some(&self.history.snapshot.entry(end?)?.id);
        let (from, image) = *found.first()?;
        if found.iter().any(|(_, end)| blob(*end) != blob(image)) {
            return None;
        }
        Some((Ends { page: &self.page.path, image: from }, image?))
    }
}

/// Those of `leads` whose picture has borne one of the `names` since.
fn shown_among<'a>(leads: &[Lead<'a>], names: &HashSet<Key>) -> Vec<Lead<'a>> {
    let has_borne = |(_, route): &Lead<'a>| route.paths.iter().any(|path| names.contains(&Key::of(paths::name(path))));
    leads.iter().copied().filter(has_borne).collect()
}
