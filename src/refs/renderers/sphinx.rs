//! Sphinx, and Jupyter Book on it. It copies each image that a directive shows, wherever that lies.

use super::github::GITHUB;
use super::{Layout, Project, Renderer, settings};

pub(super) const SPHINX: Renderer = Renderer {
    name: "Sphinx",
    project: Project::Site,
    is_root: |folder| folder.has("conf.py") || (folder.has("_config.yml") && folder.has("_toc.yml")),
    settings: &["conf.py"],
    address_keys: &["html_baseurl"],
    gathers_into: Some("_images"),
    layout,
    // It does not look into raw HTML or style sheets.
    publishes: |layout, link| !link.is_raw || layout.lists(link.image),
    // Jupyter Book has no `conf.py`, and always uses MyST.
    is_extended: |folder, text| {
        !folder.has("conf.py") || settings::mentions(text, &["myst", "m2r", "recommonmark", "nbsphinx", "copy"])
    },
    swaps_translations: true,
    // With its option `:relative-images:`, MyST reads the paths from the included page. No group matches then.
    inclusions: &[
        r"\{include\} .*(?:\r?\n:.*)*:relative-images:",
        r"(?:\.\. (?:md)?include::|\{include\}) +([^ \r\n]+)",
    ],
    folder_settings: &["static_path", "extra_path"],
    has_percent_comments: true,
    ..GITHUB
};

fn layout(text: &str) -> Layout {
    let copied =
        [vec!["_static"], settings::values(text, "html_static_path"), settings::values(text, "html_extra_path")];
    Layout { listed: copied.concat().into_iter().map(str::to_owned).collect(), ..Layout::serving([""]) }
}
