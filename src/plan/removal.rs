//! An image that a run deletes, and how it comes back. Only Git has its bytes then, so the gate checks first that Git has.

use std::fs;

use serde::{Deserialize, Serialize};

use super::fault;
use crate::base::disk::{self, Durability};
use crate::base::limits::IMAGE_BYTES;
use crate::base::{Error, IoContext, RepoPath, Result, paths, sha256};
use crate::git::{IndexEntry, Repo};
use crate::workspace::Workspace;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Removal {
    pub(crate) path: RepoPath,
    /// The identical copy that its links lead to afterwards. An unused image has none.
    pub(crate) into: Option<RepoPath>,
    pub(crate) bytes: u64,
    /// Of the file in the work tree, which Git LFS or a change of line ends may have made from the blob.
    sha256: String,
    mode: u32,
    pub(super) blob: String,
}

impl Removal {
    /// `None` unless a checkout of the `entry` gives back the very bytes that are on disk.
    pub(super) fn of(workspace: &Workspace, entry: &IndexEntry, into: Option<RepoPath>) -> Option<Self> {
        let bytes = disk::read(&workspace.os_path(&entry.path), IMAGE_BYTES).ok()?;
        let (path, mode, blob) = (entry.path.clone(), entry.mode, entry.id.clone());
        let removal = Self { path, into, bytes: bytes.len() as u64, sha256: sha256(&bytes), mode, blob };
        removal.content(workspace.repo.as_deref()?).map(|_| removal)
    }

    /// The bytes that were on disk: the blob's own, or else what a checkout makes of it. `None` if neither is the same.
    fn content(&self, repo: &Repo) -> Option<Vec<u8>> {
        let is_same = |bytes: &Vec<u8>| sha256(bytes) == self.sha256;
        let stored = repo.blob(&self.blob, IMAGE_BYTES).ok()?;
        if is_same(&stored) {
            return Some(stored);
        }
        repo.smudged(&self.path, &self.blob).ok().filter(is_same)
    }

    pub(super) fn entry(&self) -> IndexEntry {
        IndexEntry::new(self.path.clone(), self.mode, self.blob.clone())
    }

    pub(super) fn is_on_disk_unchanged(&self, workspace: &Workspace) -> bool {
        let bytes = disk::read(&workspace.os_path(&self.path), IMAGE_BYTES);
        workspace.has_file(&self.path) && bytes.is_ok_and(|bytes| sha256(&bytes) == self.sha256)
    }

    /// Deletes the file from the work tree, unless somebody has saved it since it was looked at.
    pub(super) fn delete(&self, workspace: &Workspace) -> Result<()> {
        fault::point()?;
        let file = workspace.os_path(&self.path);
        if self.is_on_disk_unchanged(workspace) {
            fs::remove_file(&file).doing("delete", &file)?;
            disk::remove_empty_folders(&workspace.os_path(paths::folder(&self.path)));
        } else if disk::exists(&file) {
            tracing::warn!("{} has just changed, so it stays on disk, untracked", self.path);
        }
        Ok(())
    }

    /// Writes the file again, unless something is at its path.
    pub(super) fn bring_back(&self, workspace: &Workspace) -> Result<()> {
        fault::point()?;
        let file = workspace.os_path(&self.path);
        if disk::exists(&file) {
            return Ok(());
        }
        let bytes = workspace.repo.as_deref().and_then(|repo| self.content(repo)).ok_or_else(|| {
            Error::new(format!("Git no longer has the content of {}", self.path))
                .hint("fetch the commit that has it, and with Git LFS its content")
        })?;
        let folder = workspace.os_path(paths::folder(&self.path));
        fs::create_dir_all(&folder).doing("create", &folder)?;
        disk::write(&file, &bytes, Durability::Lazy)?;
        #[cfg(unix)]
        if self.mode & 0o100 != 0 {
            use std::os::unix::fs::PermissionsExt as _;
            let mode = file.metadata().doing("read", &file)?.permissions().mode();
            // Whoever may read it may run it, as after a checkout.
            fs::set_permissions(&file, fs::Permissions::from_mode(mode | ((mode & 0o444) >> 2)))
                .doing("write", &file)?;
        }
        Ok(())
    }
}
