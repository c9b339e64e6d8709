//! Whether Git would treat an image differently under its new name.

use std::collections::HashSet;

use super::{Gate, GrantedMove, Hold, Restoring, RunKind};
use crate::base::{RepoPath, Result, paths};

impl Gate<'_> {
    /// The wishes whose moves would change an attribute, or whether the file is ignored.
    pub(super) fn git_rules(&self, moves: &[GrantedMove], restoring: &Restoring) -> Result<Vec<(usize, Hold)>> {
        let Some(repo) = &self.workspace.repo else { return Ok(Vec::new()) };
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        let paths: Vec<RepoPath> =
            moves.iter().flat_map(|step| [self.path(step.image).to_owned(), step.to.clone()]).collect();
        let (attributes, ignored) = rayon::join(|| repo.attributes(&paths), || repo.ignored(&paths));
        let (attributes, ignored) = (attributes?, ignored?);
        // Git cannot be asked about the rules in a file that has yet to arrive. They go on applying to what moves with it.
        let sources: HashSet<&str> = moves.iter().map(|step| self.path(step.image).as_str()).collect();
        let moves_with = |file: &str, rules: &str| {
            paths::ancestors(file).any(|folder| sources.contains(paths::join(folder, rules).as_str()))
        };
        let holds = |step: &GrantedMove| {
            let from = self.path(step.image);
            let [before, after] =
                [from, &step.to].map(|path| attributes.get(path.as_str()).cloned().unwrap_or_default());
            let changed = before
                .symmetric_difference(&after)
                .map(|(name, _)| if name == "filter" { Hold::Filter } else { Hold::Attribute(name.clone()) });
            // A tracked file has nothing to lose by a rule that stops matching it.
            let is_exposed =
                ignored.contains(from) && !ignored.contains(&step.to) && self.snapshot.entry(from).is_none();
            let is_hidden = !ignored.contains(from) && ignored.contains(&step.to);
            let mut holds: Vec<(usize, Hold)> = changed.map(|hold| (step.position, hold)).collect();
            if is_exposed || is_hidden {
                holds.push((step.position, Hold::Ignored));
            }
            let rules_of = |hold: &Hold| if *hold == Hold::Ignored { ".gitignore" } else { ".gitattributes" };
            holds.retain(|(_, hold)| !moves_with(from, rules_of(hold)));
            let is_below = |folder: &String| paths::is_within(from, folder) || paths::is_within(&step.to, folder);
            if self.run_kind == RunKind::Undo && !restoring.folders_with_new_rules.iter().any(is_below) {
                // The old name gets the rules that it had. Only another filter could damage the picture.
                holds.retain(|(_, hold)| *hold == Hold::Filter);
            }
            // A wish gets its first hold, and one that --force cannot lift is the one to tell of.
            holds.sort_by_key(|(_, hold)| hold.is_lifted_by_force());
            holds
        };
        Ok(moves.iter().flat_map(holds).collect())
    }
}
