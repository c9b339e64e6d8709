//! Names that a program joins from pieces, with no folder written out: `frame + "walk.png"`, `"hero_" + n`, `n + ".png"`.

use regex::Match;

use super::{Area, IndirectReference};
use crate::base::key::Key;
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::base::text::line_counter;
use crate::picture::is_image_extension;
use crate::refs::format::Format;

patterns! {
    /// Lua joins with `..` and PHP with `.`, and a notebook has a backslash before each quote. The groups are the end of the
    /// stem, which may be empty, and the extension.
    NAME_END = r#"(?:\+| \.\.?)[ \t\r\n]*\\?["']([A-Za-z0-9 ._-]*)\.([A-Za-z]+)[?\\"']"#;
    NAME_START = r#"["'`]([A-Za-z][A-Za-z0-9_-]*[_-])(?:["'] *\+|\$?\{)"#;
    /// Pygame Zero loads `images/hero.png` for `images.hero`.
    ATTRIBUTE = r"[ (\[,=]images\.([a-z][a-z0-9_]*)";
    /// `${base}/${code}.png` and `"/" + code + ".png"`. The group is the extension.
    FROM_ROOT = r#"[}"'`]/(?:\$?\{[^{}\n]*\}|["'] *\+[^"'\n]*\+ *["'])\.([A-Za-z]+)"#;
    FOLDER_IN_STRING = r#"["'`][^"'`\n]*[A-Za-z0-9][/\\]"#;
}

/// How far back a line is read. A bundle is one line of megabytes.
const LINE_BYTES: usize = 200;
/// The folders whose files an app finds at its root.
const ROOTS: [&str; 3] = ["public", "static", "resources"];

pub(super) fn find(page: &str, text: &str) -> Vec<IndirectReference> {
    // A minified library joins thousands of names, and none is this project's.
    if !matches!(Format::of(page), Format::Code | Format::Html | Format::Notebook) || page.contains(".min.") {
        return Vec::new();
    }
    let name_end = |stem: &str, extension: &str| vec![Key::of(&format!("{stem}.{extension}"))];
    let starting_with = |start: &str| Area { name_start: Key::of(start), ..Area::below("") };
    let mut found: Vec<(Match<'_>, Area)> = Vec::new();
    for parts in NAME_END.captures_iter(text).filter(|parts| is_image_extension(&parts[2])) {
        // An extension alone fits so much that it counts only below the program, and only if no folder comes before it.
        let is_extension_alone = parts[1].is_empty();
        if !(is_extension_alone && follows_a_folder(text, parts.get_match().start())) {
            let near = if is_extension_alone { paths::folder(page) } else { "" };
            found.push((parts.get_match(), Area { name_ends: name_end(&parts[1], &parts[2]), ..Area::below(near) }));
        }
    }
    for parts in NAME_START.captures_iter(text) {
        found.push((parts.get_match(), starting_with(&parts[1])));
    }
    if paths::has_extension(page, "py") {
        for parts in ATTRIBUTE.captures_iter(text) {
            found.push((parts.get_match(), starting_with(&format!("{}.", &parts[1]))));
        }
    }
    for parts in FROM_ROOT.captures_iter(text).filter(|parts| is_image_extension(&parts[1])) {
        let area = |root: &str| Area { ending: Key::of(root), name_ends: name_end("", &parts[1]), ..Area::default() };
        found.extend(ROOTS.map(|root| (parts.get_match(), area(root))));
    }
    found.sort_by_key(|(piece, _)| piece.start());
    let mut line_at = line_counter(text);
    let indirect = |(piece, area): (Match<'_>, Area)| IndirectReference {
        written: piece.as_str().trim().to_owned(),
        line: line_at(piece.start()),
        area: Area { is_faint: true, ..area },
    };
    found.into_iter().map(indirect).collect()
}

/// Whether a string with a folder in it stands before the offset `at`, on the same line.
fn follows_a_folder(text: &str, at: usize) -> bool {
    let before = &text[text.ceil_char_boundary(at.saturating_sub(LINE_BYTES))..at];
    FOLDER_IN_STRING.is_match(before.rsplit('\n').next().unwrap_or_default())
}
