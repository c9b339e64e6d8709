//! Quarto, and R Markdown before it.

use super::github::GITHUB;
use super::{FolderContents, Layout, Project, Renderer};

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
    meaning,
    folder_settings: &["fig.path", "fig-path"],
    ..GITHUB
};

fn meaning(folder: FolderContents<'_>, stem: &str) -> Option<&'static str> {
    let is_picked = ["preview", "feature", "cover", "thumbnail"].iter().any(|word| stem.contains(word));
    (is_picked && folder.lies_under(&["_quarto.yml"]))
        .then_some("Quarto takes an image with such a name for the page's preview")
}
