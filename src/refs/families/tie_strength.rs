//! How surely one file's path derives from another's.

use std::collections::HashSet;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::is_companion_of;
use crate::base::{language, paths};
use crate::picture::is_image_path;
use crate::refs::format::Format;
use crate::refs::resolve::Tree;
use crate::refs::version_marks::{self, SEPARATORS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Tie {
    /// By a mark that is not known: `x-edited.png`, `old/x.png`. It may be a stray namesake.
    Faint,
    /// By a mark that a picture of its own may have too: `x-800.png`, `x.mp4`.
    Fair,
    /// By a word for another version: `x-thumb.png`, `fr/x.png`, `x.webp`.
    Likely,
    /// By a mark that platforms go by: `x@2x.png`, `x.fr.png`, `x-dark.png`, `x.png.meta`.
    Certain,
}

/// Rates the tie between two files.
pub(super) struct Ties<'t, 'a> {
    tree: &'t Tree<'a>,
    /// The folders with Markdown pages in them or below them.
    with_pages: OnceLock<HashSet<&'a str>>,
}

impl<'t, 'a> Ties<'t, 'a> {
    pub(super) fn new(tree: &'t Tree<'a>) -> Self {
        Self { tree, with_pages: OnceLock::new() }
    }

    /// A tie is as strong as the weaker of that by name and that by folder.
    pub(super) fn between(&self, relative: &str, original: &str) -> Option<Tie> {
        if relative == original || !is_image_path(original) {
            return None;
        }
        // `x.CR2.pp3` belongs to `x.CR2`, and `x.raw.csv` to nothing unless there is an `x.raw`.
        let owner = paths::without_last_extension(relative);
        let is_of_companion = || is_companion_of(owner, original) && self.tree.has(owner);
        let by_name = match by_name(paths::name(relative), paths::name(original)) {
            Some(tie) => tie,
            None if is_of_companion() => Tie::Fair,
            None => return None,
        };
        Some(by_name.min(self.by_folder(relative, original)?))
    }

    fn by_folder(&self, relative: &str, original: &str) -> Option<Tie> {
        let (own, other) = (paths::folder(relative), paths::folder(original));
        if own == other {
            return Some(Tie::Certain);
        }
        if !is_image_path(relative) || self.edition(relative) != self.edition(original) {
            return None;
        }
        let (is_below, name) = (!own.is_empty() && paths::folder(own) == other, paths::name(own));
        let is_swapped_in =
            || language::is_tag(name) && self.tree.site_has(original, |renderer| renderer.swaps_translations);
        if is_below && (version_marks::is_scale(name) || (is_swapped_in() && !self.has_pages(own))) {
            Some(Tie::Certain)
        } else if plain_folder(relative) == plain_folder(original) {
            Some(Tie::Likely)
        } else if !is_below || self.has_pages(own) {
            // A folder with pages of its own is a topic, and its `image.png` no version of the one above.
            None
        } else if version_marks::is_width(name)
            || (self.tree.site_has(original, |renderer| renderer.swaps_translations) && is_rare_language(name))
        {
            Some(Tie::Fair)
        } else {
            Some(Tie::Faint)
        }
    }

    /// The vault and the language's folder that `file` belongs to. Files that differ in either are not tied.
    ///
    /// Where no site builder falls back from one language to another, a language's own pages name its pictures.
    fn edition<'p>(&self, file: &'p str) -> (Option<&'p str>, Option<&'p str>) {
        let is_edition = |folder: &&str| version_marks::is_version(paths::name(folder)) && self.has_pages(folder);
        let folder = if self.tree.site_of(file).is_some() { None } else { paths::ancestors(file).find(is_edition) };
        (self.tree.vault_of(file), folder)
    }

    fn has_pages(&self, folder: &str) -> bool {
        let find = || {
            let pages = self.tree.files.iter().filter(|file| Format::of(file) == Format::Markdown);
            pages.flat_map(|page| paths::ancestors(page)).collect()
        };
        self.with_pages.get_or_init(find).contains(folder)
    }
}

/// Whether a folder's name could be the tag of a language that is in no short list, such as `nyn` or `ckb_IR`.
fn is_rare_language(folder: &str) -> bool {
    let language = folder.split(['-', '_']).next().unwrap_or(folder);
    let is_other_word = ["img", "old", "new", "src", "raw", "tmp"].contains(&language);
    (2..=3).contains(&language.len()) && language.bytes().all(|letter| letter.is_ascii_lowercase()) && !is_other_word
}

/// The file's folder without those that stand for a version, or that gather the languages.
pub(super) fn plain_folder(file: &str) -> Vec<&str> {
    let is_plain = |name: &&str| {
        !(name.is_empty() || version_marks::is_version(name) || ["locale", "locales", "i18n"].contains(name))
    };
    paths::folder(file).split('/').filter(is_plain).collect()
}

fn by_name(relative: &str, original: &str) -> Option<Tie> {
    let (own_stem, stem) = (paths::stem(relative), paths::stem(original));
    if relative == original || relative.strip_prefix(original).is_some_and(|rest| rest.starts_with('.')) {
        Some(Tie::Certain)
    } else if own_stem == stem {
        by_extension(relative, original)
    } else if !is_image_path(relative) {
        None
    } else if version_marks::unmarked(own_stem) == version_marks::unmarked(stem) {
        // `traffic-light.png` may be a picture of its own.
        let may_be_word = own_stem.strip_prefix(stem).is_some_and(|mark| mark.get(1..) == Some("light"));
        Some(if may_be_word || !paths::share_extension(relative, original) { Tie::Likely } else { Tie::Certain })
    } else if let Some(suffix) = own_stem.strip_prefix(stem).and_then(|rest| rest.strip_prefix(SEPARATORS)) {
        by_suffix(suffix, stem)
    } else {
        let prefix = own_stem.strip_suffix(stem)?.strip_suffix(['-', '_'])?;
        is_prefix(prefix).then_some(Tie::Likely)
    }
}

/// Whether a word is put before a name for another version, as in `thumb_x.png`. A language is not: `no-image.png`.
pub(super) fn is_prefix(word: &str) -> bool {
    version_marks::is_version(word) && !language::is_tag(word)
}

fn by_extension(relative: &str, original: &str) -> Option<Tie> {
    // A page that shows the picture is often called the same. Excalidraw's is the picture's source.
    let is_page = Format::of(relative).is_prose()
        && !paths::has_extension(relative, "svg txt tex")
        && paths::extension(relative) == paths::last_extension(relative);
    // Word exports `image1.png` and `image1.jpeg` for two pictures.
    let are_pastes = [relative, original].iter().all(|name| paths::has_extension(name, "png jpg jpeg"));
    if is_page {
        None
    } else if are_pastes {
        Some(Tie::Faint)
    } else {
        Some(Tie::Fair)
    }
}

fn by_suffix(suffix: &str, stem: &str) -> Option<Tie> {
    let words = || suffix.split(SEPARATORS);
    if language::is_tag(suffix) {
        // After a hyphen it may be a word: `user-id.png`.
        Some(Tie::Fair)
    } else if words().all(version_marks::is_version) {
        Some(Tie::Likely)
    } else if version_marks::is_width(suffix) {
        // Editors count their pastes after these.
        (!["image", "img"].contains(&stem)).then_some(Tie::Fair)
    } else {
        let is_short = suffix.len() <= 14 && words().count() <= 2 && words().all(|word| !word.is_empty());
        (is_short && suffix.contains(char::is_alphabetic) && !suffix.contains(' ')).then_some(Tie::Faint)
    }
}
