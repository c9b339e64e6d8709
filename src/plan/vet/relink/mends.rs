//! The links of one copy of a page that mends are for.
//!
//! A mend names a text, but the copy may have changed since it was made: it is the work tree's, or a journal is replayed.
//! So the text has to lead where it led then, and the new one to the mend's picture.

use std::collections::{HashMap, HashSet};

use super::BeforeAndAfter;
use crate::base::RepoPath;
use crate::plan::Mend;
use crate::plan::edit::{Relink, Relinked};
use crate::plan::mend::has_row;
use crate::refs::{Ends, Reference, Shift};
use crate::workspace::{Location, Page};

impl BeforeAndAfter<'_> {
    /// The links among one copy's `references` that the `mends` change, each with its new text.
    pub(super) fn mended<'p>(&self, page: &Page, references: &'p [Reference], mends: &[&'p Mend]) -> Vec<Relink<'p>> {
        // In a page that the run moves, every path that changes is on record. Elsewhere a mere name is never mended.
        let follows_page = mends.iter().any(|mend| mend.follows_page);
        let references = || references.iter().filter(|reference| follows_page || reference.wants_picture());
        let is_untouched = has_row(references(), &mends.iter().map(|mend| mend.sought()).collect::<Vec<_>>());
        let mut by_text: HashMap<String, Vec<&Reference>> = HashMap::new();
        for reference in references() {
            by_text.entry(reference.text()).or_default().push(reference);
        }
        let sought: HashSet<&str> = mends.iter().map(|mend| mend.sought()).collect();
        let (mut links, mut seen, mut taken) = (Vec::new(), HashSet::new(), HashSet::new());
        for mend in mends.iter().filter(|mend| seen.insert((&mend.stale, &mend.image))) {
            let alike = by_text.get(mend.sought()).map_or(&[][..], Vec::as_slice);
            // A copy that has the stale text has been taken back already, unless that is another mend's fresh one.
            let is_back = by_text.contains_key(&mend.stale) && !(is_untouched && sought.contains(mend.stale.as_str()));
            let marks = mend.marks_for(alike.len());
            for (position, reference) in alike.iter().enumerate() {
                let text = if mend.is_reversed {
                    let was_mended = marks.get(position) == Some(&true);
                    if was_mended && !is_back { Some(mend.stale.clone()) } else { None }
                } else if self.is_due(mend, reference, is_untouched) {
                    self.fresh_text(page, mend, reference)
                } else {
                    None
                };
                // A link gets one edit, so the first mend that fits it wins.
                if let Some(text) = text
                    && taken.insert(reference.range.end)
                {
                    links.push(Relink { reference, text, image: &mend.image, mend: Some(mend) });
                }
            }
        }
        links
    }

    /// Whether `reference` is still the link that `mend` was made for.
    fn is_due(&self, mend: &Mend, reference: &Reference, is_untouched: bool) -> bool {
        if self.before.shown(&mend.page, reference) != mend.shows.as_deref() {
            return false;
        }
        if mend.shows.as_ref().is_some_and(|image| self.removed.contains(image.as_str())) {
            return true;
        }
        // A link that shows some picture may have been written for that one, so only a dead link is due on its own.
        let shows_a_namesake = mend.shows.is_some() && !mend.follows_page;
        is_untouched || (!shows_a_namesake && self.after.shown(self.moved(&mend.page), reference).is_none())
    }

    /// The text that shows the mend's picture after the run. A journal has just that. A new mend has the text that shows
    /// the picture now, which follows like any other link if the run renames it.
    fn fresh_text(&self, page: &Page, mend: &Mend, reference: &Reference) -> Option<String> {
        let (fresh, before) = (reference.reading(&mend.fresh), Ends { page: &mend.page, image: &mend.image });
        let after = Ends { page: self.moved(&mend.page), image: self.moved(&mend.image) };
        if self.after.find(after.page, &fresh).is_some_and(|(file, _)| file == after.image) {
            return page.encoding.encode(&mend.fresh).map(|_| mend.fresh.clone());
        }
        let (_, matched) = self.before.find(before.page, &fresh).filter(|(file, _)| *file == before.image)?;
        self.new_text(page, &fresh, Shift { matched, before, after }, 0).ok()
    }
}

/// What the journal keeps of one page: those of its `mends` that are made, with the text that they have come to.
pub(super) fn made<'a>(mends: &[&'a Mend], copies: &[Relinked<'a>]) -> Vec<Mend> {
    let mut made: HashMap<(&str, &RepoPath), Mend> = HashMap::new();
    for copy in copies {
        let edited: HashMap<usize, &Relink<'_>> =
            copy.links.iter().map(|link| (link.reference.range.end, link)).collect();
        let mut afterwards: HashMap<String, Vec<&Reference>> = HashMap::new();
        for reference in copy.references {
            let text = edited.get(&reference.range.end).map_or_else(|| reference.text(), |link| link.text.clone());
            afterwards.entry(text).or_default().push(reference);
        }
        let mut seen = HashSet::new();
        for link in copy.links.iter().filter(|link| link.is_mend()) {
            let Some(mend) = link.mend.filter(|mend| seen.insert((&mend.stale, &mend.image))) else { continue };
            let record = made.entry((&mend.stale, &mend.image)).or_insert_with(|| mend.clone());
            if !mend.is_reversed {
                record.fresh.clone_from(&link.text);
                let alike = afterwards.get(&link.text).into_iter().flatten();
                record.marks.push(alike.map(|reference| reference.text() == mend.stale).collect());
            }
        }
    }
    // The marks of links that read alike are kept once, with the first of them.
    let record = |mend: &&'a Mend| {
        let record = made.get_mut(&(mend.stale.as_str(), &mend.image))?;
        Some(Mend { marks: std::mem::take(&mut record.marks), ..record.clone() })
    };
    mends.iter().filter_map(record).collect()
}

/// What the journal keeps of a page that the run moves: each link that changes with it.
pub(super) fn of_moved_page(copies: &[Relinked<'_>]) -> Vec<Mend> {
    let of_copy = |copy: &Relinked<'_>| {
        let record = |link: &Relink<'_>| Mend {
            follows_page: true,
            is_staged_alone: !copy.page.locations.contains(&Location::Disk),
            ..Mend::new(&copy.page.path, link.reference.text(), link.text.clone(), link.image, Some(link.image))
        };
        copy.links.iter().filter(|link| !link.is_mend()).map(record).collect::<Vec<_>>()
    };
    copies.iter().flat_map(of_copy).collect()
}
