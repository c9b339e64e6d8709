//! The text on either side of a name, and what kind of place that makes it.

use std::ops::Range;

use super::format::Format;
use super::target::Reading;
use super::zones::Zone;

/// How far a path or a tag is followed from the name.
const REACH: usize = 2048;

/// A name and what stands around it.
pub(super) struct Surroundings<'a> {
    /// Before the name, over several lines.
    pub(super) above: &'a str,
    /// Before and after the name, on its line.
    pub(super) left: &'a str,
    pub(super) right: &'a str,
    pub(super) zone: Zone,
    pub(super) format: Format,
    pub(super) reading: Reading<'a>,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(text: &'a str, name: &Range<usize>, (zone, zone_start): (Zone, usize), format: Format) -> Self {
        let above = &text[text.floor_char_boundary(name.start.saturating_sub(REACH)).max(zone_start)..name.start];
        let after = &text[name.end..text.floor_char_boundary(name.end + REACH)];
        let (left, right) = (above.rsplit(['\n', '\r']).next(), after.split(['\n', '\r']).next());
        let unread = Self {
            above,
            left: left.unwrap_or_default().trim_start_matches('\u{feff}'),
            right: right.unwrap_or_default(),
            zone,
            format,
            reading: Reading::Loose,
        };
        Self { reading: unread.read(), ..unread }
    }

    /// The start of the path, if it stands alone on its line and the line before ends with `opener`.
    pub(super) fn continuing(&self, opener: &str) -> Option<&'a str> {
        let (earlier, _) = self.above.rsplit_once('\n')?;
        let is_alone = !self.left.trim().contains(' ');
        (is_alone && earlier.trim_end_matches([' ', '\r']).ends_with(opener)).then(|| self.left.trim_start())
    }

    /// What stands before the name, back to the last space or bracket.
    pub(super) fn word(&self) -> &'a str {
        tail(self.left, |character| character.is_whitespace() || "\"'`=,;(<>[{|".contains(character))
    }

    pub(super) fn is_sentence(&self) -> bool {
        let words = self.left.split_whitespace().chain(self.right.split_whitespace());
        words.filter(|word| word.chars().all(char::is_lowercase)).count() >= 2 && !self.left.contains(['(', '=', '!'])
    }

    pub(super) fn is_in_tag(&self) -> bool {
        let inside = self.above.rsplit_once('<').map_or("", |(_, inside)| inside);
        let name = inside.split(char::is_whitespace).next().unwrap_or_default();
        let is_tag = name.starts_with(char::is_alphabetic) && name.len() < inside.len() && inside.contains('=');
        // A `>` inside a quoted attribute or an arrow function does not end the tag.
        is_tag && !inside.split('"').step_by(2).any(|unquoted| unquoted.replace("=>", "").contains('>'))
    }

    /// Inside a tag, a template or braces.
    pub(super) fn is_in_markup(&self) -> bool {
        let is_open = |text: &str| text.matches('{').count() > text.matches('}').count();
        let paragraph = self.above.rsplit("\n\n").next().unwrap_or_default();
        self.is_in_tag()
            || is_in_template(self.above)
            || is_open(self.left)
            || (self.format == Format::Mdx && is_open(paragraph))
    }

    /// A line of a program or a directive in the middle of a page.
    pub(super) fn is_statement(&self) -> bool {
        let paragraph =
            if self.format == Format::Mdx { self.above.rsplit("\n\n").next().unwrap_or_default() } else { "" };
        let starts = ["import ", "export ", "@import ", "} from ", ":::", "!include", "--8<--"];
        starts
            .iter()
            .any(|start| self.left.trim_start().starts_with(start) || paragraph.trim_start().starts_with(start))
    }
}

/// The end of `text`, after the last character that `stops`.
pub(super) fn tail(text: &str, stops: impl Fn(char) -> bool) -> &str {
    text.rsplit(stops).next().unwrap_or(text)
}

/// Whether `text` ends inside a Liquid, Jinja or Hugo tag.
pub(super) fn is_in_template(text: &str) -> bool {
    let opened = text.rfind("{{").max(text.rfind("{%"));
    opened.is_some_and(|start| !text[start..].contains('}') && !text[start..].contains("\n\n"))
}
