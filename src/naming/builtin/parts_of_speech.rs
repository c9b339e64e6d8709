//! Which words of a clause are verbs, and which small words count as part of a phrase there.

use super::tokens::{Clause, Token};
use super::vocabulary::Vocabulary;
use crate::naming::grammar::{Class, Grammar};
use crate::naming::word_lists;

impl Clause {
    pub(super) fn has_predicate(&self, vocabulary: &Vocabulary) -> bool {
        let is_finite = |[verb, _]: &[Token; 2]| {
            let is_inflected = verb.words.len() == 1 && verb.last().ends_with('s') && !verb.is_capitalised;
            is_inflected && vocabulary.usage(verb.last()).verb > 0.7
        };
        self.tokens.iter().any(|token| matches!(token.class, Class::Subject | Class::Auxiliary))
            || self.tokens.array_windows().any(is_finite)
    }

    /// Settles what depends on a word's neighbours.
    pub(super) fn tag(&mut self, grammar: Grammar, vocabulary: &Vocabulary) {
        for at in 0..self.tokens.len() {
            let is_english = self.tokens[at].is_latin() && grammar.is_english();
            let is_verb =
                if is_english { self.is_verb_at(at, vocabulary) } else { self.is_foreign_verb_at(at, grammar) };
            let class = if grammar.is_german() && self.is_genitive_at(at) { Class::Link } else { self.class_at(at) };
            self.tokens[at].is_verb = is_verb && class == Class::Word;
            self.tokens[at].class = class;
        }
    }

    /// Nothing is known of how another language uses its words, so a verb is told by its ending and its neighbours.
    fn is_foreign_verb_at(&self, at: usize, grammar: Grammar) -> bool {
        let token = &self.tokens[at];
        let [before, after] = self.neighbours(at).map(|token| token.map(|token| token.class));
        if token.stress.is_some() || token.own.len() > 1 || (token.is_capitalised && at > 0) {
            return false;
        } else if grammar.has_verb_ending(&token.own[0]) {
            return true;
        }
        // A German noun has a capital, so a word without one is a verb unless it describes the next.
        let is_german_verb =
            grammar.is_german() && !token.is_capitalised && !token.is_number() && after != Some(Class::Word);
        let has_object = after == Some(Class::Article) && !grammar.is_german();
        let follows_its_subject = token.is_latin() && matches!(before, Some(Class::Subject | Class::Auxiliary));
        !self.is_title && (is_german_verb || has_object || follows_its_subject)
    }

    /// After a German noun, "der" and "des" mean "of the".
    fn is_genitive_at(&self, at: usize) -> bool {
        let [before, _] = self.neighbours(at);
        let follows_a_noun = before.is_some_and(|noun| noun.class == Class::Word && noun.is_capitalised);
        follows_a_noun && ["der", "des"].contains(&self.tokens[at].last())
    }

    fn neighbours(&self, at: usize) -> [Option<&Token>; 2] {
        [at.checked_sub(1).map(|before| &self.tokens[before]), self.tokens.get(at + 1)]
    }

    fn class_at(&self, at: usize) -> Class {
        let token = &self.tokens[at];
        let [before, after] = self.neighbours(at).map(|token| token.map(|token| token.class));
        let is_label = self.is_title || token.stress.is_some();
        let is_alone =
            (before != Some(Class::Word) || token.last().starts_with("screenshot")) && after != Some(Class::Word);
        match token.class {
            // Vitamin A.
            Class::Article if token.is_capitalised && token.last() == "a" && at > 0 && after.is_none() => Class::Word,
            Class::Turn if is_label && token.last() != "all" => Class::Turn,
            // It opens a phrase such as "no network connection".
            Class::Turn if token.is_negation && token.last() != "not" && after == Some(Class::Word) => Class::Turn,
            Class::Turn if token.last() == "all" && !is_label => Class::Article,
            Class::Turn if !is_label => Class::Stop,
            Class::Word if token.words.len() > 1 => Class::Word,
            Class::Word if !token.is_latin() => Class::Word,
            Class::Word if !is_label && !token.is_capitalised && word_lists::is_opinion(token.last()) => Class::Stop,
            Class::Word if is_alone && word_lists::is_about_pictures(token.last()) => Class::Stop,
            Class::Word if !is_label && !token.is_capitalised && word_lists::is_adverb(token.last()) => Class::Stop,
            Class::Word
                if before != Some(Class::Word)
                    && after.is_some()
                    && word_lists::is_pointing(token.last())
                    && token.stress.is_none() =>
            {
                Class::Stop
            }
            class => class,
        }
    }

    fn is_verb_at(&self, at: usize, vocabulary: &Vocabulary) -> bool {
        let token = &self.tokens[at];
        let [before, after] = self.neighbours(at);
        let word = if token.words.len() == 2 && word_lists::is_phrasal(&token.words[0], token.last()) {
            &token.words[0]
        } else {
            token.last()
        };
        let verb = if token.words.len() > 1 && word == token.last() { 0.0 } else { vocabulary.usage(word).verb };
        let leads_noun = after.is_some_and(|next| next.class == Class::Word);
        let takes_object = after.is_some_and(|next| {
            next.class == Class::Article || ["it", "you", "us", "them", "that"].contains(&next.last())
        });
        let Some(before) = before else {
            return (verb > 0.55 && !(word.ends_with("ed") && leads_noun)) || (takes_object && verb > 0.2);
        };
        if self.is_title || token.stress.is_some() || token.is_capitalised || token.is_number() {
            return before.last() == "to" && verb > 0.55;
        }
        let is_participle = word.ends_with("ed") && leads_noun && (before.class != Class::Word || before.is_verb);
        if matches!(before.class, Class::Article | Class::Subject) {
            before.class == Class::Subject
        } else if takes_object {
            verb > 0.25
        } else if before.class == Class::Auxiliary {
            verb > 0.5 || word.ends_with("ing")
        } else if is_participle {
            false
        } else if before.class == Class::Word {
            verb > if before.is_verb { 0.8 } else { 0.7 }
        } else {
            verb > if before.last() == "to" { 0.4 } else { 0.6 }
        }
    }
}
