//! How a run left the files, so that `undo` and the next commit can tell what has changed since.
//!
//! It holds no page's text but the links that were replaced. A file that is not listed was as the run's commit has it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::UNIX_EPOCH;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Plan, Rewrite};
use crate::base::edit::Edit;
use crate::base::text::Encoding;
use crate::base::{RepoPath, Result, STORE, paths, sha256};
use crate::git::{Repo, staged_changes};
use crate::workspace::{Location, Snapshot, Workspace};

/// What is saved beside the journal of a run. Its paths are those before the run.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Footprint {
    /// Each page's copies that the run rewrote.
    pub(super) rewritten: BTreeMap<RepoPath, Vec<WayBack>>,
    /// The blobs that the indexes had, where those differed from the commit. A file staged as deleted has none.
    pub(super) staged: BTreeMap<RepoPath, BTreeSet<String>>,
    /// The [`state_hash`] of each file that was untracked or had unstaged edits. Outside Git that is every file.
    #[serde(rename = "stamps")]
    pub(super) state_hashes: BTreeSet<String>,
    /// The moved pictures that Git tracked although a rule ignored them.
    pub(super) ignored: BTreeSet<RepoPath>,
}

/// The edits that turn one rewritten copy of a page into what it was.
#[derive(Serialize, Deserialize)]
pub(super) struct WayBack {
    /// Of the copy as the run left it.
    pub(super) sha256: String,
    pub(super) was_on_disk: bool,
    pub(super) was_staged: bool,
    pub(super) encoding: Encoding,
    pub(super) edits: Vec<Edit>,
}

impl Footprint {
    /// The footprint that `plan` will leave. It has to be taken before the plan is carried out.
    pub(super) fn of(workspace: &Workspace, snapshot: &Snapshot, plan: &Plan) -> Result<Self> {
        let way_back = |rewrite: &Rewrite| Some((rewrite.page.path.clone(), WayBack::of(workspace, rewrite)?));
        let mut rewritten: BTreeMap<RepoPath, Vec<WayBack>> = BTreeMap::new();
        for (page, way_back) in plan.rewrites.par_iter().filter_map(way_back).collect::<Vec<_>>() {
            rewritten.entry(page).or_default().push(way_back);
        }
        let staged = workspace.repo.as_deref().map(|repo| staged_blobs(repo, snapshot)).transpose()?;
        let state_hashes = snapshot.unvouched().filter_map(|path| state_hash(workspace, path, path)).collect();
        let tracked = plan.moves.iter().filter(|step| step.staged.is_some());
        let tracked: Vec<RepoPath> = tracked.map(|step| step.from.clone()).collect();
        let ignored = workspace.repo.as_deref().map(|repo| repo.ignored(&tracked)).transpose()?;
        Ok(Self {
            rewritten,
            staged: staged.unwrap_or_default(),
            state_hashes,
            ignored: ignored.into_iter().flatten().collect(),
        })
    }
}

impl WayBack {
    /// `None` if the page is no longer what was scanned, in which case the plan does not rewrite it either.
    fn of(workspace: &Workspace, rewrite: &Rewrite) -> Option<Self> {
        let Rewrite { page, edits } = rewrite;
        let old = page.bytes(workspace)?;
        let text = page.encoding.decode(&old);
        let (mut added, mut removed) = (0, 0);
        let reverse = |edit: &Edit| {
            let start = edit.range.start + added - removed;
            (added, removed) = (added + edit.text.len(), removed + edit.range.len());
            Some(Edit { range: start..start + edit.text.len(), text: text.get(edit.range.clone())?.to_owned() })
        };
        Some(Self {
            sha256: sha256(&rewrite.applied_to(&old).ok()?),
            was_on_disk: page.locations.contains(&Location::Disk),
            was_staged: page.locations.iter().any(|location| *location != Location::Disk),
            encoding: page.encoding,
            edits: edits.iter().map(reverse).collect::<Option<_>>()?,
        })
    }
}

fn staged_blobs(repo: &Repo, snapshot: &Snapshot) -> Result<BTreeMap<RepoPath, BTreeSet<String>>> {
    let changes = staged_changes(|args| repo.git(args), None)?;
    let others = snapshot.indexes.iter().skip(1).flat_map(|index| &index.entries);
    let differing = others.filter(|entry| snapshot.entry(&entry.path).is_none_or(|first| first.id != entry.id));
    let paths = changes.iter().map(|change| &change.path).chain(differing.map(|entry| &entry.path));
    let blobs = |path: &str| snapshot.blobs(path).cloned().collect();
    Ok(paths.filter(|path| !paths::is_within(path, STORE)).map(|path| (path.clone(), blobs(path))).collect())
}

/// A short hash of the size and the time of the file at `path`, and of the path that it had before the run.
pub(super) fn state_hash(workspace: &Workspace, path: &str, path_before: &str) -> Option<String> {
    let found = workspace.os_path(path).symlink_metadata().ok()?;
    let time = found.modified().ok()?.duration_since(UNIX_EPOCH).unwrap_or_else(|earlier| earlier.duration());
    Some(sha256(format!("{path_before}\0{} {}", found.len(), time.as_nanos()).as_bytes())[..16].to_owned())
}
