//! What the search for stale links ends with: the mends, and a warning for each link that is left without its picture.

use std::collections::{BTreeMap, HashSet};

use super::remedy::{Remedy, cannot_be_mended};
use super::{CheckedPage, StaleSearch};
use crate::base::{RepoPath, Result, paths};
use crate::git::{self, Repo};
use crate::plan::{Mend, Plan};
use crate::refs::{Doubt, Fault, Health, LinkRole, Meaning, Mention, Reference, Tree};
use crate::workspace::{Fate, Findings, Location, Moves, Page, PageLinks, Selection, SuppliedFiles};

/// What a search has found. The warnings wait for the plan, which may make some of them void.
#[derive(Default)]
pub(in crate::workflow) struct StaleLinks {
    pub(in crate::workflow) mends: Vec<Mend>,
    /// By page and line.
    warnings: BTreeMap<(RepoPath, usize), Vec<Warning>>,
}

#[derive(PartialEq)]
struct Warning {
    message: String,
    /// The text of a link. The warning is void if the run rewrites that.
    unless_rewritten: Option<String>,
}

/// Why a new link will show no picture after the commit.
enum Lack {
    Dead(Fault),
    /// Its file is on disk at this path, and is not staged.
    Untracked(RepoPath),
}

/// A link whose picture the commit will not have.
struct LackingLink<'p> {
    page: &'p PageLinks,
    link: &'p Reference,
    lack: Lack,
}

impl LackingLink<'_> {
    /// The paths at which a file would make the link work.
    fn files(&self, now: &Tree<'_>) -> Vec<RepoPath> {
        match &self.lack {
            Lack::Dead(Fault::Missing) => self.link.expected_files(&self.page.path, now),
            Lack::Dead(_) => Vec::new(),
            Lack::Untracked(file) => vec![file.clone()],
        }
    }
}

impl StaleLinks {
    pub(in crate::workflow) fn warn(&self, plan: &Plan) {
        let rewritten: HashSet<(&str, &str)> =
            plan.links.iter().map(|link| (link.file.as_str(), link.old.as_str())).collect();
        for ((page, line), warnings) in &self.warnings {
            for Warning { message, unless_rewritten: text } in warnings {
                if text.as_ref().is_none_or(|text| !rewritten.contains(&(page.as_str(), text.as_str()))) {
                    tracing::warn!("{page}:{line}: {message}");
                }
            }
        }
    }

    fn add_warning(&mut self, page: &RepoPath, link: &Reference, message: String) {
        self.add(page, link, Warning { message, unless_rewritten: None });
    }

    fn add_warning_unless_rewritten(&mut self, page: &RepoPath, link: &Reference, message: String) {
        self.add(page, link, Warning { message, unless_rewritten: Some(link.text()) });
    }

    fn add(&mut self, page: &RepoPath, link: &Reference, warning: Warning) {
        let known = self.warnings.entry((page.clone(), link.line)).or_default();
        if link.role != LinkRole::Example && known.last() != Some(&warning) {
            known.push(warning);
        }
    }
}

