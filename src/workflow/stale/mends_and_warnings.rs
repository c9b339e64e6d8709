//! What the search for stale links ends with: the mends, and a warning for each link that is left without its picture.

use std::collections::{BTreeMap, HashSet};

use super::remedy::{Remedy, by_hand};
use super::{CheckedPage, StaleSearch};
use crate::base::{RepoPath, Result, paths};
use crate::git::{self, Repo};
use crate::plan::{Mend, Plan};
use crate::refs::{Doubt, Fault, Health, LinkRole, Meaning, Mention, Reference, Tree};
use crate::workspace::{Fate, Findings, Location, Moves, Page, PageLinks, Selection, SuppliedFiles};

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

impl Lack {
    /// The paths at which a file would make the link work.
    fn files(&self, page: &PageLinks, link: &Reference, now: &Tree<'_>) -> Vec<RepoPath> {
        match self {
            Self::Dead(Fault::Missing) => link.expected_files(&page.path, now),
            Self::Dead(_) => Vec::new(),
            Self::Untracked(file) => vec![file.clone()],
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

    fn add(&mut self, page: &RepoPath, link: &Reference, message: String, unless_rewritten: bool) {
        let warning = Warning { message, unless_rewritten: unless_rewritten.then(|| link.text()) };
        let known = self.warnings.entry((page.clone(), link.line)).or_default();
        if link.role != LinkRole::Example && known.last() != Some(&warning) {
            known.push(warning);
        }
    }
}

impl StaleSearch<'_> {
    pub(super) fn conclude(
        &self,
        repo: &Repo,
        moves: &Moves<'_>,
        findings: &Findings,
        now: &Tree<'_>,
        pages: &[CheckedPage<'_>],
    ) -> Result<StaleLinks> {
        let (mut stale, mut lacking) = (StaleLinks::default(), Vec::new());
        for checked @ CheckedPage { page, remedies, .. } in pages {
            let is_about = |image: &str| self.request.is_about(&page.path) || self.request.is_about(image);
            // A mend changes all links that read the same, so it is not made if one of them is in doubt.
            let doubted = page
                .links
                .iter()
                .zip(remedies)
                .filter(|(link, remedy)| link.wants_picture() && matches!(remedy, Some(Remedy::Warn(_))));
            let doubted: HashSet<String> = doubted.map(|(link, _)| link.text()).collect();
            for (link, remedy) in page.links.iter().zip(remedies) {
                match remedy {
                    Some(Remedy::Mend { image, .. }) if doubted.contains(&link.text()) => {
                        stale.add(&page.path, link, by_hand(link, image), false)
                    }
                    Some(Remedy::Mend { fresh, image, shows, lost_in }) if is_about(image) => {
                        if let Some(renderer) = lost_in {
                            stale.add(
                                &page.path,
                                link,
                                format!("{renderer} may not publish {image} at {fresh}; check the built page"),
                                false,
                            );
                        }
                        stale.mends.push(Mend::new(&page.path, link.text(), fresh.clone(), image, shows.as_deref()));
                        stale.add(&page.path, link, by_hand(link, image), true);
                    }
                    Some(Remedy::Deleted(image)) if is_about(image) => {
                        stale.add(
                            &page.path,
                            link,
                            format!("{image} is deleted; take this link out, or restore the picture"),
                            false,
                        );
                    }
                    Some(Remedy::Untracked(file)) if is_about(file) => {
                        lacking.push((*page, link, Lack::Untracked(RepoPath::listed(file))))
                    }
                    Some(Remedy::Warn(warning)) => stale.add(&page.path, link, warning.clone(), false),
                    _ => {}
                }
            }
            if checked.old_texts.is_some() && self.request.is_about(&page.path) {
                lacking.extend(
                    self.new_dead_links(repo, checked, now).into_iter().map(|(link, lack)| (*page, link, lack)),
                );
            }
        }
        let files: Vec<RepoPath> = lacking.iter().flat_map(|(page, link, lack)| lack.files(page, link, now)).collect();
        let supplied = SuppliedFiles::among(self.workspace, self.snapshot, &files)?;
        for (page, link, lack) in &lacking {
            if supplied.cause(&lack.files(page, link, now)).is_none() {
                stale.add(&page.path, link, self.warning(page, link, lack, now), true);
            }
        }
        if self.request.selection == Selection::Staged {
            self.add_unclear_mentions(&mut stale, moves, findings);
        }
        Ok(stale)
    }

    /// Of each text the first link that is new, has no remedy, and is dead or has an untracked file.
    fn new_dead_links<'p>(&self, repo: &Repo, checked: &CheckedPage<'p>, now: &Tree<'_>) -> Vec<(&'p Reference, Lack)> {
        let page = checked.page;
        let text = page.encoding.decode(&page.bytes);
        let untracked = |link: &Reference| {
            let found = now.resolve(&page.path, link);
            let is_lacking =
                link.role == LinkRole::Markup && found.files().iter().all(|file| self.snapshot.entry(file).is_none());
            found.files().first().filter(|_| is_lacking).map(|file| Lack::Untracked(RepoPath::listed(*file)))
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

    /// What to say of a link whose picture the commit will not have.
    fn warning(&self, page: &PageLinks, link: &Reference, lack: &Lack, now: &Tree<'_>) -> String {
        let (text, files) = (link.text(), lack.files(page, link, now));
        let is_staged = |file: &&RepoPath| {
            self.snapshot.indexes.iter().any(|index| index.role == git::IndexRole::Current && index.get(file).is_some())
        };
        let candidate = link.candidate(&page.path, now).filter(|_| matches!(lack, Lack::Dead(_)));
        if let Lack::Dead(fault @ Fault::Unpublished(_)) = lack {
            format!("{text}: {}; check the built page", fault.reason())
        } else if let Some(file) = candidate {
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
                    let message = format!("{path} {what}; check this mention of it");
                    known.extend(known.is_empty().then_some(Warning { message, unless_rewritten: None }));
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
