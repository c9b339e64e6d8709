//! Files that are found through another's name, and so have to share its stem: `x.fr.png`, `fr/x.png`, `x@2x.png`, `x.MOV`.
//!
//! Names alone make two files [`TiedFiles`]. Whether they are a family depends on the links as well: `image.png` and `image.webp`
//! are two pictures if a page links each, and one picture if nothing links the second.

mod tie_strength;
mod tied_files;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

pub(crate) use tied_files::TiedFiles;

use super::format::Format;
use super::version_marks::{self, SEPARATORS};
use crate::base::{RepoPath, paths};
use crate::picture::is_image_path;
use tie_strength::Tie;
use tied_files::TiedPair;

/// Files of the same stem that go with a picture: its raw file, its video, its source and its metadata.
const COMPANIONS: &str = "arw cr2 cr3 dng nef orf raf raw rw2 mov mp4 webm xmp aae psd xcf ai kra sketch afdesign afphoto \
    aseprite graffle vsdx drawio dio excalidraw dot gv mmd d2 pdf eps jxl";

/// How the pages use a file.
#[derive(Clone, Copy, Default)]
pub(crate) struct FileUse {
    pub(crate) is_linked: bool,
    /// It is linked, or may be.
    pub(crate) is_mentioned: bool,
    /// A template or a program is given its path, and may derive others from that.
    pub(crate) is_passed_on: bool,
    /// A pattern or a computed name goes by its mark, as `${name}_crop.png` does.
    pub(crate) is_picked_by_mark: bool,
    /// A link leaves its extension out, so the renderer may take another file of the same stem.
    pub(crate) is_linked_by_stem: bool,
}

pub(crate) struct Family<'a> {
    /// The one that is named.
    pub(crate) original: &'a str,
    pub(crate) relatives: Vec<&'a str>,
}

impl<'a> TiedFiles<'a> {
    /// The families among these files. None is in two.
    pub(crate) fn families(&self, usage: impl Fn(&str) -> FileUse) -> Vec<Family<'a>> {
        let rank = |file: &'a str| rank(file, usage(file));
        let is_binding = |TiedPair { relative, original, tie }: &&TiedPair<'a>| {
            rank(original) < rank(relative) && binds(*tie, (relative, usage(relative)), (original, usage(original)))
        };
        let mut binding: Vec<&TiedPair<'a>> = self.tied_pairs.iter().filter(is_binding).collect();
        // Companions belong to each other too, as a raw file and its XMP do. So if one is in the family, all are.
        let is_companion = |pair: &&TiedPair<'a>| pair.tie == Tie::Fair && !is_image_path(pair.relative);
        let accompanied: HashSet<&str> =
            binding.iter().copied().filter(is_companion).map(|pair| pair.original).collect();
        binding.extend(self.tied_pairs.iter().filter(is_companion).filter(|pair| accompanied.contains(pair.original)));
        // The surest tie wins, so that `x.de.png` follows `x.png` and not a linked `x.jpg`.
        binding.sort_by_cached_key(|pair| (Reverse(pair.tie), rank(pair.original)));
        let mut parents: HashMap<&'a str, &'a str> = HashMap::new();
        for pair in binding {
            parents.entry(pair.relative).or_insert(pair.original);
        }
        let mut families: BTreeMap<&'a str, Vec<&'a str>> = BTreeMap::new();
        for relative in parents.keys().copied() {
            // Each parent ranks before its child, so this ends.
            let original = std::iter::successors(Some(relative), |file| parents.get(file).copied()).last();
            families.entry(original.unwrap_or(relative)).or_default().push(relative);
        }
        let family = |(original, mut relatives): (&'a str, Vec<&'a str>)| {
            relatives.sort_unstable();
            Family { original, relatives }
        };
        families.into_iter().map(family).collect()
    }
}

/// The file that ranks first in a family is its original: the one without a mark, then the one that a page shows.
fn rank(file: &str, usage: FileUse) -> impl Ord + '_ {
    let (stem, mark) = (paths::stem(file), version_marks::mark_of(file));
    let is_plain_version = mark.ends_with("light") || mark == ".en" || file.split('/').any(|folder| folder == "en");
    let has_pixels = paths::has_extension(file, "png jpg jpeg");
    let by_name = (!is_image_path(file), stem.len() - mark.len(), !mark.is_empty(), file.matches('/').count());
    (by_name, !usage.is_linked, !is_plain_version, mark.len(), !has_pixels, file)
}

