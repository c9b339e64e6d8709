//! Entries that stay on this machine, in Git's own folder, where neither `git status` nor `git pull` meets them.
//!
//! Each stands in front of the store's file of the same name, but only while that file is as it was when the entry was
//! written. So a teammate's answer that arrives with a pull wins over a preview, and a damaged file here is just a miss.

use std::fs;
use std::path::{Path, PathBuf};

use super::key::TIERS;
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, Result, paths, sha256};

/// A folder of local entries. Each file has a checksum on its first line, and then the entry.
pub(super) struct LocalEntries {
    folder: PathBuf,
}

impl LocalEntries {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    pub(super) fn files(&self) -> impl Iterator<Item = String> {
        entry_files(&self.folder)
    }

    /// The entry that stands in front of the `stored` bytes, which are empty if the store has no such file.
    pub(super) fn read(&self, file: &str, stored: &[u8]) -> Option<Vec<u8>> {
        let bytes = disk::read(&self.path(file), SMALL_FILE_BYTES).ok()?;
        let (written, entry) = bytes.split_at(bytes.iter().position(|byte| *byte == b'\n')? + 1);
        (written == checksum(stored, entry).as_bytes()).then(|| entry.to_vec())
    }

    pub(super) fn size(&self, file: &str) -> Option<u64> {
        self.path(file).metadata().ok().map(|found| found.len())
    }

    pub(super) fn write(&self, file: &str, stored: &[u8], entry: &[u8]) -> Result<()> {
        let (path, folder) = (self.path(file), self.path(paths::folder(file)));
        fs::create_dir_all(&folder).doing("create", &folder)?;
        disk::write(&path, &[checksum(stored, entry).as_bytes(), entry].concat(), Durability::Lazy)
    }

    pub(super) fn remove(&self, file: &str) -> Result<()> {
        disk::remove_if_there(&self.path(file))
    }

    fn path(&self, file: &str) -> PathBuf {
        self.folder.join(paths::to_os(file))
    }
}

fn checksum(stored: &[u8], entry: &[u8]) -> String {
    sha256(&[stored, b"\0", entry].concat()) + "\n"
}

/// The files in the tiers below `folder`, relative to it.
pub(super) fn entry_files(folder: &Path) -> impl Iterator<Item = String> {
    TIERS.iter().flat_map(|tier| {
        let names = fs::read_dir(folder.join(tier)).into_iter().flatten().flatten();
        names.map(move |file| format!("{tier}/{}", paths::from_os_str(file.file_name())))
    })
}
