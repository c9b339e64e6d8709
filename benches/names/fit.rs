//! Fits the three models, each to what the one before gives.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::naming::builtin::rank::ParsedEvidence;
use crate::naming::builtin::weights::{Feature, Features, Models, Weights};
use crate::score;

const STEPS: i32 = 120;
const STEP_SIZE: f32 = 0.12;
/// How strongly the weights for words, phrases and names are drawn to 0.
const BUILTIN_RESTRAINTS: [f32; 3] = [1.5, 3.0, 8.0];
const WITNESS_RESTRAINTS: [f32; 3] = [4.5, 9.0, 4.0];
/// How much less merit makes a name e times less wanted.
const TEMPERATURE: f32 = 0.2;

/// An image as the namer reads it, with its labels.
pub(crate) type Example<'a> = (&'a ParsedEvidence<'a>, &'a [String; 3]);

struct Row {
    /// Those that are fitted, numbered and with their values.
    features: Vec<(usize, f32)>,
    /// What the weights that are settled make of the others.
    base_score: f32,
    target: f32,
}

/// The rows that belong to each image.
#[derive(Default)]
struct Lessons {
    numbers: HashMap<Feature, usize>,
    images: Vec<Vec<Row>>,
}

impl Lessons {
    /// A feature that has a weight among the `settled` is not fitted again.
    fn add<'f>(&mut self, base: &Weights, settled: [&Weights; 2], rows: impl Iterator<Item = (&'f Features, f32)>) {
        let mut number = |(feature, value): &(Feature, f32)| {
            let next = self.numbers.len();
            (*self.numbers.entry(*feature).or_insert(next), *value)
        };
        let is_new = |(feature, _): &&(Feature, f32)| settled.iter().all(|weights| !weights.0.contains_key(feature));
        let row = |(features, target): (&Features, f32)| Row {
            features: features.0.iter().filter(is_new).map(&mut number).collect(),
            base_score: base.score(features),
            target,
        };
        let rows = rows.map(row).collect();
        self.images.push(rows);
    }

    /// Minimises the cross-entropy with Adam. `predict` turns one image's scores into chances.
    fn fit(&self, restraint: f32, predict: fn(&mut [f32])) -> Weights {
        let [mut weights, mut speed, mut scale] = [(); 3].map(|()| vec![0.0_f32; self.numbers.len()]);
        for step in 1..=STEPS {
            let mut slope: Vec<f32> = weights.iter().map(|weight| restraint * weight).collect();
            for rows in &self.images {
                let score = |row: &Row| {
                    row.base_score + row.features.iter().map(|(at, value)| weights[*at] * value).sum::<f32>()
                };
                let mut chances: Vec<f32> = rows.iter().map(score).collect();
                predict(&mut chances);
                for (Row { features, target, .. }, chance) in rows.iter().zip(chances) {
                    for (at, value) in features {
                        slope[*at] += (chance - target) * value;
                    }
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
        // They are rounded as the table will have them.
        Weights(self.numbers.iter().map(|(feature, at)| (*feature, (weights[*at] * 100.0).round() / 100.0)).collect())
    }
}

/// The logistic function, for rows that are each right or wrong by themselves.
fn each_alone(scores: &mut [f32]) {
    for score in scores {
        *score = 1.0 / (1.0 + (-*score).exp());
    }
}

/// The softmax, for rows of which one is chosen.
fn one_of_all(scores: &mut [f32]) {
    let most = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in scores.iter_mut() {
        *score = (*score - most).exp();
    }
    let sum: f32 = scores.iter().sum();
    for score in scores {
        *score /= sum;
    }
}

/// The models for pictures without text and with it, from the examples of each kind.
pub(crate) fn builtin(examples: [Vec<Example<'_>>; 2]) -> [Models; 2] {
    examples.map(|examples| new_weights(&examples, &Default::default(), BUILTIN_RESTRAINTS))
}

/// Adds weights for a witness's features to the `builtin` models. The others stay, so a witness changes no name that it
/// had no part in.
pub(crate) fn with_witness(builtin: &[Models; 2], examples: &[Example<'_>]) -> [Models; 2] {
    let Models { word, phrase, name } = new_weights(examples, builtin, WITNESS_RESTRAINTS);
    builtin.each_ref().map(|base| Models {
        word: joined(&base.word, &word),
        phrase: joined(&base.phrase, &phrase),
        name: joined(&base.name, &name),
    })
}

fn joined(base: &Weights, new: &Weights) -> Weights {
    Weights(base.0.iter().chain(&new.0).map(|(feature, weight)| (*feature, *weight)).collect())
}

/// Weights for the features that the `settled` models do not know.
fn new_weights(examples: &[Example<'_>], settled: &[Models; 2], restraints: [f32; 3]) -> Models {
    let [mut words, mut phrases, mut names] = [(); 3].map(|()| Lessons::default());
    let with_bases = || examples.iter().map(|example| (example, &settled[usize::from(example.0.has_picture_text())]));
    for ((parsed, labels), base) in with_bases() {
        let labels = labels.each_ref().map(|label| score::words(label));
        let rows = parsed.words.iter().map(|(root, features)| (features, score::of_word(root, &labels)));
        words.add(&base.word, settled.each_ref().map(|models| &models.word), rows);
    }
    let word = words.fit(restraints[0], each_alone);
    for ((parsed, labels), base) in with_bases() {
        let found = parsed.phrases(&parsed.chances(&joined(&base.word, &word)));
        let rows = found.iter().map(|(phrase, features)| (features, score::of_phrase(phrase, *labels)));
        phrases.add(&base.phrase, settled.each_ref().map(|models| &models.phrase), rows);
    }
    let phrase = phrases.fit(restraints[1], each_alone);
    for ((parsed, labels), base) in with_bases() {
        let candidates = parsed.candidates(
            &parsed.chances(&joined(&base.word, &word)),
            &joined(&base.phrase, &phrase),
            &parsed.baseline(base),
        );
        let mut wanted: Vec<f32> =
            candidates.iter().map(|one| score::merit(&one.stem, *labels) / TEMPERATURE).collect();
        one_of_all(&mut wanted);
        let rows = candidates.iter().map(|one| &one.features).zip(wanted);
        names.add(&base.name, settled.each_ref().map(|models| &models.name), rows);
    }
    Models { word, phrase, name: names.fit(restraints[2], one_of_all) }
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
