//! The GitHub Action's logic: which commits to compare, pushing a fix, and what to tell the pull request.

mod audit;
mod checkout;
mod comment;
mod event;
mod fix;
mod markup;
mod remote;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

pub(crate) use audit::audit;

use crate::base::{Error, IoContext, Result};
use crate::config::{CommandLine, Flags, Provider, Settings, variable};
use crate::plan::manifest::Manifest;
use crate::workflow::{Finished, Mode, Observer, RunRequest, sync};
use crate::workspace::{Selection, Workspace};
use checkout::Checkout;
use event::{JobEvent, PullRequest};
use fix::FixOutcome;
use remote::Remote;

/// The Action's inputs that are not settings of every run.
pub(crate) struct Inputs {
    pub(crate) fix: bool,
    pub(crate) comment: bool,
    pub(crate) since: Option<String>,
}

impl Inputs {
    /// The branch or revision to compare with. A push that has none has brought every image.
    fn base(&self, event: &JobEvent, remote: &Remote<'_>) -> Option<String> {
        if self.since.is_some() {
            return self.since.clone();
        }
        let bases: Vec<String> = event.bases();
        let usable = bases.iter().find(|base| remote.shares_history(base));
        if usable.is_some() || event.is_push() {
            return usable.cloned();
        }
        // No base can be fetched. The run goes on with the first, so that it fails with the error that says why.
        bases.first().cloned()
    }
}

/// What the Action did.
pub(crate) struct Report {
    pub(crate) run: Finished,
    /// The branch or revision that was compared with. `None` if every image was looked at.
    base: Option<String>,
    /// The options that a run by hand needs to do the same work.
    arguments: Vec<String>,
    /// The commit that was pushed.
    pushed: Option<String>,
    /// Why `fix` only checked.
    fallback: Option<String>,
}

impl Report {
    /// Whether images are left to rename, or links to mend.
    pub(crate) fn has_work_left(&self) -> bool {
        self.run.manifest.dry_run && self.run.manifest.has_changes()
    }

    /// The workflow commands that put the result beside the files.
    pub(crate) fn annotations(&self) -> Vec<String> {
        markup::annotations(self)
    }
}

pub(crate) fn run(folder: &Path, flags: &Flags, inputs: &Inputs, observer: &mut dyn Observer) -> Result<Report> {
    let (checkout, event) = (Checkout::around(folder)?, JobEvent::read()?);
    let workspace: &Workspace = &checkout.workspace;
    let Some(repo) = workspace.repo.as_deref() else {
        return Err(Error::new("there is no checkout").hint("run actions/checkout first"));
    };
    let (remote, pull_request) = (Remote::new(repo), event.pull_request());
    let base = inputs.base(&event, &remote);
    if base.is_none() && !event.is_push() {
        return Err(Error::new("this run is not for a pull request, a merge queue or a push")
            .hint("set the input `since` to the branch to compare with"));
    }
    let mut run_sync = |workspace: &Workspace, selection: Selection, mode: Mode| {
        let mut settings = Settings::load(flags, &workspace.home)?;
        // Forks get no secrets, and the committed cache needs none.
        settings.offline |= settings.provider == Provider::Openai && settings.servers.lacks_key();
        settings.offline |= settings.provider == Provider::Command && !CommandLine::is_set();
        sync(workspace, &settings, &RunRequest::new(selection, mode), observer)
    };
    let branch = base.as_deref().unwrap_or_default();
    // The documented workflow also runs on pushes, to fill the cache. There is no branch to fix then, and no need to say so.
    let outcome = if !inputs.fix || event.is_push() {
        None
    } else {
        Some(match &pull_request {
            None => FixOutcome::Refused("this run is not for a pull request".to_owned()),
            Some(PullRequest { is_from_fork: true, .. }) => {
                FixOutcome::Refused("the pull request comes from a fork, to which this token cannot push".to_owned())
            }
            Some(pull_request) => fix::fix(workspace, &remote, &pull_request.head, branch, &mut run_sync)?,
        })
    };
    let mut check = || {
        let since = base.as_ref().map(|base| remote.common_history(base, "HEAD")).transpose()?;
        run_sync(workspace, since.map_or(Selection::All, Selection::Since), Mode::Preview)
    };
    let report = |run: Finished| Report {
        run,
        base: base.clone(),
        arguments: flags.arguments_for_same_work(),
        pushed: None,
        fallback: None,
    };
    let report = match outcome {
        // The checkout is the merge, where one side's link may meet the other's rename.
        Some(FixOutcome::Unchanged(run)) => match check()? {
            merged if merged.manifest.mended().next().is_some() => {
                let why = format!("links go stale only in the merge, so merge {branch} into the branch");
                Report { fallback: Some(why), ..report(merged) }
            }
            _ => report(run),
        },
        Some(FixOutcome::Pushed { run, commit }) => Report { pushed: Some(commit), ..report(run) },
        Some(FixOutcome::Refused(refusal)) => Report { fallback: Some(refusal), ..report(check()?) },
        None => report(check()?),
    };
    append("GITHUB_STEP_SUMMARY", &markup::summary(&report, markup::SUMMARY_BYTES))?;
    append("GITHUB_OUTPUT", &outputs(&report, &save(&report.run.manifest)?))?;
    if inputs.comment
        && let Some(pull_request) = pull_request
    {
        let manifest = &report.run.manifest;
        let has_news = manifest.has_changes() || manifest.totals.held + manifest.totals.failed > 0;
        let text = markup::summary(&report, comment::MOST_BYTES);
        comment::publish(pull_request.number, "<!-- image-namer -->", &text, has_news);
    }
    Ok(report)
}

fn scratch() -> PathBuf {
    variable("RUNNER_TEMP").map_or_else(std::env::temp_dir, PathBuf::from)
}

/// Saves the manifest where later steps can read it.
fn save(manifest: &Manifest) -> Result<PathBuf> {
    let file = scratch().join(format!("image-namer-{}.json", manifest.run_id));
    serde_json::to_vec_pretty(manifest)
        .map_err(std::io::Error::other)
        .and_then(|json| fs::write(&file, json))
        .doing("write", &file)?;
    Ok(file)
}

fn outputs(report: &Report, manifest_file: &Path) -> String {
    let (manifest, commit) = (&report.run.manifest, report.pushed.as_deref().unwrap_or_default());
    let totals = &manifest.totals;
    let counts = [
        ("renamed", totals.renamed),
        ("kept", totals.kept),
        ("held", totals.held),
        ("failed", totals.failed),
        ("links", manifest.links.len()),
    ];
    let counts: String = counts.iter().map(|(name, count)| format!("{name}={count}\n")).collect();
    format!("{counts}commit={commit}\nmanifest={}\n", manifest_file.display())
}

/// Adds to the file that the runner names in `variable_name`.
fn append(variable_name: &str, text: &str) -> Result<()> {
    let Some(file) = variable(variable_name).map(PathBuf::from) else { return Ok(()) };
    File::options()
        .create(true)
        .append(true)
        .open(&file)
        .and_then(|mut opened| opened.write_all(text.as_bytes()))
        .doing("write", &file)
}
