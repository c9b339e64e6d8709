//! Pages that Git ignores, and whose pictures are in use all the same.

use super::{Snapshot, Workspace};
use crate::base::{RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::refs;

/// Parts of the names of folders in which people keep pages that they have yet to publish.
const DRAFT_FOLDERS: [&str; 4] = ["draft", "private", "notes", "wip"];

/// The ignored pages, and the ignored folders that look like drafts. Other ignored folders hold builds, which link everything.
pub(crate) struct Drafts(Vec<String>);

impl Workspace {
    /// A workspace that reads the ignored drafts too. Those that it reads already are not among them.
    pub(crate) fn with_drafts(&self) -> Result<(Self, Drafts)> {
        let is_draft = |place: &String| match place.strip_suffix('/') {
            Some(folder) => DRAFT_FOLDERS.iter().any(|word| paths::name(folder).to_lowercase().contains(word)),
            None => refs::is_prose(place) && !paths::has_extension(place, "html htm svg txt"),
        };
        let ignored = match &self.repo {
            Some(repo) => repo.ignored_places()?,
            None => Vec::new(),
        };
        let places = ignored.into_iter().filter(is_draft).map(|place| place.trim_end_matches('/').to_owned());
        let places: Vec<String> = places.filter(|place| !self.folders.contains(&self.os_path(place))).collect();
        let folders = self.folders.iter().cloned().chain(places.iter().map(|place| self.os_path(place))).collect();
        Ok((self.clone().with_folders(folders), Drafts(places)))
    }
}

impl Drafts {
    pub(crate) fn have(&self, file: &str, snapshot: &Snapshot) -> bool {
        self.0.iter().any(|place| paths::is_within(file, place)) && !snapshot.tracks(file)
    }

    /// The images that are no drafts and that are there to be read: on disk, or outside a sparse checkout.
    pub(crate) fn images_outside<'s>(&self, workspace: &Workspace, snapshot: &'s Snapshot) -> Vec<&'s str> {
        let images = snapshot
            .files
            .iter()
            .map(RepoPath::as_str)
            .filter(|path| is_image_path(path) && !self.have(path, snapshot));
        images.filter(|path| snapshot.location(workspace, path).is_some()).collect()
    }
}
