//! Says which file a written path means.

mod matching;
mod namesakes;
mod route;
mod site;
mod symlinks;
mod tree;

use std::borrow::Cow;

pub(crate) use matching::Match;
pub(super) use matching::{Start, address_of};
pub(super) use tree::starting_with;
pub(crate) use tree::{Disk, Files, Tree, below};

use super::reference::Reference;
use super::syntax::{Base, Form};
use crate::base::key::Key;
use crate::base::paths;
use namesakes::Namesakes;
use route::{Kind, Route};
use tree::SERVED;

/// How absolute paths on somebody's disk start.
const DISK_ROOTS: [&str; 10] = ["users", "home", "root", "tmp", "var", "private", "volumes", "mnt", "opt", "usr"];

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
        let route = match Kind::of(reference) {
            Kind::Foreign => return Resolution::External,
            Kind::Web => return self.published(&reference.prefix, namesakes),
            Kind::Path(route) => route,
        };
        let search = Search { tree: self, page, reference, route: &route, namesakes };
        let own = search.run();
        let aliases = self.symlinks.aliases(page);
        if aliases.is_empty() {
            return own;
        }
        let mut files: Vec<&'a str> = aliases.iter().flat_map(|page| Search { page, ..search }.at_path()).collect();
        if let Resolution::File { path, .. } = own {
            files.push(path);
        }
        let files = distinct(files);
        match own {
            Resolution::File { .. } | Resolution::Missing { .. } if files.len() > 1 => {
                Resolution::Ambiguous(files.into())
            }
            Resolution::Missing { .. } | Resolution::External if !files.is_empty() => search.among(files, None),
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
        let Kind::Path(route) = Kind::of(reference) else { return None };
        Some(
            Search { tree: self, page, reference, route: &route, namesakes: self.namesakes_of(reference) }
                .match_of(file),
        )
    }

    /// The picture that it surely shows there.
    pub(crate) fn shown(&self, page: &str, reference: &Reference) -> Option<&'a str> {
        self.find(page, reference).filter(|(_, matched)| matched.is_sure()).map(|(file, _)| file)
    }
}

/// One path's way to its file.
#[derive(Clone, Copy)]
struct Search<'s, 't, 'a> {
    tree: &'t Tree<'a>,
    page: &'s str,
    reference: &'s Reference,
    route: &'s Route,
    namesakes: &'t Namesakes<'a>,
}

