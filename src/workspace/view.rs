//! The workspace as `refs` sees it.

use std::collections::HashMap;

use super::{Snapshot, Source, Workspace};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{RepoPath, paths, text};
use crate::refs::{Disk, Files};

pub(crate) struct View<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    /// Each symbolic link with its target, or `None` where that is outside.
    pub(super) symlinks: HashMap<RepoPath, Option<String>>,
}

impl<'a> View<'a> {
    pub(crate) fn new(workspace: &'a Workspace, snapshot: &'a Snapshot) -> Self {
        let link = |path: &RepoPath| {
            let staged = snapshot.entry(path);

            let target = match std::fs::read_link(workspace.os_path(path)) {
                Ok(target) if target.is_absolute() => {
                    let real = dunce::canonicalize(&target).unwrap_or(target);
                    workspace.relative(&real).ok().map(|inside| format!("/{inside}"))
                }
                Ok(target) => Some(paths::from_os(&target)),
                // Git on Windows checks a link out as a file that holds its target.
                Err(_) => {
                    let blob = Source::Blob(staged.filter(|entry| entry.is_symlink())?.id.clone());
                    Some(paths::from_bytes(&workspace.read(path, &blob, SMALL_FILE_BYTES).ok()?))
                        .filter(|target| !target.starts_with('/'))
                }
            };
            Some((path.clone(), target))
        };
        Self { workspace, snapshot, symlinks: snapshot.unvouched().filter_map(link).collect() }
    }

    pub(crate) fn files(&self) -> Files<'_> {
        Files { listed: &self.snapshot.files, symlinks: &self.symlinks, disk: self }
    }
}

impl Disk for View<'_> {
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>> {
        let file = Some(self.workspace.os_path(path)).filter(|file| file.is_file())?;
        Some(self.workspace.relative(&dunce::canonicalize(file).ok()?).ok())
    }

    fn text(&self, path: &str) -> Option<String> {
        let source = self
            .snapshot
            .entry(path)
            .filter(|entry| entry.skip_worktree)
            .map_or(Source::Disk, |entry| Source::Blob(entry.id.clone()));
        text::read(&self.workspace.read(path, &source, SMALL_FILE_BYTES).ok()?)
    }

    fn remote_urls(&self) -> Vec<String> {
        self.workspace.repo.as_ref().map(|repo| repo.remote_urls()).unwrap_or_default()
    }
}
