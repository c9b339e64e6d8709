//! Files that are found through another's name: `x.fr.png`, `fr/x.png`, `x_dark.png`, `x.webp`, `x.MOV`.
//!
//! Names alone make two files kin. They are a family only if nothing references the derived one by its own name.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use rayon::prelude::*;

use super::format::Format;
use super::resolve::Tree;
use crate::base::paths::starting_with;
use crate::base::{RepoPath, language, paths};
use crate::picture::is_image_path;

const SEPARATORS: [char; 5] = ['.', '-', '_', '@', '~'];
/// What is put before a name, or is the name of a folder, for another version of the same pictures.
const VERSIONS: &[&str] = &[
    "thumb",
    "thumbs",
    "thumbnail",
    "thumbnails",
    "tn",
    "small",
    "medium",
    "large",
    "full",
    "original",
    "originals",
    "preview",
    "previews",
    "dark",
    "light",
    "mobile",
    "retina",
    "webp",
];

/// Two files, of which one's name derives from the other's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Kinship<'a> {
    pub(crate) base: &'a str,
    pub(crate) derived: &'a str,
}

impl<'a> Kinship<'a> {
    pub(crate) fn other_than(self, path: &str) -> &'a str {
        if self.base == path { self.derived } else { self.base }
    }

    /// Whether the derived file is the drawing that the base was exported from.
    pub(crate) fn is_drawing(self) -> bool {
        paths::has_extension(self.derived, "svg")
            && paths::without_last_extension(self.base) == paths::without_last_extension(self.derived)
    }
}

/// For each image, the kinships that it is in.
pub(crate) fn kin<'a>(tree: &Tree<'a>, images: &[&'a str]) -> Vec<Vec<Kinship<'a>>> {
    // Namesakes in other folders, by their own folder's parent and by that folder without versions.
    let stems: HashSet<&str> = images.iter().map(|image| paths::stem(image)).collect();
    let (mut by_parent, mut by_plain_folder): (HashMap<_, Vec<&'a str>>, HashMap<_, Vec<&'a str>>) = Default::default();
    for file in tree.files.iter().filter(|file| is_image_path(file) && stems.contains(paths::stem(file))) {
        by_parent.entry((paths::folder(paths::folder(file)), paths::stem(file))).or_default().push(file);
        by_plain_folder.entry((plain_folder(file), paths::stem(file))).or_default().push(file);
    }
    // Where no site builder falls back from one language to another, a language's own pages name its pictures.
    let with_pages: LazyLock<HashSet<&str>, _> = LazyLock::new(|| {
        let pages = tree.files.iter().filter(|file| Format::of(file) == Format::Markdown);
        pages.flat_map(|page| paths::ancestors(page)).collect()
    });
    let edition = |file: &'a str| {
        let is_edition = |folder: &&str| is_version(paths::name(folder)) && with_pages.contains(folder);
        (tree.vault_of(file), paths::ancestors(file).find(is_edition).filter(|_| tree.site_of(file).is_none()))
    };
    // A folder with pages of its own is a topic, and its `image.png` no version of the one above.
    let may_be_version = |folder: &str| is_version(paths::name(folder)) || !with_pages.contains(folder);
    let of = |image: &&'a str| {
        let (image, folder, stem) = (*image, paths::folder(image), paths::stem(image));
        let elsewhere = |file: &&'a str| paths::folder(file) != folder && edition(file) == edition(image);
        let below = by_parent.get(&(folder, stem)).into_iter().flatten().copied().filter(elsewhere);
        let below = below.filter(|file| may_be_version(paths::folder(file)));
        let versions: Vec<&'a str> = by_plain_folder
            .get(&(plain_folder(image), stem))
            .into_iter()
            .flatten()
            .copied()
            .filter(elsewhere)
            .collect();
        let above = beside(tree, paths::folder(folder), &format!("{stem}."))
            .filter(|file| paths::stem(file) == stem && is_image_path(file) && may_be_version(folder))
            .filter(elsewhere);
        // Of two versions, the one with the shorter path is the original.
        let is_original = |other: &&'a str| other.len() <= image.len();
        let derived = derived_beside(tree, image)
            .chain(below)
            .chain(versions.iter().copied().filter(|other| other.len() >= image.len()));
        let bases = bases_beside(tree, image).chain(above).chain(versions.iter().copied().filter(is_original));
        let derived: Vec<Kinship<'a>> = derived.map(|derived| Kinship { base: image, derived }).collect();
        derived.into_iter().chain(bases.map(|base| Kinship { base, derived: image })).collect()
    };
    images.par_iter().map(of).collect()
}

