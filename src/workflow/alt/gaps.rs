//! Finds the pages that show an image without alt text.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use crate::base::description::Description;
use crate::base::text::with_line_feeds;
use crate::base::{RepoPath, Result};
use crate::naming::Script;
use crate::naming::alt::{Captions, Language, is_placeholder};
use crate::naming::page::{Outline, without_translations};
use crate::pipeline::Showing;
use crate::plan::manifest::Context;
use crate::refs::{Tree, alt_places};
use crate::workspace::{Page, Snapshot, View, Workspace, scan};

/// The pages in one language that lack alt text for one image. One description serves them all.
pub(in crate::workflow) struct Gap {
    /// The image's position among those that were searched for.
    pub(super) image: usize,
    pub(in crate::workflow) language: Language,
    pub(in crate::workflow) pages: Vec<LackingPage>,
}

pub(in crate::workflow) struct LackingPage {
    pub(in crate::workflow) path: RepoPath,
    /// What the author has written under the image there.
    pub(super) caption: Option<Description>,
    pub(super) showing: Showing,
    pub(in crate::workflow) context: Context,
}

/// The gaps of the `images`, in their order, on the pages that pass `may_edit`. An image's first gap is not in a translation,
/// unless all are.
pub(super) fn find(
    workspace: &Workspace,
    snapshot: &Snapshot,
    images: &[&str],
    may_edit: impl Fn(&RepoPath) -> bool + Sync,
) -> Result<Vec<Gap>> {
    let (findings, view) = (scan(workspace, snapshot, images, &[])?, View::new(workspace, snapshot));
    let tree = Tree::new(view.files(), []);
    let copies = findings.pages.par_iter().filter(|page| may_edit(&page.path) && !page.is_superseded(snapshot));
    let found: Vec<(usize, Language, LackingPage)> =
        copies.flat_map_iter(|page| on_page(workspace, &tree, page, images)).collect();
    let mut by_image: BTreeMap<usize, Vec<(Language, LackingPage)>> = BTreeMap::new();
    for (image, language, page) in found {
        if !workspace.may_speak_for(&page.path, images[image], snapshot) {
            continue;
        }
        let pages = by_image.entry(image).or_default();
        match pages.last_mut().filter(|(_, last)| last.path == page.path) {
            // The work tree's copy comes first and speaks for the page, but an unstaged caption must not get staged.
            Some((_, first)) => first.caption = page.caption,
            None => pages.push((language, page)),
        }
    }
    Ok(by_image.into_iter().flat_map(|(image, pages)| by_language(image, pages)).collect())
}

/// The `images` that lack alt text in one copy of a page, by their positions.
fn on_page(
    workspace: &Workspace,
    tree: &Tree<'_>,
    page: &Page,
    images: &[&str],
) -> Vec<(usize, Language, LackingPage)> {
    let Some(bytes) = page.bytes(workspace) else { return Vec::new() };
    let text = page.encoding.decode(&bytes);
    let links = page.mentions.iter().filter(|mention| mention.images[0] < images.len());
    let links: HashMap<usize, _> = links.filter_map(|mention| Some((mention.link()?.range.end, mention))).collect();
    let mut places = alt_places(tree, &page.path, &text, links.values().filter_map(|mention| mention.link()));
    places.retain(|(link, place)| is_placeholder(&place.present, images[links[&link.range.end].images[0]]));
    if places.is_empty() {
        return Vec::new();
    }
    let (outline, with_feeds) = (Outline::new(&page.path, &text), with_line_feeds(&text));
    let (language, captions) = (Language::of(&page.path, &outline), Captions::of(&with_feeds));
    let mut lacking: BTreeMap<usize, LackingPage> = BTreeMap::new();
    for (link, place) in places {
        let mention = links[&link.range.end];
        let first = lacking.entry(mention.images[0]).or_insert_with(|| LackingPage {
            path: page.path.clone(),
            caption: None,
            showing: Showing::of(page, mention, false),
            context: Context::of(&outline.passage(mention.range.clone())),
        });
        first.caption = first.caption.take().or_else(|| captions.of_image(place.markup));
    }
    lacking.into_iter().map(|(image, page)| (image, language.clone(), page)).collect()
}

fn by_language(image: usize, mut pages: Vec<(Language, LackingPage)>) -> Vec<Gap> {
    let paths: Vec<RepoPath> = pages.iter().map(|(_, page)| page.path.clone()).collect();
    let originals = without_translations(paths, |path| path, Script::Ascii);
    pages.sort_by_key(|(language, page)| (*language == Language::Unknown, !originals.contains(&page.path)));
    let mut gaps: Vec<Gap> = Vec::new();
    for (language, page) in pages {
        // A page with next to no prose is most likely in the language of the others, unless those are translations.
        let is_shared = |gap: &Gap| gap.language.may_be_english() || originals.contains(&gap.pages[0].path);
        let fits =
            |gap: &&mut Gap| gap.language.key() == language.key() || (language == Language::Unknown && is_shared(gap));
        match gaps.iter_mut().find(fits) {
            Some(gap) => gap.pages.push(page),
            None => gaps.push(Gap { image, language, pages: vec![page] }),
        }
    }
    gaps
}
