//! The main job: select, look up, scan, name, plan, mend, apply.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::alt::AltTexts;
use super::batch::{Batch, Planned};
use super::observer::Observer;
use super::request::{Mode, RunRequest};
use super::stale::StaleSearch;
use super::{Finished, Run, meet, why_left_out};
use crate::agent::Tracer;
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::pipeline::Pipeline;
use crate::plan::manifest::{Image, Manifest};
use crate::plan::{Applier, Runs, TraceFile};
use crate::workspace::{Baseline, SelectedImage, Selection, Snapshot, Workspace, select};

/// The events that stay in memory for the report. The trace file has all of them.
const TRACE_CAPACITY: usize = 20_000;

pub(crate) fn sync(
    workspace: &Workspace,
    settings: &Settings,
    request: &RunRequest,
    observer: &mut dyn Observer,
) -> Result<Finished> {
    let run = Run::begin(workspace, request.mode, request.deadline, &request.hidden)?;
    let (snapshot, baseline) = match &request.selection {
        Selection::Files(files) => {
            let picked: HashSet<&str> = files.iter().map(|file| file.as_str()).collect();
            (run.snapshot_for(workspace, |path| picked.contains(path))?, Baseline::default())
        }
        _ => starting_point(workspace, settings, request)?,
    };
    let images = selected(workspace, settings, request, &snapshot, &baseline)?;

    let tracer = Tracer::new(TRACE_CAPACITY);
    let _trace = if images.is_empty() { None } else { record(workspace, &run.id, &tracer) };
    let cache = Arc::new(Cache::open(workspace, snapshot.entries())?);
    let mut pipeline = Pipeline::new(request.services(workspace, settings, &cache, &tracer), request.deadline)?;
    let mut jobs = pipeline.look_up(images, &snapshot, |sha256| request.shard.is_none_or(|shard| shard.holds(sha256)));

    let alt_texts = if settings.alt {
        AltTexts::find(workspace, request, &snapshot, &pipeline, &mut jobs)?
    } else {
        AltTexts::default()
    };
    let mut batch = Batch::scan(workspace, settings, request, &cache, snapshot, jobs, alt_texts)?;
    batch.name(&mut pipeline, &tracer, observer);
    batch.describe(&mut pipeline, &tracer, observer);
    batch.show(&cache, observer.reviewer())?;
    let baseline = if batch.scan_again()? { Baseline::of(workspace, &request.selection)? } else { baseline };
    let stale = StaleSearch {
        workspace,
        snapshot: &batch.snapshot,
        baseline: &baseline,
        request,
        cache: &cache,
        suspects: None,
    }
    .run()?;
    let Planned { mut plan, rows, stems, snapshot } = batch.plan(&stale.mends, &tracer)?;
    stale.warn(&plan);
    let leaves_links_behind = plan.leaves_links_behind();

    if request.mode == Mode::Apply {
        meet(&cache, workspace, &snapshot, &rows)?;
        cache.watch_changes();
        confirm(&pipeline, &cache, &rows, &stems);
    }
    let mut manifest = run.manifest(pipeline.provider(), rows, &mut plan);
    add_costs(&mut manifest, &pipeline);
    run.end(workspace, &cache, &snapshot, plan, &mut manifest)?;
    if request.warms_cache {
        cache.publish();
    }
    Ok(Finished { workspace: workspace.clone(), manifest, tracer, stopped: pipeline.stopped(), leaves_links_behind })
}

/// The files and the staged changes that a run starts from, once no earlier rename is staged only in part.
fn starting_point(workspace: &Workspace, settings: &Settings, request: &RunRequest) -> Result<(Snapshot, Baseline)> {
    let look = || -> Result<(Snapshot, Baseline)> {
        let (snapshot, baseline) =
            rayon::join(|| Snapshot::take(workspace), || Baseline::of(workspace, &request.selection));
        Ok((snapshot?, baseline?))
    };
    if request.mode == Mode::Preview {
        return look().map(|(snapshot, baseline)| (snapshot.for_preview(), baseline));
    }
    let applier = Applier { workspace, hidden: &request.hidden };
    if request.selection == Selection::All {
        applier.restore_lost_pictures(|path| request.is_about(path))?;
    }
    let (snapshot, baseline) = look()?;
    let changed: HashSet<&str> = baseline.changes.iter().map(|change| change.path.as_str()).collect();
    let is_selected =
        |path: &str| (request.selection == Selection::All || changed.contains(path)) && settings.selects(path);
    let has_staged = applier.complete_partial_renames(
        &snapshot,
        baseline.since_head(),
        |path| request.is_about(path),
        is_selected,
    )?;
    if has_staged { look() } else { Ok((snapshot, baseline)) }
}

/// Saves the trace until the file is dropped. No run fails for want of one.
fn record(workspace: &Workspace, run_id: &str, tracer: &Tracer) -> Option<TraceFile> {
    Runs::new(workspace).record(run_id, tracer).inspect_err(|error| tracing::debug!("no trace is saved: {error}")).ok()
}

/// Makes the names in `rows` final in the cache. An image that no namer has given one of the `stems` is a relative.
fn confirm(pipeline: &Pipeline, cache: &Cache, rows: &[Image], stems: &HashMap<String, String>) {
    for row in rows {
        let (Some(sha256), Some(new_path)) = (&row.sha256, &row.new_path) else { continue };
        match stems.get(&row.path) {
            Some(stem) => pipeline.confirm(sha256, paths::name(new_path), stem),
            None => cache.put_derived_name(sha256, paths::name(new_path)),
        }
    }
}

fn add_costs(manifest: &mut Manifest, pipeline: &Pipeline) {
    let (calls, usage) = pipeline.totals();
    manifest.totals.model_calls = calls;
    manifest.totals.input_tokens = usage.input_tokens;
    manifest.totals.output_tokens = usage.output_tokens;
}

fn selected(
    workspace: &Workspace,
    settings: &Settings,
    request: &RunRequest,
    snapshot: &Snapshot,
    baseline: &Baseline,
) -> Result<Vec<SelectedImage>> {
    let mut images = select(workspace, snapshot, &request.selection, baseline)?;
    images.retain(|image| request.is_about(&image.path) && settings.selects(&image.path));
    let named: &[RepoPath] = match &request.selection {
        Selection::Files(files) if files.len() == 1 => files,
        Selection::Files(_) => &[],
        _ => &request.paths,
    };
    why_left_out::explain(workspace, settings, snapshot, &request.selection, named, &images);
    Ok(images)
}
