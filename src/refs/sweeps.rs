//! Ways to reach every image of a folder at once: `img/*.png`, `` `img/${name}.png` ``, `gallery: img/trip`.
//!
//! They show that an image is in use. They go on working whatever it is called, but not wherever it lies.

use std::collections::HashSet;

use super::Tree;
use super::extract::{Document, Zone};
use super::renderers::obsidian;
use super::syntax::{Form, PathSpan};
use crate::base::key::Key;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::base::text::line_counter;
use crate::picture::is_image_path;

patterns! {
    // A word may have `{{ name }}` or `.{png,jpg}` in it. The arguments of a shortcode are words of their own.
    WORD = r#"(?:\{\{[^{}\n<%][^{}\n]*\}\}|\.\{[A-Za-z0-9,]+\}|[^ \t\r\n"'`()<>\[\]=,;])+"#;
}

const WILDCARDS: [char; 4] = ['*', '{', '$', '%'];

pub(crate) struct Sweep {
    pub(crate) written: String,
    pub(crate) line: usize,
    /// Whether it is there to pick pictures, as a gallery's folder is. A linter's `docs/**` is not.
    pub(crate) picks_pictures: bool,
    /// The last folders that are written out. If there is none, it sweeps below `near`.
    ending: Key,
    near: String,
    /// Whether it goes on into folders below.
    is_deep: bool,
    extension: Option<Key>,
}

impl Sweep {
    /// Equal for sweeps that reach the same images.
    pub(crate) fn reach(&self) -> impl Eq + std::hash::Hash + use<> {
        (self.ending.clone(), self.near.clone(), self.is_deep, self.extension.clone())
    }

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

/// Whether a file is worth reading for sweeps. Git's rules and an editor's settings show no picture.
pub(crate) fn may_have_sweeps(file: &str) -> bool {
    let is_for_a_tool = [".git", ".editorconfig", ".prettier", ".docker", ".npm"]
        .iter()
        .any(|start| paths::name(file).starts_with(start));
    !is_for_a_tool && !is_image_path(file) && !obsidian::is_of_a_plugin(file)
}

/// The sweeps in such a file. `folders` are the names of the folders that hold images.
pub(crate) fn sweeps(page: &str, text: &str, folders: &HashSet<&str>, tree: &Tree<'_>) -> Vec<Sweep> {
    // A layout is applied to pages anywhere.
    let is_template = page.split('/').any(|part| ["layouts", "_layouts", "_includes", "templates"].contains(&part));
    let document = std::cell::LazyCell::new(|| Document::read(page, text, tree.format_of(page)));
    let mut line_at = line_counter(text);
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
        let is_gallery = || {
            let place = document.path_at(&found.range(), str::is_empty);
            // `{{< folder name="img" >}}` only draws a tree.
            let takes_folder = |place: &PathSpan| {
                let name = place.slot.name();
                place.slot.takes_image()
                    || ["dir", "folder", "path", "gallery", "album"].iter().any(|word| name.contains(word))
            };
            document.format.is_prose()
                && place.is_some_and(|place| place.form == Form::Value && place.tag.is_some() && takes_folder(place))
        };
        let is_whole_folder = ["/*", "/*.*"].iter().any(|end| word.ends_with(end)) && !word.contains("**");
        let is_about_files = page.starts_with(".github/") || paths::name(page) == "CODEOWNERS";
        let has_pattern = has_extension || lists_image_extension(word) || is_whole_folder;
        (!is_selective && is_live()).then(|| Sweep {
            written: word.to_owned(),
            line: line_at(found.start()),
            picks_pictures: first < last && !is_about_files && (has_pattern || is_gallery()),
            ending: Key::of(&parts[first..last].join("/")),
            near: if first < last || is_template { String::new() } else { paths::folder(page).to_owned() },
            is_deep: parts.len() > last + 1 || word.contains("**") || (is_computed && !word.contains('*')),
            extension: has_extension.then(|| Key::of(paths::last_extension(word))),
        })
    };
    WORD.find_iter(text).filter_map(sweep).collect()
}

/// Whether a glob ends in a list of extensions that takes in some images, as `*.{png,jpg}` does.
fn lists_image_extension(glob: &str) -> bool {
    let Some((start, list)) = glob.rsplit_once(".{") else { return false };
    list.split([',', '}']).any(|extension| is_image_path(&format!("{start}.{extension}")))
}
