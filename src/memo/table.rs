//! One file of the memo: values by their keys.
//!
//! The file is a seal, and then the entries, compressed with Zstandard. Each is its key, the length of its value, and that
//! value in the postcard format.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::SystemTime;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::Digest;
use crate::base::disk::{self, Durability};
use crate::base::lock;

/// A table that would be larger, uncompressed, is not kept.
const MOST_BYTES: usize = 64 << 20;
const QUICKEST_LEVEL: i32 = 1;

/// Tells this build of the program from any other, which may work out other values for the same keys. The version's
/// number would not do, since every commit between two releases has the same one.
static BUILD: LazyLock<Option<(PathBuf, u64, SystemTime)>> = LazyLock::new(|| {
    let program = std::env::current_exe().ok()?;
    let found = program.metadata().ok()?;
    Some((program, found.len(), found.modified().ok()?))
});

#[derive(Default)]
pub(crate) struct Table {
    file: Option<PathBuf>,
    bytes: Vec<u8>,
    values: HashMap<Digest, StoredValue>,
    /// What [`Self::put`] has been given, perhaps by many threads.
    pending: Mutex<Vec<(Digest, Vec<u8>)>>,
}

struct StoredValue {
    /// Where it is in the table's bytes.
    range: Range<usize>,
    /// Whether this run has read or added it.
    is_used: AtomicBool,
}

impl Table {
    pub(super) fn open(file: Option<PathBuf>) -> Self {
        let Some(file) = file else { return Self::default() };
        let bytes = read_sealed(&file).unwrap_or_default();
        let values = find_values(&bytes).unwrap_or_default();
        Self { file: Some(file), bytes, values, ..Self::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(crate) fn has(&self, key: Digest) -> bool {
        self.values.contains_key(&key)
    }

    /// The value has to be asked for as the type that it was put as.
    pub(crate) fn get<'t, Value: Deserialize<'t>>(&'t self, key: Digest) -> Option<Value> {
        let stored = self.values.get(&key)?;
        stored.is_used.store(true, Ordering::Relaxed);
        postcard::from_bytes(&self.bytes[stored.range.clone()]).ok()
    }

    /// Adds a value, which [`Self::get`] finds once the table is saved.
    pub(crate) fn put(&self, key: Digest, value: &impl Serialize) {
        if let Ok(bytes) = postcard::to_allocvec(value) {
            lock(&self.pending).push((key, bytes));
        }
    }

    /// Whether [`Self::save`] has anything to write.
    pub(crate) fn has_news(&self) -> bool {
        !lock(&self.pending).is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
    }

    /// Writes the table if anything was put. Of the entries that this run has not used, only those that `stay` are kept.
    pub(crate) fn save(&mut self, stays: impl Fn(Digest) -> bool) {
        let pending = std::mem::take(&mut *lock(&self.pending));
        if pending.is_empty() {
            return;
        }
        for (key, value) in pending {
            let range = self.bytes.len()..self.bytes.len() + value.len();
            self.bytes.extend(value);
            self.values.insert(key, StoredValue { range, is_used: AtomicBool::new(true) });
        }
        self.values.retain(|key, value| *value.is_used.get_mut() || stays(*key));
        self.write();
    }

    fn write(&self) -> Option<()> {
        let file = self.file.as_ref()?;
        let mut bytes = Vec::with_capacity(self.bytes.len());
        for (key, StoredValue { range, .. }) in &self.values {
            bytes.extend(key.0);
            bytes.extend(u32::try_from(range.len()).ok()?.to_le_bytes());
            bytes.extend(&self.bytes[range.clone()]);
        }
        if bytes.len() > MOST_BYTES {
            return None;
        }
        let packed = zstd::bulk::compress(&bytes, QUICKEST_LEVEL).ok()?;
        let sealed = [&seal(file, &packed)?.0[..], &packed].concat();
        std::fs::create_dir_all(file.parent()?).ok()?;
        disk::write(file, &sealed, Durability::Lazy).ok()
    }
}

/// Vouches that this very build has written these `entries`, under this name.
fn seal(file: &Path, entries: &[u8]) -> Option<Digest> {
    Some(Digest::of((BUILD.as_ref()?, file.file_name(), entries)))
}

/// The entries in `file`, if its seal holds.
fn read_sealed(file: &Path) -> Option<Vec<u8>> {
    let sealed = disk::read(file, MOST_BYTES as u64).ok()?;
    let (found_seal, packed) = sealed.split_first_chunk()?;
    if Digest(*found_seal) != seal(file, packed)? {
        return None;
    }
    let length = zstd::zstd_safe::get_frame_content_size(packed).ok()??;
    zstd::bulk::decompress(packed, MOST_BYTES.min(length as usize)).ok()
}

fn find_values(bytes: &[u8]) -> Option<HashMap<Digest, StoredValue>> {
    let (mut values, mut rest) = (HashMap::default(), bytes);
    while let Some((key, after_key)) = rest.split_first_chunk() {
        let (length, after_length) = after_key.split_first_chunk()?;
        let (start, length) = (bytes.len() - after_length.len(), u32::from_le_bytes(*length) as usize);
        rest = after_length.get(length..)?;
        values.insert(Digest(*key), StoredValue { range: start..start + length, is_used: AtomicBool::new(false) });
    }
    Some(values)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn saved(file: &Path, values: &[String]) {
        let mut table = Table::open(Some(file.to_owned()));
        for value in values {
            table.put(Digest::of(value), value);
        }
        table.save(|_| false);
    }

    proptest! {
        #![proptest_config(crate::base::seeded())]

        #[test]
        fn a_table_with_any_byte_changed_or_cut_off_is_empty(
            values in prop::collection::vec(".{0,20}", 1..5),
            place: prop::sample::Index,
            flipped in prop::option::of(1..=u8::MAX),
        ) {
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("table");
            saved(&file, &values);
            prop_assert_eq!(Table::open(Some(file.clone())).get::<String>(Digest::of(&values[0])), Some(values[0].clone()));

            let mut bytes = std::fs::read(&file).unwrap();
            let at = place.index(bytes.len());
            match flipped {
                Some(bits) => bytes[at] ^= bits,
                None => bytes.truncate(at),
            }
            std::fs::write(&file, bytes).unwrap();
            prop_assert!(Table::open(Some(file)).is_empty());
        }
    }

    #[test]
    fn saving_drops_what_is_neither_used_nor_to_stay() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("table");
        saved(&file, &["used", "stays", "goes"].map(String::from));
        let mut table = Table::open(Some(file.clone()));
        assert_eq!(table.get(Digest::of("used")), Some("used"));
        table.put(Digest::of("new"), &"new");
        table.save(|key| key == Digest::of("stays"));

        let table = Table::open(Some(file));
        assert_eq!(["used", "stays", "goes", "new"].map(|key| table.has(Digest::of(key))), [true, true, false, true]);
    }
}
