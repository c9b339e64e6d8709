//! Which images a run is about.

use std::collections::{HashMap, HashSet};

use super::{Snapshot, Source, Workspace};
use crate::base::{Error, Result, STORE, paths};
use crate::git::{Entry, Repo};
use crate::picture::is_image_path;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Selection {
    Staged,
    Since(String),
    All,
    /// These files as they are on disk, tracked or not.
    Files(Vec<String>),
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
pub(crate) struct Candidate {
    pub(crate) path: String,
    pub(crate) source: Source,
    pub(crate) origin: Origin,
}

/// The selected images, in path order.
pub(crate) fn select(workspace: &Workspace, snapshot: &Snapshot, selection: &Selection) -> Result<Vec<Candidate>> {
    let repo = match (selection, &workspace.repo) {
        (Selection::Files(files), _) => {
            return Ok(files
                .iter()
                .map(|path| Candidate { path: path.clone(), source: Source::Disk, origin: Origin::Ordinary })
                .collect());
        }
        (_, Some(repo)) => repo,
        (_, None) => return Err(Error::new("this is not a Git repository").hint("use `image-namer folder PATH`")),
    };
    let base_revision = match selection {
        Selection::Since(revision) => repo.merge_base(revision)?,
        _ => "HEAD".to_owned(),
    };
    let base = repo.tree(&base_revision, is_image_path)?;
    let is_image = |entry: &&Entry| {
        entry.is_file() && !entry.intent_to_add && is_image_path(&entry.path) && !paths::is_within(&entry.path, STORE)
    };
    let is_selected = |entry: &&Entry| *selection == Selection::All || base.get(&entry.path) != Some(&entry.id);
    let entries: Vec<&Entry> = snapshot.entries().iter().filter(is_image).filter(is_selected).collect();
    if entries.is_empty() {
        return Ok(Vec::new());
    }

    let mut renamed = renamed_since(&base, snapshot);
    match selection {
        Selection::Since(_) => {
            renamed.extend(renamed_since(&repo.tree("HEAD", is_image_path)?, snapshot));
            renamed.extend(repo.renamed_in(&format!("{base_revision}..HEAD"), None)?);
        }
        // Renames from before the project used image-namer are no answer to it.
        Selection::All if !base.is_empty() && snapshot.entry(&format!("{STORE}/version")).is_some() => {
            renamed.extend(renamed_since_first_use(repo)?);
        }
        _ => {}
    }
    let mut incoming = HashSet::new();
    for revision in repo.incoming() {
        incoming.extend(repo.tree(&revision, is_image_path)?.into_keys());
    }

    let candidate = |entry: &Entry| {
        let before = base.get(&entry.path);
        let origin = match before {
            _ if entry.unmerged || (incoming.contains(&entry.path) && before != Some(&entry.id)) => Origin::Incoming,
            _ if renamed.contains(&entry.path) => Origin::Renamed,
            Some(id) if *id != entry.id => Origin::Replaces(id.clone()),
            _ => Origin::Ordinary,
        };
        let source =
            if *selection == Selection::All { snapshot.quickest(entry) } else { Source::Blob(entry.id.clone()) };
        Candidate { path: entry.path.clone(), source, origin }
    };
    Ok(entries.into_iter().map(candidate).collect())
}

fn renamed_since_first_use(repo: &Repo) -> Result<HashSet<String>> {
    let marker = format!("{STORE}/version");
    match repo.git(&["cat-file", "-e", &format!("HEAD:{marker}")]).bytes() {
        Ok(_) => repo.renamed_in("HEAD", Some(&marker)),
        Err(_) => Ok(HashSet::new()),
    }
}

/// Staged paths that hold a blob which `base` had under another file name, at a path that is now gone.
fn renamed_since(base: &HashMap<String, String>, snapshot: &Snapshot) -> HashSet<String> {
    let mut gone: HashMap<&str, Vec<&str>> = HashMap::new();
    for (path, id) in base.iter().filter(|(path, _)| snapshot.entry(path).is_none()) {
        gone.entry(id).or_default().push(paths::name(path));
    }
    let is_renamed = |entry: &&Entry| {
        gone.get(entry.id.as_str()).is_some_and(|names| !names.contains(&paths::name(&entry.path)))
            && !base.contains_key(&entry.path)
    };
    snapshot.entries().iter().filter(is_renamed).map(|entry| entry.path.clone()).collect()
}
