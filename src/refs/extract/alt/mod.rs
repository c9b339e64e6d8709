//! Finds where the alt text of a page's images stands, or would stand. One file a syntax.
//!
//! Markup that is not understood to its end has no such place, and neither has an image that is marked as decorative.

mod asciidoc;
mod directive;
mod html;
mod markdown;
mod spelling;
mod wiki;

use std::cell::OnceCell;
use std::ops::Range;

use spelling::Spelling;

use super::{Document, is_in_any};
use crate::base::description::Description;
use crate::base::paths;
use crate::base::pattern::{group, patterns};
use crate::base::text::with_line_feeds;
use crate::refs::format::Format;
use crate::refs::{LinkRole, Reference, Tree};

/// How far from its path the rest of an image's markup is looked for, in bytes.
const REACH: usize = 2048;

patterns! {
    /// A script, or code that a server runs. PHP's need not be closed.
    SCRIPT = concat!(
        r"(?i-u:<(?:script|textarea)[> \t\r\n])(?s:.*?)(?:(?i-u:</(?:script|textarea))|\z)",
        r"|<\?(?s:.*?)(?:\?>|\z)|<%(?s:.*?)(?:%>|\z)"
    );
    /// A cell's type, or the start of the next cell, whose type may come after its source.
    CELL_TYPE = r#"(?m)^[ \t]*(?:"cell_type": *"([a-z]+)"|\{[ \t\r]*$)"#;
}

/// The alt text of one image on a page.
#[derive(Clone, Debug)]
pub(crate) struct AltPlace {
    /// The whole markup that shows the image.
    pub(crate) markup: Range<usize>,
    /// What a description takes the place of. It is empty where there is nothing yet.
    pub(crate) slot: Range<usize>,
    /// The alt text as it is written now.
    pub(crate) present: String,
    /// What has to be written before and after a description, such as `alt="` and `"`.
    frame: (String, String),
    spelling: Spelling,
}

impl AltPlace {
    fn new(markup: Range<usize>, slot: Range<usize>, present: &str, spelling: Spelling) -> Self {
        Self { markup, slot, present: present.trim().to_owned(), frame: Default::default(), spelling }
    }

    fn framed(self, before: impl Into<String>, after: impl Into<String>) -> Self {
        Self { frame: (before.into(), after.into()), ..self }
    }

    /// What the slot reads with `description` in it.
    pub(crate) fn filled(&self, description: &Description) -> String {
        format!("{}{}{}", self.frame.0, self.spelling.spell(description.as_str()), self.frame.1)
    }
}

/// The places for those of a page's `references` that show their picture, in order, each with its reference.
pub(crate) fn alt_places<'r>(
    tree: &Tree<'_>,
    page: &str,
    text: &str,
    references: impl Iterator<Item = &'r Reference>,
) -> Vec<(&'r Reference, AltPlace)> {
    let (format, with_feeds) = (tree.format_of(page), with_line_feeds(text));
    let document = Document::read(page, &with_feeds, format);
    let finder = Finder {
        scripts: document.matches(&SCRIPT, 0..text.len()).iter().map(|script| script.get_match().range()).collect(),
        cells: CELL_TYPE
            .captures_iter(document.text)
            .map(|cell| (cell.get_match().end(), group(&cell, 1) == Some("markdown")))
            .collect(),
        document: &document,
        line_break: ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n"),
        is_quarto: paths::has_extension(page, "qmd") || tree.site_has(page, |renderer| renderer.runs_pandoc),
        is_ascii_html: format == Format::Html && text.is_ascii() && !text.to_ascii_lowercase().contains("utf-8"),
        labelled: OnceCell::new(),
        data_tables: OnceCell::new(),
        pipe_tables: OnceCell::new(),
    };
    let shown = references.filter(|reference| matches!(reference.role, LinkRole::Markup | LinkRole::Input));
    let mut places: Vec<(&Reference, AltPlace)> = shown
        .flat_map(|reference| finder.places(&reference.range).into_iter().map(move |place| (reference, place)))
        .collect();
    places.retain(|(_, place)| finder.is_free(place.markup.start));
    places.sort_by_key(|(_, place)| place.slot.start);
    places.dedup_by(|(_, later), (_, earlier)| later.markup.start < earlier.markup.end);
    places
}

