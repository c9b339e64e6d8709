//! Says which file a written path means.

mod namesakes;
mod route;
mod site;
mod symlinks;
mod tree;

use std::borrow::Cow;

pub(super) use tree::starting_with;
pub(crate) use tree::{Disk, Files, Tree};

use super::reference::Reference;
use super::syntax::{Base, Form};
use crate::base::key::Key;
use crate::base::paths;
use namesakes::Namesakes;
use route::{Kind, Route};

/// Folders whose content a site serves from its root.
const SERVED: [&str; 3] = ["", "static", "public"];
/// How absolute paths on somebody's disk start.
const DISK_ROOTS: [&str; 10] = ["users", "home", "root", "tmp", "var", "private", "volumes", "mnt", "opt", "usr"];

#[derive(Debug, PartialEq)]
pub(super) enum Resolution<'t, 'a> {
    /// With a scope, it was found by its name, which has to stay unique in that folder.
    File { path: &'a str, scope: Option<String> },
    /// One of these, or several.
    Ambiguous(Cow<'t, [&'a str]>),
    /// An address on the web that may serve one of these.
    Published(Cow<'t, [&'a str]>),
    /// No file. Outside an Obsidian vault, a build may still map the path to one.
    Missing { may_be_built: bool },
    /// Proven to be no file of the workspace.
    External,
}

impl<'t, 'a> Resolution<'t, 'a> {
    const UNKNOWN: Self = Self::Missing { may_be_built: true };

    fn among(files: impl Into<Cow<'t, [&'a str]>>, scope: Option<&str>) -> Self {
        let files = files.into();
        match files[..] {
            [] => Self::UNKNOWN,
            [path] => Self::File { path, scope: scope.map(str::to_owned) },
            _ => Self::Ambiguous(files),
        }
    }
}

impl<'a> Tree<'a> {
    /// What `reference` means in `page`, and in every place where a symbolic link shows that page.
    pub(super) fn resolve(&self, page: &str, reference: &Reference) -> Resolution<'_, 'a> {
        let namesakes = self.namesakes(&reference.name);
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
        let mut files: Vec<&'a str> = aliases.iter().flat_map(|page| Search { page, ..search }.exact()).collect();
        if let Resolution::File { path, .. } = own {
            files.push(path);
        }
        let files = distinct(files);
        match own {
            Resolution::File { .. } | Resolution::Missing { .. } if files.len() > 1 => {
                Resolution::Ambiguous(files.into())
            }
            Resolution::Missing { .. } | Resolution::External if !files.is_empty() => Resolution::among(files, None),
            own => own,
        }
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
            let exact = self.exact();
            if !exact.is_empty() {
                let scope = (form == Form::Wiki && route.folders.is_empty())
                    .then(|| self.tree.vault_of(self.page).unwrap_or(paths::folder(self.page)));
                return self.by_spelling(Resolution::among(exact, scope));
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
        self.by_spelling(found.unwrap_or(if is_on_a_disk { Resolution::External } else { Resolution::UNKNOWN }))
    }

    /// Of files that differ only in case or spacing, the one that is spelled as written.
    fn by_spelling(self, found: Resolution<'t, 'a>) -> Resolution<'t, 'a> {
        let Resolution::Ambiguous(files) = &found else { return found };
        let spelled = percent_encoding::percent_decode_str(&self.reference.spelling).decode_utf8_lossy();
        let are_twins = files.iter().all(|file| Key::of(file) == Key::of(files[0]));
        let exact = files.iter().filter(|_| are_twins).find(|file| paths::name(file) == spelled).copied();
        exact.map_or(found, |path| Resolution::File { path, scope: None })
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
    fn exact(self) -> Vec<&'a str> {
        let (page, route, form) = (self.page, self.route, self.reference.form);
        let from = |base: &str| self.from(base);
        if route.is_absolute {
            return self.nearest(|base| SERVED.iter().flat_map(|served| from(&paths::join(base, served))).collect());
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
        match real {
            Some(path) if self.tree.is_absent(&path) => None,
            Some(path) => Some(
                self.namesakes
                    .all()
                    .iter()
                    .find(|file| **file == path.as_str())
                    .map_or(Resolution::External, |path| Resolution::File { path, scope: None }),
            ),
            None => Some(Resolution::External),
        }
    }

    /// The one file whose folder ends as written, in the page's vault or site, or else nearest to the page.
    fn by_ending(self, ending: &Key) -> Resolution<'t, 'a> {
        let (page, is_wiki) = (self.page, self.reference.form == Form::Wiki);
        let matches = self.namesakes.ending_in(ending);
        let within = |folder: &str| tree::below(matches, folder);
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
            Resolution::among(found, Some(scope))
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
