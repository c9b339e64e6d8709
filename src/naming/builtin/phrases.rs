//! The whole phrases that the evidence holds, each in its own word order.

use std::collections::HashMap;
use std::ops::Range;

use super::evidence::Text;
use super::spans::{Shape, spans};
use super::text_source::Source;
use super::tokens::{MOST_WORDS_IN_PHRASE, Token};
use super::vocabulary::Vocabulary;
use crate::naming::grammar::{self, Class};
use crate::naming::{word_lists, words};

pub(super) struct Phrase {
    /// As a name spells it.
    pub(super) text: String,
    /// The same in its own letters.
    pub(super) native: String,
    /// The classes of its words.
    pub(super) classes: Vec<Class>,
    /// The roots of the words that carry meaning.
    pub(super) roots: Vec<String>,
    pub(super) sightings: Vec<Sighting>,
}

/// A place where a phrase stands.
pub(super) struct Sighting {
    pub(super) text: usize,
    pub(super) clause: usize,
    pub(super) tokens: Range<usize>,
    pub(super) shape: Shape,
}

/// The words of `tokens` that carry meaning.
pub(super) fn telling(tokens: &[Token]) -> impl Iterator<Item = &String> {
    let is_inner_link =
        |token: &Token, word: &str| token.words.len() > 1 && word.len() <= 4 && grammar::class(word) == Class::Link;
    tokens
        .iter()
        .filter(|token| matches!(token.class, Class::Word | Class::Turn))
        .flat_map(move |token| token.words.iter().filter(move |word| !is_inner_link(token, word)))
}

