//! Finds the names and stems of many images in one pass over a text.

use std::collections::HashMap;
use std::ops::Range;

use aho_corasick::AhoCorasick;

use super::image_list::ImageList;
use super::stems;
use crate::base::key::Key;
use crate::base::{Error, RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::refs::folded_text::{self, Folded, continues_name};
use crate::refs::version_marks;

/// A file name, and the images that bear it.
pub(super) struct WholeName {
    pub(super) key: Key,
    pub(super) images: ImageList,
}

/// The images that a stem stands for.
pub(super) struct Bearers {
    pub(super) images: ImageList,
    /// One of them for each name.
    pub(super) examples: Vec<usize>,
    /// Those that are no images.
    pub(super) companions: ImageList,
}

/// What a text that is searched for stands for.
pub(super) struct Pattern {
    text: String,
    pub(super) stem_of: Bearers,
}

/// A place in a text where a stem or a whole name stands.
pub(super) struct Hit<'s> {
    pub(super) range: Range<usize>,
    /// The whole name, if an extension follows.
    pub(super) name: Option<&'s WholeName>,
    pub(super) pattern: &'s Pattern,
    /// Whether it goes on over a line end.
    pub(super) is_wrapped: bool,
}

/// Whether a stem without an extension is a hit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stems {
    Count,
    AreIgnored,
}

pub(super) struct NameSearch {
    /// By how a folded text spells them.
    names: HashMap<String, WholeName>,
    matcher: AhoCorasick,
    patterns: Vec<Pattern>,
    has_spaces: bool,
}

impl NameSearch {
    /// An image that stands in for a file which `files` lack is searched for under that name too.
    pub(super) fn new(images: &[&str], files: &[RepoPath]) -> Result<Self> {
        let mut patterns: HashMap<String, Vec<usize>> = HashMap::new();
        let mut names: HashMap<String, (Key, Vec<usize>)> = HashMap::new();
        let own = images.iter().map(|image| paths::name(image).to_owned()).zip(0..);
        let borrowed = images
            .iter()
            .zip(0..)
            .filter_map(|(image, number)| Some((version_marks::stands_in_for(files, image)?, number)));
        for (image, number) in own.chain(borrowed) {
            let image = image.as_str();
            // A name that itself holds `%20` may be written as it is, or encoded once more.
            let mut stems = vec![Key::of(paths::stem(image)).as_str().to_owned(), Folded::new(paths::stem(image)).text];
            stems.dedup();
            for stem in stems {
                let spelled = format!("{stem}{}", Key::of(paths::extension(image)).as_str());
                names.entry(spelled).or_insert_with(|| (Key::of(paths::name(image)), Vec::new())).1.push(number);
                patterns.entry(stem).or_default().push(number);
            }
        }
        let bearers = |stem: &str, numbers: Vec<usize>| {
            let mut examples = numbers.clone();
            examples.sort_by_key(|number| paths::name(images[*number]));
            examples.dedup_by_key(|number| paths::name(images[*number]));
            let companions = numbers.iter().copied().filter(|number| !is_image_path(images[*number])).collect();
            Bearers {
                images: ImageList::shared(("stem", stem), numbers),
                examples,
                companions: ImageList::shared(("companions", stem), companions),
            }
        };
        let pattern = |(text, numbers): (String, Vec<usize>)| Pattern { stem_of: bearers(&text, numbers), text };
        let patterns: Vec<Pattern> = patterns.into_iter().map(pattern).collect();
        let matcher = AhoCorasick::new(patterns.iter().map(|pattern| &pattern.text)).map_err(|cause| {
            Error::new(format!("too many names to search for: {cause}")).hint("select fewer images")
        })?;
        let whole_name = |(spelled, (key, numbers)): (String, (Key, Vec<usize>))| {
            let images = ImageList::shared(("name", &spelled), numbers);
            (spelled, WholeName { key, images })
        };
        let names = names.into_iter().map(whole_name).collect();
        Ok(Self { names, matcher, has_spaces: patterns.iter().any(|pattern| pattern.text.contains(' ')), patterns })
    }

    /// What is searched for, folded.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.patterns.iter().map(|pattern| pattern.text.as_str())
    }

    pub(super) fn hits(&self, text: &str, stems: Stems) -> Vec<Hit<'_>> {
        let mut hits = self.hits_in(text, text, stems);
        if let Some(unwrapped) = folded_text::unwrapped(text, self.has_spaces) {
            let wrapped = self
                .hits_in(text, &unwrapped, stems)
                .into_iter()
                .filter(|hit| hit.name.is_some() && text[hit.range.clone()].contains('\n'));
            hits.extend(wrapped.map(|hit| Hit { is_wrapped: true, ..hit }));
        }
        hits
    }

    /// `searched` is `text`, or stands for it byte by byte.
    fn hits_in(&self, text: &str, searched: &str, stems: Stems) -> Vec<Hit<'_>> {
        let folded = Folded::new(searched);
        let in_source = |offset: usize| text.floor_char_boundary(folded.source(offset));
        let hit = |found: aho_corasick::Match| {
            let (before, mut start) = (&folded.text[..found.start()], in_source(found.start()));
            if before.strip_suffix('.').unwrap_or(before).ends_with(continues_name) {
                // Part of a longer name, unless a Windows separator was taken for an escape, or `\n` for a letter.
                if text[start..].starts_with('\\') {
                    start += 1;
                } else if !text[..start].ends_with("\\n") {
                    return None;
                }
            }
            let (pattern, name) =
                (&self.patterns[found.pattern().as_usize()], self.full_name(&folded.text, found.range()));
            let range = start..in_source(name.map_or(found.end(), |(_, end)| end)).max(start);
            let is_stem = stems == Stems::Count && stems::may_end_here(&folded.text[found.end()..]);
            if name.is_none() && !is_stem {
                return None;
            }
            Some(Hit { range, name: name.map(|(name, _)| name), pattern, is_wrapped: false })
        };
        self.matcher.find_overlapping_iter(&folded.text).filter_map(hit).collect()
    }

    /// If an image's extension follows the stem at `stem`, the name and where it ends.
    fn full_name(&self, folded: &str, stem: Range<usize>) -> Option<(&WholeName, usize)> {
        let after_extension = |at: usize| {
            let rest = folded[at..].strip_prefix('.')?;
            Some(at + 1 + rest.bytes().take(12).take_while(u8::is_ascii_alphanumeric).count())
        };
        // An extension may have two parts.
        std::iter::successors(after_extension(stem.end), |end| after_extension(*end)).take(2).find_map(|end| {
            let after = &folded[end..];
            let goes_on = after
                .strip_prefix(['.', '-', '_'])
                .unwrap_or(after)
                .starts_with(|next: char| next.is_ascii_alphanumeric());
            if goes_on { None } else { Some((self.names.get(&folded[stem.start..end])?, end)) }
        })
    }
}
