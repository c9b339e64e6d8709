//! Results for people and for programs.

use std::collections::BTreeMap;
use std::io::Write as _;

use console::{Style, measure_text_width, style};
use indicatif::HumanBytes;
use serde::Serialize;

use super::{Invocation, Outcome, terminal_layout};
use crate::base::{Error, STORE, count, paths};
use crate::cache;
use crate::manifest::{AltText, Image, Link, Manifest, Removed, Status};
use crate::workflow::Finished;

/// One long path must not push every other line's second column off the screen.
const WIDEST_COLUMN: usize = 64;

/// Prints a line to stdout. A closed pipe is no error.
pub(super) fn line(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout().lock(), "{text}");
}

pub(super) fn json(value: &impl Serialize) {
    line(serde_json::to_string_pretty(value).unwrap_or_default());
}

pub(super) fn error(error: &Error) {
    tracing::error!("{}", error.one_line());
}

/// Rows of cells as lines whose columns align.
pub(super) fn table(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| measure_text_width(cell))
            .filter(|width| *width <= WIDEST_COLUMN)
            .max()
    };
    let widths: Vec<usize> =
        (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(|column| width(column).unwrap_or(0)).collect();
    let pad =
        |(cell, width): (&String, &usize)| console::pad_str(cell, *width, console::Alignment::Left, None).into_owned();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned())
        .collect()
}

pub(super) fn print_table(rows: &[Vec<String>]) {
    if !rows.is_empty() {
        line(table(rows).join("\n"));
    }
}

/// One row for each image that is `shown`.
pub(super) fn rows(manifest: &Manifest, shown: impl Fn(&Image) -> bool) -> Vec<Vec<String>> {
    let row = |image: &Image| {
        let word = if manifest.dry_run && image.status == Status::Renamed { "rename" } else { image.status.word() };
        let tone = match image.status {
            Status::Renamed => Style::new().green(),
            Status::Kept => Style::new().dim(),
            Status::Held => Style::new().yellow(),
            Status::Failed => Style::new().red(),
        };
        let result = match image.destination() {
            Some(new) => {
                let caveat =
                    image.caveat().map(|caveat| style(format!("  ({})", paths::printable(caveat))).dim().to_string());
                format!("→ {}{}", style(paths::printable(&new)).bold(), caveat.unwrap_or_default())
            }
            None => paths::printable(&image.reason),
        };
        vec![tone.apply_to(word).to_string(), paths::printable(&image.path), result]
    };
    manifest.rows().filter(|image| shown(image)).map(row).collect()
}

/// One row for each stale link.
pub(super) fn mended_rows(manifest: &Manifest) -> Vec<Vec<String>> {
    let word = style(if manifest.dry_run { "mend" } else { "mended" }).green().to_string();
    let row = |link: &Link| {
        let change = format!("{} → {}", paths::printable(&link.old), style(paths::printable(&link.new)).bold());
        vec![word.clone(), paths::printable(&format!("{}:{}", link.file, link.line)), change]
    };
    manifest.mended().map(row).collect()
}

/// One row for each alt text.
pub(super) fn alt_rows(manifest: &Manifest) -> Vec<Vec<String>> {
    let row = |alt: &AltText| {
        let text = style(paths::printable(alt.shown())).bold().to_string();
        vec![
            style("alt").green().to_string(),
            paths::printable(&format!("{}:{}", alt.file, alt.line)),
            format!("→ {text}"),
        ]
    };
    manifest.alt_texts.iter().map(row).collect()
}

/// One row for each other link that changes.
pub(super) fn link_rows(manifest: &Manifest) -> Vec<Vec<String>> {
    let row = |link: &Link| {
        [format!("{}:{}", link.file, link.line), link.old.clone(), format!("→ {}", link.new)]
            .map(|cell| paths::printable(&cell))
            .to_vec()
    };
    manifest.links.iter().filter(|link| !link.mended).map(row).collect()
}

/// One row for each image that is removed, or comes back.
pub(super) fn removal_rows(manifest: &Manifest) -> Vec<Vec<String>> {
    let word = |to_do: &str, done: &str| style(if manifest.dry_run { to_do } else { done }).green().to_string();
    let removed = |image: &Removed| {
        let (path, size) = (paths::printable(&image.path), HumanBytes(image.bytes).to_string());
        match &image.into {
            Some(copy) => {
                vec![word("merge", "merged"), path, format!("{size}  → {}", style(paths::printable(copy)).bold())]
            }
            None => vec![word("remove", "removed"), path, size],
        }
    };
    let restored = |image: &Removed| vec![word("restore", "restored"), paths::printable(&image.path)];
    manifest.removed.iter().map(removed).chain(manifest.restored.iter().map(restored)).collect()
}

