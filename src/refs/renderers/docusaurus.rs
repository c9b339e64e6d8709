//! Docusaurus. It bundles what a Markdown link or an import leads to, and serves `static/` from its root.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

const PAGES: [&str; 4] = ["docs/", "blog/", "versioned_docs/", "i18n/"];

pub(super) const DOCUSAURUS: Renderer = Renderer {
    name: "Docusaurus",
    project: Project::Site,
    is_root: |folder| folder.has("docusaurus.config."),
    settings: &["docusaurus.config."],
    address_keys: &["url", "baseurl"],
    layout: |text| Layout::serving(settings::values(text, "staticDirectories")),
    publishes: |_, link| !(link.is_raw_from_folder() && PAGES.iter().any(|folder| link.page.starts_with(folder))),
    is_extended: |_, text| settings::mentions(text, &["rehypeplugins"]),
    reads_mdx: true,
    ..GITHUB
};
