//! The workspace as `refs` sees it: as it is, as it was, or as it will be.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use super::{Location, Snapshot, Workspace};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{RepoPath, paths, text};
use crate::memo::Digest;
use crate::refs::{Disk, Files};

pub(crate) struct View<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) snapshot: &'a Snapshot,
    /// Sorted.
    listed: Cow<'a, [RepoPath]>,
    /// The files that do not count, though they may be on disk.
    absent: HashSet<RepoPath>,
    /// By a path that a file has yet to move to, where it is.
    origins: HashMap<RepoPath, RepoPath>,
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
                    let blob = Location::Blob(staged.filter(|entry| entry.is_symlink())?.id.clone());
                    let target = paths::from_bytes(&workspace.read(path, &blob, SMALL_FILE_BYTES).ok()?);
                    if target.starts_with('/') { None } else { Some(target) }
                }
            };
            Some((path.clone(), target))
        };
        let symlinks = snapshot.unvouched().filter_map(link).collect();
        Self {
            workspace,
            snapshot,
            listed: Cow::Borrowed(&snapshot.files),
            absent: HashSet::new(),
            origins: HashMap::new(),
            symlinks,
        }
    }

    /// This view as if the `present` files were there and the `absent` ones were not.
    pub(crate) fn as_if(&self, present: &[impl AsRef<str>], absent: &[impl AsRef<str>]) -> Self {
        let absent: HashSet<RepoPath> = absent.iter().map(|path| RepoPath::listed(path.as_ref())).collect();
        let is_new = |path: &&str| !paths::is_among(&self.listed, path);
        let added: Vec<RepoPath> = present.iter().map(AsRef::as_ref).filter(is_new).map(RepoPath::listed).collect();
        let mut listed = self.listed.clone();
        if !added.is_empty() || !absent.is_empty() {
            let files = listed.to_mut();
            files.extend(added);
            files.retain(|file| !absent.contains(file));
            files.sort();
            files.dedup();
        }
        Self { listed, absent, origins: self.origins.clone(), symlinks: self.symlinks.clone(), ..*self }
    }

    /// This view as if the `present` files were there.
    pub(crate) fn with(&self, present: &[impl AsRef<str>]) -> Self {
        let absent: [&str; 0] = [];
        self.as_if(present, &absent)
    }

    /// This view as if the `gone` files were not there, besides those that it lacks already.
    pub(crate) fn without(mut self, gone: &[&str]) -> Self {
        self.absent.extend(gone.iter().copied().map(RepoPath::listed));
        if !gone.is_empty() {
            self.listed.to_mut().retain(|file| !self.absent.contains(file));
        }
        self
    }

    /// This view as if each file had gone from the first path to the second. On disk it may be at either.
    pub(crate) fn moving(&self, moves: impl Iterator<Item = (&'a RepoPath, &'a RepoPath)>) -> Self {
        let (old, new): (Vec<&RepoPath>, Vec<&RepoPath>) = moves.unzip();
        Self {
            origins: new.iter().zip(&old).map(|(new, old)| ((*new).clone(), (*old).clone())).collect(),
            ..self.as_if(&new, &old)
        }
    }

    /// Two views with the same digest differ at most in what their [`Disk`] says.
    pub(super) fn digest(&self) -> Digest {
        Digest::of((&self.listed, BTreeMap::from_iter(&self.symlinks), BTreeMap::from_iter(&self.origins)))
    }

    /// Whether the disk has a folder there, whatever Git lists.
    pub(super) fn has_folder(&self, folder: &str) -> bool {
        self.workspace.os_path(folder).is_dir()
    }

    /// [`Disk::text`], or why the file cannot be read. `None` for one that is too large or no text.
    pub(super) fn read_text(&self, path: &str) -> io::Result<Option<String>> {
        // A file that has yet to move is read where it still is.
        let path = match self.origins.get(path) {
            Some(origin) if !self.workspace.is_on_disk(path) => origin.as_str(),
            _ => path,
        };
        let location = match self.snapshot.entry(path) {
            Some(entry) if entry.skip_worktree => Location::Blob(entry.id.clone()),
            _ => Location::Disk,
        };
        match self.workspace.read(path, &location, SMALL_FILE_BYTES) {
            Ok(bytes) => Ok(text::read(&bytes)),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn files(&self) -> Files<'_> {
        Files { listed: &self.listed, symlinks: &self.symlinks, disk: self }
    }
}

impl Disk for View<'_> {
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>> {
        let file = self.workspace.os_path(path);
        if !file.is_file() {
            return None;
        }
        let real = self.workspace.relative(&dunce::canonicalize(file).ok()?).ok();
        if real.as_ref().is_some_and(|real| self.absent.contains(real)) { None } else { Some(real) }
    }

    fn text(&self, path: &str) -> Option<String> {
        self.read_text(path).ok()?
    }

    fn root(&self) -> String {
        paths::from_os(&self.workspace.root)
    }

    fn remote_urls(&self) -> Vec<String> {
        self.workspace.repo.as_ref().map(|repo| repo.remote_urls()).unwrap_or_default()
    }
}
