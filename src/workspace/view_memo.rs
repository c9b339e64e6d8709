//! What `refs` has answered about a [`View`] before, such as "which images does this page mention?".
//!
//! `refs` does no I/O. So an answer depends only on the question, on the page's bytes, on the list of files, and on what
//! `refs` has asked of the [`Disk`], such as the text of `mkdocs.yml`. The question and the list choose the table, and the
//! page's stamp is the key. The table also lists all that the disk was asked, and holds while the disk says the same.

use std::hash::Hash;
use std::sync::{Mutex, OnceLock};

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Location, View};
use crate::base::{Error, IoContext, RepoPath, Result, lock, paths};
use crate::memo::{Digest, Table};
use crate::refs::{Disk, Files, paths_included_by};

pub(crate) struct ViewMemo<'a> {
    view: &'a View<'a>,
    table: Table,
    /// All that the table's answers rest on.
    disk_facts: Mutex<HashMap<DiskQuestion, DiskFact>>,
    /// Why a file with a stamp could not be read. `refs` has then been told that it has no text.
    failed_read: OnceLock<Error>,
}

/// A call of one of the methods of [`Disk`], or of [`View::has_folder`].
#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
enum DiskQuestion {
    HasFolder(String),
    RealPath(String),
    Text(String),
    IncludedPaths(String),
    RemoteUrls,
    Root,
}

#[derive(Serialize, Deserialize)]
struct DiskFact {
    /// That of the file which was read. While it is the same, the file need not be read again.
    stamp: Option<Digest>,
    /// `None` if the disk has given two answers, so that nothing can be relied on.
    answer: Option<Digest>,
}

impl<'a> ViewMemo<'a> {
    /// The `question` has to hold all else that the answers depend on, such as the images that are searched for.
    pub(crate) fn open(view: &'a View<'a>, question: impl Hash) -> Self {
        let mut table = view.workspace.memo.table_for(Digest::of((question, view.digest())));
        let mut facts: Vec<(DiskQuestion, DiskFact)> = table.get(disk_facts_key()).unwrap_or_default();
        if !facts.par_iter().all(|(question, fact)| question.still_has(fact, view)) {
            table.clear();
            facts.clear();
        }
        Self { view, table, disk_facts: Mutex::new(facts.into_iter().collect()), failed_read: OnceLock::new() }
    }

