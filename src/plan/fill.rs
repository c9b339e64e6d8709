//! Alt text that a run writes, as its journal keeps it.

use serde::{Deserialize, Serialize};

use crate::base::RepoPath;
use crate::base::description::Description;

/// A description for the places where one page shows one image without alt text. The paths are those before the run.
///
/// It names no place, so it can be made again in a page that has changed: a place that has its text lacks none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fill {
    pub(crate) page: RepoPath,
    pub(crate) image: RepoPath,
    pub(super) description: Description,
    /// For each copy of the page, the places that have the description afterwards, in order. One that had it already is
    /// `None`, and stays when the fill is taken back.
    pub(super) changes: Vec<Vec<Option<Change>>>,
    /// Whether it is to be taken back.
    pub(crate) is_reversed: bool,
}

/// A piece of an image's markup, before and after.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Change {
    pub(super) was: String,
    pub(super) written: String,
    /// The alt text in `was`.
    pub(super) placeholder: String,
}

pub(super) enum Changes<'a> {
    /// One for each place.
    InOrder(&'a [Option<Change>]),
    /// Places have come or gone since, so each gets the first of these that fits its syntax.
    AnyOf(Vec<&'a Change>),
}

impl Fill {
    pub(crate) fn new(page: &RepoPath, image: &RepoPath, description: &Description) -> Self {
        let (page, image, description) = (page.clone(), image.clone(), description.clone());
        Self { page, image, description, changes: Vec::new(), is_reversed: false }
    }

    /// The fill that takes this one back. `moved` gives a file's path after the run.
    pub(super) fn inverse(&self, moved: impl Fn(&RepoPath) -> RepoPath) -> Self {
        Self { image: moved(&self.image), is_reversed: !self.is_reversed, ..self.clone() }
    }

    /// Whether an image's `markup` has the description as this fill writes it.
    pub(super) fn is_in(&self, markup: &str) -> bool {
        self.changes.iter().flatten().flatten().any(|change| markup.contains(&change.written))
    }

    /// What was changed in a copy in which `count` places have the description.
    pub(super) fn changes_for(&self, count: usize) -> Changes<'_> {
        if let Some(fitting) = self.changes.iter().find(|changes| changes.len() == count) {
            return Changes::InOrder(fitting);
        }
        // It is no longer known which of them has the author's own words, if one has.
        let all: Option<Vec<&Change>> = self.changes.iter().flatten().map(Option::as_ref).collect();
        let mut all = all.unwrap_or_default();
        all.sort_by_key(|change| (std::cmp::Reverse(change.written.len()), change.was.len()));
        all.dedup();
        Changes::AnyOf(all)
    }
}
