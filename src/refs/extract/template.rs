//! Liquid, Jinja, Hugo and ERB tags, and any other braces in the middle of prose.

use std::ops::Range;

use super::{Document, Zone, strings};
use crate::base::pattern::{group, patterns};
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

/// Tags whose bare words are variables.
const CONTROL: &[&str] = &[
    "if", "elsif", "elif", "unless", "for", "case", "when", "assign", "set", "capture", "block", "with", "range",
    "macro",
];

patterns! {
    TAG = r"\{\{+[<%]?((?:[^{}]|\{[^{}]*\})*)\}\}|\{%((?:[^{}]|\{\{[^{}]*\}\})*)%\}|<%([^%]*)%>";
    ARGUMENT = r#"(?:([A-Za-z_][A-Za-z0-9_-]*)(?:=|: )[ \t]*)?(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^ \t\r\n"'`|(){}<>,=]+))"#;
    BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}";
}

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    for parts in document.matches(&TAG, range.clone()) {
        let Some(inside) = group(&parts, 1) else { continue };
        document.obscure(parts.get_match().range());
        // `{{ name }}` prints a variable.
        let is_output = parts[0].starts_with("{{") && !parts[0][2..].starts_with(['<', '%', '{']);
        arguments(document, inside, parts.get_match().start(), is_output);
    }
    for braces in document.matches(&BRACES, range).iter().map(|parts| parts.get_match().range()) {
        if !document.text[braces.start + 1..].starts_with('%') && !document.text[braces.clone()].starts_with("{{") {
            strings::read(document, braces, Form::Value);
        }
    }
}

/// Reads what stands `inside` the tag that starts at the offset `tag`. Its first bare word is its name, as `figure` is in
/// `{% figure a.png "A cat" %}`, and words after its file are a caption.
fn arguments(document: &mut Document<'_>, inside: &str, tag: usize, is_output: bool) {
    let (mut name, mut has_file) = (None, false);
    for parts in document.matches(&ARGUMENT, document.span(inside)) {
        let Some(value) = group(&parts, 2).filter(|value| *value != "-") else { continue };
        let (key, is_bare) = (parts.get(1).map(|key| key.as_str()), parts.get(5).is_some());
        if is_bare && key.is_none() && name.is_none() && !value.contains('/') {
            name = Some(value);
            continue;
        }
        let slot = key.map_or_else(|| Slot::call(name.unwrap_or_default()), Slot::key);
        let is_path = value.contains(['.', '/']);
        let is_variable =
            is_bare && !value.contains('/') && (is_output || name.is_some_and(|name| CONTROL.contains(&name)));
        if slot.is_wording() || (has_file && key.is_none() && !is_path) {
            document.paint(document.span(value), Zone::Inert);
        } else if !is_variable {
            let path_span = PathSpan::new(
                document.span(value),
                Form::Value,
                if is_bare { LinkStyle::Word } else { LinkStyle::Raw },
            );
            document.add(PathSpan { tag: Some(tag), ..path_span.in_slot(slot) });
            has_file |= key.is_none() && value.contains('.');
        }
    }
}
