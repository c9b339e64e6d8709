//! Divides a file into stretches in which a name means different things.

use std::borrow::Cow;
use std::ops::Range;

use super::format::Format;
use super::markdown;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Zone {
    /// An example or a title: a name here is never a reference.
    Inert,
    /// Exactly a link's destination, as the Markdown parser saw it.
    Destination {
        embeds: bool,
        bracketed: bool,
    },
    /// Prose, with markup in it.
    Text,
    /// Keys and values.
    Data,
    Code,
    /// Fenced like an example, yet rendered by some tool.
    Diagram,
}

pub(super) type Spans = Vec<(Range<usize>, Zone)>;

pub(super) struct Zones {
    elsewhere: Zone,
    spans: Spans,
}

impl Zones {
    pub(super) fn new(text: &str, format: Format) -> Self {
        let whole = 0..text.len();
        let (elsewhere, mut spans) = match format {
            Format::Markdown | Format::Mdx => (Zone::Text, markdown::spans(text, format == Format::Mdx)),
            Format::Html => (Zone::Text, elements(text, whole).into_iter().chain(front_matter(text)).collect()),
            Format::Rst => (Zone::Text, rst(text)),
            Format::AsciiDoc => (Zone::Text, asciidoc(text)),
            Format::Notebook => (Zone::Code, examples(text, whole)),
            Format::PlainText => (Zone::Text, Vec::new()),
            Format::Data => (Zone::Data, Vec::new()),
            Format::Css | Format::Code => (Zone::Code, Vec::new()),
        };
        // Where spans overlap, the one that starts first counts.
        spans.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        spans.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        Self { elsewhere, spans }
    }

    /// The zone at `offset`, and where it starts.
    pub(super) fn at(&self, offset: usize) -> (Zone, usize) {
        let before = &self.spans[..self.spans.partition_point(|(range, _)| range.start <= offset)];
        before
            .last()
            .filter(|(range, _)| offset < range.end)
            .map_or((self.elsewhere, 0), |(range, zone)| (*zone, range.start))
    }
}

/// `text` with the line ends of old Macs made `\n`. Every offset stays the same.
pub(super) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.contains('\n') && text.contains('\r') { text.replace('\r', "\n").into() } else { text.into() }
}

/// The lines within `range`, each with its offset and its line end.
pub(super) fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    text[range.clone()]
        .split_inclusive('\n')
        .scan(range.start, |at, line| Some((std::mem::replace(at, *at + line.len()), line)))
}

pub(super) fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// YAML, TOML or JSON front matter, or the bare `Key: value` header of Pelican and MultiMarkdown.
pub(super) fn front_matter(text: &str) -> Option<(Range<usize>, Zone)> {
    let mut rest = lines(text, 0..text.len());
    let first = rest.next()?.1.trim_start_matches('\u{feff}').trim_end();
    let closers: &[&str] = match first {
        "---" => &["---", "..."],
        "+++" => &["+++"],
        "{" => &["}"],
        _ if first.to_ascii_lowercase().starts_with("title:") => &[""],
        _ => return None,
    };
    rest.find(|(_, line)| closers.contains(&line.trim_end())).map(|(at, line)| (0..at + line.len(), Zone::Data))
}

/// The zone of a fenced block with this info string.
pub(super) fn fenced(info: &str) -> Zone {
    let language = info.split_whitespace().next().unwrap_or_default();
    let directive = language.strip_prefix('{').and_then(|rest| rest.split_once('}')).map(|(name, _)| name);
    match (language, directive) {
        (_, Some("code" | "code-block" | "sourcecode")) => Zone::Inert,
        (_, Some("r" | "python" | "julia" | "code-cell")) | ("{r" | "{r," | "{python", _) => Zone::Code,
        (_, Some(name)) if !name.starts_with('.') => Zone::Text,
        ("mdx-code-block" | "eval_rst", _) => Zone::Text,
        _ if language.starts_with("ad-") => Zone::Text,
        ("mermaid" | "plantuml" | "d2" | "leaflet" | "dataview" | "dataviewjs" | "base" | "gallery", _) => {
            Zone::Diagram
        }
        _ => Zone::Inert,
    }
}

