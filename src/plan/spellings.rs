//! How links spell an image's name, where that is not the plain way.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::{RepoPath, paths};
use crate::refs::{LinkStyle, Reference};

/// By page and then by image, how its links spell the name, in order. It lets `undo` restore `img_1.PNG` or
/// `image%20%281%29.png` to the byte.
pub(super) type LinkSpellings = BTreeMap<RepoPath, BTreeMap<RepoPath, Vec<(LinkStyle, String)>>>;

/// How links spell the names on either side of a run. A journal has it as a pair.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "[LinkSpellings; 2]", into = "[LinkSpellings; 2]")]
pub(super) struct Respellings {
    pub(super) before: LinkSpellings,
    pub(super) after: LinkSpellings,
}

impl From<[LinkSpellings; 2]> for Respellings {
    fn from([before, after]: [LinkSpellings; 2]) -> Self {
        Self { before, after }
    }
}

impl From<Respellings> for [LinkSpellings; 2] {
    fn from(both: Respellings) -> Self {
        [both.before, both.after]
    }
}

/// How `link` in `page` spells the name of `image`: as `wanted` says for the one at `position` among that image's links, or
/// else the plain way. `None` if it cannot hold that name.
pub(super) fn spell(
    wanted: &LinkSpellings,
    page: &str,
    image: &str,
    link: &Reference,
    position: usize,
) -> Option<String> {
    let in_page = |path: &str| recall(wanted.get(path)?.get(image)?, position, link.style);
    // A name that we would not write, such as `{GUID}.png` in a wiki link, can stand where the like of it has stood.
    let in_like_page =
        || wanted.keys().filter(|other| paths::share_extension(other, page)).find_map(|other| in_page(other));
    in_page(page).or_else(|| link.spell(paths::name(image))).or_else(in_like_page)
}

/// How the link at `position` was spelled, or else the first of its style, if links have come or gone since.
fn recall(spellings: &[(LinkStyle, String)], position: usize, style: LinkStyle) -> Option<String> {
    spellings
        .get(position)
        .into_iter()
        .chain(spellings)
        .find(|(recorded, _)| *recorded == style)
        .map(|(_, text)| text.clone())
}