pub(super) fn find(texts: &[Text<'_>], vocabulary: &Vocabulary) -> Vec<Phrase> {
    let (mut phrases, mut positions): (Vec<Phrase>, HashMap<Vec<String>, usize>) = Default::default();
    for (text_number, text) in texts.iter().enumerate() {
        for (clause_number, clause) in text.clauses.iter().enumerate() {
            for (tokens, shape) in spans(clause, text.source, vocabulary) {
                let Some(spelled) = spell(&clause.tokens[tokens.clone()]) else { continue };
                let forms: Vec<String> = spelled.split('-').map(|word| words::root(word).to_owned()).collect();
                let new = || Phrase::of(spelled.clone(), &clause.tokens[tokens.clone()]);
                let position = *positions.entry(forms).or_insert_with(|| {
                    phrases.push(new());
                    phrases.len() - 1
                });
                let phrase = &mut phrases[position];
                // It is spelled as where it first stands whole.
                if phrase.text != spelled && phrase.sightings.iter().all(|seen| seen.shape == Shape::Part) {
                    *phrase = Phrase { sightings: std::mem::take(&mut phrase.sightings), ..new() };
                }
                phrase.sightings.push(Sighting { text: text_number, clause: clause_number, tokens, shape });
            }
        }
    }
    phrases.retain(|phrase| phrase.stands_alone(texts, vocabulary));
    phrases
}

impl Phrase {
    fn of(text: String, tokens: &[Token]) -> Self {
        let spelled = || tokens.iter().filter(|token| token.is_spelled());
        Self {
            text,
            native: words::join_native(spelled().flat_map(|token| &token.own).map(String::as_str)),
            classes: spelled().map(|token| token.class).collect(),
            roots: telling(tokens).map(|word| words::root(word).to_owned()).collect(),
            sightings: Vec::new(),
        }
    }

    /// A single word is a phrase only where it is a noun that somebody set apart, or a whole title.
    fn stands_alone(&self, texts: &[Text<'_>], vocabulary: &Vocabulary) -> bool {
        let usage = vocabulary.usage(&self.text);
        let is_noun = self.text.len() > 2 && usage.verb < 0.6 && usage.head > 0.3;
        // Not "pretty cheap" or "whole thing".
        let is_topical =
            self.text.split('-').any(|word| grammar::class(word) == Class::Word && vocabulary.usage(word).title > 0.35);
        let is_in =
            |is_wanted: fn(Source) -> bool| self.sightings.iter().any(|seen| is_wanted(texts[seen.text].source));
        let is_confirmed = is_in(Source::is_picture) && is_in(Source::is_written);
        self.sightings.iter().any(|seen| match (seen.shape, texts[seen.text].source) {
            (Shape::Part, _) => false,
            (shape, source) if self.text.contains('-') => is_topical || shape == Shape::Marked || !source.is_prose(),
            (Shape::Whole | Shape::Marked, source) if source.is_picture() => is_noun && is_confirmed,
            (Shape::Whole, source) if !source.is_prose() => {
                is_noun
                    || texts[seen.text].is_halved_title()
                    || texts[seen.text].clauses.iter().map(|clause| clause.tokens.len()).sum::<usize>() == 1
            }
            (Shape::Whole | Shape::Marked, _) => is_noun,
            (_, source) => {
                is_noun && !source.is_picture() && (!source.is_prose() || (is_confirmed && usage.spread < 0.5))
            }
        })
    }

    /// Whether a description starts with it, stresses it or denies it. That is what a long caption is about.
    pub(super) fn heads_description(&self, texts: &[Text<'_>]) -> bool {
        self.sightings.iter().filter(|seen| seen.shape != Shape::Part && texts[seen.text].source.is_description()).any(
            |seen| {
                let clauses = &texts[seen.text].clauses;
                let earlier = clauses[..seen.clause]
                    .iter()
                    .flat_map(|clause| &clause.tokens)
                    .chain(&clauses[seen.clause].tokens[..seen.tokens.start]);
                matches!(seen.shape, Shape::Marked | Shape::Denial)
                    || earlier
                        .filter(|token| {
                            token.class == Class::Word && !token.is_verb && !word_lists::is_vague(token.last())
                        })
                        .count()
                        <= usize::from(seen.shape == Shape::Trimmed)
            },
        )
    }

    /// Whether this phrase and `next` are the halves of a title such as "Caching: write-through".
    pub(super) fn is_continued_by(&self, next: &Self, texts: &[Text<'_>]) -> bool {
        let is_whole_at = |phrase: &Self, text: usize, clause: usize| {
            phrase.sightings.iter().any(|seen| (seen.text, seen.clause) == (text, clause) && seen.shape == Shape::Whole)
        };
        self.sightings.iter().any(|seen| {
            texts[seen.text].is_halved_title() && is_whole_at(self, seen.text, 0) && is_whole_at(next, seen.text, 1)
        })
    }

    /// Whether `next` only goes on with this phrase, or spells it out, so that the two are no subject and detail.
    pub(super) fn is_one_with(&self, next: &Self, texts: &[Text<'_>]) -> bool {
        let abbreviates = |short: &Self, long: &Self| {
            let initials: String = long.roots.iter().filter_map(|root| root.chars().next()).collect();
            let ends = |text: &str| (text.chars().next(), text.chars().next_back(), text.len());
            initials.len() > 1 && ends(&initials) == ends(&short.text)
        };
        let goes_on = |(first, second): (&Sighting, &Sighting)| {
            let tokens = &texts[first.text].clauses[first.clause].tokens;
            let is_turned = second.tokens.end <= first.tokens.start;
            let between = tokens
                .get(if is_turned {
                    second.tokens.end..first.tokens.start
                } else {
                    first.tokens.end..second.tokens.start
                })
                .filter(|_| (first.text, first.clause) == (second.text, second.clause));
            between.is_some_and(|between| {
                let most = if between.first().is_some_and(|link| link.last() == "of") { 5 } else { 4 };
                let is_short = self.roots.len() + next.roots.len() <= most;
                matches!(between, [link] | [link, Token { class: Class::Article, .. }] if link.class == Class::Link && (is_short || ["and", "or", "vs"].contains(&link.last())))
            })
        };
        let is_same = |a: &String, b: &String| a == b || words::root(a) == b || a == words::root(b);
        abbreviates(self, next)
            || abbreviates(next, self)
            || self.roots.iter().any(|a| next.roots.iter().any(|b| is_same(a, b)))
            || self
                .sightings
                .iter()
                .flat_map(|first| next.sightings.iter().map(move |second| (first, second)))
                .any(goes_on)
    }
}

/// The tokens as part of a name, if they say something and are not too many.
fn spell(tokens: &[Token]) -> Option<String> {
    let kept = tokens.iter().filter(|token| token.is_spelled()).flat_map(|token| &token.words);
    let kept: Vec<&str> = kept.map(String::as_str).collect();
    let is_about_something = |word: &String| {
        word.len() > 1
            && word.starts_with(char::is_alphabetic)
            && !word_lists::is_vague(word.trim_end_matches(char::is_numeric))
            && !word_lists::is_opinion(word)
            && grammar::class(word) == Class::Word
    };
    let says_something =
        tokens.iter().any(|token| token.class == Class::Word && token.words.iter().any(is_about_something));
    let mut roots: Vec<&str> = telling(tokens).filter(|word| word.len() > 1).map(|word| words::root(word)).collect();
    roots.sort_unstable();
    // `one-to-one` is a term, and any other repetition a run of labels.
    let repeats = tokens.iter().all(|token| token.words.len() < 3)
        && roots.windows(2).any(|pair| pair[0] == pair[1])
        && !matches!(kept[..], [_, "to" | "by" | "vs", _]);
    (says_something && !repeats && kept.len() <= MOST_WORDS_IN_PHRASE).then(|| kept.join("-"))
}
