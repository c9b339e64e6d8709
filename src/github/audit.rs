//! The Action's `audit` mode: what a pull request has broken or left behind, beside the lines and files concerned.

use std::path::Path;

use super::checkout::Checkout;
use super::event::JobEvent;
use super::markup::{self, MOST_ANNOTATIONS, code, data, property};
use super::remote::Remote;
use super::{Inputs, append, comment};
use crate::base::{Result, paths};
use crate::config::{Flags, Settings};
use crate::workflow::{self, Audit, Finding, Scope};
use crate::workspace::Workspace;

/// The audit, and its workflow commands. Where the event gives nothing to compare with, as on a schedule, all is audited.
pub(crate) fn audit(
    folder: &Path,
    flags: &Flags,
    inputs: &Inputs,
    fail_on: &[Finding],
) -> Result<(Audit, Vec<String>)> {
    let (checkout, event) = (Checkout::around(folder)?, JobEvent::read()?);
    let workspace: &Workspace = &checkout.workspace;
    let since = match workspace.repo.as_deref().map(Remote::new) {
        Some(remote) => inputs.base(&event, &remote).map(|base| remote.common_history(&base, "HEAD")).transpose()?,
        None => None,
    };
    let scope = Scope { within: &[], since: since.as_deref() };
    let audit = workflow::audit(workspace, &Settings::load(flags, &workspace.home)?, &scope)?;
    append("GITHUB_STEP_SUMMARY", &summary(&audit, markup::SUMMARY_BYTES))?;
    let (dead, unused, copies) = (audit.broken.len(), audit.unused.len(), audit.duplicates.len());
    append("GITHUB_OUTPUT", &format!("dead={dead}\nunused={unused}\ncopies={copies}\n"))?;
    if inputs.comment
        && let Some(pull_request) = event.pull_request()
    {
        let body = summary(&audit, comment::MOST_BYTES);
        comment::publish(pull_request.number, "<!-- image-namer audit -->", &body, dead + unused + copies > 0);
    }
    let annotations = annotations(&audit, fail_on);
    Ok((audit, annotations))
}

/// What fails the job is an error, and the rest is a warning.
fn annotations(audit: &Audit, fail_on: &[Finding]) -> Vec<String> {
    let dead = audit.broken.iter().map(|dead| {
        let remark = dead.remark().unwrap_or_else(|| "there is no such file".to_owned());
        let place = format!("file={},line={},title=Dead link", property(&dead.file), dead.line);
        (Finding::Dead, place, format!("{}: {remark}", dead.link))
    });
    let unused = audit.unused.iter().map(|image| {
        let message = "Nothing in the repository reaches it. Link it, or run: image-namer tidy".to_owned();
        (Finding::Unused, format!("file={},title=Unused image", property(image)), message)
    });
    let copies = audit.duplicates.iter().flat_map(|set| {
        let message = format!("These are the same picture: {}. Run: image-namer tidy", set.join(", "));
        set.iter().map(move |image| {
            (Finding::Copies, format!("file={},title=Identical images", property(image)), message.clone())
        })
    });
    let (errors, warnings): (Vec<_>, Vec<_>) =
        dead.chain(unused).chain(copies).partition(|(kind, ..)| fail_on.contains(kind));
    let mut commands = Vec::new();
    for (level, found) in [("error", errors), ("warning", warnings)] {
        for (_, place, message) in found.into_iter().take(MOST_ANNOTATIONS) {
            commands.push(format!("::{level} {place}::{}", data(&message)));
        }
    }
    commands
}

/// The result in at most `limit` bytes.
fn summary(audit: &Audit, limit: usize) -> String {
    let text = format!("## image-namer audit\n\n{}\n", paths::printable(&audit.summary().join(" ")));
    let dead = audit.broken.iter().map(|dead| {
        let remark = dead.remark().map(|remark| code(&remark)).unwrap_or_default();
        format!("{} | {} | {remark}", code(&format!("{}:{}", dead.file, dead.line)), code(&dead.link))
    });
    let copies = audit.duplicates.iter().map(|set| set.iter().map(|image| code(image)).collect::<Vec<_>>().join(", "));
    let tables = [
        ("Page | Dead link | Remark", dead.collect()),
        ("Unused image", audit.unused.iter().map(|image| code(image)).collect()),
        ("Identical images", copies.collect()),
    ];
    markup::with_tables(text, tables, limit)
}
