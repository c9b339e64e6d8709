//! Sphinx, with reStructuredText or MyST. It copies each image that a directive shows, wherever that lies.

use super::github::GITHUB;
use super::{Layout, Project, Renderer};

pub(super) const SPHINX: Renderer = Renderer {
    name: "Sphinx",
    project: Project::Site,
    is_root: |folder| folder.has("conf.py"),
    settings: &["conf.py"],
    address_keys: &["html_baseurl"],
    layout: |_| Layout::serving(&[""]),
    swaps_translations: true,
    // With its option `:relative-images:`, MyST reads the paths from the included page. No group matches then.
    inclusions: &[
        r"\{include\} .*(?:\r?\n:.*)*:relative-images:",
        r"(?:\.\. (?:md)?include::|\{include\}) +([^ \r\n]+)",
    ],
    ..GITHUB
};
