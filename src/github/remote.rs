//! Fetching from and pushing to `origin`, from a checkout that may be one commit deep.

use base64::Engine as _;

use crate::base::{Error, Result};
use crate::config::variable;
use crate::git::Repo;

/// Ever more history, until the merge base is in it.
const DEPTHS: [u32; 4] = [2, 50, 1000, i32::MAX as u32];

/// The repository with the job's token for Git and Git LFS, where the checkout has kept no credentials.
pub(super) fn with_token(repo: Repo) -> Repo {
    let has_own =
        repo.git(&["config", "--get-regexp", r"^http\..*extraheader$"]).ask().is_ok_and(|found| found.is_some());
    if has_own {
        return repo;
    }
    let (Some(server), Some(token)) = (variable("GITHUB_SERVER_URL"), variable("GITHUB_TOKEN")) else {
        return repo;
    };
    let basic = base64::engine::general_purpose::STANDARD.encode(format!("x-access-token:{token}"));
    repo.with_secret(
        format!("http.{}/.extraheader", server.trim_end_matches('/')),
        format!("AUTHORIZATION: basic {basic}"),
    )
}

pub(super) struct Remote<'a> {
    pub(super) repo: &'a Repo,
}

impl<'a> Remote<'a> {
    pub(super) fn new(repo: &'a Repo) -> Self {
        Self { repo }
    }

    /// Whether `base` can be fetched, and has a merge base with HEAD.
    pub(super) fn shares_history(&self, base: &str) -> bool {
        self.common_history(base, "HEAD").is_ok_and(|commit| self.repo.merge_base(&commit).is_ok())
    }

    /// Whether there is a merge base, and no commit since then has lost its parents. A person's rename may be in one.
    fn is_whole(&self, base: &str, head: &str) -> Result<bool> {
        let orphans = self.repo.git(&["rev-list", "--max-parents=0", head, &format!("^{base}"), "--"]).text()?;
        Ok(orphans.is_empty() && self.repo.git(&["merge-base", base, head]).ask()?.is_some())
    }

    /// Whether origin has this branch. It may have been deleted since the event.
    pub(super) fn has_branch(&self, branch: &str) -> Result<bool> {
        Ok(!self.repo.git(&["ls-remote", "--", "origin", &format!("refs/heads/{branch}")]).text()?.is_empty())
    }

    pub(super) fn push(&self, commit: &str, branch: &str) -> Result<()> {
        let update = format!("{commit}:refs/heads/{branch}");
        self.repo.git(&["push", "--quiet", "--no-verify", "origin", &update]).bytes().map(drop)
    }

    /// Fetches a branch, and returns the commit at its tip.
    pub(super) fn tip(&self, branch: &str) -> Result<String> {
        self.repo.fetch(DEPTHS[0], &[&format!("+refs/heads/{branch}:refs/remotes/origin/{branch}")])?;
        self.repo
            .commit(&format!("refs/remotes/origin/{branch}"))?
            .ok_or_else(|| Error::new(format!("origin has no branch {branch}")))
    }

    /// Fetches until `base` and `head` have a merge base, and returns the commit that `base` names.
    pub(super) fn common_history(&self, base: &str, head: &str) -> Result<String> {
        let head = self
            .repo
            .commit(head)?
            .ok_or_else(|| Error::new("nothing is checked out").hint("run actions/checkout first"))?;
        // If `base` is no branch, it may be a tag or a commit, which is either here already or can be fetched.
        let tip = self.tip(base).or_else(|error| {
            let fetched =
                || self.repo.fetch(DEPTHS[0], &[base]).and_then(|()| self.repo.commit("FETCH_HEAD")).ok().flatten();
            self.repo
                .commit(base)?
                .or_else(fetched)
                .ok_or(error.hint("check that the branch exists, and that the job may read the repository"))
        })?;
        for depth in DEPTHS {
            if !self.repo.is_shallow() || self.is_whole(&tip, &head)? {
                break;
            }
            self.repo.fetch(depth, &[&tip, &head])?;
        }
        Ok(tip)
    }
}
