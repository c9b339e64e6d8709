//! Images that a link may show in place of the one that it was resolved to.
//!
//! A renderer's rules are known only so far. Hugo may take `/img/a.png` from `assets/` or from `static/`, so the link does
//! not prove either file unused. Only a plain link from the page's own folder does that.

use std::collections::HashMap;

use super::Reach;
use crate::base::key::Key;
use crate::refs::{Meaning, Tree};
use crate::workspace::{Findings, Page};

/// The first such link for each site and each written ending, such as `img/a.png`.
pub(super) struct Rivals<'f>(HashMap<(Option<&'f str>, Key), OpenLink<'f>>);

struct OpenLink<'f> {
    page: &'f Page,
    line: usize,
    /// The image that it was resolved to.
    image: usize,
}

impl<'f> Rivals<'f> {
    pub(super) fn of(findings: &'f Findings, tree: &Tree<'_>) -> Self {
        let mut links = HashMap::new();
        for page in &findings.pages {
            let is_read_from_above = tree.may_be_read_from_above(&page.path);
            // What is read from above may be read from outside the page's site.
            let site = if is_read_from_above { None } else { tree.site_of(&page.path) };
            for mention in &page.mentions {
                let Meaning::Link { reference, matched, .. } = &mention.meaning else { continue };
                if let Some(ending) = reference.open_ending(*matched, is_read_from_above) {
                    links.entry((site, ending)).or_insert(OpenLink {
                        page,
                        line: mention.line,
                        image: mention.images[0],
                    });
                }
            }
        }
        Self(links)
    }

    pub(super) fn reach(&self, image: usize, path: &'f str, tree: &Tree<'_>) -> Option<Reach> {
        let endings = std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1));
        // A page outside every site may be taken in by any of them, as with Hugo's `contentDir = "../docs"`.
        let sites = [tree.site_of(path), None];
        let keys = endings.flat_map(|ending| sites.map(|site| (site, Key::of(ending))));
        let mut links = keys.filter_map(|key| self.0.get(&key));
        let OpenLink { page, line, .. } = links.find(|link| link.image != image)?;
        Some(Reach::Text {
            file: page.path.clone(),
            line: *line,
            what: "this link may mean it, and not another file of its name".to_owned(),
        })
    }
}
