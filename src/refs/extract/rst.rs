//! reStructuredText.

use std::ops::Range;

use super::{Document, Zone, indent, markup, template};
use crate::base::pattern::{group, patterns};
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

/// Roles that only set their words in some type, or point at a label.
const WORDING_ROLES: &[&str] = &[
    "abbr",
    "class",
    "code",
    "command",
    "doc",
    "emphasis",
    "file",
    "func",
    "guilabel",
    "index",
    "kbd",
    "literal",
    "math",
    "menuselection",
    "meth",
    "mod",
    "numref",
    "option",
    "program",
    "ref",
    "samp",
    "strong",
    "term",
];

patterns! {
    DIRECTIVE = r#"\.\. (?:\|[^|\n]*\| +)?([a-z:-]+)::(?:[ \t]+|[ \t]*\r?\n[ \t]+)([^ \t\r\n:"][^ \t\r\n"]*)"#;
    OPTION = r"(?m)^[ \t>]*:([a-z-]+):[ \t]+([^\r\n]*[^ \t\r\n])";
    /// The same in a table, where the next cell follows it.
    CELL_OPTION = r"(?:\| +|  ):([a-z-]+): +([^ \r\n|]+)";
    ROLE = r":([a-z]+):`(?:([^`<]*)<([^`>]*)>|([^`]*))`";
    LINK = r"`([^`<]*)<([^`>]*)>`_|(?m:^)[ \t]*\.\. _[^:\n]+: +([^\r\n]*[^ \t\r\n])";
    LITERAL = r"``[^`\n]+``";
}

pub(super) fn read(document: &mut Document<'_>) {
    let whole = 0..document.text.len();
    read_blocks(document);
    document.mute(&LITERAL, 0, whole.clone());
    read_directives(document, whole.clone());
    for parts in document.matches(&ROLE, whole.clone()) {
        let is_wording = WORDING_ROLES.contains(&&parts[1]);
        document.paint(parts.get_match().range(), if is_wording { Zone::Inert } else { Zone::Opaque });
        link(document, parts.get(2), group(&parts, 3), Slot::call(&parts[1]));
    }
    for parts in document.matches(&LINK, whole.clone()) {
        link(document, parts.get(1), group(&parts, 2), Slot::Unnamed);
    }
    markup(document, whole.clone());
    template::read(document, whole);
}

fn link(document: &mut Document<'_>, words: Option<regex::Match<'_>>, path: Option<&str>, slot: Slot) {
    if let Some(words) = words {
        document.paint(words.range(), Zone::Inert);
    }
    if let Some(path) = path {
        document.add(PathSpan::new(document.span(path), Form::Link, LinkStyle::Word).in_slot(slot));
    }
}

/// Directives and their options, which docstrings and MyST have too.
pub(super) fn read_directives(document: &mut Document<'_>, range: Range<usize>) {
    for parts in document.matches(&DIRECTIVE, range.clone()) {
        let (Some(path), name) = (parts.get(2), &parts[1]) else { continue };
        let shows_image = ["image", "figure", "thumbnail"].iter().any(|part| name.contains(part));
        let rest = document.text[path.end()..range.end].split(['\r', '\n', '"']).next().unwrap_or_default();
        if (rest.trim().is_empty() || document.is_in_table(path.start()))
            && (shows_image || path.as_str().contains(['/', '.']))
        {
            let slot = if shows_image { Slot::Embed } else { Slot::Unnamed };
            document.add(
                PathSpan::new(document.span(path.as_str().trim_end_matches("\\n")), Form::Link, LinkStyle::Word)
                    .in_slot(slot),
            );
        } else if shows_image {
            // More text on the line may be the next column of a table that is not known for one.
            document.paint(parts.get_match().start()..path.end() + rest.len(), Zone::Sealed);
        }
    }
    let tables = document.tables.iter().filter(|table| range.contains(&table.start));
    let in_cells: Vec<_> = tables.flat_map(|table| document.matches(&CELL_OPTION, table.clone())).collect();
    for parts in document.matches(&OPTION, range).into_iter().chain(in_cells) {
        let (Some(value), slot) = (parts.get(2), Slot::key(&parts[1])) else { continue };
        if slot.is_wording() {
            document.paint(value.range(), Zone::Inert);
        } else {
            document.add(PathSpan::new(value.range(), Form::Value, LinkStyle::Word).in_slot(slot));
        }
    }
}

/// Literal blocks, and the rows of grid tables.
fn read_blocks(document: &mut Document<'_>) {
    // While a literal block is open, all that is indented further than this belongs to it.
    let mut outer: Option<usize> = None;
    for (at, line) in document.lines(0..document.text.len()) {
        let content = line.trim();
        if outer.is_some_and(|outer| content.is_empty() || indent(line) > outer) {
            document.paint(at..at + line.len(), Zone::Inert);
            continue;
        }
        let is_listing =
            [".. code::", ".. code-block::", ".. sourcecode::"].iter().any(|opener| content.starts_with(opener));
        let opens_literal = content.ends_with("::") && !content.contains(".. ");
        outer = if is_listing {
            Some(indent(line))
        } else if opens_literal {
            // In a list item, the block is what is indented below the item's text.
            let is_marker = |one: char| "-*#.".contains(one) || one.is_ascii_digit();
            Some(line.len() - line.trim_start().trim_start_matches(is_marker).trim_start().len())
        } else {
            None
        };
        if content.starts_with("| ")
            && content.ends_with('|')
            && (content.contains('<') || content.contains("::") || content.contains(": "))
        {
            if document.is_in_table(at) {
                document.obscure(at..at + line.len());
            } else {
                document.paint(at..at + line.len(), Zone::Sealed);
            }
        }
    }
}
