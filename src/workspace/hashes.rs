//! The hashes of unchanged images, kept in the Git directory so that a run over all images reads only the new ones.
//!
//! The file is never needed: a line that is damaged or out of date matches no image.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};
use std::time::UNIX_EPOCH;

use super::{Location, Origin, SelectedImage, Snapshot, Workspace};
use crate::base::disk::{self, Durability};
use crate::base::{RepoPath, lock};
use crate::picture::is_image_path;

const MOST_BYTES: u64 = 256 << 20;

pub(crate) struct Hashes<'a> {
    workspace: &'a Workspace,
    snapshot: &'a Snapshot,
    /// By stamp. It is read when first needed.
    known: OnceLock<HashMap<String, String>>,
    /// By path, the stamps that had no hash.
    missed: Mutex<HashMap<RepoPath, String>>,
}

impl<'a> Hashes<'a> {
    pub(crate) fn new(workspace: &'a Workspace, snapshot: &'a Snapshot) -> Self {
        Self { workspace, snapshot, known: OnceLock::new(), missed: Mutex::default() }
    }

    fn read(&self) -> HashMap<String, String> {
        let bytes = disk::read(&self.file(), MOST_BYTES).unwrap_or_default();
        let entry = |line: &str| {
            let (stamp, sha256) = line.rsplit_once(' ')?;
            let is_hash = sha256.len() == 64 && sha256.bytes().all(|digit| digit.is_ascii_hexdigit());
            is_hash.then(|| (stamp.to_owned(), sha256.to_owned()))
        };
        String::from_utf8_lossy(&bytes).lines().filter_map(entry).collect()
    }

    /// To be called before the image is read.
    pub(crate) fn get(&self, image: &SelectedImage) -> Option<String> {
        // An image that replaces another is hashed together with that one.
        let is_plain = image.location == Location::Disk && !matches!(image.origin, Origin::Replaces(_));
        let stamp = is_plain.then(|| self.stamp(&image.path))??;
        let sha256 = self.known.get_or_init(|| self.read()).get(&stamp).cloned();
        if sha256.is_none() {
            lock(&self.missed).insert(image.path.clone(), stamp);
        }
        sha256
    }

    /// Adds the hashes that were missing, and drops those of images that have changed or gone.
    pub(crate) fn save<'c>(mut self, computed: impl Iterator<Item = (&'c SelectedImage, &'c String)>) {
        let mut missed = std::mem::take(&mut *lock(&self.missed));
        let added: Vec<(String, String)> =
            computed.filter_map(|(image, sha256)| Some((missed.remove(&image.path)?, sha256.clone()))).collect();
        if added.is_empty() {
            return;
        }
        let mut known = self.known.take().unwrap_or_default();
        known.extend(added);
        let mut text = String::new();
        let present = self.snapshot.entries().iter().filter(|entry| is_image_path(&entry.path));
        for stamp in present.filter_map(|entry| self.stamp(&entry.path)) {
            if let Some(sha256) = known.remove(&stamp) {
                text.extend([&stamp, " ", &sha256, "\n"]);
            }
        }
        // A repository that cannot be written to is only slower.
        let _ = std::fs::create_dir_all(self.workspace.state_folder());
        let _ = disk::write(&self.file(), text.as_bytes(), Durability::Lazy);
    }

    /// The blob's id says what a clean file holds. Its size and time tell if it was saved while it was being hashed.
    fn stamp(&self, path: &str) -> Option<String> {
        let entry = self.snapshot.entry(path).filter(|entry| self.snapshot.is_clean(entry))?;
        let found = self.workspace.os_path(path).symlink_metadata().ok()?;
        let time = found.modified().ok()?.duration_since(UNIX_EPOCH).ok()?;
        Some(format!("{} {} {}", entry.id, found.len(), time.as_nanos()))
    }

    fn file(&self) -> PathBuf {
        self.workspace.state_folder().join("hashes")
    }
}