impl StaleSearch<'_> {
    /// Turns the remedies of the `pages` into mends and warnings, and adds the warnings that need no move.
    pub(super) fn conclude(
        &self,
        repo: &Repo,
        moves: &Moves<'_>,
        findings: &Findings,
        now: &Tree<'_>,
        pages: &[CheckedPage<'_>],
    ) -> Result<StaleLinks> {
        let (mut stale, mut lacking) = (StaleLinks::default(), Vec::new());
        for checked in pages {
            self.add_remedies(checked, &mut stale, &mut lacking);
            let page = checked.page;
            if checked.old_texts.is_some() && self.request.is_about(&page.path) {
                for (link, lack) in self.new_dead_links(repo, checked, now) {
                    lacking.push(LackingLink { page, link, lack });
                }
            }
        }
        self.add_lacking(&mut stale, &lacking, now)?;
        if self.request.selection == Selection::Staged {
            self.add_unclear_mentions(&mut stale, moves, findings);
        }
        Ok(stale)
    }

    /// Adds the mends and warnings of one page. Links to untracked files go to `lacking`, so that Git is asked about all of
    /// them at once.
    fn add_remedies<'p>(&self, checked: &CheckedPage<'p>, stale: &mut StaleLinks, lacking: &mut Vec<LackingLink<'p>>) {
        let page = checked.page;
        let links = || page.links.iter().zip(&checked.remedies);
        let is_about = |image: &str| self.request.is_about(&page.path) || self.request.is_about(image);
        // A mend changes all links that read the same, so it is not made if one of them is in doubt.
        let doubted = links().filter(|(link, remedy)| link.wants_picture() && matches!(remedy, Some(Remedy::Warn(_))));
        let doubted: HashSet<String> = doubted.map(|(link, _)| link.text()).collect();
        for (link, remedy) in links() {
            match remedy {
                Some(Remedy::Mend { image, .. }) if doubted.contains(&link.text()) => {
                    stale.add_warning(&page.path, link, cannot_be_mended(link, image));
                }
                Some(Remedy::Mend { fresh, image, shows, lost_in }) if is_about(image) => {
                    if let Some(renderer) = lost_in {
                        let message = format!("{renderer} may not publish {image} at {fresh}; check the built page");
                        stale.add_warning(&page.path, link, message);
                    }
                    stale.mends.push(Mend::new(&page.path, link.text(), fresh.clone(), image, shows.as_deref()));
                    // The gate may still refuse the mend.
                    stale.add_warning_unless_rewritten(&page.path, link, cannot_be_mended(link, image));
                }
                Some(Remedy::Deleted(image)) if is_about(image) => {
                    let message = format!("{image} is deleted; take this link out, or restore the picture");
                    stale.add_warning(&page.path, link, message);
                }
                Some(Remedy::Untracked(file)) if is_about(file) => {
                    lacking.push(LackingLink { page, link, lack: Lack::Untracked(RepoPath::listed(file)) });
                }
                Some(Remedy::Warn(warning)) => stale.add_warning(&page.path, link, warning.clone()),
                _ => {}
            }
        }
    }

    /// Warns of each of the `links`, unless a build or a submodule may supply its file.
    fn add_lacking(&self, stale: &mut StaleLinks, links: &[LackingLink<'_>], now: &Tree<'_>) -> Result<()> {
        let files: Vec<Vec<RepoPath>> = links.iter().map(|lacking| lacking.files(now)).collect();
        let supplied = SuppliedFiles::among(self.workspace, self.snapshot, &files.concat())?;
        for (lacking, files) in links.iter().zip(&files) {
            if supplied.cause(files).is_none() {
                stale.add_warning_unless_rewritten(&lacking.page.path, lacking.link, self.warning(lacking, files, now));
            }
        }
        Ok(())
    }

    /// Of each text the first link that is new, has no remedy, and is dead or has an untracked file.
    fn new_dead_links<'p>(&self, repo: &Repo, checked: &CheckedPage<'p>, now: &Tree<'_>) -> Vec<(&'p Reference, Lack)> {
        let page = checked.page;
        let text = page.encoding.decode(&page.bytes);
        let untracked = |link: &Reference| {
            let found = now.resolve(&page.path, link);
            let is_lacking =
                link.role == LinkRole::Markup && found.files().iter().all(|file| self.snapshot.entry(file).is_none());
            if !is_lacking {
                return None;
            }
            Some(Lack::Untracked(RepoPath::listed(*found.files().first()?)))
        };
        let lacked = |link: &Reference| match link.health(&page.path, &text, now)? {
            Health::Dead(fault) => Some(Lack::Dead(fault)),
            Health::Alive | Health::Unjudged(_) => untracked(link),
        };
        let open = page.links.iter().zip(&checked.remedies).filter(|(link, remedy)| {
            checked.is_new(link) && remedy.as_ref().is_none_or(|remedy| *remedy == Remedy::Leave)
        });
        let mut dead: Vec<(&Reference, Lack)> = open.filter_map(|(link, _)| Some((link, lacked(link)?))).collect();
        if !dead.is_empty() {
            // A branch that is being merged has had its warning.
            let incoming = repo.incoming().into_iter().filter_map(|revision| repo.blob_at(&revision, &page.path));
            let incoming =
                incoming.filter_map(|id| PageLinks::read(self.workspace, &page.path, &Location::Blob(id), now));
            let mut said: HashSet<String> = incoming.flat_map(|copy| copy.links).map(|link| link.text()).collect();
            dead.retain(|(link, _)| said.insert(link.text()));
        }
        dead
    }

    /// What to say of a link whose picture the commit will not have. `files` are its [`LackingLink::files`].
    fn warning(&self, lacking: &LackingLink<'_>, files: &[RepoPath], now: &Tree<'_>) -> String {
        let LackingLink { page, link, lack } = lacking;
        let text = link.text();
        let is_staged = |file: &&RepoPath| {
            self.snapshot.indexes.iter().any(|index| index.role == git::IndexRole::Current && index.get(file).is_some())
        };
        if let Lack::Dead(fault @ Fault::Unpublished(_)) = lack {
            format!("{text}: {}; check the built page", fault.reason())
        } else if matches!(lack, Lack::Dead(_))
            && let Some(file) = link.candidate(&page.path, now)
        {
            format!("there is no image at {text}; did you mean {}?", link.path_to(&page.path, file))
        } else if matches!(lack, Lack::Dead(Fault::OwnDisk)) {
            format!(
                "{text} is on your own disk, where nobody else sees it; copy it into the repository, and link it there"
            )
        } else if let Some(file) = files.iter().find(is_staged) {
            format!("{file} is staged, but is not in this commit; commit it too")
        } else if let Some(file) = files.iter().find(|file| self.workspace.is_on_disk(file)) {
            format!("{file} is not tracked; `git add` it")
        } else {
            format!("there is no image at {text}; check the link")
        }
    }

    /// Warns of what is no reference and may still reach an image at the path that it has left, such as a shell's word.
    fn add_unclear_mentions(&self, stale: &mut StaleLinks, moves: &Moves<'_>, findings: &Findings) {
        for (image, path) in findings.images.iter().map(|facts| &facts.path).enumerate() {
            let (what, new_path) = match moves.fate(path) {
                Fate::Moved(to) => ("has moved", Some(to)),
                Fate::Deleted => ("is deleted", None),
                Fate::Stays | Fate::Displaced { .. } => continue,
            };
            let keeps_name = new_path.is_some_and(|to| paths::name(to) == paths::name(path));
            for (page, mention) in findings.doubts(image) {
                // A file that has moved too has most likely come along with the picture.
                let came_along = keeps_name && moves.former(&page.path).is_some_and(|former| *former.path != page.path);
                let is_news = !matches!(mention.meaning, Meaning::Unclear(Doubt::Ambiguous | Doubt::NoFile));
                let is_address = matches!(mention.meaning, Meaning::Unclear(Doubt::OwnAddress));
                let is_unaffected = (came_along && !is_address) || (keeps_name && mention.is_placeless);
                // Where `docs/img/a.png` has become `img/a.png`, a script in `docs` has spelled that all along.
                let is_corrected =
                    || new_path.is_some_and(|to| !path.ends_with(to.as_str()) && self.spells(page, mention, to));
                if is_news && !is_unaffected && self.snapshot.entry(&page.path).is_some() && !is_corrected() {
                    let known = stale.warnings.entry((page.path.clone(), mention.line)).or_default();
                    if known.is_empty() {
                        let message = format!("{path} {what}; check this mention of it");
                        known.push(Warning { message, unless_rewritten: None });
                    }
                }
            }
        }
    }

    /// Whether the `mention` is the last segment of exactly this `path`.
    fn spells(&self, page: &Page, mention: &Mention, path: &str) -> bool {
        let Some(bytes) = page.bytes(self.workspace) else { return false };
        let text = page.encoding.decode(&bytes);
        let before = text.get(..mention.range.end).and_then(|text| text.strip_suffix(path));
        before.is_some_and(|before| !before.ends_with(|sign: char| sign.is_alphanumeric() || "/._-".contains(sign)))
    }
}
