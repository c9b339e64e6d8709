//! The files of a workspace, arranged for look-ups.

use std::collections::{HashMap, HashSet};
use std::sync::{OnceLock, PoisonError, RwLock};

use super::inclusions::Inclusions;
use super::namesakes::Namesakes;
use super::site::Site;
use super::symlinks::Symlinks;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::extract;
use crate::refs::format::Format;
use crate::refs::reference::Reference;

/// How the name of a file starts that marks a site, with the folders beside it that the site serves from its root.
const SITES: [(&str, &[&str]); 14] = [
    ("mkdocs.y", &["docs"]),
    ("hugo.toml", &["content", "assets"]),
    ("hugo.yaml", &["content", "assets"]),
    ("config.toml", &["content", "assets"]),
    ("_config.yml", &["", "source"]),
    ("conf.py", &[""]),
    ("book.toml", &["src"]),
    ("antora.yml", &[]),
    ("_quarto.yml", &[""]),
    ("docusaurus.config.", &[]),
    (".vitepress/", &[""]),
    (".vuepress/", &["", ".vuepress/public"]),
    ("_sidebar.md", &[""]),
    ("logseq/config.edn", &[]),
];
/// Folders that many sites serve from their root, and that are sign enough of one.
pub(super) const SERVED: [&str; 2] = ["static", "public"];

/// What only the disk or Git can tell. It is asked seldom.
pub(crate) trait Disk: Sync {
    /// If `path` leads to a file, where that is in the workspace; `None` inside means outside it.
    fn real_path(&self, path: &str) -> Option<Option<RepoPath>>;

    fn text(&self, path: &str) -> Option<String>;

    fn remote_urls(&self) -> Vec<String>;
}

/// The files that paths may lead to.
#[derive(Clone, Copy)]
pub(crate) struct Files<'a> {
    /// Every file, sorted.
    pub(crate) listed: &'a [RepoPath],
    /// Each symbolic link with its target, or `None` where that is outside.
    pub(crate) symlinks: &'a HashMap<RepoPath, Option<String>>,
    pub(crate) disk: &'a dyn Disk,
}

/// Those of the sorted `files` whose path starts with `start`.
pub(in crate::refs) fn starting_with<'f, Path: AsRef<str>>(files: &'f [Path], start: &str) -> &'f [Path] {
    let rest = &files[files.partition_point(|path| path.as_ref() < start)..];
    &rest[..rest.partition_point(|path| path.as_ref().starts_with(start))]
}

/// Those of the sorted `files` that lie in `folder`, at any depth.
pub(crate) fn below<'f, Path: AsRef<str>>(files: &'f [Path], folder: &str) -> &'f [Path] {
    starting_with(files, &if folder.is_empty() { String::new() } else { format!("{folder}/") })
}

/// What a folder is the root of.
#[derive(Clone, Copy)]
struct Root {
    of_vault: bool,
    /// For each of [`SITES`].
    of_site: [bool; SITES.len()],
}

pub(crate) struct Tree<'a> {
    pub(in crate::refs) files: &'a [RepoPath],
    pub(in crate::refs) symlinks: Symlinks<'a>,
    pub(super) disk: &'a dyn Disk,
    /// The files that bear a name in question.
    by_name: HashMap<Key, Namesakes<'a>>,
    nobody: Namesakes<'a>,
    /// The names of all files with an extension in question.
    names: HashSet<Key>,
    /// The folders that were asked about.
    roots: RwLock<HashMap<String, Root>>,
    site: OnceLock<Site>,
    /// The folder of each document that declares where images are, with that place.
    declared: OnceLock<Vec<(&'a str, String)>>,
    pub(super) inclusions: OnceLock<Inclusions<'a>>,
    /// The paths of pages without their extension, by their last part.
    pages: OnceLock<HashMap<&'a str, Vec<&'a str>>>,
}

impl<'a> Tree<'a> {
    /// A tree for resolving references to files with one of these `names`.
    pub(crate) fn new(files: Files<'a>, names: impl IntoIterator<Item = Key>) -> Self {
        let wanted: HashSet<Key> = names.into_iter().collect();
        let extensions: HashSet<&str> = wanted.iter().map(|name| paths::last_extension(name.as_str())).collect();
        let has_extension = |path: &&str| {
            let own = paths::last_extension(path);
            extensions.iter().any(|extension| extension.eq_ignore_ascii_case(own))
        };
        let listed = if wanted.is_empty() { &[] } else { files.listed };
        let (mut by_name, mut names): (HashMap<Key, Namesakes<'a>>, HashSet<Key>) = Default::default();
        for path in listed.iter().map(RepoPath::as_str).filter(has_extension) {
            let name = Key::of(paths::name(path));
            if wanted.contains(&name) {
                by_name.entry(name.clone()).or_default().add(path);
            }
            names.insert(name);
        }
        Self {
            files: files.listed,
            symlinks: Symlinks::new(files.symlinks),
            disk: files.disk,
            by_name,
            nobody: Namesakes::default(),
            names,
            roots: RwLock::default(),
            site: OnceLock::new(),
            declared: OnceLock::new(),
            inclusions: OnceLock::new(),
            pages: OnceLock::new(),
        }
    }

    /// A tree for resolving the names of `images`.
    pub(crate) fn for_images(files: Files<'a>, images: &[&str]) -> Self {
        Self::new(files, images.iter().map(|image| Key::of(paths::name(image))))
    }

    pub(in crate::refs) fn namesakes_of(&self, reference: &Reference) -> &Namesakes<'a> {
        reference.names().find_map(|name| self.by_name.get(&name)).unwrap_or(&self.nobody)
    }

    pub(crate) fn has_namesake(&self, reference: &Reference) -> bool {
        !self.namesakes_of(reference).all().is_empty()
    }

