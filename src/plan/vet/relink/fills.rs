//! The alt texts of one page that fills are for.
//!
//! The page may have changed since a fill was made, so each place is judged as it is now: it has to show the fill's picture,
//! and to have no words of an author's.

use std::collections::HashMap;

use super::BeforeAndAfter;
use crate::base::edit::Edit;
use crate::base::text::{line_counter, with_line_feeds};
use crate::naming::alt::is_placeholder;
use crate::plan::edit::{Refill, Relinked};
use crate::plan::fill::{Fill, Replacement, Replacements};
use crate::plan::{Plan, manifest};
use crate::refs::{AltPlace, Reference, alt_places};
use crate::workspace::Page;

/// An edit, with the alt text before and after it.
struct AltEdit {
    edit: Edit,
    old: String,
    new: String,
}

impl BeforeAndAfter<'_> {
    /// Adds the edits for a page's `fills` to its `copies`, and those fills that are made to the `plan`.
    pub(super) fn fill(&self, fills: &[&Fill], copies: &mut [Relinked<'_>], plan: &mut Plan) {
        if fills.is_empty() {
            return;
        }
        // A fill that writes records its replacements anew. One that is taken back needs those that it has.
        let afresh = |fill: &&Fill| Fill {
            replacements: if fill.is_reversed { fill.replacements.clone() } else { Vec::new() },
            ..(*fill).clone()
        };
        let mut records: Vec<(Fill, bool)> = fills.iter().map(|fill| (afresh(fill), false)).collect();
        for copy in copies.iter_mut().filter(|copy| !copy.references.is_empty()) {
            let Some(bytes) = copy.page.bytes(self.relinker.workspace) else { continue };
            let text = copy.page.encoding.decode(&bytes);
            let places = self.places_by_image(copy.page, &text, copy.references);
            for (fill, is_made) in &mut records {
                let places = places.get(fill.image.as_str()).map_or(&[][..], Vec::as_slice);
                let edits = if fill.is_reversed {
                    take_back(fill, &text, places)
                } else {
                    write(fill, copy.page, &text, places)
                };
                *is_made |= !edits.is_empty();
                let refill = |AltEdit { edit, old, new }| {
                    let (file, image) = (fill.page.to_string(), fill.image.to_string());
                    Refill { edit, row: manifest::AltText { file, line: 0, old, new, image } }
                };
                copy.refills.extend(edits.into_iter().map(refill));
            }
            copy.refills.sort_by_key(|refill| refill.edit.range.start);
            let with_feeds = with_line_feeds(&text);
            let mut line_at = line_counter(&with_feeds);
            for refill in &mut copy.refills {
                refill.row.line = line_at(refill.edit.range.start);
            }
        }
        plan.fills = records.into_iter().filter(|(_, is_made)| *is_made).map(|(fill, _)| fill).collect();
    }

    /// The places for alt text in a page, by the image's path before the run. Where a run was cut short, a link may have
    /// the new name already.
    fn places_by_image(&self, page: &Page, text: &str, references: &[Reference]) -> HashMap<&str, Vec<AltPlace>> {
        let origin =
            |file: &str| self.moves.values().find(|step| step.to.as_str() == file).map(|step| step.from.as_str());
        let mut places: HashMap<&str, Vec<AltPlace>> = HashMap::new();
        for (reference, place) in alt_places(&self.after, &page.path, text, references.iter()) {
            let before = self.before.find(&page.path, reference).map(|(file, _)| file);
            if let Some(image) = before.or_else(|| origin(self.after.find(&page.path, reference)?.0)) {
                places.entry(image).or_default().push(place);
            }
        }
        places
    }
}

/// Fills those of the `places` that lack alt text, and notes in `fill` how to take that back.
fn write(fill: &mut Fill, page: &Page, text: &str, places: &[AltPlace]) -> Vec<AltEdit> {
    let replacement = |place: &AltPlace| {
        let (was, written) = (text[place.slot.clone()].to_owned(), place.filled(&fill.description));
        let is_due = is_placeholder(&place.present, &fill.image) && page.encoding.encode(&written).is_some();
        (is_due && was != written).then(|| Replacement { was, written, placeholder: place.present.clone() })
    };
    let replacements: Vec<(&AltPlace, Option<Replacement>)> =
        places.iter().map(|place| (place, replacement(place))).collect();
    let made = || replacements.iter().filter_map(|(place, replacement)| Some((*place, replacement.as_ref()?)));
    let had_it =
        |place: &AltPlace| made().any(|(_, replacement)| text[place.markup.clone()].contains(&replacement.written));
    let alt_edit = |(place, replacement): (&AltPlace, &Replacement)| {
        let edit = Edit { range: place.slot.clone(), text: replacement.written.clone() };
        AltEdit { edit, old: replacement.placeholder.clone(), new: fill.description.as_str().to_owned() }
    };
    let edits: Vec<AltEdit> = made().map(alt_edit).collect();
    if !edits.is_empty() {
        let alike = replacements.iter().filter(|(place, replacement)| replacement.is_some() || had_it(place));
        fill.replacements.push(alike.map(|(_, replacement)| replacement.clone()).collect());
    }
    edits
}

/// Gives their placeholders back to those of the `places` that still read as the fill has left them.
fn take_back(fill: &Fill, text: &str, places: &[AltPlace]) -> Vec<AltEdit> {
    let alike: Vec<&AltPlace> = places.iter().filter(|place| fill.is_in(&text[place.markup.clone()])).collect();
    let alt_edit = |place: &AltPlace, Replacement { was, written, placeholder }: &Replacement| {
        let start = place.markup.start + text[place.markup.clone()].find(written)?;
        let edit = Edit { range: start..start + written.len(), text: was.clone() };
        // A description that its author has added to is theirs.
        let is_whole = edit.range.start <= place.slot.start && place.slot.end <= edit.range.end;
        is_whole.then(|| AltEdit { edit, old: fill.description.as_str().to_owned(), new: placeholder.clone() })
    };
    let replacements = fill.replacements_for(alike.len());
    let first_that_fits = |(position, place): (usize, &&AltPlace)| match &replacements {
        Replacements::InOrder(replacements) => alt_edit(place, replacements[position].as_ref()?),
        Replacements::AnyOf(replacements) => replacements.iter().find_map(|replacement| alt_edit(place, replacement)),
    };
    alike.iter().enumerate().filter_map(first_that_fits).collect()
}
