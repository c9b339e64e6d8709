//! Whole runs: the order in which selection, naming, planning and applying happen. Nothing here prints.

mod alt;
mod apply;
mod audit;
mod batch;
mod forget;
mod manual_moves;
mod mv;
mod observer;
mod placement;
mod precedence;
mod request;
mod review;
mod rows;
mod stale;
mod sync;
mod target_path;
mod tidy;
mod undo;
mod why_left_out;

use std::collections::HashMap;
use std::time::Instant;

pub(crate) use apply::{Chosen, Naming, apply};
pub(crate) use audit::{Audit, Finding, Scope, audit};
pub(crate) use forget::{forget, image_hashes};
pub(crate) use mv::move_files;
pub(crate) use observer::Observer;
pub(crate) use request::{Mode, RunRequest, Shard};
pub(crate) use review::{AltProposal, Choice, Proposal, Review, Reviewer};
pub(crate) use stale::are_sound;
pub(crate) use sync::sync;
pub(crate) use tidy::{Tidied, tidy};
pub(crate) use undo::{RestoredNames, Undo, undo};

use crate::agent::Tracer;
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::{Cache, CacheChanges};
use crate::naming::Answerer;
use crate::plan::manifest::{Image, Manifest, Removed};
use crate::plan::{Applier, HiddenEdits, Plan, Removal, Runs, is_interrupted, new_run_id};
use crate::workspace::{Baseline, RunLock, Selection, Snapshot, Workspace};

/// A run that got to its manifest.
pub(crate) struct Finished {
    pub(crate) workspace: Workspace,
    pub(crate) manifest: Manifest,
    pub(crate) tracer: Tracer,
    /// What kept the remaining images from being named. Those named before it are applied.
    pub(crate) stopped: Option<Error>,
    /// Whether it was told to leave links as they are, and has warned of some.
    pub(crate) leaves_links_behind: bool,
}

impl Finished {
    /// A run in which no namer was asked.
    fn by_hand(workspace: &Workspace, manifest: Manifest) -> Self {
        Self {
            workspace: workspace.clone(),
            manifest,
            tracer: Tracer::null(),
            stopped: None,
            leaves_links_behind: false,
        }
    }
}

/// What every run begins and ends with.
struct Run<'a> {
    id: String,
    started: Instant,
    hidden: &'a HiddenEdits,
    mode: Mode,
    /// Held by a run that changes things.
    _lock: Option<RunLock>,
}

impl<'a> Run<'a> {
    fn begin(workspace: &Workspace, mode: Mode, deadline: Option<Instant>, hidden: &'a HiddenEdits) -> Result<Self> {
        let started = Instant::now();
        let applies = mode == Mode::Apply;
        Cache::check(workspace)?;
        let lock = if applies { Some(RunLock::acquire(workspace, deadline)?) } else { None };
        if applies {
            Applier { workspace, hidden }.recover()?;
        } else if is_interrupted(workspace) {
            tracing::warn!("an earlier run was cut short or is still at work; `image-namer sync` finishes it");
        }
        Ok(Self { id: new_run_id(), started, hidden, mode, _lock: lock })
    }

    /// The files that a run on hand-picked images starts from, once no earlier rename from their paths is split. Otherwise
    /// the links that such a rename has left behind would follow the picture that is there now.
    fn snapshot_for(&self, workspace: &Workspace, is_picked: impl Fn(&str) -> bool) -> Result<Snapshot> {
        let snapshot = Snapshot::take(workspace)?;
        if self.mode == Mode::Preview {
            return Ok(snapshot.for_preview());
        }
        let staged = Baseline::of(workspace, &Selection::Staged)?;
        let applier = Applier { workspace, hidden: self.hidden };
        let has_staged = applier.complete_partial_renames(&snapshot, staged.since_head(), &is_picked, &is_picked)?;
        if has_staged { Snapshot::take(workspace) } else { Ok(snapshot) }
    }

