//! Finds out which page includes which.

use std::collections::HashMap;

use super::files::{Disk, distinct};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::format::is_prose;

/// The pages that include another, by that one's path without its extension.
#[derive(Default)]
pub(super) struct Inclusions<'a> {
    by_path: HashMap<String, Vec<&'a str>>,
    /// For an included path of which only the end is known, since it starts at some root or with an attribute.
    by_ending: HashMap<Key, Vec<&'a str>>,
}

impl<'a> Inclusions<'a> {
    /// The pages that include the one at `page`.
    pub(super) fn includers(&self, page: &str) -> Vec<&'a str> {
        let page = paths::without_extension(page);
        let endings = std::iter::successors(Some(page), |path| Some(path.split_once('/')?.1));
        let by_ending = endings.filter_map(|ending| self.by_ending.get(&Key::of(ending)));
        distinct(self.by_path.get(page).into_iter().chain(by_ending).flatten().copied().collect())
    }

    /// Reads every page among the `files`. `site_of` gives the root of the site around a page.
    pub(super) fn read(files: &'a [RepoPath], disk: &dyn Disk, site_of: impl Fn(&'a str) -> Option<&'a str>) -> Self {
        let mut inclusions = Inclusions::default();
        for page in files.iter().filter(|file| is_prose(file) && !paths::has_extension(file, "svg ipynb")) {
            for written in disk.included_paths(page) {
                let written = paths::without_extension(&written);
                // MkDocs counts from its site's root.
                let starts = [Some(paths::folder(page)), site_of(page)].into_iter().flatten();
                let places: Vec<RepoPath> = starts.filter_map(|start| RepoPath::resolve(start, written)).collect();
                let is_found = places.iter().any(|place| !paths::starting_with(files, &format!("{place}.")).is_empty());
                let ending = written.rsplit(['}', '$']).next().unwrap_or(written).trim_start_matches('/');
                if ending != written || (ending.contains('/') && !is_found) {
                    inclusions.by_ending.entry(Key::of(ending)).or_default().push(page);
                }
                for place in places {
                    inclusions.by_path.entry(place.into()).or_default().push(page);
                }
            }
        }
        inclusions
    }
}
