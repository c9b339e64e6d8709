//! Which renderers read a page, and what follows from their rules.

use std::sync::Arc;

use super::matching::Start;
use super::roots::{Rooted, SERVED};
use super::tree::Tree;
use crate::base::{RepoPath, paths};
use crate::refs::format::{Format, address_of};
use crate::refs::reference::Reference;
use crate::refs::renderers::{ANY_SITE, FolderContents, Layout, Project, Renderer, ResolvedLink, pandoc, settings};
use crate::refs::syntax::Form;

/// Where sites keep their templates, and the data for those.
const TEMPLATES: [&str; 3] = ["layouts/", "overrides/", "data/"];

impl Tree<'_> {
    fn rooted_in(&self, folder: &str) -> Option<Arc<[Rooted]>> {
        self.roots.in_folder(folder, self.files, self.disk)
    }

    /// The root of the nearest project of this kind around `path`.
    fn root_of<'p>(&self, path: &'p str, project: Project) -> Option<&'p str> {
        paths::ancestors(path).find(|folder| {
            self.rooted_in(folder).is_some_and(|all| all.iter().any(|rooted| rooted.renderer.project == project))
        })
    }

    /// The nearest Obsidian vault around `path`.
    pub(crate) fn vault_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        self.root_of(path, Project::Vault)
    }

    /// The root of the nearest site around `path`.
    pub(crate) fn site_of<'p>(&self, path: &'p str) -> Option<&'p str> {
        self.root_of(path, Project::Site)
    }

    /// Whether there is no sign of a renderer that reads `page` otherwise than GitHub does.
    pub(in crate::refs) fn is_on_github(&self, page: &str) -> bool {
        self.site_of(page).is_none() && self.vault_of(page).is_none()
    }

    /// Whether a renderer of the nearest site around `page` has this `rule`.
    pub(in crate::refs) fn site_has(&self, page: &str, rule: impl Fn(&Renderer) -> bool) -> bool {
        let rooted = self.site_of(page).and_then(|site| self.rooted_in(site));
        rooted.is_some_and(|all| all.iter().any(|rooted| rule(rooted.renderer)))
    }

    fn layout<'r>(&self, root: &str, rooted: &'r Rooted) -> &'r Layout {
        rooted.layout.get_or_init(|| {
            let files = rooted
                .renderer
                .settings
                .iter()
                .flat_map(|start| paths::starting_with(self.files, &paths::join(root, start)));
            let texts: Vec<String> = files.filter_map(|file| self.disk.text(file)).collect();
            let (text, renderer) = (texts.join("\n"), rooted.renderer);
            let mut layout = (renderer.layout)(&text);
            layout.is_extended = (renderer.is_extended)(FolderContents::new(root, self.files, &|_| false), &text);
            layout.has_theme = settings::mentions(&text, &["theme", "imports"]);
            layout
        })
    }

    /// Whether a renderer of the nearest site around `path`, with its layout and that path from its root, passes the `test`.
    fn in_site(&self, path: &str, test: impl Fn(&Renderer, &Layout, &str) -> bool) -> bool {
        let Some(site) = self.site_of(path) else { return false };
        let passes = |rooted: &Rooted| test(rooted.renderer, self.layout(site, rooted), &paths::route(site, path));
        self.rooted_in(site).is_some_and(|all| all.iter().any(passes))
    }

    /// Whether the site around `page` has a theme or a plugin that may find a picture in its own way.
    pub(in crate::refs) fn is_extended(&self, page: &str) -> bool {
        self.in_site(page, |_, layout, _| layout.is_extended)
    }

    /// Whether a plugin of the site around `page` may find the picture of a Markdown link by its name alone.
    pub(in crate::refs) fn finds_by_name(&self, page: &str) -> bool {
        self.in_site(page, |_, layout, _| layout.finds_by_name)
    }

    /// Whether `page` lies in the folder that its site has for pages, where that is not the site's root.
    pub(in crate::refs) fn is_among_site_pages(&self, page: &str) -> bool {
        self.in_site(page, |_, layout, page| !layout.source.is_empty() && layout.has(page))
    }

    /// Whether `page` is Markdown that lies in a site, but among neither its pages nor its templates.
    pub(super) fn is_beside_site_pages(&self, page: &str) -> bool {
        let is_beside = |_: &Renderer, layout: &Layout, page: &str| {
            !layout.has(page) && !TEMPLATES.iter().any(|start| page.starts_with(start))
        };
        Format::of(page) == Format::Markdown && self.in_site(page, is_beside)
    }

    /// The root of the site that a `template` is applied to, and the folder of its pages. A theme in `themes/` has settings
    /// of its own, and is there for the site around it.
    pub(in crate::refs) fn site_for_template(&self, template: &str) -> Option<(String, String)> {
        let own = self.site_of(template);
        let outer = own.filter(|own| paths::name(paths::folder(own)) == "themes").and_then(|theme| self.site_of(theme));
        // A theme's own repository keeps its pages in an example site, anywhere below it.
        let Some(site) = outer.or(own) else { return template.starts_with("layouts/").then(Default::default) };
        let source = self.rooted_in(site)?.iter().map(|rooted| self.layout(site, rooted).source.clone()).max()?;
        let pages = RepoPath::resolve(site, &source).filter(|folder| self.has_folder(folder));
        Some((site.to_owned(), pages.map_or(site.to_owned(), String::from)))
    }

    pub(in crate::refs) fn has_percent_comments(&self, page: &str) -> bool {
        let mut rooted = paths::ancestors(page).filter_map(|folder| self.rooted_in(folder));
        rooted.any(|all| all.iter().any(|rooted| rooted.renderer.has_percent_comments))
    }

    /// Whether `folder` is the root of a renderer's project, or lies directly in one that does not serve its root. Such a
    /// renderer treats each of those folders in its own way, as Docusaurus does `docs`, `blog` and `static`.
    pub(in crate::refs) fn is_root_of_a_part(&self, folder: &str) -> bool {
        let above = paths::folder(folder);
        let is_site = || self.site_of(folder) == Some(above);
        self.rooted_in(folder).is_some()
            || (is_site() && !self.served_by(above, |_, _| true).iter().any(|root| root == above))
    }

    /// Whether the site around `file` has a theme, which may not be in the repository.
    pub(in crate::refs) fn has_theme(&self, file: &str) -> bool {
        self.in_site(file, |_, layout, _| layout.has_theme)
    }

    /// Whether `file` may be published in a folder of another name.
    pub(in crate::refs) fn may_be_readdressed(&self, file: &str) -> bool {
        self.in_site(file, |renderer, layout, file| renderer.renames_folders && layout.has(file))
    }

    /// Whether a relative path in `page` may be read from `folder`, which lies above it.
    pub(in crate::refs) fn may_read_from(&self, page: &str, folder: &str) -> bool {
        let runs_pandoc = |name: &&str| {
            let file = paths::join(folder, name);
            self.has(&file) && pandoc::is_run_by(name, &self.disk.text(&file).unwrap_or_default())
        };
        (self.site_of(page) == Some(folder) && self.site_has(page, |renderer| renderer.reads_from_root))
            || pandoc::BUILD_FILES.iter().any(runs_pandoc)
            || (Format::of(page) == Format::Markdown && self.loads_markdown_from(folder))
    }

    /// Whether a relative path in `page` may be read from any folder above the page's own.
    pub(crate) fn may_be_read_from_above(&self, page: &str) -> bool {
        paths::ancestors(page).skip(1).any(|folder| self.may_read_from(page, folder))
    }

    /// The folders that the renderers with their root in `folder` serve, of those for which `counts` holds.
    fn served_by(&self, folder: &str, counts: impl Fn(&Renderer, &Layout) -> bool) -> Vec<String> {
        let all = self.rooted_in(folder);
        let layouts =
            all.as_deref().unwrap_or_default().iter().map(|rooted| (rooted.renderer, self.layout(folder, rooted)));
        let served =
            layouts.filter(|(renderer, layout)| counts(renderer, layout)).flat_map(|(_, layout)| &layout.served);
        served.filter_map(|served| RepoPath::resolve(folder, served)).map(String::from).collect()
    }

    /// The folders that are served by a renderer in `folder` which builds `page`, or reads it as a template or for
    /// settings. An app beside the docs has other roots.
    pub(super) fn served_to(&self, page: &str, folder: &str) -> Vec<String> {
        self.served_by(folder, |renderer, layout| {
            let page = paths::route(folder, page);
            layout.has(&page) || renderer.settings.iter().chain(&TEMPLATES).any(|start| page.starts_with(start))
        })
    }

    /// The folder that a `permalink` in the front matter of `page` counts from, if its renderer reads one.
    pub(in crate::refs) fn root_of_permalinks(&self, page: &str) -> Option<String> {
        self.served_by(self.site_of(page)?, |renderer, _| renderer.reads_permalinks).pop()
    }

    /// The folders that a renderer around `page` serves from its root, nearest first.
    pub(in crate::refs) fn served(&self, page: &str) -> Vec<String> {
        let mut roots: Vec<String> = Vec::new();
        for folder in paths::ancestors(page) {
            roots.extend(SERVED.iter().map(|served| paths::join(folder, served)));
            roots.extend(self.served_by(folder, |_, _| true));
            // Pages and style sheets around an `index.html` are a site as they stand.
            if Format::of(page).is_for_a_browser() && self.has(&paths::join(folder, "index.html")) {
                roots.push(folder.to_owned());
            }
        }
        roots
    }

    /// The renderer that would build `page` without the `image` that `reference` leads to, if one would. The link's author
    /// has seen it work while the image lay at the `proven` path.
    pub(in crate::refs) fn withheld_by(
        &self,
        page: &str,
        image: &str,
        reference: &Reference,
        start: Start,
        proven: Option<&str>,
    ) -> Option<&'static str> {
        let is_raw = reference.form == Form::Attribute || Format::of(page) == Format::Css;
        let is_from_folder =
            start == Start::Page || (start == Start::Address && address_of(page) == paths::folder(page));
        // What lies in a served folder is copied as it is, and its links cannot leave that.
        let served = paths::ancestors(page).find(|folder| SERVED.contains(&paths::name(folder)));
        if is_raw && is_from_folder && served.is_some_and(|served| !paths::is_within(image, served)) {
            return Some(ANY_SITE);
        }
        let (root, all) = paths::ancestors(page).find_map(|folder| Some((folder, self.rooted_in(folder)?)))?;
        let [page, image] = [page, image].map(|path| paths::route(root, path));
        let proven = proven.map(|path| paths::route(root, path));
        let text_of = &|file: &str| self.disk.text(&paths::join(root, file));
        let link = ResolvedLink {
            page: &page,
            image: &image,
            is_raw,
            is_value: reference.is_value(),
            is_relative: matches!(start, Start::Page | Start::Address),
            is_from_folder,
            proven: proven.as_deref(),
            text_of,
        };
        all.iter()
            .find(|rooted| !(rooted.renderer.publishes)(self.layout(root, rooted), link))
            .map(|rooted| rooted.renderer.name)
    }

    /// Whether Pandoc reads `page`, or no renderer is known that would instead.
    pub(in crate::refs) fn may_run_pandoc(&self, page: &str) -> bool {
        self.is_on_github(page) || self.site_has(page, |renderer| renderer.runs_pandoc)
    }

    pub(in crate::refs) fn keeps_markdown_links(&self, page: &str) -> bool {
        self.site_has(page, |renderer| renderer.keeps_markdown_links)
    }

    /// Whether raw HTML in `page` is read from a folder of the page's own name.
    pub(super) fn has_directory_urls(&self, page: &str) -> bool {
        Format::of(page) == Format::Markdown && self.in_site(page, |_, layout, _| layout.has_directory_urls)
    }

    /// The format that its renderer takes `page` for.
    pub(crate) fn format_of(&self, page: &str) -> Format {
        match Format::of(page) {
            Format::Markdown if self.site_has(page, |renderer| renderer.reads_mdx) => Format::Mdx,
            format => format,
        }
    }
}
