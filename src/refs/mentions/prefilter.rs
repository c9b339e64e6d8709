//! Rules out a file from its raw bytes, so that it need not be decoded and folded. It never misses a name.

use std::collections::BTreeSet;

use regex::bytes::Regex;

use super::name_search::{NameSearch, Stems};
use crate::base::{paths, text};
use crate::refs::folded_text;

/// The most bytes that one byte of a folded name is spelled in, as in `&#x00020;`.
const SPELLING: usize = 12;
/// Room for an extension, or for what a program puts in its place.
const MARGIN: usize = 160;

pub(super) struct Prefilter {
    /// A run of plain letters and digits from each name. `None` if a name has none.
    in_stems: Option<Regex>,
    /// Each extension. Where no stem counts alone, these are rarer than a stem such as `1`.
    extensions: Option<Regex>,
    /// How far a name can reach from any part of it.
    reach: usize,
}

impl Prefilter {
    pub(super) fn new(search: &NameSearch, images: &[&str]) -> Self {
        let extension = |image: &&str| {
            let extension = paths::last_extension(image);
            let is_plain = extension.len() > 1 && extension.bytes().skip(1).all(|byte| byte.is_ascii_alphanumeric());
            is_plain.then(|| extension.to_ascii_lowercase())
        };
        Self {
            in_stems: matcher(search.texts().map(anchor)),
            extensions: matcher(images.iter().map(extension)),
            reach: MARGIN + SPELLING * search.texts().map(str::len).max().unwrap_or(0),
        }
    }

    /// Whether the full search could find something.
    pub(super) fn passes(&self, bytes: &[u8], search: &NameSearch, stems: Stems) -> bool {
        let anchors = if stems == Stems::Count { &self.in_stems } else { &self.extensions };
        let Some(anchors) = anchors else { return true };
        if text::is_wide(bytes) {
            return true;
        }
        // A name has its anchor in plain letters, or else one of those is escaped, as `A` is in `%41`.
        let mut places = folded_text::hiding_places(bytes);
        places.extend(anchors.find_iter(&bytes.to_ascii_lowercase()).map(|found| found.start()));
        if places.is_empty() {
            return false;
        }
        places.sort_unstable();
        // Only the stretches around these places are folded.
        let Some(text) = text::as_utf8(bytes) else { return true };
        let mut places = places.into_iter().peekable();
        while let Some(first) = places.next() {
            let start = first - self.stretch(bytes[..first].iter().rev());
            let mut end = first + self.stretch(bytes[first..].iter());
            while let Some(last) = std::iter::from_fn(|| places.next_if(|next| *next < end + self.reach)).last() {
                end = last + self.stretch(bytes[last..].iter());
            }
            if !search.hits(&text[text.floor_char_boundary(start)..text.floor_char_boundary(end)], stems).is_empty() {
                return true;
            }
        }
        false
    }

    /// How many of `bytes` a name could take up. A wrapped line may have any indent, so white space is free.
    fn stretch<'b>(&self, bytes: impl Iterator<Item = &'b u8>) -> usize {
        let mut taken = 0;
        let is_in_reach = |byte: &&u8| {
            taken += usize::from(!byte.is_ascii_whitespace());
            taken <= self.reach
        };
        bytes.take_while(is_in_reach).count()
    }
}

/// Finds `anchors` in lower-case text, if none is lacking.
fn matcher(anchors: impl Iterator<Item = Option<impl AsRef<str>>>) -> Option<Regex> {
    let distinct: BTreeSet<String> =
        anchors.map(|anchor| Some(regex::escape(anchor?.as_ref()))).collect::<Option<_>>()?;
    Regex::new(&Vec::from_iter(distinct).join("|")).ok()
}

/// The run of ASCII letters and digits in `text` that looks rarest. A letter before an accent may be written as one character
/// with it, so it is left out: `café` gives `caf`.
fn anchor(text: &str) -> Option<&str> {
    let runs = text.split_inclusive(|character: char| !character.is_ascii_alphanumeric()).map(|run| {
        let plain = run.trim_end_matches(|character: char| !character.is_ascii_alphanumeric());
        if run.is_ascii() { plain } else { &plain[..plain.len().saturating_sub(1)] }
    });
    runs.filter(|run| !run.is_empty()).max_by_key(|run| run.len() + run.bytes().filter(u8::is_ascii_digit).count())
}
