//! What the project's convention means for each image: what stands around its name, and the folder that it belongs in.

mod dating;
mod granting;

use std::collections::{BTreeSet, HashMap};

use jiff::civil::Date;

pub(super) use granting::{Granted, plan_with_fallback};

use super::target_path::check_target;
use crate::base::key::Key;
use crate::base::{RepoPath, Result, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::convention::{FolderTemplate, Values, page_name};
use crate::picture::is_image_path;
use crate::pipeline::{Job, Showing};
use crate::plan::Destination;
use crate::workspace::{Snapshot, Workspace};

/// The folder that an image is to have.
#[derive(PartialEq)]
enum Folder {
    /// It is there, or the project asks for none.
    Present,
    Other(RepoPath),
    /// It has to stay where it is, for this reason.
    Undecided(String),
}

struct Placement {
    values: Values,
    folder: Folder,
}

/// An image, and the pages that show it.
struct Shown<'a> {
    job: &'a Job,
    pages: BTreeSet<String>,
}

/// The placements of a run's images. Without a convention there are none, and nothing is read for them.
pub(super) struct Placements<'a> {
    workspace: &'a Workspace,
    settings: &'a Settings,
    cache: &'a Cache,
    /// By the image's path.
    known: HashMap<RepoPath, Placement>,
    /// The folders that Git knows, as it spells them. They are listed only if an image may move.
    folders: HashMap<Key, Vec<String>>,
}

impl<'a> Placements<'a> {
    pub(super) fn new(workspace: &'a Workspace, settings: &'a Settings, cache: &'a Cache) -> Self {
        Self { workspace, settings, cache, known: HashMap::new(), folders: HashMap::new() }
    }

    /// The placements of the `jobs` as the pages are now. An image that has a date here keeps it.
    pub(super) fn of<'j>(
        &self,
        jobs: impl Iterator<Item = &'j Job>,
        snapshot: &Snapshot,
        showings: impl Fn(&str) -> Vec<Showing>,
    ) -> Result<Self> {
        let mut placements = Self::new(self.workspace, self.settings, self.cache);
        if !self.settings.convention.is_set() {
            return Ok(placements);
        }
        let images: Vec<Shown<'_>> = jobs.map(|job| Shown { job, pages: pages(showings(&job.image.path)) }).collect();
        if self.settings.convention.folder.is_some() && !images.is_empty() {
            placements.folders = tracked_folders(snapshot);
        }
        for (image, date) in images.iter().zip(self.dates(&images, snapshot)?) {
            let values = Values { page: self.shared_page_name(image), date };
            let placement = Placement { values, folder: placements.folder(image, date) };
            placements.known.insert(image.job.image.path.clone(), placement);
        }
        Ok(placements)
    }

    /// Where the image at `path` is to go with this bare `name`.
    pub(super) fn destination(&self, path: &str, name: &str) -> Destination {
        let placement = self.known.get(path);
        let values = placement.map(|placement| placement.values.clone()).unwrap_or_default();
        let folder = match placement.map(|placement| &placement.folder) {
            Some(Folder::Other(folder)) => Some(folder.clone()),
            _ => None,
        };
        Destination { folder, stem: self.settings.convention.frame(name, &values) }
    }

    /// Why the convention gives the image at `path` no folder, though it gives others one.
    pub(super) fn why_it_stays(&self, path: &str) -> Option<&str> {
        match &self.known.get(path)?.folder {
            Folder::Undecided(reason) => Some(reason),
            _ => None,
        }
    }

    /// The folder of the configuration file. Outside Git a page may lie elsewhere, and then its own folder stands in.
    fn root_for(&self, page: &str) -> String {
        let home = self.workspace.home.strip_prefix(&self.workspace.root).map(paths::from_os).unwrap_or_default();
        if paths::is_within(page, &home) { home } else { paths::folder(page).to_owned() }
    }

    fn page_name(&self, page: &str) -> Option<String> {
        page_name(page[self.root_for(page).len()..].trim_start_matches('/'), self.settings.shape)
    }

    /// The name of the image's pages, if they all have the same.
    fn shared_page_name(&self, image: &Shown<'_>) -> Option<String> {
        let mut names: BTreeSet<Option<String>> = image.pages.iter().map(|page| self.page_name(page)).collect();
        if names.len() == 1 { names.pop_first()? } else { None }
    }

    fn folder(&self, image: &Shown<'_>, date: Option<Date>) -> Folder {
        let Some(template) = &self.settings.convention.folder else { return Folder::Present };
        let mut wishes = image.pages.iter().map(|page| (page, self.folder_for(template, image.job, page, date)));
        let Some((first_page, folder)) = wishes.next() else { return Folder::Undecided("no page shows it".to_owned()) };
        match wishes.find(|(_, other)| *other != folder) {
            Some((other_page, _)) => Folder::Undecided(format!("{first_page} and {other_page} ask for different ones")),
            None => folder,
        }
    }

    /// `img/a` as `Img/a` if there is an `Img`, since the two would be one folder on a disk that ignores case.
    fn as_git_spells(&self, folder: RepoPath) -> RepoPath {
        let mut spelled = String::new();
        for name in folder.split('/') {
            let written = paths::join(&spelled, name);
            let known: &[String] = self.folders.get(&Key::of(&written)).map_or(&[], Vec::as_slice);
            let sibling = known.iter().find(|other| paths::folder(other) == spelled);
            spelled = if known.contains(&written) { written } else { sibling.cloned().unwrap_or(written) };
        }
        let folder = RepoPath::new(&spelled).unwrap_or(folder);
        // Such a disk also knows the folders that Git does not track.
        self.workspace.relative(&self.workspace.os_path(&folder)).unwrap_or(folder)
    }

    /// The folder that one `page` asks for.
    fn folder_for(&self, template: &FolderTemplate, job: &Job, page: &str, date: Option<Date>) -> Folder {
        let (path, values) = (&job.image.path, Values { page: self.page_name(page), date });
        if template.uses_page() && values.page.is_none() {
            return Folder::Undecided(format!("{page} has no name in the project's script"));
        }
        let Some(folder) = template.resolve(&self.root_for(page), page, &values) else {
            return Folder::Undecided("`folder` leads out of the project from its page".to_owned());
        };
        let folder = self.as_git_spells(folder);
        if Key::of(&folder) == Key::of(paths::folder(path)) {
            return Folder::Present;
        }
        // Only the folder is in question, so the file's name is one that no platform refuses.
        match check_target(path, &paths::join(&folder, &format!("name{}", paths::extension(path))), false) {
            Ok(()) => Folder::Other(folder),
            Err(refusal) => Folder::Undecided(refusal.to_string()),
        }
    }
}

fn tracked_folders(snapshot: &Snapshot) -> HashMap<Key, Vec<String>> {
    let folders: BTreeSet<&str> = snapshot.entries().iter().flat_map(|entry| paths::ancestors(&entry.path)).collect();
    let mut by_key: HashMap<Key, Vec<String>> = HashMap::new();
    for folder in folders {
        by_key.entry(Key::of(folder)).or_default().push(folder.to_owned());
    }
    by_key
}

/// The pages that have a say. A draft that Git does not track has none beside one that it tracks, since teammates lack it.
fn pages(mut showings: Vec<Showing>) -> BTreeSet<String> {
    showings.retain(|showing| !is_image_path(&showing.page));
    if showings.iter().any(|showing| showing.is_tracked) {
        showings.retain(|showing| showing.is_tracked);
    }
    showings.into_iter().map(|showing| showing.page).collect()
}