    /// The manifest for `rows`, which takes the links out of `plan`.
    fn manifest(&self, answerer: Answerer<'_>, rows: Vec<Image>, plan: &mut Plan) -> Manifest {
        let links = std::mem::take(&mut plan.links);
        let row = |image: &Removal| Removed {
            path: image.path.to_string(),
            into: image.into.clone().map(String::from),
            bytes: image.bytes,
        };
        Manifest {
            dry_run: self.mode == Mode::Preview,
            removed: plan.removals.iter().map(row).collect(),
            alt_texts: std::mem::take(&mut plan.alt_texts),
            restored: plan.returns.iter().map(row).collect(),
            ..Manifest::new(&self.id, answerer, rows, links)
        }
    }

    /// Applies the plan unless this is a dry run, and saves the manifest.
    fn end(
        &self,
        workspace: &Workspace,
        cache: &Cache,
        snapshot: &Snapshot,
        plan: Plan,
        manifest: &mut Manifest,
    ) -> Result<()> {
        plan.warn();
        if self.mode == Mode::Apply {
            self.apply(workspace, cache, snapshot, plan, manifest)?;
        }
        if workspace.root != workspace.home {
            manifest.root = Some(paths::from_os_str(&workspace.root));
        }
        manifest.totals.duration_ms = self.started.elapsed().as_millis() as u64;
        let is_worth_saving = !manifest.images.is_empty() || manifest.has_changes();
        if is_worth_saving && let Err(error) = Runs::new(workspace).save(manifest) {
            tracing::warn!("the manifest is not saved: {}", error.one_line());
        }
        Ok(())
    }

    /// Applies the plan together with its part of the cache, or else neither.
    fn apply(
        &self,
        workspace: &Workspace,
        cache: &Cache,
        snapshot: &Snapshot,
        mut plan: Plan,
        manifest: &mut Manifest,
    ) -> Result<()> {
        // No run fails for want of its cache.
        let warn = |error: Error| tracing::warn!("{}", error.one_line());
        for image in manifest.images.iter().filter(|image| image.changes_name()) {
            if let Some(sha256) = &image.sha256 {
                cache.end_forgetting(sha256, paths::name(&image.path)).unwrap_or_else(warn);
            }
        }
        let changes: CacheChanges = cache.take_changes();
        // They are saved first, since a run that is killed is finished by the next and can be undone like any other.
        let choices: CacheChanges = changes.of_people();
        if !choices.is_empty() {
            Runs::new(workspace).save_choices(&self.id, &choices).unwrap_or_else(warn);
        }
        cache.publish();
        plan.stage = cache.files_to_stage()?;
        let applied = Applier { workspace, hidden: self.hidden }.apply(&plan, snapshot, manifest);
        // A run that is half done is finished by the next, which stages the entries then.
        if applied.is_err() && !is_interrupted(workspace) {
            cache.withdraw(&changes).unwrap_or_else(warn);
        }
        applied
    }
}

/// Tells the cache of the images in `rows`. An untracked one is private if Git ignores it before its move or after it.
fn meet(cache: &Cache, workspace: &Workspace, snapshot: &Snapshot, rows: &[Image]) -> Result<()> {
    let ends = |row: &Image| -> Vec<RepoPath> {
        if snapshot.tracks(&row.path) {
            return Vec::new();
        }
        [&row.path].into_iter().chain(&row.new_path).filter_map(|path| RepoPath::new(path)).collect()
    };
    let images = || rows.iter().filter_map(|row| Some((row, row.sha256.as_ref()?)));
    let untracked: Vec<RepoPath> = images().flat_map(|(row, _)| ends(row)).collect();
    let ignored = match &workspace.repo {
        Some(repo) => repo.deciding_rules(&untracked)?,
        None => HashMap::new(),
    };
    for (row, sha256) in images() {
        cache.meet(&row.path, sha256, snapshot);
        if ends(row).iter().any(|end| ignored.contains_key(end)) {
            cache.keep_private(sha256);
        }
    }
    Ok(())
}
