//! `doctor`.

use console::style;
use serde::Serialize;

use super::progress::{self, Progress};
use super::{Invocation, Outcome, output};
use crate::base::{Error, Result, count, disk, paths};
use crate::cache::{Cache, Unshared};
use crate::config::{FILE_NAME, Settings};
use crate::hook::Presence;
use crate::pipeline::Diagnosis;
use crate::workspace::Workspace;
use crate::{git, hook, picture, pipeline, plan};

#[derive(Serialize)]
struct CheckResult {
    check: &'static str,
    /// `ok`; `note` where something optional is missing or weak; `problem` where runs will fail.
    status: &'static str,
    message: String,
}

/// The row for one `check`. An error gets the status `on_error`.
fn check_result(check: &'static str, on_error: &'static str, result: Result<String>) -> CheckResult {
    match result {
        Ok(message) => CheckResult { check, status: "ok", message },
        Err(error) => CheckResult { check, status: on_error, message: error.one_line() },
    }
}

pub(super) fn run(invocation: &Invocation) -> Result<Outcome> {
    let found = Workspace::around(&invocation.cwd);
    let workspace = found.clone().unwrap_or_else(|_| Workspace::plain(&invocation.cwd, Vec::new()));
    let settings = invocation.settings(&workspace);
    let source = if workspace.home.join(FILE_NAME).exists() {
        format!("{FILE_NAME} is valid")
    } else {
        format!("defaults; there is no {FILE_NAME}")
    };
    let results = [
        check_result("Git", "problem", found.and_then(|_| git::version(&invocation.cwd))),
        check_result("Hook", "note", hook_state(&workspace)),
        check_result("Configuration", "problem", settings.as_ref().map(|_| source).map_err(Clone::clone)),
        match &settings {
            Ok(settings) => match diagnose(invocation, settings)? {
                Ok(found) => check_result("Provider", "note", found.warning.map_or(Ok(found.message), Err)),
                Err(error) => check_result("Provider", "problem", Err(error)),
            },
            Err(_) => {
                check_result("Provider", "note", Err(Error::new("not checked").hint("correct the configuration first")))
            }
        },
        check_result("Tesseract", "note", tesseract_state()),
        match cache_state(&workspace) {
            Ok(message) => check_result("Cache", "note", sharing_state(&workspace).map(|()| message)),
            Err(error) => check_result("Cache", "problem", Err(error)),
        },
    ];
    if invocation.global.json {
        output::json(&results);
    } else {
        let row = |result: &CheckResult| {
            let status = match result.status {
                "ok" => style(result.status).green(),
                "note" => style(result.status).yellow(),
                _ => style(result.status).red(),
            };
            vec![status.to_string(), result.check.to_owned(), paths::printable(&result.message)]
        };
        output::print_table(&results.iter().map(row).collect::<Vec<_>>());
    }
    Ok(Outcome::code(u8::from(results.iter().any(|result| result.status == "problem"))))
}

/// Asks the provider, and shows meanwhile that it is being waited for.
fn diagnose(invocation: &Invocation, settings: &Settings) -> Result<Result<Diagnosis>> {
    let waiting = |task: &str| Progress::waiting(task, progress::is_drawn(invocation));
    Ok(pipeline::runtime()?.block_on(pipeline::diagnose(settings, waiting)))
}

fn hook_state(workspace: &Workspace) -> Result<String> {
    let repo = workspace
        .repo
        .as_ref()
        .ok_or_else(|| Error::new("this is not a Git repository").hint("`file` and `folder` work here"))?;
    match hook::presence(repo)? {
        Presence::Installed => Ok("installed".to_owned()),
        Presence::IgnoredByGit => Err(Error::new("it is set by hook.NAME.command, which needs Git 2.54")
            .hint("upgrade Git, or run `image-namer install`")),
        Presence::Missing => Err(Error::new("not installed").hint("run `image-namer install`")),
    }
}

fn tesseract_state() -> Result<String> {
    let version = picture::tesseract_version().ok_or_else(|| {
        Error::new("not on PATH, so the builtin namer reads no text in pictures")
            .hint("install tesseract-ocr (Debian) or tesseract (Homebrew)")
    })?;
    picture::try_tesseract().map_err(|cause| {
        Error::new(format!("{version} cannot read a picture ({cause}), so the builtin namer reads no text"))
            .hint("install its English data (tesseract-ocr-eng on Debian), or correct TESSDATA_PREFIX")
    })?;
    Ok(version)
}

fn cache_state(workspace: &Workspace) -> Result<String> {
    let cache = Cache::open_alone(workspace)?;
    let folders = ["cache/analysis", "cache/names"].map(|below| workspace.store().join(below));
    let mut nearest = folders.iter().filter_map(|folder| folder.ancestors().find(|above| above.exists()));
    if let Some(blocked) = nearest.find(|folder| !(folder.is_dir() && disk::is_writable(folder))) {
        return Err(Error::new(format!("{} cannot be written, so every run would ask again", blocked.display()))
            .hint("make it a writable folder"));
    }
    if plan::is_interrupted(workspace) {
        return Err(Error::new("a run was cut short")
            .hint("run `image-namer sync` to finish it, or outside Git the same command again"));
    }
    let entries = cache.list();
    match entries.iter().filter(|stored| cache.problem(stored).is_some()).count() {
        0 => Ok(count(entries.len(), "entry file")),
        invalid => Err(Error::new(format!("{} invalid", count(invalid, "entry file")))
            .hint("`image-namer cache verify` lists them, and says how to remove them")),
    }
}

fn sharing_state(workspace: &Workspace) -> Result<()> {
    match Cache::open_alone(workspace)?.unshared()? {
        None => Ok(()),
        Some(Unshared::OptedOut(rule)) => Err(Error::new(format!(
            "the ignore rule {rule} keeps the answers out of Git, so teammates and CI ask again"
        ))
        .hint("to share them, take that rule out or make an exception to it, and run `git add :/.image_namer`")),
        Some(Unshared::Hidden(rule)) => {
            Err(Error::new(format!("no answer is in Git yet, and the ignore rule {rule} hides that"))
                .hint("`image-namer sync --all` stages those that are in use"))
        }
    }
}
