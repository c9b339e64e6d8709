//! A path to an image as a page writes it. Renames, mends and `audit` all work on this one type.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::folded_text::Folded;
use super::link_style::{DoubleHyphen, LinkStyle};
use super::renderers::latex::IMPLIED_EXTENSIONS;
use super::syntax::{Comment, Form, ImageBase, PageBase, Slot};
use crate::base::key::Key;
use crate::base::pattern::patterns;
use crate::base::{RepoPath, paths};
use crate::picture::is_image_path;

/// Addresses that are no paths.
const FOREIGN: [&str; 7] = ["attachment:", "cid:", "data:", "ftp:", "s3:", "gs:", "app:"];
/// Places on somebody's own machine.
const ON_A_DISK: [&str; 9] =
    ["\\\\", "~/Desktop", "~/Documents", "~/Downloads", "~/Pictures", "~/Library", "file:/", "file:\\", "file:~"];

patterns! {
    SCHEME = r"^[A-Za-z][A-Za-z0-9+.-]*:";
}

/// What a page does with a path.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum LinkRole {
    /// Its markup shows or links the file at that very path, so without one the link is dead.
    Markup,
    /// A template, an import or a setting such as `cover:` takes the picture. A build may supply that.
    Input,
    /// It is written as markup or as an input, but in a comment or in a block that may be code.
    Example,
    /// It may only name the path, as a redirect or a script's output does.
    Name,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Reference {
    /// The path without its query, in the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) line: usize,
    /// What is written before the name.
    pub(crate) prefix: String,
    /// The name as it is written.
    pub(crate) spelling: String,
    pub(crate) name: Key,
    pub(crate) style: LinkStyle,
    pub(crate) double_hyphen: DoubleHyphen,
    /// Whether it stands in a table that is read by column.
    pub(crate) is_in_table: bool,
    pub(crate) role: LinkRole,
    /// The kind of comment that it stands in, if any.
    pub(super) comment: Option<Comment>,
    pub(super) slot: Slot,
    /// Whether a relative path counts from the file that it stands in. One in a script, a partial or a template counts from
    /// some page that uses that file, and is right from both only while they share a folder.
    pub(super) counts_from_file: bool,
    /// The address that its page's front matter gives the page.
    pub(super) permalink: Option<String>,
    pub(super) form: Form,
    pub(super) bases: Vec<ImageBase>,
    pub(super) page_base: Option<PageBase>,
}

impl Reference {
    /// Whether it stands in what every renderer takes for a comment.
    pub(crate) fn is_in_comment(&self) -> bool {
        self.comment == Some(Comment::Plain)
    }

    /// A path that has no place in a page, and is only to be resolved.
    pub(super) fn new(prefix: &str, spelling: &str, form: Form, bases: &[ImageBase]) -> Self {
        Self {
            range: 0..0,
            line: 0,
            prefix: prefix.to_owned(),
            spelling: spelling.to_owned(),
            name: Key::of(&Folded::new(spelling).text),
            style: LinkStyle::Raw,
            double_hyphen: DoubleHyphen::Works,
            is_in_table: false,
            permalink: None,
            role: LinkRole::Name,
            comment: None,
            slot: Slot::Unnamed,
            counts_from_file: false,
            form,
            bases: bases.to_vec(),
            page_base: None,
        }
    }

    /// A written path's prefix and its name.
    pub(super) fn cut(path: &str) -> (&str, &str) {
        // A backslash before punctuation or a code point is an escape.
        let is_separator = |(at, mark): &(usize, &str)| {
            let rest = &path[at + 1..];
            let is_code_point =
                rest.starts_with('u') && rest.bytes().skip(1).take_while(u8::is_ascii_hexdigit).count() >= 4;
            *mark != "\\" || (rest.starts_with(char::is_alphanumeric) && !is_code_point)
        };
        let scheme = if path.starts_with("file:") { "file:".len() } else { 0 };
        path.split_at(path.rmatch_indices(['/', '\\', '}']).find(is_separator).map_or(scheme, |(at, _)| at + 1))
    }

    pub(crate) fn text(&self) -> String {
        [self.prefix.as_str(), &self.spelling].concat()
    }

    /// The name of a file or a folder as this link has to spell it. `None` if it cannot.
    pub(crate) fn spell(&self, name: &str) -> Option<String> {
        if self.double_hyphen == DoubleHyphen::Breaks && name.contains("--") {
            return None;
        }
        // A figure that does without its extension goes on doing so.
        let bare = IMPLIED_EXTENSIONS.iter().find_map(|extension| name.strip_suffix(extension));
        match bare {
            Some(stem) if !self.has_extension() && !stem.contains('.') => self.style.spell(stem),
            _ => self.style.spell(name),
        }
    }

    /// This reference as it would be if its page had `path` there instead.
    pub(crate) fn reading(&self, path: &str) -> Self {
        let (prefix, spelling) = Self::cut(path);
        let Self { prefix, spelling, name, .. } = Self::new(prefix, spelling, self.form, &[]);
        Self { prefix, spelling, name, ..self.clone() }
    }

