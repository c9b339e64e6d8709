//! Jekyll. It copies files as they lie, and leaves every link to the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};
use crate::refs::syntax::{BaseOf, PageBase};

pub(super) const JEKYLL: Renderer = Renderer {
    name: "Jekyll",
    project: Project::Site,
    is_root: |folder| folder.has("_config.yml"),
    settings: &["_config.yml"],
    address_keys: &["url", "baseurl"],
    layout: |_| Layout::serving(&["", "source"]),
    keeps_markdown_links: true,
    inclusions: &[r#"include_relative +["']?([^ \r\n:"'}]+)"#],
    page_base,
    ..GITHUB
};

/// The Chirpy theme puts a post's `media_subpath`, which was once called `img_path`, before each of its pictures.
fn page_base(front_matter: &str) -> Option<PageBase> {
    let folder =
        settings::value(front_matter, "media_subpath").or_else(|| settings::value(front_matter, "img_path"))?;
    Some(PageBase::new(&format!("/{}", folder.trim_start_matches('/')), BaseOf::Pictures))
}
