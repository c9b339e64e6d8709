//! `fix` mode: one commit on the pull request's branch, made in a work tree of its own and never forced.

use std::fs;

use tempfile::TempDir;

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
pub(super) type RunSync<'a> = dyn FnMut(&Workspace, Selection, Mode) -> Result<Finished> + 'a;

/// How an attempt to fix a branch has ended.
pub(super) enum FixOutcome {
    Pushed {
        run: Finished,
        commit: String,
    },
    /// The branch needs no change.
    Unchanged(Finished),
    /// Nothing could be pushed, for this reason.
    Refused(String),
}

/// Commits and pushes the fix, and starts over if somebody else has pushed meanwhile.
pub(super) fn fix(
    checkout: &Workspace,
    remote: &Remote<'_>,
    branch: &str,
    base: &str,
    run_sync: &mut RunSync<'_>,
) -> Result<FixOutcome> {
    let gone = || Ok(FixOutcome::Refused(format!("the branch {branch} has been deleted")));
    let Some(mut tip) = tip_if_there(remote, branch)? else { return gone() };
    for _ in 0..ATTEMPTS {
        let base = remote.common_history(base, &tip)?;
        let work_tree = WorkTree::add(remote.repo, &tip)?;
        // Answers pass through the checkout's cache, so that neither a second attempt nor a fallback asks again.
        copy_new_entries(checkout, &work_tree.workspace)?;
        let run = run_sync(&work_tree.workspace, Selection::Since(base), Mode::Apply)?;
        let Some(commit) = commit(&work_tree.workspace, &run.manifest)? else {
            copy_new_entries(&work_tree.workspace, checkout)?;
            return Ok(FixOutcome::Unchanged(run));
        };
        let mut refusal = String::new();
        // Naming may have taken long, and a push would bring a deleted branch back.
        if remote.has_branch(branch)? {
            match remote.push(&commit, branch) {
                // The checkout gets no copy of what is pushed, which would stop a later step's `git pull`.
                Ok(()) => return Ok(FixOutcome::Pushed { run, commit }),
                Err(error) => refusal = error.to_string(),
            }
        }
        copy_new_entries(&work_tree.workspace, checkout)?;
        let Some(new_tip) = tip_if_there(remote, branch)? else { return gone() };
        // If the branch has not moved, the push has failed for a reason that another attempt would meet again.
        if new_tip == tip {
            return Ok(FixOutcome::Refused(format!(
                "the push was refused, as it is with a read-only token or a protected branch ({refusal})"
            )));
        }
        tip = new_tip;
    }
    Ok(FixOutcome::Refused(format!("{branch} kept moving while the fix was being made")))
}

fn tip_if_there(remote: &Remote<'_>, branch: &str) -> Result<Option<String>> {
    match remote.tip(branch) {
        Err(_) if !remote.has_branch(branch)? => Ok(None),
        tip => tip.map(Some),
    }
}

/// A temporary work tree of the checkout's repository, which is removed when it is dropped.
struct WorkTree<'a> {
    checkout: &'a Repo,
    workspace: Workspace,
    folder: TempDir,
}

impl<'a> WorkTree<'a> {
    fn add(checkout: &'a Repo, commit: &str) -> Result<Self> {
        let folder = tempfile::tempdir_in(super::scratch()).doing("create a folder in", &super::scratch())?;
        let path = paths::from_os_str(folder.path());
        // LFS content is fetched only for the images that the cache does not know.
        checkout
            .git(&["-c", "core.hooksPath=/dev/null", "worktree", "add", "--quiet", "--detach", &path, commit])
            .env("GIT_LFS_SKIP_SMUDGE", "1")
            .bytes()?;
        Ok(Self { checkout, workspace: Workspace::in_git(with_token(Repo::require(folder.path())?)), folder })
    }
}

impl Drop for WorkTree<'_> {
    fn drop(&mut self) {
        // The folder goes in any case, and Git prunes the record of one that is missing.
        let _ = self.checkout.git(&["worktree", "remove", "--force", &paths::from_os_str(self.folder.path())]).bytes();
    }
}

/// Commits what a run has staged, and returns the commit. `None` if the run has changed nothing.
fn commit(workspace: &Workspace, manifest: &Manifest) -> Result<Option<String>> {
    let Some(repo) = &workspace.repo else { return Ok(None) };
    if !manifest.has_changes() {
        return Ok(None);
    }
    let message = message(manifest);
    let tree = repo.git(&["write-tree"]).text()?;
    let commit = repo.git(&[&AUTHOR[..], &["commit-tree", &tree, "-p", "HEAD", "-m", &message]].concat()).text()?;
    Ok(Some(commit))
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
    let [analyses, names] = ["analysis", "names"].map(|folder| format!("{STORE}/cache/{folder}/*.json"));
    for path in repo.git(&["ls-files", "--cached", "--others", "-z", "--", &analyses, &names]).list()? {
        let target = to.os_path(&path);
        if !to.is_on_disk(&path) && from.has_file(&path) {
            fs::create_dir_all(to.os_path(paths::folder(&path)))
                .and_then(|()| fs::copy(from.os_path(&path), &target))
                .doing("write", &target)?;
        }
    }
    Ok(())
}
