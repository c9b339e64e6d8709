//! Patterns such as `DSC*.jpg`, by which galleries and builds pick images.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use globset::{GlobBuilder, GlobMatcher};

use super::{Meaning, Mention, prose, stems};
use crate::base::{lock, paths};
use crate::picture::is_image_path;
use crate::refs::extract::{Document, Zone};
use crate::refs::version_marks::SEPARATORS;

/// How far a pattern is followed from its wildcard, in bytes.
const REACH: usize = 120;

/// The last part of a pattern.
#[derive(Clone, Debug)]
pub(crate) struct Glob {
    matcher: GlobMatcher,
    /// Whether it stands for a computed name, whose star is one certain name and not any.
    pub(crate) is_computed: bool,
}

impl Glob {
    fn written(pattern: &str) -> Option<Self> {
        let matcher = GlobBuilder::new(pattern).backslash_escape(true).build().ok()?.compile_matcher();
        Some(Self { matcher, is_computed: false })
    }

    /// That of a computed name with this `ending`.
    pub(super) fn computed(ending: &str) -> Option<Self> {
        let matcher = GlobBuilder::new(&format!("*{ending}")).case_insensitive(true).build().ok()?.compile_matcher();
        Some(Self { matcher, is_computed: true })
    }

    /// Whether it picks by a mark after any name, as `*_thumb.png` does.
    pub(crate) fn picks_by_mark(&self) -> bool {
        self.text().strip_prefix('*').is_some_and(|mark| mark.starts_with(SEPARATORS))
    }

    pub(crate) fn matches(&self, name: &str) -> bool {
        self.matcher.is_match(name)
    }

    pub(crate) fn text(&self) -> &str {
        self.matcher.glob().glob()
    }
}

