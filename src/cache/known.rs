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

    /// Whoever gave `name`.
    pub(crate) fn giver_of(&self, name: &str) -> Option<&Author> {
        self.0
            .iter()
            .find(|entry| entry.given.iter().any(|stem| rubric::comes_from(name, stem)))
            .map(|entry| &entry.author)
    }

    /// Those who judged `name` to be good, or to be not good.
    pub(crate) fn judges_of<'a>(&'a self, name: &str, suitable: bool) -> impl Iterator<Item = &'a Author> + use<'a> {
        let verdict = (portable(name), suitable);
        let says_so =
            move |entry: &&Entry| entry.verdicts.iter().any(|(name, suitable)| (portable(name), *suitable) == verdict);
        self.0.iter().filter(says_so).map(|entry| &entry.author)
    }

    /// The entry with the name that `author` gives.
    pub(crate) fn name_by(&self, author: &Author) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.author == *author && entry.stem.is_some())
    }
}
