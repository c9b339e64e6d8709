//! What a run means to do, written down before it does any of it.
//!
//! A journal holds moves and mends, not file contents. Finishing and rolling back scan the pages as they are
//! then, which is why edits made in between survive.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::spellings::Respellings;
use super::{Fill, Mend, Move, Plan, Removal};
use crate::base::key::Key;
use crate::base::{Error, IoContext, RepoPath, Result, STORE, paths};
use crate::git::{IndexChange, IndexEntry};
use crate::picture::is_image_path;
use crate::workspace::{Snapshot, Workspace};

/// Version 2 adds moves to other folders, and mends that go by a link's text alone. In version 3 a mend is made only where
/// it shows its picture, and any file may move. Version 4 adds removals, and version 5 alt text. A run writes the lowest
/// version that holds it, so that an earlier release reads what it can.
const VERSION: u32 = 5;

/// Why a journal is still in the state folder. It is the file's extension.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum JournalState {
    /// The run has not got to its end.
    Unfinished,
    /// It has failed, and is being taken back.
    RollingBack,
    /// An earlier release's hook has got to its end, but not in the real index.
    Unconfirmed,
}

impl JournalState {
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
    #[serde(default)]
    is_in_git: bool,
    /// The commit that was checked out.
    #[serde(default)]
    pub(super) head: Option<String>,
    /// The folders that were looked at outside Git, or although it ignores them, relative to the root.
    pub(super) folders: Vec<RepoPath>,
    pub(super) moves: Vec<Move>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) removals: Vec<Removal>,
    /// The removals that the run takes back.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) returns: Vec<Removal>,
    /// The paths left by `moves` that differed only in case from another file's.
    #[serde(default)]
    pub(super) twins: Vec<RepoPath>,
    #[serde(default)]
    pub(super) mends: Vec<Mend>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) fills: Vec<Fill>,
    pub(super) relinks: bool,
    /// The pages that were to be rewritten.
    pub(super) pages: Vec<RepoPath>,
    pub(super) spellings: Respellings,
    pub(super) stage: Vec<RepoPath>,
    /// What the index had for each of `stage`. The first release did not record it.
    #[serde(default)]
    pub(super) unstage: Option<Vec<Unstaged>>,
    pub(super) undoes: Option<String>,
}

/// A cache file as the index had it before a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Unstaged {
    pub(super) path: RepoPath,
    /// Its mode and blob id, if it was tracked.
    pub(super) entry: Option<(u32, String)>,
}

impl Journal {
    pub(super) fn new(workspace: &Workspace, run_id: &str, plan: &Plan, snapshot: &Snapshot) -> Result<Self> {
        let unstaged = |path: &RepoPath| Unstaged {
            path: path.clone(),
            entry: snapshot.entry(path).map(|entry| (entry.mode, entry.id.clone())),
        };
        let mut pages: Vec<RepoPath> = plan.rewrites.iter().map(|rewrite| rewrite.page.path.clone()).collect();
        pages.dedup();
        Ok(Self {
            version: version_for(plan),
            run_id: run_id.to_owned(),
            root: paths::from_os_str(&workspace.root),
            is_in_git: workspace.repo.is_some(),
            head: workspace.repo.as_ref().map(|repo| repo.commit("HEAD")).transpose()?.flatten(),
            folders: workspace.folders().iter().map(|folder| workspace.relative(folder)).collect::<Result<_>>()?,
            moves: plan.moves.clone(),
            removals: plan.removals.clone(),
            returns: plan.returns.clone(),
            twins: twins(&plan.moves, snapshot),
            mends: plan.mends.clone(),
            fills: plan.fills.clone(),
            relinks: plan.relinks,
            pages,
            spellings: plan.spellings.clone(),
            stage: plan.stage.clone(),
            unstage: Some(plan.stage.iter().map(unstaged).collect()),
            undoes: plan.undoes.clone(),
        })
    }

    /// The journal of the run that would take this one back.
    pub(super) fn inverse(&self) -> Self {
        let Respellings { before, after } = self.spellings.clone();
        let new_paths: HashMap<&RepoPath, &RepoPath> = self.moves.iter().map(|step| (&step.from, &step.to)).collect();
        let moved = |path: &RepoPath| new_paths.get(path).copied().unwrap_or(path).clone();
        Self {
            moves: self.moves.iter().map(Move::reversed).collect(),
            mends: self.mends.iter().map(|mend| mend.inverse(moved)).collect(),
            fills: self.fills.iter().map(|fill| fill.inverse(moved)).collect(),
            removals: self.returns.clone(),
            returns: self.removals.clone(),
            spellings: Respellings { before: after, after: before },
            stage: Vec::new(),
            undoes: Some(self.run_id.clone()),
            ..self.clone()
        }
    }

