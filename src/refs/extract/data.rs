//! YAML, JSON, TOML, XML and their like, in files of their own and as front matter.

use std::ops::Range;

use super::{Document, Zone, markup, strings};
use crate::base::pattern::patterns;
use crate::refs::syntax::{Form, PathSpan, Slot};
use crate::refs::{LinkStyle, renderers};

patterns! {
    FIELD = r"^([A-Za-z_][^ \t:=]*)[ \t]*(?::+(?:[ \t]+|$)|=[ \t]*)";
    ELEMENT = r"<([A-Za-z][A-Za-z0-9:_-]*)[^<>]*>([^<>]+)</";
}

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    document.obscure(range.clone());
    markup(document, range.clone());
    strings::read(document, range.clone(), Form::Value);
    for parts in document.matches(&ELEMENT, range.clone()) {
        if let Some(text) = parts.get(2) {
            value(document, text.as_str().trim(), Slot::key(&parts[1]));
        }
    }
    // The items of a list belong to the key above them.
    let mut slot = Slot::Unnamed;
    for (_, line) in document.lines(range) {
        let line = line.trim().trim_start_matches('\u{feff}');
        let comment = if line.starts_with(['#', ';']) {
            Some(0)
        } else {
            line.rfind(" # ").filter(|at| !line[*at..].contains(['"', '\'']))
        };
        let (content, comment) = line.split_at(comment.unwrap_or(line.len()));
        document.paint(document.span(comment), Zone::Inert);
        let mut content = content.trim_start_matches("- ").trim();
        if let Some(field) = FIELD.captures(content) {
            (slot, content) = (Slot::key(&field[1]), &content[field[0].len()..]);
        }
        if content.starts_with(['[', '{']) && !content.starts_with("[[") && !content.starts_with("{{") {
            for item in content.split(['[', ']', '{', '}', ',']).filter(|item| !item.contains(['"', '\''])) {
                let (key, item) = item.split_once(": ").unwrap_or(("", item));
                value(document, item.trim(), if key.is_empty() { slot.clone() } else { Slot::key(key.trim()) });
            }
        } else if !content.starts_with(['"', '\'', '<']) {
            value(document, content, slot.clone());
        }
    }
}

/// A value without quotes. A plain path is a path under any key.
fn value(document: &mut Document<'_>, value: &str, slot: Slot) {
    if slot.is_wording() && (!value.contains('/') || value.contains(' ')) {
        document.paint(document.span(value), Zone::Inert);
    } else {
        document.add(PathSpan::new(document.span(value), Form::Value, LinkStyle::Raw).in_slot(slot));
    }
}

/// YAML, TOML or JSON front matter, or the bare `Key: value` header of Pelican and MultiMarkdown. Returns where the
/// body starts.
pub(super) fn read_front_matter(document: &mut Document<'_>) -> usize {
    let mut lines = document.lines(0..document.text.len());
    let first = lines.next().map_or("", |(_, line)| line.trim_start_matches('\u{feff}').trim_end());
    let closers: &[&str] = match first {
        "---" => &["---", "..."],
        "+++" => &["+++"],
        "{" => &["}"],
        _ if first.to_ascii_lowercase().starts_with("title:") => &[""],
        _ => return 0,
    };
    let end = lines.find(|(_, line)| closers.contains(&line.trim_end())).map_or(0, |(at, line)| at + line.len());
    read(document, 0..end);
    document.body = end;
    document.page_base = renderers::page_base(&document.text[..end]);
    end
}
