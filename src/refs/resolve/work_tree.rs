//! Whole paths on a disk that lead into this work tree, as some editors write them.

use super::matching::Start;
use super::namesakes::Namesakes;
use super::{Match, Resolution, Tree};
use crate::base::key::Key;
use crate::base::paths;
use crate::refs::reference::Reference;

impl<'a> Tree<'a> {
    /// The file that a whole path means, if that leads through a folder with the repository's name: the work tree of whoever
    /// wrote it. It works on one machine alone, so it is a guess.
    pub(super) fn in_work_tree<'t>(
        &self,
        reference: &Reference,
        namesakes: &Namesakes<'a>,
    ) -> Option<Resolution<'t, 'a>> {
        if namesakes.all().is_empty() {
            return None;
        }
        let path = reference.decoded();
        let folders: Vec<Key> = Key::of(&path).parts().collect();
        let folders = &folders[..folders.len().saturating_sub(1)];
        let own_name = Key::of(paths::name(&self.disk.root()));
        let is_root = |at: &usize| folders[*at] == own_name || self.addresses().is_repository(&folders[*at]);
        let below = |root: usize| namesakes.inside(&folders[root + 1..].iter().cloned().collect()).first().copied();
        let file = (0..folders.len()).filter(is_root).find_map(below)?;
        // A second clone on this disk keeps its own file.
        let is_elsewhere = self.disk.real_path(path.trim_start_matches("file://")) == Some(None);
        (!is_elsewhere).then(|| Resolution::File { path: file, matched: Match::guess(Start::Root), scope: None })
    }
}
