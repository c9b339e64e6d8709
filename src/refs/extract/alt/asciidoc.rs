//! `image::path[alt]`, and the same with one colon within a line.

use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::patterns;
use crate::refs::extract::is_in_any;

patterns! {
    /// Antora's module may stand before the path.
    OPENING = r"(?:\A|[^\\A-Za-z0-9])(image::?[^ \t\r\n\[]*)\z";
    LIST = r"\A[^\[\n]*\[([^\]\n]*)\]";
    /// One item of that list: its name if it has one, and its value.
    ITEM = r#"\A *(?:([A-Za-z][A-Za-z0-9_-]*) *= *)?("[^"\\]*"|'[^'\\]*'|[^,"']*[^,"' ]|) *(?:,|\z)"#;
    /// The second line of a heading in the older style.
    UNDERLINE = r"\A[^\n]*\n[=~^+-]{2,}[ \t\r]*(?:\n|\z)";
    /// A block's attributes may have a line of their own, whose first value is the alt text too.
    ALT_ABOVE = r#"\A\[(?:[^\[#.%,=\]][^,=\]]*[,\]]|.*alt *=)"#;
    TABLE_EDGE = r"(?m)^[|,:]===";
    /// Commas or colons part the cells of such a table.
    DATA_TABLE = r#"(?m)^[,:]===|format="?[cdt]sv|^\[.*separator="#;
}

impl Finder<'_> {
    pub(super) fn image_macro(&self, path: &Range<usize>) -> Option<AltPlace> {
        let start = path.start - OPENING.captures(self.before(path.start))?[1].len();
        let list = LIST.captures(self.after(path.end))?.get(1)?.as_str();
        let end = self.document.span(list).end;
        let (markup, line) = (start..end + 1, self.line_before(start));
        let is_block = self.after(start).starts_with("image::");
        // A heading's anchor is made from the alt text in it too, and its underline has to be as long as it is.
        let is_in_heading = !is_block && (line.starts_with(['=', '#']) || UNDERLINE.is_match(self.after(end)));
        let is_in_data = is_in_any(self.data_tables.get_or_init(|| self.find_data_tables()).as_slice(), start);
        if is_in_heading || is_in_data || list.ends_with('\\') || (is_block && self.has_alt_above(start)) {
            return None;
        }
        let items = items(list)?;
        if items.iter().any(|(name, value)| *name == Some("role") && value.trim_matches('"') == "presentation") {
            return None;
        }
        let named = items.iter().find(|(name, _)| *name == Some("alt"));
        let Some((name, value)) = named.or(items.first().filter(|(name, _)| name.is_none())) else {
            // The list starts with a named value, as in `[width=300]`.
            return Some(AltPlace::new(markup, end..end, "", Spelling::AsciiDoc).framed(",alt=", ""));
        };
        let present = value.trim_matches(['"', '\'']);
        // `alt=` or `""` says that the image is decorative.
        let is_decorative = present.trim().is_empty() && (name.is_some() || !value.is_empty());
        (!is_decorative).then(|| AltPlace::new(markup, self.document.span(value), present, Spelling::AsciiDoc))
    }

    /// Tables can be nested, so on a page that has one such table, all from the first edge to the last counts.
    fn find_data_tables(&self) -> Option<Range<usize>> {
        if !DATA_TABLE.is_match(self.document.text) {
            return None;
        }
        let mut edges = TABLE_EDGE.find_iter(self.document.text).map(|edge| edge.start());
        Some(edges.next()?..edges.last()?)
    }

    /// Empty lines and comments do not part a block from the line with its attributes.
    fn has_alt_above(&self, start: usize) -> bool {
        let belongs = |line: &&str| line.trim().is_empty() || line.starts_with(['[', '.', '/', ':']);
        self.before(start).lines().rev().take_while(belongs).any(|line| ALT_ABOVE.is_match(line))
    }
}

/// The names and the values in a macro's `list`, of which there is at least one. `None` if it is not understood.
fn items(mut list: &str) -> Option<Vec<(Option<&str>, &str)>> {
    let mut items = Vec::new();
    while items.is_empty() || !list.is_empty() {
        let parts = ITEM.captures(list)?;
        items.push((parts.get(1).map(|name| name.as_str()), parts.get(2)?.as_str()));
        list = &list[parts[0].len()..];
    }
    Some(items)
}
