//! The path of a file or a folder inside a workspace.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::paths;

/// A path from the workspace's root, with `/` between its names and with no `.`, `..` or empty name. The root is empty.
///
/// It is normalised when it is made, so one place has one text, and none lies outside. It is borrowed as a `&str`, which
/// the functions in [`paths`] take apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct RepoPath(String);

impl RepoPath {
    /// Where `path` leads from the root, by its text alone. `None` above the root, or if it is not relative.
    pub(crate) fn new(path: &str) -> Option<Self> {
        Self::resolve("", path)
    }

    /// Where `path` leads from the folder `base`: `../img/a.png` leads from `docs/guide` to `docs/img/a.png`.
    pub(crate) fn resolve(base: &str, path: &str) -> Option<Self> {
        if path.starts_with('/') {
            return None;
        }
        let mut place = Self(String::with_capacity(base.len() + path.len() + 1));
        for name in base.split('/').chain(path.split('/')) {
            match name {
                "" | "." => {}
                ".." if place.is_empty() => return None,
                ".." => place.0.truncate(paths::folder(&place).len()),
                _ => place.0.extend([if place.is_empty() { "" } else { "/" }, name]),
            }
        }
        Some(place)
    }

    /// A path from a list of files, such as Git prints, which is normal but for the `/` after a nested repository.
    pub(crate) fn listed(path: impl Into<String>) -> Self {
        let mut path: String = path.into();
        path.truncate(path.trim_end_matches('/').len());
        debug_assert!(path.is_empty() || path.split('/').all(|name| !matches!(name, "" | "." | "..")), "{path}");
        Self(path)
    }

    /// The path with `name` in the place of its last one. A `/` in that is no separator, and becomes a `-`.
    pub(crate) fn with_name(&self, name: &str) -> Self {
        Self::resolve(paths::folder(self), &name.replace('/', "-")).unwrap_or_else(|| self.clone())
    }

    /// The path with the extension of `other` after its whole name: `v1.2` becomes `v1.2.png`.
    pub(crate) fn plus_extension_of(&self, other: &str) -> Self {
        self.with_name(&[paths::name(self), paths::extension(other)].concat())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

/// A stored path is normalised too: the `mv` of an earlier release wrote `img/../shots/a.png` into its journal.
impl TryFrom<String> for RepoPath {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::new(&text).ok_or("a path leads outside")
    }
}

impl From<RepoPath> for String {
    fn from(path: RepoPath) -> Self {
        path.0
    }
}

impl Deref for RepoPath {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for RepoPath {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for RepoPath {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for RepoPath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_normal_or_is_not_made() {
        for (written, normal) in [("a/./b//c/", Some("a/b/c")), ("a/../b", Some("b")), ("a/../..", None), ("/a", None)]
        {
            assert_eq!(RepoPath::new(written).as_deref(), normal, "{written}");
        }
        assert_eq!(RepoPath::resolve("docs/guide", "../img/a.png").as_deref(), Some("docs/img/a.png"));
        assert_eq!(serde_json::from_str::<RepoPath>("\"a/../b\"").unwrap().as_str(), "b");
        assert!(serde_json::from_str::<RepoPath>("\"../b\"").is_err());
    }
}
