//! Searches every file for ways to reach whole folders of images.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::{Snapshot, Workspace};
use crate::base::key::Key;
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, paths, text};
use crate::refs::{self, IndirectReference, Tree};

pub(crate) struct IndirectReferences<'s> {
    tree: &'s Tree<'s>,
    /// Each with its file, by the name of the last folder that it writes out. Of those that reach the same images, only the
    /// first is there.
    by_folder: HashMap<Key, Vec<(&'s RepoPath, IndirectReference)>>,
}

impl<'s> IndirectReferences<'s> {
    /// Those that may reach some of the `images`, from the files that `count`.
    pub(crate) fn find(
        workspace: &Workspace,
        snapshot: &'s Snapshot,
        tree: &'s Tree<'s>,
        images: &[&str],
        count: impl Fn(&RepoPath) -> bool + Sync,
    ) -> Self {
        let folder_words = refs::folder_words(images);
        let of_file = |path: &'s RepoPath| {
            let text = text::read(&workspace.read(path, &snapshot.location(workspace, path)?, PAGE_BYTES).ok()?)?;
            let found = if refs::is_own_output(&text) {
                Vec::new()
            } else {
                refs::indirect_references(path, &text, &folder_words, tree)
            };
            Some(found.into_iter().map(move |sweep| (path, sweep)))
        };
        let files = if images.is_empty() { &[] } else { &snapshot.files[..] };
        let files = files
            .par_iter()
            .filter(|path| refs::may_mention(path) && refs::may_have_indirect_references(path) && count(path));
        let found: Vec<(&RepoPath, IndirectReference)> = files.filter_map(of_file).flatten_iter().collect();
        let (mut seen, mut by_folder) = (HashSet::new(), HashMap::<Key, Vec<_>>::new());
        for (file, sweep) in found.into_iter().filter(|(_, sweep)| seen.insert(sweep.area.clone())) {
            by_folder.entry(sweep.area.last_folder()).or_default().push((file, sweep));
        }
        Self { tree, by_folder }
    }

    pub(crate) fn reaching<'i>(
        &'i self,
        image: &'i str,
    ) -> impl Iterator<Item = &'i (&'s RepoPath, IndirectReference)> {
        let named = paths::ancestors(image).filter_map(|folder| self.by_folder.get(&Key::of(paths::name(folder))));
        let name = Key::of(paths::name(image));
        named
            .flatten()
            .filter(move |(_, sweep)| sweep.area.takes_name(&name) && sweep.area.takes_place(image, self.tree))
    }
}