/// Finds the places for alt text in one page. Each syntax adds its methods in a file of its own.
struct Finder<'a> {
    document: &'a Document<'a>,
    /// What ends a line that is added to the page.
    line_break: &'static str,
    scripts: Vec<Range<usize>>,
    /// Where each cell of a notebook starts, and whether it is Markdown.
    cells: Vec<(usize, bool)>,
    is_quarto: bool,
    /// Whether nothing tells in which encoding a browser reads the page.
    is_ascii_html: bool,
    labelled: OnceCell<markdown::Labelled>,
    data_tables: OnceCell<Option<Range<usize>>>,
    pipe_tables: OnceCell<Vec<Range<usize>>>,
}

impl<'a> Finder<'a> {
    /// A definition in Markdown can serve several images, and any other path one.
    fn places(&self, path: &Range<usize>) -> Vec<AltPlace> {
        let in_a_line = || self.inline_image(path).or_else(|| self.wiki_embed(path)).or_else(|| self.img_tag(path));
        let place = match self.document.format {
            Format::Markdown | Format::Mdx => match in_a_line().or_else(|| self.myst_directive(path)) {
                None => return self.labelled_images(path),
                found => found,
            },
            Format::Notebook => in_a_line(),
            Format::Html if !paths::has_extension(&self.document.page, "svg") => self.img_tag(path),
            Format::Rst => self.rst_directive(path),
            Format::AsciiDoc => self.image_macro(path),
            _ => None,
        };
        Vec::from_iter(place)
    }

    /// Whether markup that starts `at` an offset is the page's own. Within a string or an attribute a new quote would end
    /// that, and in a table that is read by column a sentence would squeeze the other columns.
    fn is_free(&self, at: usize) -> bool {
        let document = self.document;
        let cell = self.cells[..self.cells.partition_point(|(start, _)| *start <= at)].last();
        let is_cell_text = || cell.is_some_and(|(_, is_markdown)| *is_markdown) && !self.is_indented_in_cell(at);
        let is_enclosed = document.path_at(&(at..at + 1), |_| true).is_some()
            || [&self.scripts, &document.asides, &document.tables].iter().any(|ranges| is_in_any(ranges, at))
            || document.comment_at(at).is_some();
        at >= document.body
            && document.is_live(at)
            && !is_enclosed
            && (document.format != Format::Notebook || is_cell_text())
    }

    /// Whether the offset `at` is in an example that is indented, in a cell of a notebook.
    fn is_indented_in_cell(&self, at: usize) -> bool {
        let is_indented = |line: &&str| line.starts_with("\"    ") || line.starts_with("\"\\t");
        let mut lines = self.before(at).rsplit('\n').map(str::trim_start).peekable();
        // Below a line of text or a tag, indentation is only layout.
        lines.peek().is_some_and(is_indented)
            && lines
                .find(|line| !is_indented(line))
                .is_none_or(|line| line.starts_with("\"\\n\"") || line.starts_with("\"source\":"))
    }

    fn before(&self, at: usize) -> &'a str {
        let text = self.document.text;
        &text[text.ceil_char_boundary(at.saturating_sub(REACH))..at]
    }

    fn after(&self, at: usize) -> &'a str {
        let text = self.document.text;
        &text[at..text.floor_char_boundary(at + REACH)]
    }

    /// What its line has before the offset `at`, without a byte-order mark.
    fn line_before(&self, at: usize) -> &'a str {
        let before = self.before(at);
        before.rsplit('\n').next().unwrap_or(before).trim_start_matches('\u{feff}')
    }

    /// The quote around an attribute's value. A notebook is JSON, which escapes it.
    fn quote(&self) -> &'static str {
        if self.document.format == Format::Notebook { "\\\"" } else { "\"" }
    }
}
