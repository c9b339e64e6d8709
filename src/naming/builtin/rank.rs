//! Rates words, then phrases, then the names that the best phrases make.

mod with_witness;

use std::collections::BTreeMap;

use with_witness::BaselineName;

use super::evidence::{Evidence, Text};
use super::phrases::{self, Phrase};
use super::ranking::{Ranked, Ranking};
use super::spans::SpanKind;
use super::text_source::TextSource;
use super::vocabulary::Vocabulary;
use super::weights::{Chances, Features, LENGTHS, Models, Weights, log_odds};
use super::{phrase_features, word_features};
use crate::naming::rubric::{self, MOST_WORDS};

/// The phrases that names are made of.
const SHORTLIST: usize = 18;
/// The names that a ranking keeps.
const RUNNERS_UP: usize = 16;
/// The telling words in a good name, on average.
const USUAL_LENGTH: f32 = 4.5;
/// Below this share of a good name's words, a name is expected to say no more than the old one.
const LEAST_PROMISE: f32 = 0.1;
/// The fit favours a name that may match a label exactly. This favours one that is sure to have most of its words.
const PROMISE_BONUS: f32 = 10.0;

/// A phrase with its chance of being half of a good name.
struct Rated<'a> {
    phrase: &'a Phrase,
    quality: f32,
    heads_description: bool,
    /// Where it stands whole.
    sources: Vec<TextSource>,
}

impl Rated<'_> {
    /// Whether it stands nearer to the image than its heading does.
    fn is_particular(&self) -> bool {
        self.sources.iter().any(|source| source.depth() > TextSource::Heading.depth())
    }
}

/// A name that could be given.
pub(crate) struct Candidate {
    pub(crate) stem: String,
    native: String,
    pub(crate) features: Features,
    roots: Vec<String>,
    /// The share of a good name's words that it is expected to have.
    promise: f32,
    /// Whether all of it is a title that somebody gave the image.
    is_title: bool,
    /// Whether a witness's words push the author's out of it. It is then never given, but the fit still sees it, so as
    /// to learn that a witness's words alone are a poor name.
    ousts_the_author: bool,
}

impl Candidate {
    /// `None` if the rubric would change or refuse it.
    fn ranked(self, score: f32) -> Option<Ranked> {
        let native = if self.native.is_ascii() { None } else { rubric::native(&self.native) };
        let stem = if self.stem.is_ascii() {
            rubric::repair(&self.stem).ok().filter(|stem| *stem == self.stem)?
        } else {
            native.clone().filter(|native| *native == self.native)?
        };
        Some(Ranked { stem, native, roots: self.roots, score, promise: self.promise, is_title: self.is_title })
    }
}

/// The evidence, taken apart into the words and phrases that are rated.
pub(crate) struct ParsedEvidence<'a> {
    texts: Vec<Text<'a>>,
    /// By root.
    pub(crate) words: BTreeMap<String, Features>,
    phrases: Vec<Phrase>,
    vocabulary: &'a Vocabulary,
    shares_description: bool,
    has_neighbours: bool,
    /// Where a witness has spoken, the same evidence without it.
    unwitnessed: Option<Box<Self>>,
}

impl<'a> ParsedEvidence<'a> {
    pub(crate) fn new(evidence: &Evidence<'a>, vocabulary: &'a Vocabulary) -> Self {
        let texts = evidence.texts(vocabulary);
        let has_testimony = texts.iter().any(|text| text.source.is_witness());
        Self {
            unwitnessed: has_testimony
                .then(|| Box::new(Self::new(&Evidence { testimony: None, ..*evidence }, vocabulary))),
            words: word_features::of_words(&texts, evidence.passage, vocabulary),
            phrases: phrases::find(&texts, vocabulary),
            texts,
            vocabulary,
            shares_description: evidence.passage.company.shares_description,
            has_neighbours: evidence.passage.company.in_section > 0,
        }
    }

    pub(crate) fn has_picture_text(&self) -> bool {
        self.texts.iter().any(|text| text.source.is_picture())
    }

    pub(crate) fn has_testimony(&self) -> bool {
        self.unwitnessed.is_some()
    }

