//! Quarto, and R Markdown before it.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const QUARTO: Renderer = Renderer {
    name: "Quarto",
    project: Project::Site,
    is_root: |folder| folder.has("_quarto.yml"),
    settings: &["_quarto.yml"],
    address_keys: &["site-url"],
    layout: |_| Layout::serving([""]),
    publishes: |layout, link| layout.has(link.image),
    prefers_page_folder: true,
    runs_pandoc: true,
    inclusions: &[r#"(?:\{\{< include +|child *= *)["']?([^ \r\n:"'}]+)"#],
    ..GITHUB
};
