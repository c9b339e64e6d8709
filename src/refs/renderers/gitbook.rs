//! GitBook, and HonKit after its earlier command-line version. A book has only what lies below its root.

use super::github::GITHUB;
use super::{Layout, Renderer, settings};

const SETTINGS: &[&str] = &[".gitbook.y", "book.json"];

pub(super) const GITBOOK: Renderer = Renderer {
    name: "GitBook",
    is_root: |folder| folder.has_any(SETTINGS) || folder.has(".gitbook/"),
    settings: SETTINGS,
    layout: |text| Layout::copying(settings::folder(text, "root", "")),
    publishes: |layout, link| !layout.has(link.page) || layout.has(link.image),
    ..GITHUB
};
