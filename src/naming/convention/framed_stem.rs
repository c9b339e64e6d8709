//! A stem in three pieces, of which only the middle one may be cut.

use std::fmt;

use crate::naming::{grammar, rubric};

const WORD_SEPARATORS: [char; 2] = ['-', '_'];

/// A bare name, with what a template has put on either side of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FramedStem {
    pub(crate) before: String,
    pub(crate) name: String,
    pub(crate) after: String,
}

impl FramedStem {
    pub(crate) fn bare(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// Another name in the same frame.
    pub(crate) fn with_name(&self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self.clone() }
    }

    pub(crate) fn with_single_hyphens(&self) -> Self {
        let [before, name, after] = [&self.before, &self.name, &self.after].map(|piece| piece.replace("--", "-"));
        Self { before, name, after }
    }

    /// The file name for the `number`th image of a folder that gets this stem. The name's words give way to all else.
    pub(crate) fn file_name(&self, number: usize, ending: &str) -> String {
        let Self { before, name, after } = self;
        if before.is_empty() && after.is_empty() {
            return rubric::file_name(name, number, ending);
        }
        let ending = [after, &rubric::number_suffix(name, number), ending].concat();
        let room = rubric::MOST_BYTES.saturating_sub(before.len() + ending.len());
        [before, cut(name, room), &ending].concat()
    }
}

impl fmt::Display for FramedStem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}{}", self.before, self.name, self.after)
    }
}

/// The first of the `words` that fit into `room` bytes, without one such as "of" at the end. A word is cut only if it is
/// the first, as in a script without spaces, and never to nothing. If a negation would be lost from the end, words are
/// dropped from the start instead, since the rest would say the opposite.
pub(super) fn cut(words: &str, room: usize) -> &str {
    let mut kept = words;
    while let Some((shorter, last)) = kept.rsplit_once(WORD_SEPARATORS) {
        let dangles = kept.len() < words.len() && !grammar::may_end_a_name(last);
        if kept.len() <= room && !dangles {
            break;
        }
        kept = shorter.trim_end_matches(WORD_SEPARATORS);
    }
    if words[kept.len()..].split(WORD_SEPARATORS).any(grammar::may_deny)
        && let Some((_, later)) = words.split_once(WORD_SEPARATORS)
    {
        return cut(later.trim_start_matches(WORD_SEPARATORS), room);
    }
    &kept[..kept.floor_char_boundary(room.max(char::MAX.len_utf8()))]
}
