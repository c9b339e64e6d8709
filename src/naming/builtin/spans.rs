//! The stretches of a clause that make a phrase.

use std::ops::Range;

use super::negation::{Denial, loses_negation};
use super::text_source::TextSource;
use super::tokens::{Clause, MOST_WORDS_IN_PHRASE, Token};
use super::vocabulary::Vocabulary;
use crate::naming::grammar::Class;
use crate::naming::word_lists;

const CONJUNCTIONS: [&str; 13] = ["and", "vs", "versus", "und", "et", "y", "e", "och", "og", "и", "和", "与", "と"];

/// How a span of tokens comes to be a phrase.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SpanKind {
    /// All of a title or a label.
    Whole,
    /// What is emphasised, or capitalised in a sentence.
    Marked,
    /// A noun with all that describes it.
    Noun,
    /// Several of those, joined by `of`, `and` and the like.
    Linked,
    /// A verb and its object.
    Action,
    /// A noun without the first words that describe it.
    Trimmed,
    /// A short statement that something is not so.
    Denial,
    /// Part of a longer phrase. It counts only where it stands whole somewhere else.
    Part,
}

impl SpanKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Whole => "whole",
            Self::Marked => "marked",
            Self::Noun => "noun",
            Self::Linked => "linked",
            Self::Action => "action",
            Self::Trimmed => "trimmed",
            Self::Denial => "denial",
            Self::Part => "part",
        }
    }
}

/// Every range of the clause's tokens that may be a phrase. They overlap, and one range may come with several kinds.
pub(super) fn spans(clause: &Clause, source: TextSource, vocabulary: &Vocabulary) -> Vec<(Range<usize>, SpanKind)> {
    let tokens = &clause.tokens;
    let mut spans = Vec::new();
    let whole = if clause.is_title { trimmed(tokens, 0..tokens.len()) } else { None };
    spans.extend(whole.clone().map(|whole| (whole, SpanKind::Whole)));
    let stress_group = |token: &Token| token.stress.map(|stretch| stretch + 1);
    let name_group = |token: &Token| {
        (token.is_capitalised && token.class == Class::Word && !token.is_verb && !clause.is_title).then_some(0)
    };
    // Any first word has a capital, so that alone is no name.
    let names = runs(tokens, name_group).into_iter().filter(|run| run.len() > 1 || run.start > 0);
    spans.extend(
        runs(tokens, stress_group)
            .into_iter()
            .chain(names)
            .filter_map(|run| Some((trimmed(tokens, run)?, SpanKind::Marked))),
    );

    let nouns = nouns(clause, vocabulary);
    for (position, noun) in nouns.iter().enumerate() {
        let is_joined = |pair: &[Range<usize>]| {
            let between = &tokens[pair[0].end..pair[1].start];
            between.first().is_some_and(|link| link.class == Class::Link)
                && between[1..].iter().all(|token| token.class == Class::Article)
        };
        // Up to three nouns make one phrase, as in "list of users and groups".
        let chain = 1 + nouns[position..].windows(2).take(2).take_while(|pair| is_joined(pair)).count();
        let verb = verb_before(noun, tokens, vocabulary);
        for (links, last) in nouns[position..position + chain].iter().enumerate() {
            spans.push((noun.start..last.end, if links == 0 { SpanKind::Noun } else { SpanKind::Linked }));
            spans.extend(verb.map(|verb| (verb..last.end, SpanKind::Action)));
        }
        for start in noun.clone() {
            let is_weak = |token: &Token| {
                token.words.len() == 1
                    && (vocabulary.usage(token.last()).title < 0.4 || word_lists::is_vague(token.last()))
            };
            let is_too_long = noun.len() > 3 && noun.end - start > 1;
            let may_trim = is_too_long || tokens[noun.start..start].iter().all(is_weak);
            let kind = |end: usize| if may_trim && end == noun.end { SpanKind::Trimmed } else { SpanKind::Part };
            for end in (start + 1..=noun.end).filter(|end| (start..*end) != *noun) {
                spans.push((start..end, kind(end)));
            }
        }
    }
    let denial = Denial::of(tokens, source);
    spans.extend(denial.as_ref().map(|denial| (denial.phrase.clone(), SpanKind::Denial)));
    for (span, kind) in &mut spans {
        let is_cut = *kind != SpanKind::Marked && whole.as_ref().is_some_and(|title| cuts_title(span, title, tokens));
        if is_cut || loses_negation(span, denial.as_ref(), tokens) {
            *kind = SpanKind::Part;
        }
    }
    spans
}

/// The position of the verb that makes an action with `noun`, as "create" does in "create an account".
fn verb_before(noun: &Range<usize>, tokens: &[Token], vocabulary: &Vocabulary) -> Option<usize> {
    let at = tokens[..noun.start].iter().rposition(|token| token.class != Class::Article)?;
    let verb = &tokens[at];
    let is_finite = ["s", "ed"].iter().any(|ending| verb.last().ends_with(ending));
    let is_action = verb.is_verb
        && !is_finite
        && !word_lists::is_pointing(verb.last())
        && vocabulary.usage(&verb.words[0]).title >= 0.3;
    is_action.then_some(at)
}

/// Whether `span` is a piece of a `title` that only makes sense whole.
fn cuts_title(span: &Range<usize>, title: &Range<usize>, tokens: &[Token]) -> bool {
    if span == title || title.len() > MOST_WORDS_IN_PHRASE {
        return false;
    }
    // A short title is a term: "Time to live".
    let first = &tokens[title.start];
    let is_term = title.len() <= 3 && !first.is_verb && !word_lists::is_vague(first.last());
    // Neither half of "Supply and demand" is its subject, and "Tax return" is not all of "Tax return 2025".
    let binds = |token: &Token| token.is_number() || CONJUNCTIONS.contains(&token.own[0].as_str());
    is_term || [span.start.wrapping_sub(1), span.end].iter().any(|at| title.contains(at) && binds(&tokens[*at]))
}

/// The stretches of neighbours that are in the same `group`. A token whose group is `None` is in none.
fn runs(tokens: &[Token], group: impl Fn(&Token) -> Option<usize>) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    for run in tokens.chunk_by(|a, b| group(a) == group(b)) {
        if group(&run[0]).is_some() {
            found.push(at..at + run.len());
        }
        at += run.len();
    }
    found
}

/// `span` without the small words at its ends.
fn trimmed(tokens: &[Token], mut span: Range<usize>) -> Option<Range<usize>> {
    let counts = |at: &usize| matches!(tokens[*at].class, Class::Word | Class::Turn);
    let start = span.clone().find(|at| counts(at) || tokens[*at].is_negation)?;
    let end = span.rfind(counts).filter(|end| *end >= start)?;
    Some(start..end + 1)
}

/// The noun phrases: runs of words that are no verbs, and that do not end in one which only describes.
fn nouns(clause: &Clause, vocabulary: &Vocabulary) -> Vec<Range<usize>> {
    let tokens = &clause.tokens;
    let noun_group = |token: &Token| (matches!(token.class, Class::Word | Class::Turn) && !token.is_verb).then_some(0);
    let can_end = |token: &Token| {
        let is_label = clause.is_title || token.stress.is_some() || token.is_capitalised || token.words.len() > 1;
        token.class == Class::Word && (is_label || !token.is_latin() || vocabulary.usage(token.last()).head > 0.15)
    };
    let noun = |run: Range<usize>| Some(run.start..run.clone().rfind(|at| can_end(&tokens[*at]))? + 1);
    runs(tokens, noun_group).into_iter().filter_map(noun).collect()
}
