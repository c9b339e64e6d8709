//! Pictures that an earlier run has moved in the work tree, and what the last commit and the pages know of them.

use super::{Applier, Move};
use crate::base::Result;
use crate::git::Repo;
use crate::picture::is_image_path;
use crate::workspace::{Index, Page, Snapshot, Source, scan};

pub(super) struct MovedPicture {
    pub(super) step: Move,
    pub(super) old: Name,
    pub(super) new: Name,
}

/// What is known of one of a moved picture's two paths.
pub(super) struct Name {
    /// The blob that the last commit has there.
    pub(super) committed: Option<String>,
    /// Each copy of a page that links it, with the page's path.
    linked_by: Vec<(String, Source)>,
}

impl Name {
    /// The pages in `index` that link it, each with its blob.
    pub(super) fn pages_in<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.linked_by.iter().filter_map(|(page, source)| match source {
            Source::Blob(blob) if index.get(page)?.id == *blob => Some((page.as_str(), blob.as_str())),
            _ => None,
        })
    }

    pub(super) fn is_linked_in(&self, index: &Index) -> bool {
        self.pages_in(index).next().is_some()
    }

    pub(super) fn is_linked(&self) -> bool {
        !self.linked_by.is_empty()
    }

    /// Whether one of the pages that `counts` links it, in an edit that is staged or not.
    pub(super) fn is_linked_by(&self, counts: impl Fn(&String) -> bool) -> bool {
        self.linked_by.iter().any(|(page, _)| counts(page))
    }
}

impl MovedPicture {
    /// Whether `index` has it under either name.
    pub(super) fn is_in(&self, index: &Index) -> bool {
        index.has(&self.step.from) || index.has(&self.step.to)
    }

    /// Whether the last commit has it under either name.
    pub(super) fn is_committed(&self) -> bool {
        self.old.committed.is_some() || self.new.committed.is_some()
    }

    /// The pages in `index`, each with its blob, whose links to the old path are sure to mean this picture.
    ///
    /// Editors call every paste `image.png`, so such a link may have been written since, for another picture. It is sure
    /// only beside the picture itself: in the last commit, or for a picture that is new to Git, in an index.
    pub(super) fn pages_left_behind<'a>(
        &'a self,
        repo: &'a Repo,
        index: &'a Index,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.old.pages_in(index).filter(|(page, blob)| match self.old.committed {
            Some(_) => repo.blob_at("HEAD", page).as_deref() == Some(blob),
            None => index.has(&self.step.from),
        })
    }
}

impl Applier<'_> {
    /// Whether a picture that was tracked is in the work tree under its new name, and under that alone.
    pub(super) fn has_moved(&self, step: &Move) -> bool {
        step.staged.is_some() && self.workspace.has_file(&step.to) && self.is_gone(&step.from)
    }

    /// Whether the work tree has nothing at `path`, but for what a hook manager has put there for the moment.
    pub(super) fn is_gone(&self, path: &str) -> bool {
        !self.workspace.is_on_disk(path) || self.hidden.deleted.contains(path)
    }

    /// One picture for each of `moves`, in their order.
    pub(super) fn moved_pictures(&self, repo: &Repo, snapshot: &Snapshot, moves: &[Move]) -> Result<Vec<MovedPicture>> {
        if moves.is_empty() {
            return Ok(Vec::new());
        }
        let (old, new): (Vec<&str>, Vec<&str>) = moves.iter().map(|step| (&step.from[..], &step.to[..])).unzip();
        let findings = scan(self.workspace, snapshot, &[old, new].concat(), &[])?;
        let committed = repo.tree("HEAD", is_image_path)?;
        let name = |image: usize, path: &String| {
            let copies = |page: &Page| page.sources.iter().map(|copy| (page.path.clone(), copy.clone())).collect();
            let linked_by = findings.links(image).flat_map(|(page, ..)| -> Vec<_> { copies(page) }).collect();
            Name { committed: committed.get(path).cloned(), linked_by }
        };
        let picture = |(number, step): (usize, &Move)| MovedPicture {
            step: step.clone(),
            old: name(number, &step.from),
            new: name(moves.len() + number, &step.to),
        };
        Ok(moves.iter().enumerate().map(picture).collect())
    }
}
