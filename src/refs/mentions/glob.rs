//! A pattern that picks images by their names.

use globset::{GlobBuilder, GlobMatcher};
use serde::{Deserialize, Serialize};

use crate::refs::version_marks::SEPARATORS;

/// The last part of a pattern: `DSC*.jpg` of `photos/DSC*.jpg`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "(String, bool)", try_from = "(String, bool)")]
pub(crate) struct Glob {
    matcher: GlobMatcher,
    /// Whether it stands for a computed name, whose star is one certain name and not any.
    pub(crate) is_computed: bool,
}

impl Glob {
    pub(super) fn written(pattern: &str) -> Option<Self> {
        Self::try_from((pattern.to_owned(), false)).ok()
    }

    /// That of a computed name with this `ending`.
    pub(super) fn computed(ending: &str) -> Option<Self> {
        Self::try_from((format!("*{ending}"), true)).ok()
    }

    /// Whether it picks by a mark after any name, as `*_thumb.png` does.
    pub(crate) fn picks_by_mark(&self) -> bool {
        self.text().strip_prefix('*').is_some_and(|mark| mark.starts_with(SEPARATORS))
    }

    pub(crate) fn matches(&self, name: &str) -> bool {
        self.matcher.is_match(name)
    }

    pub(crate) fn text(&self) -> &str {
        self.matcher.glob().glob()
    }
}

impl TryFrom<(String, bool)> for Glob {
    type Error = globset::Error;

    fn try_from((pattern, is_computed): (String, bool)) -> Result<Self, Self::Error> {
        // A computed name is kept in lower case.
        let glob = GlobBuilder::new(&pattern).backslash_escape(true).case_insensitive(is_computed).build()?;
        Ok(Self { matcher: glob.compile_matcher(), is_computed })
    }
}

impl From<Glob> for (String, bool) {
    fn from(glob: Glob) -> Self {
        (glob.text().to_owned(), glob.is_computed)
    }
}
