//! Finds, resolves and rewrites references to images. No I/O: text and file lists come from the caller.
//!
//! [`mentions`] finds a name in any spelling, [`extract`] reads the document that it stands in, and [`resolve`] says
//! which file a path means. What none of them understands is a doubt, and holds the image.

mod conventions;
mod extract;
mod families;
mod fold;
mod format;
mod mentions;
mod reference;
mod reroute;
mod resolve;
mod style;
mod sweeps;
#[cfg(test)]
mod tests;
mod written;

pub(crate) use conventions::{Fixed, fixed_name};
pub(crate) use families::{Kinship, kin};
pub(crate) use fold::spells_any;
pub(crate) use format::{is_known_text, is_own_output, is_prose, may_mention};
pub(crate) use mentions::{Doubt, Meaning, Mention, Scanner};
pub(crate) use resolve::{Disk, Files, Tree};
pub(crate) use style::Style;
pub(crate) use sweeps::{Sweep, sweeps};
pub(crate) use written::{Aim, Written, written, written_at_a_glance};

use crate::base::key::Key;
use crate::base::paths;
use reference::Reference;
use resolve::{Address, Resolution};

#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// What is written before the name.
    pub(crate) prefix: String,
    /// The name as it is written.
    pub(crate) spelling: String,
    /// For a link that finds its image by name, the folder in which that name has to stay unique.
    pub(crate) scope: Option<String>,
    reference: Reference,
}

impl Link {
    pub(crate) fn style(&self) -> Style {
        self.reference.style
    }

    /// Whether, in `page` and with `prefix` and the name of `image`, it would lead there and nowhere else.
    pub(crate) fn would_lead_to(&self, image: &str, prefix: &str, page: &str, tree: &Tree<'_>) -> bool {
        let (name, Reference { form, bases, .. }) = (paths::name(image), &self.reference);
        let address = Address { prefix, spelling: name, name: Key::of(name), form: *form, bases };
        matches!(tree.resolve(page, &address), Resolution::File { path, .. } if path == image)
    }
}
