//! Markdown's links and definitions, as leniently as any renderer reads them, and bare web addresses.

use std::ops::Range;

use super::{Document, Zone};
use crate::base::pattern::patterns;
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

/// How far a link's text or its destination is followed, in bytes.
const REACH: usize = 2048;

patterns! {
    OPENER = r"\]\(";
    DEFINITION = r#"(?m)^(?:\x{feff})?[ \t>"]*\[([^\]^\n][^\]\n]*)\]:[ \t]*(?:\r?\n[ \t>]*)?([^\r\n]+)"#;
    /// A title or a size.
    TRAILER = r#"[ \t\r\n]+(?:\\?["']|=[0-9]*x|\([^()]*\)[ \t]*$)"#;
    ADDRESS = r#"https?://[^ \t\r\n"'<>`\\]*[^ \t\r\n"'<>`\\.,;:!?)\]}*]"#;
}

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    let text = document.text;
    for opener in document.matches(&OPENER, range.clone()).iter().map(|parts| parts.get_match().range()) {
        let after = &text[opener.end..text.floor_char_boundary(range.end.min(opener.end + REACH))];
        let Some(inside) = up_to_closer(after) else { continue };
        let before = &text[text.ceil_char_boundary(opener.start.saturating_sub(REACH))..opener.start];
        // An escaped bracket makes no link.
        if before.ends_with('\\') && document.zone(opener.start) == Zone::Prose {
            document.paint(document.span(inside), Zone::Inert);
            continue;
        }
        let (lead, words) = before.rsplit_once('[').unwrap_or((before, &before[before.len()..]));
        if !words.contains([']', '<', '{', '\n']) {
            document.paint(document.span(words), Zone::Inert);
        }
        let slot = if lead.ends_with('!') && !words.contains(']') { Slot::Embed } else { Slot::Unnamed };
        destination(document, inside, slot);
    }
    for parts in document.matches(&DEFINITION, range) {
        let (Some(label), Some(rest)) = (parts.get(1), parts.get(2)) else { continue };
        document.paint(label.range(), Zone::Inert);
        // In a notebook, the line is a JSON string.
        let is_in_string = parts[0].trim_start().starts_with('"');
        let rest = if is_in_string {
            rest.as_str().trim_end_matches([',', '"']).trim_end_matches("\\n")
        } else {
            rest.as_str()
        };
        destination(document, rest, Slot::Unnamed);
    }
}

/// What stands before the parenthesis that closes a link.
pub(super) fn up_to_closer(after: &str) -> Option<&str> {
    let (mut depth, bytes) = (0_usize, after.as_bytes());
    // A path in angle brackets may have any parenthesis in it: `<a).png>`.
    let path_end = if after.starts_with('<') { after.split('\n').next()?.find('>').unwrap_or(0) } else { 0 };
    for at in path_end..bytes.len() {
        let is_escaped = at > 0 && bytes[at - 1] == b'\\';
        match bytes[at] {
            _ if is_escaped => {}
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b')' => {
                let inside = &after[..at];
                return (inside.matches('\n').count() <= 2).then_some(inside);
            }
            _ => {}
        }
    }
    None
}

/// Reads a path, and the title after it.
fn destination(document: &mut Document<'_>, inside: &str, slot: Slot) {
    document.obscure(document.span(inside));
    let inside = inside.trim_start_matches([' ', '\t', '\r', '\n', '>']);
    let bracketed =
        inside.strip_prefix('<').filter(|rest| !rest.starts_with(['%', '?'])).and_then(|rest| rest.split_once('>'));
    let (path, rest) = bracketed.unwrap_or_else(|| {
        // A template in the path has spaces and quotes of its own.
        let template_end = inside.rfind("}}").max(inside.rfind("%}")).max(inside.rfind("%>")).unwrap_or(0);
        inside.split_at(TRAILER.find_at(inside, template_end).map_or(inside.len(), |trailer| trailer.start()))
    });
    // `handlers[kind]("x.png")` is a call.
    if !path.starts_with(['"', '\'']) {
        let style = if bracketed.is_some() { LinkStyle::Bracketed } else { LinkStyle::Url };
        document.add(PathSpan::new(document.span(path.trim_end()), Form::Link, style).in_slot(slot));
        if rest.trim_start().starts_with(['"', '\'', '(', '\\']) {
            document.paint(document.span(rest), Zone::Inert);
        }
    }
}

pub(super) fn read_addresses(document: &mut Document<'_>, range: Range<usize>) {
    for parts in document.matches(&ADDRESS, range) {
        document.add(PathSpan::new(parts.get_match().range(), Form::Link, LinkStyle::Url));
    }
}
