//! `action`: the GitHub Action's one step.

use clap::ValueEnum;

use super::watcher::Watcher;
use super::{Context, Outcome, output};
use crate::base::Result;
use crate::git::Repo;
use crate::github::{self, Inputs};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// Annotate, and fail if an image needs renaming
    Check,
    /// Push one commit to the pull request's branch
    Fix,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// What to do about images that need a name
    #[arg(long, value_enum, default_value = "check")]
    mode: Mode,
    /// Keep one comment on the pull request up to date
    #[arg(long)]
    comment: bool,
    /// The branch to compare with [default: the pull request's base]
    #[arg(long, value_name = "REV")]
    since: Option<String>,
}

pub(super) fn run(context: &Context, args: Args) -> Result<Outcome> {
    let inputs = Inputs { fix: args.mode == Mode::Fix, comment: args.comment, since: args.since };
    let report =
        github::run(Repo::require(&context.cwd)?, &context.global.naming, &inputs, &mut Watcher::new(context, None))?;
    report.annotations().iter().filter(|_| !context.global.json).for_each(output::line);
    let has_work = report.has_work_left();
    Ok(output::finish(context, report.run, "").failing_if(has_work))
}
