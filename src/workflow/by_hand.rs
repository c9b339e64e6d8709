//! What the runs share in which a person chooses the names, and `undo`.

use std::collections::{HashMap, HashSet};

use super::{Finished, Mode, Run, meet, rows};
use crate::base::{Error, RepoPath, Result, STORE, paths};
use crate::cache::{Author, Cache, CacheChanges, Opinion};
use crate::config::{Overrides, Settings};
use crate::naming::{Answerer, rubric};
use crate::picture::is_image_path;
use crate::plan::manifest::{Image, Manifest, Status};
use crate::plan::{Fill, Gate, HiddenEdits, Plan, Purpose, Reversal, Ruling, Runs, Target, Wish, plan_undo};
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
        purpose: Purpose::HandPicked,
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

/// Refuses a path that the file or the folder at `from` cannot be moved to.
pub(super) fn check_target(from: &str, to: &str, is_folder: bool) -> Result<()> {
    let new_parts = || to.split('/').filter(|part| !paths::folder(from).split('/').any(|old| old == *part));
    if !is_folder && (is_image_path(from) || is_image_path(to)) && !paths::share_extension(from, to) {
        Err(Error::new(format!("{to} has another extension than {from}"))
            .hint("keep the extension, since the file is not converted"))
    } else if paths::stem(to).trim_matches([' ', '.']).is_empty() || new_parts().any(|part| part.len() > 255) {
        Err(Error::new(format!("{to} is not a usable file name"))
            .hint("use a name that is not empty, and no longer than 255 bytes"))
    } else if let Some(part) = new_parts().find(|part| part.eq_ignore_ascii_case(".git") || *part == STORE) {
        Err(Error::new(format!("{part} is reserved, and cannot hold your files")).hint("choose another folder"))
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
        // Otherwise the hook would write the same words again in the next commit.
        if let (RestoredNames::Accept, true, Some(sha256)) = (undo.names, undescribed.contains(&row.path), &row.sha256)
        {
            cache.turn_down_descriptions(sha256);
        }
        // A move that kept the name has said nothing about it.
        if undo.names == RestoredNames::Accept && row.changes_name() {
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
    if let Some(sha256) = row.sha256.as_ref().filter(|_| is_renamed && is_uncommitted()) {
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
        row.sha256 = hash(
            workspace,
            &row.path,
            &snapshot.entry(&row.path).map_or(Location::Disk, |entry| snapshot.quickest(entry)),
        )
        .ok();
    }
    meet(&cache, workspace, snapshot, &rows)?;
    if run.mode == Mode::Apply {
        cache.watch_changes();
        rows.iter().filter(|row| is_image_path(&row.path)).for_each(|row| remember(&cache, row));
    }
    let mut manifest = run.manifest(Answerer { provider: "user", model: "" }, rows, &mut plan);
    run.end(workspace, &cache, snapshot, plan, &mut manifest)?;
    Ok(Finished::by_hand(workspace, manifest))
}
