//! Path patterns, read as `.gitignore` reads them.

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::base::{Error, Result};

#[derive(Default, Clone, Debug)]
pub(crate) struct Globs(GlobSet);

impl Globs {
    /// A pattern without a slash matches at any depth, and one that matches a folder matches all below it.
    pub(crate) fn new(patterns: &[String]) -> Result<Self> {
        let refusal =
            |cause: globset::Error| Error::new(cause.to_string()).hint("write a pattern such as docs/**/*.png");
        let mut set = GlobSetBuilder::new();
        for pattern in patterns {
            let trimmed = pattern.trim_end_matches('/');
            let rooted = if trimmed.contains('/') {
                trimmed.trim_start_matches("./").trim_start_matches('/').to_owned()
            } else {
                format!("**/{trimmed}")
            };
            for glob in [format!("{rooted}/**"), rooted] {
                set.add(GlobBuilder::new(&glob).literal_separator(true).build().map_err(refusal)?);
            }
        }
        set.build().map(Self).map_err(refusal)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn matches(&self, path: &str) -> bool {
        !self.is_empty() && self.0.is_match(path)
    }
}
