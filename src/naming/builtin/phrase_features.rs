//! The features of a phrase. The fitted weights say what each is worth.

use super::evidence::Text;
use super::phrases::{Phrase, telling};
use super::spans::SpanKind;
use super::tokens::Token;
use super::vocabulary::Vocabulary;
use super::weights::{Chances, Features, LENGTHS, log, log_odds};
use crate::naming::grammar::Class;
use crate::naming::words;

pub(super) fn of_phrase(
    phrase: &Phrase,
    texts: &[Text<'_>],
    chances: &Chances<'_>,
    vocabulary: &Vocabulary,
) -> Features {
    let mut features = Features::default();
    let chance = |root: &str| chances.get(root).copied().unwrap_or_default();
    let own: Vec<f32> = phrase.roots.iter().map(|root| chance(root)).collect();
    let words: Vec<&str> = phrase.text.split('-').collect();
    features.set("chance", "mean", log_odds(own.iter().sum::<f32>() / own.len() as f32));
    features.set("chance", "least", log_odds(own.iter().copied().fold(1.0, f32::min)));
    features.set("chance", "most", log_odds(own.iter().copied().fold(0.0, f32::max)));
    features.set(
        "chance",
        "behind-best",
        chances.values().copied().fold(0.0, f32::max) - own.iter().copied().fold(0.0, f32::max),
    );
    features.set("length", LENGTHS[own.len().min(5)], true);
    features.set("form", "links", phrase.classes.iter().filter(|class| **class == Class::Link).count() as f32);
    features.set("form", "stops", phrase.classes.iter().any(|class| !matches!(class, Class::Link | Class::Word)));
    let [first, last] = [words[0], words[words.len() - 1]].map(|word| vocabulary.usage(word));
    features.set("form", "opens-with-verb", first.verb);
    features.set("form", "ends-with-verb", last.verb);
    features.set("form", "ends-with-noun", last.head);
    features.set("form", "least-title", words.iter().map(|word| vocabulary.usage(word).title).fold(1.0, f32::min));
    features.set("form", "all-common", words.iter().map(|word| vocabulary.usage(word).spread).fold(1.0, f32::min));

    let (mut least_lost, mut sources, mut answers) = (1.0_f32, Vec::new(), Vec::new());
    for sighting in &phrase.sightings {
        let (text, tokens) = (&texts[sighting.text], &texts[sighting.text].clauses[sighting.clause].tokens);
        features.set(if text.source.is_witness() { "seen-shape" } else { "shape" }, sighting.kind.name(), true);
        features.set(text.source.name(), if sighting.kind == SpanKind::Part { "part" } else { "has" }, true);
        features.set(text.source.name(), "whole", sighting.kind == SpanKind::Whole);
        let sources = if text.source.is_witness() { &mut answers } else { &mut sources };
        if !sources.contains(&text.source.name()) {
            sources.push(text.source.name());
        }
        // A phrase is cut out badly if a good word stands right beside it.
        let beside = [sighting.tokens.start.checked_sub(1), Some(sighting.tokens.end)]
            .into_iter()
            .filter_map(|at| tokens.get(at?));
        let lost = |token: &Token| {
            telling(std::slice::from_ref(token)).map(|word| chance(words::root(word))).fold(0.0, f32::max)
        };
        let lost = beside.map(lost).fold(0.0, f32::max);
        features.set("cut", "most", lost);
        if sighting.kind == SpanKind::Whole
            && let Some(line) = text.line
        {
            features.set("line", "size", line.size.clamp(1.0, 2.0).ln());
            features.set("line", "top", (1.0 - 4.0 * line.top).max(0.0));
        }
        if sighting.kind != SpanKind::Part {
            least_lost = least_lost.min(lost);
        }
    }
    features.set("cut", "least", least_lost);
    features.set("form", if own.len() > 1 { "sources" } else { "sources-of-word" }, log(sources.len()));
    features.set("seen", if own.len() > 1 { "answers" } else { "answers-of-word" }, log(answers.len()));
    features.set("seen", "alone", sources.is_empty());
    features
}
