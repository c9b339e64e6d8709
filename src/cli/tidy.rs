//! `tidy`.

use std::path::PathBuf;

use indicatif::HumanBytes;

use super::report::ReportFile;
use super::{Invocation, Outcome, output};
use crate::base::{Error, Result, count};
use crate::workflow::{self, Mode, Tidied};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Only the images at or below these paths
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Remove the images for real, and stage that
    #[arg(long, overrides_with = "dry_run")]
    apply: bool,
    /// Only show what would happen (the default)
    #[arg(long, short = 'n', overrides_with = "apply")]
    dry_run: bool,
    /// Also write the result as one HTML page with thumbnails
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let workspace = Workspace::around(&invocation.cwd)?;
    if workspace.repo.is_none() {
        return Err(Error::new("this is not a Git repository, so a removed image could not be brought back")
            .hint("run `git init` and commit the files first, or list the unused ones with `image-namer audit`"));
    }
    let within = invocation.existing(&workspace, &args.paths)?;
    let report = ReportFile::check(invocation, args.report.as_deref())?;
    let tidied = workflow::tidy(&workspace, &invocation.settings(&workspace)?, &within, Mode::of_flag(!args.apply))?;
    if invocation.global.json {
        output::json(&tidied.run.manifest);
    } else if !invocation.global.quiet {
        output::print_table(&output::removal_rows(&tidied.run.manifest));
        output::print_table(&output::rows(&tidied.run.manifest, |_| true));
        if invocation.global.verbose > 0 {
            output::print_table(&output::link_rows(&tidied.run.manifest));
        }
        summary(&tidied, &invocation.undo_command(&workspace, &[])).iter().for_each(output::line);
    }
    report.write(&tidied.run)?;
    Ok(Outcome { exit_code: 0, manifest: Some(tidied.run.manifest) })
}

fn summary(Tidied { run, kept_apart }: &Tidied, undo: &str) -> Vec<String> {
    let manifest = &run.manifest;
    let merged = manifest.removed.iter().filter(|image| image.into.is_some()).count();
    let (remove, merge, update, saves) = if manifest.dry_run {
        ("to remove", "to merge", "to update", "would save")
    } else {
        ("removed", "merged", "updated", "saves")
    };
    let counts = [
        (manifest.removed.len() - merged, "unused image", remove),
        (merged, "identical image", merge),
        (manifest.links.len(), "link", update),
        (manifest.totals.held, "image", "held"),
    ];
    let parts: Vec<String> = counts
        .iter()
        .filter(|(number, ..)| *number > 0)
        .map(|(number, what, verb)| format!("{} {verb}", count(*number, what)))
        .collect();
    let saved = HumanBytes(manifest.removed.iter().map(|image| image.bytes).sum());
    let mut lines = vec![match (manifest.removed.is_empty(), parts.is_empty()) {
        (_, true) => "Nothing to tidy.".to_owned(),
        (true, _) => format!("Nothing can be removed; {}.", parts.join(", ")),
        _ => format!("{}. That {saves} {saved} in a checkout; Git's history keeps its size.", parts.join(", ")),
    }];
    if *kept_apart > 0 {
        let what = count(*kept_apart, "identical image");
        lines.push(format!(
            "Not merged: {what} of another site, version or package, or with a name that something depends on. `image-namer audit` lists the copies."
        ));
    }
    if !manifest.removed.is_empty() {
        lines.push(
            "Links from outside this checkout cannot be seen, such as those of other sites, issues and branches."
                .to_owned(),
        );
        lines.push(if manifest.dry_run {
            "Add --apply to do it.".to_owned()
        } else {
            format!("It is staged. `{undo}` brings everything back, after a commit too.")
        });
    }
    lines
}
