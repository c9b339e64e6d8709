//! What `{date}` stands for.

use std::collections::HashMap;

use jiff::ZonedDateTime;
use jiff::civil::Date;
use rayon::prelude::*;

use super::{Folder, Placements, Shown};
use crate::base::{RepoPath, Result, paths};
use crate::cache::ImageEntries;
use crate::naming::Decision;
use crate::naming::convention::{FolderTemplate, dates};
use crate::picture::{creation_times, is_image_path};
use crate::workspace::{Download, SelectedImage, Snapshot, content};

impl Placements<'_> {
    /// The date of each of the `images`, if the convention has a use for it.
    pub(super) fn dates(&self, images: &[Shown<'_>], snapshot: &Snapshot) -> Result<Vec<Option<Date>>> {
        if !self.settings.convention.uses_date() {
            return Ok(vec![None; images.len()]);
        }
        let today = ZonedDateTime::now().date();
        // Elsewhere it is tomorrow already.
        let latest = today.tomorrow().unwrap_or(today);
        let own: Vec<Option<Date>> = images.par_iter().map(|image| self.own_date(image, latest)).collect();
        let paths = || images.iter().map(|image| &image.job.image.path).zip(&own);
        let undated: Vec<&RepoPath> = paths().filter(|(_, date)| date.is_none()).map(|(path, _)| path).collect();
        let added: HashMap<&RepoPath, Date> = self.days_added(&undated, snapshot)?;
        Ok(paths().map(|(path, date)| date.or(added.get(path).copied()).or(Some(today))).collect())
    }

    /// The date that can be told without Git's history.
    fn own_date(&self, shown: &Shown<'_>, latest: Date) -> Option<Date> {
        let image = &shown.job.image;
        if let Some(placement) = self.known.get(&image.path) {
            return placement.values.date;
        }
        let name = paths::name(&image.path);
        let in_name: Vec<Date> = dates::in_name(name, latest);
        let known: ImageEntries = self.cache.known(shown.job.sha256.as_deref().unwrap_or_default());
        if known.givers_of(name).next().is_none() {
            return self.in_metadata(image, latest).or(in_name.first().copied());
        }

        // A date that the bare name or the page's name has brought along says nothing about the picture.
        let mut words: Vec<String> = shown.pages.iter().filter_map(|page| self.page_name(page)).collect();
        if let Some(Decision::Rename { stem, .. }) = &shown.job.decision {
            words.push(stem.clone());
        }
        let is_own = |date: &Date| !words.iter().any(|words| dates::in_name(words, latest).contains(date));

        // A date is given once. It wins over all else, since no source has to say the same on another day or in another clone.
        let given = in_name.iter().copied().find(is_own).or_else(|| self.in_folder(shown, latest));

        // The old name is gone from the disk, but the cache has it, and with it the names that earlier templates gave.
        let in_former_names = || known.names().flat_map(|name| dates::in_name(name, latest)).filter(is_own).min();
        given.or_else(|| self.in_metadata(image, latest)).or_else(in_former_names).or(in_name.first().copied())
    }

    /// The date for which `folder` gives the folder that the image lies in.
    fn in_folder(&self, shown: &Shown<'_>, latest: Date) -> Option<Date> {
        if !self.settings.convention.folder.as_ref().is_some_and(FolderTemplate::uses_date) {
            return None;
        }
        let mut candidates = dates::in_name(paths::folder(&shown.job.image.path), latest).into_iter();
        candidates.find(|date| self.folder(shown, Some(*date)) == Folder::Present)
    }

    fn in_metadata(&self, image: &SelectedImage, latest: Date) -> Option<Date> {
        let download = if self.settings.offline { Download::Never } else { Download::Allowed };
        let bytes: Vec<u8> = content(self.workspace, &image.path, &image.location, download).ok()?;
        creation_times(&bytes).iter().find_map(|time| dates::in_metadata(time, latest))
    }

    /// The day on which each of the `images` was first committed. Those that never were are left out.
    fn days_added<'p>(&self, images: &[&'p RepoPath], snapshot: &Snapshot) -> Result<HashMap<&'p RepoPath, Date>> {
        let Some(repo) = &self.workspace.repo else { return Ok(HashMap::new()) };
        if images.is_empty() {
            return Ok(HashMap::new());
        }
        let committed: HashMap<RepoPath, String> = repo.tree("HEAD", is_image_path)?;
        // A rename that is only staged leaves the history under the old path.
        let mut gone: Vec<(&RepoPath, &String)> =
            committed.iter().filter(|(path, _)| snapshot.entry(path).is_none()).collect();
        gone.sort();
        let gone: HashMap<&String, &RepoPath> = gone.into_iter().map(|(path, blob)| (blob, path)).collect();
        let committed_path = |image: &'p RepoPath| {
            let path = if committed.contains_key(image) { image } else { gone.get(&snapshot.entry(image)?.id)? };
            Some((image, path.clone()))
        };
        let traced: Vec<(&RepoPath, RepoPath)> = images.iter().copied().filter_map(committed_path).collect();
        let days = repo.days_added(&traced.iter().map(|(_, path)| path).collect::<Vec<_>>())?;
        Ok(traced.into_iter().filter_map(|(image, path)| Some((image, *days.get(&path)?))).collect())
    }
}
