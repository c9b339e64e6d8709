//! Puts the hook script in place, and takes it away again.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::disk::{self, Durability};
use crate::base::{Error, IoContext, Result, paths};
use crate::git::Repo;

const SCRIPT: &str = include_str!("../../hooks/pre-commit");
const MARK: &str = "# Installed by `image-namer install`";
/// Where a hook that was there first is kept. The script runs it.
const EARLIER: &str = "pre-commit.before-image-namer";
/// The Git setting from which the script learns where the binary is. It stays out of the script, which may be shared.
const BINARY_SETTING: &str = "image-namer.path";

fn is_ours(hook: &Path) -> bool {
    fs::read(hook).is_ok_and(|script| String::from_utf8_lossy(&script).contains(MARK))
}

/// Whether a commit runs image-namer, through this script or through a hook manager.
pub(crate) fn is_installed(repo: &Repo) -> Result<bool> {
    let folder = repo.hooks_folder()?;
    let mentions =
        |file: PathBuf| fs::read(file).is_ok_and(|text| String::from_utf8_lossy(&text).contains("image-namer"));
    let managers = [".pre-commit-config.yaml", "prek.toml", "lefthook.yml", ".lefthook.yml", ".husky/pre-commit"];
    let hook = folder.join("pre-commit");
    Ok(is_executable(&hook)
        && [hook, folder.join("pre-commit.legacy")]
            .into_iter()
            .chain(managers.map(|name| repo.root.join(name)))
            .any(mentions))
}

/// Returns the hook's path, and whether an earlier hook runs before it.
pub(crate) fn install(repo: &Repo) -> Result<(PathBuf, bool)> {
    let folder = repo.hooks_folder()?;
    fs::create_dir_all(&folder).doing("create", &folder)?;
    let (hook, earlier) = (folder.join("pre-commit"), folder.join(EARLIER));
    if disk::exists(&hook) && !is_ours(&hook) {
        // A hook manager that installs itself again writes the same script over ours.
        if fs::read(&earlier).is_ok_and(|kept| fs::read(&hook).is_ok_and(|found| found == kept)) {
            fs::remove_file(&earlier).doing("delete", &earlier)?;
        }
        disk::rename(&hook, &earlier).map_err(|_| {
            Error::new(format!("there are two other hooks, {} and {EARLIER}", hook.display()))
                .hint("join them into one, and install again")
        })?;
    }
    // A checkout on Windows may have given the script line ends that no shell takes.
    disk::write(&hook, SCRIPT.replace('\r', "").as_bytes(), Durability::Synced)?;
    #[cfg(unix)]
    fs::set_permissions(&hook, std::os::unix::fs::PermissionsExt::from_mode(0o755)).doing("make executable", &hook)?;
    if let Ok(binary) = std::env::current_exe() {
        repo.git(&["config", "--local", BINARY_SETTING, &paths::from_os_str(&binary)]).bytes()?;
    }
    Ok((hook, disk::exists(&earlier)))
}

/// Returns whether there was a hook to remove.
pub(crate) fn uninstall(repo: &Repo) -> Result<bool> {
    let folder = repo.hooks_folder()?;
    // `pre-commit install` moves the hook that it finds to the second name.
    let Some(hook) =
        ["pre-commit", "pre-commit.legacy"].map(|name| folder.join(name)).into_iter().find(|hook| is_ours(hook))
    else {
        return Ok(false);
    };
    let earlier = folder.join(EARLIER);
    if disk::exists(&earlier) {
        fs::rename(&earlier, &hook).doing("restore", &hook)
    } else {
        fs::remove_file(&hook).doing("delete", &hook)
    }?;
    // It fails only where the setting is not there.
    let _ = repo.git(&["config", "--local", "--unset", BINARY_SETTING]).bytes();
    Ok(true)
}

fn is_executable(file: &Path) -> bool {
    #[cfg(unix)]
    return file
        .metadata()
        .is_ok_and(|metadata| std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 != 0);
    #[cfg(not(unix))]
    file.is_file()
}
