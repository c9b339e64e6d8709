//! Finds, resolves and rewrites references to images. No I/O: text and file lists come from the caller.
//!
//! [`mentions`] finds a name in any spelling, [`extract`] reads the document that it stands in, and [`resolve`] says
//! which file a path means. What none of them understands is a doubt, and holds the image.

mod ad_blockers;
mod conventions;
mod extract;
mod families;
mod folded_text;
mod format;
mod health;
mod home_folder;
mod indirect;
mod link_style;
mod mentions;
mod reference;
mod renderers;
mod reroute;
mod resolve;
mod syntax;
mod tables;
#[cfg(test)]
mod tests;
mod version_marks;

pub(crate) use conventions::{FixedName, fixed_name, may_be_asked_for_by_name, meaning_of_new_name};
pub(crate) use extract::{AltPlace, alt_places, other_links, references, references_at_a_glance};
pub(crate) use families::{FileUse, TiedFiles, kept_mark, may_move_along, path_along};
pub(crate) use folded_text::spells_any;
pub(crate) use format::{address_of, is_known_text, is_of_an_editor, is_own_output, is_page, is_prose, may_mention};
pub(crate) use health::{Fault, Health, Unknown};
pub(crate) use home_folder::home_of;
pub(crate) use indirect::{IndirectReference, folder_words, indirect_references, may_have_indirect_references};
pub(crate) use link_style::{DoubleHyphen, LinkStyle};
pub(crate) use mentions::{Doubt, Meaning, Mention, NeededClues, Scanner, Summary};
pub(crate) use reference::{LinkRole, Reference};
pub(crate) use renderers::latex::{IMPLIED_EXTENSIONS, VECTOR_EXTENSIONS};
pub(crate) use reroute::{Ends, Shift, Stuck};
pub(crate) use resolve::{Disk, Files, Match, Resolution, Tree, paths_included_by};
pub(crate) use tables::with_tables_aligned;
pub(crate) use version_marks::marked_versions;
