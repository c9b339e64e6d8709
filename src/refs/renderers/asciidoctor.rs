//! Asciidoctor. An image's path counts from the main document, and then from the `:imagesdir:` that is in force.

use super::github::GITHUB;
use super::{FolderContents, Renderer};
use crate::base::pattern::patterns;
use crate::refs::format::Format;

patterns! {
    IMAGES_DIR = r"(?m)(?:^|\[):(?:!imagesdir:|imagesdir!?:[ \t]*([^\r\n\]]*))";
}

pub(super) const ASCIIDOCTOR: Renderer = Renderer {
    name: "Asciidoctor",
    inclusions: &[r"include::([^\[\n]+)\["],
    image_folders,
    meaning,
    folder_settings: &["imagesdir", "iconsdir"],
    ..GITHUB
};

/// The line that sets `:imagesdir:`, with the folder in its first group, or that unsets it.
pub(in crate::refs) fn images_dir() -> &'static regex::Regex {
    &IMAGES_DIR
}

fn image_folders(page: &str, text: &str) -> Vec<String> {
    if Format::of(page) != Format::AsciiDoc {
        return Vec::new();
    }
    IMAGES_DIR.captures_iter(text).filter_map(|parts| Some(parts.get(1)?.as_str().trim().to_owned())).collect()
}

fn meaning(folder: FolderContents<'_>, stem: &str) -> Option<&'static str> {
    let is_admonition =
        folder.path.ends_with("images/icons") && ["note", "tip", "important", "warning", "caution"].contains(&stem);
    let is_callout = folder.path.ends_with("icons/callouts") && stem.parse::<u8>().is_ok();
    (is_admonition || is_callout).then_some("Asciidoctor finds the icons of admonitions and callouts by name")
}
