//! Jekyll. It copies files as they lie, and leaves every link to the browser.

use super::github::GITHUB;
use super::{Layout, Listing, ListingScope, Project, Renderer, ResolvedLink, settings};
use crate::refs::syntax::{BaseOf, PageBase};

const ALWAYS_EXCLUDED: [&str; 5] = ["gemfiles", "vendor/bundle", "vendor/cache", "vendor/gems", "vendor/ruby"];

pub(super) const JEKYLL: Renderer = Renderer {
    name: "Jekyll",
    project: Project::Site,
    // Hexo and Jupyter Book call their settings the same.
    is_root: |folder| folder.has("_config.yml") && !folder.has_any(&["source/_posts/", "scaffolds/", "_toc.yml"]),
    settings: &["_config.yml"],
    address_keys: &["url", "baseurl"],
    layout: |text| Layout {
        listed: settings::values(text, "exclude").into_iter().chain(ALWAYS_EXCLUDED).map(str::to_owned).collect(),
        ..Layout::copying(settings::folder(text, "source", ""))
    },
    publishes,
    is_extended: |folder, text| {
        settings::mentions(text, &["include:", "collections", "permalink", "relative_links", "postfiles"])
            || folder.has("_plugins/")
    },
    keeps_markdown_links: true,
    reads_permalinks: true,
    inclusions: &[r#"include_relative +["']?([^ \r\n:"'}]+)"#],
    page_base,
    listing,
    folder_settings: &["media_subpath", "img_path"],
    ..GITHUB
};

/// It leaves out `_pictures/a.png` and `img/_a.png`, and what its settings exclude.
fn publishes(layout: &Layout, link: ResolvedLink<'_>) -> bool {
    let is_special = |name: &str| name.starts_with(['_', '.', '#', '~']) || name == "node_modules";
    let is_copied = layout.names_below(link.image).is_some_and(|mut names| !names.any(is_special));
    // A README is read on GitHub.
    let is_site_page = layout.has(link.page) && !layout.lists(link.page) && link.page != "README.md";
    // A post is published under its date, where a path from its file leads nowhere.
    let is_from_post = link.is_relative && !link.is_value && link.page.split('/').any(|name| name == "_posts");
    !is_site_page || (is_copied && !layout.lists(link.image) && !is_from_post)
}

fn listing(_page: &str, text: &str) -> Option<Listing> {
    const ALL_FILES: &str = "site.static_files";
    // Pages about Jekyll have those words in their prose.
    let is_in_tag = |at: &usize| text[..*at].rfind("{%") > text[..*at].rfind("%}");
    let start = text.match_indices(ALL_FILES).map(|(at, _)| at).find(is_in_tag)?;
    Some(Listing { range: start..start + ALL_FILES.len(), of: ListingScope::Site, is_narrowed_by_folder: true })
}

/// The Chirpy theme puts a post's `media_subpath`, which was once called `img_path`, before each of its pictures.
fn page_base(front_matter: &str) -> Option<PageBase> {
    let folder =
        settings::value(front_matter, "media_subpath").or_else(|| settings::value(front_matter, "img_path"))?;
    Some(PageBase::new(&format!("/{}", folder.trim_start_matches('/')), BaseOf::Pictures))
}
