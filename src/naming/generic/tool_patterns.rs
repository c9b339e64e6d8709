//! Names that one program or site gives, and that their words alone would not tell.

use super::Generic;
use super::random::is_jumble;
use crate::base::pattern::{capture, patterns};
use crate::naming::grammar::is_everyday;

/// Programs that ShareX would name a capture after, and whose names are everyday words.
const PROGRAMS: &str = "acrobat audacity blender brave chrome code cursor discord eclipse excel explorer illustrator java \
    notion obsidian opera outlook putty python rider signal slack steam teams telegram terminal unity zoom";

patterns! {
    /// What notebooks, plotting libraries and diagram editors export as, with the number that a download gets.
    EXPORT = concat!(
        r"^(?:output(?:_[0-9]+)+|Figure_[0-9]+|Rplot[0-9]*|newplot|unnamed-chunk-[0-9]+(?:-[0-9]+)?",
        r"|cell-[0-9]+-output-[0-9]+|__results___[0-9]+_[0-9]+|mermaid-diagram-[0-9-]+|bokeh_plot|Untitled[ _-]?Diagram",
        r"|Blank[ _-]diagram|(?:Ellipse|Polygon) [0-9]+|Mask [gG]roup)",
        r"(?: ?\([0-9]+\))*$|^(?:output|visualization|plot|chart|graph|diagram|canvas|carbon)(?: ?\([0-9]+\))+$"
    );
    /// What a resizer or GitBook puts before a name.
    PREFIX = concat!(
        r"\A(?:rsz_[0-9]*|spaces[_/][0-9A-Za-z_-]{20}[_/]uploads[_/](?:git-blob-)?[0-9A-Za-z]+[_/]",
        r"|assets(?:[_/]-[0-9A-Za-z_-]{19}){3}[_/])"
    );
    /// What a copy or an edit puts after it.
    SUFFIX = r"(?: ?\((?:[0-9]+|Small|Medium|Large|Custom)\)| copy(?: [0-9]+)?| - Copy|-removebg-preview|-Photoroom|_Fotor)+\z";
    /// Programs that count their pictures, in lower case with hyphens.
    COUNTED = concat!(
        r"\A(?:aspose-words-[0-9a-f-]{36}-[0-9]+|wps[0-9]+(?:-[0-9]+)*|page-[0-9]+-(?:picture|figure)-[0-9]+",
        r"|(?:ezgif-frame-|ilovepdf-pages-to-jpg-|dia|selection-0|mpv-shot)[0-9]+|(?:presentation|document)[0-9]+(?:-page)?(?:-[0-9]+)*)\z"
    );
    /// The fixed names of sites, messengers and tools, in lower case with hyphens.
    DOWNLOADED = concat!(
        r"\A(?:ezgif-com(?:-[0-9a-z]+){1,6}|imageedit-[0-9]+-[0-9]{8,}",
        r"|telegram-(?:cloud|peer)-[a-z-]+[0-9-]{12,}[a-z]?|(?:[0-9]+-){2,3}[0-9]{8,}-[no]|msg-?[0-9]{6,}-[0-9]+",
        r"|scr-[0-9]{8}-[a-z]{3,4}|s-[0-9]{7,}|chrome-capture(?:-[0-9]+)*",
        r"|microsoftteams-image|image-from-ios|wps[0-9a-f]{1,4}-tmp|o[ij]p|oig[0-9]?|(?:maxres|hq|sd|mq)default|giphy",
        r"|(?:pexels-photo|shutterstock|istockphoto|istock|adobestock|gettyimages|depositphotos)-[0-9]{5,}[0-9x-]*)\z"
    );
    /// The hashes of Zhihu, Zalo, Flickr, Google, Tumblr and Adobe Stock, with the marks that those add.
    HASHED = concat!(
        r"\A(?:(?:v2-|z[0-9]{13}-)[0-9a-f]{32}(?:-[0-9a-z]{1,5})?|[0-9]{8,}-[0-9a-f]{10}-[a-z]|af1qip[0-9a-z-]{36,}",
        r"|tumblr-(?:inline-)?[0-9a-z]{17,}-[0-9a-z-]+|[0-9]{3,4}-f-[0-9]{6,}-[0-9a-z]{32})\z"
    );
    /// Tools that put an id, a prompt, a device, an album or a date in any language beside their own word.
    FREE_TEXT = concat!(
        r"\A(?:gemini-generated-image(?:-[0-9a-z]+)?|dall-?e-[0-9]{4}(?:-[0-9]{2}){5}(?:-.*)?|line-album-.*[0-9]{6}-[0-9]+",
        r"|chatgpt-image-(?:[^-]+-[0-9]{1,2}|[0-9]{1,2}-[^0-9]+)-[0-9]{4}",
        r"|(?:chatgpt-image|simulator-screen-?(?:shot|recording))-.*[0-9]{4}.*[0-9]-[0-9]{2}-[0-9]{2}(?:-[ap]-?m)?)\z"
    );
    /// The id of a picture on Medium or X, which may have hyphens and underscores.
    UPLOAD_ID = r"\A(?:[01][_* -]([0-9A-Za-z_-]{22}|[0-9A-Za-z_-]{16})(?:@2x)?|([C-H][0-9A-Za-z_-]{6}[UVWXab][0-9A-Za-z]A[0-9A-Za-z_-]{5}))\z";
}

pub(super) fn is_export(stem: &str) -> bool {
    EXPORT.is_match(stem)
}

/// The name as it was before it was copied, resized or moved.
pub(super) fn unwrapped(stem: &str) -> &str {
    let stem = SUFFIX.find(stem).map_or(stem, |suffix| &stem[..suffix.start()]);
    PREFIX.find(stem).map_or(stem, |prefix| &stem[prefix.end()..])
}

/// `hyphenated` is `stem` in lower case, with a hyphen between its runs of letters and digits.
pub(super) fn recognise(stem: &str, hyphenated: &str) -> Option<Generic> {
    if COUNTED.is_match(hyphenated) {
        Some(Generic::Numbered)
    } else if DOWNLOADED.is_match(hyphenated) {
        Some(Generic::Tool)
    } else if FREE_TEXT.is_match(hyphenated) || is_from_sharex(stem) {
        Some(Generic::Stamped)
    } else if HASHED.is_match(hyphenated)
        || capture(&UPLOAD_ID, stem).is_some_and(|id| is_jumble(&id.replace(['-', '_'], "")))
    {
        Some(Generic::Hash)
    } else {
        None
    }
}

/// The program in front and ten random characters. Bundlers and upload forms append fewer, or only hex, and to any word.
fn is_from_sharex(stem: &str) -> bool {
    let Some((program, id)) = stem.split_once('_') else { return false };
    let is_token = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_program = |name: &str| PROGRAMS.split(' ').any(|known| known == name) || !is_everyday(name);
    id.len() == 10
        && is_token(id)
        && is_token(&program.replace(['+', '.'], ""))
        && is_jumble(id)
        && is_program(&program.to_ascii_lowercase())
}
