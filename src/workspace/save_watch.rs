//! Notices that an editor has saved a page while a run was reading.
//!
//! A page that is read in the middle of a save seems to be empty, and so all its pictures seem to be unused.

use rayon::prelude::*;

use super::{Snapshot, Workspace};
use crate::base::{RepoPath, paths};
use crate::git::FileState;
use crate::refs::is_page;

pub(crate) struct SaveWatch<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    states: Vec<(&'a RepoPath, Option<FileState>)>,
}

impl<'a> SaveWatch<'a> {
    /// To be called before any page is read.
    pub(crate) fn start(workspace: &'a Workspace, snapshot: &'a Snapshot) -> Self {
        // The run's own messages may be going into a file, as with `2> log.txt`.
        let may_be_log = |file: &RepoPath| paths::has_extension(file, "txt") && !snapshot.tracks(file);
        let pages = snapshot.files.par_iter().filter(|file| is_page(file) && !may_be_log(file));
        Self { workspace, snapshot, states: pages.map(|page| (page, state_of(workspace, page))).collect() }
    }

    /// A page that has been written since the snapshot, if there is one.
    pub(crate) fn saved_page(&self) -> Option<&'a RepoPath> {
        let is_saved = |(page, state): &&(&RepoPath, Option<FileState>)| {
            state_of(self.workspace, page) != *state || self.was_resized_before_start(page, *state)
        };
        self.states.par_iter().find_first(is_saved).map(|(page, _)| *page)
    }

    /// A slow save may empty a page just after Git has called it unchanged, and write nothing more until the run is over.
    fn was_resized_before_start(&self, page: &str, at_start: Option<FileState>) -> bool {
        let clean_entry = self.snapshot.entry(page).filter(|entry| self.snapshot.is_clean(entry));
        match (clean_entry.and_then(|entry| entry.file_state), at_start) {
            (Some(in_index), Some(at_start)) => in_index.bytes != at_start.bytes,
            _ => false,
        }
    }
}

fn state_of(workspace: &Workspace, page: &str) -> Option<FileState> {
    FileState::of(&workspace.os_path(page).symlink_metadata().ok()?)
}
