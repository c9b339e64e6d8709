//! A file in which a scan has found mentions.

use std::hash::{DefaultHasher, Hasher};

use serde::{Deserialize, Serialize};

use super::{Index, Location, Snapshot, Workspace};
use crate::base::RepoPath;
use crate::base::limits::PAGE_BYTES;
use crate::base::text::Encoding;
use crate::git::IndexRole;
use crate::refs::Mention;

/// One version of a file that mentions an image. Work tree and index share a page where their bytes are the same.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Page {
    pub(crate) path: RepoPath,
    pub(crate) locations: Vec<Location>,
    pub(crate) fingerprint: u64,
    pub(crate) encoding: Encoding,
    pub(crate) mentions: Vec<Mention>,
}

impl Page {
    /// `None` if no copy is what was scanned any longer.
    pub(crate) fn bytes(&self, workspace: &Workspace) -> Option<Vec<u8>> {
        let read = |location: &Location| workspace.read(&self.path, location, PAGE_BYTES).ok();
        self.locations.iter().filter_map(read).find(|bytes| fingerprint(bytes) == self.fingerprint)
    }

    /// Whether only the real index has this version, while the commit under way holds that and replaces the version.
    pub(crate) fn is_superseded(&self, snapshot: &Snapshot) -> bool {
        self.locations.iter().all(|copy| {
            let Location::Blob(blob) = copy else { return false };
            let has_it = |index: &&Index| index.get(&self.path).is_some_and(|entry| entry.id == *blob);
            snapshot.indexes.iter().filter(has_it).all(|index| index.role == IndexRole::Held)
        })
    }
}

/// Tells whether a page still has the bytes that were scanned.
pub(crate) fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}
