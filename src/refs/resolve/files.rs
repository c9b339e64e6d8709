//! The files that the caller hands to the resolver, which does no I/O itself.

use std::collections::HashMap;

use crate::base::RepoPath;

/// What only the disk or Git can tell. It is asked seldom.
pub(crate) trait Disk: Sync {
    /// Where `path` really leads: `None` to no file, `Some(None)` to a file outside the workspace, and else to one in it.
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>>;

    fn text(&self, path: &str) -> Option<String>;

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
