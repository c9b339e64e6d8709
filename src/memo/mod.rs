//! The memo: what earlier runs have worked out, kept in `.git/image-namer/memo/` so that no run repeats it.
//!
//! It is never needed. A table that is missing, damaged or from another build of the program counts as empty, and one
//! that cannot be written is not kept. Either way the run is only slower.

mod digest;
mod table;

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::base::disk;

pub(crate) use digest::Digest;
pub(crate) use table::Table;

/// How many tables of [`Memo::table_for`] are kept. `audit` writes five, and `check --all` two.
const MOST_RECENT_TABLES: usize = 10;

/// The default is a memo that keeps nothing, for a folder outside Git.
#[derive(Default)]
pub(crate) struct Memo {
    folder: Option<PathBuf>,
    was_there: OnceLock<bool>,
}

impl Memo {
    pub(crate) fn in_folder(state_folder: &Path) -> Self {
        Self { folder: Some(state_folder.join("memo")), was_there: OnceLock::new() }
    }

    /// Whether an earlier run has used it. The first run in a clone may well be the last, as it is in CI, and then
    /// nothing is worth working out only to be remembered.
    pub(crate) fn was_used_before(&self) -> bool {
        *self.was_there.get_or_init(|| self.folder.as_ref().is_some_and(|folder| folder.is_dir()))
    }

    /// The one table of this name. Its caller drops the entries that are out of date.
    pub(crate) fn table(&self, name: &str) -> Table {
        // This has to be known before the run saves a table of its own.
        self.was_used_before();
        Table::open(self.folder.as_ref().map(|folder| folder.join(name)))
    }

    /// The table whose entries all hold in one `context`, such as one list of files. Nothing tells whether a context will
    /// come back, so the oldest of these tables make room for a new one.
    pub(crate) fn table_for(&self, context: Digest) -> Table {
        let table = self.table(&format!("recent/{context}"));
        if table.is_empty() {
            self.remove_oldest_tables();
        }
        table
    }

    /// What a killed run has left half written goes too.
    fn remove_oldest_tables(&self) {
        let Some(folder) = &self.folder else { return };
        disk::sweep(folder);
        let Ok(listing) = fs::read_dir(folder.join("recent")) else { return };
        let mut files: Vec<fs::DirEntry> = listing.flatten().collect();
        files.sort_by_cached_key(|file| Reverse(file.metadata().and_then(|found| found.modified()).ok()));
        for file in files.iter().skip(MOST_RECENT_TABLES - 1) {
            let _ = fs::remove_file(file.path());
        }
    }
}