impl<'t, 'a> Search<'_, 't, 'a> {
    fn run(self) -> Resolution<'t, 'a> {
        let (route, form) = (self.route, self.reference.form);
        if !route.has_unknown_root {
            let found = self.at_path();
            if !found.is_empty() {
                let scope = (form == Form::Wiki && route.folders.is_empty())
                    .then(|| self.tree.vault_of(self.page).unwrap_or(paths::folder(self.page)));
                return self.among(found, scope);
            }
            if let Some(found) = self.on_disk() {
                return found;
            } else if self.declared().next().is_some() {
                return Resolution::UNKNOWN;
            }
        }
        let folders: Vec<&Key> = route.folders.iter().skip_while(|folder| folder.as_str() == "..").collect();
        let is_on_a_disk = route.is_absolute
            && !route.has_unknown_root
            && folders.first().is_some_and(|first| DISK_ROOTS.contains(&first.as_str()));
        // A site's base path comes before the folders that the repository has.
        let droppable = if route.is_absolute && !is_on_a_disk { folders.len().saturating_sub(1) } else { 0 };
        let mut endings =
            (0..=droppable).map(|dropped| self.by_ending(&folders[dropped..].iter().copied().cloned().collect()));
        let found = endings.find(|found| *found != Resolution::UNKNOWN);
        found.unwrap_or(if is_on_a_disk { Resolution::External } else { Resolution::UNKNOWN })
    }

    /// The one of `files` that is meant: the only one, or of those that differ only in case the one that is spelled so.
    fn among(self, files: impl Into<Cow<'t, [&'a str]>>, scope: Option<&str>) -> Resolution<'t, 'a> {
        let files = files.into();
        if let [path] = files[..] {
            return Resolution::File { path, matched: self.match_of(path), scope: scope.map(str::to_owned) };
        }
        let are_twins = files.iter().all(|file| Key::of(file) == Key::of(files[0]));
        let spelled = if are_twins { files.iter().copied().find(|file| self.is_spelled_as(file)) } else { None };
        spelled.map_or(Resolution::Ambiguous(files), |path| self.among(vec![path], None))
    }

    /// The files at the written path from `base`.
    fn from(self, base: &str) -> Vec<&'a str> {
        let folder = self.tree.symlinks.follow(&Key::of(base), &self.route.folders);
        folder.map(|folder| self.namesakes.inside(&folder).to_vec()).unwrap_or_default()
    }

    /// The first folder above the page from which `found` finds something.
    fn nearest(self, found: impl Fn(&str) -> Vec<&'a str>) -> Vec<&'a str> {
        paths::ancestors(self.page).map(found).find(|files| !files.is_empty()).unwrap_or_default()
    }

    /// The folders that the page declares, where they are plain paths.
    fn declared(self) -> impl Iterator<Item = String> {
        let plain = |base: &Base| {
            if let Base::Declared(folder) = base {
                Some(folder.clone()).filter(|folder| !folder.contains('{'))
            } else {
                None
            }
        };
        self.reference.bases.iter().filter_map(plain)
    }

    /// The files at exactly the written path, from the folders that it may be relative to.
    fn at_path(self) -> Vec<&'a str> {
        let (page, route, form) = (self.page, self.route, self.reference.form);
        let from = |base: &str| self.from(base);
        if route.is_absolute {
            return self.below_a_root();
        }
        let page_as_folder = || from(paths::without_extension(page));
        let mut found = if form == Form::Figure { self.figures() } else { from(paths::folder(page)) };
        match form {
            Form::Figure if self.declared().next().is_some() => return found,
            // Sites serve `page.md` as `page/`, and the browser resolves attributes from there.
            Form::Attribute if !found.is_empty() && self.tree.site_of(page).is_some() => found.extend(page_as_folder()),
            Form::Wiki if !route.is_anchored => found.extend(self.tree.vault_of(page).map(from).unwrap_or_default()),
            Form::Value | Form::Literal if !route.is_anchored => found.extend(paths::ancestors(page).flat_map(from)),
            _ => {}
        }
        if found.is_empty() && form != Form::Wiki {
            found = page_as_folder();
        }
        if found.is_empty() && !route.folders.is_empty() && self.tree.vault_of(page).is_none() {
            found = self.nearest(from);
        }
        distinct(found)
    }

    /// The files at a path that starts with `/`, from the nearest folder above the page that may be served.
    fn below_a_root(self) -> Vec<&'a str> {
        let from_served = |base: &str, with_base: bool| -> Vec<&'a str> {
            let served = SERVED.iter().map(|served| paths::join(base, served));
            served.chain(with_base.then(|| base.to_owned())).flat_map(|root| self.from(&root)).collect()
        };
        // With no sign of a site, GitHub's reading wins: `/img/a.png` in `docs/a.md` is not `docs/img/a.png`.
        if self.tree.site_of(self.page).is_none() && self.tree.vault_of(self.page).is_none() {
            let found = self.nearest(|base| from_served(base, base.is_empty()));
            if !found.is_empty() {
                return found;
            }
        }
        self.nearest(|base| from_served(base, true))
    }

    /// Where a figure may be. Its folder counts from the main document, which is beside the page or above it.
    fn figures(self) -> Vec<&'a str> {
        if let [Base::Folder(folder)] = &self.reference.bases[..] {
            return self.from(folder);
        }
        let below = |folder: &str| self.nearest(|base| self.from(&paths::join(base, folder)));
        let mut found: Vec<&'a str> = self.declared().flat_map(|folder| below(&folder)).collect();
        if self.declared().next().is_none() {
            found = paths::ancestors(self.page).flat_map(|base| self.from(base)).collect();
            // A document that includes this one may declare it, and builds default to `images`.
            if self.namesakes.all().len() > 1 {
                found.extend(self.tree.declared_above(self.page).flat_map(|folder| self.from(&folder)));
                found.extend(self.from(&paths::join(paths::folder(self.page), "images")));
            }
        }
        distinct(found)
    }

    /// A file that Git does not list: an ignored one, one in a submodule, or one behind a link that leads outside.
    fn on_disk(self) -> Option<Resolution<'t, 'a>> {
        let path = Some(self.reference.decoded()).filter(|_| !self.route.is_absolute)?;
        let real = self.tree.disk.real_path(&paths::join(paths::folder(self.page), &path))?;
        let listed = self.namesakes.all().iter().find(|file| real.as_deref() == Some(**file));
        Some(listed.map_or(Resolution::External, |file| self.among(vec![*file], None)))
    }

    /// The one file whose folder ends as written, in the page's vault or site, or else nearest to the page.
    fn by_ending(self, ending: &Key) -> Resolution<'t, 'a> {
        let (page, is_wiki) = (self.page, self.reference.form == Form::Wiki);
        let matches = self.namesakes.ending_in(ending);
        let within = |folder: &str| below(matches, folder);
        let vault = self.tree.vault_of(page);
        let nearest = || paths::ancestors(page).find(|folder| !within(folder).is_empty());
        let Some(scope) = vault.or(self.tree.site_of(page).filter(|_| !is_wiki)).or_else(nearest) else {
            return Resolution::UNKNOWN;
        };
        // Obsidian prefers a file below the note's own folder.
        let near = within(paths::folder(page));
        let found = if is_wiki && near.len() == 1 { near } else { within(scope) };
        let is_shut_in = is_wiki && vault.is_some_and(|vault| vault.is_empty() || self.tree.vault_of(vault).is_none());
        if !found.is_empty() {
            self.among(found, Some(scope))
        } else if is_shut_in {
            Resolution::Missing { may_be_built: false }
        } else if matches.is_empty() {
            Resolution::UNKNOWN
        } else {
            Resolution::Ambiguous(matches.into())
        }
    }
}

fn distinct(mut files: Vec<&str>) -> Vec<&str> {
    files.sort_unstable();
    files.dedup();
    files
}
