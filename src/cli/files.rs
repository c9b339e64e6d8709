//! `file` (or `generate`) and `folder`.

use std::path::{Path, PathBuf};

use clap::Args;
use walkdir::{DirEntry, WalkDir};

use super::sync::{ReviewArgs, execute};
use super::{Invocation, Outcome, output};
use crate::base::{Error, RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::workflow::{Mode, RunRequest};
use crate::workspace::{Selection, Workspace};

#[derive(Args)]
struct Options {
    /// Rename for real
    #[arg(long, overrides_with = "dry_run")]
    apply: bool,
    /// Only show what would happen (the default)
    #[arg(long, short = 'n', overrides_with = "apply")]
    dry_run: bool,
    /// Fix the links to the images too
    #[arg(long, overrides_with = "no_update_refs")]
    update_refs: bool,
    /// Leave links as they are, and warn of those that break (the default)
    #[arg(long, overrides_with = "update_refs")]
    no_update_refs: bool,
    /// The folder whose pages are fixed [default: the repository, or else the working directory]
    #[arg(long, value_name = "DIR")]
    refs_root: Option<PathBuf>,
    #[command(flatten)]
    review: ReviewArgs,
}

#[derive(Args)]
pub(super) struct FileArgs {
    /// The image
    path: PathBuf,
    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
pub(super) struct FolderArgs {
    /// The folder
    path: PathBuf,
    /// Include the folders below it
    #[arg(long, short)]
    recursive: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn file(invocation: &Invocation, args: &FileArgs) -> Result<Outcome> {
    let file = invocation.absolute(&args.path);
    let refusal = |problem: &str, hint: &str| Err(Error::new(format!("{} {problem}", args.path.display())).hint(hint));
    if file.is_dir() {
        let command = invocation.command(&["folder".to_owned(), paths::from_os_str(&args.path)]);
        refusal("is a folder", &format!("use `{command}`"))
    } else if !file.is_file() {
        refusal("does not exist", "check the path")
    } else if is_image_path(&paths::from_os(&file))
        && let Some(folder) = file.parent()
    {
        run(invocation, folder, std::slice::from_ref(&file), &args.options)
    } else {
        refusal("has no image's extension", "use a PNG, JPEG, GIF, WebP, BMP, TIFF, SVG, AVIF or HEIC file")
    }
}

pub(super) fn folder(invocation: &Invocation, args: &FolderArgs) -> Result<Outcome> {
    let folder = existing_folder(invocation, &args.path)?;
    // Another repository's images are for a run in that repository.
    let is_foreign = |entry: &DirEntry| {
        [".git", "node_modules"].iter().any(|name| entry.file_name() == *name) || entry.path().join(".git").exists()
    };
    let walk = WalkDir::new(&folder).max_depth(if args.recursive { usize::MAX } else { 1 }).into_iter();
    let found = walk.filter_entry(|entry| entry.depth() == 0 || !entry.file_type().is_dir() || !is_foreign(entry));
    let found = found
        .filter_map(|entry| entry.inspect_err(|error| tracing::warn!("{error}")).ok())
        .filter(|entry| entry.file_type().is_file());
    let images: Vec<PathBuf> =
        found.map(DirEntry::into_path).filter(|path| is_image_path(&paths::from_os(path))).collect();
    run(invocation, &folder, &images, &args.options)
}

fn existing_folder(invocation: &Invocation, path: &Path) -> Result<PathBuf> {
    let folder = invocation.absolute(path);
    if !folder.is_dir() {
        return Err(Error::new(format!("{} is not a folder", path.display())).hint("check the path"));
    }
    Ok(folder)
}

fn run(invocation: &Invocation, folder: &Path, images: &[PathBuf], options: &Options) -> Result<Outcome> {
    let refs_root = options.refs_root.as_ref().map(|path| existing_folder(invocation, path)).transpose()?;
    let workspace = Workspace::for_folder(&invocation.cwd, folder, refs_root.as_deref())?;
    let mut images: Vec<RepoPath> = images.iter().map(|image| workspace.relative(image)).collect::<Result<_>>()?;
    images.sort();
    let named =
        [Some(folder), refs_root.as_deref()].into_iter().flatten().filter_map(|folder| workspace.relative(folder).ok());
    let named: Vec<RepoPath> = named.collect();
    let workspace = workspace.with_ignored(&images, &named)?;
    // A --refs-root at or above the workspace's root leaves out no page, and neither does the empty path.
    let below = match refs_root {
        Some(root) if !workspace.root.starts_with(&root) => workspace.relative(&root)?,
        _ => RepoPath::default(),
    };
    let applies = options.apply || options.review.review;
    let mode = if applies { Mode::Apply } else { Mode::Preview };
    let request = RunRequest {
        relink_below: options.update_refs.then_some(below),
        tells_context: invocation.global.json && !applies,
        ..RunRequest::new(Selection::Files(images), mode)
    };
    let run = execute(invocation, &workspace, &request, &options.review)?;
    let next = if !applies {
        "Add --apply to do it.".to_owned()
    } else if run.leaves_links_behind {
        let undo = invocation.undo_command(&workspace, &["--forget"]);
        format!("To have the links fixed, take it back with `{undo}`, and run it again with --update-refs.")
    } else {
        invocation.how_to_undo(&workspace)
    };
    Ok(output::finish(invocation, run, &next))
}
