//! The one way in which a plan is carried out. Every step looks before it acts, so it can be run again.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::footprint::Footprint;
use super::journal::{Journal, JournalState};
use super::manifest::Manifest;
use super::staging::Staging;
use super::{HiddenEdits, Move, Plan, Rewrite, Runs, fault};
use crate::base::disk::{self, Durability};
use crate::base::limits::PAGE_BYTES;
use crate::base::{Error, IoContext, Result, paths};
use crate::workspace::{Location, Snapshot, Workspace, fingerprint};

/// Each `git mv` rewrites the whole index, so a larger batch is moved in one transaction.
const MOST_GIT_MOVES: usize = 16;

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
            for index in &snapshot.indexes {
                repo.await_unlocked(&index.file)?;
            }
        }
        let (journal, footprint) = rayon::join(
            || Journal::new(self.workspace, &manifest.run_id, plan, snapshot),
            || Footprint::of(self.workspace, snapshot, plan),
        );
        let (journal, footprint, runs) = (journal?, footprint?, Runs::new(self.workspace));
        // This comes after the footprint, which reads the pages that are to be rewritten. A mend alone breaks no other link.
        if !plan.moves.is_empty() || !plan.removals.is_empty() {
            self.workspace.failed_reads.check(snapshot).map_err(|error| nothing_done(error, plan))?;
        }
        let pending = journal.pending_file(self.workspace, JournalState::Unfinished);
        fault::point()
            .and_then(|()| disk::write_json(&pending, &journal, Durability::Synced))
            .map_err(|error| nothing_done(error, plan))?;
        let attempt = || {
            fault::point()?;
            runs.save(manifest)?;
            runs.save_journal(&journal, &footprint)?;
            if !self.execute(plan, snapshot)? {
                self.settle(&journal)?;
            }
            fault::point()
        };
        let Err(error) = attempt() else { return fs::remove_file(&pending).doing("delete", &pending) };
        match self.roll_back(&journal, &pending) {
            Ok(()) => Err(nothing_done(error, plan)),
            Err(_) => Err(Error::new(format!("{error}, and the run is half done"))
                .hint("fix that, and run `image-namer sync` to finish it, or outside Git the same command again")
                .stopping_commit()),
        }
    }

    /// Moves, relinks and stages. `false` if a page has changed since it was scanned, and was left alone.
    pub(super) fn execute(&self, plan: &Plan, snapshot: &Snapshot) -> Result<bool> {
        // New blobs are invisible until an index names them, so what can fail here changes nothing.
        let staging = self.workspace.repo.as_deref().map(|repo| Staging::prepare(repo, plan)).transpose()?;
        // Images come back first and go last, so that no link is without its picture at any point.
        for image in &plan.returns {
            image.bring_back(self.workspace)?;
        }
        self.move_files(&plan.moves, snapshot)?;
        let are_written = self.write_pages(plan)?;
        let are_staged = staging.map_or(Ok(true), |staging| staging.stage(snapshot))?;
        if !(are_written && are_staged) {
            // A page that has changed may now link an image that was about to be deleted, so a removal is given up.
            return if plan.removals.is_empty() { Ok(false) } else { Err(page_keeps_changing()) };
        }
        for image in &plan.removals {
            image.delete(self.workspace)?;
        }
        Ok(true)
    }

    fn move_files(&self, moves: &[Move], snapshot: &Snapshot) -> Result<()> {
        let is_few = moves.len() <= MOST_GIT_MOVES && !snapshot.entries().iter().any(|entry| entry.skip_worktree);
        let mut made: HashSet<PathBuf> = HashSet::new();
        for step in moves {
            fault::point()?;
            if !self.workspace.has_file(&step.from) {
                continue;
            }
            let [old, new] = [&step.from, &step.to].map(|path| self.workspace.os_path(paths::folder(path)));
            made.extend(new.ancestors().take_while(|folder| !disk::exists(folder)).map(Path::to_owned));
            fs::create_dir_all(&new).doing("create", &new)?;
            let suits_git_mv = is_few && snapshot.entry(&step.from).is_some() && snapshot.entry(&step.to).is_none();
            match &self.workspace.repo {
                Some(repo) if suits_git_mv => repo.mv(&step.from, &step.to)?,
                _ => disk::rename(&self.workspace.os_path(&step.from), &self.workspace.os_path(&step.to))?,
            }
            if old != new {
                remove_emptied(&old, &new, &made)?;
            }
        }
        Ok(())
    }

    /// `false` if one of them is no longer what was scanned.
    fn write_pages(&self, plan: &Plan) -> Result<bool> {
        // An SVG can be both a page and an image.
        let moved: HashMap<&str, &str> = plan.moves.iter().map(|step| (step.from.as_str(), step.to.as_str())).collect();
        let on_disk = plan.rewrites.par_iter().filter(|rewrite| rewrite.page.locations.contains(&Location::Disk));
        let write = |rewrite: &Rewrite| self.write_page(rewrite, moved.get(rewrite.page.path.as_str()).copied());
        Ok(!on_disk.map(write).collect::<Result<Vec<bool>>>()?.contains(&false))
    }

    /// `false` if the page is no longer what was scanned.
    fn write_page(&self, rewrite: &Rewrite, moved_to: Option<&str>) -> Result<bool> {
        fault::point()?;
        let path = moved_to.unwrap_or(&rewrite.page.path);
        let file = self.workspace.os_path(path);
        let Ok(old) = disk::read(&file, PAGE_BYTES) else { return Ok(false) };
        if fingerprint(&old) != rewrite.page.fingerprint || !self.workspace.has_file(path) {
            return Ok(false);
        }
        // If an index has the same bytes, Git can give them back after a crash. Otherwise the file is the only copy.
        let durability = if rewrite.page.locations.len() == 1 { Durability::Synced } else { Durability::Lazy };
        let is_unchanged = || disk::read(&file, PAGE_BYTES).is_ok_and(|now| now == old);
        disk::write_if(&file, &rewrite.applied_to(&old)?, durability, is_unchanged)
    }
}

/// Removes the `old` folder of a moved file, and those above it, as far as they are empty. Where one was `made` in its place,
/// the folder has moved, and it keeps its permissions: a private one must not become public.
fn remove_emptied(old: &Path, new: &Path, made: &HashSet<PathBuf>) -> Result<()> {
    let pairs = old.ancestors().zip(new.ancestors()).take_while(|(_, new)| made.contains(*new));
    let pairs: Vec<_> = pairs.filter_map(|(old, new)| Some((old, new, old.metadata().ok()?.permissions()))).collect();
    disk::remove_empty_folders(old);
    for (_, new, permissions) in pairs.into_iter().filter(|(old, ..)| !disk::exists(old)) {
        fs::set_permissions(new, permissions).doing("set the permissions of", new)?;
    }
    Ok(())
}

fn nothing_done(error: Error, plan: &Plan) -> Error {
    let verb = if plan.removals.is_empty() && plan.returns.is_empty() { "renamed" } else { "changed" };
    Error::new(format!("{error}, so nothing was {verb}"))
        .hint(error.hint.unwrap_or_else(|| "fix that, and run again".to_owned()))
}

pub(super) fn page_keeps_changing() -> Error {
    Error::new("a page keeps changing while its links are being fixed")
        .hint("let whatever writes to it finish, and run again")
}
