//! Hexo. It copies `source/` as it lies, and a post's own folder beside that post.

use super::github::GITHUB;
use super::{FolderContents, Layout, Project, Renderer};

pub(super) const HEXO: Renderer = Renderer {
    name: "Hexo",
    project: Project::Site,
    is_root,
    settings: &["_config.yml"],
    address_keys: &["url"],
    layout: |_| Layout::copying("source".to_owned()),
    keeps_markdown_links: true,
    publishes: |layout, link| !layout.has(link.page) || layout.has(link.image),
    ..GITHUB
};

fn is_root(folder: FolderContents<'_>) -> bool {
    folder.has("_config.yml") && folder.has_any(&["source/_posts/", "scaffolds/"])
}
