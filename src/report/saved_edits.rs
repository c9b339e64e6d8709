//! What a person has typed into the review page and not yet applied.
//!
//! It is saved with each key, so that it outlives a reload, a closed tab, a dropped connection and Ctrl-C. The next review of
//! the same pictures starts from it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::base::description::Description;
use crate::base::disk::{self, Durability};
use crate::base::{IoContext, Result};
use crate::workflow::{AltProposal, Proposal};
use crate::workspace::Workspace;

/// What the page has for one proposal. With neither a stem nor `skip`, its name is left for later.
#[derive(Serialize, Deserialize)]
pub(super) struct Answer {
    pub(super) stem: String,
    pub(super) skip: bool,
    /// What stands in the field of each of its alt texts.
    #[serde(default)]
    pub(super) alt_texts: Vec<String>,
}

/// Only what differs from the proposal, since the next review may propose better.
#[derive(Default, Serialize, Deserialize)]
struct Edit {
    sha256: String,
    stem: Option<String>,
    skip: bool,
    /// By page.
    alt_texts: BTreeMap<String, String>,
}

pub(super) struct Edits {
    folder: PathBuf,
    /// By the image's path.
    edits: BTreeMap<String, Edit>,
}

const FILE_NAME: &str = "review-edits";

impl Edits {
    /// A file that is missing or damaged holds none.
    pub(super) fn load(workspace: &Workspace, proposals: &[Proposal]) -> Self {
        let folder = workspace.state_folder();
        let saved = disk::read(&folder.join(FILE_NAME), u64::MAX).unwrap_or_default();
        let mut edits: BTreeMap<String, Edit> = serde_json::from_slice(&saved).unwrap_or_default();
        // An edit follows its picture, which may have been renamed before its alt text was applied.
        let left: Vec<String> = edits.keys().filter(|path| !workspace.is_on_disk(path)).cloned().collect();
        for path in left {
            let is_heir = |proposal: &&Proposal| {
                proposal.sha256 == edits[&path].sha256 && !edits.contains_key(proposal.image.path.as_str())
            };
            if let Some(heir) = proposals.iter().find(is_heir)
                && let Some(edit) = edits.remove(&path)
            {
                edits.insert(heir.image.path.to_string(), edit);
            }
        }
        Self { edits, folder }
    }

    /// The fields of a proposal as they were left. `None` if nobody has edited them for this very picture.
    pub(super) fn of(&self, proposal: &Proposal) -> Option<Answer> {
        let edit = self.edits.get(proposal.image.path.as_str()).filter(|edit| edit.sha256 == proposal.sha256)?;
        let alt_text =
            |alt: &AltProposal| edit.alt_texts.get(&alt.page).map_or(proposed(alt), String::as_str).to_owned();
        let name: Option<&String> =
            if proposal.needs_name { edit.stem.as_ref().or(proposal.stem.as_ref()) } else { None };
        Some(Answer {
            stem: name.cloned().unwrap_or_default(),
            skip: edit.skip && proposal.needs_name,
            alt_texts: proposal.alt_texts.iter().map(alt_text).collect(),
        })
    }

    pub(super) fn set(&mut self, proposal: &Proposal, answer: Answer) -> Result<()> {
        let mut edit = self.take(proposal);
        if proposal.needs_name {
            edit.stem = Some(answer.stem).filter(|stem| stem != proposal.stem.as_deref().unwrap_or_default());
            edit.skip = answer.skip;
        }
        let typed = proposal.alt_texts.iter().zip(answer.alt_texts).filter(|(alt, text)| text != proposed(alt));
        edit.alt_texts.extend(typed.map(|(alt, text)| (alt.page.clone(), text)));
        self.put(proposal, edit);
        self.save()
    }

    /// Drops the edits of these proposals, and keeps those of other images.
    pub(super) fn clear(&mut self, proposals: &[Proposal]) -> Result<()> {
        for proposal in proposals {
            let rest = self.take(proposal);
            self.put(proposal, rest);
        }
        self.save()
    }

    /// Takes out the picture's edit, without the fields that `proposal` offers. The others are from another kind of review,
    /// such as one with `--alt`, and wait for the next of that kind.
    fn take(&mut self, proposal: &Proposal) -> Edit {
        let known = self.edits.remove(proposal.image.path.as_str()).filter(|edit| edit.sha256 == proposal.sha256);
        let mut edit = known.unwrap_or_else(|| Edit { sha256: proposal.sha256.clone(), ..Edit::default() });
        if proposal.needs_name {
            (edit.stem, edit.skip) = (None, false);
        }
        edit.alt_texts.retain(|page, _| proposal.alt_texts.iter().all(|alt| alt.page != *page));
        edit
    }

    fn put(&mut self, proposal: &Proposal, edit: Edit) {
        if edit.stem.is_some() || edit.skip || !edit.alt_texts.is_empty() {
            self.edits.insert(proposal.image.path.to_string(), edit);
        }
    }

    fn save(&self) -> Result<()> {
        let file = self.folder.join(FILE_NAME);
        if self.edits.is_empty() {
            return disk::remove_if_there(&file);
        }
        fs::create_dir_all(&self.folder).doing("create", &self.folder)?;
        disk::write_json(&file, &self.edits, Durability::Lazy)
    }
}

fn proposed(alt: &AltProposal) -> &str {
    alt.text.as_ref().map_or("", Description::as_str)
}
