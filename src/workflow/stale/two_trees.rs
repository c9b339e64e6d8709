//! The links that showed a picture in the base, and do not show it now.

use std::collections::{HashMap, HashSet};

use super::latest_run::LatestLinks;
use super::remedy::{Remedy, follow};
use crate::git::Repo;
use crate::naming::Generic;
use crate::plan::has_row;
use crate::refs::{Ends, Reference, Resolution, Shift, Tree};
use crate::workspace::{Fate, Moves, PageLinks, Snapshot, Workspace};

/// The base, and what is staged.
pub(super) struct TwoTrees<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    pub(super) moves: &'a Moves<'a>,
    pub(super) base: &'a Tree<'a>,
    pub(super) now: &'a Tree<'a>,
    pub(super) latest: &'a LatestLinks<'a>,
    /// The repository, if there are commits between the two trees.
    pub(super) commits: Option<&'a Repo>,
}

/// What has happened to a link of the base, if it is left as it reads.
#[derive(Clone, Copy)]
enum Break<'a> {
    /// Its picture or its page has moved, and it no longer leads there.
    Shifted(Shift<'a>),
    /// It leads to the same path, and its picture is at this one.
    Displaced(&'a str),
    /// Its picture was at this path.
    Deleted(&'a str),
    /// It fitted several files, and no longer fits as many.
    Unsettled,
}

impl<'a> TwoTrees<'a> {
    /// For each link of `page`, what is to be done if it is broken. `former` is the page in the base.
    pub(super) fn remedies(&self, page: &'a PageLinks, former: &'a PageLinks) -> Vec<Option<Remedy>> {
        let broken =
            former.links.iter().filter_map(|link| Some((link, self.break_of(link, &former.path, &page.path)?)));
        let broken: Vec<(&Reference, Break<'_>)> = broken.collect();
        let row: Vec<String> = broken.iter().map(|(link, _)| link.text()).collect();
        // If the page still has all of its broken links in their order, its author has not begun to fix them.
        let is_untouched = has_row(page.links.iter(), &row.iter().map(String::as_str).collect::<Vec<_>>());
        let mut by_text: HashMap<String, Vec<(&Reference, Break<'_>)>> = HashMap::new();
        for (text, link) in row.into_iter().zip(broken) {
            by_text.entry(text).or_default().push(link);
        }
        let shown = std::cell::LazyCell::new(|| page.shown(self.now));
        // A link that shows a picture, and that a commit has written since the page moved, is as its author wants it.
        let blame = || self.commits.map(|repo| repo.blame(&page.path, page.bytes.clone())).unwrap_or_default();
        let authors = std::cell::LazyCell::new(blame);
        let is_meant_here = |link: &Reference| {
            former.path != page.path
                && self.now.shown(&page.path, link).is_some()
                && authors.get(&link.line).is_some_and(|author| author.path == page.path)
        };
        let remedy = |link: &Reference| {
            let (_, found) = by_text.get(&link.text())?.iter().find(|(old, _)| old.is_like(link))?;
            Some(match *found {
                Break::Shifted(_) if is_meant_here(link) => Remedy::Leave,
                Break::Shifted(shift) => self.after_move(link, shift, is_untouched, &shown),
                Break::Displaced(to) if shown.contains(to) && !is_untouched => Remedy::Leave,
                Break::Displaced(to) => Remedy::Warn(format!(
                    "{} is another picture now, and the one that it showed is {to}; check the link",
                    link.text()
                )),
                Break::Unsettled => {
                    Remedy::Warn(format!("{} may have lost its picture in this change; check the link", link.text()))
                }
                Break::Deleted(image) => self.after_deletion(link, &page.path, image),
            })
        };
        page.links.iter().map(remedy).collect()
    }

    /// What the change does to a `link` of the base. `None` if it still shows its picture, or never showed one.
    fn break_of(&self, link: &Reference, former_page: &'a str, page: &'a str) -> Option<Break<'a>> {
        let (image, matched) = match self.base.resolve(former_page, link) {
            Resolution::File { path, matched, .. } => (path, matched),
            found => {
                let fits_fewer = self.now.resolve(page, link).files().len() < found.files().len();
                return (fits_fewer && link.wants_picture()).then_some(Break::Unsettled);
            }
        };
        let shift =
            |to: &'a str| Shift { matched, before: Ends { page: former_page, image }, after: Ends { page, image: to } };
        let unless_it_survives =
            |to: &'a str| (!link.survives(shift(to), self.now)).then_some(Break::Shifted(shift(to)));
        match self.moves.fate(image) {
            Fate::Stays => unless_it_survives(image),
            // A file at the old path, tracked or not, is another picture.
            Fate::Moved(to) if self.workspace.is_on_disk(image) && !link.survives(shift(to), self.now) => {
                Some(Break::Deleted(image))
            }
            Fate::Moved(to) => unless_it_survives(to),
            // A page that has moved along with the picture shows the one that it has always shown.
            Fate::Displaced { to, .. } if link.survives(shift(to), self.now) => None,
            Fate::Displaced { is_updated: true, .. } => unless_it_survives(image),
            Fate::Displaced { to, .. } if link.survives(shift(image), self.now) => Some(Break::Displaced(to)),
            Fate::Displaced { to, .. } => unless_it_survives(to),
            Fate::Deleted => Some(Break::Deleted(image)),
        }
    }

    /// The remedy for a link whose picture or page has moved. `shown` are the pictures that the page shows now.
    fn after_move(&self, link: &Reference, shift: Shift<'_>, is_untouched: bool, shown: &HashSet<&str>) -> Remedy {
        let Ends { page, image } = shift.after;
        let Some(other) = self.now.shown(page, link) else { return follow(link, shift, self.now, shown) };
        let blob = self.snapshot.entry(image).map(|entry| &entry.id);
        let is_paste = self.moves.is_new(other) && Generic::is_given_often(other);
        // `mv` has taken the page from the base's path, and has written this text for the picture that it shows.
        let is_from_mv = self.latest.moved_with(shift.before.page, page, &link.text());
        if is_from_mv || (other != image && !is_paste && self.stands_in(other, blob)) {
            return Remedy::Leave;
        }
        // The link finds a namesake. That is an accident only if the author has left all the page's broken links alone.
        // One that has been mended and reads as before may have been changed back.
        let is_untouched = is_untouched && !self.latest.has_mended(page, &link.text());
        if is_untouched && !is_paste && self.moves.former(page).is_none_or(|former| former.is_sure) {
            return follow(link, shift, self.now, shown);
        }
        if shown.contains(image) {
            return Remedy::Leave;
        }
        Remedy::Warn(format!("{} showed {image}, and shows {other} now; check the link", link.text()))
    }

    fn after_deletion(&self, link: &Reference, page: &str, image: &str) -> Remedy {
        match self.now.shown(page, link) {
            Some(file) if self.snapshot.entry(file).is_none() => Remedy::Untracked(file.to_owned()),
            Some(other) if self.stands_in(other, self.moves.former(image).map(|former| former.blob)) => Remedy::Leave,
            Some(other) => Remedy::Warn(format!("{image} is deleted, so this link shows {other} now; check it")),
            None if self.workspace.is_on_disk(image) => Remedy::Untracked(image.to_owned()),
            None => Remedy::Deleted(image.to_owned()),
        }
    }

    /// Whether a link may as well show `file` as the picture with this `blob`: it is a copy, or the author has put it there.
    fn stands_in(&self, file: &str, blob: Option<&String>) -> bool {
        self.moves.is_new(file) || self.snapshot.entry(file).is_none_or(|entry| Some(&entry.id) == blob)
    }
}
