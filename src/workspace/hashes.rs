//! The hashes of unchanged images, kept in the memo so that a run over all images reads only the new ones.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use super::{Location, Snapshot, Workspace};
use crate::base::lock;
use crate::memo::{Digest, Table};

pub(crate) struct Hashes<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    /// By stamp. It is read when first needed.
    table: OnceLock<Table>,
    /// By path, the stamps that had no hash.
    missed: Mutex<HashMap<String, Digest>>,
}

impl<'a> Hashes<'a> {
    pub(crate) fn new(workspace: &'a Workspace, snapshot: &'a Snapshot) -> Self {
        Self { workspace, snapshot, table: OnceLock::new(), missed: Mutex::default() }
    }

    /// To be called before the image is read, since the stamp has to be older than the bytes that are hashed.
    pub(crate) fn get(&self, image: &str, location: &Location) -> Option<String> {
        if *location != Location::Disk {
            return None;
        }
        let stamp = self.snapshot.stamp(self.workspace, image)?;
        let sha256 = self.table.get_or_init(|| self.workspace.memo.table("hashes")).get(stamp);
        if sha256.is_none() {
            lock(&self.missed).insert(image.to_owned(), stamp);
        }
        sha256
    }

    /// Adds the hashes that were missing, each after its image's path, and drops those of images that have changed or gone.
    pub(crate) fn save<'c>(self, computed: impl Iterator<Item = (&'c str, &'c str)>) {
        let Some(table) = self.table.into_inner() else { return };
        let missed = lock(&self.missed);
        for (image, sha256) in computed {
            if let Some(stamp) = missed.get(image) {
                table.put(*stamp, &sha256);
            }
        }
        self.snapshot.save_by_stamp(self.workspace, table);
    }
}
