//! The zones of a Markdown page, from a CommonMark parser.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag, TagEnd};

use super::zones::{self, Spans, Zone};

pub(super) fn spans(text: &str, is_mdx: bool) -> Spans {
    let mut spans: Spans = zones::front_matter(text).into_iter().collect();
    let masked = mask(text, spans.first().map_or(0, |(range, _)| range.end));
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TASKLISTS;
    let parser = Parser::new_ext(&masked, options);
    for (_, definition) in parser.reference_definitions().iter() {
        spans.extend(destination(text, definition.span.clone(), "]:", false));
    }
    // Where the last event inside a link's text ended: its destination comes after that.
    let mut cursor = 0;
    let mut inline_links: Vec<bool> = Vec::new();
    for (event, range) in parser.into_offset_iter() {
        let is_start = matches!(event, Event::Start(_));
        match event {
            Event::Start(Tag::Link { link_type, .. } | Tag::Image { link_type, .. }) => {
                inline_links.push(link_type == LinkType::Inline)
            }
            Event::End(end @ (TagEnd::Link | TagEnd::Image)) if inline_links.pop() == Some(true) => {
                spans.extend(destination(text, cursor..range.end, "](", end == TagEnd::Image));
            }
            // In MDX, a backtick after a brace opens a JavaScript template.
            Event::Code(_)
                if is_mdx && text[..range.start].ends_with(['{', '(']) && text[range.end..].starts_with(['}', ')']) => {
            }
            Event::Code(_) => spans.push((range.clone(), Zone::Inert)),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => match zones::fenced(&info) {
                Zone::Text => spans.extend(zones::examples(text, after_first_line(text, &range))),
                zone => spans.push((range.clone(), zone)),
            },
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) if is_mdx || is_content(text, &range) => {
                spans.extend(zones::examples(text, range.clone()));
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => spans.push((range.clone(), Zone::Inert)),
            Event::Start(Tag::HtmlBlock) => {
                spans.extend(
                    zones::examples(text, range.clone()).into_iter().chain(zones::elements(text, range.clone())),
                );
            }
            Event::InlineHtml(tag) if tag.starts_with("<code") => {
                let line = range.start..text[range.start..].find('\n').map_or(text.len(), |end| range.start + end);
                spans.extend(zones::elements(
                    text,
                    line.start..line.end.min(text.floor_char_boundary(line.start + 2048)),
                ));
            }
            _ => {}
        }
        cursor = if is_start { range.start } else { range.end };
    }
    spans
}

/// The same text, byte for byte as long, with front matter blanked and MkDocs' admonitions and tabs turned into
/// list items, so that the parser takes what is indented under them as content.
fn mask(text: &str, body: usize) -> String {
    let mut masked = "\n".repeat(body);
    for (_, line) in zones::lines(text, body..text.len()) {
        let (margin, content) = line.split_at(zones::indent(line));
        let opener =
            ["!!! ", "??? ", "???+ ", "=== ", "===! ", "===+ "].into_iter().find(|opener| content.starts_with(opener));
        match (opener, line.strip_prefix('\u{feff}')) {
            (Some(opener), _) => masked.extend([margin, &"-   x"[..opener.len()], &content[opener.len()..]]),
            (None, Some(rest)) => masked.extend(["\n\n\n", rest]),
            (None, None) => masked.push_str(line),
        }
    }
    masked
}

fn after_first_line(text: &str, block: &Range<usize>) -> Range<usize> {
    text[block.clone()].find('\n').map_or(block.end, |end| block.start + end + 1)..block.end
}

/// Whether an indented block is the content of a tag, a shortcode, a definition or a note, and so is rendered.
fn is_content(text: &str, block: &Range<usize>) -> bool {
    let before =
        text[..block.start].lines().rev().take(200).find(|line| !line.trim().is_empty() && zones::indent(line) < 4);
    let opens = |line: &str| {
        (line.starts_with(['<', '{', ':']) || line.starts_with("!!!"))
            && !line.starts_with("</")
            && !line.starts_with("<!--")
    };
    before.is_some_and(|line| opens(line.trim_start())) || text[block.clone()].contains("![[")
}

/// The destination after `opener` in `range`, and the title after that.
fn destination(text: &str, range: Range<usize>, opener: &str, embeds: bool) -> Spans {
    let Some(found) = text.get(range.clone()).and_then(|tail| tail.find(opener)) else { return Vec::new() };
    let rest = text[range.start + found + opener.len()..range.end].trim_start_matches([' ', '\t', '\r', '\n', '>']);
    let bracketed = rest.strip_prefix('<');
    let start = range.end - bracketed.unwrap_or(rest).len();
    let length = bracketed
        .map_or_else(|| rest.find(|character: char| character.is_ascii_whitespace()), |inside| inside.find('>'));
    let end = length.map_or(range.end, |length| start + length);
    // The parser misreads a template with spaces in it as a destination and a title.
    if text[start..end].contains("{{") || text[start..end].contains("{%") {
        return Vec::new();
    }
    vec![(start..end, Zone::Destination { embeds, bracketed: bracketed.is_some() }), (end..range.end, Zone::Inert)]
}
