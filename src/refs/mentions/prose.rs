//! Proof that a name is a word in a sentence, and no markup that an extractor does not know.

use std::ops::Range;

use crate::refs::extract::{Document, Zone};
use crate::refs::format::Format;

/// How far a line is read from a name.
const REACH: usize = 400;

/// What stands before and after `range` on its line.
pub(super) fn line_around<'t>(text: &'t str, range: &Range<usize>) -> (&'t str, &'t str) {
    let before = &text[text.ceil_char_boundary(range.start.saturating_sub(REACH))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + REACH)];
    (
        before[memchr::memrchr(b'\n', before.as_bytes()).map_or(0, |at| at + 1)..].trim_start_matches('\u{feff}'),
        &after[..memchr::memchr2(b'\n', b'\r', after.as_bytes()).unwrap_or(after.len())],
    )
}

/// The end of `left` that could be the folders of a path.
pub(super) fn folders_before(left: &str) -> &str {
    left.rsplit(|character: char| character.is_whitespace() || "\"'`=,;(<>[{|".contains(character))
        .next()
        .unwrap_or(left)
}

/// Whether the name at `range` is a word in a sentence: it has other words around it, and no sign of syntax.
pub(super) fn is_word(document: &Document<'_>, range: &Range<usize>) -> bool {
    if document.zone(range.start) != Zone::Prose {
        return false;
    }
    let (line_left, line_right) = line_around(document.text, range);
    // Tags and links nearby are understood already.
    let is_prose = |at: &usize| document.zone(*at) == Zone::Prose;
    let left_length = (range.start - line_left.len()..range.start).rev().take_while(is_prose).count();
    let left = &document.text[range.start - left_length..range.start];
    let right = &line_right[..(range.end..range.end + line_right.len()).take_while(is_prose).count()];

    // The token is what touches the name on its left. In `show("img/a.png")` it is the lead `show("` and the folders
    // `img/`.
    let is_path = |character: char| character.is_ascii_alphanumeric() || "./\\_-%~".contains(character);
    let token =
        left.rsplit(|character: char| character.is_whitespace() || !character.is_ascii()).next().unwrap_or(left);
    let (lead, tail) = (token.trim_end_matches(is_path), right.split(char::is_whitespace).next().unwrap_or_default());
    let is_argument = lead
        .trim_end_matches(['"', '\''])
        .strip_suffix(['(', '[', '<'])
        .is_some_and(|name| name.ends_with(|last: char| last.is_alphanumeric() || last == ']'));
    let is_in_syntax = is_argument
        || lead.contains(['=', '{', '@', '$', '!'])
        || lead.ends_with(':')
        || tail.contains(['[', '{', '=', '}']);

    let content = line_left.trim_start_matches([' ', '\t', '>']);
    let content =
        content.strip_prefix(['-', '*', '+']).filter(|rest| rest.starts_with(' ')).unwrap_or(content).trim_start();
    let is_directive = content.starts_with([':', '@', '%', '$', '\\', '^'])
        || ["#+", ".. ", "///", "<<<", "--8<--", "!include"].iter().any(|start| content.starts_with(start));

    let has_folders = token[lead.len()..].contains(['/', '\\']);
    let others = left[..left.len() - token.len()]
        .split_whitespace()
        .chain(right.split_whitespace())
        .filter(|word| word.contains(char::is_alphabetic));
    // Chinese and Japanese have no spaces, so one run of their letters is more than one word.
    let words: usize = others.map(|word| if word.is_ascii() { 1 } else { 2 }).sum();
    // Alone on its line, a path is how galleries and lists of files are written.
    let is_alone = line_left.trim().is_empty() && line_right.trim().is_empty();
    let needed = if document.format == Format::PlainText || has_folders { 2 } else { usize::from(is_alone) };
    let may_be_listed = document.format == Format::PlainText && has_folders;
    words >= needed && !(is_in_syntax || is_directive || may_be_listed)
}
