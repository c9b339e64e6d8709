//! Puts the hook script in place, and takes it away again.

use std::fs;
use std::path::{Path, PathBuf};

use super::existing_hook;
use super::presence::{calls_us, is_executable};
use crate::base::disk::{self, Durability};
use crate::base::{Error, IoContext, Result, paths, sha256};
use crate::git::Repo;

const SCRIPT: &str = include_str!("../../hooks/pre-commit");
const MARK: &str = "# Installed by `image-namer install`";
/// The SHA-256 of each script that an earlier release installed.
const RELEASED: [&str; 1] = ["cbf31d369a52809442fbefeb181f7ea4e198cc8408725d2c88962501a58c5d3a"];
/// The Git setting from which the script learns where the binary is. It stays out of the script, which may be shared.
const BINARY_SETTING: &str = "image-namer.path";

fn is_ours(hook: &Path) -> bool {
    fs::read(hook).is_ok_and(|script| String::from_utf8_lossy(&script).contains(MARK))
}

/// The script for this platform. A checkout on Windows may have given it line ends that no shell takes.
fn script() -> String {
    let script = SCRIPT.replace('\r', "");
    // There, pre-commit looks the interpreter up itself, and finds no /bin/sh.
    if cfg!(windows) { script.replacen("#!/bin/sh", "#!/usr/bin/env sh", 1) } else { script }
}

/// Whether a person has changed our script.
fn is_edited(hook: &Path) -> bool {
    fs::read(hook).is_ok_and(|found| found != script().as_bytes() && !RELEASED.contains(&sha256(&found).as_str()))
}

/// Where our script is. `pre-commit install` moves the hook that it finds to the second name.
fn find(hooks: &Path) -> Option<PathBuf> {
    ["pre-commit", "pre-commit.legacy"].map(|name| hooks.join(name)).into_iter().find(|hook| is_ours(hook))
}

/// What `install` has left in place.
pub(crate) struct Installed {
    pub(crate) hook: PathBuf,
    /// Whether an earlier hook runs before it.
    pub(crate) has_earlier: bool,
    /// Whether the script was left alone, because a person has changed it.
    pub(crate) is_edited: bool,
}

pub(crate) fn install(repo: &Repo) -> Result<Installed> {
    let hooks = repo.hooks_folder()?;
    fs::create_dir_all(&hooks).doing("create", &hooks)?;
    let hook = find(&hooks).unwrap_or_else(|| hooks.join("pre-commit"));
    let is_edited = is_ours(&hook) && is_edited(&hook);
    if !is_edited {
        // Somebody else's script in our place is moved aside. So is one that the first release has kept inside `hooks`.
        let to_move_aside = if disk::exists(&hook) && !is_ours(&hook) {
            Some(hook.clone())
        } else {
            existing_hook::find(&hooks).filter(|kept| kept.starts_with(&hooks))
        };
        if let Some(other) = to_move_aside {
            if let Some(obstacle) = existing_hook::obstacle(repo, &hooks, &other) {
                if other == hook && is_executable(&hook) && calls_us(&hook) {
                    return Ok(Installed { hook, has_earlier: false, is_edited: true });
                }
                let problem = format!("{} cannot be moved aside safely, because {obstacle}", other.display());
                // As the last line, the call would replace the exit code of the script's own check.
                let step = "have it call image-namer instead, in a shell script with `image-namer hook || exit` as its second line";
                return Err(Error::new(problem).hint(step));
            }
            existing_hook::keep(&hooks, &other)?;
        }
        disk::write(&hook, script().as_bytes(), Durability::Synced)?;
    }
    #[cfg(unix)]
    fs::set_permissions(&hook, std::os::unix::fs::PermissionsExt::from_mode(0o755)).doing("make executable", &hook)?;
    if let Ok(binary) = std::env::current_exe() {
        repo.git(&["config", "--local", BINARY_SETTING, &paths::from_os_str(&binary)]).bytes()?;
    }
    Ok(Installed { hook, has_earlier: existing_hook::find(&hooks).is_some(), is_edited })
}

/// Returns whether there was a hook to remove.
pub(crate) fn uninstall(repo: &Repo) -> Result<bool> {
    let hooks = repo.hooks_folder()?;
    let Some(hook) = find(&hooks) else { return Ok(false) };
    if is_edited(&hook) {
        let put_back = existing_hook::find(&hooks)
            .map(|earlier| format!(", and put back those of your earlier hook, which is now {}", earlier.display()));
        return Err(Error::new(format!("{} has changes of your own, which would be lost", hook.display()))
            .hint(format!("take image-namer's lines out of it yourself{}", put_back.unwrap_or_default())));
    }
    match existing_hook::find(&hooks) {
        Some(earlier) => existing_hook::restore(&hooks, &earlier, &hook)?,
        None => fs::remove_file(&hook).doing("delete", &hook)?,
    }
    // It fails only where the setting is not there.
    let _ = repo.git(&["config", "--local", "--unset", BINARY_SETTING]).bytes();
    Ok(true)
}
