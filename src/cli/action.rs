//! `action`: the GitHub Action's one step.

use clap::ValueEnum;

use super::watcher::Watcher;
use super::{Context, Outcome, audit, output};
use crate::base::Result;
use crate::github::{self, Inputs};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// Annotate, and fail if an image needs renaming
    Check,
    /// Push one commit to the pull request's branch
    Fix,
    /// Annotate dead links, unused images and copies, and name nothing
    Audit,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// What to do
    #[arg(long, value_enum, default_value = "check")]
    mode: Mode,
    /// Keep one comment on the pull request up to date
    #[arg(long)]
    comment: bool,
    /// The branch to compare with [default: the pull request's base]
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    #[command(flatten)]
    failing: audit::FailOn,
}

pub(super) fn run(context: &Context, args: Args) -> Result<Outcome> {
    let inputs = Inputs { fix: args.mode == Mode::Fix, comment: args.comment, since: args.since };
    if args.mode == Mode::Audit {
        let fail_on = &args.failing.fail_on;
        let (found, annotations) = github::audit(&context.cwd, &context.global.naming, &inputs, fail_on)?;
        annotations.iter().filter(|_| !context.global.json).for_each(output::line);
        return Ok(audit::finish(context, &found, fail_on));
    }
    let report = github::run(&context.cwd, &context.global.naming, &inputs, &mut Watcher::new(context, None))?;
    report.annotations().iter().filter(|_| !context.global.json).for_each(output::line);
    let has_work = report.has_work_left();
    Ok(output::finish_in_job(context, report.run, "").failing_if(has_work))
}
