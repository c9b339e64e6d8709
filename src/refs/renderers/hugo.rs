//! Hugo, and Zola, which lays a site out in the same way. A page's folder is published with it if the page is its `index.md`.

use super::github::GITHUB;
use super::{Folder, Layout, Project, Renderer};

const SETTINGS: &[&str] = &["hugo.toml", "hugo.yaml", "config.toml"];

pub(super) const HUGO: Renderer = Renderer {
    name: "Hugo",
    project: Project::Site,
    is_root: |folder| folder.has_any(SETTINGS),
    settings: SETTINGS,
    address_keys: &["baseurl", "base_url"],
    layout,
    keeps_markdown_links: true,
    prefers_page_folder: true,
    swaps_translations: true,
    meaning,
    ..GITHUB
};

fn layout(settings: &str) -> Layout {
    let settings = settings.replace(' ', "").to_lowercase();
    let has_ugly_urls = settings.contains("uglyurls=true") || settings.contains("uglyurls:true");
    Layout { has_directory_urls: !has_ugly_urls, ..Layout::serving(&["content", "assets"]) }
}

fn meaning(folder: Folder<'_>, stem: &str) -> Option<&'static str> {
    let is_bundle = || {
        folder.has_any(&["index.", "_index."])
            && folder.path.split('/').any(|name| name.eq_ignore_ascii_case("content"))
    };
    let is_picked = ["feature", "cover", "thumb", "background"].iter().any(|word| stem.contains(word));
    (is_picked && is_bundle()).then_some("Hugo's themes take a bundle's image with such a name for the page's cover")
}
