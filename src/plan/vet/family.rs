//! A family moves as one. Its original is given a path, and each relative follows with its own mark.

use std::collections::HashSet;

use super::{Gate, Hold};
use crate::base::RepoPath;
use crate::picture::is_image_path;
use crate::refs;

impl Gate<'_> {
    /// The relatives that move along with `image`. Files that move `together` anyway, with a folder or in an undo, have none.
    pub(super) fn followers(&self, image: usize, together: &HashSet<&RepoPath>) -> Vec<usize> {
        if together.contains(self.path(image)) {
            return Vec::new();
        }
        self.findings.relatives(image).iter().copied().filter(|relative| self.can_follow(*relative)).collect()
    }

    /// Whether a relative can move along with its original.
    ///
    /// Links to other files than images are not followed when a journal is replayed, so such a file must have none.
    pub(crate) fn can_follow(&self, relative: usize) -> bool {
        let (path, is_linked) = (self.path(relative), self.findings.links(relative).next().is_some());
        let original = self.path(self.findings.original_of(relative).unwrap_or(relative));
        refs::may_move_along(path, original) && (is_image_path(path) || !is_linked)
    }

    /// Where `image` and its `followers` go if it goes `to` a path.
    pub(super) fn destinations(
        &self,
        image: usize,
        followers: &[usize],
        to: &RepoPath,
    ) -> Result<Vec<(usize, RepoPath)>, Hold> {
        let mut destinations = vec![(image, to.clone())];
        for follower in followers {
            let path = self.path(*follower);
            match refs::path_along(path, self.path(image), to) {
                Some(along) if along == *path => {}
                Some(along) => destinations.push((*follower, along)),
                None if self.is_forced(image) => {}
                None => return Err(Hold::Family(path.to_string())),
            }
        }
        Ok(destinations)
    }

    /// What keeps `image` from moving because of its family.
    pub(super) fn family_holds(&self, image: usize, together: &HashSet<&RepoPath>) -> Vec<Hold> {
        let name = |member: &usize| self.path(*member).to_string();
        if together.contains(self.path(image)) {
            let left_behind =
                self.findings.family(image).iter().filter(|member| !together.contains(self.path(**member)));
            return left_behind.map(|member| Hold::Family(name(member))).collect();
        }
        if let Some(original) = self.findings.original_of(image) {
            return vec![Hold::NamedAfter(name(&original))];
        }
        let of_relative = |relative: &usize| {
            if !self.can_follow(*relative) {
                return Some(Hold::Family(name(relative)));
            }
            let left_out = self.left_out.contains(relative).then_some(Hold::LeftOut);
            let holds = self.own_holds(*relative, together).chain(left_out).filter(|hold| *hold != Hold::Unreferenced);
            self.first_unlifted(image, holds).map(|hold| self.blame(image, *relative, hold))
        };
        self.findings.relatives(image).iter().filter_map(of_relative).collect()
    }

    /// The hold for `image`, when `member` of its family has this `hold`.
    pub(super) fn blame(&self, image: usize, member: usize, hold: Hold) -> Hold {
        if member == image { hold } else { Hold::OfRelative(self.path(member).to_string(), Box::new(hold)) }
    }
}
