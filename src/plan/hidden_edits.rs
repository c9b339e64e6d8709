//! Unstaged edits that a hook manager has taken out of the work tree while the hook runs.
//!
//! The manager keeps them in a patch, and applies it afterwards. If the hook has staged a change to one of the
//! patch's files, that fails, and all unstaged work vanishes from the work tree.

use std::collections::HashSet;

use super::{Move, Plan};
use crate::base::{Error, RepoPath, Result, paths};
use crate::refs::spells_any;

/// What is known of the edits that are set aside. Outside the hook there are none.
#[derive(Default)]
pub(crate) struct HiddenEdits {
    /// There may be a patch that could not be found or read.
    pub(crate) is_unknown: bool,
    pub(crate) files: Vec<RepoPath>,
    /// Those of `files` that are deleted in the work tree. pre-commit and prek put them back while hooks run.
    pub(crate) deleted: HashSet<RepoPath>,
    /// The text of all patches, which is searched for the names of images.
    pub(crate) patches: String,
}

impl HiddenEdits {
    pub(crate) fn may_be_in(&self, file: &RepoPath) -> bool {
        self.is_unknown || self.files.contains(file)
    }

    /// Refuses to stage the `moves` of an earlier run, by the same rule as a plan.
    pub(super) fn check_moves(&self, moves: Vec<Move>) -> Result<()> {
        self.check(&Plan { moves, ..Plan::default() })
    }

    /// Refuses a plan that touches a file with hidden edits, or renames an image that those edits mention.
    pub(super) fn check(&self, plan: &Plan) -> Result<()> {
        if !self.is_unknown && self.files.is_empty() {
            return Ok(());
        }
        let moved = plan.moves.iter().flat_map(|step| [&step.from, &step.to]);
        let removed = plan.removals.iter().chain(&plan.returns).map(|image| &image.path);
        let mut touched =
            moved.chain(removed).chain(plan.rewrites.iter().map(|rewrite| &rewrite.page.path)).chain(&plan.stage);
        let names: Vec<&str> = plan.moves.iter().map(|step| paths::stem(&step.from)).collect();
        if touched.any(|path| self.files.contains(path))
            || spells_any(&self.patches, &names)
            || (self.is_unknown && plan.has_changes())
        {
            let need = if names.is_empty() {
                "stale links need mending"
            } else {
                "images need renaming, or the rest of a rename needs staging"
            };
            let error = Error::new(format!(
                "{need}, but your hook manager may have set unstaged edits aside, which a change now could destroy"
            ));
            return Err(error
                .hint("stage what you want to commit, run `image-namer sync`, then commit all that is staged")
                .stopping_commit());
        }
        Ok(())
    }
}
