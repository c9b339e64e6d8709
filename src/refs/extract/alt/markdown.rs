//! `![alt](path)`, and `![alt][label]` with its definition.

use std::collections::HashMap;
use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::paths;
use crate::base::pattern::{group, patterns};
use crate::base::text::squeeze;
use crate::refs::extract::links::up_to_closer;
use crate::refs::renderers::settings;

patterns! {
    /// The path may be a string in a template's tag.
    INLINE = r"!\[([^\[\]\n]*)\](\()[ \t]*<?(?:\{[{%][^{}()\n]*)?\z";
    LABELLED = r"!\[([^\[\]\n]*)\](?:\[([^\[\]\n]*)\])?";
    DEFINITION = r"(?m)^(?:\x{feff})?[ \t>]*\[([^\]\n]+)\]:[ \t]*(?:\r?\n[ \t>]*)?<?";
    /// Obsidian reads a size from the end of the text.
    SIZE = r"\\?\|[0-9]+(?:x[0-9]+)?\z";
    /// Pandoc, kramdown and MkDocs take attributes in braces after an image.
    ATTRIBUTES = r#"\A\{(?:[^{}%\n"'](?:"[^"\n]*"|'[^'\n]*'|[^{}\n"'])*)?\}"#;
    ALT_ATTRIBUTE = r#"[{ ](?:fig-)?alt=\\?"([^"\\]+)\\?""#;
    SPEAKS_OF_ALT = r"alt *=|aria-|role *=";
    /// In a notebook, the line is a string.
    HEADING = r#"\A[ \t>"]*(?:(?:[-*+]|[0-9]+[.)]) +)*#+[ \t]"#;
    UNDERLINE = r"\A(?:=+|-+)\z";
}

/// An image's whole markup, and the text in its first brackets.
type Markup = (Range<usize>, Range<usize>);

/// The images that use each definition, by where its path starts.
pub(super) type Labelled = HashMap<usize, Vec<Markup>>;

impl<'a> Finder<'a> {
    pub(super) fn inline_image(&self, path: &Range<usize>) -> Option<AltPlace> {
        let parts = INLINE.captures(self.before(path.start))?;
        let [opening, words, parenthesis] = [0, 1, 2].map(|number| self.document.span(&parts[number]));
        let end = parenthesis.end + up_to_closer(self.after(parenthesis.end))?.len() + 1;
        self.image(opening.start..end, words)
    }

    pub(super) fn labelled_images(&self, path: &Range<usize>) -> Vec<AltPlace> {
        let images = self.labelled.get_or_init(|| self.find_labelled()).get(&path.start).into_iter().flatten();
        let place = |(markup, words): &Markup| {
            let place = self.image(markup.clone(), words.clone())?;
            let (text, rest) = (&self.document.text[words.clone()], &self.document.text[words.end..markup.end]);
            if place.slot.start != words.start || !["]", "][]"].contains(&rest) {
                return Some(place);
            }
            // In `![image1]` the text is the label too, so it has to go into brackets of its own.
            Some(AltPlace { slot: words.start..markup.end, frame: (String::new(), format!("][{text}]")), ..place })
        };
        images.filter_map(place).collect()
    }

    fn find_labelled(&self) -> Labelled {
        let (document, whole) = (self.document, 0..self.document.text.len());
        let key = |label: &str| squeeze(label, usize::MAX).to_lowercase();
        let mut definitions: HashMap<String, Vec<usize>> = HashMap::new();
        for parts in document.matches(&DEFINITION, whole.clone()) {
            definitions.entry(key(&parts[1])).or_default().push(parts.get_match().end());
        }
        let mut labelled = Labelled::new();
        for parts in document.matches(&LABELLED, whole) {
            let (markup, label) = (parts.get_match().range(), group(&parts, 2).filter(|label| !label.is_empty()));
            // Renderers differ in which of two definitions counts.
            if let Some([path]) = definitions.get(&key(label.unwrap_or(&parts[1]))).map(Vec::as_slice)
                && !document.text[markup.end..].starts_with(['(', '['])
            {
                labelled.entry(*path).or_default().push((markup, document.span(&parts[1])));
            }
        }
        labelled
    }

    fn image(&self, markup: Range<usize>, words: Range<usize>) -> Option<AltPlace> {
        let text = self.document.text;
        // Marp takes words such as "left", "contrast" and "50%" for instructions.
        let is_slide = settings::value(&text[..self.document.body], "marp") == Some("true");
        if is_slide || text[..markup.start].ends_with('\\') || self.is_in_heading(&markup) {
            return None;
        }
        let written = &text[words.clone()];
        let present = &written[..SIZE.find(written).map_or(written.len(), |size| size.start())];
        let attributes = ATTRIBUTES.find(self.after(markup.end)).map_or("", |found| found.as_str());
        let markup = markup.start..markup.end + attributes.len();
        let is_caption = self.is_quarto || paths::has_extension(&self.document.page, "rmd");
        if is_caption {
            self.attribute_for_pandoc(markup, present, attributes)
        } else if SPEAKS_OF_ALT.is_match(attributes) || (!present.is_empty() && present.trim().is_empty()) {
            // A lone space is how people say in Markdown that an image is decorative.
            None
        } else {
            Some(AltPlace::new(markup, self.document.span(present), present, Spelling::Plain))
        }
    }

    /// Pandoc prints the text in the brackets as a `caption`, and takes the alt text from one of the `attributes`.
    fn attribute_for_pandoc(&self, markup: Range<usize>, caption: &str, attributes: &str) -> Option<AltPlace> {
        let (quote, end) = (self.quote(), markup.end);
        let opening = format!("{}={quote}", if self.is_quarto { "fig-alt" } else { "alt" });
        let place = |slot: Range<usize>, present: &str| AltPlace::new(markup.clone(), slot, present, Spelling::Plain);
        if let Some(value) = ALT_ATTRIBUTE.captures(attributes).and_then(|parts| group(&parts, 1)) {
            (!value.trim().is_empty()).then(|| place(self.document.span(value), value))
        } else if SPEAKS_OF_ALT.is_match(attributes) || (attributes.is_empty() && self.after(end).starts_with('{')) {
            None
        } else if attributes.is_empty() {
            Some(place(end..end, caption).framed(format!("{{{opening}"), format!("{quote}}}")))
        } else {
            Some(place(end - 1..end - 1, caption).framed(format!(" {opening}"), quote))
        }
    }

    /// Some renderers make a heading's anchor from the alt text in it too, so links to that heading would break.
    pub(super) fn is_in_heading(&self, markup: &Range<usize>) -> bool {
        let (before, after) = (self.line_before(markup.start), self.after(markup.end));
        let bare = |line: &'a str| {
            line.trim_end_matches([',', '"', '\r']).trim_end_matches("\\n").trim_matches([' ', '\t', '>', '"'])
        };
        let (rest, below) = (after.lines().next().unwrap_or_default(), after.lines().skip(1).map(bare));
        // Slide decks put a rule straight under a lone image, and nobody links to that as a heading.
        let has_words = [before, bare(rest)].concat().contains(char::is_alphanumeric);
        let underline = below
            .take_while(|line| !line.is_empty() && !HEADING.is_match(line) && !line.starts_with("```"))
            .position(|line| UNDERLINE.is_match(line));
        HEADING.is_match(before) || underline.is_some_and(|lines_between| has_words || lines_between > 0)
    }
}
