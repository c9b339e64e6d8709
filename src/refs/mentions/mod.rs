//! The search for names: the prefilter that keeps the hook fast, and the net under the extractors.
//!
//! A name is found in any spelling. If it stands in a reference, the resolver says what it means. Anywhere else it
//! holds its image, unless the place is proven to be no reference.

mod computed;
mod glob;
mod glob_search;
mod image_list;
mod judge;
mod mention;
mod name_search;
mod prefilter;
mod prose;
mod stems;
mod summary;

use std::cell::LazyCell;
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;

pub(crate) use mention::{Doubt, Meaning, Mention};
pub(crate) use summary::{NeededClues, Summary};

use super::extract::{Document, is_in_any};
use super::format::is_own_output;
use super::renderers::latex::VECTOR_EXTENSIONS;
use super::resolve::Tree;
use crate::base::key::Key;
use crate::base::limits::PAGE_MENTIONS;
use crate::base::text::{self, Encoding, line_counter, newlines, with_line_feeds};
use crate::base::{Result, paths};
use computed::Computed;
use glob_search::GlobSearch;
use image_list::ImageList;
use judge::Judge;
use name_search::{NameSearch, Stems};
use prefilter::Prefilter;

/// A mention with a folder is about no more images than this.
const FEW_IMAGES: usize = 32;

/// Finds the mentions of one list of images, in any number of files.
pub(crate) struct Scanner<'a> {
    tree: &'a Tree<'a>,
    images: &'a [&'a str],
    numbers: HashMap<&'a str, usize>,
    search: NameSearch,
    prefilter: Prefilter,
    globs: GlobSearch<'a>,
    computed: Computed,
    /// Whether a path in an example or in prose is a mention, and any value that equals a stem. They are too faint to keep an
    /// image from being renamed, and enough to keep it from being deleted.
    counts_faint_mentions: bool,
}

