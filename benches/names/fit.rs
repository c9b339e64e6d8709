//! Fits the three models, each to what the one before gives.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::naming::builtin::rank::Reading;
use crate::naming::builtin::weights::{Feature, Features, Models, Weights};
use crate::score;

const STEPS: i32 = 120;
const STEP_SIZE: f32 = 0.12;
/// How strongly each model's weights are drawn to 0.
const WORD_RESTRAINT: f32 = 1.5;
const PHRASE_RESTRAINT: f32 = 3.0;
const NAME_RESTRAINT: f32 = 8.0;
/// How much less merit makes a name e times less wanted.
const TEMPERATURE: f32 = 0.12;

/// Numbered features with their values, and what they should come to.
type Row = (Vec<(usize, f32)>, f32);

/// The rows that belong to each image.
#[derive(Default)]
struct Lessons {
    numbers: HashMap<Feature, usize>,
    images: Vec<Vec<Row>>,
}

impl Lessons {
    fn add<'f>(&mut self, rows: impl Iterator<Item = (&'f Features, f32)>) {
        let mut number = |(feature, value): &(Feature, f32)| {
            let next = self.numbers.len();
            (*self.numbers.entry(*feature).or_insert(next), *value)
        };
        let rows = rows.map(|(features, target)| (features.0.iter().map(&mut number).collect(), target)).collect();
        self.images.push(rows);
    }

    /// Minimises the cross-entropy with Adam. `predict` turns one image's scores into chances.
    fn fit(&self, restraint: f32, predict: fn(&mut [f32])) -> Weights {
        let [mut weights, mut speed, mut scale] = [(); 3].map(|()| vec![0.0_f32; self.numbers.len()]);
        for step in 1..=STEPS {
            let mut slope: Vec<f32> = weights.iter().map(|weight| restraint * weight).collect();
            for rows in &self.images {
                let score = |(features, _): &Row| features.iter().map(|(at, value)| weights[*at] * value).sum();
                let mut chances: Vec<f32> = rows.iter().map(score).collect();
                predict(&mut chances);
                for ((features, target), chance) in rows.iter().zip(chances) {
                    features.iter().for_each(|(at, value)| slope[*at] += (chance - target) * value);
                }
            }
            for (at, slope) in slope.into_iter().enumerate() {
                speed[at] = 0.85 * speed[at] + 0.15 * slope;
                scale[at] = 0.95 * scale[at] + 0.05 * slope * slope;
                let direction =
                    speed[at] / (1.0 - 0.85_f32.powi(step)) / ((scale[at] / (1.0 - 0.95_f32.powi(step))).sqrt() + 1e-6);
                weights[at] -= STEP_SIZE * (1.0 - step as f32 / STEPS as f32) * direction;
            }
        }
        // As the table will have them.
        Weights(self.numbers.iter().map(|(feature, at)| (*feature, (weights[*at] * 100.0).round() / 100.0)).collect())
    }
}

fn each_alone(scores: &mut [f32]) {
    scores.iter_mut().for_each(|score| *score = 1.0 / (1.0 + (-*score).exp()));
}

fn one_of_all(scores: &mut [f32]) {
    let most = scores.iter().copied().fold(f32::MIN, f32::max);
    scores.iter_mut().for_each(|score| *score = (*score - most).exp());
    let sum: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= sum);
}

pub(crate) fn models(cases: &[(&Reading<'_>, &[String; 3])]) -> Models {
    let [mut words, mut phrases, mut names] = [(); 3].map(|()| Lessons::default());
    for (reading, labels) in cases {
        let labels = labels.each_ref().map(|label| score::words(label));
        let is_used = |root: &str| labels.iter().any(|label| label.contains(root));
        words.add(reading.words.iter().map(|(root, features)| (features, f32::from(is_used(root)))));
    }
    let word = words.fit(WORD_RESTRAINT, each_alone);
    for (reading, labels) in cases {
        let found = reading.phrases(&reading.chances(&word));
        phrases.add(found.iter().map(|(phrase, features)| (features, score::of_phrase(phrase, *labels))));
    }
    let phrase = phrases.fit(PHRASE_RESTRAINT, each_alone);
    for (reading, labels) in cases {
        let candidates = reading.candidates(&reading.chances(&word), &phrase);
        let mut wanted: Vec<f32> =
            candidates.iter().map(|one| score::merit(&one.stem, *labels) / TEMPERATURE).collect();
        one_of_all(&mut wanted);
        names.add(candidates.iter().map(|one| &one.features).zip(wanted));
    }
    Models { word, phrase, name: names.fit(NAME_RESTRAINT, one_of_all) }
}

/// The rows of `weights.tsv`.
pub(crate) fn table(both: &[Models; 2]) -> String {
    let columns = both
        .each_ref()
        .map(|models| BTreeMap::from([("word", &models.word), ("phrase", &models.phrase), ("name", &models.name)]));
    let features =
        columns.iter().flatten().flat_map(|(model, weights)| weights.0.keys().map(move |feature| (*model, *feature)));
    let row = |(model, feature): (&str, Feature)| {
        let [without, with] =
            columns.each_ref().map(|column| column[model].0.get(&feature).map_or(0.0, |weight| weight + 0.0));
        format!("{model}\t{}\t{}\t{without:.2}\t{with:.2}\n", feature.0, feature.1)
    };
    features.collect::<BTreeSet<_>>().into_iter().map(row).collect()
}
