//! Quoted strings, in programs, data and templates alike.

use std::ops::Range;

use super::{Document, Zone};
use crate::refs::LinkStyle;
use crate::refs::folded_text::continues_name;
use crate::refs::syntax::{Form, PathSpan, Slot};

/// A longer string is no path.
const LONGEST: usize = 2048;

/// Takes whatever stands between two like quotes on a line. An apostrophe in a comment would throw out any count of
/// which quote opens a string, and what lies between two strings is never a path.
pub(super) fn read(document: &mut Document<'_>, range: Range<usize>, form: Form) {
    document.obscure(range.clone());
    for (_, line) in document.lines(range) {
        // For each kind of quote, where the last one stood.
        let mut opened: [Option<usize>; 3] = [None; 3];
        for at in memchr::memchr3_iter(b'"', b'\'', b'`', line.as_bytes()) {
            let kind = b"\"'`".iter().take_while(|quote| **quote != line.as_bytes()[at]).count();
            let Some(start) = opened[kind].replace(at).filter(|start| at - start <= LONGEST) else { continue };
            let value = line[start + 1..at].trim_end_matches('\\');
            if value.is_empty() || value.starts_with([' ', '\t', ',', ':', ')']) || value.ends_with([' ', '\t']) {
                continue;
            }
            let slot = slot_before(&line[line.ceil_char_boundary(start.saturating_sub(120))..start]);
            let is_plain_path = value.contains('/') && !value.contains(' ');
            if form == Form::Value && slot.is_wording() && !is_plain_path {
                document.paint(document.span(value), Zone::Inert);
            } else {
                document.add(PathSpan::new(document.span(value), form, LinkStyle::Raw).in_slot(slot));
            }
        }
    }
}

/// What the string after `before` is given to.
fn slot_before(before: &str) -> Slot {
    fn last_name(text: &str) -> &str {
        let text = text.trim_end_matches([' ', '"', '\'', '\\', '!']);
        text.rsplit(|character: char| !continues_name(character)).next().unwrap_or_default()
    }
    let before = before.trim_end_matches(['\\', ' ', '\t', '{']);
    let call = before.rsplit_once('(').filter(|(_, arguments)| !arguments.contains([')', '[', '{']));
    match (before.strip_suffix(['=', ':']), call) {
        (Some(key), _) => Slot::key(last_name(key)),
        (None, Some((name, _))) => Slot::call(last_name(name)),
        _ if ["import", "from"].contains(&last_name(before)) => Slot::call("import"),
        _ => Slot::Unnamed,
    }
}
