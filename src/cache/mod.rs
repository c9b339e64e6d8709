//! The `.image_namer` store: answers by image content, committed, mergeable and untrusted.

mod changes;
mod descriptions;
mod entry;
mod entry_name;
mod forget;
mod former_names;
mod image_entries;
mod local;
mod staging;
mod storage;
mod take_back;
pub(crate) mod upkeep;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::ErrorKind;
use std::sync::{Mutex, Once};

use serde_json::{Value, json};

pub(crate) use changes::CacheChanges;
pub(crate) use entry::{Entry, NameLine, Opinion, Preview};
pub(crate) use entry_name::Author;
use entry_name::{EntryName, TIERS};
pub(crate) use image_entries::{ImageEntries, Silence};
pub(crate) use staging::{Unshared, count_unstaged, has_staged_entries};
use storage::Storage;

use crate::base::disk;
use crate::base::limits::SMALL_FILE_BYTES;
use crate::base::{Error, Result, STORE, lock, paths, text};
use crate::git::{self, Git};
use crate::naming::{Script, Shape};
use crate::workspace::{Snapshot, Workspace};

const VERSION: u64 = 1;
/// The folders below the store that hold entries. Any of them may be a link to one that projects share.
const FOLDERS: [&str; 5] = ["", "/cache", "/cache/analysis", "/cache/names", "/cache/unified"];

pub(crate) struct Cache {
    workspace: Workspace,
    storage: Storage,
    /// Entry files, relative to the store and sorted, so that one image's are found without a search.
    files: Mutex<BTreeSet<String>>,
    /// The entry files that are part of this run's result, and so are published and staged if it is applied.
    used: Mutex<BTreeSet<String>>,
    /// The lines that each entry file had before its first change. `None` unless changes are watched.
    lines_before: Mutex<Option<BTreeMap<String, Vec<Value>>>>,
    writing: Mutex<()>,
    write_warning: Once,
    damage_warning: Once,
}

impl Cache {
    /// Checks that the store is safe to use. Writes nothing.
    pub(crate) fn check(workspace: &Workspace) -> Result<()> {
        for below in FOLDERS.iter().chain(&["/runs"]) {
            let path = format!("{STORE}{below}");
            let is_tracked = || {
                Git::new(&workspace.home, &["ls-files", "--error-unmatch", "--", &format!(":(icase){path}")])
                    .bytes()
                    .is_ok()
            };
            if workspace.home.join(&path).is_symlink() && is_tracked() {
                let hint = format!("remove it from Git with `git rm --cached :/{path}`; an untracked link is followed");
                return Err(
                    Error::new(format!("{path} is a committed symbolic link, which could lead anywhere")).hint(hint)
                );
            }
        }
        if workspace.store().is_file() {
            return Err(Error::new(format!("{STORE} is a file, and has to be a folder")).hint("move it away"));
        }
        check_version(disk::read(&workspace.store().join("version"), SMALL_FILE_BYTES).ok())
    }

    /// `staged` are the entries of the index, which stand in for files outside a sparse checkout.
    pub(crate) fn open(workspace: &Workspace, staged: &[git::IndexEntry]) -> Result<Self> {
        let storage = Storage::open(workspace, staged);
        check_version(storage.read_stored("version").ok())?;
        Ok(Self {
            workspace: workspace.clone(),
            files: Mutex::new(storage.files().into_iter().collect()),
            storage,
            used: Mutex::default(),
            lines_before: Mutex::default(),
            writing: Mutex::default(),
            write_warning: Once::new(),
            damage_warning: Once::new(),
        })
    }

    /// Whether the image at `path` is no part of the repository, as a file on the desktop is. The names of such an image must
    /// not get into the repository's cache.
    pub(crate) fn is_private(&self, path: &str, snapshot: &Snapshot) -> bool {
        self.storage.is_in_repository() && self.workspace.is_outside_repository(path, snapshot)
    }

    /// Has to be told of each image before its entries are used.
    pub(crate) fn meet(&self, path: &str, sha256: &str, snapshot: &Snapshot) {
        if self.is_private(path, snapshot) {
            self.keep_private(sha256);
        }
    }

