//! What is to be done about a link.

use std::collections::HashSet;

use crate::base::paths;
use crate::refs::{Ends, Reference, Shift, Tree};

#[derive(Clone, PartialEq)]
pub(super) enum Remedy {
    Leave,
    /// It is to read `fresh`, and so show `image` and no longer what it `shows`.
    Mend {
        fresh: String,
        image: String,
        shows: Option<String>,
        /// The renderer that will not publish the picture there.
        lost_in: Option<&'static str>,
    },
    /// Its picture was at this path. History may still know of a move.
    Deleted(String),
    /// Its picture is on disk at this path, and the commit will not have it.
    Untracked(String),
    Warn(String),
}

/// The mend that makes `link` follow its picture, or else a warning. `shown` are the pictures that its page shows now.
pub(super) fn follow(link: &Reference, shift: Shift<'_>, now: &Tree<'_>, shown: &HashSet<&str>) -> Remedy {
    let Ends { page, image } = shift.after;
    // Data that has the old path beside the new one is about the move, as a redirect is. A mend would make a loop of it.
    if !link.wants_picture() || (link.is_value() && !crate::refs::is_prose(page) && shown.contains(image)) {
        let which = if shift.before.image == image { "this file" } else { shift.before.image };
        return Remedy::Warn(format!("{which} has moved; check this mention of {image}"));
    }
    let keeps_name = paths::name(shift.before.image) == paths::name(image);
    let name = if keeps_name { Some(link.spelling.clone()) } else { link.spell(paths::name(image)) };
    let fresh =
        name.and_then(|name| link.rerouted(shift, &name, now).ok().or_else(|| link.spelled_out(shift, &name, now)));
    match fresh.map(|fresh| fresh.text()) {
        Some(fresh) if fresh == link.text() => Remedy::Leave,
        Some(fresh) => Remedy::Mend {
            lost_in: link.lost_in(shift, now),
            fresh,
            image: image.to_owned(),
            shows: now.shown(page, link).map(str::to_owned),
        },
        None => Remedy::Warn(cannot_be_mended(link, image)),
    }
}

/// The warning for a link that is to show `image`, and cannot be mended.
pub(super) fn cannot_be_mended(link: &Reference, image: &str) -> String {
    format!("{} no longer leads to {image}; change this link yourself", link.text())
}
