//! A few bytes that tell of a page which names it cannot mention, so that a search for a new image need not read it.
//!
//! A summary does not depend on any image, so it holds for as long as the page does. It is a Bloom filter of the page's
//! [`Clue`]s: it may take an absent clue for present, which costs a read, and never the other way round.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::name_search::NameSearch;
use super::{computed, glob_search, stems};
use crate::base::{RepoPath, paths, text};
use crate::picture::{is_image_extension, is_image_path};
use crate::refs::folded_text;

/// With more images, nearly every page seems to have a clue to one of them.
const MOST_IMAGES: usize = 64;
/// How much of the written start of a pattern is a clue.
const START_BYTES: usize = 4;
/// Each clue sets four bits, by the four 16-bit parts of its hash. Those can address a filter of this size.
const LARGEST_FILTER_BYTES: usize = 8192;

#[derive(Clone, Copy)]
enum Clue {
    /// A run of ASCII letters and digits, in lower case.
    Word,
    /// An image's extension after a dot, in lower case.
    Extension,
    /// What a glob writes before its first wildcard: `DSC` for `DSC*.jpg`.
    GlobStart,
    /// What a computed name writes before a gap that is not understood: `icon` for `"icon-" + state`.
    ComputedStart,
    /// The extension of a computed name: `png` for `${name}.png`.
    ComputedExtension,
}

impl Clue {
    fn hash(self, text: &[u8]) -> u64 {
        let is_start = matches!(self, Self::GlobStart | Self::ComputedStart);
        xxh3_64_with_seed(if is_start { &text[..text.len().min(START_BYTES)] } else { text }, self as u64)
    }

    /// The hashes of all starts that a `name` fits, from the empty one on.
    fn of_starts(self, name: &str) -> impl Iterator<Item = u64> {
        (0..=name.len().min(START_BYTES)).map(move |length| self.hash(&name.as_bytes()[..length]))
    }
}

/// The bits of the filter. Their number is a power of two.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary<'a>(#[serde(borrow)] Cow<'a, [u8]>);

impl Summary<'_> {
    pub(crate) fn of(page: &str, bytes: &[u8]) -> Self {
        if text::is_binary(bytes) && text::Encoding::candidates(bytes).is_empty() {
            return Self::with_clues(&[]);
        }
        // Only the full search sees through another encoding, or through a letter that is written as `%41`.
        let is_plain = !text::is_wide(bytes) && folded_text::hiding_places(bytes).is_empty();
        if !is_plain || text::as_utf8(bytes).is_none() {
            return Self(vec![u8::MAX].into());
        }
        let lower = bytes.to_ascii_lowercase();
        let mut clues: Vec<u64> = Vec::new();
        let is_generated = stems::is_generated(page);
        for dot in memchr::memchr_iter(b'.', bytes) {
            let end = dot + 1 + lower[dot + 1..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
            let extension = &lower[dot + 1..end];
            if !str::from_utf8(extension).is_ok_and(is_image_extension) {
                continue;
            }
            clues.push(Clue::Extension.hash(extension));
            if !is_generated && computed::ends_in(page, bytes, dot..end) {
                clues.push(Clue::ComputedExtension.hash(extension));
            }
        }
        // A generated file is searched only for whole names, and the extension is clue enough to those.
        if !is_generated {
            add_words(&lower, &mut clues);
            clues.extend(glob_search::written_starts(bytes).map(|start| Clue::GlobStart.hash(start.as_bytes())));
            clues.extend(computed::written_starts(page, bytes).map(|start| Clue::ComputedStart.hash(start.as_bytes())));
        }
        Self::with_clues(&clues)
    }

    fn with_clues(clues: &[u64]) -> Self {
        let mut filter = vec![0_u8; (2 * clues.len()).next_power_of_two().min(LARGEST_FILTER_BYTES)];
        for (byte, bit) in clues.iter().flat_map(|clue| bits_of(*clue, filter.len())).collect::<Vec<_>>() {
            filter[byte] |= bit;
        }
        // Words repeat, so the filter is folded in half for as long as at most a third of its bits are set. One clue in
        // eighty, or fewer, is then mistaken.
        while filter.len() > 1 {
            let (low, high) = filter.split_at(filter.len() / 2);
            let folded: Vec<u8> = low.iter().zip(high).map(|(low, high)| low | high).collect();
            if 3 * folded.iter().map(|byte| byte.count_ones() as usize).sum::<usize>() > 8 * folded.len() {
                break;
            }
            filter = folded;
        }
        Self(filter.into())
    }

    fn has(&self, clue: u64) -> bool {
        bits_of(clue, self.0.len()).all(|(byte, bit)| self.0.get(byte).is_none_or(|bits| bits & bit != 0))
    }
}

