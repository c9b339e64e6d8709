//! Folders, globs and computed paths that a text writes out.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashSet;
use std::ops::Range;

use super::path_purpose::{PathPurpose, is_settings};
use super::{Area, Depth, IndirectReference};
use crate::base::key::Key;
use crate::base::pattern::{group, patterns};
use crate::base::text::line_counter;
use crate::base::{RepoPath, paths};
use crate::picture::{is_image_extension, is_image_path};
use crate::refs::Tree;
use crate::refs::extract::{Document, Zone};
use crate::refs::folded_text::unescaped;
use crate::refs::format::{Format, is_template};
use crate::refs::syntax::{Comment, Form, PathSpan};

patterns! {
    // A word may have `{{ name }}` or `.{png,jpg}` in it. The arguments of a shortcode are words of their own.
    WORD = r#"(?:\{\{[^{}\n<%][^{}\n]*\}\}|\.\{[A-Za-z0-9,]+\}|[^ \t\r\n"'`()<>\[\]=,;])+"#;
    /// What a program fills in. A word may end in the middle of that, as `${names[0]}` does at its bracket.
    GAP = r"\{[^}]*\}*|\$[A-Za-z0-9_]+|%[-+.0-9]*[a-z@]";
    JOINED_FOLDER = r"^(\$?\{[^/]*\})([A-Za-z][^/{}]*/[${*])";
    STRING = r#""[^"]+"|'[^']+'"#;
    LISTING_CALL = r"(?i-u:(?:glob|listdir|read_?dir|scandir|iterdir|walk|(?:get|list)[._]?files)[a-z]*\()";
    MACRO = r"#[1-9]|\\[A-Za-z]+";
    /// A program lists the folder that it lies in, as a test does for its pictures.
    LISTS_OWN_FOLDER = r#"(?:__file__\)|__dirname)[^\n/,]{0,20}\.(?:iterdir|r?glob)|(?:listdir|scandir|os\.walk|readdir[A-Za-z]*)\((?:__dirname|[a-z.]*dirname\(__file__\)|["']\.["']|)\)"#;
    /// The extensions that a name ends in: `.png`, or `.{png,jpg}`.
    EXTENSIONS = r"\.(?:\{([A-Za-z0-9,]+)\}|([A-Za-z][A-Za-z0-9]*))$";
}

const WILDCARDS: [char; 4] = ['*', '{', '$', '%'];

pub(super) fn find(page: &str, text: &str, folder_words: &HashSet<&str>, tree: &Tree<'_>) -> Vec<IndirectReference> {
    let document = LazyCell::new(|| Document::read(page, text, tree.format_of(page)));
    let lists_files = LazyCell::new(|| LISTING_CALL.is_match(text));
    let is_latex = Format::of(page) == Format::Latex;
    let mut line_at = line_counter(text);
    let indirect = |found: Range<usize>| {
        // A notebook has a backslash before each quote.
        let range = found.start..found.start + text[found.clone()].trim_end_matches('\\').len();
        let written = &text[range.clone()];
        // Nearly all words are paths as they stand, which spares them the decoding.
        let is_plain = !is_latex && !written.bytes().any(|byte| b"*{$%&\\".contains(&byte));
        let word: Cow<'_, str> = if is_plain { written.into() } else { as_path(page, written).into() };
        let is_glob = word.contains(WILDCARDS);
        let is_plain_file = is_image_path(&word) && !is_glob;
        let picks_images = is_glob && has_image_extension(&word);
        let may_reach =
            picks_images || (!word.contains("://") && word.split(['/', ' ']).any(|part| folder_words.contains(part)));
        let is_closing_tag = word.starts_with('/') && text[..range.start].ends_with('<');
        if is_plain_file || is_closing_tag || !may_reach {
            return None;
        }
        let range = with_spaces(&document, range, tree)?;
        let area = area(page, &document, range.clone(), tree, || *lists_files)?;
        Some(IndirectReference { written: text[range].to_owned(), line: line_at(found.start), area })
    };
    // A template's tag is a gap in the word around it, and its strings are words too: `{{ "/img/" | append: name }}`.
    let with_strings = |word: regex::Match<'_>| {
        let strings = STRING
            .find_iter(word.as_str())
            .map(|string| word.start() + string.start() + 1..word.start() + string.end() - 1);
        std::iter::once(word.range()).chain(strings).collect::<Vec<_>>()
    };
    let mut found: Vec<IndirectReference> = WORD.find_iter(text).flat_map(with_strings).filter_map(indirect).collect();
    if Format::of(page) == Format::Code
        && let Some(call) = LISTS_OWN_FOLDER.find(text)
    {
        let (written, line) = (call.as_str().to_owned(), line_counter(text)(call.start()));
        let depth = if written.contains("walk") || written.contains("rglob") { Depth::Deep } else { Depth::Flat };
        found.push(IndirectReference { written, line, area: Area { depth, ..Area::below(paths::folder(page)) } });
    }
    found
}

