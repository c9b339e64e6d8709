//! Images that are reached without their full name.

use std::ops::Range;

use super::prose;
use crate::base::paths;
use crate::refs::extract::{Document, Zone};
use crate::refs::folded_text::continues_name;
use crate::refs::format::Format;
use crate::refs::renderers::obsidian;
use crate::refs::resolve::Tree;
use crate::refs::syntax::{Form, ImageBase, PathSpan, Slot};

/// Keys and calls that never take an image.
const OTHER_SLOTS: &[&str] = &[
    "class",
    "classname",
    "id",
    "for",
    "type",
    "rel",
    "role",
    "href",
    "link",
    "to",
    "as",
    "property",
    "import",
    "require",
    "msgid",
    "msgstr",
    "ref",
    "relref",
    "slug",
    "permalink",
    "anchor",
    "post_url",
];
/// Stems that are everyday words in any program.
const EVERYDAY: &[&str] = &["image", "img", "photo", "picture", "screenshot", "file", "output"];

/// Which of the images with a stem are reached.
pub(super) enum StemTargets<'d> {
    All,
    /// Those that are no images, such as a picture's drawing.
    Companions,
    /// Those that these folders lead to.
    Through(&'d str, &'d [ImageBase]),
}

/// Whether a program has written the file, so that a stem in it is some other word or number.
pub(super) fn is_generated(page: &str) -> bool {
    let name = paths::name(page);
    let is_lock_file = paths::has_extension(name, "json yaml yml toml hcl")
        && ["-lock", ".lock"].iter().any(|mark| paths::stem(name).ends_with(mark));
    is_lock_file
        || obsidian::is_of_a_plugin(page)
        || name.contains(".min.")
        || paths::has_extension(name, "lock map svg")
}

/// Whether a stem ends before `rest`, with no extension or a computed one.
pub(super) fn may_end_here(rest: &str) -> bool {
    !rest.starts_with(continues_name)
        && !rest.strip_prefix('.').is_some_and(|extension| extension.starts_with(char::is_alphanumeric))
}

/// Whether `rest` starts with something that a program fills in.
fn is_placeholder(rest: &str) -> bool {
    let joined = rest
        .strip_prefix(['"', '\''])
        .is_some_and(|after| after.trim_start_matches(' ').starts_with(['+', '.', '~', ',', '&']));
    let is_filled = ["#{", "\\(", "\\d", "(\\d", "<%"].iter().any(|start| rest.starts_with(start));
    joined || is_filled || (rest.starts_with(['{', '$', '%']) && !rest.starts_with("%20"))
}

/// The images that the stem at `range` may reach, as in `load_icon("save")`, `icon: save`, `\fig{save}` or
/// `"img/save." + extension`. `examples` are some images with that stem.
pub(super) fn without_extension<'d>(
    tree: &Tree<'_>,
    page: &str,
    document: &'d Document<'_>,
    range: &Range<usize>,
    examples: &[&str],
) -> Option<StemTargets<'d>> {
    let written = &document.text[range.clone()];
    let is_spelled_so =
        |image: &&str| !written.is_ascii() || written.contains('%') || paths::stem(image).starts_with(written);
    if is_generated(page) || !examples.iter().any(is_spelled_so) {
        return None;
    }
    let (left, right) = prose::line_around(document.text, range);
    let is_open = |rest: &str| rest.strip_prefix('.').is_some_and(|rest| rest.is_empty() || is_placeholder(rest));
    if let Some(path_span) = document.path_at(range, |rest| rest.is_empty() || is_open(rest)) {
        return in_path(tree, document, path_span, range);
    }
    let prefix = prose::folders_before(left);
    let is_whole = right.is_empty() || right.starts_with(['"', '\'', '`', ')', '}', ']', ',', ';', '<', '>']);
    // A figure's path may have braces and macros in it: `{{a.b}.png}`, `{\figures/plot}`.
    let is_figure = left.contains("\\includegraphics") && left.ends_with(['{', '}', '/']) && right.starts_with('}');
    if is_figure && document.zone(range.start) != Zone::Inert {
        Some(StemTargets::All)
    } else if matches!(document.zone(range.start), Zone::Inert | Zone::Prose) {
        None
    } else if prefix.ends_with('/') {
        (is_whole || is_open(right)).then_some(StemTargets::Through(prefix, &[]))
    } else if prefix.is_empty() && right.len() > 1 && is_open(right) && !right[1..].starts_with(['"', '\'']) {
        Some(StemTargets::All)
    } else {
        // A build lists the drawings that it turns into pictures by bare words: `FIGURES = arch flow`.
        (!examples.contains(&page)).then_some(StemTargets::Companions)
    }
}

