//! Finds patterns such as `DSC*.jpg`, by which galleries and builds pick images.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::glob::Glob;
use super::image_list::ImageList;
use super::{Meaning, Mention, prose, stems};
use crate::base::{lock, paths};
use crate::picture::is_image_path;
use crate::refs::extract::{Document, Zone};

/// How far a pattern is followed from its wildcard, in bytes.
const REACH: usize = 120;

/// A pattern with the images that it matches. `None` if it matches none.
type Picked = Option<(Arc<Glob>, ImageList)>;

pub(super) struct GlobSearch<'a> {
    images: &'a [&'a str],
    /// The images' names, sorted.
    names: Vec<&'a str>,
    /// Which two bytes follow each other in some name.
    pairs: Vec<bool>,
    picked: Mutex<HashMap<String, Picked>>,
}

impl<'a> GlobSearch<'a> {
    pub(super) fn new(images: &'a [&'a str]) -> Self {
        let mut names: Vec<&str> = images.iter().map(|image| paths::name(image)).collect();
        names.sort_unstable();
        let mut pairs = vec![false; 1 << 16];
        for bytes in names.iter().flat_map(|name| name.as_bytes().windows(2)) {
            pairs[pair(bytes)] = true;
        }
        Self { images, names, pairs, picked: Mutex::default() }
    }

    pub(super) fn may_match(&self, bytes: &[u8]) -> bool {
        self.found(bytes).next().is_some()
    }

    pub(super) fn mentions<'d>(&self, page: &str, text: &str, document: impl Fn() -> &'d Document<'d>) -> Vec<Mention> {
        // Git's own rules, such as `.gitignore`, are compared for the old and the new path. `.gitlab-ci.yml` is none of them.
        let is_rule_of_git = paths::name(page).starts_with(".git") && !paths::name(page).contains("lab");
        if is_rule_of_git || stems::is_generated(page) {
            return Vec::new();
        }
        let is_live = |(range, ..): &(Range<usize>, Arc<Glob>, ImageList)| {
            let (document, written) = (document(), &text[range.clone()]);
            let (left, _) = prose::line_around(text, range);
            let is_value = document.path_at(range, str::is_empty).is_some_and(|place| {
                place.span.start + REACH > range.start && !text[place.span.start..range.start].contains(' ')
            });
            // `*the old image*` is emphasis, and `image* next` a pointer.
            let is_plain = is_image_path(written) || (written.contains('/') && !left.contains('*'));
            let is_script = paths::has_extension(page, "sh bash") || paths::extension(page).is_empty();
            let is_shell_word = !left.contains('*') && (written.ends_with(".*") || written.contains('_') || is_script);
            if !is_script && means_no_files(left, written) {
                return false;
            }
            let zone = document.zone(range.start);
            is_value
                || (zone != Zone::Inert
                    && !prose::is_word(document, range)
                    && (is_plain || (zone != Zone::Prose && is_shell_word)))
        };
        let mention = |(range, glob, images)| Mention::new(images, range, Meaning::Pattern(glob));
        self.found(text.as_bytes()).filter(is_live).map(mention).collect()
    }

    /// The patterns in `bytes` that match an image.
    fn found<'s>(&'s self, bytes: &'s [u8]) -> impl Iterator<Item = (Range<usize>, Arc<Glob>, ImageList)> + 's {
        wildcards(bytes, |two: &[u8]| self.pairs[pair(two)]).filter_map(|word| {
            readings(bytes, word).find_map(|(first, written)| {
                let (glob, images) = self.pick(written)?;
                Some((first..first + written.len(), glob, images))
            })
        })
    }

    /// What the `written` pattern picks. Many pages may write the same one, so it is worked out once.
    fn pick(&self, written: &str) -> Picked {
        let (name, start) = name_and_start(written)?;
        if paths::starting_with(&self.names, start).is_empty() {
            return None;
        }
        lock(&self.picked).entry(written.to_owned()).or_insert_with(|| self.match_images(written, name)).clone()
    }

    /// `name` is the last part of the `written` pattern.
    fn match_images(&self, written: &str, name: &str) -> Picked {
        let glob = Glob::written(name)?;
        // Where the pattern starts from is unknown, so only its last folder is compared, and only if that is written out.
        let is_plain = |folder: &&str| {
            !folder.starts_with('.') && !folder.contains(['*', '?', '[', '{', '}', '$', '@', '~']) && !folder.is_empty()
        };
        let last_folder = written.rsplit('/').nth(1).and_then(|folder| folder.rsplit(' ').next()).filter(is_plain);
        let lies_in = |image: &str, folder: &str| {
            paths::folder(image).rsplit(['/', ' ']).next().is_some_and(|last| last.eq_ignore_ascii_case(folder))
        };
        let is_picked =
            |image: &str| glob.matches(paths::name(image)) && last_folder.is_none_or(|folder| lies_in(image, folder));
        let images: Vec<usize> = (0..self.images.len()).filter(|number| is_picked(self.images[*number])).collect();
        if images.is_empty() {
            return None;
        }
        Some((Arc::new(glob), ImageList::shared(("glob", written), images)))
    }
}

