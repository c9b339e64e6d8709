//! docsify, which renders its pages in the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const DOCSIFY: Renderer = Renderer {
    name: "docsify",
    project: Project::Site,
    is_root: |folder| folder.has("_sidebar.md"),
    layout: |_| Layout::serving([""]),
    publishes: |layout, link| layout.has(link.image),
    reads_from_root: true,
    ..GITHUB
};