/// Whether a folder's name is that of a language or a version.
fn is_version(folder: &str) -> bool {
    VERSIONS.contains(&folder) || language::of_tag(folder).is_some()
}

/// The file's folder without those that name a language or a version.
fn plain_folder(file: &str) -> Vec<&str> {
    paths::folder(file).split('/').filter(|folder| !folder.is_empty() && !is_version(folder)).collect()
}

/// The files in `folder` whose name starts with `start`.
fn beside<'a>(tree: &Tree<'a>, folder: &str, start: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let start = paths::join(folder, start);
    starting_with(tree.files, &start)
        .iter()
        .map(RepoPath::as_str)
        .filter(move |file| !file[start.len()..].contains('/'))
}

fn derived_beside<'a>(tree: &Tree<'a>, image: &'a str) -> impl Iterator<Item = &'a str> {
    let (folder, stem) = (paths::folder(image), paths::stem(image));
    let suffixed = SEPARATORS.iter().map(move |separator| format!("{stem}{separator}"));
    let prefixed =
        VERSIONS.iter().flat_map(move |version| ['-', '_'].map(|separator| format!("{version}{separator}{stem}.")));
    suffixed
        .chain(prefixed)
        .flat_map(move |start| beside(tree, folder, &start))
        .filter(move |file| derives(paths::name(file), paths::name(image)))
}

fn bases_beside<'a>(tree: &Tree<'a>, image: &'a str) -> impl Iterator<Item = &'a str> {
    let (folder, name) = (paths::folder(image), paths::name(image));
    let starts = name
        .match_indices(SEPARATORS)
        .map(|(at, _)| &name[..at])
        .chain(paths::stem(name).split_once(['-', '_']).map(|(_, rest)| rest));
    starts
        .flat_map(move |stem| beside(tree, folder, &format!("{stem}.")))
        .filter(move |file| is_image_path(file) && derives(name, paths::name(file)))
}

/// Whether the name `derived` is made from the image's name `base`.
fn derives(derived: &str, base: &str) -> bool {
    let (stem, own_stem) = (paths::stem(base), paths::stem(derived));
    if own_stem == stem {
        // A page that shows the picture is often called the same. Excalidraw's is the picture's source.
        let is_page = Format::of(derived).is_prose()
            && !paths::has_extension(derived, "svg txt tex")
            && paths::extension(derived) == paths::last_extension(derived);
        return derived != base && !is_page;
    }
    let suffix = own_stem.strip_prefix(stem).and_then(|rest| rest.strip_prefix(SEPARATORS));
    let prefix = own_stem.strip_suffix(stem).and_then(|rest| rest.strip_suffix(['-', '_']));
    let is_variant = |suffix: &str| match suffix.parse::<usize>() {
        // A width, and not the number that an editor counts its pastes with.
        Ok(number) => {
            number >= 16
                && (number % 16 == 0 || number % 50 == 0)
                && !["image", "img"].contains(&stem)
                && !suffix.starts_with('0')
        }
        Err(_) => {
            suffix.len() <= 14
                && !suffix.starts_with(SEPARATORS)
                && suffix.split(SEPARATORS).count() <= 2
                && suffix.contains(char::is_alphabetic)
                && !suffix.contains(' ')
        }
    };
    derived.strip_prefix(base).is_some_and(|rest| rest.starts_with('.'))
        || (is_image_path(derived)
            && (suffix.is_some_and(is_variant) || prefix.is_some_and(|prefix| VERSIONS.contains(&prefix))))
}
