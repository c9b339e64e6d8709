//! Warnings of the links that a commit breaks or adds broken, and that cannot be mended.

use std::collections::{HashMap, HashSet};

use crate::base::{RepoPath, Result, paths};
use crate::git::{Change, Repo, Role};
use crate::plan::Plan;
use crate::refs::{Doubt, Meaning, Reference, Role as LinkRole, Tree};
use crate::workspace::{Findings, Linking, Snapshot, Source, Workspace};

/// Warns of what may still reach the first `moved` images of `findings` at the paths that they have left.
pub(super) fn of_unclear_mentions(findings: &Findings, moved: usize, snapshot: &Snapshot) {
    for (image, facts) in findings.images.iter().enumerate().take(moved) {
        let is_news = |meaning: &Meaning| !matches!(meaning, Meaning::Unclear(Doubt::Ambiguous | Doubt::NoFile));
        let mut places: Vec<(&RepoPath, usize)> = findings
            .doubts(image)
            .filter(|(page, mention)| snapshot.entry(&page.path).is_some() && is_news(&mention.meaning))
            .map(|(page, mention)| (&page.path, mention.line))
            .collect();
        places.sort_unstable();
        places.dedup();
        for (page, line) in places {
            tracing::warn!("{page}:{line}: {} has moved; check this mention of it", facts.path);
        }
    }
}

/// What is staged since a base.
pub(super) struct Additions<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) repo: &'a Repo,
    pub(super) snapshot: &'a Snapshot,
    pub(super) base: &'a str,
    pub(super) changes: &'a [Change],
}

impl Additions<'_> {
    /// Warns of each new link in `pages` that the commit will have no file for, and that `plan` does not rewrite.
    pub(super) fn warn<'p>(
        &self,
        pages: impl Iterator<Item = &'p Linking>,
        tree: &Tree<'_>,
        plan: &Plan,
    ) -> Result<()> {
        let changed: HashMap<&str, &Change> =
            self.changes.iter().map(|change| (change.path.as_str(), change)).collect();
        let mut said: HashSet<(&str, String)> =
            plan.links.iter().map(|link| (link.file.as_str(), link.old.clone())).collect();
        let mut found: Vec<(&str, &Reference, RepoPath)> = Vec::new();
        for (page, change) in pages.filter_map(|page| Some((page, *changed.get(page.path.as_str())?))) {
            let lacking = self.lacking(page, tree);
            let old = if lacking.is_empty() { HashSet::new() } else { self.old_dead_links(change, tree) };
            let new = lacking
                .into_iter()
                .filter(|(link, _)| !old.contains(&link.text()) && said.insert((&page.path, link.text())));
            found.extend(new.map(|(link, file)| (page.path.as_str(), link, file)));
        }
        let files: Vec<RepoPath> = found.iter().map(|(.., file)| file.clone()).collect();
        let supplied = self.workspace.supplied(self.snapshot, &files)?;
        for (page, link, file) in found.iter().filter(|(.., file)| !supplied.contains(file)) {
            if self.snapshot.indexes.iter().any(|index| index.role == Role::Current && index.get(file).is_some()) {
                tracing::warn!("{page}:{}: {file} is staged, but is not in this commit; commit it too", link.line);
            } else if self.workspace.is_on_disk(file) {
                tracing::warn!("{page}:{}: {file} is not tracked; `git add` it", link.line);
            } else {
                tracing::warn!("{page}:{}: there is no image at {}; check the link", link.line, link.text());
            }
        }
        Ok(())
    }

    /// The links whose file is missing or untracked, with that file.
    fn lacking<'p>(&self, page: &'p Linking, tree: &Tree<'_>) -> Vec<(&'p Reference, RepoPath)> {
        let untracked = |link: &'p Reference| {
            let found = tree.resolve(&page.path, link);
            let files = found.files();
            let is_lacking = link.role == LinkRole::Markup
                && !link.is_adrift(&page.path, tree)
                && files.iter().all(|file| self.snapshot.entry(file).is_none());
            Some((link, RepoPath::listed(*files.first()?))).filter(|_| is_lacking)
        };
        let mut lacking = page.dead(tree);
        lacking.extend(page.links.iter().filter_map(untracked));
        lacking.sort_by_key(|(link, _)| link.range.start);
        lacking
    }

    /// The links that lacked their file already: in the base, in a branch that is being merged, or under the page's former name.
    fn old_dead_links(&self, change: &Change, tree: &Tree<'_>) -> HashSet<String> {
        let is_former = |other: &&Change| {
            let is_alike = other.before == change.after
                || paths::name(&other.path) == paths::name(&change.path)
                || paths::folder(&other.path) == paths::folder(&change.path);
            change.before.is_none() && other.after.is_none() && is_alike
        };
        let former =
            self.changes.iter().filter(is_former).filter_map(|other| Some((&other.path, other.before.clone()?)));
        let revisions = self.repo.incoming().into_iter().chain([self.base.to_owned()]);
        let same = revisions.filter_map(|revision| Some((&change.path, self.repo.blob_at(&revision, &change.path)?)));
        let pages =
            same.chain(former).filter_map(|(path, id)| Linking::read(self.workspace, path, &Source::Blob(id), tree));
        pages
            .flat_map(|page| self.lacking(&page, tree).into_iter().map(|(link, _)| link.text()).collect::<Vec<_>>())
            .collect()
    }
}
