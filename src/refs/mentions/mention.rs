//! What a name that was found means.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::glob::Glob;
use super::image_list::ImageList;
use crate::refs::reference::Reference;
use crate::refs::resolve::Match;

/// A place that reaches an image, or may. Those that are proven not to are never reported.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mention {
    /// A link has exactly one.
    pub(crate) images: ImageList,
    /// The name, in the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) line: usize,
    pub(crate) meaning: Meaning,
    /// Whether it is a stem or a pattern with no folder of its images before it, as the `button` in `create("button")` is.
    /// It may depend on their names, but says nothing about where they are.
    pub(crate) is_placeless: bool,
}

impl Mention {
    /// One whose line is yet to be counted.
    pub(super) fn new(images: ImageList, range: Range<usize>, meaning: Meaning) -> Self {
        Self { images, range, line: 0, meaning, is_placeless: false }
    }

    pub(crate) fn link(&self) -> Option<&Reference> {
        if let Meaning::Link { reference, .. } = &self.meaning { Some(reference) } else { None }
    }

    pub(crate) fn scope(&self) -> Option<&String> {
        if let Meaning::Link { scope, .. } = &self.meaning { scope.as_ref() } else { None }
    }

    pub(crate) fn cannot_be_rewritten(&mut self, doubt: Doubt) {
        if self.link().is_some() {
            self.meaning = Meaning::Unclear(doubt);
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Meaning {
    /// One that finds its image by name has a scope: the folder in which that name has to stay unique.
    Link {
        reference: Box<Reference>,
        matched: Match,
        scope: Option<String>,
    },
    Unclear(Doubt),
    /// It picks the images by their present names.
    Pattern(Arc<Glob>),
}

/// Why a mention cannot be rewritten with confidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Doubt {
    Unplaced,
    Wrapped,
    InTable,
    Ambiguous,
    Included,
    NoFile,
    OwnAddress,
    Stem,
    /// Its path stands in an example or in prose. That is a faint mention.
    Example,
    Computed,
    /// Little of it is written out: the folder and the extension, or only its start.
    VaguelyComputed,
    TooLarge,
    DamagedEncoding,
    Conflict,
    Filtered,
    ReadOnly,
    /// The page is a symbolic link to a file that is not the workspace's.
    Linked,
}

impl Doubt {
    /// Whether it is about the page, which cannot be rewritten, and not about the mention.
    pub(crate) fn is_obstacle(self) -> bool {
        matches!(
            self,
            Self::TooLarge | Self::DamagedEncoding | Self::Conflict | Self::Filtered | Self::ReadOnly | Self::Linked
        )
    }

    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Unplaced => "cannot tell whether this is a reference",
            Self::Wrapped => "the name is wrapped over two lines",
            Self::InTable => {
                "this table has tabs, combining marks or another table in it, so its columns cannot be kept in line"
            }
            Self::Ambiguous => "cannot tell which file of this name is meant",
            Self::Included => "a page that includes this one shows another file for the same link",
            Self::NoFile => "the path leads to no file, but a site's build may turn it into this one",
            Self::OwnAddress => "an absolute URL may point at it",
            Self::Stem => "its name stands here without the extension, which may be a reference",
            Self::Example => "an example or a sentence mentions its file name",
            Self::Computed | Self::VaguelyComputed => "a name that is put together here may be this image's",
            Self::TooLarge => "the file is too large to parse",
            Self::DamagedEncoding => "its encoding is damaged",
            Self::Conflict => "it has an unresolved conflict",
            Self::Filtered => "Git stores it through a filter",
            Self::ReadOnly => "its folder is read-only",
            Self::Linked => "it is a symbolic link to a file elsewhere",
        }
    }
}
