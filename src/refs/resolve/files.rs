//! The files that the caller hands to the resolver, which does no I/O itself.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;

use crate::base::RepoPath;
use crate::base::pattern::group;
use crate::refs::renderers::RENDERERS;

/// Any renderer's way to include a page.
static INCLUSION: LazyLock<Regex> = LazyLock::new(|| {
    let patterns: Vec<&str> = RENDERERS.iter().flat_map(|renderer| renderer.inclusions).copied().collect();
    Regex::new(&patterns.join("|")).expect("a pattern in the source is valid")
});

/// The paths of the pages that a page with this `text` includes.
pub(crate) fn paths_included_by(text: &str) -> Vec<String> {
    INCLUSION.captures_iter(text).filter_map(|parts| group(&parts, 1)).map(str::to_owned).collect()
}

/// What only the disk or Git can tell. It is asked seldom.
pub(crate) trait Disk: Sync {
    /// Where `path` really leads: `None` to no file, `Some(None)` to a file outside the workspace, and else to one in it.
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>>;

    fn text(&self, path: &str) -> Option<String>;

    /// The paths of the pages that `page` includes, as it writes them. This is asked of every page. If that were done through
    /// [`Self::text`], an edit of any page would void all that the memo has.
    fn included_paths(&self, page: &str) -> Vec<String> {
        paths_included_by(&self.text(page).unwrap_or_default())
    }

    fn remote_urls(&self) -> Vec<String>;

    /// Where the workspace lies on this machine.
    fn root(&self) -> String;
}

/// The files that paths may lead to.
#[derive(Clone, Copy)]
pub(crate) struct Files<'a> {
    /// Every file, sorted.
    pub(crate) listed: &'a [RepoPath],
    /// Each symbolic link with its target, or `None` where that is outside.
    pub(crate) symlinks: &'a HashMap<RepoPath, Option<String>>,
    pub(crate) disk: &'a dyn Disk,
}

/// The `files` in order, each once.
pub(super) fn distinct(mut files: Vec<&str>) -> Vec<&str> {
    files.sort_unstable();
    files.dedup();
    files
}
