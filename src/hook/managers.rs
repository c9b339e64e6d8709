//! Finds the patches in which hook managers keep unstaged edits while hooks run.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::base::{RepoPath, Result, paths};
use crate::config::variable;
use crate::git::{Git, Repo};
use crate::plan::HiddenEdits;
use crate::refs::may_mention;

/// A patch older than this is from a finished run, whatever process has its id now.
const LONGEST_HOOK_RUN: Duration = Duration::from_secs(3 * 3600);

/// The unstaged edits that lefthook, lint-staged, pre-commit or prek has set aside for the commit under way.
pub(crate) fn hidden_edits(repo: &Repo) -> HiddenEdits {
    let mut hidden = HiddenEdits::default();
    let mut patches = lefthook_patches(repo);
    patches.retain(|patch| is_of_this_commit(repo, patch));
    patches.extend(lint_staged_patch(repo));
    // Both pre-commit and prek set this variable for their hooks.
    if variable("PRE_COMMIT").is_some() {
        let stores = stores();
        hidden.is_unknown = stores.is_empty();
        let files = stores
            .iter()
            .flat_map(|store| [store.clone(), store.join("patches")])
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        patches.extend(files.map(|file| file.path()).filter(|file| is_live_patch(file)));
    }
    for patch in patches {
        let Ok(bytes) = fs::read(&patch) else {
            hidden.is_unknown = true;
            continue;
        };
        if bytes.is_empty() || is_foreign(repo, &bytes) {
            continue;
        }
        hidden.patches.push_str(&String::from_utf8_lossy(&bytes));
        let Ok(files) = patched_files(repo, bytes) else {
            hidden.is_unknown = true;
            continue;
        };
        for patched in files {
            // Git writes a UTF-16 page as a binary patch, in which no mention shows.
            hidden.is_unknown |= patched.is_binary && may_mention(&patched.path);
            let Some(path) = RepoPath::new(&patched.path) else { continue };
            if patched.is_deletion {
                hidden.deleted.insert(path.clone());
            }
            hidden.files.push(path);
        }
    }
    hidden
}

/// What a patch does to one file.
struct PatchedFile {
    path: String,
    is_binary: bool,
    is_deletion: bool,
}

fn patched_files(repo: &Repo, patch: Vec<u8>) -> Result<Vec<PatchedFile>> {
    let mut records = Git::new(&repo.root, &["apply", "--numstat", "--summary", "-z"]).input(patch).list()?;
    // The summary comes last, as lines such as ` delete mode 100644 a.png`.
    let summary = records.pop_if(|record| record.starts_with(' ')).unwrap_or_default();
    let deleted: HashSet<&str> =
        summary.lines().filter_map(|line| Some(line.strip_prefix(" delete mode ")?.split_once(' ')?.1)).collect();
    let patched = |record: &String| {
        let file = record.splitn(3, '\t').last().unwrap_or_default();
        PatchedFile { path: file.to_owned(), is_binary: record.starts_with("-\t"), is_deletion: deleted.contains(file) }
    };
    Ok(records.iter().map(patched).collect())
}

/// Whether `patch` exists, and was not left behind by an earlier commit. Git writes the message file after this hook.
fn is_of_this_commit(repo: &Repo, patch: &Path) -> bool {
    let time = |file: &Path| file.metadata().and_then(|metadata| metadata.modified()).ok();
    // A time in the future is from another clock, and says nothing.
    let last_commit = time(&repo.git_dir.join("COMMIT_EDITMSG")).filter(|last| last.elapsed().is_ok());
    time(patch).is_some_and(|written| last_commit.is_none_or(|last| last <= written))
}

