//! Whether a commit runs image-namer.

use std::fs;
use std::path::Path;

use crate::base::Result;
use crate::config::FILE_NAME;
use crate::git::Repo;

const MANAGERS: [&str; 5] =
    [".pre-commit-config.yaml", "prek.toml", "lefthook.yml", ".lefthook.yml", ".husky/pre-commit"];

pub(crate) enum Presence {
    /// Through a script, a hook manager, or Git's setting `hook.NAME.command`.
    Installed,
    /// That setting has it, but this Git is too old to run hooks from its settings.
    IgnoredByGit,
    Missing,
}

pub(crate) fn presence(repo: &Repo) -> Result<Presence> {
    let folder = repo.hooks_folder()?;
    let hook = folder.join("pre-commit");
    let mut files =
        [hook.clone(), folder.join("pre-commit.legacy")].into_iter().chain(MANAGERS.map(|name| repo.root.join(name)));
    if is_executable(&hook) && files.any(|file| calls_us(&file)) {
        return Ok(Presence::Installed);
    }
    let settings =
        repo.git(&["config", "-z", "--get-regexp", r"^hook\..*\.command$", "image-namer"]).list().unwrap_or_default();
    let names: Vec<&str> = settings
        .iter()
        .filter_map(|setting| setting.split_once('\n')?.0.strip_prefix("hook.")?.strip_suffix(".command"))
        .collect();
    if names.is_empty() {
        return Ok(Presence::Missing);
    }
    // Git itself knows which of them are for this event, and are not switched off.
    Ok(match repo.git(&["hook", "list", "-z", "pre-commit"]).ask() {
        Ok(Some(listed))
            if listed.split(|byte| *byte == 0).any(|hook| names.iter().any(|name| name.as_bytes() == hook)) =>
        {
            Presence::Installed
        }
        Ok(_) => Presence::Missing,
        Err(_) => Presence::IgnoredByGit,
    })
}

/// Whether a script, or a hook manager's settings, name this program outside a comment.
pub(super) fn calls_us(file: &Path) -> bool {
    let is_call = |line: &str| {
        let mut code = line.split_whitespace().take_while(|word| !word.starts_with('#'));
        code.any(|word| word.replace(FILE_NAME, "").contains("image-namer"))
    };
    fs::read(file).is_ok_and(|text| String::from_utf8_lossy(&text).lines().any(is_call))
}

pub(super) fn is_executable(file: &Path) -> bool {
    #[cfg(unix)]
    return file
        .metadata()
        .is_ok_and(|metadata| std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 != 0);
    #[cfg(not(unix))]
    file.is_file()
}
