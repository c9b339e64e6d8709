//! Which images a run is about.

use std::collections::{HashMap, HashSet};

use super::{Location, Snapshot, Workspace};
use crate::base::{Error, RepoPath, Result, STORE, paths};
use crate::git::{Change, IndexEntry, Repo, staged_changes};
use crate::picture::is_image_path;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Selection {
    Staged,
    Since(String),
    All,
    /// These files as they are on disk, tracked or not.
    Files(Vec<RepoPath>),
}

/// How an image came by its path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    Ordinary,
    /// It replaces this blob at the same path.
    Replaces(String),
    /// Somebody renamed it.
    Renamed,
    /// A merge, rebase or cherry-pick brings it in.
    Incoming,
}

#[derive(Clone, Debug)]
pub(crate) struct SelectedImage {
    pub(crate) path: RepoPath,
    pub(crate) location: Location,
    pub(crate) origin: Origin,
}

/// What is staged, compared with the commit that a selection starts from.
#[derive(Default)]
pub(crate) struct Baseline {
    /// The merge base, if the selection starts before HEAD.
    pub(crate) merge_base: Option<String>,
    pub(crate) changes: Vec<Change>,
    /// What is staged since HEAD, if the selection starts before it.
    since_head: Option<Vec<Change>>,
}

impl Baseline {
    /// Empty for files that a person has picked.
    pub(crate) fn of(workspace: &Workspace, selection: &Selection) -> Result<Self> {
        if matches!(selection, Selection::Files(_)) {
            return Ok(Self::default());
        }
        let Some(repo) = &workspace.repo else { return Ok(Self::default()) };
        let merge_base =
            if let Selection::Since(revision) = selection { Some(repo.merge_base(revision)?) } else { None };
        let since = |base: Option<&str>| staged_changes(|args| repo.git(args), base);
        let since_head = if merge_base.is_some() { Some(since(None)?) } else { None };
        Ok(Self { changes: since(merge_base.as_deref())?, merge_base, since_head })
    }

    /// The files that the base lacks, and those that only the base has.
    pub(crate) fn added_and_deleted(&self) -> (Vec<&str>, Vec<&str>) {
        let only =
            |has: fn(&&Change) -> bool| self.changes.iter().filter(has).map(|change| change.path.as_str()).collect();
        (
            only(|change| change.before.is_none() && change.after.is_some()),
            only(|change| change.before.is_some() && change.after.is_none()),
        )
    }

    /// What the next commit changes.
    pub(crate) fn since_head(&self) -> &[Change] {
        self.since_head.as_ref().unwrap_or(&self.changes)
    }
}

/// The selected images, in path order.
pub(crate) fn select(
    workspace: &Workspace,
    snapshot: &Snapshot,
    selection: &Selection,
    baseline: &Baseline,
) -> Result<Vec<SelectedImage>> {
    if let Selection::Files(files) = selection {
        let on_disk =
            |path: &RepoPath| SelectedImage { path: path.clone(), location: Location::Disk, origin: Origin::Ordinary };
        return Ok(files.iter().map(on_disk).collect());
    }
    let Some(repo) = &workspace.repo else {
        return Err(Error::new("this is not a Git repository").hint("use `image-namer folder PATH`"));
    };
    let changed: HashMap<&RepoPath, &Change> = baseline
        .changes
        .iter()
        .filter(|change| change.before.is_none() || change.before != change.after)
        .map(|change| (&change.path, change))
        .collect();
    let is_image = |entry: &&IndexEntry| {
        entry.is_file() && !entry.intent_to_add && is_image_path(&entry.path) && !paths::is_within(&entry.path, STORE)
    };
    let is_selected = |entry: &&IndexEntry| *selection == Selection::All || changed.contains_key(&entry.path);
    let entries: Vec<&IndexEntry> = snapshot.entries().iter().filter(is_selected).filter(is_image).collect();
    if entries.is_empty() {
        return Ok(Vec::new());
    }

    let mut renamed = renamed_by(&baseline.changes);
    if let Some(base) = &baseline.merge_base {
        renamed.extend(renamed_by(baseline.since_head()));
        renamed.extend(repo.renamed_in(&format!("{base}..HEAD"))?);
    } else if *selection == Selection::All {
        renamed.extend(renamed_since_first_use(repo, snapshot)?);
    }
    let mut incoming = HashSet::new();
    for revision in repo.incoming() {
        incoming.extend(repo.tree(&revision, is_image_path)?.into_keys());
    }

    let selected = |entry: &IndexEntry| {
        let change = changed.get(&entry.path);
        let origin = if entry.unmerged || (change.is_some() && incoming.contains(&entry.path)) {
            Origin::Incoming
        } else if renamed.contains(&entry.path) {
            Origin::Renamed
        } else {
            change.and_then(|change| change.before.clone()).map_or(Origin::Ordinary, Origin::Replaces)
        };
        let location =
            if *selection == Selection::All { snapshot.quickest(entry) } else { Location::Blob(entry.id.clone()) };
        SelectedImage { path: entry.path.clone(), location, origin }
    };
    Ok(entries.into_iter().map(selected).collect())
}

/// The paths that got their names by a rename since the cache was first committed. An older rename was no reaction to a name
/// that this program gave.
fn renamed_since_first_use(repo: &Repo, snapshot: &Snapshot) -> Result<HashSet<RepoPath>> {
    let marker = format!("{STORE}/version");
    if snapshot.entry(&marker).is_none() || repo.blob_at("HEAD", &marker).is_none() {
        return Ok(HashSet::new());
    }
    repo.renamed_in(&repo.adding(&marker)?.map_or_else(|| "HEAD".to_owned(), |first| format!("{first}..HEAD")))
}

/// The new paths that hold a blob which has left a path with another file name.
fn renamed_by(changes: &[Change]) -> HashSet<RepoPath> {
    let mut gone: HashMap<&String, HashSet<&str>> = HashMap::new();
    for change in changes.iter().filter(|change| change.after.is_none() && is_image_path(&change.path)) {
        if let Some(blob) = &change.before {
            gone.entry(blob).or_default().insert(paths::name(&change.path));
        }
    }
    let is_renamed = |change: &&Change| {
        let names = change.after.as_ref().and_then(|blob| gone.get(blob));
        change.before.is_none() && names.is_some_and(|names| !names.contains(paths::name(&change.path)))
    };
    changes.iter().filter(is_renamed).map(|change| change.path.clone()).collect()
}
