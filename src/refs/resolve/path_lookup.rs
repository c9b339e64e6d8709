//! Looks up the files that a written path may mean.
//!
//! It is generous, so that no rename misses a link. [`matching`](super::matching) then says how far to trust what it finds.

use std::borrow::Cow;

use super::Resolution;
use super::files::distinct;
use super::namesakes::Namesakes;
use super::roots::SERVED;
use super::tree::Tree;
use super::written_folders::WrittenFolders;
use crate::base::key::Key;
use crate::base::paths;
use crate::refs::format::{Format, is_read_on_github};
use crate::refs::reference::Reference;
use crate::refs::renderers::antora;
use crate::refs::syntax::{Form, ImageBase};
use crate::refs::version_marks;

/// How absolute paths on somebody's disk start.
pub(in crate::refs) const DISK_ROOTS: [&str; 10] =
    ["users", "home", "root", "tmp", "var", "private", "volumes", "mnt", "opt", "usr"];

/// One path in one page, with the files that have its name. Only those can be what it means.
#[derive(Clone, Copy)]
pub(super) struct PathLookup<'s, 't, 'a> {
    pub(super) tree: &'t Tree<'a>,
    pub(super) page: &'s str,
    pub(super) reference: &'s Reference,
    pub(super) written: &'s WrittenFolders,
    pub(super) namesakes: &'t Namesakes<'a>,
}

