//! The pages that a run has tried to read from the disk, and could not.
//!
//! Many readers take such a page for empty, since `refs` cannot fail. Yet a script's pattern may keep an image in use, and a
//! page that moves has links to follow. So every failure is noted where files are read, and then no file is moved or removed.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::sync::Mutex;

use super::Snapshot;
use crate::base::{IoContext, Result, disk, lock, paths};
use crate::refs::may_mention;

#[derive(Default)]
pub(crate) struct FailedReads {
    by_path: Mutex<BTreeMap<String, (ErrorKind, String)>>,
}

impl FailedReads {
    pub(super) fn note(&self, path: &str, error: &io::Error) {
        // These tell what is at the path, and every reader expects them.
        let is_answer = disk::is_no_file(error) || error.kind() == ErrorKind::FileTooLarge;
        if !is_answer && may_mention(path) {
            lock(&self.by_path).insert(path.to_owned(), (error.kind(), error.to_string()));
        }
    }

    /// Fails if a tracked page could not be read. The scan opens every other one, and holds the images if it cannot.
    pub(crate) fn check(&self, snapshot: &Snapshot) -> Result<()> {
        match lock(&self.by_path).iter().find(|(path, _)| snapshot.entry(path).is_some()) {
            Some((path, (kind, cause))) => Err(io::Error::new(*kind, cause.clone())).doing("read", &paths::to_os(path)),
            None => Ok(()),
        }
    }
}
