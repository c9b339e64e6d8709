//! What an image loses by leaving its folder, though every link to it follows.

use std::collections::HashSet;

use super::hold::PageLine;
use super::{Gate, GrantedMove, Hold, RunKind};
use crate::base::limits::PAGE_BYTES;
use crate::base::{RepoPath, paths, text};
use crate::picture::is_image_path;
use crate::refs::{self, Tree};
use crate::workspace::{IndirectReferences, Location, View};

impl Gate<'_> {
    /// The wishes whose `moves` take an image away from a glob, or from a file that it needs itself.
    pub(super) fn left_behind(&self, moves: &[GrantedMove]) -> Vec<(usize, Hold)> {
        let changes_folder = |step: &&GrantedMove| paths::folder(self.path(step.image)) != paths::folder(&step.to);
        let leaving: Vec<&GrantedMove> =
            moves.iter().filter(|step| is_image_path(&step.to)).filter(changes_folder).collect();
        if leaving.is_empty() || self.run_kind == RunKind::Undo {
            return Vec::new();
        }
        let moving: HashSet<&RepoPath> = moves.iter().map(|step| self.path(step.image)).collect();
        let images: Vec<&str> = leaving.iter().map(|step| self.path(step.image).as_str()).collect();
        let view = View::new(self.workspace, self.snapshot);
        let tree = Tree::new(view.files(), []);
        let indirect = IndirectReferences::find(&view, &tree, &images, |page| !moving.contains(page));
        let hold = |step: &&GrantedMove| {
            let from = self.path(step.image);
            let lost =
                indirect.reaching(from).find(|(_, reference)| reference.area.forbids_move(from, &step.to, &tree));
            let by_indirect = lost.map(|(page, reference)| {
                Hold::LeavesIndirectReference(PageLine((*page).clone(), reference.line), reference.written.clone())
            });
            Some((step.position, by_indirect.or_else(|| self.needed_file(from, &step.to, &moving))?))
        };
        leaving.iter().filter_map(hold).collect()
    }

    /// The hold for a style sheet or a font that the SVG at `from` links, and would not find from its new path.
    pub(super) fn needed_file(&self, from: &RepoPath, to: &str, moving: &HashSet<&RepoPath>) -> Option<Hold> {
        if !paths::has_extension(from, "svg") {
            return None;
        }
        let svg = text::read(&self.workspace.read(from, &Location::Disk, PAGE_BYTES).ok()?)?;
        let is_lost = |(_, written): &(usize, &str)| {
            let [before, after] = [from.as_str(), to].map(|path| RepoPath::resolve(paths::folder(path), written));
            before != after && before.is_some_and(|file| self.snapshot.lists(&file) && !moving.contains(&file))
        };
        let (line, written) = refs::other_links(&svg).find(is_lost)?;
        Some(Hold::Needs(PageLine(from.clone(), line), written.to_owned()))
    }
}
