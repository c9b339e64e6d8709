//! The places in a document whose syntax can hold a path.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::LinkStyle;

/// A stretch of text that may be a path. Most are something else, since every string of a program is one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PathSpan {
    /// The path, with any query or fragment.
    pub(super) span: Range<usize>,
    pub(super) form: Form,
    pub(super) style: LinkStyle,
    pub(super) slot: Slot,
    /// Where the tag starts that it is an argument of.
    pub(super) tag: Option<usize>,
    /// The folders that the document says its images are in.
    pub(super) bases: Vec<ImageBase>,
}

impl PathSpan {
    pub(super) fn new(span: Range<usize>, form: Form, style: LinkStyle) -> Self {
        Self { span, form, style, slot: Slot::Unnamed, tag: None, bases: Vec::new() }
    }

    pub(super) fn in_slot(self, slot: Slot) -> Self {
        Self { slot, ..self }
    }
}

/// The syntax that a path stands in, which decides how far it is trusted and where it is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Form {
    /// A Markdown link, a CSS `url()` or a directive: relative to its file.
    Link,
    /// An HTML attribute: relative to the page's address, which may differ from its file.
    Attribute,
    /// An Obsidian link: a name within a vault.
    Wiki,
    /// A figure in AsciiDoc or LaTeX: relative to a folder that this document, or one that includes it, declares.
    Figure,
    /// A value in data or a template: relative to its file or to a folder above.
    Value,
    /// A string in a program: anything may be joined to it.
    Literal,
}

/// What a path is given to. Names are in lower case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Slot {
    Unnamed,
    /// Syntax that shows an image.
    Embed,
    /// An attribute or a key.
    Key(String),
    /// A function, a macro or a template's tag.
    Call(String),
}

impl Slot {
    pub(super) fn key(name: &str) -> Self {
        if name.is_empty() { Self::Unnamed } else { Self::Key(name.to_ascii_lowercase()) }
    }

    pub(super) fn call(name: &str) -> Self {
        Self::Call(name.to_ascii_lowercase())
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Self::Unnamed | Self::Embed => "",
            Self::Key(name) | Self::Call(name) => name,
        }
    }

    pub(super) fn is_import(&self) -> bool {
        ["import", "require"].contains(&self.name())
    }

    /// Whether its value is read by people.
    pub(super) fn is_wording(&self) -> bool {
        const WORDING: &[&str] = &[
            "alt",
            "title",
            "caption",
            "label",
            "aria-label",
            "download",
            "description",
            "summary",
            "placeholder",
            "fig-alt",
            "fig-cap",
            "sodipodi:docname",
            "inkscape:export-filename",
        ];
        matches!(self, Self::Key(name) if WORDING.contains(&name.as_str()))
    }

    /// Whether it is given a place to write to, or an address to answer at.
    pub(super) fn takes_destination(&self) -> bool {
        const PARTS: [&str; 9] =
            ["output", "outfile", "save", "write", "export", "dest", "redirect", "alias", "permalink"];
        PARTS.iter().any(|part| self.name().contains(part))
    }

    pub(super) fn takes_image(&self) -> bool {
        const PARTS: &[&str] = &[
            "src",
            "image",
            "img",
            "icon",
            "logo",
            "cover",
            "thumb",
            "banner",
            "photo",
            "picture",
            "hero",
            "avatar",
            "background",
            "poster",
            "graphic",
        ];
        *self == Self::Embed || PARTS.iter().any(|part| self.name().contains(part))
    }
}

/// A folder that a figure's path counts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum ImageBase {
    /// As `:imagesdir:` or `\graphicspath` writes it.
    Declared(String),
    /// A family's folder in one of Antora's modules: the one of this name, or else that of the page, wherever that moves.
    InModule { module: Option<String>, family: String },
}

/// A folder that a page says its paths start in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct PageBase {
    /// As the page writes it, with a `/` at its end.
    pub(super) folder: String,
    pub(super) of: BaseOf,
}

/// The paths that a [`PageBase`] is put before.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum BaseOf {
    /// Those of markup that have no leading `/`.
    RelativeLinks,
    /// Those that show a picture.
    Pictures,
    /// Those of markup that have a leading `/`, and only while the page is being written.
    RootInEditor,
}

impl PageBase {
    pub(super) fn new(folder: &str, of: BaseOf) -> Self {
        Self { folder: format!("{}/", folder.trim_end_matches('/')), of }
    }

    /// Whether it is put before the path at `path_span`, which starts with `prefix`.
    pub(super) fn applies(&self, path_span: &PathSpan, prefix: &str) -> bool {
        let is_markup = matches!(path_span.form, Form::Link | Form::Attribute);
        let is_plain = !prefix.contains([':', '{', '<']) && !prefix.starts_with("//");
        is_plain
            && match self.of {
                BaseOf::RelativeLinks => is_markup && !prefix.starts_with('/'),
                BaseOf::Pictures => path_span.slot.takes_image() || ["path", "lqip"].contains(&path_span.slot.name()),
                BaseOf::RootInEditor => is_markup && prefix.starts_with('/'),
            }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Comment {
    /// One that every renderer hides.
    Plain,
    /// Obsidian's `%% … %%` or MyST's `% …`, which other renderers of Markdown show.
    Percent,
}
