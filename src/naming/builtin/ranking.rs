//! The names that an image could get, in their order.

use std::collections::BTreeMap;

use crate::naming::words;

/// The names for one image, best first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    pub(super) names: Vec<Ranked>,
    /// The roots that the evidence speaks for, with their chances.
    pub(super) roots: BTreeMap<String, f32>,
}

#[derive(Clone, Debug)]
pub(super) struct Ranked {
    /// In Latin letters, unless it is Japanese.
    pub(super) stem: String,
    /// In its own letters, where those are not ASCII.
    pub(super) native: Option<String>,
    pub(super) roots: Vec<String>,
    pub(super) score: f32,
    /// The share of a good name's words that it is expected to have.
    pub(super) promise: f32,
    /// Whether all of it is a title that somebody gave the image.
    pub(super) is_title: bool,
}

impl Ranking {
    /// Keeps the names that are better than the `present` one by a word from the `answers`, and have no new word from
    /// elsewhere. What ranks below the present name, or below a part of it, is not better.
    pub(crate) fn keep_improvements<'t>(&mut self, present: &str, answers: impl Iterator<Item = &'t str>) {
        let present: Vec<String> = words::split(present);
        let said: Vec<String> = answers.flat_map(words::split).collect();
        let has = |words: &[String], root: &str| words.iter().any(|word| words::root(word) == root);
        self.names.retain(|name| name.roots.iter().all(|root| has(&present, root) || has(&said, root)));
        let adds_a_word = |name: &&Ranked| name.roots.iter().any(|root| !has(&present, root));
        self.names.truncate(self.names.iter().take_while(adds_a_word).count());
    }

    /// Drops the names that have no Latin spelling. If the best is among them only the image's own titles stay, since the
    /// others are scraps of it: "docker" of "Dockerのインストール". Returns whether that has left none.
    pub(crate) fn keep_latin(&mut self) -> bool {
        let loses_the_best = self.names.first().is_some_and(|best| !best.stem.is_ascii());
        self.names.retain(|name| name.stem.is_ascii() && (name.is_title || !loses_the_best));
        loses_the_best && self.names.is_empty()
    }

    /// `stem` as the page spells its words. `None` if that is how it is spelled.
    pub(crate) fn native(&self, stem: &str) -> Option<String> {
        self.names.iter().find(|name| name.stem == stem)?.native.clone()
    }

    /// How sure the namer is of `stem`, from 0 to 100.
    pub(crate) fn certainty(&self, stem: &str) -> Option<u8> {
        let name = self.names.iter().find(|name| name.stem == stem)?;
        Some((name.promise.clamp(0.0, 1.0) * 100.0).round() as u8)
    }

    pub(crate) fn stems(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| name.stem.as_str())
    }
}
