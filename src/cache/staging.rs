//! Which of the store's files go into Git, so that teammates and CI get the answers.

use std::collections::HashMap;

use super::Cache;
use super::storage::SCAFFOLD;
use crate::base::{RepoPath, Result, STORE, disk, lock, paths};
use crate::git::{IgnoreRule, IndexChange, IndexEntry, Repo};
use crate::workspace::Workspace;

/// Why the answers do not reach Git.
pub(crate) enum Unshared {
    /// Somebody wants it so.
    OptedOut(IgnoreRule),
    /// None is tracked yet, and this rule hides that from `git status`.
    Hidden(IgnoreRule),
}

impl Cache {
    /// Moves the previews that the run has used into the store.
    pub(crate) fn publish(&self) {
        for file in lock(&self.used).iter() {
            if let Err(error) = self.storage.publish(file) {
                self.warn_of_write(&error);
            }
        }
    }

    /// Publishes and stages what has been recorded outside a run.
    pub(crate) fn stage(&self) -> Result<()> {
        let Some(repo) = &self.workspace.repo else { return Ok(()) };
        self.publish();
        repo.change_index(&repo.index, &IndexChange { add: self.files_to_stage()?, ..IndexChange::default() })
    }

    /// The files that an applied run stages, as workspace paths.
    pub(crate) fn files_to_stage(&self) -> Result<Vec<RepoPath>> {
        let mut used = lock(&self.used).clone();
        used.retain(|file| !self.storage.is_private(file) && disk::exists(&self.storage.path_in_store(file)));
        let Some(repo) = &self.workspace.repo else { return Ok(Vec::new()) };
        if used.is_empty() || self.workspace.store().is_symlink() {
            return Ok(Vec::new());
        }
        self.storage.make_scaffold()?;
        let portable = used.iter().map(String::as_str).filter(|file| is_portable(file));
        let all =
            portable.chain(SCAFFOLD.map(|(name, _)| name)).map(|file| RepoPath::listed(format!("{STORE}/{file}")));
        let files: Vec<RepoPath> = all.filter(|path| self.workspace.has_file(path)).collect();
        let opted_out = opted_out(repo, &files)?;
        Ok(files.into_iter().filter(|path| !opted_out.contains_key(path)).collect())
    }

    /// The ignore rule that keeps answers from teammates, if one does.
    pub(crate) fn unshared(&self) -> Result<Option<Unshared>> {
        let Some(repo) = &self.workspace.repo else { return Ok(None) };
        if self.is_shared() {
            return Ok(None);
        }
        let mut entries: Vec<RepoPath> = self.list().iter().map(|stored| RepoPath::listed(stored.path())).collect();
        entries.retain(|path| self.workspace.has_file(path));
        let with_example = [&entries[..], &[RepoPath::listed(format!("{STORE}/cache/names/example.json"))]].concat();
        let first =
            |rules: HashMap<RepoPath, IgnoreRule>| with_example.iter().find_map(|file| rules.get(file).cloned());
        if let Some(rule) = first(opted_out(repo, &with_example)?) {
            return Ok(Some(Unshared::OptedOut(rule)));
        }
        if has_entries(&self.workspace.staged()?) {
            return Ok(None);
        }
        Ok(first(repo.deciding_rules(&entries)?).map(Unshared::Hidden))
    }
}

/// Whether Git tracks any of the cache's entries.
pub(super) fn has_entries(index: &[IndexEntry]) -> bool {
    let folder = format!("{STORE}/cache");
    index.iter().any(|entry| paths::is_within(&entry.path, &folder))
}

/// How many entries are new in the work tree or changed there, and wait to be added to Git. Each can stop a pull.
pub(crate) fn count_unstaged(workspace: &Workspace) -> Result<usize> {
    let Some(repo) = &workspace.repo else { return Ok(0) };
    let entries = format!("{STORE}/cache");
    let files =
        repo.git(&["ls-files", "--others", "--modified", "--exclude-standard", "-z", "--", &entries]).paths()?;
    Ok(files.iter().filter(|file| is_portable(file) && workspace.has_file(file)).count())
}

/// Whether the index has entries that the last commit lacks, or has otherwise.
pub(crate) fn has_staged_entries(workspace: &Workspace) -> Result<bool> {
    let Some(repo) = &workspace.repo else { return Ok(false) };
    Ok(repo.git(&["diff", "--cached", "--quiet", "--no-ext-diff", "--", STORE]).ask()?.is_none())
}

/// Windows cannot check out a name with a colon, so such an entry stays out of Git.
fn is_portable(file: &str) -> bool {
    !file.contains(':')
}

/// Those of the store's `files` that a rule about the store itself ignores, each with that rule.
///
/// Such a rule names the store, stands inside it, or ignores all that is in it, as `.*` does. A project's `cache/` or
/// `*.json` was written for other files, and does not count.
fn opted_out(repo: &Repo, files: &[RepoPath]) -> Result<HashMap<RepoPath, IgnoreRule>> {
    // No rule that goes by a file's own name matches this one.
    let anything = RepoPath::listed(format!("{STORE}/any-file-at-all"));
    let mut rules = repo.deciding_rules(&[files, std::slice::from_ref(&anything)].concat())?;
    let is_about_store = |rule: &IgnoreRule| rule.pattern.contains(&STORE[1..]) || paths::is_within(&rule.file, STORE);
    if rules.get(&anything).is_some_and(|rule| !is_about_store(rule)) {
        return Ok(rules);
    }
    let ignored = rules.len();
    rules.retain(|_, rule| is_about_store(rule));
    if rules.len() < ignored {
        // Git names one rule for a file, so `cache/` may stand in front of `.image_namer/cache/`.
        let folders = [STORE.to_owned(), format!("{STORE}/cache")];
        let own: Vec<IgnoreRule> = repo.ignore_rules(&folders).into_iter().filter(is_about_store).collect();
        let ignored_by = |rules: &[IgnoreRule]| repo.ignored_by(rules, &folders[1]);
        let hits = |rule: &&IgnoreRule| ignored_by(std::slice::from_ref(rule)).is_ok_and(|files| !files.is_empty());
        if let Some(rule) = own.iter().rfind(hits) {
            rules.extend(ignored_by(&own)?.into_iter().map(|file| (RepoPath::listed(file), rule.clone())));
        }
    }
    Ok(rules)
}
