//! Pandoc. It leaves no sign in a repository, and reads a path from where it is run.
//!
//! It reads metadata as Markdown, so `--` in a path there becomes a dash. Its tables are read [by column](crate::refs::tables).

use crate::base::paths;

/// The files that say how a folder's documents are built.
pub(in crate::refs) const BUILD_FILES: [&str; 8] =
    ["Makefile", "makefile", "justfile", "Rakefile", "build.sh", "make.sh", "package.json", "_bookdown.yml"];

/// The keys that take a picture, in Pandoc's own templates and in Eisvogel's.
const PICTURE_KEYS: [&str; 7] = [
    "cover-image",
    "epub-cover-image",
    "titlegraphic",
    "data-background-image",
    "titlepage-background",
    "titlepage-logo",
    "page-background",
];

/// Whether Pandoc is known to read the value of `key` in the front matter of `page`, or in that YAML file. Quarto and
/// R Markdown hand their metadata to it.
pub(in crate::refs) fn reads_as_markdown(page: &str, key: &str) -> bool {
    let is_metadata_file = ["metadata", "_metadata", "_quarto"].contains(&paths::stem(page));
    PICTURE_KEYS.contains(&key) || is_metadata_file || paths::has_extension(page, "qmd rmd")
}

/// Whether one of the [`BUILD_FILES`] runs Pandoc, which then reads the paths of every chapter from that file's folder.
pub(in crate::refs) fn is_run_by(name: &str, text: &str) -> bool {
    name == "_bookdown.yml" || super::settings::mentions(text, &["pandoc"])
}
