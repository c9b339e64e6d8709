//! Reads a page for what it says about its images. A page is outlined once, however many it shows.

mod blocks;
mod card;
mod comments;
mod figure;
mod listing;
mod markup;
mod placeholder;
#[cfg(test)]
mod tests;
mod text_below;
mod translations;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use listing::ListingHints;
pub(super) use placeholder::description;
pub(super) use translations::language_tag;
pub(crate) use translations::without_translations;

use super::grammar::{self, Grammar};
use super::word_lists;
use super::words::{self, Word};
use crate::base::paths;
use blocks::{Block, Content};
use comments::Comments;

/// How many blocks above an image its introduction is looked for, and the label that it stands under.
const NEAR: usize = 12;
const FAR: usize = 40;
/// A description of this many words needs no help from the picture.
const ENOUGH: usize = 3;

/// What a page says about one image. All of it is plain text, any of it may be empty, and what was emphasised
/// stands in “quotes”.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Passage {
    /// The page's path.
    pub(crate) page: String,
    pub(crate) title: String,
    /// The headings above the image, nearest first.
    pub(crate) headings: Vec<String>,
    pub(crate) alt: String,
    /// A caption, a title attribute, or the header of the image's column.
    pub(crate) caption: String,
    /// The label of a reference definition, or the name of an import.
    pub(crate) label: String,
    /// The bold line or the list item that the image stands under.
    pub(crate) lead: String,
    /// The sentences before the image, nearest first.
    pub(crate) before: Vec<String>,
    /// The first sentence after it.
    pub(crate) after: String,
    /// What the listing before it says.
    pub(crate) code: ListingHints,
    #[serde(skip)]
    pub(crate) grammar: Grammar,
    #[serde(skip)]
    pub(crate) company: Company,
    #[serde(skip)]
    pub(crate) terms: Terms,
}

/// The other images near one, and whose the text after it is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Company {
    /// Those under the same heading.
    pub(crate) in_section: usize,
    pub(crate) on_page: usize,
    /// Those that stand between it and the text before.
    pub(crate) since_text: usize,
    /// Whether one on the page has the same alt text and caption.
    pub(crate) shares_description: bool,
    /// Whether the text after it leads to another.
    pub(crate) is_followed: bool,
    /// Whether the text after it speaks of it.
    pub(crate) owns_after: bool,
}

/// Where a page uses each word, seen from one image.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    /// By word and by root, the numbers of the blocks that have it.
    blocks: Arc<HashMap<String, Vec<usize>>>,
    here: usize,
}

impl Terms {
    pub(super) fn count(&self, root: &str) -> usize {
        self.blocks.get(root).map_or(0, Vec::len)
    }

    /// How many blocks away the nearest use is.
    pub(super) fn distance(&self, root: &str) -> Option<usize> {
        let blocks = self.blocks.get(root)?;
        let next = blocks.partition_point(|block| *block < self.here);
        blocks[next.saturating_sub(1)..].iter().take(2).map(|block| block.abs_diff(self.here)).min()
    }
}

impl Passage {
    /// The page's own name: its folder's where it is called `index` or `README`.
    pub(super) fn page_name(&self) -> &str {
        let stem = paths::stem(&self.page);
        let is_default = ["index", "_index", "readme"].iter().any(|default| stem.eq_ignore_ascii_case(default));
        if is_default { paths::name(paths::folder(&self.page)) } else { stem }
    }

    /// Of the places that show an image, the first that describes it, or else the first under a heading.
    pub(crate) fn best(passages: impl Iterator<Item = Self>) -> Option<Self> {
        passages.min_by_key(|one| {
            (one.alt.is_empty() && one.caption.is_empty(), one.headings.is_empty(), one.page.is_empty())
        })
    }

    /// Whether the picture's text can change the name. Reading it is slow, and the author's own words outrank it.
    pub(crate) fn needs_picture_text(&self) -> bool {
        let telling = |text: &String| {
            let is_telling = |word: &&Word| {
                self.grammar.class(&word.own) == grammar::Class::Word && !word_lists::is_vague(&word.latin)
            };
            words::read(text, self.grammar).iter().filter(is_telling).count()
        };
        self.company.shares_description || [&self.alt, &self.caption].into_iter().all(|text| telling(text) < ENOUGH)
    }

    /// Changes when what is said about the image does.
    pub(crate) fn fingerprint(&self) -> String {
        let mut said = serde_json::to_vec(self).unwrap_or_default();
        // Earlier releases read Japanese as Chinese, so their previews of such a page must not hold.
        if self.grammar.is_japanese {
            said.extend(b"ja");
        }
        crate::base::sha256(&said)[..16].to_owned()
    }
}

/// A page as a row of headings, sentences, images and listings.
pub(crate) struct Outline {
    page: String,
    text: String,
    title: String,
    grammar: Grammar,
    blocks: Vec<Block>,
    comments: Comments,
    /// How many images stand under each heading, by its block.
    images_under: HashMap<Option<usize>, usize>,
    /// How many images have each alt text and caption.
    descriptions: HashMap<(String, String), usize>,
    images: usize,
    terms: Arc<HashMap<String, Vec<usize>>>,
}

