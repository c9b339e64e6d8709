//! Obsidian. It finds a file by its name or from the vault's root, in any letter case.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const OBSIDIAN: Renderer = Renderer {
    name: "Obsidian",
    project: Project::Vault,
    // Many people keep the editor's settings out of Git.
    is_root: |folder| folder.has(".obsidian/") || folder.has_on_disk(".obsidian/app.json"),
    layout: |_| Layout::serving([""]),
    // It lists no file below a name that starts with a dot.
    publishes: |layout, link| {
        link.is_value
            || layout.names_below(link.image).is_some_and(|mut names| names.all(|name| !name.starts_with('.')))
    },
    folder_settings: &["attachmentfolder"],
    has_percent_comments: true,
    ..GITHUB
};

/// Whether a file is a plugin's code or settings, which reach a picture only by its whole path.
pub(in crate::refs) fn is_of_a_plugin(file: &str) -> bool {
    file.contains(".obsidian/plugins/")
}
