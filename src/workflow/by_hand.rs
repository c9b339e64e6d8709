//! Runs in which a person chooses the names: `mv` and `undo`.

use std::collections::HashSet;

use super::{Finished, Mode, Run, rows};
use crate::agent::Tracer;
use crate::base::{Error, Result, STORE, paths};
use crate::cache::Cache;
use crate::config::{Overrides, Settings};
use crate::naming::{Answerer, rubric};
use crate::picture::is_image_path;
use crate::plan::manifest::{Image, Manifest};
use crate::plan::{Gate, HiddenEdits, Plan, Purpose, Reversal, Target, Verdict, Wish, plan_undo};
use crate::workspace::{Snapshot, Source, Workspace, hash, scan_for_moves};

const OWN_NAME: &str = "your own name";
pub(super) const SKIPPED: &str = "you turned its new name down";

/// Gives the image at `from` the path `to`.
pub(crate) fn rename(workspace: &Workspace, settings: &Settings, from: &str, to: &str, mode: Mode) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode, None, &hidden)?;
    let snapshot = Snapshot::take(workspace)?;
    if !snapshot.has(workspace, from) || !is_image_path(from) {
        return Err(Error::new(format!("there is no image {from}")).hint("check the path"));
    }
    check_target(from, to)?;
    if snapshot.lists(to) {
        return Err(Error::new(format!("{to} already exists")).hint("choose another name"));
    }
    let (plan, rows) = vet(workspace, settings, &snapshot, &[(from, to)])?;
    conclude(&run, workspace, &snapshot, plan, rows, Names::Accept)
}

/// The plan for a person's moves, and their rows.
pub(super) fn vet(
    workspace: &Workspace,
    settings: &Settings,
    snapshot: &Snapshot,
    moves: &[(&str, &str)],
) -> Result<(Plan, Vec<Image>)> {
    let findings = scan_for_moves(workspace, snapshot, moves)?;
    let gate = Gate {
        workspace,
        snapshot,
        findings: &findings,
        overrides: &settings.overrides,
        purpose: Purpose::HandPicked,
        relink_below: Some(""),
    };
    // A drawing goes where its image goes.
    let drawings: HashSet<usize> = findings.images.iter().take(moves.len()).filter_map(|facts| facts.drawing).collect();
    let own = moves.iter().enumerate().filter(|(image, _)| !drawings.contains(image));
    let wishes: Vec<Wish> =
        own.map(|(image, (_, to))| Wish { image, target: Target::Path((*to).to_owned()) }).collect();
    let (plan, verdicts) = gate.plan(&wishes)?;
    let row = |(wish, verdict): (&Wish, Verdict)| rows::judged(rows::by_hand(moves[wish.image].0, OWN_NAME), verdict);
    Ok((plan, wishes.iter().zip(verdicts).map(row).collect()))
}

/// Refuses a path that no image can be moved to.
pub(super) fn check_target(from: &str, to: &str) -> Result<()> {
    let new_parts = || to.split('/').filter(|part| !paths::folder(from).split('/').any(|old| old == *part));
    if !paths::last_extension(from).eq_ignore_ascii_case(paths::last_extension(to)) {
        Err(Error::new(format!("{to} has another extension than {from}"))
            .hint("only the stem and the folder can change"))
    } else if paths::stem(to).trim_matches([' ', '.']).is_empty() || new_parts().any(|part| part.len() > 255) {
        Err(Error::new(format!("{to} is no file name")).hint("give it 1 to 255 bytes"))
    } else if let Some(part) = new_parts().find(|part| part.eq_ignore_ascii_case(".git") || *part == STORE) {
        Err(Error::new(format!("{part} is no place for an image")).hint("choose another folder"))
    } else if let Some(part) =
        new_parts().find(|part| rubric::is_reserved(paths::stem(part)) || part.contains(paths::is_forbidden))
    {
        Err(Error::new(format!("Windows cannot check out a file called {part}"))
            .hint("leave out < > : \" \\ | ? * and names such as CON"))
    } else {
        Ok(())
    }
}

/// How `undo` goes about it.
pub(crate) struct Undo<'a> {
    /// The run. Without one, the latest that changed something.
    pub(crate) id: Option<&'a str>,
    pub(crate) force: bool,
    pub(crate) names: Names,
    pub(crate) mode: Mode,
}

/// What the cache is to make of the names that a person's run leaves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Names {
    Accept,
    Forget,
}

pub(crate) fn undo(workspace: &Workspace, undo: &Undo<'_>) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, undo.mode, None, &hidden)?;
    let (reversal, plan) = plan_undo(workspace, undo.id, &Overrides { force: undo.force, ..Overrides::default() })?;
    let rows =
        plan.moves.iter().map(|step| rows::judged(rows::by_hand(&step.from, "undone"), Ok(step.to.clone()))).collect();
    let finished = conclude(&run, &reversal.workspace, &reversal.snapshot, plan, rows, undo.names)?;
    if undo.names == Names::Forget && undo.mode == Mode::Apply {
        forget(&reversal, &finished.manifest)?;
    }
    Ok(finished)
}

/// Leaves the cache as if the run had only been previewed.
fn forget(reversal: &Reversal, undone: &Manifest) -> Result<()> {
    reversal.unstage_cache()?;
    let Some(repo) = &reversal.workspace.repo else { return Ok(()) };
    let (cache, committed) = (Cache::open_alone(&reversal.workspace)?, repo.tree("HEAD", is_image_path)?);
    // Where the run is committed, its reversal looks like a person's own rename.
    for image in undone.images.iter().filter(|image| committed.contains_key(&image.path)) {
        if let (Some(sha256), Some(old)) = (&image.sha256, &image.new_path) {
            cache.release(sha256, paths::name(old));
        }
    }
    Ok(())
}

/// Applies a plan that a person has made.
pub(super) fn conclude(
    run: &Run<'_>,
    workspace: &Workspace,
    snapshot: &Snapshot,
    mut plan: Plan,
    rows: Vec<Image>,
    names: Names,
) -> Result<Finished> {
    let (cache, mut rows) = (Cache::open(workspace, snapshot.entries())?, rows::complete(rows, &plan));
    for row in &mut rows {
        row.sha256 = hash(
            workspace,
            &row.path,
            &snapshot.entry(&row.path).map_or(Source::Disk, |entry| snapshot.quickest(entry)),
        )
        .ok();
        if let (Some(sha256), SKIPPED, Mode::Apply) = (&row.sha256, row.reason.as_str(), run.mode) {
            cache.accept(sha256, paths::name(&row.path));
        }
        if let (Some(sha256), Some(new_path), Mode::Apply, Names::Accept) =
            (&row.sha256, &row.new_path, run.mode, names)
        {
            cache.accept(sha256, paths::name(new_path));
            // Git will not show this rename, and a stale link may ask where the image went.
            let is_uncommitted =
                || workspace.repo.as_ref().is_some_and(|repo| repo.blob_at("HEAD", &row.path).is_none());
            if row.reason == OWN_NAME && paths::name(&row.path) != paths::name(new_path) && is_uncommitted() {
                cache.release(sha256, paths::name(&row.path));
            }
        }
    }
    let mut manifest = run.manifest(Answerer { provider: "user", model: "" }, rows, &mut plan);
    run.end(workspace, &cache, snapshot, plan, &mut manifest)?;
    Ok(Finished { workspace: workspace.clone(), manifest, tracer: Tracer::null(), stopped: None })
}
