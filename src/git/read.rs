//! Reading indexes, trees and blobs: through libgit2, and through Git's plumbing where libgit2 cannot
//! (split and sparse indexes, reftable, SHA-256, a partial clone's missing blobs).

use std::collections::{HashMap, HashSet};
use std::fs::Metadata;
use std::io::{self, Read};
use std::path::Path;

use git2::{ObjectType, Oid, TreeWalkMode, TreeWalkResult};

use super::Repo;
use super::program::MOST_ARGUMENTS;
use crate::base::{RepoPath, Result, STORE, disk, paths};

/// How the id of the empty blob starts, under SHA-1 and SHA-256.
const EMPTY_BLOBS: [&str; 2] = ["e69de29bb2d1d643", "473a0f4c3be8a936"];

/// One line of an index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IndexEntry {
    pub(crate) path: RepoPath,
    pub(crate) mode: u32,
    pub(crate) id: String,
    pub(crate) unmerged: bool,
    /// Outside the sparse checkout.
    pub(crate) skip_worktree: bool,
    pub(crate) assume_unchanged: bool,
    /// Added with `git add -N`: nothing is staged yet.
    pub(crate) intent_to_add: bool,
    /// How the work tree's file was when Git last found it unchanged. Git's plumbing does not tell, and on Windows the
    /// index has other times than [`FileState::of`].
    pub(crate) file_state: Option<FileState>,
}

/// A file's size and times. They change whenever it is written.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) struct FileState {
    pub(crate) bytes: u32,
    /// When its content and its status last changed, in seconds and nanoseconds.
    times: [(i32, u32); 2],
}

impl FileState {
    /// The state of a `file` now. Its numbers are cut to 32 bits as in the index, so that the two are equal for an unchanged file.
    #[cfg(unix)]
    pub(crate) fn of(file: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let times = [(file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec())];
        Some(Self { bytes: file.len() as u32, times: times.map(|(seconds, nanos)| (seconds as i32, nanos as u32)) })
    }

    /// The state of a `file` now. This system does not tell when its status last changed.
    #[cfg(not(unix))]
    pub(crate) fn of(file: &Metadata) -> Option<Self> {
        let time = file.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
        Some(Self { bytes: file.len() as u32, times: [(time.as_secs() as i32, time.subsec_nanos()); 2] })
    }
}

impl IndexEntry {
    pub(crate) fn new(path: RepoPath, mode: u32, id: String) -> Self {
        Self {
            path,
            mode,
            id,
            unmerged: false,
            skip_worktree: false,
            assume_unchanged: false,
            intent_to_add: false,
            file_state: None,
        }
    }

    /// The one of `entries`, which are sorted by path, that is at `path`.
    pub(crate) fn find<'a>(entries: &'a [Self], path: &str) -> Option<&'a Self> {
        entries.get(entries.binary_search_by(|entry| entry.path.as_str().cmp(path)).ok()?)
    }

    pub(crate) fn is_file(&self) -> bool {
        self.mode & 0o170000 == 0o100000
    }

    /// Whether its blob has no bytes, which is also how an entry that is only intended looks.
    pub(crate) fn is_empty(&self) -> bool {
        EMPTY_BLOBS.iter().any(|start| self.id.starts_with(start))
    }

    pub(crate) fn is_symlink(&self) -> bool {
        self.mode == 0o120000
    }
}

impl Repo {
    /// The entries of an index file, sorted by path.
    pub(crate) fn entries(&self, index: &Path) -> Result<Vec<IndexEntry>> {
        let read = |entry: git2::IndexEntry| IndexEntry {
            unmerged: entry.flags & 0x3000 != 0,
            assume_unchanged: entry.flags & 0x8000 != 0,
            skip_worktree: entry.flags_extended & 0x4000 != 0,
            intent_to_add: entry.flags_extended & 0x2000 != 0,
            file_state: cfg!(unix).then(|| FileState {
                bytes: entry.file_size,
                times: [entry.mtime, entry.ctime].map(|time| (time.seconds(), time.nanoseconds())),
            }),
            ..IndexEntry::new(RepoPath::listed(paths::from_bytes(&entry.path)), entry.mode, entry.id.to_string())
        };
        let through_libgit2 = self.libgit2(|_| Ok(git2::Index::open(index)?.iter().map(read).collect()));
        let entries: Vec<IndexEntry> = match through_libgit2 {
            Some(entries) => entries,
            None => self.entries_by_plumbing(index, &[])?,
        };
        Ok(sorted(entries))
    }

    /// At least the entries at `files`. For a few of them Git is quicker than reading the whole index.
    pub(crate) fn entries_at(&self, index: &Path, files: &[&str]) -> Result<Vec<IndexEntry>> {
        if files.len() <= MOST_ARGUMENTS {
            self.entries_by_plumbing(index, files).map(sorted)
        } else {
            self.entries(index)
        }
    }

    fn entries_by_plumbing(&self, index: &Path, files: &[&str]) -> Result<Vec<IndexEntry>> {
        let list = |args: &[&str]| {
            self.git(&[&["--literal-pathspecs"], args, &["-z", "--"], files].concat())
                .env("GIT_INDEX_FILE", index)
                .list()
        };
        let read = |record: &String| {
            let (fields, path) = record.split_once('\t')?;
            let [tag, mode, id, stage] = fields.split(' ').collect::<Vec<_>>().try_into().ok()?;
            Some(IndexEntry {
                unmerged: stage != "0",
                assume_unchanged: tag.chars().all(char::is_lowercase),
                skip_worktree: tag.eq_ignore_ascii_case("s"),
                ..IndexEntry::new(RepoPath::listed(path), u32::from_str_radix(mode, 8).ok()?, id.to_owned())
            })
        };
        let mut entries: Vec<IndexEntry> = list(&["ls-files", "--stage", "-v"])?.iter().filter_map(read).collect();
        // An entry that is only intended looks like an empty file, except that it adds nothing to an empty tree.
        if entries.iter().any(IndexEntry::is_empty) {
            let nothing = self.git(&["hash-object", "-t", "tree", "--stdin"]).text()?;
            let staged: HashSet<String> =
                list(&["diff-index", "--cached", "--name-only", "--ita-invisible-in-index", &nothing])?
                    .into_iter()
                    .collect();
            for entry in &mut entries {
                entry.intent_to_add = entry.is_empty() && !staged.contains(entry.path.as_str());
            }
        }
        Ok(entries)
    }