    /// From now on, what is recorded of these bytes stays out of the store.
    pub(crate) fn keep_private(&self, sha256: &str) {
        self.storage.keep_private(sha256);
    }

    /// Everything that any provider has said about these bytes. Invalid entries are left out with a warning.
    pub(crate) fn known(&self, sha256: &str) -> ImageEntries {
        let of_image = |tier: &&str| -> Vec<String> {
            let start = format!("{tier}/{sha256}__");
            lock(&self.files).range(start.clone()..).take_while(|file| file.starts_with(&start)).cloned().collect()
        };
        let load = |file: String| match self.load(&file) {
            Ok(entry) => {
                if let Some(line) = entry.as_ref().and_then(|entry| entry.damaged_line) {
                    self.damage_warning.call_once(|| {
                        tracing::warn!(
                            "ignoring the damaged line {STORE}/{file}:{line}; see `image-namer cache verify`"
                        );
                    });
                }
                entry
            }
            Err(problem) => {
                tracing::warn!("ignoring {STORE}/{file}: {problem}");
                // The file is not read again, so that the warning comes once.
                lock(&self.files).remove(&file);
                None
            }
        };
        ImageEntries::new(TIERS.iter().flat_map(of_image).filter_map(load).collect())
    }

    /// Records a provider's verdict on `name`.
    pub(crate) fn put_verdict(&self, sha256: &str, author: &Author, name: &str, opinion: Opinion) {
        self.update(EntryName::file("analysis", sha256, author), |lines| {
            lines.retain(|line| line["name"].is_string() && line["name"] != name);
            lines.push(json!({"suitable": opinion == Opinion::Accepts, "name": name}));
        });
    }

    /// Records that a witness has seen these bytes, and what its words have not given.
    pub(crate) fn put_silence(&self, sha256: &str, witness: &Author, silence: Silence) {
        self.put_verdict(sha256, witness, silence.as_name(), Opinion::Rejects);
    }

    /// Drops the `author`'s verdicts on all names but those that pass `is_kept`.
    pub(crate) fn retain_verdicts(&self, sha256: &str, author: &Author, is_kept: impl Fn(&str) -> bool) {
        self.update(EntryName::file("analysis", sha256, author), |lines| {
            lines.retain(|line| descriptions::is_description(line) || line["name"].as_str().is_some_and(&is_kept));
        });
    }

    /// Records a provider's name, in place of any earlier one.
    pub(crate) fn put_name(&self, sha256: &str, author: &Author, name: &NameLine<'_>) {
        let file = EntryName::file("names", sha256, author);
        // Images may already bear an earlier name, and a merge may bring its line back.
        let mut replaced: BTreeSet<String> = BTreeSet::new();
        if let Ok(Some(earlier)) = self.load(&file) {
            // No image bears a name that was only previewed, so that one need not be remembered.
            let is_borne = |stem: &String| {
                earlier.preview.is_none()
                    || [Script::Ascii, Script::Native].iter().all(|script| earlier.stem_in(*script) != Some(stem))
            };
            replaced.extend(earlier.given.iter().filter(|stem| **stem != name.stem && is_borne(stem)).cloned());
        }
        let mut line = json!(name);
        if !replaced.is_empty() {
            line["replaces"] = json!(replaced);
        }
        self.update(file, |lines| *lines = vec![line]);
    }

    /// Records that an image now bears `name`, which is made from `stem`, an answer as `shape` writes it. A preview becomes final.
    pub(crate) fn confirm(&self, sha256: &str, name: &str, stem: &str, shape: Shape) {
        let known = self.known(sha256);
        let gives_stem = |answer: &str| shape.apply(answer) == stem || shape.apply_keeping_sense(answer) == stem;
        let is_source = |entry: &&Entry| entry.stem_in(shape.script).is_some_and(gives_stem);
        let is_known = known.givers_of(name).next().is_some();
        for entry in known.entries().iter().filter(is_source).filter(|entry| entry.preview.is_some() || !is_known) {
            self.update(entry.file.clone(), |lines| {
                for line in lines.iter_mut().filter_map(Value::as_object_mut) {
                    line.shift_remove("preview");
                    // It stays a name that this program gave, whatever the shape is later.
                    if !is_known {
                        let stems = line.entry("replaces").or_insert_with(|| json!([]));
                        if let Some(stems) = stems.as_array_mut() {
                            stems.push(json!(paths::stem(name)));
                        }
                    }
                }
            });
        }
    }

