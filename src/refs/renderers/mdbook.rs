//! mdBook. It copies its source folder as it lies.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const MDBOOK: Renderer = Renderer {
    name: "mdBook",
    project: Project::Site,
    is_root: |folder| folder.has("book.toml"),
    layout: |_| Layout::serving(&["src"]),
    inclusions: &[r#"\{\{#include +([^ \r\n:}]+)"#],
    ..GITHUB
};
