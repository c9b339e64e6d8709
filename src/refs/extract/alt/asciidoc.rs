//! `image::path[alt]`, and the same with one colon within a line.

use std::ops::Range;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::{group, patterns};

patterns! {
    /// Antora's module may stand before the path.
    OPENING = r"(?:\A|[^\\A-Za-z0-9])(image::?[^ \t\r\n\[]*)\z";
    LIST = r"\A[^\[\n]*\[([^\]\n]*)\]";
    NAMED = r#"(?:\A|,) *alt *= *("[^"]*"|'[^']*'|[^,]*)"#;
    FIRST = r#"\A *("[^"]*"|'[^']*'|[^,="']*) *(?:,|\z)"#;
    /// A block's attributes may have a line of their own, whose first value is the alt text too.
    ALT_ABOVE = r#"\A\[(?:[^\[#.%,=\]][^,=\]]*[,\]]|.*alt *=)"#;
    /// Commas or colons part the cells of such a table.
    DATA_TABLE = r#"(?m)^[,:]===|format="?[cdt]sv|^\[.*separator="#;
}

impl Finder<'_> {
    pub(super) fn image_macro(&self, path: &Range<usize>) -> Option<AltPlace> {
        let start = path.start - OPENING.captures(self.before(path.start))?[1].len();
        let list = LIST.captures(self.after(path.end))?.get(1)?.as_str();
        let end = self.document.span(list).end;
        let (markup, line) = (start..end + 1, self.line_before(start));
        let mut above = self.before(start).lines().rev().take_while(|line| line.starts_with(['[', '.']));
        // A heading's anchor is made from the alt text in it too.
        let is_in_heading = line.starts_with('=');
        let is_spoken_for = list.ends_with('\\') || (line.is_empty() && above.any(|line| ALT_ABOVE.is_match(line)));
        if is_in_heading
            || is_spoken_for
            || *self.has_data_table.get_or_init(|| DATA_TABLE.is_match(self.document.text))
        {
            return None;
        }
        let named = NAMED.captures(list).and_then(|parts| group(&parts, 1));
        let Some(value) = named.or_else(|| group(&FIRST.captures(list)?, 1)) else {
            // The list starts with a named value, as in `[width=300]`.
            let is_named = list.split('=').next()?.trim().chars().all(|one| one.is_ascii_alphanumeric() || one == '-');
            return is_named.then(|| AltPlace::new(markup, end..end, "", Spelling::AsciiDoc).framed(",alt=", ""));
        };
        let place =
            AltPlace::new(markup, self.document.span(value), value.trim_matches(['"', '\'']), Spelling::AsciiDoc);
        // `alt=` or `""` says that the image is decorative.
        let is_decorative = place.present.is_empty() && (named.is_some() || !value.is_empty());
        (!is_decorative).then_some(place)
    }
}
