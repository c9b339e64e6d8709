//! What the runner says about the event that started the job.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::base::{IoContext, Result};
use crate::config::variable;

pub(super) struct PullRequest {
    pub(super) number: u64,
    pub(super) head: String,
    pub(super) is_from_fork: bool,
}

/// The JSON in the file at `GITHUB_EVENT_PATH`, or null outside a job.
pub(super) struct JobEvent(Value);

impl JobEvent {
    pub(super) fn read() -> Result<Self> {
        let Some(file) = variable("GITHUB_EVENT_PATH").map(PathBuf::from) else { return Ok(Self(Value::Null)) };
        serde_json::from_slice(&fs::read(&file).doing("read", &file)?)
            .map(Self)
            .map_err(std::io::Error::other)
            .doing("read", &file)
    }

    pub(super) fn pull_request(&self) -> Option<PullRequest> {
        let found = &self.0["pull_request"];
        let (head, base) = (&found["head"], &found["base"]);
        // A deleted fork has no repository.
        let is_from_fork =
            head["repo"]["full_name"].is_null() || head["repo"]["full_name"] != base["repo"]["full_name"];
        Some(PullRequest { number: found["number"].as_u64()?, head: head["ref"].as_str()?.to_owned(), is_from_fork })
    }

    pub(super) fn is_push(&self) -> bool {
        self.0["before"].is_string() && self.0["pull_request"].is_null()
    }

    /// What to compare with, best first. A new branch has no commit before it, a forced push may have lost it, and the
    /// branch that a pull request was made against may be deleted by the time that a job is run again.
    pub(super) fn bases(&self) -> Vec<String> {
        let text = |pointer: &str| Some(self.0.pointer(pointer)?.as_str()?.to_owned());
        if !self.is_push() {
            let bases = ["/pull_request/base/ref", "/pull_request/base/sha", "/merge_group/base_sha"];
            return bases.into_iter().filter_map(text).collect();
        }
        let before = text("/before").filter(|commit| commit.contains(|digit| digit != '0'));
        let trunk =
            text("/repository/default_branch").filter(|branch| text("/ref") != Some(format!("refs/heads/{branch}")));
        before.into_iter().chain(trunk).collect()
    }
}
