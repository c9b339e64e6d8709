//! `undo`: takes a run back, and tells the cache what to make of the restored names.

use std::collections::HashSet;

use super::manual_moves::{accept, conclude};
use super::{Finished, Mode, Run, meet, rows};
use crate::base::{RepoPath, Result, paths};
use crate::cache::{Author, Cache, CacheChanges, Opinion};
use crate::config::Overrides;
use crate::picture::is_image_path;
use crate::plan::manifest::{Image, Manifest, Status};
use crate::plan::{HiddenEdits, Reversal, Runs, plan_undo};
use crate::workspace::Workspace;

/// How `undo` goes about it.
pub(crate) struct Undo<'a> {
    /// The run. Without one, the latest that changed something.
    pub(crate) id: Option<&'a str>,
    pub(crate) force: bool,
    pub(crate) names: RestoredNames,
    pub(crate) mode: Mode,
}

/// What the cache is to make of the names that an undo gives back.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RestoredNames {
    Accept,
    Forget,
}

pub(crate) fn undo(workspace: &Workspace, undo: &Undo<'_>) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, undo.mode, None, &hidden)?;
    let (reversal, plan) = plan_undo(workspace, undo.id, &Overrides { force: undo.force, ..Overrides::default() })?;
    let mut rows: Vec<Image> =
        plan.moves.iter().map(|step| rows::judged(rows::by_hand(&step.from, "undone"), Ok(step.to.clone()))).collect();
    let undescribed = plan.fills.iter().filter(|fill| fill.is_reversed);
    let undescribed: HashSet<String> = undescribed.map(|fill| fill.image.to_string()).collect();
    let moved: HashSet<&str> = plan.moves.iter().map(|step| step.from.as_str()).collect();
    let staying = undescribed.iter().filter(|image| !moved.contains(image.as_str()));
    rows.extend(staying.map(|image| Image { status: Status::Kept, ..rows::by_hand(image, "its alt text is undone") }));
    let remember = |cache: &Cache, row: &Image| {
        if undo.names != RestoredNames::Accept {
            return;
        }
        // Otherwise the hook would write the same words again in the next commit.
        if undescribed.contains(&row.path)
            && let Some(sha256) = &row.sha256
        {
            cache.turn_down_descriptions(sha256);
        }
        // A move that kept the name has said nothing about it.
        if row.changes_name() {
            accept(cache, row, row.new_path.as_deref())
        }
    };
    let finished = conclude(&run, &reversal.workspace, &reversal.snapshot, plan, rows, remember)?;
    if undo.names == RestoredNames::Forget && undo.mode == Mode::Apply {
        forget(&reversal, &finished.manifest)?;
    }
    Ok(finished)
}

/// Leaves the store as it was before the run. `undone` tells what the undo has moved.
fn forget(reversal: &Reversal, undone: &Manifest) -> Result<()> {
    let staged: &[RepoPath] = reversal.unstage_cache()?;
    let cache = Cache::open_alone(&reversal.workspace)?;
    meet(&cache, &reversal.workspace, &reversal.snapshot, &undone.images)?;
    let hashes: HashSet<&str> = undone.images.iter().filter_map(|image| image.sha256.as_deref()).collect();
    let choices: CacheChanges = Runs::new(&reversal.workspace).choices(reversal.run_id());
    cache.forget_run(staged, &hashes, &choices.of_people())?;
    let Some(repo) = &reversal.workspace.repo else { return Ok(()) };
    let committed = repo.tree("HEAD", is_image_path)?;
    // Where the run is committed, its reversal looks like a person's own rename, in every clone.
    for image in
        undone.images.iter().filter(|image| image.changes_name() && committed.contains_key(image.path.as_str()))
    {
        if let (Some(sha256), Some(old)) = (&image.sha256, &image.new_path)
            && !cache.known(sha256).has_verdict(&Author::user(), paths::name(old), Opinion::Accepts)
        {
            cache.release(sha256, paths::name(old));
        }
    }
    cache.stage()
}
