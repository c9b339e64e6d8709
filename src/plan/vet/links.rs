//! Whether what reaches an image now would reach it under its new name.

use super::hold::Place;
use super::{Gate, Hold, Restoring};
use crate::base::paths;
use crate::refs::{Meaning, Role, Tree};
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
        let tree = Tree::new(view.files(), []);
        let own_link = |image: usize| {
            let drawing = Linking::read(self.workspace, self.path(image), &Source::Disk, &tree)?;
            Some(Hold::OwnLink(drawing.links.iter().find(|link| link.role == Role::Markup)?.text()))
        };
        let drawings = [paths::has_extension(from, "svg").then_some(image), self.findings.images[image].drawing];
        drawings
            .into_iter()
            .flatten()
            .filter(|image| !restoring.unchanged_drawings.contains(self.path(*image)))
            .find_map(own_link)
    }
}
