//! What spares a scan the files that have not changed: their summaries, and what the same scan has found in them before.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::{Page, Snapshot, ViewMemo, Workspace};
use crate::base::lock;
use crate::memo::{Digest, Table};
use crate::refs::{NeededClues, Summary};

/// The [`Summary`] of each file, by its stamp. They serve a search for any few images.
pub(super) struct Summaries {
    needed: NeededClues,
    table: Table,
}

impl Summaries {
    /// `None` in the first run in a clone: making the summaries takes longer than the search that they spare the next run.
    pub(super) fn open(workspace: &Workspace, needed: NeededClues) -> Option<Self> {
        workspace.memo.was_used_before().then(|| Self { needed, table: workspace.memo.table("summaries") })
    }

    pub(super) fn rule_out(&self, path: &str, stamp: Digest) -> bool {
        self.table.get(stamp).is_some_and(|summary: Summary<'_>| !self.needed.may_be_in(path, &summary))
    }

    pub(super) fn add(&self, path: &str, stamp: Digest, bytes: &[u8]) {
        if !self.table.has(stamp) {
            self.table.put(stamp, &Summary::of(path, bytes));
        }
    }

    pub(super) fn save(self, workspace: &Workspace, snapshot: &Snapshot) {
        snapshot.save_by_stamp(workspace, self.table);
    }
}

/// The pages that one search has found, by their files' stamps.
pub(super) struct FoundPages<'a> {
    memo: &'a ViewMemo<'a>,
    /// The lists of images that mentions share, by their ids. The memo has each once, as an entry of its own.
    shared_lists: Mutex<HashMap<Digest, Arc<[usize]>>>,
}

impl<'a> FoundPages<'a> {
    pub(super) fn new(memo: &'a ViewMemo<'a>) -> Self {
        Self { memo, shared_lists: Mutex::default() }
    }

    pub(super) fn get(&self, stamp: Digest) -> Option<Vec<Page>> {
        let mut pages: Vec<Page> = self.memo.get(stamp)?;
        for mention in pages.iter_mut().flat_map(|page| &mut page.mentions) {
            let Some(id) = mention.images.shared_id() else { continue };
            let mut lists = lock(&self.shared_lists);
            let list = match lists.entry(id) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(self.memo.get(id)?),
            };
            mention.images.restore(Arc::clone(list));
        }
        Some(pages)
    }

    pub(super) fn put(&self, stamp: Digest, pages: &[Page]) {
        for mention in pages.iter().flat_map(|page| &page.mentions) {
            let Some(id) = mention.images.shared_id() else { continue };
            lock(&self.shared_lists).entry(id).or_insert_with(|| {
                self.memo.put(id, &&mention.images[..]);
                mention.images[..].into()
            });
        }
        self.memo.put(stamp, &pages);
    }
}
