//! Searches every text file for the names of some images, and gathers what `refs` finds.

use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

use super::findings::{Findings, ImageFacts};
use super::page_reader::PageReader;
use super::scan_memo::{FoundPages, Summaries};
use super::{Page, Snapshot, View, ViewMemo, Workspace};
use crate::base::{Error, RepoPath, Result, lock};
use crate::memo::Digest;
use crate::refs::{self, NeededClues, Scanner, TiedFiles, Tree};

/// Finds every mention of `images`, and of their tied files. Links resolve as if the `absent` files were not there.
pub(crate) fn scan(workspace: &Workspace, snapshot: &Snapshot, images: &[&str], absent: &[&str]) -> Result<Findings> {
    find(workspace, snapshot, images, absent, false)
}

/// Finds the faint mentions too, such as a path in an example. They keep an image from being deleted, not from being renamed.
pub(super) fn scan_faintly(workspace: &Workspace, snapshot: &Snapshot, images: &[&str]) -> Result<Findings> {
    find(workspace, snapshot, images, &[], true)
}

fn find(
    workspace: &Workspace,
    snapshot: &Snapshot,
    images: &[&str],
    absent: &[&str],
    counts_faint_mentions: bool,
) -> Result<Findings> {
    if images.is_empty() {
        return Ok(Findings::default());
    }
    let view = View::new(workspace, snapshot).as_if(images, absent);
    let memo = ViewMemo::open(&view, ("mentions", images, counts_faint_mentions));
    let findings = find_in(&view, &memo, images, counts_faint_mentions)?;
    memo.check_reads()?;
    memo.save();
    Ok(findings)
}

fn find_in(view: &View<'_>, memo: &ViewMemo<'_>, images: &[&str], counts_faint_mentions: bool) -> Result<Findings> {
    let View { workspace, snapshot, .. } = *view;
    let tree = Tree::new(memo.files(), []);
    let tied: TiedFiles<'_> = memo.get_or_put(Digest::of("tied files"), || TiedFiles::of(&tree, images));
    let all: Vec<&str> = [images, &tied.others].concat();
    // These two take long to build for many images, and are not needed if the memo has every page.
    let (tree_of_names, scanner) = (OnceLock::new(), OnceLock::new());
    let build_scanner = || {
        Scanner::new(tree_of_names.get_or_init(|| Tree::for_images(memo.files(), &all)), &all, counts_faint_mentions)
    };
    let reader = PageReader {
        workspace,
        snapshot,
        scanner: &|| scanner.get_or_init(build_scanner).as_ref().map_err(Error::clone),
        summaries: NeededClues::for_images(&all, memo.files().listed)
            .and_then(|needed| Summaries::open(workspace, needed)),
        found_before: FoundPages::new(memo),
        unsearched: Mutex::default(),
    };
    let read = |path: &RepoPath| {
        if view.symlinks.contains_key(path) { reader.linked_page(path, view) } else { reader.pages(path) }
    };
    let files = snapshot.files.par_iter().chain(&snapshot.leaving).filter(|path| refs::may_mention(path));
    let pages: Vec<Vec<Page>> = files.map(read).collect::<Result<_>>()?;
    let mut pages: Vec<Page> = pages.into_iter().flatten().collect();
    pages.sort_by(|a, b| a.path.cmp(&b.path));
    let facts = |path: &&str| ImageFacts {
        path: RepoPath::listed(*path),
        fixed: refs::fixed_name(path, &tree),
        vault: tree.vault_of(path).map(str::to_owned),
        ..ImageFacts::default()
    };
    let unsearched = std::mem::take(&mut *lock(&reader.unsearched)).into_iter().min_by(|a, b| a.path.cmp(&b.path));
    if let Some(summaries) = reader.summaries {
        summaries.save(workspace, snapshot);
    }
    let mut findings = Findings::new(pages, all.par_iter().map(facts).collect(), unsearched);
    findings.find_families(&tied, &all.iter().copied().zip(0..).collect());
    Ok(findings)
}
