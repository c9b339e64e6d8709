//! docsify, which renders its pages in the browser.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const DOCSIFY: Renderer = Renderer {
    name: "docsify",
    project: Project::Site,
    is_root: |folder| folder.has("_sidebar.md"),
    layout: |_| Layout::serving([""]),
    publishes: |layout, link| layout.has(link.image),
    // A section may have a sidebar of its own, and the site's root is then further up.
    is_extended: |folder, _| !folder.has("index.html"),
    reads_from_root: true,
    ..GITHUB
};
