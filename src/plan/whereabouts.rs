//! Where the saved runs have put pictures that Git still knows under another path.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Move;
use super::journal::Journal;
use crate::git::Repo;
use crate::workspace::Snapshot;

/// A rename that the last commit does not have.
pub(super) struct Uncommitted {
    /// From the path that Git knows to the picture's last known one.
    pub(super) step: Move,
    /// The position of the last journal that moved it.
    pub(super) run: usize,
}

/// The images that may be one end of a rename.
pub(super) struct LooseEnds<'a> {
    /// The last commit or an index has them, and the work tree has not.
    pub(super) vacated: HashSet<&'a str>,
    /// The next commit adds them.
    pub(super) added: HashSet<&'a str>,
}

impl LooseEnds<'_> {
    pub(super) fn include_one_of(&self, step: &Move) -> bool {
        self.vacated.contains(step.from.as_str())
            || self.vacated.contains(step.to.as_str())
            || self.added.contains(step.to.as_str())
    }
}

pub(super) struct Whereabouts<'a> {
    pub(super) repo: &'a Repo,
    pub(super) snapshot: &'a Snapshot,
    /// The blobs of the last commit's images.
    pub(super) committed: &'a HashMap<String, String>,
}

impl Whereabouts<'_> {
    /// The uncommitted renames that have one of these ends. The journals are oldest first.
    pub(super) fn of(&self, ends: &LooseEnds<'_>, journals: &[Journal]) -> Vec<Uncommitted> {
        // By the path that the picture has got to, since a later run may move it on.
        let mut found: BTreeMap<&str, Uncommitted> = BTreeMap::new();
        for (run, journal) in journals.iter().enumerate() {
            for step in journal.moves.iter().filter(|step| !self.committed.contains_key(&step.to)) {
                if let Some(earlier) = found.remove(step.from.as_str()) {
                    found.insert(&step.to, Uncommitted { step: Move { to: step.to.clone(), ..earlier.step }, run });
                } else if ends.vacated.contains(step.to.as_str()) && self.is_back(step) {
                    found.insert(&step.from, Uncommitted { step: step.reversed(), run });
                } else if ends.include_one_of(step) && !self.has_namesake(step, journal) {
                    found.insert(&step.to, Uncommitted { step: step.clone(), run });
                }
            }
        }
        found.into_values().collect()
    }

    /// Whether Git has another picture at the old path by now. Editors give each paste the same name.
    fn has_namesake(&self, step: &Move, journal: &Journal) -> bool {
        let staged = self.snapshot.indexes.iter().filter_map(|index| Some(&index.get(&step.from)?.id));
        let blobs: Vec<&String> = staged.chain(self.committed.get(&step.from)).collect();
        let was_moved = || step.staged.as_ref().is_some_and(|(_, moved)| blobs.contains(&moved));
        let committed_then = || self.repo.blob_at(journal.head.as_ref()?, &step.from);
        !blobs.is_empty() && !was_moved() && committed_then().is_none_or(|blob| !blobs.contains(&&blob))
    }

    /// Whether the work tree has the moved picture at its old path again. lint-staged does that when another task fails,
    /// and cannot reach the real index while the commit holds it.
    fn is_back(&self, step: &Move) -> bool {
        let on_disk = || self.repo.git(&["hash-object", "--", &step.from]).text().ok();
        step.staged.as_ref().is_some_and(|(_, moved)| on_disk().as_ref() == Some(moved))
    }
}
