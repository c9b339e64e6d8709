//! A result as workflow commands and as Markdown. Names and model text come from strangers, and stay text.

use super::Report;
use crate::base::{count, paths, shell};
use crate::plan::manifest::{Image, Status};

pub(super) const SUMMARY_BYTES: usize = 1_000_000;
/// GitHub shows no more of one level for a step.
pub(super) const MOST_ANNOTATIONS: usize = 10;

/// The command that does locally what is left to do.
fn remedy(report: &Report) -> String {
    let mut arguments: Vec<String> = vec!["sync".to_owned()];
    match &report.base {
        None => arguments.push("--all".to_owned()),
        Some(base) if base.starts_with('-') => arguments.push(format!("--since={base}")),
        Some(base) => arguments.extend(["--since".to_owned(), base.clone()]),
    }
    arguments.extend(report.arguments.iter().cloned());
    if !report.run.manifest.alt_texts.is_empty() && !report.arguments.iter().any(|flag| flag == "--alt") {
        arguments.push("--alt".to_owned());
    }
    shell::command(arguments)
}

/// The message of a workflow command.
pub(super) fn data(text: &str) -> String {
    paths::printable(text).chars().take(2000).collect::<String>().replace('%', "%25")
}

/// The value of one of its properties.
pub(super) fn property(text: &str) -> String {
    let escaped =
        text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A").replace(':', "%3A").replace(',', "%2C");
    paths::printable(&escaped)
}

pub(super) fn annotations(report: &Report) -> Vec<String> {
    let manifest = &report.run.manifest;
    let stale = manifest.mended().map(|link| {
        let message = format!("The image is now {}. Run: {}", link.new, remedy(report));
        format!("::error file={},line={},title=Stale link::{}", property(&link.file), link.line, data(&message))
    });
    let undescribed = manifest.alt_texts.iter().map(|alt| {
        let message = format!("It could be: {} Run: {}", alt.new, remedy(report));
        format!("::error file={},line={},title=Image needs alt text::{}", property(&alt.file), alt.line, data(&message))
    });
    let command = |level: &str, title: &str, image: &Image, message: String| {
        format!("::{level} file={},title={title}::{}", property(&image.path), data(&message))
    };
    let rename = |image: &Image| {
        let message = format!(
            "Rename it to {} ({}). Run: {}",
            image.destination().unwrap_or_default(),
            image.reason,
            remedy(report)
        );
        command("error", "Image needs a name", image, message)
    };
    let renames = manifest.with_status(Status::Renamed).map(rename);
    let failures = manifest
        .with_status(Status::Failed)
        .map(|image| command("error", "Image could not be named", image, image.reason.clone()));
    let holds = manifest
        .with_status(Status::Held)
        .map(|image| command("notice", "Image keeps its name", image, image.reason.clone()));
    let mut errors: Vec<String> = Vec::new();
    // What a run has already done is no error, so only a dry run reports its changes.
    if manifest.dry_run {
        errors.extend(renames.chain(stale).chain(undescribed).take(MOST_ANNOTATIONS));
    }
    errors.extend(failures.take(MOST_ANNOTATIONS - errors.len()));
    let fallback = report.fallback.iter().map(|why| format!("::warning title=Checked instead of fixed::{}", data(why)));
    fallback.chain(errors).chain(holds.take(MOST_ANNOTATIONS)).collect()
}

/// A code span, in which GitHub reads no markup, mention or issue number.
pub(super) fn code(text: &str) -> String {
    let text = paths::printable(text).replace('|', "\\|");
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    if longest_run == 0 && !text.starts_with(' ') { format!("`{text}`") } else { format!("{fence} {text} {fence}") }
}

/// The result in at most `limit` bytes.
pub(super) fn summary(report: &Report, limit: usize) -> String {
    let (manifest, mut text) = (&report.run.manifest, "## image-namer\n\n".to_owned());
    let work = [
        (manifest.totals.renamed, "image", "rename"),
        (manifest.mended().count(), "stale link", "mend"),
        (manifest.alt_texts.len(), "alt text", "add"),
    ];
    let work = work.iter().filter(|(number, ..)| *number > 0).map(|(number, what, verb)| (count(*number, what), verb));
    let (done, left): (Vec<String>, Vec<String>) = work
        .map(|(what, verb)| (format!("{}ed {what}", verb.trim_end_matches('e')), format!("{what} to {verb}")))
        .unzip();
    let mut done = done.join(" and ");
    if let Some(first_letter) = done.get_mut(..1) {
        first_letter.make_ascii_uppercase();
    }
    if let Some(why) = &report.fallback {
        text.push_str(&format!("Checked instead of fixed: {}\n\n", code(why)));
    }
    text.push_str(&match &report.pushed {
        Some(commit) => format!("{done} in {commit}. Pull before you push again.\n"),
        None if report.has_work_left() => format!(
            "{}. Run this on your branch, then commit and push:\n\n    {}\n",
            left.join(", and "),
            paths::printable(&remedy(report))
        ),
        None => "No image needs renaming.\n".to_owned(),
    });
    if let Some(base) = &report.base
        && report.has_work_left()
        && manifest.mended().next().is_some()
    {
        text.push_str(&format!(
            "\nMerge {} into the branch first, freshly fetched, so that it has both the link and the rename.\n",
            code(base)
        ));
    }
    let links = manifest.links_by_image();
    let tables = [
        (Status::Renamed, "Old name | New name | Links"),
        (Status::Failed, "Failed | Reason"),
        (Status::Held, "Held | Reason"),
    ];
    let row = |image: &Image| match image.destination() {
        Some(new) => {
            format!("{} | {} | {}", code(&image.path), code(&new), links.get(image.path.as_str()).map_or(0, Vec::len))
        }
        None => format!("{} | {}", code(&image.path), code(&image.reason)),
    };
    let stale = manifest.mended().map(|link| {
        format!("{} | {} | {}", code(&format!("{}:{}", link.file, link.line)), code(&link.old), code(&link.new))
    });
    let tables = tables.map(|(status, heading)| (heading, manifest.with_status(status).map(row).collect::<Vec<_>>()));
    let alt_texts = manifest
        .alt_texts
        .iter()
        .map(|alt| format!("{} | {}", code(&format!("{}:{}", alt.file, alt.line)), code(&alt.new)));
    let edits = [("Page | Stale link | New link", stale.collect()), ("Page | Alt text", alt_texts.collect())];
    with_tables(text, tables.into_iter().chain(edits), limit)
}

/// `text`, and as many rows of the `tables` as fit into `limit` bytes. Each table is a heading with its rows.
pub(super) fn with_tables<'t>(
    mut text: String,
    tables: impl IntoIterator<Item = (&'t str, Vec<String>)>,
    limit: usize,
) -> String {
    let mut left_out = 0;
    for (heading, rows) in tables {
        let mut head = format!("\n| {heading} |\n{}|\n", "|---".repeat(heading.split('|').count()));
        for row in rows {
            // The heading goes with the first row, so that a table without rows has none.
            let row = format!("{}| {row} |\n", std::mem::take(&mut head));
            if left_out > 0 || text.len() + row.len() + 200 > limit {
                left_out += 1;
            } else {
                text.push_str(&row);
            }
        }
    }
    if left_out > 0 {
        text.push_str(&format!("\nThe job's log lists {left_out} more.\n"));
    }
    text
}