    /// Each word's chance of being in a good name.
    pub(crate) fn chances(&self, weights: &Weights) -> Chances<'_> {
        self.words.iter().map(|(root, features)| (root.as_str(), weights.chance(features))).collect()
    }

    /// Each phrase as a name spells it, with its features.
    pub(crate) fn phrases(&self, chances: &Chances<'_>) -> Vec<(&str, Features)> {
        let features = |phrase: &Phrase| phrase_features::of_phrase(phrase, &self.texts, chances, self.vocabulary);
        self.phrases.iter().map(|phrase| (phrase.text.as_str(), features(phrase))).collect()
    }

    /// The best phrases, and the best of each source.
    fn shortlist(&self, chances: &Chances<'_>, weights: &Weights) -> Vec<Rated<'_>> {
        let mut rated: Vec<Rated<'_>> = Vec::new();
        for (phrase, (_, features)) in self.phrases.iter().zip(self.phrases(chances)) {
            let whole = phrase.sightings.iter().filter(|sighting| sighting.kind != SpanKind::Part);
            rated.push(Rated {
                phrase,
                quality: weights.chance(&features),
                heads_description: phrase.heads_description(&self.texts),
                sources: whole.map(|sighting| self.texts[sighting.text].source).collect(),
            });
        }
        rated.sort_by(|a, b| b.quality.total_cmp(&a.quality));
        let (mut shortlist, mut covered) = (Vec::new(), Vec::new());
        for (position, one) in rated.into_iter().enumerate() {
            let is_best_of_a_source = one.sources.iter().any(|source| !covered.contains(source));
            if is_best_of_a_source {
                covered.extend_from_slice(&one.sources);
            }
            if position < SHORTLIST || is_best_of_a_source {
                shortlist.push(one);
            }
        }
        shortlist
    }

    /// Every name of one phrase, or of two that share no word.
    pub(crate) fn candidates(
        &self,
        chances: &Chances<'_>,
        weights: &Weights,
        baseline: &BaselineName,
    ) -> Vec<Candidate> {
        let shortlist = self.shortlist(chances, weights);
        let is_description = |one: &Rated<'_>| one.sources.iter().any(|source| source.is_description());
        // The author's description belongs in the name. One that neighbours share needs something beside it.
        let is_own = |one: &Rated<'_>| {
            let is_near = |source: &TextSource| *source == TextSource::Before || source.is_picture();
            if self.shares_description {
                !is_description(one) && one.quality > 0.1 && one.sources.iter().any(is_near)
            } else {
                one.heads_description
            }
        };
        let has_own = shortlist.iter().any(|one| is_own(one) && one.phrase.roots.len() > 1);
        let pairs = shortlist.iter().flat_map(|subject| shortlist.iter().map(move |detail| vec![subject, detail]));
        let is_allowed = |parts: &Vec<&Rated<'_>>| {
            let words: usize = parts.iter().map(|one| one.phrase.text.split('-').count()).sum();
            let repeats =
                matches!(parts[..], [subject, detail] if subject.phrase.is_one_with(detail.phrase, &self.texts));
            // A file name alone does not say what a picture on that page shows.
            let is_anchored = parts.iter().any(|one| one.sources.iter().any(|source| !source.is_filing()));
            // "45 degree" is a detail of something.
            let is_amount = matches!(&parts[0].phrase.roots[..], [number, _] if number.parse::<u32>().is_ok());
            // Beside a description that neighbours share, the image's own phrase has to be the detail.
            let keeps_own = !has_own || parts.iter().skip(usize::from(self.shares_description)).any(|one| is_own(one));
            !is_amount && words <= MOST_WORDS && !repeats && is_anchored && keeps_own
        };
        let names: Vec<Vec<&Rated<'_>>> =
            shortlist.iter().map(|only| vec![only]).chain(pairs).filter(is_allowed).collect();
        let titles: Vec<&Vec<&Rated<'_>>> = names.iter().filter(|parts| self.is_halved_title(parts)).collect();
        let whole = names.iter().filter(|parts| !titles.iter().any(|title| breaks_title(parts, title)));
        whole.map(|parts| self.candidate(parts, chances, baseline)).collect()
    }

    /// Whether the `parts` are the two halves of a title such as "Caching: write-through".
    fn is_halved_title(&self, parts: &[&Rated<'_>]) -> bool {
        matches!(parts, [first, second] if first.phrase.is_continued_by(second.phrase, &self.texts))
    }

    fn candidate(&self, parts: &[&Rated<'_>], chances: &Chances<'_>, baseline: &BaselineName) -> Candidate {
        let roots: Vec<String> = parts.iter().flat_map(|one| one.phrase.roots.iter().cloned()).collect();
        let promise = promise(&roots, chances);
        let left_out = chances.iter().filter(|(root, _)| !roots.iter().any(|own| own == *root));
        let mut features = Features::default();
        features.set("name", "promise", 10.0 * promise);
        features.set("name", "left-out", left_out.map(|(_, chance)| *chance).fold(0.0, f32::max));
        features.set("length", LENGTHS[roots.len().min(7)], true);
        let joints: f32 = parts.iter().map(|one| one.quality * (one.phrase.roots.len() - 1) as f32).sum();
        features.set("name", "joints", 10.0 * joints / (roots.len() + 2 - parts.len()) as f32);
        let is_particular = parts.iter().any(|one| one.is_particular());
        features.set("name", "like-neighbours", self.has_neighbours && !is_particular);
        for (one, role) in parts.iter().zip(roles(parts)) {
            features.set(role, "quality", log_odds(one.quality));
            features.set(role, LENGTHS[one.phrase.roots.len().min(4)], true);
            for source in one.sources.iter().filter(|source| !source.is_witness()) {
                features.set(role, source.name(), true);
            }
        }
        features.set("name", "whole-title", self.is_halved_title(parts));
        let best_chance = |one: &&Rated<'_>| {
            one.phrase.roots.iter().filter_map(|root| chances.get(root.as_str())).copied().fold(0.0, f32::max)
        };
        features.set("name", "weakest-part", log_odds(parts.iter().map(best_chance).fold(1.0, f32::min)));
        if self.has_testimony() {
            self.add_witness_features(&mut features, parts, promise);
            self.add_baseline_features(&mut features, &roots, baseline);
        }
        if let [subject, detail] = parts {
            add_order_features(&mut features, subject, detail);
        }
        let stem = parts.iter().map(|one| one.phrase.text.as_str()).collect::<Vec<_>>().join("--");
        let is_title = |one: &&Rated<'_>| {
            one.phrase.roots.len() > 1
                && one.sources.iter().any(|source| source.is_description() || *source == TextSource::PictureTitle)
        };
        Candidate {
            stem,
            native: parts.iter().map(|one| one.phrase.native.as_str()).collect::<Vec<_>>().join("--"),
            features,
            roots,
            promise,
            is_title: parts.iter().all(is_title),
            ousts_the_author: !self.gives_way_to_the_author(parts, baseline),
        }
    }

    pub(crate) fn ranking(&self, models: &Models) -> Ranking {
        let chances = self.chances(&models.word);
        let mut candidates = self.candidates(&chances, &models.phrase, &self.baseline(models));
        candidates.retain(|one| !one.ousts_the_author);
        // A witness has a guess for everything, so with one the bonus would only make names longer.
        let bonus = if self.has_testimony() { 0.0 } else { PROMISE_BONUS };
        let scored = |one: Candidate| (models.name.score(&one.features) + bonus * one.promise, one);
        let mut all: Vec<(f32, Candidate)> = candidates.into_iter().map(scored).collect();
        all.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        // If the best name says too little, a worse one that says more has only been padded with stray words.
        let is_thin = all.first().is_some_and(|(_, best)| best.promise < LEAST_PROMISE);
        all.retain(|(_, one)| one.is_title || (!is_thin && one.promise >= LEAST_PROMISE));
        // A runner-up is worth having for a word that no better name has. A Japanese name may be of no use to the project,
        // so it does not count against a Latin one.
        let mut names: Vec<Ranked> = Vec::new();
        for (score, name) in all {
            let rivals = || names.iter().filter(|better| better.stem.is_ascii() || !name.stem.is_ascii());
            let is_news = name.roots.iter().any(|root| rivals().all(|better| !better.roots.contains(root)));
            if is_news && names.len() < RUNNERS_UP {
                names.extend(name.ranked(score));
            }
        }
        let roots =
            chances.into_iter().filter(|(_, chance)| *chance > 0.02).map(|(root, chance)| (root.to_owned(), chance));
        Ranking { names, roots: roots.collect() }
    }
}