    /// Puts the cache files that the run staged back as the index had them. What is committed by now stays.
    pub(super) fn unstage_cache(&self, workspace: &Workspace) -> Result<()> {
        let Some(repo) = &workspace.repo else { return Ok(()) };
        let committed = repo.tree_below("HEAD", STORE)?;
        let as_committed = |path: &RepoPath| Unstaged {
            path: path.clone(),
            entry: committed.get(path).map(|id| (0o100644, id.clone())),
        };
        let before = self.unstage.clone().unwrap_or_else(|| self.stage.iter().map(as_committed).collect());
        for index in repo.indexes()? {
            let (entries, mut change) = (repo.entries(&index)?, IndexChange::default());
            for Unstaged { path, entry } in &before {
                let now = IndexEntry::find(&entries, path).filter(|now| committed.get(path) != Some(&now.id));
                match (now, entry) {
                    (Some(_), Some((mode, id))) => change.set.push(IndexEntry::new(path.clone(), *mode, id.clone())),
                    (now, _) => change.remove.extend(now.cloned()),
                }
            }
            repo.change_index(&index, &change)?;
        }
        Ok(())
    }

    /// The workspace that the run worked in. Outside Git it may differ from the one at hand.
    pub(super) fn workspace(&self, current: &Workspace) -> Workspace {
        let recorded = paths::to_os(&self.root);
        let root = if current.home.starts_with(&recorded) { &recorded } else { &current.home };
        match self.folders.as_slice() {
            [] => current.clone(),
            folders if current.repo.is_some() && self.is_in_git => {
                current.clone().with_folders(folders.iter().map(|folder| current.os_path(folder)).collect())
            }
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
        if !journal.is_sound() {
            return Err(damaged("asks for changes that no run makes"));
        }
        Ok(journal)
    }

    /// Whether it asks only for what a run would. A journal is obeyed, so a forged one must not reach into `.git`, or pass
    /// an option to Git in the place of an id.
    fn is_sound(&self) -> bool {
        let is_outside_git = |path: &RepoPath| path.split('/').all(|part| !part.eq_ignore_ascii_case(".git"));
        let is_object_id = |id: &String| id.bytes().all(|digit| digit.is_ascii_hexdigit());
        let is_sound_move = |step: &Move| {
            let is_image = is_image_path(&step.from);
            let keeps_kind = if is_image { paths::share_extension(&step.from, &step.to) } else { self.version > 2 };
            keeps_kind
                && (self.version > 1 || step.keeps_folder())
                && is_outside_git(&step.from)
                && is_outside_git(&step.to)
        };
        let is_sound_removal =
            |image: &Removal| is_image_path(&image.path) && is_outside_git(&image.path) && is_object_id(&image.blob);
        let edited = self.mends.iter().map(|mend| &mend.page).chain(self.fills.iter().map(|fill| &fill.page));
        let mut cache_files = self.stage.iter().chain(self.unstage.iter().flatten().map(|file| &file.path));
        self.pages.iter().chain(edited).chain(&self.folders).all(is_outside_git)
            && self.head.iter().all(is_object_id)
            && self.moves.iter().all(is_sound_move)
            && self.removals.iter().chain(&self.returns).all(is_sound_removal)
            && cache_files.all(|file| is_outside_git(file) && paths::is_within(file, STORE))
            && !self.run_id.contains(['/', '\\'])
    }

    pub(super) fn pending_file(&self, workspace: &Workspace, state: JournalState) -> PathBuf {
        workspace.state_folder().join(format!("{}.{}", self.run_id, state.extension()))
    }
}

/// The lowest version that can hold the plan.
fn version_for(plan: &Plan) -> u32 {
    if !plan.fills.is_empty() {
        VERSION
    } else if !plan.removals.is_empty() || !plan.returns.is_empty() {
        4
    } else if !plan.mends.is_empty() || !plan.moves.iter().all(|step| is_image_path(&step.from)) {
        3
    } else if plan.moves.iter().all(Move::keeps_folder) {
        1
    } else {
        2
    }
}

/// The old paths of `moves` that differ only in case from another file's, as `a.png` does from `A.png`.
fn twins(moves: &[Move], snapshot: &Snapshot) -> Vec<RepoPath> {
    let moves_others = !moves.iter().all(|step| is_image_path(&step.from));
    let mut bearers: HashMap<Key, usize> = moves.iter().map(|step| (Key::of(&step.from), 0)).collect();
    for file in snapshot.files.iter().filter(|file| moves_others || is_image_path(file)) {
        bearers.entry(Key::of(file)).and_modify(|count| *count += 1);
    }
    moves.iter().map(|step| &step.from).filter(|from| bearers[&Key::of(from)] > 1).cloned().collect()
}

/// The pending journals in a state folder, oldest first.
pub(super) fn pending(state_folder: &Path) -> Vec<(PathBuf, JournalState)> {
    let with_state = |file: PathBuf| {
        let state = [JournalState::Unfinished, JournalState::RollingBack, JournalState::Unconfirmed]
            .into_iter()
            .find(|state| file.extension().is_some_and(|found| found == state.extension()))?;
        Some((file, state))
    };
    let mut found: Vec<(PathBuf, JournalState)> = fs::read_dir(state_folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| with_state(entry.path()))
        .collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}
