//! MkDocs, and Zensical after it. It reads a Markdown link from the page's file, and leaves raw HTML to the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, ResolvedLink, settings};
use crate::base::paths;

const FINDING_PLUGINS: &[&str] = &["autolinks", "ezlinks", "roamlinks", "obsidian", "i18n"];
/// Plugins that rewrite raw HTML or bring in other folders, and settings that may hide one.
const OTHER_EXTENSIONS: &[&str] =
    &["offline", "monorepo", "multirepo", "same-dir", "- simple", "gen-files", "hooks:", "inherit:"];

pub(super) const MKDOCS: Renderer = Renderer {
    name: "MkDocs",
    project: Project::Site,
    is_root: |folder| folder.has_any(&["mkdocs.y", "zensical.toml"]),
    settings: &["mkdocs.", "zensical.toml"],
    address_keys: &["site_url"],
    layout: |text| Layout {
        listed: settings::values(text, "exclude_docs").into_iter().map(str::to_owned).collect(),
        has_directory_urls: !settings::is_set_to(text, "use_directory_urls", "false"),
        finds_by_name: settings::mentions(text, FINDING_PLUGINS),
        ..Layout::copying(settings::folder(text, "docs_dir", "docs"))
    },
    publishes,
    is_extended: |folder, text| {
        // With `!ENV [NAME, true]`, the addresses of its pages are not known here.
        let is_open = |value: &str| !["true", "false"].contains(&value.to_lowercase().as_str());
        settings::value(text, "use_directory_urls").is_some_and(is_open)
            || settings::mentions(text, &[FINDING_PLUGINS, OTHER_EXTENSIONS].concat())
            || folder.has("zensical.toml")
    },
    swaps_translations: true,
    inclusions: &[r#"--8<-- +["']?([^ \r\n:"']+)"#, r"\{! *([^ \r\n!]+) *!", r#"\{% include ["']([^"'\r\n]+\.md)"#],
    ..GITHUB
};

fn publishes(layout: &Layout, link: ResolvedLink<'_>) -> bool {
    // `guide.md` is published as `guide/`, so `<img src="a.png">` there does not find the picture beside it.
    let is_index = ["index.", "README."].iter().any(|start| paths::name(link.page).starts_with(start));
    let is_one_level_off = link.is_raw_from_folder() && layout.has_directory_urls && !is_index;
    !is_copied(layout, link.page) || (is_copied(layout, link.image) && !is_one_level_off)
}

fn is_copied(layout: &Layout, file: &str) -> bool {
    let Some(names) = layout.names_below(file) else { return false };
    let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
    let is_excluded = |name: &&str| name.starts_with('.') || layout.lists(name);
    names.first() != Some(&"templates") && !layout.lists(&names.join("/")) && !names.iter().any(is_excluded)
}
