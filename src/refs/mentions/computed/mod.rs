//! Names that a program puts together: `` `frame${n}.png` ``, `"icons/" + name + ".png"`, `icon("btn-%s" % state)`.
//!
//! Nothing says what the program fills in, so such a name may reach every image that it fits.

mod template;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use aho_corasick::AhoCorasick;

use super::glob::Glob;
use super::image_list::ImageList;
use super::{Doubt, Meaning, Mention, prose, stems};
use crate::base::{lock, paths};
use crate::refs::extract::{Document, Zone};
use template::{ComputedName, NameParts};

const PICTURE_WORDS: [&str; 12] =
    ["icon", "image", "img", "pic", "pixmap", "bitmap", "sprite", "texture", "logo", "fig", "asset", "load"];

/// The images that a template fits, and what it means for them. `None` if it fits none.
type Reached = Option<(ImageList, Meaning)>;

/// The search for the computed names that fit some images.
pub(super) struct Computed {
    /// Each with its image's number, sorted by stem.
    names: Vec<(NameParts, usize)>,
    extensions: Option<AhoCorasick>,
    reached: Mutex<HashMap<ComputedName, Reached>>,
}

impl Computed {
    pub(super) fn new(images: &[&str]) -> Self {
        let mut names: Vec<(NameParts, usize)> = images.iter().map(|image| NameParts::of(image)).zip(0..).collect();
        names.sort_unstable_by(|(one, _), (other, _)| one.stem.cmp(&other.stem));
        let mut extensions: Vec<&str> = images.iter().map(|image| paths::last_extension(image)).collect();
        extensions.retain(|extension| !extension.is_empty());
        extensions.sort_unstable();
        extensions.dedup();
        Self { names, extensions: AhoCorasick::new(extensions).ok(), reached: Mutex::default() }
    }

    pub(super) fn may_match(&self, page: &str, bytes: &[u8]) -> bool {
        self.templates(page, bytes).any(|(_, template)| self.reached_by(template).is_some())
    }

    pub(super) fn mentions<'d>(&self, page: &str, text: &str, document: impl Fn() -> &'d Document<'d>) -> Vec<Mention> {
        let mention = |(range, template): (Range<usize>, ComputedName)| {
            let (is_placeless, has_extension) = (template.folder.is_none(), template.extension.is_some());
            let (images, meaning) = self.reached_by(template)?;
            let zone = document().zone(range.start);
            let is_live = if has_extension {
                zone != Zone::Inert && !prose::is_word(document(), &range)
            } else {
                // Most such strings are keys and classes, so its folder or its line has to speak of a picture.
                let left = prose::line_around(text, &range).0.to_ascii_lowercase();
                zone == Zone::Opaque && (!is_placeless || PICTURE_WORDS.iter().any(|word| left.contains(word)))
            };
            is_live.then(|| Mention { is_placeless, ..Mention::new(images, range, meaning) })
        };
        self.templates(page, text.as_bytes()).filter_map(mention).collect()
    }

    /// The computed names in `bytes`. One whose gaps are all understood is found by its extension, and any other by what is
    /// written before its first gap. The range is that of the part by which it was found.
    fn templates<'s>(
        &'s self,
        page: &'s str,
        bytes: &'s [u8],
    ) -> impl Iterator<Item = (Range<usize>, ComputedName)> + 's {
        let is_searched = !stems::is_generated(page) && !paths::name(page).starts_with(".git");
        let bytes = if is_searched { bytes } else { &[] };
        let extensions = self.extensions.iter().flat_map(move |all| all.find_iter(bytes));
        let by_extension = extensions
            .filter_map(move |found| Some((found.range(), ComputedName::before(page, bytes, found.range())?)));
        let starts = template::words_before_gaps(bytes).filter(move |start| {
            !self.starting_with(&String::from_utf8_lossy(&bytes[start.clone()]).to_lowercase()).is_empty()
        });
        by_extension
            .chain(starts.filter_map(move |start| Some((start.clone(), ComputedName::after(page, bytes, start)?))))
    }

    fn starting_with(&self, start: &str) -> &[(NameParts, usize)] {
        let from = &self.names[self.names.partition_point(|(name, _)| name.stem.as_str() < start)..];
        &from[..from.partition_point(|(name, _)| name.stem.starts_with(start))]
    }

    fn reached_by(&self, template: ComputedName) -> Reached {
        let find = |template: &ComputedName| {
            let fitting = template.readings().flat_map(|stem| {
                let candidates = self.starting_with(template::written_start(stem)).iter();
                candidates.filter(move |(name, _)| template.fits(stem, name))
            });
            let mut images: Vec<usize> = fitting.map(|(_, number)| *number).collect();
            images.sort_unstable();
            images.dedup();
            if images.is_empty() {
                return None;
            }
            Some((ImageList::shared(("computed", template), images), meaning(template)))
        };
        lock(&self.reached).entry(template).or_insert_with_key(find).clone()
    }
}

/// Whether the `extension` in `bytes` ends a computed name, whatever images there are.
pub(super) fn ends_in(page: &str, bytes: &[u8], extension: Range<usize>) -> bool {
    ComputedName::before(page, bytes, extension).is_some()
}

/// In lower case, what each computed name in `bytes` writes before a gap that is not understood.
pub(super) fn written_starts<'b>(page: &'b str, bytes: &'b [u8]) -> impl Iterator<Item = String> + 'b {
    let starts =
        template::words_before_gaps(bytes).filter(|start| ComputedName::after(page, bytes, start.clone()).is_some());
    starts.map(|start| String::from_utf8_lossy(&bytes[start]).to_lowercase())
}

fn meaning(template: &ComputedName) -> Meaning {
    // `${name}_thumb.png` derives a relative from its original, and goes on doing so when both are renamed.
    if let Some(glob) = template.ending().and_then(|ending| Glob::computed(&ending)) {
        Meaning::Pattern(Arc::new(glob))
    } else if template.is_open() || template.extension.is_none() {
        Meaning::Unclear(Doubt::VaguelyComputed)
    } else {
        Meaning::Unclear(Doubt::Computed)
    }
}
