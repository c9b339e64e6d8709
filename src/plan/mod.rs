//! From proposed names to changed files and back: plan, apply, journal, undo, manifest.

mod apply;
mod dropped_entries;
mod earlier_releases;
mod edit;
mod fault;
mod fill;
mod footprint;
mod hidden_edits;
mod journal;
pub mod manifest;
mod mend;
mod moved_pictures;
mod recover;
mod removal;
mod restage;
mod runs;
mod since_run;
mod spellings;
mod split_renames;
mod staging;
mod uncommitted_renames;
mod undo;
mod vet;

use serde::{Deserialize, Serialize};

pub(crate) use apply::Applier;
pub(crate) use fill::Fill;
pub(crate) use hidden_edits::HiddenEdits;
pub(crate) use mend::{Mend, has_row};
pub(crate) use recover::{has_pending, is_interrupted};
pub(crate) use removal::Removal;
pub(crate) use runs::{Runs, TraceFile, new_run_id};
pub(crate) use undo::{Reversal, plan_undo};
pub(crate) use vet::{Destination, Discard, Gate, Hold, Ruling, RunKind, Target, Wish};

use crate::base::edit::{Edit, rewrite};
use crate::base::{Error, RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::workspace::Page;

/// One file's way from one path to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Move {
    pub(crate) from: RepoPath,
    pub(crate) to: RepoPath,
    /// The mode and blob id of the index entry, if the file was tracked.
    pub(crate) staged: Option<(u32, String)>,
}

impl Move {
    /// The blob that was staged, if the file was tracked.
    fn blob(&self) -> Option<&String> {
        self.staged.as_ref().map(|(_, blob)| blob)
    }

    /// Whether the links in the file itself may have to change. Those of an SVG that is only renamed need not.
    fn carries_links(&self) -> bool {
        !is_image_path(&self.from) || !self.keeps_folder()
    }

    fn keeps_folder(&self) -> bool {
        paths::folder(&self.from) == paths::folder(&self.to)
    }

    fn reversed(&self) -> Self {
        Self { from: self.to.clone(), to: self.from.clone(), staged: self.staged.clone() }
    }
}

/// The changes to one version of a page.
#[derive(Clone, Debug)]
pub(crate) struct Rewrite {
    /// Without its mentions.
    page: Page,
    edits: Vec<Edit>,
}

/// Everything that a run changes, worked out before anything is touched.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) moves: Vec<Move>,
    pub(crate) removals: Vec<Removal>,
    /// The removals that an undo takes back.
    pub(crate) returns: Vec<Removal>,
    mends: Vec<Mend>,
    pub(crate) fills: Vec<Fill>,
    rewrites: Vec<Rewrite>,
    pub(crate) links: Vec<manifest::Link>,
    pub(crate) alt_texts: Vec<manifest::AltText>,
    /// Whether links follow the moves.
    relinks: bool,
    /// How links spell the names before and after, where that is not the plain way.
    spellings: spellings::Respellings,
    /// The run that this one reverses.
    undoes: Option<String>,
    /// What to tell the person, such as which links cannot follow.
    warnings: Vec<String>,
    /// Cache files to stage.
    pub(crate) stage: Vec<RepoPath>,
}

impl Rewrite {
    fn applied_to(&self, old: &[u8]) -> Result<Vec<u8>> {
        rewrite(old, self.page.encoding, &self.edits).ok_or_else(|| {
            Error::new(format!("the new names do not fit the encoding of {}", self.page.path)).hint("save it as UTF-8")
        })
    }
}

impl Plan {
    /// Whether it is to leave links as they are, and warns of some.
    pub(crate) fn leaves_links_behind(&self) -> bool {
        !self.relinks && !self.warnings.is_empty()
    }

    /// Tells of the links that it leaves behind.
    pub(crate) fn warn(&self) {
        for warning in &self.warnings {
            tracing::warn!("{warning}");
        }
    }

    /// Whether it changes more than the cache.
    fn has_changes(&self) -> bool {
        let keeps_files = self.moves.is_empty() && self.removals.is_empty() && self.returns.is_empty();
        !(keeps_files && self.mends.is_empty() && self.rewrites.is_empty())
    }
}
