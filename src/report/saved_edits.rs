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

/// What stands in the fields of one proposal's card. With neither a stem nor `skip`, its name is left for later.
#[derive(Serialize, Deserialize)]
pub(super) struct CardFields {
    pub(super) stem: String,
    pub(super) skip: bool,
    /// What stands in the field of each of its alt texts.
    #[serde(default)]
    pub(super) alt_texts: Vec<String>,
}

/// What was typed for one picture. It holds only what differs from the proposal, since the next review may propose better.
#[derive(Default, Serialize, Deserialize)]
struct SavedEdit {
    sha256: String,
    stem: Option<String>,
    skip: bool,
    /// By page.
    alt_texts: BTreeMap<String, String>,
}

pub(super) struct SavedEdits {
    folder: PathBuf,
    /// By the image's path.
    edits: BTreeMap<String, SavedEdit>,
}

const FILE_NAME: &str = "review-edits";

impl SavedEdits {
    /// A file that is missing or damaged holds none.
    pub(super) fn load(workspace: &Workspace, proposals: &[Proposal]) -> Self {
        let folder = workspace.state_folder();
        let saved = disk::read(&folder.join(FILE_NAME), u64::MAX).unwrap_or_default();
        let mut edits: BTreeMap<String, SavedEdit> = serde_json::from_slice(&saved).unwrap_or_default();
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
    pub(super) fn of(&self, proposal: &Proposal) -> Option<CardFields> {
        let edit = self.edits.get(proposal.image.path.as_str()).filter(|edit| edit.sha256 == proposal.sha256)?;
        let alt_text =
            |alt: &AltProposal| edit.alt_texts.get(&alt.page).map_or(proposed(alt), String::as_str).to_owned();
        let name: Option<&String> =
            if proposal.needs_name { edit.stem.as_ref().or(proposal.stem.as_ref()) } else { None };
        Some(CardFields {
            stem: name.cloned().unwrap_or_default(),
            skip: edit.skip && proposal.needs_name,
            alt_texts: proposal.alt_texts.iter().map(alt_text).collect(),
        })
    }

    pub(super) fn set(&mut self, proposal: &Proposal, fields: CardFields) -> Result<()> {
        let mut edit = self.take(proposal);
        if proposal.needs_name {
            if fields.stem != proposal.stem.as_deref().unwrap_or_default() {
                edit.stem = Some(fields.stem);
            }
            edit.skip = fields.skip;
        }
        let typed = proposal.alt_texts.iter().zip(fields.alt_texts).filter(|(alt, text)| text != proposed(alt));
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
    fn take(&mut self, proposal: &Proposal) -> SavedEdit {
        let known = self.edits.remove(proposal.image.path.as_str()).filter(|edit| edit.sha256 == proposal.sha256);
        let mut edit = known.unwrap_or_else(|| SavedEdit { sha256: proposal.sha256.clone(), ..SavedEdit::default() });
        if proposal.needs_name {
            (edit.stem, edit.skip) = (None, false);
        }
        edit.alt_texts.retain(|page, _| proposal.alt_texts.iter().all(|alt| alt.page != *page));
        edit
    }

    fn put(&mut self, proposal: &Proposal, edit: SavedEdit) {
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
