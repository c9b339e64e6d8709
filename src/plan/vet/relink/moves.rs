//! The links that a scan has found, whose picture or whose page the run moves.

use std::collections::{BTreeMap, HashSet};

use super::BeforeAndAfter;
use super::lost_link::{LostLink, Why};
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::picture::is_image_path;
use crate::plan::Move;
use crate::plan::edit::Relink;
use crate::plan::spellings::{LinkSpellings, spell};
use crate::plan::vet::has_accidental_name;
use crate::refs::{Doubt, Ends, Meaning, Mention, Reference, Shift, Stuck};
use crate::workspace::Page;

impl<'a> BeforeAndAfter<'a> {
    /// The links of one copy that change, but for those that end at a place which is `taken`, and those that cannot follow.
    /// Unusual spellings of the old names go into `spelled`.
    pub(super) fn follow<'p>(
        &'p self,
        page: &'p Page,
        taken: &HashSet<usize>,
        spelled: &mut LinkSpellings,
    ) -> (Vec<Relink<'p>>, Vec<LostLink>) {
        let may_change = self.relinker.below.is_some_and(|folder| paths::is_within(&page.path, folder));
        let page_step = self.moves.get(page.path.as_str()).copied().filter(|step| step.carries_links());
        let (mut links, mut lost) = (Vec::new(), Vec::new());
        let mut seen: BTreeMap<&RepoPath, Vec<&Reference>> = BTreeMap::new();
        // A picture's companions are searched for only to learn whether they may move. No link to one is rewritten.
        let is_of_an_image = |mention: &&Mention| {
            mention.images.iter().any(|file| is_image_path(&self.relinker.findings.images[*file].path))
        };
        for mention in page.mentions.iter().filter(is_of_an_image).filter(|mention| !taken.contains(&mention.range.end))
        {
            let mut images = mention.images.iter().map(|image| &self.relinker.findings.images[*image].path);
            let image_step = images.find_map(|image| self.moves.get(image.as_str())).copied();
            let Meaning::Link { reference, matched, .. } = &mention.meaning else {
                if let Some((step, why)) = unclear(mention, image_step, page_step) {
                    lost.push(LostLink::new(page, mention, step, why));
                }
                continue;
            };
            let image = &self.relinker.findings.images[mention.images[0]].path;
            if self.removed.contains(image.as_str()) {
                lost.push(LostLink::by_removal(page, mention, image));
                continue;
            }
            let mut lose = |step: &Move, why: Why| lost.push(LostLink::new(page, mention, step, why));
            let after = Ends { page: self.moved(&page.path), image: self.moved(image) };
            let shift = Shift { matched: *matched, before: Ends { page: &page.path, image }, after };
            let Some(step) = image_step.or(page_step) else {
                // Neither end moves, but a link that goes by name could find a newcomer in the place of its picture.
                let newcomer = self.arrivals.get(&Key::of(paths::name(image)));
                if let Some(step) = newcomer
                    && !reference.survives(shift, &self.after)
                {
                    lose(step, Why::Stuck(Stuck::Misleads));
                }
                continue;
            };
            if !may_change {
                lose(step, if self.relinker.below.is_some() { Why::OutsideRoot } else { Why::OffLimits });
                continue;
            }
            let text = self.new_text(page, reference, shift, seen.get(image).map_or(0, Vec::len));
            if let (Ok(_), Some(renderer)) = (&text, reference.lost_in(shift, &self.after)) {
                lose(step, Why::Unpublished { renderer, holds: page_step.is_none() });
            }
            match text {
                Ok(text) if text == reference.text() => {}
                // Nothing says that a path which a moved file only names counts from that file's folder.
                Ok(_) if image_step.is_none() && !reference.wants_picture() => lose(step, Why::Unclear),
                Ok(text) => links.push(Relink { reference, text, image, mend: None }),
                Err(stuck) => lose(step, Why::Stuck(stuck)),
            }
            if paths::name(image) != paths::name(after.image) {
                seen.entry(image).or_default().push(reference);
            }
        }
        for (image, links) in seen {
            if links.iter().any(|link| link.spell(paths::name(image)).as_ref() != Some(&link.spelling)) {
                let links = links.iter().map(|link| (link.style, link.spelling.clone())).collect();
                spelled.entry(page.path.clone()).or_default().entry(image.clone()).or_insert(links);
            }
        }
        (links, lost)
    }

    /// What a link reads after the `shift`. It is the one at `position` among its image's links in the page.
    pub(super) fn new_text(
        &self,
        page: &Page,
        reference: &Reference,
        shift: Shift<'_>,
        position: usize,
    ) -> Result<String, Stuck> {
        let keeps_name = paths::name(shift.before.image) == paths::name(shift.after.image);
        let name = if keeps_name {
            reference.spelling.clone()
        } else {
            spell(self.relinker.spellings, &page.path, shift.after.image, reference, position)
                .ok_or(Stuck::Unspellable)?
        };
        let rerouted = match reference.rerouted(shift, &name, &self.after) {
            Ok(rerouted) => rerouted,
            // A link by name, such as `![[a.png]]`, may come to find another file. If the image keeps its name, the link
            // spells out its folder. A new name is refused instead, since another one can be chosen.
            Err(stuck) if keeps_name => reference.spelled_out(shift, &name, &self.after).ok_or(stuck)?,
            Err(stuck) => return Err(stuck),
        };
        let text = rerouted.text();
        if page.encoding.encode(&text).is_some() { Ok(text) } else { Err(Stuck::Unspellable) }
    }
}

/// The move that puts a mention at risk which is no link, if any does.
fn unclear<'m>(
    mention: &Mention,
    image_step: Option<&'m Move>,
    page_step: Option<&'m Move>,
) -> Option<(&'m Move, Why)> {
    let keeps_name = image_step.is_none_or(|step| paths::name(&step.from) == paths::name(&step.to));
    match mention.meaning {
        Meaning::Unclear(doubt) if doubt.is_obstacle() => Some((image_step.or(page_step)?, Why::Obstacle(doubt))),
        // Such a path did not show the picture before, and a file of that name is still there.
        Meaning::Unclear(Doubt::NoFile) if keeps_name => None,
        Meaning::Unclear(Doubt::VaguelyComputed)
            if image_step.is_some_and(|step| step.keeps_folder() && has_accidental_name(&step.from)) =>
        {
            None
        }
        _ if keeps_name && mention.is_placeless => None,
        Meaning::Unclear(Doubt::Ambiguous | Doubt::Included | Doubt::Unplaced | Doubt::InTable | Doubt::Stem) => {
            Some((image_step.or(page_step)?, Why::Unclear))
        }
        Meaning::Pattern(ref glob) => {
            image_step.filter(|step| !glob.matches(paths::name(&step.to))).map(|step| (step, Why::Unclear))
        }
        _ => Some((image_step?, Why::Unclear)),
    }
}
