//! Pages that another includes. Their paths are then read from that one's folder, wherever they lie themselves.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;

use super::address_of;
use super::tree::Tree;
use crate::base::key::Key;
use crate::base::pattern::group;
use crate::base::{RepoPath, paths};
use crate::refs::format::is_prose;
use crate::refs::renderers::RENDERERS;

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
            RepoPath::resolve(paths::folder(includer), written).as_deref() == Some(page)
                || ((rest != written || rest.contains('/')) && Key::of(page).ends_in(&Key::of(rest)))
        };
        let found = self.inclusions.get_or_init(|| self.read_inclusions()).get(paths::name(address_of(page)));
        found.into_iter().flatten().filter(is_meant).map(|(includer, _)| *includer).collect()
    }

    fn read_inclusions(&self) -> Inclusions<'a> {
        let mut inclusions = Inclusions::new();
        for page in self.files.iter().filter(|file| is_prose(file) && !paths::has_extension(file, "svg ipynb")) {
            for parts in INCLUSION.captures_iter(&self.disk.text(page).unwrap_or_default()) {
                if let Some(written) = group(&parts, 1) {
                    let place = RepoPath::resolve(paths::folder(page), written);
                    inclusions
                        .entry(paths::name(address_of(place.as_deref().unwrap_or(written))).to_owned())
                        .or_default()
                        .push((page, written.to_owned()));
                }
            }
        }
        inclusions
    }
}