/// What is `written` with its escapes undone, `/` between its folders, and `$` for each of LaTeX's macros.
fn as_path(page: &str, written: &str) -> String {
    if Format::of(page) == Format::Latex {
        let mut arguments = written.split(['{', '}']).filter(|argument| !argument.is_empty());
        let argument =
            arguments.clone().find(|argument| argument.contains('/')).or(arguments.next_back()).unwrap_or(written);
        // Nothing else looks for a figure whose name is partly written out, so it stands for all of its folder.
        let is_series = MACRO.is_match(paths::name(argument)) || written.contains("\\animategraphics");
        let path = if is_series && argument.contains('/') {
            format!("{}/$", paths::folder(argument))
        } else {
            argument.to_owned()
        };
        return MACRO.replace_all(&path, "$$").into_owned();
    }
    let path = unescaped(&written.replace('\\', "/"));
    // The variable in `{base}img/{name}` most likely ends in a slash. With an extension, the path reaches more as it is.
    if has_image_extension(&path) { path } else { JOINED_FOLDER.replace(&path, "$1/$2").into_owned() }
}

/// The whole path that the `word` is a part of, as `Trip` is of `"photos/Summer Trip"`. `None` if that is one file's.
fn with_spaces(document: &Document<'_>, word: Range<usize>, tree: &Tree<'_>) -> Option<Range<usize>> {
    let Some(path_span) = document.path_at(&word, |_| true) else { return Some(word) };
    let whole = unescaped(&document.text[path_span.span.clone()]);
    let folders =
        whole.split(WILDCARDS).next().unwrap_or_default().trim_start_matches(['.', '/']).trim_end_matches('/');
    if is_image_path(whole.split(['?', '#']).next().unwrap_or_default()) && !whole.contains(WILDCARDS) {
        None
    } else if folders.contains(' ') && tree.has_image_folder(&Key::of(folders)) {
        Some(path_span.span.clone())
    } else {
        Some(word)
    }
}

/// The images that the path at `range` reaches, if it does. `lists_files` says whether its file lists any folder.
fn area(
    page: &str,
    document: &Document<'_>,
    range: Range<usize>,
    tree: &Tree<'_>,
    lists_files: impl Fn() -> bool,
) -> Option<Area> {
    let path = as_path(page, &document.text[range.clone()]);
    let path_span = document.path_at(&range, str::is_empty).filter(|path_span| path_span.span.start == range.start);
    // A link to a folder shows GitHub's list of its files.
    if path_span.is_some_and(|path_span| path_span.form == Form::Link) && !path.contains(WILDCARDS) {
        let folder = RepoPath::resolve(paths::folder(page), &path).filter(|folder| !paths::is_within(page, folder))?;
        return Some(Area {
            ending: Key::of(&folder),
            depth: Depth::Deep,
            may_mean_pages: true,
            is_faint: true,
            ..Area::default()
        });
    }
    let parts: Vec<&str> = path.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect();
    // A part is open if something is filled in there. `first..last` are the last folders that are written out: `img`
    // and `icons` in `${base}/img/icons/*.png`, whose open name is `*.png`.
    let is_open = |part: &&str| part.contains(WILDCARDS) || part.starts_with(['@', '~']);
    let last = parts.iter().rposition(|part| !is_open(part)).map_or(0, |at| at + 1);
    let first = parts[..last].iter().rposition(is_open).map_or(0, |at| at + 1);
    let open_name = parts.last().copied().filter(is_open);
    let name_ends = match open_name {
        Some(name) => name_ends(name)?,
        None => Vec::new(),
    };
    let (has_folder, is_after_images) = (first < last, !name_ends.is_empty());
    let purpose = PathPurpose::at(page, document.text, range.start);

    // First, the path has to stand where something reads it, and not in an example or a sentence.
    let is_live = match document.zone(range.start) {
        Zone::Inert => false,
        // `CMakeLists.txt` is a program, for all its extension.
        Zone::Prose if document.format == Format::PlainText && has_folder && is_after_images => true,
        Zone::Prose => path_span.is_some() || (document.format == Format::Latex && open_name.is_some()),
        Zone::Opaque | Zone::Sealed => {
            path_span.is_some()
                || path.contains('/')
                || is_after_images
                || purpose == PathPurpose::Listing
                || document.text[..range.start].ends_with('=')
        }
    };

    // Second, it has to be there to show pictures.
    let is_program = matches!(document.format, Format::Code | Format::Notebook)
        || path_span.is_some_and(|path_span| path_span.form == Form::Literal);
    // `img/*.png` and `img/*` take a folder's pictures whatever words stand around them, except in a workflow's filter.
    let is_whole_folder = ["/*", "/*.*"].iter().any(|end| path.ends_with(end)) && !path.contains("**");
    let is_filter = page.starts_with(".github/") || paths::name(page) == "CODEOWNERS";
    let is_gallery = document.format.is_prose() && path_span.is_some_and(is_folder_for_a_shortcode);
    let takes_pictures = has_folder && (is_after_images || is_whole_folder || is_gallery) && !is_filter;
    let is_meant_to_show = match purpose {
        _ if takes_pictures => true,
        PathPurpose::Setting => false,
        PathPurpose::Gallery => has_folder || is_after_images,
        PathPurpose::Listing if is_program => has_folder || is_after_images,
        PathPurpose::Copy => is_after_images || (has_folder && open_name.is_some()),
        PathPurpose::Picture if has_folder && path.contains('/') => true,
        _ if is_settings(page) => has_folder && (is_after_images || (is_program && open_name.is_some())),
        // `**/*.png` in a list of files to pack or to check names no place.
        _ if !has_folder => is_after_images && (document.format != Format::Data || purpose == PathPurpose::Picture),
        // A bare word is a category or a tag, unless a program keeps it, as in `CARDS = "cards"`, or lists some folder.
        PathPurpose::Unknown => {
            path.contains('/') || (is_program && (is_assigned(document.text, range.start) || lists_files()))
        }
        PathPurpose::Picture if is_program && ["img", "image", "svg"].contains(&path.as_str()) => {
            is_assigned(document.text, range.start)
        }
        PathPurpose::Picture | PathPurpose::Folder | PathPurpose::Listing => true,
    };
    if !is_live || !is_meant_to_show || document.comment_at(range.start) == Some(Comment::Plain) {
        return None;
    }

    // Both hold, so it remains to say which images it reaches.
    // A site's base path or an address may come before the folders that the repository has.
    let endings = || (first..last).map(|start| Key::of(&parts[start..last].join("/")));
    let known = if open_name.is_some() { endings().find(|ending| tree.has_image_folder(ending)) } else { None };
    // A path without a folder starts near its file, unless that is a layout, which is applied to pages anywhere.
    let near = if has_folder || is_template(page) {
        None
    } else {
        RepoPath::resolve(paths::folder(page), &"../".repeat(path.matches("../").count()))
    };
    let shows_pictures = is_after_images
        || takes_pictures
        || purpose == PathPurpose::Gallery
        || (purpose == PathPurpose::Picture && open_name.is_some());
    let depth = match open_name {
        _ if !has_folder || parts.len() > last + 1 => Depth::Deep,
        Some(name) if name.contains('*') && !name.contains("**") => Depth::Flat,
        // A program may fill in further folders.
        Some(_) => Depth::Deep,
        None => Depth::Unknown,
    };
    Some(Area {
        ending: known.or_else(|| endings().next()).unwrap_or_default(),
        near: near.unwrap_or_default().into(),
        depth,
        is_faint: !shows_pictures && open_name.is_none() && purpose != PathPurpose::Listing,
        may_mean_pages: !shows_pictures,
        name_start: Key::default(),
        name_ends,
    })
}

