//! The features of a word. The fitted weights say what each is worth.

use std::collections::{BTreeMap, HashSet};

use super::evidence::Text;
use super::phrases::telling;
use super::text_source::Source;
use super::tokens::{Clause, Token};
use super::vocabulary::Vocabulary;
use super::weights::{Features, log};
use super::witness_features::Seen;
use crate::naming::grammar::{Class, is_everyday};
use crate::naming::page::Passage;
use crate::naming::{word_lists, words};
use crate::picture::TextLine;

/// A word at one place in the evidence.
struct Place<'a> {
    text: &'a Text<'a>,
    clause: &'a Clause,
    /// Of its token in the clause.
    at: usize,
    word: &'a str,
    /// Among the telling words of its text, from 1.
    position: usize,
}

/// The features of each word of the evidence, by its root.
pub(super) fn of_words(texts: &[Text<'_>], passage: &Passage, vocabulary: &Vocabulary) -> BTreeMap<String, Features> {
    let mut sightings: BTreeMap<&str, (&str, Vec<Source>, Features)> = BTreeMap::new();
    let lines: Vec<&Text<'_>> = texts.iter().filter(|text| text.source.is_picture()).collect();
    let in_picture: HashSet<&str> =
        lines.iter().flat_map(|text| places(text)).map(|one| words::root(one.word)).collect();
    for text in texts {
        let places = places(text);
        let confirmed = places.iter().filter(|one| in_picture.contains(words::root(one.word))).count();
        for place in &places {
            let (_, sources, features) =
                sightings.entry(words::root(place.word)).or_insert((place.word, Vec::new(), Features::default()));
            sources.push(text.source);
            features.set(text.source.name(), "has", true);
            features.set(text.source.name(), "brief", 1.0 / (places.len() as f32).sqrt());
            if text.source.is_written() {
                features.set(text.source.name(), "echo", confirmed as f32 / places.len() as f32);
                place.on_the_page(features, places.len(), passage);
            } else if let Some(line) = text.line {
                place.in_the_picture(features, line, &places, passage);
                place.among_lines(features, line, &lines);
            } else {
                place.in_an_answer(features);
            }
        }
    }
    let is_described = texts.iter().any(|text| text.source.is_description());
    let has_heading = texts.iter().any(|text| text.source == Source::Heading);
    let seen = Seen::of(texts, passage, vocabulary);
    // A name has room for few words, so each has less chance among many.
    let rivals = log(sightings.len()) - 3.0;
    let word = |(root, (word, sources, mut features)): (&str, (&str, Vec<Source>, Features))| {
        in_context(&mut features, root, &sources, passage);
        features.set("word", "rivals", rivals);
        features.set("word", "undescribed", is_described && !sources.iter().any(|source| source.is_description()));
        features.set("word", "no-heading", !has_heading && sources.iter().any(|source| source.depth() == 1));
        if let Some(seen) = &seen {
            seen.add_features(&mut features, word, root, &sources);
        }
        by_itself(&mut features, word, vocabulary);
        (root.to_owned(), features)
    };
    sightings.into_iter().map(word).collect()
}

fn places<'a>(text: &'a Text<'a>) -> Vec<Place<'a>> {
    let mut found = Vec::new();
    for clause in &text.clauses {
        for (at, token) in clause.tokens.iter().enumerate() {
            for word in telling(std::slice::from_ref(token)) {
                found.push(Place { text, clause, at, word, position: found.len() + 1 });
            }
        }
    }
    found
}

fn is_noun(token: &Token) -> bool {
    token.class == Class::Word && !token.is_verb
}

impl Place<'_> {
    fn token(&self) -> &Token {
        &self.clause.tokens[self.at]
    }

    fn is_in_compound(&self) -> bool {
        let neighbours = [self.at.wrapping_sub(1), self.at + 1];
        is_noun(self.token()) && neighbours.iter().any(|at| self.clause.tokens.get(*at).is_some_and(is_noun))
    }

    /// Any word has a capital at the start of a text.
    fn is_capitalised_inside(&self) -> bool {
        self.token().is_capitalised && self.position > 1
    }

    /// Whether an opener leads to the phrase that the word is in.
    fn follows(&self, is_opener: fn(&str) -> bool) -> bool {
        let tokens = &self.clause.tokens;
        let start = tokens[..self.at].iter().rposition(|token| !is_noun(token)).map_or(0, |before| before + 1);
        tokens[start.saturating_sub(3)..start].iter().any(|token| is_opener(token.last()))
    }

    /// `length` counts the telling words of its text.
    fn on_the_page(&self, features: &mut Features, length: usize, passage: &Passage) {
        let (token, source) = (self.token(), self.text.source);
        features.set(source.name(), "early", 1.0 / (self.position as f32).sqrt());
        for group in [Some(source.name()), source.is_prose().then_some("prose")].into_iter().flatten() {
            features.set(group, "verb", token.is_verb);
            features.set(group, "capitalised", self.is_capitalised_inside());
            features.set(group, "in-compound", self.is_in_compound());
        }
        if source.is_prose() {
            let is_personal = |token: &Token| ["i", "im", "ive", "my"].contains(&token.last());
            let points =
                |word: &str| word_lists::is_pointing(word) || ["select", "choose", "open", "shows"].contains(&word);
            features.set("prose", "personal", self.clause.tokens.iter().any(is_personal));
            features.set("prose", "stressed", token.stress.is_some());
            features.set("prose", "label", self.clause.is_title);
            features.set("prose", "definite", self.follows(|word| ["the", "your"].contains(&word)));
            features.set("prose", "pointed-at", self.follows(points));
        }
        if source == Source::Before {
            features.set(source.name(), "late", self.position as f32 / length as f32);
            features.set(source.name(), "stressed", token.stress.is_some());
            features.set(source.name(), "announces", passage.before[0].ends_with(':'));
        }
    }

    fn in_an_answer(&self, features: &mut Features) {
        features.set("seen", "verb", self.token().is_verb);
        features.set("seen", "in-compound", self.is_in_compound());
        features.set("seen", "early", 1.0 / self.position as f32);
        features.set("seen", "stressed", self.token().stress.is_some());
        features.set("seen", "capitalised", self.is_capitalised_inside());
    }

    /// What its `line` reads like, whose legible words are at `places`.
    fn in_the_picture(&self, features: &mut Features, line: &TextLine, places: &[Place<'_>], passage: &Passage) {
        let (length, written) = (places.len(), line.text());
        let is_on_page =
            |one: &&Place<'_>| passage.terms.distance(words::root(one.word)).is_some_and(|blocks| blocks < 10);
        let is_title_case = self.clause.tokens.iter().all(|token| token.is_capitalised || token.class != Class::Word);
        let command = written.split_once("$ ").map(|(_, typed)| typed.trim_start_matches("sudo "));
        features.set("line", "phrase", self.clause.is_title && (2..=5).contains(&length));
        features.set("line", "title-case", is_title_case && length > 1);
        features.set("line", "clean", self.text.clauses.len() == 1 && length > 1);
        features.set("line", "large-phrase", if length > 1 { line.size.clamp(1.0, 2.0).ln() } else { 0.0 });
        features.set("line", "echo", log(places.iter().filter(is_on_page).count()));
        features.set("line", "legible", length as f32 / line.words.len().max(length) as f32);
        features.set("line", "long", log(line.words.len()));
        features.set("line", "question", written.ends_with('?'));
        features.set("line", "field", written.ends_with(':'));
        features.set("line", "capitalised", self.token().is_capitalised);
        features.set("line", "verb", self.token().is_verb);
        features.set("line", "early", 1.0 / self.position as f32);
        features.set("line", "typed", command.is_some_and(|command| command.starts_with(self.word)));
    }

    /// Where its `line` stands among all the picture's `lines`, of which the most prominent is first.
    fn among_lines(&self, features: &mut Features, line: &TextLine, lines: &[&Text<'_>]) {
        let rank = 1 + lines.iter().take_while(|other| !std::ptr::eq(**other, self.text)).count();
        features.set("line", "rank", 1.0 / (rank as f32).sqrt());
        features.set("line", "size", line.size.clamp(0.5, 3.0).ln());
        features.set("line", "top", (1.0 - 5.0 * line.top).max(0.0));
        features.set("line", "highest", lines.iter().filter_map(|other| other.line).all(|other| other.top >= line.top));
        features.set("line", "bottom", line.top > 0.85);
        features.set("line", "centred", line.top < 0.2 && (line.centre - 0.5).abs() < 0.08);
        features.set("line", "left", (1.0 - 3.0 * line.centre).max(0.0));
        features.set("line", "right", (3.0 * line.centre - 2.0).max(0.0));
        for group in ["line", self.text.source.name()] {
            features.set(group, "few", 1.0 / (lines.len() as f32).sqrt());
        }
    }
}

/// What the other places that have the word, and the other images of the page, say about it.
fn in_context(features: &mut Features, root: &str, sources: &[Source], passage: &Passage) {
    let company = passage.company;
    let in_picture = sources.iter().filter(|source| source.is_picture()).count();
    for source in sources.iter().filter(|source| source.is_written()) {
        features.set(source.name(), "in-picture", in_picture > 0);
        match source {
            Source::Alt | Source::Caption => features.set("description", "shared", company.shares_description),
            Source::Heading | Source::Parent => features.set(source.name(), "shared", log(company.in_section)),
            Source::Title | Source::PageName => features.set(source.name(), "shared", log(company.on_page)),
            Source::After => {
                features.set(source.name(), "shared", company.is_followed);
                features.set(source.name(), "own", company.owns_after);
            }
            Source::Distant => features.set(source.name(), "shared", log(company.since_text)),
            _ => {}
        }
    }
    let nearness = passage.terms.distance(root).map_or(0.0, |distance| 1.0 / (1.0 + distance as f32).sqrt());
    features.set("word", "page-count", log(passage.terms.count(root)));
    features.set("word", "in-prose", log(sources.iter().filter(|source| source.is_prose()).count()));
    features.set("word", "in-headings", sources.iter().any(|source| source.depth() < 4));
    features.set("word", "in-picture", log(in_picture));
    if in_picture > 0 {
        features.set("line", "on-page", nearness > 0.0);
        features.set("line", "near", nearness);
        features.set("line", "in-passage", sources.iter().any(|source| source.is_written()));
    }
}

fn by_itself(features: &mut Features, word: &str, vocabulary: &Vocabulary) {
    let usage = vocabulary.usage(word);
    features.set("word", "bias", true);
    features.set("word", "rare", !vocabulary.knows(word));
    features.set("word", "spread", usage.spread);
    features.set("word", "title", usage.title);
    features.set("word", "verb", usage.verb);
    features.set("word", "head", usage.head);
    features.set("word", "vague", word_lists::is_vague(word));
    features.set("word", "number", !word.contains(char::is_alphabetic));
    features.set("word", "short", word.len() <= 2);
    features.set("word", "everyday", is_everyday(word));
    features.set("word", "opinion", word_lists::is_opinion(word));
    features.set("word", "with-digit", word.contains(char::is_numeric));
    features.set("word", "length", log(word.len()) - 2.0);
}
