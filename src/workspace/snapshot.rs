//! The files of a workspace at one moment.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use rayon::prelude::*;

use super::{Location, Workspace};
use crate::base::key::Key;
use crate::base::{RepoPath, Result, STORE, disk, paths};
use crate::git::{FileState, IndexEntry, IndexRole, Repo};
use crate::memo::{Digest, Table};
use crate::picture::is_image_path;

/// One of Git's index files. There may be up to three while a commit is being made.
pub(crate) struct Index {
    pub(crate) file: PathBuf,
    pub(crate) role: IndexRole,
    /// Sorted by path.
    pub(crate) entries: Vec<IndexEntry>,
}

impl Index {
    /// Whether it has an entry at `path`, if only an intended one.
    pub(crate) fn has(&self, path: &str) -> bool {
        IndexEntry::find(&self.entries, path).is_some()
    }

    /// The entry at `path`, unless it is only intended.
    pub(crate) fn get(&self, path: &str) -> Option<&IndexEntry> {
        IndexEntry::find(&self.entries, path).filter(|entry| !entry.intent_to_add)
    }
}

#[derive(Default)]
pub(crate) struct Snapshot {
    /// The index of the next commit comes first, and the real one last. Empty outside Git.
    pub(crate) indexes: Vec<Index>,
    /// Every tracked file and every file that is not ignored, sorted, without the store.
    pub(crate) files: Vec<RepoPath>,
    /// The files that the commit under way deletes, sorted. The real index keeps them if that commit is refused.
    pub(crate) leaving: Vec<RepoPath>,
    /// `None` if Git was not asked, and then every file passes for clean.
    modified: Option<HashSet<RepoPath>>,
    /// When the files were looked at. What is saved later may pass for unchanged.
    pub(crate) taken: Option<Range<Instant>>,
    /// See [`Self::for_preview`].
    is_for_preview: bool,
}

