//! `sync` and `check`.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;

use super::interview::interview;
use super::report::ReportFile;
use super::watcher::Watcher;
use super::{Invocation, Outcome, output};
use crate::base::{Error, RepoPath, Result, count, disk, paths};
use crate::config::variable;
use crate::git::{Git, Repo, staged_changes};
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::workflow::{self, Finished, Mode, Reviewer, RunRequest};
use crate::workspace::{Selection, Workspace};

#[derive(Args)]
pub(super) struct SelectionArgs {
    /// The images staged for the next commit (the default)
    #[arg(long, group = "which")]
    staged: bool,
    /// The images added, changed or moved since the merge base of REV and HEAD, staged ones included
    #[arg(long, group = "which", value_name = "REV")]
    since: Option<String>,
    /// Every tracked image
    #[arg(long, group = "which")]
    all: bool,
    /// For the pre-commit framework: the paths are staged, or else are looked at as with --all
    #[arg(long, hide = true)]
    pre_commit: bool,
    /// Only images at or below these paths
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

/// Ways to look at the names.
#[derive(Args, Default)]
pub(super) struct ReviewArgs {
    /// Accept, edit or skip each name before anything moves
    #[arg(long, short)]
    interactive: bool,
    /// See the pictures and choose the names in the browser; its button applies them
    #[arg(long, conflicts_with_all = ["interactive", "dry_run"])]
    pub(super) review: bool,
    /// Also write the result as one HTML page with thumbnails
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct SyncArgs {
    #[command(flatten)]
    selection: SelectionArgs,
    /// Show what would happen, and move nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    #[command(flatten)]
    review: ReviewArgs,
}

#[derive(Args)]
pub(super) struct CheckArgs {
    #[command(flatten)]
    selection: SelectionArgs,
    /// Also write the result as one HTML page with thumbnails
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReviewArgs {
    fn reviewer(&self) -> Option<&'static Reviewer<'static>> {
        if self.review {
            Some(&crate::report::in_browser)
        } else if self.interactive {
            Some(&interview)
        } else {
            None
        }
    }
}

impl SelectionArgs {
    pub(super) fn request(&self, invocation: &Invocation, mode: Mode) -> Result<(Workspace, RunRequest)> {
        let workspace = Workspace::in_git(Repo::require(&invocation.cwd)?);
        let is_tracked = |path: &str| {
            workspace.staged().is_ok_and(|entries| entries.iter().any(|entry| paths::is_within(&entry.path, path)))
        };
        let relative = |path: PathBuf| {
            let relative =
                workspace.relative(&path).ok().filter(|relative| disk::exists(&path) || is_tracked(relative));
            relative.ok_or_else(|| {
                Error::new(format!("this repository has no {}", path.display()))
                    .hint("check the path; for patterns, use --include")
            })
        };
        let within: Vec<RepoPath> =
            self.paths.iter().map(|path| relative(invocation.absolute(path))).collect::<Result<_>>()?;
        let selection = match &self.since {
            Some(revision) => Selection::Since(revision.clone()),
            None if self.all => Selection::All,
            None if self.pre_commit && !self.staged => as_pre_commit_runs(&workspace, &within)?,
            None => Selection::Staged,
        };
        let tells_context = invocation.global.json && mode == Mode::Preview;
        Ok((workspace, RunRequest { paths: within, tells_context, ..RunRequest::new(selection, mode) }))
    }

