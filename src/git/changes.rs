//! What the index and past commits have done to files.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::history::{LOG, MOST_COMMITS};
use super::{Git, Repo};
use crate::base::{Error, RepoPath, Result};

const RAW: [&str; 5] = ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-relative"];

/// One path's blob before and after. `None` where no regular file is there.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) path: RepoPath,
    pub(crate) before: Option<String>,
    pub(crate) after: Option<String>,
}

#[derive(Hash)]
pub(crate) struct Commit {
    id: String,
    /// Its tree and its parents' trees, as Git sees them here. They are not fixed by the id: the oldest commit of a shallow
    /// clone seems to have no parent, and so to add every file, and `git replace` may give a parent another tree. A parent
    /// that is too old to be listed stands for its own tree.
    trees: Vec<String>,
}

/// The commit that wrote a line, and the path that its file had there.
#[derive(Serialize, Deserialize)]
pub(crate) struct Authorship {
    pub(crate) commit: String,
    pub(crate) path: RepoPath,
}

/// The changes of each commit in a raw listing. Any record that is no change starts a commit.
fn parse_raw_listing(records: Vec<String>) -> Vec<Vec<Change>> {
    let (mut commits, mut records) = (vec![Vec::new()], records.into_iter());
    while let Some(record) = records.next() {
        let fields = record.trim_start().strip_prefix(':').map(|fields| fields.split(' ').collect::<Vec<_>>());
        match (fields.as_deref(), commits.last_mut()) {
            (Some([old_mode, new_mode, old, new, status]), Some(commit)) => {
                let blob = |mode: &str, id: &str| (mode.starts_with("100") && *status != "U").then(|| id.to_owned());
                let (before, after) = (blob(old_mode, old), blob(new_mode, new));
                if let Some(path) = records.next() {
                    commit.push(Change { path: RepoPath::listed(path), before, after });
                }
            }
            _ => commits.push(Vec::new()),
        }
    }
    commits
}

fn id_tree_and_parents(line: &str) -> Option<(&str, &str, &str)> {
    let (id, rest) = line.split_once(' ')?;
    let (tree, parents) = rest.split_once(' ').unwrap_or((rest, ""));
    Some((id, tree, parents))
}

/// What is staged since `base`, or else since HEAD. `git` is how to call Git, which spares the hook finding the repository.
pub(crate) fn staged_changes(git: impl FnOnce(&[&str]) -> Git, base: Option<&str>) -> Result<Vec<Change>> {
    let records = git(&[&["diff", "--cached"], &RAW[..], base.as_slice(), &["--"]].concat()).list()?;
    Ok(parse_raw_listing(records).into_iter().flatten().collect())
}

impl Repo {
    /// The recent commits that lead to HEAD, or to what a merge under way brings in. The newest come first.
    pub(crate) fn recent_commits(&self) -> Result<Vec<Commit>> {
        let mut tips: Vec<String> = Vec::new();
        for revision in self.incoming().iter().map(String::as_str).chain(["HEAD"]) {
            tips.extend(self.commit(revision)?);
        }
        if tips.is_empty() {
            return Ok(Vec::new());
        }
        let tips: Vec<&str> = tips.iter().map(String::as_str).collect();
        let listing = self.git(&[&LOG[..], &[MOST_COMMITS, "--format=%H %T %P"], &tips, &["--"]].concat()).text()?;
        let rows: Vec<(&str, &str, &str)> = listing.lines().filter_map(id_tree_and_parents).collect();
        let trees: HashMap<&str, &str> = rows.iter().map(|(id, tree, _)| (*id, *tree)).collect();
        let commit = |&(id, tree, parents): &(&str, &str, &str)| {
            let of_parents = parents.split_whitespace().map(|parent| trees.get(parent).copied().unwrap_or(parent));
            Commit { id: id.to_owned(), trees: std::iter::once(tree).chain(of_parents).map(str::to_owned).collect() }
        };
        Ok(rows.iter().map(commit).collect())
    }

    /// What each of the `commits` changes, in their order. A merge changes nothing.
    pub(crate) fn changes_of(&self, commits: &[&Commit]) -> Result<Vec<Vec<Change>>> {
        if commits.is_empty() {
            return Ok(Vec::new());
        }
        let ids: String = commits.iter().flat_map(|commit| [&commit.id, "\n"]).collect();
        let args = [&LOG[..], &["--no-walk=unsorted", "--root", "--format=%H", "--stdin"], &RAW].concat();
        // No change comes before the first commit's id.
        let changes = parse_raw_listing(self.git(&args).input(ids.into_bytes()).list()?).split_off(1);
        if changes.len() != commits.len() {
            let message = format!("git log has listed {} of {} commits", changes.len(), commits.len());
            return Err(Error::new(message).hint("check the repository with `git fsck`"));
        }
        Ok(changes)
    }

    /// The id of the blob that a revision has at `path`.
    pub(crate) fn blob_at(&self, revision: &str, path: &str) -> Option<String> {
        let through_libgit2 = self.libgit2(|repository| {
            let tree = repository.revparse_single(revision)?.peel_to_tree()?;
            Ok(tree.get_path(&crate::base::paths::to_os(path)).ok().map(|entry| entry.id().to_string()))
        });
        through_libgit2.unwrap_or_else(|| {
            self.git(&["rev-parse", "--verify", "--quiet", &format!("{revision}:{path}")]).text().ok()
        })
    }

    /// Who wrote each line of `content`, which is a new version of the file at `path`. New lines are missing.
    pub(crate) fn blame(&self, path: &str, content: Vec<u8>) -> HashMap<usize, Authorship> {
        let options = ["-c", "core.quotePath=false", "blame", "--porcelain", "--no-textconv", "--ignore-revs-file="];
        // A file that no commit has cannot be blamed.
        let answer = self
            .git(&[&options[..], &["--contents", "-", "--", path]].concat())
            .input(content)
            .text()
            .unwrap_or_default();
        parse_blame(&answer)
    }
}

/// The authors in the output of `git blame --porcelain`, by line number. There each line of the file comes after a tab, below
/// a header with its commit and its number. A commit's path is told only the first time.
fn parse_blame(answer: &str) -> HashMap<usize, Authorship> {
    let mut authors = HashMap::new();
    let mut path_by_commit: HashMap<&str, &str> = HashMap::new();
    let (mut commit, mut number) = ("", 0);
    for line in answer.lines() {
        let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
        if line.starts_with('\t') {
            // A line that is not committed yet has an id of zeros.
            let is_committed = commit.contains(|digit| digit != '0');
            if is_committed && let Some(path) = path_by_commit.get(commit).and_then(|file| RepoPath::new(file)) {
                authors.insert(number, Authorship { commit: commit.to_owned(), path });
            }
        } else if first == "filename" {
            path_by_commit.insert(commit, rest);
        } else if first.len() >= 40 && first.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            commit = first;
            number = rest.split(' ').nth(1).and_then(|number| number.parse().ok()).unwrap_or(0);
        }
    }
    authors
}
