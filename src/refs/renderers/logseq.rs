//! Logseq, whose pages link `../assets/` from any depth.

use super::github::GITHUB;
use super::{Project, Renderer};

pub(super) const LOGSEQ: Renderer = Renderer {
    name: "Logseq",
    project: Project::Site,
    reads_from_root: true,
    is_root: |folder| folder.has("logseq/config.edn"),
    ..GITHUB
};
