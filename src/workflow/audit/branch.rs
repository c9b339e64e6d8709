//! What a branch has caused: all that the work tree has wrong, and its merge base had not.

use std::collections::{HashMap, HashSet};

use super::links::{self, Ailing};
use super::unlinked_images::UnlinkedImages;
use crate::base::{Error, Result};
use crate::refs::{Health, Reference};
use crate::workspace::{Baseline, Copies, Fate, Moves, PageLinks, Selection, Snapshot, Workspace};

/// The files as the merge base has them, and what has changed since.
pub(super) struct MergeBase {
    workspace: Workspace,
    snapshot: Snapshot,
    baseline: Baseline,
}

/// How a link fared in the base. The order is from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Before {
    Alive,
    /// It could not be judged, and may have led to this many files.
    Unjudged(usize),
    Dead,
}

impl MergeBase {
    pub(super) fn of(workspace: &Workspace, revision: &str) -> Result<Self> {
        let baseline = Baseline::of(workspace, &Selection::Since(revision.to_owned()))?;
        let Some((repo, commit)) = workspace.repo.as_deref().zip(baseline.merge_base.as_ref()) else {
            return Err(Error::new("--since needs a Git repository").hint("leave it out"));
        };
        let (workspace, snapshot) = workspace.at(repo, commit)?;
        Ok(Self { workspace, snapshot, baseline })
    }

    /// Keeps the links that are new, or fare worse than they did.
    pub(super) fn keep_new_links(&self, links: &mut Vec<Ailing>) {
        let moves = Moves::of(&self.workspace, &self.baseline.changes);
        let former_page = |page: &str| moves.former(page).map_or(page, |former| former.path).to_owned();
        let pages: HashSet<String> = links.iter().map(|ailing| former_page(&ailing.page)).collect();
        let mut before = self.links_in(&pages);
        links.retain(|ailing| {
            let alike = before.get_mut(&(former_page(&ailing.page), ailing.link.text()));
            match alike.and_then(Vec::pop) {
                None | Some(Before::Alive) => true,
                Some(Before::Unjudged(guesses)) => ailing.guesses < guesses,
                Some(Before::Dead) => false,
            }
        });
    }

    /// By page and text, how each of those links fared. Those that fared worst come last.
    fn links_in(&self, pages: &HashSet<String>) -> HashMap<(String, String), Vec<Before>> {
        let (view, copies) = links::pages(&self.workspace, &self.snapshot, |page| pages.contains(page));
        let pages = PageLinks::read_all(&self.workspace, &copies, view.files());
        let tree = PageLinks::tree(&pages, view.files());
        let mut found: HashMap<(String, String), Vec<Before>> = HashMap::new();
        for page in &pages {
            let text = page.encoding.decode(&page.bytes);
            let fared = |link: &Reference| {
                Some(match link.health(&page.path, &text, &tree)? {
                    Health::Alive => Before::Alive,
                    Health::Unjudged(_) => Before::Unjudged(tree.resolve(&page.path, link).files().len()),
                    Health::Dead(_) => Before::Dead,
                })
            };
            for link in &page.links {
                found.entry((page.path.to_string(), link.text())).or_default().extend(fared(link));
            }
        }
        for alike in found.values_mut() {
            alike.sort_unstable();
        }
        found
    }

    /// Keeps the images that are new, or that something reached in the base.
    pub(super) fn keep_newly_unused(&self, images: &mut UnlinkedImages) -> Result<()> {
        let moves = Moves::of(&self.workspace, &self.baseline.changes);
        let origin = |from| if let Fate::Moved(to) = moves.fate(from) { Some((to.as_str(), from)) } else { None };
        let origins: HashMap<&str, &str> = moves.departed().into_iter().filter_map(origin).collect();
        let former = |image: &str| origins.get(image).map_or(image, |from| from).to_owned();
        let unlinked = images.unused.iter().chain(images.maybe_used.iter().map(|image| &image.path));
        let formers: Vec<String> =
            unlinked.map(|image| former(image)).filter(|image| self.snapshot.lists(image)).collect();
        let before = UnlinkedImages::of(
            &self.workspace,
            &self.snapshot,
            &formers.iter().map(String::as_str).collect::<Vec<_>>(),
        )?;
        let was_unused: HashSet<&String> = before.unused.iter().collect();
        let was_unlinked: HashSet<&String> =
            before.maybe_used.iter().map(|image| &image.path).chain(&before.unused).collect();
        images.unused.retain(|image| !was_unused.contains(&former(image)));
        images.maybe_used.retain(|image| !was_unlinked.contains(&former(&image.path)));
        Ok(())
    }

    /// Keeps the sets that have more copies than they had.
    pub(super) fn keep_grown_sets(&self, workspace: &Workspace, now: &Snapshot, sets: &mut Vec<Copies<'_>>) {
        let mut counts: HashMap<&String, usize> = HashMap::new();
        for entry in self.snapshot.entries() {
            *counts.entry(&entry.id).or_default() += 1;
        }
        let as_staged = now.as_staged(workspace, sets.iter().flat_map(|set| set.images.iter().copied()));
        let count_before = |image: &&str| {
            let entry = now.entry(image).filter(|entry| as_staged.contains(image) || entry.skip_worktree)?;
            counts.get(&entry.id).copied()
        };
        sets.retain(|set| set.images.len() > set.images.iter().filter_map(count_before).max().unwrap_or(0));
    }
}
