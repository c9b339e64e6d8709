//! Notices that an editor has saved a page while a run was reading.
//!
//! A page that is read in the middle of a save seems to be empty, and so all its pictures seem to be unused.

use rayon::prelude::*;
use same_file::Handle;

use super::{Snapshot, Workspace};
use crate::base::{RepoPath, paths};
use crate::git::FileState;
use crate::refs::{is_prose, may_mention};

pub(crate) struct SaveWatch<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    states: Vec<(&'a RepoPath, Option<FileState>)>,
}

impl<'a> SaveWatch<'a> {
    /// To be called before any page is read.
    pub(crate) fn start(workspace: &'a Workspace, snapshot: &'a Snapshot) -> Self {
        let is_watched = |file: &&RepoPath| match snapshot.entry(file) {
            // A submodule may be called `reveal.js`, and is no file.
            Some(entry) => entry.is_file() && may_mention(file),
            // Programs keep writing untracked logs and data, so only those count that people edit.
            None => is_prose(file) && !paths::has_extension(file, "txt"),
        };
        let pages = snapshot.files.par_iter().filter(is_watched);
        Self { workspace, snapshot, states: pages.map(|page| (page, state_of(workspace, page))).collect() }
    }

    /// A page that has been written since the snapshot, if there is one.
    pub(crate) fn saved_page(&self) -> Option<&'a RepoPath> {
        let is_saved = |(page, state): &&(&RepoPath, Option<FileState>)| {
            let has_changed = state_of(self.workspace, page) != *state || self.had_changed_at_start(page, *state);
            has_changed && !self.is_own_output(page)
        };
        self.states.par_iter().find_first(is_saved).map(|(page, _)| *page)
    }

    /// A slow save may empty a page, or move it aside, just after Git has called it unchanged, and do nothing more until the
    /// run is over.
    fn had_changed_at_start(&self, page: &str, at_start: Option<FileState>) -> bool {
        let Some(entry) = self.snapshot.entry(page).filter(|entry| self.snapshot.is_clean(entry)) else { return false };
        let Some(at_start) = at_start else { return true };
        entry.file_state.is_some_and(|in_index| in_index.bytes != at_start.bytes)
    }

    /// The run's own messages may be going into a file, as with `> out.md 2>&1`.
    fn is_own_output(&self, page: &str) -> bool {
        let Ok(file) = Handle::from_path(self.workspace.os_path(page)) else { return false };
        [Handle::stdout(), Handle::stderr()].iter().flatten().any(|output| *output == file)
    }
}

fn state_of(workspace: &Workspace, page: &str) -> Option<FileState> {
    FileState::of(&workspace.os_path(page).symlink_metadata().ok()?)
}
