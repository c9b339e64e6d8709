//! What the index and past commits have done to files.

use std::collections::HashMap;

use super::history::MOST_COMMITS;
use super::{Git, Repo};
use crate::base::{RepoPath, Result};

const RAW: [&str; 5] = ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-relative"];

/// One path's blob before and after. `None` where no regular file is there.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) path: RepoPath,
    pub(crate) before: Option<String>,
    pub(crate) after: Option<String>,
}

/// The commit that wrote a line, and the path that its file had there.
pub(crate) struct Authorship {
    pub(crate) commit: String,
    pub(crate) path: RepoPath,
}

/// The changes of each commit in a raw listing. Any record that is no change starts a commit.
fn read(records: Vec<String>) -> Vec<Vec<Change>> {
    let (mut commits, mut records) = (vec![Vec::new()], records.into_iter());
    while let Some(record) = records.next() {
        let fields = record.trim_start().strip_prefix(':').map(|fields| fields.split(' ').collect::<Vec<_>>());
        match (fields.as_deref(), commits.last_mut()) {
            (Some([old_mode, new_mode, old, new, status]), Some(commit)) => {
                let blob = |mode: &str, id: &str| (mode.starts_with("100") && *status != "U").then(|| id.to_owned());
                let (before, after) = (blob(old_mode, old), blob(new_mode, new));
                commit.extend(records.next().map(|path| Change { path: RepoPath::listed(path), before, after }));
            }
            _ => commits.push(Vec::new()),
        }
    }
    commits
}

/// What is staged since `base`, or else since HEAD. `git` is how to call Git, which spares the hook finding the repository.
pub(crate) fn staged_changes(git: impl FnOnce(&[&str]) -> Git, base: Option<&str>) -> Result<Vec<Change>> {
    Ok(read(git(&[&["diff", "--cached"], &RAW[..], base.as_slice(), &["--"]].concat()).list()?)
        .into_iter()
        .flatten()
        .collect())
}

impl Repo {
    /// The changes of each recent commit that leads to one of `tips`, newest first.
    pub(crate) fn past_changes(&self, tips: &[String]) -> Result<Vec<Vec<Change>>> {
        if tips.is_empty() {
            return Ok(Vec::new());
        }
        let options = ["-c", "log.follow=false", "log", MOST_COMMITS, "--format=%H", "--no-show-signature"];
        let tips: Vec<&str> = tips.iter().map(String::as_str).collect();
        Ok(read(self.git(&[&options[..], &RAW, &tips, &["--"]].concat()).list()?))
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
        let (mut authors, mut files, mut commit, mut number) = (HashMap::new(), HashMap::new(), "", 0);
        for line in answer.lines() {
            let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
            if line.starts_with('\t') {
                let path = files.get(commit).and_then(|file: &&str| RepoPath::new(file));
                let is_committed = commit.contains(|digit| digit != '0');
                authors.extend(
                    path.filter(|_| is_committed).map(|path| (number, Authorship { commit: commit.to_owned(), path })),
                );
            } else if first == "filename" {
                files.insert(commit, rest);
            } else if first.len() >= 40 && first.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                (commit, number) = (first, rest.split(' ').nth(1).and_then(|number| number.parse().ok()).unwrap_or(0));
            }
        }
        authors
    }
}
