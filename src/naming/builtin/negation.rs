//! Keeps a name from saying the opposite of its page.

use std::ops::Range;

use super::text_source::TextSource;
use super::tokens::{MOST_WORDS_IN_PHRASE, Token};
use crate::naming::grammar::Class;
use crate::naming::ideographs;

/// A statement that something is not so, such as "The server does not respond".
pub(super) struct Denial {
    /// From its first word that counts to its last.
    statement: Range<usize>,
    /// As much of that as a phrase has room for.
    pub(super) phrase: Range<usize>,
}

impl Denial {
    pub(super) fn of(tokens: &[Token], source: TextSource) -> Option<Self> {
        let negation = tokens.iter().position(|token| token.is_negation)?;
        let counts = |token: &Token| token.class == Class::Word || token.is_negation;
        let statement = tokens.iter().position(counts)?..tokens.iter().rposition(counts)? + 1;
        // "You do not need this" is advice, and nothing that a picture shows.
        if tokens[..statement.start].iter().any(|token| token.class != Class::Article) {
            return None;
        }
        let is_phrase = |span: &Range<usize>| {
            let part = &tokens[span.clone()];
            let words: usize = part.iter().filter(|token| token.is_spelled()).map(|token| token.words.len()).sum();
            let is_plain = part.iter().all(|token| token.class != Class::Stop || token.is_negation);
            // Only Japanese and Korean end a statement with its negation.
            let is_finished = span.end > negation + 1 || !tokens[negation].is_latin();
            words <= MOST_WORDS_IN_PHRASE && is_plain && is_finished
        };
        // A long sentence is about more than what it denies, but a description is not.
        if !source.is_description() {
            return is_phrase(&statement).then(|| Self { phrase: statement.clone(), statement });
        }
        let ends_a_noun = |end: &usize| tokens.get(*end).is_none_or(|next| next.class != Class::Word);
        let ends = (negation + 1..=statement.end)
            .take(2 * MOST_WORDS_IN_PHRASE)
            .filter(|end| counts(&tokens[end - 1]) && ends_a_noun(end));
        let ends: Vec<usize> = ends.collect();
        let starts = (statement.start.max(negation.saturating_sub(2 * MOST_WORDS_IN_PHRASE))..=negation)
            .filter(|at| counts(&tokens[*at]));
        // It has as much of the subject as fits, and then as much of the rest.
        let phrase = starts.flat_map(|start| ends.iter().rev().map(move |end| start..*end)).find(is_phrase)?;
        Some(Self { statement, phrase })
    }
}

/// Whether `span` would say the opposite of its clause: "responding" for "not responding".
pub(super) fn loses_negation(span: &Range<usize>, denial: Option<&Denial>, tokens: &[Token]) -> bool {
    if tokens[span.clone()].iter().any(|token| token.is_negation) {
        return false;
    }
    let is_in_reach = |token: &&Token| token.class != Class::Link || token.last() == "to";
    let before = tokens[..span.start].iter().rev().take(3).take_while(is_in_reach);
    // Japanese denies with an ending.
    let after = tokens.get(span.end).filter(|token| token.own[0].starts_with(ideographs::is_hiragana));
    before.chain(after).any(|token| token.is_negation)
        || denial.is_some_and(|denial| denial.statement.contains(&span.start))
}
