//! `action`: the GitHub Action's one step.

use clap::ValueEnum;

use super::watcher::Watcher;
use super::{Invocation, Outcome, audit, output};
use crate::base::Result;
use crate::github::{self, Inputs};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ActionMode {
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
    mode: ActionMode,
    /// Keep one comment on the pull request up to date
    #[arg(long)]
    comment: bool,
    /// The branch to compare with [default: the pull request's base]
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    #[command(flatten)]
    failing: audit::FailOn,
}

pub(super) fn run(invocation: &Invocation, args: Args) -> Result<Outcome> {
    let inputs = Inputs { fix: args.mode == ActionMode::Fix, comment: args.comment, since: args.since };
    if args.mode == ActionMode::Audit {
        let fail_on = &args.failing.fail_on;
        let (found, annotations) = github::audit(&invocation.cwd, &invocation.global.naming, &inputs, fail_on)?;
        if !invocation.global.json {
            annotations.iter().for_each(output::line);
        }
        return Ok(audit::finish(invocation, &found, fail_on));
    }
    let report = github::run(&invocation.cwd, &invocation.global.naming, &inputs, &mut Watcher::new(invocation, None))?;
    if !invocation.global.json {
        report.annotations().iter().for_each(output::line);
    }
    let has_work = report.has_work_left();
    Ok(output::finish_in_job(invocation, report.run, "").failing_if(has_work))
}
