//! `audit`.

use std::path::PathBuf;

use console::style;
use indicatif::HumanBytes;

use super::{Context, Outcome, output};
use crate::base::{Error, RepoPath, Result, count, disk, paths};
use crate::workflow::{self, Audit};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Only the pages and images at or below these paths
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(super) fn run(context: &Context, args: &Args) -> Result<Outcome> {
    let workspace = Workspace::around(&context.cwd)?;
    let relative = |path: &PathBuf| match context.absolute(path) {
        found if disk::exists(&found) => workspace.relative(&found),
        _ => Err(Error::new(format!("there is no {}", path.display())).hint("check the path")),
    };
    let within: Vec<RepoPath> = args.paths.iter().map(relative).collect::<Result<_>>()?;
    let workspace = workspace.with_ignored(&within, &[])?;
    let audit = workflow::audit(&workspace, &context.settings(&workspace)?, &within)?;
    if context.global.json {
        output::json(&audit);
    } else {
        if !context.global.quiet {
            print_untidy(&audit);
        }
        // Dead links come last, where they are seen.
        print_dead(&audit);
        if !context.global.quiet {
            print_totals(&audit);
        }
    }
    Ok(Outcome::code(u8::from(!audit.broken.is_empty())))
}

fn print_untidy(audit: &Audit) {
    for group in &audit.duplicates {
        output::line(format!("{}  {}", style("copies").dim(), paths::printable(&group.join("  =  "))));
    }
    for image in &audit.unused {
        output::line(format!("{}  {}", style("unused").yellow(), paths::printable(image)));
    }
}

fn print_dead(audit: &Audit) {
    for dead in &audit.broken {
        output::line(format!(
            "{}    {}",
            style("dead").red(),
            paths::printable(&format!("{}:{}  {}", dead.file, dead.line, dead.link))
        ));
    }
}

fn print_totals(audit: &Audit) {
    let size =
        |bytes: u64, what: &str| if bytes == 0 { String::new() } else { format!(" ({}{what})", HumanBytes(bytes)) };
    output::line(format!(
        "{}, {}{}, {} of copies{}.{}",
        count(audit.broken.len(), "dead link"),
        count(audit.unused.len(), "unused image"),
        size(audit.unused_bytes, ""),
        count(audit.duplicates.len(), "set"),
        size(audit.wasted_bytes, " wasted"),
        if audit.broken.is_empty() {
            ""
        } else {
            " `image-namer sync --all` mends the links whose image has only moved."
        },
    ));
}
