//! The pre-commit hook that was there before ours. It has to run exactly as before, so it moves to a folder beside
//! `hooks`, where it keeps its name and where paths such as `../..` lead to the same place.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::disk::{self, Durability};
use crate::base::{Error, IoContext, Result, paths};
use crate::git::Repo;

const SUFFIX: &str = "before-image-namer";

/// The folder beside `hooks` in which the earlier hook is kept.
fn shelter(hooks: &Path) -> PathBuf {
    hooks.with_added_extension(SUFFIX)
}

/// Where the earlier hook is, if there is one. The first release kept it beside its own script.
pub(super) fn find(hooks: &Path) -> Option<PathBuf> {
    [shelter(hooks).join("pre-commit"), hooks.join(format!("pre-commit.{SUFFIX}"))]
        .into_iter()
        .find(|file| disk::exists(file))
}

/// Why `hook` might not run as before from another folder.
pub(super) fn obstacle(repo: &Repo, hooks: &Path, hook: &Path) -> Option<&'static str> {
    let neighbours: Vec<PathBuf> = fs::read_dir(hooks)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|file| file != hook && file.extension().is_none_or(|extension| extension != "sample"))
        .collect();
    let is_tracked = || {
        repo.git(&["--literal-pathspecs", "ls-files", "--error-unmatch", "--", &paths::from_os_str(hook)])
            .bytes()
            .is_ok()
    };
    let is_alias = |file: &PathBuf| {
        file.read_link().is_ok_and(|target| paths::absolute(hooks, &target) == paths::absolute(hooks, hook))
    };
    let searches = || fs::read(hook).is_ok_and(|script| String::from_utf8_lossy(&script).contains("find "));
    if hooks.is_symlink() || is_tracked() {
        Some("it is shared with others")
    } else if neighbours.iter().any(is_alias) {
        Some("other hooks are links to it")
    } else if (cfg!(not(unix)) && !neighbours.is_empty()) || (neighbours.iter().any(|file| file.is_dir()) && searches())
    {
        Some("it may need the files beside it")
    } else {
        None
    }
}

/// Moves `hook` out of the way.
pub(super) fn keep(hooks: &Path, hook: &Path) -> Result<()> {
    // A hook manager that installs itself again writes the same script over ours.
    if let Some(kept) = find(hooks).filter(|kept| kept != hook) {
        if fs::read(&kept).ok() != fs::read(hook).ok() {
            let problem = format!("there are two other hooks, {} and {}", hook.display(), kept.display());
            return Err(Error::new(problem).hint("join them into one, and install again"));
        }
        fs::remove_file(&kept).doing("delete", &kept)?;
    }
    let shelter = shelter(hooks);
    fs::create_dir_all(&shelter).doing("create", &shelter)?;
    // `core.hooksPath` may lie in the work tree.
    disk::write(&shelter.join(".gitignore"), b"*\n", Durability::Lazy)?;
    disk::rename(hook, &shelter.join("pre-commit"))
}

/// Puts the `earlier` hook back at `hook`, with any files that it has made beside itself.
pub(super) fn restore(hooks: &Path, earlier: &Path, hook: &Path) -> Result<()> {
    fs::rename(earlier, hook).doing("restore", hook)?;
    for entry in fs::read_dir(shelter(hooks)).into_iter().flatten().flatten() {
        if entry.path().is_symlink() || entry.file_name() == ".gitignore" {
            fs::remove_file(entry.path()).doing("delete", &entry.path())?;
        } else if !disk::exists(&hooks.join(entry.file_name())) {
            disk::rename(&entry.path(), &hooks.join(entry.file_name()))?;
        }
    }
    // It stays if anything is left in it.
    let _ = fs::remove_dir(shelter(hooks));
    Ok(())
}
