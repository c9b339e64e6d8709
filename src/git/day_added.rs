//! The day on which files entered the history.

use std::collections::{BTreeSet, HashMap};

use jiff::civil::Date;

use super::Repo;
use crate::base::{RepoPath, Result, paths};

impl Repo {
    /// The day on which each of HEAD's `files` was added, under this name or an earlier one, in its author's time zone.
    /// It takes one walk, and reads no blob.
    pub(crate) fn days_added(&self, files: &[&RepoPath]) -> Result<HashMap<RepoPath, Date>> {
        let mut days: HashMap<RepoPath, Date> = HashMap::new();
        if files.is_empty() {
            return Ok(days);
        }
        let kinds: BTreeSet<String> =
            files.iter().map(|file| format!(":(icase)*{}", paths::last_extension(file))).collect();
        let log = "-c log.follow=false log --root --date-order --format=%as --name-status -M100% --diff-filter=AR \
            --no-show-signature -z HEAD --";
        let args: Vec<&str> = log.split(' ').chain(kinds.iter().map(String::as_str)).collect();
        let records: Vec<String> = self.git(&args).list()?;
        // The files that are still looked for, by the path that they had at the commit which the walk has reached.
        let mut wanted: HashMap<&str, Vec<&RepoPath>> = files.iter().map(|file| (file.as_str(), vec![*file])).collect();
        let (mut records, mut day) = (records.iter().map(String::as_str), None::<Date>);
        while let Some(record) = records.next() {
            let status = record.trim();
            if !matches!(status, "A" | "R100") {
                day = status.parse().ok();
                continue;
            }
            let old_path = if status == "A" { None } else { records.next() };
            let Some(found) = records.next().and_then(|path| wanted.remove(path)) else { continue };
            match old_path {
                Some(old_path) => wanted.entry(old_path).or_default().extend(found),
                None => days.extend(found.into_iter().filter_map(|file| Some((file.clone(), day?)))),
            }
        }
        Ok(days)
    }
}
