//! `apply`: the names and the alt text that somebody has written into a dry run's manifest.

use std::collections::HashSet;

use super::alt::GivenAltTexts;
use super::manual_moves::{accept, conclude, remember_rename, vet};
use super::target_path::check_target;
use super::{Finished, Mode, Run, rows};
use crate::base::description::Description;
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::picture::is_image_path;
use crate::plan::manifest::{Image, Status};
use crate::plan::{HiddenEdits, Target};
use crate::workspace::{Location, Snapshot, Workspace, hash};

/// A row that asks for something.
pub(crate) struct Chosen {
    pub(crate) path: String,
    pub(crate) sha256: Option<String>,
    /// Or what is wrong with the row.
    pub(crate) naming: Result<Naming>,
    /// An empty one turns the image's alt text down for good.
    pub(crate) alt: Option<String>,
}

/// What a row asks for its image's name.
#[derive(Clone)]
pub(crate) enum Naming {
    NewPath(String),
    /// The name that was proposed is turned down.
    KeepForGood,
    /// The row is only there for its alt text.
    Nothing,
}

/// A bad row fails alone.
pub(crate) fn apply(workspace: &Workspace, settings: &Settings, chosen: &[Chosen], mode: Mode) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode, None, &hidden)?;
    let picked: HashSet<&str> = chosen.iter().map(|row| row.path.as_str()).collect();
    let snapshot = run.snapshot_for(workspace, |path| picked.contains(path))?;
    let (mut moves, mut described, mut others, mut seen) = (Vec::new(), Vec::new(), Vec::new(), HashSet::new());
    let (mut staying, mut undescribed): (HashSet<&str>, HashSet<&str>) = Default::default();
    let repeated: HashSet<&str> =
        chosen.iter().map(|row| row.path.as_str()).filter(|path| !seen.insert(*path)).collect();
    for row in chosen {
        let other = |status: Status, reason: &str| Image { status, ..rows::by_hand(&row.path, reason) };
        if repeated.contains(row.path.as_str()) {
            others.push(other(Status::Failed, "it has several rows; keep one"));
            continue;
        }
        let (action, description) =
            match check(workspace, &snapshot, row).and_then(|action| Ok((action, description(row)?))) {
                Ok(checked) => checked,
                Err(error) => {
                    others.push(other(Status::Failed, &error.one_line()));
                    continue;
                }
            };
        let mut image = RepoPath::listed(&row.path);
        match action {
            RowAction::Move(to) => moves.push((image.clone(), Target::Path(to))),
            RowAction::Stay => {
                staying.insert(&row.path);
                others.push(other(Status::Kept, "you turned its new name down"));
            }
            RowAction::Done(now) => {
                image = now;
                // Its alt text, if it has any, is told of under the path that the image has now.
                let path = if description.is_some() { image.to_string() } else { row.path.clone() };
                others.push(Image { path, ..other(Status::Kept, "it has its new name already") });
            }
            RowAction::Nothing => others.push(other(Status::Kept, "its row gives no new name")),
        }
        match description {
            Some(description) => described.push((image, description)),
            // The row has an `alt`, and it is empty.
            None if row.alt.is_some() => {
                undescribed.insert(&row.path);
            }
            None => {}
        }
    }
    let given = GivenAltTexts::new(workspace, &snapshot, described)?;
    let (plan, moved) = vet(workspace, settings, &snapshot, moves, &given.fills())?;
    let mut rows = rows::complete([moved, others].concat(), &plan);
    given.tell(&plan, &mut rows);
    let remember = |cache: &Cache, row: &Image| {
        if row.new_path.is_none() && staying.contains(row.path.as_str()) {
            accept(cache, row, Some(&row.path));
        }
        if undescribed.contains(row.path.as_str())
            && let Some(sha256) = &row.sha256
        {
            cache.turn_down_descriptions(sha256);
        }
        remember_rename(workspace, cache, row);
        given.remember(cache, row);
        // The dry run has left a model's answers in the work tree, and they belong in the same commit.
        if let Some(known) = row.sha256.as_ref().map(|sha256| cache.known(sha256)) {
            cache.mark_used(&known.entries().iter().filter(|entry| entry.author.is_model()).collect::<Vec<_>>());
        }
    };
    conclude(&run, workspace, &snapshot, plan, rows, remember)
}

fn description(row: &Chosen) -> Result<Option<Description>> {
    let refusal = |problem: &str| Error::new(format!("its `alt` cannot be used: {problem}")).hint("correct this row");
    match &row.alt {
        Some(alt) if !alt.trim().is_empty() => Ok(Some(Description::new(alt).map_err(refusal)?)),
        _ => Ok(None),
    }
}

/// What is to be done with the image of a row, once that has been checked against the files.
enum RowAction {
    Move(RepoPath),
    Stay,
    /// The image is at this path, which is its new one.
    Done(RepoPath),
    Nothing,
}

fn check(workspace: &Workspace, snapshot: &Snapshot, row: &Chosen) -> Result<RowAction> {
    let is_listed = |path: &str| is_image_path(path) && snapshot.lists(path);
    let has_bytes = |path: &str| {
        let locations =
            [Location::Disk].into_iter().chain(snapshot.entry(path).map(|entry| Location::Blob(entry.id.clone())));
        let mut hashes = locations.filter_map(|location| hash(workspace, path, &location).ok());
        row.sha256.as_ref().is_none_or(|wanted| hashes.any(|found| found.eq_ignore_ascii_case(wanted)))
    };
    let to = match row.naming.clone()? {
        Naming::NewPath(written) => Some(target(&row.path, &written)?),
        _ => None,
    };
    if !is_listed(&row.path) {
        // The manifest may have been applied before. Only the hash can tell that the file at the new path is this image.
        if let Some(to) = to
            && row.sha256.is_some()
            && is_listed(&to)
            && has_bytes(&to)
        {
            return Ok(RowAction::Done(to));
        }
        return Err(Error::new("there is no such image")
            .hint("leave `path` as the dry run wrote it, or make a new dry run if the image has moved since"));
    }
    if !has_bytes(&row.path) {
        return Err(Error::new("its bytes do not match the row's sha256").hint("make a new dry run"));
    }
    match to.filter(|to| **to != row.path) {
        Some(to) => check_target(&row.path, &to, false).map(|()| RowAction::Move(to)),
        None if matches!(row.naming, Ok(Naming::Nothing)) => Ok(RowAction::Nothing),
        None => Ok(RowAction::Stay),
    }
}

/// The path that `written` means. As with `mv`, a bare name stays in its folder, and the extension may be left out.
fn target(from: &str, written: &str) -> Result<RepoPath> {
    let written = written.trim().replace('\\', "/");
    let base = if written.contains('/') { "" } else { paths::folder(from) };
    let names_a_file = !written.is_empty() && !written.starts_with('/') && !written.ends_with('/');
    let to = if names_a_file { RepoPath::resolve(base, &written) } else { None };
    let to = to.ok_or_else(|| {
        Error::new(format!("new_path \"{written}\" does not name a file inside the repository"))
            .hint("give a path from its root, or null")
    })?;
    Ok(if is_image_path(&to) { to } else { to.plus_extension_of(from) })
}
