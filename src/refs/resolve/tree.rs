//! The files of a workspace, arranged for look-ups.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::sync::OnceLock;

use super::addresses::Addresses;
use super::files::{Disk, Files};
use super::inclusions::Inclusions;
use super::namesakes::Namesakes;
use super::roots::Roots;
use super::symlinks::Symlinks;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::picture::is_image_path;
use crate::refs::format::{Format, address_of};
use crate::refs::reference::Reference;
use crate::refs::renderers::RENDERERS;
use crate::refs::renderers::latex::VECTOR_EXTENSIONS;
use crate::refs::version_marks;

/// Answers every question about where files are. What few runs need is worked out when it is first asked for.
pub(crate) struct Tree<'a> {
    pub(in crate::refs) files: &'a [RepoPath],
    pub(in crate::refs) symlinks: Symlinks<'a>,
    pub(super) disk: &'a dyn Disk,
    /// The files that bear a name in question.
    by_name: HashMap<Key, Namesakes<'a>>,
    /// Stays empty. It is the answer for a name that no file has.
    nobody: Namesakes<'a>,
    /// The names of all files with an extension in question.
    names: HashSet<Key>,
    pub(super) roots: Roots,
    pub(super) addresses: OnceLock<Addresses>,
    /// The folder of each document that declares where images are, with that place.
    declared: OnceLock<Vec<(&'a str, String)>>,
    pub(super) inclusions: OnceLock<Inclusions<'a>>,
    /// The folders that have an image directly in them, by their names.
    image_folders: OnceLock<HashMap<Key, Vec<Key>>>,
    /// By stem, the folders that have a PDF or an EPS file.
    vectors: OnceLock<HashMap<&'a str, Vec<&'a str>>>,
    /// The images by their folder and the digits of their stem.
    numbered: OnceLock<HashMap<(&'a str, String), Vec<&'a str>>>,
    /// The folders that have a page in them or below them. A README only describes its folder.
    page_folders: OnceLock<HashSet<&'a str>>,
    /// The folders that have an HTML page directly in them which loads Markdown.
    loader_folders: OnceLock<HashSet<&'a str>>,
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
            roots: Roots::default(),
            addresses: OnceLock::new(),
            declared: OnceLock::new(),
            inclusions: OnceLock::new(),
            image_folders: OnceLock::new(),
            vectors: OnceLock::new(),
            numbered: OnceLock::new(),
            page_folders: OnceLock::new(),
            loader_folders: OnceLock::new(),
            pages: OnceLock::new(),
        }
    }

    /// A tree for resolving the names of `images`.
    pub(crate) fn for_images(files: Files<'a>, images: &[&str]) -> Self {
        // A link to `x.png` may show `x.de.png`, so that name is in question too.
        let borrowed = images.iter().filter_map(|image| version_marks::stands_in_for(files.listed, image));
        Self::new(
            files,
            images.iter().map(|image| Key::of(paths::name(image))).chain(borrowed.map(|name| Key::of(&name))),
        )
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
        paths::is_among(self.files, path)
    }

    /// Whether some folder with an image in it has this `ending`.
    pub(in crate::refs) fn has_image_folder(&self, ending: &Key) -> bool {
        let find = || {
            let folders: HashSet<&str> =
                self.files.iter().filter(|file| is_image_path(file)).map(|file| paths::folder(file)).collect();
            grouped(folders.into_iter().map(|folder| (Key::of(paths::name(folder)), Key::of(folder))))
        };
        let alike = ending.parts().next_back().and_then(|name| self.image_folders.get_or_init(find).get(&name));
        alike.into_iter().flatten().any(|folder| folder.ends_in(ending))
    }

    /// The folders that have a PDF or an EPS file with this `stem`.
    pub(in crate::refs) fn folders_with_vector(&self, stem: &str) -> &[&'a str] {
        let vectors = self.files.iter().filter(|file| VECTOR_EXTENSIONS.contains(&paths::extension(file)));
        let by_stem =
            self.vectors.get_or_init(|| grouped(vectors.map(|file| (paths::stem(file), paths::folder(file)))));
        by_stem.get(stem).map_or(&[], Vec::as_slice)
    }

    /// The images in the folder of `path` whose stems have the same digits as its own.
    pub(in crate::refs) fn numbered_like(&self, path: &str) -> Vec<&'a str> {
        let digits =
            |file: &str| -> String { paths::stem(file).chars().filter(|letter| letter.is_numeric()).collect() };
        let images = self.files.iter().map(RepoPath::as_str).filter(|file| is_image_path(file));
        let all = self.numbered.get_or_init(|| grouped(images.map(|file| ((paths::folder(file), digits(file)), file))));
        all.get(&(paths::folder(path), digits(path))).cloned().unwrap_or_default()
    }

    pub(in crate::refs) fn has_pages_in(&self, folder: &str) -> bool {
        let is_article = |file: &&RepoPath| {
            let is_about_folder = ["readme", "license", "credits"].contains(&paths::stem(file).to_lowercase().as_str());
            Format::of(file).is_prose() && !paths::has_extension(file, "svg txt") && !is_about_folder
        };
        let find = || self.files.iter().filter(is_article).flat_map(|page| paths::ancestors(page)).collect();
        self.page_folders.get_or_init(find).contains(folder)
    }

    /// Whether `folder` is one page's own, with that page as its index.
    pub(in crate::refs) fn is_bundle(&self, folder: &str) -> bool {
        let mut pages = ["index.", "_index."]
            .into_iter()
            .flat_map(|start| paths::starting_with(self.files, &paths::join(folder, start)));
        pages.any(|page| {
            matches!(Format::of(page), Format::Markdown | Format::Mdx | Format::AsciiDoc | Format::Org | Format::Rst)
        })
    }

    /// Whether an HTML page directly in `folder` has reveal.js or docsify load Markdown, whose paths may then count
    /// from that folder.
    pub(super) fn loads_markdown_from(&self, folder: &str) -> bool {
        let is_loader = |file: &&RepoPath| {
            paths::has_extension(file, "html")
                && self.disk.text(file).is_some_and(|text| text.contains("data-markdown=") || text.contains("$docsify"))
        };
        let find = || self.files.iter().filter(is_loader).map(|loader| paths::folder(loader)).collect();
        self.loader_folders.get_or_init(find).contains(folder)
    }

    /// Whether any file lies in `folder` or below it.
    pub(in crate::refs) fn has_folder(&self, folder: &str) -> bool {
        !paths::below(self.files, folder).is_empty()
    }

    /// Whether the disk has a file there that Git does not list.
    pub(in crate::refs) fn has_unlisted(&self, path: &str) -> bool {
        !self.has(path) && self.disk.real_path(path).is_some()
    }

    /// A symbolic link that leads to `path`, or to something in that folder.
    pub(crate) fn symlink_into(&self, path: &str) -> Option<&'a str> {
        self.symlinks.leading_into(&Key::of(path))
    }

    /// Few repositories link to themselves by URL, so their addresses are looked up on demand.
    pub(super) fn addresses(&self) -> &Addresses {
        self.addresses.get_or_init(|| Addresses::read(self.files, self.disk))
    }

    /// The image folders that documents beside or above `page` declare.
    pub(super) fn declared_above<'s>(&'s self, page: &'s str) -> impl Iterator<Item = String> + 's {
        let declared = self.declared.get_or_init(|| {
            let documents =
                self.files.iter().filter(|path| matches!(Format::of(path), Format::AsciiDoc | Format::Latex));
            let folders = |path: &'a RepoPath| {
                let text = self.disk.text(path).unwrap_or_default();
                let found = RENDERERS.iter().flat_map(move |renderer| (renderer.image_folders)(path, &text));
                found.map(|folder| (paths::folder(path), folder))
            };
            documents.flat_map(folders).collect::<BTreeSet<_>>().into_iter().collect()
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
                let id = address_of(page);
                pages.entry(paths::name(id)).or_default().push(id);
            }
            pages
        });
        let id = id.trim_start_matches(['.', '/']);
        pages.get(paths::name(id)).is_some_and(|found| found.iter().any(|page| page.ends_with(id)))
    }
}

fn grouped<By: Eq + Hash, Item>(items: impl Iterator<Item = (By, Item)>) -> HashMap<By, Vec<Item>> {
    let mut groups: HashMap<By, Vec<Item>> = HashMap::new();
    for (key, item) in items {
        groups.entry(key).or_default().push(item);
    }
    groups
}
