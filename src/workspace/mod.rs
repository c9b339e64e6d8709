//! The files that a run works on, in Git or outside it: what is there, which images are meant, and who mentions them.

mod copies;
mod drafts;
mod failed_reads;
mod findings;
mod git_spelling;
mod hashes;
mod image_bytes;
mod indirect_references;
mod lock;
mod moves;
mod page;
mod page_links;
mod page_reader;
mod reach;
mod save_watch;
mod scan;
mod scan_for_moves;
mod scan_memo;
mod select;
mod snapshot;
mod supplied_files;
mod view;
mod view_memo;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use copies::{Copies, copies};
use failed_reads::FailedReads;
pub(crate) use findings::{Findings, Unreadable, Unsearched};
use git_spelling::Spellings;
pub(crate) use hashes::Hashes;
pub(crate) use image_bytes::{Download, content, hash};
pub(crate) use indirect_references::IndirectReferences;
pub(crate) use lock::RunLock;
pub(crate) use moves::{Fate, Moves, may_move_page, moved_files};
pub(crate) use page::{Page, fingerprint};
pub(crate) use page_links::PageLinks;
pub(crate) use reach::{Reach, Reaches};
pub(crate) use save_watch::SaveWatch;
pub(crate) use scan::scan;
pub(crate) use scan_for_moves::{linked_images, scan_for_moves};
pub(crate) use select::{Baseline, Origin, SelectedImage, Selection, select};
pub(crate) use snapshot::{Index, Snapshot};
pub(crate) use supplied_files::SuppliedFiles;
pub(crate) use view::View;
pub(crate) use view_memo::ViewMemo;

use crate::base::{Error, RepoPath, Result, STORE, disk, paths};
use crate::git::{IndexEntry, Repo};
use crate::memo::Memo;

/// Where a file's bytes are read from.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Location {
    Disk,
    Blob(String),
}

/// A root folder, and the repository that it is the root of, if any. Clones are cheap.
#[derive(Clone)]
pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    /// The folder that holds the store and the configuration file.
    pub(crate) home: PathBuf,
    pub(crate) repo: Option<Arc<Repo>>,
    pub(crate) memo: Arc<Memo>,
    pub(crate) failed_reads: Arc<FailedReads>,
    /// The folders whose files are looked at outside Git. In Git, the ignored places that are read all the same.
    folders: Vec<PathBuf>,
    spellings: Arc<Spellings>,
}

impl Workspace {
    /// The state folder's name in a Git directory.
    pub(crate) const GIT_STATE: &str = "image-namer";

    pub(crate) fn in_git(repo: Repo) -> Self {
        Self {
            root: repo.root.clone(),
            home: repo.root.clone(),
            memo: Arc::new(Memo::in_folder(&repo.git_dir.join(Self::GIT_STATE))),
            repo: Some(Arc::new(repo)),
            folders: Vec::new(),
            failed_reads: Arc::default(),
            spellings: Arc::default(),
        }
    }

    /// The repository around `cwd`, or else `cwd` itself.
    pub(crate) fn around(cwd: &Path) -> Result<Self> {
        Ok(Repo::discover(cwd)?.map_or_else(|| Self::plain(cwd, vec![cwd.to_owned()]), Self::in_git))
    }

    /// The workspace for images in `folder`. Outside Git, references are looked for there and below `refs_root`.
    pub(crate) fn for_folder(cwd: &Path, folder: &Path, refs_root: Option<&Path>) -> Result<Self> {
        if let Some(repo) = Repo::discover(folder)? {
            return Ok(Self::in_git(repo));
        }
        // A home folder is no project, and reading all of it would take minutes.
        let is_project = cwd.parent().is_some() && std::env::home_dir().is_none_or(|home| home != cwd);
        let refs_root = refs_root.unwrap_or(if is_project && folder.starts_with(cwd) { cwd } else { folder });
        let home = Repo::discover(cwd)?.map_or_else(|| cwd.to_owned(), |repo| repo.root);
        Ok(Self::plain(&home, vec![folder.to_owned(), refs_root.to_owned()]))
    }

    /// A workspace outside Git, rooted in the deepest folder that holds `home` and all of `folders`.
    pub(crate) fn plain(home: &Path, folders: Vec<PathBuf>) -> Self {
        let root =
            home.ancestors().find(|above| folders.iter().all(|folder| folder.starts_with(above))).unwrap_or(home);
        Self {
            root: root.to_owned(),
            home: home.to_owned(),
            repo: None,
            memo: Arc::default(),
            folders,
            failed_reads: Arc::default(),
            spellings: Arc::default(),
        }
    }

    /// A workspace that also reads what Git ignores around the `images` and in the `named` folders.
    pub(crate) fn with_ignored(self, images: &[RepoPath], named: &[RepoPath]) -> Result<Self> {
        let Some(repo) = &self.repo else { return Ok(self) };
        if images.is_empty() && named.is_empty() {
            return Ok(self.with_folders(Vec::new()));
        }
        let is_meant = |ignored: &String| match ignored.strip_suffix('/') {
            Some(folder) => images.iter().chain(named).any(|path| paths::is_within(path, folder)),
            None => named.iter().any(|folder| paths::is_within(ignored, folder)),
        };
        let places = repo.ignored_places()?.into_iter().filter(is_meant);
        let folders = places.map(|place| self.os_path(place.trim_end_matches('/'))).collect();
        Ok(self.with_folders(folders))
    }

