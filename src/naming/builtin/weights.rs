//! The fitted weights, and the features that they weigh.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

/// A group and a name, as `weights.tsv` has them. `("caption", "has")` asks whether the caption has a word.
pub(crate) type Feature = (&'static str, &'static str);

/// By root, each word's chance of being in a good name.
pub(crate) type Chances<'a> = BTreeMap<&'a str, f32>;

/// The name of the feature for each number of words.
pub(super) const LENGTHS: [&str; 9] = ["0", "1", "2", "3", "4", "5", "6", "7", "8"];

pub(super) fn log(count: usize) -> f32 {
    (1.0 + count as f32).ln()
}

pub(super) fn log_odds(chance: f32) -> f32 {
    ((chance + 0.01) / (1.01 - chance)).ln()
}

/// Features with their values. Those that are 0 are left out.
#[derive(Clone, Default)]
pub(crate) struct Features(pub(crate) Vec<(Feature, f32)>);

impl Features {
    pub(super) fn has(&self, group: &'static str, name: &'static str) -> bool {
        self.0.iter().any(|(feature, _)| *feature == (group, name))
    }

    /// Of several values for one feature, the largest counts.
    pub(super) fn set(&mut self, group: &'static str, name: &'static str, value: impl Into<f32>) {
        let value = value.into();
        match self.0.iter_mut().find(|(feature, _)| *feature == (group, name)) {
            Some((_, earlier)) => *earlier = earlier.max(value),
            None if value != 0.0 => self.0.push(((group, name), value)),
            None => {}
        }
    }
}

#[derive(Default)]
pub(crate) struct Weights(pub(crate) HashMap<Feature, f32>);

impl Weights {
    pub(crate) fn score(&self, features: &Features) -> f32 {
        features.0.iter().filter_map(|(feature, value)| Some(self.0.get(feature)? * value)).sum()
    }

    pub(super) fn chance(&self, features: &Features) -> f32 {
        1.0 / (1.0 + (-self.score(features)).exp())
    }
}

/// The weights for each step of the ranking. They are linear models, and no language models.
#[derive(Default)]
pub(crate) struct Models {
    /// A word's chance of being in a good name.
    pub(crate) word: Weights,
    /// A phrase's chance of being one half of it.
    pub(crate) phrase: Weights,
    /// Which of two names is better.
    pub(crate) name: Weights,
}

impl Models {
    /// The page has to carry more where the picture's text is not known, so that case has weights of its own.
    pub(super) fn fitted(has_picture_text: bool) -> &'static Self {
        static FITTED: LazyLock<[Models; 2]> = LazyLock::new(|| [0, 1].map(Models::column));
        &FITTED[usize::from(has_picture_text)]
    }

    fn column(column: usize) -> Self {
        let mut models = Self::default();
        for row in include_str!("weights.tsv").lines() {
            let [model, group, name, without, with] = row.split('\t').collect::<Vec<_>>()[..] else { continue };
            let weights = match model {
                "word" => &mut models.word,
                "phrase" => &mut models.phrase,
                _ => &mut models.name,
            };
            if let Ok(weight) = [without, with][column].parse() {
                weights.0.insert((group, name), weight);
            }
        }
        models
    }
}
