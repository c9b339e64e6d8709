//! MkDocs. It reads a Markdown link from the page's file, and leaves raw HTML to the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const MKDOCS: Renderer = Renderer {
    name: "MkDocs",
    project: Project::Site,
    is_root: |folder| folder.has("mkdocs.y"),
    settings: &["mkdocs."],
    address_keys: &["site_url"],
    layout: |settings| Layout {
        has_directory_urls: !settings.replace(' ', "").to_lowercase().contains("use_directory_urls:false"),
        ..Layout::serving(&["docs"])
    },
    swaps_translations: true,
    inclusions: &[r#"--8<-- +["']?([^ \r\n:"']+)"#, r"\{! *([^ \r\n!]+) *!", r#"\{% include ["']([^"'\r\n]+\.md)"#],
    ..GITHUB
};
