//! `fix` mode: one commit on the pull request's branch, made in a work tree of its own and never forced.

use std::fs;
use std::path::Path;

use super::remote::{Remote, with_token};
use crate::base::{Error, IoContext, Result, STORE, count, paths};
use crate::git::Repo;
use crate::plan::manifest::Manifest;
use crate::workflow::{Finished, Mode};
use crate::workspace::{Selection, Workspace};

/// How often to start over on a branch that keeps moving.
const ATTEMPTS: usize = 3;
const AUTHOR: [&str; 4] =
    ["-c", "user.name=github-actions[bot]", "-c", "user.email=41898282+github-actions[bot]@users.noreply.github.com"];

/// Runs `sync` in a workspace.
pub(super) type Name<'a> = dyn FnMut(&Workspace, Selection, Mode) -> Result<Finished> + 'a;

pub(super) struct Fixed {
    pub(super) run: Finished,
    /// `None` if nothing had to change.
    pub(super) commit: Option<String>,
}

/// Commits and pushes the fix. The inner error says why nothing could be pushed.
pub(super) fn fix(
    checkout: &Workspace,
    remote: &Remote<'_>,
    branch: &str,
    base: &str,
    name: &mut Name<'_>,
) -> Result<std::result::Result<Fixed, String>> {
    let mut tip = remote.tip(branch)?;
    for _ in 0..ATTEMPTS {
        let base = remote.common_history(base, &tip)?;
        let folder = tempfile::tempdir_in(super::scratch()).doing("create a folder in", &super::scratch())?;
        let path = paths::from_os_str(folder.path());
        // LFS content is fetched only for the images that the cache does not know.
        remote
            .repo
            .git(&["-c", "core.hooksPath=/dev/null", "worktree", "add", "--quiet", "--detach", &path, &tip])
            .env("GIT_LFS_SKIP_SMUDGE", "1")
            .bytes()?;
        let result = commit(checkout, folder.path(), base, name);
        remote.repo.git(&["worktree", "remove", "--force", &path]).bytes()?;
        let fixed = result?;
        let Some(commit) = &fixed.commit else { return Ok(Ok(fixed)) };
        let Err(refusal) = remote
            .repo
            .git(&["push", "--quiet", "--no-verify", "origin", &format!("{commit}:refs/heads/{branch}")])
            .bytes()
        else {
            return Ok(Ok(fixed));
        };
        if std::mem::replace(&mut tip, remote.tip(branch)?) == tip {
            return Ok(Err(format!(
                "the push was refused, as it is with a read-only token or a protected branch ({refusal})"
            )));
        }
    }
    Ok(Err(format!("{branch} kept moving while the fix was being made")))
}

/// Names the images in the work tree at `folder`, and commits if anything has changed.
fn commit(checkout: &Workspace, folder: &Path, base: String, name: &mut Name<'_>) -> Result<Fixed> {
    let workspace = Workspace::in_git(with_token(Repo::require(folder)?));
    // Answers pass through the checkout's cache, so that neither a second attempt nor a fallback asks again.
    copy_new_entries(checkout, &workspace)?;
    let run = name(&workspace, Selection::Since(base), Mode::Apply)?;
    copy_new_entries(&workspace, checkout)?;
    let Some(repo) = workspace.repo.as_ref().filter(|_| run.manifest.has_changes()) else {
        return Ok(Fixed { run, commit: None });
    };
    let message = message(&run.manifest);
    let tree = repo.git(&["write-tree"]).text()?;
    let commit = repo.git(&[&AUTHOR[..], &["commit-tree", &tree, "-p", "HEAD", "-m", &message]].concat()).text()?;
    Ok(Fixed { run, commit: Some(commit) })
}

fn message(manifest: &Manifest) -> String {
    let (links, alt_texts) = (count(manifest.links.len(), "link"), count(manifest.alt_texts.len(), "alt text"));
    let also = if manifest.alt_texts.is_empty() { String::new() } else { format!(" It has added {alt_texts} too.") };
    match manifest.totals.renamed {
        0 if manifest.links.is_empty() => format!("Add {alt_texts}\n\nWritten by image-namer."),
        0 => format!("Mend {links} to images that have moved\n\nMended by image-namer.{also}"),
        1 => format!("Name 1 image for what it shows\n\nRenamed by image-namer, with {links} updated.{also}"),
        many => format!("Name {many} images for what they show\n\nRenamed by image-namer, with {links} updated.{also}"),
    }
}

/// Copies the cache entries of one work tree that the other lacks.
fn copy_new_entries(from: &Workspace, to: &Workspace) -> Result<()> {
    [from, to].into_iter().try_for_each(crate::cache::Cache::check)?;
    let repo = from.repo.as_ref().ok_or_else(|| Error::new("there is no checkout"))?;
    for path in repo
        .git(&[
            "ls-files",
            "--cached",
            "--others",
            "-z",
            "--",
            &format!("{STORE}/cache/analysis/*.json"),
            &format!("{STORE}/cache/names/*.json"),
        ])
        .list()?
    {
        let target = to.os_path(&path);
        if !to.is_on_disk(&path) && from.has_file(&path) {
            fs::create_dir_all(to.os_path(paths::folder(&path)))
                .and_then(|()| fs::copy(from.os_path(&path), &target))
                .doing("write", &target)?;
        }
    }
    Ok(())
}