    pub(in crate::refs) fn has_name(&self, name: &Key) -> bool {
        self.names.contains(name)
    }

    pub(in crate::refs) fn has(&self, path: &str) -> bool {
        self.files.binary_search_by(|file| file.as_str().cmp(path)).is_ok()
    }

    /// A symbolic link that leads to `path`, or to something in that folder.
    pub(crate) fn symlink_into(&self, path: &str) -> Option<&'a str> {
        self.symlinks.leading_into(&Key::of(path))
    }

    fn root(&self, folder: &str) -> Root {
        if let Some(known) = self.roots.read().unwrap_or_else(PoisonError::into_inner).get(folder) {
            return *known;
        }
        let root = Root {
            // A vault's marker is often ignored, so the disk is asked too.
            of_vault: !starting_with(self.files, &paths::join(folder, ".obsidian/")).is_empty()
                || self.disk.real_path(&paths::join(folder, ".obsidian/app.json")).is_some(),
            of_site: SITES.map(|(marker, _)| !starting_with(self.files, &paths::join(folder, marker)).is_empty()),
        };
        self.roots.write().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned(), root);
        root
    }

    /// The nearest Obsidian vault around `path`.
    pub(crate) fn vault_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        paths::ancestors(path).find(|folder| self.root(folder).of_vault)
    }

    pub(crate) fn site_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        paths::ancestors(path).find(|folder| self.root(folder).of_site.contains(&true))
    }

    /// The folders that a renderer around `page` serves from its root, nearest first.
    pub(in crate::refs) fn served(&self, page: &str) -> Vec<String> {
        let mut roots = Vec::new();
        for folder in paths::ancestors(page) {
            let Root { of_vault, of_site } = self.root(folder);
            let sites = SITES.iter().zip(of_site).filter(|(_, is_there)| *is_there);
            let served = SERVED.iter().chain(sites.flat_map(|((_, served), _)| *served));
            roots.extend(served.map(|served| paths::join(folder, served).trim_end_matches('/').to_owned()));
            // Pages and style sheets around an `index.html` are a site as they stand.
            let is_plain_site =
                matches!(Format::of(page), Format::Html | Format::Css) && self.has(&paths::join(folder, "index.html"));
            roots.extend((of_vault || is_plain_site).then(|| folder.to_owned()));
        }
        roots
    }

    /// Whether the site around `page` leaves a Markdown link as it is, for the browser to read from the page's address.
    /// Hugo, Jekyll and Hexo do. The others read it from the page's file.
    pub(in crate::refs) fn keeps_markdown_links(&self, page: &str) -> bool {
        self.is_in_site(page, &["hugo.", "config.toml", "_config.yml"])
    }

    pub(in crate::refs) fn is_in_site(&self, page: &str, markers: &[&str]) -> bool {
        let has = |site: &str, marker: &str| !starting_with(self.files, &paths::join(site, marker)).is_empty();
        self.site_of(page).is_some_and(|site| markers.iter().any(|marker| has(site, marker)))
    }

    /// Whether raw HTML in `page` is read from a folder of the page's own name, as MkDocs and Hugo publish it by default.
    pub(super) fn has_directory_urls(&self, page: &str) -> bool {
        Format::of(page) == Format::Markdown
            && self.is_in_site(page, &["mkdocs.y", "hugo."])
            && !self.site().has_ugly_urls
    }

    /// Docusaurus reads all Markdown as MDX.
    pub(crate) fn format_of(&self, page: &str) -> Format {
        match Format::of(page) {
            Format::Markdown if self.is_in_site(page, &["docusaurus.config."]) => Format::Mdx,
            format => format,
        }
    }

    /// Few repositories link to themselves by URL, so their addresses are looked up on demand.
    pub(super) fn site(&self) -> &Site {
        self.site.get_or_init(|| {
            let read = |path: &'a RepoPath| Some((path.as_str(), self.disk.text(path)?));
            let settings: Vec<(&str, String)> =
                self.files.iter().filter(|path| Site::is_settings(path)).filter_map(read).collect();
            Site::new(&self.disk.remote_urls(), &settings)
        })
    }

    /// The image folders that documents beside or above `page` declare.
    pub(super) fn declared_above<'s>(&'s self, page: &'s str) -> impl Iterator<Item = String> + 's {
        let declared = self.declared.get_or_init(|| {
            let documents =
                self.files.iter().filter(|path| matches!(Format::of(path), Format::AsciiDoc | Format::Latex));
            let folders = |path: &'a RepoPath| {
                let found = extract::declared_folders(&self.disk.text(path).unwrap_or_default(), Format::of(path));
                found.into_iter().map(|folder| (paths::folder(path), folder))
            };
            documents.flat_map(folders).collect::<HashSet<_>>().into_iter().collect()
        });
        declared
            .iter()
            .filter(|(folder, _)| paths::is_within(page, folder))
            .map(|(folder, images)| paths::join(folder, images))
    }

    /// Whether `id` is how a site's settings would name one of its pages.
    pub(in crate::refs) fn has_page(&self, id: &str) -> bool {
        let pages = self.pages.get_or_init(|| {
            let mut pages: HashMap<&str, Vec<&str>> = HashMap::new();
            for page in
                self.files.iter().filter(|path| Format::of(path).is_prose() && !paths::has_extension(path, "svg txt"))
            {
                let is_index = ["index", "_index", "README"].contains(&paths::stem(page));
                let id = if is_index { paths::folder(page) } else { paths::without_extension(page) };
                pages.entry(paths::name(id)).or_default().push(id);
            }
            pages
        });
        let id = id.trim_start_matches(['.', '/']);
        pages.get(paths::name(id)).is_some_and(|found| found.iter().any(|page| page.ends_with(id)))
    }
}
