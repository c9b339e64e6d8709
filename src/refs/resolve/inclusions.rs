//! Pages that another includes. Their paths are then read from that one's folder, wherever they lie themselves.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;

use super::path_lookup::distinct;
use super::tree::Tree;
use super::written_folders::Kind;
use crate::base::key::Key;
use crate::base::pattern::group;
use crate::base::{RepoPath, paths};
use crate::refs::format::is_prose;
use crate::refs::reference::Reference;
use crate::refs::renderers::RENDERERS;
use crate::refs::syntax::Form;

/// Any renderer's way to include a page.
static INCLUSION: LazyLock<Regex> = LazyLock::new(|| {
    let patterns: Vec<&str> = RENDERERS.iter().flat_map(|renderer| renderer.inclusions).copied().collect();
    Regex::new(&patterns.join("|")).expect("a pattern in the source is valid")
});

/// The pages that include another, by that one's path without its extension.
#[derive(Default)]
pub(super) struct Inclusions<'a> {
    by_path: HashMap<String, Vec<&'a str>>,
    /// Where only its end is known, since it starts at some root or with an attribute.
    by_ending: HashMap<Key, Vec<&'a str>>,
}

impl<'a> Tree<'a> {
    /// The pages that include the one at `page`, whether or not it is still there. It reads every page once.
    pub(in crate::refs) fn includers(&self, page: &str) -> Vec<&'a str> {
        let (all, page) = (self.inclusions.get_or_init(|| self.read_inclusions()), paths::without_extension(page));
        let endings = std::iter::successors(Some(page), |path| Some(path.split_once('/')?.1));
        let by_ending = endings.filter_map(|ending| all.by_ending.get(&Key::of(ending)));
        distinct(all.by_path.get(page).into_iter().chain(by_ending).flatten().copied().collect())
    }

    /// The pages that read the relative path of `reference` from their own folders, since they include `page`, or include
    /// one that does.
    pub(in crate::refs) fn readers(&self, page: &str, reference: &Reference) -> Vec<&'a str> {
        if !reference.is_relative() || !matches!(reference.form, Form::Link | Form::Attribute) {
            return Vec::new();
        }
        let (mut includers, mut done): (Vec<&'a str>, usize) = (self.includers(page), 0);
        while let Some(includer) = includers.get(done) {
            let outer: Vec<&str> =
                self.includers(includer).into_iter().filter(|outer| !includers.contains(outer)).collect();
            includers.extend(outer);
            done += 1;
        }
        includers
    }

    /// The namesakes of `file` that those pages show for `reference`, where `page` itself shows `file`.
    pub(in crate::refs) fn shown_instead(&self, page: &str, reference: &Reference, file: &str) -> Vec<&'a str> {
        let Kind::Path(route) = Kind::of(reference) else { return Vec::new() };
        // Reading every page is worth it only if the path could lead to a second file from somewhere.
        let ending: Key = route.folders.iter().filter(|folder| folder.as_str() != "..").cloned().collect();
        if self.namesakes_of(reference).ending_in(&ending).iter().all(|other| *other == file) {
            return Vec::new();
        }
        let shown = self.readers(page, reference).into_iter().filter_map(|reader| self.shown(reader, reference));
        shown.filter(|other| *other != file).collect()
    }

    fn read_inclusions(&self) -> Inclusions<'a> {
        let mut inclusions = Inclusions::default();
        for page in self.files.iter().filter(|file| is_prose(file) && !paths::has_extension(file, "svg ipynb")) {
            let text = self.disk.text(page).unwrap_or_default();
            for written in INCLUSION.captures_iter(&text).filter_map(|parts| group(&parts, 1)) {
                let written = paths::without_extension(written);
                // MkDocs counts from its site's root.
                let starts = [Some(paths::folder(page)), self.site_of(page)].into_iter().flatten();
                let places: Vec<RepoPath> = starts.filter_map(|start| RepoPath::resolve(start, written)).collect();
                let is_found =
                    places.iter().any(|place| !paths::starting_with(self.files, &format!("{place}.")).is_empty());
                let ending = written.rsplit(['}', '$']).next().unwrap_or(written).trim_start_matches('/');
                if ending != written || (ending.contains('/') && !is_found) {
                    inclusions.by_ending.entry(Key::of(ending)).or_default().push(page);
                }
                places.into_iter().for_each(|place| inclusions.by_path.entry(place.into()).or_default().push(page));
            }
        }
        inclusions
    }
}
