//! Searches every file for ways to reach whole folders of images.

use std::collections::{BTreeSet, HashMap, HashSet};

use rayon::prelude::*;

use super::{Location, View, ViewMemo};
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
    /// Those that may reach some of the `images`, from the files that `count`. The `tree` is that of the `view`.
    pub(crate) fn find(
        view: &View<'s>,
        tree: &'s Tree<'s>,
        images: &[&str],
        count: impl Fn(&RepoPath) -> bool + Sync,
    ) -> Self {
        if images.is_empty() {
            return Self { tree, by_folder: HashMap::new() };
        }
        let View { workspace, snapshot, .. } = *view;
        let is_searched =
            |path: &&RepoPath| refs::may_mention(path) && refs::may_have_indirect_references(path) && count(path);
        let located = |path: &'s RepoPath| Some((path, snapshot.location(workspace, path)?));
        let files: Vec<(&RepoPath, Location)> =
            snapshot.files.par_iter().filter(is_searched).filter_map(located).collect();
        let folder_words = refs::folder_words(images);
        let memo = ViewMemo::open(view, ("indirect references", BTreeSet::from_iter(&folder_words)));
        let by_file: Vec<Option<Vec<IndirectReference>>> = memo.for_each_page(&files, |files| {
            let tree = Tree::new(memo.files(), []);
            let of_file = |(path, location): &(&RepoPath, Location)| {
                let text = text::read(&workspace.read(path, location, PAGE_BYTES).ok()?).unwrap_or_default();
                if refs::is_own_output(&text) {
                    return Some(Vec::new());
                }
                Some(refs::indirect_references(path, &text, &folder_words, &tree))
            };
            files.par_iter().map(of_file).collect()
        });
        memo.save();

        let (mut seen, mut by_folder) = (HashSet::new(), HashMap::<Key, Vec<_>>::new());
        for ((file, _), found) in files.into_iter().zip(by_file) {
            for reference in found.into_iter().flatten().filter(|reference| seen.insert(reference.area.clone())) {
                by_folder.entry(reference.area.last_folder()).or_default().push((file, reference));
            }
        }
        Self { tree, by_folder }
    }

    pub(crate) fn reaching<'i>(
        &'i self,
        image: &'i str,
    ) -> impl Iterator<Item = &'i (&'s RepoPath, IndirectReference)> {
        let named = paths::ancestors(image).filter_map(|folder| self.by_folder.get(&Key::of(paths::name(folder))));
        let name = Key::of(paths::name(image));
        named.flatten().filter(move |(_, reference)| {
            reference.area.takes_name(&name) && reference.area.takes_place(image, self.tree)
        })
    }
}