/// A pattern with the images that it matches.
type Picked = Option<(Arc<Glob>, Arc<[usize]>)>;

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
        names.iter().flat_map(|name| name.as_bytes().windows(2)).for_each(|bytes| pairs[pair(bytes)] = true);
        Self { images, names, pairs, picked: Mutex::default() }
    }

    pub(super) fn may_match(&self, bytes: &[u8]) -> bool {
        self.found(bytes).next().is_some()
    }

    pub(super) fn mentions<'d>(&self, page: &str, text: &str, document: impl Fn() -> &'d Document<'d>) -> Vec<Mention> {
        // Git's own rules are compared for the old and the new path.
        let found = self
            .found(text.as_bytes())
            .filter(|_| !paths::name(page).starts_with(".git") || paths::name(page).contains("lab"))
            .filter(|_| !stems::is_generated(page));
        let is_live = |(range, ..): &(Range<usize>, Arc<Glob>, Arc<[usize]>)| {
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
        found.filter(is_live).map(mention).collect()
    }

    /// The patterns in `bytes` that match an image.
    fn found<'s>(&'s self, bytes: &'s [u8]) -> impl Iterator<Item = (Range<usize>, Arc<Glob>, Arc<[usize]>)> + 's {
        let mut done = 0;
        memchr::memchr3_iter(b'*', b'?', b'[', bytes).filter_map(move |at| {
            let is_class = || {
                bytes.get(at + 2) == Some(&b'-')
                    || bytes[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count() > 1
            };
            if at < done || (bytes[at] == b'[' && !is_class()) {
                return None;
            }
            let ends = |byte: &u8| {
                matches!(byte, b'"' | b'\'' | b'`' | b'\r' | b'\n' | b'\t' | b'(' | b')' | b'|' | b':'..=b'>')
            };
            let mut depth = 0_usize;
            let goes_on = |byte: &&u8| {
                depth = (depth + usize::from(**byte == b'{')).saturating_sub(usize::from(**byte == b'}'));
                !ends(byte) && **byte != b' ' && (**byte != b',' || depth > 0)
            };
            let end = at + bytes[at..].iter().take(REACH).take_while(goes_on).count();
            done = end;
            // Most stars are emphasis: no folder or extension follows, and no name starts with what stands before.
            let rest = &bytes[at..end];
            let goes_further = rest.iter().any(|byte| matches!(byte, b'/' | b'}'))
                || rest.windows(2).any(|two| two[0] == b'.' && two[1].is_ascii_alphabetic());
            if !goes_further && (at < 2 || !self.pairs[pair(&bytes[at - 2..at])]) {
                return None;
            }
            let start = at
                - bytes[..at]
                    .iter()
                    .rev()
                    .take(REACH)
                    .take_while(|byte| !ends(byte) && !matches!(byte, b',' | b'[' | b'{'))
                    .count();
            // A name may have spaces in it.
            let mut starts = (start..=at).filter(|first| *first == start || bytes[first - 1] == b' ');
            starts.find_map(|first| {
                let written = std::str::from_utf8(&bytes[first..end]).ok()?;
                let written = if written.contains('[') { written } else { written.trim_end_matches(']') };
                let written = written.trim_end_matches(['\\']);
                let written = if written.contains('{') { written } else { written.trim_end_matches('}') };
                self.pick(written).map(|(glob, images)| (first..first + written.len(), glob, images))
            })
        })
    }

    fn pick(&self, written: &str) -> Picked {
        let name = written.rsplit('/').next().unwrap_or(written).trim_start_matches('!');
        let start = &name[..name.find(['*', '?', '[', '{', '\\'])?];
        let has_extension = is_image_path(name) || name.ends_with('}');
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        // `*.png` goes on matching whatever an image is called.
        let is_selective = if has_extension { stem.contains(|character| character != '*') } else { start.len() > 1 };
        // `**file/image**` and `*file/image*` are emphasis.
        let is_emphasis = name.ends_with("**")
            || (name.ends_with('*')
                && written.trim_start_matches("**/").starts_with('*')
                && !written.starts_with("*/"));
        if !is_selective || is_emphasis || paths::starting_with(&self.names, start).is_empty() {
            return None;
        }
        lock(&self.picked)
            .entry(written.to_owned())
            .or_insert_with(|| {
                let glob = Glob::written(name)?;
                // Of the folders, only the last plain ones are known.
                let is_plain = |folder: &&str| {
                    !folder.starts_with('.')
                        && !folder.contains(['*', '?', '[', '{', '}', '$', '@', '~'])
                        && !folder.is_empty()
                };
                let last_folder =
                    written.rsplit('/').nth(1).and_then(|folder| folder.rsplit(' ').next()).filter(is_plain);
                let is_picked = |(_, image): &(usize, &&str)| {
                    glob.matches(paths::name(image))
                        && last_folder.is_none_or(|folder| {
                            paths::folder(image)
                                .rsplit(['/', ' '])
                                .next()
                                .is_some_and(|last| last.eq_ignore_ascii_case(folder))
                        })
                };
                let images: Arc<[usize]> =
                    self.images.iter().enumerate().filter(is_picked).map(|(number, _)| number).collect();
                (!images.is_empty()).then(|| (Arc::new(glob), images))
            })
            .clone()
    }
}

/// Whether what is `written` is a range of versions such as `6.*`, or the media type `image.*`, by what is `left` of it.
fn means_no_files(left: &str, written: &str) -> bool {
    let (Some(start), left) = (written.strip_suffix(".*"), left.to_ascii_lowercase()) else { return false };
    let is_version = start.trim_start_matches(['v', '^', '~']).split('.').all(|part| part.parse::<u32>().is_ok());
    let asks_for_files = ["glob", "resources", "src", "image", "figure"].iter().any(|word| left.contains(word));
    (is_version && !asks_for_files) || (start == "image" && left.contains("type") && !left.contains("resources"))
}

fn pair(bytes: &[u8]) -> usize {
    usize::from(bytes[0]) << 8 | usize::from(bytes[1])
}
