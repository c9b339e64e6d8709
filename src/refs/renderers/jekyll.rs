//! Jekyll. It copies files as they lie, and leaves every link to the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const JEKYLL: Renderer = Renderer {
    project: Project::Site,
    is_root: |folder| folder.has("_config.yml"),
    settings: &["_config.yml"],
    address_keys: &["url", "baseurl"],
    layout: |_| Layout::serving(&["", "source"]),
    keeps_markdown_links: true,
    inclusions: &[r#"include_relative +["']?([^ \r\n:"'}]+)"#],
    ..GITHUB
};
