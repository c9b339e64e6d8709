//! The part of a plan that is carried out in Git's indexes.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use rayon::prelude::*;

use super::{Move, Plan, Rewrite, fault};
use crate::base::limits::PAGE_BYTES;
use crate::base::{IoContext, Result};
use crate::git::{IndexChange, IndexEntry, IndexRole, Repo};
use crate::workspace::{Index, Location, Snapshot};

/// A page as one of the indexes has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StagedPage<'a> {
    path: &'a str,
    blob: &'a str,
}

/// A plan whose new blobs are written, and that no index has yet.
pub(super) struct Staging<'a> {
    repo: &'a Repo,
    plan: &'a Plan,
    /// The blob that is to take the place of each staged page.
    rewritten: HashMap<StagedPage<'a>, String>,
}

impl<'a> Staging<'a> {
    /// Writes the new blobs, and changes no index.
    pub(super) fn prepare(repo: &'a Repo, plan: &'a Plan) -> Result<Self> {
        let pages = plan.rewrites.par_iter().flat_map_iter(|rewrite| {
            rewrite.page.locations.iter().filter_map(move |location| match location {
                Location::Blob(blob) => Some((rewrite, StagedPage { path: &rewrite.page.path, blob })),
                Location::Disk => None,
            })
        });
        let write = |(rewrite, staged): (&Rewrite, StagedPage<'a>)| {
            let old = repo.blob(staged.blob, PAGE_BYTES).doing("read the staged", Path::new(staged.path))?;
            Ok((staged, repo.write_blob(&rewrite.applied_to(&old)?)?))
        };
        Ok(Self { repo, plan, rewritten: pages.map(write).collect::<Result<_>>()? })
    }

    /// `false` if a page was staged anew since it was scanned, and was left alone.
    pub(super) fn stage(&self, snapshot: &Snapshot) -> Result<bool> {
        let (repo, plan) = (self.repo, self.plan);
        let moved = plan.moves.iter().flat_map(|step| [step.from.as_str(), step.to.as_str()]);
        let removed = plan.removals.iter().chain(&plan.returns).map(|image| image.path.as_str());
        let touched: Vec<&str> = moved.chain(removed).chain(self.rewritten.keys().map(|staged| staged.path)).collect();
        let mut unplaced: HashSet<StagedPage<'a>> = self.rewritten.keys().copied().collect();
        for Index { file: index, role, .. } in &snapshot.indexes {
            fault::point()?;
            // Read again: `git mv` has changed it, and so may a person have.
            let entries = if touched.is_empty() { Vec::new() } else { repo.entries_at(index, &touched)? };
            let mut change = self.change(&entries, &mut unplaced);
            if *role == IndexRole::Held {
                change.set.extend(self.entries_of_commit_alone(&entries, snapshot));
            }
            repo.change_index(index, &change)?;
            fault::point()?;
        }
        Ok(unplaced.is_empty())
    }

    /// The commit's entries, under their new names, for the moved pictures that the real index's `entries` lack.
    ///
    /// `git commit --only image.png` takes a paste that is not staged, as long as the last commit has that path. Without an
    /// entry, the new name would be unknown to Git when the commit is refused and repeated.
    fn entries_of_commit_alone(&self, entries: &[IndexEntry], snapshot: &Snapshot) -> Vec<IndexEntry> {
        let is_lacking =
            |step: &&Move| [&step.from, &step.to].iter().all(|path| IndexEntry::find(entries, path).is_none());
        let moved = |step: &Move| Some(IndexEntry { path: step.to.clone(), ..snapshot.entry(&step.from)?.clone() });
        self.plan.moves.iter().filter(is_lacking).filter_map(moved).collect()
    }

    /// Whether an entry holds nothing that only the index has. The real index may have such an entry at an image's new
    /// path, where the commit under way deletes a picture and gives its name to another.
    fn may_replace(&self, entry: &IndexEntry) -> bool {
        entry.intent_to_add || self.repo.blob_at("HEAD", &entry.path).is_some_and(|committed| committed == entry.id)
    }

    /// What an index with these `entries` still lacks. The pages that it has are taken out of `unplaced`.
    fn change(&self, entries: &[IndexEntry], unplaced: &mut HashSet<StagedPage<'a>>) -> IndexChange {
        let find = |path: &str| IndexEntry::find(entries, path);
        let mut remove = Vec::new();
        // By the path before the run.
        let mut set: HashMap<&str, IndexEntry> = HashMap::new();
        for step in &self.plan.moves {
            match (find(&step.from), find(&step.to)) {
                (Some(entry), other) if other.is_none_or(|other| self.may_replace(other)) => {
                    remove.push(entry.clone());
                    set.insert(&step.from, IndexEntry { path: step.to.clone(), ..entry.clone() });
                }
                (None, Some(entry))
                    if self.rewritten.contains_key(&StagedPage { path: &step.from, blob: &entry.id }) =>
                {
                    set.insert(&step.from, entry.clone());
                }
                _ => {}
            }
        }
        for image in &self.plan.removals {
            remove.extend(find(&image.path).filter(|entry| entry.id == image.blob).cloned());
        }
        for image in self.plan.returns.iter().filter(|image| find(&image.path).is_none()) {
            set.insert(&image.path, image.entry());
        }
        for (staged, new) in &self.rewritten {
            let now = set.get(staged.path).or_else(|| find(staged.path));
            if let Some(entry) = now.filter(|entry| entry.id == staged.blob && !entry.unmerged) {
                set.insert(staged.path, IndexEntry { id: new.clone(), ..entry.clone() });
                unplaced.remove(staged);
            }
        }
        let arrived = self.plan.moves.iter().filter_map(|step| find(&step.to));
        let fresh = arrived.chain(set.values()).filter(|entry| !entry.intent_to_add);
        let refresh = fresh.map(|entry| entry.path.clone()).collect();
        IndexChange { remove, set: set.into_values().collect(), add: self.plan.stage.clone(), refresh }
    }
}
