//! Ways through symbolic links.

use std::collections::HashMap;

use crate::base::key::Key;
use crate::base::{RepoPath, paths};

/// As many as Linux follows for one path.
const MOST_LINKS: usize = 40;

pub(in crate::refs) struct Symlinks<'a> {
    /// `None` leads outside the workspace. A target that starts with `/` starts at its root.
    targets: HashMap<Key, Option<Key>>,
    /// For each file or folder, the links that lead to it.
    sources: HashMap<Key, Vec<&'a str>>,
}

impl<'a> Symlinks<'a> {
    pub(super) fn new(links: &'a HashMap<RepoPath, Option<String>>) -> Self {
        let targets = links.iter().map(|(link, target)| (Key::of(link), target.as_deref().map(Key::of))).collect();
        let mut symlinks = Self { targets, sources: HashMap::new() };
        for link in links.keys() {
            if let Some(target) = symlinks.follow(&Key::of(link), &[]) {
                symlinks.sources.entry(target).or_default().push(link);
            }
        }
        for links in symlinks.sources.values_mut() {
            links.sort_unstable();
        }
        symlinks
    }

    /// Where `base` and then `folders` lead from the root. `None` outside the workspace.
    pub(super) fn follow(&self, base: &Key, folders: &[Key]) -> Option<Key> {
        let mut steps: Vec<&str> = base.names().chain(folders.iter().flat_map(Key::names)).rev().collect();
        let (mut path, mut links_left) = (Key::default(), MOST_LINKS);
        while let Some(step) = steps.pop() {
            match step {
                "." => {}
                ".." if path.is_empty() => return None,
                ".." => path.pop(),
                _ => {
                    path.push(step);
                    if let Some(target) = self.targets.get(&path) {
                        let target = target.as_ref()?;
                        links_left = links_left.checked_sub(1)?;
                        if target.as_str().starts_with('/') {
                            path = Key::default()
                        } else {
                            path.pop()
                        }
                        steps.extend(target.names().rev());
                    }
                }
            }
        }
        Some(path)
    }

    /// The links that lead to `path` itself.
    pub(in crate::refs) fn leading_to(&self, path: &str) -> &[&'a str] {
        if self.sources.is_empty() { &[] } else { self.sources.get(&Key::of(path)).map_or(&[], Vec::as_slice) }
    }

    /// The first link that leads to `place`, or to something in that folder.
    pub(super) fn leading_into(&self, place: &Key) -> Option<&'a str> {
        self.sources.iter().filter(|(target, _)| target.is_within(place)).flat_map(|(_, links)| links).copied().min()
    }

    /// The other paths at which `page` can be opened as a file of its own.
    pub(super) fn aliases(&self, page: &str) -> Vec<String> {
        if self.sources.is_empty() {
            return Vec::new();
        }
        let through = |target: &str| {
            self.leading_to(target).iter().map(|link| format!("{link}{}", &page[target.len()..])).collect::<Vec<_>>()
        };
        std::iter::once(page)
            .chain(paths::ancestors(page).filter(|folder| !folder.is_empty()))
            .flat_map(through)
            .collect()
    }
}
