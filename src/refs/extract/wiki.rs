//! `![[path|alias]]`, as Obsidian and wikis write it.

use std::ops::Range;

use super::{Document, Zone};
use crate::base::pattern::patterns;
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

patterns! {
    LINK = r#"(!?)\[\[([^\[\]|"\n]*)(?:\|([^\]\n]*))?\]\]"#;
}

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    for parts in document.matches(&LINK, range) {
        let Some(target) = parts.get(2).map(|target| target.as_str()) else { continue };
        // A list of strings in a list, or a test in a shell.
        if document.zone(parts.get_match().start()) == Zone::Opaque
            && parts[1].is_empty()
            && target.starts_with(['\'', ' '])
        {
            continue;
        }
        document.obscure(parts.get_match().range());
        let slot = if parts[1].is_empty() { Slot::Unnamed } else { Slot::Embed };
        document.add(
            PathSpan::new(document.span(target.trim_end_matches('\\').trim()), Form::Wiki, LinkStyle::Raw)
                .in_slot(slot),
        );
        // GitHub's wiki puts the words first and the path second.
        if let Some(alias) = parts.get(3).filter(|alias| target.contains('.') || !alias.as_str().contains('.')) {
            document.paint(alias.range(), Zone::Inert);
        }
    }
}
