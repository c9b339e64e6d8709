//! Style sheets, and `url()` wherever it stands.

use std::ops::Range;

use super::{Document, strings};
use crate::base::pattern::{group, patterns};
use crate::refs::LinkStyle;
use crate::refs::syntax::{Form, PathSpan, Slot};

patterns! {
    URL = r#"(?-u:\b)url\([ \t\r\n]*(?:\\?"([^"\n]*?)\\?"|\\?'([^'\n]*?)\\?'|&quot;([^\n]*?)&quot;|((?:[^()"'\n]|\([^()\n]*\))*?))[ \t\r\n]*\)"#;
    /// Strings are passed over, since `"img/*"` opens no comment.
    COMMENT = r#""[^"\n]*"|'[^'\n]*'|(/\*(?s:.*?)\*/)"#;
}

pub(super) fn read(document: &mut Document<'_>, range: Range<usize>) {
    document.obscure(range.clone());
    read_urls(document, range.clone());
    document.mute(&COMMENT, 1, range.clone());
    strings::read(document, range, Form::Literal);
}

pub(super) fn read_urls(document: &mut Document<'_>, range: Range<usize>) {
    let form = if document.format.is_prose() { Form::Attribute } else { Form::Link };
    for parts in document.matches(&URL, range) {
        document.obscure(parts.get_match().range());
        if let Some(path) = group(&parts, 1) {
            document.add(PathSpan::new(document.span(path), form, LinkStyle::Url).in_slot(Slot::Embed));
        }
    }
}
