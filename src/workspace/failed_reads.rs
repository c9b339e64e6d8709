//! The files that a run has tried to read, and could not.
//!
//! Most readers take such a file for empty, since `refs` cannot fail. Yet a script's pattern may keep an image in use, and
//! `:imagesdir:` in one page decides what the links of another mean. The scan would stop at that file, but with the memo it
//! need not open it. So every failure is noted here, and nothing that may rest on one is remembered or applied.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::sync::Mutex;

use super::Snapshot;
use crate::base::{Error, IoContext, Result, lock, paths};
use crate::refs::may_mention;

#[derive(Default)]
pub(crate) struct FailedReads {
    by_path: Mutex<BTreeMap<String, Error>>,
}

impl FailedReads {
    pub(super) fn note(&self, path: &str, error: &io::Error) {
        // These tell what is at the path, and will not be different the next time.
        let is_answer = matches!(
            error.kind(),
            ErrorKind::FileTooLarge | ErrorKind::InvalidInput | ErrorKind::NotADirectory | ErrorKind::NotFound
        );
        if is_answer || !may_mention(path) {
            return;
        }
        let copy: io::Result<()> = Err(io::Error::new(error.kind(), error.to_string()));
        if let Err(error) = copy.doing("read", &paths::to_os(path)) {
            lock(&self.by_path).insert(path.to_owned(), error);
        }
    }

    /// Fails if a tracked file could not be read. The memo knows no other, so the scan has met those itself.
    pub(crate) fn check(&self, snapshot: &Snapshot) -> Result<()> {
        match lock(&self.by_path).iter().find(|(path, _)| snapshot.entry(path).is_some()) {
            Some((_, error)) => Err(error.clone()),
            None => Ok(()),
        }
    }
}
