//! What `mv`, `apply` and `undo` share: the steps of a run in which a person has chosen the names.

use std::collections::{HashMap, HashSet};

use super::{Finished, Mode, Run, meet, rows};
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::Answerer;
use crate::picture::is_image_path;
use crate::plan::manifest::Image;
use crate::plan::{Fill, Gate, Plan, Ruling, RunKind, Target, Wish};
use crate::workspace::{Location, Snapshot, Workspace, hash, scan_for_moves};

/// The plan for a person's moves and `fills`, and the rows of the moves.
pub(super) fn vet(
    workspace: &Workspace,
    settings: &Settings,
    snapshot: &Snapshot,
    moves: Vec<(RepoPath, Target)>,
    fills: &[Fill],
) -> Result<(Plan, Vec<Image>)> {
    let ends = moves.iter().filter_map(|(from, target)| Some((from, target.path()?)));
    let (findings, numbers) = scan_for_moves(workspace, snapshot, &ends.collect::<Vec<_>>())?;
    let gate = Gate {
        workspace,
        snapshot,
        findings: &findings,
        overrides: &settings.overrides,
        run_kind: RunKind::HandPicked,
        left_out: &[],
        relink_below: Some(""),
    };
    // A relative goes where its original goes.
    let relatives: HashSet<usize> = numbers.iter().flat_map(|image| findings.relatives(*image)).copied().collect();
    let follows =
        |wish: &Wish| !wish.is_with_folder() && relatives.contains(&wish.image) && gate.can_follow(wish.image);
    let wishes = numbers.into_iter().zip(moves).map(|(image, (_, target))| Wish { image, target });
    let (overruled, wishes): (Vec<Wish>, Vec<Wish>) = wishes.partition(follows);
    let (plan, rulings) = gate.plan(&wishes, &[], fills)?;
    let destinations: HashMap<&RepoPath, &RepoPath> = plan.moves.iter().map(|step| (&step.from, &step.to)).collect();
    for wish in &overruled {
        let from = &findings.images[wish.image].path;
        if let (Some(to), Some(wished)) = (destinations.get(from), wish.target.path())
            && *to != wished
        {
            tracing::warn!(
                "{from} goes to {to} and not to {wished}, because it follows the image that it is named after"
            );
        }
    }
    let row = |(wish, ruling): (&Wish, Ruling)| {
        let reason = if wish.is_with_folder() { "its folder moves" } else { "your own name" };
        rows::judged(rows::by_hand(&findings.images[wish.image].path, reason), ruling)
    };
    Ok((plan, wishes.iter().zip(rulings).map(row).collect()))
}

/// Records that a person chose the name of `path` for the row's bytes.
pub(super) fn accept(cache: &Cache, row: &Image, path: Option<&str>) {
    if let (Some(sha256), Some(path)) = (&row.sha256, path) {
        cache.accept(sha256, paths::name(path));
    }
}

/// Records a person's rename, if the row has one.
pub(super) fn remember_rename(workspace: &Workspace, cache: &Cache, row: &Image) {
    accept(cache, row, row.new_path.as_deref());
    let is_renamed = row.new_path.as_ref().is_some_and(|new| paths::name(new) != paths::name(&row.path));
    let is_uncommitted = || workspace.repo.as_ref().is_some_and(|repo| repo.blob_at("HEAD", &row.path).is_none());
    // Git will not show this rename, and a stale link may ask where the image went.
    if let Some(sha256) = &row.sha256
        && is_renamed
        && is_uncommitted()
    {
        cache.release(sha256, paths::name(&row.path));
    }
}

/// Applies a plan that a person has made. Unless it is a dry run, each row is first given to `remember`.
pub(super) fn conclude(
    run: &Run<'_>,
    workspace: &Workspace,
    snapshot: &Snapshot,
    mut plan: Plan,
    rows: Vec<Image>,
    remember: impl Fn(&Cache, &Image),
) -> Result<Finished> {
    let (cache, mut rows) = (Cache::open(workspace, snapshot.entries())?, rows::complete(rows, &plan));
    for row in rows.iter_mut().filter(|row| is_image_path(&row.path)) {
        let location = snapshot.entry(&row.path).map_or(Location::Disk, |entry| snapshot.quickest(entry));
        row.sha256 = hash(workspace, &row.path, &location).ok();
    }
    meet(&cache, workspace, snapshot, &rows)?;
    if run.mode == Mode::Apply {
        cache.watch_changes();
        for row in rows.iter().filter(|row| is_image_path(&row.path)) {
            remember(&cache, row);
        }
    }
    let mut manifest = run.manifest(Answerer { provider: "user", model: "" }, rows, &mut plan);
    run.end(workspace, &cache, snapshot, plan, &mut manifest)?;
    Ok(Finished::by_hand(workspace, manifest))
}
