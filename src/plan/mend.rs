//! Edits that point a stale link at its image, and take that back.
//!
//! A mend goes by the link's text, since no file is at the stale path to resolve it to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Plan, Rewrite, manifest};
use crate::base::RepoPath;
use crate::base::edit::Edit;
use crate::refs::{Reference, Tree};
use crate::workspace::{Linking, Page, Snapshot, Source, View, Workspace, fingerprint};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mend {
    pub(super) page: RepoPath,
    stale: String,
    fresh: String,
    /// The image's path before the run.
    image: RepoPath,
    /// For each copy of the page, which of the links that read `fresh` afterwards were mended.
    marks: Vec<Vec<bool>>,
    is_reversed: bool,
}

impl Mend {
    pub(crate) fn new(page: &RepoPath, stale: String, fresh: String, image: &RepoPath) -> Self {
        Self { page: page.to_owned(), stale, fresh, image: image.to_owned(), marks: Vec::new(), is_reversed: false }
    }

    pub(super) fn inverse(&self) -> Self {
        Self { is_reversed: !self.is_reversed, ..self.clone() }
    }

    /// The links to change in one copy of the page, and their new text.
    fn changes<'l>(&self, links: &'l [Reference]) -> (Vec<&'l Reference>, &str) {
        let reading = |text: &str| links.iter().filter(|link| link.text() == text).collect::<Vec<_>>();
        let stale = reading(&self.stale);
        if !self.is_reversed {
            return (stale, &self.fresh);
        }
        // A copy that has the stale link has been taken back already.
        let fresh = if stale.is_empty() { reading(&self.fresh) } else { Vec::new() };
        let marks = self.marks.iter().find(|marks| marks.len() == fresh.len()).or(self.marks.first());
        let marked = fresh.into_iter().zip(marks.into_iter().flatten()).filter(|(_, was_mended)| **was_mended);
        (marked.map(|(link, _)| link).collect(), &self.stale)
    }
}

impl Plan {
    /// Adds `mends`, in every copy of their pages. They outrank what a move would make of the same link.
    pub(crate) fn mend(&mut self, workspace: &Workspace, snapshot: &Snapshot, mends: Vec<Mend>) {
        if mends.is_empty() {
            return;
        }
        let mut by_page: BTreeMap<RepoPath, Vec<Mend>> = BTreeMap::new();
        mends.into_iter().for_each(|mend| by_page.entry(mend.page.clone()).or_default().push(mend));
        let view = View::new(workspace, snapshot);
        let tree = Tree::new(view.files(), &[], &[]);
        for (path, mut mends) in by_page {
            let mut reported = vec![false; mends.len()];
            for (copy, sources) in copies(workspace, snapshot, &path, &tree) {
                self.mend_copy(&copy, sources, &mut mends, &mut reported);
            }
            self.mends.extend(mends.into_iter().zip(reported).filter_map(|(mend, is_made)| is_made.then_some(mend)));
        }
        self.rewrites.sort_by(|a, b| a.page.path.cmp(&b.page.path));
        self.links.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    }

    /// The first copy that a mend changes speaks for the file, and marks it as `reported`.
    fn mend_copy(&mut self, copy: &Linking, sources: Vec<Source>, mends: &mut [Mend], reported: &mut [bool]) {
        let mut edits: Vec<Edit> = Vec::new();
        for (mend, is_reported) in mends.iter().zip(reported) {
            let (links, text) = mend.changes(&copy.links);
            edits.extend(links.iter().map(|link| Edit { range: link.range.clone(), text: text.to_owned() }));
            for link in links.iter().filter(|_| !*is_reported) {
                let (file, line, old) = (copy.path.to_string(), link.line, link.text());
                self.links.retain(|other| other.mended || (&other.file, other.line, &other.old) != (&file, line, &old));
                self.links.push(manifest::Link {
                    file,
                    line,
                    old,
                    new: text.to_owned(),
                    image: mend.image.to_string(),
                    mended: true,
                });
            }
            *is_reported |= !links.is_empty();
        }
        if edits.is_empty() {
            return;
        }
        let is_same = |rewrite: &Rewrite| rewrite.page.path == copy.path && rewrite.page.sources.contains(&sources[0]);
        let earlier = self.rewrites.iter().position(is_same).map(|at| self.rewrites.swap_remove(at).edits);
        let is_free = |other: &Edit| !edits.iter().any(|edit| edit.range.end == other.range.end);
        edits.extend(earlier.into_iter().flatten().filter(is_free).collect::<Vec<_>>());
        edits.sort_by_key(|edit| edit.range.end);
        for mend in mends.iter_mut().filter(|mend| !mend.is_reversed) {
            let afterwards = |link: &Reference| {
                edits
                    .binary_search_by_key(&link.range.end, |edit| edit.range.end)
                    .map_or_else(|_| link.text(), |at| edits[at].text.clone())
            };
            let fresh = copy.links.iter().filter(|link| afterwards(link) == mend.fresh);
            let marks: Vec<bool> = fresh.map(|link| link.text() == mend.stale).collect();
            mend.marks.extend(Some(marks).filter(|marks| marks.contains(&true)));
        }
        let (path, encoding) = (copy.path.clone(), copy.encoding);
        let page = Page { path, sources, fingerprint: fingerprint(&copy.bytes), encoding, mentions: Vec::new() };
        self.rewrites.push(Rewrite { page, edits });
    }
}

/// The different versions of a page that can be rewritten, each with where it is. The work tree's comes first.
fn copies(workspace: &Workspace, snapshot: &Snapshot, path: &RepoPath, tree: &Tree<'_>) -> Vec<(Linking, Vec<Source>)> {
    let mut copies: Vec<(Linking, Vec<Source>)> = Vec::new();
    for source in snapshot.writable_copies(workspace, path) {
        let Some(copy) = Linking::read(workspace, path, &source, tree).filter(Linking::is_lossless) else { continue };
        match copies.iter_mut().find(|(known, _)| known.bytes == copy.bytes) {
            Some((_, sources)) => sources.push(source),
            None => copies.push((copy, vec![source])),
        }
    }
    copies
}
