//! `<img src="path" alt="alt">`, in HTML, JSX and Markdown.

use std::ops::Range;

use regex::Captures;

use super::{AltPlace, Finder, Spelling};
use crate::base::pattern::{group, patterns};

patterns! {
    OPENING = r"(?i-u)<img[ \t\r\n]";
    /// One group has the value. A notebook escapes the quotes, and JSX has expressions in braces.
    ATTRIBUTE = concat!(
        r#"\A[ \t\r\n]*(([A-Za-z_:@\[(][A-Za-z0-9_:.@\[\]()-]*)(?:[ \t]*=[ \t\r\n]*(?:\\"([^"]*)\\""#,
        r#"|"((?:\{\{[^{}]*\}\}|\{%[^{}]*%\}|[^"])*)"|'([^']*)'|(\{(?:[^{}]|\{[^{}]*\})*\})|([^ \t\r\n"'<>{}\\]+)))?)"#
    );
    CLOSING = r"\A[ \t\r\n]*/?>";
    /// `:alt`, `[attr.alt]` and `v-bind` compute the alt text, and `aria-` replaces it or calls the image decorative. With
    /// `data-src`, the `src` is only shown while the picture loads.
    INSTEAD_OF_ALT = r"(?i)\A(?:.*[:.\[-]alt\]?|v-bind|data-(?:lazy-)?src|data-original|aria-(?:hidden|label|labelledby))\z";
}

impl Finder<'_> {
    pub(super) fn img_tag(&self, path: &Range<usize>) -> Option<AltPlace> {
        let start = self.document.span(OPENING.find_iter(self.before(path.start)).last()?.as_str()).start;
        let (mut rest, mut attributes) = (self.after(start + "<img".len()), Vec::new());
        while let Some(parts) = ATTRIBUTE.captures(rest) {
            rest = &rest[parts[0].len()..];
            attributes.push(parts);
        }
        // Anything else, such as `{...props}` or a template's tag, may bring an alt text of its own.
        let markup = start..self.document.span(CLOSING.find(rest)?.as_str()).end;
        let named = |name: &str| attributes.iter().find(|parts| parts[2].eq_ignore_ascii_case(name));
        let source = self.document.span(&named("src")?[1]);
        let is_decorative =
            named("role").is_some_and(|role| ["presentation", "none"].contains(&value(role).to_lowercase().as_str()));
        // The mark of a block quote on the next line would pass for the tag's end.
        let is_quoted = self.line_before(start).trim_start().starts_with('>');
        let may_go_on = is_quoted && self.document.text[markup.clone()].contains('\n');
        let is_spoken_for = attributes.iter().any(|parts| INSTEAD_OF_ALT.is_match(&parts[2]));
        if !source.contains(&path.start) || is_decorative || is_spoken_for || may_go_on {
            return None;
        }
        let (quote, spelling) = (self.quote(), if self.is_ascii_html { Spelling::Ascii } else { Spelling::Plain });
        let Some(alt) = named("alt") else {
            let place = AltPlace::new(markup, source.end..source.end, "", spelling);
            return Some(place.framed(format!(" alt={quote}"), quote));
        };
        // An empty one says that the image is decorative.
        let place = AltPlace::new(markup, self.document.span(&alt[1]), value(alt), spelling);
        (!place.present.is_empty()).then(|| place.framed(format!("alt={quote}"), quote))
    }
}

fn value<'t>(attribute: &Captures<'t>) -> &'t str {
    group(attribute, 3).unwrap_or_default()
}
