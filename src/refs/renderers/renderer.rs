//! The questions that every renderer answers.

use std::ops::Range;

use crate::base::{RepoPath, paths};
use crate::refs::syntax::PageBase;

/// A program that turns pages into what people see. Each states the fields in which it differs, and ends in `..GITHUB`.
///
/// Most need only the first six: how it is recognised, where it looks and what it publishes.
pub(in crate::refs) struct Renderer {
    /// What messages call it: "the file exists, but MkDocs does not publish it at this path".
    pub(in crate::refs) name: &'static str,
    /// What it takes its root for. A site generator has [`Project::Site`]. Of the flags below, only
    /// `has_percent_comments` is read for another kind.
    pub(in crate::refs) project: Project,
    /// Whether a folder is the root of such a project: `|folder| folder.has("book.toml")`. That matches the start of a path.
    pub(in crate::refs) is_root: fn(FolderContents<'_>) -> bool,
    /// How the paths of its settings files start, from that root. `"astro.config."` takes any extension.
    pub(in crate::refs) settings: &'static [&'static str],
    /// Reads the text of those files, joined, for where the pages are and what a leading `/` stands for:
    /// `|text| Layout::copying(settings::folder(text, "docs_dir", "docs"))`. If `/a.png` is read from another folder than
    /// that of the pages: `Layout { source: "pages".into(), ..Layout::serving(["public"]) }`.
    pub(in crate::refs) layout: fn(&str) -> Layout,
    /// Whether a link that works among the files also works in what it builds. A move that makes this false is refused. For
    /// one that copies only the folder of its pages: `|layout, link| !layout.has(link.page) || layout.has(link.image)`.
    /// It is asked of each link, so a folder that is reached only through `/…` also needs `!link.is_relative`.
    pub(in crate::refs) publishes: fn(&Layout, ResolvedLink<'_>) -> bool,

    /// Whether the project in this folder, with these settings, has a theme or a plugin that may find a picture where the
    /// renderer alone would not, such as Jekyll's `_plugins/`. A link that `publishes` denies is then unjudged, and not
    /// dead.
    pub(in crate::refs) is_extended: fn(FolderContents<'_>, &str) -> bool,
    /// The settings that state the site's address, in lower case, such as `site_url`. They tell its own URLs from
    /// foreign ones.
    pub(in crate::refs) address_keys: &'static [&'static str],
    /// The settings, in lower case, that name a folder only to say where files are looked for or put, such as Hugo's
    /// `staticdir`. Such a line does not make the folder's pictures count as used.
    ///
    /// They are looked for as part of a line in the pages of every repository, with or without this renderer. So list only
    /// words that no other tool uses: with `assets`, `tidy` would remove the pictures of `{% gallery assets="trip" %}`.
    pub(in crate::refs) folder_settings: &'static [&'static str],
    /// Finds, in a page or a template, a way to show files that nothing names, such as Jekyll's `site.static_files`.
    pub(in crate::refs) listing: fn(page: &str, text: &str) -> Option<Listing>,
    /// The folder of the built site that it copies every shown picture into, such as Sphinx's `_images`.
    pub(in crate::refs) gathers_into: Option<&'static str>,
    /// Whether it may also read a relative path from the project's root, as docsify may `img/a.png` in `guide/a.md`.
    pub(in crate::refs) reads_from_root: bool,
    /// Whether the folders among its pages may be published under other names, as Hugo publishes `My Trip/` as `my-trip/`.
    pub(in crate::refs) renames_folders: bool,
    /// Whether it leaves a Markdown link as it is, for the browser to read from the page's address: `![](a.png)` in
    /// `trip.md` may then be `trip/a.png`. The others read it from the page's file.
    pub(in crate::refs) keeps_markdown_links: bool,
    /// Whether a page's address is the one in its front matter, as with Jekyll's `permalink: /about/`.
    pub(in crate::refs) reads_permalinks: bool,
    /// Whether a value in a page, such as `cover: a.png`, means the file beside the page if there is one, and none
    /// above it.
    pub(in crate::refs) prefers_page_folder: bool,
    /// Whether it takes `img/a.png` for a package's file, as VitePress's bundler may, so that a link has to be
    /// `./img/a.png`.
    pub(in crate::refs) needs_leading_dot: bool,
    /// Whether `%` starts a comment in its Markdown, as in Obsidian's `%% ![](a.png) %%`.
    pub(in crate::refs) has_percent_comments: bool,
    /// Whether it reads `.md` files as MDX, as Docusaurus does. An indented link is then no example.
    pub(in crate::refs) reads_mdx: bool,
    /// Whether it hands its pages to Pandoc, as Quarto does. The words in `![words](a.png)` are then a caption.
    pub(in crate::refs) runs_pandoc: bool,
    /// Whether it, or a usual plugin, shows `x.de.png` or `de/x.png` for a link to `x.png` in the German site.
    pub(in crate::refs) swaps_translations: bool,
    /// Patterns for one page that includes another, whose paths it then reads from the first one's folder. The first group
    /// that matches is the included page's path: `include::([^\[\n]+)\[`.
    pub(in crate::refs) inclusions: &'static [&'static str],
    /// The folders that an AsciiDoc or LaTeX document declares for its own images and for those of the documents that it
    /// includes: `figures` for `:imagesdir: figures`.
    pub(in crate::refs) image_folders: fn(page: &str, text: &str) -> Vec<String>,
    /// Reads a page's front matter for the folder that its paths start in, such as `typora-root-url: ../art`.
    pub(in crate::refs) page_base: fn(&str) -> Option<PageBase>,
    /// Why it finds an image with this stem, in lower case, in this folder by its name alone, as Hugo's themes find a
    /// bundle's `cover`. Such an image keeps its name. This is asked for every folder, whether or not it lies in such a
    /// project.
    pub(in crate::refs) meaning: fn(FolderContents<'_>, &str) -> Option<&'static str>,
}

