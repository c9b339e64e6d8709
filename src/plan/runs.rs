//! `.image_namer/runs/`: each run's manifest, trace, journal, footprint and choices. Local, and the newest are kept.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::footprint::Footprint;
use super::journal::Journal;
use super::manifest::Manifest;
use crate::agent::{TraceEvent, TraceKind, Tracer};
use crate::base::disk::{self, Durability};
use crate::base::{Error, IoContext, RepoPath, Result, STORE, lock, paths};
use crate::workspace::Workspace;

const KEPT: usize = 100;
const MANIFEST: &str = "json";
const TRACE: &str = "jsonl";
const JOURNAL: &str = "journal";
const FOOTPRINT: &str = "footprint";
const CHOICES: &str = "choices";

/// The UTC time. The last part is the fraction of the second, so ids sort in the order of their runs.
pub(crate) fn new_run_id() -> String {
    let now = jiff::Timestamp::now();
    format!(
        "{}-{:04x}",
        now.strftime("%Y-%m-%dT%H-%M-%S"),
        i64::from(now.subsec_nanosecond()) * 0x1_0000 / 1_000_000_000
    )
}

/// The saved runs of a workspace.
pub(crate) struct Runs {
    workspace: Workspace,
    folder: PathBuf,
}

/// A run that has changed something.
pub(super) struct PastRun {
    pub(super) journal: Journal,
    /// Whether a later run has taken it back, and has not been taken back itself.
    pub(super) is_undone: bool,
}

/// Writes a trace until it is dropped.
pub(crate) struct TraceFile(Arc<Mutex<BufWriter<File>>>);

impl Drop for TraceFile {
    fn drop(&mut self) {
        // A trace is a courtesy; no run fails for want of one.
        let _ = lock(&self.0).flush();
    }
}

impl Runs {
    pub(crate) fn new(workspace: &Workspace) -> Self {
        Self { workspace: workspace.clone(), folder: workspace.store().join("runs") }
    }

    fn file(&self, id: &str, extension: &str) -> PathBuf {
        self.folder.join(format!("{id}.{extension}"))
    }

    /// Makes the folder. It ignores itself, so a run that caches nothing leaves nothing for `git status` to show.
    fn prepare(&self) -> Result<()> {
        let ignore = self.folder.join(".gitignore");
        if disk::exists(&ignore) {
            return Ok(());
        }
        fs::create_dir_all(&self.folder).doing("create", &self.folder)?;
        disk::write(&ignore, b"*\n", Durability::Lazy)
    }

    pub(crate) fn save(&self, manifest: &Manifest) -> Result<()> {
        self.prepare()?;
        disk::write_json(&self.file(&manifest.run_id, MANIFEST), manifest, Durability::Lazy)?;
        // The latest run that can be undone is spared, so that a day of `check` does not push it out.
        let (undoable, ids) = (self.ids_with(&[JOURNAL]), self.ids_with(&[MANIFEST, TRACE, JOURNAL, CHOICES]));
        let spared: Vec<&String> = undoable.last().into_iter().collect();
        for id in ids.iter().rev().filter(|id| !spared.contains(id)).skip(KEPT - spared.len()) {
            self.forget(id);
        }
        Ok(())
    }

    pub(super) fn save_journal(&self, journal: &Journal, footprint: &Footprint) -> Result<()> {
        disk::write_json(&self.file(&journal.run_id, FOOTPRINT), footprint, Durability::Lazy)?;
        disk::write_json(&self.file(&journal.run_id, JOURNAL), journal, Durability::Lazy)
    }

    /// `None` for a run of an earlier release, or if the file is damaged. The run can be undone without it.
    pub(super) fn footprint(&self, id: &str) -> Option<Footprint> {
        serde_json::from_slice(&disk::read(&self.file(id, FOOTPRINT), u64::MAX).ok()?).ok()
    }

    /// Saves what a run has changed of people's choices in the cache.
    pub(crate) fn save_choices(&self, id: &str, choices: &impl Serialize) -> Result<()> {
        self.prepare()?;
        disk::write_json(&self.file(id, CHOICES), choices, Durability::Lazy)
    }

    /// There are none for a run of an earlier release, or if the file is damaged.
    pub(crate) fn choices<Choices: DeserializeOwned + Default>(&self, id: &str) -> Choices {
        let saved = disk::read(&self.file(id, CHOICES), u64::MAX).unwrap_or_default();
        serde_json::from_slice(&saved).unwrap_or_default()
    }

    /// Whether a run is from before footprints were saved.
    pub(super) fn is_of_earlier_release(&self, id: &str) -> bool {
        !disk::exists(&self.file(id, FOOTPRINT))
    }

    pub(super) fn forget(&self, id: &str) {
        for extension in [MANIFEST, TRACE, JOURNAL, FOOTPRINT, CHOICES] {
            // Not every run has them all.
            let _ = fs::remove_file(self.file(id, extension));
        }
    }