/// Whether it is a value such as that of `dir` in `{{< gallery dir="img" >}}`. `{{< folder name="img" >}}` only draws a tree.
fn is_folder_for_a_shortcode(path_span: &PathSpan) -> bool {
    let takes_folder =
        ["dir", "folder", "path", "gallery", "album"].iter().any(|word| path_span.slot.name().contains(word));
    path_span.form == Form::Value && path_span.tag.is_some() && (takes_folder || path_span.slot.takes_image())
}

/// How the images end that a name with a wildcard in it takes: `-small.png` for `*-small.png`. The list is empty if it
/// takes any. `None` if it takes no image, or its start is written out: that is a pattern or a series, which the search
/// for names knows.
fn name_ends(name: &str) -> Option<Vec<Key>> {
    let (stem, list) = match EXTENSIONS.captures(name) {
        Some(parts) => (&name[..parts.get_match().start()], group(&parts, 1)),
        // An extension with a wildcard in it, as in `*.jp*g`, may be any.
        None => {
            (name.rsplit_once('.').filter(|(_, end)| end.contains(['*', '?'])).map_or(name, |(stem, _)| stem), None)
        }
    };
    let stem = GAP.replace_all(stem, "*");
    if stem.contains(char::is_alphanumeric) && (list.is_none() || !stem.starts_with(WILDCARDS)) {
        return None;
    }
    let stem_end = stem.rsplit(['*', '?', '%', '$', '@', '~']).next().filter(|end| end.contains(char::is_alphanumeric));
    let stem_end = stem_end.unwrap_or_default();
    let Some(list) = list else { return Some(Vec::new()) };
    let taken = list.split(',').filter(|extension| is_image_extension(extension));
    let ends: Vec<Key> = taken.map(|extension| Key::of(&format!("{stem_end}.{extension}"))).collect();
    if ends.is_empty() { None } else { Some(ends) }
}

/// Whether the string that starts `at` an offset is given to a variable or a key.
fn is_assigned(text: &str, at: usize) -> bool {
    // A string may have a prefix, as `r"cards"` has.
    let before =
        text[..at].trim_end_matches(['"', '\'', '`', '\\']).trim_end_matches(['r', 'f', '@']).trim_end_matches(' ');
    ["=", ":", "<-"].iter().any(|operator| before.ends_with(operator)) && !before.ends_with("==")
}

fn has_image_extension(glob: &str) -> bool {
    name_ends(paths::name(glob)).is_some_and(|taken| !taken.is_empty())
}
