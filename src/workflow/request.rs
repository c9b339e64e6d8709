//! What a caller asks of a run.

use std::sync::Arc;
use std::time::Instant;

use crate::agent::Tracer;
use crate::base::{RepoPath, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::Policy;
use crate::pipeline::Services;
use crate::plan::HiddenEdits;
use crate::workspace::{Selection, Workspace};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Apply,
    /// Names and caches, and changes nothing else.
    Preview,
}

impl Mode {
    /// What a command's `--dry-run` flag asks for.
    pub(crate) fn of_flag(dry_run: bool) -> Self {
        if dry_run { Self::Preview } else { Self::Apply }
    }
}

/// One of several parts of the images, split by content so that identical images fall into the same part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) of: u32,
}

impl Shard {
    /// Images that could not be hashed belong to the first part.
    pub(super) fn holds(self, sha256: Option<&str>) -> bool {
        let start_of_hash = sha256.and_then(|hash| u32::from_str_radix(hash.get(..8)?, 16).ok()).unwrap_or(0);
        start_of_hash % self.of == self.number - 1
    }
}

pub(crate) struct RunRequest {
    pub(crate) selection: Selection,
    pub(crate) mode: Mode,
    /// If there are any, only images at or below these paths.
    pub(crate) paths: Vec<RepoPath>,
    pub(crate) shard: Option<Shard>,
    /// Whether a preview puts all its names into the store, for a script to commit.
    pub(crate) warms_cache: bool,
    /// The folder whose pages may be rewritten. `None` if none may.
    pub(crate) relink_below: Option<RepoPath>,
    /// Whether rows get what their pages say.
    pub(crate) tells_context: bool,
    pub(crate) deadline: Option<Instant>,
    pub(crate) hidden: HiddenEdits,
}

impl RunRequest {
    pub(crate) fn new(selection: Selection, mode: Mode) -> Self {
        Self {
            selection,
            mode,
            paths: Vec::new(),
            shard: None,
            warms_cache: false,
            relink_below: Some(RepoPath::default()),
            tells_context: false,
            deadline: None,
            hidden: HiddenEdits::default(),
        }
    }

    pub(super) fn is_about(&self, path: &str) -> bool {
        paths::is_within_any(path, &self.paths)
    }

    pub(super) fn is_hand_picked(&self) -> bool {
        matches!(self.selection, Selection::Files(_))
    }

    fn default_policy(&self, settings: &Settings) -> Policy {
        match self.selection {
            Selection::Files(_) => Policy::Rubric,
            // Whoever fills in a backlog of alt text has not asked for published names to be judged.
            Selection::All if settings.alt => Policy::Generic,
            _ => Policy::Descriptive,
        }
    }

    pub(super) fn services(
        &self,
        workspace: &Workspace,
        settings: &Settings,
        cache: &Arc<Cache>,
        tracer: &Tracer,
    ) -> Services {
        Services {
            workspace: workspace.clone(),
            settings: settings.clone(),
            cache: Arc::clone(cache),
            tracer: tracer.clone(),
            policy: settings.policy.unwrap_or(self.default_policy(settings)),
            records_renames: self.selection == Selection::Staged,
            judges_published: self.selection == Selection::All,
        }
    }
}