    /// Whether the two are written alike, and so lead to the same file from the same page.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.prefix, &self.spelling, self.form, &self.bases, &self.page_base)
            == (&other.prefix, &other.spelling, other.form, &other.bases, &other.page_base)
    }

    /// The names that its file may have. GitBook keeps `%2F` in a file's name, and links it as it is.
    pub(crate) fn names(&self) -> impl Iterator<Item = Key> {
        let implied = if self.has_extension() { &[][..] } else { &IMPLIED_EXTENSIONS };
        let completed = implied.iter().map(|extension| Key::of(&[self.name.as_str(), extension].concat()));
        let undecoded = self.spelling.contains('%').then(|| Key::of(&self.spelling));
        std::iter::once(self.name.clone()).chain(undecoded).chain(completed)
    }

    /// Whether its extension is written out. Only a figure of LaTeX may do without.
    pub(crate) fn has_extension(&self) -> bool {
        self.form != Form::Figure || is_image_path(self.name.as_str())
    }

    /// The names that the file at a written `path` may have.
    pub(crate) fn names_in(path: &str) -> Vec<Key> {
        Self::new("", Self::cut(path).1, Form::Figure, &[]).names().collect()
    }

    /// Whether it is there to get at the picture, and so has to follow that.
    pub(crate) fn wants_picture(&self) -> bool {
        self.role != LinkRole::Name
    }

    /// Whether it goes neither by name nor from a root, so that it matters in which folder its page is.
    pub(crate) fn is_relative(&self) -> bool {
        !self.prefix.starts_with('/') && (self.form != Form::Wiki || self.prefix.starts_with('.'))
    }

    /// Whether it is a value of some data or program, and no markup.
    pub(crate) fn is_value(&self) -> bool {
        matches!(self.form, Form::Value | Form::Literal)
    }

    /// Whether it is a relative path that a template takes, and so may be read in a way of that template's own.
    pub(crate) fn is_for_a_template(&self) -> bool {
        self.role == LinkRole::Input && self.is_relative() && !self.slot.is_import()
    }

    /// The file that it means if that exists: the one at its path from the page's folder.
    pub(crate) fn beside(&self, page: &str) -> Option<RepoPath> {
        if self.form == Form::Figure { None } else { RepoPath::resolve(paths::folder(page), &self.decoded()) }
    }

    /// Whether a program may put any folder before it.
    pub(super) fn is_partial(&self) -> bool {
        self.form == Form::Literal && self.prefix.len() <= 1
    }

    /// Whether it names a file by its path, in the workspace or on somebody's disk, and is no URL.
    pub(super) fn is_path(&self) -> bool {
        self.is_on_a_disk() || !(self.is_on_the_web() || self.has_scheme())
    }

    /// The prefix without a scheme that only says "a path".
    pub(super) fn local_prefix(&self) -> &str {
        let relative = self.prefix.strip_prefix("file://").or(self.prefix.strip_prefix("file:"));
        let relative = relative.filter(|rest| !rest.starts_with(['/', '\\', '~']) && !rest.starts_with("localhost/"));
        relative.or(self.prefix.strip_prefix("pathname://")).unwrap_or(&self.prefix)
    }

    /// Whether it starts like `data:` or `C:\`, and so counts from no folder of the workspace.
    pub(super) fn is_foreign(&self) -> bool {
        self.is_on_a_disk() || FOREIGN.iter().any(|start| self.local_prefix().starts_with(start))
    }

    /// Whether its start shows that it is a whole path on a disk. `/home/a.png` may also be a path in a site.
    pub(super) fn is_on_a_disk(&self) -> bool {
        let prefix = self.local_prefix();
        let has_drive = matches!(prefix.trim_start_matches('/').as_bytes(), [letter, b':', b'/' | b'\\' | b'%', ..] if letter.is_ascii_alphabetic());
        has_drive || ON_A_DISK.iter().any(|start| prefix.starts_with(start))
    }

    /// Whether it starts like `attachment:`, `zotero:` or another component in Antora, and so is no path.
    fn has_scheme(&self) -> bool {
        SCHEME.is_match(&[self.local_prefix(), &self.spelling].concat())
    }

    pub(super) fn is_on_the_web(&self) -> bool {
        let scheme = self.prefix.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
        self.prefix.starts_with("//") || matches!(scheme.as_deref(), Some("http" | "https"))
    }

    /// Whether the name starts where the prefix ends, and is not the end of a longer one.
    pub(super) fn is_whole(&self) -> bool {
        let prefix = self.local_prefix();
        let is_encoded = ["%2f", "%5c"].iter().any(|slash| prefix.to_ascii_lowercase().ends_with(slash));
        prefix.is_empty()
            || prefix.ends_with(['/', '\\', '}', '>'])
            || is_encoded
            || (self.is_on_the_web() && prefix.ends_with('='))
    }

    /// The whole path as a file system would have it.
    pub(super) fn decoded(&self) -> String {
        percent_encoding::percent_decode_str(&format!("{}{}", self.local_prefix(), self.spelling))
            .decode_utf8_lossy()
            .into_owned()
    }
}
