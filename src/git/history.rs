//! Questions about commits.

use std::collections::{HashMap, HashSet};

use super::Repo;
use crate::base::{Error, RepoPath, Result, paths};

/// How far back renames are looked for.
pub(super) const MOST_COMMITS: &str = "--max-count=2000";
/// `git log`, without those of the user's settings that would change what it prints.
pub(super) const LOG: [&str; 5] = ["-c", "log.follow=false", "log", "--no-show-signature", "--encoding=UTF-8"];

const TRUNKS: [&str; 3] = ["main", "master", "trunk"];

impl Repo {
    /// The id of the commit that `revision` names.
    pub(crate) fn commit(&self, revision: &str) -> Result<Option<String>> {
        let found = self
            .git(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")])
            .ask()?;
        Ok(found.map(|id| String::from_utf8_lossy(&id).trim().to_owned()))
    }

    /// The usual name that the main branch has here.
    pub(crate) fn trunk(&self) -> Option<&'static str> {
        let exists = |name: &str| self.commit(name).is_ok_and(|found| found.is_some());
        TRUNKS.into_iter().find(|name| exists(name) || exists(&format!("origin/{name}")))
    }

    pub(crate) fn is_shallow(&self) -> bool {
        self.git(&["rev-parse", "--is-shallow-repository"]).text().is_ok_and(|answer| answer == "true")
    }

    /// The merge base of HEAD and `revision`, or of `origin/revision` where only that exists.
    pub(crate) fn merge_base(&self, revision: &str) -> Result<String> {
        let found = match self.commit(revision)? {
            None => self.commit(&format!("origin/{revision}"))?,
            found => found,
        };
        let Some(commit) = found else {
            // Whoever asks for `main` where the branch is called `master` most likely means that.
            let asks_for_trunk = TRUNKS.contains(&revision.trim_start_matches("origin/"));
            let trunk = if asks_for_trunk { self.trunk() } else { None };
            let hint = match (trunk, self.fetch_command(revision)) {
                (Some(trunk), Some(fetch)) => format!("did you mean {trunk}? Else fetch it with `{fetch}`"),
                (Some(trunk), None) => format!("did you mean {trunk}?"),
                (None, Some(fetch)) => format!("check the spelling, or fetch it with `{fetch}`"),
                (None, None) => "check the spelling, or use --all instead".to_owned(),
            };
            return Err(Error::new(format!("there is no revision {revision}")).hint(hint));
        };
        if self.commit("HEAD")?.is_none() {
            return Err(Error::new("this branch has no commit yet").hint("use --staged or --all"));
        }
        let base = self.git(&["merge-base", &commit, "HEAD"]).ask()?.ok_or_else(|| {
            let hint = match self.fetch_command(revision) {
                Some(fetch) if self.is_shallow() => format!("this clone is shallow: run `{fetch}`"),
                _ => "use --all instead".to_owned(),
            };
            Error::new(format!("{revision} and HEAD have no commit in common")).hint(hint)
        })?;
        Ok(String::from_utf8_lossy(&base).trim().to_owned())
    }

    /// The command that would bring `revision` and its history into this clone, if there is one.
    fn fetch_command(&self, revision: &str) -> Option<String> {
        let remotes = self.git(&["remote"]).text().ok()?;
        let remotes: Vec<&str> = remotes.lines().collect();
        let deepen = if self.is_shallow() { " --unshallow" } else { "" };
        let (remote, branch) =
            revision.split_once('/').filter(|(remote, _)| remotes.contains(remote)).unwrap_or(("origin", revision));
        if !remotes.contains(&remote) {
            return None;
        }
        // `HEAD~3` is no branch, and only more history can bring it.
        if branch.contains(['~', '^', '@']) {
            return (!deepen.is_empty()).then(|| format!("git fetch{deepen} {remote}"));
        }
        Some(format!("git fetch{deepen} {remote} {branch}:refs/remotes/{remote}/{branch}"))
    }

    /// The revisions whose files a merge, rebase, cherry-pick or revert under way brings in.
    pub(crate) fn incoming(&self) -> Vec<String> {
        let has = |name: &str| self.git_dir.join(name).exists();
        let merged = std::fs::read_to_string(self.git_dir.join("MERGE_HEAD")).unwrap_or_default();
        // With reftable these are no files, so they have to be asked for.
        let others = [
            ("REBASE_HEAD", has("rebase-merge") || has("rebase-apply")),
            ("CHERRY_PICK_HEAD", has("CHERRY_PICK_HEAD") || has("reftable")),
            ("REVERT_HEAD^", has("REVERT_HEAD") || has("reftable")),
        ];
        merged
            .lines()
            .chain(others.iter().filter(|(_, possible)| *possible).map(|(name, _)| *name))
            .map(str::to_owned)
            .collect()
    }

    /// The latest commit that added `file`.
    pub(crate) fn adding(&self, file: &str) -> Result<Option<String>> {
        let args =
            ["--max-count=1", "--format=%H", "--diff-filter=A", "--no-renames", "--no-patch", "HEAD", "--", file];
        let commit = self.git(&[&LOG[..], &args].concat()).text()?;
        Ok(if commit.is_empty() { None } else { Some(commit) })
    }

    /// Paths that got their file name by a rename in `range`.
    pub(crate) fn renamed_in(&self, range: &str) -> Result<HashSet<RepoPath>> {
        let args = [MOST_COMMITS, "--format=", "--name-status", "-M100%", "--diff-filter=R", "-z", range, "--"];
        let records = self.git(&[&LOG[..], &args].concat()).list()?;
        let renames = records.as_chunks().0.iter().filter(|[_status, old, new]| paths::name(old) != paths::name(new));
        Ok(renames.map(|[.., new]| RepoPath::listed(new)).collect())
    }

    /// When each file below `folder` was last committed, in seconds since 1970.
    pub(crate) fn last_changed(&self, folder: &str) -> Result<HashMap<String, i64>> {
        let (mut times, mut time) = (HashMap::new(), 0);
        if self.commit("HEAD")?.is_none() {
            return Ok(times);
        }
        let args = [&LOG[..], &["--format=%ct", "--name-only", "--no-renames", "-z", "--", folder]].concat();
        // Each commit's time comes before its files, and the newest commit comes first.
        for record in self.git(&args).list()? {
            match record.trim().parse::<i64>() {
                Ok(seconds) => time = seconds,
                Err(_) => {
                    times.entry(record.trim_start().to_owned()).or_insert(time);
                }
            }
        }
        Ok(times)
    }
}
