//! The repository that the job has checked out.

use std::path::{Path, PathBuf};

use super::remote::with_token;
use crate::base::Result;
use crate::config::variable;
use crate::git::{AnyOwner, Repo};
use crate::workspace::Workspace;

pub(super) struct Checkout {
    pub(super) workspace: Workspace,
    _any_owner: Option<AnyOwner>,
}

impl Checkout {
    /// In a `container:` job the files belong to the runner's user, and steps run as root. actions/checkout tells Git to
    /// accept that only for its own step. The job's workspace is the job's to read, so nothing else is accepted.
    pub(super) fn around(folder: &Path) -> Result<Self> {
        let (repo, any_owner) = match Repo::require(folder) {
            Err(error) if AnyOwner::is_needed_after(&error) && is_in_jobs_workspace(folder) => {
                let any_owner = AnyOwner::accept(&super::scratch())?;
                (Repo::require(folder)?, Some(any_owner))
            }
            found => (found?, None),
        };
        Ok(Self { workspace: Workspace::in_git(with_token(repo)), _any_owner: any_owner })
    }
}

fn is_in_jobs_workspace(folder: &Path) -> bool {
    let workspace: Option<PathBuf> = variable("GITHUB_WORKSPACE").and_then(|folder| dunce::canonicalize(folder).ok());
    variable("GITHUB_ACTIONS").as_deref() == Some("true") && workspace.is_some_and(|above| folder.starts_with(above))
}