/// What each pattern in `bytes` writes of a name before its first wildcard, whatever images there are.
pub(super) fn written_starts(bytes: &[u8]) -> impl Iterator<Item = &str> {
    let all = wildcards(bytes, |_| true).flat_map(|word| readings(bytes, word));
    all.filter_map(|(_, written)| Some(name_and_start(written)?.1))
}

fn ends_pattern(byte: &u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`' | b'\r' | b'\n' | b'\t' | b'(' | b')' | b'|' | b':'..=b'>')
}

/// The stretches of `bytes` from a wildcard to the end of its word. `is_in_a_name` says whether two bytes follow each other
/// in some image's name.
fn wildcards(bytes: &[u8], is_in_a_name: impl Fn(&[u8]) -> bool) -> impl Iterator<Item = Range<usize>> {
    let mut done = 0;
    memchr::memchr3_iter(b'*', b'?', b'[', bytes).filter_map(move |at| {
        // `[0-9]` and `[12]` are wildcards, and the `[` of a Markdown link is none.
        let is_class = || {
            bytes.get(at + 2) == Some(&b'-')
                || bytes[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count() > 1
        };
        if at < done || (bytes[at] == b'[' && !is_class()) {
            return None;
        }
        let mut depth = 0_usize;
        let goes_on = |byte: &&u8| {
            depth = (depth + usize::from(**byte == b'{')).saturating_sub(usize::from(**byte == b'}'));
            !ends_pattern(byte) && **byte != b' ' && (**byte != b',' || depth > 0)
        };
        done = at + bytes[at..].iter().take(REACH).take_while(goes_on).count();
        // Most stars are emphasis: no folder or extension follows, and no name starts with what stands before.
        let rest = &bytes[at..done];
        let goes_further = rest.iter().any(|byte| matches!(byte, b'/' | b'}'))
            || rest.windows(2).any(|two| two[0] == b'.' && two[1].is_ascii_alphabetic());
        (goes_further || (at >= 2 && is_in_a_name(&bytes[at - 2..at]))).then_some(at..done)
    })
}

/// The patterns that may end in this `word`, each after its position, the longest first. A name may have spaces in it, so
/// `cp Screen Shot*.png` has three.
fn readings(bytes: &[u8], word: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    let is_part = |byte: &&u8| !ends_pattern(byte) && !matches!(byte, b',' | b'[' | b'{');
    let start = word.start - bytes[..word.start].iter().rev().take(REACH).take_while(is_part).count();
    let starts = (start..=word.start).filter(move |first| *first == start || bytes[first - 1] == b' ');
    starts.filter_map(move |first| {
        let written = std::str::from_utf8(&bytes[first..word.end]).ok()?;
        let written = if written.contains('[') { written } else { written.trim_end_matches(']') };
        let written = written.trim_end_matches(['\\']);
        Some((first, if written.contains('{') { written } else { written.trim_end_matches('}') }))
    })
}

/// `DSC*.jpg` and `DSC` for `photos/DSC*.jpg`. `None` if what is `written` does not pick files by their names.
fn name_and_start(written: &str) -> Option<(&str, &str)> {
    let name = written.rsplit('/').next().unwrap_or(written).trim_start_matches('!');
    let start = &name[..name.find(['*', '?', '[', '{', '\\'])?];
    let has_extension = is_image_path(name) || name.ends_with('}');
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    // `*.png` goes on matching whatever an image is called.
    let is_selective = if has_extension { stem.contains(|character| character != '*') } else { start.len() > 1 };
    // `**file/image**` and `*file/image*` are emphasis.
    let is_emphasis = name.ends_with("**")
        || (name.ends_with('*') && written.trim_start_matches("**/").starts_with('*') && !written.starts_with("*/"));
    (is_selective && !is_emphasis).then_some((name, start))
}

/// Whether what is `written` is a range of versions such as `6.*`, or the media type `image.*`, by what is `left` of it.
fn means_no_files(left: &str, written: &str) -> bool {
    let (Some(start), left) = (written.strip_suffix(".*"), left.to_ascii_lowercase()) else { return false };
    let is_version = start.trim_start_matches(['v', '^', '~']).split('.').all(|part| part.parse::<u32>().is_ok());
    let asks_for_files = ["glob", "resources", "src", "image", "figure"].iter().any(|word| left.contains(word));
    (is_version && !asks_for_files) || (start == "image" && left.contains("type") && !left.contains("resources"))
}

/// The position of two bytes in a table of all pairs.
fn pair(bytes: &[u8]) -> usize {
    usize::from(bytes[0]) << 8 | usize::from(bytes[1])
}
