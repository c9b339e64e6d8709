//! Where Git looks for the user's own files.

use std::path::PathBuf;

/// The files with the user's settings, in Git's order. Some may be missing.
pub(super) fn settings_files() -> Vec<PathBuf> {
    if let Some(only) = path_in_variable("GIT_CONFIG_GLOBAL") {
        return vec![only];
    }
    let home = path_in_variable("HOME").or_else(std::env::home_dir);
    let usual = settings_folder(|| home.clone()).map(|folder| folder.join("git/config"));
    usual.into_iter().chain(home.map(|home| home.join(".gitconfig"))).collect()
}

/// The file with the user's ignore rules, unless `core.excludesFile` names another.
pub(super) fn usual_ignore_file() -> Option<PathBuf> {
    Some(settings_folder(std::env::home_dir)?.join("git/ignore"))
}

fn settings_folder(home: impl FnOnce() -> Option<PathBuf>) -> Option<PathBuf> {
    path_in_variable("XDG_CONFIG_HOME").or_else(|| Some(home()?.join(".config")))
}

fn path_in_variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}
