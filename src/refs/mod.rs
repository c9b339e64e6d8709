//! Finds, resolves and rewrites references to images. No I/O: text and file lists come from the caller.
//!
//! A mention goes through four steps: [`fold`] finds it in any spelling, [`zones`] says what kind of text it
//! stands in, [`target`] reads the path around it, and [`tree`] says which file that path means.

mod conventions;
mod fold;
mod format;
mod markdown;
mod rewrite;
mod scanner;
mod site;
mod stems;
mod surroundings;
mod target;
#[cfg(test)]
mod tests;
mod tree;
mod zones;

use std::ops::Range;

pub(crate) use conventions::fixed_name;
pub(crate) use fold::spells_any;
pub(crate) use format::{is_own_output, is_prose, may_mention};
pub(crate) use rewrite::{Edit, Style, rewrite};
pub(crate) use scanner::Scanner;
pub(crate) use site::Site;
pub(crate) use tree::Tree;

/// A place that names an image. Mentions that are clearly no reference are never reported.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mention {
    /// The image's position in the scanner's list.
    pub(crate) image: usize,
    /// The name, in the decoded text.
    pub(crate) range: Range<usize>,
    pub(crate) line: usize,
    pub(crate) meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Link(Link),
    /// It may be a reference, and cannot be rewritten with confidence, for this reason.
    Unclear(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    /// What is written before the name.
    pub(crate) prefix: String,
    /// The name as it is written.
    pub(crate) spelling: String,
    pub(crate) style: Style,
    /// For a link that finds its image by name, the folder in which that name has to stay unique.
    pub(crate) scope: Option<String>,
}

/// Whether a character can continue a file name, so that a match beside it is part of a longer name.
fn continues_name(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '-')
        || unicode_normalization::char::is_combining_mark(character)
}
