//! `undo`.

use super::{Context, Outcome, output};
use crate::base::Result;
use crate::workflow::{self, Mode};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A run's id, or its start or end [default: the latest run that renamed something]
    run: Option<String>,
    /// Show what would happen
    #[arg(long, short = 'n')]
    dry_run: bool,
}

pub(super) fn run(context: &Context, args: &Args) -> Result<Outcome> {
    let mode = if args.dry_run { Mode::Preview } else { Mode::Apply };
    let run =
        workflow::undo(&Workspace::around(&context.cwd)?, args.run.as_deref(), context.global.naming.force, mode)?;
    Ok(output::finish(
        context,
        run,
        if args.dry_run { "Nothing was moved." } else { "These names will now be left alone." },
        false,
    ))
}
