//! `apply`: the names that somebody has written into a dry run's manifest.

use std::collections::HashSet;

use super::by_hand::{accept, check_target, conclude, remember_rename, vet};
use super::{Finished, Mode, Run, rows};
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::picture::is_image_path;
use crate::plan::manifest::{Image, Status};
use crate::plan::{HiddenEdits, Target};
use crate::workspace::{Snapshot, Source, Workspace, hash};

/// A row that asks for something.
pub(crate) struct Chosen {
    pub(crate) path: String,
    pub(crate) sha256: Option<String>,
    /// The new path, `None` to keep the name, or what is wrong with the row.
    pub(crate) new_path: Result<Option<String>>,
}

/// A bad row fails alone.
pub(crate) fn apply(workspace: &Workspace, settings: &Settings, chosen: &[Chosen], mode: Mode) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode, None, &hidden)?;
    let picked: HashSet<&str> = chosen.iter().map(|row| row.path.as_str()).collect();
    let snapshot = run.snapshot_for(workspace, |path| picked.contains(path))?;
    let (mut moves, mut others, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut staying: HashSet<&str> = HashSet::new();
    let repeated: HashSet<&str> =
        chosen.iter().map(|row| row.path.as_str()).filter(|path| !seen.insert(*path)).collect();
    for row in chosen {
        let other = |status: Status, reason: &str| Image { status, ..rows::by_hand(&row.path, reason) };
        if repeated.contains(row.path.as_str()) {
            others.push(other(Status::Failed, "it has several rows; keep one"));
            continue;
        }
        match check(workspace, &snapshot, row) {
            Ok(Wanted::Move(to)) => moves.push((RepoPath::listed(&row.path), Target::Path(to))),
            Ok(Wanted::Stay) => {
                staying.insert(&row.path);
                others.push(other(Status::Kept, "you turned its new name down"));
            }
            Ok(Wanted::Done) => others.push(other(Status::Kept, "it has its new name already")),
            Err(error) => others.push(other(Status::Failed, &error.one_line())),
        }
    }
    let (plan, rows) = vet(workspace, settings, &snapshot, moves)?;
    let remember = |cache: &Cache, row: &Image| {
        if row.new_path.is_none() && staying.contains(row.path.as_str()) {
            accept(cache, row, Some(&row.path));
        }
        remember_rename(workspace, cache, row);
    };
    conclude(&run, workspace, &snapshot, plan, [rows, others].concat(), remember)
}

enum Wanted {
    Move(RepoPath),
    Stay,
    Done,
}

fn check(workspace: &Workspace, snapshot: &Snapshot, row: &Chosen) -> Result<Wanted> {
    let is_listed = |path: &str| is_image_path(path) && snapshot.lists(path);
    let has_bytes = |path: &str| {
        let sources =
            [Source::Disk].into_iter().chain(snapshot.entry(path).map(|entry| Source::Blob(entry.id.clone())));
        let mut hashes = sources.filter_map(|source| hash(workspace, path, &source).ok());
        row.sha256.as_ref().is_none_or(|wanted| hashes.any(|found| found.eq_ignore_ascii_case(wanted)))
    };
    let to = row.new_path.clone()?.map(|written| target(&row.path, &written)).transpose()?;
    if !is_listed(&row.path) {
        let is_done = row.sha256.is_some() && to.is_some_and(|to| is_listed(&to) && has_bytes(&to));
        return is_done
            .then_some(Wanted::Done)
            .ok_or_else(|| Error::new("there is no such image").hint("leave `path` as the dry run wrote it"));
    } else if !has_bytes(&row.path) {
        return Err(Error::new("its bytes do not match the row's sha256").hint("make a new dry run"));
    }
    match to.filter(|to| **to != row.path) {
        Some(to) => check_target(&row.path, &to, false).map(|()| Wanted::Move(to)),
        None => Ok(Wanted::Stay),
    }
}

/// The path that `written` means. As with `mv`, a bare name stays in its folder, and the extension may be left out.
fn target(from: &str, written: &str) -> Result<RepoPath> {
    let written = written.trim().replace('\\', "/");
    let base = if written.contains('/') { "" } else { paths::folder(from) };
    let to = RepoPath::resolve(base, &written)
        .filter(|_| !written.is_empty() && !written.starts_with('/') && !written.ends_with('/'));
    let to = to.ok_or_else(|| {
        Error::new(format!("new_path \"{written}\" is no file inside the repository"))
            .hint("give a path from its root, or null")
    })?;
    Ok(if is_image_path(&to) { to } else { to.plus_extension_of(from) })
}
