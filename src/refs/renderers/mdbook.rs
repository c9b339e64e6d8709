//! mdBook. It copies its source folder as it lies.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

pub(super) const MDBOOK: Renderer = Renderer {
    name: "mdBook",
    project: Project::Site,
    is_root: |folder| folder.has("book.toml"),
    settings: &["book.toml"],
    address_keys: &["site-url"],
    layout: |text| Layout::copying(settings::folder(text, "src", "src")),
    publishes: |layout, link| !layout.has(link.page) || layout.has(link.image),
    inclusions: &[r#"\{\{#include +([^ \r\n:}]+)"#],
    ..GITHUB
};