    /// The `sync` command for the same images.
    fn command(&self, invocation: &Invocation, selection: &Selection) -> String {
        let mut arguments: Vec<String> = vec!["sync".to_owned()];
        match selection {
            Selection::Since(revision) => arguments.extend(["--since".to_owned(), revision.clone()]),
            Selection::All => arguments.push("--all".to_owned()),
            _ => {}
        }
        arguments.extend(invocation.global.naming.arguments_for_same_work());
        arguments.extend(invocation.global.naming.arguments_for_same_namer());
        if !self.pre_commit {
            arguments.extend(self.paths.iter().map(paths::from_os_str));
        }
        invocation.command(&arguments)
    }
}

/// pre-commit writes the hook's entry, the user's `args` and then the files, so no `--` can stand before these. A file
/// whose name starts with a hyphen therefore gets `./` in front.
pub(super) fn with_plain_file_names(arguments: Vec<OsString>) -> Vec<OsString> {
    if !arguments.iter().any(|argument| argument == "--pre-commit") {
        return arguments;
    }
    let plain = |argument: OsString| {
        let is_such_a_file = argument.as_encoded_bytes().starts_with(b"-") && Path::new(&argument).is_file();
        if is_such_a_file { Path::new(".").join(argument).into_os_string() } else { argument }
    };
    arguments.into_iter().map(plain).collect()
}

/// pre-commit passes the staged `files` in a commit, and others with `--all-files` or `--from-ref`.
fn as_pre_commit_runs(workspace: &Workspace, files: &[RepoPath]) -> Result<Selection> {
    let changes = staged_changes(|args| Git::new(&workspace.root, args), None)?;
    let staged: HashSet<&RepoPath> = changes.iter().map(|change| &change.path).collect();
    let by_files = if files.iter().all(|file| staged.contains(file)) { Selection::Staged } else { Selection::All };
    Ok(variable("PRE_COMMIT_FROM_REF").map_or(by_files, Selection::Since))
}

/// Makes a run, with its review and its report.
pub(super) fn execute(
    invocation: &Invocation,
    workspace: &Workspace,
    request: &RunRequest,
    review: &ReviewArgs,
) -> Result<Finished> {
    let report = ReportFile::check(invocation, review.report.as_deref())?;
    let run = workflow::sync(
        workspace,
        &invocation.settings(workspace)?,
        request,
        &mut Watcher::new(invocation, review.reviewer()),
    )?;
    report.write(&run)?;
    Ok(run)
}

pub(super) fn sync(invocation: &Invocation, args: &SyncArgs) -> Result<Outcome> {
    let (workspace, request) = args.selection.request(invocation, Mode::of_flag(args.dry_run))?;
    let run = execute(invocation, &workspace, &request, &args.review)?;
    let had_nothing_to_do = run.manifest.images.is_empty() && !run.manifest.has_changes();
    let next = if args.dry_run {
        "Nothing was moved.".to_owned()
    } else {
        format!("Staged; {}", invocation.how_to_undo(&workspace))
    };
    let outcome = output::finish(invocation, run, &next);
    if had_nothing_to_do && request.paths.is_empty() {
        point_at_other_images(invocation, &workspace, &request.selection)?;
    }
    Ok(outcome)
}

/// Says why a selection was empty, and how to reach the images that it has left out.
fn point_at_other_images(invocation: &Invocation, workspace: &Workspace, selection: &Selection) -> Result<()> {
    match selection {
        Selection::Staged => {
            let trunk = workspace.repo.as_ref().and_then(|repo| repo.trunk()).unwrap_or("main");
            tracing::info!("no image is staged; `git add` some, or use --since {trunk} or --all");
        }
        Selection::Since(revision) => {
            tracing::info!("no image is new or changed since {revision}; --all takes the older ones too");
        }
        _ => return Ok(()),
    }
    let settings = invocation.settings(workspace)?;
    let says_nothing = |path: &str| is_image_path(path) && settings.selects(path) && Generic::of_file(path).is_some();
    let backlog = workspace.staged()?.iter().filter(|entry| says_nothing(&entry.path)).count();
    if backlog > 0 {
        let mut arguments: Vec<String> = ["sync", "--all", "--dry-run"].map(str::to_owned).into();
        arguments.extend(invocation.global.naming.arguments_for_same_work());
        arguments.extend(invocation.global.naming.arguments_for_same_namer());
        let (images, command) = (count(backlog, "image"), invocation.command(&arguments));
        tracing::info!("this repository has {images} with a name that says nothing; `{command}` previews better ones");
    }
    Ok(())
}

pub(super) fn check(invocation: &Invocation, args: &CheckArgs) -> Result<Outcome> {
    let (workspace, request) = args.selection.request(invocation, Mode::Preview)?;
    let run = execute(
        invocation,
        &workspace,
        &request,
        &ReviewArgs { report: args.report.clone(), ..ReviewArgs::default() },
    )?;
    let has_work = run.manifest.has_changes();
    Ok(output::finish(invocation, run, &format!("Run `{}`.", args.selection.command(invocation, &request.selection)))
        .failing_if(has_work))
}
