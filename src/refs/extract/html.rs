//! HTML, SVG and JSX: attributes, scripts, styles and examples.

use std::ops::Range;

use super::{Document, Zone, css, data, markup, strings, template};
use crate::base::pattern::{group, patterns};
use crate::base::text::line_counter;
use crate::picture::is_image_path;
use crate::refs::LinkStyle;
use crate::refs::syntax::{BaseOf, Form, PageBase, PathSpan, Slot};

patterns! {
    TAG = concat!(
        r#"</?[A-Za-z][A-Za-z0-9:._-]*(?:[ \t\r\n]"#,
        r#"(?:"(?:\{\{[^{}]*\}\}|\{%[^{}]*%\}|[^"])*"|'[^'\n]*'|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}|<[%?][^<>]*>|[^<>"])*)?/?>"#
    );
    /// A notebook escapes the quotes.
    ATTRIBUTE = concat!(
        r#"([A-Za-z_:@][A-Za-z0-9_:.-]*)[ \t]*=[ \t\r\n]*"#,
        r#"(?:\\"([^"]*)\\"|"((?:\{\{[^{}]*\}\}|\{%[^{}]*%\}|[^"])*)"|'([^']*)'|(\{\{[^{}]*\}\}[^ \t\r\n"'<>]*|[^ \t\r\n"'<>{]+))"#
    );
    ELEMENT = r"(?i-u)<(script|style|code|pre)[> \t\r\n]";
    /// A slide deck's settings.
    COMMENT = r#"<!--[^>"]*="[^>]*-->"#;
    /// The folders of its address, unless a template fills that in.
    BASE = r#"(?i-u:<base)[ \t\r\n][^<>]*?(?i-u:href)=["']?(?:https?://[^/"'<>]*)?((?:[^"'<>{} :]*/)|\.\.)[^/"'<>{} ]*["' >]"#;
    /// Any path that an SVG loads, without its query or fragment.
    LOADED = r#"(?:href=["']|src=["']|url\(["']?|@import +["'])([^"'()#?\n:]+)["')#?]"#;
    LINK_TEXT = r">([^<>]+)</a>";
}

pub(super) fn read_page(document: &mut Document<'_>) {
    let body = data::read_front_matter(document)..document.text.len();
    read_elements(document, body.clone());
    markup(document, body.clone());
    template::read(document, body);
}

/// The folder of the page's `<base href>`.
pub(super) fn base(document: &Document<'_>) -> Option<PageBase> {
    let is_in_force = |at: usize| document.is_real_tag(at) && !document.is_commented_out(at);
    let tag = BASE.captures_iter(document.text).find(|tag| is_in_force(tag.get_match().start()))?;
    Some(PageBase::new(&tag[1], BaseOf::RelativeLinks))
}

/// Scripts and styles, and the text in `code` and `pre`.
pub(super) fn read_elements(document: &mut Document<'_>, range: Range<usize>) {
    let (text, mut done) = (document.text, range.start);
    // An element that is never closed is remembered, so that the rest of the text is searched for its end only once.
    let mut unclosed: Vec<String> = Vec::new();
    for parts in document.matches(&ELEMENT, range.clone()) {
        let (start, name) = (parts.get_match().start(), parts[1].to_owned());
        if start < done || unclosed.contains(&name) {
            continue;
        }
        let Some(element) = text[start..range.end].split_once(&format!("</{name}")).map(|(element, _)| element) else {
            unclosed.push(name);
            continue;
        };
        let Some((opener, content)) = element.split_once('>') else { continue };
        let content_span = document.span(content);
        done = content_span.end;
        match name.to_ascii_lowercase().as_str() {
            "script" => strings::read(document, content_span, Form::Literal),
            "style" => css::read(document, content_span),
            _ if opener.contains("mermaid") => document.paint(content_span, Zone::Sealed),
            // Real tags inside an example are still live.
            _ => {
                for (position, piece) in content.split('<').enumerate() {
                    let words = if position == 0 { Some(piece) } else { piece.split_once('>').map(|(_, words)| words) };
                    if let Some(words) = words {
                        document.paint(document.span(words), Zone::Inert);
                    }
                }
            }
        }
    }
}

pub(super) fn read_tags(document: &mut Document<'_>, range: Range<usize>) {
    let tags = document.matches(&TAG, range.clone()).into_iter().chain(document.matches(&COMMENT, range.clone()));
    for tag in tags.map(|parts| parts.get_match().range()).collect::<Vec<_>>() {
        document.obscure(tag.clone());
        for parts in document.matches(&ATTRIBUTE, tag.clone()) {
            if let Some(value) = group(&parts, 2) {
                attribute(document, Slot::key(&parts[1]), value, tag.start);
            }
        }
    }
    for words in document.matches(&LINK_TEXT, range).iter().filter_map(|parts| parts.get(1)) {
        if document.zone(words.start()) == Zone::Prose && !words.as_str().contains(['{', '[']) {
            document.paint(words.range(), Zone::Inert);
        }
    }
}

fn attribute(document: &mut Document<'_>, slot: Slot, value: &str, tag: usize) {
    if slot.is_wording() && !value.contains('{') {
        return document.paint(document.span(value), Zone::Inert);
    }
    let paths = if slot.name().ends_with("srcset") { candidates(value) } else { vec![value.trim()] };
    for path in paths {
        let path_span = PathSpan::new(document.span(path), Form::Attribute, LinkStyle::Url).in_slot(slot.clone());
        document.add(PathSpan { tag: Some(tag), ..path_span });
    }
}

/// The paths in a `srcset`. A comma within an address does not end it, as in `/w_320,q_80/a.png 320w`.
fn candidates(srcset: &str) -> Vec<&str> {
    fn without_width(candidate: &str) -> Option<&str> {
        let (path, width) = candidate.trim().rsplit_once(char::is_whitespace)?;
        width.ends_with(['x', 'w']).then_some(path)
    }
    let (mut paths, mut start) = (Vec::new(), 0);
    for end in srcset.match_indices(',').map(|(at, _)| at).chain([srcset.len()]) {
        let (candidate, rest) = (&srcset[start..end], srcset.get(end + 1..).unwrap_or_default());
        let path = without_width(candidate);
        if path.is_some() || is_image_path(candidate) || rest.is_empty() || rest.starts_with(char::is_whitespace) {
            paths.push(path.unwrap_or(candidate).trim());
            start = srcset.len().min(end + 1);
        }
    }
    paths
}

/// The paths in an SVG that lead to other files than images, such as its style sheet, each with its line.
pub(crate) fn other_links(svg: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut line_at = line_counter(svg);
    let paths = LOADED.captures_iter(svg).filter_map(|parts| parts.get(1)).filter(|path| !is_image_path(path.as_str()));
    paths.map(move |path| (line_at(path.start()), path.as_str()))
}
