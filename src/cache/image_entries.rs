//! What the cache knows about one image's bytes.

use super::descriptions::Described;
use super::entry_name::portable;
use super::{Author, Entry, Opinion};
use crate::naming::alt::Language;
use crate::naming::{Shape, rubric};

/// That a witness was asked about an image in vain. It is cached so that the witness is not asked again.
#[derive(Clone, Copy)]
pub(crate) enum Silence {
    NoName,
    /// It was asked for an upgrade. A copy with no name may still gain from it.
    NoBetterName,
}

impl Silence {
    /// It is stored as a verdict on a name that no image has, since earlier releases can read that.
    pub(crate) fn as_name(self) -> &'static str {
        match self {
            Self::NoName => "(no name)",
            Self::NoBetterName => "(no better name)",
        }
    }

    pub(crate) fn is_stored_as(name: &str) -> bool {
        [Self::NoName, Self::NoBetterName].iter().any(|silence| silence.as_name() == name)
    }
}

/// All entries about one image's bytes, by any author.
#[derive(Clone)]
pub(crate) struct ImageEntries(Vec<Entry>);

impl ImageEntries {
    /// What an author said last is in the files that this program writes, so those outrank any other layout.
    pub(super) fn new(mut entries: Vec<Entry>) -> Self {
        entries.sort_by_key(|entry| !entry.is_own_layout);
        let boundary = entries.partition_point(|entry| entry.is_own_layout);
        let (own, other) = entries.split_at_mut(boundary);
        for entry in other {
            let judged = own.iter().filter(|own| own.author == entry.author).flat_map(|own| &own.verdicts);
            let judged: Vec<String> = judged.map(|verdict| portable(&verdict.name)).collect();
            entry.verdicts.retain(|verdict| !judged.contains(&portable(&verdict.name)));
        }
        Self(entries)
    }

    /// Without what some authors have said.
    pub(crate) fn without(&self, is_dropped: impl Fn(&Author) -> bool) -> Self {
        Self(self.0.iter().filter(|entry| !is_dropped(&entry.author)).cloned().collect())
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// The models that have said something, those that write names before the witnesses.
    pub(crate) fn models(&self) -> Vec<Author> {
        let mut models: Vec<Author> =
            self.0.iter().map(|entry| entry.author.clone()).filter(Author::is_model).collect();
        models.sort_by_key(|author| (author.is_witness(), author.clone()));
        models.dedup();
        models
    }

    /// The `authors` without the models that have also been a witness. Such a model is most likely small, so the names
    /// that it once wrote do not count. This stands in for its size where the server cannot be asked.
    pub(crate) fn without_small_writers(&self, mut authors: Vec<Author>) -> Vec<Author> {
        authors.retain(|author| self.by(&author.as_witness()).is_empty());
        authors
    }

    /// All that `author` has said.
    pub(crate) fn by(&self, author: &Author) -> Vec<&Entry> {
        self.0.iter().filter(|entry| entry.author == *author).collect()
    }

    /// The entries that gave `name`.
    pub(crate) fn givers_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Entry> {
        self.0.iter().filter(move |entry| entry.given.iter().any(|stem| rubric::comes_from(name, stem)))
    }

    /// Every stem that was given to these bytes, and every name of theirs that was judged.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.0.iter().flat_map(|entry| entry.given.iter().chain(entry.verdicts.iter().map(|verdict| &verdict.name)))
    }

    /// The entries that have this opinion of `name`.
    pub(crate) fn verdicts_on<'a>(&'a self, name: &str, opinion: Opinion) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let name = portable(name);
        self.0.iter().filter(move |entry| {
            entry.verdicts.iter().any(|verdict| verdict.opinion == opinion && portable(&verdict.name) == name)
        })
    }

    /// Whether `author` has given this verdict on `name`.
    pub(crate) fn has_verdict(&self, author: &Author, name: &str, opinion: Opinion) -> bool {
        self.verdicts_on(name, opinion).any(|entry| entry.author == *author)
    }

    pub(crate) fn has_silence(&self, witness: &Author, silence: Silence) -> bool {
        self.has_verdict(witness, silence.as_name(), Opinion::Rejects)
    }

    /// The alt text that `author` gives in this `language`. Of several that a merge has left, everyone picks the same.
    pub(crate) fn description_by(&self, author: &Author, language: &Language) -> Option<(&Entry, &Described)> {
        let entry = self.0.iter().find(|entry| entry.author == *author && !entry.descriptions.is_empty())?;
        let own = entry.descriptions.iter().filter(|one| one.is_in(language)).min_by_key(|one| &one.text);
        Some((entry, own.or_else(|| entry.descriptions.iter().find(|one| one.is_for_every_language()))?))
    }

    /// How sure the namer was that has previewed `stem`, as `shape` writes it.
    pub(crate) fn certainty_of(&self, stem: &str, shape: Shape) -> Option<u8> {
        let gives_it =
            |entry: &&Entry| entry.stem_in(shape.script).is_some_and(|own| shape.apply_keeping_sense(own) == stem);
        self.0.iter().filter(gives_it).find_map(|entry| entry.preview.as_ref()?.certainty)
    }

    /// The entry with the name that `author` gives.
    pub(crate) fn name_by(&self, author: &Author) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.author == *author && entry.stem.is_some())
    }
}
