//! `mv`.

use std::path::{Path, PathBuf};

use super::{Invocation, Outcome, output};
use crate::base::{Error, RepoPath, Result, paths};
use crate::manifest::Status;
use crate::picture::is_image_path;
use crate::workflow::{self, Mode};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An image, a page or a folder; or several, to go into one folder
    #[arg(required = true)]
    old: Vec<PathBuf>,
    /// Its new name, with or without the folder and the extension; or a folder, with a / at its end
    new: PathBuf,
    /// Show what would happen
    #[arg(long, short = 'n')]
    dry_run: bool,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let sources: Vec<PathBuf> = args.old.iter().map(|old| source(invocation, old)).collect::<Result<_>>()?;
    let folder = sources.first().and_then(|first| first.parent()).unwrap_or(&invocation.cwd);
    let workspace = Workspace::for_folder(&invocation.cwd, folder, None)?;
    let ends = |old: &PathBuf| Ok((workspace.relative(old)?, target(invocation, &workspace, args, old)?));
    let moves: Vec<(RepoPath, RepoPath)> = sources.iter().map(ends).collect::<Result<_>>()?;
    let named: Vec<RepoPath> = moves.iter().map(|(from, _)| from.clone()).collect();
    let workspace = workspace.with_ignored(&named, &named)?;
    let run = workflow::move_files(&workspace, &invocation.settings(&workspace)?, &moves, Mode::of_flag(args.dry_run))?;
    let is_held = run.manifest.with_status(Status::Held).next().is_some();
    let next = if run.manifest.files.is_empty() { "" } else { "Links to files other than images are not fixed." };
    let outcome = output::finish(invocation, run, next).failing_if(is_held);
    if is_held && (sources.len() > 1 || sources.iter().any(|old| old.is_dir())) {
        tracing::info!("nothing was moved, because the files go together or not at all");
    }
    Ok(outcome)
}

fn source(invocation: &Invocation, old: &Path) -> Result<PathBuf> {
    // Following such a link would move the folder that it leads to.
    let as_given: PathBuf = invocation.cwd.join(old).components().collect();
    if as_given.is_symlink() && as_given.is_dir() {
        return Err(Error::new(format!("{} is a symbolic link", old.display()))
            .hint("move it with `git mv`, and look for dead links with `image-namer audit`"));
    }
    let source = invocation.absolute(old);
    if !source.parent().is_some_and(Path::is_dir) {
        return Err(Error::new(format!("there is no {}", old.display())).hint("check the path"));
    }
    Ok(source)
}

/// Where `old` goes.
fn target(invocation: &Invocation, workspace: &Workspace, args: &Args, old: &Path) -> Result<RepoPath> {
    let (given, from) = (invocation.absolute(&args.new), paths::from_os(old));
    let is_bare = args.new.parent() == Some(Path::new("")) && args.new.file_name() == Some(args.new.as_os_str());
    // `mv shot.png login` names the image even if there is a folder `login`.
    let names_image = is_bare && is_image_path(&from) && !old.is_dir();
    let ends_in_slash = args.new.to_string_lossy().ends_with(std::path::is_separator);
    if args.old.len() > 1 && !given.is_dir() && !ends_in_slash {
        return Err(
            Error::new(format!("{} is not a folder", args.new.display())).hint("put a / at its end to have it created")
        );
    }
    if args.old.len() > 1 || ends_in_slash || (given.is_dir() && !names_image) {
        return workspace.new_path(&given.join(old.file_name().unwrap_or_default()));
    }
    let to = workspace.new_path(&if is_bare { old.with_file_name(&args.new) } else { given })?;
    let has_extension = if is_image_path(&from) { is_image_path(&to) } else { !paths::last_extension(&to).is_empty() };
    Ok(if has_extension || old.is_dir() { to } else { to.plus_extension_of(&from) })
}
