//! MkDocs, and Zensical after it. It reads a Markdown link from the page's file, and leaves raw HTML to the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

pub(super) const MKDOCS: Renderer = Renderer {
    name: "MkDocs",
    project: Project::Site,
    is_root: |folder| folder.has_any(&["mkdocs.y", "zensical.toml"]),
    settings: &["mkdocs.", "zensical.toml"],
    address_keys: &["site_url"],
    layout: |text| Layout {
        listed: settings::values(text, "exclude_docs").into_iter().map(str::to_owned).collect(),
        has_directory_urls: !settings::is_set_to(text, "use_directory_urls", "false"),
        ..Layout::copying(settings::folder(text, "docs_dir", "docs"))
    },
    publishes: |layout, link| !is_copied(layout, link.page) || is_copied(layout, link.image),
    swaps_translations: true,
    inclusions: &[r#"--8<-- +["']?([^ \r\n:"']+)"#, r"\{! *([^ \r\n!]+) *!", r#"\{% include ["']([^"'\r\n]+\.md)"#],
    ..GITHUB
};

fn is_copied(layout: &Layout, file: &str) -> bool {
    let Some(names) = layout.names_below(file) else { return false };
    let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
    let is_excluded = |name: &&str| name.starts_with('.') || layout.lists(name);
    names.first() != Some(&"templates") && !layout.lists(&names.join("/")) && !names.iter().any(is_excluded)
}
