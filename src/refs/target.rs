//! Reads the path around a name from the punctuation on either side of it.

use std::ops::Range;

use super::Style;
use super::format::Format;
use super::zones::Zone;

/// How far a path or a tag is followed from the name.
const REACH: usize = 2048;
/// Keys and attributes whose value is read by people.
const WORDING: [&str; 8] = ["alt", "title", "caption", "label", "aria-label", "download", "description", "summary"];

/// The syntax that a path stands in, which decides how far it is trusted and where it is looked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// A Markdown link, a CSS `url()` or a directive: relative to its file.
    Link,
    /// An HTML attribute: relative to the page's address, which may differ from its file.
    Attribute,
    /// An Obsidian link: a name within a vault.
    Wiki,
    /// A value in data or a template: relative to its file or to a folder above.
    Value,
    /// A string in a program: anything may be joined to it.
    Literal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading<'a> {
    /// Prose, a title or an example.
    Words,
    /// Something else that might be a path.
    Loose,
    Path(Target<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Target<'a> {
    /// What is written between the start of the path and the name.
    pub(super) prefix: &'a str,
    pub(super) form: Form,
    pub(super) style: Style,
    /// The attribute or key that it is the value of.
    pub(super) key: &'a str,
}

/// A name and what stands around it.
pub(super) struct Surroundings<'a> {
    /// Before the name, over several lines.
    above: &'a str,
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

    fn read(&self) -> Reading<'a> {
        match self.zone {
            Zone::Inert => Reading::Words,
            Zone::Diagram => Reading::Loose,
            Zone::Destination { bracketed, .. } => {
                path(self.left, Form::Link, if bracketed { Style::Bracketed } else { Style::Url }, "")
            }
            Zone::Text | Zone::Data | Zone::Code => {
                let readers = [
                    Self::wiki,
                    Self::markdown,
                    Self::css,
                    Self::web_address,
                    Self::quoted,
                    Self::directive,
                    Self::value,
                ];
                readers.iter().find_map(|reader| reader(self)).unwrap_or_else(|| self.bare())
            }
        }
    }

    /// `![[path|alias]]`
    fn wiki(&self) -> Option<Reading<'a>> {
        let inside = self.left.rsplit_once("[[")?.1;
        if inside.contains([']', '"'])
            || inside.starts_with(['\'', ' ']) && self.zone == Zone::Code
            || !self.right.contains("]]")
        {
            return None;
        }
        Some(if inside.contains('|') { Reading::Words } else { path(inside.trim_start(), Form::Wiki, Style::Raw, "") })
    }

    /// `[text](path "title")` and `[label]: path`, where CommonMark does not see them.
    fn markdown(&self) -> Option<Reading<'a>> {
        let inline = self.left.rsplit_once("](").map(|(_, inside)| inside).filter(|inside| is_unclosed(inside));
        let label = self
            .left
            .trim_start_matches([' ', '\t', '>', '"'])
            .strip_prefix('[')
            .filter(|label| !label.starts_with('^'));
        let defined = label.and_then(|label| label.split_once(']')).and_then(|(_, rest)| rest.strip_prefix(':'));
        let inside = inline.or(defined)?.trim_start();
        if is_in_template(inside) || inside.starts_with(['"', '\'']) {
            return None;
        }
        let after_templates = inside.rsplit('}').next().unwrap_or(inside);
        Some(match inside.strip_prefix('<') {
            _ if [" \"", " '", " \\\""].iter().any(|title| after_templates.contains(title)) => Reading::Words,
            Some(inside) if !inside.starts_with(['%', '?']) => path(inside, Form::Link, Style::Bracketed, ""),
            _ => path(inside, Form::Link, Style::Url, ""),
        })
    }

    /// `url(path)`
    fn css(&self) -> Option<Reading<'a>> {
        let (before, inside) = self.left.rsplit_once("url(").filter(|(_, inside)| is_unclosed(inside))?;
        let inside = inside.trim_start().trim_start_matches("&quot;").trim_start_matches(['\\', '"', '\'']);
        let form = if self.zone == Zone::Text { Form::Attribute } else { Form::Link };
        (!before.ends_with(char::is_alphanumeric) && !inside.contains(['"', '\'']))
            .then(|| path(inside, form, Style::Url, ""))
    }

    /// An absolute URL, wherever it stands.
    fn web_address(&self) -> Option<Reading<'a>> {
        let word = tail(self.left, |character| character.is_whitespace() || "\"'<>`".contains(character));
        let start = word.rfind("https://").max(word.rfind("http://"))?;
        Some(path(&word[start..], Form::Link, Style::Url, ""))
    }

    /// `key="path"`, `"key": "path"` and any other string.
    fn quoted(&self) -> Option<Reading<'a>> {
        let end = self.right.find(['"', '\'', '`'])?;
        let (before, inside) = self.left.rsplit_once(&self.right[end..=end])?;
        let (before, rest) = (before.trim_end_matches('\\').trim_end(), self.right[..end].trim_end_matches('\\'));
        let key = key_before(before);
        if WORDING.iter().any(|wording| key.eq_ignore_ascii_case(wording))
            && (before.ends_with('=') || self.zone == Zone::Data)
        {
            return Some(Reading::Words);
        }
        if key.to_ascii_lowercase().ends_with("srcset") {
            return Some(path(
                tail(inside, |character| character == ',').trim_start(),
                Form::Attribute,
                Style::Url,
                key,
            ));
        }
        if !(rest.is_empty() || rest.starts_with(['?', '#'])) {
            return None;
        }
        // A notebook keeps pasted images inside itself, under their names.
        if self.format == Format::Notebook && self.right[end + 1..].trim_start().starts_with(':') {
            return Some(Reading::Words);
        }
        let is_call = before.strip_suffix('(').is_some_and(|name| name.ends_with(char::is_alphanumeric));
        let (form, style) = match self.zone {
            _ if self.is_in_tag() && before.ends_with('=') && !is_in_template(self.above) => {
                (Form::Attribute, Style::Url)
            }
            Zone::Code => (Form::Literal, Style::Raw),
            Zone::Text if !(is_call || before.ends_with('=') || self.is_in_markup() || self.is_statement()) => {
                return None;
            }
            _ => (Form::Value, Style::Raw),
        };
        Some(path(inside, form, style, key))
    }

    /// `.. image:: path`, `:::{figure} path`, `image::path[]`, `:option: path` and `` `text <path>`_ ``.
    fn directive(&self) -> Option<Reading<'a>> {
        let line = self.left.trim_start_matches([' ', '\t', '>', '*', '-']);
        let after = |separator: &str| line.split_once(separator).map(|(_, rest)| rest.trim_start());
        let option = line
            .strip_prefix(':')
            .and_then(|rest| rest.split_once(": "))
            .filter(|(name, _)| !name.contains([' ', '`']));
        let inside = match (self.format, option) {
            _ if self.zone != Zone::Text => return None,
            (_, Some((name, _))) if WORDING.contains(&name) => return Some(Reading::Words),
            (_, Some((name, inside))) => return Some(path(inside.trim_start(), Form::Value, Style::Word, name)),
            _ if line.contains(".. ") && line.contains(":: ") => after(":: ")?,
            _ if line.starts_with(".. _") => after(": ")?,
            _ if line.starts_with([':', '`', '~'])
                && line.trim_start_matches([':', '`', '~', ' ']).starts_with('{') =>
            {
                after("}")?
            }
            (Format::AsciiDoc, _) => {
                let macros = ["image:", "link:", "link=", "poster="]
                    .iter()
                    .filter_map(|name| Some(line.rfind(name)? + name.len()));
                Some(line[macros.max()?..].trim_start_matches(':')).filter(|inside| !inside.contains(['[', ']']))?
            }
            _ if self.right.starts_with(">`") => line.rsplit_once('<')?.1,
            _ if self.right.starts_with('`') => line.rsplit_once(":download:`")?.1,
            _ => return None,
        };
        Some(path(inside, Form::Link, Style::Word, "image"))
    }

    /// `key: path`, `- path`, `key = path`, `[path, path]` and `<key>path</key>`, without quotes.
    fn value(&self) -> Option<Reading<'a>> {
        let rest = self.right.trim_start();
        if self.zone != Zone::Data || !(rest.is_empty() || rest.starts_with([',', ']', '}', '#', '?', '<'])) {
            return None;
        }
        let line = self.left.trim_start().trim_start_matches("- ");
        let starts =
            [": ", "=", "[", ", ", ">"].iter().filter_map(|separator| Some(line.rfind(separator)? + separator.len()));
        let (before, inside) = line.split_at(starts.max().unwrap_or(0));
        let key = key_before(before.trim_end());
        if line.starts_with(['#', ';'])
            || line.contains(" # ")
            || WORDING.iter().any(|wording| key.eq_ignore_ascii_case(wording))
        {
            return Some(Reading::Words);
        }
        Some(path(inside.trim_start(), Form::Value, Style::Raw, key))
    }

    /// A word that no syntax marks off.
    fn bare(&self) -> Reading<'a> {
        let word = self.word();
        let before = &self.left[..self.left.len() - word.len()];
        let key = key_before(before.trim_end());
        match self.zone {
            _ if before.ends_with('{') && before.contains("\\includegraphics") => {
                path(word, Form::Value, Style::Word, "image")
            }
            Zone::Text if WORDING.contains(&key) => Reading::Words,
            Zone::Text if self.is_in_tag() => path(word, Form::Attribute, Style::Url, key),
            // A shortcode's quoted argument that is more than a path is a caption.
            Zone::Text if is_in_template(self.above) && self.left.matches('"').count() % 2 == 1 => Reading::Loose,
            Zone::Text if is_in_template(self.above) => path(word, Form::Value, Style::Word, key),
            Zone::Text if self.is_in_markup() || (self.is_statement() && before.contains(['"', '\'', ':'])) => {
                Reading::Loose
            }
            // A text file may be a list of files or a build script. A sentence is neither.
            Zone::Text if self.format == Format::PlainText && (word.contains('/') || !self.is_sentence()) => {
                Reading::Loose
            }
            Zone::Text => Reading::Words,
            _ if self.format == Format::Css && self.left.contains("/*") => Reading::Words,
            _ if self.format == Format::Notebook && (self.left.ends_with('[') || self.is_sentence()) => Reading::Words,
            _ => Reading::Loose,
        }
    }

    /// What stands before the name, back to the last space or bracket.
    pub(super) fn word(&self) -> &'a str {
        tail(self.left, |character| character.is_whitespace() || "\"'`=,;(<>[{|".contains(character))
    }

    fn is_sentence(&self) -> bool {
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
    fn is_in_markup(&self) -> bool {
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

fn path<'a>(prefix: &'a str, form: Form, style: Style, key: &'a str) -> Reading<'a> {
    Reading::Path(Target { prefix, form, style, key })
}

/// The end of `text`, after the last character that `stops`.
fn tail(text: &str, stops: impl Fn(char) -> bool) -> &str {
    text.rsplit(stops).next().unwrap_or(text)
}

/// Whether the parenthesis that was opened just before `inside` is still open at its end.
fn is_unclosed(inside: &str) -> bool {
    let step = |depth: usize, byte: u8| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => Some(depth),
    };
    inside.bytes().try_fold(0, step).is_some()
}

/// Whether `text` ends inside a Liquid, Jinja or Hugo tag.
fn is_in_template(text: &str) -> bool {
    let opened = text.rfind("{{").max(text.rfind("{%"));
    opened.is_some_and(|start| !text[start..].contains('}') && !text[start..].contains("\n\n"))
}

/// `src` in `src=`, `src={`, `"src":` and `src:`.
fn key_before(text: &str) -> &str {
    let key = text
        .trim_end_matches('{')
        .strip_suffix(['=', ':'])
        .unwrap_or_default()
        .trim_end_matches([' ', '"', '\'', '\\']);
    tail(key, |character| !super::continues_name(character))
}
