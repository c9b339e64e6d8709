//! LaTeX. A figure's path counts from the main document, or from a folder in `\graphicspath`, and needs no extension.

use super::Renderer;
use super::github::GITHUB;
use crate::base::pattern::patterns;
use crate::refs::format::Format;

/// What it tries first for a figure without an extension, and what it tries next.
pub(crate) const VECTOR_EXTENSIONS: [&str; 2] = [".pdf", ".eps"];
pub(crate) const IMPLIED_EXTENSIONS: [&str; 3] = [".png", ".jpg", ".jpeg"];

patterns! {
    GRAPHICS_PATH = r"\\graphicspath\{((?:[ \t\r\n]*\{[^{}]*\})+)";
}

pub(super) const LATEX: Renderer = Renderer {
    name: "LaTeX",
    inclusions: &[r"\\(?:input|include)\{([^{}]+)\}", r#"\\input +"?([^ \r\n:"}]+)"#],
    image_folders: |page, text| if Format::of(page) == Format::Latex { graphics_path(text) } else { Vec::new() },
    folder_settings: &["graphicspath"],
    ..GITHUB
};

pub(in crate::refs) fn graphics_path(text: &str) -> Vec<String> {
    let lists = GRAPHICS_PATH.captures_iter(text).filter_map(|parts| Some(parts.get(1)?.as_str()));
    lists
        .flat_map(|list| list.split(['{', '}']))
        .map(str::trim)
        .filter(|folder| !folder.is_empty())
        .map(str::to_owned)
        .collect()
}
