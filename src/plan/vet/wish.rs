//! What is asked of the gate.

use crate::base::{RepoPath, paths};
use crate::naming::convention::FramedStem;

/// Who asks for the moves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RunKind {
    /// A run that took the images from Git.
    Selected,
    /// A person who pointed at them, which vouches for those that nothing references.
    HandPicked,
    /// `undo`, which gives back the names that platforms, settings and Git's rules knew.
    Undo,
}

/// A name that a namer gave, as the project's convention writes and places it.
#[derive(Clone, Default)]
pub(crate) struct Destination {
    /// `None` for the folder that the image lies in.
    pub(crate) folder: Option<RepoPath>,
    pub(crate) stem: FramedStem,
}

impl Destination {
    /// The folder for the image that is now at `path`.
    pub(crate) fn folder_for<'a>(&'a self, path: &'a str) -> &'a str {
        self.folder.as_deref().unwrap_or(paths::folder(path))
    }
}

/// Where a file is to go.
pub(crate) enum Target {
    /// There, respelled if need be, and with a number after a clash.
    Named(Destination),
    /// Exactly this path.
    Path(RepoPath),
    /// This path, because the folder around it moves with all that is in it.
    WithFolder(RepoPath),
}

impl Target {
    pub(crate) fn path(&self) -> Option<&RepoPath> {
        match self {
            Self::Named(_) => None,
            Self::Path(path) | Self::WithFolder(path) => Some(path),
        }
    }
}

/// A move that somebody would like.
pub(crate) struct Wish {
    /// The number in the findings of the image, or of the page or other file that a person moves.
    pub(crate) image: usize,
    pub(crate) target: Target,
}

impl Wish {
    pub(crate) fn is_with_folder(&self) -> bool {
        matches!(self.target, Target::WithFolder(_))
    }
}
