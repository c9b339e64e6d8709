//! A link that cannot follow a move. It holds the move, or gets a warning where the move goes ahead.

use crate::base::RepoPath;
use crate::base::paths;
use crate::plan::Move;
use crate::plan::vet::hold::{Hold, PageLine};
use crate::refs::{Doubt, Mention, Stuck};
use crate::workspace::Page;

/// Why a link cannot follow.
#[derive(Clone, Copy)]
pub(super) enum Why {
    Stuck(Stuck),
    /// Its page cannot be rewritten.
    Obstacle(Doubt),
    /// The run is not to rewrite any page.
    OffLimits,
    /// Its page is outside the folder whose pages the run rewrites.
    OutsideRoot,
    /// It follows among the files, and not in the built site. Whoever moves the page may be about to change the site's
    /// settings too, so only the move of the picture alone is held.
    Unpublished {
        renderer: &'static str,
        holds: bool,
    },
    /// It may be no link at all.
    Unclear,
}

pub(in crate::plan::vet) struct LostLink {
    place: PageLine,
    /// The file whose move is to blame, by its old path.
    pub(in crate::plan::vet) moved: RepoPath,
    to: RepoPath,
    why: Why,
}

impl LostLink {
    pub(super) fn new(page: &Page, mention: &Mention, step: &Move, why: Why) -> Self {
        Self { place: PageLine::of(page, mention), moved: step.from.clone(), to: step.to.clone(), why }
    }

    /// A link to an `image` that is removed, which no mend has led elsewhere.
    pub(super) fn by_removal(page: &Page, mention: &Mention, image: &RepoPath) -> Self {
        Self {
            place: PageLine::of(page, mention),
            moved: image.clone(),
            to: image.clone(),
            why: Why::Stuck(Stuck::Misleads),
        }
    }

    /// The hold that this link puts on its move. `None` if it only gets a warning, or the gate has ruled on it earlier.
    pub(in crate::plan::vet) fn hold(&self) -> Option<Hold> {
        let place = self.place.clone();
        match self.why {
            Why::Stuck(Stuck::Guessed) => Some(Hold::Guessed(place)),
            Why::Stuck(Stuck::Unspellable) => Some(Hold::Unspellable(place, self.to.to_string())),
            Why::Stuck(Stuck::Misleads) => Some(Hold::Misleads(place)),
            Why::Obstacle(doubt) => Some(Hold::Mention(place, doubt)),
            Why::Unpublished { renderer, holds } => holds.then_some(Hold::Unpublished(place, renderer)),
            Why::OffLimits | Why::OutsideRoot | Why::Unclear => None,
        }
    }

    pub(super) fn warning(&self) -> String {
        let fate = match self.why {
            Why::Stuck(Stuck::Unspellable) => {
                "the new path cannot be written in this kind of link, so change the link yourself"
            }
            Why::Stuck(_) => "this link cannot be updated safely, so change it yourself",
            Why::Unpublished { renderer, .. } => {
                &format!("{renderer} may not publish the picture where this link leads now, so check the built page")
            }
            Why::OffLimits => "the link to it will break; --update-refs fixes links",
            Why::OutsideRoot => "the link to it will break, as this page is outside --refs-root; change it yourself",
            Why::Obstacle(_) | Why::Unclear if self.place.page() == &self.moved => "check this mention of an image",
            Why::Obstacle(_) | Why::Unclear => "check this mention of it",
        };
        let name = paths::name(&self.moved);
        format!("{}: {name} is {}; {fate}", self.place, if name == paths::name(&self.to) { "moved" } else { "renamed" })
    }
}
