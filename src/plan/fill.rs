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
    #[serde(rename = "changes")]
    pub(super) replacements: Vec<Vec<Option<Replacement>>>,
    /// Whether it is to be taken back.
    pub(crate) is_reversed: bool,
}

/// A piece of an image's markup, before and after.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Replacement {
    pub(super) was: String,
    pub(super) written: String,
    /// The alt text in `was`.
    pub(super) placeholder: String,
}

/// Which replacement is to be taken back at which place of a page.
pub(super) enum Replacements<'a> {
    /// One for each place.
    InOrder(&'a [Option<Replacement>]),
    /// Places have come or gone since, so each gets the first of these that fits its syntax.
    AnyOf(Vec<&'a Replacement>),
}

impl Fill {
    pub(crate) fn new(page: &RepoPath, image: &RepoPath, description: &Description) -> Self {
        let (page, image, description) = (page.clone(), image.clone(), description.clone());
        Self { page, image, description, replacements: Vec::new(), is_reversed: false }
    }

    /// The fill that takes this one back. `moved` gives a file's path after the run.
    pub(super) fn inverse(&self, moved: impl Fn(&RepoPath) -> RepoPath) -> Self {
        Self { image: moved(&self.image), is_reversed: !self.is_reversed, ..self.clone() }
    }

    /// Whether an image's `markup` has the description as this fill writes it.
    pub(super) fn is_in(&self, markup: &str) -> bool {
        self.replacements.iter().flatten().flatten().any(|replacement| markup.contains(&replacement.written))
    }

    /// What was changed in a copy in which `count` places have the description.
    pub(super) fn replacements_for(&self, count: usize) -> Replacements<'_> {
        if let Some(fitting) = self.replacements.iter().find(|replacements| replacements.len() == count) {
            return Replacements::InOrder(fitting);
        }
        // If one place had the description from its author, it is no longer known which. Then none is taken back.
        let all: Option<Vec<&Replacement>> = self.replacements.iter().flatten().map(Option::as_ref).collect();
        let mut all = all.unwrap_or_default();
        all.sort_by_key(|replacement| (std::cmp::Reverse(replacement.written.len()), replacement.was.len()));
        all.dedup();
        Replacements::AnyOf(all)
    }
}