/// Whether the stem at `range` is all of a string or an attribute, or its last part: `"de"`, `<Icon name="save">`,
/// `~icons/my/save`. `examples` bear the stem.
pub(super) fn is_whole_value(document: &Document<'_>, range: &Range<usize>, examples: &[&str]) -> bool {
    let written = &document.text[range.clone()];
    let Some(path_span) = document.path_at(range, str::is_empty) else { return false };
    let prefix = &document.text[path_span.span.start..range.start];
    let is_import = path_span.slot.is_import();
    let is_last_part = prefix.is_empty() || (prefix.ends_with(['/', ':']) && prefix.contains("icon"));
    let is_for_a_program =
        matches!(path_span.form, Form::Literal | Form::Attribute) || path_span.tag.is_some() || is_import;
    let is_other_slot = path_span.slot.is_wording()
        || (OTHER_SLOTS.contains(&path_span.slot.name()) && (prefix.is_empty() || !is_import));
    let is_telling = written.len() > 1 && !EVERYDAY.contains(&written) && written.contains(char::is_alphabetic);
    is_last_part
        && is_for_a_program
        && !is_other_slot
        && is_telling
        && examples.iter().any(|image| paths::stem(image) == written)
}

/// The images that the stem at `range` may reach, where it ends the path at `path_span`.
fn in_path<'d>(
    tree: &Tree<'_>,
    document: &'d Document<'_>,
    path_span: &'d PathSpan,
    range: &Range<usize>,
) -> Option<StemTargets<'d>> {
    let (text, slot) = (document.text, &path_span.slot);
    let (prefix, written) = (&text[path_span.span.start..range.start], &text[range.clone()]);
    let has_open_extension = path_span.span.end > range.end;
    let is_call = matches!(slot, Slot::Call(_));
    let is_key =
        text[path_span.span.end..].trim_start_matches(['"', '\'']).starts_with(':') && document.format == Format::Data;
    let links_a_page = path_span.form == Form::Wiki || (path_span.form == Form::Link && *slot == Slot::Unnamed);
    let is_page_id = || {
        !slot.takes_image() && !is_call && !has_open_extension && tree.has_page(&text[path_span.span.start..range.end])
    };
    if is_key
        || links_a_page
        || OTHER_SLOTS.contains(&slot.name())
        || slot.is_wording()
        || prefix.contains("//")
        || is_page_id()
    {
        return None;
    }
    // Folders that are written out win over the slot, since they say which of the images with this stem is meant.
    if !prefix.trim_start_matches(['.', '/']).is_empty() {
        return prefix.ends_with(['/', '}']).then_some(StemTargets::Through(prefix, &path_span.bases));
    }
    if *slot == Slot::Embed {
        return Some(StemTargets::Through(prefix, &path_span.bases));
    }
    if slot.takes_image() || has_open_extension {
        return Some(StemTargets::All);
    }
    // An attribute for something else, a page's tag, or a font.
    let is_other_value =
        !is_call && path_span.tag.is_none() && path_span.form == Form::Value && document.format.is_prose();
    let is_other = path_span.form == Form::Attribute || is_other_value || (document.format == Format::Css && !is_call);
    let is_everyday =
        EVERYDAY.contains(&written) || written.len() < 3 || written.bytes().all(|byte| byte.is_ascii_digit());
    let is_telling = !is_everyday || slot.name().contains("load") || slot.name().contains("fig");
    (prefix.is_empty() && !is_other && is_telling).then_some(StemTargets::All)
}
