//! The one way in which a plan is carried out. Every step looks before it acts, so it can be run again.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use rayon::prelude::*;

use super::journal::{Journal, Pending};
use super::manifest::Manifest;
use super::{HiddenEdits, Move, Plan, Rewrite, Runs, fault};
use crate::base::disk::{self, Durability};
use crate::base::limits::PAGE_BYTES;
use crate::base::{Error, IoContext, Result, paths};
use crate::git::{Entry, IndexChange, Repo};
use crate::refs::rewrite;
use crate::workspace::{Snapshot, Source, Workspace, fingerprint};

/// Each `git mv` rewrites the whole index, so a larger batch is moved in one transaction.
const MOST_GIT_MOVES: usize = 16;

/// The new blob for each staged version of a page, by path and old blob.
type NewBlobs<'a> = HashMap<(&'a str, &'a str), String>;

/// Changes a workspace. The caller holds the run lock.
pub(crate) struct Applier<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) hidden: &'a HiddenEdits,
}

impl Applier<'_> {
    /// Carries out the plan. After an error all is as before, or else a journal lets the next run finish.
    pub(crate) fn apply(&self, plan: &Plan, snapshot: &Snapshot, manifest: &Manifest) -> Result<()> {
        self.hidden.check(plan)?;
        if !plan.has_changes() {
            return self.execute(plan, snapshot).map(drop);
        }
        if let Some(repo) = &self.workspace.repo {
            snapshot.indexes.iter().try_for_each(|index| repo.await_unlocked(&index.file))?;
        }
        let (journal, runs) =
            (Journal::new(self.workspace, &manifest.run_id, plan, snapshot)?, Runs::new(self.workspace));
        let pending = journal.pending_file(self.workspace, Pending::Unfinished);
        fault::point()
            .and_then(|()| disk::write_json(&pending, &journal, Durability::Synced))
            .map_err(nothing_renamed)?;
        let attempt = || {
            fault::point()?;
            runs.save(manifest)?;
            runs.save_journal(&journal)?;
            if !self.execute(plan, snapshot)? {
                self.settle(&journal, &journal.moves)?;
            }
            fault::point()
        };
        let Err(error) = attempt() else { return self.close(&journal, &pending) };
        match self.roll_back(&journal, &pending) {
            Ok(()) => Err(nothing_renamed(error)),
            Err(_) => Err(Error::new(format!("{error}, and the run is half done"))
                .hint("mend that, and run `image-namer sync` to finish it")
                .stopping_commit()),
        }
    }

    /// Retires a journal whose work is done.
    pub(super) fn close(&self, journal: &Journal, file: &Path) -> Result<()> {
        if self.workspace.repo.as_ref().is_some_and(|repo| repo.index_is_provisional()) {
            fs::rename(file, journal.pending_file(self.workspace, Pending::Unconfirmed)).doing("rename", file)
        } else {
            fs::remove_file(file).doing("delete", file)
        }
    }

    /// Moves, relinks and stages. `false` if a page has changed since it was scanned, and was left alone.
    pub(super) fn execute(&self, plan: &Plan, snapshot: &Snapshot) -> Result<bool> {
        let repo = self.workspace.repo.as_deref();
        // New blobs are invisible until an index names them, so what can fail here changes nothing.
        let blobs = repo.map(|repo| self.write_blobs(repo, &plan.rewrites)).transpose()?.unwrap_or_default();
        self.move_files(&plan.moves, snapshot)?;
        // An SVG can be both a page and an image.
        let moved: HashMap<&str, &str> = plan.moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).collect();
        let on_disk = plan.rewrites.par_iter().filter(|rewrite| rewrite.page.sources.contains(&Source::Disk));
        let written: Vec<bool> = on_disk
            .map(|rewrite| self.write_page(rewrite, moved.get(rewrite.page.path.as_str()).copied()))
            .collect::<Result<_>>()?;
        let touched: Vec<&str> =
            moved.iter().flat_map(|(from, to)| [*from, *to]).chain(blobs.keys().map(|(path, _)| *path)).collect();
        let mut unplaced: HashSet<(&str, &str)> = blobs.keys().copied().collect();
        for (repo, index) in repo.iter().flat_map(|repo| snapshot.indexes.iter().map(move |index| (repo, &index.file)))
        {
            if plan.has_changes() {
                fault::point()?;
                // Read again: `git mv` has changed it, and so may a person have.
                repo.change_index(
                    index,
                    &index_change(&repo.entries_at(index, &touched)?, &plan.moves, &blobs, &mut unplaced),
                )?;
            }
            if plan.has_changes() || !plan.stage.is_empty() {
                fault::point()?;
                // Git refreshes file times by itself sooner or later, so that alone is no reason to fail.
                repo.add_and_refresh(index, &plan.stage)
                    .or_else(|error| if plan.stage.is_empty() { Ok(()) } else { Err(error) })?;
            }
        }
        Ok(unplaced.is_empty() && !written.contains(&false))
    }

    fn move_files(&self, moves: &[Move], snapshot: &Snapshot) -> Result<()> {
        let is_few = moves.len() <= MOST_GIT_MOVES && !snapshot.entries().iter().any(|entry| entry.skip_worktree);
        for step in moves {
            fault::point()?;
            if !self.workspace.has_file(&step.from) {
                continue;
            }
            let [old, new] = [&step.from, &step.to].map(|path| self.workspace.os_path(paths::folder(path)));
            fs::create_dir_all(&new).doing("create", &new)?;
            let is_plain = is_few && snapshot.entry(&step.from).is_some() && snapshot.entry(&step.to).is_none();
            match self.workspace.repo.as_ref().filter(|_| is_plain) {
                Some(repo) => repo.mv(&step.from, &step.to)?,
                None => disk::rename(&self.workspace.os_path(&step.from), &self.workspace.os_path(&step.to))?,
            }
            if old != new {
                disk::remove_empty_folders(&old);
            }
        }
        Ok(())
    }

    fn write_blobs<'p>(&self, repo: &Repo, rewrites: &'p [Rewrite]) -> Result<NewBlobs<'p>> {
        let staged = rewrites.par_iter().flat_map_iter(|rewrite| {
            rewrite.page.sources.iter().filter_map(move |source| {
                if let Source::Blob(id) = source { Some((rewrite, id.as_str())) } else { None }
            })
        });
        let write = |(rewrite, id): (&'p Rewrite, &'p str)| {
            let old = repo.blob(id, PAGE_BYTES).doing("read the staged", Path::new(&rewrite.page.path))?;
            Ok(((rewrite.page.path.as_str(), id), repo.write_blob(&rewritten(rewrite, &old)?)?))
        };
        staged.map(write).collect()
    }

    /// `false` if the page is no longer what was scanned.
    fn write_page(&self, rewrite: &Rewrite, moved_to: Option<&str>) -> Result<bool> {
        fault::point()?;
        let path = moved_to.unwrap_or(&rewrite.page.path);
        let file = self.workspace.os_path(path);
        let old = disk::read(&file, PAGE_BYTES)
            .ok()
            .filter(|old| fingerprint(old) == rewrite.page.fingerprint && self.workspace.has_file(path));
        let Some(old) = old else { return Ok(false) };
        let durability = if rewrite.page.sources.len() == 1 { Durability::Synced } else { Durability::Lazy };
        disk::write(&file, &rewritten(rewrite, &old)?, durability).map(|()| true)
    }
}

