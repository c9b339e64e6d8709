//! Reads the path around a name from the punctuation on either side of it.

use super::Style;
use super::format::Format;
use super::surroundings::{Surroundings, is_in_template, tail};
use super::zones::Zone;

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

impl<'a> Surroundings<'a> {
    pub(super) fn read(&self) -> Reading<'a> {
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
        let inline = self
            .left
            .rsplit_once("](")
            .filter(|(text, inside)| !text.ends_with('\\') && is_unclosed(inside))
            .map(|(_, inside)| inside);
        let label = self
            .left
            .trim_start_matches([' ', '\t', '>', '"'])
            .strip_prefix('[')
            .filter(|label| !label.starts_with('^'));
        let defined = label.and_then(|label| label.split_once(']')).and_then(|(_, rest)| rest.strip_prefix(':'));
        let inside = inline.or(defined).or(self.continuing("]:"))?.trim_start();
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
        if self.is_wording(key, inside) && (before.ends_with('=') || self.zone == Zone::Data) {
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
            // In a table, a name of another length would push the next column out of line.
            (Format::Rst, _)
                if (line.contains("image::") || line.contains("figure::"))
                    && !self.right.trim().is_empty()
                    && !self.right.starts_with('.') =>
            {
                return Some(Reading::Loose);
            }
            (Format::Rst, _) if line.starts_with('|') && self.right.trim_end().ends_with('|') && line.contains('<') => {
                return Some(Reading::Loose);
            }
            _ if line.contains(".. ") && line.contains(":: ") => after(":: ")?,
            (Format::Rst, _) if self.continuing("::").is_some() => line,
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
        // Slide decks have front matter between slides, and notes have `key:: value` fields.
        let field = self.left.split_once(": ").map(|(key, _)| key.trim_end_matches(':'));
        let is_field = rest.is_empty()
            && field.is_some_and(|key| key.starts_with(char::is_lowercase) && key.chars().all(super::continues_name));
        let is_data = self.zone == Zone::Data
            || (is_field && self.format == Format::Markdown && self.left.matches(' ').count() == 1);
        if !is_data || !(rest.is_empty() || rest.starts_with([',', ']', '}', '#', '?', '<'])) {
            return None;
        }
        let line = self.left.trim_start().trim_start_matches("- ");
        let starts =
            [": ", "=", "[", ", ", ">"].iter().filter_map(|separator| Some(line.rfind(separator)? + separator.len()));
        let (before, inside) = line.split_at(starts.max().unwrap_or(0));
        let key = key_before(before.trim_end());
        if line.starts_with(['#', ';']) || line.contains(" # ") || self.is_wording(key, inside) {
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
            Zone::Text if before.ends_with('=') => Reading::Loose,
            Zone::Text => Reading::Words,
            _ if self.format == Format::Css && self.left.contains("/*") => Reading::Words,
            _ if self.format == Format::Notebook && (self.left.ends_with('[') || self.is_sentence()) => Reading::Words,
            _ => Reading::Loose,
        }
    }

    /// Whether the value of `key` is for people. In data, a plain path is a path under any key.
    fn is_wording(&self, key: &str, prefix: &str) -> bool {
        let is_plain_path = self.zone == Zone::Data && prefix.contains('/') && !prefix.trim().contains(' ');
        WORDING.iter().any(|wording| key.eq_ignore_ascii_case(wording)) && !is_plain_path
    }
}

fn path<'a>(prefix: &'a str, form: Form, style: Style, key: &'a str) -> Reading<'a> {
    Reading::Path(Target { prefix, form, style, key })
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

/// `src` in `src=`, `src={`, `"src":` and `src:`.
fn key_before(text: &str) -> &str {
    let key = text
        .trim_end_matches('{')
        .strip_suffix(['=', ':'])
        .unwrap_or_default()
        .trim_end_matches([' ', '"', '\'', '\\']);
    tail(key, |character| !super::continues_name(character))
}
