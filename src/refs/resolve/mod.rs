//! Says which file a written path means, and how surely.

mod addresses;
mod expected_files;
mod files;
mod included_pages;
mod inclusions;
mod matching;
mod namesakes;
mod page_base;
mod path_lookup;
mod projects;
mod roots;
mod symlinks;
mod tree;
mod urls;
mod work_tree;
mod written_folders;

use std::borrow::Cow;

pub(super) use expected_files::ExpectedFiles;
pub(crate) use files::{Disk, Files, paths_included_by};
pub(crate) use matching::Match;
pub(super) use matching::Start;
pub(super) use path_lookup::DISK_ROOTS;
pub(crate) use tree::Tree;

use super::reference::Reference;
use files::distinct;
use path_lookup::PathLookup;
use written_folders::PathKind;

/// What a written path means.
#[derive(Debug, PartialEq)]
pub(crate) enum Resolution<'t, 'a> {
    /// With a scope, it was found by its name, which has to stay unique in that folder.
    File { path: &'a str, matched: Match, scope: Option<String> },
    /// One of these, or several.
    Ambiguous(Cow<'t, [&'a str]>),
    /// An address on the web that may serve one of these.
    Published(Cow<'t, [&'a str]>),
    /// No file. Outside an Obsidian vault, a build may still map the path to one.
    Missing { may_be_built: bool },
    /// Proven to be no file of the workspace.
    External,
}

impl<'a> Resolution<'_, 'a> {
    /// No file was found, which proves nothing.
    const UNKNOWN: Self = Self::Missing { may_be_built: true };

    /// The files of the workspace that a path may mean.
    pub(crate) fn files(&self) -> &[&'a str] {
        match self {
            Self::File { path, .. } => std::slice::from_ref(path),
            Self::Ambiguous(files) => files,
            _ => &[],
        }
    }
}

impl<'a> Tree<'a> {
    /// What `reference` means in `page`, and in every place where a symbolic link shows that page.
    pub(crate) fn resolve(&self, page: &str, reference: &Reference) -> Resolution<'_, 'a> {
        let namesakes = self.namesakes_of(reference);
        let written = match PathKind::of(reference) {
            PathKind::Foreign => return self.in_work_tree(reference, namesakes).unwrap_or(Resolution::External),
            PathKind::Web => return self.published(&reference.prefix, namesakes),
            PathKind::Path(written) => written,
        };
        let lookup = PathLookup { tree: self, page, reference, written: &written, namesakes };
        let mut own = lookup.run();
        // A site's root wins over the disk's, so `/home/me/repo/a.png` is tried as a path on a disk only after that.
        if written.is_absolute && !matches!(own, Resolution::File { .. }) {
            own = self.in_work_tree(reference, namesakes).unwrap_or(own);
        }
        if let Some(base) = &reference.page_base {
            own = self.with_base(page, reference, base, own);
        }

        // A page that is also opened through a symbolic link has to mean the same file from there.
        let aliases = self.symlinks.aliases(page);
        if aliases.is_empty() {
            return own;
        }
        let mut files: Vec<&'a str> = aliases.iter().flat_map(|page| PathLookup { page, ..lookup }.at_path()).collect();
        if let Resolution::File { path, .. } = own {
            files.push(path);
        }
        let files = distinct(files);
        match own {
            Resolution::File { .. } | Resolution::Missing { .. } if files.len() > 1 => {
                Resolution::Ambiguous(files.into())
            }
            Resolution::Missing { .. } | Resolution::External if !files.is_empty() => lookup.among(files, None),
            own => own,
        }
    }

    /// The one file that `reference` may mean in `page`, and how it matches.
    pub(crate) fn find(&self, page: &str, reference: &Reference) -> Option<(&'a str, Match)> {
        if let Resolution::File { path, matched, .. } = self.resolve(page, reference) {
            Some((path, matched))
        } else {
            None
        }
    }

    /// How `reference` would match in `page` if `file` were the one that it means.
    pub(crate) fn match_with(&self, page: &str, reference: &Reference, file: &str) -> Option<Match> {
        let PathKind::Path(written) = PathKind::of(reference) else { return None };
        let lookup =
            PathLookup { tree: self, page, reference, written: &written, namesakes: self.namesakes_of(reference) };
        Some(lookup.match_of(file))
    }

    /// The picture that `reference` surely shows in `page`.
    pub(crate) fn shown(&self, page: &str, reference: &Reference) -> Option<&'a str> {
        self.find(page, reference).filter(|(_, matched)| matched.is_sure()).map(|(file, _)| file)
    }
}
