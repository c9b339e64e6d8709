//! Files that are missing here, and that a build or a submodule may supply.

use std::collections::{HashMap, HashSet};

use super::{Snapshot, Workspace};
use crate::base::{RepoPath, Result, paths};
use crate::git::IgnoreRule;
use crate::picture::is_image_path;
use crate::refs::Unknown;

/// Each such file, with the reason why it may be there after all.
pub(crate) struct SuppliedFiles(HashMap<RepoPath, Unknown>);

impl SuppliedFiles {
    pub(crate) fn among(workspace: &Workspace, snapshot: &Snapshot, missing: &[RepoPath]) -> Result<Self> {
        let is_elsewhere = |file: &&RepoPath| {
            paths::ancestors(file)
                .any(|folder| snapshot.entry(folder).is_some() || workspace.os_path(folder).is_symlink())
        };
        let (elsewhere, own): (HashSet<&RepoPath>, HashSet<&RepoPath>) = missing.iter().partition(is_elsewhere);
        let mut causes: HashMap<RepoPath, Unknown> =
            elsewhere.into_iter().map(|file| (file.clone(), Unknown::Submodule)).collect();
        let Some(repo) = &workspace.repo else { return Ok(Self(causes)) };
        let ignored = repo.deciding_rules(&own.into_iter().cloned().collect::<Vec<_>>())?;
        if !ignored.is_empty() {
            // A rule such as `*.png` says nothing about a build if people add images in spite of it.
            let tracked = snapshot.entries().iter().map(|entry| &entry.path).filter(|path| is_image_path(path));
            let overruled = repo.deciding_rules(&tracked.cloned().collect::<Vec<_>>())?;
            let overruled: HashSet<&IgnoreRule> = overruled.values().collect();
            let built = ignored.into_iter().filter(|(_, rule)| !overruled.contains(rule));
            causes.extend(built.map(|(file, _)| (file, Unknown::Ignored)));
        }
        Ok(Self(causes))
    }

    /// Why one of these `files` may be there after all.
    pub(crate) fn cause(&self, files: &[RepoPath]) -> Option<Unknown> {
        files.iter().find_map(|file| self.0.get(file)).copied()
    }
}
