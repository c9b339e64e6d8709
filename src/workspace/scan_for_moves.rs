//! The scan for files that a person moves, which may be pages as well as images.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Findings, Location, PageLinks, Snapshot, View, Workspace, scan};
use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::refs::{self, TiedFiles, Tree};

/// Scans for all whose links depend on the `moves`: the images that move, those that bear their new names already, and those
/// that the moving pages link. Returns each moving file's number too.
pub(crate) fn scan_for_moves(
    workspace: &Workspace,
    snapshot: &Snapshot,
    moves: &[(&RepoPath, &RepoPath)],
) -> Result<(Findings, Vec<usize>)> {
    let names: HashSet<Key> = moves.iter().map(|(_, to)| Key::of(paths::name(to))).collect();
    let namesakes = snapshot.images_named(&names);
    let old_paths: Vec<&str> = moves.iter().map(|(from, _)| from.as_str()).collect();
    let linked = linked_images(workspace, snapshot, &old_paths);
    let moving = moves.iter().map(|(from, _)| *from).filter(|from| is_image_path(from));
    let mut seen = HashSet::new();
    let images: Vec<&str> =
        moving.chain(namesakes).chain(&linked).map(RepoPath::as_str).filter(|image| seen.insert(*image)).collect();
    let mut findings = scan(workspace, snapshot, &images, &[])?;
    let known: HashMap<RepoPath, usize> = findings.images.iter().map(|facts| facts.path.clone()).zip(0..).collect();
    let numbers =
        moves.iter().map(|(from, _)| known.get(*from).copied().unwrap_or_else(|| findings.add(from))).collect();
    Ok((findings, numbers))
}

/// The images that any copy of a moving file may link. An image's tied files may move with it, and an SVG among them
/// has links too.
pub(crate) fn linked_images(workspace: &Workspace, snapshot: &Snapshot, moving: &[&str]) -> Vec<RepoPath> {
    let view = View::new(workspace, snapshot);
    let images: Vec<&str> = moving.iter().copied().filter(|file| is_image_path(file)).collect();
    let tied = TiedFiles::of(&Tree::new(view.files(), []), &images);
    let files: BTreeSet<&str> = moving.iter().copied().chain(tied.others).collect();
    let pages: Vec<RepoPath> = files.into_iter().filter(|file| refs::may_mention(file)).map(RepoPath::listed).collect();
    let locations = |page: &RepoPath| {
        snapshot
            .staged_copies(page)
            .map(|entry| snapshot.quickest(entry))
            .chain([Location::Disk])
            .collect::<HashSet<_>>()
    };
    let copies: Vec<(&RepoPath, Location)> =
        pages.iter().flat_map(|page| locations(page).into_iter().map(move |location| (page, location))).collect();
    let pages = PageLinks::read_all(workspace, &copies, view.files());
    let tree = PageLinks::tree(&pages, view.files());
    let mut images: Vec<RepoPath> = pages.iter().flat_map(|page| page.unlisted(workspace, snapshot)).collect();
    for page in &pages {
        images.extend(
            page.links
                .iter()
                .filter_map(|link| tree.resolve(&page.path, link).files().first().map(|file| RepoPath::listed(*file))),
        );
    }
    images
}
