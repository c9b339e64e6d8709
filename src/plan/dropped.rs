//! Pictures that Git drops from an index because they have moved in the work tree.
//!
//! Where an index still has the old name, `git commit -a`, `git commit --only` and `git add -u` take the picture for
//! deleted. Its new name is untracked, so they do not add that.

use super::{Applier, Move, Plan};
use crate::base::Result;
use crate::git::{Entry, IndexChange};
use crate::picture::is_image_path;
use crate::workspace::{Findings, Index, Snapshot, Source, scan};

impl Applier<'_> {
    /// Whether the work tree has the picture under its new name, and under that alone.
    pub(super) fn has_moved(&self, step: &Move) -> bool {
        self.workspace.has_file(&step.to) && !self.workspace.is_on_disk(&step.from)
    }

    /// Gives each index exactly one entry for each picture of `moves` that has moved and belongs in it. Returns the moves
    /// whose picture some index has afterwards.
    ///
    /// A picture belongs in an index if the last commit has it, if the commit under way has just dropped it, or if a page
    /// in that index shows it. What belongs in a commit belongs in the indexes that outlast the commit too.
    pub(super) fn restore_dropped(&self, moves: &[Move]) -> Result<Vec<Move>> {
        let moves: Vec<&Move> = moves.iter().filter(|step| step.staged.is_some() && self.has_moved(step)).collect();
        let Some(repo) = self.workspace.repo.as_ref().filter(|_| !moves.is_empty()) else { return Ok(Vec::new()) };
        let (snapshot, committed) = (Snapshot::take(self.workspace)?, repo.tree("HEAD", is_image_path)?);
        let links = Links::find(self, &snapshot, &moves)?;
        let locked_copy = snapshot.indexes.iter().find(|index| Some(&index.file) == repo.locked_copy().as_ref());
        let has_picture = |index: &Index, step: &Move| index.has(&step.from) || index.has(&step.to);

        let mut changes: Vec<IndexChange> = snapshot.indexes.iter().map(|_| IndexChange::default()).collect();
        let mut tracked = Vec::new();
        for (number, step) in moves.into_iter().enumerate() {
            let is_just_dropped = locked_copy.is_some_and(|copy| !has_picture(copy, step))
                && snapshot.indexes.last().is_some_and(|real| has_picture(real, step));
            let mut belongs = is_just_dropped || committed.contains_key(&step.from) || committed.contains_key(&step.to);
            for (index, change) in snapshot.indexes.iter().zip(&mut changes) {
                belongs |= has_picture(index, step)
                    || links.shows(index, number, Name::Old)
                    || links.shows(index, number, Name::New);
                if index.has(&step.to) {
                    change.remove.extend(Entry::find(&index.entries, &step.from).cloned());
                } else if belongs && !index.has(&step.from) {
                    match committed.get(&step.to).zip(step.staged.as_ref()) {
                        // The work tree's copy may have edits that nobody has staged.
                        Some((id, (mode, _))) => change.set.push(Entry::new(step.to.clone(), *mode, id.clone())),
                        // This is what Git would have staged, had the file kept its name.
                        None => change.add.push(step.to.clone()),
                    }
                }
            }
            if belongs {
                tracked.push(step.clone());
            }
        }
        let restored = Plan { moves: tracked, ..Plan::default() };
        self.hidden.check(&restored)?;
        for (index, change) in snapshot.indexes.iter().zip(&changes) {
            repo.change_index(&index.file, change)?;
        }
        Ok(restored.moves)
    }
}

/// One of a moved picture's two names.
#[derive(Clone, Copy)]
pub(super) enum Name {
    Old,
    New,
}

/// The links to moved pictures, by either name.
pub(super) struct Links(Findings);

impl Links {
    pub(super) fn find(applier: &Applier<'_>, snapshot: &Snapshot, moves: &[&Move]) -> Result<Self> {
        let names: Vec<&str> = moves.iter().flat_map(|step| [step.from.as_str(), step.to.as_str()]).collect();
        scan(applier.workspace, snapshot, &names, &[]).map(Self)
    }

    /// Whether a page in `index` links the picture of the move with this `number` by `name`.
    pub(super) fn shows(&self, index: &Index, number: usize, name: Name) -> bool {
        self.0.links(2 * number + name as usize).any(|(page, ..)| {
            index.get(&page.path).is_some_and(|entry| page.sources.contains(&Source::Blob(entry.id.clone())))
        })
    }
}
