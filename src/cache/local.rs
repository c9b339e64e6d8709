//! Entries that stay on this machine, in Git's own folder, where neither `git status` nor `git pull` meets them.
//!
//! Each stands in front of the store's file of the same name, but only while that file is as it was when the entry was
//! written. So a teammate's answer that arrives with a pull wins over a preview, and a damaged file here is just a miss.
//! A person's choices cannot be had again, so they give way only line by line.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::entry;
use super::key::{Author, Key, TIERS};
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
        if written == checksum(stored, entry).as_bytes() {
            return Some(entry.to_vec());
        }
        let key = Key::parse(file)?;
        if file == Key::file("analysis", &key.sha256, &Author::user()) { with_own_choices(stored, entry) } else { None }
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

/// The `stored` choices, and those of one's `own` that are about something else, as a name is that one has kept while a
/// teammate wrote alt text. `None` if there are none of those.
fn with_own_choices(stored: &[u8], own: &[u8]) -> Option<Vec<u8>> {
    let (stored, mut own): (Vec<Value>, Vec<Value>) = (entry::values(stored), entry::values(own));
    own.retain(|line| !stored.iter().any(|other| ["name", "language"].iter().all(|field| other[field] == line[field])));
    (!own.is_empty()).then(|| entry::bytes(&[stored, own].concat()))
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
