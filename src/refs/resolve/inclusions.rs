//! Pages that another includes. Their paths are then read from that one's folder, wherever they lie themselves.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use regex::Regex;

use super::address_of;
use super::route::Kind;
use super::tree::Tree;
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

/// By the name of the included page's address, each page that includes one with the path that it writes.
pub(super) type Inclusions<'a> = HashMap<String, Vec<(&'a str, String)>>;

impl<'a> Tree<'a> {
    /// The pages that include the one at `page`, whether or not it is still there. It reads every page once.
    pub(in crate::refs) fn includers(&self, page: &str) -> Vec<&'a str> {
        let is_meant = |(includer, written): &&(&str, String)| {
            let (page, written) = (paths::without_extension(page), paths::without_extension(written));
            // A path may start at a site's root, or with an attribute.
            let rest = written.rsplit(['}', '$']).next().unwrap_or(written).trim_start_matches('/');
            self.places(includer, written).any(|place| place.as_str() == page)
                || ((rest != written || rest.contains('/')) && Key::of(page).ends_in(&Key::of(rest)))
        };
        let found = self.inclusions.get_or_init(|| self.read_inclusions()).get(paths::name(address_of(page)));
        found.into_iter().flatten().filter(is_meant).map(|(includer, _)| *includer).collect()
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

    /// Where the page may be that `includer` includes by a `written` path: MkDocs counts from its site's root.
    fn places<'p>(&self, includer: &'p str, written: &'p str) -> impl Iterator<Item = RepoPath> + use<'p> {
        let starts = [Some(paths::folder(includer)), self.site_of(includer)];
        starts.into_iter().flatten().filter_map(move |start| RepoPath::resolve(start, written))
    }

    fn read_inclusions(&self) -> Inclusions<'a> {
        let mut inclusions = Inclusions::new();
        for page in self.files.iter().filter(|file| is_prose(file) && !paths::has_extension(file, "svg ipynb")) {
            for parts in INCLUSION.captures_iter(&self.disk.text(page).unwrap_or_default()) {
                if let Some(written) = group(&parts, 1) {
                    let places: Vec<RepoPath> = self.places(page, written).collect();
                    let paths = places.iter().map(RepoPath::as_str).chain([written]);
                    for name in paths.map(|path| paths::name(address_of(path))).collect::<HashSet<_>>() {
                        inclusions.entry(name.to_owned()).or_default().push((page, written.to_owned()));
                    }
                }
            }
        }
        inclusions
    }
}