    /// The view's files. Whatever is to be remembered has to be worked out from these, which note what the disk is asked.
    pub(crate) fn files(&self) -> Files<'_> {
        Files { disk: self, ..self.view.files() }
    }

    pub(super) fn get<'m, Answer: Deserialize<'m>>(&'m self, key: Digest) -> Option<Answer> {
        self.table.get(key)
    }

    pub(super) fn put(&self, key: Digest, answer: &impl Serialize) {
        self.table.put(key, answer);
    }

    pub(super) fn get_or_put<'m, Answer: Serialize + Deserialize<'m>>(
        &'m self,
        key: Digest,
        work_out: impl FnOnce() -> Answer,
    ) -> Answer {
        self.get(key).unwrap_or_else(|| {
            let answer = work_out();
            self.put(key, &answer);
            answer
        })
    }

    /// An answer for each of the `pages`, in their order. `work_out` gives those of the pages that the memo lacks, and
    /// `None` for one that it could not read.
    pub(crate) fn for_each_page<'m, 'p, Answer: Serialize + Deserialize<'m> + Send + Sync>(
        &'m self,
        pages: &[(&'p RepoPath, Location)],
        work_out: impl FnOnce(&[(&'p RepoPath, Location)]) -> Vec<Option<Answer>>,
    ) -> Vec<Option<Answer>> {
        let look_up = |(path, location): &(&RepoPath, Location)| {
            let key = match location {
                Location::Disk => self.view.snapshot.stamp(self.view.workspace, path),
                Location::Blob(id) => Some(Digest::of((path, id))),
            };
            (key, key.and_then(|key| self.get(key)))
        };
        let (keys, mut answers): (Vec<Option<Digest>>, Vec<Option<Answer>>) = pages.par_iter().map(look_up).unzip();
        let lacking: Vec<usize> = (0..pages.len()).filter(|page| answers[*page].is_none()).collect();
        if lacking.is_empty() {
            return answers;
        }
        let found = work_out(&lacking.iter().map(|page| pages[*page].clone()).collect::<Vec<_>>());
        for (page, answer) in lacking.into_iter().zip(found) {
            if let (Some(key), Some(answer)) = (keys[page], &answer) {
                self.put(key, answer);
            }
            answers[page] = answer;
        }
        answers
    }

    /// Fails if the answers may rest on a file that could not be read, such as a page that declares `:imagesdir:` for others.
    pub(super) fn check_reads(&self) -> Result<()> {
        self.failed_read.get().cloned().map_or(Ok(()), Err)
    }

    /// Keeps the answers that this run has used or added, unless a failed read may have made them wrong.
    pub(crate) fn save(mut self) {
        if self.table.has_news() && self.check_reads().is_ok() {
            self.table.put(disk_facts_key(), &lock(&self.disk_facts).iter().collect::<Vec<_>>());
            self.table.save(|_| false);
        }
    }

    fn read_text(&self, path: &str) -> Option<String> {
        self.view.read_text(path).doing("read", &paths::to_os(path)).unwrap_or_else(|error| {
            // A file without a stamp is asked about again in every run, and the scan opens it anyway.
            if self.view.snapshot.stamp(self.view.workspace, path).is_some() {
                self.failed_read.get_or_init(|| error);
            }
            None
        })
    }

    /// Asks the disk, and notes its answer as one that the table rests on.
    fn noting<Answer: Hash>(&self, question: DiskQuestion, ask: impl FnOnce() -> Answer) -> Answer {
        let stamp = question.stamp(self.view);
        let answer = ask();
        let digest = Some(Digest::of(&answer));
        let mut facts = lock(&self.disk_facts);
        let fact = facts.entry(question).or_insert(DiskFact { stamp, answer: digest });
        if fact.answer != digest {
            *fact = DiskFact { stamp: None, answer: None };
        }
        answer
    }
}

fn disk_facts_key() -> Digest {
    Digest::of("what the disk has said")
}

impl DiskQuestion {
    fn stamp(&self, view: &View<'_>) -> Option<Digest> {
        match self {
            Self::Text(path) | Self::IncludedPaths(path) => view.snapshot.stamp(view.workspace, path),
            Self::HasFolder(_) | Self::RealPath(_) | Self::RemoteUrls | Self::Root => None,
        }
    }

    fn still_has(&self, fact: &DiskFact, view: &View<'_>) -> bool {
        if fact.stamp.is_some() && fact.stamp == self.stamp(view) {
            return true;
        }
        let answer = match self {
            Self::HasFolder(folder) => Digest::of(view.has_folder(folder)),
            Self::RealPath(path) => Digest::of(view.real_path(path)),
            Self::Text(path) => Digest::of(view.text(path)),
            Self::IncludedPaths(page) => Digest::of(view.included_paths(page)),
            Self::RemoteUrls => Digest::of(view.remote_urls()),
            Self::Root => Digest::of(view.root()),
        };
        fact.answer == Some(answer)
    }
}

impl Disk for ViewMemo<'_> {
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>> {
        // A generated page may have thousands of paths into a few missing folders, and one fact does for each folder.
        let folder = paths::folder(path);
        if !self.noting(DiskQuestion::HasFolder(folder.to_owned()), || self.view.has_folder(folder)) {
            return None;
        }
        self.noting(DiskQuestion::RealPath(path.to_owned()), || self.view.real_path(path))
    }

    fn text(&self, path: &str) -> Option<String> {
        self.noting(DiskQuestion::Text(path.to_owned()), || self.read_text(path))
    }

    fn included_paths(&self, page: &str) -> Vec<String> {
        self.noting(DiskQuestion::IncludedPaths(page.to_owned()), || {
            paths_included_by(&self.read_text(page).unwrap_or_default())
        })
    }

    fn remote_urls(&self) -> Vec<String> {
        self.noting(DiskQuestion::RemoteUrls, || self.view.remote_urls())
    }

    fn root(&self) -> String {
        self.noting(DiskQuestion::Root, || self.view.root())
    }
}
