//! Reads a document for the paths that it writes, one file a format. It knows no image.
//!
//! An extractor finds [`PathSpan`]s, of which those that end in an image's name become references. It says of every
//! other byte whether a name there is proven to be none. What it does not understand stays opaque, and a name there
//! holds its image.

mod alt;
mod asciidoc;
mod code;
mod comments;
mod css;
mod data;
mod double_hyphen;
mod fence;
mod html;
mod latex;
mod links;
mod markdown;
mod notebook;
mod org;
mod references;
mod rst;
mod strings;
mod template;
mod wiki;

use std::cell::OnceCell;
use std::ops::Range;

use regex::{Captures, Regex};

pub(crate) use alt::{AltPlace, alt_places};
pub(crate) use html::other_links;
pub(crate) use references::{references, references_at_a_glance};

use super::format::{Format, is_template};
use super::renderers::settings;
use super::syntax::{Comment, Form, PageBase, PathSpan};
use super::tables::tables;
use crate::base::paths;

/// What a name means where it is no reference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Zone {
    /// Nothing: it is an example, alt text or a title.
    Inert,
    /// Nothing, if it reads as a word in a sentence.
    Prose,
    /// It is not known, so a name here holds its image.
    Opaque,
    /// It is not known either, and not even a link here may be rewritten, as in a diagram's source.
    Sealed,
}

/// A page that has been read: where it may have paths, and the [`Zone`] of every byte.
pub(super) struct Document<'t> {
    pub(super) text: &'t str,
    pub(super) format: Format,
    page: String,
    /// Where its front matter ends.
    body: usize,
    page_base: Option<PageBase>,
    /// The address that its front matter gives it.
    permalink: Option<&'t str>,
    /// Whether it is shown or loaded as it is, and not as a part of another file.
    stands_alone: bool,
    /// By where they start.
    path_spans: Vec<PathSpan>,
    /// One for each byte.
    zones: Vec<Zone>,
    /// Blocks that most renderers show as code or not at all, though some may follow a link there.
    asides: Vec<Range<usize>>,
    /// From each `<!--` to its `-->`, in order.
    html_comments: Vec<Range<usize>>,
    /// The comments of any other kind, in order. Most documents are never asked for them.
    comments: OnceCell<Vec<Range<usize>>>,
    /// Those that are read by column, in order.
    tables: Vec<Range<usize>>,
}

impl<'t> Document<'t> {
    pub(super) fn read(page: &str, text: &'t str, format: Format) -> Self {
        let elsewhere = if format.is_prose() && format != Format::Notebook { Zone::Prose } else { Zone::Opaque };
        let mut document = Self {
            text,
            format,
            stands_alone: stands_alone(page, text, format),
            page: page.to_owned(),
            body: 0,
            page_base: None,
            permalink: None,
            html_comments: Vec::new(),
            comments: OnceCell::new(),
            tables: Vec::new(),
            path_spans: Vec::new(),
            asides: Vec::new(),
            zones: vec![elsewhere; text.len()],
        };
        for table in tables(text, format) {
            if !table.can_be_aligned(text) {
                document.paint(table.range.clone(), Zone::Sealed);
            }
            document.tables.push(table.range);
        }
        let whole = 0..text.len();
        match format {
            Format::Markdown | Format::Mdx => markdown::read(&mut document),
            Format::Html => html::read_page(&mut document),
            Format::Rst => rst::read(&mut document),
            Format::AsciiDoc => asciidoc::read(&mut document, page),
            Format::Latex => latex::read(&mut document),
            Format::Org => org::read(&mut document),
            Format::Notebook => notebook::read(&mut document),
            Format::PlainText => markup(&mut document, whole),
            Format::Css => css::read(&mut document, whole),
            Format::Data => data::read(&mut document, whole),
            Format::Code => code::read(&mut document, whole),
        }
        document.asides = merged(std::mem::take(&mut document.asides));
        document.path_spans.sort_by_key(|path_span| path_span.span.start);
        document.permalink = settings::value(&text[..document.body], "permalink");
        document.html_comments = document.find_html_comments();
        if format == Format::Html {
            document.page_base = html::base(&document).or(document.page_base.take());
        }
        document
    }

    /// Whether a tag that starts `at` an offset is one, and is not shown as an example or kept in a string.
    fn is_real_tag(&self, at: usize) -> bool {
        let is_in_string =
            self.path_at(&(at..at + 1), |_| true).is_some_and(|path_span| path_span.form == Form::Literal);
        self.zone(at) != Zone::Inert && !is_in_string
    }

    fn find_html_comments(&self) -> Vec<Range<usize>> {
        let mut comments: Vec<Range<usize>> = Vec::new();
        for (start, _) in self.text.match_indices("<!--") {
            if comments.last().is_none_or(|last| start >= last.end) && self.is_real_tag(start) {
                // One that is never closed proves nothing, since Markdown shows it as text.
                let Some(length) = self.text[start..].find("-->") else { break };
                comments.push(start..start + length);
            }
        }
        comments
    }

    /// Whether the offset `at` is surely in a comment that nothing reads. A program's comment may become its documentation.
    pub(super) fn is_commented_out(&self, at: usize) -> bool {
        let marker = match self.format {
            Format::Latex => Some("%"),
            Format::AsciiDoc | Format::Css => Some("//"),
            _ => None,
        };
        self.is_in_html_comment(at)
            || marker.is_some_and(|marker| self.line_before(at).trim_start().starts_with(marker))
    }