/// The patch of lint-staged, unless its edits are back in the work tree. It stays on disk after lint-staged has ended.
fn lint_staged_patch(repo: &Repo) -> Option<PathBuf> {
    let patch = repo.git_dir.join("lint-staged_unstaged.patch");
    let are_edits_back = || -> Option<bool> {
        let bytes = fs::read(&patch).ok()?;
        // The patch has no context lines, so one that only deletes can always be reversed. Hence the second question.
        let reverse = ["apply", "--check", "--reverse", "--unidiff-zero"];
        Git::new(&repo.root, &reverse).input(bytes.clone()).bytes().ok()?;
        // Only a patch compares contents. Git's list of modified files also has those that were merely written again.
        let has_unstaged_edits = |patched: &PatchedFile| {
            let diff = repo.git(&["diff-files", "--patch", "--", &format!(":(literal){}", patched.path)]).bytes();
            diff.is_ok_and(|diff| !diff.is_empty())
        };
        Some(patched_files(repo, bytes).ok()?.iter().all(has_unstaged_edits))
    };
    (is_of_this_commit(repo, &patch) && are_edits_back() != Some(true)).then_some(patch)
}

/// Where lefthook may have patches for this work tree. All work trees share the folder.
///
/// The first patch holds the edits that it has hidden. The `-all` patch holds every unstaged edit, and is all that is
/// left of them if any job's change conflicts with the first. Newer versions add a linked work tree's name.
fn lefthook_patches(repo: &Repo) -> Vec<PathBuf> {
    let (folder, git_dir) = (repo.common_dir().join("info"), paths::from_os(&repo.git_dir));
    let endings = [".patch".to_owned(), format!(".{}.patch", paths::name(&git_dir))];
    let names = endings.iter().flat_map(|ending| ["", "-all"].map(|kind| format!("lefthook-unstaged{kind}{ending}")));
    names.map(|name| folder.join(paths::to_os(&name))).collect()
}

/// All repositories' patches share one folder. A patch is another's if this one has none of the blobs that it changes.
fn is_foreign(repo: &Repo, patch: &[u8]) -> bool {
    let patch = String::from_utf8_lossy(patch);
    let blobs = patch.lines().filter_map(|line| Some(line.strip_prefix("index ")?.split_once("..")?.0));
    let mut blobs = blobs
        .filter(|id| id.bytes().all(|digit| digit.is_ascii_hexdigit()) && id.contains(|digit| digit != '0'))
        .peekable();
    blobs.peek().is_some() && blobs.all(|id| repo.git(&["cat-file", "-e", id]).bytes().is_err())
}

/// The cache folders of pre-commit and prek that exist.
fn stores() -> Vec<PathBuf> {
    let folder = |name: &str| variable(name).map(PathBuf::from);
    let caches =
        [folder("XDG_CACHE_HOME"), std::env::home_dir().map(|home| home.join(".cache")), folder("LOCALAPPDATA")];
    let usual = caches.into_iter().flatten().flat_map(|cache| [cache.join("pre-commit"), cache.join("prek")]);
    usual.chain(folder("PRE_COMMIT_HOME")).chain(folder("PREK_HOME")).filter(|store| store.is_dir()).collect()
}

/// Patches are called `patch<time>-<pid>` and `<time>-<pid>.patch`, and are never deleted.
fn is_live_patch(file: &Path) -> bool {
    let name = paths::from_os(file);
    let name = paths::name(&name);
    let process = name
        .strip_prefix("patch")
        .or(name.strip_suffix(".patch"))
        .and_then(|rest| rest.rsplit_once('-')?.1.parse::<u32>().ok());
    let age = || file.metadata().and_then(|metadata| metadata.modified()).ok().and_then(|time| time.elapsed().ok());
    process.is_some_and(|process| age().is_none_or(|age| age < LONGEST_HOOK_RUN) && is_running(process))
}

/// Taking a finished run's patch for a live one only makes the hook more careful. So where not even this process can be
/// seen, as in some sandboxes, every process counts as running.
fn is_running(process: u32) -> bool {
    let Ok(mut system) = System::new() else { return true };
    let [own, other] = [std::process::id(), process].map(Pid::from_u32);
    let only = if own == other { &[own][..] } else { &[own, other] };
    system.refresh_processes_specifics(ProcessesToUpdate::Some(only), true, ProcessRefreshKind::nothing());
    system.process(own).is_none() || system.process(other).is_some()
}
