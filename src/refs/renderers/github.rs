//! GitHub, and the forges like it. It shows every page that no other renderer is known to read: a relative path counts from
//! the page's folder, and one with a leading `/` from the repository's root.

use super::{Layout, Project, Renderer};
use crate::base::key::Key;

/// The default for every field. It is not among the `RENDERERS`, since it needs no sign.
pub(super) const GITHUB: Renderer = Renderer {
    name: "GitHub",
    project: Project::Files,
    is_root: |_| false,
    settings: &[],
    address_keys: &[],
    folder_settings: &[],
    listing: |_, _| None,
    gathers_into: None,
    layout: |_| Layout::default(),
    publishes: |_, _| true,
    is_extended: |_, _| false,
    reads_from_root: false,
    renames_folders: false,
    keeps_markdown_links: false,
    reads_permalinks: false,
    prefers_page_folder: false,
    needs_leading_dot: false,
    has_percent_comments: false,
    reads_mdx: false,
    runs_pandoc: false,
    swaps_translations: false,
    inclusions: &[],
    image_folders: |_, _| Vec::new(),
    page_base: |_| None,
    meaning: |_, _| None,
};

/// Whether `host` serves the files of many repositories, each under `owner/name`.
pub(in crate::refs) fn is_forge(host: &str) -> bool {
    const FORGES: [&str; 7] = [
        "github.com",
        "githubusercontent.com",
        "gitlab.com",
        "gitee.com",
        "bitbucket.org",
        "codeberg.org",
        "jsdelivr.net",
    ];
    FORGES.iter().any(|forge| host.ends_with(forge))
}

/// Whether a forge's address goes on showing its picture whatever the repository does: it is an upload, or has a commit id.
pub(in crate::refs) fn is_permanent(host: &str, route: &[Key]) -> bool {
    let is_commit = |part: &str| part.len() == 40 && part.bytes().all(|digit| digit.is_ascii_hexdigit());
    let is_pinned = route.iter().filter_map(|part| part.as_str().rsplit('@').next()).any(is_commit);
    let is_upload =
        host.contains("user-images") || route.first().is_some_and(|first| first.as_str() == "user-attachments");
    is_pinned || is_upload
}
