//! The whole phrases that the evidence holds, each in its own word order.

use std::collections::HashMap;
use std::ops::Range;

use super::evidence::Text;
use super::spans::{SpanKind, spans};
use super::text_source::TextSource;
use super::tokens::{MOST_WORDS_IN_PHRASE, Token};
use super::vocabulary::Vocabulary;
use crate::naming::grammar::{self, Class};
use crate::naming::{word_lists, words};

/// A few words that may be the subject or the detail of a name.
pub(super) struct Phrase {
    /// As a name spells it.
    pub(super) text: String,
    /// As a name spells it in its own letters.
    pub(super) native: String,
    /// The classes of its words.
    pub(super) classes: Vec<Class>,
    /// The roots of the words that carry meaning.
    pub(super) roots: Vec<String>,
    pub(super) sightings: Vec<Sighting>,
}

/// Where a phrase stands: the positions of the text, of the clause in that, and of the tokens in that.
pub(super) struct Sighting {
    pub(super) text: usize,
    pub(super) clause: usize,
    pub(super) tokens: Range<usize>,
    pub(super) kind: SpanKind,
}

impl Sighting {
    /// What stands between the two, in either order. `None` if they overlap or are in different clauses.
    fn tokens_between<'t>(&self, other: &Self, texts: &'t [Text<'_>]) -> Option<&'t [Token]> {
        if (self.text, self.clause) != (other.text, other.clause) {
            return None;
        }
        let (earlier, later) = if other.tokens.end <= self.tokens.start { (other, self) } else { (self, other) };
        texts[self.text].clauses[self.clause].tokens.get(earlier.tokens.end..later.tokens.start)
    }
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

/// The phrases of all `texts`. Those that differ only in their endings, such as "user list" and "user lists", are one.
pub(super) fn find(texts: &[Text<'_>], vocabulary: &Vocabulary) -> Vec<Phrase> {
    let (mut phrases, mut positions): (Vec<Phrase>, HashMap<Vec<String>, usize>) = Default::default();
    for (text_number, text) in texts.iter().enumerate() {
        for (clause_number, clause) in text.clauses.iter().enumerate() {
            for (tokens, kind) in spans(clause, text.source, vocabulary) {
                let Some(spelled) = spell(&clause.tokens[tokens.clone()]) else { continue };
                let forms: Vec<String> = spelled.split('-').map(|word| words::root(word).to_owned()).collect();
                let new = || Phrase::of(spelled.clone(), &clause.tokens[tokens.clone()]);
                let position = *positions.entry(forms).or_insert_with(|| {
                    phrases.push(new());
                    phrases.len() - 1
                });
                let phrase = &mut phrases[position];
                // It is spelled as where it first stands whole.
                if phrase.text != spelled && phrase.sightings.iter().all(|sighting| sighting.kind == SpanKind::Part) {
                    *phrase = Phrase { sightings: std::mem::take(&mut phrase.sightings), ..new() };
                }
                phrase.sightings.push(Sighting { text: text_number, clause: clause_number, tokens, kind });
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
        let is_in = |is_wanted: fn(TextSource) -> bool| {
            self.sightings.iter().any(|sighting| is_wanted(texts[sighting.text].source))
        };
        let is_confirmed = is_in(TextSource::is_picture) && is_in(TextSource::is_written);
        self.sightings.iter().any(|sighting| match (sighting.kind, texts[sighting.text].source) {
            (SpanKind::Part, _) => false,
            (kind, source) if self.text.contains('-') => is_topical || kind == SpanKind::Marked || !source.is_prose(),
            (SpanKind::Whole | SpanKind::Marked, source) if source.is_picture() => is_noun && is_confirmed,
            (SpanKind::Whole, source) if !source.is_prose() => {
                is_noun
                    || texts[sighting.text].is_halved_title()
                    || texts[sighting.text].clauses.iter().map(|clause| clause.tokens.len()).sum::<usize>() == 1
            }
            (SpanKind::Whole | SpanKind::Marked, _) => is_noun,
            (_, source) => {
                is_noun && !source.is_picture() && (!source.is_prose() || (is_confirmed && usage.spread < 0.5))
            }
        })
    }

    /// Whether a description starts with it, stresses it or denies it. That is what a long caption is about.
    pub(super) fn heads_description(&self, texts: &[Text<'_>]) -> bool {
        let is_in_description =
            |sighting: &&Sighting| sighting.kind != SpanKind::Part && texts[sighting.text].source.is_description();
        let is_noun =
            |token: &&Token| token.class == Class::Word && !token.is_verb && !word_lists::is_vague(token.last());
        self.sightings.iter().filter(is_in_description).any(|sighting| {
            let clauses = &texts[sighting.text].clauses;
            let in_earlier_clauses = clauses[..sighting.clause].iter().flat_map(|clause| &clause.tokens);
            let earlier = in_earlier_clauses.chain(&clauses[sighting.clause].tokens[..sighting.tokens.start]);
            // A trimmed phrase has lost its own first word, so one noun may stand before it.
            let most_nouns_before = usize::from(sighting.kind == SpanKind::Trimmed);
            matches!(sighting.kind, SpanKind::Marked | SpanKind::Denial)
                || earlier.filter(is_noun).count() <= most_nouns_before
        })
    }

    /// Whether this phrase and `next` are the halves of a title such as "Caching: write-through".
    pub(super) fn is_continued_by(&self, next: &Self, texts: &[Text<'_>]) -> bool {
        let is_whole_at = |phrase: &Self, text: usize, clause: usize| {
            phrase
                .sightings
                .iter()
                .any(|sighting| (sighting.text, sighting.clause) == (text, clause) && sighting.kind == SpanKind::Whole)
        };
        self.sightings.iter().any(|sighting| {
            texts[sighting.text].is_halved_title()
                && is_whole_at(self, sighting.text, 0)
                && is_whole_at(next, sighting.text, 1)
        })
    }

    /// Whether `next` only goes on with this phrase, or spells it out, so that the two are no subject and detail.
    pub(super) fn is_one_with(&self, next: &Self, texts: &[Text<'_>]) -> bool {
        let abbreviates = |short: &Self, long: &Self| {
            let initials: String = long.roots.iter().filter_map(|root| root.chars().next()).collect();
            let ends = |text: &str| (text.chars().next(), text.chars().next_back(), text.len());
            initials.len() > 1 && ends(&initials) == ends(&short.text)
        };
        // "List" and "users" are one phrase where the page has "list of the users".
        let goes_on = |(first, second): (&Sighting, &Sighting)| {
            let Some([link] | [link, Token { class: Class::Article, .. }]) = first.tokens_between(second, texts) else {
                return false;
            };
            let most = if link.last() == "of" { 5 } else { 4 };
            let is_short = self.roots.len() + next.roots.len() <= most;
            link.class == Class::Link && (is_short || ["and", "or", "vs"].contains(&link.last()))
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