pub(super) fn summary(manifest: &Manifest) -> String {
    let totals = &manifest.totals;
    if manifest.rows().next().is_none() && !manifest.has_changes() {
        return "No images to name.".to_owned();
    }
    let (renamed, updated) = if manifest.dry_run { ("to rename", "to update") } else { ("renamed", "updated") };
    let counts =
        [(totals.kept, "kept"), (manifest.with_status(Status::Held).count(), "held"), (totals.failed, "failed")];
    let names_images = !manifest.images.is_empty() && manifest.removed.is_empty();
    let mut parts = Vec::new();
    if names_images {
        parts.push(format!("{} {renamed}", totals.renamed));
    }
    for (images, to_do, done) in
        [(&manifest.removed, "to remove", "removed"), (&manifest.restored, "to restore", "restored")]
    {
        let verb = if manifest.dry_run { to_do } else { done };
        if !images.is_empty() {
            parts.push(format!("{} {verb}", count(images.len(), "image")));
        }
    }
    let files = manifest.files.iter().filter(|file| file.status == Status::Renamed).count();
    if files > 0 {
        let noun = if manifest.images.is_empty() { "file" } else { "other file" };
        let verb = if manifest.dry_run { "to move" } else { "moved" };
        parts.push(format!("{} {verb}", count(files, noun)));
    }
    for (number, noun) in [(manifest.links.len(), "link"), (manifest.alt_texts.len(), "alt text")] {
        if number > 0 {
            parts.push(format!("{} {updated}", count(number, noun)));
        }
    }
    parts.extend(counts.iter().filter(|(number, _)| *number > 0).map(|(number, what)| format!("{number} {what}")));
    let costs = format!(
        "{}, {} from the cache, {:.1} s",
        count(totals.model_calls as usize, "model call"),
        totals.cache_hits,
        totals.duration_ms as f64 / 1000.0
    );
    format!("{} {}", parts.join(", "), style(format!("({costs})")).dim())
}

/// Prints a manifest, with `next` as the step to take if it has changes.
pub(super) fn manifest(invocation: &Invocation, manifest: &Manifest, stopped: Option<&Error>, next: &str) {
    if invocation.global.json {
        return json(manifest);
    }
    // The error that stopped the batch is printed once, not for each image.
    let stopped = stopped.map(ToString::to_string);
    let is_shown = |image: &Image| {
        Some(&image.reason) != stopped.as_ref() && (!invocation.global.quiet || image.status == Status::Failed)
    };
    // The layout for a terminal sums up what repeats. A pipe, --verbose and --quiet get plain rows instead.
    let wants_rows = invocation.global.verbose > 0 || invocation.global.quiet;
    let width = if wants_rows { None } else { terminal_width() };
    if !invocation.global.quiet {
        print_table(&removal_rows(manifest));
    }
    if let Some(width) = width {
        terminal_layout::lines(manifest, width, is_shown).iter().for_each(line);
    } else {
        print_table(&rows(manifest, is_shown));
        if !invocation.global.quiet {
            print_table(&[mended_rows(manifest), alt_rows(manifest)].concat());
        }
    }
    if invocation.global.verbose > 0 {
        print_table(&link_rows(manifest));
    }
    if width.is_none() {
        log_remedies(manifest);
    }
    if !invocation.global.quiet {
        let last = if manifest.has_changes() && !next.is_empty() {
            format!("{}. {next}", summary(manifest))
        } else {
            summary(manifest)
        };
        line(width.map(|width| terminal_layout::wrapped(&last, width).join("\n")).unwrap_or(last));
    }
}

/// `None` if stdout is no terminal.
fn terminal_width() -> Option<usize> {
    console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns))
}

/// A terminal shows each remedy below its holds. A pipe gets one line for each image, so there they go to the log.
fn log_remedies(manifest: &Manifest) {
    let mut held_by_remedy: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for image in manifest.with_status(Status::Held) {
        if let Some(remedy) = &image.remedy {
            held_by_remedy.entry(remedy).or_default().push(&image.path);
        }
    }
    for (remedy, images) in held_by_remedy {
        let more = if images.len() > 1 { format!(" and {} more", images.len() - 1) } else { String::new() };
        tracing::info!("to rename {}{more}: {remedy}", images[0]);
    }
}

/// Prints a sentence that belongs to the summary. JSON stands alone on stdout, so beside it the sentence goes to the log.
pub(super) fn remark(invocation: &Invocation, sentence: &str) {
    if invocation.global.json {
        tracing::info!("{sentence}");
    } else if !invocation.global.quiet {
        let width = terminal_width().unwrap_or(usize::MAX);
        line(terminal_layout::wrapped(sentence, width).join("\n"));
    }
}

/// Prints a run and what there is to commit of the cache, and works out its exit code.
pub(super) fn finish(invocation: &Invocation, run: Finished, next: &str) -> Outcome {
    let workspace = run.workspace.clone();
    // The summary of a run that moves something says itself that this is staged.
    let has_only_recorded = !run.manifest.dry_run && !run.manifest.has_changes() && !run.manifest.images.is_empty();
    let outcome = finish_in_job(invocation, run, next);
    if invocation.global.quiet {
        return outcome;
    }
    if has_only_recorded && cache::has_staged_entries(&workspace).unwrap_or(false) {
        remark(invocation, &format!("Records in {STORE} are staged. Commit them before you pull."));
    }
    let unstaged: usize = cache::count_unstaged(&workspace).unwrap_or(0);
    if unstaged > 0 {
        remark(invocation, &invocation.how_to_commit_answers(&workspace, unstaged));
    }
    outcome
}

/// Prints a run and works out its exit code. It says nothing of the cache, since nobody commits from the checkout of a job.
pub(super) fn finish_in_job(invocation: &Invocation, mut run: Finished, next: &str) -> Outcome {
    // After a run on another repository, the saved manifest needs no root there, and the printed one does here.
    if invocation.global.json && invocation.is_elsewhere(&run.workspace) {
        run.manifest.root = Some(paths::from_os_str(&run.workspace.root));
    }
    manifest(invocation, &run.manifest, run.stopped.as_ref(), next);
    if let Some(cause) = &run.stopped {
        error(cause);
    }
    let exit_code = if run.stopped.is_some() { 2 } else { u8::from(run.manifest.totals.failed > 0) };
    Outcome { exit_code, manifest: Some(run.manifest) }
}
