//! `mv`.

use std::path::{Path, PathBuf};

use super::{Context, Outcome, output};
use crate::base::{Error, Result, paths};
use crate::picture::is_image_path;
use crate::workflow::{self, Mode};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The image
    old: PathBuf,
    /// Its new name, with or without the folder and the extension; or a folder, with a / at its end
    new: PathBuf,
    /// Show what would happen
    #[arg(long, short = 'n')]
    dry_run: bool,
}

pub(super) fn run(context: &Context, args: &Args) -> Result<Outcome> {
    let old = context.absolute(&args.old);
    let folder = old
        .parent()
        .filter(|folder| folder.is_dir())
        .ok_or_else(|| Error::new(format!("there is no image {}", args.old.display())).hint("check the path"))?;
    let workspace = Workspace::for_folder(&context.cwd, folder, None)?;
    let is_bare = args.new.parent() == Some(Path::new("")) && args.new.file_name() == Some(args.new.as_os_str());
    let given = context.absolute(&args.new);
    let is_folder = given.is_dir() || args.new.to_string_lossy().ends_with(std::path::is_separator);
    let new = if is_bare {
        folder.join(&args.new)
    } else if is_folder {
        given.join(old.file_name().unwrap_or_default())
    } else {
        given
    };
    let (from, mut to) = (workspace.relative(&old)?, workspace.new_path(&new)?);
    if !is_image_path(&to) {
        to = to.with_name(&[paths::name(&to), paths::extension(&from)].concat());
    }
    let workspace = workspace.with_ignored(std::slice::from_ref(&from), &[])?;
    let run = workflow::rename(&workspace, &context.settings(&workspace)?, &from, &to, Mode::of_flag(args.dry_run))?;
    let is_held = run.manifest.totals.held > 0;
    // A terminal shows the remedy with the hold.
    let held = run.manifest.images.iter().filter(|_| !console::Term::stdout().is_term());
    held.filter_map(|image| image.remedy.as_ref()).for_each(|remedy| tracing::info!("{remedy}"));
    Ok(output::finish(context, run, "").failing_if(is_held))
}