impl Renderer {
    /// Whether `file` is called as one of its settings files is.
    pub(in crate::refs) fn has_settings_in(&self, file: &str) -> bool {
        let is_at = |start: &&str| {
            paths::name(file).starts_with(paths::name(start)) && paths::folder(file).ends_with(paths::folder(start))
        };
        self.settings.iter().any(is_at)
    }
}

/// What a renderer takes a folder for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::refs) enum Project {
    /// Pages that show what lies at their paths.
    Files,
    /// The sources of a site, whose addresses may differ from its files.
    Site,
    /// Notes that find a file by its name.
    Vault,
}

/// A place that lists files, and may show each picture among them.
pub(in crate::refs) struct Listing {
    pub(in crate::refs) range: Range<usize>,
    pub(in crate::refs) of: ListingScope,
    /// Whether a folder that the same file names is all that it lists.
    pub(in crate::refs) is_narrowed_by_folder: bool,
}

/// The files that a [`Listing`] goes through.
pub(in crate::refs) enum ListingScope {
    /// Those in the folder of the page that it stands in.
    OwnFolder,
    /// Those in the folder of any page.
    Pages,
    /// All of the site's.
    Site,
}

/// Where things are in one project. Folders count from its root.
#[derive(Default)]
pub(in crate::refs) struct Layout {
    /// The folders that a path with a leading `/` is read from.
    pub(in crate::refs) served: Vec<String>,
    /// The folder of its pages.
    pub(in crate::refs) source: String,
    /// Further folders that the settings name: those that Jekyll or MkDocs excludes, or that Sphinx copies.
    pub(super) listed: Vec<String>,
    /// Whether its settings make the pages' addresses from a pattern or a language, and not from their paths alone.
    pub(super) has_address_patterns: bool,
    /// Whether `guide.md` is published as `guide/`, so that a browser reads its raw HTML from there.
    pub(in crate::refs) has_directory_urls: bool,
    /// Whether a plugin finds a Markdown link's file by its name, or in the folder of another language.
    pub(in crate::refs) finds_by_name: bool,
    pub(in crate::refs) has_theme: bool,
    /// What [`Renderer::is_extended`] has answered.
    pub(in crate::refs) is_extended: bool,
}

