//! Searches every file for ways to reach whole folders of images.

use std::collections::HashSet;

use rayon::prelude::*;

use super::{Snapshot, View, Workspace};
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, paths, text};
use crate::refs::{self, Sweep, Tree};

/// The sweeps that may reach some of the `images` and are `wanted`, each with its file. Of those that reach the same images,
/// only the first is there.
pub(crate) fn sweeps<'s>(
    workspace: &Workspace,
    snapshot: &'s Snapshot,
    images: &[&str],
    wanted: impl Fn(&RepoPath, &Sweep) -> bool,
) -> Vec<(&'s RepoPath, Sweep)> {
    let folders = images.iter().flat_map(|image| paths::folder(image).split('/'));
    let folders: HashSet<&str> = folders.filter(|folder| !folder.is_empty()).collect();
    let view = View::new(workspace, snapshot);
    let tree = Tree::new(view.files(), []);
    let of_file = |path: &'s RepoPath| {
        let text = text::read(&workspace.read(path, &snapshot.source(workspace, path)?, PAGE_BYTES).ok()?)?;
        Some(refs::sweeps(path, &text, &folders, &tree).into_iter().map(move |sweep| (path, sweep)))
    };
    let files = snapshot.files.par_iter().filter(|path| refs::may_mention(path) && refs::may_have_sweeps(path));
    let mut found: Vec<(&RepoPath, Sweep)> = files.filter_map(of_file).flatten_iter().collect();
    let mut seen = HashSet::new();
    found.retain(|(page, sweep)| wanted(page, sweep) && seen.insert(sweep.reach()));
    found
}
