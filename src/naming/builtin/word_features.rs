//! The features of a word. The fitted weights say what each is worth.

use std::collections::{BTreeMap, HashSet};

use super::evidence::Text;
use super::phrases::telling;
use super::text_source::TextSource;
use super::tokens::{Clause, Token};
use super::vocabulary::Vocabulary;
use super::weights::{Features, log};
use super::witness_features::WitnessFeatures;
use crate::naming::grammar::{Class, is_everyday};
use crate::naming::page::Passage;
use crate::naming::{word_lists, words};
use crate::picture::TextLine;

/// A word at one place in the evidence.
struct WordOccurrence<'a> {
    text: &'a Text<'a>,
    clause: &'a Clause,
    /// The position of its token in the clause.
    at: usize,
    word: &'a str,
    /// Its position among the telling words of its text, from 1.
    position: usize,
}

/// What all occurrences of one root add up to.
#[derive(Default)]
struct Tally<'a> {
    /// The form in which it occurs first.
    word: &'a str,
    sources: Vec<TextSource>,
    features: Features,
}

/// The features of each word of the evidence, by its root.
pub(super) fn of_words(texts: &[Text<'_>], passage: &Passage, vocabulary: &Vocabulary) -> BTreeMap<String, Features> {
    let mut by_root: BTreeMap<&str, Tally<'_>> = BTreeMap::new();
    let lines: Vec<&Text<'_>> = texts.iter().filter(|text| text.source.is_picture()).collect();
    let in_picture: HashSet<&str> =
        lines.iter().flat_map(|text| occurrences(text)).map(|one| words::root(one.word)).collect();
    for text in texts {
        let occurrences = occurrences(text);
        let confirmed = occurrences.iter().filter(|one| in_picture.contains(words::root(one.word))).count();
        for occurrence in &occurrences {
            let Tally { sources, features, .. } = by_root
                .entry(words::root(occurrence.word))
                .or_insert_with(|| Tally { word: occurrence.word, ..Tally::default() });
            sources.push(text.source);
            features.set(text.source.name(), "has", true);
            features.set(text.source.name(), "brief", 1.0 / (occurrences.len() as f32).sqrt());
            if text.source.is_written() {
                features.set(text.source.name(), "echo", confirmed as f32 / occurrences.len() as f32);
                occurrence.on_the_page(features, occurrences.len(), passage);
            } else if let Some(line) = text.line {
                occurrence.in_the_picture(features, line, &occurrences, passage);
                occurrence.among_lines(features, line, &lines);
            } else {
                occurrence.in_an_answer(features);
            }
        }
    }
    let is_described = texts.iter().any(|text| text.source.is_description());
    let has_heading = texts.iter().any(|text| text.source == TextSource::Heading);
    let witness = WitnessFeatures::of(texts, passage, vocabulary);
    // A name has room for few words, so each has less chance among many.
    let rivals = log(by_root.len()) - 3.0;
    let word = |(root, Tally { word, sources, mut features }): (&str, Tally<'_>)| {
        in_context(&mut features, root, &sources, passage);
        features.set("word", "rivals", rivals);
        features.set("word", "undescribed", is_described && !sources.iter().any(|source| source.is_description()));
        features.set("word", "no-heading", !has_heading && sources.iter().any(|source| source.depth() == 1));
        if let Some(witness) = &witness {
            witness.add_features(&mut features, word, root, &sources);
        }
        by_itself(&mut features, word, vocabulary);
        (root.to_owned(), features)
    };
    by_root.into_iter().map(word).collect()
}

fn occurrences<'a>(text: &'a Text<'a>) -> Vec<WordOccurrence<'a>> {
    let mut found = Vec::new();
    for clause in &text.clauses {
        for (at, token) in clause.tokens.iter().enumerate() {
            for word in telling(std::slice::from_ref(token)) {
                found.push(WordOccurrence { text, clause, at, word, position: found.len() + 1 });
            }
        }
    }
    found
}

fn is_noun(token: &Token) -> bool {
    token.class == Class::Word && !token.is_verb
}

impl WordOccurrence<'_> {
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
        let groups: &[&str] = if source.is_prose() { &[source.name(), "prose"] } else { &[source.name()] };
        for group in groups {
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
        if source == TextSource::Before {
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

    /// What its `line` reads like, whose legible words are at `occurrences`.
    fn in_the_picture(
        &self,
        features: &mut Features,
        line: &TextLine,
        occurrences: &[WordOccurrence<'_>],
        passage: &Passage,
    ) {
        let (length, written) = (occurrences.len(), line.text());
        let is_on_page =
            |one: &&WordOccurrence<'_>| passage.terms.distance(words::root(one.word)).is_some_and(|blocks| blocks < 10);
        let is_title_case = self.clause.tokens.iter().all(|token| token.is_capitalised || token.class != Class::Word);
        let command = written.split_once("$ ").map(|(_, typed)| typed.trim_start_matches("sudo "));
        features.set("line", "phrase", self.clause.is_title && (2..=5).contains(&length));
        features.set("line", "title-case", is_title_case && length > 1);
        features.set("line", "clean", self.text.clauses.len() == 1 && length > 1);
        features.set("line", "large-phrase", if length > 1 { line.size.clamp(1.0, 2.0).ln() } else { 0.0 });
        features.set("line", "echo", log(occurrences.iter().filter(is_on_page).count()));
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
fn in_context(features: &mut Features, root: &str, sources: &[TextSource], passage: &Passage) {
    let company = passage.company;
    let in_picture = sources.iter().filter(|source| source.is_picture()).count();
    for source in sources.iter().filter(|source| source.is_written()) {
        features.set(source.name(), "in-picture", in_picture > 0);
        match source {
            TextSource::Alt | TextSource::Caption => features.set("description", "shared", company.shares_description),
            TextSource::Heading | TextSource::Parent => features.set(source.name(), "shared", log(company.in_section)),
            TextSource::Title | TextSource::PageName => features.set(source.name(), "shared", log(company.on_page)),
            TextSource::After => {
                features.set(source.name(), "shared", company.is_followed);
                features.set(source.name(), "own", company.owns_after);
            }
            TextSource::Distant => features.set(source.name(), "shared", log(company.since_text)),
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
