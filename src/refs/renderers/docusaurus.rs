//! Docusaurus. It bundles what a Markdown link or an import leads to, and serves `static/` from its root.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

pub(super) const DOCUSAURUS: Renderer = Renderer {
    name: "Docusaurus",
    project: Project::Site,
    is_root: |folder| folder.has("docusaurus.config."),
    settings: &["docusaurus.config."],
    address_keys: &["url", "baseurl"],
    layout: |text| Layout::serving(settings::values(text, "staticDirectories")),
    reads_mdx: true,
    ..GITHUB
};
