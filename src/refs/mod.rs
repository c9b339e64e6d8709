//! Finds, resolves and rewrites references to images. No I/O: text and file lists come from the caller.
//!
//! [`mentions`] finds a name in any spelling, [`extract`] reads the document that it stands in, and [`resolve`] says
//! which file a path means. What none of them understands is a doubt, and holds the image.

mod conventions;
mod extract;
mod families;
mod format;
mod mentions;
mod reference;
mod reroute;
mod resolve;
mod rewrite;
mod sweeps;
#[cfg(test)]
mod tests;
mod written;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use conventions::{Fixed, fixed_name};
pub(crate) use families::{Kinship, kin};
pub(crate) use format::{is_known_text, is_own_output, is_prose, may_mention};
pub(crate) use mentions::{Glob, Scanner, spells_any};
pub(crate) use resolve::{Disk, Files, Tree};
pub(crate) use rewrite::{Edit, Style, rewrite};
pub(crate) use sweeps::{Sweep, sweeps};
pub(crate) use written::{Aim, Written, written, written_at_a_glance};

use crate::base::key::Key;
use crate::base::paths;
use reference::Reference;
use resolve::{Address, Resolution};

/// A place that reaches an image, or may. Those that are proven not to are never reported.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    /// Positions in the scanner's list. A link has one. Mentions of the same many images share their list.
    pub(crate) images: Arc<[usize]>,
    /// The name, in the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) line: usize,
    pub(crate) meaning: Meaning,
}

impl Mention {
    pub(crate) fn link(&self) -> Option<&Link> {
        if let Meaning::Link(link) = &self.meaning { Some(link) } else { None }
    }

    pub(crate) fn cannot_be_rewritten(&mut self, doubt: Doubt) {
        if self.link().is_some() {
            self.meaning = Meaning::Unclear(doubt);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Link(Box<Link>),
    Unclear(Doubt),
    /// It picks the images by their present names.
    Pattern(Arc<Glob>),
}

/// Why a mention cannot be rewritten with confidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Doubt {
    Unplaced,
    Wrapped,
    Ambiguous,
    NoFile,
    OwnAddress,
    Stem,
    Computed,
    TooLarge,
    DamagedEncoding,
    Conflict,
    Filtered,
    ReadOnly,
    /// The page is a symbolic link to a file that is not the workspace's.
    Linked,
}

impl Doubt {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Unplaced => "cannot tell whether this is a reference",
            Self::Wrapped => "the name is wrapped over two lines",
            Self::Ambiguous => "cannot tell which file of this name is meant",
            Self::NoFile => "the path leads to no file, so a build may map it to this one",
            Self::OwnAddress => "an absolute URL may point at it",
            Self::Stem => "its name is used without the extension",
            Self::Computed => "a computed name may reach it",
            Self::TooLarge => "the file is too large to parse",
            Self::DamagedEncoding => "its encoding is damaged",
            Self::Conflict => "it has an unresolved conflict",
            Self::Filtered => "Git stores it through a filter",
            Self::ReadOnly => "its folder is read-only",
            Self::Linked => "it is a symbolic link to a file elsewhere",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// What is written before the name.
    pub(crate) prefix: String,
    /// The name as it is written.
    pub(crate) spelling: String,
    /// For a link that finds its image by name, the folder in which that name has to stay unique.
    pub(crate) scope: Option<String>,
    reference: Reference,
}

impl Link {
    pub(crate) fn style(&self) -> Style {
        self.reference.style
    }

    /// Whether, in `page` and with `prefix` and the name of `image`, it would lead there and nowhere else.
    pub(crate) fn would_lead_to(&self, image: &str, prefix: &str, page: &str, tree: &Tree<'_>) -> bool {
        let (name, Reference { form, bases, .. }) = (paths::name(image), &self.reference);
        let address = Address { prefix, spelling: name, name: Key::of(name), form: *form, bases };
        matches!(tree.resolve(page, &address), Resolution::File { path, .. } if path == image)
    }
}

/// Whether a character can continue a file name, so that a match beside it is part of a longer name.
fn continues_name(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '-')
        || unicode_normalization::char::is_combining_mark(character)
}
