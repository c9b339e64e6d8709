//! Whether what reaches an image now would reach it under its new name.

use std::collections::HashMap;

use super::hold::Place;
use super::{Gate, Granted, Hold, Restoring};
use crate::base::key::Key;
use crate::base::paths;
use crate::plan::relink::{Spellings, respell};
use crate::refs::{Meaning, Tree};
use crate::workspace::{Linking, Source, View};

impl Gate<'_> {
    /// The patterns that would lose the image.
    pub(super) fn patterns(&self, image: usize, to: &str) -> impl Iterator<Item = Hold> {
        let stays = paths::folder(to) == paths::folder(self.path(image));
        self.findings.doubts(image).filter_map(move |(page, mention)| match &mention.meaning {
            Meaning::Pattern(glob) if !(stays && glob.matches(paths::name(to))) => {
                Some(Hold::Pattern(Place::of(page, mention), glob.text().to_owned()))
            }
            _ => None,
        })
    }

    /// What keeps the image from going to another folder, if `to` is in one.
    pub(super) fn other_folder(&self, image: usize, to: &str, restoring: &Restoring) -> Option<Hold> {
        let from = Some(self.path(image)).filter(|from| paths::folder(from) != paths::folder(to))?;
        let is_no_folder = |folder: &&str| {
            let found = self.workspace.os_path(folder).symlink_metadata();
            !folder.is_empty()
                && (found.is_ok_and(|found| !found.is_dir())
                    || self.snapshot.entry(folder).is_some()
                    || self.workspace.is_on_disk(&paths::join(folder, ".git")))
        };
        if let Some(obstacle) = paths::ancestors(to).find(is_no_folder) {
            return Some(Hold::NoFolder(obstacle.to_owned()));
        }
        let view = View::new(self.workspace, self.snapshot);
        let tree = Tree::new(view.files(), &[], &[]);
        let own_link = |image: usize| {
            let drawing = Linking::read(self.workspace, self.path(image), &Source::Disk, &tree)?;
            Some(Hold::OwnLink(drawing.links.iter().find(|link| link.is_shown)?.text()))
        };
        let drawings = [paths::has_extension(from, "svg").then_some(image), self.findings.images[image].drawing];
        drawings
            .into_iter()
            .flatten()
            .filter(|image| !restoring.unchanged_drawings.contains(self.path(*image)))
            .find_map(own_link)
    }

    pub(super) fn unspellable(&self, image: usize, to: &str, wanted: &Spellings) -> impl Iterator<Item = Hold> {
        let links = self.findings.links(image).filter(|_| self.relink_below.is_some());
        let unspellable =
            links.filter(move |(page, _, link)| respell(page, link, (self.path(image), to), wanted, 0).is_none());
        unspellable.map(move |(page, mention, _)| Hold::Unspellable(Place::of(page, mention), to.to_owned()))
    }

    /// Resolves every link that was found as if the moves were made. Returns the wishes that mislead one.
    pub(super) fn misled(&self, moves: &[Granted]) -> Vec<(usize, Hold)> {
        let moved: HashMap<usize, &Granted> = moves.iter().map(|step| (step.image, step)).collect();
        let by_name: HashMap<Key, &Granted> = moves.iter().map(|step| (Key::of(paths::name(&step.to)), step)).collect();
        let images = 0..self.findings.images.len();
        let after: Vec<&str> =
            images.clone().map(|image| moved.get(&image).map_or(self.path(image), |step| &step.to).as_str()).collect();
        let gone: Vec<&str> = moves.iter().map(|step| self.path(step.image).as_str()).collect();
        let view = View::new(self.workspace, self.snapshot);
        let tree = Tree::new(view.files(), &after, &gone);
        let misled = |image: usize| {
            let culprit = moved.get(&image).or_else(|| by_name.get(&Key::of(paths::name(after[image]))))?;
            let (page, mention, _) = self.findings.links(image).find(|(page, _, link)| {
                link.prefix_for(&page.path, self.path(image), after[image])
                    .is_some_and(|prefix| !link.would_lead_to(after[image], &prefix, &page.path, &tree))
            })?;
            Some((culprit.position, Hold::Misleads(Place::of(page, mention))))
        };
        images.filter_map(misled).collect()
    }
}