/// What a file has if it is read in one encoding.
struct Reading {
    encoding: Encoding,
    mentions: Vec<Mention>,
    /// Whether the text encodes back to the same bytes.
    is_lossless: bool,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, images: &'a [&'a str], counts_faint_mentions: bool) -> Result<Self> {
        let search = NameSearch::new(images, tree.files)?;
        let numbers = images.iter().copied().zip(0..).collect();
        Ok(Self {
            tree,
            images,
            numbers,
            prefilter: Prefilter::new(&search, images),
            search,
            globs: GlobSearch::new(images),
            computed: Computed::new(images),
            counts_faint_mentions,
        })
    }

    /// The mentions in a file, with the encoding that their ranges are in. `None` if there are none.
    pub(crate) fn scan(&self, page: &str, bytes: &[u8]) -> Option<(Encoding, Vec<Mention>)> {
        if self.prefilter.passes(bytes, &self.search, stems_in(page))
            || self.globs.may_match(bytes)
            || self.computed.may_match(page, bytes)
        {
            self.scan_fully(page, bytes)
        } else {
            None
        }
    }

    pub(super) fn scan_fully(&self, page: &str, bytes: &[u8]) -> Option<(Encoding, Vec<Mention>)> {
        let mut best: Option<Reading> = None;
        for encoding in Encoding::candidates(bytes) {
            let text = encoding.decode(bytes);
            let mentions = if is_own_output(&text) { Vec::new() } else { self.mentions(page, &with_line_feeds(&text)) };
            let is_lossless = !mentions.is_empty() && encoding.encode(&text).is_some_and(|again| again == bytes);
            // A legacy code page is not marked. The one in which the most names show is right.
            let is_better = |best: &Reading| (mentions.len(), is_lossless) > (best.mentions.len(), best.is_lossless);
            if !mentions.is_empty() && best.as_ref().is_none_or(is_better) {
                best = Some(Reading { encoding, mentions, is_lossless });
            }
        }
        let Reading { encoding, mut mentions, is_lossless } = best?;
        if !is_lossless {
            for mention in &mut mentions {
                mention.cannot_be_rewritten(Doubt::DamagedEncoding);
            }
        }
        Some((encoding, mentions))
    }

    /// Searches a file that is too large to parse, piece by piece. Every name in it is unclear.
    pub(crate) fn skim(&self, stream: &mut dyn Read) -> io::Result<Vec<Mention>> {
        const OVERLAP: usize = 4096;
        let (mut piece, mut line, mut encoding) = (Vec::new(), 1, None);
        let mut first_lines: HashMap<ImageList, usize> = HashMap::new();
        while stream.take(4 << 20).read_to_end(&mut piece)? > 0 {
            // The first piece decides whether the file is text, and in which encoding.
            if encoding.is_none() && text::is_binary(&piece) {
                break;
            }
            let encoding = *encoding.get_or_insert_with(|| {
                let mut encodings = Encoding::candidates(&piece).into_iter();
                encodings.find(|encoding| !matches!(encoding, Encoding::Legacy(_))).unwrap_or(Encoding::Utf8)
            });
            let text = encoding.decode(&piece);
            for hit in self.search.hits(&text, Stems::AreIgnored) {
                if let Some(name) = hit.name {
                    first_lines
                        .entry(name.images.clone())
                        .or_insert_with(|| line + newlines(&text.as_bytes()[..hit.range.start]));
                }
            }
            line += newlines(piece.drain(..piece.len().saturating_sub(OVERLAP)).as_slice());
        }
        let mention =
            |(images, line)| Mention { line, ..Mention::new(images, 0..0, Meaning::Unclear(Doubt::TooLarge)) };
        Ok(first_lines.into_iter().map(mention).collect())
    }

    fn mentions(&self, page: &str, text: &str) -> Vec<Mention> {
        let document = LazyCell::new(|| Document::read(page, text, self.tree.format_of(page)));
        let hits = self.search.hits(text, stems_in(page));
        let mut mentions = Vec::new();
        if !hits.is_empty() {
            mentions = Judge { scanner: self, page, document: &document }.all(&hits);
        }
        if mentions.len() > PAGE_MENTIONS {
            return self.skim(&mut text.as_bytes()).unwrap_or_default();
        }
        mentions.extend(self.globs.mentions(page, text, || &document));
        // Windows calls its screenshots `{GUID}.png`, and a link to one is not computed.
        let links: Vec<Range<usize>> = mentions.iter().filter_map(|found| Some(found.link()?.range.clone())).collect();
        let computed = self.computed.mentions(page, text, || &document).into_iter();
        mentions.extend(computed.filter(|mention| !is_in_any(&links, mention.range.start)));
        mentions.sort_by_key(|mention| mention.range.start);
        let mut line_at = line_counter(text);
        for mention in &mut mentions {
            mention.line = line_at(mention.range.start);
            mention.is_placeless |= self.is_placeless(mention, text);
            if let Meaning::Link { reference, .. } = &mut mention.meaning {
                reference.line = mention.line;
            }
        }
        mentions
    }

    /// Whether a PDF or an EPS file with the stem of `image` lies in another folder, or beside it and ignored. LaTeX may prefer
    /// that one, and it would not move along.
    fn has_vector_that_stays(&self, image: &str) -> bool {
        let beside = VECTOR_EXTENSIONS.map(|extension| paths::with_extension(image, extension));
        self.tree.folders_with_vector(paths::stem(image)).iter().any(|folder| *folder != paths::folder(image))
            || beside.iter().any(|file| self.tree.has_unlisted(file))
    }

    /// See [`Mention::is_placeless`].
    fn is_placeless(&self, mention: &Mention, text: &str) -> bool {
        let has_folder = match mention.meaning {
            Meaning::Pattern(_) => text[mention.range.clone()].contains('/'),
            Meaning::Unclear(Doubt::Stem) => {
                let left = prose::line_around(text, &mention.range).0;
                let last = Key::of(paths::name(paths::folder(prose::folders_before(left))));
                // A figure's folder is written in `\graphicspath`.
                left.contains("\\includegraphics")
                    || mention
                        .images
                        .iter()
                        .take(FEW_IMAGES)
                        .any(|image| Key::of(paths::folder(self.images[*image])).ends_in(&last))
            }
            _ => true,
        };
        !has_folder
    }
}

fn stems_in(page: &str) -> Stems {
    if stems::is_generated(page) { Stems::AreIgnored } else { Stems::Count }
}