/// Fences and code spans, found line by line, for Markdown that the parser does not enter.
pub(super) fn examples(text: &str, range: Range<usize>) -> Spans {
    let mut spans = Vec::new();
    let mut open: Option<(usize, &str, Zone)> = None;
    for (at, line) in lines(text, range) {
        // A notebook keeps each line in a JSON string.
        let content =
            line.trim().trim_start_matches('"').trim_end_matches([',', '"']).trim_end_matches("\\n").trim_start();
        let (fence, info) = content.split_at(content.len() - content.trim_start_matches(['`', '~']).len());
        match open {
            Some((start, opener, zone)) if fence.starts_with(opener) => {
                spans.push((start..at, zone));
                open = None;
            }
            Some(_) => {}
            None if fence.len() >= 3 && !info.contains('`') => open = Some((at, fence, fenced(info))),
            None => spans.extend(between(line, "`").map(|span| (at + span.start..at + span.end, Zone::Inert))),
        }
    }
    // A backtick after a brace or a bracket opens a JavaScript template, not an example.
    spans.retain(|(span, _)| !text[..span.start].ends_with("{`") && !text[..span.start].ends_with("e(`"));
    spans
}

/// The stretches of a line between pairs of `mark`.
fn between<'a>(line: &'a str, mark: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let mut marks = line.match_indices(mark).map(|(at, _)| at);
    std::iter::from_fn(move || Some(marks.next()? + mark.len()..marks.next()?))
}

/// HTML's scripts, and the text in its `code` and `pre` elements.
pub(super) fn elements(text: &str, range: Range<usize>) -> Spans {
    let lower = text[range.clone()].to_ascii_lowercase();
    let mut spans = Vec::new();
    for (name, zone) in [("script", Zone::Code), ("style", Zone::Code), ("code", Zone::Inert), ("pre", Zone::Inert)] {
        let (opener, closer) = (format!("<{name}"), format!("</{name}"));
        let mut at = 0;
        while let Some(start) = lower[at..].find(&opener).map(|found| at + found + opener.len()) {
            let Some(end) = lower[start..].find(&closer).map(|found| start + found) else { break };
            at = start;
            if !lower[start..].starts_with(['>', ' ', '\n']) {
                continue;
            }
            // Real tags inside an example are still live.
            let pieces = lower[start..end].split_inclusive(|character| zone == Zone::Inert && character == '<');
            for piece in pieces {
                let content = piece.find('>').map_or(piece.len(), |bracket| bracket + 1);
                spans.push((range.start + at + content..range.start + at + piece.len(), zone));
                at += piece.len();
            }
        }
    }
    spans
}

/// Literal blocks and inline literals.
fn rst(text: &str) -> Spans {
    let mut spans = Vec::new();
    let mut block: Option<(usize, usize)> = None;
    for (at, line) in lines(text, 0..text.len()) {
        let content = line.trim();
        if let Some((start, outer)) = block {
            if content.is_empty() || indent(line) > outer {
                continue;
            }
            spans.push((start..at, Zone::Inert));
            block = None;
        }
        let is_listing =
            [".. code::", ".. code-block::", ".. sourcecode::"].iter().any(|directive| content.starts_with(directive));
        if is_listing || (content.ends_with("::") && !content.contains(".. ")) {
            block = Some((at + line.len(), indent(line)));
        }
        spans.extend(between(line, "``").map(|span| (at + span.start..at + span.end, Zone::Inert)));
    }
    spans.extend(block.map(|(start, _)| (start..text.len(), Zone::Inert)));
    spans
}

/// Listing and literal blocks, and literal monospace. Macros still work in plain monospace.
fn asciidoc(text: &str) -> Spans {
    let mut spans = Vec::new();
    let mut open: Option<(usize, &str)> = None;
    let mut previous = "";
    for (at, line) in lines(text, 0..text.len()) {
        let content = line.trim_end();
        let is_delimiter = ["----", "....", "```"].iter().any(|mark| content.starts_with(mark));
        // Dashes under text of the same length underline a heading.
        let is_underline = content.len().abs_diff(previous.len()) <= 1 && previous.starts_with(char::is_alphanumeric);
        match open {
            Some((start, opener)) if content == opener => {
                spans.push((start..at, Zone::Inert));
                open = None;
            }
            Some(_) => {}
            None if is_delimiter && !is_underline => open = Some((at, content.trim_end_matches(char::is_alphanumeric))),
            None => spans.extend(
                between(line, "`")
                    .filter(|span| line[span.clone()].starts_with('+'))
                    .map(|span| (at + span.start..at + span.end, Zone::Inert)),
            ),
        }
        previous = content;
    }
    spans
}