    /// The blob id of each `wanted` path in a revision, outside the store. Empty if there is no such revision, as before the first commit.
    pub(crate) fn tree(&self, revision: &str, wanted: impl Fn(&str) -> bool) -> Result<HashMap<RepoPath, String>> {
        let through_libgit2 = self.libgit2(|repository| {
            let mut blobs = HashMap::new();
            repository.revparse_single(revision)?.peel_to_tree()?.walk(TreeWalkMode::PreOrder, |folder, entry| {
                let path = format!("{folder}{}", paths::from_bytes(entry.name_bytes()));
                if path == STORE {
                    return TreeWalkResult::Skip;
                }
                if entry.kind() == Some(ObjectType::Blob) && wanted(&path) {
                    blobs.insert(RepoPath::listed(path), entry.id().to_string());
                }
                TreeWalkResult::Ok
            })?;
            Ok(blobs)
        });
        if let Some(blobs) = through_libgit2 {
            return Ok(blobs);
        }
        Ok(self.tree_below(revision, ".")?.into_iter().filter(|(path, _)| wanted(path)).collect())
    }

    /// The blob id of each path below `folder` in a revision.
    pub(crate) fn tree_below(&self, revision: &str, folder: &str) -> Result<HashMap<RepoPath, String>> {
        Ok(self.entries_of(revision, folder)?.into_iter().map(|entry| (entry.path, entry.id)).collect())
    }

    /// The files below `folder` in a revision, in the form of index entries and sorted by path.
    pub(crate) fn entries_of(&self, revision: &str, folder: &str) -> Result<Vec<IndexEntry>> {
        let Some(commit) = self.commit(revision)? else { return Ok(Vec::new()) };
        let read = |record: &String| {
            let (fields, path) = record.split_once('\t')?;
            let [mode, _kind, id] = fields.split(' ').collect::<Vec<_>>().try_into().ok()?;
            Some(IndexEntry::new(RepoPath::listed(path), u32::from_str_radix(mode, 8).ok()?, id.to_owned()))
        };
        Ok(sorted(self.git(&["ls-tree", "-r", "-z", &commit, "--", folder]).list()?.iter().filter_map(read).collect()))
    }

    pub(crate) fn has_blob(&self, id: &str) -> bool {
        let through_libgit2 = self.libgit2(|repository| Ok(repository.odb()?.exists(Oid::from_str(id)?)));
        through_libgit2.unwrap_or_else(|| self.git(&["cat-file", "-e", id]).bytes().is_ok())
    }

    /// The id of the blob that `git add` would make of each of `files` that is on disk.
    pub(crate) fn blobs_on_disk(&self, files: &[&RepoPath]) -> Result<HashMap<RepoPath, String>> {
        let is_file = |file: &&RepoPath| self.root.join(paths::to_os(file)).is_file();
        let files: Vec<&RepoPath> = files.iter().copied().filter(is_file).collect();
        let mut blobs = HashMap::new();
        for some in files.chunks(MOST_ARGUMENTS) {
            let args: Vec<&str> =
                ["hash-object", "--"].into_iter().chain(some.iter().map(|file| file.as_str())).collect();
            let ids = self.git(&args).text()?;
            blobs.extend(some.iter().zip(ids.lines()).map(|(file, id)| ((*file).to_owned(), id.to_owned())));
        }
        Ok(blobs)
    }

    /// A blob of at most `limit` bytes.
    pub(crate) fn blob(&self, id: &str, limit: u64) -> io::Result<Vec<u8>> {
        let through_libgit2 = self.libgit2(|repository| {
            let (objects, id) = (repository.odb()?, Oid::from_str(id)?);
            if objects.read_header(id)?.0 as u64 > limit {
                return Ok(Err(disk::too_large(limit)));
            }
            Ok(Ok(objects.read(id)?.data().to_vec()))
        });
        through_libgit2.unwrap_or_else(|| {
            let mut bytes = Vec::new();
            self.stream_blob(id, |stream| stream.take(limit + 1).read_to_end(&mut bytes))?;
            if bytes.len() as u64 > limit { Err(disk::too_large(limit)) } else { Ok(bytes) }
        })
    }

    /// Lets `consume` read a blob of any size, or the start of it.
    pub(crate) fn stream_blob<T>(
        &self,
        id: &str,
        consume: impl FnOnce(&mut dyn Read) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut child = self.git(&["cat-file", "blob", id]).spawn().map_err(io::Error::other)?;
        let mut stream = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let result = consume(&mut stream);
        // A reader that stops early closes the pipe, and Git for Windows fails at that as it does at a missing blob.
        let is_drained = stream.read(&mut [0])? == 0;
        drop(stream);
        if !child.wait_with_output()?.status.success() && is_drained {
            return Err(io::Error::other(format!("Git cannot read the blob {id}")));
        }
        result
    }
}

/// By path, with one entry for the sides of a conflict.
fn sorted(mut entries: Vec<IndexEntry>) -> Vec<IndexEntry> {
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    entries.dedup_by(|a, b| a.path == b.path);
    entries
}
