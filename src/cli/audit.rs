//! `audit`.

use std::path::PathBuf;

use console::style;

use super::{Invocation, Outcome, output};
use crate::base::{Result, paths};
use crate::workflow::{self, Audit, Finding, Scope};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Only the pages and images at or below these paths
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Only what has been caused since the merge base of REV and HEAD, uncommitted work included
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    #[command(flatten)]
    failing: FailOn,
}

#[derive(clap::Args)]
pub(super) struct FailOn {
    /// What makes an audit exit with 1, with commas between
    #[arg(long, value_enum, value_delimiter = ',', default_value = "dead", value_name = "KINDS")]
    pub(super) fail_on: Vec<Finding>,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let workspace = Workspace::around(&invocation.cwd)?;
    let within = invocation.existing(&workspace, &args.paths)?;
    let workspace = workspace.with_ignored(&within, &[])?;
    let scope = Scope { within: &within, since: args.since.as_deref() };
    let audit = workflow::audit(&workspace, &invocation.settings(&workspace)?, &scope)?;
    Ok(finish(invocation, &audit, &args.failing.fail_on))
}

/// Prints an audit, and works out its exit code.
pub(super) fn finish(invocation: &Invocation, audit: &Audit, fail_on: &[Finding]) -> Outcome {
    if invocation.global.json {
        output::json(audit);
    } else {
        print(invocation, audit, fail_on);
    }
    Outcome::code(u8::from(fail_on.iter().any(|finding| audit.has(*finding))))
}

fn print(invocation: &Invocation, audit: &Audit, fail_on: &[Finding]) {
    let is_shown = |finding: Finding| !invocation.global.quiet || fail_on.contains(&finding);
    let row =
        |word: console::StyledObject<&str>, text: &str| output::line(format!("{word:8}{}", paths::printable(text)));
    if invocation.global.verbose > 0 {
        for link in &audit.unjudged {
            output::line(format!(
                "{}  {}",
                style("unjudged").dim(),
                paths::printable(&format!("{}:{}  {}  ({})", link.file, link.line, link.link, link.reason))
            ));
        }
        for image in &audit.maybe_used {
            output::line(format!(
                "{}  {}",
                style("maybe used").dim(),
                paths::printable(&format!("{}  ({})", image.path, image.reason))
            ));
        }
    }
    if is_shown(Finding::Copies) {
        for set in &audit.duplicates {
            row(style("copies").dim(), &set.join("  =  "));
        }
    }
    if is_shown(Finding::Unused) {
        for image in &audit.unused {
            row(style("unused").yellow(), image);
        }
    }
    // Dead links come last, where they are seen.
    if is_shown(Finding::Dead) {
        for dead in &audit.broken {
            let remark = dead.remark().map(|remark| format!("  ({remark})")).unwrap_or_default();
            row(style("dead").red(), &format!("{}:{}  {}{remark}", dead.file, dead.line, dead.link));
        }
    }
    if invocation.global.quiet {
        return;
    }
    audit.summary().iter().for_each(output::line);
    if invocation.global.verbose == 0 && !(audit.unjudged.is_empty() && audit.maybe_used.is_empty()) {
        output::line("-v lists what is in doubt.");
    }
}