fn nothing_renamed(error: Error) -> Error {
    Error::new(format!("{error}, so nothing was renamed"))
        .hint(error.hint.unwrap_or_else(|| "mend that, and run again".to_owned()))
}

fn rewritten(plan: &Rewrite, old: &[u8]) -> Result<Vec<u8>> {
    rewrite(old, plan.page.encoding, &plan.edits).ok_or_else(|| {
        Error::new(format!("the new names do not fit the encoding of {}", plan.page.path)).hint("save it as UTF-8")
    })
}

/// What an index with these `entries` still lacks. The pages that it has are taken out of `unplaced`.
fn index_change<'p>(
    entries: &[Entry],
    moves: &[Move],
    blobs: &NewBlobs<'p>,
    unplaced: &mut HashSet<(&'p str, &'p str)>,
) -> IndexChange {
    let find = |path: &str| Entry::find(entries, path);
    let mut change = IndexChange::default();
    let mut set: HashMap<&str, Entry> = HashMap::new();
    for step in moves {
        match (find(&step.from), find(&step.to)) {
            (Some(entry), None) => {
                change.remove.push(entry.clone());
                // An entry that is only intended has no content to carry over.
                set.extend(
                    (!entry.intent_to_add)
                        .then(|| (step.from.as_str(), Entry { path: step.to.clone(), ..entry.clone() })),
                );
            }
            (None, Some(entry)) if blobs.contains_key(&(step.from.as_str(), entry.id.as_str())) => {
                drop(set.insert(&step.from, entry.clone()))
            }
            _ => {}
        }
    }
    for (&(path, old), new) in blobs {
        if let Some(entry) = set.get(path).or_else(|| find(path)).filter(|entry| entry.id == old && !entry.unmerged) {
            set.insert(path, Entry { id: new.clone(), ..entry.clone() });
            unplaced.remove(&(path, old));
        }
    }
    IndexChange { set: set.into_values().collect(), ..change }
}
