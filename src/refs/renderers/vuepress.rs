//! VuePress.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const VUEPRESS: Renderer = Renderer {
    name: "VuePress",
    project: Project::Site,
    is_root: |folder| folder.has(".vuepress/"),
    layout: |_| Layout::serving(["", ".vuepress/public"]),
    needs_leading_dot: true,
    ..GITHUB
};