    /// Subscribes the run's trace file to `tracer`.
    pub(crate) fn record(&self, id: &str, tracer: &Tracer) -> Result<TraceFile> {
        self.prepare()?;
        let file = self.file(id, TRACE);
        let writer = Arc::new(Mutex::new(BufWriter::new(File::create_new(&file).doing("create", &file)?)));
        let shared = Arc::clone(&writer);
        tracer.subscribe(move |event| {
            let mut writer = lock(&shared);
            let written = serde_json::to_writer(&mut *writer, event)
                .map_err(std::io::Error::other)
                .and_then(|()| writer.write_all(b"\n"));
            // Model and tool calls are what one looks for after a run was killed, so they are written out at once.
            if written.is_ok() && event.detail.kind() != TraceKind::Agent {
                let _ = writer.flush();
            }
        });
        Ok(TraceFile(writer))
    }

    fn ids_with(&self, extensions: &[&str]) -> BTreeSet<String> {
        let names = fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        names
            .filter(|name| extensions.iter().any(|extension| paths::has_extension(name, extension)))
            .map(|name| paths::stem(&name).to_owned())
            .collect()
    }

    /// The ids of the runs that have a manifest, oldest first.
    pub(crate) fn ids(&self) -> BTreeSet<String> {
        self.ids_with(&[MANIFEST])
    }

    /// The id that `run` is the whole, the start or the end of. With none, the latest.
    pub(crate) fn resolve(&self, run: Option<&str>) -> Result<String> {
        let mut ids = self.ids_with(&[MANIFEST, TRACE]);
        let Some(run) = run else {
            return ids.pop_last().ok_or_else(|| {
                Error::new("no run is saved here")
                    .hint("a run is saved once it has an image to look at, as with `image-namer folder PATH`")
            });
        };
        ids.retain(|id| id.starts_with(run) || id.ends_with(run));
        let problem = match ids.first() {
            Some(id) if ids.len() == 1 => return Ok(id.clone()),
            Some(_) => format!("{run} fits {} runs", ids.len()),
            None => format!("there is no run {run}"),
        };
        Err(Error::new(problem).hint("see `image-namer runs`"))
    }

    /// The manifest of the latest run that changed something.
    pub(crate) fn latest_change(&self) -> Option<Manifest> {
        self.manifest(&self.journals_newest_first().next()?.ok()?.run_id).ok()
    }

    /// The images whose links one of these runs has rewritten, by their paths before it.
    pub(super) fn linked_images<'j>(&self, runs: impl IntoIterator<Item = &'j Journal>) -> HashSet<String> {
        let ids: BTreeSet<&String> = runs.into_iter().map(|run| &run.run_id).collect();
        let manifests = ids.into_iter().filter_map(|id| self.manifest(id).ok());
        manifests.flat_map(|manifest| manifest.links).map(|link| link.image).collect()
    }

    /// The images that Git tracked although a rule ignored them when one of these runs moved them, by their paths before it.
    pub(super) fn ignored_images<'j>(&self, runs: impl IntoIterator<Item = &'j Journal>) -> HashSet<RepoPath> {
        let ids: BTreeSet<&String> = runs.into_iter().map(|run| &run.run_id).collect();
        ids.into_iter().filter_map(|id| self.footprint(id)).flat_map(|footprint| footprint.ignored).collect()
    }

    pub(crate) fn manifest(&self, id: &str) -> Result<Manifest> {
        let file = self.file(id, MANIFEST);
        serde_json::from_slice(&disk::read(&file, u64::MAX).doing("read", &file)?)
            .map_err(|cause| Error::new(format!("{} is damaged: {cause}", file.display())).hint("delete it"))
    }

    /// A killed run's last line may be cut off, and is left out.
    pub(crate) fn trace(&self, id: &str) -> Vec<TraceEvent> {
        let bytes = disk::read(&self.file(id, TRACE), u64::MAX).unwrap_or_default();
        bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok()).collect()
    }

    /// The runs that have changed something, newest first.
    pub(super) fn history(&self) -> impl Iterator<Item = Result<PastRun>> {
        let mut undone: HashSet<String> = HashSet::new();
        self.journals_newest_first().map(move |journal| {
            let journal = journal?;
            let is_undone = undone.contains(&journal.run_id);
            if !is_undone {
                undone.extend(journal.undoes.clone());
            }
            Ok(PastRun { journal, is_undone })
        })
    }

    /// By id, what there is to say of the runs that are undone or are an undo.
    pub(crate) fn undo_remarks(&self) -> HashMap<String, String> {
        let remark = |PastRun { journal, is_undone }: PastRun| {
            let remark = if is_undone { "undone".to_owned() } else { format!("undoes {}", journal.undoes?) };
            Some((journal.run_id, remark))
        };
        self.history().flatten().filter_map(remark).collect()
    }

    /// This workspace's journals. One that came with a commit was not written here, and is not obeyed.
    pub(super) fn journals_newest_first(&self) -> impl Iterator<Item = Result<Journal>> {
        let tracked = self
            .workspace
            .repo
            .as_ref()
            .and_then(|repo| repo.git(&["ls-files", "-z", "--", &format!("{STORE}/runs")]).list().ok())
            .unwrap_or_default();
        let ids = self
            .ids_with(&[JOURNAL])
            .into_iter()
            .rev()
            .filter(move |id| tracked.iter().all(|file| paths::stem(file) != id));
        let is_another_projects = |journal: &Journal| {
            (self.workspace.store().is_symlink() || self.folder.is_symlink())
                && paths::to_os(&journal.root) != self.workspace.root
        };
        ids.map(|id| Journal::read(&self.file(&id, JOURNAL)))
            .filter(move |journal| !journal.as_ref().is_ok_and(is_another_projects))
    }
}
