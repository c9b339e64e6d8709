//! What `cache forget` records, so that an image is named anew.

use std::collections::HashSet;

use serde_json::Value;

use super::entry_name::EntryName;
use super::{Author, Cache, ImageEntries, Opinion};
use crate::base::{Result, lock};

impl ImageEntries {
    /// Whether `cache forget` has asked for another name than `name`, and nobody has settled on that since.
    pub(crate) fn is_forgotten(&self, name: &str) -> bool {
        self.has_verdict(&Author::forget(), name, Opinion::Rejects)
            && !self.has_verdict(&Author::user(), name, Opinion::Accepts)
            && self.givers_of(name).all(|entry| entry.preview.is_some())
    }
}

impl Cache {
    /// Records that these bytes are to get another name. Otherwise a name that says something would simply stay.
    pub(crate) fn forget_name(&self, sha256: &str, name: &str) {
        self.put_verdict(sha256, &Author::forget(), name, Opinion::Rejects);
    }

    /// The file names that `cache forget` has rejected at some time, for whichever image.
    pub(crate) fn forgotten_names(&self) -> HashSet<String> {
        let ending = EntryName::ending(&Author::forget());
        let files: Vec<String> = lock(&self.files).iter().filter(|file| file.ends_with(&ending)).cloned().collect();
        let entries = files.iter().filter_map(|file| self.load(file).ok().flatten());
        entries.flat_map(|entry| entry.verdicts).map(|verdict| verdict.name).collect()
    }

    /// Ends what `forget_name` has begun, as the image has left `name`. Whoever gives it that name again means it.
    pub(crate) fn end_forgetting(&self, sha256: &str, name: &str) -> Result<()> {
        let file = EntryName::file("analysis", sha256, &Author::forget());
        if !lock(&self.files).contains(&file) {
            return Ok(());
        }
        let mut lines: Vec<Value> = self.lines(&file);
        lines.retain(|line| line["name"] != name);
        self.replace(&file, &lines)
    }
}
