//! `cache forget`: drops all that is known about some images, and has them named anew.

use std::collections::HashSet;

use super::Mode;
use crate::base::{Error, RepoPath, Result, paths};
use crate::cache::upkeep::Stored;
use crate::cache::{Author, Cache, Opinion};
use crate::naming::Generic;
use crate::picture::is_image_path;
use crate::workspace::{Baseline, Location, Origin, RunLock, Selection, Snapshot, Workspace, hash, select};

pub(crate) struct Forgotten {
    /// The entries that are removed, or in a dry run would be.
    pub(crate) entries: Vec<Stored>,
    /// Whether Git has all of the images, so that `sync` reaches them.
    pub(crate) are_tracked: bool,
}

/// One version of an image: the staged one, or the one in the work tree.
struct ImageVersion {
    path: RepoPath,
    sha256: String,
}

/// Forgets the images at or below the `named` paths.
pub(crate) fn forget(workspace: &Workspace, named: &[RepoPath], mode: Mode) -> Result<Forgotten> {
    let _lock = if mode == Mode::Apply { Some(RunLock::acquire(workspace, None)?) } else { None };
    let (cache, snapshot) = (Cache::open_alone(workspace)?, Snapshot::take(workspace)?);
    let mut images: Vec<ImageVersion> = Vec::new();
    for path in named {
        images.extend(versions_within(workspace, &snapshot, path)?);
    }
    let are_tracked = images.iter().all(|image| snapshot.tracks(&image.path));
    let (private, shared): (Vec<ImageVersion>, Vec<ImageVersion>) =
        images.into_iter().partition(|image| cache.is_private(&image.path, &snapshot));
    let entries = entries_of(workspace, &snapshot, &cache, &shared, &private);
    if mode == Mode::Apply {
        let renamed = renamed_in_git(workspace, &snapshot)?;
        // In a folder, a name that its author gave from the start is not meant. Forgetting `docs` leaves `logo.png` alone.
        let is_named_anew = |cache: &Cache, image: &ImageVersion| {
            let is_meant = named.contains(&image.path) || renamed.contains(&image.path) || was_settled(cache, image);
            is_meant && Generic::of_file(&image.path).is_none()
        };
        // Which images are named anew is read from the entries, so it is settled before those are removed.
        let mut sides: Vec<(&[ImageVersion], Vec<&ImageVersion>)> = Vec::new();
        for images in [&shared, &private].into_iter().filter(|images| !images.is_empty()) {
            let cache = cache_of(workspace, &snapshot, images)?;
            sides.push((images, images.iter().filter(|image| is_named_anew(&cache, image)).collect()));
        }
        cache.remove(&entries)?;
        for (images, named_anew) in sides {
            let cache = cache_of(workspace, &snapshot, images)?;
            for image in images.iter().filter(|image| renamed.contains(&image.path)) {
                cache.release(&image.sha256, paths::name(&image.path));
            }
            cache.stage()?;
            for image in named_anew {
                cache.forget_name(&image.sha256, paths::name(&image.path));
            }
        }
    }
    Ok(Forgotten { entries, are_tracked })
}

/// The cache as it is now, for these `images` alone. The same bytes may be in the repository and outside it, and one cache
/// sees only one side of them.
fn cache_of(workspace: &Workspace, snapshot: &Snapshot, images: &[ImageVersion]) -> Result<Cache> {
    let cache = Cache::open_alone(workspace)?;
    for image in images {
        cache.meet(&image.path, &image.sha256, snapshot);
    }
    Ok(cache)
}

/// The entries about the `shared` images, which are the repository's, and the `private` ones.
fn entries_of(
    workspace: &Workspace,
    snapshot: &Snapshot,
    cache: &Cache,
    shared: &[ImageVersion],
    private: &[ImageVersion],
) -> Vec<Stored> {
    let private: HashSet<&str> = private.iter().map(|image| image.sha256.as_str()).collect();
    let mut shared: HashSet<&str> = shared.iter().map(|image| image.sha256.as_str()).collect();
    let mut entries: Vec<Stored> = cache.list();
    // A picture may have been named before it was ignored. Its entries in the store go too, unless a copy still needs them.
    if workspace.repo.is_some() && entries.iter().any(|stored| !stored.is_private && stored.is_about(&private)) {
        let files = snapshot.files.iter().filter(|path| !cache.is_private(path, snapshot));
        let needed: HashSet<String> = files.flat_map(|path| image_hashes(workspace, snapshot, path)).collect();
        shared.extend(private.iter().filter(|sha256| !needed.contains(**sha256)));
    }
    entries.retain(|stored| stored.is_about(if stored.is_private { &private } else { &shared }));
    entries
}

/// Whether the cache says that this program gave the image its name, that a person chose it, or that it is forgotten already.
fn was_settled(cache: &Cache, image: &ImageVersion) -> bool {
    let (known, name) = (cache.known(&image.sha256), paths::name(&image.path));
    known.givers_of(name).next().is_some()
        || known.has_verdict(&Author::user(), name, Opinion::Accepts)
        || known.is_forgotten(name)
}

fn versions_within(workspace: &Workspace, snapshot: &Snapshot, place: &RepoPath) -> Result<Vec<ImageVersion>> {
    let below = snapshot.files.iter().filter(|file| paths::is_within(file, place) && *file != place);
    let mut found: Vec<ImageVersion> = Vec::new();
    for path in below.chain([place]) {
        let hashes = image_hashes(workspace, snapshot, path).into_iter();
        found.extend(hashes.map(|sha256| ImageVersion { path: path.clone(), sha256 }));
    }
    if found.is_empty() {
        let shown = if place.is_empty() { "." } else { place };
        return Err(Error::new(format!("there is no image at {shown}")).hint("check the path"));
    }
    Ok(found)
}

/// The images whose names count as a person's choice because Git shows a rename to them.
fn renamed_in_git(workspace: &Workspace, snapshot: &Snapshot) -> Result<HashSet<RepoPath>> {
    if workspace.repo.is_none() {
        return Ok(HashSet::new());
    }
    let all = select(workspace, snapshot, &Selection::All, &Baseline::of(workspace, &Selection::All)?)?;
    Ok(all.into_iter().filter(|image| image.origin == Origin::Renamed).map(|image| image.path).collect())
}

/// The hashes of an image in the work tree and in the index. None for another file.
pub(crate) fn image_hashes(workspace: &Workspace, snapshot: &Snapshot, path: &str) -> Vec<String> {
    if !is_image_path(path) {
        return Vec::new();
    }
    let staged =
        snapshot.entry(path).map(|entry| snapshot.quickest(entry)).filter(|location| *location != Location::Disk);
    staged.into_iter().chain([Location::Disk]).filter_map(|location| hash(workspace, path, &location).ok()).collect()
}
