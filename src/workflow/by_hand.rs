//! Runs in which a person chooses the names: `mv` and `undo`.

use super::{Finished, Mode, Run};
use crate::agent::{CorrelationId, Tracer};
use crate::base::{Error, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::{Namer, Outcome, rubric};
use crate::picture::is_image_path;
use crate::plan::manifest::{self, Image, Manifest, Status};
use crate::plan::{HiddenEdits, Plan, Proposal, Rules, build, plan_undo};
use crate::workspace::{Snapshot, Source, Workspace, hash, scan};

/// Gives the image at `from` the stem of `to`, which is in the same folder.
pub(crate) fn rename(workspace: &Workspace, settings: &Settings, from: &str, to: &str, mode: Mode) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode == Mode::Apply, None, &hidden)?;
    let snapshot = Snapshot::take(workspace)?;
    let refusal = |problem: String, hint: &str| Err(Error::new(problem).hint(hint));
    if !snapshot.has(workspace, from) || !is_image_path(from) {
        return refusal(format!("there is no image {from}"), "check the path");
    } else if paths::folder(from) != paths::folder(to)
        || !paths::last_extension(from).eq_ignore_ascii_case(paths::last_extension(to))
    {
        return refusal(format!("{to} has another folder or extension than {from}"), "only the stem can change");
    } else if rubric::is_reserved(paths::stem(to)) || paths::name(to).contains(paths::is_forbidden) {
        return refusal(
            format!("Windows cannot check out a file called {}", paths::name(to)),
            "leave out < > : \" \\ | ? * and names such as CON",
        );
    } else if snapshot.has(workspace, to) {
        return refusal(format!("{to} already exists"), "choose another name");
    }
    let outcome =
        Outcome::Rename { stem: paths::stem(to).to_owned(), reason: "your own name".to_owned(), by: Namer::User };
    let correlation_id = CorrelationId::random().to_string();
    let proposal =
        Proposal { path: from.to_owned(), sha256: None, correlation_id, outcome, scanned_as: Some(0), is_exact: true };
    let rules = Rules { workspace, settings, hand_picked: true, relink_below: Some("") };
    let (plan, rows) = build(vec![proposal], &scan(workspace, &snapshot, &[from], &[])?, &snapshot, &rules);
    conclude(run, workspace, &snapshot, plan, rows)
}

/// Reverses the run `id`, or the latest one that renamed something.
pub(crate) fn undo(workspace: &Workspace, id: Option<&str>, force: bool, mode: Mode) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode == Mode::Apply, None, &hidden)?;
    let (workspace, snapshot, plan) = plan_undo(workspace, id, force)?;
    let row = |step: &crate::plan::Move| Image {
        path: step.from.clone(),
        new_path: Some(step.to.clone()),
        status: Status::Renamed,
        reason: "undone".to_owned(),
        source: manifest::Source::User,
        correlation_id: CorrelationId::random().to_string(),
        sha256: None,
    };
    let rows = plan.moves.iter().map(row).collect();
    conclude(run, &workspace, &snapshot, plan, rows)
}

/// Remembers the new names as accepted, and applies the plan.
fn conclude(
    run: Run<'_>,
    workspace: &Workspace,
    snapshot: &Snapshot,
    mut plan: Plan,
    mut rows: Vec<Image>,
) -> Result<Finished> {
    let (cache, applies) = (Cache::open(workspace, snapshot.entries())?, run.lock.is_some());
    for row in &mut rows {
        row.sha256 = hash(
            workspace,
            &row.path,
            &snapshot.entry(&row.path).map_or(Source::Disk, |entry| snapshot.quickest(entry)),
        )
        .ok();
        if let (Some(sha256), Some(new_path), true) = (&row.sha256, &row.new_path, applies) {
            cache.accept(sha256, paths::name(new_path));
        }
    }
    let mut manifest = Manifest::new(&run.id, !applies, ("user", ""), rows, std::mem::take(&mut plan.links));
    run.end(workspace, &cache, snapshot, plan, &mut manifest)?;
    Ok(Finished { workspace: workspace.clone(), manifest, tracer: Tracer::null(), stopped: None })
}
