//! `mv`: images, pages and folders go where a person says, all of them or none.

use std::collections::HashSet;

use super::manual_moves::{conclude, remember_rename, vet};
use super::target_path::check_target;
use super::{Finished, Mode, Run};
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::plan::manifest::{Image, Status};
use crate::plan::{HiddenEdits, Plan, Target};
use crate::refs::Tree;
use crate::workspace::{Snapshot, View, Workspace};

/// Gives the file or the folder at each first path the second.
pub(crate) fn move_files(
    workspace: &Workspace,
    settings: &Settings,
    asked: &[(RepoPath, RepoPath)],
    mode: Mode,
) -> Result<Finished> {
    let hidden = HiddenEdits::default();
    let run = Run::begin(workspace, mode, None, &hidden)?;
    let old_paths: HashSet<&str> = asked.iter().map(|(from, _)| from.as_str()).collect();
    let snapshot = run.snapshot_for(workspace, |path| {
        old_paths.contains(path) || paths::ancestors(path).any(|folder| old_paths.contains(folder))
    })?;
    let mut moves = Vec::new();
    for (from, to) in asked {
        if old_paths.len() < asked.len()
            || (!from.is_empty() && paths::ancestors(from).any(|folder| old_paths.contains(folder)))
        {
            return Err(Error::new("a file is named twice, or together with its folder").hint("name each once"));
        }
        moves.extend(files_of(workspace, &snapshot, from, to)?);
    }
    if !settings.overrides.force {
        check_symlinks(workspace, &snapshot, asked)?;
    }
    let (mut plan, mut rows) = vet(workspace, settings, &snapshot, moves, &[])?;
    // Half a folder in each place would be worse than either.
    if rows.iter().any(|row| row.status == Status::Held) {
        plan = Plan::default();
        rows.retain(|row| row.status == Status::Held);
    }
    let has_moved = mode == Mode::Apply && !plan.moves.is_empty();
    // Whoever moves a folder has not chosen the names in it.
    let remember = |cache: &Cache, row: &Image| {
        if old_paths.contains(row.path.as_str()) || row.changes_name() {
            remember_rename(workspace, cache, row);
        }
    };
    let finished = conclude(&run, workspace, &snapshot, plan, rows, remember)?;
    if has_moved {
        for (from, _) in asked.iter().filter(|(from, _)| !workspace.listing(from).is_empty()) {
            tracing::info!("{from} is still there, with folders that are empty or that Git ignores");
        }
    }
    Ok(finished)
}

/// The move of the file at `from`, or those of all the files in that folder.
fn files_of(
    workspace: &Workspace,
    snapshot: &Snapshot,
    from: &RepoPath,
    to: &RepoPath,
) -> Result<Vec<(RepoPath, Target)>> {
    let inside = paths::below(&snapshot.files, from);
    if from.is_empty() || (from != to && !inside.is_empty() && paths::is_within(to, from)) {
        return Err(Error::new("a folder cannot move into itself").hint("choose a place outside it"));
    }
    if inside.is_empty() && !snapshot.lists(from) {
        let what = if workspace.os_path(from).is_dir() { "nothing to move in" } else { "no" };
        return Err(Error::new(format!("there is {what} {from}")).hint("check the path"));
    }
    check_target(from, to, !inside.is_empty())?;
    if from == to {
        return Err(Error::new(format!("{to} already exists")).hint(
            "give another name or folder; a bare name stays in its folder, and ./NAME is in the working directory",
        ));
    }
    if snapshot.lists(to) || !paths::below(&snapshot.files, to).is_empty() {
        return Err(Error::new(format!("{to} already exists")).hint("choose another name"));
    }
    let is_foreign =
        |file: &&RepoPath| workspace.os_path(file).is_dir() || (*file != from && workspace.os_path(file).is_symlink());
    let moving = if inside.is_empty() { std::slice::from_ref(from) } else { inside };
    if let Some(file) = moving.iter().find(is_foreign) {
        return Err(Error::new(format!("{file} is a symbolic link or another repository"))
            .hint("use `git mv`, and then `image-namer sync` to fix the links"));
    }
    if inside.is_empty() {
        return Ok(vec![(from.clone(), Target::Path(to.clone()))]);
    }
    let along = |file: &RepoPath| Target::WithFolder(RepoPath::listed(format!("{to}{}", &file[from.len()..])));
    Ok(inside.iter().map(|file| (file.clone(), along(file))).collect())
}

/// Refuses to leave a symbolic link without its page or its folder. The gate does that for an image.
fn check_symlinks(workspace: &Workspace, snapshot: &Snapshot, asked: &[(RepoPath, RepoPath)]) -> Result<()> {
    let view = View::new(workspace, snapshot);
    let tree = Tree::new(view.files(), []);
    let others = asked.iter().map(|(from, _)| from).filter(|from| !crate::picture::is_image_path(from));
    match others.filter_map(|from| Some((from, tree.symlink_into(from)?))).next() {
        Some((from, link)) => Err(Error::new(format!("the symbolic link {link} leads to {from}"))
            .hint("use --force, and then correct that link")),
        None => Ok(()),
    }
}
