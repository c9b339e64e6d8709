//! What keeps a file from a path, apart from its links.

use std::collections::HashSet;

use super::hold::PageLine;
use super::{Gate, Hold};
use crate::base::{RepoPath, paths};
use crate::refs::Meaning;

impl Gate<'_> {
    /// A hold for each pattern, such as `img/*.png`, that matches the image now and would not once it has gone `to` a path.
    ///
    /// Leaving the folder loses every pattern, unless the image moves `together` with others and the pattern names no
    /// folder or stands in a page that moves along.
    pub(super) fn patterns(&self, image: usize, to: &str, together: &HashSet<&RepoPath>) -> impl Iterator<Item = Hold> {
        let stays = paths::folder(to) == paths::folder(self.path(image));
        self.findings.doubts(image).filter_map(move |(page, mention)| {
            let Meaning::Pattern(glob) = &mention.meaning else { return None };
            let is_near = stays
                || (together.contains(self.path(image)) && (mention.is_placeless || together.contains(&page.path)));
            // A program goes on finding `x_thumb.png` only if it gets `x` from the original.
            let is_derived = self
                .findings
                .original_of(image)
                .is_some_and(|original| paths::stem(self.path(original)) != paths::stem(self.path(image)));
            let is_found = !glob.is_computed || is_derived || paths::name(to) == paths::name(self.path(image));
            if is_near && is_found && glob.matches(paths::name(to)) {
                return None;
            }
            Some(Hold::Pattern(PageLine::of(page, mention), glob.text().to_owned()))
        })
    }

    /// What stands in the place of a folder on the way `to` a path.
    pub(super) fn no_folder(&self, image: usize, to: &str) -> Option<Hold> {
        if paths::folder(self.path(image)) == paths::folder(to) {
            return None;
        }
        let is_no_folder = |folder: &&str| {
            let found = self.workspace.os_path(folder).symlink_metadata();
            !folder.is_empty()
                && (found.is_ok_and(|found| !found.is_dir())
                    || self.snapshot.entry(folder).is_some()
                    || self.workspace.is_on_disk(&paths::join(folder, ".git")))
        };
        paths::ancestors(to).find(is_no_folder).map(|obstacle| Hold::NoFolder(obstacle.to_owned()))
    }
}
