//! Entries that stay on this machine, in Git's own folder, where neither `git status` nor `git pull` meets them.
//!
//! Each stands in front of the store's file of the same name, but only while that file is as it was when the entry was
//! written. So a teammate's answer that arrives with a pull wins over a preview, and a damaged file here is just a miss.
//! A person's choices cannot be had again, so they give way only line by line.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::descriptions::EVERY_LANGUAGE;
use super::entry;
use super::entry_name::{Author, EntryName, TIERS};
use crate::base::disk::{self, Durability};
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{IoContext, Result, paths, sha256};

/// A folder of local entries. Each file has a checksum on its first line, and then the entry. For a person's choices, a space
/// and the stored lines that they started from follow the checksum.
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
        let (header, entry) = bytes.split_at(bytes.iter().position(|byte| *byte == b'\n')? + 1);
        if header.starts_with(checksum(stored, entry).as_bytes()) {
            return Some(entry.to_vec());
        }
        let base: Vec<Value> = serde_json::from_str(str::from_utf8(header).ok()?.split_once(' ')?.1).ok()?;
        merge_choices(&base, entry::values(stored), entry::values(entry))
    }

    pub(super) fn size(&self, file: &str) -> Option<u64> {
        self.path(file).metadata().ok().map(|found| found.len())
    }

    pub(super) fn write(&self, file: &str, stored: &[u8], entry: &[u8]) -> Result<()> {
        let (path, folder) = (self.path(file), self.path(paths::folder(file)));
        fs::create_dir_all(&folder).doing("create", &folder)?;
        let holds_choices = EntryName::parse(file)
            .is_some_and(|entry_name| file == EntryName::file("analysis", &entry_name.sha256, &Author::user()));
        let base = if holds_choices { format!(" {}", Value::from(entry::values(stored))) } else { String::new() };
        let header = format!("{}{base}\n", checksum(stored, entry));
        disk::write(&path, &[header.as_bytes(), entry].concat(), Durability::Lazy)
    }

    pub(super) fn remove(&self, file: &str) -> Result<()> {
        disk::remove_if_there(&self.path(file))
    }

    fn path(&self, file: &str) -> PathBuf {
        self.folder.join(paths::to_os(file))
    }
}

/// The `stored` choices with what one's `own` have changed of the `base` that both come from. Where both have changed the
/// same thing, such as the verdict on one name, the stored line wins. `None` if nothing of one's own is left.
fn merge_choices(base: &[Value], mut stored: Vec<Value>, own: Vec<Value>) -> Option<Vec<u8>> {
    let arrived: Vec<&Value> = stored.iter().filter(|line| !base.contains(line)).collect();
    let is_overruled = |line: &Value| {
        let has_language = |other: &Value| other["language"] == line["language"] || other["language"] == EVERY_LANGUAGE;
        arrived.iter().any(|other| other["name"] == line["name"] && has_language(other))
    };
    let added: Vec<Value> = own.iter().filter(|line| !base.contains(line) && !is_overruled(line)).cloned().collect();
    if added.is_empty() {
        return None;
    }
    stored.retain(|line| own.contains(line) || !base.contains(line));
    Some(entry::bytes(&[stored, added].concat()))
}

fn checksum(stored: &[u8], entry: &[u8]) -> String {
    sha256(&[stored, b"\0", entry].concat())
}

/// The files in the tiers below `folder`, relative to it.
pub(super) fn entry_files(folder: &Path) -> impl Iterator<Item = String> {
    TIERS.iter().flat_map(|tier| {
        let names = fs::read_dir(folder.join(tier)).into_iter().flatten().flatten();
        names.map(move |file| format!("{tier}/{}", paths::from_os_str(file.file_name())))
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_what_one_has_changed_outlives_a_change_of_the_store() {
        let alt = |language: &str, text: &str| json!({"name": "(alt text)", "language": language, "alt": text});
        let skip = json!({"suitable": true, "name": "image.png"});
        let (old, mine, theirs) = (alt("eng", "Old"), alt("eng", "Mine"), alt("eng", "Theirs"));
        let none = alt("*", "");
        // The base, one's own, what a pull has brought, and what counts then.
        let rows: [[&[&Value]; 4]; 6] = [
            [&[], &[&mine], &[&skip], &[&mine, &skip]],
            [&[&old], &[&mine], &[&old, &skip], &[&mine, &skip]],
            [&[&old], &[&mine], &[&theirs], &[&theirs]],
            [&[], &[&mine], &[&none], &[&none]],
            [&[&skip], &[&skip, &mine], &[], &[&mine]],
            [&[&skip], &[&skip], &[], &[]],
        ];
        let folder = tempfile::tempdir().unwrap();
        let entries = LocalEntries::new(folder.path().to_owned());
        let file = EntryName::file("analysis", &"a".repeat(64), &Author::user());
        for row in rows {
            let [base, own, pulled, expected] =
                row.map(|lines| entry::bytes(&lines.iter().copied().cloned().collect::<Vec<_>>()));
            entries.write(&file, &base, &own).unwrap();
            assert_eq!(entries.read(&file, &base), Some(own));
            assert_eq!(entries.read(&file, &pulled).unwrap_or(pulled), expected, "{row:?}");
        }
    }
}
