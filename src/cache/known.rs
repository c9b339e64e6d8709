//! What the cache knows about one image's bytes.

use super::key::portable;
use super::{Author, Entry};
use crate::naming::rubric;

#[derive(Default)]
pub(crate) struct Known(Vec<Entry>);

impl Known {
    pub(super) fn new(entries: Vec<Entry>) -> Self {
        Self(entries)
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// All that `author` has said.
    pub(crate) fn by(&self, author: &Author) -> Vec<&Entry> {
        self.0.iter().filter(|entry| entry.author == *author).collect()
    }

    /// The entries that gave `name`.
    pub(crate) fn givers_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Entry> {
        self.0.iter().filter(move |entry| entry.given.iter().any(|stem| rubric::comes_from(name, stem)))
    }

    /// The entries that judge `name` to be good, or to be not good.
    pub(crate) fn verdicts_on<'a>(&'a self, name: &str, suitable: bool) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let verdict = (portable(name), suitable);
        self.0
            .iter()
            .filter(move |entry| entry.verdicts.iter().any(|(name, suitable)| (portable(name), *suitable) == verdict))
    }

    /// Whether `author` has given this verdict on `name`.
    pub(crate) fn has_verdict(&self, author: &Author, name: &str, suitable: bool) -> bool {
        self.verdicts_on(name, suitable).any(|entry| entry.author == *author)
    }

    /// The entry with the name that `author` gives.
    pub(crate) fn name_by(&self, author: &Author) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.author == *author && entry.stem.is_some())
    }
}