impl Snapshot {
    pub(crate) fn take(workspace: &Workspace) -> Result<Self> {
        let started = Instant::now();
        let mut snapshot = match &workspace.repo {
            None => Self { files: walk(workspace), ..Self::default() },
            Some(repo) => std::thread::scope(|scope| -> Result<Self> {
                let (modified, untracked) = (scope.spawn(|| repo.modified()), scope.spawn(|| repo.untracked()));
                let read = |file: PathBuf| Ok(Index { entries: repo.entries(&file)?, role: repo.role(&file), file });
                let indexes: Vec<Index> = repo.indexes()?.into_par_iter().map(read).collect::<Result<_>>()?;
                let tracked = |is_held: bool| -> Vec<RepoPath> {
                    let chosen = indexes.iter().filter(|index| (index.role == IndexRole::Held) == is_held);
                    let all = chosen.flat_map(|index| &index.entries).map(|entry| &entry.path);
                    all.filter(|path| !paths::is_within(path, STORE)).cloned().collect()
                };
                let (mut files, leaving) = (tracked(false), tracked(true));
                files.extend(untracked.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
                files.extend(walk(workspace));
                let modified = modified.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                Ok(Self { indexes, files, leaving, modified: Some(modified), ..Self::default() })
            })?,
        };
        snapshot.files.sort();
        snapshot.files.dedup();
        snapshot.leaving.retain(|path| snapshot.files.binary_search(path).is_err());
        snapshot.taken = Some(started..Instant::now());
        Ok(snapshot)
    }

    /// For a run that changes nothing, and so may tell of the files as they were when the snapshot was taken. Its stamps come
    /// from the index. Any other run looks at a file again before it trusts the memo, or it would miss a link that has just
    /// been saved.
    pub(crate) fn for_preview(self) -> Self {
        Self { is_for_preview: true, ..self }
    }

    /// The index alone, which is quick. It takes every file for clean, so only blobs may be read with it.
    pub(crate) fn of_index(repo: &Repo) -> Result<Self> {
        Ok(Self::of_entries(repo, repo.entries(&repo.index)?))
    }

    pub(super) fn of_entries(repo: &Repo, entries: Vec<IndexEntry>) -> Self {
        let files = entries.iter().map(|entry| entry.path.clone()).collect();
        let index = Index { file: repo.index.clone(), role: repo.role(&repo.index), entries };
        Self { indexes: vec![index], files, ..Self::default() }
    }

    /// The tracked files that have been deleted from the work tree.
    pub(crate) fn deleted(&self, workspace: &Workspace) -> Vec<&str> {
        let is_sparse = |path: &str| self.entry(path).is_some_and(|entry| entry.skip_worktree);
        self.unvouched().map(RepoPath::as_str).filter(|path| !is_sparse(path) && !workspace.is_on_disk(path)).collect()
    }

    /// What the next commit would hold.
    pub(crate) fn entries(&self) -> &[IndexEntry] {
        self.indexes.first().map_or(&[], |index| &index.entries)
    }

    /// Where a file's bytes are. A symbolic link has none of its own, and a deleted file none at all.
    pub(crate) fn location(&self, workspace: &Workspace, path: &str) -> Option<Location> {
        let entry = self.entry(path);
        if entry.is_some_and(|entry| self.vouches_for(entry)) || workspace.has_file(path) {
            return Some(Location::Disk);
        }
        // A sparse checkout has left the file out.
        Some(Location::Blob(entry.filter(|entry| entry.skip_worktree && entry.is_file())?.id.clone()))
    }

    pub(crate) fn entry(&self, path: &str) -> Option<&IndexEntry> {
        self.indexes.first()?.get(path)
    }

    /// Whether any index has an entry at `path`.
    pub(crate) fn tracks(&self, path: &str) -> bool {
        self.indexes.iter().any(|index| index.has(path))
    }

    /// The blob that each index has at `path`.
    pub(crate) fn blobs(&self, path: &str) -> impl Iterator<Item = &String> {
        self.indexes.iter().filter_map(move |index| Some(&index.get(path)?.id))
    }

    /// Whether `path` is one of the files.
    pub(crate) fn lists(&self, path: &str) -> bool {
        paths::is_among(&self.files, path)
    }

    /// Whether `path` is on disk, or else staged.
    pub(crate) fn has(&self, workspace: &Workspace, path: &str) -> bool {
        workspace.is_on_disk(path) || self.entry(path).is_some()
    }

    /// The entries that the indexes have for the file at `path`.
    ///
    /// While `git commit -a` resolves a conflict, the real index still has its sides. Those are no copies of the page:
    /// the next `git add` replaces them all.
    pub(crate) fn staged_copies(&self, path: &str) -> impl Iterator<Item = &IndexEntry> {
        let others = self.indexes.iter().skip(1).filter_map(|index| index.get(path)).filter(|entry| !entry.unmerged);
        self.entry(path).into_iter().chain(others).filter(|entry| entry.is_file())
    }

    /// The copies of the page at `path`: on disk first, and then each blob once. It has none that can be rewritten if it
    /// has a conflict or is in a read-only folder.
    pub(crate) fn writable_copies(&self, workspace: &Workspace, path: &str) -> Vec<Location> {
        let is_on_disk = workspace.has_file(path);
        let is_locked = is_on_disk && !disk::is_writable(&workspace.os_path(paths::folder(path)));
        if is_locked || self.entry(path).is_some_and(|entry| entry.unmerged) {
            return Vec::new();
        }
        let mut copies: Vec<Location> = if is_on_disk { vec![Location::Disk] } else { Vec::new() };
        for entry in self.staged_copies(path) {
            let location = Location::Blob(entry.id.clone());
            if !copies.contains(&location) {
                copies.push(location);
            }
        }
        copies
    }

    /// The images that bear one of `names`.
    pub(crate) fn images_named(&self, names: &HashSet<Key>) -> impl Iterator<Item = &RepoPath> {
        let files = if names.is_empty() { &[] } else { &self.files[..] };
        files.iter().filter(|file| is_image_path(file) && names.contains(&Key::of(paths::name(file))))
    }

    /// The tracked files that may differ from their staged copies, or are gone.
    pub(crate) fn modified(&self) -> impl Iterator<Item = &RepoPath> {
        self.modified.iter().flatten()
    }

    /// Whether Git vouches that the work-tree copy is the staged one.
    pub(crate) fn is_clean(&self, entry: &IndexEntry) -> bool {
        let is_modified = self.modified.as_ref().is_some_and(|modified| modified.contains(&entry.path));
        !(entry.skip_worktree || entry.assume_unchanged || entry.unmerged || is_modified)
    }

    /// Those of the `paths` whose work-tree copy is the staged one. [`Self::is_clean`] also denies that of a file whose time
    /// alone has changed, as after `cp -a`, so here Git compares the bytes of those.
    pub(crate) fn as_staged<'p>(
        &self,
        workspace: &Workspace,
        paths: impl IntoIterator<Item = &'p str>,
    ) -> HashSet<&'p str> {
        let Some(repo) = &workspace.repo else { return HashSet::new() };
        let mut staged: Vec<(&str, &IndexEntry)> =
            paths.into_iter().filter_map(|path| Some((path, self.entry(path)?))).collect();
        staged.retain(|(_, entry)| !entry.unmerged);
        let in_doubt = staged.iter().filter(|(_, entry)| !self.is_clean(entry)).map(|(_, entry)| &entry.path);
        // Git fails if a filter such as Git LFS is not installed, and then those files stay in doubt.
        let blobs = repo.blobs_on_disk(&in_doubt.collect::<Vec<_>>()).unwrap_or_default();
        staged.retain(|(_, entry)| self.is_clean(entry) || blobs.get(&entry.path) == Some(&entry.id));
        staged.into_iter().map(|(path, _)| path).collect()
    }

    /// The memo's key for the bytes of the work tree's file at `path`. Only a file that Git calls unchanged has one.
    pub(crate) fn stamp(&self, workspace: &Workspace, path: &str) -> Option<Digest> {
        self.stamp_of(workspace, self.entry(path)?)
    }

    /// The blob's id alone would not do. A checkout may change the line ends, and a file that is saved while it is being read
    /// must not be remembered as that blob. So the file's size and times are part of the stamp.
    pub(super) fn stamp_of(&self, workspace: &Workspace, entry: &IndexEntry) -> Option<Digest> {
        let known_state = if self.is_for_preview { entry.file_state } else { None };
        self.stamp_with(workspace, entry, known_state)
    }

    fn stamp_with(&self, workspace: &Workspace, entry: &IndexEntry, known_state: Option<FileState>) -> Option<Digest> {
        if !self.vouches_for(entry) {
            return None;
        }
        let state_now = || {
            let file = workspace.os_path(&entry.path);
            let found = file.symlink_metadata().ok()?;
            // Without a stamp the scan opens the file, and so stops the run before a later step takes it for empty.
            if disk::is_readable(&file, &found) { FileState::of(&found) } else { None }
        };
        Some(Digest::of((&entry.path, &entry.id, known_state.or_else(state_now)?)))
    }

    /// Whether Git has found a regular file in the work tree that is as the `entry` has it.
    fn vouches_for(&self, entry: &IndexEntry) -> bool {
        self.modified.is_some() && entry.is_file() && !entry.intent_to_add && self.is_clean(entry)
    }

    /// Saves a `table` whose keys are stamps, without the entries of files that have changed or gone.
    pub(super) fn save_by_stamp(&self, workspace: &Workspace, mut table: Table) {
        let present = LazyCell::new(|| -> foldhash::HashSet<Digest> {
            self.entries().par_iter().filter_map(|entry| self.stamp_with(workspace, entry, entry.file_state)).collect()
        });
        table.save(|stamp| present.contains(&stamp));
    }

    /// The files that Git does not vouch to be regular and as they are staged.
    pub(crate) fn unvouched(&self) -> impl Iterator<Item = &RepoPath> {
        // Both lists are sorted, so they are walked side by side.
        let mut entries = self.entries().iter().peekable();
        self.files.iter().filter(move |path| {
            while entries.next_if(|entry| entry.path < **path).is_some() {}
            !entries.peek().is_some_and(|entry| {
                entry.path == **path && !entry.is_symlink() && !entry.intent_to_add && self.is_clean(entry)
            })
        })
    }

    /// The quickest way to the staged bytes: a clean file needs no inflating.
    pub(crate) fn quickest(&self, entry: &IndexEntry) -> Location {
        if self.is_clean(entry) { Location::Disk } else { Location::Blob(entry.id.clone()) }
    }
}

/// The files and links below the workspace's folders.
fn walk(workspace: &Workspace) -> Vec<RepoPath> {
    const SKIPPED: [&str; 3] = [STORE, ".git", "node_modules"];
    let below = |folder: &PathBuf| {
        let wanted =
            |entry: &walkdir::DirEntry| entry.depth() == 0 || !SKIPPED.iter().any(|name| entry.file_name() == *name);
        walkdir::WalkDir::new(folder).into_iter().filter_entry(wanted)
    };
    let found = workspace
        .folders
        .iter()
        // An ignored file that a run has moved is no longer where its journal says to look.
        .filter(|place| disk::exists(place))
        .flat_map(below)
        .filter_map(|entry| entry.inspect_err(|error| tracing::warn!("{error}")).ok());
    found
        .filter(|entry| !entry.file_type().is_dir())
        .filter_map(|entry| workspace.relative(entry.path()).ok())
        .collect()
}