    /// The workspace as a `commit` has it. It is a sparse checkout with nothing on disk, so every file is read from Git.
    pub(crate) fn at(&self, repo: &Repo, commit: &str) -> Result<(Self, Snapshot)> {
        let mut entries = repo.entries_of(commit, ".")?;
        entries.retain(|entry| !paths::is_within(&entry.path, STORE));
        for entry in &mut entries {
            entry.skip_worktree = true;
        }
        let root = self.state_folder().join("nothing-is-here");
        Ok((Self { root, folders: Vec::new(), ..self.clone() }, Snapshot::of_entries(repo, entries)))
    }

    pub(crate) fn with_folders(self, folders: Vec<PathBuf>) -> Self {
        Self { folders, ..self }
    }

    pub(crate) fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub(crate) fn store(&self) -> PathBuf {
        self.home.join(STORE)
    }

    /// Where the lock and the journal of a run under way live. In Git that is a place which no commit can fill.
    pub(crate) fn state_folder(&self) -> PathBuf {
        self.repo.as_ref().map_or_else(|| self.store().join("runs"), |repo| repo.git_dir.join(Self::GIT_STATE))
    }

    /// The state folder of the repository that holds the store. There may be one although the images are outside it.
    pub(crate) fn git_state_of_home(&self) -> Option<PathBuf> {
        match &self.repo {
            Some(_) => Some(self.state_folder()),
            None => Some(Repo::discover(&self.home).ok()??.git_dir.join(Self::GIT_STATE)),
        }
    }

    /// Whether the file at `path` is outside Git, or is ignored and so can get into no commit.
    pub(crate) fn is_outside_repository(&self, path: &str, snapshot: &Snapshot) -> bool {
        let is_in_ignored_place = || self.folders.iter().any(|place| self.os_path(path).starts_with(place));
        self.repo.is_none() || (is_in_ignored_place() && !snapshot.tracks(path))
    }

    /// Whether the words of `page` may name or describe `image`. Those of an ignored page must not get into the repository.
    pub(crate) fn may_speak_for(&self, page: &str, image: &str, snapshot: &Snapshot) -> bool {
        self.is_outside_repository(image, snapshot) || !self.is_outside_repository(page, snapshot)
    }

    pub(crate) fn os_path(&self, path: &str) -> PathBuf {
        self.root.join(paths::to_os(path))
    }

    /// An absolute path as a workspace path, in Git's spelling.
    pub(crate) fn relative(&self, path: &Path) -> Result<RepoPath> {
        let written = self.as_written(path)?;
        Ok(self.repo.as_ref().and_then(|repo| self.spellings.of(repo, &written)).unwrap_or(written))
    }

    /// Like [`Self::relative`], for a path that is yet to be made. Its last part keeps its spelling.
    pub(crate) fn new_path(&self, path: &Path) -> Result<RepoPath> {
        let written = self.as_written(path)?;
        let folder = self.relative(&self.os_path(paths::folder(&written)))?;
        Ok(RepoPath::resolve(&folder, paths::name(&written)).unwrap_or(written))
    }

    fn as_written(&self, path: &Path) -> Result<RepoPath> {
        let inside = path.strip_prefix(&self.root).ok().and_then(|rest| RepoPath::new(&paths::from_os(rest)));
        inside.ok_or_else(|| {
            Error::new(format!("{} is outside {}", path.display(), self.root.display()))
                .hint("give a path inside it, or use -C")
        })
    }

    /// The entries of the index in use. Outside Git there are none.
    pub(crate) fn staged(&self) -> Result<Vec<IndexEntry>> {
        self.repo.as_ref().map_or(Ok(Vec::new()), |repo| repo.entries(&repo.index))
    }

    /// Whether anything is at `path`, a dangling link included.
    pub(crate) fn is_on_disk(&self, path: &str) -> bool {
        disk::exists(&self.os_path(path))
    }

    /// The paths of all that is directly in `folder`, ignored files too.
    pub(crate) fn listing(&self, folder: &str) -> Vec<String> {
        let found = std::fs::read_dir(self.os_path(folder)).into_iter().flatten().flatten();
        found.map(|file| paths::join(folder, &paths::from_os_str(file.file_name()))).collect()
    }

    /// Whether a regular file is at `path`, reached through no symbolic link.
    pub(crate) fn has_file(&self, path: &str) -> bool {
        let is_real_folder = |folder: &str| {
            folder.is_empty() || self.os_path(folder).symlink_metadata().is_ok_and(|found| found.is_dir())
        };
        self.os_path(path).symlink_metadata().is_ok_and(|found| found.is_file())
            && paths::ancestors(path).all(is_real_folder)
    }

    pub(crate) fn read(&self, path: &str, location: &Location, limit: u64) -> io::Result<Vec<u8>> {
        match (location, &self.repo) {
            (Location::Blob(id), Some(repo)) => repo.blob(id, limit),
            _ => disk::read(&self.os_path(path), limit).inspect_err(|error| self.failed_reads.note(path, error)),
        }
    }
}
