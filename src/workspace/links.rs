//! Pages with the paths to images that they write.

use std::collections::HashSet;

use rayon::prelude::*;

use super::{Location, Snapshot, Workspace};
use crate::base::RepoPath;
use crate::base::limits::PAGE_BYTES;
use crate::base::text::Encoding;
use crate::refs::{Files, Reference, Tree, references, references_at_a_glance};

/// One copy of a page.
pub(crate) struct Linking {
    pub(crate) path: RepoPath,
    pub(crate) bytes: Vec<u8>,
    pub(crate) encoding: Encoding,
    pub(crate) links: Vec<Reference>,
}

impl Linking {
    /// `None` if the copy cannot be read or writes no such path. `tree` need know no name.
    pub(crate) fn read(workspace: &Workspace, path: &RepoPath, location: &Location, tree: &Tree<'_>) -> Option<Self> {
        let bytes = workspace.read(path, location, PAGE_BYTES).ok()?;
        let encoding = *Encoding::candidates(&bytes).first()?;
        Some(Self::decode(path, bytes, encoding, tree)).filter(|copy| !copy.links.is_empty())
    }

    pub(crate) fn decode(path: &RepoPath, bytes: Vec<u8>, encoding: Encoding, tree: &Tree<'_>) -> Self {
        let links = references(path, &encoding.decode(&bytes), tree.format_of(path));
        Self { path: path.clone(), bytes, encoding, links }
    }

    pub(crate) fn read_all(workspace: &Workspace, copies: &[(&RepoPath, Location)], files: Files<'_>) -> Vec<Self> {
        let tree = Tree::new(files, []);
        copies.par_iter().filter_map(|(path, location)| Self::read(workspace, path, location, &tree)).collect()
    }

    /// Those of `copies` in which a link may be adrift. It is quicker than reading them all.
    pub(crate) fn doubtful<'c>(
        workspace: &Workspace,
        copies: Vec<(&'c RepoPath, Location)>,
        files: Files<'_>,
    ) -> Vec<(&'c RepoPath, Location)> {
        let tree = Tree::new(files, []);
        let glance = |(path, location): &(&RepoPath, Location)| {
            let bytes = workspace.read(path, location, PAGE_BYTES).ok()?;
            references_at_a_glance(path, &Encoding::candidates(&bytes).first()?.decode(&bytes), tree.format_of(path))
        };
        let glanced: Vec<Option<Vec<Reference>>> = copies.par_iter().map(glance).collect();
        let tree = Tree::new(files, glanced.iter().flatten().flatten().flat_map(Reference::names));
        let in_doubt = |((path, location), links): ((&'c RepoPath, Location), &Option<Vec<Reference>>)| {
            links
                .as_ref()
                .is_none_or(|links| links.iter().any(|link| link.is_adrift(path, &tree)))
                .then_some((path, location))
        };
        copies.into_par_iter().zip(&glanced).filter_map(in_doubt).collect()
    }

    /// A tree for resolving the links of `pages`.
    pub(crate) fn tree<'a>(pages: &[Self], files: Files<'a>) -> Tree<'a> {
        Tree::new(files, pages.iter().flat_map(|page| &page.links).flat_map(Reference::names))
    }

    /// The files that its references surely lead to.
    pub(crate) fn shown<'t>(&self, tree: &Tree<'t>) -> HashSet<&'t str> {
        self.links.iter().filter_map(|link| tree.shown(&self.path, link)).collect()
    }

    /// The pictures that it links from its folder, and that are on disk but in no list: ignored ones, and a submodule's.
    pub(crate) fn unlisted(&self, workspace: &Workspace, snapshot: &Snapshot) -> Vec<RepoPath> {
        let files = self.links.iter().filter_map(|link| link.beside(&self.path));
        files.filter(|file| !snapshot.lists(file) && workspace.has_file(file)).collect()
    }

    /// Whether an edit would leave every other byte as it is.
    pub(crate) fn is_lossless(&self) -> bool {
        self.encoding.encode(&self.encoding.decode(&self.bytes)).is_some_and(|again| again == self.bytes)
    }
}
