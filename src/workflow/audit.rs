//! Dead links, unused images and identical copies. It changes nothing.

use std::collections::{BTreeMap, HashSet};

use rayon::prelude::*;
use serde::Serialize;

use super::stale::formerly_called;
use crate::base::limits::IMAGE_BYTES;
use crate::base::{RepoPath, Result, paths, sha256};
use crate::config::Settings;
use crate::picture::{is_image_path, lfs_pointer};
use crate::refs::{Tree, is_page};
use crate::workspace::{Linking, Snapshot, Source, View, Workspace, scan, sweeps};

/// What `--json` prints. Fields may be added, never changed. Every list is sorted.
#[derive(Serialize)]
pub(crate) struct Audit {
    schema: u32,
    pub(crate) broken: Vec<Broken>,
    pub(crate) unused: Vec<String>,
    pub(crate) duplicates: Vec<Vec<String>>,
    pub(crate) unused_bytes: u64,
    /// What all copies but one of each take up.
    pub(crate) wasted_bytes: u64,
}

#[derive(Serialize)]
pub(crate) struct Broken {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) link: String,
}

struct Auditor<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
}

/// Audits the work tree at or below `within`, or all of it.
pub(crate) fn audit(workspace: &Workspace, settings: &Settings, within: &[RepoPath]) -> Result<Audit> {
    let snapshot = Snapshot::take(workspace)?;
    let view = View::new(workspace, &snapshot);
    let auditor = Auditor { workspace, snapshot: &snapshot };
    let is_meant = |path: &str| within.is_empty() || within.iter().any(|named| paths::is_within(path, named));
    let files = snapshot.files.iter().map(RepoPath::as_str).filter(|path| snapshot.source(workspace, path).is_some());
    let images: Vec<&str> = files.filter(|path| is_image_path(path)).collect();
    let pages = snapshot.files.iter().filter(|path| is_page(path));
    let pages: Vec<(&RepoPath, Source)> =
        pages.filter_map(|page| Some((page, snapshot.source(workspace, page)?))).collect();
    let pages = Linking::read_all(workspace, &pages, view.files());
    let tree = Linking::tree(&pages, view.files());
    let is_selected = |path: &str| is_meant(path) && settings.selects(path);

    // A stale link still wants its image.
    let adrift =
        pages.par_iter().flat_map_iter(|page| page.links.iter().filter(|link| link.is_adrift(&page.path, &tree)));
    let wanted = formerly_called(workspace, &snapshot, &adrift.map(|link| link.name.clone()).collect())?;
    let mut unused = auditor.unused(&images)?;
    unused.retain(|image| is_selected(image) && !settings.overrides.protect.matches(image) && !wanted.contains(image));
    let mut copies = auditor.copies(&images);
    copies.retain(|(_, group)| group.iter().any(|image| is_selected(image)));
    Ok(Audit {
        schema: 1,
        broken: auditor.broken(&pages.iter().filter(|page| is_meant(&page.path)).collect::<Vec<_>>(), &tree)?,
        unused_bytes: unused
            .iter()
            .filter_map(|image| workspace.os_path(image).metadata().ok())
            .map(|file| file.len())
            .sum(),
        unused,
        wasted_bytes: copies.iter().map(|(size, group)| size * (group.len() as u64 - 1)).sum(),
        duplicates: copies.into_iter().map(|(_, group)| group).collect(),
    })
}

impl Auditor<'_> {
    fn broken(&self, pages: &[&Linking], tree: &Tree<'_>) -> Result<Vec<Broken>> {
        let of_page = |page: &&Linking| {
            let dead = page.dead(tree).into_iter();
            dead.map(|(link, file)| (Broken { file: page.path.to_string(), line: link.line, link: link.text() }, file))
                .collect::<Vec<_>>()
        };
        let (broken, missing): (Vec<Broken>, Vec<RepoPath>) = pages.par_iter().flat_map_iter(of_page).unzip();
        let supplied = self.workspace.supplied(self.snapshot, &missing)?;
        let mut broken: Vec<Broken> = broken
            .into_iter()
            .zip(missing)
            .filter(|(_, file)| !supplied.contains(file))
            .map(|(link, _)| link)
            .collect();
        broken.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        Ok(broken)
    }

    fn unused(&self, images: &[&str]) -> Result<Vec<String>> {
        let findings = scan(self.workspace, self.snapshot, images, &[])?;
        if let Some(unsearched) = &findings.unsearched {
            tracing::warn!(
                "no image is called unused, because {} could not be searched: {}",
                unsearched.path,
                unsearched.why
            );
            return Ok(Vec::new());
        }
        let sweeps = sweeps(self.workspace, self.snapshot, images, |_, _| true);
        let is_reached = |image: &usize| {
            let facts = &findings.images[*image];
            findings.is_mentioned(*image)
                || facts.fixed.is_some()
                || sweeps.iter().any(|(_, sweep)| sweep.reaches(&facts.path))
        };
        let reached: HashSet<usize> = (0..findings.images.len()).into_par_iter().filter(is_reached).collect();
        // A relative that is no image, such as the source of a diagram, is not looked into.
        let is_used = |file: &usize| reached.contains(file) || !is_image_path(&findings.images[*file].path);
        let is_unused = |image: &usize| !is_used(image) && !findings.family(*image).iter().any(is_used);
        Ok((0..images.len()).filter(is_unused).map(|image| images[image].to_owned()).collect())
    }

    /// The groups of identical images, each with the size of one.
    fn copies(&self, images: &[&str]) -> Vec<(u64, Vec<String>)> {
        let hashed = |image: &&str| {
            let bytes = self
                .workspace
                .read(image, &self.snapshot.source(self.workspace, image)?, IMAGE_BYTES)
                .ok()
                .filter(|bytes| !bytes.is_empty())?;
            Some((lfs_pointer(&bytes).unwrap_or_else(|| sha256(&bytes)), bytes.len() as u64, (*image).to_owned()))
        };
        let mut groups: BTreeMap<String, (u64, Vec<String>)> = BTreeMap::new();
        for (hash, size, image) in images.par_iter().filter_map(hashed).collect::<Vec<_>>() {
            let (largest, group) = groups.entry(hash).or_default();
            *largest = size.max(*largest);
            group.push(image);
        }
        let mut groups: Vec<(u64, Vec<String>)> = groups.into_values().filter(|(_, group)| group.len() > 1).collect();
        groups.sort_by(|a, b| a.1.cmp(&b.1));
        groups
    }
}
