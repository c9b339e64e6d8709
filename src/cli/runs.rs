//! `runs`.

use super::{Invocation, Outcome, output};
use crate::base::{Result, paths};
use crate::manifest::Manifest;
use crate::plan::Runs;
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A run's id, or its start or end; without it, all runs are listed
    run: Option<String>,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let runs = Runs::new(&Workspace::around(&invocation.cwd)?);
    if args.run.is_some() {
        output::manifest(invocation, &runs.manifest(&runs.resolve(args.run.as_deref())?)?, None, "");
        return Ok(Outcome::DONE);
    }
    let read = |id: &String| runs.manifest(id).inspect_err(|error| tracing::warn!("{}", error.one_line())).ok();
    let manifests: Vec<Manifest> = runs.ids().iter().rev().filter_map(read).collect();
    let undo_remarks = runs.undo_remarks();
    let row = |manifest: &Manifest| {
        let remark = undo_remarks.get(&manifest.run_id).map(|remark| format!(" [{}]", paths::printable(remark)));
        let summary = output::summary(manifest) + &remark.unwrap_or_default();
        vec![paths::printable(&manifest.run_id), paths::printable(&manifest.provider), summary]
    };
    if invocation.global.json {
        output::json(&manifests);
    } else if manifests.is_empty() {
        output::line("No run is saved here.");
    } else {
        output::print_table(&manifests.iter().map(row).collect::<Vec<_>>());
    }
    Ok(Outcome::DONE)
}