impl Outline {
    pub(crate) fn new(page: &str, text: &str) -> Self {
        let blocks::Parts { title: declared, mut blocks, comments } = blocks::read(page, text);
        text_below::settle(&mut blocks);
        let shown = declared.iter().map(String::as_str).chain(blocks.iter().flat_map(|block| block.content.texts()));
        let grammar = Grammar::of(&shown.collect::<Vec<_>>().join(" "));
        let (mut images_under, mut descriptions) = (HashMap::new(), HashMap::new());
        let mut terms: HashMap<String, Vec<usize>> = HashMap::new();
        for (number, block) in blocks.iter().enumerate() {
            if let Content::Figure(figure) = &block.content {
                *images_under.entry(block.section).or_default() += 1;
                *descriptions.entry((figure.alt.clone(), figure.caption.clone())).or_default() += 1;
            }
            for text in block.content.texts() {
                let found = words::read(text, grammar);
                let forms = found.iter().map(|word| &word.latin).filter(|word| words::root(word) != *word).cloned();
                for term in found.iter().map(|word| words::root(&word.latin).to_owned()).chain(forms) {
                    terms.entry(term).or_default().push(number);
                }
            }
        }
        let opening = blocks.iter().take(3).find_map(|block| block.content.heading()).map(|(_, text)| text.to_owned());
        Self {
            page: page.to_owned(),
            text: text.to_owned(),
            title: declared.or(opening).unwrap_or_default(),
            grammar,
            images: images_under.values().sum(),
            blocks,
            comments,
            images_under,
            descriptions,
            terms: Arc::new(terms),
        }
    }

    /// The page's headings, and its sentences.
    pub(crate) fn prose(&self) -> (Vec<&str>, Vec<&str>) {
        let headings = self.blocks.iter().filter_map(|block| Some(block.content.heading()?.1));
        (headings.collect(), self.blocks.iter().filter_map(|block| Some(&*block.content.sentence()?.text)).collect())
    }

    /// What is said about the image whose name stands at `name`. Nothing is, if that is in a comment.
    pub(crate) fn passage(&self, name: Range<usize>) -> Passage {
        if self.comments.contain(name.start) {
            return Passage::default();
        }
        let mut passage =
            Passage { page: self.page.clone(), title: self.title.clone(), grammar: self.grammar, ..Passage::default() };
        let label = figure::label(&self.text, name.start);
        let shown_at = label.and_then(|label| figure::use_of(label, &self.text)).unwrap_or(name.start);
        passage.label = description(&markup::plain(label.unwrap_or_default()));
        let Some(here) = self.blocks.partition_point(|block| block.range.start <= shown_at).checked_sub(1) else {
            return passage;
        };
        let block = &self.blocks[here];
        match &block.content {
            Content::Figure(figure) if block.range.contains(&shown_at) => {
                (passage.alt, passage.caption) = (figure.alt.clone(), figure.caption.clone());
                let is_described = !(figure.alt.is_empty() && figure.caption.is_empty());
                passage.company.shares_description =
                    is_described && self.descriptions[&(figure.alt.clone(), figure.caption.clone())] > 1;
            }
            _ => passage.alt = figure::link_text(&self.text, shown_at),
        }
        let sections = std::iter::successors(block.section, |section| self.blocks[*section].section);
        passage.headings =
            sections.filter_map(|section| Some(self.blocks[section].content.heading()?.1.to_owned())).collect();
        passage.company.in_section = self.images_under.get(&block.section).map_or(0, |count| count - 1);
        passage.company.on_page = self.images.saturating_sub(1);
        passage.terms = Terms { blocks: Arc::clone(&self.terms), here };
        self.look_back(here, &mut passage);
        self.look_ahead(here, &mut passage);
        passage
    }

    /// The blocks before `here` under the same heading, nearest first.
    fn above(&self, here: usize) -> impl Iterator<Item = &Block> {
        self.blocks[..here].iter().rev().take_while(|block| block.content.heading().is_none())
    }

    /// Fills in the sentences, the listing and the lead before the block `here`.
    fn look_back(&self, here: usize, passage: &mut Passage) {
        for block in self.above(here).take(NEAR) {
            match &block.content {
                Content::Figure(_) if passage.before.is_empty() => passage.company.since_text += 1,
                Content::Sentence(sentence) if sentence.is_about_the_last_image => {}
                Content::Sentence(sentence) if passage.before.len() < 3 => passage.before.push(sentence.text.clone()),
                Content::Listing(listing) if passage.before.is_empty() && passage.code.is_empty() => {
                    passage.code = ListingHints::read(listing);
                }
                Content::Listing(_) => {}
                _ => break,
            }
        }
        let sentences = self.above(here).take(FAR).filter_map(|block| block.content.sentence());
        let mut sentences = sentences.filter(|sentence| !sentence.is_about_the_last_image);
        let Some(nearest) = sentences.next().filter(|nearest| !nearest.is_label) else { return };
        let lead =
            sentences.find(|sentence| sentence.is_label || (sentence.opens_item && sentence.indent < nearest.indent));
        passage.lead = lead.map(|lead| lead.text.clone()).unwrap_or_default();
    }

    /// Fills in the sentence after the block `here`, unless that introduces the next image.
    fn look_ahead(&self, here: usize, passage: &mut Passage) {
        let below = self.blocks[here + 1..].iter().take_while(|block| block.content.heading().is_none());
        let below: Vec<&Content> = below.take(3).map(|block| &block.content).collect();
        let next_image = below.iter().skip(1).find_map(|content| content.figure());
        passage.company.is_followed = next_image.is_some();
        let Some(next) = below.first().and_then(|content| content.sentence()) else { return };
        if next.is_about_the_last_image || !next_image.is_some_and(|image| text_below::introduces(&next.text, image)) {
            (passage.after, passage.company.owns_after) = (next.text.clone(), next.is_about_the_last_image);
        }
    }
}
