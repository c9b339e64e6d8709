//! `![[path|alt|300]]`, as Obsidian writes it.

use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::patterns;
use crate::refs::extract::is_in_any;
use crate::refs::format::Format;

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
        if self.document.format == Format::Notebook || self.is_in_heading(&markup) {
            return None;
        }
        if let Some(words) = rest.get(3) {
            return Some(AltPlace::new(markup, self.document.span(words.as_str()), words.as_str(), Spelling::Plain));
        }
        let end = self.document.span(rest[1].trim_end()).end;
        // In a pipe table, a plain bar would end the cell.
        let usual = || {
            if is_in_any(self.pipe_tables.get_or_init(|| self.find_pipe_tables()), path.start) { "\\|" } else { "|" }
        };
        let bar = rest.get(4).map_or_else(usual, |bar| bar.as_str());
        Some(AltPlace::new(markup, end..end, "", Spelling::Plain).framed(bar, ""))
    }

    /// Each from the line above its rule to the next empty one.
    fn find_pipe_tables(&self) -> Vec<Range<usize>> {
        let lines: Vec<(usize, &str)> = self.document.lines(0..self.document.text.len()).collect();
        let table = |block: &[(usize, &str)]| {
            let head = block.windows(2).find(|pair| TABLE_RULE.is_match(pair[1].1.trim_end()))?;
            Some(head[0].0..self.document.span(block.last()?.1).end)
        };
        lines.split(|(_, line)| line.trim_matches([' ', '\t', '\r', '\n', '>']).is_empty()).filter_map(table).collect()
    }
}