/// Whether the name goes from the general to the particular, and keeps the order of a text that has both phrases.
fn add_order_features(features: &mut Features, subject: &Rated<'_>, detail: &Rated<'_>) {
    let depth = |one: &Rated<'_>| one.sources.iter().map(|source| source.depth()).min();
    features.set("order", "general-first", depth(subject) < depth(detail));
    features.set("order", "particular-first", depth(subject) > depth(detail));
    for first in &subject.phrase.sightings {
        for second in detail.phrase.sightings.iter().filter(|second| second.text == first.text) {
            let is_in_order = (first.clause, first.tokens.start) < (second.clause, second.tokens.start);
            features.set("order", if is_in_order { "as-written" } else { "turned" }, true);
        }
    }
}

/// Whether a name of these `parts` turns a `title` around, or has one half of it and nothing about this very image in
/// the other's place.
fn breaks_title(parts: &[&Rated<'_>], title: &[&Rated<'_>]) -> bool {
    let is_half = |one: &&&Rated<'_>| title.iter().any(|half| std::ptr::eq(**one, *half));
    let (halves, others): (Vec<&&Rated<'_>>, Vec<&&Rated<'_>>) = parts.iter().partition(is_half);
    let is_turned = halves.len() == 2 && !std::ptr::eq(parts[0], title[0]);
    is_turned || (halves.len() == 1 && !others.iter().any(|one| one.is_particular()))
}

/// What each phrase is to its name.
fn roles(parts: &[&Rated<'_>]) -> [&'static str; 2] {
    if parts.len() == 1 { ["only"; 2] } else { ["subject", "detail"] }
}

/// The share of a good name's words that a name with these roots is expected to have.
fn promise(roots: &[String], chances: &Chances<'_>) -> f32 {
    let expected: f32 = roots.iter().filter_map(|root| chances.get(root.as_str())).sum();
    2.0 * expected / (roots.len() as f32 + USUAL_LENGTH)
}