    /// Records that these bytes have got `name` from another image's, so that it stands like any that this program gave.
    pub(crate) fn put_derived_name(&self, sha256: &str, name: &str) {
        self.update(EntryName::file("analysis", sha256, &Author::builtin()), |lines| {
            lines.push(json!({"suitable": true, "name": name, "replaces": [paths::stem(name)]}));
        });
    }

    /// Records that a person chose `name` for these bytes.
    pub(crate) fn accept(&self, sha256: &str, name: &str) {
        self.put_verdict(sha256, &Author::user(), name, Opinion::Accepts);
    }

    /// Records that `name` is no choice of anybody's, though Git shows a rename to it.
    pub(crate) fn release(&self, sha256: &str, name: &str) {
        self.put_verdict(sha256, &Author::user(), name, Opinion::Rejects);
    }

    /// Marks entries as part of this run's result.
    pub(crate) fn mark_used(&self, entries: &[&Entry]) {
        lock(&self.used).extend(entries.iter().map(|entry| entry.file.clone()));
    }

    /// Takes what the builtin namer has said of the bytes with these `hashes` out of this run's result again.
    pub(crate) fn keep_as_previews(&self, hashes: &HashSet<&str>) {
        let is_meant = |entry_name: EntryName| {
            entry_name.author == Author::builtin() && hashes.contains(entry_name.sha256.as_str())
        };
        lock(&self.used).retain(|file| !EntryName::parse(file).is_some_and(is_meant));
    }

    /// `None` for an entry of another rubric, and for a local one that does not count.
    fn load(&self, file: &str) -> std::result::Result<Option<Entry>, String> {
        let entry_name = EntryName::parse(file).ok_or("its name is not that of a cache entry")?;
        if !entry_name.is_current {
            return Ok(None);
        }
        match self.storage.read(file) {
            Ok(bytes) => Entry::parse(file, entry_name, &bytes).map(Some),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }

    fn lines(&self, file: &str) -> Vec<Value> {
        entry::values(&self.storage.read(file).unwrap_or_default())
    }

    /// Changes the lines of an entry, and marks it as used. A failure is only a warning, since a cache that cannot be
    /// written costs no more than a second call some day.
    fn update(&self, file: String, change: impl FnOnce(&mut Vec<Value>)) {
        let write = || -> Result<()> {
            let _writing = lock(&self.writing);
            let mut lines = self.lines(&file);
            self.note_change(&file, &lines);
            change(&mut lines);
            self.storage.write(&file, &entry::bytes(&lines))
        };
        match write() {
            Ok(()) => {
                lock(&self.files).insert(file.clone());
                lock(&self.used).insert(file);
            }
            Err(error) => self.warn_of_write(&error),
        }
    }

    fn warn_of_write(&self, error: &Error) {
        self.write_warning.call_once(|| tracing::warn!("answers are not being cached: {}", error.one_line()));
    }
}

fn check_version(content: Option<Vec<u8>>) -> Result<()> {
    let Some(content) = content else { return Ok(()) };
    match text::read(&content).unwrap_or_default().trim().parse::<u64>() {
        Ok(..=VERSION) => Ok(()),
        Ok(newer) => {
            Err(Error::new(format!("{STORE} has version {newer}, and this image-namer reads version {VERSION}"))
                .hint("upgrade image-namer"))
        }
        Err(_) => {
            Err(Error::new(format!("{STORE}/version holds no version number"))
                .hint("restore it from Git, or delete it"))
        }
    }
}
