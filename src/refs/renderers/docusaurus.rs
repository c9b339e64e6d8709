//! Docusaurus. It bundles what a Markdown link or an import leads to, and serves `static/` from its root.

use super::github::GITHUB;
use super::{Project, Renderer};

pub(super) const DOCUSAURUS: Renderer = Renderer {
    name: "Docusaurus",
    project: Project::Site,
    is_root: |folder| folder.has("docusaurus.config."),
    settings: &["docusaurus.config."],
    address_keys: &["url", "baseurl"],
    reads_mdx: true,
    ..GITHUB
};
