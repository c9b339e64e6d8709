//! `![[path|alt|300]]`, as Obsidian writes it.

use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::patterns;

patterns! {
    OPENING = r"!\[\[ *\z";
    /// A fragment, the alt text and a size, each of which may be missing.
    REST = r"\A([^\[\]|\\\n]*)(?:(\\?\|)([^\[\]|\\\n]*))??(?:(\\?\|) *[0-9]+(?:x[0-9]+)? *)?\]\]";
    TABLE_RULE = r"\A[ \t>]*\|?(?:[ \t]*:?-+:?[ \t]*\|)+(?:[ \t]*:?-+:?)?[ \t\r]*\z";
}

impl Finder<'_> {
    pub(super) fn wiki_embed(&self, path: &Range<usize>) -> Option<AltPlace> {
        let (opening, rest) = (OPENING.find(self.before(path.start))?, REST.captures(self.after(path.end))?);
        let markup = path.start - opening.len()..path.end + rest[0].len();
        // A notebook would need the backslash doubled, and does not show such an embed anyway.
        if self.quote() != "\"" || self.is_in_heading(&markup) {
            return None;
        }
        if let Some(words) = rest.get(3) {
            return Some(AltPlace::new(markup, self.document.span(words.as_str()), words.as_str(), Spelling::Plain));
        }
        let end = self.document.span(rest[1].trim_end()).end;
        let usual = || if self.is_in_pipe_table(path.start) { "\\|" } else { "|" };
        let bar = rest.get(4).map_or_else(usual, |bar| bar.as_str());
        Some(AltPlace::new(markup, end..end, "", Spelling::Plain).framed(bar, ""))
    }

    /// Whether the rule under a table's head is the next line, or is above with no empty line in between.
    fn is_in_pipe_table(&self, at: usize) -> bool {
        let has_content = |line: &&str| !line.trim_matches([' ', '\t', '\r', '>']).is_empty();
        let above = self.document.text[..at].rsplit('\n').skip(1).take_while(has_content);
        self.after(at).lines().nth(1).into_iter().chain(above).any(|line| TABLE_RULE.is_match(line))
    }
}
