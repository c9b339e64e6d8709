//! Git's spelling of a path. On macOS and Windows the disk takes other cases and other compositions for the same file.

use std::collections::HashMap;
use std::path::Path;
use std::sync::OnceLock;

use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::git::Repo;

/// Git's files and their folders, tracked ones first. They are listed when first needed.
#[derive(Default)]
pub(super) struct Spellings(OnceLock<HashMap<Key, Vec<String>>>);

impl Spellings {
    /// `path` as Git has it, or else as much of its start as Git has. `None` if Git has none of it.
    pub(super) fn of(&self, repo: &Repo, path: &str) -> Option<RepoPath> {
        let known = self.0.get_or_init(|| list(repo));
        let os_path = |path: &str| repo.root.join(paths::to_os(path));
        let respelled = |start: &str| {
            let is_same = |other: &&String| *other == start || is_one_file(&os_path(other), &os_path(start));
            RepoPath::new(&format!("{}{}", known.get(&Key::of(start))?.iter().find(is_same)?, &path[start.len()..]))
        };
        [path].into_iter().chain(paths::ancestors(path)).find_map(respelled)
    }
}

/// Opening a pipe would wait, and a symbolic link is a file of its own.
fn is_one_file(a: &Path, b: &Path) -> bool {
    let is_plain = |path: &Path| path.symlink_metadata().is_ok_and(|found| found.is_file() || found.is_dir());
    is_plain(a) && is_plain(b) && same_file::is_same_file(a, b).unwrap_or(false)
}

/// A repository that cannot be listed fails the run soon after.
fn list(repo: &Repo) -> HashMap<Key, Vec<String>> {
    let tracked = repo.entries(&repo.index).unwrap_or_default().into_iter().map(|entry| entry.path);
    let mut known: HashMap<Key, Vec<String>> = HashMap::new();
    for file in tracked.chain(repo.untracked().unwrap_or_default()) {
        for path in [file.as_str()].into_iter().chain(paths::ancestors(&file)) {
            let spellings = known.entry(Key::of(path)).or_default();
            if spellings.iter().any(|spelling| spelling == path) {
                break;
            }
            spellings.push(path.to_owned());
        }
    }
    known
}
