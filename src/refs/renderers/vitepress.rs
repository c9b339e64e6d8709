//! VitePress. It bundles the images of Markdown and of raw HTML, and serves `public/` from its root.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};
use crate::base::paths;

pub(super) const VITEPRESS: Renderer = Renderer {
    name: "VitePress",
    project: Project::Site,
    is_root: |folder| folder.has(".vitepress/"),
    settings: &[".vitepress/config."],
    address_keys: &["base"],
    layout: |text| {
        let mut layout = Layout::copying(settings::folder(text, "srcDir", ""));
        layout.served.push(paths::join(&layout.source, "public"));
        layout
    },
    inclusions: &[r"<!--@include: *([^ \r\n#{]+?\.md)"],
    needs_leading_dot: true,
    ..GITHUB
};
