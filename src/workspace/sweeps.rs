//! Searches every file for ways to reach whole folders of images.

use std::collections::HashSet;

use rayon::prelude::*;

use super::{Snapshot, Workspace};
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, text};
use crate::refs::{self, Sweep, Tree};

/// The sweeps that may reach some of the `images`, each with its file, from the files that `count`. Of those that reach the
/// same images, only the first is there.
pub(crate) fn sweeps<'s>(
    workspace: &Workspace,
    snapshot: &'s Snapshot,
    tree: &Tree<'_>,
    images: &[&str],
    count: impl Fn(&RepoPath) -> bool + Sync,
) -> Vec<(&'s RepoPath, Sweep)> {
    if images.is_empty() {
        return Vec::new();
    }
    let folder_words = refs::folder_words(images);
    let of_file = |path: &'s RepoPath| {
        let text = text::read(&workspace.read(path, &snapshot.source(workspace, path)?, PAGE_BYTES).ok()?)?;
        let found =
            if refs::is_own_output(&text) { Vec::new() } else { refs::sweeps(path, &text, &folder_words, tree) };
        Some(found.into_iter().map(move |sweep| (path, sweep)))
    };
    let files =
        snapshot.files.par_iter().filter(|path| refs::may_mention(path) && refs::may_have_sweeps(path) && count(path));
    let mut found: Vec<(&RepoPath, Sweep)> = files.filter_map(of_file).flatten_iter().collect();
    let mut seen = HashSet::new();
    found.retain(|(_, sweep)| seen.insert(sweep.area.clone()));
    found
}
