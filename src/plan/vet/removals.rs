//! Whether an image may be deleted: nothing reaches it, or all its links can lead to an identical copy instead.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::hold::PageLine;
use super::{Gate, Hold, Relinker};
use crate::base::{RepoPath, Result, paths};
use crate::picture::is_image_path;
use crate::plan::spellings::LinkSpellings;
use crate::plan::{Mend, Plan, Removal};
use crate::refs::{Ends, Health, Meaning, Mention, Shift, Stuck, Tree};
use crate::workspace::{Location, Page, PageLinks, Reaches, View};

/// A removal that somebody would like. Both images are given by their numbers in the findings.
#[derive(Clone, Copy)]
pub(crate) struct Discard {
    pub(crate) image: usize,
    /// The copy that is to take over its links.
    pub(crate) into: Option<usize>,
}

/// A removal with the changes of its links, or why the image stays.
type RemovalGrant = std::result::Result<(Removal, Vec<Mend>), Hold>;

impl Gate<'_> {
    /// Those of the `images` that the links of other copies may lead to. A relative's or a platform's name would show
    /// something else than they did, and the commit has to have the same bytes.
    pub(crate) fn fit_to_take_over(&self, images: &HashSet<usize>) -> HashSet<usize> {
        let as_staged = self.snapshot.as_staged(self.workspace, images.iter().map(|image| self.path(*image).as_str()));
        let is_fit = |image: &usize| {
            as_staged.contains(self.path(*image).as_str())
                && self.findings.images[*image].fixed.is_none()
                && self.findings.family(*image).is_empty()
        };
        images.iter().copied().filter(is_fit).collect()
    }

    /// The plan for the `discards`, and for each the hold that keeps its image, if one does. Nothing lifts these holds.
    pub(crate) fn plan_removals(
        &self,
        discards: &[Discard],
        reaches: &Reaches<'_>,
    ) -> Result<(Plan, Vec<Option<Hold>>)> {
        let Self { workspace, snapshot, findings, .. } = *self;
        let images: Vec<&str> = discards.iter().map(|discard| self.path(discard.image).as_str()).collect();
        let committed =
            workspace.repo.as_ref().map(|repo| repo.tree("HEAD", is_image_path)).transpose()?.unwrap_or_default();
        let view = View::new(workspace, snapshot).without(&images);
        let keepers = discards.iter().filter_map(|discard| Some(self.path(discard.into?).as_str()));
        let after = Tree::for_images(view.files(), &keepers.collect::<Vec<_>>());
        let grant = |discard: &Discard| -> RemovalGrant {
            if let Some(hold) = self.hold_on_removal(*discard, reaches, &after) {
                return Err(hold);
            }
            // An image that is only staged would be left to Git's garbage collection.
            let path = self.path(discard.image);
            let entry = snapshot.entry(path).filter(|entry| committed.get(path) == Some(&entry.id));
            let into = discard.into.map(|keeper| self.path(keeper).clone());
            let removal = entry.and_then(|entry| Removal::of(workspace, entry, into)).ok_or(Hold::Uncommitted)?;
            Ok((removal, self.merged_links(*discard, &after)?))
        };
        let mut grants: Vec<RemovalGrant> = discards.par_iter().map(grant).collect();
        let positions: HashMap<&str, usize> = images.iter().copied().zip(0..).collect();
        // An image that is held changes the tree as it will be, so the links are resolved again until none holds one.
        loop {
            self.keep_families_whole(discards, &mut grants);
            let (removals, mends): (Vec<Removal>, Vec<Vec<Mend>>) = grants.iter().flatten().cloned().unzip();
            let (mends, spellings) = (&mends.concat(), &LinkSpellings::new());
            let relinker = Relinker {
                workspace,
                snapshot,
                findings,
                mends,
                fills: &[],
                removals: &removals,
                below: Some(""),
                spellings,
            };
            let (plan, lost) = relinker.try_moves(Vec::new());
            let holds: Vec<(usize, Hold)> =
                lost.iter().filter_map(|lost| Some((*positions.get(lost.moved.as_str())?, lost.hold()?))).collect();
            if holds.is_empty() {
                return Ok((plan, grants.into_iter().map(|grant| grant.err()).collect()));
            }
            for (position, hold) in holds {
                grants[position] = Err(hold);
            }
        }
    }

    fn hold_on_removal(
        &self,
        Discard { image, into }: Discard,
        reaches: &Reaches<'_>,
        tree: &Tree<'_>,
    ) -> Option<Hold> {
        let path = self.path(image);
        // A member of a family is never merged. Whether an unused one goes is decided for the whole family, later.
        let relative =
            if into.is_some() { self.findings.family(image).iter().find(|other| **other != image) } else { None };
        let holds = [
            self.overrides.protect.matches(path).then_some(Hold::Protected),
            (!self.workspace.is_on_disk(path)).then_some(Hold::NotCheckedOut),
            self.immovable(path),
            self.findings.unsearched.clone().map(Hold::Unsearched),
            reaches.of(image).or(reaches.example_of(image)).cloned().map(Hold::Reached),
            relative.map(|other| Hold::Family(self.path(*other).to_string())),
            into.and_then(|keeper| self.own_link(path, self.path(keeper), tree)),
        ];
        holds.into_iter().flatten().next()
    }

    /// Two SVG files with the same bytes show different pictures if they load files from their folders.
    fn own_link(&self, image: &RepoPath, keeper: &str, tree: &Tree<'_>) -> Option<Hold> {
        if !paths::has_extension(image, "svg") || paths::folder(image) == paths::folder(keeper) {
            return None;
        }
        let svg = PageLinks::read(self.workspace, image, &Location::Disk, tree);
        let picture = svg
            .and_then(|svg| Some(Hold::Needs(PageLine(image.clone(), svg.links.first()?.line), svg.links[0].text())));
        picture.or_else(|| self.needed_file(image, keeper, &Default::default()))
    }

    /// An unused family goes whole or not at all, since a relative that stays is of no use without the others.
    fn keep_families_whole(&self, discards: &[Discard], grants: &mut [RemovalGrant]) {
        let is_going: HashMap<usize, bool> =
            discards.iter().zip(&*grants).map(|(discard, grant)| (discard.image, grant.is_ok())).collect();
        for (discard, grant) in discards.iter().zip(grants).filter(|(_, grant)| grant.is_ok()) {
            if let Some(staying) =
                self.findings.family(discard.image).iter().find(|other| is_going.get(other) != Some(&true))
            {
                *grant = Err(Hold::Family(self.path(*staying).to_string()));
            }
        }
    }

    /// What each link of the image has to read. `after` has the files as they will be.
    fn merged_links(&self, Discard { image, into }: Discard, after: &Tree<'_>) -> std::result::Result<Vec<Mend>, Hold> {
        let mut mends: Vec<Mend> = Vec::new();
        let mut texts: HashMap<(&RepoPath, String), String> = HashMap::new();
        for (page, mention, link) in self.findings.links(image) {
            let keeper = self.path(into.ok_or_else(|| Hold::Misleads(PageLine::of(page, mention)))?);
            let fresh = self.merged_link(page, mention, keeper, after)?;
            // A mend changes all links of a page that read the same, so they have to agree.
            match texts.insert((&page.path, link.text()), fresh.clone()) {
                None => mends.push(Mend::new(&page.path, link.text(), fresh, keeper, Some(self.path(image)))),
                Some(other) if other == fresh => {}
                Some(_) => return Err(Hold::Misleads(PageLine::of(page, mention))),
            }
        }
        Ok(mends)
    }

    /// What one link has to read to show the `keeper`, which is the identical copy that stays.
    fn merged_link(
        &self,
        page: &Page,
        mention: &Mention,
        keeper: &RepoPath,
        after: &Tree<'_>,
    ) -> std::result::Result<String, Hold> {
        let (place, image) = (PageLine::of(page, mention), self.path(mention.images[0]));
        let Meaning::Link { reference: link, matched, .. } = &mention.meaning else { return Err(Hold::Guessed(place)) };
        let keeps_folder = paths::folder(image) == paths::folder(keeper);
        // A template may read a relative value from another folder than it seems to, and an SVG may be going itself.
        let is_plain = link.wants_picture() && matched.is_sure() && !is_image_path(&page.path);
        if !is_plain || (link.is_for_a_template() && !keeps_folder) {
            return Err(Hold::Guessed(place));
        }
        let shift = Shift {
            matched: *matched,
            before: Ends { page: &page.path, image },
            after: Ends { page: &page.path, image: keeper },
        };
        let name = if paths::name(image) == paths::name(keeper) {
            Some(link.spelling.clone())
        } else {
            link.spell(paths::name(keeper))
        };
        let name = name.ok_or_else(|| Hold::Unspellable(place.clone(), keeper.to_string()))?;
        let fresh = match link
            .rerouted(shift, &name, after)
            .or_else(|stuck| link.spelled_out(shift, &name, after).ok_or(stuck))
        {
            Ok(fresh) if after.shown(&page.path, &fresh) == Some(keeper) => fresh,
            Err(Stuck::Unspellable) => return Err(Hold::Unspellable(place, keeper.to_string())),
            _ => return Err(Hold::Misleads(place)),
        };
        if let Some(renderer) = link.lost_in(shift, after) {
            return Err(Hold::Unpublished(place, renderer));
        }
        if keeps_folder {
            return Ok(fresh.text());
        }
        let bytes = page.bytes(self.workspace).unwrap_or_default();
        let text = page.encoding.decode(&bytes);
        // Where a theme has made the old route work, nothing says that it does so for the new one.
        let is_alive = fresh.health(&page.path, &text, after).is_none_or(|health| health == Health::Alive);
        // A site of an unknown kind may publish only some of the folders at the root.
        let leaves_top_folder = image.split_once('/').map(|(top, _)| top) != keeper.split_once('/').map(|(top, _)| top);
        let may_be_withheld = leaves_top_folder && link.may_be_in_unknown_site(&page.path, &text, after);
        if is_alive && !may_be_withheld { Ok(fresh.text()) } else { Err(Hold::Guessed(place)) }
    }
}
