//! What kind of file a path is.

use crate::base::{STORE, disk, paths};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Markdown,
    /// Markdown in which indentation means nothing.
    Mdx,
    Html,
    Rst,
    AsciiDoc,
    Latex,
    Org,
    Notebook,
    PlainText,
    Css,
    Data,
    /// Source code, templates, and everything unknown.
    Code,
}

const BINARY: &str = "png jpg jpeg gif webp bmp tif tiff avif heic heif ico icns psd pdf zip gz tgz xz bz2 zst 7z jar whl \
    mp3 mp4 mov webm ogg wav woff woff2 ttf otf eot exe dll so dylib a o class pyc wasm docx xlsx pptx";

impl Format {
    pub(super) fn of(path: &str) -> Self {
        if ["README", "CHANGELOG", "CHANGES", "NEWS", "NOTICE", "TODO"].contains(&paths::name(path)) {
            return Self::PlainText;
        }
        match paths::last_extension(path).to_ascii_lowercase().trim_start_matches('.') {
            "md" | "markdown" | "mdown" | "mkd" | "mkdn" | "qmd" | "rmd" | "mdoc" => Self::Markdown,
            "mdx" | "svx" => Self::Mdx,
            "html" | "htm" | "xhtml" | "svg" => Self::Html,
            "rst" | "rest" => Self::Rst,
            "adoc" | "asciidoc" | "asc" => Self::AsciiDoc,
            "tex" | "ltx" | "sty" | "cls" | "rnw" => Self::Latex,
            "org" => Self::Org,
            "ipynb" => Self::Notebook,
            "txt" => Self::PlainText,
            "css" | "scss" | "sass" | "less" => Self::Css,
            "yml" | "yaml" | "json" | "jsonc" | "json5" | "toml" | "canvas" | "base" | "webmanifest" | "xml"
            | "plist" | "ini" | "cfg" | "properties" => Self::Data,
            _ => Self::Code,
        }
    }

    /// Whether a browser reads it as it is, with no renderer in between.
    pub(super) fn is_for_a_browser(self) -> bool {
        matches!(self, Self::Html | Self::Css)
    }

    /// Whether it is written for people to read.
    pub(super) fn is_prose(self) -> bool {
        !matches!(self, Self::Css | Self::Data | Self::Code)
    }
}

pub(crate) fn is_prose(path: &str) -> bool {
    Format::of(path).is_prose()
}

/// Whether the file's name says that it is text in which images are linked.
pub(crate) fn is_known_text(path: &str) -> bool {
    Format::of(path) != Format::Code || paths::has_extension(path, "js jsx ts tsx vue svelte astro php")
}

/// Whether a file is read for its references, whatever images are in question.
pub(crate) fn is_page(path: &str) -> bool {
    is_known_text(path) && may_mention(path)
}

/// Whether people read the page on GitHub, even if a site lies around it.
pub(super) fn is_read_on_github(page: &str) -> bool {
    ["README", "CONTRIBUTING", "CHANGELOG", "SECURITY"].iter().any(|name| paths::name(page).starts_with(name))
        || page.starts_with(".github/")
}

/// Whether the file lies where sites keep the templates that they apply to their pages.
pub(super) fn is_template(path: &str) -> bool {
    paths::folder(path)
        .split('/')
        .any(|folder| ["_includes", "_layouts", "layouts", "partials", "templates"].contains(&folder))
}

/// Whether the page stands for its folder, as `index.md` and Hugo's `_index.de.md` do.
pub(super) fn is_index_page(page: &str) -> bool {
    paths::name(page).trim_start_matches('_').starts_with("index.")
}

/// The folder from which a browser reads the paths of a site's page.
pub(crate) fn address_of(page: &str) -> &str {
    if ["index", "_index", "README"].contains(&paths::stem(page)) {
        paths::folder(page)
    } else {
        paths::without_extension(page)
    }
}

/// Whether a file is worth reading: it is no binary, no editor's state, and none of this program's own.
pub(crate) fn may_mention(path: &str) -> bool {
    let name = paths::name(path);
    let is_editor_state = is_of_an_editor(path) && !(is_below(path, ".obsidian") && is_vault_setting(path));
    let is_own = is_below(path, STORE) || name == ".image-namer.toml" || name.starts_with(disk::TEMPORARY);
    !(paths::has_extension(path, BINARY) || is_editor_state || is_own)
}

/// Whether a file lies in an editor's own folder, where most files are not read.
pub(crate) fn is_of_an_editor(path: &str) -> bool {
    [".obsidian", ".idea", ".smart-env"].iter().any(|folder| is_below(path, folder))
}

fn is_below(path: &str, folder: &str) -> bool {
    paths::folder(path).as_bytes().split(|byte| *byte == b'/').any(|part| part == folder.as_bytes())
}

/// Whether a file below `.obsidian` holds what somebody has chosen, and no history of what was open.
fn is_vault_setting(path: &str) -> bool {
    let (name, folder) = (paths::name(path), paths::name(paths::folder(path)));
    ["bookmarks.json", "starred.json", "publish.json"].contains(&name)
        || (name == "data.json" && !folder.starts_with("recent-files"))
        || folder == "snippets"
}

/// Whether the text is a manifest, an audit or a report that this program wrote. The paths in those show no picture.
pub(crate) fn is_own_output(text: &str) -> bool {
    // In whatever order a tool has put the fields, each kind has all of these.
    const FIELDS: [&[&str]; 3] = [
        &["\"run_id\"", "\"correlation_id\"", "\"new_path\"", "\"cache_hits\""],
        &["\"run_id\"", "\"removed\"", "\"cache_hits\""],
        &["\"broken\"", "\"unused_bytes\"", "\"wasted_bytes\""],
    ];
    let start = &text[..text.floor_char_boundary(200)];
    let is_own_json = || FIELDS.iter().any(|fields| fields.iter().all(|field| text.contains(field)));
    (start.trim_start_matches('\u{feff}').starts_with('{') && is_own_json())
        || start.contains("name=\"generator\" content=\"image-namer\"")
}
