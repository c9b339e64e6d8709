//! `doctor`.

use console::style;
use serde::Serialize;

use super::progress::{self, Progress};
use super::{Context, Outcome, output};
use crate::base::{Error, Result, count, disk, paths};
use crate::cache::{Cache, Unshared};
use crate::config::{FILE_NAME, Settings};
use crate::hook::Presence;
use crate::pipeline::Diagnosis;
use crate::workspace::Workspace;
use crate::{git, hook, picture, pipeline, plan};

#[derive(Serialize)]
struct Finding {
    check: &'static str,
    /// `ok`; `note` where something optional is missing or weak; `problem` where runs will fail.
    status: &'static str,
    message: String,
}

fn finding(check: &'static str, on_error: &'static str, result: Result<String>) -> Finding {
    match result {
        Ok(message) => Finding { check, status: "ok", message },
        Err(error) => Finding { check, status: on_error, message: error.one_line() },
    }
}

pub(super) fn run(context: &Context) -> Result<Outcome> {
    let found = Workspace::around(&context.cwd);
    let workspace = found.clone().unwrap_or_else(|_| Workspace::plain(&context.cwd, Vec::new()));
    let settings = context.settings(&workspace);
    let source = if workspace.home.join(FILE_NAME).exists() {
        format!("{FILE_NAME} is valid")
    } else {
        format!("defaults; there is no {FILE_NAME}")
    };
    let findings = [
        finding("Git", "problem", found.and_then(|_| git::version(&context.cwd))),
        finding("Hook", "note", hook_state(&workspace)),
        finding("Configuration", "problem", settings.as_ref().map(|_| source).map_err(Clone::clone)),
        match &settings {
            Ok(settings) => match diagnose(context, settings)? {
                Ok(found) => finding("Provider", "note", found.warning.map_or(Ok(found.message), Err)),
                Err(error) => finding("Provider", "problem", Err(error)),
            },
            Err(_) => {
                finding("Provider", "note", Err(Error::new("not checked").hint("correct the configuration first")))
            }
        },
        finding("Tesseract", "note", tesseract_state()),
        match cache_state(&workspace) {
            Ok(message) => finding("Cache", "note", sharing_state(&workspace).map(|()| message)),
            Err(error) => finding("Cache", "problem", Err(error)),
        },
    ];
    if context.global.json {
        output::json(&findings);
    } else {
        let row = |finding: &Finding| {
            let status = match finding.status {
                "ok" => style(finding.status).green(),
                "note" => style(finding.status).yellow(),
                _ => style(finding.status).red(),
            };
            vec![status.to_string(), finding.check.to_owned(), paths::printable(&finding.message)]
        };
        output::print_table(&findings.iter().map(row).collect::<Vec<_>>());
    }
    Ok(Outcome::code(u8::from(findings.iter().any(|finding| finding.status == "problem"))))
}

/// Asks the provider, and shows meanwhile that it is being waited for.
fn diagnose(context: &Context, settings: &Settings) -> Result<Result<Diagnosis>> {
    let waiting = |task: &str| Progress::waiting(task, progress::is_drawn(context));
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
