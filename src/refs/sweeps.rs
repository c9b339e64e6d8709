//! Ways to reach every image of a folder at once: `img/*.png`, `` `img/${name}.png` ``, `gallery: img/trip`.
//!
//! They go on working whatever an image is called, so they hold none. They do show that it is in use.

use std::collections::HashSet;

use super::Tree;
use super::extract::{Document, Zone};
use crate::base::key::Key;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::picture::is_image_path;

patterns! {
    WORD = r#"(?:\{\{[^{}\n]*\}\}|[^ \t\r\n"'`()<>\[\]=,;])+"#;
}

const WILDCARDS: [char; 4] = ['*', '{', '$', '%'];

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sweep {
    /// The last folders that are written out. If there is none, it sweeps below `near`.
    ending: Key,
    near: String,
    /// Whether it goes on into folders below.
    is_deep: bool,
    extension: Option<Key>,
}

impl Sweep {
    pub(crate) fn reaches(&self, image: &str) -> bool {
        let is_meant = |folder: &str| Key::of(folder).ends_in(&self.ending);
        let depth = if self.is_deep { usize::MAX } else { 1 };
        let is_there = if self.ending.is_empty() {
            paths::is_within(image, &self.near)
        } else {
            paths::ancestors(image).take(depth).any(is_meant)
        };
        is_there && self.extension.as_ref().is_none_or(|extension| *extension == Key::of(paths::last_extension(image)))
    }
}

/// The sweeps in a file. `folders` are the names of the folders that hold images.
pub(crate) fn sweeps(page: &str, text: &str, folders: &HashSet<&str>, tree: &Tree<'_>) -> Vec<Sweep> {
    // Git's rules and an editor's settings show no picture.
    if [".git", ".editorconfig", ".prettier", ".docker", ".npm"]
        .iter()
        .any(|start| paths::name(page).starts_with(start))
        || is_image_path(page)
        || page.contains(".obsidian/plugins/")
    {
        return Vec::new();
    }
    // A layout is applied to pages anywhere.
    let is_template = page.split('/').any(|part| ["layouts", "_layouts", "_includes", "templates"].contains(&part));
    let document = std::cell::LazyCell::new(|| Document::read(page, text, tree.format_of(page)));
    let sweep = |found: regex::Match<'_>| {
        let word = found.as_str();
        let (is_computed, has_extension) = (word.contains(WILDCARDS) && !word.contains("%20"), is_image_path(word));
        if word.contains("://")
            || (has_extension && !is_computed)
            || !(has_extension || word.split('/').any(|part| folders.contains(part)))
        {
            return None;
        }
        let parts: Vec<&str> = word.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect();
        let is_open = |part: &&str| part.contains(WILDCARDS) || part.starts_with(['@', '~']);
        let last = parts.iter().rposition(|part| !is_open(part)).map_or(0, |at| at + 1);
        let first = parts[..last].iter().rposition(is_open).map_or(0, |at| at + 1);
        // A name that is partly written out is a pattern or a series, which the search for names knows.
        let is_selective = has_extension && paths::name(word).starts_with(char::is_alphanumeric);
        let is_value = || {
            document
                .path_at(&found.range(), |rest| rest.is_empty())
                .is_some_and(|place| place.span.start == found.start())
        };
        let is_live = || match document.zone(found.start()) {
            Zone::Inert => false,
            Zone::Prose => is_value(),
            Zone::Opaque | Zone::Sealed => word.contains('/') || has_extension || is_value(),
        };
        (!is_selective && is_live()).then(|| Sweep {
            ending: Key::of(&parts[first..last].join("/")),
            near: if first < last || is_template { String::new() } else { paths::folder(page).to_owned() },
            is_deep: parts.len() > last + 1 || word.contains("**") || (is_computed && !word.contains('*')),
            extension: has_extension.then(|| Key::of(paths::last_extension(word))),
        })
    };
    WORD.find_iter(text).filter_map(sweep).collect()
}
