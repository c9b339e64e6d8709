//! A link is alive, dead for a fault, or unjudged for a cause.

use serde::{Deserialize, Deserializer, Serialize};

use crate::refs::renderers::{ANY_SITE, RENDERERS};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Health {
    Alive,
    Dead(Fault),
    Unjudged(Unknown),
}

/// Why a link is dead.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Fault {
    Missing,
    Case,
    Backslash,
    /// It is a path on its author's own disk.
    OwnDisk,
    /// The file is there, and this renderer does not publish it where the link leads.
    Unpublished(#[serde(deserialize_with = "renderer_name")] RendererName),
}

/// The alias keeps serde from borrowing the name from what it reads.
type RendererName = &'static str;

fn renderer_name<'de, D: Deserializer<'de>>(stored: D) -> Result<RendererName, D::Error> {
    let name = String::deserialize(stored)?;
    Ok(RENDERERS.iter().map(|renderer| renderer.name).find(|known| *known == name).unwrap_or(ANY_SITE))
}

/// Why a link cannot be judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Unknown {
    Computed,
    Program,
    Example,
    Guess,
    Folder,
    Generated,
    Extended,
    Outside,
    Ignored,
    Submodule,
}

impl Fault {
    /// The word for it in JSON.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Case => "case",
            Self::Backslash => "backslash",
            Self::OwnDisk => "disk",
            Self::Unpublished(_) => "unpublished",
        }
    }

    pub(crate) fn reason(self) -> String {
        match self {
            Self::Missing => "there is no such file".to_owned(),
            Self::Case => "the letter case differs from the file's".to_owned(),
            Self::Backslash => "a backslash works only on Windows".to_owned(),
            Self::OwnDisk => "the path works only on its author's own disk".to_owned(),
            Self::Unpublished(renderer) => format!("the file exists, but {renderer} does not publish it at this path"),
        }
    }
}

impl Unknown {
    /// The word for it in JSON.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Computed => "computed",
            Self::Program => "program",
            Self::Example => "example",
            Self::Guess => "guess",
            Self::Folder => "folder",
            Self::Generated => "generated",
            Self::Extended => "theme",
            Self::Outside => "outside",
            Self::Ignored => "ignored",
            Self::Submodule => "submodule",
        }
    }

    /// It reads well after a count of links.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Computed => "filled in by a template",
            Self::Program => "in a program or data that may not mean a file",
            Self::Example => "in a block that may be an example",
            Self::Guess => "with a file elsewhere that a build may use",
            Self::Folder => "into a folder that a build or a theme may supply",
            Self::Generated => "to a picture that a build may make",
            Self::Extended => "working only if a theme or a plugin helps",
            Self::Outside => "leading out of the repository",
            Self::Ignored => "to a path that Git ignores",
            Self::Submodule => "into a submodule or through a symbolic link",
        }
    }

    /// Whether the link is dead after all, once history shows that its file was in Git and has gone.
    pub(crate) fn yields_to_history(self) -> bool {
        matches!(self, Self::Program | Self::Example | Self::Guess | Self::Folder | Self::Generated | Self::Computed)
    }
}
