//! `hook`: `sync --staged` that stays out of a commit's way.

use std::path::PathBuf;
use std::time::Instant;

use super::watcher::Watcher;
use super::{Invocation, Outcome, output};
use crate::base::{Error, Result, count};
use crate::config::variable;
use crate::git::{Git, Repo, staged_changes};
use crate::hook::hidden_edits;
use crate::manifest::{Manifest, Status};
use crate::picture::is_image_path;
use crate::plan::has_pending;
use crate::refs::is_page;
use crate::workflow::{self, Mode, RunRequest};
use crate::workspace::{Selection, Workspace, may_move_page};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Ignored: hook managers pass the staged files
    #[arg(hide = true)]
    _files: Vec<PathBuf>,
}

pub(super) fn run(invocation: &Invocation) -> Outcome {
    if variable("IMAGE_NAMER_SKIP").is_some_and(|skip| skip != "0" && skip != "false") {
        return Outcome::DONE;
    }
    let mut progress = HookProgress::default();
    let exit_code = match name_staged(invocation, &mut progress).err() {
        None => 0,
        Some(problem) if progress.blocks || problem.stops_commit => {
            tracing::error!("{}; IMAGE_NAMER_SKIP=1 commits without naming", problem.one_line());
            1
        }
        Some(problem) => {
            tracing::warn!(
                "{}. The commit goes on. Afterwards, `image-namer sync --since HEAD~` names its images.",
                problem.one_line()
            );
            0
        }
    };
    Outcome { exit_code, manifest: progress.manifest }
}

/// How far the hook has got, whether or not it fails afterwards.
#[derive(Default)]
struct HookProgress {
    /// Whether the settings are read, and say that a failure stops the commit.
    blocks: bool,
    manifest: Option<Manifest>,
}

fn name_staged(invocation: &Invocation, progress: &mut HookProgress) -> Result<()> {
    let started = Instant::now();
    let git_dir = Repo::git_dir_of(&invocation.cwd)?;
    let changes = staged_changes(|args| Git::new(&invocation.cwd, args), None)?;
    // An image that is deleted counts too, because a page may link it.
    let has_work =
        changes.iter().any(|change| is_image_path(&change.path)) || may_move_page(&changes) || has_pending(&git_dir);
    let has_page = changes.iter().any(|change| change.after.is_some() && is_page(&change.path));
    // Most commits end here, after one question to Git.
    if !has_work && !has_page {
        return Ok(());
    }
    let workspace = Workspace::in_git(Repo::require(&invocation.cwd)?);
    if !has_work && workflow::are_sound(&workspace, &changes)? {
        return Ok(());
    }
    let settings = invocation.settings(&workspace)?;
    progress.blocks = settings.hook_blocks;
    let hidden = workspace.repo.as_deref().map(hidden_edits).unwrap_or_default();
    let request = RunRequest {
        deadline: Some(started + settings.hook_budget),
        hidden,
        ..RunRequest::new(Selection::Staged, Mode::Apply)
    };
    let manifest = workflow::sync(&workspace, &settings, &request, &mut Watcher::new(invocation, None))?.manifest;
    if invocation.global.json {
        output::json(&manifest);
    } else if !invocation.global.quiet {
        // A name that says nothing and stays is news; a good one that stays is not.
        let is_news = |image: &crate::manifest::Image| {
            let is_generic = crate::naming::Generic::of_file(&image.path).is_some();
            image.status == Status::Renamed
                || (is_generic && image.status != Status::Failed && image.source == crate::manifest::Source::Rule)
        };
        let rows = [output::rows(&manifest, is_news), output::mended_rows(&manifest), output::alt_rows(&manifest)];
        for row in output::table(&rows.concat()) {
            output::line(format!("image-namer: {row}"));
        }
    }
    let problem = manifest.with_status(Status::Failed).next().map(|first| {
        let which =
            if manifest.totals.failed == 1 { first.path.clone() } else { count(manifest.totals.failed, "image") };
        Error::new(format!("could not name {which}: {}", first.reason))
    });
    progress.manifest = Some(manifest);
    problem.map_or(Ok(()), Err)
}