/// Whether two files with this `tie` are a family, as the pages use them.
fn binds(tie: Tie, (relative, its_use): (&str, FileUse), (original, originals_use): (&str, FileUse)) -> bool {
    let is_one_figure = paths::without_extension(relative) == paths::without_extension(original)
        && (its_use.is_linked_by_stem || originals_use.is_linked_by_stem);
    let is_derived = its_use.is_picked_by_mark && paths::stem(relative) != paths::stem(original);
    is_one_figure
        || is_derived
        || match tie {
            Tie::Certain => true,
            Tie::Likely => !(its_use.is_linked && originals_use.is_linked),
            Tie::Fair => !its_use.is_linked,
            Tie::Faint => !its_use.is_mentioned && (originals_use.is_passed_on || has_serial(original)),
        }
}

/// Whether the stem has a counter or a date, which two files do not share by chance.
fn has_serial(file: &str) -> bool {
    paths::stem(file).as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_digit))
}

/// Whether a relative is of a kind that may be renamed with its picture. `Button.tsx` beside `Button.png` is not, and nor is
/// `package.json` beside `package.png`.
pub(crate) fn may_move_along(relative: &str, original: &str) -> bool {
    // A page has an address, which links to it do not follow.
    let is_page = Format::of(relative).is_prose() && Format::of(relative) != Format::PlainText;
    let owner = paths::without_last_extension(relative);
    let is_sidecar = (is_image_path(owner) || is_companion_of(owner, original)) && !is_page;
    // `IMG_1001.json` is about the photo, and `run-2024.json` is what `run-2024.png` was drawn from.
    let is_from_camera =
        ["IMG", "DSC", "_DSC", "_MG", "PXL", "DJI"].iter().any(|start| paths::name(relative).starts_with(start));
    let is_note = paths::has_extension(relative, "json txt yml yaml xml") && is_from_camera && has_serial(relative);
    is_image_path(relative) || is_sidecar || is_note || paths::has_extension(relative, COMPANIONS)
}

/// Whether a file is named as `x.psd` is for `x.png`. `waves.sketch` is no companion of `waves.sketch.png`.
fn is_companion_of(file: &str, image: &str) -> bool {
    paths::stem(file) == paths::stem(image) && paths::has_extension(file, COMPANIONS)
}

/// The mark that an image keeps when it gets a new stem, as `-light` in `x-light.png` beside `x-dark.png`.
pub(crate) fn kept_mark(image: &str, has_relatives: bool) -> &str {
    let mark = version_marks::mark_of(image);
    // Style sheets take the density from a scale. Screenshot tools put one after a date, and there it means nothing.
    let is_dated = paths::stem(image).bytes().filter(u8::is_ascii_digit).count() > 8;
    if has_relatives || (mark.contains('@') && !is_dated) { mark } else { "" }
}

/// Where a `relative` goes when its original goes `from` one path `to` another. `None` if the name loses its mark, or if the
/// folder changes and the relative lies outside the old one.
pub(crate) fn path_along<'p>(relative: &'p str, from: &'p str, to: &str) -> Option<RepoPath> {
    let old = version_marks::unmarked(paths::stem(from));
    // From `logo.png` to `logo-light.png` only the mark changes, which is nothing to `logo-dark.png`.
    let theme = |file: &'p str| {
        paths::name(file).split_once(old)?.1.split(SEPARATORS).find(|word| version_marks::is_theme(word))
    };
    let is_other_theme = theme(relative).is_some() && theme(relative) != theme(from);
    let keeps_stem = is_other_theme && version_marks::unmarked(paths::stem(to)) == old;
    let new = if keeps_stem { old } else { paths::stem(to).strip_suffix(version_marks::mark_of(from))? };
    let name = paths::name(relative);
    // The old stem at the start of the name, as in `x-dark.png`, wins over one further on, as in `thumb_x.png`.
    let (before, after) = match name.strip_prefix(old) {
        Some(after) if after.starts_with(SEPARATORS) => ("", after),
        _ => {
            let start = paths::stem(name).rfind(old)?;
            (&name[..start], &name[start + old.len()..])
        }
    };
    let (own, old_folder, new_folder) = (paths::folder(relative), paths::folder(from), paths::folder(to));
    let folder = if old_folder == new_folder {
        own.to_owned()
    } else if paths::is_within(own, old_folder) {
        paths::join(new_folder, own[old_folder.len()..].trim_start_matches('/'))
    } else {
        return None;
    };
    RepoPath::resolve(&folder, &[before, new, after].concat())
}
