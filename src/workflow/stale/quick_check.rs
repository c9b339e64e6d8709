//! The hook's quick way out: a commit whose pages link only what it has.

use std::collections::HashSet;

use crate::base::{RepoPath, Result};
use crate::git::Change;
use crate::refs::{Reference, Resolution, Tree, is_page};
use crate::workspace::{Location, PageLinks, Snapshot, View, Workspace};

/// Whether every link in the staged pages among `changes` leads to a staged file, or does so by a guess and is not new.
/// It reads no page in the work tree.
pub(crate) fn are_sound(workspace: &Workspace, changes: &[Change]) -> Result<bool> {
    let Some(repo) = &workspace.repo else { return Ok(true) };
    let pages = changes.iter().filter(|change| is_page(&change.path));
    let copies: Vec<(&RepoPath, Location)> =
        pages.filter_map(|page| Some((&page.path, Location::Blob(page.after.clone()?)))).collect();
    // Most links are plain paths, and the last commit answers for those without reading the index.
    let nothing = Snapshot::default();
    let view = View::new(workspace, &nothing);
    let tree = Tree::new(view.files(), []);
    let changed: HashSet<&RepoPath> = changes.iter().map(|change| &change.path).collect();
    let is_kept = |file: RepoPath| !changed.contains(&file) && repo.blob_at("HEAD", &file).is_some();
    let is_plain = |page: &PageLinks| {
        page.links.iter().filter(|link| link.wants_picture()).all(|link| link.beside(&page.path).is_some_and(is_kept))
    };
    let read = copies.iter().filter_map(|(path, location)| PageLinks::read(workspace, path, location, &tree));
    let others: Vec<PageLinks> = read.filter(|page| !is_plain(page)).collect();
    if others.is_empty() {
        return Ok(true);
    }
    let snapshot = Snapshot::of_index(repo)?;
    let view = View::new(workspace, &snapshot);
    let tree = PageLinks::tree(&others, view.files());
    let is_sound = |page: &PageLinks| {
        // History has been asked about a guess when it was new, and the renderer may well agree with it.
        let old = std::cell::LazyCell::new(|| {
            let blob = repo.blob_at("HEAD", &page.path).map(Location::Blob);
            let committed = blob.and_then(|blob| PageLinks::read(workspace, &page.path, &blob, &tree));
            committed.iter().flat_map(|copy| &copy.links).map(Reference::text).collect::<HashSet<String>>()
        });
        page.links.iter().filter(|link| link.wants_picture()).all(|link| match tree.resolve(&page.path, link) {
            Resolution::File { matched, .. } => matched.is_sure() || old.contains(&link.text()),
            found => found != Resolution::External && !link.is_adrift(&page.path, &tree),
        })
    };
    Ok(others.iter().all(is_sound))
}