impl Layout {
    /// That of a renderer which has its pages anywhere, and reads `/a.png` from these `folders`. The root is `""`.
    pub(super) fn serving(folders: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { served: folders.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// That of a renderer which publishes one folder as it lies.
    pub(super) fn copying(source: String) -> Self {
        Self { served: vec![source.clone()], source, ..Self::default() }
    }

    /// The names on the way from the folder of the pages to `path`, if that lies in it.
    pub(super) fn names_below<'p>(&self, path: &'p str) -> Option<impl Iterator<Item = &'p str> + use<'p>> {
        if !paths::is_within(path, &self.source) {
            return None;
        }
        let rest = path.get(self.source.len()..)?;
        (!rest.starts_with("../")).then(|| rest.split('/'))
    }

    /// Whether `path` lies in the folder of the pages.
    pub(in crate::refs) fn has(&self, path: &str) -> bool {
        self.names_below(path).is_some()
    }

    /// Whether `path` lies in one of the `listed` folders.
    pub(super) fn lists(&self, path: &str) -> bool {
        self.listed.iter().any(|folder| paths::is_within(path, folder.trim_matches('/')))
    }
}

/// A link that works among the files. Its paths count from the project's root, and start with `../` outside it.
#[derive(Clone, Copy)]
pub(in crate::refs) struct ResolvedLink<'a> {
    pub(in crate::refs) page: &'a str,
    pub(in crate::refs) image: &'a str,
    /// Whether it is raw HTML or CSS, which most renderers leave to the browser.
    pub(in crate::refs) is_raw: bool,
    /// Whether it is a value that a template is given, and no markup.
    pub(in crate::refs) is_value: bool,
    /// Whether its path counts from the page: from its file, or from its address.
    pub(in crate::refs) is_relative: bool,
    /// Whether its path counts from the folder of the page's file.
    pub(in crate::refs) is_from_folder: bool,
    /// Where the image lay when the link's author saw it work. That settles what the settings leave open.
    pub(in crate::refs) proven: Option<&'a str>,
    /// Reads a file of the project.
    pub(in crate::refs) text_of: &'a dyn Fn(&str) -> Option<String>,
}

impl ResolvedLink<'_> {
    /// Whether it is raw HTML in a Markdown page, and is written as if the browser could read it from the page's file.
    pub(super) fn is_raw_from_folder(self) -> bool {
        self.is_raw && self.is_from_folder && paths::has_extension(self.page, "md mdx markdown")
    }
}

/// A folder of the workspace, as a renderer may look at it.
#[derive(Clone, Copy)]
pub(in crate::refs) struct FolderContents<'a> {
    pub(in crate::refs) path: &'a str,
    /// All files of the workspace, sorted.
    listed: &'a [RepoPath],
    /// Those in it at any depth.
    files: &'a [RepoPath],
    /// Whether the disk has a file that Git does not list, by its path from the workspace's root.
    is_on_disk: &'a dyn Fn(&str) -> bool,
}

impl<'a> FolderContents<'a> {
    pub(in crate::refs) fn new(path: &'a str, listed: &'a [RepoPath], is_on_disk: &'a dyn Fn(&str) -> bool) -> Self {
        Self { path, listed, files: paths::below(listed, path), is_on_disk }
    }

    /// Whether the path of some file in it starts with `start`. `"mkdocs.y"` finds `.yml` and `.yaml`, and `"themes/"`
    /// a folder.
    pub(in crate::refs) fn has(self, start: &str) -> bool {
        let skipped = if self.path.is_empty() { 0 } else { self.path.len() + 1 };
        let first = self.files.partition_point(|file| &file[skipped..] < start);
        self.files.get(first).is_some_and(|file| file[skipped..].starts_with(start))
    }

    pub(in crate::refs) fn has_any(self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.has(start))
    }

    /// Whether it or a folder above it has any of these.
    pub(super) fn lies_under(self, starts: &[&str]) -> bool {
        let mut folders = std::iter::once(self.path).chain(paths::ancestors(self.path));
        folders.any(|path| FolderContents::new(path, self.listed, self.is_on_disk).has_any(starts))
    }

    /// Whether the disk has this file in it, even if Git ignores that.
    pub(super) fn has_on_disk(self, file: &str) -> bool {
        (self.is_on_disk)(&paths::join(self.path, file))
    }
}
