//! Images that are reached without their full name.

use super::format::Format;
use super::surroundings::Surroundings;
use super::target::{Form, Reading};
use super::tree::Resolution;
use super::zones::Zone;
use super::{Tree, continues_name};
use crate::base::key::key;
use crate::base::paths;

/// Given the page, the place, the text found there and an image, the reason to hold that image.
pub(super) type Judge = fn(&Tree<'_>, &str, &Surroundings<'_>, &str, &str) -> Option<&'static str>;

/// Parts of the names of keys that take an image.
const IMAGE_KEYS: [&str; 14] = [
    "src",
    "image",
    "img",
    "icon",
    "logo",
    "cover",
    "thumb",
    "banner",
    "photo",
    "picture",
    "hero",
    "avatar",
    "background",
    "poster",
];
/// Keys that never do.
const OTHER_KEYS: [&str; 11] =
    ["class", "className", "id", "for", "type", "rel", "role", "href", "to", "as", "property"];
/// Stems that are everyday words in any program.
const EVERYDAY: [&str; 7] = ["image", "img", "photo", "picture", "screenshot", "file", "output"];

/// Whether a stem ends before `rest`, with no extension or a computed one.
pub(super) fn may_end_here(rest: &str) -> bool {
    !rest.starts_with(continues_name)
        && !rest.strip_prefix('.').is_some_and(|extension| extension.starts_with(char::is_alphanumeric))
}

/// Whether `rest` starts with something that a program fills in.
pub(super) fn is_placeholder(rest: &str) -> bool {
    let joined = rest.strip_prefix(['"', '\'']).is_some_and(|after| after.trim_start().starts_with(['+', '.', '~']));
    joined || rest.starts_with(['{', '$', '%', '*']) || rest.starts_with("#{") || rest.starts_with("\\(")
}

/// `load_icon("save")`, `icon: save`, `\includegraphics{plots/save}`, `.. image:: save.*`
pub(super) fn without_extension(
    tree: &Tree<'_>,
    page: &str,
    around: &Surroundings<'_>,
    written: &str,
    image: &str,
) -> Option<&'static str> {
    let is_generated =
        page.contains("lock.") || page.ends_with(".lock") || page.contains(".min.") || page.ends_with(".map");
    if is_generated
        || around.format == Format::Css
        || (written.is_ascii() && !written.contains('%') && written != paths::stem(image))
    {
        return None;
    }
    // The last word of a sentence in a string is followed by a dot and a quote too.
    let ends_with_dot = |rest: &str| rest.starts_with(['"', '\'']) && around.left.ends_with(['"', '\'', '/']);
    let has_open_extension =
        around.right.strip_prefix('.').is_some_and(|rest| is_placeholder(rest) || ends_with_dot(rest));
    let is_variable = around.left.ends_with("={");
    let rest = around.right.trim_start();
    let is_whole = has_open_extension
        || rest.is_empty()
        || rest.starts_with(['"', '\'', '`', ')', '}', ']', ',', '[', '<', '>', '%']);
    let is_key = around.zone == Zone::Data && rest.trim_start_matches(['"', '\'']).starts_with(':');
    let (prefix, key_name) = match around.reading {
        _ if !is_whole || is_key || is_variable => return None,
        Reading::Path(target) => {
            let links_a_page = target.form == Form::Wiki || (target.form == Form::Link && target.key.is_empty());
            if links_a_page && !matches!(around.zone, Zone::Destination { embeds: true, .. }) {
                return None;
            }
            (target.prefix, target.key)
        }
        Reading::Loose if has_open_extension => (around.word(), "image"),
        Reading::Loose if around.word().ends_with('/') => (around.word(), ""),
        Reading::Loose | Reading::Words => return None,
    };
    let takes_image = IMAGE_KEYS.iter().any(|part| key_name.to_ascii_lowercase().contains(part));
    let reaches = match around.zone {
        _ if OTHER_KEYS.contains(&key_name) || prefix.contains("//") => false,
        _ if !prefix.trim_start_matches(['.', '/']).is_empty() => {
            prefix.ends_with(['/', '}']) && leads_to(tree, page, prefix, image)
        }
        Zone::Destination { .. } => leads_to(tree, page, prefix, image),
        Zone::Text if has_open_extension => leads_to(tree, page, prefix, image),
        _ if takes_image => true,
        // A module, a page's title or tag, or an attribute for something else.
        _ if around.is_statement() || around.left.contains("require(") || around.is_in_tag() || !prefix.is_empty() => {
            false
        }
        Zone::Data if around.format != Format::Data => false,
        _ if EVERYDAY.contains(&written) || written.len() < 3 || written.bytes().all(|byte| byte.is_ascii_digit()) => {
            let call = around.left.to_ascii_lowercase();
            call.trim_end_matches(['"', '\''])
                .strip_suffix('(')
                .is_some_and(|call| IMAGE_KEYS.iter().chain(&["load"]).any(|part| call.contains(part)))
        }
        _ => true,
    };
    reaches.then_some("its name is used without the extension")
}

/// `` `sprites/frame${n}.png` ``, `"frame%02d.png"`, `frame*.png`
pub(super) fn computed(
    tree: &Tree<'_>,
    page: &str,
    around: &Surroundings<'_>,
    _written: &str,
    image: &str,
) -> Option<&'static str> {
    let rest = &around.right[..around.right.floor_char_boundary(60)];
    let is_encoded_space = rest.starts_with("%20");
    let prefix = around.word();
    let reaches = !is_encoded_space
        && key(rest).contains(&key(paths::extension(image)))
        && !paths::name(page).starts_with(".git");
    (reaches && (prefix.is_empty() || leads_to(tree, page, prefix, image))).then_some("a computed name may reach it")
}

fn leads_to(tree: &Tree<'_>, page: &str, prefix: &str, image: &str) -> bool {
    match tree.resolve(page, prefix, &key(paths::name(image)), Form::Value) {
        Resolution::One(file, _) => file == image,
        Resolution::Several(files) => files.contains(&image),
        Resolution::Elsewhere | Resolution::Unknown => false,
    }
}
