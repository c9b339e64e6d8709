//! Dead links, unused images and identical copies. It changes nothing.

mod branch;
mod links;
mod result;
mod unlinked_images;

use std::collections::{HashMap, HashSet};

pub(crate) use result::{Audit, Finding};

use super::stale::{StaleSearch, baseline_and_cache};
use super::{Mode, RunRequest};
use crate::base::{RepoPath, Result, paths};
use crate::config::Settings;
use crate::plan::Mend;
use crate::refs::{Fault, Health};
use crate::workspace::{Selection, Snapshot, Workspace, copies};
use branch::MergeBase;
use links::Ailing;
use result::{Broken, Unjudged};
use unlinked_images::UnlinkedImages;

/// What an audit is about.
pub(crate) struct Scope<'a> {
    /// If there are any, only the pages and images at or below these paths.
    pub(crate) within: &'a [RepoPath],
    /// Only what has been caused since the merge base with this revision.
    pub(crate) since: Option<&'a str>,
}

pub(crate) fn audit(workspace: &Workspace, settings: &Settings, scope: &Scope<'_>) -> Result<Audit> {
    let base = match scope.since {
        Some(revision) => Some(MergeBase::of(workspace, revision)?),
        None => None,
    };
    let (workspace, drafts) = &workspace.with_drafts()?;
    let snapshot = Snapshot::take(workspace)?.for_preview();
    let is_meant = |path: &str| paths::is_within_any(path, scope.within) && !drafts.have(path, &snapshot);
    let is_selected = |path: &str| is_meant(path) && settings.selects(path);
    let images = drafts.images_outside(workspace, &snapshot);

    let judge_links = || -> Result<(Vec<Broken>, Vec<Unjudged>, HashSet<String>)> {
        let mut links = links::ailing(workspace, &snapshot)?;
        let wanted = still_wanted(&links);
        links.retain(|ailing| is_meant(&ailing.page));
        if let Some(base) = &base {
            base.keep_new_links(&mut links);
        }
        Ok((broken(workspace, &snapshot, &links)?, links.iter().filter_map(unjudged).collect(), wanted))
    };
    // The links wait for Git much of the time, so the images are looked at meanwhile.
    let (links, (unlinked, mut sets)) = rayon::join(judge_links, || {
        (UnlinkedImages::of(workspace, &snapshot, &images), copies(workspace, &snapshot, &images))
    });
    let ((broken, unjudged, wanted), mut unlinked) = (links?, unlinked?);
    let is_listed = |image: &str| is_selected(image) && !settings.overrides.protect.matches(image);
    unlinked.unused.retain(|image| is_listed(image) && !wanted.contains(image));
    unlinked.maybe_used.retain(|image| is_listed(&image.path));
    sets.retain(|set| set.images.iter().any(|image| is_selected(image)));
    if let Some(base) = base {
        base.keep_newly_unused(&mut unlinked)?;
        base.keep_grown_sets(workspace, &snapshot, &mut sets);
    }

    let size = |image: &String| workspace.os_path(image).metadata().map_or(0, |file| file.len());
    Ok(Audit {
        schema: 1,
        broken,
        unjudged,
        unused_bytes: unlinked.unused.iter().map(size).sum(),
        unused: unlinked.unused,
        maybe_used: unlinked.maybe_used,
        wasted_bytes: sets.iter().map(|set| set.bytes * (set.images.len() as u64 - 1)).sum(),
        duplicates: sets.iter().map(|set| set.images.iter().map(|image| (*image).to_owned()).collect()).collect(),
    })
}

/// The images that a stale or misspelled link was written for. Whoever mends the link will need them.
pub(super) fn wanted_by_dead_links(workspace: &Workspace, snapshot: &Snapshot) -> Result<HashSet<String>> {
    Ok(still_wanted(&links::ailing(workspace, snapshot)?))
}

fn still_wanted(links: &[Ailing]) -> HashSet<String> {
    links.iter().flat_map(|ailing| ailing.candidate.iter().chain(&ailing.formerly_meant)).cloned().collect()
}

fn broken(workspace: &Workspace, snapshot: &Snapshot, links: &[Ailing]) -> Result<Vec<Broken>> {
    let dead = links.iter().filter(|ailing| matches!(ailing.health, Health::Dead(_)));
    let mends = mends(workspace, snapshot, &dead.map(|ailing| ailing.page.as_str()).collect::<Vec<_>>())?;
    let images: HashMap<(&str, &str), &RepoPath> =
        mends.iter().map(|mend| ((mend.page.as_str(), mend.stale.as_str()), &mend.image)).collect();
    let row = |ailing: &Ailing| {
        let Health::Dead(fault) = ailing.health else { return None };
        let link = ailing.link.text();
        let cause = if fault == Fault::Missing { None } else { Some(fault) };
        let mended_to = images.get(&(ailing.page.as_str(), link.as_str())).map(ToString::to_string);
        let mendable = mended_to.is_some();
        let candidate = mended_to.or(ailing.candidate.clone());
        Some(Broken {
            file: ailing.page.to_string(),
            line: ailing.link.line,
            link,
            cause: cause.map(Fault::word),
            reason: cause.map(Fault::reason),
            mendable,
            suggestion: candidate.as_ref().map(|file| ailing.link.path_to(&ailing.page, file)),
            candidate,
        })
    };
    Ok(links.iter().filter_map(row).collect())
}

/// What `sync --all` would mend in these `pages`.
fn mends(workspace: &Workspace, snapshot: &Snapshot, pages: &[&str]) -> Result<Vec<Mend>> {
    if workspace.repo.is_none() || pages.is_empty() {
        return Ok(Vec::new());
    }
    let request = &RunRequest::new(Selection::All, Mode::Preview);
    let (baseline, cache) = &baseline_and_cache(workspace, snapshot, &request.selection)?;
    Ok(StaleSearch { workspace, snapshot, baseline, request, cache, suspects: Some(pages) }.run()?.mends)
}

fn unjudged(ailing: &Ailing) -> Option<Unjudged> {
    let Health::Unjudged(cause) = ailing.health else { return None };
    let (file, line, link) = (ailing.page.to_string(), ailing.link.line, ailing.link.text());
    Some(Unjudged { file, line, link, cause: cause.word(), reason: cause.reason() })
}
