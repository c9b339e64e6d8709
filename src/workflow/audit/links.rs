//! The health of every link of some pages: by the files, then by what Git ignores, then by history.

use std::collections::{HashMap, HashSet};
use std::io;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::refs::{self, Fault, Files, Health, Match, Reference, Tree};
use crate::workflow::stale::former_paths;
use crate::workspace::{Location, PageLinks, Snapshot, SuppliedFiles, View, ViewMemo, Workspace};

/// A link that is not known to be alive.
#[derive(Serialize, Deserialize)]
pub(super) struct Ailing {
    pub(super) page: RepoPath,
    pub(super) link: Reference,
    pub(super) health: Health,
    /// How many files it may lead to by a guess.
    pub(super) guesses: usize,
    /// The file that it was most likely written for.
    pub(super) candidate: Option<String>,
    /// The present paths of the images that have had its name.
    pub(super) formerly_meant: Vec<String>,
}

/// The files as the work tree has them, and the pages among them that are `wanted`.
pub(super) fn pages<'a>(
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    wanted: impl Fn(&str) -> bool + Sync,
) -> (View<'a>, Vec<(&'a RepoPath, Location)>) {
    let view = View::new(workspace, snapshot).without(&snapshot.deleted(workspace));
    let pages = snapshot.files.par_iter().filter(|path| refs::may_mention(path) && wanted(path));
    (view, pages.filter_map(|page| Some((page, snapshot.location(workspace, page)?))).collect())
}

/// The links in the work tree that are dead or cannot be judged, by page and line.
pub(super) fn ailing(workspace: &Workspace, snapshot: &Snapshot) -> Result<Vec<Ailing>> {
    let (view, pages) = pages(workspace, snapshot, |_| true);
    let memo = ViewMemo::open(&view, "ailing links");
    let by_page = memo.for_each_page(&pages, |pages| of_pages(workspace, pages, memo.files()));
    memo.save();
    let mut links: Vec<Ailing> = by_page.into_iter().flatten().flatten().collect();
    let tree = Tree::new(view.files(), links.iter().flat_map(|ailing| ailing.link.names()));
    excuse_supplied(workspace, snapshot, &tree, &mut links)?;
    ask_history(workspace, snapshot, &view, &tree, &mut links)?;
    Ok(links)
}

/// The ailing links of each of the `pages`, as far as the files alone tell. `None` for a page that cannot be read.
fn of_pages(workspace: &Workspace, pages: &[(&RepoPath, Location)], files: Files<'_>) -> Vec<Option<Vec<Ailing>>> {
    let formats = Tree::new(files, []);
    let read = |(path, location): &(&RepoPath, Location)| PageLinks::try_read(workspace, path, location, &formats);
    let pages: Vec<io::Result<Option<PageLinks>>> = pages.par_iter().map(read).collect();
    let tree =
        Tree::new(files, pages.iter().flatten().flatten().flat_map(|page| &page.links).flat_map(Reference::names));
    let judge = |page: Option<PageLinks>| page.map(|page| of_page(&page, &tree)).unwrap_or_default();
    pages.into_par_iter().map(|page| page.ok().map(judge)).collect()
}

fn of_page(page: &PageLinks, tree: &Tree<'_>) -> Vec<Ailing> {
    let text = page.encoding.decode(&page.bytes);
    let ailing = |link: &Reference| {
        let health = link.health(&page.path, &text, tree).filter(|health| *health != Health::Alive)?;
        let is_right_file = matches!(health, Health::Dead(Fault::Unpublished(_)));
        Some(Ailing {
            page: page.path.clone(),
            link: link.clone(),
            health,
            guesses: tree.resolve(&page.path, link).files().len(),
            candidate: if is_right_file { None } else { link.candidate(&page.path, tree).map(str::to_owned) },
            formerly_meant: Vec::new(),
        })
    };
    page.links.iter().filter_map(ailing).collect()
}

impl Ailing {
    /// Whether all that is wrong with it may be the lack of its file.
    fn may_lack_file(&self) -> bool {
        match self.health {
            Health::Dead(fault) => fault == Fault::Missing,
            Health::Unjudged(cause) => cause.yields_to_history(),
            Health::Alive => false,
        }
    }
}

/// Calls each link unjudged whose missing file a build or a submodule may supply.
fn excuse_supplied(workspace: &Workspace, snapshot: &Snapshot, tree: &Tree<'_>, links: &mut [Ailing]) -> Result<()> {
    let expected = |ailing: &Ailing| {
        if ailing.may_lack_file() { ailing.link.expected_files(&ailing.page, tree) } else { Vec::new() }
    };
    let files: Vec<Vec<RepoPath>> = links.par_iter().map(expected).collect();
    let supplied = SuppliedFiles::among(workspace, snapshot, &files.concat())?;
    for (ailing, files) in links.iter_mut().zip(files) {
        if let Some(cause) = supplied.cause(&files) {
            ailing.health = Health::Unjudged(cause);
        }
    }
    Ok(())
}

/// Calls a link dead that the files leave open, if it would lead to a file that Git once had and that has gone.
fn ask_history(
    workspace: &Workspace,
    snapshot: &Snapshot,
    view: &View<'_>,
    now: &Tree<'_>,
    links: &mut [Ailing],
) -> Result<()> {
    let names: HashSet<Key> = links.iter().flat_map(|ailing| ailing.link.names()).collect();
    let mut vacated: HashMap<String, Vec<String>> = former_paths(workspace, snapshot, &names)?;
    for deleted in snapshot.deleted(workspace).into_iter().filter(|file| is_image_path(file)) {
        vacated.entry(deleted.to_owned()).or_default();
    }
    let mut by_name: HashMap<Key, Vec<&String>> = HashMap::new();
    for (path, ends) in &vacated {
        by_name.entry(Key::of(paths::name(path))).or_default().extend(ends);
    }
    let gone: Vec<&String> = vacated.keys().filter(|path| !workspace.is_on_disk(path)).collect();
    let past_view = view.with(&gone);
    let past = Tree::new(past_view.files(), names);
    links.par_iter_mut().for_each(|ailing| {
        let Ailing { page, link, .. } = &*ailing;
        let formerly_meant = by_name.get(&link.name).into_iter().flatten().map(|path| (*path).clone()).collect();
        let is_meant = |(file, matched): &(&str, Match)| match ailing.health {
            Health::Unjudged(cause) => link.was_for(page, file, cause, &past),
            Health::Dead(_) | Health::Alive => matched.is_sure(),
        };
        let former = past.find(page, link).filter(is_meant).filter(|(file, _)| !workspace.is_on_disk(file));
        let ends = former.and_then(|(file, _)| vacated.get(file));
        // If the link still finds the moved file by a guess, the site may serve the new folder as it did the old.
        let has_followed =
            |ends: &&Vec<String>| ends.iter().any(|end| now.resolve(page, link).files().contains(&end.as_str()));
        let is_lost = ends.is_some_and(|ends| !has_followed(&ends));
        if let Some([end]) = ends.map(Vec::as_slice) {
            ailing.candidate = Some(end.clone());
        }
        if is_lost && ailing.may_lack_file() {
            ailing.health = Health::Dead(Fault::Missing);
        }
        ailing.formerly_meant = formerly_meant;
    });
    Ok(())
}
