//! Indirect references, which reach images without writing their names: `img/*.png`, `` `img/${name}.png` ``,
//! `gallery: img/trip`, a layout that lists a bundle's files.
//!
//! They show that an image may be in use. They go on working whatever it is called, but not wherever it lies.

mod folders_and_globs;
mod joined_names;
mod path_purpose;

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Tree;
use super::renderers::{ListingScope, RENDERERS, obsidian};
use crate::base::key::Key;
use crate::base::paths;
use crate::base::text::line_counter;
use crate::picture::is_image_path;

/// A glob, a folder's name or a computed path in some file.
#[derive(Serialize, Deserialize)]
pub(crate) struct IndirectReference {
    pub(crate) written: String,
    pub(crate) line: usize,
    pub(crate) area: Area,
}

/// The images that an indirect reference reaches.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Area {
    /// The last folders that are written out. If there is none, it takes in all below `near`.
    ending: Key,
    /// The folder that it starts in, if none is written out.
    near: String,
    depth: Depth,
    /// Whether nothing says that it is after pictures. A folder with pages in it is then named for those, as in `docs/**`.
    may_mean_pages: bool,
    /// Whether it is only a guess, from a folder's name or a piece of a file's. That keeps an image from being deleted, but
    /// would refuse too many moves: `DATA_DIR = "data"` says nothing of the picture that a README shows from there.
    is_faint: bool,
    /// How a name has to start, such as `hero_` for `"hero_" + n`.
    name_start: Key,
    /// How a name may end, such as `.png`. With none, it takes any.
    name_ends: Vec<Key>,
}

/// Whether an indirect reference goes on into the folders below its own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Depth {
    #[default]
    Flat,
    /// A program may walk a folder that it is given, or only list it.
    Unknown,
    Deep,
}

impl Area {
    fn below(folder: &str) -> Self {
        Self { near: folder.to_owned(), depth: Depth::Deep, ..Self::default() }
    }

    /// The name of the last folder that is written out. It is empty if there is none.
    pub(crate) fn last_folder(&self) -> Key {
        self.ending.parts().next_back().unwrap_or_default()
    }

    /// Whether it takes a file of this `name`, wherever that lies.
    pub(crate) fn takes_name(&self, name: &Key) -> bool {
        name.as_str().starts_with(self.name_start.as_str())
            && (self.name_ends.is_empty() || self.name_ends.iter().any(|end| name.as_str().ends_with(end.as_str())))
    }

    /// Whether it may reach the folder of `image`.
    pub(crate) fn takes_place(&self, image: &str, tree: &Tree<'_>) -> bool {
        self.levels_above(image, tree).is_some()
    }

    /// Whether an image that it reaches at `from` has to stay there, and not move `to` another path.
    pub(crate) fn forbids_move(&self, from: &str, to: &str, tree: &Tree<'_>) -> bool {
        if self.is_faint {
            return false;
        }
        let Some(levels) = self.levels_above(to, tree) else { return true };
        // Where the depth is unknown, only the levels down to the image's own are known to be reached.
        let is_too_deep = self.depth != Depth::Deep && levels > self.levels_above(from, tree).unwrap_or(0);
        is_too_deep || !self.takes_name(&Key::of(paths::name(to)))
    }

    /// How many folders lie between its own and `image`, if it reaches that far.
    fn levels_above(&self, image: &str, tree: &Tree<'_>) -> Option<usize> {
        let is_own = |folder: &str| {
            if self.ending.is_empty() {
                return folder == self.near;
            }
            Key::of(folder).ends_in(&self.ending) && !(self.may_mean_pages && tree.has_pages_in(folder))
        };
        paths::ancestors(image).take(if self.depth == Depth::Flat { 1 } else { usize::MAX }).position(is_own)
    }
}

/// Whether a file is worth reading for indirect references. Git's rules and an editor's settings show no picture.
pub(crate) fn may_have_indirect_references(file: &str) -> bool {
    let is_for_a_tool = [".git", ".editorconfig", ".prettier", ".docker", ".npm"]
        .iter()
        .any(|start| paths::name(file).starts_with(start));
    !is_for_a_tool
        && !is_image_path(file)
        && !paths::has_extension(file, "eps ps po pot")
        && !obsidian::is_of_a_plugin(file)
}

/// The words in the names of the folders that hold `images`. Only a text with one of them can name such a folder.
pub(crate) fn folder_words<'i>(images: &[&'i str]) -> HashSet<&'i str> {
    images.iter().flat_map(|image| paths::folder(image).split(['/', ' '])).filter(|word| !word.is_empty()).collect()
}

/// The indirect references in `page`, which has this `text`.
pub(crate) fn indirect_references(
    page: &str,
    text: &str,
    folder_words: &HashSet<&str>,
    tree: &Tree<'_>,
) -> Vec<IndirectReference> {
    let mut found = folders_and_globs::find(page, text, folder_words, tree);
    let names_a_folder = found.iter().any(|indirect| !indirect.area.ending.is_empty());
    let listings = RENDERERS.iter().filter_map(|renderer| (renderer.listing)(page, text));
    for listing in listings.filter(|listing| !(listing.is_narrowed_by_folder && names_a_folder)) {
        let folder = match listing.of {
            ListingScope::OwnFolder => tree.may_be_readdressed(page).then(|| paths::folder(page).to_owned()),
            ListingScope::Pages => tree.site_for_template(page).map(|(_, pages)| pages),
            ListingScope::Site => tree.site_for_template(page).map(|(root, _)| root),
        };
        let (written, line) = (text[listing.range.clone()].to_owned(), line_counter(text)(listing.range.start));
        if let Some(folder) = folder {
            found.push(IndirectReference { written, line, area: Area::below(&folder) });
        }
    }
    found.extend(joined_names::find(page, text));
    found
}