    /// What looks like a comment of any kind around the offset `at`. That is enough not to call a link dead.
    pub(super) fn comment_at(&self, at: usize) -> Option<Comment> {
        if self.is_in_html_comment(at) {
            return Some(Comment::Plain);
        }
        let comments = self.comments.get_or_init(|| comments::find(self));
        let comment = comments
            .get(comments.partition_point(|comment| comment.end <= at))
            .filter(|comment| comment.contains(&at))?;
        let is_percent = self.format != Format::Latex && self.text[comment.clone()].trim_start().starts_with('%');
        Some(if is_percent { Comment::Percent } else { Comment::Plain })
    }

    fn is_in_html_comment(&self, at: usize) -> bool {
        is_in_any(&self.html_comments, at)
    }

    pub(super) fn is_in_table(&self, at: usize) -> bool {
        is_in_any(&self.tables, at)
    }

    /// What its line has before the offset `at`.
    fn line_before(&self, at: usize) -> &str {
        &self.text[memchr::memrchr(b'\n', &self.text.as_bytes()[..at]).map_or(0, |end| end + 1)..at]
    }

    pub(super) fn zone(&self, at: usize) -> Zone {
        self.zones.get(at).copied().unwrap_or(Zone::Opaque)
    }

    /// The innermost span that holds all of `range`, and of which `fits` accepts what follows.
    pub(super) fn path_at(&self, range: &Range<usize>, fits: impl Fn(&str) -> bool) -> Option<&PathSpan> {
        const MOST_NESTED: usize = 32;
        let begun =
            &self.path_spans[..self.path_spans.partition_point(|path_span| path_span.span.start <= range.start)];
        let around = begun[begun.len().saturating_sub(MOST_NESTED)..].iter();
        around
            .filter(|path_span| self.text.get(range.end..path_span.span.end).is_some_and(&fits))
            .min_by_key(|path_span| range.start - path_span.span.start)
    }

    /// Records a possible path, unless it starts in an inert or a sealed zone. So examples have to be painted first.
    fn add(&mut self, path_span: PathSpan) {
        if !path_span.span.is_empty() && self.is_live(path_span.span.start) {
            self.path_spans.push(path_span);
        }
    }

    /// Puts `range` into `zone`, whatever it was in before.
    fn paint(&mut self, range: Range<usize>, zone: Zone) {
        self.zones[range].fill(zone);
    }

    /// Marks as inert what `pattern` matches in `range`: its group with this `number`, or with 0 all of it.
    fn mute(&mut self, pattern: &Regex, number: usize, range: Range<usize>) {
        for found in self.matches(pattern, range).iter().filter_map(|parts| parts.get(number)) {
            self.paint(found.range(), Zone::Inert);
        }
    }

    /// Marks the prose in `range` as markup.
    fn obscure(&mut self, range: Range<usize>) {
        for zone in &mut self.zones[range] {
            if *zone == Zone::Prose {
                *zone = Zone::Opaque;
            }
        }
    }

    /// Whether markup that starts `at` an offset counts, and is no example.
    fn is_live(&self, at: usize) -> bool {
        matches!(self.zone(at), Zone::Prose | Zone::Opaque)
    }

    /// The matches in `range` that start outside examples.
    fn matches(&self, pattern: &Regex, range: Range<usize>) -> Vec<Captures<'t>> {
        let (text, mut at, mut found) = (&self.text[..range.end], range.start, Vec::new());
        while at < range.end
            && let Some(parts) = pattern.captures_at(text, at)
        {
            let whole = parts.get_match().range();
            let is_live = self.is_live(whole.start);
            at = if is_live && !whole.is_empty() { whole.end } else { text.ceil_char_boundary(whole.start + 1) };
            if is_live {
                found.push(parts);
            }
        }
        found
    }

    /// The lines within `range`, each with its offset and its line end.
    fn lines(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &'t str)> + use<'t> {
        let lines = self.text[range.clone()].split_inclusive('\n');
        lines.scan(range.start, |at, line| Some((std::mem::replace(at, *at + line.len()), line)))
    }

    /// Where `part`, which is a slice of the text, lies in it.
    fn span(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }
}

/// Whether one of `ranges`, which are in order and apart, holds the offset `at`.
pub(super) fn is_in_any(ranges: &[Range<usize>], at: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= at)).is_some_and(|range| range.contains(&at))
}

/// The `ranges` in order, with those that overlap made one, so that an offset can be looked up in them.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
    ranges
}

/// Whether `page` is shown or loaded as it is, so that a relative path counts from its own file.
fn stands_alone(page: &str, text: &str, format: Format) -> bool {
    match format {
        Format::Data => false,
        // Vue's compiler reads a component's paths from its file.
        Format::Code => paths::has_extension(page, "vue"),
        Format::Css => paths::has_extension(page, "css"),
        Format::Html => {
            let has_own_address = text.contains("<base ") || text.contains("\npermalink:");
            !has_own_address && !is_template(page)
        }
        _ => !paths::folder(page).split('/').any(|folder| folder == "_includes"),
    }
}

/// The markup that turns up in every format: Markdown in a JSON string, HTML in a comment.
fn markup(document: &mut Document<'_>, range: Range<usize>) {
    wiki::read(document, range.clone());
    links::read(document, range.clone());
    html::read_tags(document, range.clone());
    css::read_urls(document, range.clone());
    links::read_addresses(document, range);
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
