//! What a run means to do, written down before it does any of it.
//!
//! A journal holds moves, not file contents. Finishing, rolling back and undoing all scan the pages as they are
//! then, which is why edits made in between survive.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::relink::Spellings;
use super::{Move, Plan};
use crate::base::{Error, IoContext, Result, STORE, paths};
use crate::workspace::Workspace;

const VERSION: u32 = 1;

/// Why a journal is still in the state folder. It is the file's extension.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pending {
    /// The run has not got to its end.
    Unfinished,
    /// It has failed, and is being taken back.
    RollingBack,
    /// It has got to its end, but in an index that Git drops if the commit is abandoned.
    Unconfirmed,
}

impl Pending {
    fn extension(self) -> &'static str {
        match self {
            Self::Unfinished => "unfinished",
            Self::RollingBack => "rolling-back",
            Self::Unconfirmed => "unconfirmed",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Journal {
    version: u32,
    pub(super) run_id: String,
    /// The workspace's root, since projects can share a store.
    pub(super) root: String,
    /// Outside Git, the folders that were looked at, relative to the root.
    pub(super) folders: Vec<String>,
    pub(super) moves: Vec<Move>,
    pub(super) relinks: bool,
    /// The pages that were to be rewritten.
    pub(super) pages: Vec<String>,
    /// Before and after.
    pub(super) spellings: [Spellings; 2],
    pub(super) stage: Vec<String>,
    pub(super) undoes: Option<String>,
}

impl Journal {
    pub(super) fn new(workspace: &Workspace, run_id: &str, plan: &Plan) -> Result<Self> {
        let mut pages: Vec<String> = plan.rewrites.iter().map(|rewrite| rewrite.page.path.clone()).collect();
        pages.dedup();
        Ok(Self {
            version: VERSION,
            run_id: run_id.to_owned(),
            root: paths::from_os_str(&workspace.root),
            folders: workspace.folders().iter().map(|folder| workspace.relative(folder)).collect::<Result<_>>()?,
            moves: plan.moves.clone(),
            relinks: plan.relinks,
            pages,
            spellings: plan.spellings.clone(),
            stage: plan.stage.clone(),
            undoes: plan.undoes.clone(),
        })
    }

    /// The journal of the run that would take this one back.
    pub(super) fn inverse(&self) -> Self {
        let moves = self
            .moves
            .iter()
            .map(|step| Move { from: step.to.clone(), to: step.from.clone(), ..step.clone() })
            .collect();
        let [before, after] = self.spellings.clone();
        Self { moves, spellings: [after, before], stage: Vec::new(), undoes: Some(self.run_id.clone()), ..self.clone() }
    }

    /// The workspace that the run worked in. Outside Git it may differ from the one at hand.
    pub(super) fn workspace(&self, current: &Workspace) -> Workspace {
        let recorded = paths::to_os(&self.root);
        let root = if current.home.starts_with(&recorded) { &recorded } else { &current.home };
        match self.folders.as_slice() {
            [] => current.clone(),
            folders => {
                Workspace::plain(&current.home, folders.iter().map(|folder| root.join(paths::to_os(folder))).collect())
            }
        }
    }

    pub(super) fn read(file: &Path) -> Result<Self> {
        let damaged = |why: &str| {
            Error::new(format!("the journal {} {why}", file.display())).hint("check `git status`, then delete it")
        };
        let journal: Self =
            serde_json::from_slice(&fs::read(file).doing("read", file)?).map_err(|_| damaged("is damaged"))?;
        if journal.version > VERSION {
            return Err(Error::new(format!("the journal {} is from a newer image-namer", file.display()))
                .hint("upgrade image-namer"));
        }
        let stays_inside = |path: &String| {
            !path.starts_with('/') && path.split('/').all(|part| part != ".." && !part.eq_ignore_ascii_case(".git"))
        };
        let is_sound = |step: &Move| {
            let keeps_place = paths::folder(&step.from) == paths::folder(&step.to)
                && paths::last_extension(&step.from) == paths::last_extension(&step.to);
            keeps_place && stays_inside(&step.from) && crate::picture::is_image_path(&step.from)
        };
        let paths_are_sound = journal.pages.iter().chain(&journal.folders).chain(&journal.stage).all(stays_inside);
        let is_sound = paths_are_sound
            && journal.moves.iter().all(is_sound)
            && journal.stage.iter().all(|file| paths::is_within(file, STORE));
        if is_sound && !journal.run_id.contains(['/', '\\']) {
            Ok(journal)
        } else {
            Err(damaged("asks for changes that no run makes"))
        }
    }

    pub(super) fn pending_file(&self, workspace: &Workspace, state: Pending) -> PathBuf {
        workspace.state_folder().join(format!("{}.{}", self.run_id, state.extension()))
    }
}

/// The pending journals in a state folder, oldest first.
pub(super) fn pending(state_folder: &Path) -> Vec<(PathBuf, Pending)> {
    let with_state = |file: PathBuf| {
        let state = [Pending::Unfinished, Pending::RollingBack, Pending::Unconfirmed]
            .into_iter()
            .find(|state| file.extension().is_some_and(|found| found == state.extension()))?;
        Some((file, state))
    };
    let mut found: Vec<(PathBuf, Pending)> = fs::read_dir(state_folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| with_state(entry.path()))
        .collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

/// Whether an earlier run may need repair.
pub(crate) fn has_pending(git_dir: &Path) -> bool {
    !pending(&git_dir.join(Workspace::GIT_STATE)).is_empty()
}

/// Whether an earlier run stopped half-way.
pub(crate) fn is_interrupted(workspace: &Workspace) -> bool {
    pending(&workspace.state_folder()).iter().any(|(_, state)| *state != Pending::Unconfirmed)
}