impl<'t, 'a> PathLookup<'_, 't, 'a> {
    pub(super) fn run(self) -> Resolution<'t, 'a> {
        // Of `{{ base }}/img/a.png` only the end is known.
        if self.written.has_unknown_root {
            return self.by_longest_ending();
        }

        // A file at the very path wins over every file that only ends like it.
        let found = self.at_path();
        if !found.is_empty() {
            let is_by_name = self.reference.form == Form::Wiki && self.written.folders.is_empty();
            let scope = is_by_name.then(|| self.tree.vault_of(self.page).unwrap_or(paths::folder(self.page)));
            return self.among(found, scope);
        }

        // That holds even if Git does not list the file, because the link works for its author.
        if let Some(found) = self.on_disk() {
            return found;
        }

        // A declared folder, or a stand-in such as `a.de.png` for `a.png`, says where the picture is. A namesake in
        // some other folder is then not meant.
        if self.declared().next().is_some() || self.has_stand_in() {
            return Resolution::UNKNOWN;
        }
        self.by_longest_ending()
    }

    /// The files whose folders end in as much of the written path as possible.
    fn by_longest_ending(self) -> Resolution<'t, 'a> {
        let written = self.written;
        let folders: Vec<&Key> = written.folders.iter().skip_while(|folder| folder.as_str() == "..").collect();
        let is_on_a_disk = written.is_absolute
            && !written.has_unknown_root
            && folders.first().is_some_and(|first| DISK_ROOTS.contains(&first.as_str()));
        // A site's base path may come before the folders that the repository has: `/blog/img/a.png` may be `img/a.png`.
        let droppable = if written.is_absolute && !is_on_a_disk { folders.len().saturating_sub(1) } else { 0 };
        for dropped in 0..=droppable {
            let found = self.by_ending(&folders[dropped..].iter().copied().cloned().collect());
            if found != Resolution::UNKNOWN {
                return found;
            }
        }
        if is_on_a_disk { Resolution::External } else { Resolution::UNKNOWN }
    }

    /// The one of `files` that is meant: the only one, or of those that differ only in case the one that is spelled so.
    pub(super) fn among(self, files: impl Into<Cow<'t, [&'a str]>>, scope: Option<&str>) -> Resolution<'t, 'a> {
        let files = files.into();
        if let [path] = files[..] {
            return Resolution::File { path, matched: self.match_of(path), scope: scope.map(str::to_owned) };
        }
        let are_twins = files.iter().all(|file| Key::of(file) == Key::of(files[0]));
        if are_twins && let Some(path) = files.iter().copied().find(|file| self.reference.is_spelled_as(file)) {
            return self.among(vec![path], None);
        }
        Resolution::Ambiguous(files)
    }

    /// The files at the written path from `base`.
    pub(super) fn from(self, base: &str) -> Vec<&'a str> {
        let folder = self.tree.symlinks.follow(&Key::of(base), &self.written.folders);
        folder.map(|folder| self.namesakes.inside(&folder).to_vec()).unwrap_or_default()
    }

    /// What `found` finds from the nearest folder around the page from which it finds anything.
    fn nearest(self, found: impl Fn(&str) -> Vec<&'a str>) -> Vec<&'a str> {
        paths::ancestors(self.page).map(found).find(|files| !files.is_empty()).unwrap_or_default()
    }

    /// The folders that the page declares, where they are plain paths.
    pub(super) fn declared(self) -> impl Iterator<Item = String> {
        self.reference.bases.iter().filter_map(|base| match base {
            ImageBase::Declared(folder) if !folder.contains('{') => Some(folder.clone()),
            _ => None,
        })
    }

    /// The files at exactly the written path, from the folders that it may be relative to.
    pub(super) fn at_path(self) -> Vec<&'a str> {
        let (page, written, form) = (self.page, self.written, self.reference.form);
        let from = |base: &str| self.from(base);
        if written.is_absolute {
            return self.below_a_root();
        }
        let page_as_folder = || from(paths::without_extension(page));
        let mut found = if form == Form::Figure { self.figures() } else { from(paths::folder(page)) };
        match form {
            // A declared folder wins over all that follows, since the page itself says where its pictures are.
            Form::Figure if self.declared().next().is_some() => return found,
            // Sites serve `page.md` as `page/`, and the browser resolves attributes from there.
            Form::Attribute if !found.is_empty() && self.tree.site_of(page).is_some() => found.extend(page_as_folder()),
            // Obsidian reads `[[img/a.png]]` from the vault's root as well.
            Form::Wiki if !written.is_anchored => found.extend(self.tree.vault_of(page).map(from).unwrap_or_default()),
            // In Hugo and Quarto, the file beside the page wins over those that the next arm would add.
            Form::Value if !found.is_empty() && self.prefers_page_folder() => {}
            // A template or a program may read its value from any folder around the page.
            Form::Value | Form::Literal if !written.is_anchored => {
                found = self.or_served(paths::ancestors(page).flat_map(from).collect());
            }
            _ => {}
        }
        // The page's folder wins over its address, from which `a.png` in `trip.md` is `trip/a.png`.
        if found.is_empty() && form != Form::Wiki {
            found = page_as_folder();
        }

        // The folders above come last, for a page that is included or built from there. A bare name would fit too much by
        // chance, and a vault goes by names instead.
        if found.is_empty() && !written.folders.is_empty() && self.tree.vault_of(page).is_none() {
            found = self.nearest(from);
            let is_built = || self.tree.site_of(page).is_some_and(|site| !self.tree.served_to(page, site).is_empty());
            if !found.is_empty() && !self.reference.is_value() && is_built() {
                found = self.or_served(found);
            }
        }
        distinct(found)
    }

    fn prefers_page_folder(self) -> bool {
        Format::of(self.page) == Format::Markdown
            && self.tree.site_has(self.page, |renderer| renderer.prefers_page_folder)
    }

    /// The files that were found from folders `above` the page, or else those that the page's site serves at the same path.
    fn or_served(self, above: Vec<&'a str>) -> Vec<&'a str> {
        let Some(site) = self.tree.site_of(self.page) else { return above };
        if above.iter().any(|file| paths::is_within(file, site)) {
            return above;
        }
        // What the site serves wins over a file outside the site, which its build would not publish.
        let roots = self.tree.served(self.page).into_iter().filter(|root| paths::is_within(root, site));
        let served: Vec<&'a str> = roots.flat_map(|root| self.from(&root)).collect();
        if served.is_empty() { above } else { served }
    }

    /// The files at a path that starts with `/`. The possible roots are not ranked against each other: if two of them have
    /// such a file, both are given, and the tie holds the pictures.
    fn below_a_root(self) -> Vec<&'a str> {
        let Self { page, tree, .. } = self;
        let is_on_github = tree.is_on_github(page);
        let project = tree.site_of(page).or(tree.vault_of(page)).unwrap_or_default();
        let inside_project = |found: &dyn Fn(&str) -> Vec<&'a str>| {
            self.nearest(|base| if paths::is_within(base, project) { found(base) } else { Vec::new() })
        };
        // Within the page's project, the nearest root that a renderer serves counts, and so does the nearest `static/` or
        // `public/`.
        let mut found = inside_project(&|base| self.served_from(base));
        found.extend(inside_project(&|base| {
            let on_github = if is_on_github && base.is_empty() { self.from(base) } else { Vec::new() };
            [self.in_usual_roots(base), on_github].concat()
        }));
        // With no other file of that name, no further root can add one.
        if !found.is_empty() && self.namesakes.all().len() == 1 {
            return distinct(found);
        }

        // Any folder above the page may be the root of an app, or of a site that is built in some other way. Only for a plain
        // page with no sign of a site does GitHub's reading win: `/img/a.png` in `docs/a.md` is not `docs/img/a.png`.
        if found.is_empty() || !is_on_github || Format::of(page).is_for_a_browser() {
            found.extend(
                self.nearest(|base| [self.in_usual_roots(base), self.served_from(base), self.from(base)].concat()),
            );
        }
        // A README in a site is read on GitHub too, where `/` is the repository's root.
        if !is_on_github && (is_read_on_github(page) || tree.is_beside_site_pages(page)) {
            found.extend(self.from(""));
        }
        distinct(found)
    }

    /// The files at the written path from a `static/` or `public/` in `base`.
    fn in_usual_roots(self, base: &str) -> Vec<&'a str> {
        SERVED.iter().flat_map(|served| self.from(&paths::join(base, served))).collect()
    }

    /// The files that a renderer with its root in `base` serves at the written path.
    fn served_from(self, base: &str) -> Vec<&'a str> {
        let from_all = |roots: &[String]| -> Vec<&'a str> { roots.iter().flat_map(|root| self.from(root)).collect() };
        let is_usual = |root: &String| SERVED.iter().any(|served| *root == paths::join(base, served));
        let (usual, other): (Vec<String>, Vec<String>) =
            self.tree.served_to(self.page, base).into_iter().partition(is_usual);
        // Hugo's `static/` comes before its `assets/`, and before its theme's `static/`.
        let found = from_all(&usual);
        if found.is_empty() { from_all(&other) } else { found }
    }

    /// Where a figure may be. Its folder counts from the main document, which is beside the page or above it.
    pub(super) fn figures(self) -> Vec<&'a str> {
        if let Some(folder) = antora::folder(self.page, &self.reference.bases) {
            return self.from(&folder);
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

    /// Whether a build may show a marked file for the path, rather than any namesake in another folder.
    fn has_stand_in(self) -> bool {
        self.tree.vault_of(self.page).is_none()
            && self.reference.beside(self.page).is_some_and(|path| version_marks::has_stand_in(self.tree.files, &path))
    }

    /// A file that Git does not list: an ignored one, one in a submodule, or one behind a link that leads outside.
    fn on_disk(self) -> Option<Resolution<'t, 'a>> {
        if self.written.is_absolute {
            return None;
        }
        let real = self.tree.disk.real_path(&paths::join(paths::folder(self.page), &self.reference.decoded()))?;
        let listed = self.namesakes.all().iter().find(|file| real.as_deref() == Some(**file));
        Some(listed.map_or(Resolution::External, |file| self.among(vec![*file], None)))
    }

    /// The one file whose folder ends as written, in the page's vault or site, or else nearest to the page.
    fn by_ending(self, ending: &Key) -> Resolution<'t, 'a> {
        let (page, is_wiki) = (self.page, self.reference.form == Form::Wiki);
        let matches = self.namesakes.ending_in(ending);
        let within = |folder: &str| paths::below(matches, folder);
        let vault = self.tree.vault_of(page);
        // The scope is the folder that is searched. A vault wins over a site, whose rules say nothing of wiki links.
        let site = if is_wiki { None } else { self.tree.site_of(page) };
        let nearest = || paths::ancestors(page).find(|folder| !within(folder).is_empty());
        let Some(scope) = vault.or(site).or_else(nearest) else { return Resolution::UNKNOWN };

        // For a wiki link, a single file below the note's own folder wins over the rest of the scope, as it does in
        // Obsidian.
        let near = within(paths::folder(page));
        let found = if is_wiki && near.len() == 1 { near } else { within(scope) };

        // In a vault, a single visible file wins over those in `.trash` or any other dot folder, where Obsidian does
        // not look.
        if vault.is_some() {
            let is_visible = |file: &&str| !file[scope.len()..].split('/').any(|name| name.starts_with('.'));
            let mut visible = found.iter().copied().filter(is_visible);
            if let (Some(only), None) = (visible.next(), visible.next()) {
                return self.among(vec![only], Some(scope));
            }
        }
        if !found.is_empty() {
            return self.among(found, Some(scope));
        }

        // A wiki link cannot leave its vault, unless that lies in another vault.
        let is_shut_in = is_wiki && vault.is_some_and(|vault| vault.is_empty() || self.tree.vault_of(vault).is_none());
        if is_shut_in {
            return Resolution::Missing { may_be_built: false };
        }
        if matches.is_empty() { Resolution::UNKNOWN } else { Resolution::Ambiguous(matches.into()) }
    }
}
