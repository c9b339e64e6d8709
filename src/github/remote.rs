//! Fetching from and pushing to `origin`, from a checkout that may be one commit deep.

use base64::Engine as _;

use crate::base::{Error, Result};
use crate::config::variable;
use crate::git::{Git, Repo};

/// Ever more history, until the merge base is in it.
const DEPTHS: [&str; 4] = ["--depth=2", "--depth=50", "--depth=1000", "--depth=2147483647"];

pub(super) struct Remote<'a> {
    repo: &'a Repo,
    /// A Git setting and its value, where the checkout has kept no credentials.
    credentials: Option<(String, String)>,
}

impl<'a> Remote<'a> {
    pub(super) fn new(repo: &'a Repo) -> Self {
        let has_own =
            repo.git(&["config", "--get-regexp", r"^http\..*extraheader$"]).ask().is_ok_and(|found| found.is_some());
        let header = |(server, token): (String, String)| {
            let basic = base64::engine::general_purpose::STANDARD.encode(format!("x-access-token:{token}"));
            (format!("http.{}/.extraheader", server.trim_end_matches('/')), format!("AUTHORIZATION: basic {basic}"))
        };
        Self {
            repo,
            credentials: variable("GITHUB_SERVER_URL").zip(variable("GITHUB_TOKEN")).filter(|_| !has_own).map(header),
        }
    }

    /// The token travels in the environment, where no log and no process list shows it.
    pub(super) fn git(&self, args: &[&str]) -> Git {
        let git = self.repo.git(args);
        let Some((key, value)) = &self.credentials else { return git };
        let taken: usize = variable("GIT_CONFIG_COUNT").and_then(|count| count.parse().ok()).unwrap_or(0);
        git.env("GIT_CONFIG_COUNT", (taken + 1).to_string())
            .env(&format!("GIT_CONFIG_KEY_{taken}"), key)
            .env(&format!("GIT_CONFIG_VALUE_{taken}"), value)
    }

    fn fetch(&self, depth: &str, wanted: &[&str]) -> Result<()> {
        // A depth would make a full clone shallow.
        let options = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", depth];
        let options = &options[..options.len() - usize::from(!self.repo.is_shallow())];
        self.git(&[options, &["--", "origin"], wanted].concat()).bytes().map(drop)
    }

    /// Fetches a branch, and returns the commit at its tip.
    pub(super) fn tip(&self, branch: &str) -> Result<String> {
        self.fetch(DEPTHS[0], &[&format!("+refs/heads/{branch}:refs/remotes/origin/{branch}")])?;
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
        // It may be no branch, but a tag or a commit.
        let tip = self.tip(base).or_else(|error| {
            let fetched =
                || self.fetch(DEPTHS[0], &[base]).and_then(|()| self.repo.commit("FETCH_HEAD")).ok().flatten();
            self.repo
                .commit(base)?
                .or_else(fetched)
                .ok_or(error.hint("check that the branch exists, and that the job may read the repository"))
        })?;
        for depth in DEPTHS {
            if !self.repo.is_shallow() || self.repo.git(&["merge-base", &tip, &head]).ask()?.is_some() {
                break;
            }
            self.fetch(depth, &[&tip, &head])?;
        }
        Ok(tip)
    }
}