/// The places of a clue's bits in a filter of `length` bytes, each as the byte's position and a mask.
fn bits_of(clue: u64, length: usize) -> impl Iterator<Item = (usize, u8)> {
    (0..4)
        .map(move |part| usize::from((clue >> (16 * part)) as u16))
        .map(move |bit| (bit / 8 % length.max(1), 1 << (bit % 8)))
}

fn add_words(lower: &[u8], clues: &mut Vec<u64>) {
    let mut start = 0;
    for word in lower.split(|byte| !byte.is_ascii_alphanumeric()) {
        if !word.is_empty() {
            // The word may start with the rest of an escape: `%20shot`, `\nshot` and `\u00a0shot` all have `shot`.
            let escape_lengths: &[usize] = match lower[..start].last() {
                Some(b'%') => &[0, 2],
                Some(b'\\') => &[0, 1, 5],
                _ => &[0],
            };
            clues.extend(escape_lengths.iter().filter_map(|length| Some(Clue::Word.hash(word.get(*length..)?))));
        }
        start += word.len() + 1;
    }
}

/// What a page needs to have, to mention one of some images.
pub(crate) struct NeededClues {
    /// For each stem, its words. A page needs all words of one stem.
    stems: Vec<Vec<u64>>,
    /// Or else one of these, for a glob or a computed name.
    patterns: Vec<u64>,
    /// A generated file needs one of these.
    extensions: Vec<u64>,
}

impl NeededClues {
    /// `None` if summaries would rule out too few pages, or cannot tell of such files.
    pub(crate) fn for_images(images: &[&str], files: &[RepoPath]) -> Option<Self> {
        if images.len() > MOST_IMAGES || !images.iter().all(|image| is_image_path(image)) {
            return None;
        }
        let mut needed = Self { stems: Vec::new(), patterns: Vec::new(), extensions: Vec::new() };
        for stem in NameSearch::new(images, files).ok()?.texts() {
            // `cafe` is no word of `café`, since a page may write that in one way or another.
            let words = stem.split(|sign: char| sign.is_ascii() && !sign.is_ascii_alphanumeric());
            let plain = words.filter(|word| !word.is_empty() && word.is_ascii());
            needed.stems.push(plain.map(|word| Clue::Word.hash(word.as_bytes())).collect());
        }
        for image in images {
            let extension = paths::last_extension(image)[1..].to_ascii_lowercase();
            needed.extensions.push(Clue::Extension.hash(extension.as_bytes()));
            needed.patterns.push(Clue::ComputedExtension.hash(extension.as_bytes()));
            needed.patterns.extend(Clue::GlobStart.of_starts(paths::name(image)));
            needed.patterns.extend(Clue::ComputedStart.of_starts(paths::name(&image.to_lowercase())));
        }
        for clues in [&mut needed.patterns, &mut needed.extensions] {
            clues.sort_unstable();
            clues.dedup();
        }
        Some(needed)
    }

    /// Whether the `page` with this `summary` may mention one of the images.
    pub(crate) fn may_be_in(&self, page: &str, summary: &Summary<'_>) -> bool {
        let has = |clue: &u64| summary.has(*clue);
        if stems::is_generated(page) {
            return self.extensions.iter().any(has);
        }
        self.stems.iter().any(|words| words.iter().all(has)) || self.patterns.iter().any(has)
    }
}
