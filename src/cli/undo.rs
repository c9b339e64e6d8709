//! `undo`.

use super::{Invocation, Outcome, output};
use crate::base::Result;
use crate::git::IndexEntry;
use crate::manifest::Image;
use crate::naming::alt::is_placeholder;
use crate::workflow::{self, Finished, Mode, RestoredNames, Undo};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A run's id, or its start or end [default: the latest run that changed something]
    run: Option<String>,
    /// Let the images be named again, and take back what the run added to the cache
    #[arg(long)]
    forget: bool,
    /// Show what would happen
    #[arg(long, short = 'n')]
    dry_run: bool,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let mode = Mode::of_flag(args.dry_run);
    let names = if args.forget { RestoredNames::Forget } else { RestoredNames::Accept };
    let undo = Undo { id: args.run.as_deref(), force: invocation.global.naming.force, names, mode };
    let run = workflow::undo(&Workspace::around(&invocation.cwd)?, &undo)?;
    let redo = invocation.undo_command(&run.workspace, &[&run.manifest.run_id]);
    let next = if args.dry_run {
        "Nothing was moved.".to_owned()
    } else if !run.manifest.restored.is_empty() {
        "To keep one for good, name it under `protect` in .image-namer.toml.".to_owned()
    } else if run.manifest.rows().next().is_none() && run.manifest.alt_texts.is_empty() {
        "The links point at the old places again.".to_owned()
    } else if !run.manifest.images.iter().any(Image::changes_name) {
        format!("`{redo}` redoes the run.")
    } else if args.forget {
        let again = if is_in_git(&run)? { "`image-namer sync --all` or the hook" } else { "`image-namer folder PATH`" };
        format!("The next run on these images, such as {again}, names them again.")
    } else {
        let record = if is_in_git(&run)? { " Commit what is staged, so that the team's runs do the same." } else { "" };
        format!(
            "These names will now be left alone.{record}\n`{redo}` redoes the run, and `image-namer cache forget PATH` lets an image be named anew."
        )
    };
    // Undoing an undo writes alt text, so only a placeholder as the new text shows that alt text was taken back.
    let takes_alt_text = run.manifest.alt_texts.iter().any(|alt| is_placeholder(&alt.new, &alt.image));
    let turns_down = takes_alt_text && !args.forget && !args.dry_run;
    let alt_note =
        if turns_down { "\nThese images will now get no alt text, until `image-namer cache forget PATH`." } else { "" };
    Ok(output::finish(invocation, run, &(next + alt_note)))
}

/// Whether Git tracks any of the images that have gone back.
fn is_in_git(run: &Finished) -> Result<bool> {
    let index: Vec<IndexEntry> = run.workspace.staged()?;
    let mut paths = run.manifest.images.iter().filter_map(|image| image.new_path.as_ref());
    Ok(paths.any(|path| IndexEntry::find(&index, path).is_some()))
}
