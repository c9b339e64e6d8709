//! The words in an SVG. They are read from its source, which also has the labels in HTML that are never drawn.

use super::TextLine;
use crate::base::text::{self, squeeze};

/// The text that the drawing shows, in the order of the file.
pub(crate) fn svg_text(bytes: &[u8]) -> Vec<TextLine> {
    let source = text::read(bytes).unwrap_or_default();
    let texts = elements(&source, "text").chain(elements(&source, "foreignObject"));
    let line = |(text, number): (String, u8)| TextLine {
        words: text.split(' ').map(|word| (word.to_owned(), 100.0)).collect(),
        size: 1.0,
        top: f32::from(number) / 40.0,
        centre: 0.5,
    };
    texts.filter(|line| !line.contains("Text is not SVG")).zip(0..40).map(line).collect()
}

/// The text inside each XML element called `name`.
pub(super) fn elements<'a>(source: &'a str, name: &'a str) -> impl Iterator<Item = String> + 'a {
    let opened = source.match_indices('<').filter_map(move |(at, _)| source[at + 1..].strip_prefix(name));
    let content = move |rest: &'a str| {
        let (inside, _) = rest[..rest.floor_char_boundary(4096)].split_once(&format!("</{name}"))?;
        let words: Vec<&str> = inside.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect();
        let text = squeeze(&html_escape::decode_html_entities(&words.join(" ")), 200);
        (!text.is_empty()).then_some(text)
    };
    opened.filter(|rest| rest.starts_with(['>', ' ', '\n', '\r', '\t'])).take(1000).filter_map(content)
}
