//! Pages with the paths to images that they write.

use std::collections::HashSet;
use std::io;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Location, Snapshot, View, ViewMemo, Workspace, fingerprint};
use crate::base::RepoPath;
use crate::base::limits::PAGE_BYTES;
use crate::base::text::Encoding;
use crate::refs::{Files, Reference, Tree, references, references_at_a_glance};

/// One copy of a page, with all of its links to images.
pub(crate) struct PageLinks {
    pub(crate) path: RepoPath,
    pub(crate) bytes: Vec<u8>,
    pub(crate) encoding: Encoding,
    pub(crate) links: Vec<Reference>,
}

impl PageLinks {
    /// `None` if the copy cannot be read or writes no such path. `tree` only tells the page's format.
    pub(crate) fn read(workspace: &Workspace, path: &RepoPath, location: &Location, tree: &Tree<'_>) -> Option<Self> {
        Self::try_read(workspace, path, location, tree).ok()?
    }

    /// `Ok(None)` if the copy has no link. The memo may keep that answer, but not a failure to read.
    pub(crate) fn try_read(
        workspace: &Workspace,
        path: &RepoPath,
        location: &Location,
        tree: &Tree<'_>,
    ) -> io::Result<Option<Self>> {
        let bytes = workspace.read(path, location, PAGE_BYTES)?;
        let Some(&encoding) = Encoding::candidates(&bytes).first() else { return Ok(None) };
        let copy = Self::decode(path, bytes, encoding, tree);
        Ok(if copy.links.is_empty() { None } else { Some(copy) })
    }

    pub(crate) fn decode(path: &RepoPath, bytes: Vec<u8>, encoding: Encoding, tree: &Tree<'_>) -> Self {
        let links = references(path, &encoding.decode(&bytes), tree.format_of(path));
        Self { path: path.clone(), bytes, encoding, links }
    }

    pub(crate) fn read_all(workspace: &Workspace, copies: &[(&RepoPath, Location)], files: Files<'_>) -> Vec<Self> {
        let tree = Tree::new(files, []);
        copies.par_iter().filter_map(|(path, location)| Self::read(workspace, path, location, &tree)).collect()
    }

    /// Those of `copies` in which a link is adrift (see [`Reference::is_adrift`]).
    pub(crate) fn read_adrift(view: &View<'_>, copies: &[(&RepoPath, Location)]) -> Vec<Self> {
        let memo = ViewMemo::open(view, "pages with a link adrift");
        let found = memo.for_each_page(copies, |copies| adrift_links(view.workspace, copies, memo.files()));
        memo.save();
        let with_bytes = |((path, location), found): (&(&RepoPath, Location), Option<Drift>)| {
            let Drift::Adrift { fingerprint: scanned, encoding, links } = found? else { return None };
            let bytes = view.workspace.read(path, location, PAGE_BYTES).ok()?;
            if fingerprint(&bytes) == scanned {
                return Some(Self { path: (*path).clone(), bytes, encoding, links });
            }
            // The page has been saved within this very run.
            Self::read(view.workspace, path, location, &Tree::new(view.files(), []))
        };
        copies.par_iter().zip(found).filter_map(with_bytes).collect()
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

/// Whether a page has a link that is adrift, as the memo keeps it.
#[derive(Serialize, Deserialize)]
enum Drift {
    Clear,
    /// With all of the page's links, so that it need not be parsed again.
    Adrift {
        fingerprint: u64,
        encoding: Encoding,
        links: Vec<Reference>,
    },
}

/// An answer for each of the `copies`, or `None` if it cannot be read. A glance clears most pages, and only the others are
/// parsed.
fn adrift_links(workspace: &Workspace, copies: &[(&RepoPath, Location)], files: Files<'_>) -> Vec<Option<Drift>> {
    let formats = Tree::new(files, []);
    let glance = |(path, location): &(&RepoPath, Location)| {
        let bytes = workspace.read(path, location, PAGE_BYTES).ok()?;
        references_at_a_glance(path, &Encoding::candidates(&bytes).first()?.decode(&bytes), formats.format_of(path))
    };
    let glanced: Vec<Option<Vec<Reference>>> = copies.par_iter().map(glance).collect();
    let tree = Tree::new(files, glanced.iter().flatten().flatten().flat_map(Reference::names));
    let parse = |((path, location), glanced): (&(&RepoPath, Location), &Option<Vec<Reference>>)| {
        if glanced.as_ref().is_some_and(|links| !links.iter().any(|link| link.is_adrift(path, &tree))) {
            return Ok(None);
        }
        PageLinks::try_read(workspace, path, location, &formats)
    };
    let parsed: Vec<io::Result<Option<PageLinks>>> = copies.par_iter().zip(&glanced).map(parse).collect();
    let tree =
        Tree::new(files, parsed.iter().flatten().flatten().flat_map(|page| &page.links).flat_map(Reference::names));
    let drift = |page: Option<PageLinks>| {
        let Some(PageLinks { path, bytes, encoding, links }) = page else { return Drift::Clear };
        if links.iter().any(|link| link.wants_picture() && link.is_adrift(&path, &tree)) {
            Drift::Adrift { fingerprint: fingerprint(&bytes), encoding, links }
        } else {
            Drift::Clear
        }
    };
    parsed.into_par_iter().map(|page| page.ok().map(drift)).collect()
}
