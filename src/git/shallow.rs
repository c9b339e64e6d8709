//! Fetching into a shallow clone without losing history.
//!
//! `git fetch --depth=N` also cuts off what lies deeper than N and was there already, and `--deepen` fetches all of a branch
//! that does not meet the present cut. So the depth is used, and the cuts that it has made in known history are lifted again.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use super::Repo;
use crate::base::Result;
use crate::base::disk::{self, Durability};

impl Repo {
    /// Fetches what is `wanted` from `origin`. A shallow clone gets at least `depth` commits of each, and a full one stays full.
    pub(crate) fn fetch(&self, depth: u32, wanted: &[&str]) -> Result<()> {
        // A collection of garbage must not run while the history is cut.
        let options = [
            "-c",
            "gc.auto=0",
            "-c",
            "maintenance.auto=false",
            "fetch",
            "--quiet",
            "--no-tags",
            "--no-recurse-submodules",
        ];
        let fetch = |more: &[&str]| self.git(&[&options, more, &["--", "origin"], wanted].concat()).bytes().map(drop);
        if !self.is_shallow() {
            return fetch(&[]);
        }
        let (known, old_cuts) = (self.git(&["rev-list", "--all"]).text()?, self.cuts());
        let with_parents: HashSet<&str> =
            known.lines().filter(|commit| !old_cuts.iter().any(|cut| cut == commit)).collect();
        let fetched = fetch(&[&format!("--depth={depth}")]);
        let mut cuts: Vec<String> = self.cuts();
        if cuts.extract_if(.., |cut| with_parents.contains(cut.as_str())).count() > 0 {
            self.set_cuts(&cuts)?;
        }
        fetched
    }

    /// The commits whose parents Git takes to be missing.
    pub(crate) fn cuts(&self) -> Vec<String> {
        fs::read_to_string(self.cuts_file()).unwrap_or_default().lines().map(str::to_owned).collect()
    }

    fn set_cuts(&self, cuts: &[String]) -> Result<()> {
        if cuts.is_empty() {
            return disk::remove_if_there(&self.cuts_file());
        }
        disk::write(&self.cuts_file(), (cuts.join("\n") + "\n").as_bytes(), Durability::Synced)
    }

    /// gitrepository-layout(5) describes it.
    fn cuts_file(&self) -> PathBuf {
        self.common_dir().join("shallow")
    }
}
