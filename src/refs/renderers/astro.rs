//! Astro, and Starlight on it. It bundles what a Markdown link or an import leads to, and serves `public/` from its root.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

pub(super) const ASTRO: Renderer = Renderer {
    name: "Astro",
    project: Project::Site,
    is_root: |folder| folder.has("astro.config."),
    settings: &["astro.config."],
    address_keys: &["site", "base"],
    layout: |text| Layout::serving([settings::folder(text, "publicDir", "public")]),
    ..GITHUB
};
