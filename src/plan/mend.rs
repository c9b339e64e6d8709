//! A link that has to change although its picture does not move in this run: it is stale, or its page moves.
//!
//! No scan for a moved image finds such a link again, so the journal has its text and the picture that it is to show.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::base::RepoPath;
use crate::refs::Reference;
use crate::workspace::{Location, Page};

/// The change of one such link. A page has one for each, in the order of the links. The paths are those before the run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mend {
    pub(crate) page: RepoPath,
    pub(crate) stale: String,
    pub(crate) fresh: String,
    /// The picture that the link is to show.
    pub(crate) image: RepoPath,
    /// The file that the stale text leads to, if it is not dead.
    #[serde(default)]
    pub(crate) shows: Option<RepoPath>,
    /// Whether the link is sound, and changes because the run moves its page.
    #[serde(default)]
    pub(super) follows_page: bool,
    /// Whether it is then a link of the staged copy, which differs from the work tree's and has a row of links of its own.
    #[serde(default)]
    pub(super) is_staged_alone: bool,
    /// For each copy of the page, which of the links that read `fresh` afterwards were mended.
    pub(super) marks: Vec<Vec<bool>>,
    /// Whether it is to be taken back.
    pub(super) is_reversed: bool,
}

impl Mend {
    pub(crate) fn new(page: &RepoPath, stale: String, fresh: String, image: &str, shows: Option<&str>) -> Self {
        let (page, image, shows) = (page.clone(), RepoPath::listed(image), shows.map(RepoPath::listed));
        Self {
            page,
            stale,
            fresh,
            image,
            shows,
            follows_page: false,
            is_staged_alone: false,
            marks: Vec::new(),
            is_reversed: false,
        }
    }

    /// The mend that takes this one back. `moved` gives a file's path after the run.
    pub(super) fn inverse(&self, moved: impl Fn(&RepoPath) -> RepoPath) -> Self {
        let (page, image, shows) = (moved(&self.page), moved(&self.image), self.shows.as_ref().map(&moved));
        let mut inverse = Self { page, image, shows, ..self.clone() };
        if self.follows_page {
            std::mem::swap(&mut inverse.stale, &mut inverse.fresh);
        } else {
            inverse.is_reversed = !self.is_reversed;
        }
        inverse
    }

    /// What a link reads that this mend is for.
    pub(super) fn sought(&self) -> &str {
        if self.is_reversed { &self.fresh } else { &self.stale }
    }

    /// Which of the `count` links that read `fresh` in one copy were mended.
    pub(super) fn marks_for(&self, count: usize) -> &[bool] {
        self.marks.iter().find(|marks| marks.len() == count).or(self.marks.first()).map_or(&[], Vec::as_slice)
    }
}

/// Whether, of all the links that read one of the `sought` texts, a copy has just those and in that order.
///
/// One link's new text can be another's old one: a page that moves down turns `a.png` into `../a.png`, and `../a.png` into
/// `../../a.png`. Only the whole row of links tells whether such a copy has been changed already.
pub(crate) fn has_row<'a>(references: impl Iterator<Item = &'a Reference>, sought: &[&str]) -> bool {
    let texts: HashSet<&str> = sought.iter().copied().collect();
    references.map(Reference::text).filter(|text| texts.contains(text.as_str())).eq(sought.iter().copied())
}

/// Those of a page's `mends` that are for this copy: its own if it had any, and else the other copy's.
pub(super) fn for_copy<'m>(mends: &[&'m Mend], copy: &Page) -> Vec<&'m Mend> {
    let is_staged_alone = !copy.locations.contains(&Location::Disk);
    let own: Vec<&Mend> =
        mends.iter().copied().filter(|mend| !mend.follows_page || mend.is_staged_alone == is_staged_alone).collect();
    if own.is_empty() { mends.to_vec() } else { own }
}
